"""The keys that a model with quantum clusters adds. Formulas are written as Python reads them."""

from __future__ import annotations

from collections.abc import Sequence

from exact_ladder.clusters.data import ClusterLevel, ReducedModel
from exact_ladder.crystals.sites import Site
from exact_ladder.export.json.text import Json, number_or_null
from exact_ladder.export.notation import expressions, kets
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.clusters import named_roots
from exact_ladder.phases.parameters.means import means
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.results import PhaseData


def header_keys(python: Style, problem: Problem) -> Json:
    """Each named root's polynomial, and each cluster with all its levels that may be lowest."""
    model = problem.model
    assert isinstance(model, ReducedModel) and problem.parameters

    def texts(sites: Sequence[Site]) -> list[str]:
        return [model.site_text(model.atom(site)) for site in sites]

    clusters = [
        {
            "sites": texts(cluster.sites),
            "conserves_total": cluster.conserves_total,
            "neighbours": texts(cluster.neighbours),
            "levels": [_level(python, level, problem) for level in cluster.levels],
        }
        for cluster in model.clusters
    ]
    roots = {root.name: expressions.polynomial_of(python, root) for root in named_roots(problem)}
    return {"roots": roots, "clusters": clusters, "unconserved": model.unconserved}


def _level(python: Style, level: ClusterLevel, problem: Problem) -> Json:
    ket = [
        {
            "values": list(map(str, values)),
            "real": expressions.expression(python, real),
            "imaginary": expressions.expression(python, imaginary),
        }
        for values, real, imaginary in kets.ket_terms(level, problem)
    ]
    return {
        "symbol": f"[{level.symbol}]",
        "total": number_or_null(level.total),
        "total_spin": number_or_null(level.state.total_spin),
        "words": kets.level_words(level),
        "singlets": [list(pair) for pair in level.state.singlets],
        "settings": [list(map(str, setting)) for setting, _ in level.energies],
        "ket": ket or None,
    }


def phase_keys(python: Style, phase: PhaseData) -> Json:
    """The mean of each density that is not conserved."""
    found = {name: expressions.expression(python, mean) for name, mean in means(phase).items()}
    return {"means": found} if found else {}
