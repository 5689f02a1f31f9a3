"""The energy as a polynomial in occupations, which is the form that annealing can sum quickly.

An *occupation* is 1 where a site has a given value index above 0, and is 0 elsewhere. A table on a
cluster is a sum of products of occupations, whose coefficients are the table's differences. On
one site, f = f(0) + (f(1) - f(0)) x₁ + (f(2) - f(0)) x₂ + ..., and so for each site in turn.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.clusters import Cluster, anchored_with_order
from exact_ladder.lattices.terms import ClusterTables


class Occupation(NamedTuple):
    """The variable that is 1 if `site` has the value index `value`, which is above 0."""

    site: Site
    value: int


class Products(NamedTuple):
    """Products of equally many occupations that share their `coefficients`.

    There is a coefficient for each of the hull's coordinates, and a last one for broken rules.
    `factors` has the occupations of each product.
    """

    coefficients: Vector
    factors: list[tuple[Occupation, ...]]


def energy_products(terms: ClusterTables) -> dict[tuple[Occupation, ...], Vector]:
    """Each product that a cell adds to the tables and to the count of broken rules, anchored.

    >>> from exact_ladder.models.model import Model
    >>> from exact_ladder.phases.posing import pose
    >>> terms = ClusterTables(pose(Model("J*s[i,j]*s[i+1,j]"), None, free=True))
    >>> list(energy_products(terms).values())  # (1 - 2x)(1 - 2y), summed over the cells
    [(-4, 0), (4, 0)]
    """
    sums: defaultdict[tuple[Occupation, ...], Array] = defaultdict(
        lambda: np.zeros(terms.coordinate_count + 1, object)
    )
    for cluster in dict.fromkeys(terms.clusters):
        differences = _table_with_rules(cluster, terms)
        for axis in range(len(cluster)):
            along = np.moveaxis(differences, axis, 0)  # a view, so `differences` changes with it
            along[1:] -= along[0]
        for values in np.argwhere((differences != 0).any(axis=-1)).tolist():
            present = [k for k, value in enumerate(values) if value]
            if present:  # a constant tells no states apart
                sites, order = anchored_with_order([cluster[k] for k in present])
                product = tuple(map(Occupation, sites, [values[present[k]] for k in order]))
                sums[product] += differences[tuple(values)]
    return {product: tuple(total.tolist()) for product, total in sums.items() if total.any()}


def _table_with_rules(cluster: Cluster, terms: ClusterTables) -> Array:
    """The cluster's table, with one more coordinate that is 1 on a forbidden configuration."""
    table = np.zeros((*terms.shape(cluster), terms.coordinate_count + 1), object)
    if cluster in terms.tables:
        table[..., :-1] = terms.tables[cluster]
    for configuration in terms.forbidden.get(cluster, ()):
        table[(*configuration, -1)] = 1
    return table


def local_fields(terms: ClusterTables) -> dict[tuple[int, int], list[Products]]:
    """For each site of the cell and value index above 0: what that costs more than the index 0.

    That is every product with this occupation in it, with the occupation itself left out.
    """
    grouped: defaultdict[tuple[int, int], dict[tuple[Vector, int], Products]] = defaultdict(dict)
    for product, coefficients in energy_products(terms).items():
        for own in product:
            to_origin = [-x for x in own.site.cell]
            others = [Occupation(x.site.moved(to_origin), x.value) for x in product if x != own]
            alike = grouped[own.site.number, own.value]
            products = alike.setdefault((coefficients, len(others)), Products(coefficients, []))
            products.factors.append(tuple(others))
    return {key: list(alike.values()) for key, alike in grouped.items()}
