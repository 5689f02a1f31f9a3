"""Lays a report out as LaTeX whose tables break over pages and stay within the line."""

import re
from collections.abc import Iterable, Sequence

from exact_ladder.export.document import Block, Equation, Heading, Paragraph, Table

PACKAGES = "amsmath,array,booktabs,longtable"
_LINE = 34  # em: a table that is surely narrower than this needs no paragraph columns
_NARROW = 9  # em


def layout(blocks: Iterable[Block], standalone: bool) -> str:
    body = "\n\n".join(map(_block, blocks))
    if not standalone:
        return f"% Needs \\usepackage{{{PACKAGES}}}\n{body}\n"
    return (
        "\\documentclass[a4paper]{article}\n\\usepackage[margin=22mm]{geometry}\n"
        f"\\usepackage{{{PACKAGES}}}\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"
    )


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"\\{'sub' * (level - 1)}section*{{\\raggedright\\boldmath {text}}}"
        case Paragraph(text):
            return f"{{\\raggedright\\noindent {text}\\par}}"
        case Equation(formula):
            # Unlike a display, this breaks itself over lines where it must.
            return f"\\begin{{center}}\n$\\displaystyle {formula}$\n\\end{{center}}"
        case Table(header, rows):
            return _table(header, rows)


def _table(header: Sequence[str] | None, rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    widths = [max(map(_width, column)) for column in zip(*rows, *([header] if header else []))]
    top = [r"\toprule", line(header), r"\midrule"] if header else [r"\toprule"]
    return "\n".join(
        [
            r"{\small\renewcommand{\arraystretch}{1.35}",
            f"\\begin{{longtable}}[l]{{@{{}}{_columns(widths)}@{{}}}}",
            *top,
            r"\endhead",
            r"\bottomrule",
            r"\endfoot",
            *map(line, rows),
            r"\end{longtable}}",
        ]
    )


def _columns(widths: Sequence[float]) -> str:
    """Narrow columns get what they need; wide ones share the rest of the line."""
    if sum(widths) + 1.4 * len(widths) <= _LINE:
        return "l" * len(widths)
    narrow = [width for width in widths if width <= min(_NARROW, max(widths) - 1)]
    shares = [0 if width in narrow else min(width, 60) ** 0.7 for width in widths]
    rest = f"\\linewidth-{sum(narrow) + 0.1:.1f}em-{2 * len(widths) - 2}\\tabcolsep"
    lengths = (
        f"\\dimexpr({rest})*{int(100 * share / sum(shares))}/100\\relax"
        if share
        else f"{width:.1f}em"
        for width, share in zip(widths, shares)
    )
    return "".join(f"\n  >{{\\raggedright\\arraybackslash}}p{{{length}}}" for length in lengths)


def _width(cell: str) -> float:
    """An upper estimate of a cell's width in em."""
    cell = re.sub(r"\\raisebox\{[^{}]*\}|\\(allowbreak|frac|texttt|math[a-z]{2})\b", "", cell)
    cell = re.sub(r"[${}^_]", "", re.sub(r"\\[a-zA-Z]+", "=", cell))
    wide = sum(c in "=+-<>mwMW" or c.isupper() for c in cell)
    return round(0.55 * len(cell) + 0.5 * wide + 0.2, 1)
