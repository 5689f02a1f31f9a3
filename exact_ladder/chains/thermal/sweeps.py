"""A second variable beside the temperature: the field, a coupling or a parameter.

The problem is posed once, with that variable open. Its values change only the numbers that multiply
the terms of the energy, so all of them share one graph.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.thermal.grids import Grid, read_grid
from exact_ladder.chains.thermal.posing import thermal_problem
from exact_ladder.errors import ParameterError, located, unknown
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.models.fields import with_named_fields
from exact_ladder.models.model import Model
from exact_ladder.phases.axes import open_names
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.conditions import Relation
from exact_ladder.reading.names import find, read_name

if TYPE_CHECKING:
    from sympy import Expr

TypedSweep = str | Mapping[str, Grid]
"""A name with its values, as "h=0:3:61" or {"h": [0, 1, 2]}."""


class Sweep(NamedTuple):
    """A variable's `name`, and its `values`. `at` is all else that was said of the model."""

    name: str
    values: Sequence[Fraction]
    at: Sequence[Relation]


def pose_sweep(model: Model, at: Sequence[Relation], typed: TypedSweep) -> tuple[Problem, Sweep]:
    """The problem in which only the swept variable is open. A field is added if it is new."""
    name, values = _read(typed)
    model = with_named_fields(model, [*at, Relation(name, "=", "0")])
    problem = thermal_problem(model, at)
    return problem, Sweep(_open_name(problem, name), values, at)


def _read(typed: TypedSweep) -> tuple[str, list[Fraction]]:
    items: list[tuple[str, Grid]] = []
    if isinstance(typed, Mapping):
        items = list(typed.items())
    elif isinstance(typed, str) and typed.count("=") == 1:
        name, _, text = typed.partition("=")
        items = [(name, text)]
    if len(items) != 1:
        raise ParameterError("--sweep takes one name and its values, as in h=0:3:61 or K=0,1/2,1")
    ((name, grid),) = items
    with located("--sweep"):
        name = read_name(name)
    return name, read_grid(grid, "sweep")


def _open_name(problem: Problem, typed: str) -> str:
    """The problem's spelling of the swept variable, which must be its only open one."""
    model = problem.model
    names = sorted({name for key in open_names(problem) for name in key.split("*")})
    name = find(typed, names)
    if name is None:
        defined = problem.parameters.definitions if problem.parameters else ()
        if find(typed, model.densities, any_case=model.densities):
            raise ParameterError(f"{typed} is a density, and cannot be swept; sweep its field")
        if find(typed, [*model.couplings, *model.constants, *defined]):
            raise ParameterError(f"{typed} cannot be swept, since it is fixed or tied to others")
        fields = ["h"] if len(model.densities) == 1 else [f"h_{x}" for x in model.densities]
        known = dict.fromkeys([*names, *fields])
        raise ParameterError(unknown("field, coupling or parameter to sweep", typed, known))
    others = ", ".join(each for each in names if each != name)
    if others:
        raise ParameterError(f"--sweep needs a value for {others}: give it with --at")
    return name


def graph_at(graph: ThermalGraph, sweep: Sweep, value: Fraction) -> ThermalGraph:
    """The graph at one value of the swept variable. A value that is not allowed is refused."""
    keys = {key: _substituted(formula, value) for key, formula in graph.keys.items()}
    if not _is_well_within(graph.problem, keys, value):  # then it is judged as --at would judge it
        with located(f"--sweep at {sweep.name} = {value}"):
            thermal_problem(graph.problem.model, [*sweep.at, Relation(sweep.name, "=", str(value))])
    # Without the terms that vanish, spin reversal shows that m is exactly 0 where the field is.
    energy = {key: column for key, column in graph.energy.items() if keys[key] != 0}
    copy = replace(graph, keys=keys, energy=energy)
    object.__setattr__(copy, "families", graph.families)  # the dearest part, and the same for all
    return copy


def _substituted(formula: Fraction | Expr, value: Fraction) -> Fraction | Expr:
    """A formula at a value of the swept variable, which is its only symbol."""
    if isinstance(formula, Fraction):
        return formula
    number = formula.xreplace(dict.fromkeys(formula.free_symbols, to_sympy(value)))
    return Fraction(number.p, number.q) if number.is_Rational else number


def _is_well_within(problem: Problem, keys: Mapping[str, Fraction | Expr], value: Fraction) -> bool:
    """Whether a value meets every restriction with room to spare, and makes no divisor 0."""
    parameters = problem.parameters
    if parameters is None:
        forms = problem.couplings.restrictions
        return all(sum(weight * keys[key] for key, weight in form.items()) > 0 for form in forms)
    margins = [*parameters.positive, *(divisor**2 for divisor in parameters.not_zero)]
    for symbol, angle in parameters.angles.items():
        if angle.low is not None:
            margins.append(symbol - angle.low)
        if angle.high is not None:
            margins.append(angle.high - symbol)
    numbers = (_substituted(margin, value) for margin in margins)
    return all(x > 0 if isinstance(x, Fraction) else x.is_positive for x in numbers)
