"""Lists and ranges of numbers as they are typed: the temperatures, or a swept variable's values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from exact_ladder import limits
from exact_ladder.errors import LimitError, ParameterError, located
from exact_ladder.exact.numbers import to_decimal
from exact_ladder.reading.values import read_number

Grid = str | int | float | Fraction | Iterable[object]
"""Some numbers: one, several, or text such as "1/5,1" or "0.01:2:200"."""

_GRID_DIGITS = 6  # of the points of a logarithmic grid
_FRACTION = re.compile("[0-9]+/[0-9]+")


class Temperatures(NamedTuple):
    """Some `values`. Only if they were typed as a range are peaks looked for between them.

    `fractions` are those that were typed as one. JSON gives them back as typed, unreduced, so that
    a program can find the point that it asked for.
    """

    values: Sequence[Fraction]
    is_range: bool = False
    is_logarithmic: bool = False
    fractions: Sequence[str] = ()


def read_temperatures(typed: Grid, is_logarithmic: bool = False) -> Temperatures:
    """A grid of positive numbers, with what the way it was typed asks for.

    >>> temperatures = read_temperatures("20/100, 1:2:2")
    >>> [str(x) for x in temperatures.values], temperatures.is_range, temperatures.fractions
    (['1/5', '1', '2'], True, ['20/100'])
    """
    entries = list(_entries(typed))
    values = read_grid(entries, "temperature", is_logarithmic)
    if min(values) <= 0:
        raise ParameterError(
            f"a temperature must be above 0, and {min(values)} is not; `solve` is for T = 0"
        )
    texts = [entry.strip() for entry in entries if isinstance(entry, str)]
    is_range = any(":" in text for text in texts)
    fractions = [text for text in texts if _FRACTION.fullmatch(text)]
    return Temperatures(values, is_range, is_logarithmic, fractions)


def read_grid(typed: Grid, name: str, is_logarithmic: bool = False) -> list[Fraction]:
    """The numbers of a list, in which first:last:count stands for evenly spaced ones.

    >>> [str(number) for number in read_grid("1/5, 1:2:3", "temperature")]
    ['1/5', '1', '3/2', '2']
    >>> [str(number) for number in read_grid("0.01:1:3", "temperature", is_logarithmic=True)]
    ['1/100', '1/10', '1']
    """
    numbers = []
    with located(f"--{name}"):
        for entry in _entries(typed):
            if isinstance(entry, str) and ":" in entry:
                numbers += _range(entry.split(":"), is_logarithmic)
            else:
                numbers.append(read_number(entry))
            _require_few(len(numbers))
        if not numbers:
            raise ParameterError("no value is given")
    return numbers


def _entries(typed: Grid) -> Iterable[object]:
    """The numbers and the ranges of a grid, not yet read."""
    if isinstance(typed, str):
        return re.split("[,;]", typed)
    return typed if isinstance(typed, Iterable) else [typed]


def _require_few(count: Fraction | int) -> None:
    if count > limits.THERMAL_POINTS:
        raise LimitError(f"there are more than {limits.THERMAL_POINTS:,} points")


def _range(parts: Sequence[str], is_logarithmic: bool) -> list[Fraction]:
    if len(parts) != 3:
        raise ParameterError("a range is first:last:count, as in 0.01:2:200")
    first, last, count = map(read_number, parts)
    if count.denominator != 1 or count < 2:
        raise ParameterError(f"the count of a range must be a whole number, 2 or more, not {count}")
    _require_few(count)
    shares = [k / (count - 1) for k in range(1, int(count) - 1)]
    if not is_logarithmic:
        return [first, *(first + share * (last - first) for share in shares), last]
    if first <= 0 or last <= 0:
        raise ParameterError("both ends of a logarithmic range must be above 0")
    low, high = to_decimal(first).ln(), to_decimal(last).ln()
    between = [(low + to_decimal(share) * (high - low)).exp() for share in shares]
    return [first, *(Fraction(f"{number:.{_GRID_DIGITS}g}") for number in between), last]
