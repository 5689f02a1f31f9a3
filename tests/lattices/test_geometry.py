"""Tables, symmetry, supercells and tilings, against brute force and textbook numbers."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import exact_ladder as el
from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.crystals.sites import Site
from exact_ladder.lattices.clusters import merged_patterns
from exact_ladder.lattices.configurations import growing_configurations
from exact_ladder.lattices.names import tiling_name
from exact_ladder.lattices.space import reduced_basis
from exact_ladder.lattices.supercells import (
    distinct_supercells,
    hermite_normal_forms,
    site_numbers,
)
from exact_ladder.lattices.terms import ClusterTables
from exact_ladder.lattices.tilings import (
    all_translates,
    canonical,
    point_of,
    spin_reversed,
    transformed,
)
from exact_ladder.phases.posing import pose
from exact_ladder.proofs.states import mean_per_site

pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
SLANTED = ((3, 0), (1, 2))


def at(x, y):
    return Site((x, y), 0)


def test_a_pattern_is_the_same_wherever_and_in_whatever_order_it_is_given():
    parts = [([at(3, 1), at(2, 1)], [(0, 1)]), ([at(7, 7), at(8, 7)], [(1, 1)]), ([at(0, 0)], [])]
    assert merged_patterns(parts) == {(at(0, 0), at(1, 0)): {(1, 0), (1, 1)}}


def test_hard_squares_have_63_configurations_on_three_by_three_sites(lattice):
    sites = [at(x, y) for x in range(-1, 2) for y in range(-1, 2)]
    *_, allowed = growing_configurations(sites, [2], lattice("hard squares").terms.forbidden)
    expected = []
    for configuration in product((0, 1), repeat=9):
        occupied = {site.cell for site, index in zip(sites, configuration) if index == 0}
        if not any((x + 1, y) in occupied or (x, y + 1) in occupied for x, y in occupied):
            expected.append(list(configuration))
    assert len(expected) == 63 and allowed.tolist() == expected


def test_a_point_has_the_means_that_the_checker_finds():
    formula = "J*(a[i,j]*b[i+1,j-1]/3 + 1/2) + K*a[i,j]^2*a[i,j+2]*b[i,j]"
    problem = pose(el.Model(formula, {"a": [1, 0, -1], "b": ["1/2", "-1/2"]}), None)
    tiling = PeriodicState(Supercell(SLANTED, 2), (0, 1, 2, 0, 1, 1, 0, 0, 2, 1, 0, 1))
    denominator, *numerators = point_of(tiling, ClusterTables(problem))
    means = [mean_per_site(problem.model, tiling, each) for each in problem.coordinates]
    assert [Fraction(x, denominator) for x in numerators] == means


def test_a_tiling_that_breaks_a_rule_across_its_boundary_has_no_point(lattice):
    terms = lattice("hard squares").terms
    assert point_of(PeriodicState(Supercell(((2, 0), (0, 1)), 1), (0, 1)), terms) is None
    assert point_of(PeriodicState(Supercell(((2, 0), (1, 1)), 1), (0, 1)), terms) == (2, 2, 1)


@pytest.mark.parametrize(
    ("formula", "forbid", "signs"),
    [
        ("K*s[i,j]*s[i+1,j]*s[i,j+1]", [], (-1, -1)),
        ("K*s[i,j]*(s[i+1,j] + 1)", [], None),
        ("K*(s[i,j]*s[i+1,j]*s[i,j+1] + 1)", [], None),
        ("K*s[i,j]*s[i,j+1]", ["s[i,j] + s[i+1,j]"], (1, -1)),
        ("K*s[i,j]*s[i,j+1]", ["(1 + s[i,j])*(1 + s[i+1,j])"], None),
    ],
)
def test_the_signs_of_spin_reversal(formula, forbid, signs):
    assert ClusterTables(pose(el.Model(formula, forbid=forbid), None)).reversal_signs == signs


def test_a_reduced_basis_spans_the_same_lattice_with_its_shortest_vector():
    basis = np.array([[7, 0, 0], [4, 3, 0], [5, 2, 2]])
    reduced = reduced_basis(basis, np.eye(3))
    vectors = np.array(list(product(range(-4, 5), repeat=3))) @ basis
    shortest = min(square for square in (vectors**2).sum(axis=1) if square)
    assert Supercell.spanned(reduced.tolist(), 1) == Supercell.spanned(basis.tolist(), 1)
    assert (reduced[0] ** 2).sum() == shortest


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("sheared square", [1, 4, 4, 4, 8]), ("honeycomb", [1, 3, 6, 3]), ("fcc", [1, 12, 6, 24])],
)
def test_the_terms_alone_give_the_true_shells(lattice, name, sizes):
    space = lattice(name).space
    centre = space.position(Site((0,) * space.dimension, 0))
    assert [len(shell) for shell in space.shells(centre, sum(sizes))] == sizes


def test_the_special_points_of_the_square_lattice_are_a_site_two_bonds_and_a_square(lattice):
    space = lattice("square").space
    points = np.array(list(space.special_points([at(0, 0)]))) @ np.linalg.inv(space.edges)
    halves = np.rint(2 * points).astype(int) % 2
    assert sorted(halves.tolist()) == [[0, 0], [0, 1], [1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("name", "order"),
    [("rectangular", 4), ("sheared square", 8), ("honeycomb", 12), ("kagome", 12), ("fcc", 48)],
)
def test_a_space_group_has_the_order_of_its_point_group(lattice, name, order):
    assert len(lattice(name).group) == order


def test_a_site_is_folded_as_the_supercell_folds_it():
    supercell = Supercell(((3, 0, 0), (1, 2, 0), (2, 1, 2)), 2)
    sites = [Site((-4, 7, 3), 1), Site((0, -1, -5), 0)]
    expected = [[supercell.number(site.moved(cell)) for site in sites] for cell in supercell.cells]
    assert site_numbers(supercell, sites).tolist() == expected


def test_a_plane_has_as_many_supercells_as_the_sum_of_the_divisors():
    assert [len(set(hermite_normal_forms(n, 2))) for n in range(1, 7)] == [1, 3, 4, 7, 6, 12]


def test_symmetry_leaves_the_known_numbers_of_supercells(lattice):
    square, fcc = lattice("square").group, lattice("fcc").group
    assert [len(distinct_supercells(n, 1, square)) for n in range(1, 6)] == [1, 2, 2, 4, 3]
    assert [len(distinct_supercells(n, 1, fcc)) for n in range(1, 6)] == [1, 2, 3, 7, 5]


def test_an_operation_moves_each_value_with_its_site_and_keeps_the_point(lattice):
    honeycomb = lattice("honeycomb")
    tiling = PeriodicState(Supercell(SLANTED, 2), (0, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1))
    sites = [site.moved((5, -3)) for site in tiling.supercell.sites]
    for operation in honeycomb.group:
        image = transformed(tiling, operation)
        assert [*map(image.value_index, operation(sites))] == [*map(tiling.value_index, sites)]
        assert point_of(image, honeycomb.terms) == point_of(tiling, honeycomb.terms)


def test_all_translates_have_one_canonical_form():
    tiling = PeriodicState(Supercell(SLANTED, 1), (1, 1, 0, 1, 1, 0))
    translates = all_translates(tiling)
    assert len(translates) == 6 and {canonical(each) for each in translates} == {min(translates)}
    assert spin_reversed(tiling, [3]).configuration == (1, 1, 2, 1, 1, 2)


@pytest.mark.parametrize(
    ("name", "vectors", "configuration", "expected"),
    [
        ("square", ((2, 0), (1, 1)), (0, 1), "√2×√2(+-)"),
        ("square", ((1, 0), (0, 3)), (0, 0, 1), "3×1(++-)"),
        ("square", ((3, 0), (0, 3)), (0, 1, 1) * 3, "3×3(3+ 6-)"),
        ("triangular", ((2, 0), (0, 2)), (0, 0, 0, 1), "2×2(+++-)"),
    ],
)
def test_names(lattice, name, vectors, configuration, expected):
    tiling = PeriodicState(Supercell(vectors, 1), configuration)
    assert tiling_name(lattice(name).terms.model, tiling) == expected


@pytest.mark.parametrize(
    ("edges", "periods", "expected"),
    [
        ([[1, 0], [0, 2]], [(4, 0), (0, 1)], "4×1"),
        ([[1, 0], [0, 2]], [(3, 0), (0, 1)], "3 cells"),
        ([[1, 0], [0, 2]], [(2, 0), (0, 2)], "2×2"),
        ([[1, 0], [0, "sqrt(2)"]], [(2, 0), (0, 1)], "2×1"),
        ([[1, 0], [0, "sqrt(2)"]], [(1, 1), (1, -1)], "2 cells"),
        ([[1, 0, 0], [0, 1, 0], [0, 0, 2]], [(4, 0, 0), (0, 4, 0), (0, 0, 1)], "4×4×1"),
        ([[2, 0, 0], [1, "sqrt(3)", 0], [0, 0, 3]], [(1, 1, 0), (-1, 2, 0), (0, 0, 1)], "3 cells"),
    ],
)
def test_names_measure_each_edge_by_the_cell_edge_along_it(edges, periods, expected):
    model = el.Model(f"h*s[{','.join('ijk'[: len(edges)])}]", vectors=edges)
    supercell = Supercell.spanned(periods, 1)
    tiling = PeriodicState(supercell, (0,) + (1,) * (supercell.cell_count - 1))
    assert tiling_name(model, tiling).partition("(")[0] == expected
