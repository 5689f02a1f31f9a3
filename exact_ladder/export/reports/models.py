"""What every report says of the model as it was understood."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from exact_ladder.clusters.data import as_given
from exact_ladder.errors import shorten
from exact_ladder.export.layout.document import Equation, Paragraph, ReportBlock, Table
from exact_ladder.export.notation.hamiltonians import hamiltonian, side_conditions
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.shells import shell_blocks

_BRIEF = 88  # characters of assumptions that leave a notice within two lines


def understood(style: Style, lists: Mapping[str, Sequence[str]]) -> Iterator[ReportBlock]:
    """The Hamiltonian, a paragraph on the model, and what was assumed in reading it.

    Each of the `lists` that has items adds a sentence to the paragraph, such as "Fixed: J = 1."
    """
    model = style.model
    formulas = [f"H = {hamiltonian(style)}", *side_conditions(style)]
    yield Equation(f",{style.wide_space}".join(formulas))

    sentences = []
    if model.description and not style.is_latex:
        sentences.append(style.text(model.description))
    sentences.append(_sites_and_values(style))
    if model.constants:
        sentences.append(f"Put in: {style.values_in_text(model.constants.items())}.")
    if model.relations and "Defined" not in lists:
        typed = (style.code(f"{left} {sign} {right}") for left, sign, right in model.relations)
        sentences.append(f"The model has {', '.join(typed)}.")
    for subject, items in lists.items():
        if items:
            sentences.append(f"{subject}: {', '.join(items)}.")
    yield Paragraph(" ".join(sentences))
    yield from shell_blocks(style)
    if model.assumptions:
        yield Table(None, [["assumed:", _typeset(style, note)] for note in model.assumptions])


def _typeset(style: Style, note: str) -> str:
    """An assumption as running text. LaTeX sets its names as formulas, and what is typed as code.

    A name of one letter stays as it is, since it may be the word "a".
    """
    if not style.is_latex:
        return style.text(note)
    names = {*style.model.sites, *style.model.couplings, *style.model.densities}
    pieces = []
    for piece in re.split(r"([ ,;()]+)", note):
        if piece in names and len(piece) > 1:
            pieces.append(style.name_in_text(piece))
        elif piece.startswith("--") or "_" in piece or "[" in piece:
            pieces.append(style.code(piece))
        else:
            pieces.append(style.text(piece))
    return "".join(pieces)


def brief_assumptions(assumptions: Sequence[str]) -> str:
    """A notice with the first clause of as many assumptions as fit in two lines."""
    clauses = [re.split(r";|, so |, and | \(change ", note)[0] for note in assumptions]
    shown = [shorten(clauses[0], _BRIEF)]
    for clause in clauses[1:]:
        if len("; ".join([*shown, clause])) <= _BRIEF:
            shown.append(clause)
    if len(shown) < len(clauses):
        shown.append(f"and {len(clauses) - len(shown)} more")
    return f"assumed: {'; '.join(shown)}. `solve` shows H and all that is assumed"


def _sites_and_values(style: Style) -> str:
    """A sentence on the values of each site of a cell, or one for all if they have the same."""
    names = [style.name_in_text(site) for site in style.model.sites]
    values = as_given(style.model).alphabet.values
    lists = [", ".join(map(style.number_in_text, own)) for own in values]
    if len(names) > 1 and len(set(lists)) == 1:
        return f"A cell has the sites {', '.join(names)}, and each takes {lists[0]}."
    return " ".join(f"{name} takes {own}." for name, own in zip(names, lists))


def summary_note(style: Style, what: str) -> Paragraph:
    """A sentence that says `what` a summary leaves out, and how to get it."""
    return Paragraph(f"This is a summary. Add {style.code('--full')} for {what}.")
