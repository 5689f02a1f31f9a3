"""The searches for tilings, the steps on a facet and the tests of a kind, each on its own."""

from itertools import product

import numpy as np
import pytest

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.lattices.bounds.proposals import propose
from exact_ladder.lattices.bounds.rounding import rounded_proof
from exact_ladder.lattices.facets import Facets
from exact_ladder.lattices.kinds.forcing import are_forced
from exact_ladder.lattices.kinds.moves import SmallMoves
from exact_ladder.lattices.search import beam, pool, sat
from exact_ladder.lattices.tilings import canonical, energy_at, point_of, transformed
from exact_ladder.lattices.work import Effort, SharedWork

pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
CHECKERBOARD = PeriodicState(Supercell(((2, 0), (1, 1)), 1), (0, 1))
PLATEAU = (1, -3)  # J = 1 and h = 3, where the triangular lattice has m = 1/3 and the energy -2


def least_energy(supercells, terms, direction):
    """By going through every configuration, one at a time."""
    points = []
    for supercell in supercells:
        for configuration in product((0, 1), repeat=len(supercell.sites)):
            points.append(point_of(PeriodicState(supercell, configuration), terms))
    return min(energy_at(point, direction) for point in points if point)


def proof_of(shared, direction):
    return rounded_proof(direction, propose(shared.hierarchy.program(0), direction))


@pytest.mark.parametrize("direction", [(1, -1), (1, -4), (-1, 1), (10**30, -(10**30) - 1)])
def test_the_pool_has_the_lowest_small_tiling(lattice, direction):
    shared = lattice("hard squares")
    small = pool.Pool(shared.terms, shared.group, most_cells=4)
    supercells = [supercell for cells in range(1, 5) for supercell in small.supercells(cells)]
    point = small.lowest(direction)
    assert energy_at(point, direction) == least_energy(supercells, shared.terms, direction)
    assert point_of(small.tilings[point], shared.terms) == point


def test_the_pool_adds_the_spin_reversal_too(lattice):
    shared = lattice("square")
    small = pool.Pool(shared.terms, shared.group, most_cells=1)
    assert small.add(PeriodicState(Supercell(((2, 0), (0, 2)), 1), (0, 0, 0, 1))) == (2, 0, 1)
    assert list(small.tilings) == [(2, 0, 1), (2, 0, -1)]


@pytest.mark.parametrize("cells", [4, 5])
def test_an_exhaustive_beam_finds_the_lowest_tiling_of_its_size(lattice, cells):
    shared = lattice("triangular")
    program, supercells = shared.hierarchy.program(1), shared.pool.supercells(cells)
    proposal = propose(program, PLATEAU)
    searcher, table = beam.Beam(program, shared.space), beam.excess_table(proposal)
    lowest = least_energy(supercells, shared.terms, PLATEAU)
    excess = float((lowest - proposal.estimate) / proposal.unit_per_site)

    found = searcher.search(table, supercells, limit=1.01 * excess)
    assert (
        found.is_exhaustive and energy_at(point_of(found.tiling, shared.terms), PLATEAU) == lowest
    )
    assert searcher.search(table, supercells, limit=0.99 * excess)[:2] == (None, True)


def test_a_beam_that_is_too_narrow_says_so(lattice, monkeypatch):
    monkeypatch.setattr(beam, "_MOST_PLACEMENTS", 1)
    shared = lattice("triangular")
    program = shared.hierarchy.program(0)
    table = beam.excess_table(propose(program, PLATEAU))
    found = beam.Beam(program, shared.space).search(table, shared.pool.supercells(6), limit=100)
    assert found.tiling and not found.is_exhaustive


@pytest.mark.parametrize("seed", range(5))
def test_the_absent_patterns_leave_just_the_listed_configurations(seed):
    shape = [2, 3, 2, 3]
    everything = np.array(list(product(*map(range, shape))))
    listed = everything[np.random.default_rng(seed).random(len(everything)) < 0.3]
    is_left = np.ones(len(everything), bool)
    for sites, pattern in sat._absent_patterns(listed, shape):
        is_left &= (everything[:, sites] != pattern).any(axis=1)
    assert everything[is_left].tolist() == listed.tolist()


def test_a_tiling_of_tight_configurations_meets_the_bound(lattice):
    shared = lattice("triangular")
    patterns = sat.non_tight_patterns(proof_of(shared, PLATEAU), shared.group)
    energies = {}
    for cells in (3, 4):
        tilings = [
            sat.tiling_without(patterns, each, [2]) for each in shared.pool.supercells(cells)
        ]
        points = [point_of(tiling, shared.terms) for tiling in tilings if tiling]
        energies[cells] = [energy_at(point, PLATEAU) for point in points]
    assert energies == {3: [-2], 4: []}


def test_a_facet_is_refuted_by_a_search_and_its_successor_is_proved(lattice, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_ENUMERATED", 6)  # which stops at two cells
    facets = Facets(SharedWork(lattice("triangular").terms, Effort(max_windows=8, max_period=9)))
    stripes = energy_at(facets.pool.lowest(PLATEAU), PLATEAU)
    assert stripes == -1

    assert facets.find_tiling_outside([(1, *PLATEAU)], that_matter=[])
    assert energy_at(facets.pool.lowest(PLATEAU), PLATEAU) == -2
    assert not facets.find_tiling_outside([(2, *PLATEAU)], that_matter=[])
    proof, mirrored = facets.proof(PLATEAU), facets.proof((1, 3))
    assert proof.lower == mirrored.lower == -2
    assert proof.is_spin_reversed != mirrored.is_spin_reversed
    assert (facets.searched_sites, facets.largest_window) == (3, 8)


def test_the_local_moves_of_the_checkerboard(lattice):
    """A flip spoils 4 bonds and an exchange 6. A particle may leave, but has nowhere to go."""

    def gains(name):
        return {move.gain for move in SmallMoves(lattice(name).terms).of(CHECKERBOARD)}

    assert gains("square") == {(8, 2), (8, -2), (12, 0)}
    assert gains("hard squares") == {(-4, -1), (-7, -2)}


def test_tight_triangles_force_the_plateau_only_in_a_field(lattice):
    shared = lattice("triangular")
    tiling = next(shared.pool.lowest_small(PLATEAU))
    images = {canonical(transformed(tiling, operation)) for operation in shared.group}
    assert are_forced(images, [proof_of(shared, PLATEAU)], shared.terms, shared.space)
    assert not are_forced(images, [proof_of(shared, (1, 0))], shared.terms, shared.space)
