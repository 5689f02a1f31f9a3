"""Lays a report out as Markdown, for notebooks."""

from collections.abc import Iterable

from exact_ladder.export.document import Block, Equation, Heading, Paragraph, Table


def layout(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 2)} {text}"
        case Paragraph(text):
            return text
        case Equation(formula):
            return f"$${formula}$$"
        case Table(header, rows):
            lines = [header or [""] * len(rows[0]), [":--"] * len(rows[0]), *rows]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
