"""The portrait of a solid's tiling: one cell of it in perspective, as balls and sticks.

The cell stands on the plane of its first two edges, with x to the right, y away from the eye and z
up. It is seen a little from the right and from above, from where its sites hide each other least.
Lengths are in units of the shortest distance between sites.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

import numpy as np

from exact_ladder.clusters.data import ReducedModel
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.export.figures.portraits import (
    BOND,
    CELL_EDGE,
    FAINT_BOND,
    GRID_LINE,
    HEAVY_BOND,
    Ball,
    Portrait,
    Stick,
    as_spot,
    scaled_edges,
)
from exact_ladder.export.figures.solid_cells import DrawnCell, drawn_cell, is_rectangular
from exact_ladder.export.notation import sketches
from exact_ladder.export.notation.networks import lattice_basis, spin_bonds
from exact_ladder.export.notation.spins import spin_at
from exact_ladder.models.model import Model

_RADIUS = 0.14
_EYE_DISTANCE = 4.0  # in diagonals of the cell
_AZIMUTHS = range(12, 34, 2)  # degrees
_ELEVATIONS = range(10, 26, 2)
_CLEAR_BONDS = 2.6  # for each site; more are drawn faintly
_MOST_SPARSE = 24  # more sites make a portrait dense
_MOST_BONDS = 130  # of more, only the heavy ones are drawn
_SAME = 1e-4  # lengths that differ by less are equal
_LEAST_SCALE = 12.0
_FLOOR = [0, 4, 6, 2]  # the way round the face z = 0, among the corners (0,0,0), (0,0,1), ...


class _Camera:
    """A central projection towards the middle of a cell."""

    def __init__(self, cell: Array, azimuth: float, elevation: float) -> None:
        turn, tilt = np.radians([azimuth, elevation])
        right = np.array([np.cos(turn), np.sin(turn), 0])
        to_eye = np.array([np.sin(turn), -np.cos(turn), np.tan(tilt)]) * np.cos(tilt)
        self._axes = np.array([right, np.cross(to_eye, right), to_eye])
        self._middle = cell.sum(axis=0) / 2
        self._distance = _EYE_DISTANCE * np.linalg.norm(cell)

    def seen(self, points: Array) -> Array:
        """For each point its place (x, y) in the picture, and its magnification."""
        x, y, nearness = self._axes @ (points - self._middle).T
        magnification = self._distance / (self._distance - nearness)
        return np.column_stack([x * magnification, y * magnification, magnification])

    def crowding(self, points: Array) -> float:
        """How much the balls at some points overlap in the picture, or nearly do."""
        places = self.seen(points)[:, :2] @ [1, 1j]
        distances = abs(places[:, None] - places)
        return round(float(np.exp(-((distances / (2 * _RADIUS)) ** 2)).sum()), 6)


def solid_portrait(model: Model, tiling: PeriodicState) -> Portrait:
    """One cell of a solid's tiling, with the sites on all its faces."""
    cell, sites, fractional = _cell_with_sites(model, tiling)
    upright = _upright(cell.edges)
    points = fractional @ upright
    darkness = [sketches.site_dot(model, tiling, site, (0, 0)).darkness for site in sites]

    lines = [(ends @ upright, kind) for ends, kind in _cell_lines(cell.repeats)]
    for pair, kind in _styled_bonds(_bonds(model, sites, points), darkness, fractional):
        lines.append((points[list(pair)], kind))
    cameras = [_Camera(upright, *angles) for angles in product(_AZIMUTHS, _ELEVATIONS)]
    camera = min(cameras, key=lambda camera: camera.crowding(points))
    corners = camera.seen(np.array(list(product((0, 1), repeat=3))) @ upright)
    shown = np.vstack([corners, camera.seen(points)])
    margin = 1.2 * _RADIUS
    origin = np.append(shown[:, :2].min(axis=0) - margin, 0)

    balls = []
    for place, shade in zip(camera.seen(points) - origin, darkness):
        balls.append(Ball(as_spot(place), shade, _RADIUS * place[2], nearness=place[2]))
    sticks = []
    for ends, kind in lines:
        for piece in _between_balls(ends, points):
            start, end = camera.seen(piece) - origin
            sticks.append(Stick((as_spot(start), as_spot(end)), kind, (start[2] + end[2]) / 2))
    spots = {site: ball.at for site, ball in zip(sites, balls)}
    return Portrait(
        size=as_spot(np.ptp(shown, axis=0) + 2 * margin),
        balls=balls,
        sticks=sticks,
        singlets=sketches.singlet_pairs(model, tiling, spots),
        shaded=[as_spot(corner) for corner in corners[_FLOOR] - origin],
        least_scale=_LEAST_SCALE,
        is_dense=len(balls) > _MOST_SPARSE,
    )


def _cell_with_sites(model: Model, tiling: PeriodicState) -> tuple[DrawnCell, list[Site], Array]:
    """The cell to draw, the sites to draw in it, and their positions in units of its edges."""
    basis = lattice_basis(model)
    edges = scaled_edges(model)
    cell = _stood_up(drawn_cell(tiling, basis, edges))
    corner = _corner_site(model, tiling)
    sites = _sites_in(cell.edges, basis, edges, corner)
    # A quantum cluster that a face cuts is drawn whole.
    members = [member for site in sites for member in spin_at(model, tiling, site).cluster]
    sites = list(dict.fromkeys(sites + members))
    in_cells = np.array([basis[site.number] + site.cell for site in sites])
    from_corner = (in_cells - basis[corner.number] - corner.cell) @ edges
    return cell, sites, from_corner @ np.linalg.inv(cell.edges)


def _stood_up(cell: DrawnCell) -> DrawnCell:
    """A rectangular cell with its longest edge upright, and its shortest running away from the eye.

    Of just two equal edges, both lie flat. An oblique cell keeps crystallography's order.
    """
    if not is_rectangular(cell.edges):
        return cell
    squares = (cell.edges**2).sum(axis=1)
    shortest, middle, longest = np.argsort(squares.round(4), kind="stable").tolist()
    order = [middle, shortest, longest]
    if squares[longest] - squares[middle] < _SAME < squares[middle] - squares[shortest]:
        order = [middle, longest, shortest]
    return DrawnCell(cell.edges[order], tuple(cell.repeats[axis] for axis in order))


def _upright(edges: Array) -> Array:
    """The edges turned so that the first is along x, and the second in the plane z = 0.

    Such edges are a lower triangular matrix with the same scalar products: the Cholesky factor.
    """
    turned = np.linalg.cholesky(edges @ edges.T)
    if np.linalg.det(edges) < 0:  # a rotation must not change the crystal's hand
        turned[:, 1] *= -1
    return np.asarray(turned)


def _corner_site(model: Model, tiling: PeriodicState) -> Site:
    """The site on the cell's corner. It has the rarest value, as gold has in Cu₃Au."""
    number = sketches.anchor_site(model)
    sites = [site for site in tiling.supercell.sites if site.number == number]
    return min(sites, key=lambda site: tiling.configuration.count(tiling.value_index(site)))


def _sites_in(cell: Array, basis: Array, edges: Array, corner: Site) -> list[Site]:
    """The sites in a cell and on its faces."""
    radius = float(np.linalg.norm(cell, axis=1).sum())
    sites, positions = sketches.sites_within(radius, basis, edges)
    fractional = (positions - basis[corner.number] @ edges) @ np.linalg.inv(cell)
    inside = np.flatnonzero((abs(fractional - 0.5) < 0.5 + _SAME).all(axis=1))
    return [sites[k].moved(corner.cell) for k in inside]


def _cell_lines(repeats: Sequence[int]) -> Iterator[tuple[Array, str]]:
    """The ends of the cell's edges, and of the lines that divide it into the lattice's cells."""
    for axis in range(3):
        first, second = (n for other, n in enumerate(repeats) if other != axis)
        for i, j in product(range(first + 1), range(second + 1)):
            across = [i / first, j / second]
            ends = np.array([np.insert(across, axis, end) for end in (0, 1)])
            yield ends, GRID_LINE if i % first or j % second else CELL_EDGE


def _bonds(model: Model, sites: Sequence[Site], points: Array) -> list[tuple[int, int]]:
    """The nearest neighbours, by their numbers; with quantum clusters, the Hamiltonian's bonds."""
    if isinstance(model, ReducedModel):
        numbers = {site: number for number, site in enumerate(sites)}
        pairs = []
        for bond, site in product(spin_bonds(model), sites):
            other = bond.second.moved(site.cell)
            if site.number == bond.first.number and other in numbers:
                pairs.append((numbers[site], numbers[other]))
        return pairs
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    is_bond = abs(distances - 1) < 0.02  # a real crystal's first shell may be split a little
    return [pair for pair in combinations(range(len(sites)), 2) if is_bond[pair]]


def _styled_bonds(
    bonds: Sequence[tuple[int, int]], darkness: Sequence[float | None], fractional: Array
) -> Iterator[tuple[tuple[int, int], str]]:
    """The bonds to draw, with their kinds. Those within the rarest of several values are heavy."""
    is_own = (np.floor(fractional + _SAME) == 0).all(axis=1)  # the far faces are the next cells'
    counts = Counter(shade for shade, own in zip(darkness, is_own) if own and shade is not None)
    # Of equally rare shades the darkest is taken.
    rarest = min(sorted(counts, reverse=True), key=counts.__getitem__, default=None)
    light = BOND if len(bonds) <= _CLEAR_BONDS * len(darkness) else FAINT_BOND
    for first, second in bonds:
        if len(counts) > 1 and darkness[first] == darkness[second] == rarest:
            yield (first, second), HEAVY_BOND
        elif len(bonds) <= _MOST_BONDS:
            yield (first, second), light


def _between_balls(ends: Array, points: Array) -> Iterator[Array]:
    """The pieces of a segment that lie outside the balls on it, each by its two ends."""
    start, end = ends
    length = np.linalg.norm(end - start)
    if length < _SAME:
        return
    direction = (end - start) / length
    along = (points - start) @ direction
    across = np.linalg.norm(points - start - along[:, None] * direction, axis=1)
    is_on = (across < _SAME) & (along > -_SAME) & (along < length + _SAME)
    # An imagined ball just past each end lets a piece run to that end, if no real one is there.
    stops = [-_RADIUS, *np.sort(along[is_on]), length + _RADIUS]
    for before, after in pairwise(stops):
        if after - before > 2 * _RADIUS:
            yield start + np.outer([before + _RADIUS, after - _RADIUS], direction)
