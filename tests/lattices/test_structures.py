"""Space groups, usual names and wave vectors, against the tables, spglib and a Fourier sum."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import spglib

import exact_ladder as el
from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.export.notation.structures import crystallography, structure_of, tiling_caption
from exact_ladder.export.notation.style import Style
from exact_ladder.lattices.supercells import hermite_normal_forms

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SIXTY = [[1, 0], ["1/2", "sqrt(3)/2"]]
FCC = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


def caption_of(model, tiling):
    return tiling_caption(Style(model, unicode=True), tiling)


def crystal(vectors, *places):
    """A model with these vectors and places. Its terms do not matter."""
    cell = ",".join("ijk"[: len(vectors)])
    names = "abcd"[: len(places) or 1]
    layout = dict(zip(names, (place.split() for place in places))) or None
    terms = " + ".join(f"h*{name}[{cell}]" for name in names)
    return el.Model(terms, dict.fromkeys(names, (1, -1)), vectors=vectors, layout=layout)


def hcp(height):
    vectors = [[1, 0, 0], ["1/2", "sqrt(3)/2", 0], [0, 0, height]]
    return crystal(vectors, "0 0 0", "1/3 1/3 1/2")


CRYSTALS = {
    "square": crystal([[1, 0], [0, 1]]),
    "square in a larger cell": crystal([[1, 0], [0, 1]], "1/2 0", "0 1/2"),
    "triangular": crystal(SIXTY),
    "honeycomb": crystal(SIXTY, "0 0", "1/3 1/3"),
    "rounded honeycomb": crystal([[1, 0], [-0.5, 0.866]], "0.333 0.667", "0.667 0.333"),
    "kagome": crystal(SIXTY, "0 0", "1/2 0", "0 1/2"),
    "square-octagon": crystal([[1, 0], [0, 1]], "0.293 0", "0 0.293", "0.707 0", "0 0.707"),
    "bcc": crystal([[-1, 1, 1], [1, -1, 1], [1, 1, -1]]),
    "fcc": crystal(FCC),
    "sheared fcc": crystal([[0, 1, 1], [1, 2, 3], [3, 1, 2]]),
    "hcp": hcp("2*sqrt(6)/3"),
    "flat hcp": hcp("3/2"),
    "pyrochlore": crystal(FCC, "0 0 0", "1/2 0 0", "0 1/2 0", "0 0 1/2"),
}


def positions(model, tiling):
    places = np.array(model.layout, float)
    steps = [site.cell + places[site.number] for site in tiling.supercell.sites]
    return np.array(steps) @ model.geometry.vectors


def wave(model, periods, rule):
    """The tiling with these Cartesian periods whose sites are up where `rule` holds."""
    vectors = np.rint(np.array(periods) @ np.linalg.inv(model.geometry.vectors)).astype(int)
    supercell = Supercell.spanned(vectors.tolist(), len(model.sites))
    points = np.rint(positions(model, PeriodicState(supercell, ()))).astype(int).tolist()
    return PeriodicState(supercell, tuple(int(not rule(*point)) for point in points))


def text(waves):
    return " ".join(",".join(map(str, each)) for each in waves)


# The conventional cube has the edge 2.
ALLOYS = [
    ("fcc", lambda x, y, z: x % 2, "L1₀ (type I), P4/mmm", "1,0,0"),
    ("fcc", lambda x, y, z: (x - y + z) % 4, "L1₁ (type II), R-3m", "1/2,1/2,1/2"),
    ("fcc", lambda x, y, z: x % 2 or y % 2, "L1₂, Pm-3m", "0,0,0 1,0,0"),
    ("fcc", lambda x, y, z: (2 * x + y) % 4, "D0₂₂, I4/mmm", "0,0,0 1,0,0 1,1/2,0"),
    ("fcc", lambda x, y, z: (2 * z + x) % 4 < 2, 'A₂B₂ "40" (type III), I4_1/amd', "1,1/2,0"),
    ("fcc", lambda x, y, z: y % 4 < 2, "Z2, P4/nmm", "1/2,0,0"),
    ("bcc", lambda x, y, z: x % 2, "B2 (Néel), Pm-3m", "1,0,0"),
    ("bcc", lambda x, y, z: (x + y + z) % 4 < 2, "B32, Fd-3m", "1/2,1/2,1/2"),
    ("bcc", lambda x, y, z: (x + y + z) % 4, "D0₃, Fm-3m", "0,0,0 1/2,1/2,1/2 1,0,0"),
]


@pytest.mark.parametrize(("lattice", "rule", "caption", "waves"), ALLOYS)
def test_alloys_in_any_setting(lattice, rule, caption, waves):
    for name in [lattice, "sheared fcc"] if lattice == "fcc" else [lattice]:
        model = CRYSTALS[name]
        for turned in (rule, lambda x, y, z: not rule(z + 2, -x, y)):
            tiling = wave(model, 4 * np.eye(3), turned)
            assert caption_of(model, tiling) == caption
            assert text(structure_of(model, tiling).wave_vectors) == waves


def small_tilings(model, cells):
    sites = len(model.sites)
    for vectors in hermite_normal_forms(cells, model.dimension):
        for rest in product((0, 1), repeat=cells * sites - 1):
            yield PeriodicState(Supercell(vectors, sites), (0, *rest))


@pytest.mark.parametrize(
    ("lattice", "cells", "captions"),
    [
        ("square in a larger cell", 1, ["Néel, p4mm", "ferromagnet, p4mm"]),
        ("triangular", 4, ["stripe, p2mm", "zigzag, p2mg", "up-up-up-down, p6mm"]),
        ("triangular", 3, ["up-up-down, p6mm"]),
        ("honeycomb", 2, ["Néel, p3m1", "zigzag, p2mg", "stripe, p2mm"]),
        ("rounded honeycomb", 2, ["Néel, p3m1", "zigzag, p2mg", "stripe, p2mm"]),
        ("square-octagon", 2, ["Néel, p4gm"]),
        ("flat hcp", 2, ["B19, Pmma", "Bh, P-6m2", "ferromagnet, P6_3/mmc"]),
        ("pyrochlore", 1, ["ferromagnet (all-in-all-out), Fd-3m"]),
    ],
)
def test_known_structures_are_among_the_small_tilings(lattice, cells, captions):
    model = CRYSTALS[lattice]
    assert {caption_of(model, each) for each in small_tilings(model, cells)} >= set(captions)


def test_the_hexagonal_alloy_of_one_atom_in_four():
    model = CRYSTALS["hcp"]
    supercell = Supercell(((2, 0, 0), (0, 2, 0), (0, 0, 1)), 2)
    tiling = PeriodicState(supercell, (1, 0, 0, 0, 0, 0, 0, 1))
    assert caption_of(model, tiling) == "D0₁₉, P6_3/mmc"


# A plane's pattern, with a mark above each site so that up is not down, has these space groups.
PLANE_GROUPS = {
    1: "p1",
    3: "p2",
    6: "pm",
    7: "pg",
    8: "cm",
    25: "p2mm",
    28: "p2mg",
    32: "p2gg",
    35: "c2mm",
    75: "p4",
    99: "p4mm",
    100: "p4gm",
    143: "p3",
    156: "p3m1",
    157: "p31m",
    168: "p6",
    183: "p6mm",
}


def group_by_spglib(model, tiling):
    edges = np.array(tiling.supercell.vectors) @ model.geometry.vectors
    points = positions(model, tiling) @ np.linalg.inv(edges)
    species = list(tiling.configuration)
    if model.dimension == 3:
        return spglib.get_symmetry_dataset((edges, points, species), 1e-4).international
    edges = np.vstack([np.c_[edges, [0, 0]], [0, 0, 7.3]])
    points = np.vstack([np.c_[points, np.full(len(points), z)] for z in (0, 0.1)])
    marked = (edges, points, species + [2] * len(species))
    return PLANE_GROUPS[spglib.get_symmetry_dataset(marked, 1e-4).number]


@pytest.mark.parametrize("lattice", [name for name in CRYSTALS if "rounded" not in name])
def test_random_tilings_against_spglib_and_a_fourier_sum(lattice):
    model = CRYSTALS[lattice]
    chance = random.Random(lattice)
    reciprocal = np.linalg.inv(np.array(crystallography(model).cell, float)).T
    for _ in range(8):
        cells = chance.randint(1, 6)
        vectors = chance.choice(list(hermite_normal_forms(cells, model.dimension)))
        supercell = Supercell(vectors, len(model.sites))
        tiling = PeriodicState(supercell, tuple(chance.choices((0, 0, 1), k=len(supercell.sites))))
        structure = structure_of(model, tiling)
        assert structure.space_group == group_by_spglib(model, tiling)
        if len(model.sites) > 1:
            continue
        # Each star is known by the length of its shortest arm.
        to_cartesian = np.linalg.inv(model.geometry.vectors).T
        box = np.array(list(product(range(-4, 5), repeat=model.dimension)))
        lengths = set()
        for q in np.array(supercell.cells) @ np.linalg.inv(vectors).T % 1:
            phases = np.exp(2j * np.pi * (np.array(supercell.cells) @ q))
            if abs(phases @ (1 - 2 * np.array(tiling.configuration))) > 1e-9:
                lengths.add(np.linalg.norm((q + box) @ to_cartesian, axis=1).min().round(6))
        found = np.array(structure.wave_vectors, float) @ reciprocal @ to_cartesian
        assert set(np.linalg.norm(found, axis=1).round(6)) == lengths


def only_tiling(model, at, **options):
    (phase,) = el.solve(model, at, **options).diagrams[0].phases
    (tiling,) = phase.tilings
    return tiling["structure"], tiling["space_group"], text(tiling["wave_vectors"])


def test_a_model_with_no_vectors_has_the_lattice_of_its_bonds():
    square = el.Model("J*s[i,j]*(s[i+1,j] + s[i,j+1])")
    assert only_tiling(square, "J=1,m=0") == ("Néel", "p4mm", "1/2,1/2")
    triangular = el.Model("J*s[i,j]*(s[i+1,j] + s[i,j+1] + s[i+1,j+1])")
    assert only_tiling(triangular, "J=1,m=1/3") == ("up-up-down", "p6mm", "0,0 1/3,1/3")


def test_two_spins_in_one_place_are_one_species():
    model = crystal([[1, 0], [0, 1]], "0 0", "1 0")
    opposite_stripes = PeriodicState(Supercell(((2, 0), (0, 1)), 2), (0, 0, 1, 1))
    assert structure_of(model, opposite_stripes) == ("stripe", "p2mm", ((Fraction(1, 2), 0),))


def test_reports_name_the_structure_and_the_basis():
    solution = el.solve("fcc-alloy", "J1=1,J2=-1/4,m=1/2")
    assert "L1₂" in solution.to_text() and "conventional cubic cell" in solution.to_text()
    assert "L1_2" in solution.to_text(ascii=True)
    assert r"$Pm\bar{3}m$" in solution.to_latex()
