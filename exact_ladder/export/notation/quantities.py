"""The names, the symbols and the digits of thermal quantities."""

from __future__ import annotations

from fractions import Fraction

from exact_ladder.chains.thermal import attempts
from exact_ladder.chains.thermal.attempts import Name
from exact_ladder.chains.thermal.digits import Quantity
from exact_ladder.chains.thermal.points import QUANTITIES, ThermalPoint
from exact_ladder.exact.numbers import to_decimal
from exact_ladder.export.notation.style import Style
from exact_ladder.phases.problem import Problem

SYMBOLS = {
    attempts.FREE_ENERGY: "f",
    attempts.ENERGY: "epsilon",
    attempts.ENTROPY: "s",
    attempts.SPECIFIC_HEAT: "c",
    attempts.SUSCEPTIBILITY: "chi",
    attempts.CORRELATION_LENGTH: "xi",
}
_GREEK = {attempts.SUSCEPTIBILITY: "χ", attempts.CORRELATION_LENGTH: "ξ"}


def ordered_names(point: ThermalPoint) -> list[Name]:
    """The names of a point's values, in the order in which every format lists them."""
    kinds = [*QUANTITIES, attempts.CORRELATION]
    return sorted(point.values, key=lambda name: kinds.index(name[0]))


def column_name(problem: Problem, name: Name) -> str:
    """One word for a value: "entropy", "m", "field" or "correlation_b_2"."""
    kind, of, distance = name
    if kind == attempts.CORRELATION:
        return f"{kind}_{of}_{distance}"
    if kind == attempts.FIELD and of != problem.axis:
        return f"{kind}_{of}"
    return of if kind == attempts.DENSITY else kind


def symbol(style: Style, problem: Problem, name: Name) -> str:
    """The formula that heads a value's column."""
    kind, of, _ = name
    if kind == attempts.FIELD:
        field = problem.model.field_name
        return style.name(field if len(problem.held) == 1 else f"{field}_{of}")
    if kind == attempts.ENERGY:
        return style.epsilon
    if kind in _GREEK and style.unicode and not style.is_latex:
        return _GREEK[kind]
    return style.name(SYMBOLS.get(kind, of))


def quantity_text(style: Style, value: Quantity) -> str:
    """A value as running text: its digits or, failing those, what bounds it.

    >>> for value in Quantity("0.25"), Quantity("0e-40"), Quantity(None):
    ...     print(quantity_text(Style(None), value))
    0.25
    0 +- 1e-40
    unknown
    """
    if not value.digits:
        return _bounds_text(style, *(value.bounds or ("-inf", "inf")))
    if value.digits == "inf":
        return style.math(style.infinity)
    if value.digits.startswith("0e"):  # zero, as far as that power of ten
        error = style.decimal("1" + value.digits[1:])
        if style.is_latex:
            return style.math(rf"0 \pm {error}")
        return style.math(f"0 ± {error}" if style.unicode else f"0 +- {error}")
    return style.math(style.decimal(value.digits))


def _bounds_text(style: Style, low: str, high: str) -> str:
    """Those of a value's two bounds that say anything. A lower bound of 0 says nothing."""
    if high == "inf":
        is_positive = low[0] not in "-0" or float(low) > 0
        return _above(style, low) if is_positive else "unknown"
    if low == "-inf":
        return "unknown"
    below = style.math(f"< {style.decimal(high)}")
    return below if low == "0" else f"{_above(style, low)}, {below}"


def _above(style: Style, bound: str) -> str:
    """A lower bound as running text. A positive one stays a bound when its digits are cut short."""
    mantissa, _, exponent = bound.partition("e")
    if exponent and not mantissa.startswith("-"):
        bound = f"{mantissa[:4]}e{exponent}"
    return style.math(f"> {style.decimal(bound)}")


def decimal_text(number: Fraction) -> str:
    """A number to 15 digits, which a spreadsheet does not take for a date as it would 1/5."""
    return f"{to_decimal(number):.15g}"
