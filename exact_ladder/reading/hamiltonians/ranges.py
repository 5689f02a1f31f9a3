"""What a sum runs over, and the reading of ranges such as "1 ≤ i < j ≤ N" or "α = 1, 2"."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from exact_ladder.errors import shorten
from exact_ladder.reading import tree
from exact_ladder.reading.brackets import is_bracket, split
from exact_ladder.reading.hamiltonians.indices import bare_letters, full_name
from exact_ladder.reading.hamiltonians.letters import single_letters
from exact_ladder.reading.names import can_be_index, label
from exact_ladder.reading.parser import parse
from exact_ladder.reading.tokens import Tokens, joined, kinds, written
from exact_ladder.reading.tree import Node, Symbol, fail
from exact_ladder.reading.values import list_items

WHOLE_LATTICE = ("Z", "Lambda", "L", "V", "E", "G", "sites", "lattice", "chain")
SYSTEM_SIZES = ("N", "L")
_RELATIONS = ("=", "<", ">", "≤", "≥", "≠", "∈")


class IndexCondition(NamedTuple):
    left: Node
    relation: str
    right: Node


class ClusterRange(NamedTuple):
    """Each "pair" of a shell, or each polygon or "tetrahedron", once. `letters` name its sites.

    The shape "simplex" is a tetrahedron on a lattice that has any, and else a triangle.
    """

    shape: str
    letters: tuple[str, ...] = ()
    shell: int = 1
    label: Node | None = None  # the n of ⟨ij⟩_n, which is a shell's number or an axis
    axes: str = ""  # the pairs lie in the plane "xy", across an axis, "⊥z", or in layers: "intra"
    pointing: str = ""  # "up" for △ and "down" for ▽
    is_in_a_row: bool = False  # whether a chain has it
    is_guessed: bool = False  # whether some papers mean other pairs by this spelling


@dataclass
class Head:
    """All that the limits of the sum `node` say.

    `named` are summed over for certain; other letters of the conditions may be too.
    """

    node: tree.Sum
    named: list[str] = field(default_factory=list)
    listed: dict[str, list[Node]] = field(default_factory=dict)
    conditions: list[IndexCondition] = field(default_factory=list)
    parities: dict[str, int] = field(default_factory=dict)
    cluster: ClusterRange | None = None
    around: str = ""  # the site whose neighbours are summed over
    is_relative: bool = False  # whether one site of the pair may be an outer sum's, as in j ∼ i
    sublattice: str = ""
    is_of_plaquette: bool = False  # whether the index runs over the corners of an outer sum's

    @property
    def body(self) -> Node:
        return self.node.operands[0]

    @property
    def letters(self) -> list[str]:
        compared = [name for letters in self.compared for name in letters]
        own = self.cluster.letters if self.cluster else ()
        return list(dict.fromkeys([*own, *self.named, *compared]))

    @property
    def compared(self) -> list[list[str]]:
        """The letters of each condition."""
        return [bare_letters(left, right) for left, _, right in self.conditions]

    @property
    def compares_indices(self) -> bool:
        return any(len({*letters}) > 1 for letters in self.compared)

    @property
    def upper_limits(self) -> list[str]:
        """The symbols that limit an index from above, as the M of 1 ≤ a ≤ M or M ≥ a ≥ 1 does.

        They stand on the greater side of a condition. An index may too, as that a does, but it is
        named by the sum or is itself on the lesser side of another condition.
        """
        lesser: list[str] = []
        greater: list[str] = []
        for left, relation, right in self.conditions:
            if relation in (">", "≥"):
                left, right = right, left
            if relation in ("<", "≤", ">", "≥"):
                lesser += map(full_name, tree.nodes(left, Symbol))
                greater += map(full_name, tree.nodes(right, Symbol))
        return [name for name in greater if name not in (*self.named, *lesser, "∞")]

    @property
    def is_finite(self) -> bool:
        """Whether every index runs up to a number, so that this is no sum over the lattice."""
        ending = set(self.listed)
        for left, relation, right in self.conditions:
            if (
                relation in ("<", "≤")
                and isinstance(left, Symbol)
                and isinstance(right, tree.Number)
            ):
                ending.add(left.name)
        return not self.cluster and bool(self.letters) and {*self.letters} <= ending

    def index(self, name: str) -> Symbol:
        return Symbol(self.node.tokens, letter=name.rstrip("'"), primes=name.count("'"))

    def run_around(self, name: str, centre: str) -> None:
        """Let `name` run over the neighbours of `centre`. On a chain, |name - centre| = 1."""
        tokens = self.node.tokens
        gap = tree.Addition(tokens, (self.index(name), self.index(centre)), ("+", "-"))
        one = tree.Number(tokens, text="1")
        self.conditions.append(IndexCondition(tree.Call(tokens, (gap,), "abs"), "=", one))
        self.named, self.around = [name], centre


def read_ranges(head: Head, below: Tokens, above: Tokens) -> None:
    """Add to `head` the indices, values and conditions that stand between commas in `below`."""
    visible = tuple(token for token in below if token.kind not in ("{", "}", ".", "bold"))
    items = split(single_letters(visible), ",", ";", ":")
    waiting: list[str] = []  # the i of "i, j = 1"
    while items:
        item = _without_parity(head, items.pop(0), waiting)
        if {*kinds(item)} & {*_RELATIONS} and "∈" not in kinds(item):  # as in j(≠i)
            item = tuple(token for token in item if token.kind not in ("(", ")"))
        sides = split(item, *_RELATIONS)
        relations = [kind for kind in kinds(item) if kind in _RELATIONS]
        if not relations:
            waiting += _read_indices(head, item)
        elif len(sides) != len(relations) + 1:
            refuse_head(head, item)
        elif relations in (["="], ["∈"]) and {*kinds(sides[0])} <= {"name", "'"}:
            values = [sides[1]]
            while relations == ["="] and items and _is_next_value(values[-1], items[0]):
                values.append(items.pop(0))
            for name in waiting + _read_indices(head, sides[0]):
                _read_values(head, name, relations[0], values, above)
            waiting, above = [], ()
        elif "∈" in relations:
            refuse_head(head, item)
        elif above and len(relations) > 1 and relations[-1] == "=":  # a < b = 1 starts both at 1
            *indices, first = sides
            compared = [_limit(index) for index in indices]
            head.conditions += map(IndexCondition, compared, relations, compared[1:])
            for index in indices:
                for name in _read_indices(head, index):
                    _read_values(head, name, "=", [first], above)
            above = ()
        else:
            limits = [_limit(side) for side in sides]
            head.conditions += map(IndexCondition, limits, relations, limits[1:])
    if above and head.letters and not head.cluster:
        head.conditions.append(IndexCondition(head.index(head.letters[-1]), "≤", _limit(above)))


def _without_parity(head: Head, item: Tokens, waiting: list[str]) -> Tokens:
    """The i of "i odd", once its parity is noted."""
    spelled = joined(token for token in item if token.kind in ("name", "word"))
    match = re.fullmatch(r"(odd|even)([a-z]?)|([a-z]?)(odd|even)", spelled)
    if not match:
        return item
    name = match[2] or match[3] or "".join(waiting[-1:])
    if not name:
        refuse_head(head, item)
    head.parities[name] = int("odd" in spelled)
    return (item[0].replaced("name", name),)


def _read_indices(head: Head, item: Tokens) -> list[str]:
    """The letters of `item`, with their primes. They are added to those that `head` sums over."""
    names: list[str] = []
    for token in item:
        if token.kind == "name" and can_be_index(token.text):
            names.append(token.text)
        elif token.kind == "'" and names:
            names[-1] += "'"
        else:
            refuse_head(head, item)
    head.named += [name for name in names if name not in head.named]
    return names


def _is_next_value(last: Tokens, item: Tokens) -> bool:
    """Whether `item` is one more value, as the 2 of α = 1, 2 is, and not the next index."""
    if {*kinds(item)} & {*_RELATIONS}:
        return False
    is_letter = item[0].kind == "name" and can_be_index(item[0].text)
    return not is_letter or last[0].kind in ("name", "dots")


def _read_values(head: Head, name: str, relation: str, given: list[Tokens], above: Tokens) -> None:
    """The right side of "name = ..." or "name ∈ ...": a first value, a range or a list."""
    if relation == "∈" and joined(given[0]).partition("^")[0] in WHOLE_LATTICE:
        return
    if relation == "∈" and not is_bracket(given[0], "set{"):
        refuse_head(head, given[0])
    if relation == "∈":
        given = [given[0][1:-1]]
    values = [value for item in given for value in list_items(item)]
    if not values:
        refuse_head(head, head.node.below)
    shape = "".join("." if value[0].kind == "dots" else "v" for value in values)
    if "." in shape or (shape == "vv" and values[1][0].text in SYSTEM_SIZES):
        goes_by_ones = shape == "vv.v" and list(map(joined, values[:2])) in (["0", "1"], ["1", "2"])
        if shape not in ("vv", "v.v") and not goes_by_ones:
            refuse_head(head, values[0])
        values, above = values[:1], values[-1]
    if above and len(values) > 1:
        refuse_head(head, values[1])
    if above or (len(values) == 1 and values[0][0].kind != "±" and relation == "="):
        head.conditions.append(IndexCondition(_limit(values[0]), "≤", head.index(name)))
    else:
        head.listed[name] = [signed for value in values for signed in _with_each_sign(value)]
    if above:
        head.conditions.append(IndexCondition(head.index(name), "≤", _limit(above)))


def _with_each_sign(value: Tokens) -> list[Node]:
    """One listed value as a tree, or two for ±1. An arrow is a label."""
    if kinds(value) in (["↑"], ["↓"], ["⊥"], ["∥"]):
        return [Symbol(value, letter=label(value))]
    if value[0].kind == "±":
        return [parse([value[0].replaced(sign), *value[1:]]) for sign in "+-"]
    return [parse(value)]


def _limit(script: Tokens) -> Node:
    return parse([t._replace(kind="word") if t.kind == "∞" else t for t in script])


def refuse_head(head: Head, part: Tokens) -> NoReturn:
    fail(
        part[0] if part else head.node,
        f'"{shorten(written(part), 30)}" does not say what to sum over. '
        r"Write \sum_i for the sites, \sum_{<ij>} for neighbours, \sum_{i<j} for all pairs, or "
        r"\sum_{k=1}^{3}; for legs or sublattices, use a second index as in S_{i,1}. With "
        r"--lattice there are \sum_\triangle, \sum_\square and \sum_{i\in A}",
    )
