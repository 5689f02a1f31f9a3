"""A tiling's name: its supercell as surface physicists write it, and then what that holds.

Names use the vectors that the model is drawn with, and not the metric of `space`.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import split_root
from exact_ladder.lattices.space import TOLERANCE, reduced_basis
from exact_ladder.models.model import Model

_MOST_SPELLED = 6  # sites whose values a name lists; those of a larger supercell are counted


def tiling_name(model: Model, tiling: PeriodicState) -> str:
    """A name such as √3×√3(++-) or 3×3(5+ 4-). Different tilings may have the same."""
    return f"{_supercell_name(model, tiling)}({_contents(model, tiling)})"


def short_edges(model: Model, tiling: PeriodicState) -> Array:
    """The shortest edges that span the supercell, as integer rows in units of the cell's edges."""
    assert model.geometry
    return reduced_basis(np.array(tiling.supercell.vectors), np.array(model.geometry.vectors))


def _supercell_name(model: Model, tiling: PeriodicState) -> str:
    """The lengths of the supercell's short edges over those of the cell's: 2×2, or √3×√3.

    Stripes and layers are 3×1 or 3×1×1, however slanted their long edge is. If a ratio is not the
    root of a whole number, the name is just the number of cells.
    """
    assert model.geometry
    edges = np.array(model.geometry.vectors)
    cell_edges = reduced_basis(np.eye(model.dimension, dtype=int), edges) @ edges
    supercell_edges = short_edges(model, tiling) @ edges
    cell_squares = (cell_edges**2).sum(axis=1)
    supercell_squares = (supercell_edges**2).sum(axis=1)
    cells = tiling.supercell.cell_count

    only_last_is_longer = (abs(supercell_squares[:-1] - cell_squares[:-1]) < TOLERANCE).all()
    if only_last_is_longer:
        return str(cells) + "×1" * (model.dimension - 1)
    ratios = supercell_squares / cell_squares[_matching_edges(supercell_edges, cell_edges)]
    # Stored results say "3 cells" wherever the edges, paired by length, have no such ratios.
    ratios_by_length = supercell_squares / cell_squares
    if not (_are_whole(ratios) and _are_whole(ratios_by_length)):
        return f"{cells} cells"
    longest_first = sorted(np.rint(ratios).astype(int).tolist(), reverse=True)
    return "×".join(map(_root_text, longest_first))


def _are_whole(numbers: Array) -> bool:
    return bool((abs(numbers - np.rint(numbers)) <= TOLERANCE).all())


def _matching_edges(supercell_edges: Array, cell_edges: Array) -> list[int]:
    """For each edge of the supercell, the number of the cell's edge that is its unit of length.

    That is the edge parallel to it, if there is one. The others are paired by rising length, the
    order in which both are given. By length alone, 4×1 cells of 1 by 2 would be called 2×2:

    >>> _matching_edges(np.array([[0, 2], [4, 0]]), np.array([[1, 0], [0, 2]]))
    [1, 0]
    """
    parallel_to = {}
    for number, steps in enumerate(np.rint(supercell_edges @ np.linalg.inv(cell_edges))):
        axes = np.flatnonzero(steps).tolist()
        if len(axes) == 1:
            parallel_to[number] = axes[0]
    numbers = range(len(cell_edges))
    unused = [axis for axis in numbers if axis not in parallel_to.values()]
    return [parallel_to[k] if k in parallel_to else unused.pop(0) for k in numbers]


def _root_text(square: int) -> str:
    """The square root of a whole number, as it is written in a name.

    >>> [_root_text(square) for square in (4, 3, 12)]
    ['2', '√3', '2√3']
    """
    factor, under_root = split_root(square)
    if under_root == 1:
        return str(factor)
    if factor == 1:
        return f"√{under_root}"
    return f"{factor}√{under_root}"


def _contents(model: Model, tiling: PeriodicState) -> str:
    """The values in the supercell: spelled out as ++-, or counted as 5+ 4- or 2:1 7:0."""
    configuration = tiling.configuration
    symbols = model.alphabet.symbols(configuration)  # a cluster has one for all its sites
    if sum(map(bool, symbols)) <= _MOST_SPELLED:
        return model.alphabet.spell(configuration)
    by_value_index = sorted(zip(configuration, symbols))
    counts = Counter(symbol for _, symbol in by_value_index if symbol)
    parts = []
    for symbol, count in counts.items():
        stands_apart = symbol in ("+", "-") or symbol[0] == "["  # a digit would run into its count
        separator = "" if stands_apart else ":"
        parts.append(f"{count}{separator}{symbol}")
    return " ".join(parts)
