"""A finite system's least energy and degeneracy, where the couplings or levels are irrational."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from exact_ladder.chains.finite.solving import FiniteStates

if TYPE_CHECKING:
    from sympy import Expr


class Totals(NamedTuple):
    """The least total energy of a finite system, and how many states have it."""

    energy: Expr
    number: int


def irrational_totals(finite: FiniteStates) -> Totals | None:
    """The totals if all is fixed, but couplings or levels are irrational; None in any other case.

    Each density then has a diagram of one phase. There are no totals either if a diagram is not
    settled, or if two densities' energies can be neither told apart nor seen to be equal.
    """
    problem = finite.problem
    if not finite.diagrams or not problem.parameters or problem.parameters.parameters:
        return None
    from exact_ladder.exact.real.balls import sign_of

    units = Fraction(finite.cells * len(problem.model.sites)) / problem.model.sites_per_unit
    least = None
    for diagram in finite.diagrams:
        if diagram.unsettled or len(diagram.phases) != 1:
            return None
        (phase,) = diagram.phases
        assert phase.in_parameters and phase.ground.count is not None
        energy = phase.in_parameters.energy * units
        at_density = dict.fromkeys(energy.free_symbols, diagram.span.low)
        energy = energy.subs(at_density).expand()
        if least is None:
            least = Totals(energy, phase.ground.count)
        elif energy == least.energy:
            least = Totals(energy, least.number + phase.ground.count)
        else:
            sign = sign_of(energy - least.energy)
            if not sign:
                return None
            if sign < 0:
                least = Totals(energy, phase.ground.count)
    return least
