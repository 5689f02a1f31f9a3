"""The cell in which a solid's tiling is drawn.

Ordered alloys and magnets are shown in the conventional cell of their parent lattice, repeated
until it is a period: one fcc cube for L1₂, two for D0₂₂ and eight for L1₁. Where that takes too
many sites, or is oblique and larger, the tiling's own conventional cell serves, and failing that
its primitive cell.

A cell is given by its edges, the rows of a Cartesian array (3, 3). spglib finds conventional cells,
and is loaded only then.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.space import TOLERANCE, reduced_basis

_MOST_SITES = 32  # of a block of several cells, beyond which the sites hide each other
_MOST_REPEATS = 4  # along one edge


class DrawnCell(NamedTuple):
    """A period of a tiling, and the number of the lattice's conventional cells along each edge."""

    edges: Array
    repeats: tuple[int, ...] = (1, 1, 1)


def drawn_cell(tiling: PeriodicState, basis: Array, edges: Array) -> DrawnCell:
    """The cell for a tiling of the lattice with these `edges` and this fractional `basis`."""
    periods = reduced_basis(np.array(tiling.supercell.vectors), edges) @ edges
    site_volume = abs(np.linalg.det(edges)) / len(basis)

    def site_count(cell: Array) -> int:
        return round(float(abs(np.linalg.det(cell)) / site_volume))

    # The first choice is a block of the parent lattice's conventional cells.
    parent = _conventional(edges, basis @ edges, [0] * len(basis))
    repeats = tuple(_repeats_to_period(edge, periods) for edge in parent)
    block = parent * np.array(repeats)[:, None]
    most_sites = max(_MOST_SITES, site_count(parent), site_count(periods))
    is_small = site_count(block) <= most_sites and max(repeats) <= _MOST_REPEATS
    if is_small and is_rectangular(block):
        return DrawnCell(block, repeats)

    # A block that is large or oblique has to compete with the tiling's own conventional cell.
    sites = tiling.supercell.sites
    positions = np.array([basis[site.number] + site.cell for site in sites]) @ edges
    own = _conventional(periods, positions, tiling.configuration)
    if is_small and site_count(block) <= site_count(own):
        return DrawnCell(block, repeats)
    return DrawnCell(own if site_count(own) <= 2 * most_sites else periods)


def is_rectangular(cell: Array) -> bool:
    """Whether all edges meet at right angles."""
    products = cell @ cell.T
    return bool(abs(np.triu(products, 1)).max() < 100 * TOLERANCE)


def _repeats_to_period(edge: Array, periods: Array) -> int:
    """The least multiple of a translation of the lattice that is a translation of the tiling."""
    fractional = edge @ np.linalg.inv(periods)
    return next(n for n in count(1) if _is_whole(n * fractional))


def _is_whole(numbers: Array) -> bool:
    return bool(abs(numbers - np.rint(numbers)).max() < 100 * TOLERANCE)


def _conventional(cell: Array, positions: Array, species: Sequence[int]) -> Array:
    """A crystal's conventional cell, in the orientation of `cell` and made of its translations.

    It is `cell` itself if spglib finds no symmetry, as when two variables share a place.
    """
    import spglib

    crystal = cell.tolist(), (positions @ np.linalg.inv(cell)).tolist(), list(species)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of how spglib reports its errors
        try:
            symmetry = spglib.get_symmetry_dataset(crystal, symprec=1e-4)
        except Exception:  # older versions return None, and have no class for their errors
            symmetry = None
    if symmetry is None:
        return cell
    in_cells = np.linalg.inv(symmetry.transformation_matrix).T
    # If `cell` is not primitive, the conventional cell may have to be repeated to be made of it.
    repeats = [_repeats_to_period(edge, np.eye(3)) for edge in in_cells]
    return np.asarray(np.rint(in_cells * np.array(repeats)[:, None]) @ cell)
