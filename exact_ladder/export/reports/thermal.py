"""The report of `thermal` at some temperatures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil

from exact_ladder.chains.thermal import attempts as kinds
from exact_ladder.chains.thermal.attempts import Name
from exact_ladder.chains.thermal.points import ThermalPoint
from exact_ladder.chains.thermal.results import ThermalData
from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation.quantities import (
    decimal_text,
    ordered_names,
    quantity_text,
    symbol,
)
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.problems import model_blocks

_POINTS_IN_SUMMARY = 40
_COLUMNS, _COLUMNS_ON_PAPER = 4, 2  # beside the temperature
_LONGEST_FRACTION = 4  # characters; a longer temperature is written as a decimal

_SweptPoint = tuple[Fraction | None, ThermalPoint]


def thermal_blocks(
    style: Style, data: ThermalData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The quantities at each temperature, or at evenly spaced ones if there are many."""
    shown: Sequence[_SweptPoint] = data.rows
    if not options.fits(len(shown), _POINTS_IN_SUMMARY):
        step = ceil(len(shown) / _POINTS_IN_SUMMARY)
        shown = (*shown[:-1:step], shown[-1])
    return outline(
        style,
        options,
        "thermodynamics",
        answer=_answer(style, data, shown, options),
        model=model_blocks(style, data.problem),
        details=_correlations(style, data, shown),
    )


def _answer(
    style: Style, data: ThermalData, shown: Sequence[_SweptPoint], options: ReportOptions
) -> Iterator[ReportBlock]:
    """Any peaks, the tables of quantities, and what their symbols mean."""
    if data.temperatures.is_range:
        yield from _peaks(style, data, options)
    names = []
    for name in ordered_names(data.points[0]):
        kind, of, _ = name
        is_held_density = kind == kinds.DENSITY and of in data.problem.held
        if kind != kinds.CORRELATION and not is_held_density:
            names.append(name)
    width = _COLUMNS_ON_PAPER if options.for_paper else _COLUMNS
    for start in range(0, len(names), width):
        yield _table(style, data, shown, names[start : start + width])
    if len(shown) < len(data.points):
        yield Paragraph(
            f"These are {len(shown)} of {count(len(data.points), 'point')}. For all, add "
            f"{style.code('--full')} or {style.code('--format csv')}."
        )
    yield Paragraph(f"{_legend(style, data, names)} {_certainty(data)}")


def _variables(style: Style, data: ThermalData) -> list[str]:
    """The heads of the first columns: any swept variable, and the temperature."""
    swept = [style.name_in_text(data.sweep.name)] if data.sweep else []
    return [*swept, style.math("T")]


def _numbers(style: Style, *numbers: Fraction | None) -> list[str]:
    """The cells for those of the variables that there are."""
    return [_number(style, number) for number in numbers if number is not None]


def _number(style: Style, number: Fraction) -> str:
    """A decimal, or a short fraction where no decimal is exact."""
    digits = decimal_text(number)
    if Fraction(digits) != number and len(str(number)) <= _LONGEST_FRACTION:
        return style.number_in_text(number)
    return style.math(style.decimal(digits))


def _table(
    style: Style, data: ThermalData, shown: Sequence[_SweptPoint], names: Sequence[Name]
) -> Table:
    header = [style.math(symbol(style, data.problem, name)) for name in names]
    rows = []
    for value, point in shown:
        cells = [quantity_text(style, point.values[name]) for name in names]
        rows.append([*_numbers(style, value, point.temperature), *cells])
    return Table([*_variables(style, data), *header], rows)


def _peaks(style: Style, data: ThermalData, options: ReportOptions) -> Iterator[ReportBlock]:
    """The maxima of the specific heat and the susceptibility, in a range of temperatures."""
    if not data.peaks:
        yield Paragraph("No maximum was found between the ends of this range.")
        return
    shown = data.peaks
    if not options.fits(len(shown), _POINTS_IN_SUMMARY):
        shown = shown[:_POINTS_IN_SUMMARY]
    rows = []
    for peak in shown:
        name = style.math(symbol(style, data.problem, (peak.quantity, "", 0)))
        cells = [quantity_text(style, value) for value in (peak.temperature, peak.height)]
        rows.append([name, *_numbers(style, peak.at), *cells])
    yield Table(["peak of", *_variables(style, data), "height"], rows)
    if len(shown) < len(data.peaks):
        total = count(len(data.peaks), "peak")
        yield Paragraph(f"These are {len(shown)} of {total}. For all, add {style.code('--full')}.")


def _legend(style: Style, data: ThermalData, names: Sequence[Name]) -> str:
    """What each symbol means."""
    problem = data.problem
    of: dict[str, str] = {}  # the symbol of each kind of quantity; of several fields, the first
    for name in names:
        of.setdefault(name[0], style.math(symbol(style, problem, name)))
    sentences = [
        f"The free energy {of[kinds.FREE_ENERGY]}, energy {of[kinds.ENERGY]}, entropy "
        f"{of[kinds.ENTROPY]} and specific heat {of[kinds.SPECIFIC_HEAT]} are per "
        f"{problem.model.per}, with Boltzmann's constant 1."
    ]
    if problem.held:
        held = ", ".join(map(style.name_in_text, problem.held))
        fields = f"field {of[kinds.FIELD]} that holds it"
        if len(problem.held) > 1:
            fields = "fields that hold them"
        sentences.append(f"They are at fixed {held}, and leave out the {fields}.")
    if kinds.SUSCEPTIBILITY in of:
        density = style.name_in_text(problem.axis or problem.model.densities[0])
        slope = f"{of[kinds.SUSCEPTIBILITY]} is the slope of {density} in a field on it"
        if len(problem.held) > 1:
            slope += ", with the other fields fixed and not their densities"
        sentences.append(f"{slope}.")
    sentences.append(f"The correlation length {of[kinds.CORRELATION_LENGTH]} is in cells.")
    return " ".join(sentences)


def _certainty(data: ThermalData) -> str:
    if data.in_balls:
        return "Every digit is certain, by ball arithmetic."
    return (
        f"The transfer matrix has {data.state_count:,} states, so the values are ESTIMATES in "
        "floating point. Only the free energy's digits are certain."
    )


def _correlations(
    style: Style, data: ThermalData, shown: Sequence[_SweptPoint]
) -> Iterator[ReportBlock]:
    """A table of ⟨s_0 s_r⟩, from the first classical site of cell 0, if any was asked for."""
    names = [name for name in data.points[0].values if name[0] == kinds.CORRELATION]
    if not names:
        return
    yield Heading("Correlations")
    _, first_site, _ = names[0]
    origin = style.site(first_site, "0")
    rows = []
    for value, point in shown:
        lead = _numbers(style, value, point.temperature)
        for name in sorted(names, key=lambda name: name[2]):  # by distance
            _, site, distance = name
            mean = _thermal_mean(style, f"{origin} {style.site(site, str(distance))}")
            rows.append([*lead, style.math(mean), quantity_text(style, point.values[name])])
            lead = [""] * len(lead)
    yield Table([*_variables(style, data), "sites", "mean"], rows)


def _thermal_mean(style: Style, formula: str) -> str:
    if style.is_latex:
        return rf"\langle {formula}\rangle"
    return f"⟨{formula}⟩" if style.unicode else f"<{formula}>"
