"""Decides strict inequalities with least roots in them, on which z3 can take hours.

A field is eliminated, and one coupling is made the unit of energy. That often leaves one or two
variables. The zeros of the inequalities cut their line or plane into open cells, and one point
decides each cell. Most inequalities are not needed to show that there is no solution, and their
curves have high degrees. So one is taken up only when a point that meets the others fails it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

from flint import ctx, fmpq_mpoly

from exact_ladder import limits
from exact_ladder.exact.algebraic import ball, ends
from exact_ladder.exact.real import plane
from exact_ladder.exact.real.balls import PRECISIONS
from exact_ladder.exact.real.elimination import bounds_on, eliminated, linear_variables
from exact_ladder.exact.real.field import Coordinates, FunctionField
from exact_ladder.exact.real.generators import CONSTANT
from exact_ladder.exact.real.scaling import scalable_variables
from exact_ladder.exact.real.signs import Unsettled
from exact_ladder.exact.real.sweep import curves, points_between, simplest_within
from exact_ladder.exact.real.values import BALLS, value_of

_MOST_TO_ELIMINATE = 80  # inequalities; eliminating a variable may square their number


class CellSearch:
    """Looks for points of a field's space. `domain` has the polynomials that make it defined."""

    def __init__(self, field: FunctionField, domain: Sequence[fmpq_mpoly]) -> None:
        self.field = field
        self.domain = domain
        self._known_curves: dict[str, list[fmpq_mpoly]] = {}

    def witness(self, positive: Sequence[fmpq_mpoly]) -> Coordinates | None:
        """A point at which all polynomials are positive; None if none is. Raises `Unsettled`."""
        linear = linear_variables(self.field, positive)
        if not linear or len(positive) > _MOST_TO_ELIMINATE:
            return self._witness_in_cells(positive)
        point = self.witness(eliminated(linear[0], positive))
        return None if point is None else self._completed(point, linear[0], positive)

    def _completed(
        self, point: Coordinates, variable: int, positive: Sequence[fmpq_mpoly]
    ) -> Coordinates:
        """The point with an eliminated variable put between its bounds.

        The bounds are known as balls. The value lies above all of each lower one's ball, and below
        all of each upper one's, so it is certain.
        """
        lower, upper = bounds_on(variable, positive)
        place = self.field.generators[variable].coordinate
        for precision in PRECISIONS:
            with ctx.workprec(precision):
                values = self.field.generator_values([ball(x) for x in point], BALLS)
                below = [ends(value_of(bound, values, BALLS)) for bound in lower]
                above = [ends(value_of(bound, values, BALLS)) for bound in upper]
            low = max((top for _, top in below), default=None)
            high = min((bottom for bottom, _ in above), default=None)
            if low is None or high is None or low < high:
                return (*point[:place], simplest_within(low, high), *point[place + 1 :])
        raise Unsettled

    def _witness_in_cells(self, positive: Sequence[fmpq_mpoly]) -> Coordinates | None:
        """Solve a few inequalities, and take up the simplest that the solution fails, in turn.

        If those taken have no solution, all of them together have none.
        """
        taken = [each for each in positive if each in self.domain]
        others = sorted((each for each in positive if each not in taken), key=self.conjugates)
        while True:
            points = (x for x in self._cell_points(taken) if self._meets(x, taken))
            point = next(points, None)
            if point is None:
                return None
            failed = next((x for x in others if self.field.sign_at(x, point) != 1), None)
            if failed is None:
                return point
            taken.append(failed)
            others.remove(failed)

    def _meets(self, point: Coordinates, positive: Sequence[fmpq_mpoly]) -> bool:
        """Whether all are positive at a cell's point. One that is 0 there is 0 in all the cell."""
        is_certain = True
        for polynomial in positive:
            sign = self.field.sign_at(polynomial, point)
            if sign in (0, -1):
                return False
            is_certain &= sign == 1
        if not is_certain:
            raise Unsettled
        return True

    def conjugates(self, polynomial: fmpq_mpoly) -> int:
        """By what factor the degree grows when a polynomial is rid of its roots."""
        used = self.field.generators_of([polynomial])
        return prod(self.field.degree_of(number) for number in used)

    def is_within_limit(self, polynomials: Sequence[fmpq_mpoly]) -> bool:
        """Whether the polynomials' curves can be found and, in a plane, be followed."""
        used = [self.field.generators[number] for number in self.field.generators_of(polynomials)]
        if any(generator.kind == CONSTANT for generator in used):
            return False
        dimension = len(self._coordinates(polynomials)[1])
        if dimension > 2:
            return False
        most = limits.CONJUGATES_IN_PLANE if dimension == 2 else limits.CONJUGATES_ON_LINE
        return all(self.conjugates(polynomial) <= most for polynomial in polynomials)

    def _coordinates(self, polynomials: Sequence[fmpq_mpoly]) -> tuple[list[int], list[int]]:
        """The coordinate that can be the unit, in a list of one or none, and the others used."""
        generators = self.field.generators
        used = {generators[number].coordinate for number in self.field.generators_of(polynomials)}
        unit = [generators[k].coordinate for k in scalable_variables(self.field, polynomials)[:1]]
        used.discard(-1)  # a root has no coordinate of its own
        return unit, sorted(used.difference(unit))

    def _cell_points(self, polynomials: Sequence[fmpq_mpoly]) -> Iterator[Coordinates]:
        """A point in each open cell, up to scale, on which the polynomials keep their signs.

        A coordinate that can be the unit is set to 1 and to -1 in turn. The cells are those of the
        other coordinates that matter. Any that does not matter is 1.
        """
        if not self.is_within_limit(polynomials):
            raise Unsettled
        zeros = self._curves_of(polynomials)
        unit, varied = self._coordinates(polynomials)
        generators = [self.field.generator_of(coordinate) for coordinate in varied]
        for sign in (1, -1) if unit else (1,):
            in_units = {self.field.generator_of(coordinate): sign for coordinate in unit}
            if any(each.subs(in_units) == -1 for each in polynomials):
                continue  # an inequality such as J > 0 restricts the unit to the other sign
            for values in _points_off([curve.subs(in_units) for curve in zeros], generators):
                point = [Fraction(1)] * len(self.field.variables)
                for coordinate in unit:
                    point[coordinate] = Fraction(sign)
                for coordinate, value in zip(varied, values):
                    point[coordinate] = value
                yield tuple(point)

    def _curves_of(self, polynomials: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
        """The distinct curves, with no roots in them, on which the polynomials' zeros lie."""
        found: dict[str, fmpq_mpoly] = {}
        for polynomial in polynomials:
            key = str(polynomial)
            if key not in self._known_curves:
                self._known_curves[key] = curves(self.field, [polynomial], with_kinks=False)
            found |= {str(curve): curve for curve in self._known_curves[key]}
        return list(found.values())


def _points_off(found: Sequence[fmpq_mpoly], generators: Sequence[int]) -> Iterator[Coordinates]:
    """A point in each part into which some curves cut a point, a line or a plane."""
    if not generators:
        yield ()
    elif len(generators) == 1:
        for place in points_between(plane.roots_in(found, generators[0])):
            yield (place,)
    else:
        if not plane.are_few(found, *generators):
            raise Unsettled
        for place, heights in plane.vertical_lines(found, found, *generators):
            yield from ((place, height) for height in heights)
