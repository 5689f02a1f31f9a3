"""The parameters that stand in cosines and sines, with their periods and their ranges.

Only polynomials in cos θ and sin θ can be decided exactly. So a range such as 0 < θ < π/2 is
turned into one of those, and θ may stand nowhere else.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import lcm

import sympy
from sympy import Expr, Symbol

from exact_ladder.errors import Contradiction, ParameterError
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.phases.parameters.data import Angle
from exact_ladder.reading.expressions import notify_if_degrees


def find_angles(
    parameters: Sequence[Symbol], functions: Sequence[Expr], differences: Sequence[Expr]
) -> tuple[dict[Symbol, Angle], list[Expr]]:
    """The parameters that are angles, and the restrictions as functions that must be positive.

    `differences` are the typed restrictions, each as its greater side less its lesser. Those that
    bound an angle make up its range, and are replaced by one condition on its cosine.
    """
    periods: dict[Symbol, int] = {}
    for function in (*functions, *differences):
        for call in function.atoms(sympy.cos, sympy.sin):
            for symbol in call.free_symbols:
                divisor = call.args[0].coeff(symbol).q  # the 2 of cos(θ/2)
                periods[symbol] = lcm(periods.get(symbol, 1), divisor)
    angles = {symbol: Angle(periods[symbol]) for symbol in parameters if symbol in periods}

    positive = []
    for difference in differences:
        symbol = min(difference.free_symbols, key=str)
        slope = difference.diff(symbol)
        if difference.free_symbols == {symbol} and symbol in angles and slope.is_Rational:
            bound = symbol - difference / slope
            angles[symbol] = _bounded(angles[symbol], bound, is_lower=slope > 0)
        else:
            positive.append(difference)
    for function in (*functions, *positive):
        _require_angles_in_cosines(function, angles)

    for symbol, (period, low, high) in angles.items():
        if low is None or high is None:
            continue
        if sign_of(high - low) != 1:
            raise Contradiction(f"no {symbol} lies between {low} and {high}")
        positive += arc_conditions(symbol, period, low, high)
    return angles, positive


def arc_conditions(symbol: Symbol, period: int, low: Expr, high: Expr) -> list[Expr]:
    """The function that is positive just for low < θ < high; none for a whole period or more.

    The range is an arc. It is where the cosine of the distance from its middle exceeds that of half
    its length.
    """
    if sign_of(2 * sympy.pi * period - (high - low)) != 1:
        return []
    from_middle = (symbol - (low + high) / 2) / period
    return [sympy.cos(from_middle) - sympy.cos((high - low) / 2 / period)]


def _bounded(angle: Angle, bound: Expr, is_lower: bool) -> Angle:
    """The angle with one more bound. Of two on one side, the tighter counts."""
    bound = sympy.expand(bound)
    notify_if_degrees(bound)
    if is_lower and (angle.low is None or sign_of(bound - angle.low) == 1):
        return angle._replace(low=bound)
    if not is_lower and (angle.high is None or sign_of(angle.high - bound) == 1):
        return angle._replace(high=bound)
    return angle


def _require_angles_in_cosines(function: Expr, angles: Mapping[Symbol, Angle]) -> None:
    """Refuse θ·cos θ and the like. Inequalities between such functions cannot be decided."""
    symbol = bare_angle(function, angles)
    if symbol is not None:
        raise ParameterError(
            f"{symbol} stands both in and outside a cosine or a sine, which cannot be decided "
            f"exactly. An angle may only have a range, as in 0 < {symbol} < pi/2"
        )


def bare_angle(function: Expr, angles: Mapping[Symbol, Angle]) -> Symbol | None:
    """An angle that stands in the function outside all cosines and sines, if any does."""
    calls = function.atoms(sympy.cos, sympy.sin)
    outside = function.xreplace({call: sympy.Dummy() for call in calls}).free_symbols
    return next((symbol for symbol in angles if symbol in outside), None)
