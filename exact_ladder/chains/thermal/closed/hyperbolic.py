"""A Laurent polynomial in Boltzmann variables as a short formula in exp, cosh and sinh.

Several ways of writing it are tried, all of them identities, and the shortest is kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import sympy
from sympy import Expr

from exact_ladder import limits
from exact_ladder.chains.thermal.closed.laurent import FlintFrame, Laurent, Powers, inverse

_MOST_TERMS = 48  # a longer polynomial is written term by term
_MOST_REVERSED = 4  # energies in the argument of one cosh
_MOST_VARIABLES = 10  # among which those are looked for


def length(formula: Expr) -> int:
    """How long a formula is in print. A function counts 3; a name, number or + counts 1."""
    if not formula.args:
        return 1
    own = 3 if formula.is_Function else 0
    if formula.is_Add:
        own = len(formula.args) - 1
    if formula.is_Pow and formula.exp == -1:
        return length(formula.base)
    return own + sum(length(part) for part in formula.args if part != -1)


def shortest(formulas: Iterable[Expr]) -> Expr:
    return min(formulas, key=length)


class Hyperbolic:
    """Writes polynomials in exp(-E/(`unit`·T)) for the `energies`, and roots of the `others`."""

    def __init__(
        self, energies: Sequence[Expr], others: Sequence[Expr], unit: int, temperature: Expr
    ) -> None:
        self._energies = energies
        self._others = others
        self._unit = unit
        self._temperature = temperature

    def formula(self, polynomial: Laurent, divisor: int = 1) -> Expr:
        """The polynomial over a number."""
        if len(polynomial) <= 1 or len(polynomial) > _MOST_TERMS:
            return self._term_by_term(polynomial) / divisor
        return shortest(way / divisor for way in self._ways(polynomial))

    def _ways(self, polynomial: Laurent) -> Iterator[Expr]:
        """As it is, with a monomial taken out that centres some exponents, and in factors."""
        centre = polynomial.centre
        nothing = (0,) * len(centre)
        singles = [_only(centre, [k]) for k in range(len(centre))]
        for outside in dict.fromkeys([nothing, centre, *singles]):
            yield self._monomial(outside) * self._paired(polynomial.shifted(inverse(outside)))
        frame = FlintFrame([polynomial])
        if frame.degree > limits.CLOSED_DEGREE:
            return
        content, factors = frame.to_flint(polynomial).factor()
        common = Laurent.of([(frame.lowest, int(content))])
        brackets = []
        for flint_factor, power in factors:
            (factor,) = frame.coefficients(flint_factor)
            common = common.shifted(tuple(int(power) * x for x in factor.centre))
            brackets.append(self._paired(factor.shifted(inverse(factor.centre))) ** int(power))
        yield sympy.Mul(self._term_by_term(common), *brackets)

    def _exponent(self, powers: Powers) -> Expr:
        """The -E/T of a monomial exp(-E/T), with its number and any common sign in front."""
        energy = sympy.Add(*(-x * energy for x, energy in zip(powers, self._energies)))
        content, rest = energy.primitive()
        if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(rest)):
            content, rest = -content, -rest
        return sympy.Mul(content / self._unit, rest, 1 / self._temperature)

    def _monomial(self, powers: Powers) -> Expr:
        of_others = zip(self._others, powers[len(self._energies) :])
        factors = [name ** sympy.Rational(x, self._unit) for name, x in of_others]
        return sympy.Mul(sympy.exp(self._exponent(powers)), *factors)

    def _term_by_term(self, polynomial: Laurent) -> Expr:
        return sympy.Add(*(x * self._monomial(powers) for powers, x in polynomial.terms))

    def _paired(self, polynomial: Laurent) -> Expr:
        """Terms that differ in the signs of some energies are joined into a cosh or a sinh.

        c·exp(u + v) ± c·exp(u - v) is 2c·exp(u) times cosh v or sinh v. The amplitudes
        2c·exp(u) of one cosh v or sinh v are collected, and may pair up in turn.

        Those energies are chosen that join the most terms. The same is done with what is left.
        """
        places = range(len(self._energies))
        present = [k for k in places if any(powers[k] for powers, _ in polynomial.terms)]
        sizes = range(1, _MOST_REVERSED + 1)
        choices = [x for size in sizes for x in combinations(present[-_MOST_VARIABLES:], size)]
        chosen = max(choices, key=lambda x: len(_pairs(polynomial, x)), default=())
        pairs = _pairs(polynomial, chosen)
        if not pairs:
            return self._term_by_term(polynomial)
        rest = dict(polynomial.terms)
        amplitudes: dict[tuple[Powers, bool], list[tuple[Powers, int]]] = {}
        for powers, image in pairs:
            coefficient = rest.pop(powers)
            is_even = rest.pop(image) == coefficient
            middle = tuple((x + y) // 2 for x, y in zip(powers, image))
            kind = (_only(powers, chosen), is_even)
            amplitudes.setdefault(kind, []).append((middle, 2 * coefficient))
        summands = [self._paired(Laurent.of(rest.items()))]
        for (argument, is_even), terms in amplitudes.items():
            function = sympy.cosh if is_even else sympy.sinh
            summands.append(self._paired(Laurent.of(terms)) * function(self._exponent(argument)))
        return sympy.Add(*summands)


def _only(powers: Powers, places: Sequence[int]) -> Powers:
    """The monomial's part in some of the variables."""
    return tuple(x if k in places else 0 for k, x in enumerate(powers))


def _pairs(polynomial: Laurent, places: Sequence[int]) -> list[tuple[Powers, Powers]]:
    """The terms that go into each other, up to a sign, when some exponents are negated."""
    coefficients = dict(polynomial.terms)
    pairs = []
    for powers, coefficient in polynomial.terms:
        image = tuple(-x if k in places else x for k, x in enumerate(powers))
        if powers < image and abs(coefficients.get(image, 0)) == abs(coefficient):
            pairs.append((powers, image))
    return pairs
