"""The lattice that some atoms of a structure file form, and what a user must be told about it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from pathlib import Path

import numpy as np

from exact_ladder.crystals.geometry import TOLERANCE, Embedding, Geometry, sublattice_names
from exact_ladder.crystals.layers import layer_thickness
from exact_ladder.crystals.primitive import PrimitiveCell, primitive_cell
from exact_ladder.crystals.structure_files import FileAtom, chosen_atoms, read_structure
from exact_ladder.errors import located, notify, shorten
from exact_ladder.exact.surds import Surd

# Lengths that no symmetry relates are one if they agree this well, as an ideal hcp crystal's do.
_COINCIDENCE = Fraction(1, 100_000)
_DRAWN_DENOMINATOR = 10**8
_NOTICEABLE_CHANGE = 2e-4  # of the shortest bond: more than four decimals' rounding explains
_SPLIT = 0.7  # in Å: no two atoms are closer, so such sites are alternatives for one atom
_FULL = 0.9995  # an occupancy that is 1, to three decimals


def lattice_of_file(text: str, path: Path, names: Sequence[str]) -> Geometry:
    """The primitive lattice of the atoms whose elements or labels are among `names`.

    They all count as alike, so the copper and the gold of Cu₃Au together form the fcc lattice.
    """
    with located(str(path)):
        periods, all_atoms = read_structure(text, path)
        atoms = chosen_atoms(all_atoms, names)
        cell = primitive_cell(periods, np.array([atom.position for atom in atoms]))
    dimension = len(periods)
    sublattices = sublattice_names(len(cell.places))
    edges = [map(_drawn, vector[:dimension]) for vector in cell.vectors[:dimension]]
    places = [tuple(map(_drawn, place[:dimension])) for place in cell.places]
    geometry = Geometry(
        _surds(edges),
        dict(zip(sublattices, places)),
        path.name,
        embedding=Embedding(_surds(cell.metric), _surds(cell.places)),
        has_layers=dimension == 3 or (dimension == 2 and any(cell.places[:, 2])),
        # A chain's screw axes and five-fold axes are in no space group, so it stays rounded.
        file_tolerance=TOLERANCE if dimension == 1 else _COINCIDENCE,
    )
    bond = sqrt(float(geometry.shell(1).shortest))
    cautions = list(_cautions(atoms, cell, bond))
    for caution in cautions:
        notify(f"{path}: {caution}")
    notes = [
        _origin(path, atoms, cell, dimension),
        *_sublattice_note(sublattices, atoms, cell),
        *cautions,
    ]
    thickness = layer_thickness(cell, dimension, bond) if geometry.has_layers else 0.0
    labels = _naming_labels(atoms, cell)
    return replace(geometry, labels=labels, notes=tuple(notes), layer_thickness=thickness)


def _naming_labels(atoms: Sequence[FileAtom], cell: PrimitiveCell) -> tuple[tuple[str, ...], ...]:
    """For each sublattice, the label and the element by which its spin can be given.

    A name serves only if it fills every sublattice that it is on. The copper and the gold of Cu₃Au
    share one, so they cannot have different spins, and neither name serves.
    """
    names_on: list[list[tuple[str, str]]] = [[] for _ in cell.places]
    for atom, sublattice in zip(atoms, cell.site_of_atom):
        names_on[sublattice].append((atom.label, atom.element))
    partial: set[str] = set()
    for names in names_on:
        on_all = set(names[0]).intersection(*names)
        on_some = set().union(*names)
        partial |= on_some - on_all
    return tuple(tuple(name for name in names[0] if name not in partial) for names in names_on)


def _drawn(number: float | Fraction) -> Fraction:
    """A short fraction that is near enough to draw with. Distances come from the embedding."""
    if isinstance(number, Fraction):
        return number.limit_denominator(_DRAWN_DENOMINATOR)
    return Fraction(round(number * _DRAWN_DENOMINATOR), _DRAWN_DENOMINATOR)


def _surds(rows: Iterable[Iterable[Fraction]]) -> tuple[tuple[Surd, ...], ...]:
    return tuple(tuple(map(Surd.number, row)) for row in rows)


def _listed(names: Iterable[str]) -> str:
    return shorten(", ".join(dict.fromkeys(names)))


def _origin(path: Path, atoms: Sequence[FileAtom], cell: PrimitiveCell, dimension: int) -> str:
    kind = {1: "a chain", 2: "a plane", 3: f"a lattice of symmetry {cell.space_group}"}[dimension]
    labels = {atom.label for atom in atoms}
    chosen = _listed(atom.label if len(labels) <= 6 else atom.element for atom in atoms)
    return f"the atoms {chosen} of {path.name} form {kind}, with {len(cell.places)} per cell"


def _sublattice_note(
    sublattices: Sequence[str], atoms: Sequence[FileAtom], cell: PrimitiveCell
) -> Iterator[str]:
    """Which sublattices have which of the file's labels, unless all have the same."""
    by_labels: dict[str, list[str]] = {}
    for number, sublattice in enumerate(sublattices):
        own = [atom.label for atom, site in zip(atoms, cell.site_of_atom) if site == number]
        by_labels.setdefault(_listed(own), []).append(sublattice)
    if len(by_labels) > 1:
        groups = [f"{', '.join(sites)} ({labels})" for labels, sites in by_labels.items()]
        yield f"the sublattices are {'; '.join(groups)}"


def _cautions(atoms: Sequence[FileAtom], cell: PrimitiveCell, bond: float) -> Iterator[str]:
    """The ways in which the lattice is not quite the file's crystal."""
    shares = [f"{atom.label} ({atom.occupancy:g})" for atom in atoms if atom.occupancy < _FULL]
    if shares:
        yield f"the sites of {_listed(shares)} are partly occupied, but each is given a spin"
    if bond < _SPLIT:
        yield (
            f"some sites are only {bond:.2g} angstroms apart, as those of a split atom are, "
            "yet count as nearest neighbours"
        )
    if cell.change > _NOTICEABLE_CHANGE:
        yield f"atoms are moved by up to {cell.change:.2%} of a bond, to make the symmetry exact"
