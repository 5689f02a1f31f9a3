"""The exact curves at T = 0 that go under those of a sweep.

They are the energy and, where a density's field is swept, its staircase m = -∂ε/∂h.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from exact_ladder.api.solving import system_for
from exact_ladder.chains.thermal.attempts import DENSITY, ENERGY, FREE_ENERGY, Name
from exact_ladder.chains.thermal.sweeps import Sweep
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import to_fraction
from exact_ladder.models.model import Model
from exact_ladder.phases.axes import Frame
from exact_ladder.phases.curved.responses import Response, density_response, energy_response
from exact_ladder.phases.parameters.means import conjugate_field
from exact_ladder.phases.parameters.posing import pose_in_parameters
from exact_ladder.phases.posing import pose
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import DiagramData
from exact_ladder.phases.solution import solve_system


def ground_curves(model: Model, sweep: Sweep, names: Sequence[Name]) -> dict[Name, Array]:
    """The points, with the shape (point, 2), of those quantities that have such a curve."""
    energies = [name for name in names if name[0] in (FREE_ENERGY, ENERGY)]
    densities = [name for name in names if name[0] == DENSITY]
    if not energies and not densities:
        return {}
    if model.is_quantum:
        problem = pose(model, sweep.at, free=True)
    else:
        problem = pose_in_parameters(model, [*model.relations, *sweep.at], True, None)
    densities = [name for name in densities if _is_swept_by_its_field(problem, model, name[1])]
    if not energies and not densities:
        return {}
    (diagram,) = solve_system(system_for(problem)).diagrams
    frame = {sweep.name: (min(sweep.values), max(sweep.values))}
    curves = {name: _joined(energy_response(diagram, frame)) for name in energies}
    for name in densities:
        if model.is_quantum:
            curves[name] = _joined(density_response(diagram, frame, name[1]))
        else:
            curves[name] = _staircase(diagram, frame, name[1])
    return curves


def _is_swept_by_its_field(problem: Problem, model: Model, density: str) -> bool:
    """Whether a density is free, and the one open parameter is its field."""
    if density in problem.held:
        return False
    if model.is_quantum:
        return conjugate_field(problem, density) is not None
    return _field_factor(problem, density) != 0


def _joined(response: Response) -> Array:
    """The points of all pieces of a curve as one line, so that a jump is drawn as a riser."""
    return np.concatenate([piece.points for piece in response.pieces])


def _field_factor(problem: Problem, density: str) -> Fraction:
    """In a classical model, the c with ∂H/∂h = c × the density; 0 if h is not its field."""
    found = conjugate_field(problem, density)
    if found is None:
        return Fraction(0)
    _, factor = found
    return to_fraction(factor) if factor.is_Rational else Fraction(0)


def _staircase(diagram: DiagramData, frame: Frame, density: str) -> Array:
    """The corners of a classical model's staircase, with the shape (point, 2).

    With ∂H/∂h = c × the density, the Hellmann-Feynman theorem gives m = (∂ε/∂h)/c for the energy
    ε per site. Each phase's energy is a straight line in h, so each is a plateau.
    """
    problem = diagram.problem
    assert problem.parameters
    (field,) = problem.parameters.parameters
    divisor = _field_factor(problem, density) * problem.model.sites_per_unit
    corners = []
    for piece in energy_response(diagram, frame).pieces:
        plateau = float(piece.formula.diff(field)) / divisor
        corners += [(piece.points[0, 0], plateau), (piece.points[-1, 0], plateau)]
    return np.array(corners)
