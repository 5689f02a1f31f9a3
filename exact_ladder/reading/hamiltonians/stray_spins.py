"""Finds a site that is likely no site of its own, but a component of another spin.

Any symbol with a running index becomes a site. So a component that is not recognised as one would
add a spin to the cell, and the model would be another than the paper's.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from exact_ladder.reading.tokens import joined
from exact_ladder.reading.tree import Symbol, fail

_LIKE_COMPONENTS = {"X", "Y", "perp", "parallel", "⊥", "∥"}
_TRANSPOSED = {"T", "t", "top"}

SpinKey = tuple[str, int]
"""A site's name without its component, and how many running indices it has."""


@dataclass
class PartlyDefined:
    """Finds a spin that a definition replaces in one component, and not in another.

    With T^z = S^z_1 + S^z_2 alone, the T^x of the formula would belong to a third spin.
    """

    met: list[SpinKey] = field(default_factory=list)  # each use of a site, in order
    _replaced: dict[SpinKey, Symbol] = field(default_factory=dict)

    def record_definition(self, spin: SpinKey, symbol: Symbol, met_before: int) -> None:
        """Note that `symbol` was written out, which added all after `met_before` to `met`.

        A definition by the same spin's components, as S^x = (S^+ + S^-)/2 is, replaces no spin.
        """
        if spin not in self.met[met_before:]:
            self._replaced.setdefault(spin, symbol)

    def refuse(self, sites: Mapping[str, Symbol]) -> None:
        """Refuse the first such spin. `sites` has a use of each site, by its name."""
        for spin, symbol in self._replaced.items():
            if spin in self.met:
                name, _ = spin
                fail(
                    sites[name],
                    f"{symbol} is defined, but {name} also stands in a form that is not, and would "
                    r"be one more site. Define each form that is used; \vec T = ... gives \vec T, "
                    "T^x, T^y and T^z",
                )


def component_notices(sites: Mapping[str, Symbol]) -> list[str]:
    """A notice for each way in which the `sites` look like components, as S^X and S^⊥ do."""
    notices = []
    for symbol in sites.values():
        for label in map(joined, symbol.above):
            if label in _LIKE_COMPONENTS or (symbol.is_bold and label in _TRANSPOSED):
                notices.append(
                    f"the superscript {label} names a site of its own; components are written "
                    "x, y and z, in lower case"
                )
    letters = {symbol.letter for symbol in sites.values()}
    if {"X", "Y"} <= letters:
        notices.append(
            r"with no Z, X and Y are sites of their own; for Pauli matrices write \sigma^x and "
            r"\sigma^y"
        )
    return list(dict.fromkeys(notices))
