"""The words of a figure's gallery: the caption of each state, and the note that explains them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import normalize

from exact_ladder.clusters.data import as_given
from exact_ladder.export.figures import labels
from exact_ladder.export.figures.state_index import LetteredState, is_lattice_gas
from exact_ladder.export.notation.latex import LatexStyle
from exact_ladder.export.notation.latex_names import latex_tiling_name
from exact_ladder.export.notation.structures import group_symbol, structure_of

_SUBSCRIPTS = re.compile("[₀-₉]+")
_WORD_ALLOWANCE = 1.17  # since TikZ sets words in a wider font than they are measured in
_FORMULA_ALLOWANCE = 1.06


def caption(state: LetteredState) -> list[str]:
    """What stands below a state's picture, in pieces between which a line may break.

    That is its letter, its usual name or else its label, and its space group.
    A piece is text, with any formulas between dollar signs, that both matplotlib and TeX can set.
    """
    tags = state.tag()
    if state.has_reversal:
        tags += rf",\,{state.tag(is_reversed=True)}"
    pieces = [f"${tags}$:" if state.is_proved else f"${tags}$?:"]
    name, group, _ = structure_of(state.model, state.vertex.tiling)
    if name:
        first_name, bracket, second_name = name.partition(" (")
        pieces += _subscripted(first_name).split()
        if bracket:
            pieces.append(_subscripted(f"({second_name}"))
    else:
        supercell, bracket, contents = state.vertex.name.partition("(")
        pieces += [f"${latex_tiling_name(part)}$" for part in (supercell, bracket + contents)]
    if group:
        pieces.append(group_symbol(LatexStyle(state.model, None), group))
    return pieces


def _subscripted(name: str) -> str:
    """A usual name with its subscripts and roots as formulas: L1$_{2}$ for L1₂."""
    name = _SUBSCRIPTS.sub(lambda run: f"$_{{{normalize('NFKC', run[0])}}}$", name)
    name = name.replace('"40"', "(40)")
    return name.replace("√3×√3", r"$\sqrt{3}\times\sqrt{3}$")


def notes(states: Sequence[LetteredState]) -> list[str]:
    """The sentences that explain the marks in some states' captions."""
    sentences = []
    if states and not as_given(states[0].model).alphabet.is_binary:
        sentences.append("Darker sites have greater values.")
    if any(state.has_reversal for state in states):
        if is_lattice_gas(states[0].model):
            sentences.append("A bar exchanges full and empty sites.")
        else:
            sentences.append("A bar reverses all spins.")
    if not all(state.is_proved for state in states):
        sentences.append("A state with ? is not proved.")
    return sentences


def set_width(words: str) -> float:
    """The width in points that some text needs in either back end."""
    allowance = _FORMULA_ALLOWANCE if words.startswith("$") else _WORD_ALLOWANCE
    return labels.text(words).width * allowance


def wrapped(pieces: Sequence[str], width: float) -> list[str]:
    """Pieces of text joined into lines of at most `width`, as far as each piece fits one."""
    lines: list[str] = []
    for piece in pieces:
        if lines and set_width(f"{lines[-1]} {piece}") <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines
