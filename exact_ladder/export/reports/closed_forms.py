"""The report of `thermal` with no temperature."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from exact_ladder.chains.thermal.closed.forms import ClosedFormData
from exact_ladder.chains.thermal.closed.hyperbolic import length
from exact_ladder.export.layout.document import (
    Display,
    Equation,
    EquationLine,
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation.exponentials import Exponentials
from exact_ladder.export.notation.style import Style, Term
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.problems import model_blocks

_LENGTH_IN_SUMMARY = 1500  # of all definitions together
_WIDEST_MATRIX = 8


def closed_form_blocks(
    style: Style, data: ClosedFormData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The free energy as a formula, and the transfer matrix that it comes from."""
    writer = Exponentials(style, data.temperature)
    answer = list(_free_energy(style, writer, data))
    if data.fields:
        answer.append(Paragraph(_held_densities(style, data)))
    return outline(
        style,
        options,
        "thermodynamics",
        answer=answer,
        model=model_blocks(style, data.problem),
        details=_details(style, writer, data, options),
    )


def _details(
    style: Style, writer: Exponentials, data: ClosedFormData, options: ReportOptions
) -> Iterator[ReportBlock]:
    yield Heading("Transfer matrix")
    yield from _matrix(style, writer, data)
    if data.definitions or data.root_sums:
        yield Heading("Abbreviations")
        yield from _definitions(style, writer, data, options)
        yield from _root_sums(style, writer, data)


def _free_energy(style: Style, writer: Exponentials, data: ClosedFormData) -> Iterator[ReportBlock]:
    """f = -T ln λ over the sites or cells of one step, and λ as a formula or by its polynomial."""
    temperature = writer.name(data.temperature)
    eigenvalue = writer.name(data.eigenvalue)
    opening = f"The free energy per {data.problem.model.per}, with Boltzmann's constant 1"
    if data.temperature.name != "T":
        opening += f". The temperature is {style.math(temperature)}, since the model has a "
        opening += style.name_in_text("T")
    share = Fraction(data.share.p, data.share.q)
    logarithm = f"\\ln {eigenvalue}" if style.is_latex else f"ln({eigenvalue})"
    free_energy = style.sum_of_terms([Term(-share, (temperature, logarithm))])
    lines = [EquationLine("f", f"= {free_energy}")]
    if data.root is None:
        opening += (
            f". The eigenvalue {style.math(eigenvalue)} is the largest real root of a polynomial "
            f"of degree {len(data.coefficients) - 1}"
        )
        polynomial = writer.polynomial(data.eigenvalue, data.coefficients)
        lines.append(EquationLine("0", f"= {polynomial}"))
    else:
        if data.root_power > 1:
            eigenvalue = style.power(eigenvalue, str(data.root_power))
        lines.append(EquationLine(eigenvalue, f"= {writer.formula(data.root)}"))
    yield Paragraph(f"{opening}:")
    yield Display("", lines, "eq:free-energy")


def _held_densities(style: Style, data: ClosedFormData) -> str:
    """How to get the free energy at held densities: by the Legendre transform f + hm.

    Densities are per site, so the free energy of a cell has hm once for each of its sites.
    """
    model = data.problem.model
    sites = Fraction(model.sites_per_unit)
    terms = [Term(Fraction(1), ("f",))]
    for density, field in data.fields.items():
        terms.append(Term(sites, (style.name(field.name), style.name(density))))
    fields = ", ".join(style.name_in_text(field.name) for field in data.fields.values())
    held = style.values_in_text((name, data.problem.fixed[name]) for name in data.fields)
    return (
        f"This is in a field {fields} on {', '.join(map(style.name_in_text, data.fields))}. The "
        f"free energy at {held} is {style.math(style.sum_of_terms(terms))}, made stationary in "
        f"{fields}."
    )


def _matrix(style: Style, writer: Exponentials, data: ClosedFormData) -> Iterator[ReportBlock]:
    """The transfer matrix and, unless it stands with the free energy, the polynomial of λ."""
    eigenvalue = style.math(writer.name(data.eigenvalue))
    size = data.matrix.rows
    opening = f"Reduced by symmetry, the matrix that adds {count(data.step, 'site')}"
    if size == 1:
        yield Paragraph(f"{opening} has the one entry {eigenvalue}.")
        return
    yield Paragraph(f"{opening} has {size} states, and {eigenvalue} is its largest eigenvalue:")
    rows = [list(map(writer.formula, row)) for row in data.matrix.tolist()]
    if size > _WIDEST_MATRIX:
        yield Table(["row", "column: entry"], list(_sparse_rows(style, rows)))
    elif style.is_latex:
        body = r" \\ ".join(" & ".join(row) for row in rows)
        yield Equation(f"\\begin{{pmatrix}} {body} \\end{{pmatrix}}")
    else:
        yield Table(None, rows)
    if data.root is not None:
        yield Paragraph(f"The factor of its characteristic polynomial that has {eigenvalue} is")
        polynomial = writer.polynomial(data.eigenvalue, data.coefficients)
        yield Display("", [EquationLine("", polynomial)], "eq:factor")


def _sparse_rows(style: Style, rows: list[list[str]]) -> Iterator[list[str]]:
    for number, row in enumerate(rows, 1):
        entries = [f"{k}: {style.math(entry)}" for k, entry in enumerate(row, 1) if entry != "0"]
        yield [str(number), ", ".join(entries)]


def _definitions(
    style: Style, writer: Exponentials, data: ClosedFormData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The abbreviations in order, until their total length is too much for a summary."""
    lines = []
    total = 0
    for symbol, formula in data.definitions.items():
        total += length(formula)
        if options.fits(total, _LENGTH_IN_SUMMARY):
            lines.append(EquationLine(writer.name(symbol), f"= {writer.formula(formula)}"))
    if lines:
        yield Display("", lines, "eq:abbreviations")
    if len(lines) < len(data.definitions):
        yield Paragraph(
            f"These are {len(lines)} of {count(len(data.definitions), 'abbreviation')}. For all, "
            f"add {style.code('--full')}."
        )


def _root_sums(style: Style, writer: Exponentials, data: ClosedFormData) -> Iterator[ReportBlock]:
    if not data.root_sums:
        return
    level = style.math(writer.name(data.level))
    yield Paragraph(
        f"Each of these is the sum of {style.math(writer.boltzmann_factor(data.level))} over all "
        f"roots {level} of its polynomial, which are levels of a cluster less their mean:"
    )
    lines = []
    for symbol, coefficients in data.root_sums.items():
        polynomial = writer.polynomial(data.level, coefficients)
        lines.append(EquationLine(f"{writer.name(symbol)}:{style.wide_space}0", f"= {polynomial}"))
    yield Display("", lines, "eq:root-sums")
