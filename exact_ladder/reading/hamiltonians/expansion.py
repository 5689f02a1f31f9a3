"""Writes the tree of a printed formula out as the plain energy of one cell."""

from __future__ import annotations

import re
from fractions import Fraction

from exact_ladder import limits
from exact_ladder.errors import ExpressionError, LimitError, QuantumTerm
from exact_ladder.exact import functions
from exact_ladder.reading import names, tree
from exact_ladder.reading.arithmetic import EXACT
from exact_ladder.reading.hamiltonians.distances import coordinates_in, distance_piece
from exact_ladder.reading.hamiltonians.heads import read_head
from exact_ladder.reading.hamiltonians.imaginary import refuse_exponential, refuse_lone_index
from exact_ladder.reading.hamiltonians.indices import (
    Bindings,
    Index,
    evaluate,
    number,
    running,
    script_letters,
)
from exact_ladder.reading.hamiltonians.pieces import (
    ATOM,
    NOTHING,
    POWER,
    PRODUCT,
    Piece,
    number_piece,
    raised,
    times_root,
    total,
)
from exact_ladder.reading.hamiltonians.products import check_implied_product
from exact_ladder.reading.hamiltonians.scripts import (
    OF_SITE_VALUES,
    Scripts,
    may_be_quantum,
    refuse_operator,
)
from exact_ladder.reading.hamiltonians.symbols import Definition, Symbols
from exact_ladder.reading.parser import parse
from exact_ladder.reading.spellings import FUNCTIONS
from exact_ladder.reading.tree import Node, Symbol, fail, nodes

_ALL_PAIRS = "couples every site to every other, and an infinite range cannot be solved"
_EXACT_FUNCTIONS = {*functions.BY_NAME, *functions.OF_AN_ANGLE, "max", "min", "mod", "delta"}


class Expansion:
    """One method for each kind of node. `bound` always has the values of the open sums' indices."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols, self.sums, self.cell = symbols, symbols.sums, symbols.cell
        self.used_definitions: set[Definition] = set()
        self._open_definitions: list[Definition] = []
        self._sum_node: Node | None = None  # the sum over the lattice that is being written
        self._in_angle = False  # only there may π stand

    def piece(self, node: Node, bound: Bindings) -> Piece:
        """The plain text of a tree, with the indices' values put in. It must be rational."""
        piece = self._with_root(node, bound)
        if piece.root != 1:
            fail(
                node,
                f'"{node}" is irrational at some distances on this lattice. Use an even power, or '
                r"a coupling for each shell: \sum_{n=1}^{3} V_n \sum_{<ij>_n}",
            )
        return piece

    def each_term(self, node: tree.Sum) -> list[Piece]:
        """The terms of a sum over the lattice, apart: those of a rule must each be zero."""
        self._sum_node = node
        return [
            self.piece(node.operands[0], inner) for inner in self.sums.each(read_head(node), {})
        ]

    def _with_root(self, node: Node, bound: Bindings) -> Piece:
        """As `piece`, but a distance's square root may be left for a power to remove."""
        self.sums.step()
        if isinstance(node, tree.Addition | tree.Bracket | tree.Call):
            value = number(evaluate(node, bound))
            if value is not None:
                return number_piece(value)
        match node:
            case tree.Number():
                piece = Piece(node.text)
            case Symbol():
                piece = self._symbol(node, bound)
            case tree.Bracket():
                piece = self._with_root(node.operands[0], bound)
            case tree.Addition():
                piece = self._terms(node, bound)
            case tree.Product():
                piece = self._product(node, bound)
            case tree.Power():
                piece = self._power(node, bound)
            case tree.Call():
                piece = self._call(node, bound)
            case tree.Sum():
                piece = self._multiplied(node, bound) if node.multiplies else self._sum(node, bound)
            case _:
                refuse_operator(node, "For a projector write n_i, which is 0 or 1. ")
        _require_short(len(piece.text))
        return piece

    def _terms(self, node: tree.Addition, bound: Bindings) -> Piece:
        """A sum of terms. Beside sums over the lattice, a term that is in none is left out."""
        pieces = [self.piece(operand, bound) for operand in node.operands]
        if any(piece.is_extensive for piece in pieces):
            for position, operand in enumerate(node.operands):
                if pieces[position].text and not pieces[position].is_extensive:
                    self._leave_out(operand)
                    pieces[position] = NOTHING
        return total(list(zip(node.signs, pieces)))

    def _leave_out(self, constant: Node) -> None:
        """A term outside every sum adds nothing per site, unless it grows with the system."""
        symbols = list(nodes(constant, Symbol))
        for symbol in symbols:
            for index in self.sums.roles.indices.intersection(script_letters(symbol)):
                fail(
                    symbol,
                    f"nothing sums over {index} here: a sum reaches to the next + or - outside "
                    "brackets. Put its terms in brackets, or give this one a sum of its own",
                )
        if any(s.name in ("N", "L", "n") for s in symbols) or any(nodes(constant, tree.Sum)):
            fail(
                constant,
                f'"{constant}" stands outside the sums over the lattice. Write its share of one '
                r"site inside a \sum_i, or leave it out: it changes no ground state",
            )
        self.sums.note(f"the constant {constant} is left out")

    def _sum(self, node: tree.Sum, bound: Bindings) -> Piece:
        """A Σ, with its body written once for each value of its indices in one cell.

        The outermost sum whose index runs over the lattice makes the result extensive.
        """
        terms, size = [], 0
        for inner in self.sums.each(read_head(node), bound):
            covers_lattice = bool(running(inner)) and not running(bound)
            if covers_lattice:
                self._sum_node = node
            piece = self.piece(node.operands[0], inner)
            terms.append(("+", piece._replace(is_extensive=piece.is_extensive or covers_lattice)))
            size += len(piece.text)
            _require_short(size)
        if not terms and not running(bound):
            fail(node, "this sum has no terms")
        return total(terms)

    def _multiplied(self, node: tree.Sum, bound: Bindings) -> Piece:
        """A Π, with its body written once for each value of its indices."""
        each = self.sums.each(read_head(node), bound)
        pieces = [self.piece(node.operands[0], inner) for inner in each]
        if not running(bound) and any(piece.has_site for piece in pieces):
            fail(node, f"a product over the lattice {_ALL_PAIRS}")
        return Piece("*".join(piece.at(PRODUCT) for piece in pieces) or "1", PRODUCT)

    def _product(self, node: tree.Product, bound: Bindings) -> Piece:
        """At most one factor may be a sum over the lattice. The factors' square roots multiply."""
        pieces = self._factors(node, bound)
        if NOTHING in pieces:
            return NOTHING
        if sum(piece.is_extensive for piece in pieces) > 1:
            fail(node, f"a product of two sums over the lattice {_ALL_PAIRS}")
        text, square = pieces[0].at(PRODUCT), pieces[0].root
        for position in range(1, len(pieces)):
            sign, piece = node.signs[position], pieces[position]
            if sign == "/" and piece.is_extensive:
                fail(node.operands[position], f"a division by a sum over the lattice {_ALL_PAIRS}")
            if sign == "·" and piece.has_site and pieces[position - 1].has_site:
                self.sums.note("· multiplies two numbers: the spins are not vectors")
            if not sign.strip():
                check_implied_product(node, position, pieces)
            text += f"/{piece.at(POWER)}" if sign == "/" else f"*{piece.at(PRODUCT)}"
            square *= 1 / piece.root if sign == "/" else piece.root
        is_extensive = any(piece.is_extensive for piece in pieces)
        return times_root(Piece(text, PRODUCT, is_extensive), square)

    def _factors(self, node: tree.Product, bound: Bindings) -> list[Piece]:
        """Those of a product, or nothing if it is a quantum term whose coupling is set to 0.

        Such a term is still read if it can be, so that its spins count among the sites.
        """
        name = self._zero_coupling(node, bound)
        is_left_out = name and may_be_quantum(node, self.sums.roles.has_pauli_z)
        try:
            factors = [self._with_root(operand, bound) for operand in node.operands]
            if not is_left_out:
                return factors
        except ExpressionError as error:
            if not (is_left_out or (name and isinstance(error, QuantumTerm))):
                raise
        assert name
        self.sums.note(f"the quantum term with {name} = 0 is left out")
        self.sums.constants[name] = Fraction(0)
        return [NOTHING]

    def _zero_coupling(self, node: Node, bound: Bindings) -> str | None:
        """A factor of `node` that --at or a definition sets to 0."""
        if isinstance(node, tree.Product | tree.Bracket):
            signs = node.signs if isinstance(node, tree.Product) else ("",)
            factors = [factor for sign, factor in zip(signs, node.operands) if sign != "/"]
            return next(filter(None, (self._zero_coupling(f, bound) for f in factors)), None)
        if not isinstance(node, Symbol):
            return None
        has_place = {*script_letters(node)} & {*running(bound)}
        if node.name in bound or (has_place and not names.looks_like_coupling(node.letter)):
            return None
        scripts = self.symbols.scripts(node, bound)
        defined = self.symbols.definition(scripts)
        if defined:
            self.used_definitions.add(defined[0])
            value = number(evaluate(defined[0].right, {}))
        else:
            value = self.sums.numbers.get(names.find(scripts.name, self.sums.numbers) or "")
        return scripts.name if value == 0 else None

    def _power(self, node: tree.Power, bound: Bindings) -> Piece:
        """A power. (-1)^i is an alternating sign, and the z of (S_i + S_j)^z is a component."""
        base, exponent = node.operands
        if number(evaluate(base, bound)) == -1:
            terms = coordinates_in(exponent, bound, self.sums)
            if terms and number(evaluate(exponent, bound)) is None:
                return self._alternating(terms, bound)
        if isinstance(exponent, Symbol) and exponent.name == "z" and "z" not in bound:
            if may_be_quantum(base, self.sums.roles.has_pauli_z):
                fail(node, "only a vector has a z component; write this term in components")
            return self.piece(base, bound)
        return self._raised(self._with_root(base, bound), exponent, bound)

    def _alternating(self, terms: list[Index], bound: Bindings) -> Piece:
        """(-1) to the power of a sum of places."""
        if any(x.offset.denominator != 1 or x.stride.denominator != 1 for x in terms):
            fail(self._sum_node or tree.Node(()), "the exponent of -1 must be a whole number")
        if self.sums.geometry or any(index.axis for index in running(bound).values()):
            return self.cell.staggered(terms)
        offset, stride = sum(x.offset for x in terms), sum(x.stride for x in terms)
        return self.cell.alternating(Index(Fraction(offset), Fraction(stride)), self._sum_node)

    def _raised(self, base: Piece, exponent: Node, bound: Bindings) -> Piece:
        """`base` to a power, unless that would couple all sites or be a power of e."""
        if base.is_extensive:
            fail(exponent, f"a power of a sum over the lattice {_ALL_PAIRS}")
        if base.text == "e":
            fail(exponent, f"powers of e are irrational. {EXACT}")
        written = self.piece(exponent, bound).at(ATOM)
        return raised(base, written, number(evaluate(exponent, bound)))

    def _call(self, node: tree.Call, bound: Bindings) -> Piece:
        """The plain form knows the functions, and makes a table of each."""
        if node.function in FUNCTIONS - _EXACT_FUNCTIONS:
            fail(node, f"{node.function} gives irrational numbers. {EXACT}")
        if node.function not in _EXACT_FUNCTIONS:
            fail(node, f"{node.function} {OF_SITE_VALUES}")
        ends = self._ends_of_distance(node, bound)
        if ends:
            return distance_piece(node, ends[0], ends[1], self.sums)
        outside, self._in_angle = self._in_angle, node.function in functions.OF_AN_ANGLE
        arguments = [self.piece(operand, bound) for operand in node.operands]
        self._in_angle = outside
        if any(argument.is_extensive for argument in arguments):
            fail(node, f"a {node.function} of a sum over the lattice {_ALL_PAIRS}")
        if node.function == "sqrt" and re.fullmatch(r"[\d/]+", arguments[0].text):
            root = functions.exact_root(number(evaluate(node.operands[0], bound)) or Fraction(0))
            if root is None:
                fail(node, f'"{node}" is not a rational number. {EXACT}')
            return number_piece(root)
        return Piece(f"{node.function}({', '.join(part.text or '0' for part in arguments)})")

    def _ends_of_distance(self, node: tree.Call, bound: Bindings) -> list[Index]:
        """The two places of |i - j| or |r_i - r_j|; none for any other function."""
        inner = node.operands[0]
        is_difference = isinstance(inner, tree.Addition) and inner.signs == ("+", "-")
        if node.function != "abs" or not is_difference:
            return []
        positions = self.sums.roles.positions - {*self.symbols.known.hinted}
        places = []
        for end in inner.operands:
            value = evaluate(end, bound)
            if isinstance(value, Index) and value.stride:
                places.append(value)
            elif isinstance(end, Symbol) and end.letter in positions:
                places += self.symbols.scripts(end, bound).places
        return places if len(places) == 2 else []

    def _symbol(self, symbol: Symbol, bound: Bindings) -> Piece:
        """A symbol with its powers: an index's value, π, a definition, a site or a coupling."""
        if symbol.name in bound and not (symbol.below or symbol.index or symbol.is_word):
            value = number(bound[symbol.name])
            if value is None:
                refuse_lone_index(symbol, self.sums.roles.has_ladder_operators)
            piece, powers = number_piece(value), [parse(script) for script in symbol.above]
        elif symbol.name == "pi" and symbol.is_bare and self._in_angle:
            piece, powers = Piece("pi"), []
        else:
            refuse_exponential(symbol)
            scripts = self.symbols.scripts(symbol, bound)
            defined, powers = self.symbols.definition(scripts), scripts.powers
            if defined:
                definition, indices = defined
                piece = self._defined(scripts, definition, {**bound, **indices})
            elif scripts.places:
                self.symbols.legs.record(symbol, bound)
                piece = self.symbols.site(scripts, self._sum_node)
            else:
                piece = self.symbols.coupling(scripts)
        for exponent in powers:
            piece = self._raised(piece, exponent, bound)
        return piece

    def _defined(self, scripts: Scripts, definition: Definition, bound: Bindings) -> Piece:
        """The right side of a symbol's definition, unless that leads back to the symbol."""
        symbol, partly_defined = scripts.symbol, self.symbols.partly_defined
        is_deep = len(self._open_definitions) > limits.DELTA_NESTING
        if definition in self._open_definitions or is_deep:
            advice = "a constant on its right side needs a letter of its own"
            fail(symbol, f"{definition.left} is defined by itself, or by too many steps; {advice}")
        self.used_definitions.add(definition)
        self._open_definitions.append(definition)
        met_before = len(partly_defined.met)
        try:
            piece = self._with_root(definition.right, bound)
        finally:
            self._open_definitions.pop()
        spin = (scripts.spin_name, len(scripts.places))
        partly_defined.record_definition(spin, symbol, met_before)
        return piece


def _require_short(characters: int) -> None:
    if characters > limits.EXPRESSION_CHARACTERS:
        raise LimitError(f"the sums expand to over {limits.EXPRESSION_CHARACTERS:,} characters")
