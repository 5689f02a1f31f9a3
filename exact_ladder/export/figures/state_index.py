"""Gives each state of a lattice's figure a capital letter, so that it is drawn once.

A region of the diagram carries the letter of its state, and the gallery shows what that is. States
that a symmetry of the model turns into each other have one letter. The spin reversal of a state has
its letter with a bar, and no picture of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.export.figures.labels import capital_letters
from exact_ladder.lattices.grounds import LatticeGround, VertexTiling
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.symmetry import SpaceGroup, space_group
from exact_ladder.lattices.terms import ClusterTables
from exact_ladder.lattices.tilings import canonical, spin_reversed, transformed
from exact_ladder.models.model import Model
from exact_ladder.phases.results import PhaseData


@dataclass
class LetteredState:
    """A tiling that is drawn, with what the figure's phases say of it."""

    letter: str
    model: Model
    vertex: VertexTiling
    is_proved: bool = False  # whether it occurs in a proved phase
    has_reversal: bool = False  # whether its spin reversal is another state of the figure

    def tag(self, is_reversed: bool = False) -> str:
        """Its letter, or that of its reversal, as a formula."""
        letter = rf"\mathbf{{{self.letter}}}"
        return rf"\overline{{{letter}}}" if is_reversed else letter


class StateIndex:
    """The distinct tilings of some phases. Chains have none, and their phases keep their labels.

    Attributes:
        states: By falling magnetization or rising density, and then by their supercells' sizes.
    """

    def __init__(self, phases: Sequence[PhaseData] = ()) -> None:
        self.states: list[LetteredState] = []
        # Each tiling's state, and whether it is the reversal of that.
        self._found: dict[tuple[str, PeriodicState], tuple[LetteredState, bool]] = {}
        self._images: dict[PeriodicState, tuple[LetteredState, bool]] = {}
        self._group: SpaceGroup = []
        grounds = [phase.ground for phase in phases if isinstance(phase.ground, LatticeGround)]
        uses = [(vertex, ground) for ground in grounds for vertex in ground.domains.corners]
        uses.sort(key=lambda use: _rank(use[1].problem.model, use[0].tiling))
        for vertex, ground in uses:
            key = vertex.name, vertex.tiling
            if key not in self._found:
                self._found[key] = self._images.get(vertex.tiling) or self._add(vertex, ground)
            state, is_reversed = self._found[key]
            state.is_proved |= ground.is_proved
            state.has_reversal |= is_reversed

    def _add(self, vertex: VertexTiling, ground: LatticeGround) -> tuple[LetteredState, bool]:
        """Give a tiling the next letter, and note its images under symmetry and reversal."""
        model = ground.problem.model
        state = LetteredState(capital_letters(len(self.states) + 1), model, vertex)
        self.states.append(state)
        if isinstance(model, ReducedModel):  # its values number levels, which have no order
            return state, False
        if not self._group:
            terms = ClusterTables(ground.problem)
            space = Space(terms.clusters, terms.sites_per_cell, model.dimension)
            self._group = space_group(terms, space)
        images = {canonical(transformed(vertex.tiling, operation)) for operation in self._group}
        if _has_reversal(model):
            counts = [len(values) for values in model.alphabet.values]
            for image in images:
                self._images[canonical(spin_reversed(image, counts))] = state, True
        self._images.update(dict.fromkeys(images, (state, False)))
        return state, False

    def _domains(self, phase: PhaseData) -> list[tuple[LetteredState, bool]]:
        if not self.states or not isinstance(phase.ground, LatticeGround):
            return []
        return [self._found[each.name, each.tiling] for each in phase.ground.domains.corners]

    def formula(self, phase: PhaseData) -> str:
        """The letters of a phase's domains, with | between them. It is empty if they have none."""
        return r"\,{|}\,".join(
            state.tag(is_reversed) for state, is_reversed in self._domains(phase)
        )

    def colour_name(self, phase: PhaseData) -> str:
        """What phases of one colour have in common. A state and its reversal share a colour."""
        letters = sorted(state.letter for state, _ in self._domains(phase))
        return "|".join(letters) or phase.label


def _has_reversal(model: Model) -> bool:
    """Whether each site has two values, or values that are symmetric about zero."""
    for values in model.alphabet.values:
        if len(values) > 2 and set(values) != {-value for value in values}:
            return False
    return True


def _rank(model: Model, tiling: PeriodicState) -> tuple[Fraction, int]:
    """Where a tiling stands in the gallery. Of a state and its reversal, the first is drawn.

    That is the one with more spins up, but in a lattice gas the one with fewer particles.
    """
    size = len(tiling.configuration)
    if isinstance(model, ReducedModel):
        return Fraction(0), size
    mean = sum(tiling.values(model.alphabet.values), Fraction(0)) / size
    return (mean if is_lattice_gas(model) else -mean), size


def is_lattice_gas(model: Model) -> bool:
    """Whether no site has a negative value."""
    return all(min(values) >= 0 for values in model.alphabet.values)
