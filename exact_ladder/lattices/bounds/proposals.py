"""Potentials in floats, proposed for one direction, and their iterative refinement.

HiGHS sees about eight digits of the costs, and couplings may differ by many more. Iterative
refinement (see [Gleixner] in docs/references.md) supplies the rest. Potentials change no state's
energy, so the exact reduced costs that a proof leaves are the costs of an equivalent program. In it
the large couplings have cancelled on every column that is in question, and the small ones can be
magnified until floats see them.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

import numpy as np

from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.bounds.highs import FloatSolution, solve_in_floats
from exact_ladder.lattices.bounds.program import Potentials, Program
from exact_ladder.lattices.bounds.proof import Proof

# The largest cost of a refined program, in units of the gap that is left. More cuts off fewer
# columns' costs, and less leaves more of the floats' digits for the gap.
_COST_RANGE = 2**12


@dataclass(frozen=True, eq=False)
class Proposal:
    """The solver's answer for one direction. It proves nothing until `rounding` has checked it.

    The solver corrects the exact potentials `start`, which are 0 unless the proposal is refined.
    The proposed potentials are (`start.numerators` + `unit` * `corrections`) / `start.scale`.

    Attributes:
        unit: The exact cost, times `start.scale`, that the solver saw as 1.0.
        estimate: The lower bound on the energy per site that the floats suggest.
        corrections: The solver's potentials: a float for each row.
        reduced_costs: A float for each column, in units of `unit`. The least of each window is 0.
        support: The columns that have a positive probability in the solver's solution, sorted.
            It is empty if the solver cannot tell.
    """

    program: Program
    start: Potentials
    unit: int
    estimate: Fraction
    corrections: Array
    reduced_costs: Array
    support: Array

    @property
    def unit_per_site(self) -> Fraction:
        """The energy per site that a cost of 1.0 stands for. The floats' errors scale with it."""
        return self.program.cost_per_site(self.unit) / self.start.scale


def propose(program: Program, direction: Vector) -> Proposal:
    """The first proposal for a direction, in which the largest cost is the unit."""
    costs, unit = first_costs(program, direction)
    return proposal_from(program, direction, unit, costs, solve_in_floats(program, costs))


def first_costs(program: Program, direction: Vector) -> tuple[Array, int]:
    """The costs in floats, and the largest exact one, which is their unit."""
    costs = program.costs(direction)
    unit = abs(costs).max() or 1
    return (costs / unit).astype(float), unit


def refine(proof: Proof, direction: Vector, upper: Fraction) -> Proposal:
    """A correction to a proof's potentials, on the scale of its gap to the energy `upper`.

    A column whose reduced cost is far above the gap can hardly occur in a state below `upper`. Its
    cost is cut off, which keeps the floats in range and can only lower the bound.
    """
    program = proof.program
    costs = program.costs(direction)
    start = _with_least_cost_zero(proof, costs)
    gap_as_cost = (upper - proof.lower) * start.scale / program.cost_per_site(1)
    unit = ceil(_COST_RANGE * gap_as_cost)
    reduced_costs = program.reduced_costs(costs * start.scale, start.numerators)
    cut_costs = (np.minimum(reduced_costs, np.array(unit, object)) / unit).astype(float)
    solution = solve_in_floats(program, cut_costs)
    return proposal_from(program, direction, unit, cut_costs, solution, start)


def _with_least_cost_zero(proof: Proof, costs: Array) -> Potentials:
    """A proof's potentials, with those of the normalization rows set to each window's least value.

    With the program's `costs`, the least reduced cost of every window is then 0.
    """
    program = proof.program
    # A normalization row's entries are `weight`. On a scale that much finer, it divides every cost.
    numerators = proof.potentials.numerators * program.weight
    scale = proof.potentials.scale * program.weight
    reduced_costs = program.reduced_costs(costs * scale, numerators)
    for row, of_window in enumerate(program.by_window(reduced_costs)):
        numerators[row] = of_window.min() // program.weight
    return Potentials(numerators, scale)


def proposal_from(
    program: Program,
    direction: Vector,
    unit: int,
    costs: Array,
    solution: FloatSolution,
    start: Potentials | None = None,
) -> Proposal:
    """A solver's `solution` for the `costs` that the potentials `start` leave, in floats."""
    start = start or Potentials(np.zeros(program.matrix.row_count, object), scale=1)
    corrections, probabilities = solution
    reduced_costs = program.reduced_costs(costs, corrections)
    least_costs = [of_window.min() for of_window in program.by_window(reduced_costs)]
    reduced_costs -= np.repeat(least_costs, program.orbit_counts)

    # The bound is the sum of the normalization rows' potentials and the windows' least reduced
    # costs. The part that `start` gives is added exactly, as it may have many more digits.
    normalization = slice(len(program.windows))
    float_part = sum(least_costs) + program.weight * corrections[normalization].sum()
    gain = Fraction(float_part) * unit / program.weight
    table_sum = (start.numerators[normalization].sum() + gain) / start.scale
    estimate = program.terms.energy_per_site(direction, table_sum)

    # By complementary slackness one of a column's probability and its reduced cost is nearly 0.
    support = np.flatnonzero(probabilities > reduced_costs)
    return Proposal(program, start, unit, estimate, corrections, reduced_costs, support)
