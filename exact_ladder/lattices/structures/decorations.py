"""A decoration: a periodic state on the places of a parent crystal, in its smallest supercell.

Its configuration numbers the *species*. A species is all that one place holds.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.folding import folded_numbers, is_period
from exact_ladder.lattices.structures.parent import ParentCrystal
from exact_ladder.lattices.tilings import canonical

_Content = TypeVar("_Content", bound=Hashable)


def decorate(
    parent: ParentCrystal, supercell: Supercell, contents: Sequence[_Content]
) -> tuple[PeriodicState, list[tuple[_Content, ...]]]:
    """The decoration that has `contents` on the sites of a model's supercell, and its species.

    A species is the tuple of what one place holds, and the configuration has indices into the list.
    """
    vectors = np.array(supercell.vectors) @ parent.given_edges
    own = Supercell.spanned(vectors.tolist(), len(parent.places))
    cells = (np.array(supercell.cells) @ parent.given_edges)[:, None] + parent.sites.cells
    # For each of the model's sites: its place in `own`, and its rank among the sites there.
    numbers = folded_numbers(own, cells, parent.sites.numbers).ravel().tolist()
    layers = parent.layers * supercell.cell_count

    by_place: dict[int, tuple[_Content, ...]] = {}
    for k in sorted(range(len(contents)), key=lambda k: (numbers[k], layers[k])):
        by_place[numbers[k]] = (*by_place.get(numbers[k], ()), contents[k])
    species = list(dict.fromkeys(by_place.values()))
    configuration = tuple(map(species.index, by_place.values()))
    return canonical(PeriodicState(own, configuration)), species


class Overlays(NamedTuple):
    """The ways to lay one supercell on a decoration so that the periods of the two agree.

    Attributes:
        operations: The numbers of the parent's operations that turn the periods into each other.
        species: What then lies under each site, with the axes (operation, translation, site). The
            translations are the cells of the decoration's supercell.
    """

    operations: Array
    species: Array


def overlays(parent: ParentCrystal, supercell: Supercell, decoration: PeriodicState) -> Overlays:
    """Every way in which the parent's symmetry takes `supercell` to that of the decoration.

    Both must have the same size. A state on `supercell` is an image of the decoration exactly if
    its configuration is one of the rows of `species`.
    """
    own = decoration.supercell
    rotations, _, images = parent.operations
    periods = np.array(supercell.vectors) @ rotations
    fitting = np.flatnonzero(is_period(own, periods).all(axis=1))

    # The axes are the operation, the translation, the cell, the place, and the coordinate.
    rotated = (np.array(supercell.cells) @ rotations[fitting])[:, None, :, None]
    translations = np.array(own.cells)[:, None, None]
    cells = rotated + translations + images.cells[fitting, None, None]
    numbers = folded_numbers(own, cells, images.numbers[fitting, None, None])
    configuration = np.array(decoration.configuration)
    shape = (len(fitting), own.cell_count, len(configuration))
    return Overlays(fitting, configuration[numbers].reshape(shape))
