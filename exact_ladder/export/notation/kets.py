"""The states of quantum clusters, in any style: (|↑↓⟩ - |↓↑⟩)/√2, and the words for it."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

import sympy
from sympy import Expr

from exact_ladder.clusters.data import (
    IMAGINARY,
    ClusterLevel,
    QuantumCluster,
    ReducedModel,
    as_given,
)
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.polynomial import FIXED
from exact_ladder.export.notation import expressions
from exact_ladder.export.notation.style import Style, Term
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.parameters.kets import Ket, nonzero_ket, reserve_ket
from exact_ladder.phases.parameters.quantum import in_parameters
from exact_ladder.phases.problem import Problem


class KetTerm(NamedTuple):
    """The amplitude of the normalized product state in which the spins have these `values`."""

    values: tuple[Fraction, ...]
    real: Expr
    imaginary: Expr


def ket_terms(level: ClusterLevel, problem: Problem) -> list[KetTerm]:
    """A level's amplitudes in the parameters. There are none if its ket has no formula."""
    assert isinstance(problem.model, ReducedModel) and problem.parameters
    ket = nonzero_ket(level.state.ket, problem.model.roots, problem.parameters)
    return _terms(ket, problem.parameters)


def reserve_terms(level: ClusterLevel, problem: Problem) -> list[KetTerm]:
    """Those that take their place, if they are all 0 on a whole part of the parameters."""
    assert isinstance(problem.model, ReducedModel) and problem.parameters
    ket = reserve_ket(level.state.ket, problem.model.roots, problem.parameters)
    return _terms(ket, problem.parameters)


def _terms(ket: Ket, parametrization: Parametrization) -> list[KetTerm]:
    """A ket's amplitudes in the parameters, up to a common factor that makes them simple.

    The ket has each as a polynomial `factor` times the root of a rational `square`. They are
    divided by the first root, and then scaled until their rational parts are coprime integers.
    """
    if not ket:
        return []
    terms = []
    for values, factor, square in ket:
        parts = factor.linear_in([IMAGINARY])
        assert parts  # i² was replaced by -1
        root = sympy.sqrt(to_sympy(square / ket[0].square))
        real = root * in_parameters(parts[FIXED], parametrization)
        imaginary = root * in_parameters(parts[IMAGINARY], parametrization)
        terms.append(KetTerm(values, real, imaginary))
    scale = _scale_to_integers(terms)
    return [KetTerm(values, scale * real, scale * imaginary) for values, real, imaginary in terms]


def _scale_to_integers(terms: list[KetTerm]) -> Expr:
    """The positive factor that turns the amplitudes' rational parts into coprime integers."""
    numerators, denominators = [], []
    for term in terms:
        for part in (term.real, term.imaginary):
            if part != 0:
                content, _ = part.as_content_primitive()
                numerators.append(content.p)
                denominators.append(content.q)
    return sympy.Rational(lcm(*denominators), gcd(*numerators) or 1)


def squared_norm(terms: list[KetTerm]) -> Expr:
    return sympy.Add(*(term.real**2 + term.imaginary**2 for term in terms))


def ket_formula(style: Style, cluster: QuantumCluster, terms: list[KetTerm]) -> tuple[str, bool]:
    """A ket as a formula, and whether it is normalized. It is if its squared norm is rational."""
    unit = sympy.Symbol(IMAGINARY)
    summands = []
    for values, real, imaginary in terms:
        amplitude = expressions.as_one_term(style, real + unit * imaginary)
        state = style.ket(_spelled(style, cluster, values))
        summands.append(Term(amplitude.coefficient, (*amplitude.factors, state)))
    written = style.sum_of_terms(summands, inline=True)
    square = squared_norm(terms)
    if square == 1 or not square.is_Rational:
        return written, square == 1
    norm = sympy.sqrt(square)
    below = style.integer(int(norm)) if norm.is_Integer else style.root_of_integer(int(square))
    return f"({written})/{below}", True


def _spelled(style: Style, cluster: QuantumCluster, values: tuple[Fraction, ...]) -> str:
    """Arrows for spins that have two values, and otherwise each spin's S^z between commas."""
    alphabet = as_given(style.model).alphabet
    if all(len(alphabet.values[site.number]) == 2 for site in cluster.sites):
        return "".join(style.spin_arrow(is_up=value > 0) for value in values)
    return ",".join(map(str, values))


def level_words(level: ClusterLevel) -> list[str]:
    """What is true of a level, of "singlet", "triplet", a total spin and "polarized"."""
    spin = level.state.total_spin
    words = []
    if spin is not None and len(level.state.values) > 1:
        words.append({0: "singlet", 2: "triplet"}.get(int(2 * spin), f"total spin {spin}"))
    if level.is_polarized:
        words.append("polarized")
    return words
