"""The lattices that have names. To add one, add its vectors and its sites to the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from exact_ladder.crystals.geometry import Embedding, Geometry, Pair, sublattice_names
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import ModelError, unknown
from exact_ladder.exact.surds import Surd

_DRAWN_DENOMINATOR = 10**6  # of the fraction that stands for an irrational place in a layout


class _Lattice(NamedTuple):
    """One row of the table.

    Attributes:
        vectors: The primitive vectors, in a unit of length that suits them.
        places: Where the sites a, b, ... stand, in units of the vectors. A coordinate is a sum of
            fractions and their roots: "1/2+-1/6r3" is 1/2 - √3/6.
        bonds: The first shells, where distance does not give them. "ab 0 -1" joins a to the b of
            the cell (0, -1).
        meaning: What those shells are, for the report.
        has_layers: Whether it is a stack of layers along z.
    """

    vectors: str
    places: str = ""
    bonds: Sequence[str] = ()
    meaning: str = ""
    has_layers: bool = False


_SQUARE = "1 0, 0 1"
_SIXTY_DEGREES = "1 0, 1/2 1/2r3"
_FCC = "0 1 1, 1 0 1, 1 1 0"
# Tilings by regular polygons, and Cairo's by equilateral pentagons, have irrational places.
_RUBY = "{p} {p}, {q} {pp}, {qq} {p}, {q} {q}, {p} {qq}, {pp} {q}".format(
    p="1/2+-1/6r3", q="1/2+1/6r3", pp="1+-1/3r3", qq="1/3r3"
)
_STAR = "{p} {p}, {r} {p}, {p} {r}, {q} {q}, {s} {q}, {q} {s}".format(
    p="1+-1/3r3", q="1/3r3", r="-1+2/3r3", s="2+-2/3r3"
)
_SQUARE_OCTAGON = "{q} 1/2, 1/2 {q}, {p} 1/2, 1/2 {p}".format(p="-1/2+1/2r2", q="3/2+-1/2r2")
_CAIRO = "0 0, 1/2 1/2, {r} {p}, {s} {q}, {p} {s}, {q} {r}".format(
    p="-1/12+1/12r7", q="13/12+-1/12r7", r="5/12+1/12r7", s="7/12+-1/12r7"
)

_LATTICES = {
    "square": _Lattice(_SQUARE),
    "triangular": _Lattice(_SIXTY_DEGREES),
    "honeycomb": _Lattice(_SIXTY_DEGREES, "0 0, 1/3 1/3"),
    "kagome": _Lattice(_SIXTY_DEGREES, "0 0, 1/2 0, 0 1/2"),
    "cubic": _Lattice("1 0 0, 0 1 0, 0 0 1"),
    "bcc": _Lattice("-1 1 1, 1 -1 1, 1 1 -1"),
    "fcc": _Lattice(_FCC),
    "hcp": _Lattice("1 0 0, 1/2 1/2r3 0, 0 0 2/3r6", "0 0 0, 1/3 1/3 1/2", has_layers=True),
    "pyrochlore": _Lattice(_FCC, "0 0 0, 1/2 0 0, 0 1/2 0, 0 0 1/2"),
    "diamond": _Lattice(_FCC, "0 0 0, 1/4 1/4 1/4"),
    "stacked-triangular": _Lattice("1 0 0, 1/2 1/2r3 0, 0 0 1", has_layers=True),
    "checkerboard": _Lattice(
        _SQUARE,
        "1/2 0, 0 1/2",
        ["ab 0 0, ab 0 -1, ab 1 0, ab 1 -1", "aa 1 0, bb 0 1"],
        "shell 1 is the squares' edges, and shell 2 the diagonals of the crossed squares",
    ),
    "shastry-sutherland": _Lattice(
        _SQUARE,
        "0 0, 1/2 0, 1/2 1/2, 0 1/2",
        ["ab 0 0, ad 0 0, bc 0 0, cd 0 0, ba 1 0, cb 0 1, cd 1 0, da 0 1", "ac 0 0, db -1 1"],
        "shell 1 is the squares' edges, and shell 2 the dimers",
    ),
    "union-jack": _Lattice(
        _SQUARE,
        "0 0, 1/2 1/2",
        ["aa 1 0, aa 0 1, ba 0 0, ba 1 0, ba 0 1, ba 1 1"],
        "shell 1 is both the squares' edges and the bonds to their centres",
    ),
    "lieb": _Lattice(_SQUARE, "0 0, 1/2 0, 0 1/2"),
    "dice": _Lattice(
        _SIXTY_DEGREES,
        "0 0, 1/3 1/3, 2/3 2/3",
        ["ab 0 0, ab -1 0, ab 0 -1, ac -1 -1, ac -1 0, ac 0 -1"],
        "shell 1 is the rhombi's edges",
    ),
    "ruby": _Lattice(_SIXTY_DEGREES, _RUBY),
    "maple-leaf": _Lattice(_SIXTY_DEGREES, "3/7 6/7, 1/7 2/7, 5/7 3/7, 4/7 1/7, 6/7 5/7, 2/7 4/7"),
    "star": _Lattice(_SIXTY_DEGREES, _STAR),
    "square-octagon": _Lattice(_SQUARE, _SQUARE_OCTAGON),
    "cairo": _Lattice(_SQUARE, _CAIRO),
}
_ALIASES = {
    "kagomé": "kagome",
    "sc": "cubic",
    "simple-cubic": "cubic",
    "triangle": "triangular",
    "hexagonal-close-packed": "hcp",
    "centered-square": "union-jack",
    "centred-square": "union-jack",
    "cairo-pentagonal": "cairo",
}
NAMES = tuple(_LATTICES)


def _usual_spelling(typed: str) -> str:
    """Shastry–Sutherland, shastry_sutherland and "Shastry Sutherland lattice" are one name."""
    name = normalize("NFKC", typed).strip().lower().removesuffix(".")
    for joint in "-_–—‐":
        name = name.replace(joint, " ")
    name = "-".join(name.split()).removesuffix("-lattice")
    for known in NAMES:
        if name == known.replace("-", ""):
            return known
    return _ALIASES.get(name, name)


def is_lattice_name(typed: str) -> bool:
    return _usual_spelling(typed) in ("chain", *NAMES)


def named_lattice(typed: str) -> Geometry | None:
    """The lattice of that name, or None for "chain", which needs no geometry.

    >>> kagome = named_lattice("Kagome")
    >>> len(kagome.neighbours(kagome.first_cell[0]))
    4
    """
    name = _usual_spelling(typed)
    if name == "chain":
        return None
    if name not in _LATTICES:
        message = unknown("lattice", typed, ("chain", *NAMES))
        raise ModelError(f"{message}; or give the path of a structure file")
    row = _LATTICES[name]
    edges = _rows(row.vectors)
    places = _rows(row.places or "0 " * len(edges))
    fractions = [tuple(map(_as_fraction, place)) for place in places]
    return Geometry(
        edges,
        dict(zip(sublattice_names(len(places)), fractions)),
        name,
        embedding=Embedding.of_edges(edges, places) if "r" in row.places else None,
        listed_shells=tuple(tuple(_pairs(shell)) for shell in row.bonds),
        has_layers=row.has_layers,
        notes=(row.meaning,) if row.meaning else (),
    )


def cartesian_lattice(dimension: int) -> Geometry:
    """The square or the cubic lattice."""
    lattice = named_lattice("square" if dimension == 2 else "cubic")
    assert lattice is not None
    return lattice


def _rows(text: str) -> tuple[tuple[Surd, ...], ...]:
    return tuple(tuple(map(_number, row.split())) for row in text.split(","))


def _number(text: str) -> Surd:
    """A coordinate of the table: terms joined by +, in which r stands for a square root."""
    terms = []
    for term in text.split("+"):
        factor, _, radicand = term.partition("r")
        terms.append((int(radicand or 1), Fraction(factor)))
    return Surd.total(terms)


def _as_fraction(coordinate: Surd) -> Fraction:
    return Fraction(float(coordinate)).limit_denominator(_DRAWN_DENOMINATOR)


def _pairs(bonds: str) -> Iterator[Pair]:
    """Each of some listed bonds, once from each of its ends."""
    for bond in bonds.split(","):
        letters, *steps = bond.split()
        start, end = (ord(letter) - ord("a") for letter in letters)
        cell = tuple(map(int, steps))
        origin = (0,) * len(cell)
        yield Site(origin, start), Site(cell, end)
        yield Site(origin, end), Site(tuple(-step for step in cell), start)
