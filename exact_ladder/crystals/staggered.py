"""The smallest supercell in which signs such as (-1)^(x+y) repeat."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.exact.numbers import Vector


@dataclass(frozen=True)
class StaggeredCell:
    """The translations under which some sums of coordinates keep their parity.

    `parities` are those sums in reduced echelon form modulo 2, each under its pivot axis. So the
    other coordinates are free, and fix each pivot coordinate up to an even number.

    >>> checkerboard = StaggeredCell.keeping([(1, 1)], 2)
    >>> checkerboard.edges, checkerboard.shifts, checkerboard.locate((0, 1))
    ([(2, 0), (1, 1)], [(0, 0), (1, 0)], ((-1, 1), 1))
    """

    parities: Mapping[int, Vector]
    dimension: int

    @staticmethod
    def keeping(sums: Iterable[Vector], dimension: int) -> StaggeredCell:
        """Each of `sums` has a 1 for the coordinates that it adds up."""
        rows: dict[int, Vector] = {}
        for row in sums:
            for pivot, known in rows.items():
                row = _eliminated(row, known, pivot)
            if any(row):
                pivot = row.index(1)
                rows = {axis: _eliminated(known, row, pivot) for axis, known in rows.items()}
                rows[pivot] = row
        return StaggeredCell(rows, dimension)

    @property
    def edges(self) -> list[Vector]:
        """The supercell's edges, in units of the small cell's.

        Along a pivot axis, the edge is two steps. Along a free axis it is one step, and one more
        along the pivot of each sum that this step would make odd.
        """
        edges = []
        for axis in range(self.dimension):
            edge = [0] * self.dimension
            if axis in self.parities:
                edge[axis] = 2
            else:
                edge[axis] = 1
                for pivot, row in self.parities.items():
                    edge[pivot] = row[axis]
            edges.append(tuple(edge))
        return edges

    @property
    def shifts(self) -> list[Vector]:
        """The small cells that make up the supercell."""
        sizes = [1 + (axis in self.parities) for axis in range(self.dimension)]
        return list(product(*map(range, sizes)))

    def coordinates(self, cell: Sequence[int]) -> tuple[Fraction, ...]:
        """Where a small cell stands, in units of the supercell's edges."""
        place = list(map(Fraction, cell))
        for pivot, row in self.parities.items():
            free = sum(row[axis] * cell[axis] for axis in range(self.dimension) if axis != pivot)
            place[pivot] = Fraction(cell[pivot] - free, 2)
        return tuple(place)

    def locate(self, cell: Sequence[int]) -> tuple[Vector, int]:
        """The supercell that holds a small cell, and its number among the `shifts`."""
        place = self.coordinates(cell)
        shift = tuple(int(x.denominator == 2) for x in place)
        return tuple(x // 1 for x in place), self.shifts.index(shift)

    def geometry(self, lattice: Geometry, numbers: Mapping[str, int]) -> Geometry:
        """`lattice` with this cell. Each site stands in the small cell of its number."""
        basis = {site: self.coordinates(self.shifts[number]) for site, number in numbers.items()}
        edges = tuple(map(lattice.cartesian, self.edges))
        return Geometry(edges, basis, lattice.name, lattice.is_rounded)


def _eliminated(row: Vector, known: Vector, pivot: int) -> Vector:
    """`row` with a 0 at the pivot of `known`, modulo 2."""
    return tuple((x + row[pivot] * y) % 2 for x, y in zip(row, known))
