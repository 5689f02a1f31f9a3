"""With one variable: the points between which some functions keep their signs.

A polynomial in the generators is A + B·y in its last root y. Where it vanishes, so does its norm
(A + B·y)(A - B·y) = A² - B²·y², which has no y. Taking norms root by root leaves a polynomial in
the variable alone. Its real roots include every zero of the function, and perhaps some others. This
is cylindrical algebraic decomposition in one dimension: it needs no z3, and misses no interval,
however narrow.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from flint import arb, ctx, fmpq_mpoly, fmpq_poly, fmpz_poly

from exact_ladder.exact.algebraic import ends
from exact_ladder.exact.numbers import Vector
from exact_ladder.exact.real.field import FunctionField
from exact_ladder.exact.real.quotients import by_powers
from exact_ladder.exact.real.signs import Unsettled

_FIRST_PRECISION = 64  # bits; it is doubled until all roots are told apart


class RealRoot(NamedTuple):
    """The real root number `position`, in rising order, of an irreducible polynomial.

    `polynomial` lists the coefficients from the constant up.
    """

    polynomial: Vector
    position: int

    def ball(self) -> arb:
        """A ball around it, at FLINT's present precision."""
        return _real_roots(self.polynomial)[self.position]


class Cut(NamedTuple):
    """A root, and two rational numbers between which it is the only one of its decomposition."""

    root: RealRoot
    low: Fraction
    high: Fraction


def cuts(field: FunctionField, polynomials: Iterable[fmpq_mpoly]) -> list[Cut]:
    """Rising values of the coordinate, such that no polynomial changes its sign between two.

    The field must have one variable and no CONSTANT. Between two cuts a polynomial that is zero
    anywhere is zero throughout.

    >>> import sympy
    >>> x = sympy.Symbol("x", real=True)
    >>> function = sympy.sqrt(1 + x**2) - 2 * x
    >>> field = FunctionField([x], {}, [function])
    >>> [cut.root for cut in cuts(field, [field.quotient(function).top])]  # ±1/√3
    [RealRoot(polynomial=(-1, 0, 3), position=0), RealRoot(polynomial=(-1, 0, 3), position=1)]
    """
    irreducible = set()
    for curve in curves(field, polynomials):
        irreducible.update(irreducible_factors(in_one_generator(curve, field.generator_of(0))))
    return isolated_roots(sorted(irreducible))


def curves(
    field: FunctionField, polynomials: Iterable[fmpq_mpoly], with_kinks: bool = True
) -> list[fmpq_mpoly]:
    """Irreducible polynomials in the coordinates: off their zeros, these keep their signs.

    Without the kinks of roots and moduli, they only hold the arcs on which one of these vanishes.
    Raises `Unsettled` in the rare case that the conjugates of least roots cancel.
    """
    if with_kinks:
        polynomials = [*polynomials, *_kinks(field)]
    found = {}
    for polynomial in polynomials:
        for without_roots in _norms(field, polynomial):
            for factor, _ in field.in_tangents(without_roots).factor()[1]:
                found[str(factor)] = factor
    return list(found.values())


def _kinks(field: FunctionField) -> Iterator[fmpq_mpoly]:
    """Polynomials off whose zeros all of a field's generators are smooth."""
    # A root or a modulus is smooth except where its argument is zero or has a pole.
    for argument in field.arguments.values():
        yield argument.top
        yield argument.bottom
    # A least root is smooth except where it meets another root, or a coefficient has a pole.
    for number in field.coefficients:
        equation = field.equation(number)
        yield equation.top.discriminant(number)
        yield equation.bottom


def _norms(field: FunctionField, polynomial: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
    """Polynomials with no root or modulus in them, one of which vanishes wherever this one does."""
    for factor, _ in polynomial.factor()[1]:  # the norms of factors are smaller than of a product
        roots = [number for number in field.algebraic if factor.degrees()[number] > 0]
        if not roots:
            yield factor
            continue
        last = max(roots)
        norm = field.norm(factor, last)
        yield from _norms(field, norm)
        # A norm may vanish on an open set, as that of x + |x| does. At each point there, A + By is
        # either 0 or 2A. It is continuous, so it can pass from one to the other only where A = 0.
        if field.may_vanish_on_open_set(norm):
            if last in field.coefficients:  # with more than two conjugates there is no such rule
                raise Unsettled
            yield from _norms(field, by_powers(factor, last).get(0, factor * 0))


def in_one_generator(polynomial: fmpq_mpoly, number: int) -> fmpz_poly:
    """A multiple of a polynomial that has no other generator, as one in a single variable."""
    coefficients = {int(powers[number]): value for powers, value in polynomial.terms()}
    degree = max(coefficients, default=0)
    return fmpq_poly([coefficients.get(power, 0) for power in range(degree + 1)]).numer()


def irreducible_factors(polynomial: fmpz_poly) -> list[Vector]:
    """The distinct factors, each by its coefficients. The polynomial 0 has none."""
    return [tuple(map(int, factor.coeffs())) for factor, _ in polynomial.factor()[1]]


def _real_roots(polynomial: Vector) -> list[arb]:
    roots = fmpz_poly(list(polynomial)).complex_roots()
    return sorted((root.real for root, _ in roots if root.imag == 0), key=arb.mid)


def isolated_roots(polynomials: Sequence[Vector]) -> list[Cut]:
    """All real roots in order. Distinct irreducible polynomials share none, so balls part them."""
    precision = _FIRST_PRECISION
    while True:
        found = []
        with ctx.workprec(precision):
            for polynomial in polynomials:
                for position, enclosure in enumerate(_real_roots(polynomial)):
                    found.append(Cut(RealRoot(polynomial, position), *ends(enclosure)))
        found.sort(key=lambda cut: cut.low)
        if all(left.high < right.low for left, right in pairwise(found)):
            return found
        precision *= 2


def points_between(found: Sequence[Cut]) -> list[Fraction]:
    """A simple rational number below all cuts, one between each two, and one above all."""
    if not found:
        return [Fraction(1)]
    inner = [simplest_between(left.high, right.low) for left, right in pairwise(found)]
    return [Fraction(ceil(found[0].low) - 1), *inner, Fraction(floor(found[-1].high) + 1)]


def simplest_within(low: Fraction | None, high: Fraction | None) -> Fraction:
    """As `simplest_between`, where an end of None is infinite."""
    if low is None:
        low = (Fraction(1) if high is None else high) - 2
    return simplest_between(low, low + 2 if high is None else high)


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """A fraction of least denominator strictly between two, from their continued fractions.

    >>> simplest_between(Fraction("1.3999"), Fraction("1.4001"))
    Fraction(7, 5)
    """
    if low < 0 < high:
        return Fraction(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    wholes = []  # the terms that the two continued fractions share
    while floor(low) + 1 >= high and low != floor(low):
        wholes.append(floor(low))
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    simplest = Fraction(floor(low) + 1)
    if simplest >= high:  # `low` is whole
        simplest = low + Fraction(1, floor(1 / (high - low)) + 1)
    for whole in reversed(wholes):
        simplest = whole + 1 / simplest
    return simplest
