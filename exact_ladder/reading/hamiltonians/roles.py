"""What can be told of a formula's letters before its sums are written out.

Notation leaves open which symbols are sites and which indices are places. A reader infers both
from the whole formula, and so does this module.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise, permutations

from exact_ladder.reading import tree
from exact_ladder.reading.hamiltonians.heads import read_head
from exact_ladder.reading.hamiltonians.indices import (
    bare_letters,
    letters_of,
    script_letters,
    slots,
)
from exact_ladder.reading.hamiltonians.ranges import ClusterRange, Head
from exact_ladder.reading.names import looks_like_coupling
from exact_ladder.reading.spellings import IN_A_NAME
from exact_ladder.reading.tokens import joined, kinds
from exact_ladder.reading.tree import Node, Symbol, nodes

DISTANCES = ("r", "R", "d")  # as in r_{ij}
SPINS = ["down", "up"]


def heads_in(*trees: Node) -> list[Head]:
    return [read_head(node) for formula in trees for node in nodes(formula, tree.Sum)]


def clusters_in(*trees: Node) -> list[ClusterRange]:
    return [head.cluster for head in heads_in(*trees) if head.cluster]


def free_letters(formula: Node, bound: Iterable[str] = ()) -> list[str]:
    """The indices of a tree's sites that none of its sums names, in alphabetical order.

    If an i or a j is among them, the indices are those of i, j, k and l, and other letters are
    labels. If not, any letter below a site is one. Failing both, an i or a j on a coupling counts.
    """
    taken = {*bound, *(name for head in heads_in(formula) for name in head.letters)}
    symbols = list(nodes(formula, Symbol))
    sites = [symbol for symbol in symbols if symbol.index]
    sites = sites or [symbol for symbol in symbols if not looks_like_coupling(symbol.letter)]
    of_sites = {name for site in sites for name in script_letters(site)} - taken
    below_sites = {t.text for site in sites for script in (*site.below, site.index) for t in script}
    if not of_sites & {*"ij"} and of_sites & below_sites:
        return sorted(of_sites & below_sites)
    for letters in (of_sites, {name for s in symbols for name in script_letters(s)} - taken):
        if letters & {*"ij"}:
            return sorted(letters & {*"ijkl"})
    return []


class Roles:
    """The roles of the letters in `trees`. `indices` are all that some sum runs over."""

    def __init__(self, trees: Sequence[Node], indices: frozenset[str]) -> None:
        self.indices = indices
        self._symbols = [symbol for formula in trees for symbol in nodes(formula, Symbol)]
        self._letters: dict[Node, set[str]] = {}
        self.heads = heads_in(*trees)
        self.clusters = clusters_in(*trees)
        self.used_as_sites = {letter for formula in trees for letter in self._sites_in(formula)}
        indexed = [symbol for formula in trees for symbol in self._indexed(formula)]
        self.used_as_sites |= {symbol.letter for symbol in indexed if symbol.component}
        if any(symbol.component or {*"xy+-"} & {*map(joined, symbol.above)} for symbol in indexed):
            self.used_as_sites.add("mu")  # beside quantum spins it is the usual Ising spin
        self.has_ladder_operators = any({*"+-"} & {*map(joined, s.above)} for s in indexed)
        self.has_pauli_z = any(symbol.letter == "Z" for symbol in indexed)
        # The x of |x_i - x_j| is a position if it stands nowhere else, and something else does.
        bars = [call for t in trees for call in nodes(t, tree.Call) if call.function == "abs"]
        in_bars = {symbol for call in bars for symbol in nodes(call, Symbol)}
        single = [s for s in indexed if s.letter not in DISTANCES or len(slots(s)) == 1]
        outside = {symbol.letter for symbol in single if symbol not in in_bars}
        self.positions = {"r", "R", "x"} - outside if outside else set()
        # S_{2j} is the second leg if there is an S_{1j}, and otherwise the site 2j.
        self.numbered_legs = {s.letter for s in self._symbols if _has_first_leg(s)}

    def letters(self, body: Node) -> set[str]:
        """All that could be indices in a sum's body. An inner sum asks once for each outer term."""
        if body not in self._letters:
            in_scripts = [name for s in nodes(body, Symbol) for name in script_letters(s)]
            self._letters[body] = {*bare_letters(body), *in_scripts}
        return self._letters[body]

    def _indexed(self, node: Node) -> list[Symbol]:
        """The symbols in a tree that have a summed index in a script."""
        return [s for s in nodes(node, Symbol) if self.indices.intersection(script_letters(s))]

    def _sites_in(self, formula: Node) -> Iterator[str]:
        """Letters that meet their own kind, as in μ_i μ_{i+1}, or are all that a term has."""
        for node in nodes(formula, Node):
            letters = [
                s.letter for s in node.operands if isinstance(s, Symbol) and self._indexed(s)
            ]
            yield from (letter for letter in letters if letters.count(letter) > 1)
        for term in self._terms(formula):
            found = self._indexed(term)
            if found and all(looks_like_coupling(symbol.letter) for symbol in found):
                yield found[-1].letter

    def _terms(self, node: Node) -> Iterator[Node]:
        """The smallest parts of a tree that hold all the indexed factors of a product."""
        indexed = [operand for operand in node.operands if self._indexed(operand)]
        if isinstance(node, tree.Addition) or len(indexed) == 1:
            for operand in indexed:
                yield from self._terms(operand)
        else:
            yield node

    def _site_slots(self, body: Node) -> Iterator[tuple[Symbol, list[list[str]]]]:
        """Each symbol that may be a site, with the letters in each of its slots."""
        for symbol in self._indexed(body):
            if symbol.letter in self.used_as_sites or not looks_like_coupling(symbol.letter):
                yield symbol, [letters_of(slot) for slot in slots(symbol)]

    def is_distance(self, letter: str, body: Node) -> bool:
        """Whether `letter` is added to a place, as the k of s_i s_{i+k} is, or numbers a shell."""
        labels = [cluster.label for cluster in clusters_in(body) if cluster.label]
        if letter in bare_letters(*labels):
            return True
        sites = list(self._site_slots(body))
        alone = {(site.letter, *letters) for site, in_slots in sites for letters in in_slots}
        for site, in_slots in sites:
            for slot, letters in zip(slots(site), in_slots):
                if letter in letters and {"+", "-"} & {*kinds(slot)}:
                    places = [name for name in letters if (site.letter, name) in alone]
                    if letter != (places or letters)[0]:
                        return True
        return False

    def is_place(self, letter: str, body: Node) -> bool:
        """Whether `letter` stands in an index of a site."""
        return any(letter in letters for _, found in self._site_slots(body) for letters in found)

    def is_colour(self, letter: str, body: Node) -> bool:
        """Whether `letter` stands over sites that have their place below, as the a of t^a_i."""
        for site, _ in self._site_slots(body):
            below = {name for script in site.below for name in letters_of(script)}
            if letter in map(joined, site.above) and below & self.indices - {letter}:
                return True
        return False

    def stands_beside(self, letter: str, others: Collection[str], body: Node) -> bool:
        """Whether a site has `letter` as one index and one of `others` as another: s_{x,y}."""
        for site, in_slots in self._site_slots(body):
            for first, second in permutations(in_slots, 2):
                if site.letter not in DISTANCES and letter in first and {*second} & {*others}:
                    return True
        return False

    def legs(self, letter: str, body: Node) -> list[str]:
        """The numbers, capitals or arrows that other terms have in the place of `letter`.

        With none, the σ of an occupation n_{iσ} is an electron's spin.
        """
        found: set[str] = set()
        for site, in_slots in self._site_slots(body):
            if not any(self.indices & {*letters} - {letter} for letters in in_slots):
                continue
            for position in [k for k, letters in enumerate(in_slots) if letter in letters]:
                found |= self._labels_at(site.letter, position)
                if site.letter == "n" and letter == "sigma" and found <= {*SPINS}:
                    found = {*SPINS}
        return sorted(found)

    def slots_of(self, letter: str, body: Node) -> set[tuple[str, int]]:
        """Where `letter` is a whole index of a site: ("S", 1) for the a of S_{i,a}."""
        return {
            (site.letter, position)
            for site, _ in self._site_slots(body)
            for position, slot in enumerate(slots(site))
            if joined(slot) == letter
        }

    def _labels_at(self, letter: str, position: int) -> set[str]:
        """The numbers, capitals and arrows that symbols with `letter` have as index `position`."""
        labels = set()
        for symbol in self._symbols:
            slot = slots(symbol)[position:][:1]
            if symbol.letter == letter and slot and len(slot[0]) == 1:
                labels.add(IN_A_NAME.get(slot[0][0].kind, slot[0][0].text))
        return {label for label in labels if label.isdigit() or label.isupper() or label in SPINS}


def _has_first_leg(symbol: Symbol) -> bool:
    """Whether a script has a 1 just before a letter, as S_{1j} does: nobody writes 1j for j."""
    pairs = [pair for slot in slots(symbol) for pair in pairwise(slot)]
    return any(first.text == "1" and second.kind == "name" for first, second in pairs)
