"""A tiling's usual name, space group and wave vectors, and a lattice's entropy, in any style."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from exact_ladder.clusters.data import as_given
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.export.notation.spins import spin_at
from exact_ladder.export.notation.style import Style
from exact_ladder.lattices.entropy import EntropyBound
from exact_ladder.lattices.structures.description import Crystallography, StructureData
from exact_ladder.models.model import Model

_SUBSCRIPTS = re.compile("[₀-₉]+")
_TO_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class _ModelKey:
    """A model as a cache's key. It goes by identity, as equal models may have other vectors."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def __hash__(self) -> int:
        return id(self.model)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ModelKey) and other.model is self.model


@lru_cache(maxsize=8)
def _crystallography(key: _ModelKey) -> Crystallography:
    return Crystallography(as_given(key.model))


@lru_cache(maxsize=512)
def _structure(key: _ModelKey, tiling: PeriodicState) -> StructureData:
    values = [spin_at(key.model, tiling, site).value for site in tiling.supercell.sites]
    return _crystallography(key).describe(tiling.supercell, values)


def crystallography(model: Model) -> Crystallography:
    """What describes a model's tilings, and knows the basis of their wave vectors."""
    return _crystallography(_ModelKey(model))


def structure_of(model: Model, tiling: PeriodicState) -> StructureData:
    """A tiling's usual name, space group and wave vectors. The phases of a diagram share them."""
    return _structure(_ModelKey(model), tiling)


def tiling_caption(style: Style, tiling: PeriodicState) -> str:
    """A tiling's usual name and its group, as far as it has them: "L1₂, Pm-3m"."""
    name, group, _ = structure_of(style.model, tiling)
    parts = []
    if name:
        parts.append(usual_name(style, name))
    if group:
        parts.append(group_symbol(style, group))
    return ", ".join(parts)


def usual_name(style: Style, name: str) -> str:
    """A structure's name as running text. In ASCII, L1₂ is L1_2 and Néel is Neel."""
    if style.is_latex:
        written = name.replace("é", style.text("é")).replace('"40"', style.text("“40”"))
        written = written.replace("√3×√3", style.math(r"\sqrt{3}\times\sqrt{3}"))
        return _SUBSCRIPTS.sub(lambda run: style.math(f"{{}}_{{{_digits(run)}}}"), written)
    if style.unicode:
        return name
    return style.code(_SUBSCRIPTS.sub(lambda run: f"_{_digits(run)}", name).replace("é", "e"))


def _digits(subscripts: re.Match[str]) -> str:
    return subscripts[0].translate(_TO_DIGITS)


def group_symbol(style: Style, symbol: str) -> str:
    """A Hermann-Mauguin symbol as running text. LaTeX puts the minus sign over its digit."""
    if not style.is_latex:
        return symbol
    return style.math(re.sub(r"-(\d)", r"\\bar{\1}", symbol))


def vectors(style: Style, rows: Sequence[Sequence[Fraction]]) -> str:
    """Some vectors as running text: (1,0,0), (1,1/2,0)."""
    return ", ".join(style.math(f"({','.join(map(str, row))})") for row in rows)


def entropy_formula(style: Style, bound: EntropyBound) -> str:
    """The formula of a lower bound, per site or per cell as the model says: ln(2)/3."""
    weight = bound.weight * style.model.sites_per_unit
    return style.sum_of_terms(style.logarithm_terms(weight, str(bound.options)))
