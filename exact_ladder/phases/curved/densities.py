"""A phase diagram against one parameter and the density.

It is laid out as `phases/density_planes.py` lays out that against a coupling: a pure phase is a
segment, and a mixture is a rectangle. Nothing is traced, since the transition points are exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sympy import Expr, Symbol

from exact_ladder.errors import ParameterError
from exact_ladder.exact.affine import Span
from exact_ladder.phases.curved.framing import choose_view
from exact_ladder.phases.curved.views import Extent, clipped, rounded
from exact_ladder.phases.density_planes import density_frame
from exact_ladder.phases.parameters.data import ParameterRelation
from exact_ladder.phases.planes import Curve, Plane, PurePhaseLine, Region
from exact_ladder.phases.results import DiagramData, PhaseData
from exact_ladder.phases.solution import SolutionData
from exact_ladder.polyhedra.polygons import Point, rectangle


class _Block(NamedTuple):
    """Some degenerate phases, with the ranges of the parameter and the density that they fill."""

    phases: tuple[PhaseData, ...]
    values: Span
    densities: Span


def plane_against_density(
    solution: SolutionData, axes: tuple[str, ...], given: Mapping[str, Extent]
) -> Plane:
    """The panel of a solution with one open parameter and a symbolic density, its two axes."""
    problem = solution.problem
    assert problem.parameters and problem.axis
    (symbol,) = problem.parameters.parameters
    values = _parameter_range(solution, symbol, given)
    densities = given[problem.axis].span if problem.axis in given else density_frame([solution])
    is_density_horizontal = axes[0] == problem.axis

    def placed(value_span: Span, density_span: Span) -> tuple[Span, Span]:
        """Two ranges as the horizontal and the vertical one."""
        return (density_span, value_span) if is_density_horizontal else (value_span, density_span)

    def diagonal(value_span: Span, density_span: Span) -> tuple[Point, Point]:
        """The ends of a segment, of whose two ranges one is a point."""
        (left, right), (bottom, top) = placed(value_span, density_span)
        return (left, bottom), (right, top)

    mixtures = _mixtures(solution, values)
    regions = []
    for phases, width, whole_height in mixtures:
        height = whole_height.overlap(densities)
        if height is not None and not height.is_point:
            corners = tuple(rectangle(*placed(width, height)))
            regions.append(Region(phases[0], corners, degenerate=phases[1:]))
    lines = []
    for diagram in solution.critical_diagrams:
        for block in _blocks(diagram, values):
            if densities.holds(diagram.span.low) and not _only_passes(block, mixtures):
                lines.append(PurePhaseLine(block.phases[0], diagonal(block.values, diagram.span)))
    curves = []
    for value, whole_height in _transitions(solution):
        height = whole_height.overlap(densities)
        at = rounded(value)
        if values.low < at < values.high and height is not None and not height.is_point:
            equation = ParameterRelation((symbol, value), "=")
            curves.append(Curve(diagonal(Span(at, at), height), equation))

    critical = tuple(m for m in solution.polytope.critical if densities.holds(m))
    frame = placed(values, densities)
    return Plane(
        problem, None, axes, frame, tuple(regions), (), tuple(lines), critical, tuple(curves)
    )


def _parameter_range(solution: SolutionData, symbol: Symbol, given: Mapping[str, Extent]) -> Span:
    """The range of the parameter's axis. This refuses what cannot be drawn against the density."""
    problem = solution.problem
    assert problem.parameters
    if not all(diagram.sequence for diagram in solution.diagrams):
        raise ParameterError(
            f"the transitions in {symbol} are not known as numbers, so it cannot be drawn against "
            f"{problem.axis}; draw it against the field, with --axes {symbol},h"
        )
    (extent,) = choose_view(solution.diagrams, (symbol,), given).extents
    if symbol in problem.parameters.angles:
        (turn,) = choose_view(solution.diagrams, (symbol,), {}).extents
        if extent.span.overlap(turn.span) != extent.span:
            raise ParameterError(
                f"against {problem.axis}, the frame of {symbol} must lie within {turn.low}:"
                f"{turn.high}; for another turn, restrict {symbol} with --at"
            )
    return extent.span


def _blocks(diagram: DiagramData, frame: Span) -> Iterator[_Block]:
    """The part of each of a diagram's intervals that is inside `frame`."""
    for stretch in diagram.sequence:
        values = clipped(stretch, frame)
        if values is not None:
            phases = tuple(diagram.phases[number] for number in stretch.phases)
            yield _Block(phases, values, diagram.span)


def _mixtures(solution: SolutionData, frame: Span) -> list[_Block]:
    """The rectangles of the mixtures. One that runs through several diagrams has one energy."""
    found: dict[object, _Block] = {}
    for diagram in solution.interval_diagrams:
        for block in _blocks(diagram, frame):
            key = block.phases[0].coefficients, block.values
            earlier = found.get(key, block)
            found[key] = earlier._replace(densities=Span(earlier.densities.low, diagram.span.high))
    return list(found.values())


def _only_passes(block: _Block, mixtures: list[_Block]) -> bool:
    """Whether a phase at a critical density is a mixture that goes on to either side of it."""
    m = block.densities.low
    for mixture in mixtures:
        if mixture.densities.low < m < mixture.densities.high and mixture.values == block.values:
            return True
    return False


def _transitions(solution: SolutionData) -> list[tuple[Expr, Span]]:
    """Each transition between mixtures, with a range of the density on which it occurs."""
    spans_of: dict[Expr, list[Span]] = {}
    for diagram in solution.interval_diagrams:
        for boundary in diagram.boundaries:
            assert boundary.equation
            spans = spans_of.setdefault(boundary.equation.sides[1], [])
            if spans and spans[-1].high == diagram.span.low:
                spans[-1] = Span(spans[-1].low, diagram.span.high)
            else:
                spans.append(diagram.span)
    return [(value, span) for value, spans in spans_of.items() for span in spans]
