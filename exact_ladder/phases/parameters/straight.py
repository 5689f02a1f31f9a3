"""A diagram in one parameter in which every coupling is linear, with any numbers as coefficients.

That is a cluster model in a field, with all else fixed. Each margin is a + b·x, so a phase has one
interval, whose ends are -a/b. These are sums of the clusters' roots, as a paper prints them, and no
polynomial of high degree has to be formed.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

import sympy
from flint import ctx, fmpq_mpoly
from sympy import Expr

from exact_ladder.exact.algebraic import ends
from exact_ladder.exact.real.balls import PRECISIONS, ball_around
from exact_ladder.exact.real.quotients import by_powers
from exact_ladder.exact.real.signs import Unsettled
from exact_ladder.exact.real.sweep import simplest_within
from exact_ladder.phases.parameters.data import ParameterRelation, Stretch
from exact_ladder.phases.parameters.findings import Findings, Meeting, Occurrence
from exact_ladder.phases.parameters.line import interval_of
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.results import PhaseData


class _Zero(NamedTuple):
    """The point -`constant`/`slope` at which a margin vanishes, with the slope made positive."""

    constant: fmpq_mpoly
    slope: fmpq_mpoly


class _Interval(NamedTuple):
    """An end that is None is infinite."""

    low: _Zero | None
    high: _Zero | None


def is_straight(space: ParameterSpace) -> bool:
    """Whether one parameter is open, and all couplings and restrictions are linear in it."""
    field = space.field
    if len(field.variables) != 1 or field.periods or space.divisors:
        return False
    # Generator 0 is the parameter. The others, such as roots, must be constants.
    if any(generator.function.free_symbols for generator in field.generators[1:]):
        return False
    polynomials = [function.of_same_sign for function in space.functions]
    polynomials += [sign.polynomial for sign in space.solver.domain]
    if any(function.bottom.degrees()[0] != 0 for function in space.functions):
        return False
    return all(polynomial.degrees()[0] <= 1 for polynomial in polynomials)


class StraightFinder:
    """Pulls diagrams back to a space that `is_straight`. Its methods may raise `Unsettled`."""

    def __init__(self, space: ParameterSpace) -> None:
        self.space = space
        self.field = space.field
        (self.parameter,) = space.field.variables

    def findings(self, candidates: Sequence[PhaseData]) -> Findings:
        intervals = {}
        for number, candidate in enumerate(candidates):
            signs = [*self.space.solver.domain, *self.space.alone_lowest(candidate)]
            interval = self._where_positive([sign.polynomial for sign in signs])
            if interval:
                intervals[number] = interval

        def compare(first: int, second: int) -> int:
            """By the lower ends, of which at most one is -∞."""
            one, other = intervals[first].low, intervals[second].low
            if one is None:
                return -1
            if other is None:
                return 1
            return self._order(one, other)

        found = Findings()
        for number in sorted(intervals, key=cmp_to_key(compare)):
            low, high = (self._value(end) if end else None for end in intervals[number])
            stretch = Stretch(low, high, (number,))
            found.sequence.append(stretch)
            witness = self.space.values_at((_point_between(low, high),))
            found.phases[number] = Occurrence((interval_of(self.parameter, stretch),), witness)
        for left, right in pairwise(found.sequence):
            first, second = sorted([*left.phases, *right.phases])
            end = intervals[left.phases[0]].high
            assert end
            walls = [
                w for w in candidates[first].walls if self._vanishes(self.space.margin(w), end)
            ]
            equation = ParameterRelation((self.parameter, left.high), "=")
            found.meetings.append(Meeting(first, second, equation, walls))
        found.meetings.sort(key=lambda meeting: (meeting.first, meeting.second))
        return found

    def _where_positive(self, margins: Sequence[fmpq_mpoly]) -> _Interval | None:
        """The interval on which all margins are positive; None if it is empty."""
        low: _Zero | None = None
        high: _Zero | None = None
        for margin in margins:
            constant, slope = self._parts(margin)
            direction = self._sign(slope)
            if direction == 0:
                sign = self._sign(constant)
                if sign == 0:  # the phase is degenerate with another, which the other finders allow
                    raise Unsettled
                if sign < 0:
                    return None
            zero = _Zero(constant * direction, slope * direction)
            if direction > 0 and (low is None or self._order(zero, low) > 0):
                low = zero
            if direction < 0 and (high is None or self._order(zero, high) < 0):
                high = zero
        return None if low and high and self._order(low, high) >= 0 else _Interval(low, high)

    def _parts(self, margin: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The a and the b of a + b·x."""
        parts = by_powers(margin, 0)
        return parts.get(0, margin * 0), parts.get(1, margin * 0)

    def _sign(self, number: fmpq_mpoly) -> int:
        reduced = self.field.reduced(self.field.whole(number)).of_same_sign
        sign = self.field.sign_at(reduced, (Fraction(0),))
        if sign is None:
            raise Unsettled
        return sign

    def _order(self, first: _Zero, second: _Zero) -> int:
        """The sign of the first point less the second."""
        return self._sign(second.constant * first.slope - first.constant * second.slope)

    def _vanishes(self, margin: fmpq_mpoly, point: _Zero) -> bool:
        return self._order(_Zero(*self._parts(margin)), point) == 0

    def _value(self, point: _Zero) -> Expr:
        constant, slope = map(self.field.expression, point)
        return sympy.expand_mul(-constant / slope)


def _point_between(low: Expr | None, high: Expr | None) -> Fraction:
    """A simple rational number between two that differ. An end of None is infinite."""
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            above = None if low is None else ends(ball_around(low))[1]
            below = None if high is None else ends(ball_around(high))[0]
        if above is None or below is None or above < below:
            return simplest_within(above, below)
    raise Unsettled
