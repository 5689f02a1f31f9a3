"""`ring` and `chain`: the ground states of a given number of cells."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from exact_ladder import limits
from exact_ladder.api.base import Result
from exact_ladder.api.diagrams import Diagram
from exact_ladder.api.posing import posed
from exact_ladder.chains.finite.solving import FiniteStates, solve_finite
from exact_ladder.chains.finite.totals import irrational_totals
from exact_ladder.exact.numbers import to_sympy, whole_number
from exact_ladder.export.formats import Page
from exact_ladder.export.json.finite import finite_json
from exact_ladder.export.json.text import Json
from exact_ladder.export.reports.finite import finite_blocks
from exact_ladder.models.files import DEFAULT, ModelLike, Reading, load
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.conditions import Assignments

if TYPE_CHECKING:
    from sympy import Expr, Rational


@dataclass(frozen=True)
class Level:
    """A total energy, and the number of configurations that have it."""

    energy: Rational
    count: int


@dataclass(frozen=True, repr=False)
class _Finite(Result):
    """What rings and open chains share: an `energy` if all couplings are fixed, else `diagrams`."""

    data: FiniteStates

    @property
    def cells(self) -> int:
        return self.data.cells

    @cached_property
    def diagrams(self) -> tuple[Diagram, ...]:
        """One for each value that a symbolic density can take, or just one."""
        return tuple(map(Diagram, self.data.diagrams))

    @property
    def energy(self) -> Expr:
        """The total energy of the ground states. It is irrational if couplings or levels are."""
        totals = irrational_totals(self.data)
        if totals:
            return totals.energy
        return to_sympy(self.data.lowest[0].total)

    @property
    def count(self) -> int:
        """The number of configurations that have that energy."""
        totals = irrational_totals(self.data)
        return totals.number if totals else self.data.count

    @property
    def excess(self) -> Rational | None:
        """The energy above as many sites of the infinite chain; None if that lacks the density."""
        return None if self.data.excess is None else to_sympy(self.data.excess)

    @property
    def levels(self) -> tuple[Level, ...]:
        """The lowest energies, as many as were asked for."""
        return tuple(Level(to_sympy(total), number) for total, number in self.data.levels)

    @property
    def states(self) -> tuple[str, ...]:
        """A few ground states, spelled out site by site."""
        return self.data.states

    def _page(self) -> Page:
        data = self.data
        return Page(
            data.problem.model,
            data.problem.axis,
            lambda style, options: finite_blocks(style, data, options),
        )

    def _json(self) -> Json:
        return finite_json(self.data)


class Ring(_Finite):
    """The ground states of a periodic system."""

    def __repr__(self) -> str:
        return f"<Ring of {self.cells} cells>"


class OpenChain(_Finite):
    """The ground states of a chain with open ends."""

    def __repr__(self) -> str:
        return f"<OpenChain of {self.cells} cells>"


def ring(
    model: ModelLike = DEFAULT,
    cells: int = 0,
    at: Assignments = None,
    *,
    free: bool = False,
    over: str | None = None,
    levels: int | None = None,
    max_windows: int = limits.WINDOWS,
    **reading: Unpack[Reading],
) -> Ring:
    """The ground states of a ring of `cells` unit cells, and its lowest `levels`.

    Other arguments are those of `solve`.

    >>> result = ring("annni", 12, at="J1=1, J2=-1/2", free=True)
    >>> result.energy, result.count
    (-6, 324)
    """
    problem = posed(load(model, at, **reading), at, free, over, keeps_excited=levels is not None)
    problem.model.require_chain("`ring`")
    return Ring(_solved(problem, cells, True, levels, max_windows))


def chain(
    model: ModelLike = DEFAULT,
    cells: int = 0,
    at: Assignments = None,
    *,
    free: bool = False,
    over: str | None = None,
    levels: int | None = None,
    max_windows: int = limits.WINDOWS,
    **reading: Unpack[Reading],
) -> OpenChain:
    """As `ring`, with open ends: each term and each rule counts wherever all its sites exist.

    >>> chain("rydberg", 11, at="V2=0, V3=1, rho=6/11").states
    ('10101010101',)
    """
    loaded = load(model, at, **reading)
    loaded.require_classical("`chain`", "a cluster at an open end has other levels, so use `ring`")
    problem = posed(loaded, at, free, over)
    problem.model.require_chain("`chain`")
    return OpenChain(_solved(problem, cells, False, levels, max_windows))


def _solved(
    problem: Problem, cells: int, is_ring: bool, levels: int | None, limit: int
) -> FiniteStates:
    wanted = 0 if levels is None else whole_number(levels, "levels")
    return solve_finite(problem, whole_number(cells, "cells"), is_ring, wanted, limit)
