"""Removes a variable that stands only linearly in some strict inequalities, as a field does.

Each inequality is then a lower or an upper bound on it. It has a value between them all just if
every lower bound is below every upper one. This is Fourier-Motzkin elimination.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from exact_ladder.exact.real.field import FunctionField
from exact_ladder.exact.real.generators import VARIABLE


def linear_variables(field: FunctionField, polynomials: Sequence[fmpq_mpoly]) -> list[int]:
    """The variables that stand in the polynomials only as a number times them, and in no root."""
    used = field.generators_of(polynomials)
    roots = [field.generators[number].function for number in field.algebraic if number in used]
    found = []
    for number in used:
        kind, symbol, *_ = field.generators[number]
        if kind != VARIABLE or any(symbol in root.free_symbols for root in roots):
            continue
        if all(polynomial.derivative(number).is_constant() for polynomial in polynomials):
            found.append(number)
    return found


def bounds_on(
    variable: int, polynomials: Sequence[fmpq_mpoly]
) -> tuple[list[fmpq_mpoly], list[fmpq_mpoly]]:
    """The lower and the upper bounds on a linear variable, where all polynomials are positive."""
    lower, upper = [], []
    for polynomial in polynomials:
        slope = polynomial.derivative(variable)
        if slope.is_zero():
            continue
        bound = -polynomial.subs({variable: 0}) / slope
        if slope.leading_coefficient() > 0:
            lower.append(bound)
        else:
            upper.append(bound)
    return lower, upper


def eliminated(variable: int, polynomials: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Polynomials that are all positive just where some value of the variable makes these so.

    >>> from flint import fmpq_mpoly_ctx
    >>> h, J = fmpq_mpoly_ctx.get(("h", "J")).gens()
    >>> eliminated(0, [h - 1, J - 2 * h])
    [1/2*J - 1]
    """
    lower, upper = bounds_on(variable, polynomials)
    found = [each for each in polynomials if each.derivative(variable).is_zero()]
    found += [high - low for low in lower for high in upper]
    return list({str(polynomial): polynomial for polynomial in found}.values())


def on_surface(
    surface: fmpq_mpoly, variable: int, polynomials: Sequence[fmpq_mpoly]
) -> list[fmpq_mpoly]:
    """The polynomials with the value put in that a linear variable has where `surface` is 0."""
    slope = surface.derivative(variable)
    return [each - surface * each.derivative(variable) / slope for each in polynomials]
