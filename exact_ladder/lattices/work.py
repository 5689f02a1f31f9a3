"""What has been worked out on one lattice: its tilings, programs and attempts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exact_ladder import limits, progress
from exact_ladder.errors import LimitError
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.bounds.hierarchy import DirectionBounds, ProgramHierarchy
from exact_ladder.lattices.bounds.program import Program
from exact_ladder.lattices.search import beam
from exact_ladder.lattices.search.large import LargeSearch
from exact_ladder.lattices.search.pool import Pool
from exact_ladder.lattices.search.sat import tiling_without
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.symmetry import space_group
from exact_ladder.lattices.terms import ClusterTables
from exact_ladder.lattices.tilings import energy_at

_BEAM_SITES = 36  # by default; larger supercells are left to annealing
_LEAST_CELLS = 4  # a tiling may by default have this many cells, however many sites a cell has


@dataclass(frozen=True)
class Effort:
    """The user's limits. One that is None has its default, and a smaller budget of work.

    Attributes:
        max_windows: The most configurations of a window.
        max_period: The most sites of a tiling's supercell.
    """

    max_windows: int | None = None
    max_period: int | None = None

    @property
    def is_brief(self) -> bool:
        """Whether only small tilings are asked for. Large windows would then be out of place."""
        return not self.max_windows and (self.max_period or _BEAM_SITES) < _BEAM_SITES


@dataclass
class Attempt:
    """What has been tried in one direction.

    Attributes:
        searched_cells: The beam search has been through supercells of up to this many cells.
        doubtful_sizes: The numbers of cells at which it may have missed a lower tiling.
        annealings: How many of the ever harder annealings it has had.
    """

    bounds: DirectionBounds
    searched_cells: int = 0
    doubtful_sizes: list[int] = field(default_factory=list)
    annealings: int = 0

    def proves(self, energy: Fraction) -> bool:
        """Whether one of the solved programs proves that no state is below `energy`.

        Finding out may refine a proposal, and then what the searches have tried is forgotten.
        """
        for level, proposal in enumerate(self.bounds.proposals):
            if self.bounds.proves(level, energy):
                return True
            was_refined = self.bounds.proposals[level] is not proposal
            if was_refined:  # it now tells more tilings apart, so the searches start again
                self.searched_cells = 0
                self.doubtful_sizes = []
        return False


class OpenFacet(NamedTuple):
    """A facet's direction, with all that was tried in it, and the `energy` of its tilings."""

    attempt: Attempt
    energy: Fraction

    @property
    def direction(self) -> Vector:
        return self.attempt.bounds.direction

    @property
    def level(self) -> int:
        """That of the first program which has not been solved for it."""
        return len(self.attempt.bounds.proposals)

    @property
    def width(self) -> Fraction:
        """About how far it is above its best bound, in units of its largest coupling."""
        bound = max(proposal.estimate for proposal in self.attempt.bounds.proposals)
        return (self.energy - bound) / max(map(abs, self.direction))


def widest_first(facets: Sequence[OpenFacet]) -> list[OpenFacet]:
    """Those that are not proved yet. Each must have had its first program."""
    unproved = [facet for facet in facets if not facet.attempt.proves(facet.energy)]
    return sorted(unproved, key=lambda facet: -facet.width)


def _search_limits(effort: Effort, sites_per_cell: int) -> tuple[int, int]:
    """The most sites of a supercell for the beam search, and the most for annealing.

    The user's limit holds for both, but the beam never goes past twice its default.
    """
    beam_sites = max(_BEAM_SITES, _LEAST_CELLS * sites_per_cell)
    if effort.max_period:
        return min(effort.max_period, 2 * beam_sites), effort.max_period
    return beam_sites, max(limits.LATTICE_PERIOD, beam_sites)


class SharedWork:
    """The geometry, tilings and bounds of one set of coordinates, which several hulls may share.

    Attributes:
        most_cells: The size of the largest supercell that the beam and the SAT solver may search.
        beams: The beam search of each program that has guided one.
        attempts: What has been tried in each direction. One stands for its mirror image too.
    """

    def __init__(self, terms: ClusterTables, effort: Effort) -> None:
        self.terms = terms
        self.effort = effort
        sites = terms.sites_per_cell
        self.space = Space(terms.clusters, sites, terms.model.dimension)
        self.group = space_group(terms, self.space)
        beam_sites, annealed_sites = _search_limits(effort, sites)
        self.most_cells = max(1, beam_sites // sites)
        self.pool = Pool(terms, self.group, self.most_cells)
        annealed_cells = max(1, annealed_sites // sites)
        self.large_search = LargeSearch(terms, self.space, self.group, self.pool, annealed_cells)
        self.hierarchy = ProgramHierarchy(terms, self.space, self.group, effort.max_windows)
        self.beams: dict[Program, beam.Beam] = {}
        self.attempts: dict[Vector, Attempt] = {}
        any_direction = (0,) * terms.coordinate_count
        if self.pool.lowest(any_direction) is None:
            self._find_first_tiling()

    def _find_first_tiling(self) -> None:
        """Gives the hull a point to start from, where every small tiling breaks a rule."""
        self.hierarchy.program(0)  # this refuses rules that leave a window no configuration
        most_cells = self.large_search.most_cells if self.effort.max_period else self.most_cells
        for cells in range(self.pool.enumerated_cells + 1, most_cells + 1):
            for supercell in self.pool.supercells(cells):
                tiling = tiling_without(self.terms.forbidden, supercell, self.terms.value_counts)
                if tiling is not None and self.pool.add(tiling) is not None:
                    return
        raise LimitError(
            f"no tiling of up to {most_cells * self.terms.sites_per_cell} sites was found "
            'that keeps the rules in "forbid"; if there is a larger one, raise --max-period'
        )

    def upper_bound(self, direction: Vector) -> Fraction:
        """The least energy per site of the tilings that have been added to the pool."""
        return min(energy_at(point, direction) for point in self.pool.tilings)

    def report(self, activity: str) -> None:
        """Shows progress, with the number of directions that have been tried so far."""
        progress.report(f"bound {len(self.attempts)}: {activity}")
