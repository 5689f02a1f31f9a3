"""A periodic state as balls and sticks for a figure, and the portrait of a plane's tiling.

A plane is shown as a patch with the supercell in its middle, large enough for the pattern to
repeat. Bonds between full sites are drawn heavier, so that stripes, dimers and rings stand out.
Lengths are in units of the shortest distance between sites, from the lower left corner.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import dist
from typing import NamedTuple

import numpy as np

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.export.notation import sketches
from exact_ladder.export.notation.networks import SpinBond, lattice_basis, spin_bonds
from exact_ladder.export.notation.sketches import Spot
from exact_ladder.export.notation.spins import spin_at
from exact_ladder.lattices.names import short_edges
from exact_ladder.lattices.space import TOLERANCE
from exact_ladder.models.model import Model

# What a stick stands for.
BOND = "bond"
FAINT_BOND = "bond among many"
HEAVY_BOND = "bond that shows the pattern"
CELL_EDGE = "edge of the state's cell"
GRID_LINE = "edge of the lattice's cell"

_RADIUS = 0.27  # of a site on a plane
_LEAST_SIDE = 6.8
_LEAST_CELLS = 2.6  # a side is also at least this many times the unit cell's shortest edge
_MOST_SURROUNDINGS = 2.6  # a patch is two supercells wide, but at most this much wider than one
_MOST_SQUARED = 1.7  # a patch whose sides have a smaller ratio is made square
_RIM = 0.4  # between the outermost sites and the portrait's edge


class Ball(NamedTuple):
    """A site. Its darkness is that of a `SiteDot`, and nearer balls and sticks hide the others."""

    at: Spot
    darkness: float | None
    radius: float = _RADIUS
    nearness: float = 1


class Stick(NamedTuple):
    """A straight line, and which of the kinds above it is."""

    ends: tuple[Spot, Spot]
    kind: str
    nearness: float = 0


class Portrait(NamedTuple):
    """One state, ready to be scaled and drawn."""

    size: Spot
    balls: Sequence[Ball]
    sticks: Sequence[Stick]
    singlets: Sequence[tuple[Spot, Spot]] = ()
    shaded: Sequence[Spot] = ()  # the corners of the cell, or of a solid's floor
    least_scale: float = 5.0  # points per unit of length, below which it cannot be read
    is_dense: bool = False  # whether its sites hide each other, so that it is worth more room


def plane_portrait(model: Model, tiling: PeriodicState) -> Portrait:
    """A patch of a plane's tiling, with its bonds and its supercell."""
    basis = lattice_basis(model)
    edges = scaled_edges(model)
    outline = sketches.cell_outline(short_edges(model, tiling) @ edges)
    size = _patch_size(np.ptp(outline, axis=0), edges)
    middle = (outline.min(axis=0) + outline.max(axis=0)) / 2

    radius = float(np.linalg.norm(abs(middle) + size / 2))
    sites, positions = sketches.sites_within(radius, basis, edges)
    positions = positions - basis[sketches.anchor_site(model)] @ edges
    is_inside = (abs(positions - middle) < size / 2 - _RIM + TOLERANCE).all(axis=1)
    shown = np.vstack([positions[is_inside], outline])
    lower_left = shown.min(axis=0) - _RIM
    size = np.ptp(shown, axis=0) + 2 * _RIM
    inside = {sites[k]: as_spot(positions[k] - lower_left) for k in np.flatnonzero(is_inside)}
    # A cluster that the rim cuts is left out.
    spots = {}
    for site, spot in inside.items():
        if all(member in inside for member in spin_at(model, tiling, site).cluster):
            spots[site] = spot

    darkness = {}
    for site, spot in spots.items():
        darkness[spot] = sketches.site_dot(model, tiling, site, spot).darkness
    sticks = []
    for start, end in _bonds(model, spots):
        is_full = darkness[start] == darkness[end] == 1
        sticks.append(Stick((start, end), HEAVY_BOND if is_full else BOND))
    corners = [as_spot(corner) for corner in outline - lower_left]
    sticks += [Stick(ends, CELL_EDGE, nearness=0.5) for ends in pairwise(corners)]
    balls = [Ball(spot, shade) for spot, shade in darkness.items()]
    singlets = sketches.singlet_pairs(model, tiling, spots)
    return Portrait(as_spot(size), balls, sticks, singlets, shaded=corners[:-1])


def scaled_edges(model: Model) -> Array:
    """The Cartesian edges of the model's cell, in units of the shortest distance between sites."""
    assert model.geometry
    edges = np.array(model.geometry.vectors)
    return np.asarray(edges / sketches.shortest_distance(lattice_basis(model), edges))


def as_spot(position: Array) -> Spot:
    """The first two coordinates, as plain floats."""
    return float(position[0]), float(position[1])


def _patch_size(extent: Array, edges: Array) -> Array:
    """The width and height of a patch around a supercell that has the given `extent`."""
    shortest_edge = np.linalg.norm(edges, axis=1).min()
    least_side = max(_LEAST_SIDE, _LEAST_CELLS * shortest_edge)
    surroundings = np.minimum(extent, _MOST_SURROUNDINGS)
    size = np.maximum(extent + surroundings + 2 * _RIM, least_side)
    if size.max() < _MOST_SQUARED * size.min():
        size[:] = size.max()
    return np.asarray(size)


def _bonds(model: Model, spots: Mapping[Site, Spot]) -> list[tuple[Spot, Spot]]:
    """The bonds to draw: nearest neighbours, and then the Hamiltonian's as long as none cross.

    That gives the usual pictures: the square lattice without its diagonals, but the
    Shastry-Sutherland lattice with its dimers. With quantum clusters all bonds are drawn.
    """
    if isinstance(model, ReducedModel):
        return sketches.drawn_bonds(spin_bonds(model), spots)
    drawn = sketches.nearest_neighbours(list(spots.values()))
    by_length: dict[float, list[SpinBond]] = defaultdict(list)
    for bond in spin_bonds(model):
        for ends in sketches.drawn_bonds([bond], spots)[:1]:  # any one translate gives its length
            if dist(*ends) > TOLERANCE:  # two variables may share a place
                by_length[round(dist(*ends), 2)].append(bond)
    for length in sorted(by_length):
        shell = sketches.drawn_bonds(by_length[length], spots)
        known = set(map(frozenset, drawn))
        shell = [ends for ends in shell if frozenset(ends) not in known]
        if shell and _any_meet(shell, [*drawn, *shell]):
            break
        drawn += shell
    return drawn


def _any_meet(some: Sequence[tuple[Spot, Spot]], others: Sequence[tuple[Spot, Spot]]) -> bool:
    """Whether another segment crosses or touches one of `some` between its ends."""
    starts, ends = (np.array(others) @ [1, 1j]).T  # points are complex numbers here
    for start, end in np.array(some) @ [1, 1j]:
        # In these coordinates the segment runs from 0 to 1 along the real axis.
        first = (starts - start) / (end - start)
        second = (ends - start) / (end - start)
        rise = second.imag - first.imag
        reaches_axis = (first.imag * second.imag < TOLERANCE) & (abs(rise) > TOLERANCE)
        first, second, rise = first[reaches_axis], second[reaches_axis], rise[reaches_axis]
        crossings = first.real - first.imag * (second.real - first.real) / rise
        if (abs(crossings - 0.5) < 0.5 - TOLERANCE).any():
            return True
    return False
