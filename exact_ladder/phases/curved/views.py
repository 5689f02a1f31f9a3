"""Which parameters a panel shows, and over what ranges. Reads the options `axes` and `frame`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from sympy import Expr, Symbol

from exact_ladder.errors import ParameterError, located, shorten, unknown
from exact_ladder.exact.affine import ONE, ZERO, Span
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.phases.axes import (
    ENERGY_NAMES,
    NO_DIAGRAM,
    Axes,
    Frame,
    field_names,
    typed_axes,
    typed_ends,
)
from exact_ladder.phases.curved.sampling import Samples
from exact_ladder.phases.parameters.data import Stretch
from exact_ladder.phases.planes import DISC_RADIUS
from exact_ladder.phases.problem import Problem
from exact_ladder.polyhedra.polygons import Point
from exact_ladder.reading.expressions import ExpressionReader
from exact_ladder.reading.names import find, read_name
from exact_ladder.reading.values import read_number

_DIGITS = 30  # to which an irrational end of a frame is rounded
_PLACES = 10**6  # a traced point is rounded to the frame's side over this


class Extent(NamedTuple):
    """The range of one axis, with exact ends such as 0 and π."""

    low: Expr
    high: Expr

    @property
    def span(self) -> Span:
        """The same range with rational ends, which are rounded if they must be."""
        return Span(rounded(self.low), rounded(self.high))


def rounded(constant: Expr) -> Fraction:
    """A constant itself if it is rational, or else a fraction too near for a figure to tell."""
    return Fraction(str(constant if constant.is_Rational else constant.evalf(_DIGITS)))


def clipped(stretch: Stretch, frame: Span) -> Span | None:
    """The part of an interval of the parameter that is inside `frame`; None if it has no length."""
    low, high = frame
    if stretch.low is not None:
        low = max(low, rounded(stretch.low))
    if stretch.high is not None:
        high = min(high, rounded(stretch.high))
    return Span(low, high) if low < high else None


@dataclass(frozen=True)
class View:
    """How the unit square, which is the panel, stands for values of the parameters.

    Two parameters run along its sides. One parameter runs from left to right or, if the view
    `is_circle`, anticlockwise round a disc in its middle.
    """

    symbols: tuple[Symbol, ...]
    extents: tuple[Extent, ...]
    is_circle: bool = False

    @property
    def frame(self) -> tuple[Span, Span]:
        """The horizontal and the vertical range of the panel's own coordinates."""
        unit = Span(ZERO, ONE)
        if self.is_circle:
            return unit, unit
        spans = [extent.span for extent in self.extents]
        return spans[0], spans[1] if len(spans) > 1 else unit

    def samples(self, spots: Array) -> Samples:
        """The parameters at `spots` with the shape (point, 2). Outside a circle they are nan."""
        if self.is_circle:
            x, y = (spots - 0.5).T
            start = float(self.extents[0].low)
            angles = start + (np.arctan2(y, x) - start) % (2 * np.pi)
            return {self.symbols[0]: np.where(np.hypot(x, y) < DISC_RADIUS, angles, np.nan)}
        samples = {}
        for symbol, (low, high), shares in zip(self.symbols, self.extents, spots.T):
            samples[symbol] = float(low) + shares * (float(high) - float(low))
        return samples

    def spot(self, values: Sequence[float]) -> Array:
        """The place in the unit square for a value of each parameter."""
        if self.is_circle:
            direction = np.array([np.cos(values[0]), np.sin(values[0])])
            return np.asarray(0.5 + 0.75 * DISC_RADIUS * direction)
        shares = [0.5, 0.5]
        for number, (value, (low, high)) in enumerate(zip(values, self.extents)):
            shares[number] = (value - float(low)) / (float(high) - float(low))
        return np.array(shares)

    def points(self, spots: Array) -> tuple[Point, ...]:
        """Places in the unit square, with the shape (point, 2), in the coordinates of `frame`."""
        (left, right), (bottom, top) = self.frame
        points = []
        for across, up in np.rint(spots * _PLACES).astype(int).tolist():
            x = left + Fraction(across, _PLACES) * (right - left)
            y = bottom + Fraction(up, _PLACES) * (top - bottom)
            points.append((x, y))
        return tuple(points)


def read_parameter_axes(problem: Problem, axes: Axes) -> tuple[str, ...]:
    """The one or two axes: every open parameter and, beside a single one, perhaps the density.

    By default the first parameter is horizontal.
    """
    assert problem.parameters
    parameters = [symbol.name for symbol in problem.parameters.parameters]
    if not parameters:
        raise ParameterError(f"no parameter is open, {NO_DIAGRAM}")
    if axes is None:
        names = parameters[:2]
    else:
        names = [_axis_name(problem, typed, parameters) for typed in typed_axes(axes)]
    if len(set(names)) != len(names) or len(names) not in (1, 2) or names == [problem.axis]:
        raise ParameterError(f"the axes must be one or two of {', '.join(parameters)}")
    hidden = [name for name in parameters if name not in names]
    if hidden:
        raise ParameterError(
            f"{', '.join(parameters)} are open, but the diagram shows {' and '.join(names)}; fix "
            f"{', '.join(hidden)} with --at, or fix another in its place, as in {parameters[0]}=1"
        )
    return tuple(names)


def _axis_name(problem: Problem, typed: str, parameters: Sequence[str]) -> str:
    """The open parameter, or the symbolic density, that is typed."""
    allowed = list(parameters)
    if problem.axis is not None and problem.is_symbolic:
        allowed.append(problem.axis)
    if "/" in typed:
        unit = shorten(typed.rpartition("/")[2].strip())
        raise ParameterError(f"an axis is one parameter; for ratios to {unit}, add --at {unit}=1")
    name = find(read_name(typed), allowed)
    if name is None:
        raise ParameterError(
            f"{shorten(typed.strip())} is not an open parameter, so it cannot be an axis; those "
            f"are {', '.join(parameters)}"
        )
    return name


def read_extents(frame: Frame, axes: Sequence[str]) -> dict[str, Extent]:
    """The range of each axis that `frame` names. An end may be any constant, such as pi/2."""
    extents = {}
    for typed, ends in typed_ends(frame):
        name = find(read_name(typed), axes)
        if name is None:
            listed = " and ".join(axes)
            raise ParameterError(f"the frame names {shorten(typed)}, but the axes are {listed}")
        if name in extents:
            raise ParameterError(f"the frame gives {name} twice")
        with located(f"the frame of {name}"):
            low, high = map(_constant, ends)
        if sign_of(high - low) != 1:
            raise ParameterError(f'the frame of "{name}" must run upwards, as in {name}=0:2')
        extents[name] = Extent(low, high)
    return extents


def _constant(end: object) -> Expr:
    """An end of a frame, given as text or as a number from Python."""
    if isinstance(end, str | Expr):
        return ExpressionReader({}, {}).read(str(end))
    return to_sympy(read_number(end))


def require_valid_names(problem: Problem, axes: Axes, frame: Frame) -> None:
    """Refuse axes or a frame that no figure of this parametrization could have."""
    assert problem.parameters
    model = problem.model
    known = [symbol.name for symbol in problem.parameters.parameters]
    known += [*problem.parameters.definitions, *model.constants]
    known += [*model.densities, *field_names(model), *ENERGY_NAMES]
    for typed in [*typed_axes(axes), *(typed for typed, _ in typed_ends(frame))]:
        if find(read_name(typed), known) is None:
            raise ParameterError(unknown("axis", typed, known))
    read_extents(frame, known)
