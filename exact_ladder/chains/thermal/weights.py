"""What each edge weighs at one temperature, and what it adds to the energy and the densities.

The energy and the densities are the *observables*, numbered in that order from 0. An edge of a
classical model adds a definite amount to each. A quantum cluster adds a thermal mean over its
levels, and also a variance.

An array holds FLINT's balls or else floats. The same steps serve both.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from flint import arb, arb_mat

from exact_ladder.chains.thermal.graph import EdgeLayer, ThermalGraph
from exact_ladder.exact.algebraic import ball
from exact_ladder.exact.columns import Array, Column

if TYPE_CHECKING:
    from exact_ladder.clusters.skeleton import ClusterSector
    from exact_ladder.clusters.spectra import MatrixBlock


class LayerWeights(NamedTuple):
    """For the edges of one layer, with no field on any density.

    Attributes:
        logarithms: Those of the edges' weights.
        means, variances: Each observable's, with the axes (observable, edge).
        largest_term: Bounds the sizes of the terms that one logarithm was added up from.
    """

    logarithms: Array
    means: Array
    variances: Array
    largest_term: float


class _Trace(NamedTuple):
    """ln Tr exp(-βH) of one sector, and each observable's mean and variance in it."""

    logarithm: arb
    means: list[arb]
    variances: list[arb]


class Weights:
    """Those of a graph at the inverse temperature `beta`, at FLINT's present precision."""

    def __init__(self, graph: ThermalGraph, beta: Fraction) -> None:
        self._graph = graph
        self._beta = ball(beta)
        self._keys = {key: _ball_of(value) for key, value in graph.keys.items()}
        # Choice 0 is for an edge that carries no cluster, and adds nothing.
        nothing = [arb(0)] * (1 + len(graph.densities))
        self._traces = [_Trace(arb(0), nothing, nothing), *map(self._trace, graph.sectors)]

    def of(self, layer: EdgeLayer, in_balls: bool) -> LayerWeights:
        """The classical energy's part, and then that of each cluster.

        Given the classical spins the clusters are independent, so their logarithms, means and
        variances add up.
        """
        graph = self._graph

        def numbers(balls: object) -> Array:
            return np.array(balls, object if in_balls else float)

        def on_edges(column: Column, factor: arb) -> Array:
            values = column.values[layer.edges].astype(object if in_balls else float)
            return np.asarray(values * numbers(factor / column.denominator))

        energy = np.repeat(numbers([arb(0)]), len(layer.edges))
        largest_term = 0.0
        for key, column in graph.energy.items():
            energy = energy + on_edges(column, self._keys[key])
            largest = self._beta * self._keys[key] * column.largest / column.denominator
            largest_term += abs(float(largest))
        logarithms = energy * numbers(-self._beta)
        means = np.array([energy, *(on_edges(x, arb(1)) for x in graph.densities.values())])
        variances = 0 * means
        for choices in graph.choices:
            chosen = choices[layer.edges]
            of_sectors, sector_means, sector_variances = map(numbers, zip(*self._traces))
            logarithms = logarithms + of_sectors[chosen]
            means = means + sector_means[chosen].T
            variances = variances + sector_variances[chosen].T
            largest_term += max(abs(float(trace.logarithm)) for trace in self._traces)
        return LayerWeights(logarithms, means, variances, largest_term)

    def _trace(self, sector: ClusterSector) -> _Trace:
        """The sum over a sector's blocks. An exponential needs no levels, degenerate or not."""
        moments = np.sum([self._moments(block) for block in sector], axis=0)
        (partition_function, *_), first_moments, second_moments = moments
        means = first_moments / partition_function
        variances = second_moments / partition_function - means * means
        return _Trace(partition_function.log(), list(means), list(variances))

    def _moments(self, block: MatrixBlock) -> Array:
        """Tr exp(-βH + θM) and its first two derivatives, with the axes (order, observable).

        The energy's are by -β, and a density's by θ at θ = 0. M need not commute with H. The
        derivative of exp(A + θM) is then the upper right block of exp [[A, M], [0, A]].
        A complex block is written as a real one of twice the size, which has each level twice.
        """
        copies = 2 if any(is_imaginary for *_, is_imaginary, _ in block.entries) else 1
        hamiltonian = _real_matrix(block, self._keys, copies)
        exponent = hamiltonian * -self._beta
        boltzmann = exponent.exp()
        total = boltzmann.trace()
        weighted = hamiltonian * boltzmann
        moments = [[total, weighted.trace(), (hamiltonian * weighted).trace()]]
        for name in self._graph.densities:
            density = _real_matrix(block, {name: arb(1)}, copies)
            if any(entry != 0 for entry in density.entries()):
                slope = _derivative_of_exponential(exponent, density)
                moments.append([total, slope.trace(), (density * slope).trace()])
            else:
                moments.append([total, arb(0), arb(0)])
        return np.asarray(np.array(moments, object).T / copies)


def _ball_of(value: object) -> arb:
    if isinstance(value, Fraction):
        return ball(value)
    from exact_ladder.exact.real.balls import ball_around

    return ball_around(value)


def _real_matrix(block: MatrixBlock, values: Mapping[str, arb], copies: int) -> arb_mat:
    """A block at some values of its keys; any other key is 0.

    With two `copies`, the complex A + iB is written as the real [[A, -B], [B, A]].
    """
    size = len(block.states)
    matrix = arb_mat(copies * size, copies * size)
    for key, weight in block.shift_by_key.items():
        matrix += values.get(key, 0) * ball(weight)  # a number is added along the diagonal
    for key, row, column, is_imaginary, weight in block.entries:
        if key not in values:
            continue
        entry = values[key] * ball(weight)
        if is_imaginary:
            matrix[row + size, column] += entry
            matrix[row, column + size] -= entry
        else:
            for start in range(0, copies * size, size):
                matrix[row + start, column + start] += entry
    return matrix


def _derivative_of_exponential(exponent: arb_mat, change: arb_mat) -> arb_mat:
    """That of exp(A + θM) at θ = 0, for the `exponent` A and the `change` M."""
    size = exponent.nrows()
    zeros: Sequence[int] = [0] * size
    upper = [[*left, *right] for left, right in zip(exponent.tolist(), change.tolist())]
    lower = [[*zeros, *row] for row in exponent.tolist()]
    exponential = arb_mat(upper + lower).exp().tolist()
    return arb_mat([row[size:] for row in exponential[:size]])
