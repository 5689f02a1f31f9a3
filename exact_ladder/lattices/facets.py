"""What to try on the facets of a hull, in which order, and when to give up.

A facet says that no state is below some energy in some direction, and a known tiling has that
energy. It is *settled* when a lower bound proves it, or when a lower tiling refutes it. Steps that
raise the bounds (`raising`) take turns with steps that look for tilings (`lowering`), the cheap
ones first. Work is counted and not timed, so that a run repeats.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import mul

from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.bounds.hierarchy import DirectionBounds
from exact_ladder.lattices.bounds.proof import Proof
from exact_ladder.lattices.lowering import TilingSearcher
from exact_ladder.lattices.raising import BoundRaiser
from exact_ladder.lattices.work import Attempt, OpenFacet, SharedWork
from exact_ladder.polyhedra.cone import dot
from exact_ladder.polyhedra.oracle_hull import as_question

_SEARCH_NINTHS = range(3, 10)  # the beam goes up to 3/9 of its largest size, then to 4/9, and so on


class Facets:
    """Settles the facets of one hull, and of the hulls that are grown again in its place."""

    def __init__(self, shared: SharedWork) -> None:
        self.shared = shared
        self.pool = shared.pool
        self._raiser = BoundRaiser(shared)
        self._searcher = TilingSearcher(shared)

    @property
    def searched_sites(self) -> int:
        """The most sites of a tiling that was looked for."""
        annealed = self.shared.large_search.searched_cells
        cells = max(self._searcher.searched_cells, self.pool.enumerated_cells, annealed)
        return cells * self.shared.terms.sites_per_cell

    @property
    def largest_window(self) -> int:
        """The most configurations of a window that was used."""
        return self.shared.hierarchy.largest_window()

    @property
    def next_window(self) -> int:
        """The limit on a window's configurations that would allow the next larger one."""
        return self.shared.hierarchy.next_window()

    def find_tiling_outside(self, rows: Sequence[Vector], that_matter: Sequence[Vector]) -> bool:
        """Works on a hull's `rows`, until one is refuted or there is nothing left to try.

        Only those `that_matter` get the dear steps. Every facet has a step before any has the next:
        one new tiling may replace many facets, and the work on those would be wasted.
        """
        known_count = len(self.pool.tilings)
        for step in self._steps(self._open_facets(rows), self._open_facets(that_matter)):
            step()
            new_points = list(self.pool.tilings)[known_count:]
            if any(dot(row, point) < 0 for point in new_points for row in rows):
                return True
        return False

    def _steps(
        self, facets: Sequence[OpenFacet], that_matter: Sequence[OpenFacet]
    ) -> Iterator[Callable[[], None]]:
        raiser, searcher, most_cells = self._raiser, self._searcher, self.shared.most_cells
        if searcher.has_annealing_helped:
            yield partial(raiser.by_small_windows, facets, only_quick=True)
            yield partial(searcher.by_brief_annealing, that_matter)
        yield partial(raiser.by_small_windows, facets)
        for ninths in _SEARCH_NINTHS:
            yield partial(searcher.by_beam, facets, max(1, most_cells * ninths // 9))
        yield partial(searcher.by_brief_annealing, that_matter)
        yield partial(raiser.by_medium_windows, that_matter)
        yield partial(searcher.by_beam, that_matter, most_cells)  # where a bound has been refined
        yield partial(searcher.by_long_annealing, that_matter)
        if not self.shared.effort.is_brief:
            yield partial(raiser.by_large_windows, that_matter)
        yield partial(searcher.by_sat, that_matter)

    def _open_facets(self, rows: Sequence[Vector]) -> list[OpenFacet]:
        """One for each row, or for each pair of rows that spin reversal exchanges."""
        attempts = self.shared.attempts
        facets = {}
        for direction, energy in map(as_question, rows):
            direction = self._representative(direction)
            if direction not in attempts:
                attempts[direction] = Attempt(DirectionBounds(direction))
            facets[direction] = OpenFacet(attempts[direction], energy)
        return list(facets.values())

    def proof(self, direction: Vector) -> Proof:
        """The best lower bound that is known in a direction that has been tried."""
        worked_on = self._representative(direction)
        best = self.shared.attempts[worked_on].bounds.best_proof(self.shared.upper_bound(worked_on))
        return best if worked_on == direction else best.spin_reversed()

    def _representative(self, direction: Vector) -> Vector:
        """Which of a direction and its mirror image under spin reversal is worked on, for both."""
        signs = self.shared.terms.reversal_signs
        if not signs:
            return direction
        return max(direction, tuple(map(mul, direction, signs)))
