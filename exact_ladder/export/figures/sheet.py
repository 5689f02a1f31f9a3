"""Where the parts of a figure stand: from the top down, the panels, the legend and the states.

A figure is one column of a journal wide if it can be, and otherwise two. To fit one page it then
flattens its panels, shrinks its states, and at last only names its largest states.

Lengths are in points, from the lower left corner of the figure.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exact_ladder.export.figures import captions, labels, look
from exact_ladder.export.figures.exhibits import exhibits_of, fitted_gallery, partial_gallery
from exact_ladder.export.figures.gallery import Gallery
from exact_ladder.export.figures.look import UNPROVED, hatched_as
from exact_ladder.export.figures.placement import Placement
from exact_ladder.export.figures.state_index import StateIndex
from exact_ladder.export.notation.sketches import Spot
from exact_ladder.phases.planes import Plane
from exact_ladder.phases.results import DiagramData, PhaseData
from exact_ladder.phases.system import KINDS

COLUMN_WIDTH = 240.0  # of a journal's two-column page
PAGE_WIDTH = 480.0  # fits an A4 page with 2 cm margins
PAGE_HEIGHT = 660.0  # and this fits US letter too, with a few lines of caption
_BAND_HEIGHT = 120.0  # of a panel that has only one axis
_WIDE_HEIGHT = 290.0  # of a single panel across the page
# The panels' heights are multiplied by each of these in turn, until all fits.
_FLATTENINGS = (1, 0.85, 0.7, 0.5, 0.38)
_FOR_ONE_ROW = 3  # of those; a gallery is not worth a flatter panel
_STATES_IN_COLUMN = 9  # a figure of more states is two columns wide
_PHASES_IN_COLUMN = 16  # and so is a panel of more phases
_MOST_LETTERS = 12  # more would hide the boundaries that they label
_MOST_CHAIN_STATES = 12  # more are not sketched below the panels
_DOMAINS = "Letters with $|$ between them are domains side by side."
_OMITTED = "Equations that do not fit are left out."

# The margins of a panel, which hold its axes' numbers and names, and its title.
_LEFT = 38.0
_RIGHT = 8.0
_ABOVE = 21.0
_BELOW = 33.0

_LEGEND_HEIGHT = 22.0
SWATCH_WIDTH = 18.0
SWATCH_HEIGHT = 12
_AFTER_SWATCH = 4
_LEGEND_SPACING = 14
_TEXT_ALLOWANCE = 1.15  # since TikZ sets the words in another font than they are measured in


class PlacedPanel(NamedTuple):
    """A panel with its labels, and its lower left corner in the figure."""

    corner: Spot
    placement: Placement


class LegendEntry(NamedTuple):
    """A hatched swatch by its lower left corner, and its text by the middle of its left end."""

    kind: str
    swatch: Spot
    text: Spot


@dataclass(frozen=True)
class Sheet:
    """A whole figure, laid out and ready for either back end to draw."""

    width: float
    height: float
    panels: tuple[PlacedPanel, ...]
    legend: tuple[LegendEntry, ...]
    gallery: Gallery
    colours: Mapping[str, str] = field(default_factory=dict)  # for `look.fills`


class _PanelGrid(NamedTuple):
    """Rows of labelled panels, their margins at the left and below, and the width of them all."""

    rows: Sequence[Sequence[Placement]]
    left: float
    below: float
    width: float
    is_flattened: bool

    def row_height(self, row: Sequence[Placement]) -> float:
        return self.below + max(each.key_height for each in row) + row[0].height + _ABOVE

    @property
    def height(self) -> float:
        return sum(map(self.row_height, self.rows))

    def standing_on(self, y: float) -> tuple[PlacedPanel, ...]:
        """The panels in reading order, if the grid's lower edge is at `y`."""
        top = y + self.height
        panels = []
        for row in self.rows:
            for column, placement in enumerate(row):
                x = self.left + column * self.width / len(self.rows[0])
                panels.append(PlacedPanel((x, top - _ABOVE - placement.height), placement))
            top -= self.row_height(row)
        return tuple(panels)


def tilings_alone(diagrams: Sequence[DiagramData]) -> Sheet:
    """A figure of just the diagrams' states. It draws them all, even if they overrun a page."""
    phases = [phase for diagram in diagrams for phase in diagram.phases]
    index = StateIndex(phases)
    exhibits = exhibits_of(phases, index, colours={})
    width = COLUMN_WIDTH if len(exhibits) <= _STATES_IN_COLUMN else PAGE_WIDTH
    notes = captions.notes(index.states)
    states = fitted_gallery(exhibits, notes, width, PAGE_HEIGHT, may_shrink=True)
    return Sheet(width, states.height, panels=(), legend=(), gallery=states)


def arrange(rows: Sequence[Sequence[Plane]]) -> Sheet:
    """A figure with a grid of panels, a legend of their hatchings, and a gallery of the states."""
    planes = [plane for row in rows for plane in row]
    regions = [region for plane in planes for region in plane.regions]
    phases = [phase for plane in planes for phase in _phases_in(plane)]
    index = StateIndex(phases)
    colours: dict[str, str] = {}
    for region in regions:
        look.fills(region, colours, index.colour_name)
    exhibits = exhibits_of(phases, index, colours)
    if not index.states and len(exhibits) > _MOST_CHAIN_STATES:
        exhibits = []
    kinds = _kinds_in_legend([region.phase for region in regions])
    legend_height = _LEGEND_HEIGHT if kinds else 0

    is_crowded = len(index.states) > _STATES_IN_COLUMN
    for grid in _grids(rows, index, is_crowded):
        notes = captions.notes(index.states) + labels.signs_note(phases)
        if any("|" in index.formula(phase) for phase in phases):
            notes.append(_DOMAINS)
        if any(placement.omits_equations for row in grid.rows for placement in row):
            notes.append(_OMITTED)
        room = PAGE_HEIGHT - grid.height - legend_height
        states = fitted_gallery(exhibits, notes, grid.width, room, grid.is_flattened)
        if states.height <= room:
            break
    else:
        if exhibits:
            states = partial_gallery(exhibits, notes, grid.width, room)

    middle = (grid.width + grid.left - _RIGHT) / 2, states.height + _LEGEND_HEIGHT / 2 + 1
    legend = tuple(_legend(kinds, middle))
    y = states.height + legend_height
    return Sheet(grid.width, y + grid.height, grid.standing_on(y), legend, states, colours)


def _phases_in(plane: Plane) -> Iterator[PhaseData]:
    """Every phase that a panel labels."""
    for region in plane.regions:
        yield region.phase
        yield from region.degenerate
    yield from (mark.phase for mark in plane.marks)
    yield from (line.phase for line in plane.lines)
    yield from plane.unsettled


def _grids(
    rows: Sequence[Sequence[Plane]], index: StateIndex, is_crowded: bool
) -> Iterator[_PanelGrid]:
    """The ways to lay out the panels, from the best to the one that takes the least height."""
    planes = [plane for row in rows for plane in row]
    is_crowded |= any(len(plane.regions) > _PHASES_IN_COLUMN for plane in planes)
    if len(rows[0]) == 1 and not is_crowded:
        yield _grid(rows, index, COLUMN_WIDTH, flattening=1)
    if len(rows[0]) == 1:
        rows = [planes[start : start + 2] for start in range(0, len(planes), 2)]
    flattenings = _FLATTENINGS if len(rows) > 1 else _FLATTENINGS[:_FOR_ONE_ROW]
    for flattening in flattenings:
        side = COLUMN_WIDTH - _LEFT - _RIGHT if len(planes[0].axes) == 2 else _BAND_HEIGHT
        height = len(rows) * (_ABOVE + flattening * side + _BELOW)
        if height <= PAGE_HEIGHT or flattening == flattenings[-1]:  # placing labels takes time
            grid = _grid(rows, index, PAGE_WIDTH, flattening)
            yield grid
    if any(placement.letter_count for row in grid.rows for placement in row):
        yield _grid(rows, index, PAGE_WIDTH, flattening, most_letters=0)


def _grid(
    rows: Sequence[Sequence[Plane]],
    index: StateIndex,
    width: float,
    flattening: float,
    most_letters: int = _MOST_LETTERS,
) -> _PanelGrid:
    """The panels across a given width, with their labels."""
    first_plane = rows[0][0]
    column_width = width / len(rows[0])
    left, below = _LEFT, _BELOW
    panel_width = column_width - _LEFT - _RIGHT
    panel_height = min(panel_width, _WIDE_HEIGHT) if len(first_plane.axes) == 2 else _BAND_HEIGHT
    panel_height = round(panel_height * flattening)
    if first_plane.is_circle:  # it has no axes, so it takes their room
        below = _RIGHT
        panel_width = panel_height = round((column_width - 2 * _RIGHT) * flattening)
        left = (column_width - panel_width) / 2

    def labelled(plane: Plane) -> Placement:
        placement = placed(plane, panel_width, panel_height, index)
        # The equation of a curve cannot be read off the axes, so it stays unless the page is full.
        may_stay = most_letters and plane.curves
        if placement.letter_count <= most_letters or may_stay:
            return placement
        return placed(plane, panel_width, panel_height, index, has_letters=False)

    return _PanelGrid(
        [list(map(labelled, row)) for row in rows], left, below, width, flattening < 1
    )


def placed(
    plane: Plane,
    width: float,
    height: float,
    index: StateIndex | None = None,
    has_letters: bool = True,
) -> Placement:
    """A panel of this size with its labels, be it in couplings or in parameters."""
    if not plane.problem.is_in_parameters:
        return Placement(plane, width, height, index, has_letters)
    from exact_ladder.export.figures.curved_placement import CurvedPlacement

    return CurvedPlacement(plane, width, height, index, has_letters)


def _kinds_in_legend(phases: Sequence[PhaseData]) -> list[str]:
    """The hatchings that need explaining: the kinds if there are several, and "not proved"."""
    present = {hatched_as(phase) for phase in phases}
    kinds = []
    if len(present) > 1:
        kinds += [kind for kind in KINDS if kind in present]
    if UNPROVED in present:
        kinds.append(UNPROVED)
    return kinds


def _legend(kinds: Sequence[str], middle: Spot) -> Iterator[LegendEntry]:
    """An entry for each kind, in a row that is centred on `middle`."""
    text_widths = [labels.text(kind).width * _TEXT_ALLOWANCE for kind in kinds]
    widths = [SWATCH_WIDTH + _AFTER_SWATCH + width + _LEGEND_SPACING for width in text_widths]
    half_row = (sum(widths) - _LEGEND_SPACING) / 2
    x, y = middle
    for index, kind in enumerate(kinds):
        left = x + (sum(widths[:index]) - half_row)
        swatch = left, y - SWATCH_HEIGHT / 2
        yield LegendEntry(kind, swatch, text=(left + SWATCH_WIDTH + _AFTER_SWATCH, y))
