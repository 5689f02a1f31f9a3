"""One part of a result alone, as equations for a paper. `verify` reads back all but entropies."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.exact.affine import Span
from exact_ladder.export.layout.document import (
    Display,
    EquationLine,
    Remark,
    ReportBlock,
    ReportOptions,
)
from exact_ladder.export.notation import entropies
from exact_ladder.export.notation.phases import (
    boundary_equation,
    energy_formula,
    region_inequalities,
)
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports import grounds
from exact_ladder.export.reports.captions import latex_label, require_known_part, where_it_holds
from exact_ladder.export.reports.levels import used_levels, words_in
from exact_ladder.export.reports.phases import phase_name
from exact_ladder.export.reports.units import unit_note
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import DiagramData, PhaseData

if TYPE_CHECKING:
    from exact_ladder.phases.entropy import EntropyData


def diagram_displays(
    style: Style, diagrams: Sequence[DiagramData], part: str, options: ReportOptions
) -> Iterator[ReportBlock]:
    """One part of each diagram and, if they are asked for, the entropies that go with it."""
    require_known_part(part, PARTS)
    note = unit_note(Style(style.model))  # a Remark is plain text, which LaTeX has as a comment
    if note and (options.entropy or part in ("energies", "regions")):
        yield Remark(note)
    if any(diagram.unsettled for diagram in diagrams):
        yield Remark("Some phases are unsettled: they may occur, and are not listed.")
    yield from _part_displays(style, diagrams, part)
    if isinstance(diagrams[0].problem.model, ReducedModel):
        from exact_ladder.export.reports.clusters import definition_displays

        used = used_levels(diagrams[0].problem, words_in(diagrams)) if part == "states" else ()
        yield from definition_displays(style, diagrams[0].problem, part, used)
    if options.entropy:
        yield from _entropy_displays(style, diagrams, part)


def _is_one_function(diagrams: Sequence[DiagramData], part: str) -> bool:
    """Whether the part is the energy with every coupling fixed, a function of the density."""
    return part == "energies" and len(diagrams) > 1 and not diagrams[0].problem.open_couplings


def _part_displays(
    style: Style, diagrams: Sequence[DiagramData], part: str
) -> Iterator[ReportBlock]:
    """A display of one part for each diagram. A lattice's states are drawn instead."""
    problem = diagrams[0].problem
    if part == "states" and problem.model.dimension > 1:
        from exact_ladder.export.reports.lattices import gallery

        yield from gallery(style, diagrams, ReportOptions(full=True))
        return
    if _is_one_function(diagrams, part):
        yield ground_state_energy(style, diagrams, part)
        return
    blocks: list[ReportBlock] = []
    for diagram in diagrams:
        lines = list(PARTS[part](style, diagram))
        if lines:
            heading = where_it_holds(style, problem, diagram.span)
            blocks.append(Display(heading, lines, latex_label(problem, part, diagram.span)))
            blocks.append(_phase_names(style, diagram))
    if not blocks:
        yield Remark(f"There are no {part}: one phase is lowest for all couplings.")
    yield from blocks


def _phase_names(style: Style, diagram: DiagramData) -> Remark:
    """Which phase each number in a display stands for."""
    plain = Style(style.model, style.axis, style.unicode)  # LaTeX keeps a remark as a comment
    names = []
    for number, phase in enumerate(diagram.phases, 1):
        names.append(f"{number} is {phase_name(plain, phase)}")
    return Remark(f"Phase {', '.join(names)}")


def _entropy_displays(
    style: Style, diagrams: Sequence[DiagramData], part: str
) -> Iterator[ReportBlock]:
    """The residual entropies on the boundaries or, for any other part, of the phases."""
    lines_of = _boundary_entropies if part == "boundaries" else _phase_entropies
    displays = []
    for diagram in diagrams:
        problem = diagram.problem
        span = diagram.span
        lines = list(lines_of(style, diagram))
        if lines:
            name = latex_label(problem, f"{part}:entropy", span)
            displays.append(Display(where_it_holds(style, problem, span), lines, name))
    if not displays:
        return
    heading = f"Residual entropies per {style.model.per}"
    if _is_one_function(diagrams, part):  # that display does not number the phases
        heading += ", numbered as the phases are with --only states"
    yield Remark(f"{heading}:")
    yield from displays


def _phase_entropies(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """A line S_k = ... for each phase k."""
    for number, phase in enumerate(diagram.phases, 1):
        symbol = style.numbered("S", number)
        where = _only_for(style, phase.span, diagram)
        yield _entropy_line(style, symbol, phase.ground.entropy, where)


def _boundary_entropies(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """A line S(j, k) = ... for the boundary between each two phases j and k."""
    for boundary in diagram.boundaries:
        first, second = (number + 1 for number in boundary.between)
        yield _entropy_line(style, f"S({first}, {second})", boundary.ground.entropy)


def _entropy_line(
    style: Style, symbol: str, entropy: EntropyData | None, where: str = ""
) -> EquationLine:
    """The line for one entropy: its closed form and digits, or else its bounds, or else a note."""
    assert entropy
    names = entropies.root_names(style, entropy)
    # The closed form and the digits may be the same, as for 0.
    digits = entropy.value and style.decimal(entropy.value)
    sides = [entropies.closed_form(style, entropy, names), digits]
    known = list(dict.fromkeys(side for side in sides if side))
    remarks = [where] if where else []
    for root, name in names.items():
        polynomial = entropies.minimal_polynomial(style, root)
        remarks.append(name + style.phrase(" the largest root of ") + polynomial)
    if known:
        return EquationLine(symbol, "= " + " = ".join(known), style.listed(remarks))
    if entropy.bounds:
        low, high = map(style.decimal, entropy.bounds)
        return EquationLine(symbol, f"= {low}" + style.phrase(" to ") + high, where)
    note = style.phrase(style.text(entropy.note))
    return EquationLine(symbol, style.wide_space.lstrip() + note, where)


def ground_state_energy(style: Style, diagrams: Sequence[DiagramData], part: str) -> Display:
    """The ground-state energy: on each interval, the least of its phases' energies.

    The energy is continuous, so an interval's formula holds at its ends too, and the critical
    values need no lines. Where a phase is not proved, the formula is only an upper bound.
    """
    problem = diagrams[0].problem
    intervals = [diagram for diagram in diagrams if not diagram.span.is_point]
    if intervals:
        left = _energy_symbol(style, problem, argument=style.axis)
        heading = where_it_holds(style, problem)
    else:
        left = _energy_symbol(style, problem)
        heading = where_it_holds(style, problem, diagrams[0].span)
    lines = []
    is_piecewise = bool(intervals)
    for diagram in intervals or diagrams:
        energies = list(dict.fromkeys(energy_formula(style, phase) for phase in diagram.phases))
        energies = energies or [style.infinity]  # all are unsettled
        least = style.minimum(energies) if len(energies) > 1 else energies[0]
        sign = "="
        if diagram.unsettled or not all(phase.ground.is_proved for phase in diagram.phases):
            sign = style.at_most
            is_piecewise = False
        where = style.span(diagram.span, closed=(True, True)) if intervals else ""
        if where and not style.is_latex:  # which sets it apart by a space or a column
            where = f"for {where}"
        lines.append(EquationLine(left, f"{sign} {least}", where))
    return Display(heading, lines, latex_label(problem, part), is_piecewise)


def _energy_symbol(style: Style, problem: Problem, number: int = 0, argument: str = "") -> str:
    """An energy's left side, such as ε_2 or ε(m).

    One per cell is E/L, so that it keeps its unit in a paper, unless the model uses those letters.
    """
    names = {*problem.model.couplings, *problem.model.densities}
    if problem.parameters:
        names.update(symbol.name for symbol in problem.parameters.parameters)
    is_total = problem.model.per == "cell" and names.isdisjoint(["E", "L"])
    symbol = "E" if is_total else style.epsilon
    if number:
        symbol = style.numbered(symbol, number)
    if argument:
        symbol += f"({style.name(argument)})"
    return f"{symbol}/L" if is_total else symbol


def _only_for(style: Style, span: Span, diagram: DiagramData) -> str:
    """The condition "for 0 < m < 1/4" if `span` is just a part of the diagram's range."""
    return "" if span == diagram.span else style.phrase("for ") + style.span(span)


def _unproved_note(style: Style, *phases: PhaseData) -> str:
    """The remark " (not proved)", unless all of the phases are proved."""
    return "" if all(phase.ground.is_proved for phase in phases) else style.phrase(" (not proved)")


def _energies(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """A line e_k = ... for each phase k."""
    for number, phase in enumerate(diagram.phases, 1):
        yield EquationLine(
            _energy_symbol(style, diagram.problem, number),
            f"= {energy_formula(style, phase)}",
            _only_for(style, phase.span, diagram) + _unproved_note(style, phase),
        )


def _regions(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """Each phase's energy, with the inequalities under which it is the lowest."""
    for line, phase in zip(_energies(style, diagram), diagram.phases):
        inequalities = region_inequalities(style, phase)
        if inequalities:
            condition = style.phrase("if ") + style.listed(inequalities)
            line = line._replace(where=condition + _unproved_note(style, phase))
        yield line


def _boundaries(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """A line for each boundary: the numbers of its two phases, and its equation."""
    for boundary in diagram.boundaries:
        first, second = (number + 1 for number in boundary.between)
        equation = boundary_equation(style, boundary)
        yield EquationLine(
            style.phrase(f"({first}, {second})"),
            style.wide_space.lstrip() + equation,
            _unproved_note(style, *(diagram.phases[k] for k in boundary.between)),
        )


def _states(style: Style, diagram: DiagramData) -> Iterator[EquationLine]:
    """A line psi_k = ... for each listed state of each phase k."""
    for number, phase in enumerate(diagram.phases, 1):
        for formula, span in grounds.formulas(style, phase.ground):
            yield EquationLine(
                style.numbered(style.psi, number), f"= {formula}", _only_for(style, span, diagram)
            )


# The values of --only. A new part is a function that gives the lines for one diagram.
PARTS: dict[str, Callable[[Style, DiagramData], Iterator[EquationLine]]] = {
    "energies": _energies,
    "boundaries": _boundaries,
    "regions": _regions,
    "states": _states,
}
