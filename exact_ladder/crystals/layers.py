"""How thick a crystal's layers are, where a structure file has them slightly buckled."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from exact_ladder.crystals.primitive import PrimitiveCell

_FAR_CLOSER = 10  # times, than the next layer and than the nearest neighbour
_SAME_HEIGHT = 1e-3  # in units of the shortest bond


def layer_thickness(cell: PrimitiveCell, dimension: int, bond: float) -> float:
    """The greatest difference of heights within a layer, or 0 if the layers are flat.

    It is far less than every greater difference, so being in one layer is transitive. It is also
    far less than the shortest `bond`, so a slab does not become one layer beside a wide vacuum.
    """
    heights = cell.places.astype(float) @ cell.vectors[:, 2]
    rises = abs(heights[:, None] - heights).ravel()
    if dimension == 3:  # heights repeat, so the rise to an image above or below counts too
        period = _period(cell.vectors[:, 2].tolist(), _SAME_HEIGHT * bond)
        rises %= period
        rises = np.concatenate([rises, period - rises])
    # Take the last rise that is followed by a wide gap.
    thickness = 0.0
    for rise, following in pairwise(sorted([*rises.tolist(), bond])):
        if _SAME_HEIGHT * bond < rise <= min(following, bond) / _FAR_CLOSER:
            thickness = rise
    return thickness


def _period(heights: list[float], tolerance: float) -> float:
    """The greatest common divisor of the heights of a cell's edges, by Euclid's algorithm."""
    period = 0.0
    for height in map(abs, heights):
        while height > tolerance:
            remainder = abs(period - height * round(period / height))
            period, height = height, remainder
    return period
