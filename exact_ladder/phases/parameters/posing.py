"""The linear problem that lies underneath a parametrization.

The functions that the couplings stand for may obey linear relations, as J = cos θ and K = 2 cos θ
do. The parameters then stay on a boundary of the general diagram, perhaps, where phases merge. So
each such relation is made a tie, and the hull is grown in the functions that are independent.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_mpoly

from exact_ladder.errors import ExactLadderError
from exact_ladder.exact.matrices import independent, null_space
from exact_ladder.exact.polynomial import FIXED, Polynomial
from exact_ladder.exact.real.field import FunctionField
from exact_ladder.exact.real.quotients import Quotient
from exact_ladder.exact.real.signs import Sign
from exact_ladder.exact.real.solver import InequalitySolver
from exact_ladder.models.model import Model
from exact_ladder.phases.conditions import Condition, read_conditions
from exact_ladder.phases.couplings import product_of
from exact_ladder.phases.parameters.data import ParameterRelation, Parametrization
from exact_ladder.phases.parameters.reading import density_of, read_parametrization
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.problem import Problem, choose_axis
from exact_ladder.reading.conditions import Relation


def pose_in_parameters(
    model: Model, typed: Sequence[Relation], free: bool, over: str | None
) -> Problem:
    """The linear problem, with the parametrization that the relations give as its `parameters`.

    >>> from exact_ladder import load
    >>> from exact_ladder.reading.conditions import read_relations
    >>> typed = read_relations("J=cos(x)^2, Jp=sin(x)^2, K=1/4")
    >>> couplings = pose_in_parameters(load("triangular-ladder"), typed, False, None).couplings
    >>> couplings.keys, couplings.ties
    (('J', '1'), {"J'": {'J': Fraction(-1, 1), '1': Fraction(1, 1)}})
    """
    return pose_parametrized(model, read_parametrization(model, typed), free, over)


def pose_parametrized(
    model: Model, parametrization: Parametrization, free: bool, over: str | None
) -> Problem:
    """As `pose_in_parameters`, once each of the model's couplings is known as a function."""
    typed = parametrization.typed
    densities = [relation for relation in typed if density_of(model, relation)]
    numbers = {
        name: value for name, value in parametrization.couplings.items() if value.is_Rational
    }
    fixed, _ = read_conditions(model, numbers, densities)
    axis = choose_axis(model, fixed, free, over)
    if parametrization.new_names:  # so that a typing error shows
        names = parametrization.new_names
        are = "is a real parameter" if len(names) == 1 else "are real parameters"
        assumptions = dict.fromkeys([*model.assumptions, f"{', '.join(names)} {are}"])
        model = model.replaced(assumptions=tuple(assumptions))
    untied = Problem(model, fixed, axis, is_general=True)

    space = ParameterSpace(parametrization, untied.open_couplings)
    space.require_domain()
    ties = _ties(dict(zip(untied.open_couplings, space.functions)), space.field)
    real_if = tuple(relation for relation in parametrization.real_if if _restricts(relation, space))
    bounds = tuple(Condition(form, "≥", "a root's bound") for form in parametrization.identities)
    parametrization = replace(parametrization, real_if=real_if)
    problem = replace(untied, conditions=ties + bounds, parameters=parametrization)
    return _with_linear_restrictions(problem, typed)


def _ties(functions: Mapping[str, Quotient], field: FunctionField) -> tuple[Condition, ...]:
    """A linear equation for each key whose function is a combination of 1 and of earlier ones.

    Over a common denominator the functions are polynomials, and so vectors of coefficients. A
    vector that depends on the earlier ones has one null vector with them, which is its equation.
    """
    if not functions:
        return ()
    numerators = _numerators({FIXED: field.whole(field.one), **functions}, field)
    tables = {key: dict(numerator.terms()) for key, numerator in numerators.items()}
    monomials = sorted({monomial for table in tables.values() for monomial in table})
    vectors = {}
    for key, table in tables.items():
        vectors[key] = [Fraction(str(table.get(monomial, 0))) for monomial in monomials]

    keys = list(vectors)
    basis = [keys[number] for number in independent(list(vectors.values()))]
    ties = []
    for key in keys:
        if key in basis:
            continue
        related = [*basis, key]
        (weights,) = null_space(list(zip(*(vectors[other] for other in related))))
        terms = (product_of(other).scaled(weight) for other, weight in zip(related, weights))
        ties.append(Condition(sum(terms, Polynomial()), "=", f"the definition of {key}", key))
    return tuple(ties)


def _numerators(functions: Mapping[str, Quotient], field: FunctionField) -> dict[str, fmpq_mpoly]:
    """The functions times one common factor, as polynomials with no square of a root or a sine.

    Clearing denominators makes such squares, and they would hide that 1/(1 + √2) is √2 - 1. The
    square of a root may have a denominator of its own, which the next round clears.
    """
    while not all(function.bottom.is_one() for function in functions.values()):
        common = field.one  # the least common multiple of the denominators
        for function in functions.values():
            common = common * function.bottom / common.gcd(function.bottom)
        cleared = {key: x.top * (common / x.bottom) for key, x in functions.items()}
        functions = {key: field.reduced(field.whole(top)) for key, top in cleared.items()}
    return {key: function.top for key, function in functions.items()}


def _restricts(condition: ParameterRelation, space: ParameterSpace) -> bool:
    """Whether a radicand may be negative, so that the report must name it as a condition."""
    radicand, _ = condition.sides
    if radicand.is_nonnegative:
        return False
    # The space's own field has the root of this radicand, which would rule that out.
    field = FunctionField(space.field.variables, space.field.periods, [radicand])
    function = field.quotient(radicand)
    return not InequalitySolver(field, []).is_ruled_out([Sign(-function.of_same_sign)])


def _with_linear_restrictions(problem: Problem, typed: Sequence[Relation]) -> Problem:
    """The problem with each restriction that is linear in the couplings, such as J > 0.

    Those hide candidates that cannot occur, and with them perhaps the gaps of a lattice.
    `read_conditions` refuses any other, such as one with a parameter in it.
    """
    for relation in typed:
        if relation.sign == "=":
            continue
        with suppress(ExactLadderError):  # then the restriction is left to the parameters
            _, conditions = read_conditions(problem.model, [relation])
            problem = replace(problem, conditions=problem.conditions + conditions)
    return problem
