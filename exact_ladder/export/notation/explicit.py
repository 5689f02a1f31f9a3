"""Formulas for programs to read, as JSON has them: Python's syntax, with every operator written."""

from __future__ import annotations

import builtins
import keyword
from collections.abc import Sequence

from exact_ladder.exact.affine import Affine
from exact_ladder.exact.numbers import digits, fraction_text
from exact_ladder.export.notation.style import Style


class ExplicitStyle(Style):
    """Writes products with *, powers with **, and the natural logarithm as log."""

    def product(self, factors: Sequence[str]) -> str:
        """A product: 2*J*m."""
        return "*".join(factors)

    def before_factor(self, quotient: str) -> str:
        """A program reads t/U*x from left to right, and needs no brackets."""
        return quotient

    def power(self, base: str, exponent: str) -> str:
        """A power: x**2."""
        return f"{base}**{exponent}"

    def function(self, name: str, argument: str) -> str:
        """A function of an argument, by sympy's name for it: log(2)."""
        if name == "ln":
            name = "log"
        return f"{name}({argument})"

    def affine(self, value: Affine) -> str:
        """An affine function, expanded, with the term in the density first.

        A large result has very many of these, so the string is put together without `Term`s.

        >>> from fractions import Fraction
        >>> ExplicitStyle(None, "m").affine(Affine(Fraction(-1, 2), Fraction(3, 4)))
        '3*m/4 - 1/2'
        """
        constant = fraction_text(value.constant)
        numerator, denominator = value.slope.as_integer_ratio()
        if numerator == 0:
            return constant
        density_term = self.name(self.axis)
        if abs(numerator) != 1:
            density_term = f"{digits(abs(numerator))}*{density_term}"
        if numerator < 0:
            density_term = f"-{density_term}"
        if denominator != 1:
            density_term = f"{density_term}/{digits(denominator)}"
        if constant == "0":
            return density_term
        if constant[0] == "-":
            return f"{density_term} - {constant[1:]}"
        return f"{density_term} + {constant}"


class PythonStyle(ExplicitStyle):
    """Writes formulas that Python evaluates, given the names and those of `math`, and Abs.

    J' is Jp. A keyword such as lambda gets an underscore, and so does J' if there is a Jp too.
    """

    def symbol(self, name: str) -> str:
        spelled = name.replace("'", "p")
        is_taken = spelled != name and self._model is not None and spelled in self._model.couplings
        return f"{spelled}_" if is_taken or keyword.iskeyword(spelled) else spelled

    def name(self, name: str) -> str:
        """A name, or a product of names such as J*kappa."""
        return "*".join(map(self.symbol, name.split("*")))

    def function(self, name: str, argument: str) -> str:
        return super().function("Abs" if name == "abs" else name, argument)

    def root_of(self, polynomial: str, position: int, digits: str) -> str:
        """sympy's name for the root. Python alone has none."""
        return f"CRootOf({polynomial}, {position})"


class SympyStyle(ExplicitStyle):
    """Writes formulas that `sympy.sympify` reads as they are meant."""

    def symbol(self, name: str) -> str:
        """A name, as Symbol("...") if sympy would misread it.

        sympy takes names such as N, beta and lambda for its own, and cannot read a prime.
        """
        if name in ("m", "rho"):  # the usual densities are safe, which saves importing sympy
            return name
        import sympy

        is_taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        if is_taken or not name.isidentifier():
            return f'Symbol("{name}")'
        return name
