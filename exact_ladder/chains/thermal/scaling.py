"""Weights that floats can hold at any temperature, by taking the ground state's potentials off.

Adding a potential of an edge's source to its logarithm, and taking that of its target off, changes
no ring's weight. With the right potentials no weight is above 1, and from every node some path of
weight 1 leads into a ground state. So nothing overflows, and the right eigenvector is of order 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exact_ladder.chains.thermal.graph import EdgeLayer, of_next_layer
from exact_ladder.exact.columns import Array

_HARMLESS_RANGE = 150  # of the logarithm of a cell's weight; within it no potentials are needed
_SWEEPS = 400
_SETTLED = 1e-2  # potentials that change by less are good enough


class Scaled(NamedTuple):
    """The `logarithms` of each layer, none above 0, and what was `taken_out` of each for that."""

    logarithms: list[Array]
    taken_out: list[float]
    largest_potential: float


def scaled_logarithms(layers: Sequence[EdgeLayer], logarithms: Sequence[Array]) -> Scaled:
    """The layers' logarithms with the potentials moved, and then each layer's largest taken off."""
    potentials = [np.zeros(layer.size) for layer in layers]
    if sum(map(np.ptp, logarithms)) > _HARMLESS_RANGE:
        potentials = _potentials(layers, logarithms)
    moved = []
    for layer, own, before, after in zip(layers, logarithms, potentials, of_next_layer(potentials)):
        moved.append(own + after[layer.target] - before[layer.source])
    largest = [float(each.max()) for each in moved]
    scaled = [each - top for each, top in zip(moved, largest)]
    return Scaled(scaled, largest, max(float(abs(each).max()) for each in potentials))


def _potentials(layers: Sequence[EdgeLayer], logarithms: Sequence[Array]) -> list[Array]:
    """Each node's best path, relative to the others': an eigenvector of max and plus.

    Each sweep takes the mean of the old potentials and of their next step. Unlike the step alone,
    that also settles if the ground state has a period.
    """
    first = np.zeros(layers[0].size)
    for _ in range(_SWEEPS):
        potentials = [first]
        for layer, own in zip(reversed(layers), reversed(logarithms)):
            best = np.full(layer.size, -np.inf)
            np.maximum.at(best, layer.source, own + potentials[0][layer.target])
            potentials.insert(0, best - best.max())
        change = potentials[0] - first
        if np.ptp(change) < _SETTLED:
            break
        first = first + change / 2
    return [first, *potentials[1:-1]]
