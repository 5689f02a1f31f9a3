"""A diagram in one or two parameters as a panel: traced regions, curves, and marks for the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from exact_ladder.exact.columns import Array
from exact_ladder.phases.curved import tracing
from exact_ladder.phases.curved.boundaries import CurveTracer
from exact_ladder.phases.curved.marks import LEAST_WIDTH, MarkFinder
from exact_ladder.phases.curved.sampling import OUTSIDE, PhaseSampler, within_walls
from exact_ladder.phases.curved.tracing import FINE, Outline
from exact_ladder.phases.curved.views import View
from exact_ladder.phases.planes import Curve, Plane, Region, proved_walls
from exact_ladder.phases.results import DiagramData, PhaseData
from exact_ladder.polyhedra.polygons import Point

# A piece with a smaller share of the panel, about 5 square points, is not taken to be seen.
_LEAST_AREA = 1.5e-4


class PlaneTracer:
    """Makes the panel of one diagram in one view."""

    def __init__(self, diagram: DiagramData, view: View) -> None:
        self.diagram = diagram
        self.view = view
        self.sampler = PhaseSampler(diagram)
        self._grid = tracing.grid(FINE)

    def plane(self) -> Plane:
        """Traces each region that the grid meets, and then marks the phases that it misses."""
        codes = self._codes(self._grid).reshape(FINE, FINE)
        boundaries = CurveTracer(self.diagram, self.view, self.sampler)
        regions: list[Region] = []
        curves: list[Curve] = []
        seen: set[int] = set()  # the numbers of the phases that have a piece large enough to see
        for code in np.unique(codes[codes != OUTSIDE]).tolist():
            numbers = self.sampler.groups[code]
            phase, *others = (self.sampler.phases[number] for number in numbers)
            for rings in tracing.pieces(self._codes, codes, code):
                for ring in rings:
                    curves += boundaries.along_ring(code, ring)
                if _is_seen(rings):
                    seen.update(numbers)
                    outline, *holes = self._outlines(rings)
                    regions.append(Region(phase, outline, (), tuple(holes), tuple(others)))
            if not phase.ground.is_proved:
                regions += self._proved_parts(phase, code)

        marks, undecided = MarkFinder(self.diagram, self.view).marks(seen)
        traced = {curve.equation for curve in curves}
        for curve in boundaries.of_thin([mark.phase for mark in marks]):
            if curve.equation not in traced:
                curves.append(curve)
        return Plane(
            self.diagram.problem,
            self.diagram.span,
            tuple(symbol.name for symbol in self.view.symbols),
            self.view.frame,
            tuple(regions),
            walls=(),
            curves=tuple(curves),
            marks=tuple(marks),
            unsettled=(*self.diagram.unsettled, *undecided),
            is_circle=self.view.is_circle,
        )

    def _codes(self, spots: Array) -> Array:
        return self.sampler.codes(self.view.samples(spots))

    def _outlines(self, rings: Sequence[Outline]) -> list[tuple[Point, ...]]:
        """The corners of each ring's polygon. A ring's last spot is its first again."""
        return [self.view.points(tracing.simplified(ring.inner)[:-1]) for ring in rings]

    def _proved_parts(self, phase: PhaseData, code: int) -> Iterator[Region]:
        """The pieces of an unproved phase's region in which it is proved lowest."""
        walls = proved_walls(phase)

        def is_proved(spots: Array) -> Array:
            couplings = self.sampler.couplings(self.view.samples(spots))
            return np.where(within_walls(walls, couplings) & (self._codes(spots) == code), 1, 0)

        for rings in tracing.pieces(is_proved, is_proved(self._grid).reshape(FINE, FINE), 1):
            if _is_seen(rings):
                outline, *holes = self._outlines(rings)
                yield Region(phase, outline, proved_part=outline, holes=tuple(holes))


def _is_seen(rings: Sequence[Outline]) -> bool:
    """Whether a piece shows between the lines of its boundaries.

    A hole's area is negative. Twice the area over the perimeter is the width of a thin strip.
    """
    area = sum(tracing.area(ring.inner) for ring in rings)
    perimeter = sum(np.hypot(*np.diff(ring.inner, axis=0).T).sum() for ring in rings)
    return bool(area > _LEAST_AREA and 2 * area / perimeter > LEAST_WIDTH)
