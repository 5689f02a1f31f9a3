"""The energy and a density against the one open parameter, as curves for a figure.

With the term -h Σ S^z the mean is m = -∂ε/∂h, by the Hellmann-Feynman theorem. That holds whether
or not m is conserved: if it is, each phase is a plateau, and if not, the curve may bend. Phases,
transitions and each phase's formula are exact. Floats only evaluate those formulas.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from sympy import Expr, Symbol

from exact_ladder.clusters.data import as_given
from exact_ladder.errors import ParameterError
from exact_ladder.exact.affine import Span
from exact_ladder.exact.columns import Array
from exact_ladder.phases.axes import ENERGY_NAMES, Frame
from exact_ladder.phases.curved.framing import choose_view
from exact_ladder.phases.curved.sampling import evaluated
from exact_ladder.phases.curved.tracing import simplified
from exact_ladder.phases.curved.views import clipped, read_extents
from exact_ladder.phases.frames import require_drawable
from exact_ladder.phases.parameters.data import Stretch
from exact_ladder.phases.parameters.means import conjugate_field
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import DiagramData

_SAMPLES = 600  # of each phase, before they are thinned out
_INSET = 1e-7  # of an interval. At its ends levels may meet, and a root's slope is then 0/0
_MARGIN = 0.05  # of the vertical range, above and below
_SATURATED = 0.03  # the share by which a density may still fall short at the end of the frame
_WIDENINGS = [Fraction(k, 2) for k in (0, 1, 2, 3, 4, 6, 8, 12, 20, 40, 100)]  # in frame widths


class ResponsePiece(NamedTuple):
    """The curve within one phase: its exact formula, and points with the shape (point, 2)."""

    formula: Expr
    points: Array
    is_proved: bool


class Response(NamedTuple):
    """A curve against a parameter.

    Attributes:
        density: The density that it shows, or None if it shows the energy.
        frame: The horizontal and the vertical range.
        pieces: From left to right.
        transitions: The exact values of the parameter within the frame at which phases meet.
    """

    problem: Problem
    parameter: str
    density: str | None
    frame: tuple[Span, Span]
    pieces: tuple[ResponsePiece, ...]
    transitions: tuple[Expr, ...]


def density_of_field(problem: Problem) -> str | None:
    """The density, of those that are not held, whose field is the one open parameter."""
    for name in as_given(problem.model).densities:
        if name not in problem.held and conjugate_field(problem, name):
            return name
    return None


def energy_response(diagram: DiagramData, frame: Frame) -> Response:
    """The ground-state energy, in the reported unit."""
    return _response(diagram, frame, None, lambda energy: energy)


def density_response(diagram: DiagramData, frame: Frame, density: str) -> Response:
    """The mean per site of the density that `density_of_field` has named."""
    conjugate = conjugate_field(diagram.problem, density)
    assert conjugate
    field, factor = conjugate
    divisor = factor * diagram.problem.model.sites_per_unit
    return _response(diagram, frame, density, lambda energy: energy.diff(field) / divisor)


def _response(
    diagram: DiagramData, frame: Frame, density: str | None, of_energy: Callable[[Expr], Expr]
) -> Response:
    """The curve of a function of each phase's energy. Degenerate phases have the same."""
    assert diagram.problem.parameters
    (symbol,) = diagram.problem.parameters.parameters
    if not diagram.sequence:
        raise ParameterError(
            f"the transitions in {symbol} are not known as numbers, so there is no curve against "
            "it; --figure diagram draws the phases"
        )
    vertical_names = [density] if density else ENERGY_NAMES
    given = read_extents(frame, [symbol.name, *vertical_names])
    (extent,) = choose_view([diagram], (symbol,), given).extents
    width = extent.span
    require_drawable(width)
    if density and symbol.name not in given:
        width = _to_saturation(diagram, symbol, width, of_energy)

    pieces = []
    transitions = []
    reached = None  # the end of the last piece
    for stretch in diagram.sequence:
        interval = clipped(stretch, width)
        if interval is None:
            continue
        phase = diagram.phases[stretch.phases[0]]
        assert phase.in_parameters
        formula = of_energy(phase.in_parameters.energy)
        points = _traced(formula, symbol, interval)
        pieces.append(ResponsePiece(formula, points, phase.ground.is_proved))
        if interval.low == reached:
            transitions.append(stretch.low)
        reached = interval.high
    if not pieces:
        raise ParameterError("the restrictions exclude all of this frame; choose another --frame")
    heights = [given[name].span for name in vertical_names if name in given]
    height = heights[0] if heights else _around(pieces)
    require_drawable(height)
    box = (width, height)
    return Response(diagram.problem, symbol.name, density, box, tuple(pieces), tuple(transitions))


def _to_saturation(
    diagram: DiagramData, field: Symbol, width: Span, of_energy: Callable[[Expr], Expr]
) -> Span:
    """A range of the field, widened on each endless side until the density has nearly saturated."""

    def saturated_end(stretch: Stretch, end: Fraction, outwards: Fraction) -> Fraction:
        """The first of the ends tried at which the density is near its value at the last."""
        found = diagram.phases[stretch.phases[0]].in_parameters
        assert found
        ends = [end + widening * outwards for widening in _WIDENINGS]
        values = evaluated(of_energy(found.energy), {field: np.array(ends, float)})
        is_near = abs(values - values[-1]) <= _SATURATED * abs(values[-1])
        return ends[int(is_near.argmax())]

    low, high = width
    length = high - low
    first, last = diagram.sequence[0], diagram.sequence[-1]
    if first.low is None:
        low = saturated_end(first, low, -length)
    if last.high is None:
        high = saturated_end(last, high, length)
    return Span(low, high)


def _traced(formula: Expr, symbol: Symbol, interval: Span) -> Array:
    """Few points that trace a formula's graph on an interval."""
    low, high = map(float, interval)
    shares = np.linspace(_INSET, 1 - _INSET, _SAMPLES)
    values = evaluated(formula, {symbol: low + shares * (high - low)})
    graph = np.column_stack([shares, values])[np.isfinite(values)]
    # `simplified` has its tolerance for a unit square, so the graph is scaled to that and back.
    sizes = np.array([1, np.ptp(graph[:, 1]) or 1])
    kept = simplified(graph / sizes) * sizes
    return np.asarray(kept * (high - low, 1) + (low, 0))


def _around(pieces: list[ResponsePiece]) -> Span:
    """A vertical range that holds all pieces, with a margin."""
    values = np.concatenate([piece.points[:, 1] for piece in pieces])
    margin = _MARGIN * (np.ptp(values) or 1)
    return Span(Fraction(values.min() - margin), Fraction(values.max() + margin))
