"""Raises the lower bounds of open facets, by the programs of ever larger windows.

Facets are independent, so their programs are solved on all cores. What is solved next is decided
only between batches of a fixed size, which makes the result the same on any number of cores.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import inf

from exact_ladder.lattices.bounds.covers import ELONGATED_FROM
from exact_ladder.lattices.bounds.solving import Solved, needs_diffusion, solve_program
from exact_ladder.lattices.parallel import in_parallel
from exact_ladder.lattices.work import OpenFacet, SharedWork, widest_first

_CHEAP_LEVELS = 3  # of the hierarchy of programs: these are solved for every facet
_BATCH = 4

# Unless the user gives a limit, the work on dearer programs ends when it reaches these totals. The
# units are those of `bounds.solving`.
_MEDIUM_BUDGET = 8 * 10**8
_LARGE_BUDGET = 24 * 10**8
_WORK_PER_ENTRY = 300  # of making a program's matrix


class BoundRaiser:
    """Works on the facets of one hull. It adds to the `shared` work, on a budget of its own."""

    def __init__(self, shared: SharedWork) -> None:
        self._shared = shared
        self._work = 0
        self._levels: set[int] = set()  # those whose making has been counted

    def by_small_windows(self, facets: Sequence[OpenFacet], only_quick: bool = False) -> None:
        """Solves the cheap programs for each facet, until one of them proves it.

        With `only_quick`, those past the first are left out if they are too large for HiGHS alone.
        """
        for level in range(_CHEAP_LEVELS):
            at_level = [facet for facet in facets if facet.level == level]
            due = [facet for facet in at_level if not facet.attempt.proves(facet.energy)]
            if not due:
                continue
            program = self._shared.hierarchy.program(level)
            if program is None or (only_quick and level > 0 and needs_diffusion(program)):
                continue
            self._solve(due)

    def by_medium_windows(self, facets: Sequence[OpenFacet]) -> None:
        self._narrow_widest(facets, ELONGATED_FROM, _MEDIUM_BUDGET)

    def by_large_windows(self, facets: Sequence[OpenFacet]) -> None:
        self._narrow_widest(facets, inf, _LARGE_BUDGET)

    def _narrow_widest(self, facets: Sequence[OpenFacet], allowance: float, budget: int) -> None:
        """Gives the widest gaps their next program, again and again.

        No cover is used that allows a window more columns than the `allowance`.
        """
        hierarchy = self._shared.hierarchy
        while self._work < budget or self._shared.effort.max_windows:
            facets = widest_first(facets)
            batch: list[OpenFacet] = []
            for facet in facets:
                cover = hierarchy.cover(facet.level)
                if cover and cover.allowance <= allowance:
                    batch.append(facet)
                if len(batch) == _BATCH:
                    break
            if not batch:
                return
            self._work += self._solve(batch)

    def _solve(self, facets: Sequence[OpenFacet]) -> int:
        """Solves each facet's next program, which must exist. Gives the work that this took."""
        hierarchy = self._shared.hierarchy
        tasks = []
        work = 0
        for facet in facets:
            self._shared.report(f"windows of level {facet.level + 1}")
            program = hierarchy.program(facet.level)
            assert program
            if facet.level not in self._levels:
                self._levels.add(facet.level)
                work += _WORK_PER_ENTRY * len(program.matrix.values)
            matrices = hierarchy.scaling_matrices(facet.level)
            tasks.append(partial(solve_program, program, matrices, facet.direction, facet.energy))
        solutions: list[Solved] = in_parallel(lambda task: task(), tasks)
        for facet, solved in zip(facets, solutions):
            facet.attempt.bounds.add_level(solved)
        return work + sum(solved.work for solved in solutions)
