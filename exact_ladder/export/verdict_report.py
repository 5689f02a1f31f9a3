"""The reports of `verify` and `check`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from exact_ladder.export.document import Block, Heading, Paragraph, Table, count
from exact_ladder.notation.style import Style

if TYPE_CHECKING:
    from exact_ladder.checker import Check
    from exact_ladder.claims.verdicts import Report


def report_blocks(style: Style, report: Report) -> Iterator[Block]:
    from exact_ladder.claims.verdicts import CONFIRMED, REFUTED, UNREADABLE, written

    yield Heading(
        style.text(f"{report.model.name or 'Model'}: {count(len(report.claims), 'claim')}"), 1
    )
    tally = ((report.count(verdict), verdict) for verdict in (CONFIRMED, REFUTED, UNREADABLE))
    yield Paragraph(", ".join(f"{number} {verdict}" for number, verdict in tally if number) + ".")
    if report.convention:
        yield Paragraph(style.text(report.convention))
    rows = []
    for verdict in report.claims:
        name = verdict.verdict if verdict.verdict == CONFIRMED else verdict.verdict.upper()
        rows.append([str(verdict.line), name, style.text(verdict.label)])
        if verdict.why:
            axis = verdict.claim.scope.problem.axis if verdict.claim else None
            rows.append(["", "", written(style.along(axis), verdict.why)])
    yield Table(["line", "verdict", "claim"], rows)


def check_blocks(style: Style, check: Check) -> Iterator[Block]:
    outcome = "valid" if check.valid else "NOT valid"
    yield Heading(style.text(f"{check.model.name or 'Model'}: the certificate is {outcome}"), 1)
    yield Paragraph(f"Hamiltonian, summed over the cells: {style.code(check.model.hamiltonian)}")
    if check.couplings:
        yield Paragraph(f"Couplings: {style.values(check.couplings.items())}")
    rows = [
        [
            style.values(proof.densities.items()) or "any",
            style.math(style.number(proof.energy)),
            f"REFUTED: {style.text(proof.flaw)}"
            if proof.flaw
            else "proved: reached, and none is lower",
        ]
        for proof in check.proofs
    ]
    yield Table(["densities", "least energy per site", "verdict"], rows)
