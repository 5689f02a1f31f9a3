"""Signs throughout a plane, by a cylindrical algebraic decomposition into open cells [CAD].

Some curves p(x, y) = 0 cut the plane into cells, on each of which every p has one sign. Their roots
in y move continuously with x, and keep their order, except where two curves cross, one turns back,
or one runs off to infinity. Those x are the roots of resultants, discriminants and leading
coefficients. So one vertical line between each two such x passes through every cell, and through
every arc between two cells that is not itself vertical.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from flint import fmpq, fmpq_mpoly

from exact_ladder import limits
from exact_ladder.exact.numbers import to_fmpq
from exact_ladder.exact.real.field import Coordinates, FunctionField
from exact_ladder.exact.real.quotients import by_powers
from exact_ladder.exact.real.signs import SIGNS, Alternatives, Unsettled, polynomials_of
from exact_ladder.exact.real.sweep import (
    Cut,
    curves,
    in_one_generator,
    irreducible_factors,
    isolated_roots,
    points_between,
)

SignFunction = Callable[[Coordinates], int]


def can_decompose(field: FunctionField, polynomials: Iterable[fmpq_mpoly]) -> bool:
    """Whether there are two variables, only algebraic numbers, and curves within the limit."""
    if len(field.variables) != 2 or field.has_constants:
        return False
    return are_few(curves(field, polynomials), field.generator_of(0), field.generator_of(1))


def are_few(found: Sequence[fmpq_mpoly], x: int, y: int) -> bool:
    """Whether curves are within the limit. Their crossings grow as the product of these sums."""
    in_x, in_y = (sum(curve.degrees()[generator] for curve in found) for generator in (x, y))
    return bool(in_x * in_y < limits.CURVES_DEGREE**2)


def witness(field: FunctionField, clauses: Sequence[Alternatives]) -> Coordinates | None:
    """The simplest of the cells' points that meets some strict inequalities; None if none does."""
    holds = _exact_test(field, clauses)
    found: list[Coordinates] = []
    for points in lines(field, polynomials_of(clauses), along=1):
        found += filter(holds, points)
    return min(found, key=lambda point: sum(x.denominator for x in point), default=None)


def are_neighbours(
    field: FunctionField,
    first: Sequence[Alternatives],
    second: Sequence[Alternatives],
    between: fmpq_mpoly,
) -> bool:
    """Whether two open sets share an arc across which `between` changes its sign.

    Every arc is crossed by a line in one direction or in the other.
    """
    polynomials = [between, *polynomials_of([*first, *second])]
    in_first, in_second = _exact_test(field, first), _exact_test(field, second)
    side = sign_function(field, between)
    for along, variable in enumerate(field.variables):
        for points in lines(field, polynomials, along, beside=between):
            if variable in field.periods:  # an angle's line closes at π
                points.append(points[0])
            for here, there in (*pairwise(points), *pairwise(points[::-1])):
                if in_first(here) and in_second(there) and side(here) != side(there):
                    return True
    return False


def _exact_test(
    field: FunctionField, clauses: Sequence[Alternatives]
) -> Callable[[Coordinates], bool]:
    """The test of whether the clauses hold at a point. They must say that each root is real."""
    tests = []
    for clause in clauses:
        tests.append([(sign_function(field, x), SIGNS[relation]) for x, relation in clause])

    def holds(point: Coordinates) -> bool:
        return all(any(sign(point) in allowed for sign, allowed in test) for test in tests)

    return holds


def lines(
    field: FunctionField,
    polynomials: Iterable[fmpq_mpoly],
    along: int,
    beside: fmpq_mpoly | None = None,
) -> Iterator[list[Coordinates]]:
    """Lines on which the coordinate `along` varies, such that every open cell meets one of them.

    Each comes as a point in each cell that it passes through, in their order. If only the cells
    `beside` the zeros of one polynomial matter, only crossings with those zeros are looked for.

    >>> import sympy
    >>> x, y = sympy.symbols("x y", real=True)
    >>> field = FunctionField([x, y], {}, [])
    >>> circle = field.quotient(x**2 + y**2 - 1).top
    >>> [len(points) for points in lines(field, [circle], along=1)]  # beside, through, beside
    [1, 3, 1]
    """
    x, y = field.generator_of(1 - along), field.generator_of(along)
    found = curves(field, polynomials)
    followed = found if beside is None else curves(field, [beside])
    for place, heights in vertical_lines(found, followed, x, y):
        yield [(place, height) if along else (height, place) for height in heights]


def vertical_lines(
    found: Sequence[fmpq_mpoly], followed: Sequence[fmpq_mpoly], x: int, y: int
) -> Iterator[tuple[Fraction, list[Fraction]]]:
    """Vertical lines through the cells of some curves: each line's x, with a y in each cell on it.

    `x` and `y` are generators. There is a line between any two x at which a `followed` curve turns
    back or meets another, or at which any curve runs off to infinity or is itself vertical.
    """
    crossing = [curve for curve in found if curve.degrees()[y] > 0]
    # The leading coefficients in y. That of a vertical line is the line's own polynomial.
    projected = [by_powers(curve, y)[curve.degrees()[y]] for curve in found]
    projected += [curve.discriminant(y) for curve in followed if curve.degrees()[y] > 1]
    for first, second in combinations(crossing, 2):
        if first in followed or second in followed:
            projected.append(first.resultant(second, y))
    for place in points_between(roots_in(projected, x)):
        cuts = roots_in([curve.subs({x: to_fmpq(place)}) for curve in crossing], y)
        yield place, points_between(cuts)


def roots_in(polynomials: Sequence[fmpq_mpoly], generator: int) -> list[Cut]:
    """The real roots, in order, of polynomials that have just one generator."""
    factors = set()
    for polynomial in polynomials:
        factors.update(irreducible_factors(in_one_generator(polynomial, generator)))
    return isolated_roots(sorted(factors))


def sign_function(field: FunctionField, polynomial: fmpq_mpoly) -> SignFunction:
    """The exact sign at a point where all roots are real. Unlike a ball, it can tell that it is 0.

    Square roots and moduli are removed one by one, the last first. A least root cannot be.
    """
    degrees = polynomial.degrees()
    if any(degrees[number] > 0 for number in field.coefficients):
        return _sign_by_balls(field, polynomial)
    roots = [number for number in field.arguments if degrees[number] > 0]
    if roots:
        return _sign_with_root(field, polynomial, max(roots))
    return _sign_without_roots(field, polynomial)


def _sign_by_balls(field: FunctionField, polynomial: fmpq_mpoly) -> SignFunction:
    """Balls are enough at the cells' points, which are off the polynomial's curves."""

    def sign(point: Coordinates) -> int:
        found = field.sign_at(polynomial, point)
        if found is None:
            raise Unsettled
        return found

    return sign


def _sign_with_root(field: FunctionField, polynomial: fmpq_mpoly, root: int) -> SignFunction:
    """A + By with y ≥ 0 has the sign of A or of B, whichever part is the larger."""
    parts = field.root_parts(polynomial, root)
    sign_of_a, sign_of_b, sign_of_excess = (sign_function(field, part) for part in parts)

    def sign(point: Coordinates) -> int:
        a, b = sign_of_a(point), sign_of_b(point)
        if a == b:
            return a
        excess = sign_of_excess(point)  # the sign of |A| - |By|
        if excess == 0:
            return 0
        return a if excess > 0 else b

    return sign


def _sign_without_roots(field: FunctionField, polynomial: fmpq_mpoly) -> SignFunction:
    """At a point, such a polynomial has a rational value."""
    rational = field.in_tangents(polynomial)
    generators = [field.generator_of(k) for k in range(len(field.variables))]

    def sign(point: Coordinates) -> int:
        values = [fmpq(0)] * field.ring.nvars()
        for generator, coordinate in zip(generators, point):
            values[generator] = to_fmpq(coordinate)
        value = rational(*values)
        return int(value > 0) - int(value < 0)

    return sign
