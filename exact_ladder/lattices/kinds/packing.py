"""Many free moves at once, and the entropy that they prove.

A *free move* changes finitely many sites and costs no energy, fields included. Its *gain*
is the change in each coordinate's total over the lattice, times `terms.denominator`. A tiling's
*point* has its coordinates per site as integers, with their common denominator first.

Two moves are *independent* if no term and no rule has a site of each. Their gains then add. So if
a tiling has d independent places per site, each of which can be left or refilled in k ways in all,
then N sites have k^(dN) ground states or more, and the entropy per site is at least d ln k.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.lattices.clusters import Cluster, pairs_within, shift_between
from exact_ladder.lattices.folding import folded_numbers, is_period
from exact_ladder.lattices.kinds.moves import FiniteMove
from exact_ladder.lattices.supercells import hermite_normal_forms
from exact_ladder.lattices.terms import ClusterTables
from exact_ladder.lattices.tilings import point_of

_LARGEST_INDEX = 12  # up to so many of a tiling's supercells, every shape of a larger one is tried
_SHAPES = 3  # larger supercells that are filled with moves, of which the best is kept


class MovePacking(NamedTuple):
    """Independent places for a move, `density` of them per site, with as many `options` each.

    If options are taken at random, nearly all states have the mean `coordinates`.
    """

    density: Fraction
    options: int
    coordinates: tuple[Fraction, ...]


class _Place(NamedTuple):
    """Sites that can change, and the gain of each way in which they can.

    `cells` and `numbers` give those sites, `size` in all, and then the others that they *touch*,
    which are those that share a term or a rule with one of them.
    """

    size: int
    cells: Array
    numbers: Array
    gains: list[Vector]


def packings(
    tiling: PeriodicState, moves: Iterable[FiniteMove], terms: ClusterTables
) -> Iterator[MovePacking]:
    """Some ways to make many of a tiling's free `moves` independently.

    No two of the moves may be the same, or states would be counted twice. Each packing uses only
    places that have equally many options.
    """
    gains: dict[Cluster, list[Vector]] = {}
    for move in moves:
        gains.setdefault(move.sites, []).append(move.gain)
    pairs = pairs_within(terms.clusters)
    by_options: dict[int, list[_Place]] = {}
    for sites in sorted(gains, key=len):
        place = _place(sites, gains[sites], pairs)
        by_options.setdefault(1 + len(place.gains), []).append(place)  # one option is no change

    point = point_of(tiling, terms)
    assert point is not None
    for options, places in by_options.items():
        for supercell in _roomy_supercells(tiling.supercell, places[0]):
            chosen = list(_independent(places, tiling.supercell, supercell))
            if chosen:
                site_count = supercell.cell_count * supercell.sites_per_cell
                coordinates = _mean_coordinates(point, chosen, site_count, terms)
                yield MovePacking(Fraction(len(chosen), site_count), options, coordinates)


def _mean_coordinates(
    point: Vector, places: Sequence[_Place], site_count: int, terms: ClusterTables
) -> tuple[Fraction, ...]:
    """The coordinates of a tiling with this `point`, once each place has taken a random option.

    There are these `places` to every `site_count` sites. Each adds the mean gain of its options,
    one of which is to change nothing.
    """
    coordinates = [Fraction(numerator, point[0]) for numerator in point[1:]]
    for place in places:
        options = 1 + len(place.gains)
        for k, gains in enumerate(zip(*place.gains)):
            coordinates[k] += Fraction(sum(gains), options * site_count * terms.denominator)
    return tuple(coordinates)


def _place(sites: Cluster, gains: list[Vector], pairs: Iterable[Cluster]) -> _Place:
    """The place on `sites`. Each of `pairs`, anywhere on the lattice, is two sites that touch."""
    touched = dict.fromkeys(sites)
    for pair in pairs:
        for one, other in (pair, pair[::-1]):
            for site in sites:
                if site.number == one.number:
                    touched[other.moved(shift_between(one, site))] = None
    cells = np.array([site.cell for site in touched])
    return _Place(len(sites), cells, np.array([site.number for site in touched]), gains)


def _roomy_supercells(own: Supercell, place: _Place) -> list[Supercell]:
    """A few of the smallest multiples of a supercell in which a place is clear of its images.

    It is clear if no period of the multiple leads from a site that changes to one that is touched.
    Floats choose the multiples, and `_independent` decides.
    """
    # The axes are the touched site and the changed one.
    is_same_sublattice = place.numbers[:, None] == place.numbers[: place.size]
    translations = (place.cells[:, None] - place.cells[: place.size])[is_same_sublattice]
    clashes = translations[translations.any(axis=1)]  # none of these may be a period
    dimension = len(own.vectors)
    for index in count(1):
        if index <= _LARGEST_INDEX:
            multiples = np.array(list(hermite_normal_forms(index, dimension)))
        else:  # the shapes are too many, so all edges are just multiplied by 1, 2, 3, ...
            multiples = (index - _LARGEST_INDEX) * np.eye(dimension, dtype=int)[None]
        bases = multiples @ np.array(own.vectors)
        steps = clashes @ np.linalg.inv(bases)  # the axes are the basis, the clash and the edge
        is_whole = (abs(steps - np.rint(steps)) < 1e-9).all(axis=2)
        roomy = bases[~is_whole.any(axis=1)][:_SHAPES].tolist()
        if roomy:
            break
    return [Supercell.spanned(basis, own.sites_per_cell) for basis in roomy]


def _independent(
    places: Sequence[_Place], own: Supercell, supercell: Supercell
) -> Iterator[_Place]:
    """A greedy choice of translates of `places` that stay independent when `supercell` repeats.

    They are translated by the periods of `own`, which keep the tiling and so keep the gains.
    """
    cells = np.array(supercell.cells)
    periods = cells[is_period(own, cells)]
    touched: set[int] = set()  # the supercell's sites that the places chosen so far change or touch
    for place in places:
        translates = folded_numbers(supercell, periods[:, None] + place.cells, place.numbers)
        for numbers in translates.tolist():
            changed = set(numbers[: place.size])
            # If a changed site comes twice, the place touches one of its own periodic images.
            is_clear_of_images = sum(number in changed for number in numbers) == len(changed)
            if is_clear_of_images and touched.isdisjoint(changed):
                touched.update(numbers)
                yield place
