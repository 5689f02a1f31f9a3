"""What the scripts of a symbol say: where it stands, what it is called, and to what power."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NoReturn

from exact_ladder.errors import QuantumTerm
from exact_ladder.reading.brackets import split, unbracketed
from exact_ladder.reading.hamiltonians.indices import (
    AXES,
    LETTER_KINDS,
    Bindings,
    Index,
    Value,
    evaluate,
    is_running,
    letters_of,
    number,
)
from exact_ladder.reading.hamiltonians.letters import single_letters
from exact_ladder.reading.names import label
from exact_ladder.reading.parser import LAYOUT, parse
from exact_ladder.reading.refusals import QUANTUM
from exact_ladder.reading.spellings import GREEK, IN_A_NAME
from exact_ladder.reading.tokens import Token, Tokens, joined, kinds
from exact_ladder.reading.tree import Node, Operator, Symbol, ambiguous, fail, nodes

OF_SITE_VALUES = (
    "depends on the values of sites, as a function does. Write a coupling for each pair of values, "
    r"as in J_{12} \delta(s_i, 1) \delta(s_j, 2) or, for a clock model, \cos(2\pi(s_i - s_j)/4)"
)
_COMPONENTS = {"x": "x", "y": "y", "plus": "+", "minus": "-"}  # by their spelling in a name
_OFF_DIAGONAL = {*_COMPONENTS, "pm", "dagger"}
_LEG = re.compile(r"[A-Zabcdlrtu]|[A-Za-z]{2,}")
_COLOURS = {*"abc", *GREEK.values()}  # as superscripts, these indices are no powers
_ATOMS = (*LETTER_KINDS, "word", "number")
_STEP = re.compile(r"([-+])(\d{0,4})([eau]_)?([a-z]+|\d)")  # as in +x, -2y or +e_1


@dataclass
class Scripts:
    """`parts` are the indices and labels in order, each with what joins it to the one before."""

    symbol: Symbol
    parts: list[tuple[str, Value]] = field(default_factory=list)
    powers: list[Node] = field(default_factory=list)
    colour: str = ""  # the index of a superscript that was taken for a label

    @property
    def places(self) -> list[Index]:
        return [value for _, value in self.parts if isinstance(value, Index) and value.stride]

    @property
    def name(self) -> str:
        """The plain name, without the places: S_1 for S_{i,1}, and J_2 for J_k at k = 2."""
        labels = ""
        for joint, value in self.parts:
            if not is_running(value):
                labels += (joint if labels else "_") + _in_a_name(value)
        return self.symbol.letter + labels + "'" * self.symbol.primes

    @property
    def spin_name(self) -> str:
        """The name without any component: S_1 for S^z_{i,1}, and for S^+_{i,1}."""
        components = {"z"} if self.symbol.letter == "n" else {"z", *_OFF_DIAGONAL}
        return Scripts(self.symbol, [p for p in self.parts if p[1] not in components]).name

    def site_and_component(self) -> tuple[str, str]:
        """A site's name, and the x, y, + or - that it has. That is empty for the z component."""
        is_occupation = self.symbol.letter == "n"  # whose + and - are an electron's spins
        labels = [str(value) for _, value in self.parts if value in _OFF_DIAGONAL]
        if is_occupation:
            labels = []
        has_z = any(value == "z" for _, value in self.parts)
        if labels and (len(labels) + has_z > 1 or labels[0] not in _COMPONENTS):
            refuse_operator(self.symbol)
        return self.spin_name, _COMPONENTS[labels[0]] if labels else ""


def may_be_quantum(node: Node, has_pauli_z: bool) -> bool:
    """Whether a ket, a dagger, an x or y component or, beside a Z, an X or a Y stands in a term."""
    if has_pauli_z and any(symbol.letter in ("X", "Y") for symbol in nodes(node, Symbol)):
        return True
    scripts = [script for symbol in nodes(node, Symbol) for script in symbol.above + symbol.below]
    labels = {IN_A_NAME.get(script[0].kind, joined(script)) for script in scripts}
    labels |= {symbol.component for symbol in nodes(node, Symbol)}
    return bool(labels & _OFF_DIAGONAL) or any(nodes(node, Operator))


def refuse_operator(node: Node, hint: str = "") -> NoReturn:
    fail(node, f"this is a quantum operator. {hint}{QUANTUM}", QuantumTerm)


def _in_a_name(value: Value) -> str:
    if isinstance(value, str):
        return value
    return str(value.offset).replace("-", "m").replace("/", "_")


@dataclass(frozen=True)
class ScriptReader:
    """`axes` are the lattice's, if it is square or cubic.

    In the `plain` form places stand in brackets, and a subscript is a part of the name.
    """

    axes: str
    numbered_legs: frozenset[str]
    plain: bool

    def read(self, symbol: Symbol, bound: Bindings) -> Scripts:
        """Sort a symbol's scripts into places, labels and powers, with the indices' values put in.

        Subscripts and a bracketed index come first. Superscripts that are places come before the
        others, since whether a symbol is a site decides what those mean.
        """
        scripts = Scripts(symbol)
        has_legs = symbol.letter in self.numbered_legs
        constant = {name: value for name, value in bound.items() if not is_running(value)}
        for script in symbol.below:
            is_name = self.plain and (len(script) == 1 or bool(symbol.index))
            scripts.parts += self._parts(script, constant if is_name else bound, has_legs)
        if symbol.index:
            self._read_index(scripts, bound)
        if kinds(sum(symbol.arguments, ())) == ["number"]:  # J(2) is J_2
            scripts.parts.append(("_", joined(symbol.arguments[0])))
        above = [slot for script in symbol.above for slot in split(script, ",")]
        if scripts.places:  # the upper x of S^x_{x,y} is a component, and no second place
            scripts.parts += [("_", joined(x)) for x in above if _is_running_axis(x, bound)]
            above = [slot for slot in above if not _is_running_axis(slot, bound)]
        located = [slot for slot in above if _is_place(slot, bound)]
        for slot in located:
            scripts.parts += self._parts(unbracketed(slot, "("), bound, has_legs)
        for slot in above:
            if slot not in located:
                self._read_superscript(scripts, slot, bound)
        if symbol.component:
            scripts.parts.append(("_", symbol.component))
        if scripts.places:
            scripts.parts = [("_", value) for _, value in scripts.parts]
        return scripts

    def _read_index(self, scripts: Scripts, bound: Bindings) -> None:
        """A bracket is an index in s[i+1] and V(r), but could be a factor in J(k+1)."""
        symbol, spelled = scripts.symbol, joined(scripts.symbol.index)
        inside = list(self._parts(symbol.index, bound, False))
        is_function = re.fullmatch(r"[a-z]+|\|?[a-z]-[a-z]\|?", spelled)
        if scripts.places or not (is_function or any(is_running(value) for _, value in inside)):
            ambiguous(symbol, f"{symbol.name}*({spelled})", f"{symbol.name}_{{{spelled}}}")
        scripts.parts += inside

    def _read_superscript(self, scripts: Scripts, slot: Tokens, bound: Bindings) -> None:
        """A superscript is a label, as in S^z, S^A and J^{(2)}, or else a power."""
        on_site = bool(scripts.places)
        if on_site and slot[0].text == "z" and len(slot) > 1:  # S_i^{z2}
            slot = slot[1:]
        if on_site and kinds(slot) == ["+", "number"]:  # S_i^{+2} would be a power of S^z
            letter, power = scripts.symbol.letter, slot[1].text
            ambiguous(scripts.symbol, f"({letter}^+)^{power}", f"{letter}^{power}")
        spelled, inside = joined(slot), unbracketed(slot, "(")
        value = bound.get(spelled)
        if on_site and isinstance(value, Index) and spelled in _COLOURS:
            scripts.colour = spelled
        is_lettered = {*kinds(slot)} <= {"name", "word"} and value is None
        is_label = is_lettered and (not on_site or spelled in AXES or _LEG.fullmatch(spelled))
        is_marked = inside != slot or slot[-1].kind in IN_A_NAME
        if is_label or is_marked or isinstance(value, str) or spelled == scripts.colour:
            scripts.parts += self._parts(inside, bound, False)
        elif on_site and (spelled == "1" or value is not None):
            fail(
                slot[0],
                f"ambiguous: is {spelled} a leg or a power? Write a leg as in S_{{i,{spelled}}}, "
                f"and a power as in (S_i)^{spelled}",
            )
        else:
            scripts.powers.append(_tree(slot))

    def _parts(
        self, script: Tokens, bound: Bindings, has_legs: bool
    ) -> Iterator[tuple[str, Value]]:
        """The indices and labels of one script, each with what joins it to the last in a name.

        That is "_" after a comma, and nothing between two that touch, as the i and α of S_{iα} do.
        """
        for item in split(script, ",", ";"):
            slot = _without_ring(
                tuple(t for t in item if t.kind not in ("{", "}", "bold", *LAYOUT))
            )
            letters = single_letters(slot)
            site = self._stepped(slot, bound)
            if site:
                yield "_", site
            elif not _has_index(letters, bound):
                yield "_", _label(slot)
            else:
                for count, run in enumerate(_juxtaposed(letters, bound, has_legs)):
                    yield "" if count else "_", _value(run, bound)

    def _stepped(self, slot: Tokens, bound: Bindings) -> Index | None:
        r"""The site that `slot` names, if it steps from a site of a lattice, as i+\hat x does."""
        spelled = joined(slot)
        name = re.split("[-+]", spelled)[0]
        start = bound.get(name)
        if name == spelled or not isinstance(start, Index) or not start.site:
            return None
        steps = _STEP.findall(spelled[len(name) :])
        axes = [_axis(letter, bool(unit), bound) for _, _, unit, letter in steps]
        if name + "".join(map("".join, steps)) != spelled or not {*axes} <= {*self.axes}:
            other_way = "an index for each direction"
            if self.axes:
                other_way = rf"steps such as {name}+\hat x-2\hat y"
            fail(
                slot[0],
                rf"{spelled} names no site of this lattice. Use a sum such as \sum_{{<ij>}}, or "
                + other_way,
            )
        shift = [0] * len(self.axes)
        for (sign, times, _, _), axis in zip(steps, axes):
            shift[AXES.index(axis)] += int(sign + (times or "1"))
        return Index.of_site(start.site.moved(shift))


def _axis(letter: str, is_unit_vector: bool, bound: Bindings) -> str:
    """A number counts the axes in e_1 alone: i + 1 could be any neighbour."""
    value = bound.get(letter, letter)
    name = value if isinstance(value, str) else str(number(value))
    if is_unit_vector and name in ("1", "2", "3"):
        return AXES[int(name) - 1]
    return name


def _without_ring(slot: Tokens) -> Tokens:
    """The i+1 of "(i+1) mod N". Every chain here is closed, or endless."""
    if len(slot) > 2 and slot[-2].text in ("modulo", "mod", "%") and slot[-1].text in "NL":
        return unbracketed(slot[:-2], "(")
    return slot


@lru_cache(maxsize=1024)  # a sum meets the same script again for each of its terms
def _tree(script: Tokens) -> Node:
    return parse(script)


def _is_running_axis(slot: Tokens, bound: Bindings) -> bool:
    return joined(slot) in tuple(AXES) and is_running(bound.get(joined(slot)))


def _is_place(slot: Tokens, bound: Bindings) -> bool:
    """Whether a superscript works out to a place on the lattice, as in σ^{(i+1)}."""
    names = {token.text for token in slot if token.kind == "name"}
    return bool(names) and names <= {*bound} and is_running(evaluate(_tree(slot), bound))


def _has_index(tokens: Tokens, bound: Bindings) -> bool:
    """J_{int} and J_{nn} have none, whatever i and n stand for."""
    names = [token.text for token in tokens if token.kind == "name"]
    are_bound = [name in bound or f"{name}'" in bound for name in names]
    is_word = len(names) == len(tokens) > 2 and not all(are_bound)
    return any(are_bound) and not is_word and not re.fullmatch("n{2,}", joined(tokens))


def _juxtaposed(slot: Tokens, bound: Bindings, has_legs: bool) -> list[Tokens]:
    """The indices of a script with no commas, such as the i+1 and the α of S_{i+1α}."""
    if "_" in kinds(slot):
        fail(slot[0], f"a coupling with this subscript {OF_SITE_VALUES}")
    runs: list[list[Token]] = [[slot[0]]]
    for before, token in pairwise(slot):
        touches = before.kind in (*_ATOMS, "'") and token.kind in _ATOMS
        is_multiple = before.kind == "number" and token.text in bound and not has_legs
        is_last_sign = token is slot[-1] and token.kind in ("+", "-")  # as in n_{i+}
        if (touches and not is_multiple) or is_last_sign:
            runs.append([])
        runs[-1].append(token)
    return list(map(tuple, runs))


def _value(run: Tokens, bound: Bindings) -> Value:
    """One index or label of a script, worked out if it has an index in it."""
    if not _has_index(run, bound):
        return _label(run)
    value = evaluate(_tree(run), bound)
    if value is None:
        _refuse_index(run, bound)
    return value


def _label(slot: Tokens) -> str:
    if letters_of(slot) and {"+", "-", "|"} & {*kinds(slot)}:
        _refuse_index(slot, {})
    return label(slot)


def _refuse_index(run: Tokens, bound: Bindings) -> NoReturn:
    """Refuse a script that is no index, naming the letter that nothing sums over if one is."""
    for token in run:
        if token.kind == "name" and token.text not in bound:
            hint = f"for a distance, give its values as in \\sum_{{{token.text}=1}}^{{3}}"
            if token.text in AXES and token != run[0]:
                hint += ", and for an axis, add --lattice square or cubic"
            fail(
                token,
                f"nothing sums over {token.text} here. A sum reaches to the next + or - outside "
                f"brackets; {hint}",
            )
    fail(
        run[0],
        "an index must be a place plus a whole number, as in i+1 or 2i+1. A lattice has "
        "neighbour sums, or an index for each direction",
    )
