"""Estimates how wide a formula of LaTeX is, and breaks it into lines.

TeX does not break a display by itself, and we do not run TeX. So widths are added up from a table,
in points for 10 pt type. This only has to work for the formulas that `LatexStyle` writes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from exact_ladder.export.notation.escapes import BREAK, PRODUCT_BREAK

INDENT = 10.0  # of each line after the first, which is a \quad

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)  # a command, or one character
_BEFORE_OPERATOR = re.compile(r" (?=[-+=<>] |\\otimes |\\le )")  # the space before a spaced one

# The width of an operator or a relation includes the space around it.
_WIDTHS = {
    **dict.fromkeys(["+", "-", r"\otimes", r"\times"], 12.3),
    **dict.fromkeys(["=", "<", ">", r"\le"], 13.4),
    **dict.fromkeys("()[]", 3.9),
    **dict.fromkeys([r"\bullet", r"\circ"], 5.0),
    r"\quad": 10.0,
    r"\min": 17.0,
    r"\ ": 3.4,
    ",": 4.5,
    "'": 2.9,
    "m": 8.8,
    "w": 7.5,
    # These take no room of their own.
    **dict.fromkeys([" ", "{", "}", r"\allowbreak", r"\relax", r"\bigl", r"\bigr"], 0.0),
    **dict.fromkeys([r"\mathrm", r"\mathit", r"\text", r"\legup", r"\legdown"], 0.0),
}
_DIGIT_WIDTH = 5.0
_CAPITAL_WIDTH = 8.6
_OTHER_WIDTH = 5.8
_AROUND_FRACTION = 2.4
_AROUND_OPERATOR = 4.4  # the space that an operator does not have in a script
_SCRIPT_SCALE = 0.8
_AFTER_SCRIPT = 0.5


def width(formula: str) -> float:
    r"""A slight overestimate of a formula's width in points.

    >>> round(width("2 + 3"), 1), round(width(r"\frac{10}{3}"), 1)
    (22.3, 12.4)
    """
    total = 0.0
    position = 0
    while position < len(formula):
        match = _TOKEN.match(formula, position)
        assert match
        token = match[0]
        position = match.end()
        if token in _WIDTHS:
            total += _WIDTHS[token]
        elif token == r"\frac":
            top, position = _argument(formula, position)
            bottom, position = _argument(formula, position)
            total += max(width(top), width(bottom)) + _AROUND_FRACTION
        elif token == r"\legat":
            _, position = _argument(formula, position)  # the height
            mark, position = _argument(formula, position)
            total += width(mark) + _AROUND_FRACTION
        elif token in ("_", "^"):
            script, position = _argument(formula, position)
            operators = len(re.findall(r"[-+]|\\otimes", script))
            total += _SCRIPT_SCALE * (width(script) - _AROUND_OPERATOR * operators) + _AFTER_SCRIPT
        elif token.isdigit():
            total += _DIGIT_WIDTH
        elif token.isupper():
            total += _CAPITAL_WIDTH
        else:
            total += _OTHER_WIDTH
    return total


def _argument(formula: str, start: int) -> tuple[str, int]:
    """The token or the group in braces that begins at `start`, and the position after it."""
    depth = 0
    for match in _TOKEN.finditer(formula, start):
        if match[0] == "{":
            depth += 1
        elif match[0] == "}":
            depth -= 1
        if depth == 0:
            return formula[start : match.end()], match.end()
    return "", len(formula)


class _BreakPoint(NamedTuple):
    """A position in a formula at which a line may end, and how bad that would look."""

    position: int
    penalty: int


def _break_points(formula: str) -> Iterator[_BreakPoint]:
    r"""All places where a line may end, from left to right. None is within braces.

    After a comma is best, before an operator next, and at an \allowbreak worst. Each round bracket
    around the place costs as much as the difference between the best and the worst.
    """
    open_braces = 0
    open_brackets = 0
    for match in _TOKEN.finditer(formula):
        token = match[0]
        if token == "{":
            open_braces += 1
        elif token == "}":
            open_braces -= 1
        elif token == "(":
            open_brackets += 1
        elif token == ")":
            open_brackets -= 1
        elif open_braces:
            continue
        elif formula.startswith(r",\ ", match.start()):
            yield _BreakPoint(match.end(), 2 * open_brackets)
        elif _BEFORE_OPERATOR.match(formula, match.start()):
            yield _BreakPoint(match.start(), 2 * open_brackets + 1)
        elif token == BREAK.strip():
            yield _BreakPoint(match.start(), 2 * open_brackets + 2)


def _best_break(formula: str, room: float) -> int | None:
    """Where to end the first line of a formula that is too wide; None if it cannot break.

    Of the places that fit, those that fill a third of the line are preferred, then those of least
    penalty, and then the last. If none fits, the first is taken.
    """
    fitting: list[_BreakPoint] = []
    well_filled = []
    for point in _break_points(formula):
        line = formula[: point.position]
        if not line.strip(" =\\"):  # it would hold no more than the equals sign
            continue
        line_width = width(line)
        if line_width > room and fitting:
            break
        fitting.append(point)
        if line_width > room / 3:
            well_filled.append(point)
    if not fitting:
        return None
    best = min(well_filled or fitting, key=lambda point: (point.penalty, -point.position))
    return best.position


def broken(formula: str, room: float) -> list[str]:
    """A formula as lines that fit `room`, as far as it can be broken. Each line is chosen in turn.

    >>> broken("= J + 2(K - h) + 3V", room=75)
    ['= J + 2(K - h)', '+ 3V']
    """
    lines = []
    rest = formula
    room_in_line = room
    while width(rest) > room_in_line:
        position = _best_break(rest, room_in_line)
        if position is None:
            break
        lines.append(rest[:position])
        rest = rest[position:]
        if rest.startswith(PRODUCT_BREAK):
            rest = "\\times " + rest.removeprefix(PRODUCT_BREAK)
        else:
            rest = rest.removeprefix(BREAK).removeprefix("\\ ").strip()
        room_in_line = room - INDENT
    lines.append(rest)
    return [unbroken(line) for line in lines]


def unbroken(formula: str) -> str:
    """A formula without the marks at which it might have been broken."""
    return formula.replace(PRODUCT_BREAK, "").replace(BREAK, "")
