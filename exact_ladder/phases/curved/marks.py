"""Marks for the phases that are in a frame, but too small to see. This is decided exactly."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import dist

import sympy
from sympy import Expr

from exact_ladder.exact.columns import Array
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.exact.real.signs import Sign, Unsettled
from exact_ladder.phases.curved.views import Extent, View
from exact_ladder.phases.parameters.angles import arc_conditions
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.planes import PhaseMark
from exact_ladder.phases.results import DiagramData, PhaseData

LEAST_WIDTH = 4e-3  # of the panel's side; a thinner piece is hidden by its boundaries' lines
_DIGITS = 100  # with which exact ends are compared
_SAME = 1e-80  # two such ends that differ by a smaller share of a short interval are equal


class MarkFinder:
    """Looks for the phases of one diagram in one view, with the frame as further restrictions."""

    def __init__(self, diagram: DiagramData, view: View) -> None:
        assert diagram.problem.parameters
        self.diagram = diagram
        self.parametrization = diagram.problem.parameters
        self.view = view

    def marks(self, seen: set[int]) -> tuple[list[PhaseMark], list[PhaseData]]:
        """A mark for each phase in the frame whose number is not among those `seen`.

        The second list has the phases of which it cannot be decided whether they are in the frame.
        """
        if self.diagram.sequence:
            return self._without_repeats(self._marks_of_stretches()), []
        marks, undecided = [], []
        for number, phase in enumerate(self.diagram.phases):
            if number in seen:
                continue
            try:
                spot = self._witness_in_frame(phase)
            except Unsettled:
                undecided.append(phase)
                continue
            if spot is not None:
                marks.append(PhaseMark(phase, self.view.points(spot[None])[0]))
        return marks, undecided

    def _without_repeats(self, marks: Iterator[PhaseMark]) -> list[PhaseMark]:
        """One mark for each phase and place. An interval across the start of a turn gives two."""
        left, right = self.view.frame[0]
        near = 2 * LEAST_WIDTH * float(right - left)
        kept: list[PhaseMark] = []
        for mark in marks:
            if not any(x.phase is mark.phase and dist(x.point, mark.point) < near for x in kept):
                kept.append(mark)
        return kept

    def _marks_of_stretches(self) -> Iterator[PhaseMark]:
        """With one parameter: a mark in the middle of each interval that is too short to see."""
        (symbol,) = self.view.symbols
        (extent,) = self.view.extents
        angle = self.parametrization.angles.get(symbol)
        shifts = [sympy.S.Zero]
        if angle and not self.view.is_circle:
            # The intervals cover one turn. They are repeated in each turn that the frame meets.
            extent = self._allowed(symbol, extent)
            turn = 2 * sympy.pi * angle.period
            start = self.diagram.sequence[0].low
            first, last = (int(sympy.floor(((end - start) / turn).evalf())) for end in extent)
            shifts = [turns * turn for turns in range(first, last + 1)]
        frame_low, frame_high = extent
        least_length = 2 * LEAST_WIDTH * (frame_high - frame_low).evalf()
        for stretch in self.diagram.sequence:
            for shift in shifts:
                low, high = (end.evalf(_DIGITS) for end in extent)
                if stretch.low is not None:
                    low = max(low, (stretch.low + shift).evalf(_DIGITS))
                if stretch.high is not None:
                    high = min(high, (stretch.high + shift).evalf(_DIGITS))
                if least_length * _SAME < high - low < least_length:
                    (point,) = self.view.points(self.view.spot([float(low + high) / 2])[None])
                    for number in stretch.phases:
                        yield PhaseMark(self.diagram.phases[number], point)

    def _witness_in_frame(self, phase: PhaseData) -> Array | None:
        """A spot at which the phase is certainly lowest; None if the frame has none.

        The phase's own witness serves if it is in the frame. If not, another is sought exactly.
        Raises `Unsettled` if that cannot be decided.
        """
        assert phase.in_parameters
        spot = self._spot_in_frame(phase.in_parameters.witness)
        if spot is not None:
            return spot
        if self._frame_conditions is None:
            return None
        space = self._space
        in_frame = [Sign(space.polynomial(condition)) for condition in self._frame_conditions]
        if phase.in_parameters.is_degenerate:  # it is never alone lowest, so it has no such witness
            if space.solver.is_possible(in_frame, space.among_lowest(phase)):
                raise Unsettled
            return None
        point = space.solver.witness([*space.alone_lowest(phase), *in_frame])
        if point is None:
            return None
        return self._spot_in_frame(space.values_at(point), is_known_inside=True)

    def _spot_in_frame(
        self, values: Mapping[str, Expr], is_known_inside: bool = False
    ) -> Array | None:
        """The spot of a point, with each angle in the frame's turn; None if it is not inside."""
        coordinates = []
        for symbol, extent in zip(self.view.symbols, self.view.extents):
            low, high = self._allowed(symbol, extent)
            value = values[symbol.name]
            angle = self.parametrization.angles.get(symbol)
            if angle:
                turn = 2 * sympy.pi * angle.period
                value -= turn * sympy.floor(((value - low) / turn).evalf(_DIGITS))
            is_inside = sign_of(value - low) in (0, 1) and sign_of(high - value) == 1
            if not (is_inside or is_known_inside):
                return None
            coordinates.append(float(value))
        return self.view.spot(coordinates)

    def _allowed(self, symbol: Expr, extent: Extent) -> Extent:
        """The part of an axis that is within an angle's range. Other axes are left as they are."""
        angle = self.parametrization.angles.get(symbol)
        low, high = extent
        if angle and angle.low is not None:
            low = sympy.Max(low, angle.low)
        if angle and angle.high is not None:
            high = sympy.Min(high, angle.high)
        return Extent(low, high)

    @cached_property
    def _frame_conditions(self) -> list[Expr] | None:
        """Functions that are all positive just in the frame; None if an angle cannot be."""
        conditions = []
        for symbol, extent in zip(self.view.symbols, self.view.extents):
            low, high = self._allowed(symbol, extent)
            angle = self.parametrization.angles.get(symbol)
            if sign_of(high - low) != 1:
                return None
            if angle is None:
                conditions += [symbol - low, high - symbol]
            else:
                conditions += arc_conditions(symbol, angle.period, low, high)
        return conditions

    @cached_property
    def _space(self) -> ParameterSpace:
        conditions = self._frame_conditions or ()
        return ParameterSpace(self.parametrization, self.diagram.problem.keys, conditions)
