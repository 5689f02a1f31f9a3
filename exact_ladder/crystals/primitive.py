"""A crystal's primitive cell, with the rounding of its file's numbers taken out.

spglib proposes the symmetry, within a tolerance. The metric and the sites are then averaged over
the space group in exact fractions. So bonds that the group relates have exactly one length, and
all others keep the difference that the file gives them.

A plane or a chain is put in a box of vacuum, since spglib works in three dimensions. Its periodic
vectors come first, and the others are at right angles to them.
"""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exact_ladder import limits
from exact_ladder.errors import LimitError, ModelError

Floats = NDArray[np.float64]
Fractions = NDArray[np.object_]

_PRECISION = 2e-3  # how far symmetry may move an atom, in units of the shortest bond
_SAME_SITE = 0.02  # in Å: atoms that are closer than this share a site
_DIGITS = 10**9  # of the fractions that stand for a file's numbers
_FIRST_TETRAGONAL_GROUP = 75  # from here on, the c of a group's conventional cell is a main axis


class PrimitiveCell(NamedTuple):
    """A crystal that has its symmetry exactly.

    Attributes:
        vectors: Three Cartesian rows, turned so that the layers lie in the xy plane.
        metric: Their scalar products, exactly.
        places: Each site's coordinates in units of the vectors, exactly. The first is the origin.
        site_of_atom: Which site each of the atoms that were given stands on.
        space_group: Its Hermann-Mauguin symbol.
        change: The most that an atom or a vector's end was moved, in units of the shortest bond.
    """

    vectors: Floats
    metric: Fractions
    places: Fractions
    site_of_atom: list[int]
    space_group: str
    change: float


def call_spglib(function: str, *arguments: object, **options: object) -> Any:
    """Call one of spglib's functions. Its versions fail in different ways, and this in one."""
    import spglib

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            result = getattr(spglib, function)(*arguments, **options)
        except getattr(spglib, "SpglibError", ()):
            result = None
    if result is None:
        raise ModelError("spglib cannot find its symmetry; look for atoms that nearly coincide")
    return result


def primitive_cell(periods: Floats, positions: Floats) -> PrimitiveCell:
    """The primitive cell of like atoms at Cartesian `positions`, which repeat with `periods`."""
    dimension = len(periods)
    box = _with_vacuum(periods, positions)
    reduced = _reduced(box, dimension)
    distinct, _ = _folded(positions, reduced, dimension, _SAME_SITE)
    bond = _shortest_bond(reduced, distinct)
    precision = _PRECISION * bond

    cell = _smallest_cell(reduced, distinct, dimension, precision)
    places, site_of_atom = _folded(positions, cell, dimension, max(4 * precision, _SAME_SITE))
    if len(places) > limits.SITES:
        raise LimitError(
            f"the cell is too large: its primitive cell has {len(places):,} sites, and the limit "
            f"is {limits.SITES}; choose fewer with --atoms, or give the ideal structure"
        )
    symmetry = call_spglib("get_symmetry_dataset", _for_spglib(cell, places), symprec=precision)
    metric = _symmetric_metric(cell, symmetry.rotations)
    exact_places = _symmetric_places(places, cell, symmetry.rotations, symmetry.translations)

    # The cell is strained, without turning it, so that it has the symmetric metric.
    vectors = _root(metric.astype(float)) @ np.linalg.inv(_root(cell @ cell.T)) @ cell
    moves = _moves(positions, cell, exact_places.astype(float)[site_of_atom])
    change = np.linalg.norm([*moves, *(vectors - cell)[:dimension]], axis=1).max() / bond

    # The crystal's a and b axes, in units of the vectors, are to lie in the xy plane.
    if dimension < 3:
        axes = np.identity(3)
    elif symmetry.number >= _FIRST_TETRAGONAL_GROUP:  # the axes of the conventional cell
        axes = np.linalg.inv(symmetry.transformation_matrix).T
    else:  # the file's own
        axes = box @ np.linalg.inv(cell)
    vectors = _turned(vectors, axes @ vectors)
    order = _usual_order(vectors, dimension)
    exact_places = (exact_places - exact_places[0]) @ order.T
    exact_places[:, :dimension] %= 1
    return PrimitiveCell(
        order.astype(float) @ vectors,
        order @ metric @ order.T,
        exact_places,
        site_of_atom,
        symmetry.international,
        float(change),
    )


def _for_spglib(cell: Floats, places: Floats) -> tuple[Floats, Floats, list[int]]:
    return cell, places, [1] * len(places)


def _with_vacuum(periods: Floats, positions: Floats) -> Floats:
    """Three vectors. Those that are added are longer than any period, or the atoms' extent."""
    normals = np.linalg.svd(periods)[2][len(periods) :]
    if not len(normals):
        return periods
    extent = np.ptp(positions @ normals.T, axis=0).max() + np.linalg.norm(periods, axis=1).sum()
    return np.vstack([periods, 4 * extent * normals])


def _reduced(cell: Floats, dimension: int) -> Floats:
    """The same lattice, with its shortest periodic vectors (Minkowski's reduction)."""
    from ase.geometry import minkowski_reduce

    return np.array(minkowski_reduce(cell, pbc=np.arange(3) < dimension)[0])


def _folded(
    positions: Floats, cell: Floats, dimension: int, tolerance: float
) -> tuple[Floats, list[int]]:
    """The distinct places in a cell, each the mean of its atoms, and each atom's place's number."""
    places = positions @ np.linalg.inv(cell)
    numbers = np.full(len(places), -1)
    means: list[Floats] = []
    for atom, place in enumerate(places):
        if numbers[atom] >= 0:
            continue
        steps = places - place
        steps[:, :dimension] -= np.round(steps[:, :dimension])
        is_same = (np.linalg.norm(steps @ cell, axis=1) < tolerance) & (numbers < 0)
        numbers[is_same] = len(means)
        means.append(place + steps[is_same].mean(axis=0))
    return np.array(means), numbers.tolist()


def _shortest_bond(cell: Floats, places: Floats) -> float:
    """The least distance between sites, near enough to set a tolerance. The cell is reduced."""
    shortest = np.linalg.norm(cell, axis=1).min()
    for number in range(1, len(places)):
        steps = places[:number] - places[number]
        shortest = min(shortest, np.linalg.norm((steps - np.round(steps)) @ cell, axis=1).min())
    return float(shortest)


def _smallest_cell(cell: Floats, places: Floats, dimension: int, precision: float) -> Floats:
    """The reduced vectors of all the crystal's translations, and then those of the vacuum."""
    options = {"to_primitive": True, "no_idealize": True, "symprec": precision}
    found = call_spglib("standardize_cell", _for_spglib(cell, places), **options)[0]
    periods = sorted(_reduced(found, 3), key=lambda vector: vector @ vector)[:dimension]
    smallest = np.vstack([periods, cell[dimension:]])
    # The file's own vectors are whole multiples of these, which fixes them to all its digits.
    multiples = np.round(cell @ np.linalg.inv(smallest))
    return np.array(np.linalg.inv(multiples) @ cell, float)


def _fractions(numbers: Floats) -> Fractions:
    rows = [[Fraction(round(x * _DIGITS), _DIGITS) for x in row] for row in numbers.tolist()]
    return np.array(rows, object)


def _symmetric_metric(cell: Floats, rotations: NDArray[np.intc]) -> Fractions:
    """The mean of RᵀGR over the point group, which each R then leaves as it is."""
    metric = _fractions(cell @ cell.T)
    images = [rotation.T @ metric @ rotation for rotation in rotations.astype(object)]
    return np.array(sum(images) / len(images), object)


def _symmetric_places(
    places: Floats, cell: Floats, rotations: NDArray[np.intc], translations: Floats
) -> Fractions:
    """The mean of each site's images under the space group.

    An operation takes each site to another, in some cell. Only that permutation and those whole
    cells are taken from the floats. Its translation is then the one that keeps the sites' centroid
    in place, which makes the operations a group exactly.
    """
    exact = _fractions(places)
    total = np.zeros(places.shape, object)
    for rotation, translation in zip(rotations, translations):
        # steps[j, k] leads from site k to the image of site j.
        steps = (places @ rotation.T + translation)[:, None] - places[None]
        cells = np.round(steps)
        targets = np.linalg.norm((steps - cells) @ cell, axis=2).argmin(axis=1)
        shifts = cells[np.arange(len(places)), targets].astype(int)
        images = exact @ rotation.T.astype(object) - shifts.astype(object)
        exact_translation = (exact.sum(axis=0) - images.sum(axis=0)) / len(places)
        total[targets] += images + exact_translation
    return np.array(total / len(rotations), object)


def _moves(positions: Floats, cell: Floats, places: Floats) -> Floats:
    """The Cartesian step from each place to its atom, less whole cells and a shift of them all."""
    steps = positions @ np.linalg.inv(cell) - places
    steps -= np.round(steps)
    steps -= steps.mean(axis=0)
    return np.array(steps @ cell, float)


def _root(matrix: Floats) -> Floats:
    """The symmetric square root of a metric."""
    values, vectors = np.linalg.eigh(matrix)
    return np.array(vectors * np.sqrt(values) @ vectors.T, float)


def _turned(vectors: Floats, axes: Floats) -> Floats:
    """The vectors, turned to put the first of `axes` along x and the second in the xy plane."""
    x = axes[0] / np.linalg.norm(axes[0])
    z = np.cross(x, axes[1])
    z /= np.linalg.norm(z)
    return np.array(vectors @ np.array([x, np.cross(z, x), z]).T, float)


def _usual_order(vectors: Floats, dimension: int) -> Fractions:
    """The signed permutation that makes a cubic cell's vectors +x, +y and +z, in this order."""
    sizes = np.round(np.abs(vectors), 6)
    periodic = sorted(range(dimension), key=lambda k: (sizes[k, 2], sizes[k, 1]))
    order = np.zeros((3, 3), object)
    for row, k in enumerate([*periodic, *range(dimension, 3)]):
        order[row, k] = 1 if vectors[k, sizes[k].argmax()] > 0 else -1
    return order
