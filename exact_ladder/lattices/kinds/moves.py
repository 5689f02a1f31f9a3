"""Local moves: what it does to the coordinates to change a few sites of a tiling.

If such a move costs no energy, it can be made or not made, independently, at any of its translates
that are far enough apart. The ground states then have a positive entropy, and are called aperiodic.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Configuration, Site
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.clusters import Cluster, pairs_within, shift_between
from exact_ladder.lattices.configurations import place_values
from exact_ladder.lattices.folding import folded_numbers
from exact_ladder.lattices.terms import ClusterTables

_MOST_REFILLS = 64  # configurations tried on a move's sites; missing one only leaves a kind open


class FiniteMove(NamedTuple):
    """New values on some `sites` of an infinite tiling, in one place and not in every supercell.

    It keeps the rules, and adds `gain` to the sums of the tables.
    """

    sites: Cluster
    gain: Vector


class SmallMoves:
    """The moves of one site, and those of a pair that shares a term or a rule."""

    def __init__(self, terms: ClusterTables) -> None:
        self._terms = terms
        origin = (0,) * terms.model.dimension
        single_sites = [(Site(origin, number),) for number in range(terms.sites_per_cell)]
        supports = [*single_sites, *sorted(pairs_within(terms.clusters))]
        self._supports = [MoveSupport(sites, terms) for sites in supports]

    def of(self, tiling: PeriodicState) -> list[FiniteMove]:
        """All such moves that begin in the tiling's supercell."""
        moves = []
        for support in self._supports:
            all_refills = product(*map(range, self._terms.shape(support.sites)))
            moves += support.moves(tiling, list(islice(all_refills, _MOST_REFILLS)))
        return moves


class MoveSupport:
    """Some sites, with every translate of a term or a rule that has one of them in it.

    Only those terms and rules can notice a move on the sites. Each site that they reach has a
    *column*, and the move's own sites have the first ones.
    """

    def __init__(self, sites: Cluster, terms: ClusterTables) -> None:
        self.sites = sites
        self._terms = terms
        column_of = {site: k for k, site in enumerate(sites)}
        # For each cluster, the columns of its translates, with the axes (translate, site).
        self._columns: dict[Cluster, Array] = {}
        for cluster in dict.fromkeys(terms.clusters):
            rows = []
            for translate in _translates_meeting(cluster, sites):
                rows.append([column_of.setdefault(site, len(column_of)) for site in translate])
            if rows:
                self._columns[cluster] = np.array(rows)
        self._cells = np.array([site.cell for site in column_of])
        self._numbers = np.array([site.number for site in column_of])

    def moves(self, tiling: PeriodicState, refills: Sequence[Configuration]) -> list[FiniteMove]:
        """Each allowed move that puts one of `refills` on a translate of the sites.

        It must change every one of them. Its gain is summed in integers, term by term.
        """
        supercell = tiling.supercell
        size = len(self.sites)
        cells = np.array(supercell.cells)[:, None] + self._cells
        # The axes are the translate of the support, and the column.
        before = np.array(tiling.configuration)[folded_numbers(supercell, cells, self._numbers)]
        changes_all = (before[:, None, :size] != np.array(refills)).all(axis=2)
        translates, chosen = np.nonzero(changes_all)
        # The axes are before or after, the move, and the column.
        states = np.stack([before[translates]] * 2)
        states[1, :, :size] = np.array(refills)[chosen]

        terms = self._terms
        sums = np.zeros((2, len(translates), terms.coordinate_count), terms.dtype)
        is_allowed = np.ones(len(translates), bool)
        for cluster, columns in self._columns.items():
            on_cluster = states[:, :, columns]
            if cluster in terms.tables:
                codes = on_cluster @ place_values(terms.shape(cluster))
                by_code = terms.tables[cluster].reshape(-1, terms.coordinate_count)
                sums += by_code[codes].sum(axis=2)
            for forbidden in terms.forbidden.get(cluster, ()):
                has_pattern = (on_cluster[1] == forbidden).all(axis=2)
                is_allowed &= ~has_pattern.any(axis=1)

        moves = []
        gains = (sums[1] - sums[0])[is_allowed].tolist()
        for translate, gain in zip(translates[is_allowed].tolist(), gains):
            shift = supercell.cells[translate]
            moves.append(FiniteMove(tuple([site.moved(shift) for site in self.sites]), tuple(gain)))
        return moves


def _translates_meeting(cluster: Cluster, sites: Cluster) -> list[list[Site]]:
    """Each translate of `cluster` that has one of `sites` in it, once."""
    shifts = set()
    for own, site in product(cluster, sites):
        if own.number == site.number:
            shifts.add(shift_between(own, site))
    return [[own.moved(shift) for own in cluster] for shift in sorted(shifts)]
