"""The Boltzmann variables of a problem, and its edges' weights as Laurent polynomials in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm

from sympy import Expr

from exact_ladder.chains.thermal.closed.laurent import Laurent, Powers
from exact_ladder.chains.thermal.closed.traces import Traces, TraceTerm
from exact_ladder.chains.thermal.graph import Family, ThermalGraph
from exact_ladder.exact.numbers import to_sympy

WeightMatrix = list[dict[int, Laurent]]
"""The entries of each row that are not zero, by their columns. No row or column is empty."""

_FINENESS = 4  # exponents are multiples of this, so that a weight can be halved, and halved again


class BoltzmannVariables:
    """First exp(-E/(`unit`·T)) for each E of the `energies`, and then one for each root sum.

    An energy is a key, a field or a square root in a cluster's levels, less any rational factor.
    The variable of a root sum is its `unit`-th root, so that all exponents are on one scale.
    """

    def __init__(self, graph: ThermalGraph, fields: Mapping[str, Expr]) -> None:
        """`fields` has the h of a term -hM for each held density."""
        self._graph = graph
        keys = {key: _as_formula(value) for key, value in graph.keys.items()}
        keys |= {name: -field for name, field in fields.items()}
        columns = {**graph.densities, **graph.energy}
        self._columns = [columns[key].values for key in keys]
        # The energy of one unit of each column, whose entries are integers.
        steps = [value / columns[key].denominator for key, value in keys.items()]

        traces = list(map(Traces(keys).of, graph.sectors))
        terms = [term for trace in traces for term in trace]
        multiples = [*steps, *(energy for term in terms for energy in term.energies)]
        parts = [_split(multiple) for multiple in multiples if multiple != 0]
        self.energies = list(dict.fromkeys(energy for _, energy in parts))
        self.root_sums = list(dict.fromkeys(x.polynomial for x in terms if x.polynomial))
        self.unit = _FINENESS * lcm(*(number.denominator for number, _ in parts))
        self._steps = [self._powers([step]) for step in steps]
        self._traces = [Laurent.of(map(self._term, trace)) for trace in traces]

    def _powers(self, multiples: Iterable[Expr]) -> Powers:
        """exp(-E/T), where E is the sum of some multiples of the energies."""
        powers = [0] * (len(self.energies) + len(self.root_sums))
        for multiple in multiples:
            if multiple != 0:
                number, energy = _split(multiple)
                powers[self.energies.index(energy)] += int(number * self.unit)
        return tuple(powers)

    def _term(self, term: TraceTerm) -> tuple[Powers, int]:
        powers = list(self._powers(term.energies))
        if term.polynomial:
            powers[len(self.energies) + self.root_sums.index(term.polynomial)] = self.unit
        return tuple(powers), term.times

    def _weight(self, edge: int) -> Laurent:
        """The Boltzmann factor of an edge's classical energy, times its clusters' traces."""
        weight = Laurent.of([(self._powers([]), 1)])
        for column, step in zip(self._columns, self._steps):
            weight = weight.shifted(tuple(int(column[edge]) * x for x in step))
        for choices in self._graph.choices:
            if choices[edge]:
                weight *= self._traces[choices[edge] - 1]
        return weight

    def layers(self, family: Family) -> list[WeightMatrix]:
        """The matrix of each layer."""
        matrices = []
        for layer in family.layers:
            rows: WeightMatrix = [{} for _ in range(layer.size)]
            for edge, source, target in zip(layer.edges, layer.source, layer.target.tolist()):
                rows[source][target] = rows[source].get(target, Laurent()) + self._weight(edge)
            matrices.append(rows)
        return matrices


def _as_formula(value: Fraction | Expr) -> Expr:
    return to_sympy(value) if isinstance(value, Fraction) else value


def _split(multiple: Expr) -> tuple[Fraction, Expr]:
    """A formula as a rational number times an energy, which is the same for all its multiples."""
    number, energy = multiple.as_content_primitive(radical=False)
    if energy.could_extract_minus_sign():
        number, energy = -number, -energy
    return Fraction(number.p, number.q), energy
