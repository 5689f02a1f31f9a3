"""Labels as small pictures of text and dots, measured in points.

Neither back end typesets a label as a whole. Each draws its marks one by one, so the label has the
size that was used in placing it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase
from typing import NamedTuple

from matplotlib.textpath import text_to_path

from exact_ladder.chains.states.arrangements import ChainState
from exact_ladder.chains.states.components import Blocks
from exact_ladder.chains.states.grounds import WordGround
from exact_ladder.export.figures.look import FONT_SIZE, font
from exact_ladder.export.notation.latex_names import latex_tiling_name
from exact_ladder.export.notation.style import Style
from exact_ladder.models.model import Model
from exact_ladder.models.words import Window
from exact_ladder.phases.results import PhaseData
from exact_ladder.phases.system import APERIODIC, SEPARATED

DOT_RADIUS = 1.9
_DOT_MARGIN = 0.5  # before the first dot of a word and after its last
_DOT_STEP = 4.8
_STAGGERED_DOT_STEP = 3.9  # dots that alternate between two legs can stand closer
_LEG_DISTANCE = 4.8  # from the lowest leg of a ladder to the highest
_SIGN_MARGIN = 0.8  # on each side of + and ⊗
_LEVEL_MARGIN = 1.0  # for each level in a tiling's name, which TeX sets wider than matplotlib
_MOST_SITES = 80  # a longer word ends in an ellipsis
_MOST_BLOCKS = 4  # a mixture of more is drawn by one example
_ROOM_FOR_MARK = 8  # a line's last mark is at least this far from its end
_INDENT = 20  # of the later lines of a broken picture
_ROOT_OF_POWER = re.compile(r"\\sqrt\{(?:[^{}]|\{[^{}]*\})*\^")


class Text(NamedTuple):
    """A piece of text whose middle is at `x`. It may have formulas between dollar signs."""

    x: float
    text: str


class Dot(NamedTuple):
    """A site with two values, as a circle around (x, y). It is filled for the greater value."""

    x: float
    y: float
    filled: bool


@dataclass(frozen=True)
class Picture:
    """Marks from left to right, with x from 0 to `width`, and y = 0 at half the `height`."""

    marks: tuple[Text | Dot, ...] = ()
    width: float = 0
    height: float = FONT_SIZE + 2

    def __add__(self, other: Picture) -> Picture:
        """This picture, with the other one to its right."""
        shifted = [mark._replace(x=mark.x + self.width) for mark in other.marks]
        height = max(self.height, other.height)
        return Picture((*self.marks, *shifted), self.width + other.width, height)

    def broken(self, width: float) -> Iterator[Picture]:
        """The picture as lines of at most `width`, as far as it can be cut between its marks."""
        rest = self
        while rest.width > width:
            fitting = sum(mark.x < width - _ROOM_FOR_MARK for mark in rest.marks)
            if fitting in (0, len(rest.marks)):
                break
            yield Picture(rest.marks[:fitting], width, rest.height)
            # A space of negative width pulls the remaining marks back to the indent.
            pull_back = space(_INDENT - rest.marks[fitting].x)
            rest = pull_back + Picture(rest.marks[fitting:], rest.width, rest.height)
        yield rest


@lru_cache(maxsize=4096)  # typesetting is slow, and a page may be laid out several times
def text(words: str, margin: float = 0) -> Picture:
    """A picture of one piece of text, as wide as matplotlib sets it, with a margin on each side."""
    size = text_to_path.get_text_width_height_descent(words, font(), ismath="$" in words)
    width, height, descent = size
    marks = (Text(margin + width / 2, words),)
    if _ROOT_OF_POWER.search(words):  # its bar would stand out of the usual box
        return Picture(marks, width + 2 * margin, 2 * (height - descent) - FONT_SIZE / 2)
    return Picture(marks, width + 2 * margin)


def formula_lines(start: Picture, formula: str, width: float) -> Iterator[Picture]:
    """A formula after `start`, in lines of at most `width` if it can be cut before signs.

    It is cut outside its roots and brackets. If one of those is too long for a line, the roots
    become powers and the brackets get a fixed size, so that it can be cut inside them too.
    """
    whole = start + text(f"${formula}$")
    if whole.width <= width:
        yield whole
        return
    terms = _terms(formula)
    if any(_INDENT + text(f"${term}$").width > width for term in terms):
        terms = _terms(_opened(formula))
    line = ""
    for term in terms:
        if line and start.width + text(f"${line}{term}$").width > width:
            yield start + text(f"${line}$")
            start, line = space(_INDENT), ""
        line += term
    yield start + text(f"${line}$")


def _terms(formula: str) -> list[str]:
    """The pieces of a formula between the signs that stand in no group."""
    terms = [""]
    for piece in re.split(r"(?= [-+=] )", formula):
        is_closed = terms[-1].count("{") == terms[-1].count("}")
        if terms[-1] and is_closed and terms[-1].count(r"\left") == terms[-1].count(r"\right"):
            terms.append("")
        terms[-1] += piece
    return terms


def _opened(formula: str) -> str:
    r"""A formula in which no root or bracket holds a sum together.

    >>> print(_opened(r"2\sqrt{J^{2} + \sqrt{2}} - \left(K + 1\right)"))
    2(J^{2} + \sqrt{2})^{1/2} - (K + 1)
    """
    pieces = re.split(r"(\\sqrt\{|[{}])", re.sub(r"\\(left|right)\b", "", formula))
    starts = []  # of the groups that are open
    for position, piece in enumerate(pieces):
        if piece.endswith("{"):
            starts.append(position)
        elif piece == "}":
            start = starts.pop()
            if pieces[start] != "{" and re.search(" [-+] ", "".join(pieces[start:position])):
                pieces[start], pieces[position] = "(", ")^{1/2}"
    return "".join(pieces)


def space(width: float) -> Picture:
    """An empty picture, to keep two others apart."""
    return Picture(width=width)


def capital_letters(number: int) -> str:
    """The tag of a figure's state with this number. A number would be taken for that of a phase.

    >>> [capital_letters(number) for number in (1, 26, 27, 53)]
    ['A', 'Z', 'AA', 'BA']
    """
    letters = ""
    while number:
        number, index = divmod(number - 1, len(ascii_uppercase))
        letters = ascii_uppercase[index] + letters
    return letters


def signs_note(phases: Sequence[PhaseData]) -> list[str]:
    """The sentences that explain the signs which `state` writes for these phases of a chain."""
    kinds = set()
    for phase in phases:
        if isinstance(phase.ground, WordGround):
            kinds.add(phase.ground.states[0].kind)
    sentences = []
    if SEPARATED in kinds:
        sentences.append(r"$\otimes$ joins large domains.")
    if APERIODIC in kinds:
        sentences.append("$+$ joins blocks that mix.")
    return sentences


def state(style: Style, phase: PhaseData) -> Picture:
    """The label of a phase.

    On a lattice this is its name, with ? if it is not proved. On a chain it is its first state
    without amounts: (●○)⊗(●) for domains side by side, and (●○)+(●) for blocks that mix.
    """
    if not isinstance(phase.ground, WordGround):
        doubt = "" if phase.ground.is_proved else " ?"
        margin = _LEVEL_MARGIN * phase.label.count("[")
        return text(f"${latex_tiling_name(phase.label)}${doubt}", margin)
    first_state = phase.ground.states[0]
    is_mixture = first_state.kind == APERIODIC
    sign = "${+}$" if is_mixture else r"${\otimes}$"
    words = _words_to_draw(first_state)
    picture = Picture()
    for index, word in enumerate(words):
        if index:
            picture += text(sign, _SIGN_MARGIN)
        picture += text("$($") + _word(style.model, word) + text("$)$")
    if is_mixture and len(words) == 1:  # one word alone would look periodic
        picture += text(r"${+}\cdots$", _SIGN_MARGIN)
    return picture


def _words_to_draw(state: ChainState) -> list[Window]:
    """The blocks of a free mixture of a few, and otherwise the periods of the first example."""
    pattern = state.domains[0].pattern
    if state.kind == APERIODIC and isinstance(pattern, Blocks):
        blocks = [block.window for block in pattern.blocks]
        if pattern.mix_freely and 0 < len(blocks) <= _MOST_BLOCKS:
            return blocks
    return [Window(0, cycle.word) for cycle in state.rows[0].cycles]


def _word(model: Model, window: Window) -> Picture:
    """A run of sites: dots if each has two values, and otherwise the symbols of their values."""
    drawn = Window(window.start, window.word[:_MOST_SITES])
    if model.alphabet.is_binary:
        picture = _dots(model, drawn)
    elif model.alphabet.given_symbols:
        picture = text(f"${latex_tiling_name(model.alphabet.spell(drawn.word, drawn.start))}$")
    else:
        symbols = [f"{{{symbol}}}" for symbol in model.alphabet.symbols(drawn.word, drawn.start)]
        picture = text(f"${model.alphabet.separator.join(symbols)}$")
    if len(window.word) > _MOST_SITES:
        picture += text(r"$\cdots$")
    return picture


def _dots(model: Model, window: Window) -> Picture:
    """A run of two-valued sites as dots. On a ladder, each stands at the height of its leg."""
    mark_heights = model.mark_heights
    has_two_legs = len(mark_heights) == 2 and mark_heights[0] != mark_heights[1]
    step = _STAGGERED_DOT_STEP if has_two_legs else _DOT_STEP
    dots = []
    for k, value_index in enumerate(window.word):
        x = DOT_RADIUS + _DOT_MARGIN + k * step
        y = _LEG_DISTANCE * float(mark_heights[(window.start + k) % len(mark_heights)])
        dots.append(Dot(x, y, filled=value_index == 0))
    return Picture(tuple(dots), dots[-1].x + DOT_RADIUS + _DOT_MARGIN, FONT_SIZE + 3)
