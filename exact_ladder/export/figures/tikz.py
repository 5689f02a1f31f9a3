"""Writes a laid-out figure of phase diagrams as TikZ. `diagrams.py` draws the same.

The regions are in the diagram's own exact coordinates where TeX can compute with those, so that an
author can add to the figure. All else is in points.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil

from matplotlib.ticker import MaxNLocator

from exact_ladder.errors import notify
from exact_ladder.exact.affine import Span
from exact_ladder.export.figures import labels, look
from exact_ladder.export.figures.gallery import Disc, Gallery
from exact_ladder.export.figures.placement import Label, Placement
from exact_ladder.export.figures.sheet import (
    COLUMN_WIDTH,
    SWATCH_HEIGHT,
    SWATCH_WIDTH,
    LegendEntry,
    Sheet,
)
from exact_ladder.export.notation.sketches import Spot
from exact_ladder.export.notation.style import Style
from exact_ladder.phases.system import APERIODIC, SEPARATED
from exact_ladder.polyhedra.polygons import Point

_PREAMBLE = r"\usepackage{tikz}"
# The name of our TikZ style for each value of `look.hatched_as` that has a hatching.
_HATCHES = {SEPARATED: "striped", APERIODIC: "speckled", look.UNPROVED: "crossed"}
_SPACING = 4  # points between the lines or dots of a hatching
_LARGEST = 16_000  # TeX's arithmetic ends a little above this
_BASELINE = -2  # of text whose middle is to be at height 0


def write_sheet(sheet: Sheet, standalone: bool) -> str:
    """A figure as one tikzpicture or, with `standalone`, as a document whose page just holds it."""
    colours = dict(sheet.colours)
    lines: list[str] = []
    if sheet.panels:
        longest_side = max(max(panel.width, panel.height) for _, panel in sheet.panels)
        lines += _hatch_styles(longest_side)
    lines.append(r"\thickmuskip=2mu \medmuskip=1mu  % keeps equations within their boxes")
    for corner, placement in sheet.panels:
        lines.append(f"\\begin{{scope}}[shift={{{at_spot(corner)}}}]")
        lines += [f"  {line}" for line in _panel(placement, colours)]
        lines.append(r"\end{scope}")
    lines += _gallery(sheet.gallery)
    for entry in sheet.legend:
        lines += _legend_entry(entry)
    if sheet.width > COLUMN_WIDTH and not standalone:
        notify("this figure is two columns wide; on a two-column page, put it in figure*")
    return picture(lines, (sheet.width, sheet.height), standalone)


def picture(lines: Sequence[str], size: Spot, standalone: bool) -> str:
    """Commands in points as a tikzpicture or, with `standalone`, on a page that holds `size`."""
    start = r"\begin{tikzpicture}[x=1pt, y=1pt, inner sep=0pt, font=\footnotesize]"
    body = "\n".join([start, *lines, r"\end{tikzpicture}"])
    body = body.replace("é", r"\'e")  # of Néel
    if not standalone:
        return f"% Needs {_PREAMBLE}\n{body}\n"
    page = f"paperwidth={size[0] + 40:.0f}pt, paperheight={size[1] + 30:.0f}pt, margin=5pt"
    return (
        f"\\documentclass{{article}}\n\\usepackage[{page}]{{geometry}}\n{_PREAMBLE}\n"
        f"\\pagestyle{{empty}}\n\\begin{{document}}\n\\centering\n{body}\n\\end{{document}}\n"
    )


def _hatch_styles(side: float) -> Iterator[str]:
    """Styles that hatch any region of a panel, `side` points across, with tikz alone.

    A path picture is clipped to its path. Each style rules a square as large as the panel, from
    the lower left corner of the region's bounding box. Dots are dashes of no length.
    """
    size = _SPACING * ceil(side / _SPACING)
    starts = f"{-size},{_SPACING - size},...,{size}"
    rising = f"(\\k,0) -- +({size},{size})"
    falling = f"(\\k,{size}) -- +({size},{-size})"
    dots = f"line width=0.9pt, line cap=round, dash pattern=on 0pt off {_SPACING}pt"
    # For each: the pen, the values of \k, and the strokes that are drawn for each value.
    rulings = {
        SEPARATED: ("very thin", starts, rising),
        APERIODIC: (dots, f"0,{_SPACING},...,{size}", f"(0,\\k) -- +({size},0)"),
        look.UNPROVED: ("very thin", starts, f"{rising} {falling}"),
    }
    for kind, (pen, offsets, strokes) in rulings.items():
        yield f"\\tikzset{{{_HATCHES[kind]}/.style={{path picture={{"
        yield r"  \draw[x=1pt, y=1pt, shift={(path picture bounding box.south west)}, black!45,"
        yield f"    {pen}]"
        yield f"    \\foreach \\k in {{{offsets}}} {{{strokes}}};}}}}}}"


def _legend_entry(entry: LegendEntry) -> Iterator[str]:
    """The commands for a swatch of the legend, and for its text."""
    options = f"[{_HATCHES[entry.kind]}]" if entry.kind in _HATCHES else ""
    yield f"\\draw{options} {at_spot(entry.swatch)} rectangle +({SWATCH_WIDTH:g},{SWATCH_HEIGHT});"
    x, y = entry.text
    yield f"\\node[anchor=base west] at {at_spot((x, y + _BASELINE))} {{{entry.kind}}};"


def rgb(colour: str) -> str:
    """A colour of six hexadecimal digits, in the form that TikZ takes without a definition."""
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(colour))


def _gallery(gallery: Gallery) -> Iterator[str]:
    """The commands for the portraits of states."""
    for mark in gallery.marks:
        options = [f"fill={rgb(mark.fill)}"] if mark.fill else ["line cap=round"]
        if isinstance(mark, Disc):
            pen = "draw"
            path = f"{at_spot(mark.centre)} circle ({mark.radius:.2f})"
        else:
            pen = f"draw={rgb(mark.colour)}"
            path = " -- ".join(map(at_spot, mark.spots))
            if mark.fill:
                path += " -- cycle"
        if mark.width:
            options += [pen, f"line width={mark.width:.2f}pt"]
        yield f"\\path[{', '.join(options)}] {path};"
    for spot, text in gallery.texts:
        yield f"\\node[anchor=base] at {at_spot(spot)} {{{text}}};"


def _panel(placement: Placement, colours: dict[str, str]) -> Iterator[str]:
    """The commands for one phase diagram: its regions, frame, axes, title and labels."""
    yield from _regions(placement, colours)
    if not placement.plane.is_circle:
        yield from _axes(placement)
    at = at_spot((placement.width / 2, placement.height + 6))
    yield f"\\node[font=\\small, anchor=base] at {at} {{{placement.title}}};"
    for mark in placement.plane.marks:
        at = at_spot(placement.spot(mark.point))
        yield f"\\draw[semithick, fill=white] {at} circle ({look.MARK_RADIUS});"
    # Leader lines come first, so that the labels' white boxes cover them.
    for label in placement.inside:
        if label.points_at:
            line = f"{at_spot(label.centre)} -- {at_spot(label.points_at)}"
            yield f"\\draw[very thin, fill] {line} circle (0.7);"
    for label in placement.inside:
        yield f"\\fill[white] {' -- '.join(map(at_spot, label.box))} -- cycle;"
    for label in (*placement.inside, *placement.key):
        yield from _label(label)


def _axes(placement: Placement) -> Iterator[str]:
    """The commands for a panel's frame, with the ticks and the name of each axis."""
    width = placement.width
    height = placement.height
    yield f"\\draw (0,0) rectangle {at_spot((width, height))};"
    names = [placement.style.name_in_text(name) for name in placement.plane.axes]
    for fraction, number in _ticks(placement, 0):
        yield f"\\draw {at_spot((fraction * width, 0))} -- +(0,-3) node[below=2pt] {{${number}$}};"
    yield f"\\node[font=\\normalsize] at {at_spot((width / 2, -22))} {{{names[0]}}};"
    if len(names) == 2:
        for fraction, number in _ticks(placement, 1):
            start = at_spot((0, fraction * height))
            yield f"\\draw {start} -- +(-3,0) node[left=2pt] {{${number}$}};"
        yield f"\\node[font=\\normalsize] at {at_spot((-30, height / 2))} {{{names[1]}}};"


def _ticks(placement: Placement, axis: int) -> Iterator[tuple[float, str]]:
    """The ticks of the x axis (0) or the y axis (1): how far along it each is, and its text.

    An axis of the density is marked at its critical values if it can be, an angle at multiples of
    π, and any other at round numbers.
    """
    plane = placement.plane
    low, high = map(float, plane.frame[axis])
    texts = placement.angle_ticks(axis)
    if plane.axes[axis] == plane.problem.axis:
        for exact in look.simplest_ticks(plane.critical, look.MOST_TICKS[axis]):
            texts[float(exact)] = placement.style.number(exact)
    if not texts:
        parts = look.round_parts(placement.height if axis else placement.width)
        for value in MaxNLocator(parts, steps=look.TICK_STEPS).tick_values(low, high):
            texts[value] = look.tick_formula(value)
    for value, text in texts.items():
        fraction = (value - low) / (high - low)
        if -1e-9 <= fraction <= 1 + 1e-9:
            yield fraction, text


def _suits_tex(span: Span) -> bool:
    """Whether an axis can keep its own coordinates within TeX's fixed-point arithmetic.

    One unit must not be too long on the page, nor the origin too far from the frame. Both are held
    to 20 times the panel's size. And the coordinates must be small, since a unit's rounding error
    is multiplied by them.
    """
    length = span.high - span.low
    largest = max(-span.low, span.high)
    return 20 * length >= 1 and largest <= 20 * length and largest <= 50


def _regions(placement: Placement, colours: dict[str, str]) -> Iterator[str]:
    """A scope with the regions, the boundaries and the line phases. Comments name the phases."""
    plane = placement.plane
    x_range, y_range = plane.frame
    x_length = x_range.high - x_range.low
    y_length = y_range.high - y_range.low
    has_own_coordinates = _suits_tex(x_range) and _suits_tex(y_range)

    def path(points: Sequence[Point]) -> str:
        """A path through points of the diagram, in the scope's coordinates."""
        corners = []
        for x, y in points:
            if not has_own_coordinates:
                x = (x - x_range.low) / x_length
                y = (y - y_range.low) / y_length
            corners.append(f"({_coordinate(x)},{_coordinate(y)})")
        return " -- ".join(corners)

    if has_own_coordinates and not plane.is_circle:
        x_unit = placement.width / float(x_length)
        y_unit = placement.height / float(y_length)
        origin = at_spot(placement.spot((Fraction(0), Fraction(0))), "pt")
        yield f"% The coordinates are ({', '.join(plane.axes)})."
        yield f"\\begin{{scope}}[shift={{{origin}}}, x={x_unit:.5f}pt, y={y_unit:.5f}pt]"
    else:
        yield "% The coordinates run from 0 to 1 across the frame."
        yield f"\\begin{{scope}}[x={placement.width:g}pt, y={placement.height:g}pt]"
    in_ascii = Style(None).code
    for region in plane.regions:
        for fill in look.fills(region, colours, placement.index.colour_name):
            options = f"fill={rgb(fill.colour)}"
            if fill.hatching in _HATCHES:
                options += f", {_HATCHES[fill.hatching]}"
            yield f"  \\path[{options}]  % {in_ascii(region.phase.label)}"
            rings = [f"{path(ring)} -- cycle" for ring in (fill.polygon, *fill.holes)]
            yield f"    {' '.join(rings)};"
    for wall in plane.walls:
        yield f"  \\draw[semithick] {path(wall.ends)};"
    for curve in plane.curves:
        pen = "thin" if curve.is_rim else "semithick"
        yield f"  \\draw[{pen}, line cap=round, line join=round] {path(curve.points)};"
    for line in plane.lines:
        yield f"  \\draw[line width=2.2pt] {path(line.ends)};  % {in_ascii(line.phase.label)}"
    yield r"\end{scope}"


def _label(label: Label) -> Iterator[str]:
    """A command for each dot and each piece of text of a label."""
    for mark in label.picture.marks:
        along = mark.x - label.picture.width / 2
        if isinstance(mark, labels.Dot):
            fill = "black" if mark.filled else "white"
            at = at_spot(label.spot(along, mark.y))
            yield f"\\draw[fill={fill}] {at} circle ({labels.DOT_RADIUS});"
        else:
            turn = f", rotate={label.angle:.2f}" if label.angle else ""
            at = at_spot(label.spot(along, _BASELINE))
            yield f"\\node[anchor=base{turn}] at {at} {{{mark.text}}};"


def _coordinate(value: Fraction) -> str:
    """A coordinate as an exact fraction, or as a decimal if its numbers are too large for TeX."""
    exact = max(abs(value.numerator), value.denominator) < _LARGEST
    return str(value) if exact else f"{float(value):.5f}"


def at_spot(spot: Spot, unit: str = "") -> str:
    """A place as TikZ writes it, to a hundredth of a point: (12.5,3)."""
    return f"({round(spot[0], 2):g}{unit},{round(spot[1], 2):g}{unit})"
