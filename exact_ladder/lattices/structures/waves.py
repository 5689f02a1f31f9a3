"""The ordering wave vectors of a decoration: those at which it has a Fourier amplitude.

Wave vectors that differ by a vector of the parent's reciprocal lattice are the same. One counts if
the values on some sublattice have an amplitude there. Such an amplitude is a polynomial in an n-th
root of unity with rational coefficients, so it is zero exactly if the n-th cyclotomic polynomial
divides it.

The parent's point group and q -> -q collect wave vectors into *stars*. As in the theory of
concentration waves, each star that occurs is named by one standard arm, in the first Brillouin
zone. So the answer is the same for every orientation of a tiling.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import gcd

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector, integer_multiple
from exact_ladder.lattices.structures.parent import ParentCrystal

WaveVector = tuple[Fraction, ...]

_HOLOHEDRY_OF_CUBE = {2: 8, 3: 48}  # how many symmetries a square and a cube have


def conventional_cell(parent: ParentCrystal) -> Array | None:
    """The edges of the conventional square or cube, as integer rows; None if there is none.

    They are the shortest translations along the fourfold axes, or in a plane the shortest of all.
    """
    dimension = parent.dimension
    if len(parent.holohedry) != _HOLOHEDRY_OF_CUBE[dimension]:
        return None
    identity = np.eye(dimension, dtype=int)
    if dimension == 2:
        return identity
    axes = set()
    for rotation in parent.holohedry:
        if rotation.trace() == 1 and np.linalg.det(rotation) > 0:  # a quarter turn
            # The sum of a vector's four images, by 1 + R + R² + R³, lies along the axis.
            sums = (identity + rotation) @ (identity + rotation @ rotation)
            along = next(row for row in sums if row.any())
            along = along // gcd(*along.tolist())
            axes.add(max(tuple(along.tolist()), tuple((-along).tolist())))
    return np.array(sorted(axes, reverse=True))


def wave_vectors(
    parent: ParentCrystal,
    decoration: PeriodicState,
    values: Sequence[Sequence[Fraction]],
    cell: Array,
) -> list[WaveVector]:
    """One arm of each star with an amplitude, shortest first, in the reciprocal basis of `cell`.

    `values` has, for each species, the value of each site that stands in the place.
    """
    count = decoration.supercell.cell_count
    rotations = parent.operations.rotations
    rotations = np.concatenate([rotations, -rotations])
    cells = np.array(decoration.supercell.cells)
    sublattices = list(_sublattice_values(decoration, values))

    seen: set[Vector] = set()
    arms = []
    for wave in _commensurate_waves(decoration):
        if tuple(wave.tolist()) in seen:
            continue
        phases = (cells @ wave % count).tolist()
        if any(_has_amplitude(each, phases, count) for each in sublattices):
            star = rotations @ wave % count
            seen.update(map(tuple, star.tolist()))
            arms.append(_standard_arm(parent, star, count, cell))
    return [tuple(Fraction(x, count) for x in arm) for _, arm in sorted(arms)]


def _commensurate_waves(decoration: PeriodicState) -> Array:
    """The n wave vectors that repeat with a supercell of n cells, times n, as integer rows.

    They form the dual quotient: the supercell's reciprocal lattice modulo the parent's. The basis
    is triangular, and its transpose has the same diagonal. So the box of the supercell's cells
    enumerates that quotient too, each wave vector once.
    """
    supercell = decoration.supercell
    count = supercell.cell_count
    adjugate = np.rint(np.linalg.inv(supercell.vectors) * count).astype(int)
    assert (adjugate @ supercell.vectors == count * np.eye(len(adjugate), dtype=int)).all()
    return np.asarray(np.array(supercell.cells) @ adjugate.T % count)


def _sublattice_values(
    decoration: PeriodicState, values: Sequence[Sequence[Fraction]]
) -> Iterator[Vector]:
    """For each site of the primitive cell, its value in each cell, scaled to whole numbers."""
    places = decoration.supercell.sites_per_cell
    for place in range(places):
        by_cell = [values[species] for species in decoration.configuration[place::places]]
        for layer in zip(*by_cell):
            if any(layer):
                yield integer_multiple(layer)


def _has_amplitude(values: Sequence[int], phases: Sequence[int], count: int) -> bool:
    """Whether the sum of value * exp(2πi phase/count) is not zero.

    >>> _has_amplitude([1, 1, 1], [0, 1, 2], 3), _has_amplitude([1, 1, -1], [0, 1, 2], 3)
    (False, True)
    """
    import flint

    coefficients = [0] * count
    for value, phase in zip(values, phases):
        coefficients[phase] += value
    return bool(flint.fmpz_poly(coefficients) % flint.fmpz_poly.cyclotomic(count) != 0)


def _standard_arm(
    parent: ParentCrystal, star: Array, count: int, cell: Array
) -> tuple[float, list[int]]:
    """The squared length and the coordinates, times `count`, of the arm that names a star.

    Reciprocal lattice vectors are added to the arms, to find the shortest equivalent vectors. Of
    those it is the plainest: (1, 1/2, 0) and not (0, -1/2, 1).
    """
    steps = np.array(list(product((-2, -1, 0, 1), repeat=parent.dimension)))
    arms = np.array(sorted(set(map(tuple, star.tolist()))))
    candidates = (arms[:, None] + count * steps).reshape(-1, parent.dimension)
    reciprocal = np.linalg.inv(parent.edges / abs(parent.edges).max()).T
    squares = ((candidates @ reciprocal) ** 2).sum(axis=1)
    shortest = candidates[squares <= squares.min() * (1 + 4 * parent.tolerance)] @ cell.T

    def plainness(arm: list[int]) -> tuple[int, ...]:
        """Few negative entries come first, then many zeros, a small sum, and falling entries."""
        negative = sum(x < 0 for x in arm)
        return negative, -arm.count(0), sum(map(abs, arm)), *(-x for x in arm)

    return round(float(squares.min()), 6), min(shortest.tolist(), key=plainness)
