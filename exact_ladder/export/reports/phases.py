"""What is said about phases, boundaries and diagrams, in any style."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exact_ladder import limits
from exact_ladder.clusters.data import ReducedModel
from exact_ladder.export.layout.document import (
    Heading,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation import entropies, expressions
from exact_ladder.export.notation.phases import (
    boundary_equation,
    energy_formula,
    energy_in_couplings,
    region_inequalities,
)
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports import grounds, parameters
from exact_ladder.export.reports.problems import diagram_range
from exact_ladder.phases.results import BoundaryData, DiagramData, PhaseData

_PHASES_WITH_DETAILS = 45  # a summary of more has no states, regions or boundaries
_MEMBERS_IN_SUMMARY = 8  # of one phase
# A longer word in a label is cut down to its first letters. The phase's state has all of it.
_LONGEST_LABEL = 200
_FIRST_LETTERS = 12


class _Row(NamedTuple):
    """A row of a table about one phase: a word such as "state" or "lowest if", and its contents."""

    lead: str
    contents: str


def phase_count(diagrams: Sequence[DiagramData]) -> int:
    """The number of phases in all of the diagrams, by which the size of a result is judged."""
    return sum(len(diagram.phases) for diagram in diagrams)


def has_details(options: ReportOptions, diagrams: Sequence[DiagramData]) -> bool:
    """Whether there is room for states, regions and boundaries."""
    return options.fits(phase_count(diagrams), _PHASES_WITH_DETAILS)


def energy(style: Style, phase: PhaseData) -> str:
    """A phase's energy as running text."""
    return style.math(energy_formula(style, phase))


def equation(style: Style, boundary: BoundaryData) -> str:
    """A boundary's equation as running text."""
    return style.math(boundary_equation(style, boundary))


def _kind(style: Style, phase: PhaseData) -> str:
    """A phase's kind, and where it has another: "aperiodic; periodic at m = 1/4"."""
    if not phase.ground.is_proved:
        return "NOT PROVED"
    kinds = phase.ground.kinds
    others = [(span, name) for span, name in kinds if name != phase.kind]
    if all(span.is_point for span, _ in others):
        exceptions = (f"{name} at {style.span_in_text(span)}" for span, name in others)
        return "; ".join([phase.kind or "undetermined", *exceptions])
    return "; ".join(f"{name} for {style.span_in_text(span)}" for span, name in kinds)


def diagram_blocks(
    style: Style, diagram: DiagramData, options: ReportOptions, details: bool
) -> Iterator[ReportBlock]:
    """One diagram: a heading, its phases and, with `details`, its boundaries."""
    yield Heading(diagram_caption(style, diagram))
    yield from parameters.sequence_table(style, diagram)
    yield from energy_table(style, diagram.phases, options)
    yield from diagram_details(style, diagram, options, details)


def diagram_caption(style: Style, diagram: DiagramData) -> str:
    """Where a diagram holds, and how many phases it has: "m = 1/3: 5 phases"."""
    where = diagram_range(style, diagram.problem, diagram.span)
    return f"{where}: {count(len(diagram.phases), 'phase')}"


def diagram_details(
    style: Style, diagram: DiagramData, options: ReportOptions, details: bool
) -> Iterator[ReportBlock]:
    """What follows a diagram's table of energies. States and boundaries need `details`."""
    yield from phase_details(style, diagram.phases, options, details)
    if diagram.boundaries and details:
        yield _boundary_table(style, diagram.boundaries, options)
    yield from parameters.absent_phases(style, diagram, options)


def _boundary_table(
    style: Style, boundaries: Sequence[BoundaryData], options: ReportOptions
) -> Table:
    """A row for each boundary: its two phases, counted from 1, its equation, and any entropy."""
    rows = []
    for boundary in boundaries:
        first, second = boundary.between
        row = [f"{first + 1}, {second + 1}", equation(style, boundary)]
        if options.entropy and boundary.ground.entropy:
            row.append(entropies.entropy(style, boundary.ground.entropy, brief=True))
        rows.append(row)
    header = ["between", "boundary", "entropy on it"]
    return Table(header[: len(rows[0])], rows)


def phase_blocks(style: Style, phase: PhaseData, options: ReportOptions) -> Iterator[ReportBlock]:
    """All about one phase."""
    yield from energy_table(style, [phase], options)
    yield from phase_details(style, [phase], options, details=True)


def phase_details(
    style: Style,
    phases: Sequence[PhaseData],
    options: ReportOptions,
    details: bool,
    ranges: bool = False,
) -> Iterator[ReportBlock]:
    """A table of the phases' details and entropies, if it has any rows.

    A paper's column is too narrow for that and for `energy_table`. There, each phase has a small
    table of its own in place of both, to which `ranges` adds its range of the density.
    """
    if options.for_paper:
        for number, phase in enumerate(phases, 1):
            yield _card(style, number, phase, options, details, ranges)
        return
    rows = []
    for number, phase in enumerate(phases, 1):
        first_cell = str(number)
        for row in _further_rows(style, phase, options, details):
            rows.append((first_cell, *row))
            first_cell = ""
    if rows:
        yield Table(None, rows)


def energy_table(
    style: Style, phases: Sequence[PhaseData], options: ReportOptions, ranges: bool = False
) -> Iterator[ReportBlock]:
    """A row for each phase, with its label, its kind or its number of states, and its energy."""
    if options.for_paper or not phases:
        return
    columns = [(style.text("#"), [str(index + 1) for index in range(len(phases))])]
    if ranges:
        columns.append(("where", [style.span_in_text(phase.span) for phase in phases]))
    columns.append(("phase", [_label(style, phase) for phase in phases]))
    if options.fits(len(phases), _PHASES_WITH_DETAILS):  # a long summary does without the search
        names = [_usual_name(style, phase) for phase in phases]
        if any(names):
            columns.append(("structure", names))
    is_finite = phases[0].ground.count is not None
    if is_finite:
        counts = [style.math(style.integer(phase.ground.count or 0)) for phase in phases]
        columns.append(("states", counts))
    else:
        columns.append(("kind", [_kind(style, phase) for phase in phases]))
        for name in phases[0].ground.densities:
            cells = [_density_ranges(style, phase, name) for phase in phases]
            columns.append((style.name_in_text(name), cells))
    energies = [energy(style, phase) for phase in phases]
    columns.append((f"energy {style.math(style.epsilon)}", energies))
    header = [title for title, _ in columns]
    yield Table(header, list(zip(*(cells for _, cells in columns))))


def _usual_name(style: Style, phase: PhaseData) -> str:
    """What a phase of a lattice is usually called. It is empty for a chain's."""
    if style.model.dimension == 1:
        return ""
    from exact_ladder.export.reports.lattices import usual_name_of

    return usual_name_of(style, phase)


def phase_name(style: Style, phase: PhaseData) -> str:
    """A phase's label, after its usual name if it has one: "Néel [√2×√2(+-)]"."""
    label = _label(style, phase)
    usual_name = _usual_name(style, phase)
    return f"{usual_name} [{label}]" if usual_name else label


def _label(style: Style, phase: PhaseData) -> str:
    """A phase's label. It has a word for each end of its range, and a very long one is cut."""
    words = []
    for word in phase.label.split("|"):
        if len(word) > _LONGEST_LABEL:
            word = f"{word[:_FIRST_LETTERS]}...({len(word)} letters)"
        words.append(word)
    return style.code("|".join(words))


def _card(
    style: Style, number: int, phase: PhaseData, options: ReportOptions, details: bool, ranges: bool
) -> Table:
    """All about one phase in a table of two columns, for LaTeX."""
    if phase.ground.count is None:
        kind = _kind(style, phase)
    else:
        kind = f"{style.math(style.integer(phase.ground.count))} states"
    rows = [_Row(f"\\textbf{{phase {number}}}", f"{_label(style, phase)}, {kind}")]
    if ranges:
        rows.append(_Row("where", style.span_in_text(phase.span)))
    for name in phase.ground.densities:
        rows.append(_Row(style.name_in_text(name), _density_ranges(style, phase, name)))
    rows.append(_Row("energy", energy(style, phase)))
    rows += _further_rows(style, phase, options, details)
    return Table(None, rows, is_card=True)


def _density_ranges(style: Style, phase: PhaseData, name: str) -> str:
    """The values that a free density has in a phase's states: "-1, 0 to 1/3"."""
    ranges = []
    for span in phase.ground.densities[name]:
        written = style.number_in_text(span.low)
        if not span.is_point:
            written += f" to {style.number_in_text(span.high)}"
        ranges.append(written)
    return ", ".join(ranges)


def _further_rows(
    style: Style, phase: PhaseData, options: ReportOptions, details: bool
) -> Iterator[_Row]:
    """With `details`, a phase's states, region and members; then its entropy, if asked for."""
    if details:
        for lead, contents in grounds.state_rows(style, phase.ground, phase.span, options):
            yield _Row(lead, contents)
        inequalities = region_inequalities(style, phase)
        if inequalities:
            lead = "lowest if" if phase.ground.is_proved else "best found if"
            yield _Row(lead, ", ".join(map(style.math, inequalities)))
        yield from _parameter_rows(style, phase)
        yield from _member_rows(style, phase, options)
        if phase.problem.model.dimension > 1:
            from exact_ladder.export.reports.lattices import entropy_rows

            yield from map(_Row._make, entropy_rows(style, phase))
    if options.entropy and phase.ground.entropy:
        yield _Row("entropy", entropies.entropy(style, phase.ground.entropy))


def _parameter_rows(style: Style, phase: PhaseData) -> Iterator[_Row]:
    """For a phase in parameters: its witness, and its energy in the couplings."""
    found = phase.in_parameters
    if not found:
        return
    if found.witness:
        yield _Row(
            "witness", ", ".join(map(style.math, expressions.assignments(style, found.witness)))
        )
    if found.is_degenerate:
        yield _Row("degenerate", "other phases have the same energy here")
    if isinstance(phase.problem.model, ReducedModel):
        yield from _cluster_rows(style, phase)
    elif not phase.members:  # they say the same, and more
        yield _Row("in general", style.math(energy_in_couplings(style, phase)))


def _cluster_rows(style: Style, phase: PhaseData) -> Iterator[_Row]:
    """For a phase of clusters: the digits of an irrational energy, and the means of densities."""
    from exact_ladder.phases.parameters.means import means

    assert phase.in_parameters
    value = phase.in_parameters.energy
    if not (value.free_symbols or value.is_Rational):
        yield _Row("energy", style.math(expressions.digits_of(style, value)))
    for formula in expressions.assignments(style, means(phase)):
        yield _Row("mean", style.math(formula))


def _member_rows(style: Style, phase: PhaseData, options: ReportOptions) -> Iterator[_Row]:
    """With couplings fixed, the energies of the general diagram's phases that are lowest here."""
    if len(phase.members) == 1:
        yield _Row("in general", energy(style, phase.members[0]))
        return
    most = limits.LISTED if options.full else _MEMBERS_IN_SUMMARY
    lead = "degenerate"
    for member in phase.members[:most]:
        yield _Row(lead, f"{style.code(member.label)} with {energy(style, member)}")
        lead = ""
