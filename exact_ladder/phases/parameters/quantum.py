"""Poses a model with quantum clusters: each root in their levels is a function of parameters.

The couplings' values and ties are found first, as for a classical model, and are put into the
clusters' matrices. Only then are those diagonalised, since at special values levels may meet.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, isqrt

import sympy
from flint import ctx
from sympy import Expr

from exact_ladder.clusters.data import NamedRoot, ReducedModel
from exact_ladder.clusters.reduction import reduce_clusters
from exact_ladder.errors import ParameterError
from exact_ladder.exact.algebraic import ends
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.polynomial import Polynomial
from exact_ladder.exact.real.balls import ball_around
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.exact.squares import sum_of_squares
from exact_ladder.models.model import Model
from exact_ladder.phases.couplings import product_of
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.parameters.posing import pose_in_parameters, pose_parametrized
from exact_ladder.phases.parameters.reading import density_of
from exact_ladder.phases.parameters.space import expression_of
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.conditions import Relation
from exact_ladder.reading.names import find, read_name

_GRID = 10**6  # the bounds on irrational couplings are multiples of 1 over this
_PRECISION = 256


def pose_quantum(
    model: Model, typed: Sequence[Relation], free: bool, over: str | None, keeps_excited: bool
) -> Problem:
    r"""The problem of the classical model that the clusters reduce to.

    >>> model = Model(r"H = \sum_i [G S^x_i + S^z_i \mu_i]", spin="1/2")
    >>> pose_quantum(model, [], True, None, False).parameters.couplings
    {'G': G, 'Q1': sqrt(4*G**2 + 1)}
    """
    given = pose_in_parameters(model, typed, free=True, over=None)
    assert given.parameters
    names = [*model.couplings, *model.constants, *given.parameters.definitions]
    names += [symbol.name for symbol in given.parameters.parameters]
    energy = dict(zip(given.keys, given.coordinates))
    reduced = reduce_clusters(given.model, energy, names, keeps_excited)

    held = [density_of(model, relation) for relation in typed]
    if over:
        held.append(find(read_name(over), model.densities, any_case=model.densities))
    _require_conserved(reduced, held)
    return pose_parametrized(reduced, _with_roots(given.parameters, reduced), free, over)


def _require_conserved(reduced: ReducedModel, held: Sequence[str | None]) -> None:
    for name in reduced.unconserved:
        if name in held:
            raise ParameterError(
                f"{name} cannot be held, since the clusters do not conserve it: an eigenstate has "
                f"only a mean of {name}. Leave it free, and give the Hamiltonian a field"
            )


def in_parameters(polynomial: Polynomial, parametrization: Parametrization) -> Expr:
    """A polynomial in keys and roots, as a function of the parameters."""
    terms = []
    for monomial, coefficient in polynomial.terms:
        factors = [expression_of(atom.name, parametrization) ** power for atom, power in monomial]
        terms.append(sympy.Mul(to_sympy(coefficient), *factors))
    return sympy.Add(*terms)


def _with_roots(parametrization: Parametrization, reduced: ReducedModel) -> Parametrization:
    """The parametrization with the function of each root, and with what is known of their sizes."""
    functions = {root.name: _function(root, parametrization) for root in reduced.roots}
    couplings = {**parametrization.couplings, **functions}
    identities = [form for root in reduced.roots if not root.is_number for form in _bounds(root)]
    identities += map(_in_couplings, reduced.never_negative)
    in_energy = {name: couplings[name] for name in reduced.terms.energy if name in couplings}
    identities += _enclosure(in_energy)
    return replace(parametrization, couplings=couplings, identities=tuple(identities))


def _function(root: NamedRoot, parametrization: Parametrization) -> Expr:
    """A square root of a sum of squares, as papers write it, or else a named least root."""
    if root.degree > 2:
        return LeastRoot(root.name, *(in_parameters(x, parametrization) for x in root.polynomial))
    squares = sum_of_squares(root.polynomial[0].scaled(-1))
    terms = [to_sympy(weight) * in_parameters(x, parametrization) ** 2 for weight, x in squares]
    return sympy.sqrt(sympy.Add(*terms))


def _bounds(root: NamedRoot) -> Iterator[Polynomial]:
    """Linear forms that are never negative. They hide many candidates that cannot occur.

    A least root is at most the mean of all roots, and √(a² + b²) is at least ±a and ±b.
    """
    own = Polynomial.symbol(root.name)
    if root.degree > 2:
        sum_of_roots = _in_couplings(root.polynomial[-2]).scaled(-1)  # by Vieta's formula
        yield sum_of_roots - own.scaled(root.degree)
        return
    yield own
    for weight, form in sum_of_squares(root.polynomial[0].scaled(-1)):
        factor = Fraction(isqrt(weight.numerator * weight.denominator), weight.denominator)  # ≤ √w
        yield own + _in_couplings(form).scaled(factor)
        yield own - _in_couplings(form).scaled(factor)


def _in_couplings(form: Polynomial) -> Polynomial:
    """A linear form in keys, with each key that is a product written as one."""
    total = Polynomial()
    for monomial, weight in form.terms:
        if monomial:
            ((key, _),) = monomial
            total += product_of(key.name).scaled(weight)
        else:
            total += Polynomial.number(weight)
    return total


def _enclosure(couplings: Mapping[str, Expr]) -> list[Polynomial]:
    """Inequalities that confine the couplings which are irrational numbers to a tiny simplex.

    A large cluster brings dozens of such numbers, and their whole hull could never be grown. Within
    the simplex few states compete, and exact comparisons then decide between those. It has one
    facet more than it has dimensions, whereas a box would have exponentially many corners.
    Each coupling is above a lower bound, and the sum of all is below that of their upper bounds.
    """
    forms = []
    below_all = Polynomial()
    for name, value in couplings.items():
        if value.free_symbols or value.is_Rational:
            continue
        with ctx.workprec(_PRECISION):
            low, high = ends(ball_around(value))
        coupling = Polynomial.symbol(name)
        forms.append(coupling - Polynomial.number(Fraction(ceil(low * _GRID) - 1, _GRID)))
        below_all += Polynomial.number(Fraction(floor(high * _GRID) + 1, _GRID)) - coupling
    return [*forms, below_all] if forms else []
