"""Single numbers and `name=value` lists, as people and spreadsheets write them."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from exact_ladder.errors import ExpressionError, ParameterError, located, shorten
from exact_ladder.exact.numbers import to_fraction
from exact_ladder.reading.names import read_name
from exact_ladder.reading.parser import Parser
from exact_ladder.reading.text import plain

Assignments = str | Mapping[Any, Any] | Iterable[str] | None

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d+)?|{_MONTH}[-./ ]+\d+(?:, \d+)?"
    r"|(?:\d\d?([-./])\d\d?\1(?:\d\d|\d{4})|\d{4}([-./])\d\d?\2\d\d?)(?:[ T]\d\d?:[\d:]+)?"
    r"|0[1-9]/0[1-9]",
    re.IGNORECASE,
)
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])(\d+),(\d+)(?![\d.,])")


def refuse_spreadsheet_damage(text: str) -> None:
    """Raise if `text` is what a spreadsheet makes of a fraction or a formula."""
    text = text.strip()
    if _DATE.fullmatch(text):
        raise ExpressionError(
            f'"{text}" is a date: a spreadsheet has probably converted a fraction such as 1/3. '
            "Format the column as text and type the value again"
        )
    if re.fullmatch(r"#[A-Z/0]+[?!]?|Err:\d+", text):
        raise ExpressionError(
            f'"{text}" is a spreadsheet\'s error: it took the entry for a formula of its own. '
            "Format the column as text and type the entry again"
        )


def with_decimal_points(text: str) -> str:
    """`text` with its decimal commas as points.

    >>> with_decimal_points("0,5 J - 1,25")
    '0.5 J - 1.25'
    """

    def point(match: re.Match[str]) -> str:
        whole, part = match.groups()
        if len(part) == 3 and len(whole) <= 3 and int(whole):
            raise ExpressionError(
                f'"{match[0]}" is ambiguous: write "{whole}.{part}" or "{whole}{part}"'
            )
        return f"{whole}.{part}"

    return _DECIMAL_COMMA.sub(point, text)


def read_number(value: Any) -> Fraction:
    """A number of any exact type, a float, or a formula without names.

    >>> read_number("−⅓"), read_number("0,25"), read_number(2)
    (Fraction(-1, 3), Fraction(1, 4), Fraction(2, 1))
    """
    if not isinstance(value, str):
        return to_fraction(value)
    refuse_spreadsheet_damage(value)
    return Parser(with_decimal_points(value)).expression().constant or Fraction(0)


def split_conditions(text: str) -> list[str]:
    """The parts of "m=0,5, J=1": a comma between digits separates nothing."""
    parts = re.split(r";|\n|,(?![0-9])|(?<![0-9]),|,(?=[^,;]*[=<>≤≥])", plain(text))
    return [part.strip() for part in parts if part.strip()]


def read_assignments(given: Assignments) -> list[tuple[str, Fraction]]:
    """Names with their values, from a mapping, a string or several strings.

    >>> read_assignments("m = 1/3, J′=−1")
    [('m', Fraction(1, 3)), ("J'", Fraction(-1, 1))]
    """
    pairs: list[tuple[Any, Any]] = []
    if isinstance(given, Mapping):
        pairs += given.items()
    elif isinstance(given, Iterable):
        for text in [given] if isinstance(given, str) else given:
            for part in split_conditions(str(text)):
                *left, value = part.split("=")
                if not left:
                    raise ParameterError(f'"{shorten(part)}" is not of the form name=value')
                pairs += [(name, value) for name in left]
    elif given is not None:
        raise ParameterError(f'expected values such as "m=1/3,J=1", not {shorten(repr(given))}')
    values = []
    for name, value in pairs:
        with located(shorten(f"{str(name).strip()}={value}")):
            values.append((read_name(name), read_number(value)))
    return values
