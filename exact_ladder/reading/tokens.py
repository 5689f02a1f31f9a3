"""Splits plain text, Unicode and pasted LaTeX into the same few kinds of token."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from exact_ladder.reading.names import NAME, spelled
from exact_ladder.reading.text import plain


class Token(NamedTuple):
    """`kind` is number, fraction, name, frac, end, bad or the operator itself."""

    kind: str
    text: str
    start: int
    end: int


_SPACING = (
    r"[\s$~&]+|\\[,;:! \\()\[\]]|\\[hv]?phantom\{[^{}]*\}|\\(?:left|right|[bB]igg?[lr]?|q?quad"
    r"|(?:display|text)style|allowbreak|nonumber"
    r"|(?:math(?:rm|it|bf)|text|bm)(?!\{[A-Za-z]+\}[_'^]))(?![A-Za-z])"
)
_COMMANDS = {"\\cdot": "*", "\\times": "*", "\\div": "/", "**": "^", "\\{": "{", "\\}": "}"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TOKEN = re.compile(
    rf"(?P<skip>{_SPACING})"
    r"|(?P<number>(?:[0-9]+(?:\\allowbreak [0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<vulgar>[¼-¾⅐-⅞])"
    r"|(?P<superscript>⁻?[⁰¹²³⁴-⁹]+)"
    r"|(?P<frac>\\[tdc]?frac(?![A-Za-z]))"
    r"|(?P<operator>\\(?:cdot|times|div)(?![A-Za-z])|\\[{}]|\*\*|==?|[-+*/^,()\[\]{}])"
    rf"|(?P<name>{NAME})"
    r"|(?P<bad>\\[A-Za-z]+|.)",
    re.DOTALL,
)


def tokenize(text: str) -> Iterator[Token]:
    r"""The tokens of `text`, closed by one of kind "end".

    >>> [token.text for token in tokenize(r"−⅓ J^{\prime} \cdot m²")]
    ['-', '1/3', "J'", '*', 'm', '^', '2', '']
    """
    for match in _TOKEN.finditer(plain(text)):
        kind, found, span = str(match.lastgroup), match[0], match.span()
        if kind == "name":
            yield Token(kind, spelled(match), *span)
        elif kind == "operator":
            operator = _COMMANDS.get(found, found[0])
            yield Token(operator, operator, *span)
        elif kind == "vulgar":
            yield Token("fraction", unicodedata.normalize("NFKC", found).replace("⁄", "/"), *span)
        elif kind == "superscript":
            yield Token("^", "^", *span)
            if found.startswith("⁻"):
                yield Token("-", "-", *span)
            yield Token("number", found.lstrip("⁻").translate(_SUPERSCRIPTS), *span)
        elif kind != "skip":
            yield Token(kind, found.replace("\\allowbreak ", ""), *span)
    yield Token("end", "", len(text), len(text))
