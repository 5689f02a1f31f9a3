"""A SAT solver's search for larger free moves, such as the loops of ice.

A state is on a proved face if it has none of the patterns that are not tight in the face's proofs.
So a free move is a pair of such states, *before* and *after*, that differ at the centre of a ball
and agree outside it. The solver chooses both, and so is not bound to a tiling that is known.

1. If no such pair fills the ball and its surroundings, the search ends. That is the common case.
2. Otherwise the state before is required to be a tiling, on larger and larger supercells.
3. As many sites as possible are held, which leaves a move that has no smaller one within it.

The formula is in `loop_clauses`. The solver only proposes: `free_moves` sums the terms of the
tiling and of the move.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice

import numpy as np

from exact_ladder.crystals.periodic import Supercell
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.clusters import Patterns
from exact_ladder.lattices.kinds.loop_clauses import LoopBall, ProposedMove, TwoStates

# These are tuned. Larger values decide more kinds, and spend longer on those that stay open.
_MOST_CONFLICTS = 1000  # for one question
_MOST_CLAUSES = 60_000  # for one face
_FURTHER_SUPERCELLS = 4  # tried after the first that has a move, since their moves may pack better


def may_have_move(ball: LoopBall, patterns: Patterns) -> bool:
    """Whether two states without `patterns` are found to differ within the ball alone."""
    with closing(_LoopSolver(ball, patterns)) as solver:
        return solver.solution([]) is not None


def proposed_moves(
    ball: LoopBall, patterns: Patterns, supercells: Iterable[Supercell]
) -> Iterator[ProposedMove]:
    """At most one move for each of `supercells`, between two states that have none of `patterns`.

    The search gives up after a counted amount of work, so finding none proves nothing.
    """
    with closing(_LoopSolver(ball, patterns)) as solver:
        if solver.solution([]) is None:
            return
        remaining = iter(supercells)
        for supercell in remaining:
            move = solver.move_on(supercell)
            if move is not None:
                yield move
                break
            if solver.is_spent:
                return
        for supercell in islice(remaining, _FURTHER_SUPERCELLS):
            move = solver.move_on(supercell)
            if move is not None:
                yield move


class _LoopSolver:
    """Glucose with the clauses of `TwoStates`, and the count of how many more it may be given."""

    def __init__(self, ball: LoopBall, patterns: Patterns) -> None:
        from pysat.solvers import Glucose4

        self._solver = Glucose4()
        self._clauses_left = -1
        # The formula has more clauses than this. If these are too many, it is not even written.
        least_clause_count = len(ball.sites) * sum(map(len, patterns.values()))
        if least_clause_count < _MOST_CLAUSES:
            self._formula = TwoStates(ball, patterns)
            self._clauses_left = _MOST_CLAUSES
            self._add(self._formula.clauses())

    def close(self) -> None:
        self._solver.delete()

    @property
    def is_spent(self) -> bool:
        return self._clauses_left < 0

    def _add(self, clauses: list[list[int]]) -> None:
        self._clauses_left -= len(clauses)
        if not self.is_spent:
            self._solver.append_formula(clauses)

    def solution(self, assumptions: list[int]) -> Array | None:
        """Whether each variable is true, by its number; None if no solution is found."""
        if self.is_spent:
            return None
        self._solver.conf_budget(_MOST_CONFLICTS)
        # Expecting an interrupt keeps Python's handler of Ctrl-C, as in `search.sat`.
        if not self._solver.solve_limited(assumptions, expect_interrupt=True):
            return None
        return np.array([0, *self._solver.get_model()]) > 0

    def move_on(self, supercell: Supercell) -> ProposedMove | None:
        """A tiling on a supercell, with a move that has no smaller one within it."""
        switch, on_supercell, clauses = self._formula.periodic(supercell)
        self._add(clauses)
        truth = self.solution([switch])
        move = None
        if truth is not None:
            truth = self._with_most_held(truth, switch)
            move = self._formula.move(truth, supercell, on_supercell)
        self._solver.add_clause([-switch])  # the next supercell is free of this one's clauses
        return move

    def _with_most_held(self, truth: Array, switch: int) -> Array:
        """A solution in which each site, from the outside in, stays unchanged if it still can."""
        assumptions = [switch]
        for held in reversed(self._formula.held):
            if not truth[held]:
                smaller = self.solution([*assumptions, held])
                if smaller is None:
                    continue
                truth = smaller
            assumptions.append(held)
        return truth
