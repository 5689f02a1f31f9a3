"""The search of large supercells: which ones are annealed, and with how much work.

A ground state with a long period often has a supercell of no symmetry, and no other supercell of
that size holds it. So all shapes are tried where they can be listed. Past that, those are drawn
that some symmetry keeps, or that have short edges.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil
from typing import NamedTuple

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.exact.matrices import independent
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.clusters import pairs_within
from exact_ladder.lattices.search.annealing import Annealer, LocalFields
from exact_ladder.lattices.search.monomials import local_fields
from exact_ladder.lattices.search.pool import Pool
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.symmetry import SpaceGroup
from exact_ladder.lattices.terms import ClusterTables

_MOST_LISTED = 1000  # supercells; the sizes past those that have so many are sampled
_DRAWS = 2500
_LEAST_COLUMNS = 16  # with fewer runs on a supercell, each takes longer
_MOST_COPIES = 16  # of one run; more would find little that these miss
_MOST_FACTORS = 2000  # in the cost of one value of one site; past that, annealing is too slow
_FACTORS_PER_DRAW = 24  # so many take as long as the rest of a draw


class Annealing(NamedTuple):
    """How hard to anneal one direction.

    Attributes:
        sites: Those of all supercells that one pass takes, about.
        sweeps: The length of a run.
        draws: How many values are drawn in all. About 2·10⁸ take a second.
    """

    sites: int
    sweeps: int
    draws: int


class LargeSearch:
    """Anneals supercells that are too large for the `pool` to enumerate, up to `most_cells`."""

    def __init__(
        self, terms: ClusterTables, space: Space, group: SpaceGroup, pool: Pool, most_cells: int
    ) -> None:
        self._terms = terms
        self._space = space
        self._group = group
        self._pool = pool
        self.most_cells = most_cells
        self._passes = 0
        self.searched_cells = 0

    @cached_property
    def _fields(self) -> LocalFields:
        return local_fields(self._terms)

    @cached_property
    def _factor_count(self) -> int:
        """How many occupations are read to draw one site, at most."""
        counts = [0] * self._terms.sites_per_cell
        for (site, _), field in self._fields.items():
            counts[site] += sum(len(factors) for each in field for factors in each.factors)
        return max(counts)

    @cached_property
    def _supercells(self) -> list[Supercell]:
        """The supercells to choose from: all of the smaller sizes, and a sample of the larger.

        A site's cost must not depend on the site itself, so those are left out in which a term
        wraps round onto one site twice. Their tilings are found on multiples of them.
        """
        found: list[Supercell] = []
        cells = self._pool.enumerated_cells + 1
        while cells <= self.most_cells and len(found) < _MOST_LISTED:
            found += self._pool.supercells(cells)
            cells += 1
        if cells <= self.most_cells:
            found += dict.fromkeys(self._drawn_supercells(range(cells, self.most_cells + 1)))
        pairs = [(a, b) for a, b in pairs_within(self._terms.clusters) if a.number == b.number]
        return [each for each in found if all(each.number(a) != each.number(b) for a, b in pairs)]

    def _drawn_supercells(self, sizes: range) -> Iterator[Supercell]:
        """Those that a few short vectors span, with their images under one of the rotations."""
        generator = random.Random(0)
        dimension, basis = self._space.dimension, self._space.short_basis
        reach = round(sizes[-1] ** (1 / dimension))
        for _ in range(_DRAWS):
            # Half of the draws take the identity, and so ask for no symmetry.
            operation = generator.choice([self._group[0], generator.choice(self._group)])
            vectors: list[Vector] = []
            while len(independent(vectors)) < dimension:
                steps = [generator.randint(-reach, reach) for _ in basis]
                vector = tuple((steps @ basis).tolist())
                while vector not in vectors:
                    vectors.append(vector)
                    vector = operation.rotate(vector)
            supercell = Supercell.spanned(vectors, self._terms.sites_per_cell)
            if supercell.cell_count in sizes:
                yield supercell

    def lowest(self, directions: Sequence[Vector], effort: Annealing) -> list[PeriodicState]:
        """A low tiling for each direction. Each call takes other supercells and random numbers."""
        if not self._fields or self._factor_count > _MOST_FACTORS or not self._supercells:
            return []
        self._passes += 1
        supercells = self._chosen(effort.sites)
        self.searched_cells = max(self.searched_cells, supercells[0].cell_count)
        site_count = sum(each.cell_count for each in supercells) * self._terms.sites_per_cell
        slowness = max(1, self._factor_count / _FACTORS_PER_DRAW)
        affordable = round(effort.draws / (site_count * effort.sweeps * slowness))
        least_copies = ceil(_LEAST_COLUMNS / len(directions))
        copies = max(min(affordable, _MOST_COPIES), least_copies)
        annealer = Annealer(self._fields, self._terms.value_counts, supercells, directions, copies)
        return annealer.lowest(effort.sweeps, seed=self._passes)

    def _chosen(self, most_sites: int) -> list[Supercell]:
        """A random choice that favours small supercells, by falling size."""
        generator = random.Random(self._passes)
        by_luck = sorted(self._supercells, key=lambda each: each.cell_count * generator.random())
        chosen = []
        site_count = 0
        for supercell in by_luck:
            chosen.append(supercell)
            site_count += supercell.cell_count * supercell.sites_per_cell
            if site_count > most_sites:
                break
        return sorted(chosen, key=lambda supercell: -supercell.cell_count)
