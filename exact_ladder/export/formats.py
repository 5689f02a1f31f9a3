"""Any result in any format.

Results are told apart by their class's name, so that showing one kind loads no code of another.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from exact_ladder.export import json_results, latex, markdown, text
from exact_ladder.export.document import Block, Paragraph
from exact_ladder.export.json_text import document
from exact_ladder.export.phase_report import Options, diagram_blocks, equation, phase_blocks
from exact_ladder.export.solution_report import solution_blocks
from exact_ladder.export.verdict_report import check_blocks, report_blocks
from exact_ladder.notation import states
from exact_ladder.notation.latex import LatexStyle, MarkdownStyle
from exact_ladder.notation.style import Style


def to_text(result: Any, full: bool = False, ascii: bool = False) -> str:
    written = text.layout(
        _blocks(Style(*_subject(result), unicode=not ascii), result, Options(full))
    )
    return written.encode("ascii", "backslashreplace").decode() if ascii else written


def to_latex(result: Any, standalone: bool = False, full: bool = False) -> str:
    blocks = _blocks(LatexStyle(*_subject(result)), result, Options(full, room=4))
    return latex.layout(blocks, standalone)


def to_markdown(result: Any) -> str:
    return markdown.layout(_blocks(MarkdownStyle(*_subject(result)), result, Options()))


def to_json(result: Any) -> str:
    kind = type(result).__name__.lower()
    if not hasattr(result, "problem"):
        return document(getattr(json_results, kind)(result))
    writer = json_results.Writer(result.problem, getattr(result, "shows_entropy", False))
    return document(getattr(writer, kind)(result))


def state_texts(phase: Any) -> list[str]:
    return [states.state(Style(*_subject(phase)), state) for state in phase.state_parts]


def _subject(result: Any) -> tuple[Any, str | None]:
    """The model and the symbolic density that a result's formulas are about."""
    if hasattr(result, "problem"):
        return result.problem.model, result.problem.axis
    return getattr(result, "model", None), getattr(result, "variable", None)


def _blocks(style: Style, result: Any, options: Options) -> Iterator[Block]:
    match type(result).__name__:
        case "Solution":
            yield from solution_blocks(
                style, result, replace(options, entropy=result.shows_entropy)
            )
        case "Diagram":
            yield from diagram_blocks(style, result, options, options.details([result]))
        case "Phase":
            yield from phase_blocks(style, [result], options, details=True)
        case "Boundary":
            yield Paragraph(equation(style, result))
        case "Entropy":
            yield Paragraph(states.entropy(style, result))
        case "Report":
            yield from report_blocks(style, result)
        case "Check":
            yield from check_blocks(style, result)
        case "Polytope":
            from exact_ladder.export.polytope_report import polytope_blocks

            yield from polytope_blocks(style, result, options)
        case "Ring":
            from exact_ladder.export.ring_report import ring_blocks

            yield from ring_blocks(style, result, options)
