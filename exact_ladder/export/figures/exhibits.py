"""What a figure's gallery shows, and the largest gallery that fits the room that is left for it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.export.figures import captions
from exact_ladder.export.figures.chain_sketches import chain_exhibit, periodic_words
from exact_ladder.export.figures.gallery import Exhibit, Gallery, gallery
from exact_ladder.export.figures.portraits import plane_portrait
from exact_ladder.export.figures.solids import solid_portrait
from exact_ladder.export.figures.state_index import StateIndex
from exact_ladder.phases.results import PhaseData

_WIDEST_COLUMN = 125.0  # points; so few states are not blown up
_USUAL_COLUMN = 78.0
_NARROWEST_COLUMN = 58.0


def exhibits_of(
    phases: Sequence[PhaseData], index: StateIndex, colours: Mapping[str, str]
) -> list[Exhibit]:
    """Each periodic state of the phases. A classical chain needs none: its labels show all."""
    exhibits = []
    for state in index.states:
        draw = solid_portrait if state.model.dimension == 3 else plane_portrait
        portrait = draw(state.model, state.vertex.tiling)
        exhibits.append(Exhibit(portrait, captions.caption(state), colours.get(state.letter)))
    model = phases[0].problem.model if phases else None
    if isinstance(model, ReducedModel) and model.dimension == 1:
        exhibits += [chain_exhibit(model, word) for word in periodic_words(phases)]
    return exhibits


def fitted_gallery(
    exhibits: Sequence[Exhibit], notes: Sequence[str], width: float, room: float, may_shrink: bool
) -> Gallery:
    """The gallery with the largest portraits that is at most `room` high, or else the lowest."""
    usual = round(width / _USUAL_COLUMN)
    fewest = round(width / _WIDEST_COLUMN)
    if not any(each.portrait and each.portrait.is_dense for each in exhibits):
        fewest = max(fewest, min(len(exhibits), usual))
    most = int(width / _NARROWEST_COLUMN) if may_shrink else usual
    tried = []
    for columns in range(fewest, most + 1):
        tried.append(gallery(exhibits, notes, width, columns))
        if tried[-1].height <= room:
            return tried[-1]
    return min(tried, key=lambda each: each.height)


def partial_gallery(
    exhibits: Sequence[Exhibit], notes: Sequence[str], width: float, room: float
) -> Gallery:
    """A gallery that draws as many of the smallest states as fit, and only names the others."""
    notes = [*notes, "The figure of the states alone draws those that are only named here."]
    sizes = [len(each.portrait.balls) if each.portrait else 0 for each in exhibits]
    by_size = sorted(range(len(exhibits)), key=sizes.__getitem__)
    columns = int(width / _NARROWEST_COLUMN)
    count = len(exhibits)
    while True:
        count = max(0, count - columns // 2)
        drawn = [exhibits[number] for number in sorted(by_size[:count])]
        named = [exhibits[number]._replace(portrait=None) for number in sorted(by_size[count:])]
        made = gallery(drawn + named, notes, width, columns)
        if made.height <= room or not count:
            return made
