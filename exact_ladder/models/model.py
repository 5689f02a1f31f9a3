"""A classical chain or ladder: its unit cell, its energy and what can be held fixed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from exact_ladder import limits
from exact_ladder.errors import ExactLadderError, LimitError, ModelError, shorten, unknown
from exact_ladder.models.words import Alphabet, Window
from exact_ladder.reading.names import find, read_name
from exact_ladder.reading.parser import Parser
from exact_ladder.reading.polynomial import Polynomial
from exact_ladder.reading.values import read_number

_Value = TypeVar("_Value")

FIXED = "1"  # the key of the part of the energy that has no coupling
KEYS = (
    *("name", "description", "hamiltonian", "forbid", "sites"),
    *("densities", "windows", "auxiliary", "layout"),
)


@dataclass(frozen=True)
class Terms:
    """A model's formulas, read. Each is a sum over one cell."""

    energy: Mapping[str, Polynomial]  # the coefficient of each coupling, then FIXED if it is there
    densities: Mapping[str, Polynomial]
    forbid: tuple[Polynomial, ...]
    auxiliary: Mapping[str, Polynomial]


@dataclass(frozen=True, init=False)
class Model:
    """A chain or ladder. The arguments are the keys of a model file; see docs/models.md.

    >>> model = Model("J*s[i]*s[i+1] - h*s[i]", sites={"s": [1, -1]}, densities={"m": "s[i]"})
    >>> model.couplings, model.densities, model.sites, model.window
    (('J', 'h'), ('m',), ('s',), 2)
    """

    name: str
    description: str = field(repr=False)
    hamiltonian: str = field(compare=False)
    couplings: tuple[str, ...] = field(repr=False)
    densities: tuple[str, ...] = field(repr=False)
    sites: tuple[str, ...] = field(repr=False)
    window: int = field(repr=False)
    alphabet: Alphabet = field(repr=False)
    terms: Terms = field(repr=False, hash=False)
    window_names: Mapping[Window, str] = field(repr=False, hash=False)
    layout: tuple[tuple[Fraction, Fraction], ...] = field(repr=False)
    source: Mapping[str, Any] = field(repr=False, compare=False)  # enough to build it again

    def __init__(
        self,
        hamiltonian: str,
        sites: Mapping[str, Sequence[Any]],
        densities: Mapping[str, str] | None = None,
        forbid: Sequence[str] = (),
        *,
        name: str = "",
        description: str = "",
        windows: Mapping[str, Mapping[str, str]] | None = None,
        auxiliary: Mapping[str, str] | None = None,
        layout: Mapping[str, Sequence[Any]] | None = None,
    ) -> None:
        cell = _read_sites(sites)
        reader = _Reader(cell)
        forbid = [forbid] if isinstance(forbid, str) else forbid
        terms = reader.terms(hamiltonian, densities, forbid, auxiliary)
        window = _window_length(terms)
        source = {
            "name": str(name),
            "hamiltonian": hamiltonian,
            "forbid": list(forbid),
            "sites": {site: list(map(str, values)) for site, values in cell.items()},
            "densities": {str(key): text for key, text in (densities or {}).items()},
        }
        vars(self).update(
            name=str(name).strip(),
            description=str(description).strip(),
            hamiltonian=" ".join(hamiltonian.split()),
            couplings=tuple(key for key in terms.energy if key != FIXED),
            densities=tuple(terms.densities),
            sites=tuple(cell),
            window=window,
            alphabet=reader.alphabet,
            terms=terms,
            window_names=reader.window_names(windows, window),
            layout=reader.layout(layout),
            source=source,
        )

    @cached_property
    def lifts(self) -> tuple[Fraction, ...]:
        """Each site's height in a staggered word, from -1/2 to 1/2."""
        heights = [y for _, y in self.layout]
        low, high = min(heights), max(heights)
        return tuple((y - (low + high) / 2) / (high - low or 1) for y in heights)

    def window_name(self, window: Window) -> str:
        """The name that the model gives a window or, failing that, its spelling."""
        if window in self.window_names:
            return self.window_names[window]
        spelling = self.alphabet.spell(window.word, window.start)
        return f"{self.sites[window.start]}:{spelling}" if len(self.sites) > 1 else spelling

    def ordered(self, windows: Iterable[Window]) -> list[Window]:
        """The named windows in the model's order, then the others."""
        if not self.window_names:
            return sorted(windows)
        rank = {window: k for k, window in enumerate(self.window_names)}
        return sorted(windows, key=lambda window: (rank.get(window, len(rank)), window))

    def named(self, values: Mapping[Window, _Value]) -> list[tuple[str, _Value]]:
        return [(self.window_name(window), values[window]) for window in self.ordered(values)]


@contextmanager
def _at(*keys: str) -> Iterator[None]:
    """Name the key in an error, and note it for the file reader, which finds its line."""
    try:
        yield
    except ExactLadderError as error:
        error.prefix(".".join(shorten(key, 30) for key in keys))
        vars(error)["keys"] = keys
        raise


def _entries(key: str, table: Any, example: str) -> Iterator[tuple[tuple[str, str], str, Any]]:
    """Each entry of a table: its place, its name in ASCII, and its value."""
    with _at(key):
        if not isinstance(table, Mapping | None):
            raise ModelError(f"expected a table with entries such as {example}")
    seen = set()
    for typed, value in (table or {}).items():
        with _at(key, str(typed)):
            if (name := read_name(typed)) in seen:
                raise ModelError(f"{name} is given twice")
        seen.add(name)
        yield (key, str(typed)), name, value


def _numbers(values: Any, example: str) -> list[Fraction]:
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or not len(values):
        raise ModelError(f"expected a list of numbers such as {example}")
    if len(values) > limits.SITE_VALUES:
        raise LimitError(f"more than {limits.SITE_VALUES} values")
    return [read_number(value) for value in values]


def _read_sites(sites: Any) -> dict[str, tuple[Fraction, ...]]:
    cell = {}
    for place, name, typed in _entries("sites", sites, "s = [1, -1]"):
        with _at(*place):
            values = _numbers(typed, "[1, -1]")
            if len(set(values)) < len(values):
                raise ModelError("a value is listed twice")
            if name in ("i", "delta"):
                raise ModelError(f'"{name}" cannot name a site')
            cell[name] = tuple(sorted(values, reverse=True))
            if len(cell) > limits.SITES:
                raise LimitError(f"a cell has more than {limits.SITES} sites")
    if not cell:
        with _at("sites"):
            raise ModelError("the unit cell is empty; add a site such as s = [1, -1]")
    return cell


def _extent(polynomial: Polynomial) -> int:
    positions = polynomial.positions
    return positions[-1] - positions[0] + 1 if positions else 1


def _window_length(terms: Terms) -> int:
    sums = (*terms.energy.values(), *terms.densities.values())
    length = max(
        map(_extent, [*terms.forbid, *(t for s in sums for t in s.each_term())]), default=1
    )
    for name, polynomial in terms.auxiliary.items():
        with _at("auxiliary", name):
            if any(_extent(term) > length for term in polynomial.each_term()):
                raise ModelError(f"a term is longer than the window of {length} sites")
    return length


class _Reader:
    """Reads the parts of a model that refer to its sites."""

    def __init__(self, cell: Mapping[str, tuple[Fraction, ...]]) -> None:
        self.sites = list(cell)
        self.alphabet = Alphabet(tuple(cell.values()))

    def terms(self, hamiltonian: Any, densities: Any, forbid: Any, auxiliary: Any) -> Terms:
        with _at("hamiltonian"):
            polynomial, couplings = self._formula(hamiltonian)
        energy = polynomial.linear_in(couplings) or {}
        if couplings and not energy[FIXED]:
            del energy[FIXED]
        with _at("forbid"):
            if not isinstance(forbid, list | tuple):
                raise ModelError('expected a list such as ["n[i]*n[i+1]"]')
            forbidden = tuple(map(self._of_sites, forbid))
        taken = {**dict.fromkeys(couplings, "a coupling"), **dict.fromkeys(self.sites, "a site")}
        taken.setdefault("L", "the number of cells")
        named = self._named("densities", densities, taken)
        return Terms(energy, named, forbidden, self._named("auxiliary", auxiliary, taken))

    def _named(self, key: str, table: Any, taken: dict[str, str]) -> dict[str, Polynomial]:
        formulas = {}
        for place, name, text in _entries(key, table, 'm = "s[i]"'):
            with _at(*place):
                if name in taken:
                    raise ModelError(f"{name} already names {taken[name]}; choose another name")
                formulas[name], taken[name] = self._of_sites(text), f"one of the {key}"
        return formulas

    def _formula(self, text: Any) -> tuple[Polynomial, list[str]]:
        if not isinstance(text, str) or not text.strip():
            raise ModelError('expected a formula in quotes, such as "J*s[i]*s[i+1]"')
        parser = Parser(text, sites=self.sites)
        try:
            return parser.expression(), parser.couplings
        except ExactLadderError as error:
            line = text.split("\n")[text.count("\n", 0, parser.position)]
            vars(error)["snippet"] = line.strip()
            raise

    def _of_sites(self, text: Any) -> Polynomial:
        polynomial, couplings = self._formula(text)
        if couplings:
            stranger = unknown("site", couplings[0], self.sites)
            raise ModelError(f'only sites and numbers may stand in "{shorten(text)}": {stranger}')
        return polynomial

    def _position(self, name: str) -> int:
        if (site := find(name, self.sites)) is None:
            raise ModelError(unknown("site", name, self.sites))
        return self.sites.index(site)

    def window_names(self, windows: Any, length: int) -> dict[Window, str]:
        named: dict[Window, str] = {}
        for outer, site, table in _entries("windows", windows, '[windows.a] u1 = "+++"'):
            with _at(*outer):
                start = self._position(site)
            for place, name, text in _entries(outer[1], table, 'u1 = "+++"'):
                with _at("windows", *place):
                    window = Window(start, self.alphabet.read(str(text), start))
                    if len(window.word) != length:
                        raise ModelError(f"a window of this model has {length} sites")
                    if window in named or name in named.values():
                        raise ModelError("this window or this name is given twice")
                    named[window] = name
        return named

    def layout(self, layout: Any) -> tuple[tuple[Fraction, Fraction], ...]:
        count = len(self.sites)
        places = [(Fraction(k, count), Fraction(k)) for k in range(count)]
        for place, site, typed in _entries("layout", layout, "a = [0, 0]"):
            with _at(*place):
                x, *y = _numbers(typed, "[0.5, 1]")
                if len(y) != 1 or max(abs(x), abs(y[0])) > limits.SITES:
                    raise ModelError("expected x and y in units of the cell, such as [0.5, 1]")
                places[self._position(site)] = (x, y[0])
        return tuple(places)
