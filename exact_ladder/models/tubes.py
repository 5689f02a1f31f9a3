"""A plane rolled up along its second vector into a tube, which is a chain with a large cell.

The tube's cell is one ring: `width` cells of the plane, with periodic boundary conditions round
it. The plane's polynomials are written out as plain formulas in the ring's sites, and a new `Model`
reads them. So a tube is an ordinary chain, whose `source` a certificate can hold.
"""

from __future__ import annotations

from dataclasses import dataclass

from exact_ladder import limits
from exact_ladder.errors import LimitError, ModelError
from exact_ladder.exact.polynomial import Atom, Polynomial, index_text
from exact_ladder.models.model import Model
from exact_ladder.models.plain_text import energy_text, plain_text, spin_text
from exact_ladder.reading.values import read_number


def rolled(plane: Model, typed_width: object) -> Model:
    """The tube that is `typed_width` cells of the plane round.

    >>> plane = Model("J*s[i,j]*s[i+1,j+1]", {"s": [1, -1]})
    >>> rolled(plane, 2).hamiltonian
    'J*(s_0[i]*s_1[i+1] + s_1[i]*s_0[i+1])'
    """
    width = _read_width(plane, typed_width)
    writer = _TubeWriter(plane, width)
    sites = {}
    layout = {}
    for row in range(width):
        for number, values in enumerate(plane.alphabet.values):
            name = writer.site_name(number, row)
            x, y = plane.layout[number]
            sites[name] = values
            layout[name] = (x, y + row)

    terms = plane.terms
    tube = Model(
        writer.hamiltonian(),
        sites,
        densities={name: writer.sum_over_rows(part) for name, part in terms.densities.items()},
        # A rule must hold in each row, and not only in their sum.
        forbid=[writer.in_row(rule, row) for rule in terms.forbid for row in range(width)],
        name=f"{plane.name or 'Model'}, as a tube {width} round",
        description=plane.description,
        layout=layout,
        free=plane.free,
        definitions={str(name): text for name, sign, text in plane.relations if sign == "="},
        restrictions=[
            f"{left}{sign}{right}" for left, sign, right in plane.relations if sign != "="
        ],
    )
    note = f"j runs round {width} cells, and is the last digit of each site's name"
    return tube.replaced(
        assumptions=(*plane.assumptions, note),
        constants=plane.constants,
        has_lattice_places=plane.has_lattice_places,
        per=plane.per,
        shells=plane.shells,
    )


def _read_width(plane: Model, typed: object) -> int:
    """The number of cells round the tube, once it is clear that such a tube can be made."""
    width = read_number(typed)
    if width.denominator != 1 or width < 1:
        raise ModelError("a tube is a whole number of cells round, 1 or more")
    if plane.dimension == 3:
        raise ModelError("only a plane can be rolled into a tube; a solid is solved without --tube")
    if plane.dimension != 2:
        raise ModelError("only a plane can be rolled into a tube; name one with --lattice")
    if width * len(plane.sites) > limits.SITES:
        raise LimitError(f"a cell of this tube has more than {limits.SITES} sites")
    return int(width)


@dataclass(frozen=True)
class _TubeWriter:
    """Writes a plane's polynomials as plain formulas in the sites of its tube.

    A row is the plane's index j. Rows that differ by `width` are the same row of the tube.
    """

    plane: Model
    width: int

    def site_name(self, number: int, row: int) -> str:
        """The tube's name for a site of the plane's cell. In row 2, s is s_2 and s_a' is s_a2'."""
        name = self.plane.sites[number]
        stem = name.rstrip("'")
        primes = name[len(stem) :]
        joint = "" if "_" in stem else "_"
        return f"{stem}{joint}{row % self.width}{primes}"

    def hamiltonian(self) -> str:
        """The energy of one ring."""
        energy = self.plane.terms.energy
        return energy_text({key: self.sum_over_rows(part) for key, part in energy.items()})

    def sum_over_rows(self, polynomial: Polynomial) -> str:
        """What one ring adds to a sum, to which one cell of the plane adds `polynomial`."""
        return " + ".join(self.in_row(polynomial, row) for row in range(self.width))

    def in_row(self, polynomial: Polynomial, row: int) -> str:
        """The polynomial at j = `row`."""

        def site_text(atom: Atom) -> str:
            site = self.plane.site(atom)
            along, across = site.cell
            name = self.site_name(site.number, row + across)
            return spin_text(name, index_text([along]), atom.operator)

        return plain_text(polynomial, site_text)
