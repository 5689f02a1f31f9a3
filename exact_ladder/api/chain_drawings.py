"""From a typed state to the drawing of a chain. Nothing is solved for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exact_ladder.api.posing import beyond_constants
from exact_ladder.clusters.data import as_given
from exact_ladder.errors import ExactLadderError, ParameterError, notify
from exact_ladder.exact.numbers import whole_number
from exact_ladder.models.configurations import spell_out
from exact_ladder.models.model import Model
from exact_ladder.models.words import Word
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.conditions import Assignments, read_relations

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Canvas
    from matplotlib.figure import Figure


def chain_figure(model: Model, word: Word | None, cells: int) -> Figure:
    """A figure of some cells of a chain, in the state `word` if there is one."""
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(0.45 * drawn_length(model, cells) + 0.6, 3))  # inches
    draw_chain(figure.add_axes((0, 0, 1, 1)), model, word, cells)
    return figure


def drawn_length(model: Model, cells: int) -> float:
    """How long some cells of a chain are drawn. Those of a classical chain are 1 long."""
    from exact_ladder.export.notation.networks import chain_places

    _, cell_length = chain_places(model)
    return cells * cell_length


def draw_chain(ax: Canvas, model: Model, word: Word | None, cells: int) -> None:
    from exact_ladder.export.figures.cluster_chain import draw_cluster_chain
    from exact_ladder.export.figures.lattice import draw_lattice

    draw = draw_cluster_chain if as_given(model).is_quantum else draw_lattice
    draw(ax, model, word, cells)


def spelled(
    model: Model, state: str | None, cells: int | None, at: Assignments = None
) -> tuple[Word | None, int]:
    """The sites of a chain's state, and how many cells they fill."""
    if model.dimension > 1:
        raise ParameterError("a word is a state of a chain; --figure states draws the tilings")
    word, filled = spell_out(model, state, cells, at)
    if cells is not None and filled != whole_number(cells, "cells"):
        notify(f"--cells is {cells}, but the exponents of this state make {filled} cells")
    return word, filled


def not_drawn(
    problem: Problem, state: str | None, cells: int | None, at: Assignments
) -> str | None:
    """For a notice: what `at` says that has no effect on a drawing, or None if all of it has.

    A drawing needs only the constants of the model's formula, and any density that stands in the
    exponents of the state, as in (+)^(mL).
    """
    model = problem.model
    if problem.parameters is None:
        idle = beyond_constants(model, at)
    else:
        idle = []
        for relation in read_relations(at):
            name = str(relation.left).strip()
            if name not in model.constants:
                idle.append(name if relation.sign == "=" else str(relation))
    try:
        spell_out(model, state, cells)
    except ExactLadderError:  # its exponents need a density
        idle = [name for name in idle if name not in model.densities]
    return ", ".join(idle) or None
