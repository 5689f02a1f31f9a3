"""What a figure's title says is fixed. Each item is a formula between dollar signs."""

from __future__ import annotations

from exact_ladder.export.figures.look import FormulaStyle
from exact_ladder.export.notation import expressions
from exact_ladder.export.reports.parameters import stated_values
from exact_ladder.phases.problem import Problem


def fixed_values(problem: Problem) -> list[str]:
    """An equation for each coupling, density and parameter that has a value."""
    style = FormulaStyle(problem.model, problem.axis)
    rational = [style.values_in_text([item]) for item in stated_values(problem).items()]
    return rational + fixed_parameters(problem)


def fixed_parameters(problem: Problem) -> list[str]:
    """An equation for each constant that `problem.fixed` lacks, such as t = 1 or J = √2."""
    if problem.parameters is None:
        return []
    style = FormulaStyle(problem.model, problem.axis)
    constants = {}
    for name, formula in problem.parameters.definitions.items():
        if not formula.free_symbols and name not in problem.fixed:
            constants[name] = formula
    return [style.math(text) for text in expressions.assignments(style, constants)]
