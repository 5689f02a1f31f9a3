"""Exact ground states of spin chains, ladders and lattices, and the thermodynamics of chains.

>>> import exact_ladder as el
>>> el.solve(el.load("triangular-ladder")).at(m="1/3").phases[2].energy
-J/3 - J'/3 - K
"""

# ruff: noqa: F405

from typing import TYPE_CHECKING

__version__ = "0.3.0"
__all__ = [
    "Boundary",
    "Check",
    "ClaimError",
    "ClosedForm",
    "Diagram",
    "Entropy",
    "ExactLadderError",
    "ExpressionError",
    "FileError",
    "LimitError",
    "Model",
    "ModelError",
    "Notice",
    "OpenChain",
    "ParameterError",
    "Phase",
    "Polytope",
    "Report",
    "Ring",
    "Solution",
    "Thermal",
    "Verdict",
    "catalog",
    "chain",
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
    "thermal",
    "tikz",
    "verify",
]

if TYPE_CHECKING:
    from exact_ladder.api.public import *  # noqa: F403
else:

    def __getattr__(name):
        """The API is loaded on first use, so that a command pays only for what it runs."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from exact_ladder.api import public

        return getattr(public, name)


def __dir__() -> list[str]:
    return list(__all__)
