"""Whether a lattice's diagram is proved, and if not, where its gaps are."""

from __future__ import annotations

from collections.abc import Iterator

from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    count,
)
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.gaps import gap_blocks
from exact_ladder.lattices.infinite import Lattice
from exact_ladder.phases.solution import SolutionData


def proof_status(solution: SolutionData) -> Paragraph:
    """The statement that all is proved, or else how many phases are not."""
    if not solution.gap_bounds:
        return Paragraph("Every phase is proved for the infinite lattice, and none is missing.")
    phases = [phase for diagram in solution.diagrams for phase in diagram.phases]
    unproved = sum(not phase.ground.is_proved for phase in phases)
    return Paragraph(
        f"Not all is proved. Marked NOT PROVED: {unproved:,} of {count(len(phases), 'phase')}. "
        "Each is the lowest state that was found, but in a part of its region another may be "
        "lower, with other boundaries and critical values."
    )


def gaps_section(
    style: Style, solution: SolutionData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The gaps, if there are any, and the options that may close them."""
    system = solution.system
    assert isinstance(system, Lattice)
    points = solution.gap_bounds
    if not points:
        return
    fields = " less each field times its density" if solution.problem.held else ""
    if fields and style.model.sites_per_unit > 1:
        fields += f", for each of its {style.model.sites_per_unit} sites,"
    yield Heading("Gaps")
    yield Paragraph(
        f"At {count(len(points), 'point')} the least energy per {style.model.per}{fields} is only "
        "known to lie between two bounds."
    )
    yield from gap_blocks(style, points, options)
    period = system.facets.searched_sites
    window_states = system.facets.largest_window
    longer_period = period * 3 // 2 + 1  # to suggest: half as long again
    yield Paragraph(
        f"Tilings of up to {period} sites were searched, and windows had up to "
        f"{window_states:,} states. "
        f"{style.code(f'--max-period {longer_period}')} may find a lower state, and "
        f"{style.code(f'--max-windows {system.facets.next_window}')} a higher bound, more slowly. "
        f"Couplings that {style.code('--at')} restricts may avoid the gaps."
    )
