"""A Hamiltonian in the plain form, J*s[i]*s[i+1], as a polynomial for each coupling."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.neighbour_sums import NeighbourSum
from exact_ladder.errors import ExpressionError, NumberNeeded
from exact_ladder.exact.polynomial import FIXED, Polynomial
from exact_ladder.models.inference import Values
from exact_ladder.reading.names import find
from exact_ladder.reading.plain_form import PlainForm


@dataclass(frozen=True)
class Hamiltonian:
    """The energy of one cell, and all else that was learnt from its formula.

    Attributes:
        text: The plain form.
        cell: The values of each site, with the sites in their order in the cell.
        couplings: Their names, in the order in which the formula first has them.
        energy: The polynomial in the sites that each key multiplies. A key is a coupling, a
            product such as "J*kappa", or FIXED for the terms that have no coupling.
        constants: The couplings that had to be replaced by numbers, with their values.
        assumptions: What the formula did not say and was taken to mean, in words for the user.
        forbid: Rules that a printed formula states beside the energy, in the plain form.
        supercell: The lattice with a larger cell, if a sign such as (-1)^(x+y) needs one.
        definitions: Couplings that a printed formula defines in parameters, with their formulas.
        coefficients: The same for the names that were given to functions in the formula itself.
        neighbour_sums: The bonds and plaquettes of a lattice that a printed formula sums over.
    """

    text: str
    cell: dict[str, Values]
    couplings: tuple[str, ...]
    energy: dict[str, Polynomial]
    constants: dict[str, Fraction]
    assumptions: tuple[str, ...]
    forbid: tuple[str, ...] = ()
    supercell: Geometry | None = None
    definitions: dict[str, str] = field(default_factory=dict)
    coefficients: dict[str, str] = field(default_factory=dict)
    neighbour_sums: tuple[NeighbourSum, ...] = ()

    @property
    def dimension(self) -> int:
        """How many indices the energy's sites have: s[i] has one, and s[i,j] two."""
        counts = [1 + len(site.across) for part in self.energy.values() for site in part.sites]
        return max(counts, default=1)


def read_plain(
    text: str,
    cell: Mapping[str, Values],
    fixed: Mapping[str, Fraction],
    constants: Mapping[str, Fraction],
) -> Hamiltonian:
    """Turn the plain form into polynomials.

    The `constants` are read as numbers from the start. A coupling in `fixed` stays a symbol unless
    it stands where only a number can. Then it joins the constants, and the text is read again.
    If that does not make the energy linear, its functions of parameters get names.
    """
    constants = dict(constants)
    while True:
        form = PlainForm(cell, constants)
        try:
            polynomial = form.read(text)
            break
        except ExpressionError as error:
            needed = _values_among(fixed, error.names) if isinstance(error, NumberNeeded) else {}
            if not needed:
                return _read_with_parameters(text, cell, fixed, constants, error)
            constants.update(needed)
    energy = _split_by_coupling(polynomial, form.couplings)
    return Hamiltonian(
        text, dict(cell), tuple(form.couplings), energy, constants, tuple(form.assumptions)
    )


def _read_with_parameters(
    text: str,
    cell: Mapping[str, Values],
    fixed: Mapping[str, Fraction],
    constants: dict[str, Fraction],
    fault: ExpressionError,
) -> Hamiltonian:
    """Read a formula that has the `fault` as a linear one. It stands if parameters do not help."""
    from exact_ladder.models.coefficients import with_named_coefficients

    while True:
        try:
            polynomial, couplings, coefficients, notes = with_named_coefficients(
                text, cell, constants
            )
            break
        except NumberNeeded as error:
            needed = _values_among(fixed, error.names)
            if not needed:
                raise
            constants.update(needed)
        except ExpressionError as error:
            if isinstance(fault, NumberNeeded):  # parameters mend that, so `error` is the real one
                raise error from None
            raise fault from None
    energy = _split_by_coupling(polynomial, couplings)
    return Hamiltonian(
        text,
        dict(cell),
        tuple(couplings),
        energy,
        constants,
        tuple(notes),
        coefficients=coefficients,
    )


def _values_among(fixed: Mapping[str, Fraction], names: frozenset[str]) -> dict[str, Fraction]:
    """The value of each of `names` that `fixed` has, in whatever spelling (J1 for J_1)."""
    values = {}
    for typed, value in fixed.items():
        name = find(typed, names)
        if name:
            values[name] = value
    return values


def _split_by_coupling(polynomial: Polynomial, couplings: Sequence[str]) -> dict[str, Polynomial]:
    """The polynomial that each coupling, or product of couplings, multiplies.

    The keys follow the order of `couplings`, a product standing with its last factor, and FIXED
    comes last. A coupling whose terms cancel keeps its key, so that the user can still name it.

    >>> J, K = Polynomial.symbol("J"), Polynomial.symbol("K")
    >>> list(_split_by_coupling(Polynomial.number(1) + J * K + J, ["J", "h", "K"]))
    ['J', 'h', 'J*K', '1']
    """
    parts = polynomial.by_products(couplings)
    surviving = polynomial.names
    for name in couplings:
        if name not in surviving:
            parts[name] = Polynomial()
    if not parts:
        return {FIXED: Polynomial()}
    order = [*couplings, FIXED]
    keys = sorted(parts, key=lambda key: order.index(key.split("*")[-1]))
    return {key: parts[key] for key in keys}
