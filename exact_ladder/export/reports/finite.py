"""The report of `ring` and `chain`."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from exact_ladder.chains.finite.solving import FiniteStates
from exact_ladder.chains.finite.totals import irrational_totals
from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation.expressions import expression
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.diagrams import diagrams_details, diagrams_summary
from exact_ladder.export.reports.levels import cluster_states, words_in
from exact_ladder.export.reports.models import summary_note
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.problems import marks_sentence, model_blocks
from exact_ladder.models.words import Window

_LONGEST = 2000  # sites of a state that is still worth printing
_SECTORS_IN_SUMMARY = 60


def finite_blocks(
    style: Style, finite: FiniteStates, options: ReportOptions
) -> Iterator[ReportBlock]:
    """A finite system's diagrams or, if every coupling is fixed, its energies and ground states."""
    shape = "ring" if finite.is_ring else "open chain"
    return outline(
        style,
        options,
        f"{shape} of {count(finite.cells, 'cell')}",
        answer=_answer(style, finite, options),
        model=model_blocks(style, finite.problem),
        details=_details(style, finite, options),
    )


def _answer(style: Style, finite: FiniteStates, options: ReportOptions) -> Iterator[ReportBlock]:
    """The least energy and the lowest levels, or a summary of the diagrams."""
    totals = irrational_totals(finite)
    if totals:
        energy_row = ["Total energy", style.math(expression(style, totals.energy))]
        yield Table(None, [energy_row, ["Ground states", style.number_in_text(totals.number)]])
    if finite.diagrams:
        yield from diagrams_summary(style, finite.diagrams, options)
        return
    yield _totals(style, finite)
    if finite.levels:
        rows = [
            [str(level), style.number_in_text(energy), style.number_in_text(configurations)]
            for level, (energy, configurations) in enumerate(finite.levels)
        ]
        yield Table(["level", "total energy", "configurations"], rows)


def _details(style: Style, finite: FiniteStates, options: ReportOptions) -> Iterator[ReportBlock]:
    """The ground states, and those of any quantum clusters in them."""
    if finite.diagrams:
        yield from diagrams_details(style, finite.diagrams, options)
        yield from cluster_states(style, finite.problem, words_in(finite.diagrams))
        return
    yield Heading("States")
    yield from _examples(style, finite, options)
    if finite.problem.is_symbolic:
        yield from _sectors(style, finite, options)
    yield from cluster_states(style, finite.problem, (Window(0, x.word) for x in finite.examples))


def _excess(style: Style, excess: Fraction | None) -> str:
    """An energy above the infinite chain's. There is none if that cannot have the density."""
    return "none" if excess is None else style.number_in_text(excess)


def _totals(style: Style, finite: FiniteStates) -> Table:
    """The least energy, how many configurations have it, and at which densities."""
    rows = [
        ["Total energy", style.number_in_text(finite.lowest[0].total)],
        [f"Energy per {style.model.per}", style.number_in_text(finite.mean_energy)],
        ["Ground states", style.number_in_text(finite.count)],
        ["Excess over the infinite chain", _excess(style, finite.excess)],
    ]
    if finite.problem.is_symbolic:
        densities = [(style.axis, sector.span.low) for sector in finite.lowest]
        rows.append(["Lowest at", style.values_in_text(densities)])
    return Table(None, rows)


def _examples(style: Style, finite: FiniteStates, options: ReportOptions) -> Iterator[ReportBlock]:
    """A few ground states, each as its shortest period and how often that repeats."""
    translation = ", up to translation" if finite.is_ring else ""
    yield Paragraph(f"Some ground states{translation}.{marks_sentence(style)}")
    sites = finite.cells * len(style.model.sites)
    rows = []
    for cycle in finite.examples:
        if options.fits(len(cycle.word), _LONGEST):
            word = style.word(cycle.word)
            times = sites // len(cycle.word)
            rows.append([style.math(style.repeated(word, str(times)) if times > 1 else word)])
    yield Table(None, rows) if rows else summary_note(style, "states as long as these")


def _sectors(style: Style, finite: FiniteStates, options: ReportOptions) -> Iterator[ReportBlock]:
    """The least energy and the number of ground states at each value of the density."""
    if not options.fits(len(finite.sectors), _SECTORS_IN_SUMMARY):
        yield summary_note(style, f"each of the {len(finite.sectors):,} densities")
        return
    yield Heading("At each density")
    rows = [
        [
            style.span_in_text(sector.span),
            style.number_in_text(sector.total),
            _excess(style, sector.excess),
            style.number_in_text(sector.count),
        ]
        for sector in finite.sectors
    ]
    yield Table(["where", "total energy", "excess", "ground states"], rows)
