"""The means and the covariances of the observables per cell, from the eigenvectors.

Divide the weights by λ, and carry the left eigenvector u and the right one v through the layers.
An edge e from node a to node b then has the probability u(a) w(e) v(b), which gives the means.

A covariance per cell is a sum over all pairs of edges. Let O be an observable less its mean, and
x(b) the sum of w·O·v over all edges that can follow node b, each with the weight of the path to it.
The pairs of distinct edges then add up to the sums of u(a) w(e) O'(e) x(b), in both orders. And x
solves one linear system, since it is its own next step plus what that step adds.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from exact_ladder import limits
from exact_ladder.chains.thermal.dense import DenseTransfer
from exact_ladder.chains.thermal.graph import EdgeLayer, Family, ThermalGraph
from exact_ladder.chains.thermal.weights import LayerWeights, Weights
from exact_ladder.exact.algebraic import ball
from exact_ladder.exact.columns import Array

if TYPE_CHECKING:
    from exact_ladder.chains.thermal.sparse import SparseTransfer

_WIDEST_LAYER = 16  # times the most states: a layer with more nodes is too large for dense balls
_ESTIMATE_ERROR = 1e-13  # of a sum in floats, as a share of the largest that it could have been


def fits_balls(family: Family) -> bool:
    """Whether a family has few enough states for ball arithmetic."""
    widest = max(layer.size for layer in family.layers)
    most = limits.THERMAL_BALL_STATES
    return family.size <= most and widest <= _WIDEST_LAYER * most


def all_fit_balls(graph: ThermalGraph) -> bool:
    """Whether all families have, so that no value is an estimate."""
    return all(map(fits_balls, graph.families))


class Ensemble:
    """One family of states in equilibrium. `thetas` has β times the field on each density.

    In floats, the balls that its methods give are estimates, but for `log_eigenvalue`.

    Attributes:
        log_eigenvalue: ln λ, which is the logarithm of the partition function per cell.
    """

    def __init__(
        self, graph: ThermalGraph, family: Family, weights: Weights, thetas: Sequence[arb]
    ) -> None:
        self.graph = graph
        self.family = family
        self.in_balls = fits_balls(family)
        self._layers = family.layers
        self._terms = [weights.of(layer, self.in_balls) for layer in self._layers]
        fields = np.array(thetas, object if self.in_balls else float)
        logarithms = [_in_fields(terms, fields) for terms in self._terms]
        self.transfer: DenseTransfer | SparseTransfer
        if self.in_balls:
            self._weights = [np.exp(each) for each in logarithms]
            self.transfer = DenseTransfer(self._layers, self._weights)
            self.log_eigenvalue = self.transfer.log_eigenvalue
        else:
            self._set_up_in_floats(logarithms, fields)
        # A cell is divided by λ once, in its last layer.
        self._weights[-1] = self._weights[-1] * (1 / self.transfer.eigenvalue)
        self._centred_ones: dict[int, list[Array]] = {}
        self._futures: dict[int, list[Array]] = {}
        self._systems: dict[int, tuple[Array, Array]] = {}  # the source and the x of each future

    def _set_up_in_floats(self, logarithms: Sequence[Array], fields: Array) -> None:
        """Scale the weights, and bound their rounding errors so that ln λ is still enclosed."""
        from exact_ladder.chains.thermal.scaling import scaled_logarithms
        from exact_ladder.chains.thermal.sparse import ROUNDING, SparseTransfer

        scaled, taken_out, largest_potential = scaled_logarithms(self._layers, logarithms)
        self._weights = [np.exp(each) for each in scaled]
        sizes = [x.largest_term + abs(fields) @ abs(x.means[1:]).max(axis=1) for x in self._terms]
        # Each term and each sum of a logarithm is rounded once, and so is its exponential.
        roundings = 8 + len(self.graph.energy) + len(self.graph.choices) + len(fields)
        error = roundings * ROUNDING * sum(size + largest_potential + 1 for size in sizes)
        self.transfer = SparseTransfer(self._layers, self._weights, float(error))
        self.log_eigenvalue = self.transfer.log_eigenvalue + sum(map(arb, taken_out))

    # Vectors on the nodes. Entry k of a list is for those that layer k leaves from.

    def _step_back(self, number: int, on_edges: Array) -> Array:
        """For each node, the weighted sum of something over the edges that leave it."""
        layer = self._layers[number]
        return _sums(layer.source, self._weights[number] * on_edges, layer.size)

    def _step_on(self, number: int, on_edges: Array) -> Array:
        """For each node, the weighted sum of something over the edges that enter it."""
        size = self._layers[(number + 1) % len(self._layers)].size
        return _sums(self._layers[number].target, self._weights[number] * on_edges, size)

    def _carried_back(self, last: Array, added: Sequence[Array] | None = None) -> list[Array]:
        """The vector before each layer, and then the `last`, which is that at the cell's end.

        Each follows from the next by y(a) = Σ w(e) (y(b) + added(e)), over the edges e from a to b.
        """
        vectors = [last]
        for number in reversed(range(len(self._layers))):
            on_edges = vectors[0][self._layers[number].target]
            if added:
                on_edges = on_edges + added[number]
            vectors.insert(0, self._step_back(number, on_edges))
        return vectors

    @cached_property
    def _right(self) -> list[Array]:
        _, right = self.transfer.vectors
        return self._carried_back(right)

    @cached_property
    def _left(self) -> list[Array]:
        left, right = self.transfer.vectors
        vectors = [left * (1 / (left * right).sum())]
        for number, layer in enumerate(self._layers[:-1]):
            vectors.append(self._step_on(number, vectors[-1][layer.source]))
        return vectors

    @cached_property
    def _left_times_weight(self) -> list[Array]:
        """u(a) w(e) for each edge of each layer."""
        return [u[x.source] * w for u, x, w in zip(self._left, self._layers, self._weights)]

    @cached_property
    def _right_at_target(self) -> list[Array]:
        """v(b) for each edge of each layer."""
        return [v[layer.target] for v, layer in zip(self._right[1:], self._layers)]

    # Cumulants

    @cached_property
    def _probabilities(self) -> list[Array]:
        return [u * v for u, v in zip(self._left_times_weight, self._right_at_target)]

    @cached_property
    def _layer_means(self) -> list[Array]:
        return [terms.means @ p for terms, p in zip(self._terms, self._probabilities)]

    def mean(self, observable: int) -> arb:
        total = sum(means[observable] for means in self._layer_means)
        return self._as_ball(total, [observable])

    def _centred(self, observable: int) -> list[Array]:
        """An observable less its mean, on the edges of each layer."""
        if observable not in self._centred_ones:
            pairs = zip(self._terms, self._layer_means)
            self._centred_ones[observable] = [x.means[observable] - m[observable] for x, m in pairs]
        return self._centred_ones[observable]

    def _future(self, observable: int) -> list[Array]:
        """x(b) for each edge of each layer.

        At the start of a cell, x is what that one cell adds, plus A/λ times the x of the next. That
        linear system is solved there, and x is then carried back through the layers.
        """
        if observable not in self._futures:
            added = [own * v for own, v in zip(self._centred(observable), self._right_at_target)]
            in_one_cell = self._carried_back(0 * self._right[0], added)[0]
            solution = self.transfer.solve(in_one_cell)
            self._systems[observable] = (in_one_cell, solution)
            vectors = self._carried_back(solution, added)
            self._futures[observable] = [
                x[each.target] for x, each in zip(vectors[1:], self._layers)
            ]
        return self._futures[observable]

    def covariance(self, first: int, second: int) -> arb:
        """That of two observables. If they differ, one must take a definite value on each edge."""
        one, other = self._centred(first), self._centred(second)
        after_one, after_other = self._future(first), self._future(second)
        total = 0
        for k, terms in enumerate(self._terms):
            on_one_edge = one[k] * other[k] + (terms.variances[first] if first == second else 0)
            on_two_edges = one[k] * after_other[k] + other[k] * after_one[k]
            total += (
                self._probabilities[k] @ on_one_edge + self._left_times_weight[k] @ on_two_edges
            )
        return self._as_ball(total, [first, second]) + arb(0, self.likely_error([first, second]))

    def _as_ball(self, total: object, observables: Sequence[int]) -> arb:
        """A sum of products of some observables. In floats its radius is for rounding."""
        if self.in_balls:
            return arb(total)
        sizes = [sum(abs(terms.means[k]).max() for terms in self._terms) for k in observables]
        if len(observables) > 1:  # their means have been taken off
            sizes = [size / len(self._terms) for size in sizes]
        return arb(total, _ESTIMATE_ERROR * float(np.prod(sizes)))

    def likely_error(self, observables: Sequence[int]) -> float:
        """What the residuals of floats may add to one observable's mean, or two's covariance."""
        if isinstance(self.transfer, DenseTransfer):
            return 0
        for observable in observables:
            self._future(observable)
        sizes = [max(abs(own).max() for own in self._centred(k)) for k in observables]
        return self.transfer.likely_error(sizes, [self._systems[k] for k in observables])

    def correlations(self, first_site: int, cells: int) -> dict[int, list[arb]]:
        """⟨s(0) s'(r)⟩ for r = 0 to `cells` cells on, for each classical site s' from s on.

        The left eigenvector times s(0) is carried forward, layer by layer. At each classical site
        it is closed with that site's value and the right eigenvector.
        """
        count = len(self._layers)
        start = next(k for k, layer in enumerate(self._layers) if layer.site == first_site)
        found: dict[int, list[arb]] = {site: [] for site in self.graph.ising_sites}
        on_edges = self._left[start][self._layers[start].source] * self._values(self._layers[start])
        for step in range(count * (cells + 1) - first_site):
            number = (start + step) % count
            layer = self._layers[number]
            if layer.site in found:
                after = self._weights[number] * self._values(layer) * self._right_at_target[number]
                total = on_edges @ after
                found[layer.site].append(arb(total, 0 if self.in_balls else _ESTIMATE_ERROR))
            on_nodes = self._step_on(number, on_edges)
            on_edges = on_nodes[self._layers[(number + 1) % count].source]
        return found

    def _values(self, layer: EdgeLayer) -> Array:
        """The value on the first site of each edge of a layer."""
        values = self.graph.windows.model.alphabet.values[layer.site]
        numbers = np.array(list(map(ball, values)), object if self.in_balls else float)
        _, value_indices = self.graph.first_sites
        return np.asarray(numbers[value_indices[layer.edges]])


def _in_fields(terms: LayerWeights, fields: Array) -> Array:
    """The logarithms of a layer's weights, with θ·M added."""
    logarithms = terms.logarithms
    for field, density in zip(fields, terms.means[1:]):
        if not field == 0:  # noqa: SIM201  # a ball round 0 is neither equal to it nor unequal
            logarithms = logarithms + density * field
    return logarithms


def _sums(nodes: Array, on_edges: Array, size: int) -> Array:
    """For each node, the sum over the edges that have it."""
    if not on_edges.dtype.hasobject:
        return np.bincount(nodes, on_edges, size)
    totals = np.zeros(size, object)
    np.add.at(totals, nodes, on_edges)
    return totals
