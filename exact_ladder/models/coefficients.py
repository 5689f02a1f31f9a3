"""A Hamiltonian with functions of parameters in it, as a linear one with definitions.

In t^2/U*s[i]*s[i+1] + cos(x)*s[i], each function that multiplies some sites gets a name of its own:

    c1*s[i]*s[i+1] + c2*s[i],   c1 = t^2*1/(U),   c2 = cos(x)

The definitions stay text. They are read when a problem is posed, just as those of --at are.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from exact_ladder.errors import ExpressionError, NumberNeeded
from exact_ladder.exact.functions import Function
from exact_ladder.exact.polynomial import Monomial, Polynomial
from exact_ladder.reading import tree
from exact_ladder.reading.arithmetic import Arithmetic
from exact_ladder.reading.plain_form import PlainForm
from exact_ladder.reading.tokens import written
from exact_ladder.reading.tree import Node, Symbol

_OF_PARAMETERS = {"sqrt", "abs", "cos", "sin", "tan"}


class NamedCoefficients(NamedTuple):
    """An energy that is linear in its `couplings`, and what those that are new stand for."""

    energy: Polynomial
    couplings: list[str]
    definitions: dict[str, str]
    assumptions: list[str]


def with_named_coefficients(
    text: str, cell: Mapping[str, Sequence[Fraction]], constants: Mapping[str, Fraction]
) -> NamedCoefficients:
    """Read a plain formula whose coefficients may be any functions of parameters.

    Functions that multiply the same sum of sites, up to a factor, are added and get one name.

    >>> found = with_named_coefficients("J*s[i] + (1 + x)^2*s[i]*s[i+1]", {"s": [1, -1]}, {})
    >>> found.couplings, found.definitions
    (['c1', 'J'], {'c1': '((1 + x)^2)'})
    """
    form = _FormWithFunctions(cell, constants)
    site_sums = _by_function(form.read(text))
    energy = site_sums.pop((), Polynomial())  # the terms with no parameter

    shared: dict[Polynomial, list[tuple[Fraction, Monomial]]] = {}
    for function, site_sum in site_sums.items():
        leading = site_sum.terms[0][1]
        shared.setdefault(site_sum.scaled(1 / leading), []).append((leading, function))

    couplings, definitions = [], {}
    unused_names = (f"c{number}" for number in count(1) if not form.is_name(f"c{number}"))
    for site_sum, functions in shared.items():
        (factor, function), *others = functions
        (atom, power), *more_factors = function
        if not others and not more_factors and power == 1 and atom.name in form.couplings:
            name = atom.name  # a coupling that stands alone keeps its name
            site_sum = site_sum.scaled(factor)
        else:
            name = next(unused_names)
            definitions[name] = " + ".join(_as_text(*term) for term in functions)
        couplings.append(name)
        energy += Polynomial.symbol(name) * site_sum
    return NamedCoefficients(energy, couplings, definitions, form.assumptions)


def _by_function(energy: Polynomial) -> dict[Monomial, Polynomial]:
    """The sum of sites that each product of names multiplies."""
    site_sums: dict[Monomial, Polynomial] = {}
    for monomial, coefficient in energy.terms:
        names = tuple(factor for factor in monomial if factor[0].kind == "name")
        sites = tuple(factor for factor in monomial if factor[0].kind != "name")
        term = Polynomial.total([(sites, coefficient)])
        site_sums[names] = site_sums.get(names, Polynomial()) + term
    return site_sums


def _as_text(factor: Fraction, function: Monomial) -> str:
    parts = [f"{atom.name}^{power}" if power > 1 else atom.name for atom, power in function]
    return "*".join(parts if factor == 1 else [f"({factor})", *parts])


class _FormWithFunctions(PlainForm):
    """The plain form, in which each function of parameters is a name: its own text, in brackets."""

    def __init__(
        self, cell: Mapping[str, Sequence[Fraction]], constants: Mapping[str, Fraction]
    ) -> None:
        super().__init__(cell, constants)
        self._linear_form = PlainForm(cell, constants)
        self._site_names = set(cell)

    def value(self, node: Node) -> Polynomial:
        """A power or a function with no site in it becomes a name, unless it is linear as it is."""
        has_powers = isinstance(node, Symbol) and bool(node.above)
        is_function = has_powers or isinstance(node, tree.Call | tree.Power)
        if not (is_function and self._is_of_parameters(node)):
            return super().value(node)
        try:
            self._linear_form.value(node)
        except ExpressionError as error:
            if isinstance(error, NumberNeeded) and error.is_exponent:
                raise
            return Polynomial.symbol(f"({written(node.tokens)})")
        return super().value(node)

    def _is_of_parameters(self, node: Node) -> bool:
        """Whether a tree has names but no sites, and only functions that parameters may have."""
        symbols = list(tree.nodes(node, Symbol))
        for symbol in symbols:
            if symbol.index or symbol.arguments or symbol.letter in self._site_names:
                return False
        functions = {call.function for call in tree.nodes(node, tree.Call)}
        return any(symbol.letter != "pi" for symbol in symbols) and functions <= _OF_PARAMETERS

    def times(self, left: Polynomial, right: Polynomial, node: Node) -> Polynomial:
        return Arithmetic.times(self, left, right, node)  # here a name may have powers

    def of_unknown(
        self, function: Function, argument: Polynomial, node: Node, role: str
    ) -> Polynomial:
        if role == "divides" and self._is_of_parameters(node):
            return Polynomial.symbol(f"(1/({written(node.tokens)}))")
        return super().of_unknown(function, argument, node, role)
