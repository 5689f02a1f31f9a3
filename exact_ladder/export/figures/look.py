"""Colours, type and notation that all figures share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import FuncFormatter

from exact_ladder.export.notation.latex import LatexStyle
from exact_ladder.export.notation.latex_names import latex_decimal
from exact_ladder.models.model import Model
from exact_ladder.phases.planes import Region
from exact_ladder.phases.results import PhaseData
from exact_ladder.phases.system import APERIODIC, PERIODIC, SEPARATED
from exact_ladder.polyhedra.polygons import Point

# Paul Tol's "light" scheme, made for labelled areas and for colour-blind readers.
PALETTE = ("77AADD", "EEDD88", "EE8866", "99DDFF", "44BB99", "FFAABB", "BBCC33", "DDDDDD", "AAAA00")
UNPROVED = "not proved"
# matplotlib's hatch for each value of `hatched_as`.
HATCHES = {None: "", PERIODIC: "", SEPARATED: "//", APERIODIC: "..", UNPROVED: "xx"}
CURVE_COLOUR = "#004488"
OUTLINE_COLOUR = "CC3311"  # of a supercell
SINGLET_FILL = "CFE2F6"
# A spin with no definite S^z is a point without a rim: its darkness, and its relative size.
INDEFINITE_GREY = 0.55
INDEFINITE_SIZE = 0.55
_UNPROVED_COLOUR = "F0F0F0"
# How much of a colour is kept when it is mixed with white, and again at each later use of PALETTE.
_STRENGTH = 0.85
_FADING = 0.62

MARK_RADIUS = 2.0  # points, of the ring around the witness of a phase that is too small to see
FONT_SIZE = 8  # points, for text inside a panel
MOST_TICKS = (7, 12)  # an axis is cut into at most this many parts: along x, and along y
TICK_STEPS = (1, 2, 5, 10)  # between round ticks, times a power of ten
_TICK_ROOM = 32  # points between round ticks, unless that leaves fewer than four parts
_LONGEST_TICK = 8  # characters of an exact number on an axis


class Fill(NamedTuple):
    """A polygon to paint, its colour in hexadecimal, what it is hatched as, and any holes."""

    polygon: Sequence[Point]
    colour: str
    hatching: str | None
    holes: Sequence[Sequence[Point]] = ()


class FigureStyle(LatexStyle):
    """The part of LaTeX that matplotlib typesets itself."""

    allow_break = ""

    def fraction(self, top: str, bottom: str) -> str:
        """A fraction with a slash, since a built-up one is too tall for a label."""
        return f"{top}/{bottom}"


class FormulaStyle(FigureStyle):
    """Formulas in parameters, as far as matplotlib typesets them and a label has the height."""

    def quotient(self, top: str, bottom: str, is_one_factor: bool) -> str:
        return f"{top}/{bottom}" if is_one_factor else f"{top}/({bottom})"

    def before_factor(self, quotient: str) -> str:
        return f"({quotient})"

    def function(self, name: str, argument: str) -> str:
        return f"|{argument}|" if name == "abs" else super().function(name, argument)


def font(size: float = FONT_SIZE) -> FontProperties:
    """The type of all text: a serif font that comes with matplotlib, and TeX's for formulas."""
    return FontProperties(family="STIXGeneral", size=size, math_fontfamily="cm")


def hatched_as(phase: PhaseData) -> str | None:
    """What a phase's hatching stands for: its kind or, on a lattice, that it is not proved."""
    if phase.problem.model.dimension == 1:
        return phase.kind
    return None if phase.ground.is_proved else UNPROVED


def fills(
    region: Region, colours: dict[str, str], name_of: Callable[[PhaseData], str]
) -> list[Fill]:
    """What to paint for a region, in order. `colours` has the colours given out so far, by name.

    A phase that is not proved is grey, and has its colour only on the part where it is certain.
    """
    phase = region.phase
    if phase.ground.is_proved:
        label = " & ".join(name_of(each) for each in (phase, *region.degenerate))
        return [Fill(region.corners, _colour(label, colours), hatched_as(phase), region.holes)]
    painted = [Fill(region.corners, _UNPROVED_COLOUR, UNPROVED, region.holes)]
    if region.proved_part:
        painted.append(
            Fill(region.proved_part, _colour(name_of(phase), colours), None, region.holes)
        )
    return painted


def _colour(label: str, colours: dict[str, str]) -> str:
    """The colour of a phase: the one that it had before, or the next. Later rounds are paler."""
    if label not in colours:
        rounds, index = divmod(len(colours), len(PALETTE))
        keep = _STRENGTH * _FADING**rounds
        channels = (round(255 - (255 - c) * keep) for c in bytes.fromhex(PALETTE[index]))
        colours[label] = bytes(channels).hex().upper()
    return colours[label]


def with_unit(symbol: str, model: Model) -> str:
    """The name of an axis of energies or entropies. Per site goes without saying."""
    return f"{symbol} per cell" if model.per == "cell" else symbol


def is_upright(name: str) -> bool:
    """Whether a vertical axis has its name upright, as a lone formula is. Words run along it."""
    return name.endswith("$")


def label_axes(ax: Axes, x: str, y: str, title: str = "") -> None:
    """Name the axes, add a title, and set the ticks' numbers in the same type."""
    ax.set_xlabel(x, fontproperties=font(11), labelpad=2)
    ax.set_ylabel(y, fontproperties=font(11), labelpad=3, rotation=0, ha="right", va="center")
    if y and not is_upright(y):
        ax.set_ylabel(y, rotation=90, ha="center", va="bottom")
    ax.set_title(title, fontproperties=font(10), pad=5)
    ax.tick_params(direction="out", length=3, labelsize=9)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"${tick_formula(value)}$"))
        for label in axis.get_ticklabels():
            label.set_fontproperties(font(9))


def tick_formula(value: float, digits: int = 6) -> str:
    """The number at a round tick, to so many significant digits."""
    return latex_decimal(f"{value + 0:.{digits}g}")  # adding 0 turns -0.0 into 0.0


def round_parts(length: float) -> int:
    """Into how many parts, at most, round ticks cut an axis that is `length` points long."""
    return max(4, min(9, int(length / _TICK_ROOM)))


def simplest_ticks(values: Sequence[Fraction], most: int) -> list[Fraction]:
    """Those of the sorted `values` that get a tick; none if any value is too long to write.

    Small denominators go first, and each tick keeps 1/`most` of the whole range from all others.

    >>> print(*simplest_ticks([Fraction(0), Fraction(2, 5), Fraction(1, 2), Fraction(1)], most=4))
    0 1/2 1
    """
    if any(len(str(value)) > _LONGEST_TICK for value in values):
        return []
    chosen: list[Fraction] = []
    for value in sorted(values, key=lambda value: value.denominator):
        if all(abs(value - other) * most >= values[-1] - values[0] for other in chosen):
            chosen.append(value)
    return sorted(chosen)


def exact_ticks(axis: Axis, values: Sequence[Fraction], style: FigureStyle, most: int) -> None:
    """Mark an axis with the simplest of the exact `values`. If none will do, it keeps its ticks."""
    chosen = simplest_ticks(values, most)
    if chosen:
        names = [style.number_in_text(value) for value in chosen]
        axis.set_ticks(list(map(float, chosen)), names, fontproperties=font(9))
