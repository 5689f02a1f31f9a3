"""Lays a report out as LaTeX that needs amsmath alone, and fits one column of one or of two."""

import textwrap
from collections.abc import Iterable

from exact_ladder.export.layout.displays import display
from exact_ladder.export.layout.document import (
    Display,
    Drawings,
    Equation,
    Heading,
    Paragraph,
    Remark,
    ReportBlock,
    Table,
)
from exact_ladder.export.layout.tables import table
from exact_ladder.export.notation.latex import MACROS

PACKAGES = "amsmath"
_COMMENT_WIDTH = 98


def layout(blocks: Iterable[ReportBlock], standalone: bool) -> str:
    """A report as a fragment or, with `standalone`, as a document, with the macros it uses."""
    body = ""
    for block in blocks:
        if body and isinstance(block, Remark):  # a blank line would end the author's paragraph
            body += "\n"
        elif body:
            body += "\n\n"
        body += _block(block)
    definitions = [definition for command, definition in MACROS.items() if command in body]
    body = "\n".join([*definitions, body])
    if not standalone:
        return f"% Needs \\usepackage{{{PACKAGES}}}\n{body}\n"
    return (
        "\\documentclass[a4paper]{article}\n\\usepackage[margin=22mm]{geometry}\n"
        f"\\usepackage{{{PACKAGES}}}\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"
    )


def _block(block: ReportBlock) -> str:
    """The LaTeX for one block."""
    match block:
        case Heading(text, level):
            # REVTeX sets a section's title in capitals, formulas and all, but not a subsection's.
            return f"{{\\raggedright\\{'sub' * level}section*{{\\boldmath {text}}}\\par}}"
        case Paragraph(text):
            return f"{{\\raggedright\\noindent {text}\\par}}\\smallskip"
        case Remark(text):
            lines = textwrap.wrap(text, _COMMENT_WIDTH, break_on_hyphens=False)
            return "\n".join(f"% {line}" for line in lines)
        case Equation(formula):
            # Unlike a display, this breaks itself over lines where it must.
            return f"\\begin{{center}}\n$\\displaystyle {formula}$\n\\end{{center}}"
        case Drawings():
            from exact_ladder.export.layout.drawings import as_latex

            return as_latex(block)
        case Display():
            return display(block)
        case Table():
            return table(block)
