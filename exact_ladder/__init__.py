"""Exact ground states of classical spin chains and ladders.

>>> import exact_ladder as el
>>> el.solve(el.load("triangular-ladder")).at(m="1/3").phases[2].energy
-J/3 - J'/3 - K
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exact_ladder.checker import Check, check
    from exact_ladder.claims.judge import verify
    from exact_ladder.claims.verdicts import Report, Verdict
    from exact_ladder.errors import (
        ClaimError,
        ExactLadderError,
        ExpressionError,
        FileError,
        LimitError,
        ModelError,
        Notice,
        ParameterError,
    )
    from exact_ladder.export.figures.plots import (
        plot,
        plot_diagram,
        plot_energy,
        plot_lattice,
        plot_staircase,
        tikz,
    )
    from exact_ladder.models.files import catalog, load
    from exact_ladder.models.model import Model
    from exact_ladder.solver.entropy import Entropy
    from exact_ladder.solver.polytope import Polytope, polytope
    from exact_ladder.solver.results import Boundary, Diagram, Phase
    from exact_ladder.solver.rings import Ring, ring
    from exact_ladder.solver.solution import Solution, solve

__version__ = "0.1.0"
__all__ = [
    "Boundary",
    "Check",
    "ClaimError",
    "Diagram",
    "Entropy",
    "ExactLadderError",
    "ExpressionError",
    "FileError",
    "LimitError",
    "Model",
    "ModelError",
    "Notice",
    "ParameterError",
    "Phase",
    "Polytope",
    "Report",
    "Ring",
    "Solution",
    "Verdict",
    "catalog",
    "check",
    "load",
    "plot",
    "plot_diagram",
    "plot_energy",
    "plot_lattice",
    "plot_staircase",
    "polytope",
    "ring",
    "solve",
    "tikz",
    "verify",
]

# Each name is loaded on first use, so that a command pays only for what it runs.
_HOMES = {
    "checker": "Check check",
    "claims.judge": "verify",
    "claims.verdicts": "Report Verdict",
    "errors": "ClaimError ExactLadderError ExpressionError FileError LimitError ModelError "
    "Notice ParameterError",
    "export.figures.plots": "plot plot_diagram plot_energy plot_lattice plot_staircase tikz",
    "models.files": "catalog load",
    "models.model": "Model",
    "solver.entropy": "Entropy",
    "solver.polytope": "Polytope polytope",
    "solver.results": "Boundary Diagram Phase",
    "solver.rings": "Ring ring",
    "solver.solution": "Solution solve",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
