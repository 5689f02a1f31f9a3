"""A range or a value of an angle θ, as a condition on its cosine and its sine.

Only those can be decided. The angle that goes once round the circle is θ/L, where L is the period
of `phases.parameters.data.Angle`. An end such as 2 atan(1/3) has an algebraic cosine and sine, and
these are written out, so that a range that ends just at a transition is judged exactly.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from exact_ladder.errors import ClaimError
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.phases.parameters.data import Angle, Parametrization


def refuse_bare_angle(symbol: Symbol) -> ClaimError:
    """The error for θ·cos θ and the like."""
    return ClaimError(
        f"{symbol} is an angle. Outside a cosine or a sine it may only have a value or a range, as "
        f"in 0 < {symbol} < pi/2"
    )


def zero_of(function: Expr, symbol: Symbol) -> Expr:
    """The value of the angle at which a function a·θ + b is zero. Any other is refused."""
    slope = function.diff(symbol)
    if function.free_symbols != {symbol} or slope.free_symbols:
        raise refuse_bare_angle(symbol)
    return sympy.expand(-function.subs(symbol, 0) / slope)


def zero_only_at(symbol: Symbol, angle: Angle, value: Expr) -> Expr:
    """1 - cos((θ - value)/L), which is zero at one point of the circle."""
    cosine, sine = _cosine_and_sine(value / angle.period)
    unit = symbol / angle.period
    return 1 - cosine * sympy.cos(unit) - sine * sympy.sin(unit)


def positive_on_arc(symbol: Symbol, angle: Angle, bounds: Sequence[Expr], period: int) -> Expr:
    """A function that is positive just where all `bounds` are. Each is a·θ + b, or c - |θ|.

    `angle` is the model's, and `period` the claim's, which is longer if the claim has cos(θ/2).
    The arc from α to β is the part of the circle on one side of their chord, where
    sin(θ - α) + sin(β - θ) + sin(α - β) is positive.

    >>> theta = Symbol("theta", real=True)
    >>> positive_on_arc(theta, Angle(1), [sympy.pi / 2 - theta], period=1)
    sin(theta) + cos(theta) - 1
    """
    low, high = _ends_of_arc(symbol, angle, bounds)
    if sign_of(high - low) != 1:  # the arc is empty
        return sympy.S.NegativeOne
    if sign_of(2 * sympy.pi * period - (high - low)) != 1:  # it is the whole circle
        return sympy.S.One
    cos_low, sin_low = _cosine_and_sine(low / period)
    cos_high, sin_high = _cosine_and_sine(high / period)
    unit = symbol / period
    along_chord = (sin_high - sin_low) * sympy.cos(unit) + (cos_low - cos_high) * sympy.sin(unit)
    return along_chord + sin_low * cos_high - cos_low * sin_high


def reported_turns(of_model: Parametrization, of_claim: Parametrization) -> dict[Symbol, Expr]:
    """For each angle whose circle a claim lengthens, a function that is positive in just one turn.

    That is the turn in which `solve` reports the angle. There 2 sin(θ/2) is √(2 - 2 cos θ), though
    a turn later it has the other sign. An angle with two ends is left out, as its range restricts
    it already. So is one with no end among several parameters, for which `solve` names no turn.
    """
    turns = {}
    for symbol, angle in of_model.angles.items():
        period = of_claim.angles[symbol].period
        ends = sum(end is not None for end in (angle.low, angle.high))
        has_turn = ends == 1 or (ends == 0 and len(of_model.parameters) == 1)
        if has_turn and period != angle.period:
            turns[symbol] = positive_on_arc(symbol, angle, [], period)
    return turns


def _ends_of_arc(symbol: Symbol, angle: Angle, bounds: Sequence[Expr]) -> tuple[Expr, Expr]:
    """The tightest lower and upper end, of the `bounds` and of the angle's own range.

    An end that neither gives is that of the turn in which `solve` reports the angle.
    """
    lows = [] if angle.low is None else [angle.low]
    highs = [] if angle.high is None else [angle.high]
    for bound in bounds:
        for linear in _without_modulus(bound, symbol):
            end = zero_of(linear, symbol)
            if sign_of(linear.diff(symbol)) == 1:
                lows.append(end)
            else:
                highs.append(end)
    turn = 2 * sympy.pi * angle.period
    if not lows:
        lows = [sympy.S.Zero if angle.high is None else angle.high - turn]
    if not highs:
        highs = [turn if angle.low is None else angle.low + turn]
    return _extreme(lows, 1), _extreme(highs, -1)


def _without_modulus(bound: Expr, symbol: Symbol) -> list[Expr]:
    """c - |θ| > 0 as c - θ > 0 and c + θ > 0. A bound with no modulus stays as it is."""
    modulus = sympy.Abs(symbol)
    if modulus == symbol or not bound.has(modulus):  # sympy drops the bars of a positive symbol
        return [bound]
    if not bound.coeff(modulus).is_negative:
        raise ClaimError("with these bars it is two ranges; give each on its own")
    return [bound.xreplace({modulus: sign * symbol}) for sign in (1, -1)]


def _extreme(values: Sequence[Expr], sign: int) -> Expr:
    """The greatest of some constants if `sign` is 1, and the least if it is -1."""
    best = values[0]
    for value in values[1:]:
        if sign_of(value - best) == sign:
            best = value
    return best


def _cosine_and_sine(value: Expr) -> tuple[Expr, Expr]:
    """Those of a constant, in roots wherever sympy can write them so."""
    value = sympy.expand(value)
    return sympy.expand_trig(sympy.cos(value)), sympy.expand_trig(sympy.sin(value))
