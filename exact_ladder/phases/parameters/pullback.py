"""Turns diagrams in the couplings into diagrams in the parameters."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Symbol

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.exact.numbers import integer_multiple, negated
from exact_ladder.exact.polynomial import Polynomial
from exact_ladder.exact.real.signs import Unsettled
from exact_ladder.phases.parameters.data import PhaseInParameters
from exact_ladder.phases.parameters.findings import Findings, Meeting
from exact_ladder.phases.parameters.line import LineFinder, is_line
from exact_ladder.phases.parameters.means import conjugate_field
from exact_ladder.phases.parameters.regions import RegionFinder
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.parameters.straight import StraightFinder, is_straight
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import BoundaryData, DiagramData


def pulled_back(diagrams: Sequence[DiagramData]) -> tuple[DiagramData, ...]:
    """The diagrams of one problem, with just the phases and boundaries that its parameters reach.

    The walls of a diagram do not move with the density, so each diagram is decided once for all of
    its span. Diagrams with the same walls share their findings.
    """
    problem = diagrams[0].problem
    assert problem.parameters
    space = ParameterSpace(problem.parameters, problem.keys)
    regions = RegionFinder(space, _field_of_clusters(problem))
    known: dict[object, Findings] = {}
    results = []
    for diagram in map(_without_identities, diagrams):
        walls = tuple(phase.walls for phase in diagram.phases)
        if walls not in known:
            known[walls] = _findings(diagram, space, regions)
        results.append(_in_parameters(diagram, known[walls], space))
    return tuple(results)


def _findings(diagram: DiagramData, space: ParameterSpace, regions: RegionFinder) -> Findings:
    """By the most special method that applies and can decide. `regions` applies to any space."""
    if isinstance(diagram.problem.model, ReducedModel) and is_straight(space):
        with suppress(Unsettled):
            return StraightFinder(space).findings(diagram.phases)
    if is_line(space):
        with suppress(Unsettled):
            return LineFinder(space).findings(diagram.phases)
    return regions.findings(diagram.phases)


def _field_of_clusters(problem: Problem) -> Symbol | None:
    """In a model with clusters, the parameter that is a field on its density, if one is."""
    if not isinstance(problem.model, ReducedModel):
        return None
    fields = (conjugate_field(problem, density) for density in problem.model.quantum.densities)
    return next((field[0] for field in fields if field), None)


def _without_identities(diagram: DiagramData) -> DiagramData:
    """The diagram without the walls that no values of the parameters can cross."""
    problem = diagram.problem
    assert problem.parameters
    rows = set()
    for identity in problem.parameters.identities:
        form = problem.couplings.linear(identity) or {}
        row = [form.get(key, Polynomial()).constant or 0 for key in problem.keys]
        rows.add(negated(integer_multiple(row)))
    phases = []
    for phase in diagram.phases:
        phases.append(replace(phase, walls=tuple(wall for wall in phase.walls if wall not in rows)))
    return replace(diagram, phases=tuple(phases))


def _in_parameters(linear: DiagramData, found: Findings, space: ParameterSpace) -> DiagramData:
    """The diagram of the candidates that occur. They keep their order, and are numbered anew."""
    candidates = linear.phases
    new_number = {old: new for new, old in enumerate(sorted(found.phases))}
    phases = []
    for old in new_number:
        region, witness, is_degenerate = found.phases[old]
        energy = space.energy(candidates[old])
        in_parameters = PhaseInParameters(energy, region, witness, is_degenerate)
        phases.append(replace(candidates[old], in_parameters=in_parameters))

    boundaries = []
    for meeting in found.meetings:
        between = (new_number[meeting.first], new_number[meeting.second])
        boundaries.append(replace(_boundary(linear, meeting), between=between))
    sequence = []
    for stretch in found.sequence:
        sequence.append(stretch._replace(phases=tuple(new_number[old] for old in stretch.phases)))
    absent = [k for k in range(len(candidates)) if k not in (*new_number, *found.unsettled)]
    return replace(
        linear,
        phases=tuple(phases),
        boundaries=tuple(boundaries),
        unreached=tuple(candidates[number] for number in absent),
        unsettled=tuple(candidates[number] for number in found.unsettled),
        sequence=tuple(sequence),
    )


def _boundary(linear: DiagramData, meeting: Meeting) -> BoundaryData:
    """The boundary of a meeting, on the face of the hull that is lowest there.

    Each wall that vanishes is an edge from the first phase. The face is the least that holds them
    all, so it lies in just the facets that they share. Its normal is that of one of those edges.
    """
    edges = []
    for boundary in linear.boundaries:
        first, second = boundary.between
        if first == meeting.first and boundary.normal in meeting.walls:
            edges.append(boundary)
        elif second == meeting.first and negated(boundary.normal) in meeting.walls:
            edges.append(replace(boundary, normal=negated(boundary.normal)))
    face = edges[0].face
    for edge in edges:
        face &= edge.face
    return replace(edges[0], face=face, equation=meeting.equation, is_settled=meeting.is_settled)
