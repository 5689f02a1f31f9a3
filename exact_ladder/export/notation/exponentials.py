"""Formulas in exp, cosh and sinh of energies over a temperature, as a textbook sets them.

Arguments take a slash, and a line may break within any bracket that is not under a root.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from exact_ladder.chains.thermal.closed.hyperbolic import length
from exact_ladder.export.notation.escapes import PRODUCT_BREAK
from exact_ladder.export.notation.expressions import as_coefficient, as_one_term
from exact_ladder.export.notation.style import Style, Term

_LONGEST_UNDER_ROOT = 28  # a longer sum takes the power 1/2, so that its lines can break
_GREEK = {"lambda": "λ", "Lambda": "Λ", "tau": "τ"}


class Exponentials:
    """Writes such formulas in a style."""

    def __init__(self, style: Style, temperature: Symbol) -> None:
        self._style = style
        self._temperature = temperature

    def name(self, symbol: Symbol) -> str:
        """One of our own symbols. A terminal may show it in Greek."""
        if self._style.unicode and symbol.name in _GREEK:
            return _GREEK[symbol.name]
        return self._style.name(symbol.name)

    def formula(self, formula: Expr) -> str:
        return self._style.sum_of_terms(self._terms(formula))

    def boltzmann_factor(self, energy: Expr) -> str:
        return self.formula(sympy.exp(-energy / self._temperature))

    def polynomial(self, unknown: Symbol, coefficients: Sequence[Expr]) -> str:
        """A polynomial by falling powers, from coefficients that begin with the constant."""
        terms = []
        for power in range(len(coefficients) - 1, 0, -1):
            factor = self.name(unknown)
            if power > 1:
                factor = self._style.power(factor, str(power))
            number, factors, _ = self._coefficient(coefficients[power])
            terms.append(Term(number, (*factors, factor)))
        return self._style.sum_of_terms([*terms, *self._terms(coefficients[0])])

    def _coefficient(self, formula: Expr) -> Term:
        """A formula as one term, for a power of the unknown to follow: -(a + b) for -a - b."""
        sign = -1 if formula.could_extract_minus_sign() else 1
        if self._is_ratio_of_couplings(formula):
            term = as_coefficient(self._style, sign * formula)
        else:
            term = self._term(sign * formula)
        return Term(sign * term.coefficient, term.factors)

    def _is_ratio_of_couplings(self, formula: Expr) -> bool:
        """Whether it is like t²/U, with no temperature. `expressions.py` writes those."""
        return not formula.has(self._temperature) and bool(sympy.denom(formula).free_symbols)

    def _terms(self, formula: Expr) -> list[Term]:
        """The terms of a sum. Positive ones come first, and a square root last."""
        summands = formula.as_ordered_terms() if formula.is_Add else [formula]
        summands.sort(key=lambda x: (_has_root(x), x.could_extract_minus_sign()))
        return [self._term(summand) for summand in summands]

    def _term(self, product: Expr) -> Term:
        """One product, as its rational number and its other factors."""
        if self._is_ratio_of_couplings(product):
            return as_one_term(self._style, product)
        number, rest = product.as_coeff_Mul(rational=True)
        coefficient = Fraction(number.p, number.q)
        factors = sorted(sympy.Mul.make_args(rest), key=_factor_order)
        written = [self._factor(factor) for factor in factors if factor != 1]
        if coefficient.denominator > 1 and self._style.is_latex:
            # No line could break above a bar, so the number gets a small one of its own.
            bar = self._style.number(abs(coefficient)).replace(r"\frac", r"\tfrac")
            return Term(coefficient / abs(coefficient), (bar, *written))
        if self._style.allow_break and sum(x.has(self._temperature) for x in factors) > 1:
            written[1:] = [PRODUCT_BREAK + factor for factor in written[1:]]
        return Term(coefficient, tuple(written))

    def _factor(self, factor: Expr) -> str:
        """One factor: a bracket, an exponential, a power of cosh or sinh, a root, or a name."""
        style = self._style
        if factor.is_Add:
            return f"({self.formula(factor)})"
        if isinstance(factor, sympy.exp):
            argument = self._argument(factor.args[0])
            return style.power("e", argument) if style.is_latex else f"exp({argument})"
        base, exponent = factor.as_base_exp()
        if isinstance(base, sympy.cosh | sympy.sinh) and exponent.is_Integer:
            name = str(base.func)
            if exponent != 1:
                name = style.power(name, str(exponent))
            return style.function(name, self._argument(base.args[0]))
        if exponent == sympy.S.Half and style.is_latex and length(base) > _LONGEST_UNDER_ROOT:
            return style.power(self._factor(base), "1/2")
        if exponent == sympy.S.Half:
            return style.function("sqrt", self.formula(base))
        if exponent != 1 and (base.is_Add or base.is_Symbol or base.has(self._temperature)):
            return style.power(self._factor(base), str(exponent))
        return style.sum_of_terms([as_one_term(style, factor)])

    def _argument(self, argument: Expr) -> str:
        """An energy over the temperature: -(J + 2h)/(4T)."""
        style = self._style
        content, energy = (argument * self._temperature).as_content_primitive()
        number, factors, _ = as_one_term(style, energy)
        number *= Fraction(content.p, content.q)
        top = style.sum_of_terms([Term(Fraction(number.numerator), factors)])
        bottom = self.name(self._temperature)
        if number.denominator > 1:
            bottom = f"({style.product([style.integer(number.denominator), bottom])})"
        return f"{top}/{bottom}"


def _has_root(product: Expr) -> bool:
    return any(x.is_Pow and x.exp == sympy.S.Half for x in sympy.Mul.make_args(product))


def _factor_order(factor: Expr) -> tuple[int, str]:
    """Names and exponentials first, then brackets, and then cosh and sinh."""
    if isinstance(factor, sympy.exp):
        return 1, ""
    base, _ = factor.as_base_exp()
    if base.is_Atom:
        return 0, str(base)
    return (2 if base.is_Add else 3), ""
