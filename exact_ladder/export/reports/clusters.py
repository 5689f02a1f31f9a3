"""What a report adds for a model with quantum clusters: what they are, their roots and states."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from exact_ladder.clusters.data import ClusterLevel, QuantumCluster, ReducedModel
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.polynomial import index_text
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.export.layout.document import (
    Display,
    EquationLine,
    Heading,
    Paragraph,
    ReportBlock,
    Table,
)
from exact_ladder.export.notation import expressions, kets
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.captions import latex_label
from exact_ladder.phases.parameters.means import conjugate_field
from exact_ladder.phases.problem import Problem

_LONGEST_POLYNOMIAL = 2000  # characters; a longer one is left to the JSON


def _sites(style: Style, sites: Sequence[Site]) -> str:
    names = style.model.sites
    return ", ".join(style.math(style.site(names[s.number], index_text(s.cell))) for s in sites)


def cluster_blocks(style: Style, problem: Problem) -> Iterator[ReportBlock]:
    """Paragraphs on the clusters and what they conserve, and on the roots that have names."""
    model = problem.model
    assert isinstance(model, ReducedModel)
    total = style.math(style.component("S", "z"))
    sentences = []
    for cluster in model.clusters:
        subject = "forms" if len(cluster.sites) == 1 else "form"
        conserves = "conserves" if cluster.conserves_total else "does not conserve"
        sentences.append(
            f"{_sites(style, cluster.sites)} {subject} a quantum cluster, which {conserves} its "
            f"total {total}."
        )
    quantum = {site.number for cluster in model.clusters for site in cluster.sites}
    ising = [style.name_in_text(name) for k, name in enumerate(model.sites) if k not in quantum]
    if ising:
        sentences.append(f"{', '.join(ising)} {'is' if len(ising) == 1 else 'are'} classical.")
    sentences.append("In a state, a cluster is spelled by its level in square brackets.")
    sentences += [_unconserved(style, problem, density) for density in model.unconserved]
    yield Paragraph(" ".join(sentences))
    for name, definition in root_definitions(style, problem):
        yield Paragraph(f"{style.math(name)} is the least root of {style.math(definition)}.")


def _unconserved(style: Style, problem: Problem, density: str) -> str:
    name = style.name_in_text(density)
    field = conjugate_field(problem, density)
    if field is None:
        return f"{name} is not conserved. Its mean is given if a field on it is left open."
    slope = f"the slope of the energy in {style.name_in_text(field[0].name)}"
    return f"{name} is not conserved, so it cannot be held. Its mean follows from {slope}."


def named_roots(problem: Problem) -> list[LeastRoot]:
    """The roots that formulas call by name. Square roots are written out instead."""
    functions = problem.parameters.couplings.values() if problem.parameters else ()
    return [function for function in functions if isinstance(function, LeastRoot)]


def root_definitions(style: Style, problem: Problem) -> Iterator[tuple[str, str]]:
    """Two formulas for each named root: its name, with digits if it has any, and its polynomial."""
    for root in named_roots(problem):
        name = style.name(root.name)
        if root.is_number:
            name += f" = {expressions.digits_of(style, root)}"
        polynomial = expressions.polynomial_of(style, root)
        if len(polynomial) > _LONGEST_POLYNOMIAL:
            degree = len(root.coefficients) - 1
            polynomial = style.phrase(f"a polynomial of degree {degree}, which the JSON has")
        yield name, polynomial


def level_blocks(
    style: Style, problem: Problem, used: Collection[tuple[int, int]]
) -> Iterator[ReportBlock]:
    """A table of the levels that are `used`, each given by its site's number and value index."""
    model = problem.model
    assert isinstance(model, ReducedModel)
    yield Heading("States of the clusters")
    for cluster in model.clusters:
        rows = []
        first = cluster.sites[0].number
        for index, level in enumerate(cluster.levels):
            if (first, index) in used:
                total = "" if level.total is None else style.number_in_text(level.total)
                symbol = style.math(style.word((index,), first))
                rows.append([symbol, total, state_text(style, problem, cluster, level)])
        total = style.math(style.component("S", "z")) if cluster.conserves_total else ""
        yield Table(["level", total, f"state of {_sites(style, cluster.sites)}"], rows)


def definition_displays(
    style: Style, problem: Problem, part: str, used: Collection[tuple[int, int]]
) -> Iterator[ReportBlock]:
    """For a `part` that stands alone: equations for the roots and the levels that are `used`."""
    model = problem.model
    assert isinstance(model, ReducedModel) and problem.parameters
    lines = []
    for cluster in model.clusters:
        first = cluster.sites[0].number
        for index, level in enumerate(cluster.levels):
            terms = kets.ket_terms(level, problem) if (first, index) in used else []
            if terms:
                symbol = style.word((index,), first)
                formula, is_normalized = kets.ket_formula(style, cluster, terms)
                remark = "" if is_normalized else style.phrase("not normalized")
                lines.append(EquationLine(symbol, f"= {formula}", remark))
                reserve = kets.reserve_terms(level, problem)
                if reserve:
                    formula, _ = kets.ket_formula(style, cluster, reserve)
                    remark = style.phrase("where the last is 0, not normalized")
                    lines.append(EquationLine(symbol, f"= {formula}", remark))
    for name, polynomial in root_definitions(style, problem):
        lines.append(EquationLine(name, style.phrase(" is the least root of ") + polynomial))
    if lines:
        yield Display(style.phrase("where"), lines, latex_label(problem, f"{part}:where"))


def state_text(style: Style, problem: Problem, cluster: QuantumCluster, level: ClusterLevel) -> str:
    """A level's ket, followed by the words that are true of it."""
    terms = kets.ket_terms(level, problem)
    parts = ["an eigenvector that is too long to write"]
    if level.state.ket:
        parts = ["an eigenvector whose general formula vanishes at these couplings"]
    if terms:
        formula, is_normalized = kets.ket_formula(style, cluster, terms)
        parts = [style.math(formula) + ("" if is_normalized else " (not normalized)")]
    reserve = kets.reserve_terms(level, problem)
    if reserve:
        formula, _ = kets.ket_formula(style, cluster, reserve)
        parts.append(f"or where that is 0, {style.math(formula)} (not normalized)")
    parts += kets.level_words(level)
    if len(cluster.sites) > 2:
        for pair in level.state.singlets:
            parts.append(f"a singlet on {_sites(style, [cluster.sites[k] for k in pair])}")
    return ", ".join(parts)
