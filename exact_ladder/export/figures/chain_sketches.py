"""Sketches of the periodic states of a chain with quantum clusters, for the gallery.

A label such as (+[a]) does not say what the spins do, so a figure shows them below its panels.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from exact_ladder.chains.states.grounds import WordGround
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Site
from exact_ladder.export.figures.gallery import Exhibit
from exact_ladder.export.figures.portraits import BOND, Ball, Portrait, Stick
from exact_ladder.export.notation.latex_names import latex_tiling_name
from exact_ladder.export.notation.networks import chain_places, spin_bonds
from exact_ladder.export.notation.sketches import Spot, drawn_bonds, singlet_pairs, site_dot
from exact_ladder.export.notation.spins import spin_at
from exact_ladder.models.model import Model
from exact_ladder.models.words import Word
from exact_ladder.phases.results import PhaseData
from exact_ladder.phases.system import APERIODIC

_SCALE = 2.2  # from the lengths of `chain_places` to those of a sketch
_LEAST_LENGTH = 4.5  # whole periods are added until a sketch is this long
_MARGIN = 0.45
_LEAST_SCALE = 7.0  # points per unit of length
_MOST_SITES = 24  # of a period; a longer one would not fit a column


def periodic_words(phases: Sequence[PhaseData]) -> list[Word]:
    """The periods of which the phases' labels are made, each once. A mixture has none."""
    words = []
    for phase in phases:
        assert isinstance(phase.ground, WordGround)
        state = phase.ground.states[0]
        if state.kind != APERIODIC:
            words += [cycle.word for cycle in state.rows[0].cycles]
    return [word for word in dict.fromkeys(words) if len(word) <= _MOST_SITES]


def chain_exhibit(model: Model, word: Word) -> Exhibit:
    """Some whole periods of the state that repeats `word`, and the site that would come next."""
    state = PeriodicState.of_word(word, len(model.sites))
    places, length = chain_places(model)
    period = len(word) // len(model.sites)
    cells = period * int(np.ceil(_LEAST_LENGTH / (_SCALE * length * period)))
    sites = [Site((cell,), number) for cell in range(cells) for number in range(len(places))]
    leftmost = Site((cells,), int(places[:, 0].argmin()))
    if spin_at(model, state, leftmost).level is None:
        sites.append(leftmost)
    positions = np.array([places[site.number] + (length * site.cell[0], 0) for site in sites])
    positions = _SCALE * (positions - positions.min(axis=0)) + _MARGIN
    spots: dict[Site, Spot] = {site: (x, y) for site, (x, y) in zip(sites, positions.tolist())}
    width, height = (positions.max(axis=0) + _MARGIN).tolist()
    dots = [site_dot(model, state, site, spot) for site, spot in spots.items()]
    portrait = Portrait(
        size=(width, height),
        balls=[Ball(dot.at, dot.darkness) for dot in dots],
        sticks=[Stick(ends, BOND) for ends in drawn_bonds(spin_bonds(model), spots)],
        singlets=singlet_pairs(model, state, spots),
        least_scale=_LEAST_SCALE,
    )
    name = latex_tiling_name(f"({model.alphabet.spell(word)})")
    formulas = [name, _mean_spin(model, state)]
    return Exhibit(portrait, [f"${formula}$" for formula in formulas if formula])


def _mean_spin(model: Model, state: PeriodicState) -> str:
    """The mean of S^z over all sites, if it is conserved. It tells apart states that look alike."""
    total = Fraction(0)
    for site in state.supercell.sites:
        spin = spin_at(model, state, site)
        whole = spin.level.total if spin.level else spin.value
        if whole is None:
            return ""
        total += whole / (len(spin.cluster) or 1)
    return rf"\langle S^z\rangle = {total / len(state.configuration)}"
