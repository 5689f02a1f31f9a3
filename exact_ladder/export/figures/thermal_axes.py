"""The axes of thermal figures: their names, and the heights at which values are drawn.

A correlation length may be 10^5000, which no float holds. So a logarithmic axis is a linear one in
the values' logarithms, and those are read from the digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from exact_ladder.chains.thermal import attempts as kinds
from exact_ladder.chains.thermal.attempts import Name
from exact_ladder.chains.thermal.digits import Quantity
from exact_ladder.errors import ParameterError, notify
from exact_ladder.exact.columns import Array
from exact_ladder.export.figures.look import FigureStyle, tick_formula, with_unit
from exact_ladder.export.notation.quantities import column_name, symbol
from exact_ladder.phases.problem import Problem

_MAY_DIVERGE = (kinds.SPECIFIC_HEAT, kinds.SUSCEPTIBILITY, kinds.CORRELATION_LENGTH)
_PER_UNIT = (kinds.FREE_ENERGY, kinds.ENERGY, kinds.ENTROPY, kinds.SPECIFIC_HEAT)
_TOWERING = 2  # powers of ten by which the highest value exceeds the usual, for a logarithmic axis
_DEPTH = 3  # powers of ten that such an axis shows below the usual value
_LARGEST_POWER = 300  # of ten, on a linear axis


class Ordinate(NamedTuple):
    """How one quantity is drawn. A logarithmic axis shows no power of ten below its `floor`."""

    name: Name
    is_logarithmic: bool
    floor: float

    def heights(self, values: Sequence[Quantity]) -> Array:
        """Where values are drawn. One that is unknown or infinite is not a number."""
        read = _logarithm if self.is_logarithmic else float
        heights = np.array([read(value) for value in values])
        if self.is_logarithmic:
            heights = np.maximum(heights, self.floor - _DEPTH)  # well out of sight
        return np.asarray(np.where(np.abs(heights) < 10.0**_LARGEST_POWER, heights, np.nan))


def ordinate(
    problem: Problem, name: Name, asked: Sequence[Quantity], drawn: Sequence[Quantity]
) -> Ordinate:
    """The axis for the `drawn` values. What is usual is judged by those that were `asked` for.

    It is logarithmic if a quantity that may diverge towers over its upper quartile. The points
    that the search for peaks added crowd on those, and so do not count for the quartile.
    """
    chosen = Ordinate(name, False, -math.inf)
    powers = [power for power in map(_logarithm, asked) if math.isfinite(power)]
    if name[0] in _MAY_DIVERGE and powers:
        usual = float(np.percentile(powers, 75))
        highest = max(power for power in map(_logarithm, drawn) if math.isfinite(power))
        is_towering = highest > max(usual + _TOWERING, 0)
        if is_towering or highest > _LARGEST_POWER:
            chosen = Ordinate(name, True, min(usual, 0) - _DEPTH)
    missing = int(np.isnan(chosen.heights(drawn)).sum())
    word = column_name(problem, name)
    if missing == len(drawn):
        raise ParameterError(f"{word} is unknown or infinite at every point, and cannot be drawn")
    if missing:
        notify(f"{word} is unknown or infinite at {missing} of {len(drawn)} points, left blank")
    return chosen


def _logarithm(value: Quantity) -> float:
    """The logarithm to the base 10 of a value of any size, read from its digits.

    >>> _logarithm(Quantity("1e5000")), _logarithm(Quantity("0e-40")), _logarithm(Quantity(None))
    (5000.0, -inf, nan)
    """
    mantissa, _, exponent = (value.digits or "nan").partition("e")
    if float(mantissa) <= 0:
        return -math.inf
    return math.log10(float(mantissa)) + float(exponent or 0)


def quantity_label(style: FigureStyle, problem: Problem, name: Name) -> str:
    """The name of a quantity's axis: its symbol, and its unit if it is extensive."""
    label = style.math(symbol(style, problem, name))
    return with_unit(label, problem.model) if name[0] in _PER_UNIT else label


def tick_number(value: float, _: object = None) -> str:
    """A tick's number between dollar signs. matplotlib also passes the tick's position."""
    return f"${tick_formula(value, digits=10)}$"


def tick_power(power: float, _: object = None) -> str:
    """The number that has this logarithm."""
    if abs(power - round(power)) > 1e-6 and abs(power) < 4:
        return tick_number(float(f"{10**power:.2g}"))
    return f"$10^{{{power + 0:.10g}}}$"


def mark_powers(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick_power))


def mark_numbers(axis: Axis) -> None:
    """Ticks on a linear axis, or on one of temperatures that matplotlib makes logarithmic."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "linear" or high < 10 * low:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick_number))
    axis.set_minor_formatter(NullFormatter())
