"""The smallest parts of a formula, in plain text: names, numbers, fractions, powers, products.

These are what differs from format to format, so a new format overrides the methods here. The sums
and relations of `style.py` are built from them, and then follow without further work.
"""

from __future__ import annotations

from collections.abc import Sequence

from exact_ladder.exact.numbers import digits
from exact_ladder.exact.polynomial import index_text
from exact_ladder.models.model import Model
from exact_ladder.models.words import Word


class BaseStyle:
    """Writes the parts of formulas about one model.

    A report has two kinds of string. A *formula* is what LaTeX would set in math mode, and most
    methods take and return those. *Running text* is all else: `math` turns a formula into it, and
    `text` and `code` do so for a user's own words.

    Attributes
    ----------
    axis : the name of the density that is the variable of every `Affine`; empty if there is none.
    unicode : whether plain text may have signs such as ≤ and ●.
    is_latex : whether formulas are written in LaTeX.
    allow_break : the mark for a place where a line may end; empty if the format needs none.
    between_domains : what stands between two domains of a state.
    times : a multiplication sign, for the rare product that needs one.
    wide_space : what sets a condition off from its formula.
    """

    is_latex = False
    allow_break = ""

    def __init__(self, model: Model | None, axis: str | None = None, unicode: bool = False) -> None:
        self._model = model
        self.axis = axis or ""
        self.unicode = unicode
        self.at_most = "≤" if unicode else "<="
        self.epsilon = "ε" if unicode else "e"
        self.psi = "ψ" if unicode else "psi"
        self.infinity = "∞" if unicode else "inf"
        self.arrow = "→" if unicode else "->"
        self.between_domains = " "
        self.times = " *"
        self.wide_space = " "

    @property
    def model(self) -> Model:
        """The model. A style that was made without one can write no sites and no states."""
        assert self._model is not None
        return self._model

    # Running text

    def math(self, formula: str) -> str:
        """A formula as running text. LaTeX puts it between dollar signs."""
        return formula

    def text(self, words: str) -> str:
        """A user's words as running text. Control characters become spaces."""
        return "".join(character if character.isprintable() else " " for character in words)

    def code(self, words: str) -> str:
        """An option or a phase's label as running text. In ASCII, √3×√3 is written r3xr3."""
        if not self.unicode:
            words = words.replace("√", "r").replace("×", "x")
        return self.text(words)

    # Names and numbers

    def phrase(self, words: str) -> str:
        """Our own words within a formula, such as " in any order". They are not escaped."""
        return words

    def name(self, name: str) -> str:
        """A name or a product of names: the key J*kappa is written "J kappa"."""
        return " ".join(map(self.symbol, name.split("*")))

    def symbol(self, name: str) -> str:
        """A single name. Formats override this, and callers use `name`."""
        return name

    def numbered(self, symbol: str, number: int) -> str:
        """A symbol that is already written, with a subscript: e_2."""
        return f"{symbol}_{number}"

    def integer(self, value: int) -> str:
        """An integer with any number of digits."""
        return digits(value)

    def decimal(self, digits: str) -> str:
        """A decimal that Python or sympy has written, such as 0.25 or 1.5e-7."""
        return digits

    # Formulas made of other formulas

    def listed(self, formulas: Sequence[str]) -> str:
        """Several formulas as one, with commas between them."""
        return ", ".join(formulas)

    def minimum(self, formulas: Sequence[str]) -> str:
        """The least of several formulas: min(J, -J)."""
        return f"min({self.listed(formulas)})"

    def membership(self, sites: str, values: str) -> str:
        """The statement that sites take their values from a set: s[i] in {1, 0, -1}."""
        sign = "∈" if self.unicode else "in"
        return f"{sites} {sign} {{{values}}}"

    def fraction(self, top: str, bottom: str) -> str:
        """A product or a bracketed sum over an integer: 2J/3."""
        return f"{top}/{bottom}"

    def ratio(self, top: str, bottom: str) -> str:
        """One sum over another, with brackets where they are needed.

        >>> BaseStyle(None).ratio("1 - m", "2m")
        '(1 - m)/(2m)'
        """
        if " + " in top or " - " in top:
            top = f"({top})"
        if not (bottom.isdigit() or bottom.isalpha()):
            bottom = f"({bottom})"
        return f"{top}/{bottom}"

    def quotient(self, top: str, bottom: str, is_one_factor: bool) -> str:
        """One product over another. The second needs brackets unless it `is_one_factor`."""
        return f"{top}/{bottom}" if is_one_factor else f"{top}/({bottom})"

    def before_factor(self, quotient: str) -> str:
        """A `quotient` that a factor follows. Without brackets, t/U x could be t/(Ux)."""
        return f"({quotient})"

    def root_of(self, polynomial: str, position: int, digits: str) -> str:
        """The real root of a polynomial in x that has this `position` in rising order, from 0."""
        return f"({self.decimal(digits)}{self.phrase('..., a root of ')}{polynomial})"

    def power(self, base: str, exponent: str) -> str:
        """A power. An exponent of several characters has brackets: x^2, but x^(L/2)."""
        if len(exponent) == 1:
            return f"{base}^{exponent}"
        return f"{base}^({exponent})"

    def function(self, name: str, argument: str) -> str:
        """A function of an argument, such as "ln", "sqrt", "abs", "cos", "atan" or "delta"."""
        return f"{name}({argument})"

    def product(self, factors: Sequence[str]) -> str:
        """Factors side by side, with a space wherever they could be read as one name or number.

        >>> style = BaseStyle(None)
        >>> style.product(["3", "m", "K"]), style.product(["2", "rho", "V1"])
        ('3mK', '2 rho V1')
        """
        written = ""
        previous = ""
        for factor in factors:
            if previous and self._needs_space(previous, factor):
                written += " "
            written += factor
            previous = factor
        return written

    def _needs_space(self, left: str, right: str) -> bool:
        """Whether two neighbouring factors would be misread, or hard to read, with no space."""
        if right[0] == "(":
            return False
        if left[0] == "(" and left[-1] == ")" and "(" not in right:
            return False
        if left.isdigit():
            # A number joins a name of one letter, as in 2J, 2J', 2J1 and 2s[i]. But 2E1 would be
            # read as twenty.
            is_one_letter = len(right) == 1 or right[1] in "'[^0123456789"
            return not is_one_letter or right[0] in "eE"
        if len(left) == 1 and len(right.rstrip("'")) == 1:
            return self._is_coupling(left + right)
        return True

    def _is_coupling(self, name: str) -> bool:
        """Whether the model has a coupling of this name, if primes are ignored."""
        if self._model is None:
            return False
        stems = [coupling.rstrip("'") for coupling in self._model.couplings]
        return name.rstrip("'") in stems

    # Sites and their values

    @property
    def indices(self) -> str:
        """The running indices of a cell: "i" on a chain, "i,j" on a plane."""
        return index_text([0] * self.model.dimension)

    def site(self, name: str, index: str, component: str = "") -> str:
        """The variable on one site, s[i+1], or a component of its spin, S^x[i+1]."""
        return f"{self.component(name, component)}[{index}]"

    def component(self, symbol: str, component: str) -> str:
        """A symbol that is already written, with the x, y, z, + or - of a spin if one is given."""
        return f"{symbol}^{component}" if component else symbol

    def ket(self, contents: str) -> str:
        return f"|{contents}⟩" if self.unicode else f"|{contents}>"

    def spin_arrow(self, is_up: bool) -> str:
        """The mark of a quantum spin with two values, inside a ket."""
        return ("↓↑" if self.unicode else "-+")[is_up]

    def root_of_integer(self, square: int) -> str:
        """The square root by which a ket is divided."""
        return f"√{square}" if self.unicode else self.function("sqrt", str(square))

    def sum_over_cells(self, formula: str) -> str:
        """The sum of a formula over all cells: sum_i [J s[i] s[i+1]]."""
        sign = "Σ" if self.unicode else "sum"
        return f"{sign}_{self._sum_subscript()} [{formula}]"

    def _sum_subscript(self) -> str:
        """What stands under a sum sign: i, or {i,j} in braces."""
        if self.model.dimension == 1:
            return "i"
        return f"{{{self.indices}}}"

    def word(self, word: Word, start: int = 0) -> str:
        """A run of a chain's sites that begins on site `start` of a cell: ++- or ●●○."""
        alphabet = self.model.alphabet
        if self.unicode and alphabet.is_binary:
            return "".join("●○"[value_index] for value_index in word)
        return alphabet.spell(word, start)

    def value_mark(self, value_index: int) -> str:
        """The mark for the greater (0) or the lesser (1) of the first site's two values."""
        return self.word((value_index,))

    def repeated(self, word: str, times: str) -> str:
        """A word that is already written, repeated some number of times: (+-)^(L/2)."""
        return self.power(f"({word})", times)
