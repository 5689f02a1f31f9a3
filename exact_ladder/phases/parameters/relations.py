"""An equation or an inequality between polynomials, in the form that a paper would print."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm

import sympy
from flint import fmpq, fmpq_mpoly

from exact_ladder.exact.real.generators import COSINE, SINE, VARIABLE
from exact_ladder.exact.real.quotients import by_powers
from exact_ladder.exact.real.signs import Sign
from exact_ladder.exact.real.solver import InequalitySolver
from exact_ladder.phases.parameters.data import ParameterRelation

_MOST_TERMS_WHEN_SOLVED = 4  # above and below the bar together; more are no simpler than the sum
_REVERSED = {"<": ">", ">": "<", "=": "="}


class RelationWriter:
    """Factors polynomials, and knows which factors keep one sign on the solver's domain.

    A relation is solved for the `subject` wherever that is easy, as papers solve for the field.
    """

    def __init__(self, solver: InequalitySolver, subject: sympy.Symbol | None = None) -> None:
        self.solver = solver
        self.subject = subject
        self.field = solver.field
        self._known_signs: dict[str, int] = {}

    def known_sign(self, polynomial: fmpq_mpoly) -> int:
        """1 if it is never negative on the domain, -1 if never positive, and 0 if not sure."""
        key = str(polynomial)
        if key not in self._known_signs:
            self._known_signs[key] = self.sign_within(polynomial, [])
        return self._known_signs[key]

    def sign_within(self, polynomial: fmpq_mpoly, region: Sequence[Sign]) -> int:
        """As `known_sign`, on a part of the domain."""
        evident = self.field.expression(polynomial)
        if evident.is_nonnegative or evident.is_nonpositive:  # as a sum of squares is
            return 1 if evident.is_nonnegative else -1
        for sign in (1, -1):
            if self.solver.is_ruled_out([*region, Sign(-sign * polynomial)]):
                return sign
        return 0

    def deciding_factors(self, polynomial: fmpq_mpoly) -> tuple[int, list[fmpq_mpoly]]:
        """A sign and some factors, whose product is positive wherever the polynomial is.

        The polynomial is not negative wherever that product is positive. Squares, and factors of
        known sign, are left out.
        """
        content, factors = polynomial.factor()
        sign = 1 if content > 0 else -1
        deciding = []
        for factor, power in factors:
            if power % 2 == 0:
                continue
            known = self.known_sign(factor)
            if known:
                sign *= known
            else:
                deciding.append(factor)
        return sign, deciding

    def relation(self, factors: Sequence[fmpq_mpoly], sign: str) -> ParameterRelation:
        """The statement that a product of polynomials is "=", "<" or ">" 0.

        A single one is solved for a parameter if that is simple. Otherwise its negative terms go
        to the right side.
        """
        if len(factors) > 1:
            product = sympy.Mul(*(self.field.expression(_integral(x)) for x in factors))
            return ParameterRelation((product, sympy.S.Zero), sign)
        polynomial = _integral(factors[0])
        solved = self._solved_for_subject(polynomial, sign)
        if not solved:
            polynomial = _integral(self._without_lone_root(polynomial))
            solved = self._solved(polynomial, sign)
        if solved:
            return solved
        terms = sympy.Add.make_args(self.field.expression(polynomial))
        right = -sympy.Add(*(term for term in terms if term.could_extract_minus_sign()))
        left = sympy.Add(*terms) + right
        if not left.free_symbols:
            return ParameterRelation((right, left), _REVERSED[sign])
        return ParameterRelation((left, right), sign)

    def _without_lone_root(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial of the same sign, such as x² - 2 for √(1 + 4x²) - 3, if it has two terms.

        If b is a number and -a/b is not negative, b·√r + a has the sign of b·(r - a²/b²).
        """
        roots = [k for k in self.field.algebraic if polynomial.degrees()[k] > 0]
        if len(roots) != 1 or len(polynomial) != 2:
            return polynomial
        (root,) = roots
        if root not in self.field.arguments:  # it is no square root or modulus
            return polynomial
        parts = by_powers(polynomial, root)  # a and b
        square = self.field.squares[root]  # r
        if parts.keys() != {0, 1} or not parts[1].is_constant() or square.bottom != 1:
            return polynomial
        other_side = -parts[0] / parts[1]
        squared = parts[1] * (square.top - other_side**2)
        is_short = len(squared) == 2 and squared.term_content() == 1
        return squared if is_short and self.known_sign(other_side) > 0 else polynomial

    def _solved_for_subject(self, polynomial: fmpq_mpoly, sign: str) -> ParameterRelation | None:
        """a·h + b as h against -b/a, if a is a number and b has no h."""
        if self.subject is None:
            return None
        whole = self.field.expression(polynomial)
        slope = whole.coeff(self.subject)
        rest = whole - slope * self.subject
        if slope == 0 or not slope.is_Rational or rest.has(self.subject):
            return None
        turned = sign if slope > 0 else _REVERSED[sign]
        return ParameterRelation((self.subject, -rest / slope), turned)

    def _solved(self, polynomial: fmpq_mpoly, sign: str) -> ParameterRelation | None:
        """a·x + b as x against -b/a. Of the x whose a has one sign, that with the shortest a."""
        if len(polynomial) > _MOST_TERMS_WHEN_SOLVED:
            return None
        options = []
        for number, generator in enumerate(self.field.generators):
            if generator.kind not in (VARIABLE, COSINE, SINE) or polynomial.degrees()[number] != 1:
                continue
            parts = by_powers(polynomial, number)
            slope, rest = parts[1], parts.get(0, polynomial * 0)
            if self.field.may_vanish_on_open_set(slope):
                continue
            value = _factored(-self.field.expression(rest) / self.field.expression(slope))
            if not value.free_symbols & generator.function.free_symbols and self.known_sign(slope):
                options.append((len(slope), slope.total_degree(), number, value, slope))
        if not options:
            return None
        *_, number, value, slope = min(options, key=lambda option: option[:3])
        turned = sign if self.known_sign(slope) > 0 else _REVERSED[sign]
        return ParameterRelation((self.field.generators[number].function, value), turned)


def _factored(formula: sympy.Expr) -> sympy.Expr:
    """A formula in factors. What stands under its roots stays as it is written."""
    roots = [x for x in formula.atoms(sympy.Pow) if x.exp.q > 1 and x.base.is_Add]
    stand_ins = {root: sympy.Dummy() for root in sorted(roots, key=str)}
    factored = sympy.factor(formula.xreplace(stand_ins))
    return factored.xreplace({stand_in: root for root, stand_in in stand_ins.items()})


def _integral(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """The positive multiple of a polynomial whose coefficients are coprime integers."""
    coefficients = polynomial.coeffs()
    denominator = lcm(*(int(x.q) for x in coefficients))
    return polynomial * fmpq(denominator, gcd(*(int(x.p) for x in coefficients)))
