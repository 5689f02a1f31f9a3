"""The triangles, squares, hexagons and tetrahedra that a lattice's bonds form."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.sites import Site

Sites = tuple[Site, ...]


def motifs(geometry: Geometry, shape: str) -> list[Sites]:
    """Each "triangle", "square", "hexagon" or "tetrahedron" of bonds, once per cell.

    Of a motif's translates, the one that is listed has its least site in the first cell, and begins
    there. A polygon's sites are in order round it.

    >>> from exact_ladder.crystals.named import named_lattice
    >>> len(motifs(named_lattice("pyrochlore"), "tetrahedron"))
    2
    """
    find = {
        "triangle": _triangles,
        "square": _squares,
        "hexagon": _hexagons,
        "tetrahedron": _tetrahedra,
    }[shape]
    return sorted(find(geometry))


def _later_neighbours(geometry: Geometry, site: Site) -> list[Site]:
    return [other for other in geometry.neighbours(site) if other > site]


def _triangles(geometry: Geometry) -> Iterator[Sites]:
    for a in geometry.first_cell:
        for b, c in combinations(_later_neighbours(geometry, a), 2):
            if c in geometry.neighbours(b):
                yield a, b, c


def _squares(geometry: Geometry) -> Iterator[Sites]:
    """Four bonds in a ring make a square if both diagonals are √2 times as long."""
    squared_diagonal = geometry.shell(1).longest.scaled(2)

    def is_diagonal(one: Site, other: Site) -> bool:
        return geometry.are_equal(geometry.squared_distance(one, other), squared_diagonal)

    for a in geometry.first_cell:
        for b, d in combinations(_later_neighbours(geometry, a), 2):
            if not is_diagonal(b, d):
                continue
            for c in set(geometry.neighbours(b)) & set(geometry.neighbours(d)):
                if c > a and is_diagonal(a, c):
                    yield a, b, c, d


def _hexagons(geometry: Geometry) -> Iterator[Sites]:
    """Rings of six bonds that meet at obtuse angles. They may be puckered, as diamond's are.

    A ring is followed from its least site, and kept in one of its two directions.
    """
    paths: list[Sites] = []
    for start in geometry.first_cell:
        paths += [(start, site) for site in _later_neighbours(geometry, start)]
    for _ in range(4):
        longer = []
        for path in paths:
            for site in geometry.neighbours(path[-1]):
                is_new = site > path[0] and site not in path
                if is_new and _is_obtuse(geometry, path[-2], path[-1], site):
                    longer.append((*path, site))
        paths = longer
    for path in paths:
        first, second, *_, fifth, last = path
        if second > last or first not in geometry.neighbours(last):
            continue
        if _is_obtuse(geometry, fifth, last, first) and _is_obtuse(geometry, last, first, second):
            yield path


def _is_obtuse(geometry: Geometry, before: Site, corner: Site, after: Site) -> bool:
    """Whether two bonds of one length meet at more than a right angle, and not in a line."""
    side = geometry.squared_distance(before, corner)
    if not geometry.are_equal(side, geometry.squared_distance(corner, after)):
        return False
    across = geometry.squared_distance(before, after)
    right, straight = side.scaled(2), side.scaled(4)
    if geometry.are_equal(across, right) or geometry.are_equal(across, straight):
        return False
    return across > right


def _tetrahedra(geometry: Geometry) -> Iterator[Sites]:
    """Four sites that are all joined. Listed bonds count, so a crossed square is one too."""
    last_shell = max(1, len(geometry.listed_shells))

    def joined_to(site: Site) -> set[Site]:
        shells = range(1, last_shell + 1)
        return {other for shell in shells for other in geometry.neighbours(site, shell)}

    for first in geometry.first_cell:
        later = sorted(site for site in joined_to(first) if site > first)
        joined = {site: joined_to(site) for site in later}
        for others in combinations(later, 3):
            if all(b in joined[a] for a, b in combinations(others, 2)):
                # The furthest goes opposite the first, so a crossed square's sites go round it.
                by_distance = sorted(others, key=lambda s: geometry.squared_distance(first, s))
                yield first, by_distance[0], by_distance[2], by_distance[1]
