"""What a report adds if the couplings are given in parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.export.layout.document import Paragraph, ReportBlock, ReportOptions, Table, count
from exact_ladder.export.notation import expressions
from exact_ladder.export.notation.style import Style
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import DiagramData, PhaseData
from exact_ladder.phases.solution import Plateau

if TYPE_CHECKING:
    from sympy import Expr

_LABELS_IN_SUMMARY = 12


def stated_values(problem: Problem) -> dict[str, Fraction]:
    """What is fixed, without a cluster's square roots that happen to be rational.

    Formulas have such a root written out, so its name would mean nothing to a reader.
    """
    roots = problem.model.roots if isinstance(problem.model, ReducedModel) else ()
    hidden = {root.name for root in roots}
    return {name: value for name, value in problem.fixed.items() if name not in hidden}


def definitions(style: Style, problem: Problem) -> list[str]:
    """Each definition as a formula, but for the plain values of couplings, which are just fixed."""
    assert problem.parameters
    defined = {}
    for name, formula in problem.parameters.definitions.items():
        if name not in problem.fixed or not formula.is_Rational:
            defined[name] = formula
    return expressions.assignments(style, defined)


def restrictions(style: Style, problem: Problem) -> list[str]:
    """Each inequality that was typed, as a formula."""
    assert problem.parameters
    return [expressions.relation(style, each) for each in problem.parameters.restrictions]


def parameter_lists(style: Style, problem: Problem) -> dict[str, list[str]]:
    """The sentences on the parameters for a report's opening paragraph, each as a list."""
    assert problem.parameters
    real_if = [expressions.relation(style, each) for each in problem.parameters.real_if]
    formulas = {
        "Defined": definitions(style, problem),
        "Only for": restrictions(style, problem),
        "Restricted, so that each root is real, to": real_if,
    }
    return {subject: list(map(style.math, items)) for subject, items in formulas.items()}


def method_note(style: Style, diagrams: Sequence[DiagramData]) -> Iterator[ReportBlock]:
    """A paragraph on what the list of phases rests on, and one if it may be incomplete."""
    parameters = diagrams[0].problem.parameters
    assert parameters
    unsettled = sum(len(diagram.unsettled) for diagram in diagrams)
    if unsettled:
        yield Paragraph(
            f"UNSETTLED: within the limit on effort, {count(unsettled, 'phase')} of the couplings "
            "could be neither found nor ruled out. Where one occurs, it is below those listed. "
            f"Fix or restrict some parameters with {style.code('--at')}."
        )
    if not parameters.parameters:
        return
    if all(diagram.sequence for diagram in diagrams):
        name = style.name_in_text(parameters.parameters[0].name)
        yield Paragraph(f"The transitions in {name} are roots of polynomials, and none is missing.")
    else:
        yield Paragraph(
            "Each phase is lowest at its witness, which was checked exactly. That others do not "
            "occur, and which boundaries do, rests on the solver z3."
        )


def sequence_table(style: Style, diagram: DiagramData) -> Iterator[ReportBlock]:
    """With one parameter open: its intervals in order, with their phases and the ends in digits."""
    parameters = diagram.problem.parameters
    if not (parameters and len(diagram.sequence) > 1):
        return
    rows = []
    for low, high, numbers in diagram.sequence:
        phases = [f"{k + 1} ({style.code(diagram.phases[k].label)})" for k in numbers]
        rows.append([_end(style, low, "-"), _end(style, high, ""), " and ".join(phases)])
    name = style.name_in_text(parameters.parameters[0].name)
    yield Table([f"{name} from", "to", "phase"], rows)


def plateau_table(style: Style, plateaus: Sequence[Plateau]) -> Iterator[ReportBlock]:
    """With every parameter fixed: each plateau, and the fields between which it is lowest."""
    if len(plateaus) < 2:
        return
    density, field = (style.name_in_text(name) for name in (style.axis, style.model.field_name))
    yield Paragraph(f"In a field {field} that acts on each site, {density} has these plateaus.")
    rows = []
    for value, low, high in plateaus:
        rows.append([style.number_in_text(value), _end(style, low, "-"), _end(style, high, "")])
    yield Table([density, f"{field} from", "to"], rows)


def _end(style: Style, value: Expr | None, sign_of_infinity: str) -> str:
    """An end of an interval, followed by its digits unless it is rational or has them already."""
    if value is None:
        return style.math(sign_of_infinity + style.infinity)
    written = style.math(expressions.expression(style, value))
    if value.is_Rational or "..." in written or (value.is_Atom and not value.is_NumberSymbol):
        return written
    return f"{written} ({style.math(expressions.digits_of(style, value))})"


def absent_phases(
    style: Style, diagram: DiagramData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """Sentences on the phases of the couplings that are not reached, or are unsettled."""
    parameters = diagram.problem.parameters
    # Those of a reduced model would need a root to take a value that it does not have.
    is_reduced = isinstance(diagram.problem.model, ReducedModel)
    if diagram.unreached and parameters and parameters.parameters and not is_reduced:
        yield Paragraph(
            f"These parameters cannot reach {_labels(style, diagram.unreached, options)}."
        )
    if diagram.unsettled:
        yield Paragraph(f"UNSETTLED: {_labels(style, diagram.unsettled, options)}.")


def _labels(style: Style, phases: Sequence[PhaseData], options: ReportOptions) -> str:
    listed = (
        phases if options.fits(len(phases), _LABELS_IN_SUMMARY) else phases[:_LABELS_IN_SUMMARY]
    )
    labels = ", ".join(style.code(phase.label) for phase in listed)
    if len(listed) < len(phases):
        labels += f" and {len(phases) - len(listed):,} more"
    return f"the phase {labels}" if len(phases) == 1 else f"the phases {labels}"
