"""Functions of some real variables, as ratios of polynomials in a few generators.

`generators` says what those are. The square of a sine, a root or a modulus is replaced by its value
wherever it occurs. So a function that vanishes by these rules alone, as cos² + sin² - 1 does, is
the polynomial 0. Here a `number` is always that of a generator.

A *point* has one rational coordinate for each variable. That of an angle is the tangent of half of
it, τ, so that c = (1 - τ²)/(1 + τ²) and s = 2τ/(1 + τ²) are rational too.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy
from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, Symbol

from exact_ladder.exact.algebraic import ball
from exact_ladder.exact.real.balls import PRECISIONS, certain_sign
from exact_ladder.exact.real.generators import (
    CONSTANT,
    COSINE,
    LEAST_ROOT,
    MODULUS,
    ROOT,
    SINE,
    VARIABLE,
    GeneratorTable,
)
from exact_ladder.exact.real.quotients import Quotient, by_powers
from exact_ladder.exact.real.values import BALLS, NumberSystem, ratio_of, value_of

Coordinates = tuple[Fraction, ...]


class FunctionField:
    """Arithmetic on the ratios of polynomials in the generators of a `GeneratorTable`.

    Attributes:
        arguments: What each root and each modulus is taken of, by its number.
        squares: The square of each root, modulus and sine, in earlier generators.
        coefficients: Those of each least root's polynomial, from the constant up.

    >>> x = Symbol("x", real=True)
    >>> root = sympy.sqrt(1 + x**2)
    >>> field = FunctionField([x], {}, [root])
    >>> field.expression(field.quotient((root - x) * (root + x)).top)
    1
    """

    def __init__(
        self, variables: Sequence[Symbol], periods: Mapping[Symbol, int], functions: Iterable[Expr]
    ) -> None:
        self.variables = tuple(variables)
        self.periods = periods
        self._table = GeneratorTable(variables, periods, functions)
        self.generators = self._table.generators
        self._last_balls: tuple[object, list[arb]] = (None, [])

        names = tuple(f"g{number}" for number in range(max(1, len(self.generators))))
        self.ring = fmpq_mpoly_ctx.get(names, "lex")
        self.one = self.ring.constant(1)
        self.zero = self.ring.constant(0)
        self.arguments: dict[int, Quotient] = {}
        self.squares: dict[int, Quotient] = {}
        self.coefficients: dict[int, list[Quotient]] = {}
        for number, generator in enumerate(self.generators):
            if generator.kind == LEAST_ROOT:
                self.coefficients[number] = [*map(self.quotient, generator.function.coefficients)]
            elif generator.kind == SINE:
                self.squares[number] = self.whole(1 - self.ring.gen(number - 1) ** 2)
            elif generator.argument is not None:
                argument = self.reduced(self._converted(generator.argument))
                self.arguments[number] = argument
                is_root = generator.kind == ROOT
                self.squares[number] = argument if is_root else self.reduced(argument * argument)

    @property
    def has_constants(self) -> bool:
        """Whether some generator is a number, such as cos 1, that is known only through balls."""
        return any(generator.kind == CONSTANT for generator in self.generators)

    @property
    def algebraic(self) -> list[int]:
        """The generators that an equation defines: roots, moduli and least roots, in order."""
        return sorted([*self.arguments, *self.coefficients])

    def degree_of(self, number: int) -> int:
        """That of the equation which defines a generator; 1 if it has none."""
        if number in self.coefficients:
            return len(self.coefficients[number]) - 1
        return 2 if number in self.arguments else 1

    def generators_of(self, polynomials: Iterable[fmpq_mpoly]) -> list[int]:
        """The generators that the polynomials have, and those that define them."""
        used: set[int] = set()
        for polynomial in polynomials:
            used.update(k for k, degree in enumerate(polynomial.degrees()) if degree > 0)
        for number in reversed(self.algebraic):
            if number in used:
                for part in self.coefficients.get(number) or [self.arguments[number]]:
                    degrees = part.of_same_sign.degrees()
                    used.update(k for k, degree in enumerate(degrees) if degree > 0)
        return sorted(used)

    def has_least_roots(self, polynomials: Iterable[fmpq_mpoly]) -> bool:
        if not self.coefficients:
            return False
        return any(number in self.coefficients for number in self.generators_of(polynomials))

    # Polynomials and their ratios

    def whole(self, polynomial: fmpq_mpoly) -> Quotient:
        """A polynomial as a ratio, with the denominator 1."""
        return Quotient(polynomial, self.one)

    def quotient(self, function: Expr) -> Quotient:
        """A function that is made of those which the field was given."""
        return self.reduced(self._converted(self._table.in_unit_angles(function)))

    def _converted(self, function: Expr) -> Quotient:
        """A formula in unit angles as a ratio of polynomials, which may still have squares."""
        if function.is_Rational:
            return self.whole(self.ring.constant(fmpq(function.p, function.q)))
        if function in self._table.numbers:
            return self.whole(self.ring.gen(self._table.numbers[function]))
        if function.is_Pow:
            if function.exp.q == 1:
                base = self._converted(function.base)
            else:
                root = self._table.numbers[function.base, function.exp.q]
                base = self.whole(self.ring.gen(root))
            return self._power(base, function.exp.p)
        first, *others = map(self._converted, function.args)
        for other in others:
            first = first + other if function.is_Add else first * other
        return first

    def _power(self, base: Quotient, exponent: int) -> Quotient:
        """A whole power, by one factor at a time, so that one past the limits is soon refused."""
        power = self.whole(self.one)
        for _ in range(abs(exponent)):
            power *= base
        return power if exponent >= 0 else power.inverse()

    def reduced(self, function: Quotient) -> Quotient:
        """The same function with no square of a root, a modulus or a sine left in it."""
        for number in sorted(self.squares, reverse=True):
            if max(function.top.degrees()[number], function.bottom.degrees()[number]) > 1:
                top = self._without_squares(function.top, number)
                function = top * self._without_squares(function.bottom, number).inverse()
        return function

    def _without_squares(self, polynomial: fmpq_mpoly, number: int) -> Quotient:
        """The polynomial with (y²)^k·y in the place of y^(2k+1), and (y²)^k in that of y^(2k)."""
        total = self.whole(self.zero)
        for power, coefficient in by_powers(polynomial, number).items():
            left_over = self.whole(coefficient * self.ring.gen(number) ** (power % 2))
            total += left_over * self._power(self.squares[number], power // 2)
        return total

    def norm(self, polynomial: fmpq_mpoly, number: int) -> fmpq_mpoly:
        """The product over all y that solve a generator's equation: (A + By)(A - By) for a root.

        It has no y, and vanishes wherever the polynomial does.
        """
        if number in self.coefficients:
            resultant = self.equation(number).top.resultant(polynomial, number)
            return self.reduced(self.whole(resultant)).top
        conjugate = self.zero
        for power, coefficient in by_powers(polynomial, number).items():
            conjugate += coefficient * (-self.ring.gen(number)) ** power
        return self.reduced(self.whole(polynomial * conjugate)).top

    def equation(self, number: int) -> Quotient:
        """The polynomial that defines a root, in that generator. Its value is always 0."""
        if number in self.arguments:
            return self.whole(self.ring.gen(number) ** 2) + self.squares[number].scaled(-1)
        total = self.whole(self.zero)
        for power, coefficient in enumerate(self.coefficients[number]):
            total += coefficient * self.whole(self.ring.gen(number) ** power)
        return total

    def root_parts(
        self, polynomial: fmpq_mpoly, number: int
    ) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        """For A + By with a root y: polynomials without y, of the signs of A, B and |A| - |By|.

        Since y ≥ 0, these three give the sign of the sum. The last has that of A² - B²y².
        """
        reduced = self.reduced(self.whole(polynomial))
        parts = by_powers(reduced.top, number)
        # Multiplying by the denominator gives the same signs as dividing by it.
        a = parts.get(0, self.zero) * reduced.bottom
        b = parts.get(1, self.zero) * reduced.bottom
        excess = self.reduced(self.whole(a * a) + self.whole(-b * b) * self.squares[number])
        return a, b, excess.of_same_sign

    def in_tangents(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial of the same sign, in which each sine's generator stands for the angle's τ.

        It has c = (1 - τ²)/(1 + τ²) and s = 2τ/(1 + τ²) put in, and the denominator cleared.
        """
        for sine in (number for number, each in enumerate(self.generators) if each.kind == SINE):
            tangent = self.ring.gen(sine)
            parts = {}
            for of_sine, with_cosine in by_powers(polynomial, sine).items():
                for of_cosine, rest in by_powers(with_cosine, sine - 1).items():
                    parts[of_cosine, of_sine] = rest
            degree = max(map(sum, parts), default=0)
            polynomial = self.zero
            for (of_cosine, of_sine), rest in parts.items():
                numerators = (1 - tangent**2) ** of_cosine * (2 * tangent) ** of_sine
                polynomial += rest * numerators * (1 + tangent**2) ** (degree - of_cosine - of_sine)
        return polynomial

    def generator_of(self, coordinate: int) -> int:
        """The generator that stands for a coordinate after `in_tangents`: its last, the sine."""
        return max(k for k, each in enumerate(self.generators) if each.coordinate == coordinate)

    def may_vanish_on_open_set(self, polynomial: fmpq_mpoly) -> bool:
        """Whether a polynomial may be 0 all round a point, as x + |x| is for x < 0.

        Then so are its norms. The last has only variables, cosines and sines, so it is analytic,
        and must be 0 everywhere.
        """
        if self.coefficients and not self._has_zero_norm_at_a_point(polynomial):
            return False
        for number in reversed(self.algebraic):
            if polynomial.degrees()[number] > 0:
                polynomial = self.norm(polynomial, number)
        return bool(polynomial.is_zero())

    def _has_zero_norm_at_a_point(self, polynomial: fmpq_mpoly) -> bool:
        """Whether the last norm is 0 at one arbitrary point.

        If not, it is not 0 everywhere. This takes far less work than the norm as a polynomial.
        """
        variables = [k for k, each in enumerate(self.generators) if each.kind == VARIABLE]
        point = {number: 7 * number + 3**number + 10 for number in variables}
        polynomial = polynomial.subs(point)
        for number in reversed(self.algebraic):
            if polynomial.degrees()[number] > 0:
                polynomial = self.equation(number).top.subs(point).resultant(polynomial, number)
        return bool(self.reduced(self.whole(polynomial)).top.is_zero())

    def gradient(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """For each variable, a polynomial with the sign of the partial derivative."""
        slopes = [self.derivative(self.whole(polynomial), k) for k in range(len(self.variables))]
        return [slope.of_same_sign for slope in slopes]

    def derivative(self, function: Quotient, coordinate: int) -> Quotient:
        """The partial derivative by one variable, or by θ/L for an angle, by the chain rule."""
        top, bottom = function.top, function.bottom
        total = self.whole(self.zero)
        for number in range(len(self.generators)):
            outer = top.derivative(number) * bottom - top * bottom.derivative(number)
            if not outer.is_zero():
                total += Quotient.of(outer, bottom**2) * self._slope(number, coordinate)
        return total

    def _slope(self, number: int, coordinate: int) -> Quotient:
        """The derivative of one generator. From y² = a follows y' = a'/(2y)."""
        kind, _, own_coordinate, _ = self.generators[number]
        if kind == LEAST_ROOT:  # from p(y) = 0 follows y' = -(∂p/∂x)/(∂p/∂y)
            by_variable = by_root = self.whole(self.zero)
            for power, coefficient in enumerate(self.coefficients[number]):
                monomial = self.ring.gen(number) ** power
                by_variable += self.derivative(coefficient, coordinate) * self.whole(-monomial)
                by_root += coefficient * self.whole(monomial.derivative(number))
            return by_variable * by_root.inverse()
        if kind in (ROOT, MODULUS):
            twice = self.whole(2 * self.ring.gen(number))
            return self.derivative(self.squares[number], coordinate) * twice.inverse()
        if own_coordinate != coordinate:
            return self.whole(self.zero)
        if kind == COSINE:
            return self.whole(-self.ring.gen(number + 1))
        if kind == SINE:
            return self.whole(self.ring.gen(number - 1))
        return self.whole(self.one)

    def expression(self, polynomial: fmpq_mpoly) -> Expr:
        """A polynomial as a sympy expression in the variables."""
        terms = []
        for powers, coefficient in polynomial.terms():
            factors = [g.function ** int(power) for g, power in zip(self.generators, powers)]
            terms.append(
                sympy.Mul(sympy.Rational(int(coefficient.p), int(coefficient.q)), *factors)
            )
        return sympy.Add(*terms)

    # Values at a point

    def generator_values(self, point: Sequence[Any], numbers: NumberSystem) -> list[Any]:
        """The value of each generator. `point` has coordinates of the kind of `numbers`."""
        values: list[Any] = []
        for number, (kind, function, coordinate, _) in enumerate(self.generators):
            if kind == VARIABLE:
                value = point[coordinate]
            elif kind in (COSINE, SINE):
                tangent = point[coordinate]
                top = 1 - tangent * tangent if kind == COSINE else 2 * tangent
                value = top / (1 + tangent * tangent)
            elif kind == CONSTANT:
                value = numbers.constant(function)
            elif kind == LEAST_ROOT:
                coefficients = self.coefficients[number]
                value = numbers.least_root([ratio_of(x, values, numbers) for x in coefficients])
            else:
                inside = ratio_of(self.arguments[number], values, numbers)
                value = numbers.square_root(inside) if kind == ROOT else abs(inside)
            values.append(value)
        return values

    def sign_at(self, polynomial: fmpq_mpoly, point: Coordinates) -> int | None:
        """The sign of a polynomial at a point, for certain; None if no ball tells it from 0."""
        for precision in PRECISIONS:
            with ctx.workprec(precision):
                if self._last_balls[0] != (point, precision):  # many signs are asked at one point
                    values = self.generator_values([ball(x) for x in point], BALLS)
                    self._last_balls = ((point, precision), values)
                sign = certain_sign(value_of(polynomial, self._last_balls[1], BALLS))
            if sign is not None:
                return sign
        return None
