"""Formulas in parameters, in any style. They are sympy's, but sympy's printers are not used.

Those write some names as LaTeX that does not compile, and break no lines. What is written here can
be read back as a claim.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exact_ladder.export.notation.style import Style, Term
from exact_ladder.phases.parameters.data import Conjunction, ParameterRelation

if TYPE_CHECKING:
    from sympy import Expr

    from exact_ladder.exact.real.named_roots import LeastRoot

DIGITS = 12  # significant ones, beside an irrational number


def expression(style: Style, formula: Expr) -> str:
    """A formula as a sum of terms, with a positive one first if there is any.

    >>> import sympy
    >>> t, U, x = sympy.symbols("t U x")
    >>> expression(Style(None), sympy.cos(x) - 3 * t**2 / (2 * U) - 1 / sympy.sqrt(1 + t**2))
    'cos(x) - 1/sqrt(t^2 + 1) - 3t^2/(2U)'
    """
    return style.sum_of_terms(_terms(style, formula))


def as_one_term(style: Style, formula: Expr) -> Term:
    """A formula as a single term, for a factor to follow. A sum gets brackets."""
    terms = _terms(style, formula)
    if len(terms) == 1:
        return terms[0]
    if terms[0].coefficient < 0:
        return Term(Fraction(-1), (style.bracketed(_terms(style, -formula)),))
    return Term(Fraction(1), (style.bracketed(terms),))


def as_coefficient(style: Style, formula: Expr) -> Term:
    """The same, for the coefficient of an unknown. A quotient with a slash gets brackets too.

    >>> import sympy
    >>> t, U = sympy.symbols("t U")
    >>> as_coefficient(Style(None), t / U).factors
    ('(t/U)',)
    """
    term = as_one_term(style, formula)
    factors = formula.args if formula.is_Mul else [formula]
    if not any(map(_is_divisor, factors)):
        return term
    (quotient,) = term.factors
    return Term(term.coefficient, (style.before_factor(quotient),))


def digits_of(style: Style, number: Expr) -> str:
    """The formula for the first digits of an irrational number."""
    return style.decimal(str(number.evalf(DIGITS)))


def polynomial_of(style: Style, root: LeastRoot) -> str:
    """The polynomial that defines a named root, in that name and by falling powers."""
    terms = []
    for power, coefficient in reversed(list(enumerate(root.coefficients))):
        unknown = style.name(root.name)
        if power == 0:
            terms += _terms(style, coefficient)
            continue
        term = as_coefficient(style, coefficient)
        factor = style.power(unknown, str(power)) if power > 1 else unknown
        terms.append(term._replace(factors=(*term.factors, factor)))
    return style.sum_of_terms(terms)


def _terms(style: Style, formula: Expr) -> list[Term]:
    summands = formula.as_ordered_terms() if formula.is_Add else [formula]
    terms = [_term(style, summand) for summand in summands]
    positive = [position for position, term in enumerate(terms) if term.coefficient > 0]
    if positive:
        terms.insert(0, terms.pop(positive[0]))
    return terms


def _term(style: Style, product: Expr) -> Term:
    """One product. Factors with a negative exponent go below a bar, with the denominator."""
    number, rest = product.as_coeff_Mul(rational=True)
    coefficient = Fraction(number.p, number.q)
    if rest == 1:
        return Term(coefficient)
    factors = sorted(rest.args if rest.is_Mul else [rest], key=_factor_order)
    above, below = [], []
    for factor in factors:
        if _is_divisor(factor):
            below.append(factor.base**-factor.exp)
        else:
            above.append(factor)
    if not below:
        return Term(coefficient, tuple(_factor(style, factor) for factor in above))
    top = _side_of_bar(style, abs(coefficient.numerator), above)
    bottom = _side_of_bar(style, coefficient.denominator, below)
    is_one_factor = len(below) == 1 and coefficient.denominator == 1
    quotient = style.quotient(top, bottom, is_one_factor)
    return Term(Fraction(1 if coefficient > 0 else -1), (quotient,))


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp < 0)


def _factor_order(factor: Expr) -> tuple[int, str]:
    """Constants first, then brackets, then names, and functions last: √3 (1 - m) t² cos θ."""
    base = factor.base if factor.is_Pow and factor.exp.q == 1 else factor
    if not factor.free_symbols:
        return 0, str(base)
    if base.is_Add:
        return 1, str(base)
    return (2 if base.is_Symbol else 3), str(base)


def _side_of_bar(style: Style, number: int, factors: Sequence[Expr]) -> str:
    written = [_factor(style, factor) for factor in factors]
    if number != 1 or not written:
        written.insert(0, style.integer(number))
    return style.product(written)


def _factor(style: Style, factor: Expr) -> str:
    """One factor of a product: a name, a bracket, a power or a function."""
    import sympy

    from exact_ladder.exact.real.named_roots import LeastRoot

    if factor.is_Symbol or factor is sympy.pi or isinstance(factor, LeastRoot):
        return style.name(str(factor))
    if factor.is_Add or factor.is_Mul or factor.is_Rational:
        return style.bracketed(_terms(style, factor))
    if factor.is_Pow:
        return _power(style, factor.base, Fraction(factor.exp.p, factor.exp.q))
    if isinstance(factor, sympy.CRootOf):
        polynomial = expression(style, factor.poly.as_expr(sympy.Symbol("x")))
        return style.root_of(polynomial, factor.index, str(factor.evalf(DIGITS)))
    (argument,) = factor.args
    return style.function(str(factor.func).lower(), expression(style, argument))


def _power(style: Style, base: Expr, exponent: Fraction) -> str:
    """A positive power. A fractional one is a power of a square root, or of a root of a root.

    Square roots are the only radicals that are read or solved for, so the exponent's denominator
    is 2^k, for k roots within each other.
    """
    if exponent.denominator == 1:
        written = _factor(style, base)
    else:
        written = expression(style, base)
        for _ in range(exponent.denominator.bit_length() - 1):
            written = style.function("sqrt", written)
    if exponent.numerator == 1:
        return written
    is_function = exponent.denominator > 1 or not (base.is_Symbol or base.is_Add)
    if is_function and style.is_latex:
        written = f"({written})"  # cos(x)^2 could be the cosine of x^2
    return style.power(written, str(exponent.numerator))


def relation(style: Style, statement: ParameterRelation) -> str:
    """An equation, an inequality or a range, such as 0 < x < 1."""
    return f" {statement.sign} ".join(expression(style, side) for side in statement.sides)


def region(style: Style, alternatives: Sequence[Conjunction]) -> list[str]:
    """The relations that must all hold or, if there are alternatives, one formula with "or"."""
    written = [[relation(style, each) for each in conjunction] for conjunction in alternatives]
    if len(written) == 1:
        return written[0]
    return [(style.phrase(" or ") + style.allow_break).join(map(style.listed, written))]


def assignments(style: Style, values: Mapping[str, Expr]) -> list[str]:
    """A formula "name = value" for each entry."""
    return [f"{style.name(name)} = {expression(style, value)}" for name, value in values.items()]
