"""What the sums of a Hamiltonian ran over, so that a report can describe it and write it again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import sqrt
from typing import NamedTuple

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.sites import Site

WITHIN_LAYERS, BETWEEN_LAYERS = "intra", "inter"


class NeighbourSum(NamedTuple):
    """The pairs of one shell, or the polygons of one shape, in one cell.

    Attributes:
        shape: "pair", "triangle", "square", "hexagon" or "tetrahedron".
        clusters: The sites of each.
        shell: The pairs' shell. With a `direction`, only shells that have such pairs are counted.
        direction: Axes such as "x" or "xy", WITHIN_LAYERS or BETWEEN_LAYERS; empty for all pairs.
    """

    shape: str
    clusters: tuple[tuple[Site, ...], ...]
    shell: int = 1
    direction: str = ""

    @staticmethod
    def of_shell(geometry: Geometry, shell: int) -> NeighbourSum:
        return NeighbourSum("pair", tuple(geometry.pairs(shell)), shell)


class ShellSummary(NamedTuple):
    """A shell as a crystallographer would tabulate it.

    Attributes:
        shell, direction: As in a `NeighbourSum`.
        distances: Its bonds' lengths, to five digits. Only a listed shell has several.
        unit: "angstrom" for a structure file, and else "nearest", the shortest bond's length.
        neighbours: How many each site of the lattice's cell has, by its sublattice's name.
    """

    shell: int
    direction: str
    distances: tuple[str, ...]
    unit: str
    neighbours: tuple[tuple[str, int], ...]

    @staticmethod
    def of(geometry: Geometry, pairs: NeighbourSum) -> ShellSummary:
        unit = "angstrom" if geometry.is_from_file else "nearest"
        scale = 1.0 if geometry.is_from_file else float(geometry.shell(1).shortest)
        squares = sorted({geometry.squared_distance(*pair) for pair in pairs.clusters})
        distances = dict.fromkeys(f"{sqrt(float(square) / scale):.5g}" for square in squares)
        counts = Counter(site.number for pair in pairs.clusters for site in pair)
        neighbours = tuple((name, counts[number]) for number, name in enumerate(geometry.basis))
        return ShellSummary(pairs.shell, pairs.direction, tuple(distances), unit, neighbours)


def summaries(geometry: Geometry, sums: Iterable[NeighbourSum]) -> tuple[ShellSummary, ...]:
    """One for each shell among `sums`, the nearest first."""
    shells = [ShellSummary.of(geometry, each) for each in sums if each.shape == "pair"]
    return tuple(sorted(shells, key=lambda summary: summary.shell))
