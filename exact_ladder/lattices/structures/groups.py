"""The Hermann-Mauguin symbol of a decoration's space group, or in a plane of its plane group.

The group is made of the parent's operations that keep every species in place. spglib names it in
three dimensions. The seventeen plane groups are told apart here, by their rotations and mirrors.

Reversing the spins is not among the operations, so this is not the magnetic space group.
"""

from __future__ import annotations

import warnings

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.space import reduced_basis
from exact_ladder.lattices.structures.decorations import overlays
from exact_ladder.lattices.structures.parent import ParentCrystal

_LEAST_SLACK = 1e-5  # what spglib is allowed for the rounding of floats, in a cell of volume 1


def group_symbol(parent: ParentCrystal, decoration: PeriodicState) -> str | None:
    """The short symbol, such as "I4_1/amd" or "p6mm"; None if coordinates are too rough to tell."""
    supercell = decoration.supercell
    laid = overlays(parent, supercell, decoration)
    is_symmetry = (laid.species == decoration.configuration).all(axis=2)
    which, translations = np.nonzero(is_symmetry)
    operations = laid.operations[which]
    shifts = parent.operations.shifts[operations] + np.array(supercell.cells)[translations]

    # From here on the unit is the decoration's own reduced cell.
    basis = reduced_basis(np.array(supercell.vectors), parent.edges / abs(parent.edges).max())
    inverse = np.linalg.inv(basis)
    rotations = np.rint(basis @ parent.operations.rotations[operations] @ inverse).astype(int)
    if parent.dimension == 2:
        return _plane_group(rotations, shifts @ inverse)
    return _space_group(rotations, shifts @ inverse, basis @ parent.edges, parent.tolerance)


def _space_group(rotations: Array, shifts: Array, edges: Array, tolerance: float) -> str | None:
    """spglib's name for a list of operations. Its matrices act on columns, and ours on rows."""
    import spglib

    transposed = np.ascontiguousarray(rotations.transpose(0, 2, 1), np.intc)
    # The mean over the group takes out of the metric what rounded edges have put in.
    metric = (rotations @ (edges @ edges.T) @ transposed).mean(axis=0)
    lattice = np.linalg.cholesky(metric / np.cbrt(np.linalg.det(metric)))
    slack = max(_LEAST_SLACK, 4 * tolerance)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about how it will report failures
        found = spglib.get_spacegroup_type_from_symmetry(transposed, shifts % 1, lattice, slack)
    return str(found.international_short) if found else None


def _plane_group(rotations: Array, shifts: Array) -> str:
    """The name of a plane group, from its operations in a reduced primitive cell."""
    is_proper = np.linalg.det(rotations) > 0
    order = int(is_proper.sum())
    reflections = rotations[~is_proper]
    if not len(reflections):
        return f"p{order}"
    if order == 6:
        return "p6mm"
    if order == 3:
        # The mirrors of p31m lie along the shortest translations, and those of p3m1 across them.
        keeps_first_edge = (reflections[:, 0] == (1, 0)).all(axis=1).any()
        return "p31m" if keeps_first_edge else "p3m1"
    mirrors = sum(map(_has_mirror, reflections, shifts[~is_proper]))
    if order == 4:
        return "p4mm" if mirrors == 4 else "p4gm"
    if _is_centred(reflections[0]):
        return "cm" if order == 1 else "c2mm"
    symbols = ("pg", "pm") if order == 1 else ("p2gg", "p2mg", "p2mm")
    return symbols[mirrors]


def _is_centred(reflection: Array) -> bool:
    """Whether no primitive cell has its edges along and across the axis of a reflection.

    In such a cell the matrix would be diagonal, and so the identity modulo 2 in every cell.
    """
    return bool(((reflection - np.eye(2, dtype=int)) % 2).any())


def _has_mirror(reflection: Array, shift: Array) -> bool:
    """Whether some translate of an operation is a true mirror, and not a glide.

    Done twice, the operation is a translation along its axis. A lattice vector added to the shift
    changes that by an even number of periods, or in a centred lattice by any number.
    """
    twice = np.rint(shift @ reflection + shift).astype(int)
    return _is_centred(reflection) or not (twice % 2).any()
