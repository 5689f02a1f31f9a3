"""What a lattice's report says of its tilings and its entropies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from exact_ladder.export.layout.document import (
    Drawings,
    Heading,
    Paragraph,
    ReportBlock,
    ReportOptions,
    Table,
)
from exact_ladder.export.notation import structures
from exact_ladder.export.notation.latex import MarkdownStyle
from exact_ladder.export.notation.sketches import sketches
from exact_ladder.export.notation.style import Style
from exact_ladder.lattices.grounds import LatticeGround, VertexTiling, entropy_bounds_of, tilings_of
from exact_ladder.phases.results import DiagramData, PhaseData

_TILINGS_IN_SUMMARY = 24
_REPEATS_IN_TEXT = 1.7  # characters cannot outline a supercell, so more of the pattern is drawn


def gallery(
    style: Style, diagrams: Sequence[DiagramData], options: ReportOptions
) -> Iterator[ReportBlock]:
    """A table and sketches of all tilings that occur in the diagrams, unless they are too many."""
    vertices = tilings_of(diagrams)
    if not vertices or not options.fits(len(vertices), _TILINGS_IN_SUMMARY):
        return
    yield Heading("Tilings")
    is_typeset = style.is_latex and not isinstance(style, MarkdownStyle)
    if is_typeset:  # a paper's column is too narrow for one table
        yield from (_structure_card(style, vertex) for vertex in vertices)
    else:
        yield _structure_table(style, vertices)
    yield Paragraph(_basis_note(style))
    repeats = 1 if options.for_paper else _REPEATS_IN_TEXT
    drawn = [sketch for vertex in vertices for sketch in sketches(style.model, vertex, repeats)]
    yield Drawings(drawn, style.unicode)


def usual_name_of(style: Style, phase: PhaseData) -> str:
    """The usual names of a phase's domains: "Néel | ferromagnet". It is empty if none has one."""
    assert isinstance(phase.ground, LatticeGround)
    names = []
    is_any_named = False
    for vertex in phase.ground.domains.corners:
        name = structures.structure_of(phase.problem.model, vertex.tiling).name
        if name:
            names.append(structures.usual_name(style, name))
            is_any_named = True
        else:
            names.append(style.code(vertex.name))
    return f" {style.code('|')} ".join(names) if is_any_named else ""


def _structure_table(style: Style, vertices: Iterable[VertexTiling]) -> Table:
    """A row for each tiling, with its usual name, its group and its wave vectors."""
    rows = []
    for vertex in vertices:
        name, group, waves = structures.structure_of(style.model, vertex.tiling)
        rows.append(
            [
                style.code(vertex.name),
                structures.usual_name(style, name or ""),
                structures.group_symbol(style, group) if group else "",
                structures.vectors(style, waves) or "none",
            ]
        )
    group_title = "plane group" if style.model.dimension == 2 else "space group"
    return Table(["tiling", "structure", group_title, "wave vectors"], rows)


def _structure_card(style: Style, vertex: VertexTiling) -> Table:
    """One tiling's row of the table, in two columns."""
    waves = structures.structure_of(style.model, vertex.tiling).wave_vectors
    rows = [
        ("\\textbf{tiling}", style.code(vertex.name)),
        ("structure", structures.tiling_caption(style, vertex.tiling)),
        ("waves", structures.vectors(style, waves) or "none"),
    ]
    return Table(None, rows, is_card=True)


def _basis_note(style: Style) -> str:
    """Says in which basis the wave vectors are."""
    crystal = structures.crystallography(style.model)
    if not crystal.is_conventional:
        cell = "the cell that the model's indices count"
    elif style.model.dimension == 2:
        cell = "the smallest square cell of the sites"
    else:
        cell = "the conventional cubic cell"
    note = f"Wave vectors are in reciprocal units of {cell}, one for each star."
    if crystal.has_smaller_cell and not crystal.is_conventional:
        note += " The sites alone have a smaller cell, whose larger Brillouin zone is used."
    if crystal.is_placed_by_bonds:
        note += " For this table the sites stand where their bonds are most symmetric."
    return note


def entropy_rows(style: Style, phase: PhaseData) -> Iterator[tuple[str, str]]:
    """The rows for the lower bounds on a phase's entropy, each with the word that introduces it."""
    lead = "entropy"
    for bound in entropy_bounds_of(phase.ground):
        text = f"at least {style.math(structures.entropy_formula(style, bound))}"
        digits = bound.digits(style.model.sites_per_unit)
        if digits:
            text += f" ({style.math(style.decimal(digits))})"
        if bound.span != phase.span:
            text += f" for {style.span_in_text(bound.span)}"
        yield lead, text
        lead = ""
