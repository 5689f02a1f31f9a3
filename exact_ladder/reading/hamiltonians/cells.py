"""The unit cell that a formula's sites make up.

In s_{2i} s_{2i+1}, or with (-1)^i, a chain's cell holds several values of the index. So a formula
is written out twice: once to find how many values of each sum fill a cell, and once with those.
With (-1)^{x+y} a lattice needs a supercell, and the formula is copied into each of its cells.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm
from operator import add, mul
from typing import NamedTuple

from exact_ladder import limits
from exact_ladder.crystals.staggered import StaggeredCell
from exact_ladder.errors import LimitError
from exact_ladder.exact.numbers import Vector
from exact_ladder.exact.polynomial import index_text
from exact_ladder.reading.hamiltonians.indices import Index
from exact_ladder.reading.hamiltonians.pieces import MARK, Piece, number_piece
from exact_ladder.reading.tree import Node, Symbol, fail


class _Use(NamedTuple):
    """A site, as one term of the formula names it."""

    name: str
    places: tuple[Index, ...]
    component: str = ""  # of a quantum spin: x, y, + or -

    @property
    def residue(self) -> int:
        """Which of the cell's values of the index it has: 1 for s_{2i+1}, and for s_{2i+3}."""
        return int(self.places[0].offset % self.places[0].stride)

    @property
    def cell(self) -> Vector:
        return tuple(int(place.offset // place.stride) for place in self.places)


class _Sign(NamedTuple):
    """(-1) to the power of `offset` plus the coordinates that have a 1 in `axes`."""

    offset: int
    axes: Vector


def labelled(name: str, label: object) -> str:
    """The name s' with the label 1 is s_1'."""
    stem = name.rstrip("'")
    return f"{stem}_{label}{name[len(stem) :]}"


@dataclass
class Cell:
    """Collects the sites while a formula is written out, and names them afterwards.

    Until then a mark stands for each. `sum_node` is always the sum over the lattice that is open.
    """

    sublattices: Sequence[str] = ()
    declared: Collection[str] = ()
    symbols: dict[str, Symbol] = field(default_factory=dict)  # the first of each name
    dimension: int = 0
    idle_note: str = ""  # on the sublattices that no term reaches
    _marks: dict[_Use | _Sign, int] = field(default_factory=dict)
    _strides: dict[tuple[Node | None, str], Fraction] = field(default_factory=dict)
    _stems: dict[str, Symbol] = field(default_factory=dict)  # names before a sublattice is added
    _sublattice_of: dict[str, int] = field(default_factory=dict)  # for each name on a lattice
    _reached: set[int] = field(default_factory=set)  # the sublattices that have a site
    _alternating: set[Node | None] = field(default_factory=set)

    def site(
        self,
        name: str,
        symbol: Symbol,
        places: Sequence[Index],
        sum_node: Node | None,
        component: str = "",
    ) -> Piece:
        """Record one use of the site `name` at `places`, and return the mark that stands for it.

        A lattice's site is turned into its sublattice and one place for each direction. All uses
        must have as many directions, and within one sum the same stride: otherwise the terms would
        differ from cell to cell.
        """
        site = places[0].site
        if site and len(places) == 1:
            self._stems.setdefault(name, symbol)
            self._reached.add(site.number)
            name = self._on_sublattice(name, self.sublattices[site.number])
            self._sublattice_of[name] = site.number
            places = [Index(Fraction(x), Fraction(1), axis) for axis, x in enumerate(site.cell)]
        if len(places) > 3:
            fail(symbol, "a lattice has at most three directions")
        self.dimension = self.dimension or len(places)
        if len(places) != self.dimension:
            fail(
                symbol,
                f"other sites have {self.dimension} running indices, and this one {len(places)}",
            )
        stride = self._strides.setdefault((sum_node, name), places[0].stride)
        is_whole = all(p.offset.denominator == p.stride.denominator == 1 for p in places)
        strides = {place.stride for place in places}
        if not is_whole or stride <= 0 or strides != {stride if len(places) == 1 else 1}:
            fail(
                symbol,
                "the sites of a term must keep their distance, as i and i+1 or 2i and 2i+1 do",
            )
        self.symbols.setdefault(name, symbol)
        return self._mark(_Use(name, tuple(places), component))

    def fill_sublattices(self) -> None:
        """Put sites on the sublattices that no bond reaches, since they count too, and say so."""
        if not self._stems or self.declared:
            return
        empty = [name for k, name in enumerate(self.sublattices) if k not in self._reached]
        origin = tuple(Index(Fraction(0), Fraction(1), axis) for axis in range(self.dimension))
        for sublattice in empty:
            for stem, symbol in self._stems.items():
                name = self._on_sublattice(stem, sublattice)
                self._sublattice_of[name] = self.sublattices.index(sublattice)
                self.symbols.setdefault(name, symbol)
                self._mark(_Use(name, origin))
        if empty:
            self.idle_note = (
                f"the sites {', '.join(empty)} are in no term, and still count as sites"
            )

    def _on_sublattice(self, name: str, sublattice: str) -> str:
        if sublattice in self.declared:
            return sublattice
        return name if len(self.sublattices) == 1 else labelled(name, sublattice)

    def _mark(self, meaning: _Use | _Sign) -> Piece:
        number = self._marks.setdefault(meaning, len(self._marks))
        return Piece(f"{MARK}{number}{MARK}")

    def alternating(self, exponent: Index, sum_node: Node | None) -> Piece:
        """(-1) to the power of a place on a chain, which needs a cell of even length."""
        if exponent.stride % 2:
            self._alternating.add(sum_node)
        return number_piece(Fraction(-1 if exponent.offset % 2 else 1))

    def staggered(self, exponents: Sequence[Index]) -> Piece:
        """(-1) to the power of a sum of a lattice's coordinates."""
        strides = [0, 0, 0]
        for exponent in exponents:
            strides[exponent.axis] += int(exponent.stride)
        offset = int(sum(exponent.offset for exponent in exponents))
        return self._mark(_Sign(offset, tuple(stride % 2 for stride in strides)))

    def repeats(self) -> dict[Node | None, int]:
        """For each sum, how many values of its index fill a cell. All must span the same sites.

        A sum that steps through the sites s by `stride`, and is repeated `count` times, spans
        count × stride of them. That period must be the same in each sum that has s. So one count
        fixes those of all sums that share a site with it, and then all are scaled to whole numbers:
        even ones, where a sum has an alternating sign.
        """
        counts: dict[Node | None, Fraction] = {}
        periods: dict[str, Fraction] = {}
        pending = dict(self._strides)
        while pending:
            linked = [key for key in pending if key[0] in counts or key[1] in periods]
            sum_node, name = (linked or list(pending))[0]
            stride = pending.pop((sum_node, name))
            count = counts.setdefault(sum_node, periods.get(name, stride) / stride)
            if periods.setdefault(name, count * stride) != count * stride:
                fail(self.symbols[name], f"the sums space the sites {name} in different ways")
        halves = [counts.setdefault(node, Fraction(1)) / 2 for node in self._alternating]
        scale = lcm(*(x.denominator for x in (*counts.values(), *halves)))
        if max(counts.values(), default=1) * scale > limits.SITES:
            raise LimitError(f"a cell has more than {limits.SITES} sites")
        return {node: int(count * scale) for node, count in counts.items()}

    # What follows is asked once the whole formula has been written out.

    @cached_property
    def supercell(self) -> StaggeredCell:
        """The smallest cell in which all of the formula's alternating signs repeat."""
        signs = [sign for sign in self._marks if isinstance(sign, _Sign)]
        return StaggeredCell.keeping(
            [sign.axes[: self.dimension] for sign in signs], self.dimension
        )

    @cached_property
    def _kinds(self) -> dict[tuple[str, int], _Use]:
        """One use of each site of the cell, under its name in the formula and its residue."""
        return {(use.name, use.residue): use for use in self._marks if isinstance(use, _Use)}

    def _name(self, use: _Use, shift_number: int) -> str:
        """The name of a site in the cell: the formula's, with a number if the cell has several."""
        if self.supercell.parities:
            return labelled(use.name, shift_number)
        has_others = any(name == use.name and r != use.residue for name, r in self._kinds)
        return labelled(use.name, use.residue) if has_others else use.name

    def sites(self) -> dict[str, tuple[str, int]]:
        """Each site, with its name in the formula and its small cell's number, in order."""
        letters = [symbol.letter for symbol in self.symbols.values()]

        def order(use: _Use) -> tuple[int, int, int, str]:
            return (
                use.residue,
                letters.index(self.symbols[use.name].letter),
                len(use.name),
                use.name,
            )

        uses = sorted(self._kinds.values(), key=order)
        numbers = range(len(self.supercell.shifts))
        return {self._name(use, k): (use.name, k) for k in numbers for use in uses}

    def names_of_sites(self, labels: Sequence[Sequence[str]]) -> dict[str, tuple[str, ...]]:
        """Each site with its names, the narrowest first: s_a, then Fe1 and Fe, and then s.

        `labels` are those of each sublattice, if the lattice is from a structure file.
        """
        names = {}
        for site, (name, _) in self.sites().items():
            own_labels: Sequence[str] = ()
            if labels and name in self._sublattice_of:
                own_labels = labels[self._sublattice_of[name]]
            names[site] = (site, name, *own_labels, self.symbols[name].letter)
        return names

    def meanings(self) -> list[str]:
        """What the sites of a cell that holds several values of the index stand for."""
        meanings = []
        for (name, residue), use in sorted(self._kinds.items()):
            place = f"{use.places[0].stride}i" + f"+{residue}" * bool(residue)
            if use.places[0].stride > 1:
                meanings.append(f"{self._name(use, 0)}[i] is {name} at {place}")
        if self.supercell.parities:
            edges = " and ".join(map(str, self.supercell.edges))
            shifts = ", ".join(map(str, self.supercell.shifts))
            meanings.append(f"the cell has the edges {edges}, and its sites stand at {shifts}")
        return meanings

    def written(self, piece: Piece) -> list[str]:
        """The text with the sites in place of their marks, once for each cell of the supercell."""
        copies = []
        for shift in self.supercell.shifts:
            spelled = [self._spelled(meaning, shift) for meaning in self._marks]
            parts = re.split(MARK, piece.text)
            parts[1::2] = [spelled[int(number)] for number in parts[1::2]]
            copies.append("".join(parts))
        return copies

    def _spelled(self, meaning: _Use | _Sign, shift: Vector) -> str:
        """What a mark stands for in the small cell at `shift`: a sign, or a site's name."""
        if isinstance(meaning, _Sign):
            exponent = meaning.offset + sum(map(mul, meaning.axes, shift))
            return "(-1)" if exponent % 2 else "1"
        cell, number = self.supercell.locate(tuple(map(add, meaning.cell, shift)))
        component = f"^{meaning.component}" if meaning.component else ""
        return f"{self._name(meaning, number)}{component}[{index_text(cell)}]"
