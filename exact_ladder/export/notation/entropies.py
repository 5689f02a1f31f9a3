"""Residual entropies in any style.

A closed form is a sum of logarithms. The argument of each is a ratio of affine functions of the
density, or an algebraic number. One of degree two is written with a square root. One of higher
degree gets a name, and is defined as the largest root of its minimal polynomial.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from exact_ladder.exact.affine import ONE, Affine
from exact_ladder.export.notation.style import Style, Term

if TYPE_CHECKING:  # these load FLINT
    from exact_ladder.exact.algebraic import Root
    from exact_ladder.phases.entropy import Argument, EntropyData


def entropy(style: Style, data: EntropyData, brief: bool = False) -> str:
    """An entropy as running text: its closed form, its digits, and what any named root is.

    Without a closed form there are only the digits, or else a note that says why not. `brief`
    leaves out the minimal polynomial of exp(entropy).
    """
    names = root_names(style, data)
    formula = closed_form(style, data, names)
    if formula is None:
        return style.math(style.decimal(data.value)) if data.value else style.text(data.note)
    if data.terms and data.value:  # with no terms, the closed form 0 says it all
        formula += f" = {style.decimal(data.value)}"
    written = style.math(formula)
    for root, name in names.items():
        polynomial = style.math(minimal_polynomial(style, root))
        written += f", with {style.math(name)} the largest root of {polynomial}"
    if data.growth and data.growth not in names and not brief:
        polynomial = style.math(minimal_polynomial(style, data.growth))
        written += f"; its exponential has the minimal polynomial {polynomial}"
    return written


def root_names(style: Style, data: EntropyData) -> dict[Root, str]:
    """A symbol for each algebraic number of degree above two: lambda, or lambda1, lambda2, ..."""
    roots = data.roots
    if len(roots) == 1:
        return {roots[0]: style.name("lambda")}
    return {root: style.name(f"lambda{number}") for number, root in enumerate(roots, 1)}


def closed_form(style: Style, data: EntropyData, names: Mapping[Root, str]) -> str | None:
    """The formula for an entropy, such as ln(3)/2 - ln(2)/3; None if none is known.

    `names` has what to write for each algebraic number of degree above two.
    """
    if data.terms is None:
        return None
    terms: list[Term] = []
    for logarithm in data.terms:
        argument = _argument(style, logarithm.argument, names)
        terms += style.logarithm_terms(logarithm.weight, argument)
    return style.sum_of_terms(terms)


def _argument(style: Style, argument: Argument, names: Mapping[Root, str]) -> str:
    """The formula for the argument of one logarithm."""
    if isinstance(argument, tuple):
        top, bottom = argument
        if bottom == Affine(ONE):
            return style.affine(top)
        return style.ratio(style.affine(top), style.affine(bottom))
    if argument.degree > 2:
        return names[argument]
    return _quadratic_number(style, argument)


def _quadratic_number(style: Style, root: Root) -> str:
    """The formula for an algebraic number of degree two: (1 + sqrt(5))/2."""
    rational_part, multiple, radicand, denominator = root.radical()
    square_root = style.function("sqrt", str(radicand))
    terms = [Term(Fraction(rational_part)), Term(Fraction(multiple), (square_root,))]
    if denominator > 1:
        return style.sum_divided_by(terms, denominator)
    return style.sum_of_terms(terms)


def minimal_polynomial(style: Style, root: Root) -> str:
    """The formula for the minimal polynomial of an algebraic number, highest power first.

    >>> from exact_ladder.exact.algebraic import Root
    >>> minimal_polynomial(Style(None), Root((-1, -1, 0, 1)))
    'x^3 - x - 1'
    """
    terms = []
    for exponent, coefficient in enumerate(root.polynomial):
        if exponent == 0:
            terms.append(Term(Fraction(coefficient)))
        else:
            power = "x" if exponent == 1 else style.power("x", str(exponent))
            terms.append(Term(Fraction(coefficient), (power,)))
    return style.sum_of_terms(reversed(terms))
