"""The supercells of a given size, and where a cluster's translates fall in one.

Supercells are listed as Hermite normal forms, and those that a rotation of the lattice relates
count once (see [HartForcade] in docs/references.md).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

import numpy as np

from exact_ladder.crystals.periodic import Supercell
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.folding import folded_numbers
from exact_ladder.lattices.symmetry import SpaceGroup, SpaceGroupOperation


def site_numbers(supercell: Supercell, sites: Sequence[Site]) -> Array:
    """Which sites of the supercell each translate of `sites` falls on, under periodic boundaries.

    Entry [t, k] is `supercell.number` of `sites[k]` moved by `supercell.cells[t]`. So row 0 is for
    the sites as they are given.

    >>> three_by_one = Supercell(((3, 0), (0, 1)), sites_per_cell=1)
    >>> site_numbers(three_by_one, [Site((0, 0), 0), Site((1, 5), 0)]).tolist()
    [[0, 1], [1, 2], [2, 0]]
    """
    # The axes are the translate, the site, and the coordinate.
    cells = np.array(supercell.cells)[:, None] + np.array([site.cell for site in sites])
    return folded_numbers(supercell, cells, np.array([site.number for site in sites]))


def rotated_supercell(supercell: Supercell, operation: SpaceGroupOperation) -> Supercell:
    """The supercell of a tiling's image under `operation`, given that of the tiling."""
    vectors = [operation.rotate(vector) for vector in supercell.vectors]
    return Supercell.spanned(vectors, supercell.sites_per_cell)


def distinct_supercells(cells: int, sites_per_cell: int, group: SpaceGroup) -> list[Supercell]:
    """One supercell of `cells` cells from each orbit under the space group.

    The others need no search, since their tilings are images with the same points.
    """
    dimension = len(group[0].rotation)
    operations = _one_per_rotation_up_to_sign(group)
    distinct = []
    seen: set[Supercell] = set()
    for vectors in hermite_normal_forms(cells, dimension):
        supercell = Supercell(vectors, sites_per_cell)
        if supercell not in seen:
            distinct.append(supercell)
            seen.update(rotated_supercell(supercell, operation) for operation in operations)
    return distinct


def _one_per_rotation_up_to_sign(group: SpaceGroup) -> list[SpaceGroupOperation]:
    """Enough operations to reach every image of a supercell. R and -R give the same image."""
    by_rotation = {}
    for operation in group:
        negated = tuple(tuple(-x for x in row) for row in operation.rotation)
        by_rotation[max(operation.rotation, negated)] = operation
    return list(by_rotation.values())


def hermite_normal_forms(determinant: int, dimension: int) -> Iterator[tuple[Vector, ...]]:
    """The vectors of every supercell of `determinant` cells, each supercell once.

    They are the lower triangular matrices in which each entry below the diagonal is at least 0 and
    less than the diagonal entry of its column.

    >>> list(hermite_normal_forms(2, dimension=2))
    [((2, 0), (0, 1)), ((2, 0), (1, 1)), ((1, 0), (0, 2))]
    """
    divisors = [n for n in range(determinant, 0, -1) if determinant % n == 0]
    for diagonal in product(divisors, repeat=dimension):
        if prod(diagonal) != determinant:
            continue
        choices_of_row = []
        for axis, side in enumerate(diagonal):
            left_parts = product(*map(range, diagonal[:axis]))
            zeros = (0,) * (dimension - 1 - axis)
            choices_of_row.append([(*left, side, *zeros) for left in left_parts])
        yield from product(*choices_of_row)
