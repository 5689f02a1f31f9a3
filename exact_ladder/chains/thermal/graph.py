"""A chain's transfer graph, in the form that sums over all its states need.

Its edges come in *layers*, one for each site of the cell, and the nodes between two layers are
numbered from 0. A cell's transfer matrix is the product of the layers' matrices.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from exact_ladder.chains.windows.digraphs import (
    merge_equivalent_nodes,
    strongly_connected_components,
)
from exact_ladder.chains.windows.graph import DeBruijnGraph, de_bruijn_graph
from exact_ladder.exact.columns import Array, Column
from exact_ladder.phases.problem import Problem

if TYPE_CHECKING:
    from sympy import Expr

    from exact_ladder.clusters.skeleton import ClusterSector

_MOST_MERGED = 20_000  # edges; a larger graph is taken as it is

_Item = TypeVar("_Item")


def of_next_layer(of_each_layer: Sequence[_Item]) -> list[_Item]:
    """For each layer, what belongs to the one that its edges lead to. The last leads to the first.

    >>> of_next_layer([2, 4, 8])
    [4, 8, 2]
    """
    return [*of_each_layer[1:], of_each_layer[0]]


class EdgeLayer(NamedTuple):
    """The edges whose windows start on one `site` of the cell.

    Attributes:
        edges: Their numbers in the de Bruijn graph.
        source, target: The nodes that they leave and enter.
        first_edges: Node k is the source of those from entry k up to entry k + 1.
    """

    site: int
    edges: Array
    source: Array
    target: Array
    first_edges: Array

    @property
    def size(self) -> int:
        """How many nodes they leave from."""
        return len(self.first_edges) - 1


@dataclass(frozen=True)
class Family:
    """States that can all follow each other: a strongly connected part of the graph.

    The `layers` go once round the cell, from the one that has the fewest nodes.
    """

    layers: tuple[EdgeLayer, ...]

    @property
    def size(self) -> int:
        """The number of transfer states."""
        return self.layers[0].size

    @cached_property
    def is_periodic(self) -> bool:
        """Whether the rules allow only rings whose length is a multiple of some cells.

        Give each node a depth: the length of some path to it from node 0. Round a ring the depths
        cancel, so its length is the sum over its edges of the source's depth plus 1 less the
        target's. The greatest common divisor of those numbers is the period, in sites.
        """
        unreached = -1
        depths = [np.full(layer.size, unreached) for layer in self.layers]
        depths[0][0] = 0
        steps = list(zip(self.layers, depths, of_next_layer(depths)))
        while any(unreached in each for each in depths):
            for layer, before, after in steps:
                is_new = (before[layer.source] != unreached) & (after[layer.target] == unreached)
                after[layer.target[is_new]] = before[layer.source[is_new]] + 1
        mismatches = [before[x.source] + 1 - after[x.target] for x, before, after in steps]
        period = np.gcd.reduce(np.concatenate(mismatches))
        return bool(period > len(self.layers))


@dataclass(frozen=True)
class ThermalGraph:
    """All that the weights of a problem's edges are made of.

    Attributes:
        windows: The de Bruijn graph. With quantum clusters, that of the Ising spins and totals.
        keys: H is a sum of columns, each times a *key*: a product of couplings, or 1. These are
            their values: numbers, or formulas in parameters.
        energy, densities: What each edge adds, for each key and for each density.
        sectors: The matrices of the clusters, if there are any.
        choices: For each cluster and each edge, its sector's number, counted from 1. It is 0 on an
            edge that does not carry the cluster.
        ising_sites: The sites of the cell that have classical values.
    """

    problem: Problem
    windows: DeBruijnGraph
    keys: Mapping[str, Fraction | Expr]
    energy: Mapping[str, Column]
    densities: Mapping[str, Column]
    sectors: Sequence[ClusterSector]
    choices: Sequence[Array]
    ising_sites: Sequence[int]

    @cached_property
    def first_sites(self) -> tuple[Array, Array]:
        """The site of the cell on which each edge's window starts, and its value index there."""
        return self.windows.numbering.first_sites(self.windows.windows)

    @cached_property
    def families(self) -> list[Family]:
        """There is just one unless the model has rules. Edges between two are on no ring."""
        graph = self.windows
        edges, source, target = np.arange(len(graph)), graph.source, graph.target
        node_count = len(graph.nodes)
        if len(graph) <= _MOST_MERGED:
            edges, source, target = self._merged()
        if not graph.model.terms.forbid:
            return [self._family(edges, source, target, node_count)]
        parts = strongly_connected_components(source.tolist(), target.tolist(), node_count)
        return [self._family(edges[x], source[x], target[x], node_count) for x in parts]

    @property
    def state_count(self) -> int:
        """The size of the transfer matrix, or of its largest family."""
        return max(family.size for family in self.families)

    def _merged(self) -> tuple[Array, Array, Array]:
        """The edges, sources and targets after merging nodes whose futures have the same weights.

        Every ring keeps its weight, so only eigenvalues 0 are lost.
        """
        graph = self.windows
        columns = [column.values for column in (*self.energy.values(), *self.densities.values())]
        # An edge's label is all that its weight and the correlations depend on.
        properties = [*self.first_sites, *columns, *self.choices]
        labels = list(zip(*(each.tolist() for each in properties)))
        merged = merge_equivalent_nodes(
            graph.source.tolist(), graph.target.tolist(), labels, len(graph.nodes)
        )
        return np.array(merged.edges), np.array(merged.source), np.array(merged.target)

    def _family(self, edges: Array, source: Array, target: Array, node_count: int) -> Family:
        """Sort some edges into layers, and number the nodes of each layer from 0."""
        by_source = np.argsort(source, kind="stable")
        edges, source, target = edges[by_source], source[by_source], target[by_source]
        first_site, _ = self.first_sites
        sites = range(len(self.windows.model.sites))
        in_layers = [np.flatnonzero(first_site[edges] == site) for site in sites]

        new_number = np.zeros(node_count, np.intp)
        first_edges = []
        for in_layer in in_layers:
            sources = source[in_layer]
            firsts = np.flatnonzero(np.diff(sources, prepend=-1))  # where a new source begins
            new_number[sources[firsts]] = np.arange(len(firsts))
            first_edges.append(np.append(firsts, len(in_layer)))

        layers = []
        for site, in_layer in enumerate(in_layers):
            sources, targets = new_number[source[in_layer]], new_number[target[in_layer]]
            layers.append(EdgeLayer(site, edges[in_layer], sources, targets, first_edges[site]))
        sizes = [layer.size for layer in layers]
        first = sizes.index(min(sizes))
        return Family((*layers[first:], *layers[:first]))

    @cached_property
    def odd_densities(self) -> list[str]:
        """Those that spin reversal negates, if it keeps the energy and the other densities."""
        graph = self.windows
        reversed_windows = graph.numbering.with_values_reversed(graph.windows)
        # The edge that each one turns into. If a rule forbids that window, it is some other edge.
        images = np.searchsorted(graph.windows, reversed_windows) % len(graph)
        if self.sectors or not np.array_equal(graph.windows[images], reversed_windows):
            return []

        def has_sign(column: Column, sign: int) -> bool:
            return np.array_equal(column.values[images], sign * column.values)

        odd = [name for name, column in self.densities.items() if has_sign(column, -1)]
        even = [column for name, column in self.densities.items() if name not in odd]
        is_symmetric = all(has_sign(column, 1) for column in (*self.energy.values(), *even))
        return odd if is_symmetric else []


def thermal_graph(problem: Problem, max_windows: int) -> ThermalGraph:
    """That of a chain's problem. A quantum model must not have been reduced to its levels."""
    model = problem.model
    keys: dict[str, Fraction | Expr] = dict.fromkeys(problem.keys, Fraction(1))
    if problem.open_couplings:
        keys = _formulas(problem)
    if not model.is_quantum:
        graph = de_bruijn_graph(model, max_windows)
        energy = dict(zip(problem.keys, graph.coordinates(problem)))
        sites = range(len(model.sites))
        return ThermalGraph(
            problem, graph, keys, energy, graph.densities, sectors=(), choices=(), ising_sites=sites
        )

    from exact_ladder.clusters.skeleton import skeleton_of

    skeleton = skeleton_of(model, dict(zip(problem.keys, problem.coordinates)))
    graph = de_bruijn_graph(skeleton.model, max_windows)
    return ThermalGraph(
        problem,
        graph,
        keys,
        {key: graph.column(terms) for key, terms in skeleton.energy.items()},
        {name: graph.column(terms) for name, terms in skeleton.densities.items()},
        skeleton.sectors,
        [graph.column(choice).values for choice in skeleton.choices],
        skeleton.ising_sites,
    )


def _formulas(problem: Problem) -> dict[str, Fraction | Expr]:
    """Each key in the parameters, or as the product of the couplings that it stands for."""
    import sympy

    from exact_ladder.exact.polynomial import FIXED
    from exact_ladder.phases.parameters.space import expression_of

    if problem.parameters:
        return {key: expression_of(key, problem.parameters) for key in problem.keys}
    return {
        key: sympy.Mul(*(sympy.Symbol(x, real=True) for x in key.split("*") if x != FIXED))
        for key in problem.keys
    }
