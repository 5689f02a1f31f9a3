"""Equalities that hold on one branch of a function, or of a boundary.

A boundary may have several branches. cos θ = 0 has θ = π/2 and θ = 3π/2, and √(J² + K²) = 2J has
K = ±√3 J. A paper names just one. If its equality gives one parameter's value, that value is put
in. The other parameters are then coordinates on the claimed surface, and a witness in them shows
that an open piece of the surface is a part of the boundary.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

import sympy
from sympy import Expr

from exact_ladder.claims.parameters.data import ClaimedFunction
from exact_ladder.claims.parameters.reader import evaluated
from exact_ladder.claims.parameters.truth import Truth
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.exact.real.signs import NOT_ZERO, Sign
from exact_ladder.phases.results import BoundaryData

_NO_REAL_VALUE = (sympy.I, sympy.nan, sympy.zoo)


def holds_in_a_region(function: Expr, truth: Truth) -> bool:
    """Whether moduli make a function zero on an open set, as they do |x| - x. Raises `Unsettled`.

    A boundary may lie on the rim of that set, but the equality does not say where.
    """
    if not function.has(sympy.Abs):
        return False
    for (branch,), positive in _without_moduli([function]):
        if branch.has(*_NO_REAL_VALUE) or sympy.expand(sympy.numer(sympy.together(branch))) != 0:
            continue
        space = truth.space_with(positive)
        if space.solver.witness([Sign(space.polynomial(x)) for x in positive]) is not None:
            return True
    return False


def is_branch_of_boundary(claimed: ClaimedFunction, truth: Truth, m: Fraction) -> bool:
    """Whether an open piece of `claimed` = 0 is shown to be on a boundary. Raises `Unsettled`.

    With one parameter, each transition is a boundary of its own, and so has no branches. An
    equality with a modulus has several branches itself, so one piece of it would show too little.
    """
    if len(truth.parametrization.parameters) < 2 or truth.at(claimed.value, m).has(sympy.Abs):
        return False
    values = _solved(claimed, truth, m)
    if not values:
        return False
    positive = [*truth.parametrization.positive, *truth.new_radicands(claimed, m)]
    not_zero = [*truth.parametrization.not_zero, *(truth.at(x, m) for x in claimed.divisors)]
    positive = [evaluated(function, values) for function in positive]
    not_zero = [evaluated(function, values) for function in not_zero]
    for boundary in truth.diagram.boundaries:
        functions = _functions_of(boundary, truth)
        if not boundary.is_settled or any(x.has(LeastRoot) for x in functions):
            continue
        on_surface = [evaluated(function, values) for function in functions]
        for (equation, *margins), of_moduli in _without_moduli(on_surface):
            if _has_open_piece(equation, margins, [*positive, *of_moduli], not_zero, truth):
                return True
    return False


def _solved(claimed: ClaimedFunction, truth: Truth, m: Fraction) -> dict[str, Expr]:
    """One parameter's value on `claimed` = 0, by its name; empty if it gives none.

    The numerator must be a·x + b with a constant a, so that it is zero nowhere else.
    """
    if claimed.angle_value:
        angle, value = claimed.angle_value
        return {angle.name: value}
    numerator = sympy.numer(sympy.together(truth.at(claimed.value, m)))
    for symbol in truth.parametrization.parameters:
        if not numerator.is_polynomial(symbol):
            continue
        slope = numerator.diff(symbol)
        if not slope.free_symbols and slope.is_nonzero:
            return {symbol.name: -numerator.subs(symbol, 0) / slope}
    return {}


def _functions_of(boundary: BoundaryData, truth: Truth) -> list[Expr]:
    """A function that is zero on a boundary, and then all margins of its two phases."""
    assert boundary.equation
    left, right = boundary.equation.sides
    functions = [left - right]
    for number in boundary.between:
        for wall in truth.diagram.phases[number].walls:
            terms = [-weight * key for weight, key in zip(wall, truth.space.expressions)]
            functions.append(sympy.Add(*terms))
    return functions


def _has_open_piece(
    equation: Expr,
    margins: Sequence[Expr],
    positive: Sequence[Expr],
    not_zero: Sequence[Expr],
    truth: Truth,
) -> bool:
    """Whether `equation` is identically zero, and no margin is negative on some open set.

    There the functions `positive` and `not_zero` must be so. Raises `Unsettled`.
    """
    functions = [equation, *margins, *positive, *not_zero]
    if any(function.has(*_NO_REAL_VALUE) for function in functions):
        return False
    space = truth.space_with(functions)
    if not space.polynomial(equation).is_zero():
        return False
    signs = [Sign(x) for x in map(space.polynomial, margins) if not x.is_zero()]
    signs += [Sign(space.polynomial(function)) for function in positive]
    signs += [Sign(space.polynomial(function), NOT_ZERO) for function in not_zero]
    return space.solver.witness(signs) is not None


def _without_moduli(functions: Sequence[Expr]) -> Iterator[tuple[list[Expr], list[Expr]]]:
    """Each form that some functions have without their bars, and what is positive there.

    >>> x = sympy.Symbol("x", real=True)
    >>> list(_without_moduli([abs(x) - x]))
    [([0], [x]), ([-2*x], [-x])]
    """
    moduli = {modulus for function in functions for modulus in function.atoms(sympy.Abs)}
    innermost = [modulus for modulus in moduli if not modulus.args[0].has(sympy.Abs)]
    if not innermost:
        yield list(functions), []
        return
    modulus = min(innermost, key=sympy.default_sort_key)
    for value in (modulus.args[0], -modulus.args[0]):
        forms = [function.xreplace({modulus: value}) for function in functions]
        for branches, positive in _without_moduli(forms):
            yield branches, [value, *positive]
