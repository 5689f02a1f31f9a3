"""Statements about signs as SMT-LIB, the language that z3 reads.

z3 is quick while it can try rational points, and slow once an equation forces algebraic ones on
it. So the equations that define roots and sines can be removed, at the price of higher degrees:

    a root y = √a       A + By > 0 is told from the signs of A, B and A² - aB², which have no y
    an angle            its cosine and sine are rational in τ, the tangent of half of it

τ misses the angle π. That loses no open set, but may lose the solution of an equation.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from flint import ctx, fmpq_mpoly

from exact_ladder.exact.algebraic import ends
from exact_ladder.exact.real.balls import ball_around
from exact_ladder.exact.real.field import FunctionField
from exact_ladder.exact.real.generators import CONSTANT, LEAST_ROOT, SINE
from exact_ladder.exact.real.signs import NOT_ZERO, POSITIVE, ZERO

_CONSTANT_BITS = 100  # z3 is told a constant such as cos(9/10) to this precision


class SmtTranslation:
    """Writes statements about a field's polynomials. Generator number k is the variable gk.

    With `in_tangents`, the variable of a sine stands for τ, and that of its cosine is not used.

    >>> import sympy
    >>> x = sympy.Symbol("x", real=True)
    >>> field = FunctionField([x], {}, [])
    >>> SmtTranslation(field, False, False).statement(field.quotient(x).top, POSITIVE)
    '(> (+ 0.0 (* (/ 1.0 1.0) g0)) 0.0)'
    """

    def __init__(self, field: FunctionField, removes_roots: bool, in_tangents: bool) -> None:
        assert removes_roots or not in_tangents, "a root's own equation is written in cosines"
        self.field = field
        self.in_tangents = in_tangents
        # The root of a number stays, since removing it would double every degree.
        roots = [k for k in field.arguments if field.generators[k].function.free_symbols]
        self._removed = roots if removes_roots else []
        self._known: dict[str, str] = {}

    def statement(self, polynomial: fmpq_mpoly, relation: str) -> str:
        """That a polynomial is POSITIVE, ZERO or NOT_ZERO."""
        if relation == POSITIVE:
            return self._positive(polynomial)
        if not any(polynomial.degrees()[number] > 0 for number in self._removed):
            is_zero = f"(= {_term(self._with_angles(polynomial))} 0.0)"
            return is_zero if relation == ZERO else f"(not {is_zero})"
        not_zero = f"(or {self._positive(polynomial)} {self._positive(-polynomial)})"
        return not_zero if relation == NOT_ZERO else f"(not {not_zero})"

    def _positive(self, polynomial: fmpq_mpoly) -> str:
        key = str(polynomial)
        if key not in self._known:
            roots = [number for number in self._removed if polynomial.degrees()[number] > 0]
            if roots:
                self._known[key] = self._without_root(polynomial, max(roots))
            else:
                self._known[key] = f"(> {_term(self._with_angles(polynomial))} 0.0)"
        return self._known[key]

    def _without_root(self, polynomial: fmpq_mpoly, number: int) -> str:
        """A + By > 0 for y ≥ 0: both parts are positive, or one is and outweighs the other."""
        a, b, excess = self.field.root_parts(polynomial, number)
        cases = [(a, b), (a, excess), (b, -excess)]
        options = [f"(and {self._positive(x)} {self._positive(y)})" for x, y in cases]
        return f"(or {' '.join(options)})"

    def _with_angles(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return self.field.in_tangents(polynomial) if self.in_tangents else polynomial

    def definitions(self, polynomials: Iterable[fmpq_mpoly]) -> list[str]:
        """What makes each generator that these need, and that is left, the function it stands for.

        A constant is only confined to a tiny interval. What has no solution for any value in it
        has none for the true one.
        """
        statements = []
        for number in self._needed(polynomials):
            generator, name = self.field.generators[number], f"g{number}"
            if generator.kind == CONSTANT:
                with ctx.workprec(_CONSTANT_BITS):
                    low, high = ends(ball_around(generator.function))
                statements.append(f"(<= {real(low)} {name} {real(high)})")
            elif generator.kind == LEAST_ROOT:
                statements += self._is_least_root(number)
            elif generator.kind == SINE and not self.in_tangents:
                statements.append(f"(= (+ (* {name} {name}) (* g{number - 1} g{number - 1})) 1.0)")
            elif number in self.field.arguments and number not in self._removed:
                top, bottom = self.field.squares[number].top, self.field.squares[number].bottom
                statements.append(f"(= (* {name} {name} {_term(bottom)}) {_term(top)})")
                statements.append(f"(>= {name} 0.0)")
        return statements

    def _needed(self, polynomials: Iterable[fmpq_mpoly]) -> list[int]:
        """The sines, the generators that the polynomials have, and those that define them."""
        sines = {number for number, each in enumerate(self.field.generators) if each.kind == SINE}
        return sorted({*sines, *self.field.generators_of(polynomials)})

    def _is_least_root(self, number: int) -> list[str]:
        """p(y) = 0, and the derivatives at y have the signs that they have far below all roots.

        Then all terms of p's Taylor series have one sign below y, so no root lies there. If all
        roots are real, those of each derivative lie between them, so the least root passes.
        """
        equation = self.field.equation(number)
        statements = [self.statement(equation.top, ZERO)]
        degree = int(equation.top.degrees()[number])
        derivative = equation.of_same_sign
        for order in range(1, degree):
            derivative = derivative.derivative(number)
            has_wrong_sign = self.statement(-derivative * (-1) ** (degree - order), POSITIVE)
            statements.append(f"(not {has_wrong_sign})")
        return statements

    def coordinate(self, coordinate: int) -> tuple[str, str]:
        """A point's coordinate as a ratio of two terms. That of an angle is τ = s/(1 + c)."""
        number = self.field.generator_of(coordinate)
        is_ratio = self.field.generators[number].kind == SINE and not self.in_tangents
        return f"g{number}", f"(+ 1.0 g{number - 1})" if is_ratio else "1.0"

    def between(self, coordinate: int, low: Fraction, high: Fraction) -> str:
        """That a coordinate lies in a closed interval."""
        top, bottom = self.coordinate(coordinate)
        least, most = (f"(* {real(end)} {bottom})" for end in (low, high))
        return f"(and (> {bottom} 0.0) (<= {least} {top} {most}))"


def real(number: Fraction) -> str:
    """A rational number in SMT-LIB."""
    size = f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return f"(- {size})" if number < 0 else size


def _term(polynomial: fmpq_mpoly) -> str:
    products = []
    for powers, coefficient in polynomial.terms():
        factors = "".join(f" g{number}" * int(power) for number, power in enumerate(powers))
        products.append(f"(* {real(Fraction(int(coefficient.p), int(coefficient.q)))}{factors})")
    return f"(+ 0.0 {' '.join(products)})"
