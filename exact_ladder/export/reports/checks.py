"""The report of `check`: what was proved, and about what."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from exact_ladder.errors import shorten
from exact_ladder.export.layout.document import Paragraph, ReportBlock, ReportOptions, Table, count
from exact_ladder.export.notation.hamiltonians import polynomial
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.gaps import field_name, gap_blocks
from exact_ladder.export.reports.models import summary_note, understood
from exact_ladder.export.reports.outline import outline
from exact_ladder.proofs.outcome import CheckData, CheckedProof

_STATES_IN_SUMMARY = 100
_LONGEST_NOTE = 200  # characters of a text that the file holds


def check_blocks(style: Style, check: CheckData, options: ReportOptions) -> Iterator[ReportBlock]:
    """What a certificate proves, and for which model and couplings."""
    return outline(
        style,
        options,
        f"the certificate is {_outcome(check)}",
        answer=_answer(style, check, options),
        model=understood(style, _scope(style, check)),
    )


def _answer(style: Style, check: CheckData, options: ReportOptions) -> Iterator[ReportBlock]:
    """The certificate's flaw, or else what it proves and what it does not cover."""
    if check.flaw:
        yield Paragraph(f"REFUTED: {style.text(check.flaw)}.")
        return
    if check.proofs:
        yield from _proofs(style, check)
    else:
        yield Paragraph(_statement(style, check))
        yield from _state_table(style, check, options)
        yield from _bounds(style, check, options)
    if check.valid and check.missing:
        yield Paragraph(f"Not complete: {style.text(check.missing)}.")
    if check.roots is not None:
        yield from _reduction(style, check, check.roots)
    elif check.written_for or check.model.relations:
        yield Paragraph(_cover_of_parameters(style, check))


def _cover_of_parameters(style: Style, check: CheckData) -> str:
    """What a proof about the couplings says of the parameters that they are functions of."""
    sentence = (
        "It covers the diagram in the couplings, and so the energy at any parameters that give "
        "them such values. It covers neither the definitions nor which phases the parameters reach."
    )
    if not check.written_for:
        return sentence
    return f"It was written for {_conditions(style, check)}. {sentence}"


def _conditions(style: Style, check: CheckData) -> str:
    return ", ".join(style.code(shorten(note, _LONGEST_NOTE)) for note in check.written_for)


def _reduction(style: Style, check: CheckData, roots: Mapping[str, str]) -> Iterator[ReportBlock]:
    """What a proof about the levels of quantum clusters says of the quantum model."""
    where = f", at {_conditions(style, check)}" if check.written_for else ""
    if check.is_reduction_checked:
        origin = (
            f"The given model's clusters were diagonalised again, and reduce to this one{where}."
        )
    else:
        origin = (
            f"The file says that quantum clusters reduce to this model{where}. That is NOT "
            f"checked: give the quantum model with {style.code('--model')}."
        )
    yield Paragraph(
        f"{origin} A cluster's first site has the number of its level. The proof treats each root "
        "as a coupling of its own, and does not cover which phases the roots' true values reach."
    )
    if roots:
        rows = [[style.text(n), style.text(shorten(x, _LONGEST_NOTE))] for n, x in roots.items()]
        yield Table(None, rows)


def _outcome(check: CheckData) -> str:
    """The outcome in a few words, for the heading."""
    if not check.valid:
        return "NOT valid"
    if not check.complete:
        return "valid, but not complete"
    return "valid and complete"


def _fixed_or_tied(style: Style, check: CheckData) -> list[str]:
    """An equation for each coupling that is not open. An open one is just equal to itself."""
    forms = {name: form for name, form in check.couplings.items() if form != {name: 1}}
    return style.ties_in_text(forms)


def _restrictions(style: Style, check: CheckData) -> list[str]:
    """Each inequality to which the certificate restricts the couplings."""
    return [style.math(style.restriction(form)) for form in check.restrictions]


def _scope(style: Style, check: CheckData) -> dict[str, list[str]]:
    """All that the certificate assumes beyond the Hamiltonian."""
    densities = check.model.terms.densities
    return {
        "Densities, each divided by the number of sites": [
            style.math(f"{style.name(name)} = {style.sum_over_cells(polynomial(style, formula))}")
            for name, formula in densities.items()
        ],
        "Free to take any value": [
            style.name_in_text(name) for name in densities if name not in check.held
        ],
        "Couplings": _fixed_or_tied(style, check),
        "Open": [style.name_in_text(name) for name in check.open],
        "Only for": _restrictions(style, check),
    }


def _proofs(style: Style, check: CheckData) -> Iterator[ReportBlock]:
    """A table of the proofs for a chain with every coupling fixed, one for each density."""
    rows = [
        [
            style.values_in_text(proof.densities.items()) or "any",
            style.number_in_text(proof.energy),
            _verdict(style, proof),
        ]
        for proof in check.proofs
    ]
    yield Table(["densities", f"least energy per {check.model.per}", "verdict"], rows)
    varying = []
    for name in check.held:
        values = {proof.densities.get(name) for proof in check.proofs}
        if len(values) > 1:
            varying.append(name)
    if check.complete and varying:
        densities = check.proofs[0].densities
        fixed = [(name, value) for name, value in densities.items() if name not in varying]
        sentence = "Between these densities the energy is linear, and there are no others"
        if fixed:
            sentence += f" with {style.values_in_text(fixed)}"
        yield Paragraph(f"{sentence}.")


def _verdict(style: Style, proof: CheckedProof) -> str:
    """What one proof establishes about its energy."""
    if proof.flaw:
        return f"REFUTED: {style.text(proof.flaw)}"
    if proof.reached:
        return "proved: reached, and none is lower"
    return "a lower bound only: its words cannot share a chain"


def _statement(style: Style, check: CheckData) -> str:
    """What is proved of a whole diagram's states, with every condition in the same sentence."""
    states = count(len(check.corners), "periodic state")
    if not check.is_closed:
        return (
            f"Checked: the {states} below, with the energies given. "
            "These are upper bounds on the least energy."
        )
    conditions = [style.values_in_text([constant]) for constant in check.model.constants.items()]
    conditions += _fixed_or_tied(style, check) + _restrictions(style, check)
    if conditions:
        where = f"for {' and '.join(conditions)}"
        if check.held:
            where += ", at any densities"
    elif check.held:
        where = "at any couplings and densities"
    else:
        where = "at any couplings"
    lowest = "the lowest mixture" if check.held else "the lowest"
    return f"Proved: {where}, nothing is lower than {lowest} of the {states} below."


def _state_table(style: Style, check: CheckData, options: ReportOptions) -> Iterator[ReportBlock]:
    """A table of the certificate's periodic states, with their densities if any are held."""
    if not options.fits(len(check.corners), _STATES_IN_SUMMARY):
        yield summary_note(style, "the states' energies")
        return
    header = [f"energy per {check.model.per}"]
    if check.held:
        header.insert(0, "densities")
    rows = []
    for state in sorted(check.corners, key=lambda state: list(state.densities.values())):
        row = [style.math(style.linear_form(state.energy.items()))]
        if check.held:
            row.insert(0, style.values_in_text(state.densities.items()))
        rows.append(row)
    yield Table(header, rows)


def _bounds(style: Style, check: CheckData, options: ReportOptions) -> Iterator[ReportBlock]:
    """The lower bounds of a certificate that does not prove its whole diagram, and their gaps."""
    if check.is_closed or not check.lower_bounds:
        return
    checked = f"Checked: {count(check.lower_bounds, 'lower bound')} on the energy."
    if not check.gaps:
        yield Paragraph(f"{checked} Each is met by one of the states.")
        return
    energy = f"the least energy per {check.model.per}"
    if check.held:
        # Densities are per site, so a cell feels each field once for each of its sites.
        zeeman = [
            (f"{field_name(style, name, len(check.held))}*{name}", -check.model.sites_per_unit)
            for name in check.held
        ]
        energy += f", with {style.math(style.linear_form(zeeman))} added,"
    yield Paragraph(
        f"{checked} At {count(len(check.gaps), 'point')} there is a gap: {energy} is only "
        "proved to lie between two bounds."
    )
    yield from gap_blocks(style, check.gaps, options)
