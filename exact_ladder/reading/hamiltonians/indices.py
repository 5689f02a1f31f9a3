"""The values of indices, and arithmetic on them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from exact_ladder.crystals.sites import Site
from exact_ladder.exact.numbers import read_literal, within_digits
from exact_ladder.reading import tree
from exact_ladder.reading.brackets import split
from exact_ladder.reading.hamiltonians.letters import single_letters
from exact_ladder.reading.names import can_be_index
from exact_ladder.reading.tokens import Tokens, joined
from exact_ladder.reading.tree import Node, Symbol

AXES = "xyz"
LETTER_KINDS = ("name", "↑", "↓", "⊥", "∥")


class Index(NamedTuple):
    """`offset + stride * c`, where c counts the cells along direction number `axis`.

    With no stride it is a plain number. So `i` is (0, 1), `2i + 1` is (1, 2) and `3` is (3, 0).
    """

    offset: Fraction
    stride: Fraction = Fraction(0)
    axis: int = 0
    site: Site | None = None  # where one index stands for a site of a lattice

    @staticmethod
    def of_site(site: Site) -> Index:
        return Index(Fraction(0), Fraction(1), site=site)

    def plus(self, other: Index) -> Index | None:
        """None if the two run along different directions."""
        if self.site or other.site or (self.stride and other.stride and self.axis != other.axis):
            return None
        axis = self.axis if self.stride else other.axis
        return Index(within_digits(self.offset + other.offset), self.stride + other.stride, axis)

    def times(self, factor: Fraction | int) -> Index:
        offset = within_digits(self.offset * factor)
        return self._replace(offset=offset, stride=self.stride * factor)

    def moved(self, steps: Fraction | int) -> Index:
        return self._replace(offset=self.offset + steps)


Value = Index | str
"""What an index stands for: a number, a place that runs over the lattice, or a label such as A."""

Bindings = Mapping[str, Value]


def is_running(value: Value | None) -> bool:
    return isinstance(value, Index) and bool(value.stride)


def running(bound: Bindings) -> dict[str, Index]:
    """The indices that run over the lattice."""
    return {name: x for name, x in bound.items() if isinstance(x, Index) and x.stride}


def number(value: Value | None) -> Fraction | None:
    if isinstance(value, Index) and not value.stride:
        return value.offset
    return None


def distance(first: Value | None, second: Value | None) -> Fraction | None:
    """`first` less `second`, if that is the same number in every cell."""
    if isinstance(first, Index) and isinstance(second, Index):
        return number(first.plus(second.times(-1)))
    return None


def evaluate(node: Node, bound: Bindings) -> Value | None:
    """The value of a tree of indices and numbers; None if it has anything else in it."""
    match node:
        case tree.Number():
            return _literal(node.text)
        case Symbol() if not (node.above or node.index or node.is_word):
            return bound.get(full_name(node))
        case tree.Bracket():
            return evaluate(node.operands[0], bound)
        case tree.Call(function="abs"):
            value = number(evaluate(node.operands[0], bound))
            return None if value is None else Index(abs(value))
        case tree.Addition():
            return _sum_of(node, bound)
        case tree.Product():
            return _product_of(node, bound)
    return None


def full_name(symbol: Symbol) -> str:
    """The name of an index, or of a limit such as N_c."""
    return "_".join([symbol.name, *map(joined, symbol.below)])


@lru_cache(maxsize=256)
def _literal(text: str) -> Index:
    return Index(read_literal(text))


def _sum_of(node: tree.Addition, bound: Bindings) -> Index | None:
    """A sum of indices; None unless it is a number times one place, plus a number."""
    total: Index | None = Index(Fraction(0))
    for sign, operand in zip(node.signs, node.operands):
        value = evaluate(operand, bound)
        if total is None or not isinstance(value, Index):
            return None
        total = total.plus(value.times(-1 if sign == "-" else 1))
    return total


def _product_of(node: tree.Product, bound: Bindings) -> Index | None:
    """A product of indices; None unless it is of numbers and at most one place as a factor."""
    total = Index(Fraction(1))
    for sign_before, sign, operand in zip(("", *node.signs), node.signs, node.operands):
        value = evaluate(operand, bound)
        is_ambiguous = sign_before == "/" and not sign.strip()  # 1/2k is refused elsewhere
        if not isinstance(value, Index) or value.site or is_ambiguous:
            return None
        if sign == "/":
            if not number(value):
                return None
            total = total.times(1 / value.offset)
        elif not value.stride:
            total = total.times(value.offset)
        elif not total.stride:
            total = value.times(total.offset)
        else:
            return None
    return total


def slots(symbol: Symbol) -> list[Tokens]:
    """The indices and labels of a symbol. Two letters side by side are two, as in n_{iσ}."""
    scripts = (symbol.index,) if symbol.index else symbol.below + symbol.above
    return [slot for script in scripts for slot in _slots_of(script)]


def _slots_of(script: Tokens) -> Iterator[Tokens]:
    for item in split(single_letters(script), ","):
        is_letter = [token.kind in LETTER_KINDS for token in item]
        cuts = [k for k in range(1, len(item)) if is_letter[k - 1] and is_letter[k]]
        yield from (item[start:end] for start, end in pairwise([0, *cuts, len(item)]))


def letters_of(slot: Tokens) -> list[str]:
    return [token.text for token in slot if token.kind == "name" and can_be_index(token.text)]


def script_letters(symbol: Symbol) -> list[str]:
    """The letters in a symbol's scripts that could be indices."""
    return [letter for slot in slots(symbol) for letter in letters_of(slot)]


def bare_letters(*trees: Node) -> list[str]:
    """The letters that could be indices and stand in no script, as those of |i - j| do."""
    symbols = [symbol for node in trees for symbol in tree.nodes(node, Symbol)]
    return [s.name for s in symbols if can_be_index(s.name) and not s.is_word and not s.below]
