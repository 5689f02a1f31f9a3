"""A diagram in one parameter: the phases in order, and the exact points between them.

The real line, or an angle's circle, is cut wherever a margin or a condition of the domain may
change its sign. On each piece one point tells which phase is lowest. Neighbouring pieces of one
phase are then joined, so a point at which another phase only touches leaves no trace.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import sympy
from flint import ctx, fmpq, fmpq_mpoly
from sympy import Expr

from exact_ladder.exact.real.balls import ball_around, certain_sign
from exact_ladder.exact.real.points import as_angle, as_number
from exact_ladder.exact.real.signs import Unsettled
from exact_ladder.exact.real.sweep import (
    Cut,
    cuts,
    in_one_generator,
    irreducible_factors,
    points_between,
)
from exact_ladder.exact.real.values import BALLS, value_of
from exact_ladder.phases.parameters.data import Conjunction, ParameterRelation, Stretch
from exact_ladder.phases.parameters.findings import Findings, Meeting, Occurrence
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.results import PhaseData

_PRECISION = 1024  # bits with which the start of an angle's turn is found among the cuts


class _Piece(NamedTuple):
    """An interval of the coordinate, a point inside it, and the candidates that are lowest there.

    An end that is None is infinite. For an angle that is the point θ/L = π, where the tangent of
    the half angle is infinite. Outside the domain no candidate is lowest.
    """

    low: Cut | None
    high: Cut | None
    inside: Fraction
    lowest: tuple[int, ...]


def is_line(space: ParameterSpace) -> bool:
    """Whether there is one parameter, and all transitions in it are at algebraic points."""
    return len(space.field.variables) == 1 and not space.field.has_constants


class LineFinder:
    """Pulls diagrams back to a space that `is_line`."""

    def __init__(self, space: ParameterSpace) -> None:
        self.space = space
        (self.parameter,) = space.field.variables
        self.angle = space.parametrization.angles.get(self.parameter)
        self._beside: dict[Cut, tuple[Fraction, Fraction]] = {}  # a point on each side of a cut

    def findings(self, candidates: Sequence[PhaseData]) -> Findings:
        """The phases in order, and their transitions.

        Raises `Unsettled` if z3 cannot decide a degeneracy, or whether a margin is zero at a cut.
        """
        pieces = self._pieces(candidates)
        if self.angle:
            pieces = self._from_start(pieces)
        pieces = _joined(pieces)

        found = Findings()
        ends = self._ends(pieces)
        for piece, (low, high) in zip(pieces, pairwise(ends)):
            if piece.lowest:
                found.sequence.append(Stretch(low, high, piece.lowest))
        for number in sorted({number for piece in pieces for number in piece.lowest}):
            own = [piece for piece in pieces if number in piece.lowest]
            best = min(own, key=lambda piece: (len(piece.lowest), piece.inside.denominator))
            region = [interval_of(self.parameter, x) for x in found.sequence if number in x.phases]
            witness = self.space.values_at((best.inside,))
            found.phases[number] = Occurrence(tuple(region), witness, len(best.lowest) > 1)

        neighbours = list(zip(pieces, pieces[1:], ends[1:]))
        if self.angle and self._is_whole_circle():
            neighbours.insert(0, (pieces[-1], pieces[0], ends[0]))
        for left, right, value in neighbours:
            found.meetings += self._meetings(candidates, left, right, value)
        found.meetings.sort(key=lambda meeting: (meeting.first, meeting.second))
        return found

    def _pieces(self, candidates: Sequence[PhaseData]) -> list[_Piece]:
        """The pieces by rising coordinate. On each, every margin has one sign throughout."""
        space = self.space
        polynomials = [sign.polynomial for sign in space.solver.domain]
        polynomials += map(space.polynomial, space.starts_of_angles)
        walls = {wall for candidate in candidates for wall in candidate.walls}
        polynomials += map(space.margin, sorted(walls))
        if space.field.coefficients and not space.solver.cells.is_within_limit(polynomials):
            raise Unsettled
        found = cuts(space.field, polynomials)
        insides = points_between(found)
        self._beside = dict(zip(found, pairwise(insides)))
        pieces = []
        for (low, high), inside in zip(pairwise([None, *found, None]), insides):
            lowest = []
            if space.solver.holds_at((inside,), []):
                lowest = space.lowest_near(candidates, (inside,), radius=Fraction(0))
            pieces.append(_Piece(low, high, inside, tuple(lowest)))
        return pieces

    def _from_start(self, pieces: list[_Piece]) -> list[_Piece]:
        """An angle's pieces round the circle, from the start of its turn, which is a cut."""
        assert self.angle
        with ctx.workprec(_PRECISION):
            start = ball_around(self.space.start_of(self.parameter) / self.angle.period)
            tangent = (start / 2).tan()  # not finite at π, where the pieces begin already
            for position, piece in enumerate(pieces):
                if piece.low and tangent.is_finite() and piece.low.root.ball().overlaps(tangent):
                    return pieces[position:] + pieces[:position]
        return pieces

    def _is_whole_circle(self) -> bool:
        """Whether the angle can pass the end of its turn, and so come back to the start."""
        assert self.angle
        period, low, high = self.angle
        return low is None or high is None or bool(high - low > 2 * sympy.pi * period)

    def _ends(self, pieces: Sequence[_Piece]) -> list[Expr | None]:
        """The parameter's value at the start of each piece, and at the end of the last."""
        inner = [piece.low for piece in pieces[1:]]
        if not self.angle:
            return [None, *(as_number(cut.root) for cut in inner if cut), None]
        start = self.space.start_of(self.parameter)
        angles = [as_angle(cut.root) if cut else sympy.pi for cut in inner]
        values = [self.space.in_turn(self.parameter, angle) for angle in angles]
        return [start, *values, start + 2 * sympy.pi * self.angle.period]

    def _meetings(
        self, candidates: Sequence[PhaseData], left: _Piece, right: _Piece, value: Expr
    ) -> list[Meeting]:
        """The boundary between two neighbouring pieces, unless a coupling is undefined there."""
        if not (left.lowest and right.lowest) or left.lowest == right.lowest:
            return []
        if any(self._vanishes(divisor, right.low) for divisor in self.space.divisors):
            return []
        # Degenerate phases may be lowest on both sides. Name two that change, where there are any.
        only_left = [number for number in left.lowest if number not in right.lowest]
        only_right = [number for number in right.lowest if number not in left.lowest]
        first, second = sorted([(only_left or left.lowest)[0], (only_right or right.lowest)[0]])
        walls = candidates[first].walls
        vanishing = [wall for wall in walls if self._vanishes(self.space.margin(wall), right.low)]
        return [Meeting(first, second, ParameterRelation((self.parameter, value), "="), vanishing)]

    def _vanishes(self, polynomial: fmpq_mpoly, cut: Cut | None) -> bool:
        """Whether a polynomial is zero at a cut, or at the angle π if there is none."""
        field = self.space.field
        if not field.algebraic:  # with no roots, it is zero just if the cut's polynomial divides it
            if cut is None:
                cosine, sine = fmpq(-1), fmpq(0)
                return bool(polynomial(cosine, sine) == 0)
            in_coordinate = in_one_generator(field.in_tangents(polynomial), field.generator_of(0))
            return cut.root.polynomial in irreducible_factors(in_coordinate)
        if field.has_least_roots([polynomial]):
            return self._vanishes_by_balls(polynomial, cut)
        return self.space.solver.z3.vanishes_at_root(polynomial, cut)

    def _vanishes_by_balls(self, polynomial: fmpq_mpoly, cut: Cut | None) -> bool:
        """It does if its sign changes there, and does not if a ball shows it. z3 is too slow."""
        field = self.space.field
        if cut is None:
            raise Unsettled
        if {field.sign_at(polynomial, (point,)) for point in self._beside[cut]} == {1, -1}:
            return True
        with ctx.workprec(_PRECISION):
            values = field.generator_values([cut.root.ball()], BALLS)
            sign = certain_sign(value_of(polynomial, values, BALLS))
        if sign is None:
            raise Unsettled
        return sign == 0


def interval_of(parameter: Expr, stretch: Stretch) -> Conjunction:
    """The relation that says that a parameter is on a stretch; none if that is the whole line."""
    low, high, _ = stretch
    if low is None and high is None:
        return ()
    if high is None:
        return (ParameterRelation((parameter, low), ">"),)
    sides = (parameter, high) if low is None else (low, parameter, high)
    return (ParameterRelation(sides, "<"),)


def _joined(pieces: Sequence[_Piece]) -> list[_Piece]:
    """The pieces with each run of the same phases as one. It keeps the run's simplest point."""
    joined = [pieces[0]]
    for piece in pieces[1:]:
        last = joined[-1]
        if piece.lowest == last.lowest:
            inside = min(last.inside, piece.inside, key=lambda x: (x.denominator, abs(x)))
            joined[-1] = last._replace(high=piece.high, inside=inside)
        else:
            joined.append(piece)
    return joined
