"""Turns any text into ASCII that pdflatex sets as that text, with no further package.

A model's name or a claim's label may hold anything, and must never be run as a command.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from exact_ladder.reading.spellings import GREEK

BREAK = r"\allowbreak "
PRODUCT_BREAK = BREAK + r"\relax "  # between two factors; a line that begins there gets a cross

# A word with more characters than this could overrun a narrow column. It may break after each
# chunk.
_LONG_WORD = 16
_CHUNK = 4

_MATH_SIGNS = {
    "−": "-",
    "′": "{}'",
    "⁄": "/",
    "²": "{}^2",
    "³": "{}^3",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "→": r"\to",
    "∞": r"\infty",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "●": r"\bullet",
    "○": r"\circ",
    "⊗": r"\otimes",
}
_TEXT_SIGNS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "§": r"\S{}",
    '"': r"\texttt{\char34}",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    "–": "--",
    "—": "---",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ESCAPES = {
    **{sign: f"${command}$" for sign, command in _MATH_SIGNS.items()},
    **{letter: f"$\\{name}$" for letter, name in GREEK.items()},
    **{special: f"\\{special}" for special in "_%&#${}"},
    # Braces keep these from forming a ligature, or an argument of the command before them.
    **{character: f"{{{character}}}" for character in "[]*-`"},
    **_TEXT_SIGNS,
}
_TYPEWRITER_ESCAPES = {**_ESCAPES, "|": "|"}  # this font has a bar of its own

# The LaTeX command, after its backslash, for each combining accent.
_ACCENTS = {
    "\u0300": "`",  # grave
    "\u0301": "'",  # acute
    "\u0302": "^",  # circumflex
    "\u0303": "~",  # tilde
    "\u0308": '"',  # diaeresis
    "\u030a": "r",  # ring
    "\u030c": "v",  # caron
    "\u0327": "c",  # cedilla
}


def escape_text(text: str, typewriter: bool = False) -> str:
    r"""LaTeX source for a text, in the ordinary font or for use inside \texttt.

    >>> print(escape_text("50% of μ_B, by Néel"))
    50\% of $\mu$\_B, by N\'{e}el
    """
    escapes = _TYPEWRITER_ESCAPES if typewriter else _ESCAPES
    words_and_spaces = re.findall(r"\S+|\s", text)
    return "".join(_escape_word(word, escapes) for word in words_and_spaces)


def _escape_word(word: str, escapes: Mapping[str, str]) -> str:
    """One word or one space, escaped. A long word gets places where a line may break."""
    has_double_hyphen = "--" in word
    escaped = []
    for character in word:
        if character == "-" and not has_double_hyphen:
            escaped.append(character)  # a single hyphen forms no ligature
        else:
            escaped.append(escapes.get(character) or _escape_character(character))
    if len(escaped) <= _LONG_WORD:
        return "".join(escaped)
    starts = range(0, len(escaped), _CHUNK)
    return BREAK.join("".join(escaped[start : start + _CHUNK]) for start in starts)


def _escape_character(character: str) -> str:
    """LaTeX source for one character. One that LaTeX lacks is named by its code: [U+4E2D]."""
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii():
        return character if character.isprintable() else " "
    # Unicode's compatibility decomposition splits é into e and an accent, and ½ into 1⁄2.
    parts = unicodedata.normalize("NFKD", character)
    base, accent = parts[0], parts[1:]
    if accent in _ACCENTS and base.isascii() and base.isalpha():
        return f"\\{_ACCENTS[accent]}{{{base}}}"
    if all(part.isascii() or part in _ESCAPES for part in parts):
        return "".join(map(_escape_character, parts))
    return f"{{[}}U+{ord(character):04X}{{]}}"
