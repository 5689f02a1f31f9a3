"""The mean of a density that the clusters do not conserve, by the Hellmann-Feynman theorem.

If the Hamiltonian has the term -h Σ S^z, and h stands nowhere else, then m = -∂ε/∂h in each phase.
"""

from __future__ import annotations

import sympy
from sympy import Expr, Symbol

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.phases.parameters.space import expression_of
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import PhaseData


def conjugate_field(problem: Problem, density: str) -> tuple[Symbol, Expr] | None:
    """An open parameter h with ∂H/∂h = c × the density, and that c; None if there is none.

    ∂H/∂h is compared with the density term by term. Each of the density's terms must have the same
    ratio c, and ∂H/∂h must have no other term.
    """
    model, parametrization = problem.model, problem.parameters
    assert parametrization
    terms = model.quantum.terms if isinstance(model, ReducedModel) else model.terms
    size = len(model.sites)
    wanted = dict(terms.densities[density].per_cell(size).terms)
    for parameter in parametrization.parameters:
        slopes: dict[object, Expr] = dict.fromkeys(wanted, sympy.S.Zero)
        for key, part in terms.energy.items():
            slope = expression_of(key, parametrization).diff(parameter)
            for monomial, weight in part.per_cell(size).terms:
                slopes[monomial] = slopes.get(monomial, 0) + slope * to_sympy(weight)
        ratios = {sympy.expand(slopes[term] / to_sympy(wanted[term])) for term in wanted}
        has_others = any(sympy.expand(slopes[term]) != 0 for term in slopes if term not in wanted)
        if len(ratios) == 1 and 0 not in ratios and not has_others:
            return parameter, ratios.pop()
    return None


def means(phase: PhaseData) -> dict[str, Expr]:
    """The mean per site of each density that is not conserved, and whose field is open."""
    model = phase.problem.model
    if not (isinstance(model, ReducedModel) and phase.in_parameters):
        return {}
    found = {}
    for density in model.unconserved:
        field = conjugate_field(phase.problem, density)
        if field:
            parameter, factor = field
            slope = phase.in_parameters.energy.diff(parameter) / (factor * model.sites_per_unit)
            found[density] = sympy.Add(*map(sympy.factor_terms, sympy.Add.make_args(slope)))
    return found
