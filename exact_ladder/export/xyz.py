"""A lattice's tilings as extended XYZ, for programs that view or relax crystal structures.

The file has one frame for each tiling's supercell (see [ExtXYZ] in docs/references.md). A frame is
the number of sites, a line of key=value pairs, and a line for each site:

    2
    Lattice="..." Properties=species:S:1:pos:R:3:value:R:1 pbc="T T F" name="r2xr2(+-)" proved=T
    Au 0.000000000 0.000000000 0.000000000 1.000000000
    Cu 1.000000000 0.000000000 0.000000000 -1.000000000

A spin of a quantum cluster has its S^z. If it has no definite one, it is the element X with the
value nan, and the frame's name says which level its cluster is in.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from exact_ladder.clusters.data import as_given
from exact_ladder.errors import ParameterError
from exact_ladder.exact.columns import Array
from exact_ladder.export.notation.networks import lattice_basis
from exact_ladder.export.notation.spins import spin_at
from exact_ladder.export.notation.style import Style
from exact_ladder.lattices.grounds import VertexTiling, tilings_of
from exact_ladder.lattices.names import short_edges
from exact_ladder.models.model import Model
from exact_ladder.phases.results import DiagramData

# Readers need a chemical element for each site. These stand for the values, greatest first, and X
# stands for any further ones. The column `value` has the number itself.
_ELEMENTS = ("Au", "Cu", "Ag", "Pd", "Pt", "Ni", "Rh", "Ir", "Co", "Fe", "Ru", "Os")
_COLUMNS = "species:S:1:pos:R:3:value:R:1"  # a string, three real numbers, and one more
_HEIGHT_OF_PLANE = 10  # a cell needs three edges, so a plane gets one along z that is not periodic


def tilings_xyz(diagrams: Sequence[DiagramData]) -> str:
    """The text of a file with a frame for each tiling that occurs in the diagrams."""
    model = diagrams[0].problem.model
    if not model.geometry:
        raise ParameterError(
            "XYZ is for the tilings of a plane or a solid; a chain's states come as text, LaTeX, "
            "CSV or JSON"
        )
    lines: list[str] = []
    for vertex, is_proved in tilings_of(diagrams).items():
        lines += _frame(model, vertex, is_proved)
    return "".join(f"{line}\n" for line in lines)


def _frame(model: Model, vertex: VertexTiling, is_proved: bool) -> Iterator[str]:
    """The lines of one tiling's frame."""
    assert model.geometry
    tiling = vertex.tiling
    # Both are square, with a Cartesian vector in each row: the cell's edges, and the supercell's.
    edges = np.array(model.geometry.vectors)
    periods = short_edges(model, tiling) @ edges
    periods[-1] *= np.sign(np.linalg.det(periods))  # makes them right-handed

    yield str(len(tiling.configuration))
    yield _key_value_line(periods, vertex.name, is_proved)

    all_values = sorted(set().union(*as_given(model).alphabet.values), reverse=True)
    element_of = dict(zip(all_values, _ELEMENTS))
    missing_coordinates = [0] * (3 - model.dimension)
    basis = lattice_basis(model)
    for site in tiling.supercell.sites:
        position = (basis[site.number] + site.cell) @ edges
        coordinates = _decimals([*_wrapped(position, periods), *missing_coordinates])
        value = spin_at(model, tiling, site).value
        if value is None:
            yield f"X {coordinates} nan"
        else:
            yield f"{element_of.get(value, 'X')} {coordinates} {_decimals([float(value)])}"


def _key_value_line(periods: Array, name: str, is_proved: bool) -> str:
    """A frame's second line. `periods` has the supercell's two or three edges as rows."""
    dimension = len(periods)
    lattice = _HEIGHT_OF_PLANE * np.eye(3)
    lattice[:dimension, :dimension] = periods
    is_periodic = "T T T" if dimension == 3 else "T T F"
    ascii_name = Style(None).code(name)
    proved = "T" if is_proved else "F"
    return (
        f'Lattice="{_decimals(lattice.ravel())}" Properties={_COLUMNS} '
        f'pbc="{is_periodic}" name="{ascii_name}" proved={proved}'
    )


def _wrapped(position: Array, periods: Array) -> Array:
    """The image of a Cartesian position within the supercell whose edges are `periods`."""
    # Rounding keeps a site on a face from landing on the opposite one.
    fractional = (position @ np.linalg.inv(periods)).round(12) % 1
    wrapped: Array = fractional @ periods
    return wrapped


def _decimals(numbers: Iterable[float]) -> str:
    """Numbers with nine decimals each. Adding 0 turns -0.0 into 0.0."""
    return " ".join(f"{number + 0:.9f}" for number in numbers)
