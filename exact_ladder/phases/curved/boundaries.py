"""The boundaries of a diagram in parameters as curves, each with its exact equation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import TypeVar

import numpy as np
import sympy
from sympy import Expr

from exact_ladder.exact.columns import Array
from exact_ladder.phases.curved import tracing
from exact_ladder.phases.curved.sampling import OUTSIDE, PhaseSampler, evaluated
from exact_ladder.phases.curved.tracing import BEYOND_FRAME, FINE, Outline
from exact_ladder.phases.curved.views import View
from exact_ladder.phases.parameters.data import ParameterRelation
from exact_ladder.phases.planes import Curve
from exact_ladder.phases.results import BoundaryData, DiagramData, PhaseData

_LEAST_SPOTS = 3  # a shorter run along a ring is where several boundaries meet
_DIGITS = 20  # of a transition angle; more than a float has
_Kind = TypeVar("_Kind")


class CurveTracer:
    """Cuts traced rings into the boundaries of one diagram."""

    def __init__(self, diagram: DiagramData, view: View, sampler: PhaseSampler) -> None:
        self.diagram = diagram
        self.view = view
        self.sampler = sampler
        self.angles = sampler.parametrization.angles

    def along_ring(self, code: int, ring: Outline) -> Iterator[Curve]:
        """The stretches of a ring around the region `code` that have one neighbour and equation.

        A boundary is on the rings of both its sides, and that of the lower code gives it. If the
        other side has no ring there, being outside the domain or too thin, this one does.
        """
        own_codes = np.full(len(ring.inner), code)
        equations: list[ParameterRelation | None] = [None] * len(ring.inner)
        for boundary in self.diagram.boundaries:
            if set(boundary.between) & set(self.sampler.groups[code]):
                is_here = self._passes(boundary, ring, own_codes, ring.neighbours)
                for position in np.flatnonzero(is_here):
                    equations[position] = boundary.equation
        # Where the neighbour's ring gives the curve, this one leaves it out as it does the frame.
        is_given = (ring.neighbours > code) | (ring.neighbours == OUTSIDE) | ~ring.is_on_grid
        neighbours = np.where(is_given, ring.neighbours, BEYOND_FRAME).tolist()
        for (neighbour, equation), spots in _runs(ring, list(zip(neighbours, equations))):
            if neighbour != BEYOND_FRAME:
                yield self._curve(spots, equation, is_rim=neighbour == OUTSIDE)

    def of_thin(self, phases: Sequence[PhaseData]) -> Iterator[Curve]:
        """The boundaries of some phases that are too thin to see.

        A thin phase with the same phase on both its sides is on no ring. So the equations of its
        boundaries are traced, and those stretches are kept that have the right phases beside them.
        """
        for boundary in self.diagram.boundaries:
            if any(self.diagram.phases[number] in phases for number in boundary.between):
                yield from self._by_equation(boundary)

    def _by_equation(self, boundary: BoundaryData) -> Iterator[Curve]:
        """The stretches of the line on which a boundary's equation holds that are the boundary."""
        difference = self._difference(boundary)

        def side(spots: Array) -> Array:
            return np.where(evaluated(difference, self.view.samples(spots)) > 0, 1, 0)

        sides = side(tracing.grid(FINE)).reshape(FINE, FINE)
        for ring in chain.from_iterable(tracing.pieces(side, sides, 1)):
            inside = self.sampler.codes(self.view.samples(ring.well_inside))
            outside = self.sampler.codes(self.view.samples(ring.outer))
            passes = self._passes(boundary, ring, inside, outside)
            for is_here, spots in _runs(ring, passes.tolist()):
                if is_here:
                    yield self._curve(spots, boundary.equation)

    def _passes(
        self, boundary: BoundaryData, ring: Outline, inside: Array, outside: Array
    ) -> Array:
        """For each spot of a ring, whether a boundary passes there, given the codes beside it.

        It does if its two phases are there, and its equation's sides change their order.
        """
        is_here = inside != outside
        for number in boundary.between:
            codes = [code for code, group in enumerate(self.sampler.groups) if number in group]
            is_here &= np.isin(inside, codes) | np.isin(outside, codes)
        inner = self.view.samples(ring.well_inside)
        outer = self.view.samples(ring.outer)
        difference = self._difference(boundary)
        inner_signs = np.sign(evaluated(difference, inner))
        outer_signs = np.sign(evaluated(difference, outer))
        is_here &= inner_signs * outer_signs <= 0
        assert boundary.equation
        if boundary.equation.sides[0] in self.angles:  # the sine is 0 half a turn away too
            is_here &= evaluated(self._difference(boundary, sympy.cos), inner) > 0
        return np.asarray(is_here)

    def _difference(self, boundary: BoundaryData, wave: Expr = sympy.sin) -> Expr:
        """A function that changes its sign on a boundary, and has no pole at which it could too.

        For an angle's θ = c it is a sine, since that boundary comes again after each period.
        """
        assert boundary.equation
        left, right = boundary.equation.sides
        if left in self.angles:
            return wave((left - right.evalf(_DIGITS)) / self.angles[left].period)
        if right.is_number:
            return left - right
        numerator, _ = (left - right).as_numer_denom()
        return numerator

    def _curve(
        self, spots: Array, equation: ParameterRelation | None, is_rim: bool = False
    ) -> Curve:
        """The curve through some spots. An equation θ = c gets the value that θ has there."""
        if equation and equation.sides[0] in self.angles and not self.view.is_circle:
            angle, value = equation.sides
            turn = 2 * sympy.pi * self.angles[angle].period
            turns = round((self.view.samples(spots)[angle][0] - float(value)) / float(turn))
            equation = ParameterRelation((angle, value + turns * turn), "=")
        return Curve(self.view.points(tracing.simplified(spots)), equation, is_rim)


def _runs(ring: Outline, kinds: Sequence[_Kind]) -> Iterator[tuple[_Kind, Array]]:
    """The spots of each stretch of a ring along which `kinds`, one for each spot, stay the same."""
    count = len(kinds) - 1  # the last spot is the first again
    changes = [k for k in range(count) if kinds[k] != kinds[(k - 1) % count]]
    if not changes:
        yield kinds[0], ring.inner
        return
    for start, end in pairwise([*changes, changes[0] + count]):
        if end - start >= _LEAST_SPOTS:
            yield kinds[start], ring.inner[np.arange(start, end) % count]
