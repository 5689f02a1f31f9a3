"""Chooses the solver for one program in one direction: HiGHS, or diffusion, or one after the other.

HiGHS is precise, but slow on a large program. Diffusion soon shows whether such a program can prove
a facet at all. If it cannot, nearly optimal potentials are all that a gap needs.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.bounds.diffusion import Cooling, Diffusion, ScalingMatrices
from exact_ladder.lattices.bounds.program import Program
from exact_ladder.lattices.bounds.proof import Proof
from exact_ladder.lattices.bounds.proposals import Proposal, first_costs, proposal_from, propose
from exact_ladder.lattices.bounds.rounding import rounded_proof

_SCREENING = Cooling(3e-2, 1e-4, steps=150)
_POLISHING = Cooling(1e-4, 1e-8, steps=200)
_TIGHT = 100 * _POLISHING.last  # a column that costs less is taken to cost nothing
_MOST_TIGHT = 400  # to make more of them exactly tight would take long
_HOPEFUL = 3  # a gap may close if it is less than this many times the thermal excess
_UNKNOWN_SUPPORT = np.zeros(0, np.intp)  # with no column to make tight, potentials are only rounded

# Work is counted in products of a matrix entry with a number. About 3·10⁸ take a second.
_STEP_OVERHEAD = 20_000
_HIGHS_FACTOR = 36  # HiGHS takes about this times the entries times the root of the rows
_HIGHS_AT_ONCE = 15 * 10**6  # below this, diffusion would save nothing
_HIGHS_BEFORE_POLISHING = 10**8
_HIGHS_AT_ALL = 8 * 10**8


class Solved(NamedTuple):
    """A `proposal`, its `proof` if that had to be made, and the `work` that it all took."""

    proposal: Proposal
    proof: Proof | None
    work: int


def highs_work(program: Program) -> int:
    """About how much work HiGHS takes to solve a program."""
    return int(_HIGHS_FACTOR * len(program.matrix.values) * program.matrix.row_count**0.5)


def needs_diffusion(program: Program) -> bool:
    """Whether a program is so large that diffusion should be tried before HiGHS."""
    return highs_work(program) > _HIGHS_AT_ONCE


def can_refine(program: Program) -> bool:
    """Whether HiGHS may be given this program."""
    return highs_work(program) <= _HIGHS_AT_ALL


def solve_program(
    program: Program, matrices: ScalingMatrices | None, direction: Vector, energy: Fraction
) -> Solved:
    """Potentials that prove that no state is below `energy`, or else come as near as they can.

    `matrices` are the program's, if it `needs_diffusion`. The arguments are left as they are, so
    several directions can be solved at once.
    """
    if matrices is None:
        return Solved(propose(program, direction), None, highs_work(program))
    step_work = len(program.matrix.values) + _STEP_OVERHEAD
    costs, unit = first_costs(program, direction)
    diffusion = Diffusion(program, matrices, costs)
    rough = proposal_from(program, direction, unit, costs, diffusion.cool(_SCREENING))
    rough = replace(rough, support=_UNKNOWN_SUPPORT)  # it is too warm to tell
    work = _SCREENING.steps * step_work
    left_to_gain = Fraction(diffusion.thermal_excess) * rough.unit_per_site
    if energy - rough.estimate > _HOPEFUL * left_to_gain:
        return Solved(rough, None, work)

    if highs_work(program) > _HIGHS_BEFORE_POLISHING:
        polished = proposal_from(program, direction, unit, costs, diffusion.cool(_POLISHING))
        tight = np.flatnonzero(polished.reduced_costs < _TIGHT)
        polished = replace(
            polished, support=tight if len(tight) <= _MOST_TIGHT else _UNKNOWN_SUPPORT
        )
        proof = rounded_proof(direction, polished)
        work += _POLISHING.steps * step_work
        if proof.lower >= energy or not can_refine(program):
            return Solved(polished, proof, work)
    return Solved(propose(program, direction), None, work + highs_work(program))
