"""What heads a display of equations, and what LaTeX refers to it by."""

from __future__ import annotations

import re
import zlib
from collections.abc import Collection

from exact_ladder.errors import ParameterError, unknown
from exact_ladder.exact.affine import Span
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports import parameters
from exact_ladder.phases.problem import Problem


def require_known_part(part: str, parts: Collection[str]) -> None:
    """Refuse a value of --only that is not among `parts`."""
    if part not in parts:
        raise ParameterError(unknown("part", str(part), parts))


def latex_label(problem: Problem, part: str, span: Span | None = None) -> str:
    """A label of the form eq:MODEL-CHECKSUM:PART.

    The checksum is that of all that was asked for. So a paper's references survive a new export of
    the same equations, and different exports can stand in one paper.
    """
    words = re.findall("[a-z0-9]+", problem.model.name.lower())
    short_name = "-".join(words[:2])[:24] or "model"
    conditions = [condition.typed for condition in problem.conditions]
    request: list[object] = [problem.model.source, problem.fixed, problem.axis, span, conditions]
    if problem.model.per == "cell":
        request.append("per cell")
    if problem.parameters:
        request.append([tuple(map(str, relation)) for relation in problem.parameters.typed])
    checksum = zlib.crc32(repr(tuple(request)).encode()) % 16**6
    return f"eq:{short_name}-{checksum:06x}:{part}"


def where_it_holds(
    style: Style, problem: Problem, span: Span | None = None, closed: bool = False
) -> str:
    """A formula such as "0 < m < 1/3, J = 1, K > 0": the range, and all other conditions."""
    conditions = []
    if not problem.axis:
        conditions += [style.name(name) + style.phrase(" free") for name in problem.released]
    elif span:
        conditions.append(style.span(span, (closed, closed)))
    for name, value in parameters.stated_values(problem).items():
        if name != problem.axis or not span:  # the span has stated the axis already
            conditions.append(style.assignment(name, value))
    if problem.parameters:
        defined = parameters.definitions(style, problem)
        return style.listed([*conditions, *defined, *parameters.restrictions(style, problem)])
    conditions += [style.tie(name, form) for name, form in problem.couplings.ties.items()]
    conditions += [style.restriction(form) for form in problem.couplings.restrictions]
    return style.listed(conditions)
