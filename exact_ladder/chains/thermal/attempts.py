"""All quantities at one temperature, as far as FLINT's present precision gives them.

Let E and M be the energy and the densities' sums per cell, and θ = βh the fields of the held ones.

    free energy     f = -T (ln λ - θ·M)
    entropy         s = β (⟨E⟩ - f)
    specific heat   c = β² var E, less the part of that which goes with the held densities
    susceptibility  χ = β var M, for the first held density or else the first, with all fields fixed

The Massieu function g = ln λ - θ·M is least at the right θ, and is -βf there.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import reduce

from flint import arb, arb_mat

from exact_ladder.chains.thermal.cumulants import Ensemble, all_fit_balls
from exact_ladder.chains.thermal.digits import Enclosure
from exact_ladder.chains.thermal.fields import FieldSearch
from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.thermal.weights import Weights
from exact_ladder.exact.algebraic import ball

FREE_ENERGY, ENERGY, ENTROPY, SPECIFIC_HEAT = "free_energy", "energy", "entropy", "specific_heat"
SUSCEPTIBILITY, CORRELATION_LENGTH = "susceptibility", "correlation_length"
DENSITY, FIELD, CORRELATION = "density", "field", "correlation"

Name = tuple[str, str, int]
"""A quantity's kind, its density or its site if it has one, and its distance if it has one."""

_ENERGY = 0  # its number among the observables
_PROBE = 1e-12  # by how much g must rise on both sides of its minimum, for a bracket in floats
_MISSED = 1e-6  # a field in floats is no answer if it misses the held sum by more
_SECANT_STEP = Fraction(1, 2**100)


class HeldDensities:
    """What a problem says of a graph's densities.

    Attributes:
        values: That of each density which is known beforehand: held, or 0 by spin reversal.
        sought: The held ones whose field is to be found. Spin reversal makes that of any other 0.
        observables: The number of each density among the observables.
    """

    def __init__(self, graph: ThermalGraph) -> None:
        held = {name: graph.problem.fixed[name] for name in graph.problem.held}
        is_symmetric = not any(held.get(name) for name in graph.odd_densities)
        vanishing = graph.odd_densities if is_symmetric else []
        self.values = dict.fromkeys(vanishing, Fraction(0)) | held
        self.sought = [name for name in held if name not in vanishing]
        self.observables = {name: number for number, name in enumerate(graph.densities, 1)}


class ThermalAttempt:
    """An attempt at one `temperature`. It must be used at the precision at which it was made."""

    def __init__(self, graph: ThermalGraph, held: HeldDensities, temperature: Fraction) -> None:
        self._graph = graph
        self._held = held
        self._temperature = temperature
        self._beta = ball(1 / temperature)
        self._weights = Weights(graph, 1 / temperature)
        self._in_balls = all_fit_balls(graph)
        model = graph.problem.model
        self._sites = len(model.sites)
        self._per_unit = ball(Fraction(model.sites_per_unit, self._sites))
        # The sum per cell of each density whose field is sought, by its observable's number.
        self._sums = {held.observables[x]: ball(held.values[x] * self._sites) for x in held.sought}

    def _ensembles(self, thetas: Sequence[arb]) -> list[Ensemble]:
        """All families' ensembles, the likeliest first, at these θ of the sought densities."""
        fields = dict(zip(self._held.sought, thetas))
        of_all = [fields.get(name, arb(0)) for name in self._graph.densities]
        ensembles = [Ensemble(self._graph, x, self._weights, of_all) for x in self._graph.families]
        return sorted(ensembles, key=lambda ensemble: -ensemble.log_eigenvalue.mid())

    def _likeliest(self, thetas: Sequence[arb]) -> Ensemble:
        return self._ensembles(thetas)[0]

    def near_thetas(self, start: Sequence[arb]) -> list[arb]:
        """Unchecked values of the sought θ, from those at the `start`."""
        return self._search.near(start) if start else []

    @property
    def _search(self) -> FieldSearch:
        return FieldSearch(self._likeliest, self._sums, self._in_balls)

    def enclosures(
        self, near: Sequence[arb], wanted: Collection[str], distance: int
    ) -> dict[Name, Enclosure]:
        """The `wanted` kinds of quantity; none if the held densities' θ are not `near` these."""
        thetas = self._search.enclosed(near) if near and self._in_balls else near
        if thetas is None:
            return {}
        ensembles = self._ensembles(thetas)
        # Families that cannot be told apart all count. Any mixture is within the union of them.
        tied = _tied(ensembles)
        if thetas and (len(tied) > 1 or self._misses_held_sums(tied[0])):
            return {}
        of_each = [self._quantities(ensemble, thetas, wanted, distance) for ensemble in tied]
        found = {
            name: Enclosure.of(reduce(arb.union, [each[name] for each in of_each]))
            for name in of_each[0]
        }
        if len(tied) > 1 and (SUSCEPTIBILITY, "", 0) in found:  # a field may choose between them
            found[SUSCEPTIBILITY, "", 0] = Enclosure(arb(0), arb.pos_inf())
        if CORRELATION_LENGTH in wanted:
            found[CORRELATION_LENGTH, "", 0] = _decay_rate(ensembles).inverse()
        return found

    def _misses_held_sums(self, ensemble: Ensemble) -> bool:
        return any(abs(ensemble.mean(k) - total) > _MISSED for k, total in self._sums.items())

    def _quantities(
        self, ensemble: Ensemble, thetas: Sequence[arb], wanted: Collection[str], distance: int
    ) -> dict[Name, arb]:
        """The quantities of one family, by the formulas at the top of this file."""
        problem, held = self._graph.problem, self._held
        beta, per_unit = self._beta, self._per_unit
        massieu = self._search.massieu(ensemble, thetas)
        values: dict[Name, arb] = {}
        if FREE_ENERGY in wanted:
            is_enclosed = self._in_balls or not thetas
            least = massieu if is_enclosed else self._least_in_floats(ensemble, thetas)
            values[FREE_ENERGY, "", 0] = -least / beta * per_unit
        if ENERGY in wanted or ENTROPY in wanted:
            energy = self._mean(ensemble, _ENERGY)
            values[ENERGY, "", 0] = energy * per_unit
            values[ENTROPY, "", 0] = (massieu + beta * energy) * per_unit
        if SPECIFIC_HEAT in wanted:
            values[SPECIFIC_HEAT, "", 0] = beta * beta * self._energy_variance(ensemble) * per_unit
        if DENSITY in wanted:
            for name, observable in held.observables.items():
                if name in held.values:
                    values[DENSITY, name, 0] = ball(held.values[name])
                else:
                    values[DENSITY, name, 0] = self._mean(ensemble, observable) / self._sites
        if SUSCEPTIBILITY in wanted and held.observables:
            first = held.observables[problem.axis or problem.model.densities[0]]
            values[SUSCEPTIBILITY, "", 0] = beta * ensemble.covariance(first, first) / self._sites
        theta_of = dict(zip(held.sought, thetas))
        for name in problem.held:
            values[FIELD, name, 0] = theta_of.get(name, arb(0)) / beta
        if CORRELATION in wanted:
            for site, row in ensemble.correlations(self._graph.ising_sites[0], distance).items():
                for cells, value in enumerate(row):
                    values[CORRELATION, problem.model.sites[site], cells] = value
        return {name: value for name, value in values.items() if name[0] in wanted}

    def _mean(self, ensemble: Ensemble, observable: int) -> arb:
        """An observable's mean per cell, even if two eigenvalues are too close to tell apart.

        The eigenvectors then give no finite ball. But the mean is the slope of ln λ, by -β for
        the energy and by θ for a density. Since ln λ is convex, it lies between two secants.
        """
        mean = ensemble.mean(observable)
        if not ensemble.in_balls:
            return mean + arb(0, ensemble.likely_error([observable]))
        if mean.is_finite() or self._sums:
            return mean
        secants = []
        for step in (_SECANT_STEP, -_SECANT_STEP):
            beta = 1 / self._temperature - (step if observable == _ENERGY else 0)
            thetas = [ball(step * (k == observable)) for k in self._held.observables.values()]
            beside = Ensemble(self._graph, ensemble.family, Weights(self._graph, beta), thetas)
            secants.append((beside.log_eigenvalue - ensemble.log_eigenvalue) / ball(step))
        return reduce(arb.union, secants)

    def _energy_variance(self, ensemble: Ensemble) -> arb:
        """The variance of E at fixed densities: what its regression on the held sums leaves."""
        variance = ensemble.covariance(_ENERGY, _ENERGY)
        if not self._sums:
            return variance
        with_energy = arb_mat([[ensemble.covariance(_ENERGY, k)] for k in self._sums])
        slopes = self._search.covariances(ensemble).solve(with_energy, nonstop=True)
        return variance - (with_energy.transpose() * slopes)[0, 0]

    def _least_in_floats(self, ensemble: Ensemble, thetas: Sequence[arb]) -> arb:
        """A bracket round the least g, for one density. With several, none is found.

        A convex function that is higher a step away on both sides has its minimum between them,
        and that is below its value here by no more than it rises.
        """
        here = self._search.massieu(ensemble, thetas)
        curvature = self._search.covariances(ensemble)[0, 0].mid()
        if len(thetas) > 1 or not curvature > 0:
            return arb.nan()
        step = (2 * (_PROBE + 8 * here.rad()) / curvature).sqrt()
        sides = [[arb(float(thetas[0] + sign * step))] for sign in (1, -1)]
        rises = [self._search.massieu(self._likeliest(side), side) - here for side in sides]
        if not all(rise > 0 for rise in rises):
            return arb.nan()
        return here.union(here - 2 * max(rise.upper() for rise in rises))  # the steps are rounded


def _decay_rate(ensembles: Sequence[Ensemble]) -> Enclosure:
    """ln|λ/λ₁| of the whole matrix. λ₁ is the likeliest family's own, or another family's λ."""
    first, *others = ensembles
    tied = _tied(ensembles)
    # A periodic family has other eigenvalues of the size of λ, so correlations never decay.
    if first.graph.windows.model.terms.forbid and all(x.family.is_periodic for x in tied):
        return Enclosure(arb(0), arb(0))
    if len(tied) > 1:  # λ is one of theirs, and λ₁ is no less than another
        spread = reduce(arb.union, [ensemble.log_eigenvalue for ensemble in tied])
        return Enclosure(arb(0), (2 * spread.rad()).upper())
    low, high = first.transfer.decay_rate()
    for other in others:
        difference = first.log_eigenvalue - other.log_eigenvalue
        low = min(low, max(difference.lower(), arb(0)))
        high = min(high, difference.upper())
    return Enclosure(low, high)


def _tied(ensembles: Sequence[Ensemble]) -> list[Ensemble]:
    """The families that may be the likeliest: all that are not proved to be below the first."""
    return [x for x in ensembles if not x.log_eigenvalue < ensembles[0].log_eigenvalue]
