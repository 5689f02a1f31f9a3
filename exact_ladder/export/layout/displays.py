r"""Numbered displays in LaTeX, broken so that they fit one column of a journal.

A display is an `align` environment. Each equation takes one row or several, and has its number and
its label on the last. The others end in \notag, and in \\* where no page may break.
"""

from __future__ import annotations

from exact_ladder.export.layout.document import Display, EquationLine
from exact_ladder.export.layout.line_breaks import INDENT, broken, unbroken, width

# In points, for 10 pt type. The narrowest column in use is 229 wide, and a number needs room too.
_COLUMN = 200.0
_WIDEST_LEFT_SIDE = _COLUMN / 5  # wider ones would leave the right sides too little room
_AROUND_CASES = 35  # the equals sign, the brace, and the space before the conditions

_MOST_CASES = 12  # a brace cannot break over pages
_ROWS_KEPT_TOGETHER = 6  # a page may break only within an equation that has more


def display(block: Display) -> str:
    """The LaTeX for a display: one equation with cases if that fits, or else one for each line."""
    # Narrow left sides form a column of their own, so that the relations are aligned.
    left_width = max(width(line.left) for line in block.lines)
    is_aligned = left_width < _WIDEST_LEFT_SIDE
    margin = left_width if is_aligned else 0
    if block.is_piecewise and _fits_as_cases(block, margin):
        return _cases(block)

    room = _COLUMN - margin
    rows = []
    if block.heading:
        rows += [f"&{part} \\notag \\\\*" for part in broken(block.heading + "{:}", room)]
    for number, line in enumerate(block.lines, 1):
        if not is_aligned:
            line = EquationLine("", f"{line.left} {line.right}".strip(), line.where)
        *unnumbered, last = _equation_rows(line, room)
        row_end = r"\\*" if len(unnumbered) < _ROWS_KEPT_TOGETHER else r"\\"
        rows += [f"{row} \\notag {row_end}" for row in unnumbered]
        label = f"\\label{{{block.label}:{number}}}"
        if number < len(block.lines):
            rows.append(f"{last}, {label} \\\\")
        else:
            rows.append(f"{last}. {label}")
    body = "".join(f"  {row}\n" for row in rows)
    return f"\\begingroup\\allowdisplaybreaks\n\\begin{{align}}\n{body}\\end{{align}}\n\\endgroup"


def _equation_rows(line: EquationLine, room: float) -> list[str]:
    """The rows of `align` for one equation, without their endings. Later rows are indented."""
    first, *others = _broken_with_condition(line.right, line.where, room)
    rows = [f"{line.left} &{first}".strip()]
    for part in others:
        if part.startswith(("+", "-", r"\times")):
            part = "{}" + part  # so that TeX spaces it as an operator, and not as a sign
        rows.append(f"&\\quad {part}")
    return rows


def _broken_with_condition(formula: str, condition: str, room: float) -> list[str]:
    """A formula and its condition as lines. Unless both fit one, the condition begins its own."""
    if not condition:
        return broken(formula, room)
    one_line = f"{formula} \\quad {condition}"
    if width(one_line) <= room:
        return [unbroken(one_line)]
    return broken(formula, room) + broken(condition, room - INDENT)


def _case_value(line: EquationLine) -> str:
    """The right side of an equation as one of several cases, which share their equals sign."""
    return unbroken(line.right.removeprefix("= "))


def _fits_as_cases(block: Display, margin: float) -> bool:
    """Whether a function's pieces are few and short enough to stand unbroken behind one brace."""
    if not 1 < len(block.lines) <= _MOST_CASES:
        return False
    if len(broken(block.heading + "{:}", _COLUMN)) > 1 or width(block.heading) + margin > _COLUMN:
        return False
    widest_condition = max(width(line.where) for line in block.lines)
    widest_value = max(width(_case_value(line)) for line in block.lines)
    return widest_value <= _COLUMN - margin - _AROUND_CASES - widest_condition


def _cases(block: Display) -> str:
    """The LaTeX for one function that is given piece by piece, as one numbered equation."""
    heading = f"  &{block.heading}{{:}} \\notag \\\\*\n" if block.heading else ""
    cases = " \\\\\n".join(f"    {_case_value(line)} & {line.where}" for line in block.lines)
    return (
        f"\\begin{{align}}\n{heading}"
        f"  {block.lines[0].left} &= \\begin{{cases}}\n{cases}\n"
        f"  \\end{{cases}} \\label{{{block.label}:1}}\n"
        "\\end{align}"
    )
