"""A level's ket where the couplings are tied to each other, as in D = √3 J.

A ket v is a polynomial in the keys and in one root y, and is an eigenvector for all their values.
But it may be the zero vector where its level crosses another, and a tie can hold the couplings on
such a crossing. Differentiate (H - E)v = 0 by a key. Where v = 0, that leaves (H - E)v' = 0, and
likewise for the first derivative that is not 0. It is the limit of the normalized ket, so it has
the level's total spin and is orthogonal to the level that is crossed.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from exact_ladder.clusters.data import IMAGINARY, Amplitude, NamedRoot
from exact_ladder.errors import LimitError
from exact_ladder.exact.polynomial import Polynomial
from exact_ladder.exact.real.signs import NOT_ZERO, ZERO, Sign, Unsettled
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.parameters.quantum import in_parameters
from exact_ladder.phases.parameters.space import ParameterSpace, expression_of

Ket = tuple[Amplitude, ...]

_HIGHEST_DERIVATIVE = 4


def nonzero_ket(ket: Ket, roots: Sequence[NamedRoot], parametrization: Parametrization) -> Ket:
    """The ket or, if it is 0 for all parameters, a derivative that is not. Empty if none is."""
    keys, root = _keys_and_root(ket, roots)
    if _are_independent(keys, parametrization) or not _vanishes(ket, parametrization):
        return ket
    derivatives = dict.fromkeys(keys, ket)
    for _ in range(_HIGHEST_DERIVATIVE):
        for key in keys:
            derivatives[key] = _derivative(derivatives[key], key, root)
            if not _vanishes(derivatives[key], parametrization):
                return derivatives[key]
    return ()


def reserve_ket(ket: Ket, roots: Sequence[NamedRoot], parametrization: Parametrization) -> Ket:
    """The eigenvector where a ket is 0 on part of the domain, as t - |t| is. Mostly empty.

    It is a first derivative, and so it is an eigenvector only where the ket itself is 0.
    """
    keys, root = _keys_and_root(ket, roots)
    if _are_independent(keys, parametrization) or not _may_vanish_in_part(ket, parametrization):
        return ()
    if _vanishes(ket, parametrization):
        return ()  # `nonzero_ket` replaces it everywhere
    for key in keys:
        derivative = _derivative(ket, key, root)
        if not _may_vanish_in_part(ket + derivative, parametrization):
            return derivative
    return ()


def _keys_and_root(ket: Ket, roots: Sequence[NamedRoot]) -> tuple[list[str], NamedRoot | None]:
    """The keys that a ket depends on, also through its root, and that root if it has one."""
    names = {name for amplitude in ket for name in amplitude.factor.names}
    root = next((root for root in roots if root.name in names), None)
    if root:
        names.remove(root.name)
        names.update(*(coefficient.names for coefficient in root.polynomial))
    return sorted(names - {IMAGINARY}), root


def _are_independent(keys: Sequence[str], parametrization: Parametrization) -> bool:
    """Whether each key is a parameter of its own, so that no equation ties them."""
    functions = {expression_of(key, parametrization) for key in keys}
    return len(functions) == len(keys) and all(function.is_Symbol for function in functions)


def _suspect_parts(
    ket: Ket, parametrization: Parametrization
) -> tuple[ParameterSpace, list[fmpq_mpoly]] | None:
    """A ket's real and imaginary parts as polynomials, if each may be 0 on an open set.

    Those that are plainly 0 are left out. A ket too long to examine is taken as it stands.
    """
    functions = []
    for amplitude in ket:
        parts = amplitude.factor.linear_in([IMAGINARY])
        assert parts  # i² was replaced by -1
        functions += [in_parameters(part, parametrization) for part in parts.values()]
    if any(function.is_Rational and function != 0 for function in functions):
        return None
    try:
        space = ParameterSpace(parametrization, (), functions)
        polynomials = [x for x in map(space.polynomial, functions) if not x.is_zero()]
    except LimitError:
        return None
    if all(map(space.field.may_vanish_on_open_set, polynomials)):
        return space, polynomials
    return None


def _vanishes(ket: Ket, parametrization: Parametrization) -> bool:
    """Whether it is certain that every amplitude is 0 throughout the domain."""
    suspects = _suspect_parts(ket, parametrization)
    if suspects is None:
        return False
    space, polynomials = suspects
    return all(space.solver.is_ruled_out([Sign(x, NOT_ZERO)]) for x in polynomials)


def _may_vanish_in_part(ket: Ket, parametrization: Parametrization) -> bool:
    """False if it is certain that the amplitudes are not all 0 on an open part of the domain."""
    suspects = _suspect_parts(ket, parametrization)
    if suspects is None:
        return False
    space, polynomials = suspects
    try:
        return space.solver.is_possible([Sign(x, ZERO) for x in polynomials], is_brief=True)
    except Unsettled:
        return True


def _derivative(ket: Ket, key: str, root: NamedRoot | None) -> Ket:
    """The derivative by a key k, times ∂f/∂y if the ket has a root y of the polynomial f.

    From f = 0 follows dy/dk = -(∂f/∂k)/(∂f/∂y), so that factor keeps the result a polynomial.
    """
    equation = Polynomial()
    if root:
        for coefficient in reversed(root.polynomial):
            equation = equation * Polynomial.symbol(root.name) + coefficient
    amplitudes = []
    for amplitude in ket:
        slope = _partial(amplitude.factor, key)
        if root:
            through_root = _partial(amplitude.factor, root.name) * _partial(equation, key)
            slope = slope * _partial(equation, root.name) - through_root
        if slope:
            amplitudes.append(amplitude._replace(factor=slope))
    return tuple(amplitudes)


def _partial(polynomial: Polynomial, name: str) -> Polynomial:
    """The partial derivative by one name."""
    terms = []
    for monomial, coefficient in polynomial.terms:
        for position, (atom, power) in enumerate(monomial):
            if atom.name == name:
                lowered = ((atom, power - 1),) if power > 1 else ()
                rest = (*monomial[:position], *lowered, *monomial[position + 1 :])
                terms.append((rest, power * coefficient))
    return Polynomial.total(terms)
