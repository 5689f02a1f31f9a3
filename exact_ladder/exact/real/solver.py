"""Whether polynomial inequalities have a solution.

That they do is shown by a *witness*: a rational point at which each of them is found true, in ball
arithmetic or exactly. Floats propose one among some simple points. Failing that, z3 either proposes
one or finds that there is none. So presence never rests on z3, and absence does. With two
variables, what z3 does not settle briefly is decided by the cells of the plane. With least
roots, cells come first.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq_mpoly

from exact_ladder.exact.real import nlsat, plane
from exact_ladder.exact.real.cells import CellSearch
from exact_ladder.exact.real.elimination import linear_variables, on_surface
from exact_ladder.exact.real.field import Coordinates, FunctionField
from exact_ladder.exact.real.samples import SamplePoints
from exact_ladder.exact.real.signs import (
    POSITIVE,
    SIGNS,
    Alternatives,
    Sign,
    Unsettled,
    polynomials_of,
)


class InequalitySolver:
    """Answers questions about the points of an open set, the `domain`.

    >>> import sympy
    >>> x = sympy.Symbol("x", real=True)
    >>> field = FunctionField([x], {}, [])
    >>> solver = InequalitySolver(field, domain=[])
    >>> solver.witness([Sign(field.quotient(x**2 - 2).top)])
    (Fraction(2, 1),)
    >>> solver.witness([Sign(field.quotient(-((x**2 - 2) ** 2)).top)]) is None
    True
    """

    def __init__(self, field: FunctionField, domain: Sequence[Sign]) -> None:
        self.field = field
        self.domain = list(domain)
        self.z3 = nlsat.Nlsat(field)
        self._samples = SamplePoints(field)
        self.cells = CellSearch(field, _as_positive(self.domain))

    def witness(
        self, signs: Sequence[Sign], any_of: Sequence[Alternatives] = ()
    ) -> Coordinates | None:
        """A point of the domain with all `signs`, and one of each of `any_of`; None if none exists.

        No statement may be ZERO, since a ball cannot confirm that. Raises `Unsettled`.
        """
        clauses = self._clauses(signs, any_of)
        sample = self._first_true(clauses, self._samples.proposed(clauses))
        if sample is not None:
            return sample
        if self.field.coefficients and not any_of:
            with suppress(Unsettled):
                return self.cells.witness(_as_positive([*self.domain, *signs]))
        try:
            proposals = self.z3.near_solution(clauses, nlsat.BRIEF)
        except Unsettled:
            if self._can_decompose(polynomials_of(clauses)):
                return plane.witness(self.field, clauses)
            proposals = self.z3.near_solution(clauses, nlsat.LONG)
        point = self._first_true(clauses, proposals)
        if proposals and point is None:
            raise Unsettled
        return point

    def is_possible(
        self, signs: Sequence[Sign], any_of: Sequence[Alternatives] = (), is_brief: bool = False
    ) -> bool:
        """Whether a point of the domain meets statements that may be ZERO. Raises `Unsettled`.

        With constants such as cos 1, which z3 knows only as tiny intervals, only False is certain.
        """
        efforts = nlsat.BRIEF if is_brief else nlsat.BRIEF + nlsat.LONG
        return self.z3.has_solution(self._clauses(signs, any_of), efforts)

    def proposals(self, signs: Sequence[Sign], any_of: Sequence[Alternatives]) -> list[Coordinates]:
        """Unchecked points near one that meets statements that may be ZERO. Raises `Unsettled`.

        If there are none, no open set meets the statements.
        """
        return self.z3.near_solution(self._clauses(signs, any_of), nlsat.BRIEF + nlsat.LONG)

    def is_ruled_out(self, signs: Sequence[Sign]) -> bool:
        """Whether a little effort makes it certain that no point of the domain has these signs.

        No statement may be ZERO.
        """
        clauses = self._clauses(signs, ())
        if self._first_true(clauses, self._samples.proposed(clauses)) is not None:
            return False
        if self.field.coefficients:
            with suppress(Unsettled):
                return self.cells.witness(_as_positive([*self.domain, *signs])) is None
        try:
            return not self.z3.near_solution(clauses, nlsat.BRIEF)
        except Unsettled:
            return False

    def are_neighbours(
        self, first: Sequence[Sign], second: Sequence[Sign], between: fmpq_mpoly
    ) -> bool | None:
        """Whether two open sets share an arc across which `between` changes its sign.

        The answer is None unless the variables make a plane that can be decomposed.
        """
        one, other = self._clauses(first, ()), self._clauses(second, ())
        if not self._can_decompose([between, *polynomials_of([*one, *other])]):
            return None
        return plane.are_neighbours(self.field, one, other, between)

    def _can_decompose(self, polynomials: Sequence[fmpq_mpoly]) -> bool:
        if self.field.coefficients and not self.cells.is_within_limit(polynomials):
            return False
        return plane.can_decompose(self.field, polynomials)

    def is_crossed(self, surface: fmpq_mpoly, signs: Sequence[Sign]) -> bool:
        """Whether a polynomial changes its sign at a point where all of some strict `signs` hold.

        If it gives a linear variable its value, the signs only have to hold with that value put
        in. Otherwise only a "no" can be found: if they hold on just one side of the surface.
        Failing that, this raises `Unsettled`.
        """
        positive = _as_positive([*self.domain, *signs])
        for variable in linear_variables(self.field, [surface, *positive]):
            if surface.degrees()[variable] > 0:
                on_it = on_surface(surface, variable, positive)
                return self.cells.witness(on_it) is not None
        if any(self.is_ruled_out([*signs, Sign(side * surface)]) for side in (1, -1)):
            return False
        raise Unsettled

    def holds_at(
        self, point: Coordinates, signs: Sequence[Sign], any_of: Sequence[Alternatives] = ()
    ) -> bool:
        """Whether ball arithmetic confirms that a point is a witness."""
        return self._holds(self._clauses(signs, any_of), point)

    def _clauses(self, signs: Sequence[Sign], any_of: Sequence[Alternatives]) -> list[Alternatives]:
        """All that a solution must meet. A single statement is a clause with no alternative."""
        return [*([sign] for sign in (*self.domain, *signs)), *any_of]

    def _holds(self, clauses: Sequence[Alternatives], point: Coordinates) -> bool:
        """Whether ball arithmetic confirms a statement of each clause at the point."""
        for clause in clauses:
            if not any(self.field.sign_at(x, point) in SIGNS[relation] for x, relation in clause):
                return False
        return True

    def _first_true(
        self, clauses: Sequence[Alternatives], points: Sequence[Coordinates]
    ) -> Coordinates | None:
        return next((point for point in points if self._holds(clauses, point)), None)


def _as_positive(signs: Sequence[Sign]) -> list[fmpq_mpoly]:
    """Statements that are POSITIVE or NOT_ZERO, as polynomials that must be positive."""
    return [polynomial if relation == POSITIVE else polynomial**2 for polynomial, relation in signs]
