"""The report of `polytope`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby

from exact_ladder.chains.frequencies.parametrization import FrequencyForm, coefficient_names
from exact_ladder.chains.frequencies.polytope import FrequencyPolytope
from exact_ladder.exact.affine import Affine
from exact_ladder.exact.polynomial import FIXED
from exact_ladder.export.layout.document import (
    Display,
    EquationLine,
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation import states
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.captions import latex_label, require_known_part, where_it_holds
from exact_ladder.export.reports.models import summary_note
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.problems import density_values, marks_sentence, model_blocks

PARTS = ("constraints", "parametrization", "vertices")

# The most that a summary lists.
_VARIABLES = 32
_VERTICES = 100
_CYCLES = 8


def polytope_blocks(
    style: Style, polytope: FrequencyPolytope, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The whole report: the polytope's size, its critical densities, equations and vertices."""
    answer: list[ReportBlock] = [_size(style, polytope)]
    if polytope.problem.is_symbolic:
        answer += _critical(style, polytope)
    return outline(
        style,
        options,
        "frequency polytope",
        answer=answer,
        model=model_blocks(style, polytope.problem),
        details=_details(style, polytope, options),
    )


def _details(
    style: Style, polytope: FrequencyPolytope, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The equations and the vertices, each if there is room."""
    left_out = []
    if options.fits(len(polytope.linear.windows), _VARIABLES):
        yield from _variables(style, polytope, per_row=2 if options.for_paper else 4)
        yield from _algebra(style, polytope)
    else:
        left_out.append("the equations")
    if options.fits(len(polytope.vertices), _VERTICES):
        yield Heading("Vertices")
        yield _vertices(style, polytope)
    else:
        left_out.append("the vertices")
    if left_out:
        yield summary_note(style, " and ".join(left_out))


def _size(style: Style, polytope: FrequencyPolytope) -> Paragraph:
    """A paragraph that counts the variables, equalities, dimensions and vertices."""
    linear = polytope.linear
    variables = count(len(linear.windows), "variable")
    equalities = count(len(linear.equalities), "equality", "equalities")
    dimensions = count(len(linear.windows) - linear.rank, "dimension")
    verb = "is" if len(polytope.vertices) == 1 else "are"
    vertices = count(len(polytope.vertices), "vertex", "vertices")
    if polytope.problem.is_symbolic:
        vertices += f", each linear in {style.name_in_text(style.axis)}"
    return Paragraph(
        f"{variables} and {equalities} of rank {linear.rank} leave {dimensions}. "
        f"There {verb} {vertices}."
    )


def _critical(style: Style, polytope: FrequencyPolytope) -> Iterator[ReportBlock]:
    """The densities at which the polytope and the phases change, and why the two may differ."""
    changes = density_values(style, style.axis, polytope.changes)
    phase_changes = density_values(style, style.axis, polytope.phase_changes)
    rows = [["The polytope changes at", changes], ["The phase diagram changes at", phase_changes]]
    yield Table(None, rows)
    if polytope.idle_cycles:
        alphabet = polytope.problem.model.alphabet
        shortest = [cycles[0] for cycles in polytope.idle_cycles.values() if cycles]
        words = ", ".join(style.code(alphabet.label(cycle.word)) for cycle in shortest[:_CYCLES])
        examples = f" such as {words}" if words else ""
        idle_changes = density_values(style, style.axis, list(polytope.idle_cycles))
        yield Paragraph(
            f"The changes at {idle_changes} do not affect the phases. They come from "
            f"cycles{examples}, which are never a phase: at any couplings, other states of that "
            "density are at least as low."
        )


def _variables(style: Style, polytope: FrequencyPolytope, per_row: int) -> Iterator[ReportBlock]:
    """The window that each variable counts, grouped by the site on which it starts."""
    model = polytope.problem.model
    yield Heading("Variables")
    yield Paragraph(
        f"Each is how often a window of {count(model.window, 'site')} occurs per cell, and none is "
        f"negative.{marks_sentence(style)}"
    )
    rows = []
    for start, site in enumerate(model.sites):
        entries = [
            style.math(f"{style.name(name)}: {style.word(window.word, start)}")
            for name, window in polytope.linear.windows.items()
            if window.start == start
        ]
        entries += [""] * (-len(entries) % per_row)  # fills the last row
        for k in range(0, len(entries), per_row):
            row = entries[k : k + per_row]
            if len(model.sites) > 1:
                row.insert(0, "" if k else f"from {style.name_in_text(site)}")
            rows.append(row)
    yield Table(None, rows)


def _algebra(style: Style, polytope: FrequencyPolytope) -> Iterator[ReportBlock]:
    """The equalities, the energy's coefficients in the frequencies, and the parametrization."""
    model = polytope.problem.model
    linear = polytope.linear
    yield Heading("Equalities")
    yield Table(None, [[style.math(style.relation(form.items()))] for form in linear.equalities])
    yield Heading("Linear forms")
    products = []
    for coefficient, key in coefficient_names(model).items():
        if key == FIXED:
            products.append(style.name(coefficient))
        else:
            products.append(style.product([style.name(key), style.name(coefficient)]))
    energy = " + ".join(products)
    if model.sites_per_unit > 1:  # the forms are means per site
        energy = f"{model.sites_per_unit}({energy})"
    yield Paragraph(f"The energy per {model.per} is {style.math(f'{style.epsilon} = {energy}')}.")
    yield _definitions(style, linear.forms)
    yield Heading("Parametrization")
    parameters = ", ".join(style.name_in_text(name) for name in linear.parameters)
    free = f", for any {parameters}" if parameters else ""
    yield Paragraph(f"These satisfy all equalities{free}.")
    yield _definitions(style, {**linear.frequencies, **linear.relations})


def _definitions(style: Style, forms: Mapping[str, FrequencyForm]) -> Table:
    """A table with a row for each name, which gives it as a linear form."""
    lines = _definition_lines(style, forms)
    return Table(None, [[style.math(f"{line.left} {line.right}")] for line in lines])


def _vertices(style: Style, polytope: FrequencyPolytope) -> Table:
    """A row for each vertex: its number, its range if the density is symbolic, and its values."""
    has_ranges = polytope.problem.is_symbolic
    header = [style.text("#"), "frequencies that are not zero"]
    if has_ranges:
        header.insert(1, "range")
    rows = []
    for number, vertex in enumerate(polytope.vertices, 1):
        row = [str(number), ", ".join(map(style.math, _vertex_formulas(style, vertex.values)))]
        if has_ranges:
            row.insert(1, style.math(style.span(vertex.span, closed=(True, True))))
        rows.append(row)
    return Table(header, rows)


def _vertex_formulas(style: Style, frequencies: Mapping[str, Affine]) -> list[str]:
    """Formulas such as u1 = v1 = m for the frequencies at a vertex."""
    by_symbol = {style.name(name): value for name, value in frequencies.items()}
    return states.equalities(style, by_symbol)


def polytope_part(style: Style, polytope: FrequencyPolytope, part: str) -> Iterator[ReportBlock]:
    """One part alone, as equations for a paper."""
    require_known_part(part, PARTS)
    linear = polytope.linear
    label = latex_label(polytope.problem, part)
    if part == "constraints":
        lines = [EquationLine("", style.relation(form.items())) for form in linear.equalities]
        yield Display("", lines, label)
    elif part == "parametrization":
        yield Display("", _definition_lines(style, linear.forms), f"{label}:forms")
        dependent = {**linear.frequencies, **linear.relations}
        yield Display("", _definition_lines(style, dependent), label)
    else:
        yield from _vertex_displays(style, polytope, label)


def _definition_lines(style: Style, forms: Mapping[str, FrequencyForm]) -> list[EquationLine]:
    """An equation for each name, which gives it as a linear form."""
    return [
        EquationLine(style.name(name), f"= {style.over_common_denominator(form)}")
        for name, form in forms.items()
    ]


def _vertex_displays(style: Style, polytope: FrequencyPolytope, label: str) -> Iterator[Display]:
    """A display for each run of vertices that have the same range of the density."""
    runs = groupby(polytope.vertices, key=lambda vertex: vertex.span)
    vertex_number = 0
    for run_number, (span, vertices) in enumerate(runs, 1):
        lines = []
        for vertex in vertices:
            vertex_number += 1
            name = style.phrase(f"vertex {vertex_number}")
            formulas = style.listed(_vertex_formulas(style, vertex.values))
            lines.append(EquationLine(name, style.wide_space.lstrip() + formulas))
        heading = where_it_holds(style, polytope.problem, span, closed=True)
        yield Display(heading, lines, f"{label}:{run_number}")
