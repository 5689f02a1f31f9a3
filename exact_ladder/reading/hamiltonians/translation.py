"""From a printed Hamiltonian to the plain energy of a cell, and what was assumed on the way."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.named import cartesian_lattice
from exact_ladder.crystals.neighbour_sums import NeighbourSum
from exact_ladder.errors import notify
from exact_ladder.reading import tree
from exact_ladder.reading.arithmetic import EXACT
from exact_ladder.reading.hamiltonians.bare_spins import VectorLetters, may_be_length
from exact_ladder.reading.hamiltonians.cells import Cell
from exact_ladder.reading.hamiltonians.clauses import PrintedDisplay, read_display
from exact_ladder.reading.hamiltonians.closures import in_each_component, is_closure
from exact_ladder.reading.hamiltonians.conjugates import Conjugates
from exact_ladder.reading.hamiltonians.expansion import Expansion
from exact_ladder.reading.hamiltonians.indices import AXES
from exact_ladder.reading.hamiltonians.letters import symbol_tokens, uses_brackets
from exact_ladder.reading.hamiltonians.meanings import Meanings, is_formula
from exact_ladder.reading.hamiltonians.offsets import refuse_bare_offsets
from exact_ladder.reading.hamiltonians.pieces import Piece, total
from exact_ladder.reading.hamiltonians.roles import Roles, free_letters, heads_in
from exact_ladder.reading.hamiltonians.stray_spins import component_notices
from exact_ladder.reading.hamiltonians.sums import Sums
from exact_ladder.reading.hamiltonians.symbols import Definition, Known, Symbols
from exact_ladder.reading.hamiltonians.totals import find_totals
from exact_ladder.reading.hamiltonians.vectors import VectorProducts
from exact_ladder.reading.names import find, looks_like_coupling
from exact_ladder.reading.parser import parse
from exact_ladder.reading.plain_form import UNSUMMED, dropped_arguments
from exact_ladder.reading.refusals import pointing
from exact_ladder.reading.script_stream import Dialect
from exact_ladder.reading.spellings import KINDS
from exact_ladder.reading.tokens import kinds
from exact_ladder.reading.tree import Node, Symbol, fail

_UNUSED = "the Hamiltonian does not use what is defined here"


@dataclass
class Translation:
    """`sites` gives for each site of the cell the names by which its values can be given.

    `mirrored` is the formula with the two sites of each pair exchanged, if it sums over pairs.
    `constants` are the numbers from --at that went into it, and `supercell` is the lattice's
    larger cell, if it needs one. `definitions` are those that were kept, and not written out.
    """

    formula: str
    sites: dict[str, tuple[str, ...]]
    values: dict[str, list[Fraction]]
    forbid: list[str]
    assumptions: list[str]
    constants: dict[str, Fraction]
    uses_reach: bool
    mirrored: str | None = None
    supercell: Geometry | None = None
    definitions: dict[str, str] = field(default_factory=dict)
    neighbour_sums: tuple[NeighbourSum, ...] = ()


@dataclass(frozen=True)
class ReadingOptions:
    """All that is given besides the formula.

    `declared` are its sites if they are known, `hinted` the names that were given values, `reach`
    the distance at which endless sums are cut off, and `at` the couplings that are fixed.
    With `keeps_defined`, a coupling that is defined by parameters stays in the formula by name.
    `spin_length` gives the length of the spin that goes by some names, if it is known.
    """

    declared: Collection[str] = ()
    hinted: Collection[str] = ()
    reach: int | None = None
    geometry: Geometry | None = None
    at: Mapping[str, Fraction] = field(default_factory=dict)
    keeps_defined: bool = False
    spin_length: Callable[[Sequence[str]], Fraction | None] | None = None


def is_printed(text: str) -> bool:
    """Whether `text` has a sum sign, an equals sign or a Kronecker delta with scripts."""
    with pointing(text):
        tokens = symbol_tokens(text)
    shape = " ".join(token.text if token.text == "delta" else token.kind for token in tokens)
    return bool({"=", "sum"} & {*kinds(tokens)} or re.search(r"delta _ \{.* _ ", shape))


def check_offsets(text: str) -> None:
    """Refuse s_i+1 in a plain formula, as `translate` does in a printed one."""
    if "_i" in text:
        with pointing(text):
            refuse_bare_offsets(symbol_tokens(text), {"i"})


def translate(text: str, options: ReadingOptions) -> Translation:
    r"""The plain form of `text`.

    >>> translate(r"H = -\sum_n \sum_{k=1}^2 J_k \sigma_n\sigma_{n+k}", ReadingOptions()).formula
    '-(J_1*sigma[i]*sigma[i+1] + J_2*sigma[i]*sigma[i+2])'
    """
    with pointing(text):
        return _Translator(text, options).result()


class _Translator:
    """Writes a formula out until its cell is settled, since only its terms tell what that is."""

    def __init__(self, text: str, options: ReadingOptions) -> None:
        """Split the display into the energy and its clauses, parse them, and infer the roles."""
        self._options = options
        display = read_display(symbol_tokens(text))
        dialect = _dialect(text, display)
        refuse_bare_offsets(display.energy, dialect.indices)
        self._meanings = meanings = Meanings.of(display.clauses, dialect, options.at)
        self._kept = meanings.take_coupling_definitions() if options.keeps_defined else {}
        self._notes = display.notes + meanings.notes
        self._energy = parse(display.energy, dialect)
        self._write_in_components(dialect.indices)
        formulas = [self._energy, *(definition.right for definition in meanings.definitions)]
        self._notes += dropped_arguments(formulas)
        heads = heads_in(*formulas)
        if all(head.is_finite for head in heads) and (not heads or free_letters(self._energy)):
            self._energy = tree.Sum(self._energy.tokens, (self._energy,))
            self._notes.append("the formula is summed over all cells")
        is_of_chain = options.geometry and options.geometry.dimension == 1
        if is_of_chain and re.search(r"[\[,{]\s*i\s*[-+]", text):
            # A report writes a file's chain as s_a[i] s_b[i+1], where i counts cells and not sites.
            self._options = replace(options, geometry=None)
            self._notes.append("i counts cells, so the formula alone gives the chain's sites")
        indices = {*dialect.indices, *("r" if meanings.definitions else "")}
        indices.update(name for rule in meanings.rules for name in free_letters(rule))
        self._roles = Roles([*formulas, *meanings.rules], frozenset(indices))
        hinted = {*options.hinted, *meanings.values}
        definitions = list(meanings.definitions)
        for left, right in meanings.definitions:
            definitions += [Definition(*sides) for sides in in_each_component(left, right)]
        self._formulas = formulas
        self._known = Known(definitions, options.declared, hinted, dialect.long_names)
        self._repeats: Mapping[Node | None, int] = {}

    def _write_in_components(self, indices: Collection[str]) -> None:
        """Write out each product of vectors and each h.c., in the energy and in the definitions."""
        meanings = self._meanings
        self._mark_vectors(indices)
        formulas = self._right_sides()
        vectors = VectorProducts(formulas, indices, meanings.products)
        conjugates = Conjugates(indices, self._notes.append)
        closing = [right for left, right in meanings.definitions if is_closure(left, right)]
        conjugates.refuse_creation_operators([x for x in formulas if x not in closing])

        self._energy = conjugates.rewritten(vectors.rewritten(self._energy))
        definitions = []
        for left, right in meanings.definitions:
            right = conjugates.rewritten(vectors.rewritten(right))
            if vectors.is_vector(left) and vectors.is_vector(right) and not is_closure(left, right):
                for axis in AXES:
                    component = replace(left, component=axis)
                    definitions.append(Definition(component, vectors.component(right, axis)))
            else:
                definitions.append(Definition(left, right))
        meanings.definitions = definitions
        for product in vectors.unused:
            fail(product.left, _UNUSED)
        self._notes += dict.fromkeys(vectors.notes)

    def _right_sides(self) -> list[Node]:
        """The energy, and the formula of each definition."""
        formulas = [self._energy, *(each.right for each in self._meanings.definitions)]
        return formulas + [each.right for each in self._meanings.products]

    def _mark_vectors(self, indices: Collection[str]) -> None:
        """Make a letter that is a vector in one place a vector wherever it has no component."""
        letters = VectorLetters(self._right_sides(), indices)
        self._energy = letters.marked(self._energy)
        definitions = self._meanings.definitions
        for position, (left, right) in enumerate(definitions):
            definitions[position] = Definition(left, letters.marked(right))
        self._notes += letters.notes

    def result(self) -> Translation:
        """Write the energy out for one cell; twice, if the first time shows a larger cell.

        A sum over pairs is also written with the two sites of each exchanged, so that the model's
        reader can tell whether the order matters.
        """
        expansion, formula, rules = self._expanded()
        if self._learn_cell(expansion):
            expansion, formula, rules = self._expanded()
        self._check_symbols(expansion)
        symbols = expansion.symbols
        symbols.partly_defined.refuse(symbols.sites)
        for notice in [*symbols.legs.notices(), *component_notices(symbols.sites)]:
            notify(notice)
        cell, sums = expansion.cell, expansion.sums
        geometry = self._options.geometry
        if cell.idle_note and geometry and geometry.is_from_file:
            notify(f"{cell.idle_note}; add a further shell, or leave them out with --atoms")
        defined = {left.name for left, _ in self._meanings.definitions if left.is_bare}
        constants = self._meanings.constants | sums.constants
        result = Translation(
            formula,
            cell.names_of_sites(geometry.labels if geometry else ()),
            self._meanings.values,
            rules,
            [*self._notes, *sums.notes, *cell.meanings()],
            {name: value for name, value in constants.items() if name not in defined},
            sums.uses_reach,
            supercell=self._supercell(cell),
            definitions=self._kept,
            neighbour_sums=tuple(dict.fromkeys(sums.neighbour_sums)),
        )
        if sums.has_pairs:
            _, result.mirrored, mirrored_rules = self._expanded(mirrored=True)
            for rule in mirrored_rules:
                if _factors(rule) not in map(_factors, result.forbid):
                    result.forbid.append(rule)
        return result

    def _expanded(self, mirrored: bool = False) -> tuple[Expansion, str, list[str]]:
        """The energy of one cell and each of its rules, as plain text."""
        geometry, reach = self._options.geometry, self._options.reach
        sums = Sums(self._roles, reach, geometry, self._meanings.numbers, self._repeats, mirrored)
        cell = Cell(list(geometry.basis) if geometry else (), self._options.declared)
        expansion = Expansion(Symbols(self._known, sums, cell))
        energy = expansion.piece(self._energy, {})
        rules = [term for rule in self._meanings.rules for term in expansion.each_term(rule)]
        if sums.has_pairs:
            cell.fill_sublattices()
        if cell.idle_note:
            sums.note(cell.idle_note)
        formula = total([("+", Piece(text)) for text in cell.written(energy)]).text
        return expansion, formula, [text for rule in rules for text in cell.written(rule)]

    def _learn_cell(self, first: Expansion) -> bool:
        """Whether a first expansion found the cell to be larger, or other, than it had assumed."""
        sites = {n: s for n, s in first.symbols.sites.items() if n not in self._options.declared}
        totals = find_totals(first.symbols.sites, self._notes.append) if sites else {}
        lengths = self._lengths(first)
        self._known = self._known._replace(totals=totals, lengths=lengths)
        for name, parts in totals.items():  # n_i = 0, 1, 2 only repeats what its parts imply
            if sorted(self._meanings.values.get(name, ())) == list(range(len(parts) + 1)):
                del self._meanings.values[name]
        repeats = first.cell.repeats()
        if any(count > 1 for count in repeats.values()):
            for rule in self._meanings.rules:
                fail(rule, "write this rule under forbid, in a model file")
            self._repeats = repeats
        return bool(totals or lengths or self._repeats)

    def _lengths(self, first: Expansion) -> dict[str, Fraction]:
        """The value of each S that stands as in S(S+1), unless --at gives it one."""
        lengths = {}
        length_of = self._options.spin_length or (lambda names: None)
        for name in dict(first.symbols.couplings):
            sites = [site for site, symbol in first.cell.symbols.items() if symbol.letter == name]
            if not sites or find(name, self._options.at) or not may_be_length(name, self._formulas):
                continue
            length, *others = {length_of((site, name)) for site in sites}
            if length is None or others:
                notify(f"{name} with no index is a coupling; for a spin's length, write its value")
            else:
                lengths[name] = length
        return lengths

    def _supercell(self, cell: Cell) -> Geometry | None:
        """The lattice with the larger cell that an alternating sign needs; None if none does."""
        if not cell.supercell.parities:
            return None
        lattice = self._options.geometry or cartesian_lattice(cell.dimension)
        if self._options.declared or len(lattice.basis) > 1:
            fail(
                self._energy,
                "an alternating sign needs a larger cell than the one that is given. List that "
                "cell's sites, and write the sign of each",
            )
        numbers = {site: number for site, (_, number) in cell.sites().items()}
        return cell.supercell.geometry(lattice, numbers)

    def _check_symbols(self, expansion: Expansion) -> None:
        """Refuse what would pass for a coupling and is none, and definitions that do nothing."""
        letters = {symbol.letter for symbol in expansion.cell.symbols.values()}
        if not (letters or self._options.declared or self._meanings.values):
            fail(
                self._energy,
                r"found no site with a running index, such as the s_i of \sum_i s_i s_{i+1}. A sum "
                "with numbers as limits is written out, so write N for the length; `ring` solves "
                "a finite one",
            )
        in_script: dict[str, bool] = {}
        for name, symbol in expansion.symbols.couplings:
            is_script = KINDS.get(symbol.tokens[0].typed.partition("{")[0]) == "alphabet"
            if in_script.setdefault(name, is_script) != is_script:
                fail(symbol, f"ambiguous: {name} stands in two fonts; give each its own name")
            if not self._known.is_plain:
                _refuse_stray_site(name, symbol, letters)
            if name == "pi":
                fail(symbol, f"pi is irrational. {EXACT}; a factor of every term can be left out")
            if name in self._meanings.values:
                fail(symbol, f"{name} is a coupling, so it takes one value; fix it with --at")
        as_limits = {*self._meanings.constants, *expansion.sums.constants, *self._kept}
        used = {left.start for left, _ in expansion.used_definitions}  # any component of a vector
        for left, _ in self._meanings.definitions:
            if left.start not in used and left.name not in as_limits:
                fail(left, _UNUSED)


def _dialect(text: str, display: PrintedDisplay) -> Dialect:
    """A bracket is an index only if it holds indices, so a first parse finds which those are."""
    bracketed = re.findall(r"[\w'′]\[\s*([a-z])\s*[-+,\]]", text)
    known = frozenset(["i", *bracketed, *("jk" if bracketed else "")])
    dialect = Dialect(uses_brackets(text), known)
    rights = [s.sides[-1] for s, _ in display.clauses if is_formula(s)]
    formulas = [parse(tokens, dialect) for tokens in [display.energy, *rights]]
    named = [name for head in heads_in(*formulas) for name in head.letters]
    return dialect._replace(indices=known.union(named, free_letters(formulas[0])))


def _refuse_stray_site(name: str, symbol: Symbol, site_letters: Collection[str]) -> None:
    """An index that nothing sums over would make a coupling of s_j, or of the s_1 at an end."""
    if symbol.is_word or any(script[0].kind == "word" for script in symbol.below):
        return
    label = name.rstrip("'").partition("_")[2]
    is_site = symbol.letter in site_letters
    if label in ("i", "j", "ij") or (is_site and label in tuple("klmn")):
        hint = UNSUMMED.format(symbol.letter)
        if looks_like_coupling(name):
            hint = "a coupling cannot vary"
        fail(symbol, f"nothing sums over {label} in {name}; {hint}")
    if is_site and label and not looks_like_coupling(name):
        fail(
            symbol,
            f"{name} is a single site, but the energy must be the same in every cell. Leave out "
            "the terms at the ends, and write N as a sum's limit: `ring` closes the chain",
        )


def _factors(rule: str) -> Sequence[str]:
    """What stays the same when a plain product is written in another order."""
    return rule if {*rule} & {*" (/"} else sorted(rule.split("*"))
