"""The phase diagrams of `solve`, `ring` and `chain`: one table that sums them up, and the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
)
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.models import summary_note
from exact_ladder.export.reports.parameters import method_note, sequence_table
from exact_ladder.export.reports.phases import (
    diagram_blocks,
    diagram_caption,
    diagram_details,
    energy_table,
    has_details,
    phase_count,
)
from exact_ladder.export.reports.problems import diagram_range, legend
from exact_ladder.phases.results import DiagramData
from exact_ladder.phases.system import KINDS

PHASES_IN_SUMMARY = 150  # of several diagrams together


def diagrams_summary(
    style: Style, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """The phases and energies of a single diagram, or a count of the phases of each of several."""
    if len(diagrams) > 1:
        yield _overview(style, diagrams, options)
    elif not options.for_paper:  # which lists the energies with the states
        (diagram,) = diagrams
        yield Paragraph(f"{diagram_caption(style, diagram)}, with energies per {style.model.per}.")
        yield from energy_table(style, diagram.phases, options)
        yield from sequence_table(style, diagram)
    if diagrams[0].problem.is_in_parameters:
        yield from method_note(style, diagrams)


def diagrams_details(
    style: Style, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """What `diagrams_summary` leaves out, as far as there is room for it."""
    if len(diagrams) > 1 and not options.fits(phase_count(diagrams), PHASES_IN_SUMMARY):
        left_out = "every phase and its entropy" if options.entropy else "every phase"
        density = style.name_in_text(style.axis)
        yield summary_note(style, f"{left_out}, or fix {density} with {style.code('--at')}")
        return
    details = has_details(options, diagrams)
    if len(diagrams) == 1 and not options.for_paper:
        yield Heading("States and boundaries" if diagrams[0].boundaries else "States")
        yield legend(style, diagrams[0].problem)
        yield from diagram_details(style, diagrams[0], options, details)
    else:
        yield legend(style, diagrams[0].problem)
        for diagram in diagrams:
            yield from diagram_blocks(style, diagram, options, details)
    if not details:
        left_out = "the states, regions and boundaries"
        if options.entropy:
            left_out += ", and the entropies on those"
        yield summary_note(style, left_out)


def _overview(style: Style, diagrams: Sequence[DiagramData], options: ReportOptions) -> Table:
    """A row for each diagram that counts its phases, those of each kind, and its boundaries.

    On a lattice few kinds are known, so the phases that are proved are counted instead.
    """
    is_lattice = style.model.dimension > 1
    is_finite = (diagrams[0].phases or diagrams[0].unsettled)[0].ground.count is not None
    kinds = () if is_lattice or is_finite or options.for_paper else KINDS
    rows = []
    for diagram in diagrams:
        counts = [len(diagram.phases)]
        if is_lattice:
            counts.append(sum(phase.ground.is_proved for phase in diagram.phases))
        elif kinds:
            of_kind = Counter(phase.kind for phase in diagram.phases)
            counts += [of_kind[kind] for kind in kinds]
        counts.append(len(diagram.boundaries))
        rows.append([diagram_range(style, diagram.problem, diagram.span), *map(str, counts)])
    counted = ["proved"] if is_lattice else kinds
    return Table(["where", "phases", *counted, "boundaries"], rows)
