"""The problem that `thermal` is asked, and the refusal of those that have no answer at T > 0."""

from __future__ import annotations

from fractions import Fraction

from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.windows.oracles import MeanCycleOracle
from exact_ladder.errors import ParameterError
from exact_ladder.exact.numbers import integer_multiple
from exact_ladder.models.model import Model
from exact_ladder.phases.axes import open_names
from exact_ladder.phases.posing import pose
from exact_ladder.phases.problem import Problem, require_in_range
from exact_ladder.polyhedra.cone import dot
from exact_ladder.polyhedra.oracle_hull import grow_hull
from exact_ladder.reading.conditions import Assignments, read_relations


def thermal_problem(model: Model, at: Assignments) -> Problem:
    """The problem in which every density is free that `at` does not hold. Clusters stay whole."""
    model.require_chain("`thermal`")
    if not model.is_quantum:
        return pose(model, at, free=True)
    from exact_ladder.phases.parameters.posing import pose_in_parameters

    relations = [*model.relations, *read_relations(at)]
    return pose_in_parameters(model, relations, free=True, over=None)


def require_numbers(graph: ThermalGraph) -> None:
    """Refuse a temperature where the energy still depends on a coupling or a parameter."""
    names = open_names(graph.problem)
    if names:
        raise ParameterError(
            f"--temperature needs a value for {', '.join(names)}: give it with --at, or leave "
            "--temperature out for the closed form"
        )


def held_text(problem: Problem) -> str:
    """The held densities with their values, for a message."""
    return ", ".join(f"{name} = {problem.fixed[name]}" for name in problem.held)


def _require_conserved(graph: ThermalGraph) -> None:
    """Refuse a held density that stands in a cluster's matrix, as no conserved one does."""
    in_matrices: set[str] = set()
    for sector in graph.sectors:
        for block in sector:
            in_matrices.update(key for key, *_ in block.entries)
            in_matrices.update(block.shift.names)
    for name in graph.problem.held:
        if name in in_matrices:
            raise ParameterError(
                f"{name} cannot be held, since the clusters do not conserve it; leave it free, "
                "and give the Hamiltonian a field"
            )


def require_reachable(graph: ThermalGraph) -> None:
    """Refuse held densities that no finite fields give: those off their hull, or on its edge."""
    problem = graph.problem
    _require_conserved(graph)
    if not problem.held:
        return
    oracle = MeanCycleOracle(graph.windows, [graph.densities[name] for name in problem.held])
    hull = grow_hull(len(problem.held), oracle)
    values = [problem.fixed[name] for name in problem.held]
    # Points are homogeneous: x stands for (x[1], x[2], ...)/x[0], and is inside if row·x > 0.
    for number, (name, value) in enumerate(zip(problem.held, values), 1):
        reached = sorted(Fraction(x[number], x[0]) for x in hull.skeleton.vertices)
        require_in_range(name, value, reached)
    point = integer_multiple([Fraction(1), *values])
    least = min(dot(row, point) for row in hull.rows)
    held = held_text(problem)
    if least < 0:
        raise ParameterError(f"no configuration has {held}")
    if least == 0:
        raise ParameterError(
            f"{held} is at the edge of what configurations can have, so no finite field holds it "
            "at T > 0; take a value within, or use `solve`"
        )
