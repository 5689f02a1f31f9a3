"""All that crystallography says of the tilings of one model."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import Supercell
from exact_ladder.exact.affine import ZERO
from exact_ladder.lattices.space import TOLERANCE, Space
from exact_ladder.lattices.structures.decorations import decorate
from exact_ladder.lattices.structures.groups import group_symbol
from exact_ladder.lattices.structures.matching import UsualNames
from exact_ladder.lattices.structures.parent import ParentCrystal
from exact_ladder.lattices.structures.waves import WaveVector, conventional_cell, wave_vectors
from exact_ladder.models.model import Model

# How far coordinates may be off, as a share of an edge: fractions, which may stand for roots, and
# decimals.
_EXACT = 1e-5
_ROUNDED = 2e-3


class StructureData(NamedTuple):
    """A tiling's usual `name` if it has one, its `space_group`, and its `wave_vectors`."""

    name: str | None
    space_group: str | None
    wave_vectors: tuple[WaveVector, ...]


class Crystallography:
    """Describes tilings of a model, whose sites stand where it draws them.

    Attributes:
        is_placed_by_bonds: Whether they stand where their bonds put them instead. A model with no
            vectors is drawn on the square or the cubic lattice. That is not kept if its bonds have
            a symmetry that the drawing lacks, as those of the triangular lattice do.
        is_conventional: Whether wave vectors refer to the conventional square or cube of the sites.
            Otherwise they refer to the model's own cell.
        has_smaller_cell: Whether the sites alone repeat within the model's cell, as dice's do.
        cell: The edges of the cell that they refer to, in units of the model's.
    """

    def __init__(self, model: Model) -> None:
        assert model.geometry
        space = _space_of_bonds(model)
        self.is_placed_by_bonds = space is not None
        parent = _parent_crystal(model, space)
        self._parent = parent
        self._names = UsualNames(parent)
        self._has_both_signs = any(min(each) < 0 < max(each) for each in model.alphabet.values)

        primitive_cells = round(abs(np.linalg.det(parent.given_edges)))  # in the model's cell
        self.has_smaller_cell = primitive_cells > 1
        conventional = conventional_cell(parent)
        self.is_conventional = conventional is not None
        edges = parent.given_edges if conventional is None else conventional
        # The inverse of an integer matrix has its determinant for a denominator.
        numerators = np.rint(edges @ np.linalg.inv(parent.given_edges) * primitive_cells)
        self.cell = [[Fraction(int(x), primitive_cells) for x in row] for row in numerators]
        if self.is_conventional:  # its edges get the signs and the order nearest to the model's
            self.cell = sorted((max(row, [-x for x in row]) for row in self.cell), reverse=True)
        # The same edges in units of the parent's primitive cell.
        self._cell = np.rint(np.array(self.cell, float) @ parent.given_edges).astype(int)

    def describe(self, supercell: Supercell, values: Sequence[Fraction | None]) -> StructureData:
        """The structure that has `values` on the sites of a supercell.

        None is a spin of no definite value, as in a singlet: a species that has no amplitude.
        """
        decoration, species = decorate(self._parent, supercell, values)
        amplitudes = [[value or ZERO for value in each] for each in species]
        waves = wave_vectors(self._parent, decoration, amplitudes, self._cell)
        name = None
        if None not in values and any(values):  # an empty lattice is no ferromagnet
            name = self._names.name(decoration, self._is_magnetic(amplitudes))
        if len(species) == 1 and len(set(values)) > 1:  # nor are unlike sites in one place
            name = None
        return StructureData(name, group_symbol(self._parent, decoration), tuple(waves))

    def _is_magnetic(self, species: Sequence[Sequence[Fraction]]) -> bool:
        """Whether the species have opposite signs, or a single one could be reversed."""
        if len(species) == 1:
            return self._has_both_signs
        moments = [sum(values) for values in species]
        return min(moments) < 0 < max(moments)


def _parent_crystal(model: Model, space: Space | None) -> ParentCrystal:
    """The model's sites where `space` puts them or, if that is None, where the model does."""
    assert model.geometry
    sorts = [frozenset(values) for values in model.alphabet.values]
    if space is not None:
        return ParentCrystal(space.edges, space.fractional, sorts, TOLERANCE)
    tolerance = _ROUNDED if model.geometry.is_rounded else _EXACT
    edges = np.array(model.geometry.vectors)
    return ParentCrystal(edges, np.array(model.layout, float), sorts, tolerance)


def _space_of_bonds(model: Model) -> Space | None:
    """For a model with no vectors of its own, the geometry of its bonds if that is to be used.

    It is if one of its rotations is no rotation of the square or cube that the model is drawn on.
    """
    assert model.geometry
    if not (model.geometry.name and model.geometry.is_cartesian):
        return None
    clusters = []
    for formula in model.terms.formulas:
        is_rule = formula in model.terms.forbid  # a rule binds all its sites together
        terms = [formula] if is_rule else formula.each_term()
        clusters += [tuple(map(model.site, term.sites)) for term in terms]
    space = Space(clusters, len(model.sites), model.dimension)
    identity = np.eye(model.dimension, dtype=int)
    if all((matrix @ matrix.T == identity).all() for matrix in space.rotations()):
        return None
    return space
