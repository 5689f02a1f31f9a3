r"""Reads a Hamiltonian, together with the unit cell that it lives on.

A Hamiltonian comes in one of two forms:

- The plain form, J*s[i]*s[i+1], is the energy of one cell. The model lists its sites.
- The printed form, H = J \sum_i s_i s_{i+1}, is what a paper has. `reading.hamiltonians` translates
  it into the plain form, and this module settles what it leaves open: the values of the sites and
  their order in the cell.

Either way it is the plain form that becomes polynomials, so what `Hamiltonian.text` shows the user
is exactly what is solved. The translator is large, and is imported only for a text that may be
printed.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import TYPE_CHECKING

from exact_ladder import limits
from exact_ladder.crystals.geometry import Geometry
from exact_ladder.errors import ExpressionError, LimitError, notify
from exact_ladder.exact.polynomial import FIXED, Polynomial
from exact_ladder.models import inference
from exact_ladder.models.inference import EVERY_SITE, Values
from exact_ladder.models.plain_hamiltonians import Hamiltonian, read_plain
from exact_ladder.models.spins import require_given_spins, spin_length
from exact_ladder.reading.names import find, hidden_function
from exact_ladder.reading.plain_form import PlainForm

if TYPE_CHECKING:
    from exact_ladder.reading.hamiltonians.translation import Translation

# A term is tested for being constant by trying each configuration of its sites. The test only
# leads to a notice, so it is left out for a term that has more configurations than this.
_MOST_CONFIGURATIONS_TRIED = 64


@dataclass(frozen=True)
class HamiltonianOptions:
    """All that the user gives besides the formula.

    Attributes:
        declared_cell: The values of each site that the model lists; empty if it lists none.
        given_values: What `values` and `spin` say, by a site's name or under EVERY_SITE.
        reach: The distance at which endless sums are cut off (`range`).
        fixed: Values of couplings. They are used only where a number must stand, as in 1/r^α.
        geometry: The lattice, which gives a sum over neighbours its meaning.
    """

    declared_cell: Mapping[str, Values]
    given_values: Mapping[str, Values]
    reach: int | None
    fixed: Mapping[str, Fraction]
    geometry: Geometry | None


def read_hamiltonian(text: str, options: HamiltonianOptions) -> Hamiltonian:
    """Read a formula in either form. Only a model that lists its sites can use the plain one."""
    if not options.declared_cell:
        return _read_printed(text, options)
    options = replace(options, declared_cell=_declared_cell_with_given_values(options))
    plain = _read_if_plain(text, options)
    if plain is None:
        return _read_printed(text, options)
    if "pi" in plain.couplings:
        notify("pi is read as a coupling, and not as 3.14159...; for that, use c with --at c=pi")
    if options.reach is not None:
        _notify_of_unused_range()
    return plain


def _declared_cell_with_given_values(options: HamiltonianOptions) -> dict[str, Values]:
    """The cell that the model lists, where `values` and `spin` override its sites' own values."""
    inference.require_sites(options.given_values, options.declared_cell)
    cell = {}
    for site, own_values in options.declared_cell.items():
        cell[site] = inference.values_for((site, EVERY_SITE), options.given_values) or own_values
    return cell


def _notify_of_unused_range() -> None:
    notify("--range cuts off endless sums, and this Hamiltonian has none")


def _read_if_plain(text: str, options: HamiltonianOptions) -> Hamiltonian | None:
    """The Hamiltonian if `text` is in the plain form, and None if it must be read as printed.

    Some texts could be either. The plain form is tried first, so that the meaning of a model file
    never depends on the translator's guesses.
    """
    has_printed_marks = any(mark in text.lower() for mark in ("_", "=", "\\", "sum"))
    if text.isascii() and not has_printed_marks:
        return read_plain(text, options.declared_cell, options.fixed, {})

    from exact_ladder.reading.hamiltonians.letters import uses_brackets
    from exact_ladder.reading.hamiltonians.translation import check_offsets, is_printed

    if is_printed(text):
        return None
    check_offsets(text)
    try:
        return read_plain(text, options.declared_cell, options.fixed, {})
    except ExpressionError:
        if uses_brackets(text):  # s[i] shows that the plain form was meant, so its error stands
            raise
        return None


def _read_printed(
    text: str, options: HamiltonianOptions, keeps_defined: bool = False
) -> Hamiltonian:
    """Translate a printed formula into the plain form, settle its cell, and read the result.

    A coupling that is defined after the formula is written out in it. If that leaves functions of
    parameters, the formula is read again, and then `keeps_defined` couplings under their names.
    """
    from exact_ladder.reading.hamiltonians.translation import ReadingOptions, translate

    printed = translate(
        text,
        ReadingOptions(
            declared=options.declared_cell,
            hinted=options.given_values,
            reach=options.reach,
            geometry=options.geometry,
            at=options.fixed,
            keeps_defined=keeps_defined,
            spin_length=partial(spin_length, {**options.given_values, **options.declared_cell}),
        ),
    )
    if options.reach is not None and not printed.uses_reach:
        _notify_of_unused_range()

    inferred = inference.infer_cell(printed, options.declared_cell, options.given_values)
    if len(inferred.cell) > limits.SITES:
        raise LimitError(f"a cell has more than {limits.SITES} sites")
    hamiltonian = read_plain(printed.formula, inferred.cell, options.fixed, printed.constants)
    if hamiltonian.coefficients and not keeps_defined:
        return _read_printed(text, options, keeps_defined=True)
    for advice in filter(None, map(hidden_function, hamiltonian.couplings)):
        notify(f"{advice}. As it stands, it is a coupling")
    require_given_spins(hamiltonian.energy, inferred.by_default)
    if inferred.by_default:
        _notify_if_two_values_are_too_few(hamiltonian)
    if printed.mirrored:
        _require_symmetric_pairs(hamiltonian, printed.mirrored, options.fixed)

    assumptions = [*printed.assumptions, *inferred.assumptions]
    assumptions += [note for note in hamiltonian.assumptions if note not in assumptions]
    has_open_order = not options.declared_cell and len(hamiltonian.cell) > 1
    if has_open_order and hamiltonian.dimension == 1:
        hamiltonian = _with_shortest_window(hamiltonian, printed, options.fixed)
        assumptions.append(f"a cell has the sites {', '.join(hamiltonian.cell)}, in this order")
    return replace(
        hamiltonian,
        assumptions=tuple(assumptions),
        forbid=tuple(printed.forbid),
        supercell=printed.supercell,
        definitions=printed.definitions,
        neighbour_sums=printed.neighbour_sums,
    )


def _notify_if_two_values_are_too_few(hamiltonian: Hamiltonian) -> None:
    """Tell the user of terms that suggest more than the two values that sites have by default.

    These are the cosine of a clock model, and a term such as D S², which is constant on ±1.
    """
    advice = "give the sites' values with --values or --spin"
    if "cos(" in hamiltonian.text and not hamiltonian.coefficients:
        notify(f"a cosine of sites with two values is an Ising model; for a clock, {advice}")
    for key, part in hamiltonian.energy.items():
        if key != FIXED and _has_sites_to_no_effect(part, hamiltonian.cell):
            notify(f"with two values to a site, {key} multiplies a constant; {advice}")


def _has_sites_to_no_effect(polynomial: Polynomial, cell: Mapping[str, Values]) -> bool:
    """Whether the polynomial has sites, and yet is constant. A large one is taken not to be."""
    choices = [cell[site.name] for site in polynomial.sites]
    if not choices or prod(map(len, choices)) > _MOST_CONFIGURATIONS_TRIED:
        return False
    if polynomial.has_operators:
        return False
    local = polynomial.local
    results = {local.evaluate(values.__getitem__) for values in product(*choices)}
    return len(results) == 1


def _require_symmetric_pairs(
    hamiltonian: Hamiltonian, exchanged_text: str, fixed: Mapping[str, Fraction]
) -> None:
    """Refuse a sum over pairs <ij> whose value depends on which site of a pair is called i.

    `exchanged_text` is the plain form with i and j exchanged in every pair. The exchange may move
    a term into another cell, which does not change the total, so both are compared per cell.
    """
    exchanged = read_plain(exchanged_text, hamiltonian.cell, fixed, hamiltonian.constants)
    if _energy_per_cell(exchanged) != _energy_per_cell(hamiltonian):
        raise ExpressionError(
            "ambiguous: a sum over neighbours changes when its sites are exchanged. Write both "
            "orders, as in a_i b_j + a_j b_i, or write the neighbour out, as in a_i b_{i+1}"
        )


def _energy_per_cell(hamiltonian: Hamiltonian) -> dict[str, Polynomial]:
    """The energy with each term translated so that it starts in the first cell."""
    sites_per_cell = len(hamiltonian.cell)
    return {key: part.per_cell(sites_per_cell) for key, part in hamiltonian.energy.items()}


def _with_shortest_window(
    hamiltonian: Hamiltonian, printed: Translation, fixed: Mapping[str, Fraction]
) -> Hamiltonian:
    """The same chain with the sites of its cell in the order that gives the shortest window.

    The order does not change the physics, but the de Bruijn graph grows exponentially with the
    window. If the formula lists the values of all sites, the order of that list breaks ties.
    """

    def in_order(sites: Sequence[str], current: Hamiltonian) -> Hamiltonian:
        # The polynomials hold the sites' positions, so they must be read again.
        cell = {site: current.cell[site] for site in sites}
        return read_plain(current.text, cell, fixed, current.constants)

    found = [find(name, hamiltonian.cell) for name in printed.values]
    listed_sites = [site for site in found if site]
    if sorted(listed_sites) == sorted(hamiltonian.cell):
        hamiltonian = in_order(listed_sites, hamiltonian)

    # A window must hold each term of the energy, and the whole of each rule.
    must_fit = [term for part in hamiltonian.energy.values() for term in part.each_term()]
    must_fit += [PlainForm(hamiltonian.cell).read(rule) for rule in printed.forbid]
    sites = list(hamiltonian.cell)
    best_order = inference.shortest_order(len(sites), must_fit)
    return in_order([sites[number] for number in best_order], hamiltonian)
