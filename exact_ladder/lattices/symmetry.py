"""The space group of a problem: the operations that keep every coordinate and every rule.

Operations that differ by a lattice translation count as one, so the list is finite. Floats propose
each operation from the geometry of `space`, and the integer tables decide. An operation that is
missed makes the linear programs larger, and no result wrong.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from operator import mul
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector, unit_vector
from exact_ladder.lattices.clusters import Cluster, anchored_with_order, merged_patterns
from exact_ladder.lattices.space import TOLERANCE, Space, place_in_cell
from exact_ladder.lattices.terms import ClusterTables

_MANY_OPERATIONS = 3  # that keep just one point; a fourfold axis in a plane has as many


class SpaceGroupOperation(NamedTuple):
    """A rotation or reflection followed by a shift, as a map of the sites.

    Attributes:
        rotation: The rows of the integer matrix that multiplies a cell's coordinates.
        site_images: Where each site of the cell at the origin goes.

    >>> quarter_turn = SpaceGroupOperation(((0, -1), (1, 0)), (Site((0, 0), 0),))
    >>> quarter_turn([Site((2, 1), 0)])
    (Site(cell=(-1, 2), number=0),)
    """

    rotation: tuple[Vector, ...]
    site_images: Cluster

    def rotate(self, translation: Sequence[int]) -> Vector:
        """The image of a lattice translation, on which the operation's shift has no effect."""
        return tuple([sum(map(mul, row, translation)) for row in self.rotation])

    def __call__(self, sites: Sequence[Site]) -> Cluster:
        """The image of each of `sites`, in the same order."""
        images = [self.site_images[site.number].moved(self.rotate(site.cell)) for site in sites]
        return tuple(images)


SpaceGroup = Sequence[SpaceGroupOperation]
"""One operation of each coset of the lattice translations. The identity is the first."""


def space_group(terms: ClusterTables, space: Space) -> SpaceGroup:
    """The isometries of `space` that keep the tables and the rules, in a fixed order."""
    dimension = space.dimension
    identity = SpaceGroupOperation(
        rotation=tuple(unit_vector(dimension, axis) for axis in range(dimension)),
        site_images=tuple(Site((0,) * dimension, k) for k in range(terms.sites_per_cell)),
    )
    proposed: set[SpaceGroupOperation] = set()
    for matrix in space.rotations():
        proposed.update(_isometries_with(matrix, space))
    proposed.discard(identity)
    symmetries = [operation for operation in proposed if _is_symmetry(operation, terms)]
    return [identity, *sorted(symmetries)]


def symmetry_centres(space: Space, group: SpaceGroup) -> list[Array]:
    """The points of one cell that many operations leave in place, in Cartesian coordinates.

    The middle of a large ring is one, although no site is near it. An operation x -> R x + t,
    followed by a lattice translation n, keeps the point that solves (1 - R) x = t + n.
    """
    dimension = space.dimension
    translations = np.array(list(product(range(-2, 3), repeat=dimension)))
    keeping: defaultdict[tuple[int, ...], set[SpaceGroupOperation]] = defaultdict(set)
    points = {}
    for operation in group:
        rotation = np.array(operation.rotation)
        moving = np.eye(dimension) - rotation
        if abs(np.linalg.det(moving)) < TOLERANCE:
            continue  # it leaves a whole line in place, or no point
        image = operation.site_images[0]
        shift = image.cell + space.fractional[image.number] - rotation @ space.fractional[0]
        for point in np.linalg.solve(moving, (shift + translations).T).T:
            key = place_in_cell(point)
            keeping[key].add(operation)
            points[key] = point % 1 @ space.edges
    return [points[key] for key in sorted(points) if len(keeping[key]) >= _MANY_OPERATIONS]


def _isometries_with(matrix: Array, space: Space) -> Iterator[SpaceGroupOperation]:
    """The operations that rotate by `matrix`, one of `Space.rotations`, and put sites onto sites.

    The shift must take site 0 of the cell to some site of the cell, so each of those is tried.
    """
    rotation = tuple(map(tuple, matrix.T.tolist()))
    rotated = space.fractional @ matrix
    for target in space.fractional:
        images = _sites_at(rotated - rotated[0] + target, space)
        if images is not None:
            # Of the operations that differ by a translation, this one keeps site 0 in its cell.
            to_origin = [-x for x in images[0].cell]
            yield SpaceGroupOperation(rotation, tuple(site.moved(to_origin) for site in images))


def _sites_at(positions: Array, space: Space) -> list[Site] | None:
    """The site at each row of `positions`, in units of the cell's edges; None if one has no site.

    Each site of the cell is used once. Sites that share a position are given out in their order.
    """
    # The axes are the position, the site of the cell, and the coordinate.
    offsets = positions[:, None] - space.fractional
    is_match = abs(offsets - np.rint(offsets)).max(axis=2) < TOLERANCE
    sites = []
    for k in range(len(positions)):
        if not is_match[k].any():
            return None
        number = int(is_match[k].argmax())
        is_match[:, number] = False
        cell = np.rint(offsets[k, number]).astype(int).tolist()
        sites.append(Site(tuple(cell), number))
    return sites


def _is_symmetry(operation: SpaceGroupOperation, terms: ClusterTables) -> bool:
    """Whether an operation keeps each site's values, each table and the rules, exactly."""
    values = terms.model.alphabet.values
    for number, image in enumerate(operation.site_images):
        if values[number] != values[image.number]:
            return False
    for cluster, table in terms.tables.items():
        image_cluster, order = anchored_with_order(operation(cluster))
        if image_cluster not in terms.tables:
            return False
        coordinate_axis = len(order)
        if not np.array_equal(
            terms.tables[image_cluster], table.transpose(*order, coordinate_axis)
        ):
            return False
    moved_rules = [
        (operation(cluster), configurations) for cluster, configurations in terms.forbidden.items()
    ]
    return merged_patterns(moved_rules) == terms.forbidden
