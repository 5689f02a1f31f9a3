"""Whether energies are per site or per cell, and what a reader must be told about it."""

from __future__ import annotations

from fractions import Fraction

from exact_ladder.errors import notify
from exact_ladder.export.notation.style import Style
from exact_ladder.models.model import Model


def may_share_lattice_sites(model: Model) -> bool:
    """Whether several of the model's sites may be variables on one site of the lattice.

    p_i and q_i may be two spins on one atom, or the two legs of a ladder. Only a model that gives
    each of its sites a place of its own says which is meant, as a named lattice or a file does.
    """
    places = list(model.layout)
    if len(set(places)) < len(places):
        return True
    if model.has_lattice_places:
        return False
    return len(places) > 1 and places in _default_layouts(len(places), model.dimension)


def _default_layouts(sites: int, dimension: int) -> list[list[tuple[Fraction, ...]]]:
    """The layouts that a cell may get if its sites were given no places.

    They mirror `models.places.read_layout`: a lattice's sites follow the cell's diagonal, and a
    chain's climb. A tube repeats such a diagonal of `in_plane` sites for each cell around it.
    """
    if dimension > 1:
        return [[(Fraction(k, sites),) * dimension for k in range(sites)]]
    layouts: list[list[tuple[Fraction, ...]]] = [
        [(Fraction(k, sites), Fraction(k)) for k in range(sites)]
    ]
    for in_plane in range(2, sites + 1):
        if sites % in_plane == 0:
            steps = [Fraction(k, in_plane) for k in range(in_plane)]
            layouts.append([(x, x + turn) for turn in range(sites // in_plane) for x in steps])
    return layouts


def unit_note(style: Style) -> str:
    """A sentence on the unit of energies. It is empty where "per site" can mean only one thing."""
    model = style.model
    sites = len(model.sites)
    if model.per == "cell":
        size = f" of {sites} sites" if sites > 1 else ""
        return f"Energies and entropies are per cell{size}, and densities are per site."
    if not may_share_lattice_sites(model):
        return ""
    return (
        "Each variable counts as a site, even where several share a lattice site. For energies and "
        f"entropies per cell, which are {sites} times these, add {style.code('--per cell')}."
    )


def notice_unit(model: Model) -> None:
    """Say what counts as a site, beside a table or a figure that has no room for a sentence."""
    if model.per == "site" and may_share_lattice_sites(model):
        notify(unit_note(Style(model)))
