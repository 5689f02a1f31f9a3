"""The report of `solve`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exact_ladder.exact.affine import Affine
from exact_ladder.export.layout.document import (
    Heading,
    Paragraph,
    Remark,
    ReportBlock,
    ReportOptions,
    Table,
    count,
)
from exact_ladder.export.notation.style import Style, Term
from exact_ladder.export.reports.diagrams import (
    PHASES_IN_SUMMARY,
    diagrams_details,
    diagrams_summary,
)
from exact_ladder.export.reports.equations import diagram_displays, ground_state_energy
from exact_ladder.export.reports.levels import cluster_states, words_in
from exact_ladder.export.reports.models import summary_note
from exact_ladder.export.reports.outline import outline
from exact_ladder.export.reports.parameters import plateau_table
from exact_ladder.export.reports.phases import (
    energy,
    energy_table,
    has_details,
    phase_count,
    phase_details,
)
from exact_ladder.export.reports.problems import density_values, legend, model_blocks
from exact_ladder.phases.results import DiagramData
from exact_ladder.phases.solution import Plateau, SolutionData

_PHASES_AT_FIXED_COUPLINGS = 60  # the most that a summary lists


def _upper_half(solution: SolutionData) -> Sequence[DiagramData]:
    """The diagrams from the mirror's centre upwards, or all if there is no mirror."""
    if not solution.mirror:
        return solution.diagrams
    centre = solution.mirror.centre
    return [
        diagram
        for diagram in solution.diagrams
        if diagram.span.high > centre or diagram.span.low == centre
    ]


def solution_part(
    style: Style, solution: SolutionData, part: str, options: ReportOptions
) -> Iterator[ReportBlock]:
    """One part of a solution, for --only. Only `full` gives both halves of a mirrored result."""
    diagrams = solution.diagrams if options.full else _upper_half(solution)
    if len(diagrams) < len(solution.diagrams):
        # LaTeX keeps a remark as a comment, so it is written as plain text.
        plain = Style(style.model, style.axis, style.unicode)
        yield Remark(_mirror_note(plain, solution).text)
    if solution.gaps:
        yield Remark("Not all is proved: in the gaps, these are the lowest states that were found.")
    yield from diagram_displays(style, diagrams, part, options)


def solution_blocks(
    style: Style, solution: SolutionData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """The whole report. Of a mirrored result it shows one half."""
    diagrams = _upper_half(solution)
    return outline(
        style,
        options,
        "ground states",
        answer=_answer(style, solution, diagrams, options),
        model=model_blocks(style, solution.problem),
        details=_details(style, solution, diagrams, options),
    )


def _answer(
    style: Style, solution: SolutionData, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """What is proved, the critical densities, and one table that sums up the `diagrams`."""
    problem = solution.problem
    if problem.model.dimension > 1:
        from exact_ladder.export.reports.proof_status import proof_status

        yield proof_status(solution)
    if options.for_paper and options.fits(phase_count(diagrams), PHASES_IN_SUMMARY):
        yield Paragraph(f"The ground-state energy per {problem.model.per} is")
        yield ground_state_energy(style, diagrams, "report")
    if problem.is_symbolic:
        yield _critical_values(style, solution)
        if len(diagrams) < len(solution.diagrams):
            yield _mirror_note(style, solution)
    if problem.is_in_parameters:
        yield from plateau_table(style, solution.plateaus)
    if problem.open_couplings:
        yield from diagrams_summary(style, diagrams, options)
    elif len(solution.plateaus) > 1:
        yield from _staircase(style, solution)
    elif not options.for_paper:  # which has the energy already
        yield from _ground_state(style, diagrams[0], options)


def _details(
    style: Style, solution: SolutionData, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """The phases' states, those of any quantum clusters, and a lattice's gaps and tilings."""
    problem = solution.problem
    if problem.open_couplings:
        yield from diagrams_details(style, diagrams, options)
    else:
        yield from _fixed_couplings(style, solution, diagrams, options)
    yield from cluster_states(style, problem, words_in(diagrams))
    if problem.model.dimension > 1:
        from exact_ladder.export.reports.lattices import gallery
        from exact_ladder.export.reports.proof_status import gaps_section

        yield from gallery(style, diagrams, options)
        yield from gaps_section(style, solution, options)


def _critical_values(style: Style, solution: SolutionData) -> Paragraph:
    """A sentence that lists the densities at which the result changes."""
    problem = solution.problem
    critical = solution.polytope.critical
    article = "As far as found, the" if solution.gaps else "The"
    if problem.is_in_parameters:  # at some of these, only phases that are not reached change
        subject = "phase diagram of the couplings"
    elif problem.open_couplings:
        subject = "phase diagram"
    else:
        subject = "ground state"
    return Paragraph(
        f"{article} {subject} changes at {count(len(critical), 'critical value')}: "
        f"{density_values(style, style.axis, critical)}."
    )


def _mirror_note(style: Style, solution: SolutionData) -> Paragraph:
    """A paragraph on how the half that is left out follows by reversing every site."""
    assert solution.mirror
    centre = solution.mirror.centre
    m = style.name(style.axis)
    images = [(m, style.affine(Affine(2 * centre, Fraction(-1))))]
    images += [(style.name(name), "-" + style.name(name)) for name in solution.mirror.odd]
    changes = ", ".join(style.math(f"{old} {style.arrow} {new}") for old, new in images)
    half = style.math(f"{style.number(centre)} {style.at_most} {m}")
    return Paragraph(f"Only {half} is shown: reversing every site gives the rest, with {changes}.")


def _ground_state(
    style: Style, diagram: DiagramData, options: ReportOptions
) -> Iterator[ReportBlock]:
    """With every coupling fixed and no range of the density: the lowest phase and its energy."""
    least = energy(style, diagram.phases[0])
    bound = "" if diagram.phases[0].ground.is_proved else "at most "
    yield Paragraph(f"The ground-state energy per {style.model.per} is {bound}{least}.")
    yield from energy_table(style, diagram.phases, options)


def _fixed_couplings(
    style: Style, solution: SolutionData, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """The states with every coupling fixed, for all densities in one table."""
    has_staircase = len(solution.plateaus) > 1
    phases = [phase for diagram in diagrams for phase in diagram.phases]
    if has_staircase and not options.fits(len(phases), _PHASES_AT_FIXED_COUPLINGS):
        left_out = "states and entropies" if options.entropy else "states"
        yield summary_note(style, f"the phases and their {left_out}")
        return
    yield Heading("States")
    yield legend(style, solution.problem)
    if any(len(diagram.phases) > 1 for diagram in diagrams):
        has_mixture = any(len(phase.members) > 1 for phase in phases)
        mixed = " A mixture stands for all their ground states together." if has_mixture else ""
        yield Paragraph(
            "These couplings lie on a boundary: phases that are listed for the same density are "
            f"degenerate.{mixed}"
        )
    details = has_details(options, diagrams)
    if has_staircase:  # or else the table of energies is the answer, and stands above
        yield from energy_table(style, phases, options, ranges=True)
    yield from phase_details(style, phases, options, details, solution.problem.is_symbolic)
    if not details:
        yield summary_note(style, "the states")


def _staircase(style: Style, solution: SolutionData) -> Iterator[ReportBlock]:
    """The energy and the field at each critical density, and on each interval between two."""
    m = style.name(style.axis)
    h = style.name(style.model.field_name)
    # The field acts on every site, so a cell feels it once for each of its sites.
    zeeman = style.sum_of_terms([Term(Fraction(style.model.sites_per_unit), (h, m))])
    yield Paragraph(
        f"The energy per {style.model.per} is linear between critical values. In a field, with the "
        f"energy {style.math(f'{style.epsilon} - {zeeman}')}, each critical value is a plateau, "
        "and the density jumps across each interval."
    )
    rows = []
    # Diagrams alternate: a critical value, which is a plateau, and then the interval after it.
    for index, diagram in enumerate(solution.diagrams):
        plateau = solution.plateaus[index // 2]
        if diagram.span.is_point:
            field = _plateau_fields(style, plateau)
        else:
            jump = style.assignment(style.model.field_name, plateau.high or Fraction(0))
            field = f"jump at {style.math(jump)}"
        phase = diagram.phases[0]
        if not phase.ground.is_proved:
            field += ", NOT PROVED"
        rows.append([style.span_in_text(diagram.span), energy(style, phase), field])
    yield Table(["where", f"energy {style.math(style.epsilon)}", "field"], rows)


def _plateau_fields(style: Style, plateau: Plateau) -> str:
    """The fields at which a plateau is lowest: "-2 < h < 2". An infinite end is left out."""
    _, low, high = plateau
    formula = style.name(style.model.field_name)
    if low is not None:
        formula = f"{style.number(low)} < {formula}"
    if high is not None:
        formula = f"{formula} < {style.number(high)}"
    return style.math(formula)
