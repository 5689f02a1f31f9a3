"""The styles of LaTeX and of Markdown.

Most methods only override a mark of `BaseStyle`, which says what each is for. Wherever a formula
may get long, it has places at which a line can break, so that it fits a journal's column.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from exact_ladder.exact.affine import Affine
from exact_ladder.export.notation.escapes import BREAK, escape_text
from exact_ladder.export.notation.latex_names import (
    COMMAND_NAMES,
    in_font,
    latex_decimal,
    latex_name,
    latex_tiling_name,
    split_name,
    with_upright_level,
)
from exact_ladder.export.notation.style import MANY_FACTORS, BracketedSum, Style, Term
from exact_ladder.models.model import Model
from exact_ladder.models.words import Word

# Our own commands, each with its definition. They raise a site's mark to the height of its leg of
# the ladder. A document defines those that it uses.
MACROS = {
    r"\legup": r"\providecommand{\legup}[1]{\raisebox{0.5ex}{$#1$}}",
    r"\legdown": r"\providecommand{\legdown}[1]{\raisebox{-0.5ex}{$#1$}}",
    r"\legat": r"\providecommand{\legat}[2]{\raisebox{#1ex}{$#2$}}",
}

# After a factor with one of these endings, a letter would join the command or crowd the subscript.
_ENDINGS_BEFORE_SPACE = ("}", r"\cdot", *(f"\\{name}" for name in COMMAND_NAMES))

# The most that is kept in one unbreakable piece.
_UNBROKEN_DIGITS = 12
_DIGITS_IN_GROUP = 6  # of a longer number
_UNBROKEN_SITES = 8
_TERMS_ABOVE_BAR = 3


class LatexStyle(Style):
    """Writes formulas and running text for pdflatex with amsmath."""

    is_latex = True
    allow_break = BREAK

    def __init__(self, model: Model | None, axis: str | None = None) -> None:
        super().__init__(model, axis)
        self.at_most = r"\le"
        self.epsilon = r"\varepsilon"
        self.psi = r"\psi"
        self.infinity = "\\infty"
        self.arrow = r"\to"
        self.between_domains = r" \otimes "
        self.times = r" \cdot"
        self.wide_space = r" \quad "

    # Running text

    def math(self, formula: str) -> str:
        """A formula as running text, between dollar signs."""
        return f"${formula}$"

    def text(self, words: str) -> str:
        """A user's words, with all that LaTeX would act on escaped."""
        return escape_text(words)

    def code(self, words: str) -> str:
        """An option or a label in typewriter type. Names of tilings are set as mathematics."""
        if "×" in words:
            bar = r"{|}\;"  # between two tilings, where a line may break
            return self.math(latex_tiling_name(words).replace(bar, bar + self.allow_break))
        return f"\\texttt{{{escape_text(words, typewriter=True)}}}"

    # Names and numbers

    def phrase(self, words: str) -> str:
        """Our own words within a formula, set upright as text."""
        return f"\\text{{{words}}}"

    def symbol(self, name: str) -> str:
        r"""A name with its subscript, or else as one word, \mathit{s1}, if that would mislead."""
        if self._would_pass_for_site(name):
            stem = in_font(name.rstrip("'"), "mathit", even_one_letter=True)
            return stem + "'" * name.count("'")
        return latex_name(name)

    def _would_pass_for_site(self, name: str) -> bool:
        """Whether a name that is no site would look like one: h_i, or s1 if s is a site."""
        sites = self._model.sites if self._model else ()
        if name in sites:
            return False
        base, subscript, _ = split_name(name)
        return subscript == "i" or any(split_name(site).base == base for site in sites)

    def numbered(self, symbol: str, number: int) -> str:
        r"""A symbol with a subscript: \varepsilon_{2}."""
        return f"{symbol}_{{{number}}}"

    def integer(self, value: int) -> str:
        """An integer. A long one may break between groups of digits."""
        written = super().integer(value)
        if len(written) <= _UNBROKEN_DIGITS:
            return written
        starts = range(0, len(written), _DIGITS_IN_GROUP)
        return self.allow_break.join(written[k : k + _DIGITS_IN_GROUP] for k in starts)

    def decimal(self, digits: str) -> str:
        """A decimal, with any exponent as a power of ten."""
        return latex_decimal(digits)

    # Formulas made of other formulas

    def listed(self, formulas: Sequence[str]) -> str:
        """Several formulas with a comma and a space between them. A display may break there."""
        return r",\ ".join(formulas)

    def minimum(self, formulas: Sequence[str]) -> str:
        r"""The least of several formulas, in braces after \min."""
        return f"\\min\\bigl\\{{{self.listed(formulas)}\\bigr\\}}"

    def membership(self, sites: str, values: str) -> str:
        r"""The values of some sites: s_{i} \in \{1, 0\}."""
        return f"{sites} \\in \\{{{values}\\}}"

    def fraction(self, top: str, bottom: str) -> str:
        """A built-up fraction. A sum needs no brackets above the bar."""
        if isinstance(top, BracketedSum):
            top = top.inner
        return self.ratio(top, bottom)

    def ratio(self, top: str, bottom: str) -> str:
        """One sum over another, as a built-up fraction."""
        return f"\\frac{{{top}}}{{{bottom}}}"

    def quotient(self, top: str, bottom: str, is_one_factor: bool) -> str:
        """A built-up fraction. A lone sum needs no brackets above or below the bar."""
        top, bottom = (x.inner if isinstance(x, BracketedSum) else x for x in (top, bottom))
        return self.ratio(top, bottom)

    def before_factor(self, quotient: str) -> str:
        """A built-up fraction needs no brackets."""
        return quotient

    def sum_divided_by(self, terms: Sequence[Term], denominator: int) -> str:
        """A sum over a denominator. A long sum stays off the bar, where it could not break."""
        if len(terms) > _TERMS_ABOVE_BAR:
            return f"{self.number(Fraction(1, denominator))}({self.sum_of_terms(terms)})"
        if self.needs_slash(terms, denominator):
            return f"{self.bracketed(terms)}/{self.integer(denominator)}"
        return super().sum_divided_by(terms, denominator)

    def logarithm_terms(self, weight: Affine, argument: str) -> list[Term]:
        """The terms of a weighted logarithm. That of a fraction stands beside the weight's bar."""
        terms = super().logarithm_terms(weight, argument)
        if not argument.startswith("\\frac"):
            return terms
        return [
            Term(term.coefficient, term.factors[:-1], tall_factor=term.factors[-1])
            for term in terms
        ]

    def power(self, base: str, exponent: str) -> str:
        """A power: x^{2}."""
        if "'" in base:
            base = f"{{{base}}}"  # a prime is a superscript too, and TeX refuses two
        return f"{base}^{{{exponent}}}"

    def function(self, name: str, argument: str) -> str:
        """A function of an argument. The logarithm of a single number needs no brackets."""
        if name == "sqrt":
            return f"\\sqrt{{{argument}}}"
        if name == "abs":
            return f"\\lvert {argument}\\rvert "
        if name in ("acos", "asin", "atan"):
            return f"\\arc{name[1:]}({argument})"
        if name == "ln" and (argument.isdigit() or argument.startswith(("\\frac", "\\lambda"))):
            return f"\\ln {argument}"
        return f"\\{name}({argument})"

    def product(self, factors: Sequence[str]) -> str:
        """Factors side by side. A long product may break between any two of them."""
        if len(factors) == 1:
            return factors[0]  # not a copy, so that a `BracketedSum` stays one
        if len(factors) > MANY_FACTORS:
            return f" {self.allow_break}".join(factors)
        written = ""
        for factor in factors:
            if written.endswith(_ENDINGS_BEFORE_SPACE):
                written += " "
            written += factor
        return written

    # Sites and their values

    def site(self, name: str, index: str, component: str = "") -> str:
        r"""The variable on one site. A label goes before the index: s_a is s_{\mathrm{a},i}."""
        base, label, primes = split_name(name)
        if label:
            index = in_font(label, "mathrm", even_one_letter=label.islower()) + "," + index
        return self.component(f"{in_font(base, 'mathit')}{primes}_{{{index}}}", component)

    def component(self, symbol: str, component: str) -> str:
        return self.power(symbol, component) if component else symbol

    def ket(self, contents: str) -> str:
        return f"\\lvert {{{contents}}}\\rangle"

    def spin_arrow(self, is_up: bool) -> str:
        return r"{\uparrow}" if is_up else r"{\downarrow}"

    def sum_over_cells(self, formula: str) -> str:
        r"""The sum of a formula over all cells: \sum_i \bigl[...\bigr]."""
        return f"\\sum_{self._sum_subscript()} \\bigl[{formula}\\bigr]"

    def word(self, word: Word, start: int = 0) -> str:
        """A run of a chain's sites. On a ladder, each mark stands at the height of its leg."""
        alphabet = self.model.alphabet
        mark_heights = self.model.mark_heights
        if alphabet.is_binary:
            marks = [self.value_mark(value_index) for value_index in word]
        else:
            marks = alphabet.symbols(word, start)
        if alphabet.given_symbols:  # a cluster stands on several legs, so no mark is raised
            mark_heights = (Fraction(0),)
            marks = [with_upright_level(mark) for mark in marks if mark]
        written = []
        for position, mark in enumerate(marks, start):
            lift = mark_heights[position % len(mark_heights)]
            written.append(self._lifted(mark, lift) if lift else f"{{{mark}}}")
        separator = alphabet.separator
        if len(word) > _UNBROKEN_SITES:
            separator += self.allow_break
        return separator.join(written)

    def value_mark(self, value_index: int) -> str:
        """A full circle for a site's greater value (0), and an empty one for its lesser (1)."""
        return (r"\bullet", r"\circ")[value_index]

    def _lifted(self, mark: str, lift: Fraction) -> str:
        """A mark that is raised by `lift`, between -1/2 and 1/2 of the height of an x."""
        if abs(lift) != Fraction(1, 2):
            return f"\\legat{{{float(lift):.2g}}}{{{mark}}}"
        command = r"\legup" if lift > 0 else r"\legdown"
        return f"{command}{{{mark}}}"

    def repeated(self, word: str, times: str) -> str:
        r"""A repeated word, as a tensor power: ({+}{-})^{\otimes L/2}."""
        return f"({word})^{{\\otimes {times}}}"


class MarkdownStyle(LatexStyle):
    """Writes Markdown for notebooks, with only such LaTeX as MathJax and KaTeX both know."""

    allow_break = ""

    def text(self, words: str) -> str:
        """A user's words, with an HTML entity for each character that Markdown would act on."""
        printable = Style.text(self, words)
        return re.sub(r"[\\`*_{}\[\]<>#|$&~]", lambda match: f"&#{ord(match[0])};", printable)

    def code(self, words: str) -> str:
        """An option or a label, in HTML's typewriter type."""
        return f"<code>{self.text(words)}</code>"

    def _lifted(self, mark: str, lift: Fraction) -> str:
        """A mark as a superscript or a subscript of full size, since a notebook lacks MACROS."""
        script = "^" if lift > 0 else "_"
        return f"{{}}{script}{{\\textstyle{mark}}}"
