"""Periodic boundaries: `Supercell.number` for whole arrays of sites."""

from __future__ import annotations

import numpy as np

from exact_ladder.crystals.periodic import Supercell
from exact_ladder.exact.columns import Array


def folded_numbers(supercell: Supercell, cells: Array, numbers: Array) -> Array:
    """Which site of the supercell each site is an image of.

    The sites are given by their `cells`, whose last axis is x, y, z, and by their `numbers` within
    the cell, which are broadcast against the other axes.

    >>> folded_numbers(Supercell(((2, 0), (1, 1)), 1), np.array([[4, 7], [1, 1]]), 0).tolist()
    [1, 0]
    """
    stride = supercell.sites_per_cell
    # Only the last vector changes the last coordinate, so that one is folded first.
    for axis in reversed(range(len(supercell.vectors))):
        vector = supercell.vectors[axis]
        turns = cells[..., axis] // vector[axis]
        cells = cells - turns[..., None] * vector
        numbers = numbers + cells[..., axis] * stride
        stride *= vector[axis]
    return np.asarray(numbers)


def is_period(supercell: Supercell, translations: Array) -> Array:
    """Whether each translation is one of the supercell's. The last axis is x, y, z.

    >>> is_period(Supercell(((2, 0), (1, 1)), 1), np.array([[4, 7], [1, 1]])).tolist()
    [False, True]
    """
    return np.asarray(folded_numbers(supercell, translations, np.array(0)) == 0)
