"""A decoration's usual name, found by comparing it with each of the `prototypes`.

First a prototype lattice is turned, shifted and rescaled onto the parent crystal. That carries its
structures onto the parent. A decoration has the name of one of those if an operation of the parent
takes the one to the other, with the two species exchanged or not.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.exact.columns import Array
from exact_ladder.exact.matrices import hermite_normal_form
from exact_ladder.lattices.folding import folded_numbers
from exact_ladder.lattices.structures.decorations import overlays
from exact_ladder.lattices.structures.parent import ParentCrystal, locate, similarities
from exact_ladder.lattices.structures.prototypes import LATTICES, WITHOUT_SIGNS, PrototypeLattice

_EQUAL_BONDS = 1e-3  # bonds whose lengths differ by a smaller share are equally short


class UsualNames:
    """The named structures on one parent crystal."""

    def __init__(self, parent: ParentCrystal) -> None:
        self._parent = parent
        self._uniform = "ferromagnet"
        self._without_signs = WITHOUT_SIGNS
        self._structures: dict[str, PeriodicState] = {}
        for lattice in LATTICES:
            frame = _frame(lattice, parent)
            if frame is not None:
                self._uniform = lattice.uniform
                self._without_signs = WITHOUT_SIGNS | {"Néel": lattice.alternating}
                for name, (periods, sites) in lattice.structures.items():
                    self._structures[name] = _carried(periods, sites, *frame, parent)
                break

    def name(self, decoration: PeriodicState, is_magnetic: bool) -> str | None:
        """The usual name, if any. Unless it `is_magnetic`, that of the alloy or the pattern."""
        name = self._magnetic_name(decoration)
        if is_magnetic or name is None:
            return name
        if name == self._uniform:
            return None
        return self._without_signs.get(name, name)

    def _magnetic_name(self, decoration: PeriodicState) -> str | None:
        """The name that a decoration has if its species are spins of opposite signs."""
        species_count = len(set(decoration.configuration))
        if species_count == 1:
            return self._uniform
        if species_count > 2:
            return None
        for name, structure in self._structures.items():
            if structure.supercell.cell_count != decoration.supercell.cell_count:
                continue
            species = overlays(self._parent, structure.supercell, decoration).species
            agrees = species == structure.configuration
            if agrees.all(axis=2).any() or (~agrees).all(axis=2).any():
                return name
        return "Néel" if _is_neel(self._parent, decoration) else None


def _rows(text: str) -> Array:
    """The vectors in a text of `prototypes`.

    >>> _rows("1 0, 1/2 2").tolist()
    [[1.0, 0.0], [0.5, 2.0]]
    """
    return np.array([list(map(Fraction, row.split())) for row in text.split(",")], float)


def _frame(lattice: PrototypeLattice, parent: ParentCrystal) -> tuple[Array, Array] | None:
    """A matrix and a shift that take a lattice's conventional coordinates to the parent's.

    The result is None if the parent is not that lattice, at any scale and in any orientation.
    """
    places = _rows(lattice.places)
    if places.shape != parent.places.shape:
        return None
    edges = _rows(lattice.edges)
    for axes in _conventional_axes(lattice, parent):
        for similarity in similarities(edges @ axes, parent.edges, parent.tolerance):
            matrix = np.linalg.solve(edges, similarity)
            for shift, _ in parent.shifts_onto(places @ matrix, parent.sorts[0]):
                return matrix, shift
    return None


def _conventional_axes(lattice: PrototypeLattice, parent: ParentCrystal) -> Iterator[Array]:
    """The Cartesian axes of a lattice. In a hexagonal solid, c/a is taken from the parent.

    Any edge of the parent's reduced cell may be a, so there is a choice for each. The volume
    a²c sin 60° then gives c/a.
    """
    axes = np.eye(parent.dimension)
    if lattice.is_hexagonal:
        axes[1, :2] = 1 / 2, np.sqrt(3) / 2
    if not lattice.is_hexagonal or parent.dimension == 2:
        yield axes
        return
    volume = abs(np.linalg.det(parent.edges))
    for side in np.linalg.norm(parent.edges, axis=1):
        axes[2, 2] = volume / side**3 / axes[1, 1]
        yield axes


def _carried(
    periods: str, sites: str, matrix: Array, shift: Array, parent: ParentCrystal
) -> PeriodicState:
    """A prototype's structure as a decoration of the parent."""
    vectors = np.rint(_rows(periods) @ matrix).astype(int)
    supercell = Supercell.spanned(vectors.tolist(), len(parent.places))
    located = locate(_rows(sites) @ matrix + shift, parent.places, 2 * parent.tolerance)
    assert located is not None
    configuration = np.zeros(supercell.cell_count * supercell.sites_per_cell, int)
    configuration[folded_numbers(supercell, *located)] = 1
    return PeriodicState(supercell, tuple(configuration.tolist()))


def _is_neel(parent: ParentCrystal, decoration: PeriodicState) -> bool:
    """Whether two equally common species differ on every bond, and the bonds join all sites.

    A bond joins nearest neighbours. This names the Néel state of a lattice that has no table.
    """
    configuration = np.array(decoration.configuration)
    are_equally_common = 2 * configuration.sum() == len(configuration)
    # A translation keeps a Néel state or reverses it, so at most it doubles the cell.
    if not are_equally_common or decoration.supercell.cell_count > 2:
        return False
    starts, steps, ends = _bonds(parent)
    supercell = decoration.supercell
    cells = np.array(supercell.cells)[:, None]
    here = configuration[folded_numbers(supercell, cells, starts)]
    there = configuration[folded_numbers(supercell, cells + steps, ends)]
    return bool((here != there).all()) and _join_all_sites(starts, steps, ends, parent)


def _bonds(parent: ParentCrystal) -> tuple[Array, Array, Array]:
    """For each pair of nearest neighbours: the first place, the second's cell, and its place."""
    box = np.indices([5] * parent.dimension).reshape(parent.dimension, -1).T - 2
    # The axes are the first place, the second, the step of the box, and the coordinate.
    offsets = (parent.places - parent.places[:, None])[:, :, None]
    cells = box - np.rint(offsets).astype(int)
    distances = np.linalg.norm((offsets + cells) @ parent.edges, axis=3)
    nearest = distances[distances > 0].min()
    is_bond = abs(distances / nearest - 1) < max(4 * parent.tolerance, _EQUAL_BONDS)
    starts, ends, _ = np.nonzero(is_bond)
    return starts, cells[is_bond], ends


def _join_all_sites(starts: Array, steps: Array, ends: Array, parent: ParentCrystal) -> bool:
    """Whether bonds reach every place of the cell, and their paths lead to every cell.

    A breadth-first search reaches each place in some cell. A bond that leads to the same place in
    another cell gives a translation that paths can make. These must generate all translations, and
    not just span space, as they also do in a lattice of several interpenetrating nets.
    """
    cell_of = {0: np.zeros(parent.dimension, int)}
    periods = []
    reached = [0]
    for place in reached:
        for step, end in zip(steps[starts == place], ends[starts == place].tolist()):
            if end not in cell_of:
                cell_of[end] = cell_of[place] + step
                reached.append(end)
            periods.append(cell_of[place] + step - cell_of[end])
    if len(reached) < len(parent.places):
        return False
    if np.linalg.matrix_rank(np.array(periods)) < parent.dimension:
        return False
    basis = hermite_normal_form(np.array(periods).tolist())
    return all(row[axis] == 1 for axis, row in enumerate(basis))
