"""What a symbol of a Hamiltonian is: a site, a coupling, or something that is defined after it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from exact_ladder.errors import QuantumTerm
from exact_ladder.reading.hamiltonians.cells import Cell
from exact_ladder.reading.hamiltonians.closures import Legs
from exact_ladder.reading.hamiltonians.distances import distance_piece
from exact_ladder.reading.hamiltonians.imaginary import refuse_imaginary_unit
from exact_ladder.reading.hamiltonians.indices import AXES, Bindings, script_letters
from exact_ladder.reading.hamiltonians.pieces import Piece, number_piece, total
from exact_ladder.reading.hamiltonians.roles import DISTANCES
from exact_ladder.reading.hamiltonians.scripts import ScriptReader, Scripts
from exact_ladder.reading.hamiltonians.stray_spins import PartlyDefined
from exact_ladder.reading.hamiltonians.sums import Sums
from exact_ladder.reading.names import find, looks_like_coupling
from exact_ladder.reading.plain_form import VARYING
from exact_ladder.reading.tokens import joined
from exact_ladder.reading.tree import Node, Symbol, fail


class Definition(NamedTuple):
    """Such as H_i = ... or J_k = J/k^2."""

    left: Symbol
    right: Node


class Known(NamedTuple):
    """What is known of the symbols beforehand.

    `declared` are the sites, if the model lists them, and `hinted` the names that were given
    values. `totals` has the parts of each site that is a sum of others, and `lengths` the
    number that a spin's letter stands for where it has no index.
    """

    definitions: Sequence[Definition]
    declared: Collection[str]
    hinted: Collection[str]
    is_plain: bool  # whether sites are written as s[i]
    totals: Mapping[str, Sequence[str]] = {}
    lengths: Mapping[str, Fraction] = {}


@dataclass
class Symbols:
    """Names the sites and couplings of one formula, and records those that it has met."""

    known: Known
    sums: Sums
    cell: Cell
    sites: dict[str, Symbol] = field(default_factory=dict)
    couplings: list[tuple[str, Symbol]] = field(default_factory=list)
    legs: Legs = field(default_factory=Legs)
    partly_defined: PartlyDefined = field(default_factory=PartlyDefined)
    _has_component: dict[str, bool] = field(default_factory=dict)  # at each letter's first use

    def scripts(self, symbol: Symbol, bound: Bindings) -> Scripts:
        geometry = self.sums.geometry
        axes = AXES[: geometry.dimension] if geometry and geometry.is_cartesian else ""
        legs = frozenset(self.sums.roles.numbered_legs)
        return ScriptReader(axes, legs, self.known.is_plain).read(symbol, bound)

    def definition(self, scripts: Scripts) -> tuple[Definition, Bindings] | None:
        """The definition that fits a symbol, and the values that its indices then have."""
        for definition in self.known.definitions:
            left = definition.left
            if left.name != scripts.symbol.name:
                continue
            letters = [name for name in script_letters(left) if name in self.sums.roles.indices]
            # A question mark stands for each index, to be matched with the symbol's own.
            pattern = self.scripts(left, {name: f"?{name}" for name in letters}).parts
            given = {}
            for (_, part), (_, value) in zip(pattern, scripts.parts):
                if str(part).startswith("?"):
                    given[str(part)[1:]] = value
            has_shape = len(given) == len(letters) and len(pattern) == len(scripts.parts)
            if has_shape and self.scripts(left, given).name == scripts.name:
                return definition, given
        return None

    def coupling(self, scripts: Scripts) -> Piece:
        """A symbol with no running index. V(r) is refused if r has no value where it stands."""
        symbol = scripts.symbol
        for argument in map(joined, symbol.arguments):
            if argument in DISTANCES or argument in self.sums.roles.indices:
                fail(
                    symbol,
                    f"{symbol} depends on {argument}, which has no value here. A coupling that "
                    f"depends on the distance is {symbol.letter}_{{|i-j|}}",
                )
        refuse_imaginary_unit(symbol)
        if scripts.name in self.known.lengths:
            length = self.known.lengths[scripts.name]
            self.sums.note(f"{scripts.name} with no index is the spin's length, {length}")
            return number_piece(length)
        self.couplings.append((scripts.name, symbol))
        return Piece(scripts.name)

    def site(self, scripts: Scripts, sum_node: Node | None) -> Piece:
        """A symbol with a running index. `sum_node` is the sum over the lattice that is open."""
        symbol, places, known = scripts.symbol, scripts.places, self.known
        name, component = scripts.name, ""
        if symbol.above or symbol.component or not find(name, {*known.declared, *known.hinted}):
            name, component = scripts.site_and_component()
        has_component = bool(component) or name != scripts.name
        is_of_bond = len({place.axis for place in places}) < len(places)  # as in r_{ij} or J_{ij}
        if is_of_bond:
            if symbol.letter in DISTANCES and len(places) == 2:
                return distance_piece(symbol, places[0], places[1], self.sums)
            if has_component and not looks_like_coupling(name):
                fail(
                    symbol,
                    f"{symbol} is a spin on a bond, and a sum over neighbours has spins on its "
                    r"sites only. Write the bonds of one cell term by term under \sum_{x,y}, with "
                    "a letter for each spin, as the catalog's diamond-decorated-square does",
                )
            fail(
                symbol,
                f"{symbol} belongs to a bond, but {VARYING}. One that depends on the distance "
                f"alone is {symbol.letter}_{{|i-j|}}",
            )
        self._require_site(symbol, name, has_component)
        is_mixed = self._has_component.setdefault(symbol.letter, has_component) != has_component
        if is_mixed and not known.is_plain:
            self.sums.note(f"{symbol.letter} with no component is {symbol.letter}^z, and no vector")
        if symbol.letter in ("X", "Y") and self.sums.roles.has_pauli_z and not component:
            name, component = f"Z{name[1:]}", symbol.letter.lower()
            symbol = replace(symbol, letter="Z")
        if scripts.colour:
            self.sums.note(f"the superscript {scripts.colour} labels variables, and is no power")
        self.sites.setdefault(name, symbol)
        self.partly_defined.met.append((name, len(places)))
        parts = known.totals.get(name, [name])
        sites = [self.cell.site(part, symbol, places, sum_node, component) for part in parts]
        return total([("+", site) for site in sites])

    def _require_site(self, symbol: Symbol, name: str, has_component: bool) -> None:
        """Refuse a symbol with a running index that is a whole vector, or a coupling."""
        roles, known = self.sums.roles, self.known
        if symbol.is_bold and not has_component:
            fail(
                symbol,
                f"{symbol} is a vector, and the energy is a number. Write one component, such as "
                r"S^z_i, or a scalar product of quantum spins, as in \vec S_{i,1}\cdot\vec S_{i,2}",
                QuantumTerm,
            )
        is_named = find(name, known.declared) or {name, symbol.letter} & {*known.hinted}
        if looks_like_coupling(name) and not (is_named or symbol.letter in roles.used_as_sites):
            fail(
                symbol,
                f"{symbol} looks like a coupling, but {VARYING}. If it is a site, give its values, "
                f"as in --values {symbol.letter}=1,-1",
            )
