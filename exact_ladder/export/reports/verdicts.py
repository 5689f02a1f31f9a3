"""The report of `verify`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from exact_ladder.claims.verdicts import CONFIRMED, VERDICTS, ReportData, VerdictData
from exact_ladder.errors import shorten
from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation.sentences import axis_of, written
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.models import understood
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.phases import phase_name
from exact_ladder.export.reports.units import unit_note
from exact_ladder.reading.papers.ledger import Skipped

_QUOTED_LENGTH = 60  # characters of a line that was not judged


def report_blocks(
    style: Style, report: ReportData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """A tally and the claims that fail; then the model, the other claims, and what was skipped."""
    return outline(
        style,
        options,
        count(len(report.claims), "claim"),
        answer=_answer(style, report),
        model=_model(style, report),
        details=_details(style, report),
    )


def _answer(style: Style, report: ReportData) -> Iterator[ReportBlock]:
    """How many claims have each verdict, and why each that is not confirmed is not."""
    tally = [f"{report.count(name)} {name}" for name in VERDICTS if report.count(name)]
    sentences = [", ".join(tally) + "."]
    unjudged = sum(not line.is_markup for line in report.skipped)
    if unjudged:
        sentences.append(f"Not judged: {count(unjudged, 'line')}, listed at the end.")
    yield Paragraph(" ".join(sentences))
    if report.convention:
        yield Paragraph(style.text(report.convention))
    failed = [claim for claim in report.claims if claim.verdict != CONFIRMED]
    if failed:
        yield _verdict_table(style, failed)
    sites = len(report.model.sites)
    if sites > 1 and any(claim.counterexample for claim in failed):
        yield Paragraph(
            f"These reasons give energies per {report.model.per}, whatever the unit of the claim. "
            f"A cell has {sites} sites."
        )


def _model(style: Style, report: ReportData) -> Iterator[ReportBlock]:
    defaults = [style.text(report.at)] if report.at else []
    yield from understood(style, {"Where a claim does not say": defaults})
    note = unit_note(style)
    if note:
        yield Paragraph(note)


def _details(style: Style, report: ReportData) -> Iterator[ReportBlock]:
    """The claims that are confirmed, and the lines that were not judged."""
    confirmed = [claim for claim in report.claims if claim.verdict == CONFIRMED]
    if confirmed:
        yield Heading("Confirmed")
        yield _verdict_table(style, confirmed)
    if any(claim.phases for claim in confirmed):
        yield Paragraph(
            "A claim's name is not checked. Compare it with the phase that has the energy."
        )
    if report.model.is_quantum and any(x.phases or x.counterexample for x in report.claims):
        yield Paragraph(
            "A cluster is spelled by its level in square brackets. With a claim's own couplings, "
            f"{style.code('solve')} lists the states of those levels."
        )
    if report.skipped:
        yield Table(["not judged", "", ""], list(_skipped_rows(style, report.skipped)))


def _verdict_table(style: Style, claims: Sequence[VerdictData]) -> Table:
    """A row for each claim, and below it any reason for its verdict."""
    rows = []
    for verdict in claims:
        name = verdict.verdict if verdict.verdict == CONFIRMED else verdict.verdict.upper()
        claim = style.text(verdict.label)
        if verdict.phases:
            names = [phase_name(style, phase) for phase in verdict.phases]
            claim += f": the energy of {', '.join(names)}"
        rows.append([str(verdict.line), name, claim])
        if verdict.why:
            rows.append(["", "", _reason(style, verdict)])
    return Table(["line", "verdict", "claim"], rows)


def _reason(style: Style, verdict: VerdictData) -> str:
    """Why a claim is not confirmed, with its own axis and the levels of its own clusters."""
    model = verdict.spelled_in(style.model)
    if style.is_latex:
        own = type(style)(model, axis_of(verdict))
    else:
        own = Style(model, axis_of(verdict), style.unicode)
    return written(own, verdict.why)


def _skipped_rows(style: Style, skipped: Sequence[Skipped]) -> Iterator[list[str]]:
    """A row for each run of lines skipped for one reason, and a last one for all mere markup."""
    runs: list[list[Skipped]] = []
    for line in skipped:
        if line.is_markup:
            continue
        previous = runs[-1][-1] if runs else None
        if previous and previous.line + 1 == line.line and previous.reason == line.reason:
            runs[-1].append(line)
        else:
            runs.append([line])
    for run in runs:
        yield [
            _line_ranges([line.line for line in run]),
            style.text(run[0].reason),
            style.text(shorten(run[0].text, _QUOTED_LENGTH)),
        ]
    markup = [line.line for line in skipped if line.is_markup]
    if markup:
        yield [count(len(markup), "line"), "markup", _line_ranges(markup)]


def _line_ranges(numbers: Sequence[int]) -> str:
    """Rising numbers, with each run of consecutive ones as a range.

    >>> _line_ranges([1, 3, 4, 5, 9])
    '1, 3-5, 9'
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] + 1 == number:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
