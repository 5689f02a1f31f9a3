"""Simulated annealing on many supercells, and in many directions, at once.

A *run* is one supercell in one direction, from its own random start. Step t of a sweep draws site t
of every run anew, from its Boltzmann distribution given its neighbours (the heat bath). So a step
is a few operations on large arrays, although the sites of one run are updated one after another.

No scale of temperature suits every model. Each direction's is steered instead, so that the share
of draws that give a site a value other than its best falls from 6% to 0.3%.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.search.monomials import Products
from exact_ladder.lattices.supercells import site_numbers
from exact_ladder.polyhedra.cone import dot

LocalFields = Mapping[tuple[int, int], Sequence[Products]]
"""What `monomials.local_fields` gives."""

_FIRST_EXCITED, _LAST_EXCITED = 0.06, 0.003
_STEERING = 0.1  # the power of the ratio of the two shares by which T changes in a sweep, at most
_QUENCH_SWEEPS = 3  # at the end, each at a tenth of the temperature before it
_NOISE_SHIFTS = 2**16  # one array of random numbers serves all steps, shifted at random
_EQUAL = 1e-5  # energies that differ by less, in units of the largest coefficient, count as equal


class _Sum(NamedTuple):
    """Some `Products` on one site of every supercell.

    Attributes:
        coefficients: What they all share.
        rows: Where their factors are, with the axes (factor, product, supercell). A row of the
            annealer's occupations is its first three axes taken as one, and has all the columns.
    """

    coefficients: Vector
    rows: Array


class Annealer:
    """The runs on some `supercells`, which must come by falling size.

    Each supercell has `copies` runs in each of the `directions`, and these are its *columns*. A
    run's state is held as occupations (see `monomials`). Since the supercells come by falling size,
    those that are large enough to have a site t are always the first few.
    """

    def __init__(
        self,
        fields: LocalFields,
        value_counts: Sequence[int],
        supercells: Sequence[Supercell],
        directions: Sequence[Vector],
        copies: int,
    ) -> None:
        self._value_counts = value_counts
        self._supercells = supercells
        self._copies = copies
        # The axes are the site, its value index less 1, the supercell and the column.
        most_sites = supercells[0].cell_count * len(value_counts)
        shape = (most_sites, max(value_counts) - 1, len(supercells), len(directions) * copies)
        self._occupations = np.zeros(shape, np.uint8)
        self._weights = _weights(fields, directions, copies)
        sizes = np.array([each.cell_count for each in supercells]) * len(value_counts)
        # For each site, how many of the supercells have it.
        self._having = [int((sizes > site).sum()) for site in range(most_sites)]
        self._sums = self._sums_on_sites(fields)

    def _sums_on_sites(self, fields: LocalFields) -> list[list[list[_Sum]]]:
        """For each site and each value index above 0, the sums that make up its cost."""
        site_count, _, supercell_count, _ = self._occupations.shape
        sites_per_cell = len(self._value_counts)
        neighbours = _neighbours(fields)
        number_of = {site: k for k, site in enumerate(neighbours)}
        # The axes are the cell, the neighbour of that cell, and the supercell.
        images = np.zeros((site_count // sites_per_cell, len(neighbours), supercell_count), np.intp)
        if neighbours:
            for k, supercell in enumerate(self._supercells):
                images[: supercell.cell_count, :, k] = site_numbers(supercell, neighbours)

        sums = []
        for site in range(site_count):
            cell, number = divmod(site, sites_per_cell)
            around = images[cell, :, : self._having[site]]
            by_value = []
            for value in range(1, self._value_counts[number]):
                field = fields.get((number, value), ())
                by_value.append([self._located(products, number_of, around) for products in field])
            sums.append(by_value)
        return sums

    def _located(self, products: Products, number_of: Mapping[Site, int], around: Array) -> _Sum:
        """Where the factors of some products are, for one cell of each supercell that has it.

        Entry [`number_of[site]`, k] of `around` is the site of supercell k that lies at `site`, as
        seen from that cell.
        """
        _, value_count, supercell_count, _ = self._occupations.shape
        # The axes of these two are the factor and the product.
        neighbours = np.array([[number_of[x.site] for x in f] for f in products.factors], int).T
        values = np.array([[x.value - 1 for x in f] for f in products.factors], int).T
        supercells = np.arange(around.shape[1])
        rows = (around[neighbours] * value_count + values[..., None]) * supercell_count + supercells
        return _Sum(products.coefficients, rows)

    def lowest(self, sweeps: int, seed: int) -> list[PeriodicState]:
        """Anneals all runs, and gives the lowest tiling of each direction."""
        generator = np.random.default_rng(seed)
        *_, supercell_count, columns = self._occupations.shape
        noise = _Noise(generator, supercell_count * columns)
        self._sweep(np.zeros(columns, np.float32), noise)  # at an infinite temperature
        beta = np.full(columns, 2, np.float32)
        for wanted in np.geomspace(_FIRST_EXCITED, _LAST_EXCITED, sweeps):
            excited = self._sweep(beta, noise).reshape(-1, self._copies).mean(axis=1)
            # Too many excited draws raise β, and too few lower it. The tenth keeps the ratio off 0.
            ratio = (excited + wanted / 10) / wanted
            change = ratio.clip(1 / np.e, np.e) ** _STEERING
            beta *= np.repeat(change, self._copies)
        for _ in range(_QUENCH_SWEEPS):
            beta *= 10
            self._sweep(beta, noise)
        return self._best_runs()

    def _sweep(self, beta: Array, noise: _Noise) -> Array:
        """Draws each site once, at each column's inverse temperature `beta`.

        Gives each column's share of *excited* draws, those that miss a site's best value. It is
        measured on the first cell alone, which every supercell has.
        """
        repeats = (len(self._supercells), 1)  # numpy is quicker on whole arrays than on short rows
        weights = {key: np.tile(beta * each, repeats) for key, each in self._weights.items()}
        shares = []
        for site, (by_value, having) in enumerate(zip(self._sums, self._having)):
            if not by_value:
                continue
            costs = [self._cost(sums, weights, having) for sums in by_value]
            occupations = self._occupations[site, : len(costs), :having].view(bool)
            noise.draw(costs, occupations)
            if site < len(self._value_counts):
                drawn_cost = (occupations * costs).sum(axis=0)
                best_cost = np.minimum(np.min(costs, axis=0), 0)  # the value index 0 costs nothing
                shares.append((drawn_cost - best_cost > _EQUAL * beta).mean(axis=0))
        return np.asarray(np.mean(shares, axis=0))

    def _cost(self, sums: Sequence[_Sum], weights: Mapping[Vector, Array], having: int) -> Array:
        """β times what one value costs more than the first, with the axes (supercell, column)."""
        cost = np.zeros((having, self._occupations.shape[-1]), np.float32)
        for coefficients, rows in sums:
            cost += self._count_of_products(rows) * weights[coefficients][:having]
        return cost

    def _count_of_products(self, rows: Array) -> Array | int:
        """How many of some products are 1. One with no factor always is."""
        factor_count, product_count, _ = rows.shape
        if not factor_count:
            return int(product_count)
        by_row = self._occupations.reshape(-1, self._occupations.shape[-1])
        products = by_row.take(rows[0], axis=0)
        for of_factor in rows[1:]:
            products &= by_row.take(of_factor, axis=0)
        return np.asarray(products.sum(axis=0, dtype=np.min_scalar_type(product_count)))

    def _energies(self) -> Array:
        """Each run's energy per cell, up to a constant, with the axes (supercell, column)."""
        energies = np.zeros(self._occupations.shape[2:])
        for site, (by_value, having) in enumerate(zip(self._sums, self._having)):
            for occupied, sums in zip(self._occupations[site, :, :having], by_value):
                for coefficients, rows in sums:  # a product is met once from each of its sites
                    share = self._weights[coefficients].astype(float) / (len(rows) + 1)
                    energies[:having] += occupied * (self._count_of_products(rows) * share)
        energies /= [[supercell.cell_count] for supercell in self._supercells]
        return energies

    def _best_runs(self) -> list[PeriodicState]:
        """For each direction, the lowest run on the smallest supercell that has its energy."""
        energies = self._energies()
        tilings = []
        for first in range(0, energies.shape[1], self._copies):
            of_direction = energies[:, first : first + self._copies]
            lowest_runs = np.argwhere(of_direction < of_direction.min() + _EQUAL)
            number, copy = lowest_runs[-1]  # the last supercell is the smallest
            tilings.append(self._tiling(number, column=first + copy))
        return tilings

    def _tiling(self, number: int, column: int) -> PeriodicState:
        """The present state of one run, on the supercell that has this `number`."""
        supercell = self._supercells[number]
        site_count = supercell.cell_count * len(self._value_counts)
        occupations = self._occupations[:site_count, :, number, column]
        value_indices = occupations @ np.arange(1, occupations.shape[1] + 1)
        return PeriodicState(supercell, tuple(value_indices.tolist()))


class _Noise:
    """Random numbers for the heat bath, for arrays of at most `size` runs."""

    def __init__(self, generator: np.random.Generator, size: int) -> None:
        self._generator = generator
        self._gumbel = generator.gumbel(size=size + _NOISE_SHIFTS).astype(np.float32)
        self._logistic = generator.logistic(size=size + _NOISE_SHIFTS).astype(np.float32)

    def draw(self, costs: Sequence[Array], occupations: Array) -> None:
        """Sets a site's `occupations` to a value that is drawn with the weight exp(-cost).

        That is the value whose cost is least once a Gumbel number is taken off each. The difference
        of two such numbers is a logistic one. The value index 0 has the cost 0.
        """
        if len(costs) == 1:
            np.less(costs[0], self._some(self._logistic, costs[0]), out=occupations[0])
            return
        shaken = [cost - self._some(self._gumbel, cost) for cost in (0 * costs[0], *costs)]
        drawn = np.argmin(shaken, axis=0)
        for value, occupied in enumerate(occupations, 1):
            np.equal(drawn, value, out=occupied)

    def _some(self, numbers: Array, like: Array) -> Array:
        """A stretch of `numbers` from a random start, in the shape of `like`."""
        start = int(self._generator.random() * _NOISE_SHIFTS)
        return numbers[start : start + like.size].reshape(like.shape)


def _neighbours(fields: LocalFields) -> list[Site]:
    """The sites, in order, on which the costs in the cell at the origin depend."""
    sites: set[Site] = set()
    for field in fields.values():
        for products in field:
            for factors in products.factors:
                sites.update(occupation.site for occupation in factors)
    return sorted(sites)


def _weights(fields: LocalFields, directions: Sequence[Vector], copies: int) -> dict[Vector, Array]:
    """The energy that each set of coefficients stands for, as a float for each column."""
    by_direction = [_weights_in(direction, fields) for direction in directions]
    weights = {}
    for coefficients in by_direction[0]:
        of_directions = [each[coefficients] for each in by_direction]
        weights[coefficients] = np.repeat(of_directions, copies).astype(np.float32)
    return weights


def _weights_in(direction: Vector, fields: LocalFields) -> dict[Vector, float]:
    """The energy of each set of coefficients in one direction, in units of the strongest bond.

    Where the fields are far stronger than any bond, the unit is a hundredth of the largest. To
    break a rule costs more than any change of one site can gain.
    """
    energies = {}
    strongest_bond = 0
    most_gain = 0
    for field in fields.values():
        gain = 0
        for coefficients, factors in field:
            energy = dot(direction, coefficients[:-1])
            energies[coefficients] = energy
            gain += abs(energy) * len(factors)
            if factors[0]:  # a product with no other site in it is a field, and no bond
                strongest_bond = max(strongest_bond, abs(energy))
        most_gain = max(most_gain, gain)
    largest = max(map(abs, energies.values())) or 1
    unit = max(Fraction(strongest_bond), Fraction(largest, 100))
    penalty = 2 * (unit + most_gain)

    weights = {}
    for coefficients, energy in energies.items():
        broken_rules = coefficients[-1]
        weights[coefficients] = float((energy + penalty * broken_rules) / unit)
    return weights
