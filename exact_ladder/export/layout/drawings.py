"""Sketches of tilings as characters in a terminal, and in LaTeX's own picture environment."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import pairwise, zip_longest

from exact_ladder.export.layout.document import Drawings
from exact_ladder.export.notation.latex_names import latex_tiling_name
from exact_ladder.export.notation.sketches import IN_SINGLET, INDEFINITE, Sketch, Spot, oval
from exact_ladder.export.notation.style import Style

_SPACING = 4  # characters between two sketches
_LEAST_STEP = 0.25  # between columns of characters, in bond lengths; it limits a sketch's width

# In points.
_BOND_LENGTH = 11  # between circles; symbols need twice this
_WIDEST_PICTURE = 220  # so that it fits a journal's column
_OVAL_WIDTH = 3.6  # from a singlet's bond to the side of its oval

_MEANINGS = {IN_SINGLET: "a spin in a singlet", INDEFINITE: "a spin with no definite S^z"}


def as_text(block: Drawings, width: int) -> Iterator[str]:
    """The lines of the sketches, with as many side by side as fit `width` characters."""
    rows: list[list[list[str]]] = []  # each row has drawings, and each drawing has lines
    filled = 0
    for sketch in block.sketches:
        drawing = _drawing(sketch, block.unicode)
        needed = len(drawing[0]) + _SPACING
        if not rows or filled + needed > width:
            rows.append([])
            filled = 0
        rows[-1].append(drawing)
        filled += needed
    for index, row in enumerate(rows):
        if index:
            yield ""
        widths = [len(drawing[0]) + _SPACING for drawing in row]
        for parts in zip_longest(*row, fillvalue=""):
            yield ("  " + "".join(map(str.ljust, parts, widths))).rstrip()
    dots = [dot for sketch in block.sketches for dot in sketch.dots]
    used = {dot.symbol for dot in dots if dot.darkness is None}
    if used:
        yield ""
        yield from (f"  {symbol} is {_MEANINGS[symbol]}." for symbol in _MEANINGS if symbol in used)


def _drawing(sketch: Sketch, unicode: bool) -> list[str]:
    """A sketch as lines of equal length: its title, and then a line for each height of its dots."""
    # Places are rounded, so that the dots of one line have the same y.
    dot_at = {(round(dot.at[0], 4), round(dot.at[1], 4)): dot for dot in sketch.dots}
    xs = sorted({x for x, _ in dot_at})
    ys = sorted({y for _, y in dot_at})
    least_distance = min((right - left for left, right in pairwise(xs)), default=1)
    step = max(_LEAST_STEP, least_distance)

    # A step along x takes a symbol and a space. Half of that will do if no line has dots in two
    # neighbouring columns, as on the triangular lattice.
    symbol_width = max(len(dot.symbol) for dot in sketch.dots)
    characters_per_step = symbol_width + 1
    if not _has_neighbours_in_a_line(dot_at, step):
        characters_per_step = (characters_per_step + 1) // 2

    line_at = dict.fromkeys(reversed(ys), "")
    for (x, y), dot in sorted(dot_at.items()):
        if unicode and sketch.is_binary and dot.darkness is not None:
            symbol = "○●"[round(dot.darkness)]
        else:
            symbol = dot.symbol.rjust(symbol_width)
        column = round((x - xs[0]) / step) * characters_per_step
        line_at[y] = line_at[y].ljust(column) + symbol
    lines = [_text_title(sketch, unicode), *line_at.values()]
    longest = max(map(len, lines))
    return [line.ljust(longest) for line in lines]


def _has_neighbours_in_a_line(places: Collection[Spot], step: float) -> bool:
    """Whether two of the places have the same y, and are one `step` apart."""
    rounded = {(round(x, 3), y) for x, y in places}
    return any((round(x + step, 3), y) in rounded for x, y in places)


def _text_title(sketch: Sketch, unicode: bool) -> str:
    """The tiling's name and, in a solid, the layer. Later layers do not repeat the name."""
    if sketch.layer > 1:
        return f"layer {sketch.layer}"
    name = Style(None, unicode=unicode).code(sketch.name)
    return f"{name}, layer 1" if sketch.layer else name


def as_latex(block: Drawings) -> str:
    """The sketches as a paragraph of pictures, which LaTeX breaks into lines like words."""
    pictures = "\\hspace{1em}\n".join(map(_picture, block.sketches))
    return f"{{\\raggedright\\small\\lineskip=1ex\\noindent\n{pictures}\\par}}\\medskip"


def _halfway(start: Spot, end: Spot) -> Spot:
    return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2


def _picture(sketch: Sketch) -> str:
    """One sketch as a picture above its title, with the supercell's outline dotted."""
    bond_length = _BOND_LENGTH if sketch.is_binary else 2 * _BOND_LENGTH
    scale = min(bond_length, _WIDEST_PICTURE / sketch.size[0])

    def in_points(spot: Spot) -> str:
        """A place in the sketch, as the picture environment writes it."""
        return f"({spot[0] * scale:.1f},{spot[1] * scale:.1f})"

    commands = []
    for start, end in pairwise(sketch.outline):
        # \line has only a few slopes, but a straight Bézier curve of 40 dots can have any.
        middle = _halfway(start, end)
        commands.append(f"\\qbezier[40]{in_points(start)}{in_points(middle)}{in_points(end)}")
    for ends in sketch.singlets:
        # Every third corner is a control point, and the arcs join halfway between those.
        controls = oval(ends, _OVAL_WIDTH / scale)[::3]
        for before, control, after in zip(
            controls[-1:] + controls, controls, controls[1:] + controls
        ):
            arc = _halfway(before, control), control, _halfway(control, after)
            commands.append(f"\\qbezier{''.join(map(in_points, arc))}")
    for dot in sketch.dots:
        if dot.darkness is None:
            mark = "\\circle*{2}"
        elif sketch.is_binary:
            mark = "\\circle*{5}" if dot.darkness else "\\circle{5}"
        else:
            mark = f"\\makebox(0,0){{${dot.symbol}$}}"
        commands.append(f"\\put{in_points(dot.at)}{{{mark}}}")
    title = f"${latex_tiling_name(sketch.name)}$"
    if sketch.layer:
        title += f", layer {sketch.layer}"
    body = "\n".join(commands)
    picture = f"\\begin{{picture}}{in_points(sketch.size)}\n{body}\n\\end{{picture}}"
    return f"\\shortstack{{\\setlength{{\\unitlength}}{{1pt}}{picture}\\\\{title}}}"
