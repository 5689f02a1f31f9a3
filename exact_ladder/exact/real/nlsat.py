"""Asks z3 whether polynomial inequalities have a solution.

Its procedure for nonlinear real arithmetic, nlsat (see [Nlsat] in docs/references.md), is complete.
Its effort is counted in its own steps, and not timed, so that every run gives the same answers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from flint import fmpq_mpoly

from exact_ladder import limits
from exact_ladder.exact.real.field import Coordinates, FunctionField
from exact_ladder.exact.real.generators import SINE, VARIABLE
from exact_ladder.exact.real.scaling import scalable_variables
from exact_ladder.exact.real.signs import (
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Alternatives,
    Sign,
    Unsettled,
    polynomials_of,
)
from exact_ladder.exact.real.smt import SmtTranslation, real
from exact_ladder.exact.real.sweep import Cut

if TYPE_CHECKING:
    import z3

# The steps that z3 may take in turn. It answers most questions briefly, and later steps are slower.
BRIEF = (30_000,)
LONG = (300_000, limits.INEQUALITY_STEPS)
_MOST_CONJUGATES = 27  # the product of the degrees of a question's roots, if it has a least root
_DIGITS = 200  # of a point that z3 proposes; its witness is a simple fraction near it


class Nlsat:
    """z3, with the translations of one field's statements. Each method may raise `Unsettled`."""

    def __init__(self, field: FunctionField) -> None:
        self.field = field
        self._rational = SmtTranslation(field, removes_roots=True, in_tangents=True)
        self._direct = SmtTranslation(field, removes_roots=False, in_tangents=False)
        is_polynomial = not field.squares  # then all translations are the same
        self._for_open_sets = [self._direct] if is_polynomial else [self._rational, self._direct]
        self._for_equations = [self._direct]
        if field.arguments:
            self._for_equations.append(SmtTranslation(field, removes_roots=True, in_tangents=False))

    def near_solution(
        self, clauses: Sequence[Alternatives], efforts: Sequence[int]
    ) -> list[Coordinates]:
        """Rational points near a solution, which are not checked; none if no open set solves."""
        return list(dict.fromkeys(self._solution(self._for_open_sets, clauses, efforts)))

    def has_solution(self, clauses: Sequence[Alternatives], efforts: Sequence[int]) -> bool:
        """Whether any point at all meets the clauses."""
        return bool(self._solution(self._for_equations, clauses, efforts))

    def vanishes_near(self, polynomial: fmpq_mpoly, point: Coordinates, radius: Fraction) -> bool:
        """Whether a polynomial is 0 throughout the box that reaches `radius` from a point."""
        if self.field.has_least_roots([polynomial]):
            raise Unsettled
        language = self._rational
        box = [language.between(k, x - radius, x + radius) for k, x in enumerate(point)]
        return self._ask_z3(language, [[Sign(polynomial, NOT_ZERO)]], box) is None

    def vanishes_at_root(self, polynomial: fmpq_mpoly, cut: Cut | None) -> bool:
        """Whether a polynomial in one variable is 0 at a cut, or at the angle π if there is none.

        It does not vanish where it has no value.
        """
        is_zero = [[Sign(polynomial, ZERO)]]
        if cut is None:
            cosine_is_minus_one = "(= g0 (- 1.0))"
            return self._ask_z3(self._direct, is_zero, [cosine_is_minus_one]) is not None
        language = self._rational
        # The cut's polynomial at top/bottom, times the power of `bottom` that makes it whole.
        top, bottom = language.coordinate(0)
        degree = len(cut.root.polynomial) - 1
        terms = []
        for power, coefficient in enumerate(cut.root.polynomial):
            factors = f" {top}" * power + f" {bottom}" * (degree - power)
            terms.append(f"(* {real(Fraction(coefficient))}{factors})")
        is_at_cut = [f"(= (+ {' '.join(terms)}) 0.0)", language.between(0, cut.low, cut.high)]
        return self._ask_z3(language, is_zero, is_at_cut) is not None

    def _solution(
        self,
        languages: Sequence[SmtTranslation],
        clauses: Sequence[Alternatives],
        efforts: Sequence[int],
    ) -> list[Coordinates]:
        """Rational points near a solution; none if there is no solution.

        Which translation z3 finds easier cannot be foreseen. So they take turns.
        """
        scale = []
        if self.field.has_least_roots(polynomials_of(clauses)):
            self._require_low_degrees(clauses)
            scale = self._unit_of_energy(clauses)
            efforts = efforts[:1]
        for steps in efforts:
            for language in languages:
                with suppress(Unsettled):
                    model = self._ask_z3(language, clauses, scale, steps)
                    return [] if model is None else list(self._points_near(model, language))
        raise Unsettled

    def _require_low_degrees(self, clauses: Sequence[Alternatives]) -> None:
        """z3 does not count its arithmetic on algebraic numbers, so high roots could never end."""
        used = self.field.generators_of(polynomials_of(clauses))
        degrees = [self.field.degree_of(number) for number in used]
        has_equation = any(sign.relation == ZERO for clause in clauses for sign in clause)
        if has_equation or max(degrees) > 3 or prod(degrees) > _MOST_CONJUGATES:
            raise Unsettled

    def _unit_of_energy(self, clauses: Sequence[Alternatives]) -> list[str]:
        """The statement that a variable is 1, if one must be positive and can be scaled to 1."""
        for number in scalable_variables(self.field, polynomials_of(clauses)):
            is_positive = [Sign(self.field.ring.gen(number), POSITIVE)]
            if any(list(clause) == is_positive for clause in clauses):
                return [f"(= g{number} 1.0)"]
        return []

    def _ask_z3(
        self,
        language: SmtTranslation,
        clauses: Sequence[Alternatives],
        more: Sequence[str] = (),
        steps: int = limits.INEQUALITY_STEPS,
    ) -> z3.ModelRef | None:
        """Values of the generators that meet the clauses; None if there are none."""
        import z3

        statements = [*language.definitions(polynomials_of(clauses)), *more]
        for clause in clauses:
            options = [language.statement(*sign) for sign in clause]
            statements.append(f"(or false {' '.join(options)})")
        declarations = [f"(declare-const {name} Real)" for name in self.field.ring.names()]
        # z3's default strategy for these problems goes by the clock, so a run would not repeat.
        solver = z3.Tactic("qfnra-nlsat", self._context).solver()
        solver.set("rlimit", min(steps, limits.INEQUALITY_STEPS))
        solver.from_string("\n".join(declarations + [f"(assert {text})" for text in statements]))
        answer = solver.check()
        if answer == z3.unknown:
            if "interrupt" in solver.reason_unknown():
                raise KeyboardInterrupt  # z3 catches Ctrl-C itself
            raise Unsettled
        if answer == z3.unsat:
            return None
        return solver.model()

    @cached_property
    def _context(self) -> z3.Context:
        """One of our own, so that no earlier problem can change the answers to this one."""
        import z3

        return z3.Context()

    def _points_near(self, model: z3.ModelRef, language: SmtTranslation) -> Iterator[Coordinates]:
        """Rational points that come ever closer to z3's solution, which may be irrational."""
        import z3

        values = []
        for name in self.field.ring.names():
            value = model.eval(z3.Real(name, self._context), model_completion=True)
            if z3.is_algebraic_value(value):
                value = value.approx(_DIGITS)
            values.append(Fraction(value.numerator_as_long(), value.denominator_as_long()))
        point = []
        for number, generator in enumerate(self.field.generators):
            if generator.kind == VARIABLE or (generator.kind == SINE and language.in_tangents):
                point.append(values[number])
            elif generator.kind == SINE:  # τ = s/(1 + c), and is just very large at the angle π
                below = 1 + values[number - 1]
                point.append(values[number] / below if below > 0 else Fraction(10**6))
        for digits in (*range(12), 20, 50, _DIGITS - 10):
            yield tuple(x.limit_denominator(10**digits) for x in point)
