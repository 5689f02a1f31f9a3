"""One claim, read: every formula in it parsed and checked for sense, none yet for truth."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from exact_ladder.claims.files import KEYS, REMARKS, STATEMENTS, Entries
from exact_ladder.claims.scope import Scope, read_scope
from exact_ladder.claims.variables import Variables
from exact_ladder.errors import ClaimError, ExactLadderError, located, shorten, unknown
from exact_ladder.exact.affine import ONE, Affine
from exact_ladder.models.model import FIXED, Model
from exact_ladder.models.words import Window, Word, read_domains
from exact_ladder.reading.names import find, read_name
from exact_ladder.reading.parser import Parser
from exact_ladder.reading.polynomial import Polynomial
from exact_ladder.reading.text import plain
from exact_ladder.reading.toml import known_keys, stranger_message
from exact_ladder.reading.values import (
    read_number,
    refuse_spreadsheet_damage,
    split_conditions,
    with_decimal_points,
)
from exact_ladder.solver.problem import resolve
from exact_ladder.solver.states import KINDS, SEPARATED

Formula = Mapping[str, Polynomial]
"""The coefficient of each open coupling and of FIXED, as a polynomial in the axis."""

_Items = TypeVar("_Items")
_ENERGY_SIGN = re.compile(r"^[\s$]*(?P<name>\\(?:var)?epsilon|[εϵeE]|eps)(?:_\{?\w+\}?)?[\s&]*=")


@dataclass(frozen=True)
class Claim:
    scope: Scope
    energy: Formula | None = None
    kind: str | None = None
    state: tuple[tuple[Word, Affine], ...] | None = None  # each domain with its share of the sites
    frequencies: Mapping[Window, Affine] | None = None
    phases: tuple[Formula, ...] | None = None
    critical: tuple[Fraction, ...] | None = None
    boundary: Formula | None = None
    identity: tuple[Mapping[str, Fraction], ...] | None = None  # the sides, as linear forms


def label_of(entries: Entries) -> str:
    label = known_keys(entries.values, ["label"])[0].get("label", "")
    return str(label).strip() or f"line {entries.line}"


def read_claim(entries: Entries, variables: Variables) -> Claim:
    if entries.fault:
        raise ClaimError(entries.fault)
    model = variables.graph.model
    values, strangers = known_keys(entries.values, KEYS + REMARKS)
    conditions = [values.get("at", "")] + [
        _condition(model, k, entries.values[k]) for k in strangers
    ]
    with located("at"):
        if isinstance(conditions[0], dict):
            conditions[:1] = [f"{name}={value}" for name, value in conditions[0].items()]
        refuse_spreadsheet_damage(_text(conditions[0]) if conditions else "")
        scope = read_scope(model, ";".join(map(_text, conditions)))
    reader = _Reader(scope, variables, entries.decimal_commas)
    statements = {}
    for key in STATEMENTS:
        if key in values:
            with located(key):
                statements[key] = getattr(reader, key)(values[key])
    if not statements:
        raise ClaimError(f"the claim is empty; it needs one of {', '.join(STATEMENTS)}")
    if "kind" in statements and not {"energy", "state", "frequencies"} & {*statements}:
        raise ClaimError("a kind alone names no phase; add its energy, state or frequencies")
    return Claim(scope, **statements)


def _condition(model: Model, key: str, value: Any) -> str:
    """A column that is named after a coupling or a density is a part of `at`."""
    try:
        name = resolve(model, read_name(key))
    except ExactLadderError:
        raise ClaimError(stranger_message(key, KEYS + model.couplings + model.densities)) from None
    with located(name):
        refuse_spreadsheet_damage(text := _text(value))
    return text if re.search(r"[<>≤≥=]|\\[lg][et]", plain(text)) else f"{name}={text}"


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ClaimError(f"expected text in quotes, not {shorten(str(value), 40)}")
    return str(value)


class _Reader:
    """One method for each of STATEMENTS."""

    def __init__(self, scope: Scope, variables: Variables, decimal_commas: bool) -> None:
        self.scope, self.variables, self.decimal_commas = scope, variables, decimal_commas
        self.model, self.axis = scope.problem.model, scope.problem.axis

    def energy(self, value: Any) -> Formula:
        text = _text(value)
        if (sign := _ENERGY_SIGN.match(text)) and not find(sign["name"], self.model.couplings):
            text = text[sign.end() :]
        return self._linear(self._parser(text, self._names).expression())

    def kind(self, value: Any) -> str:
        kind = re.sub(r"[\s_-]+", "-", plain(_text(value)).strip().lower())
        kind = {"separated": SEPARATED, "phase-separation": SEPARATED}.get(kind, kind)
        if kind not in KINDS:
            raise ClaimError(unknown("kind", kind, KINDS))
        return kind

    def state(self, value: Any) -> tuple[tuple[Word, Affine], ...]:
        domains = []
        for word, length, exponent in read_domains(self.model.alphabet, _text(value)):
            if exponent is None:
                return ((word, Affine(ONE)),)
            count = self._parser(exponent, ["L", *self.model.densities]).expression()
            if not (per_cell := count.linear_in(["L"])) or "L" not in exponent:
                raise ClaimError(f'the exponent "{shorten(exponent, 30)}" must be a multiple of L')
            cells = Fraction(length, len(self.model.sites))
            domains.append((word, self._affine(per_cell["L"]) * cells))
        return tuple(domains)

    def frequencies(self, value: Any) -> dict[Window, Affine]:
        if isinstance(value, dict):
            pairs = list(value.items())
        else:
            chains = [part.split("=") for part in split_conditions(_text(value).replace("$", ""))]
            if not all(len(chain) > 1 for chain in chains):
                raise ClaimError('expected entries such as "u3=1, v3=1"')
            pairs = [(name, chain[-1]) for chain in chains for name in chain[:-1]]
        found: dict[Window, Affine] = {}
        for name, text in pairs:
            with located(shorten(name, 30)):
                if (window := self.variables.window(name)) in found:
                    raise ClaimError("this window is given twice")
                found[window] = self._affine(self._parser(text, self.model.densities).expression())
        return _not_empty(found)

    def phases(self, value: Any) -> tuple[Formula, ...]:
        return tuple(map(self.energy, self._items(value)))

    def critical(self, value: Any) -> tuple[Fraction, ...]:
        if self.axis is None:
            raise ClaimError("with no density held there are no critical values")
        found = set()
        for item in self._items(value):
            size = re.sub(r"^[\s$]*(±|\\pm|\+/?-)", "", text := _text(item))
            found |= {number := read_number(size), number if size == text else -number}
        return tuple(sorted(found))

    def boundary(self, value: Any) -> Formula:
        sides = self._parser(value, self._names).sides()
        if len(sides) != 2:
            raise ClaimError('expected one equality, such as "J = 2*K"')
        return self._linear(sides[0] - sides[1])

    def identity(self, value: Any) -> tuple[Mapping[str, Fraction], ...]:
        sides = self._parser(value, self.variables.names).sides()
        if len(sides) < 2:
            raise ClaimError('expected an equality, such as "x1 = u1 - u2"')
        forms = []
        for side in sides:
            parts = side.linear_in(sorted(side.names, key=self.variables.names.index))
            if parts is None:
                raise ClaimError("an identity must be linear")
            forms.append(
                {name: part.constant or Fraction(0) for name, part in parts.items() if part}
            )
        return tuple(forms)

    @property
    def _names(self) -> Sequence[str]:
        return self.model.couplings + self.model.densities

    def _parser(self, value: Any, known: Sequence[str]) -> Parser:
        refuse_spreadsheet_damage(text := _text(value))
        text = re.sub(r"(?<!\\)[.,;][\s$]*$", "", text)  # the punctuation of a pasted formula
        return Parser(with_decimal_points(text) if self.decimal_commas else text, known)

    def _at_scope(self, polynomial: Polynomial) -> Polynomial:
        polynomial = polynomial.substituted(self.scope.values)
        for name in self.scope.problem.released:
            if name in polynomial.names:
                raise ClaimError(f"{name} is free here, so it has no value; fix it in `at`")
        return polynomial

    def _linear(self, polynomial: Polynomial) -> Formula:
        parts = self._at_scope(polynomial).linear_in(self.scope.problem.open_couplings)
        if parts is None:
            raise ClaimError("it is not linear in the couplings")
        return parts

    def _affine(self, polynomial: Polynomial) -> Affine:
        parts = self._at_scope(polynomial).linear_in([self.axis] if self.axis else [])
        if parts is None:
            raise ClaimError(f"it must be linear in {self.axis}")
        slope = parts[self.axis].constant if self.axis else None
        return Affine(parts[FIXED].constant or Fraction(0), slope or Fraction(0))

    def _items(self, value: Any) -> list[Any]:
        if isinstance(value, list):
            return _not_empty(value)
        refuse_spreadsheet_damage(text := _text(value).strip())
        text = re.sub(r"^\[(.*)\]$", r"\1", text).replace('"', "")
        if re.fullmatch(r"[-−]?\d+,\d+", text):
            two, one = text.replace(",", "; "), text.replace(",", ".")
            raise ClaimError(f'"{text}" is ambiguous: write "{two}" or "{one}"')
        separator = next(
            (s for s in (r"(?<!\\)[;|\n]", r"(?<!\\),\s") if re.search(s, text)), r"(?<!\\),"
        )
        return _not_empty([item for item in re.split(separator, text) if item.strip()])


def _not_empty(items: _Items) -> _Items:
    if not items:
        raise ClaimError("it is empty")
    return items
