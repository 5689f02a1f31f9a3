"""What reports say about the problem that was posed, and about how to read its results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exact_ladder.clusters.data import ReducedModel, as_given
from exact_ladder.exact.affine import Span
from exact_ladder.export.layout.document import Paragraph, ReportBlock
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.models import understood
from exact_ladder.export.reports.parameters import parameter_lists, stated_values
from exact_ladder.export.reports.units import unit_note
from exact_ladder.phases.problem import Problem


def model_blocks(style: Style, problem: Problem) -> Iterator[ReportBlock]:
    """The model, what is fixed or free in it, and the unit of energy."""
    couplings = problem.couplings
    products = [key for key in couplings.open if "*" in key]
    lists = {
        "Fixed": [style.values_in_text([item]) for item in stated_values(problem).items()],
        "Tied": style.ties_in_text(couplings.ties),
        "Only for": [style.math(style.restriction(form)) for form in couplings.restrictions],
        "Each acts as one coupling": [style.name_in_text(key) for key in products],
        "Free": [style.name_in_text(name) for name in problem.released],
    }
    if problem.parameters:  # its ties and restrictions follow from what is said of those
        lists = {"Fixed": lists["Fixed"], **parameter_lists(style, problem), "Free": lists["Free"]}
    yield from understood(style, lists)
    if isinstance(problem.model, ReducedModel):
        from exact_ladder.export.reports.clusters import cluster_blocks

        yield from cluster_blocks(style, problem)
    note = unit_note(style)
    if note:
        yield Paragraph(note)


def marks_sentence(style: Style) -> str:
    """A sentence, after a space, on the marks for two values; empty if sites have more."""
    if not style.model.alphabet.is_binary:
        return ""
    high = style.math(style.value_mark(0))
    low = style.math(style.value_mark(1))
    return f" A site's greater value is {high} and its lesser {low}."


def legend(style: Style, problem: Problem) -> Paragraph:
    """A paragraph on the units, the marks and the names in the tables of phases."""
    epsilon = style.math(style.epsilon)
    if style.model.per == "cell":
        units = f"Energies {epsilon} are per cell"
    else:
        units = f"Energies {epsilon} and densities are per site"
    marks = marks_sentence(style)
    if style.model.dimension > 1:
        free = ""
        if problem.released:
            names = ", ".join(map(style.name_in_text, problem.released))
            free = f" The values of {names} are those of the tilings shown; others may differ."
        return Paragraph(
            f"{units}.{marks} A phase is named after the tilings at the ends of its range: their "
            "supercells, and the values in them. Its state is one ground state, and there may be "
            f"others.{free}"
        )
    return Paragraph(
        f"{units}, and {style.math('L')} counts cells.{marks} A phase is named after the periodic "
        "patterns at the ends of its range."
    )


def diagram_range(style: Style, problem: Problem, span: Span) -> str:
    """A diagram's range of the density as running text, or else which densities are free."""
    if problem.axis:
        return style.span_in_text(span)
    names = ", ".join(map(style.name_in_text, as_given(problem.model).densities))
    return f"{names} free" if names else "All configurations"


def density_values(style: Style, name: str, values: Sequence[Fraction]) -> str:
    """Several values of a density: "m = 0, 1/3, 1". Each is a formula, so that lines can break."""
    listed = ", ".join(map(style.number_in_text, values))
    return f"{style.math(style.name(name) + ' =')} {listed}"
