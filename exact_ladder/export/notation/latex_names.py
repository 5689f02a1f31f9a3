"""Single words in LaTeX's math mode: a name, a decimal, or the name of a tiling."""

from __future__ import annotations

import re
from typing import NamedTuple

from exact_ladder.reading.spellings import GREEK

COMMAND_NAMES = {*GREEK.values(), "perp", "parallel"}  # a name "mu" is written \mu


class _NameParts(NamedTuple):
    """A name as it is typeset. For V2' these are "V", "2" and "'"."""

    base: str
    subscript: str
    primes: str


def split_name(name: str) -> _NameParts:
    """The parts of a name.

    The subscript is what follows an underscore (J_perp), a trailing number (J1), or the second of
    two letters that begin with a capital (Jx).
    """
    stem = name.rstrip("'")
    primes = name[len(stem) :]
    base, _, subscript = stem.partition("_")
    numbered = re.fullmatch(r"([A-Za-z]+?)(\d+)", base)
    if numbered:
        base, number = numbered.groups()
        subscript = f"{number}_{subscript}" if subscript else number
    is_capital_and_letter = len(base) == 2 and base[0].isupper() and base not in COMMAND_NAMES
    if is_capital_and_letter and not subscript:
        base, subscript = base[0], base[1]
    return _NameParts(base, subscript, primes)


def in_font(letters: str, font: str, even_one_letter: bool = False) -> str:
    """A part of a name in math mode: a Greek letter as its command, and a word in `font`.

    A number needs no font. Nor does a single letter, unless `even_one_letter` asks for it.
    """
    if letters in COMMAND_NAMES:
        return "\\" + letters
    if letters.isdigit() or (len(letters) == 1 and not even_one_letter):
        return letters
    return f"\\{font}{{{letters}}}".replace("_", r"\_")


def latex_name(name: str) -> str:
    r"""A name in math mode.

    >>> print(*map(latex_name, ["J1", "J'", "mu", "J_perp", "Jx", "V2'", "field"]))
    J_{1} J' \mu J_{\perp} J_{x} V_{2}' \mathit{field}
    """
    base, subscript, primes = split_name(name)
    written = in_font(base, "mathit")
    if subscript:
        # An upright i is a label, and a slanted one would be a running index.
        label = in_font(subscript, "mathrm", even_one_letter=subscript in ("i", "j", "k"))
        written += f"_{{{label}}}"
    return written + primes


def latex_decimal(digits: str) -> str:
    r"""A decimal in math mode, where 1.5e-7 would be set as the difference 1.5e - 7.

    >>> print(*map(latex_decimal, ["0.25", "1.5e-07", "1e+20"]), sep=", ")
    0.25, 1.5\times 10^{-7}, 10^{20}
    """
    mantissa, _, exponent = digits.partition("e")
    if not exponent:
        return digits
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa}\times {power}"


def latex_tiling_name(name: str) -> str:
    r"""A tiling's name, or several with | between them, in math mode.

    >>> print(latex_tiling_name("√3×√3(++-)"))
    \sqrt{3}{\times}\sqrt{3}\,({+}{+}{-})
    """
    name = re.sub(r"√(\d+)", r"\\sqrt{\1}", name)
    # Braces take away the space that TeX puts around an operator or after a comma.
    name = name.replace("×", r"{\times}")
    name = re.sub(r"[-+:,|]", r"{\g<0>}", name)
    name = name.replace(" cells", r"\,\mathrm{cells}")
    name = name.replace(" ", r"\,")
    name = with_upright_level(name.replace("(", r"\,("))
    return name.replace("{|}", r"\;{|}\;")


def with_upright_level(marks: str) -> str:
    r"""Each level of a cluster in upright type, with its sign or number below.

    >>> print(with_upright_level("[t+]"), with_upright_level("[s]"))
    [\mathrm{t}_{+}] [\mathrm{s}]
    """
    marks = re.sub(r"\[([a-z])([^]]+)\]", r"[\\mathrm{\1}_{\2}]", marks)
    return re.sub(r"\[([a-z])\]", r"[\\mathrm{\1}]", marks)
