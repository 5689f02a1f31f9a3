"""The moves that cost nothing on a proved face of the hull, each checked by summing its terms.

A move is *free* on a face if its gain has no component along the face's normal, which is the sum of
the normals of its facets. That is enough. A move in a ground state cannot lower the energy in the
direction of a proved facet, so if the sum of these changes is 0, each of them is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.crystals.sites import Configuration
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.bounds.program import Program
from exact_ladder.lattices.clusters import Cluster, Patterns, anchored
from exact_ladder.lattices.kinds.loop_clauses import LoopBall
from exact_ladder.lattices.kinds.loops import may_have_move, proposed_moves
from exact_ladder.lattices.kinds.moves import FiniteMove, MoveSupport, SmallMoves
from exact_ladder.lattices.kinds.packing import MovePacking, packings
from exact_ladder.lattices.search.sat import non_tight_patterns
from exact_ladder.lattices.settled import SettledHull
from exact_ladder.lattices.symmetry import SpaceGroup, SpaceGroupOperation
from exact_ladder.lattices.tilings import canonical, point_of
from exact_ladder.lattices.work import SharedWork
from exact_ladder.polyhedra.cone import dot
from exact_ladder.polyhedra.oracle_hull import Face

# By dimension: every supercell of up to this many cells is tried as the background of a large move.
_MOST_CELLS = {2: 9, 3: 4}
_MULTIPLES = (1, 2, 3)  # and after them, these multiples of the supercells at a face's vertices
_SMALL_WINDOW = 2**10  # configurations
_LARGEST_WINDOW = 2**14


class _MovableTiling(NamedTuple):
    """A tiling on a face, with some moves that cost nothing there."""

    tiling: PeriodicState
    moves: list[FiniteMove]


class FreeMoves:
    """The free moves on the faces of one hull."""

    def __init__(self, settled: SettledHull, shared: SharedWork) -> None:
        self._settled = settled
        self._shared = shared
        self._terms = shared.terms
        self._small_moves = SmallMoves(shared.terms)
        self._small: dict[PeriodicState, list[FiniteMove]] = {}
        self._patterns: dict[Vector, Patterns] = {}
        self._operations: dict[Program, SpaceGroup] = {}
        self._large: dict[int, list[_MovableTiling]] = {}
        self._packings: dict[int, list[MovePacking]] = {}

    def has_small_move(self, face: Face) -> bool:
        """Whether one or two sites of a vertex's tiling can change at no cost."""
        return any(self._small_on(face, corner.tiling) for corner in self._settled.corners(face))

    def has_large_move(self, face: Face) -> bool:
        """Whether a move of any size is found, in any tiling on the face."""
        return bool(self._large_on(face))

    def packings(self, face: Face) -> list[MovePacking]:
        """Ways to make many of the moves that showed a face to be aperiodic."""
        if face.bits not in self._packings:
            if self.has_small_move(face):
                tilings = [corner.tiling for corner in self._settled.corners(face)]
                movable = [_MovableTiling(each, self._small_on(face, each)) for each in tilings]
            else:
                movable = self._large_on(face)
            found: list[MovePacking] = []
            for tiling, moves in movable:
                found.extend(packings(tiling, moves, self._terms))
            self._packings[face.bits] = list(dict.fromkeys(found))
        return self._packings[face.bits]

    def _small_on(self, face: Face, tiling: PeriodicState) -> list[FiniteMove]:
        """The moves of one or two sites of a tiling that are free on the face."""
        if tiling not in self._small:
            self._small[tiling] = self._small_moves.of(tiling)
        normal = face.normal
        return [move for move in self._small[tiling] if dot(normal, move.gain) == 0]

    def _large_on(self, face: Face) -> list[_MovableTiling]:
        """Tilings with free moves, as far as any are found."""
        if face.bits not in self._large:
            self._large[face.bits] = list(self._searched(face))
        return self._large[face.bits]

    @cached_property
    def _ball(self) -> LoopBall:
        return LoopBall(self._shared.space, self._terms.value_counts)

    def _searched(self, face: Face) -> Iterator[_MovableTiling]:
        """The solver's proposals that hold: the tiling is on the face, and the move is free."""
        normal = face.normal
        # Large windows give many clauses. If the other proofs leave no move, they are not needed.
        cheap_rows = [row for row in face.rows if self._largest_window(row) <= _SMALL_WINDOW]
        are_just_some_cheap = 0 < len(cheap_rows) < len(face.rows)
        if are_just_some_cheap and not may_have_move(self._ball, self._patterns_on(cheap_rows)):
            return
        # Without the proofs of the largest windows, more proposals fail the check below.
        rows = [row for row in face.rows if self._largest_window(row) <= _LARGEST_WINDOW]
        if not rows:
            return
        patterns = self._patterns_on(rows)
        for tiling, sites, refill in proposed_moves(self._ball, patterns, self._supercells(face)):
            point = point_of(tiling, self._terms)
            if point is None or any(dot(row, point) for row in face.rows):
                continue
            # The move is tried in every cell, so the tiling may be shifted. Flipping a loop back is
            # a move too, wherever the tiling has the refill itself.
            undone = tuple(map(tiling.value_index, sites))
            tiling = canonical(tiling)
            moves = MoveSupport(sites, self._terms).moves(tiling, [refill, undone])
            free = [move for move in moves if dot(normal, move.gain) == 0]
            if free:
                yield _MovableTiling(tiling, self._small_on(face, tiling) or free)

    def _largest_window(self, row: Vector) -> int:
        """How many configurations the largest window of a row's proof has."""
        windows = self._settled.proofs[row].program.windows
        return max(len(window.configurations) for window in windows)

    def _patterns_on(self, rows: Sequence[Vector]) -> Patterns:
        """What a state must avoid to keep the rules and to be tight in the proofs of `rows`."""
        parts = list(self._terms.forbidden.items())
        for row in rows:
            if row not in self._patterns:
                proof = self._settled.proofs[row]
                operations = self._operations_for(proof.program)
                self._patterns[row] = non_tight_patterns(proof, operations)
            parts += self._patterns[row].items()
        # This is `merged_patterns` without its cost, since the clusters are anchored already.
        patterns: dict[Cluster, set[Configuration]] = {}
        for cluster, configurations in sorted(parts, key=lambda part: part[0]):
            patterns.setdefault(cluster, set()).update(configurations)
        return patterns

    def _operations_for(self, program: Program) -> SpaceGroup:
        """Enough operations to reach every image of a program's windows.

        The others map a window onto one of these images, and would only repeat its condition.
        """
        if program not in self._operations:
            needed: set[SpaceGroupOperation] = set()
            for window in program.windows:
                first_to_reach: dict[Cluster, SpaceGroupOperation] = {}
                for operation in self._shared.group:
                    first_to_reach.setdefault(anchored(operation(window.sites)), operation)
                needed.update(first_to_reach.values())
            self._operations[program] = sorted(needed)
        return self._operations[program]

    def _supercells(self, face: Face) -> Iterator[Supercell]:
        """The supercells on which a tiling with a move is sought, the small ones first."""
        most_cells = _MOST_CELLS[self._terms.model.dimension]
        for cells in range(1, most_cells + 1):
            yield from self._shared.pool.supercells(cells)
        own = dict.fromkeys(corner.tiling.supercell for corner in self._settled.corners(face))
        for factor in _MULTIPLES:
            for supercell in own:
                vectors = [[factor * x for x in vector] for vector in supercell.vectors]
                multiple = Supercell.spanned(vectors, supercell.sites_per_cell)
                if multiple.cell_count > most_cells:
                    yield multiple
