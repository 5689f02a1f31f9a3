"""The parent crystal: a model's sites without their values, in a primitive cell, with its symmetry.

A model's cell need not be primitive: the checkerboard lattice has the sites of the square one. And
several sites may stand in one *place*, as the two spins of an Ashkin-Teller model do. Vectors are
rows throughout, so a rotation R takes the coordinates x to x @ R.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from exact_ladder.exact.columns import Array
from exact_ladder.exact.matrices import hermite_normal_form
from exact_ladder.lattices.space import reduced_basis


class PlaceMap(NamedTuple):
    """Where some points lie in a crystal: point k is at place `numbers[k]` of cell `cells[k]`."""

    cells: Array
    numbers: Array


class ParentOperations(NamedTuple):
    """One operation x -> x @ rotation + shift for each element of a crystal's point group.

    The first axis of each array is the operation. `images` says where the first cell's places go.
    """

    rotations: Array
    shifts: Array
    images: PlaceMap


def locate(points: Array, places: Array, tolerance: float) -> PlaceMap | None:
    """The first of `places` that each point is a translate of; None if some point has none."""
    # The axes are the point, the place, and the coordinate.
    offsets = points[:, None] - places
    cells = np.rint(offsets)
    is_match = abs(offsets - cells).max(axis=2) < tolerance
    if not is_match.any(axis=1).all():
        return None
    numbers = is_match.argmax(axis=1)
    return PlaceMap(cells[np.arange(len(points)), numbers].astype(int), numbers)


def similarities(source: Array, target: Array, tolerance: float) -> list[Array]:
    """The integer matrices M for which M @ target is `source`, turned or mirrored, and rescaled.

    Both hold the Cartesian edges of a reduced cell. The shortest vectors of a lattice have only the
    coordinates 1, 0 and -1 in such a cell, so no others are tried.

    >>> len(similarities(np.eye(2), 3 * np.eye(2), 1e-9))
    8
    """
    dimension = len(source)
    volume_ratio = abs(np.linalg.det(target) / np.linalg.det(source))
    wanted = source @ source.T * volume_ratio ** (2 / dimension)
    lengths = np.sqrt(wanted.diagonal())
    slack = tolerance * np.outer(lengths, lengths)

    steps = np.array(list(product((1, 0, -1), repeat=dimension)))
    squares = ((steps @ target) ** 2).sum(axis=1)
    choices = [np.flatnonzero(abs(squares - wanted[k, k]) < slack[k, k]) for k in range(dimension)]
    matrices = steps[np.array(list(product(*choices)), int).reshape(-1, dimension)]
    products = matrices @ (target @ target.T) @ matrices.transpose(0, 2, 1)
    return list(matrices[(abs(products - wanted) < slack).all(axis=(1, 2))])


class ParentCrystal:
    """The crystal whose cell has the Cartesian `edges`, and sites at fractional `positions`.

    Symmetry relates only sites of the same one of `sorts`, such as ions with the same spin.

    Attributes:
        edges: The Cartesian edges of a reduced primitive cell, the unit of all other coordinates.
        given_edges: The edges of the cell that was given, as integer rows.
        places: The positions in the primitive cell at which some site stands.
        sorts: For each place, a number that it shares with the places that hold the same sorts.
        sites: Where the sites of the given cell stand.
        layers: For each of those sites, how many earlier ones stand in the same place.
        holohedry: The rotations of the lattice of translations alone, reflections included.
        operations: The space group.
    """

    def __init__(
        self, edges: Array, positions: Array, sorts: Sequence[Hashable], tolerance: float
    ) -> None:
        self.tolerance = tolerance
        self.dimension = len(edges)

        # Sites that coincide make one place, for which the first of them stands.
        first_there = self._locate(positions, positions).numbers.tolist()
        self.layers = [first_there[:k].count(first) for k, first in enumerate(first_there)]
        contents: dict[int, list[Hashable]] = {}
        for first, sort in zip(first_there, sorts):
            contents.setdefault(first, []).append(sort)
        all_contents = list(contents.values())
        self.places = positions[list(contents)]
        self.sorts = np.array([all_contents.index(each) for each in all_contents])

        # So far all is in units of the given cell. In the primitive one, fewer places are distinct.
        primitive = self._primitive_cell(edges)
        self.edges = primitive @ edges
        self.given_edges = np.rint(np.linalg.inv(primitive)).astype(int)
        self.tolerance *= abs(self.given_edges).sum(axis=0).max()  # errors grow with coordinates
        places = self.places @ self.given_edges
        kept = np.unique(self._locate(places, places).numbers)
        self.places = places[kept]
        self.sorts = self.sorts[kept]
        self.sites = self._locate(positions[first_there] @ self.given_edges, self.places)
        self.holohedry = similarities(self.edges, self.edges, tolerance)
        self.operations = self._space_group()

    def _locate(self, points: Array, places: Array) -> PlaceMap:
        found = locate(points, places, self.tolerance)
        assert found is not None
        return found

    def shifts_onto(self, points: Array, sorts: Array) -> list[tuple[Array, PlaceMap]]:
        """Each shift that puts every point on a place of its sort, and where they then stand."""
        found = []
        for target in self.places:
            shift = target - points[0]
            images = locate(points + shift, self.places, self.tolerance)
            if images is not None and (self.sorts[images.numbers] == sorts).all():
                found.append((shift, images))
        return found

    def _primitive_cell(self, edges: Array) -> Array:
        """The edges of a reduced primitive cell, in units of the given `edges`.

        The n translations within the given cell form a group, so each is a whole vector over n.
        """
        shifts = np.array([shift for shift, _ in self.shifts_onto(self.places, self.sorts)])
        count = len(shifts)
        whole = np.vstack([np.eye(self.dimension), shifts]) * count
        basis = np.array(hermite_normal_form(np.rint(whole).astype(int).tolist()))
        unit_edges = edges / abs(edges).max()
        return np.asarray(reduced_basis(basis, unit_edges) / count)

    def _space_group(self) -> ParentOperations:
        """The rotations of the lattice that some shift makes a symmetry of the crystal.

        The cell is primitive, so there is never more than one such shift.
        """
        rotations, shifts, cells, numbers = [], [], [], []
        for rotation in self.holohedry:
            for shift, images in self.shifts_onto(self.places @ rotation, self.sorts)[:1]:
                rotations.append(rotation)
                shifts.append(shift)
                cells.append(images.cells)
                numbers.append(images.numbers)
        all_images = PlaceMap(np.array(cells), np.array(numbers))
        return ParentOperations(np.array(rotations), np.array(shifts), all_images)
