"""The functions that make figures. Each loads matplotlib when it is called."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from exact_ladder.api.chain_drawings import (
    chain_figure,
    draw_chain,
    drawn_length,
    not_drawn,
    spelled,
)
from exact_ladder.api.diagrams import Diagram
from exact_ladder.api.field_curves import is_against_field, require_one_open, response
from exact_ladder.api.options import FIGURES
from exact_ladder.api.posing import review_free
from exact_ladder.api.solving import Solution, require_positive, system_for
from exact_ladder.clusters.data import as_given
from exact_ladder.errors import ParameterError, unknown
from exact_ladder.exact.numbers import whole_number
from exact_ladder.export.reports.units import notice_unit
from exact_ladder.models.files import DEFAULT, ModelLike, Reading, load
from exact_ladder.models.model import Model
from exact_ladder.phases.axes import Axes, Frame, open_names, pose_for_axes, require_valid
from exact_ladder.phases.panels import panels
from exact_ladder.phases.planes import plane
from exact_ladder.phases.posing import pose
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.solution import SolutionData, solve_system
from exact_ladder.phases.system import InfiniteSystem
from exact_ladder.reading.conditions import Assignments

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Canvas
    from matplotlib.figure import Figure

    from exact_ladder.export.figures.sheet import Sheet

# The column of FIGURES for each value of `figure`.
_MODES = {
    "diagram": "diagram",
    "energy": "energy",
    "staircase": "staircase",
    "lattice": "drawing",
    "states": "tilings",
}
_CURVES = ("energy", "staircase")
_CURVE_INCHES = (3.3, 2.7)  # as wide as a journal's column
_POINTS_PER_INCH = 72


def plot(
    model: ModelLike = DEFAULT,
    at: Assignments = None,
    *,
    free: bool = False,
    over: str | None = None,
    figure: str | None = None,
    axes: Axes = None,
    frame: Frame = None,
    state: str | None = None,
    cells: int | None = None,
    max_windows: int | None = None,
    max_period: int | None = None,
    **reading: Unpack[Reading],
) -> Figure:
    """The matplotlib figure that the `plot` command draws; the arguments are its options."""
    _require_known(figure)
    model = load(model, at, **reading)
    per = reading.get("per")
    if figure == "lattice" or (figure is None and state is not None):
        # A drawing solves nothing. The options for solving are still checked, and get notices.
        require_positive(max_windows=max_windows, max_period=max_period)
        problem = pose(model, at, free or over is None, over)
        _require_valid(problem, axes, frame)
        if model.is_quantum:  # its levels, and their letters, depend on all that `at` says
            model, idle = problem.model, None
        else:
            idle = not_drawn(problem, state, cells, at)
        word, cells = spelled(model, state, cells, at)
        FIGURES.review("drawing", at=idle, free=free, over=over, axes=axes, frame=frame)
        FIGURES.review("drawing", per=per, max_windows=max_windows, max_period=max_period)
        return chain_figure(model, word, cells)

    problem, mode = _posed(model, at, free, over, figure, axes, frame)
    if cells is not None:
        cells = whole_number(cells, "cells")
    FIGURES.review(mode, state=state, cells=cells, per=per)
    system = system_for(problem, max_windows, max_period)
    if mode in ("diagram", "tilings"):
        return _sheet_figure(_sheet(system, figure, axes, frame))
    solution = solve_system(system)
    if mode == "energy" and per is None:
        notice_unit(model)
    return _curves(solution, figure, frame)


def _sheet_figure(sheet: Sheet) -> Figure:
    from matplotlib import pyplot

    from exact_ladder.export.figures.diagrams import draw_sheet

    figure = pyplot.figure()
    draw_sheet(figure, sheet)
    return figure


def _curves(solution: SolutionData, only: str | None, frame: Frame) -> Figure:
    """The energy curve and the staircase side by side, or `only` the one that is named."""
    from matplotlib import pyplot

    chosen = [only] if only else list(_CURVES)
    width, height = _CURVE_INCHES
    figure = pyplot.figure(figsize=(width * len(chosen), height), layout="constrained")
    (row,) = figure.subplots(1, len(chosen), squeeze=False)
    for name, ax in zip(chosen, row):
        _draw_curve(ax, solution, name, frame)
    return figure


def _draw_curve(ax: Canvas, solution: SolutionData, name: str, frame: Frame = None) -> None:
    from exact_ladder.export.figures.curves import draw_energy, draw_staircase

    if is_against_field(solution.problem):
        from exact_ladder.export.figures.responses import draw_response

        draw_response(ax, response(solution, name, frame))
    elif name == "energy":
        draw_energy(ax, solution)
    else:
        draw_staircase(ax, solution)


def tikz(
    model: ModelLike = DEFAULT,
    at: Assignments = None,
    *,
    free: bool = False,
    over: str | None = None,
    figure: str | None = None,
    axes: Axes = None,
    frame: Frame = None,
    standalone: bool = False,
    max_windows: int | None = None,
    max_period: int | None = None,
    **reading: Unpack[Reading],
) -> str:
    """The phase diagrams of `plot` as TikZ, with exact coordinates, or a curve against a field."""
    from exact_ladder.export.figures.tikz import write_sheet

    _require_known(figure)
    model = load(model, at, **reading)
    no_tikz = ParameterError("only phase diagrams come as TikZ, and tilings; use a .pdf or .png")
    if figure == "lattice" or (figure in _CURVES and not model.is_quantum):
        raise no_tikz
    problem, mode = _posed(model, at, free, over, figure or "diagram", axes, frame)
    if mode in _CURVES and not is_against_field(problem):
        raise no_tikz
    FIGURES.review(mode, per=reading.get("per"))
    system = system_for(problem, max_windows, max_period)
    if mode in _CURVES:
        from exact_ladder.export.figures.responses import write_response

        return write_response(response(solve_system(system), mode, frame), standalone)
    return write_sheet(_sheet(system, figure, axes, frame), standalone)


def _require_known(figure: str | None) -> None:
    if figure not in (None, *_MODES):
        raise ParameterError(unknown("figure", str(figure), _MODES))


def _posed(
    model: Model,
    at: Assignments,
    free: bool,
    over: str | None,
    figure: str | None,
    axes: Axes,
    frame: Frame,
) -> tuple[Problem, str]:
    """The problem of a figure that shows a solution, and the figure's column of FIGURES.

    Options that this figure cannot use are refused here, or get a notice.
    """
    problem = pose_for_axes(model, at, free, over, axes)
    if figure is not None:
        mode = _MODES[figure]
    elif open_names(problem):
        mode = "diagram"
    else:
        mode = "energy"
    if mode == "diagram":  # it reads its axes and its frame itself
        FIGURES.review(mode, free=free, axes=axes, frame=frame)
        review_free(problem, free)
        return problem, mode

    is_response = mode in _CURVES and is_against_field(problem)
    if is_response:
        require_one_open(problem, mode)
    _require_valid(problem, axes, frame)
    idle_axes = None if _is_posed_by_axes(problem, model, at, free, over) else axes
    if is_response:  # its density is free, and its frame counts
        FIGURES.review(mode, axes=idle_axes)
    else:
        FIGURES.review(mode, free=free, axes=idle_axes, frame=frame)
        review_free(problem, free)
    return problem, mode


def _require_valid(problem: Problem, axes: Axes, frame: Frame) -> None:
    """Refuse axes or a frame that no figure could have, though this figure does not use them."""
    if problem.parameters is None:
        require_valid(problem, axes, frame)
    else:
        from exact_ladder.phases.curved.views import require_valid_names

        require_valid_names(problem, axes, frame)


def _is_posed_by_axes(
    problem: Problem, model: Model, at: Assignments, free: bool, over: str | None
) -> bool:
    """Whether the axes have chosen one of several densities, or added a field."""
    try:
        return problem != pose(model, at, free, over)
    except ParameterError:  # without them, the choice of the density is open
        return True


def _sheet(system: InfiniteSystem, figure: str | None, axes: Axes, frame: Frame) -> Sheet:
    """Solve, and lay out the phase diagrams or the tilings, for either matplotlib or TikZ."""
    from exact_ladder.export.figures.sheet import arrange, tilings_alone

    if figure == "states":
        model = as_given(system.problem.model)
        if model.dimension == 1 and not model.is_quantum:
            raise ParameterError(
                "--figure states draws a lattice's tilings; for a chain use --state"
            )
        return tilings_alone(solve_system(system).diagrams)
    if system.problem.is_in_parameters:
        from exact_ladder.phases.curved.panels import curved_panels

        return arrange(curved_panels(system, axes, frame))
    return arrange(panels(system, axes, frame))


def plot_diagram(
    diagram: Diagram, ax: Canvas | None = None, *, axes: Axes = None, frame: Frame = None
) -> Canvas:
    """Draw a diagram with two open couplings or parameters on `ax`, and return that.

    Labels are placed for the size that `ax` has now. Within a figure, a phase keeps its colour.
    """
    from exact_ladder.export.figures.diagrams import draw_panel
    from exact_ladder.export.figures.sheet import placed

    if diagram.data.problem.is_in_parameters:
        from exact_ladder.phases.curved.panels import curved_plane

        regions = curved_plane(diagram.data, axes, frame)
    else:
        regions = plane(diagram.data, axes, frame)
    ax = _axes(ax, (4.4, 4.4))
    pixels = ax.get_window_extent()
    width = pixels.width * _POINTS_PER_INCH / ax.figure.dpi
    height = pixels.height * _POINTS_PER_INCH / ax.figure.dpi
    if regions.is_circle:  # its axes shrink to a square
        width = height = min(width, height)
    draw_panel(ax, placed(regions, width, height))
    return ax


def plot_energy(solution: Solution, ax: Canvas | None = None) -> Canvas:
    """Draw the energy against the density. Every coupling must be fixed.

    With quantum clusters and no symbolic density, it is drawn against the one open parameter.
    """
    ax = _axes(ax, (4, 3))
    _draw_curve(ax, solution.data, "energy")
    return ax


def plot_staircase(solution: Solution, ax: Canvas | None = None) -> Canvas:
    """Draw the density against its field. Every coupling must be fixed.

    With quantum clusters the field may be left open instead, and must be if m is not conserved.
    """
    ax = _axes(ax, (4, 3))
    _draw_curve(ax, solution.data, "staircase")
    return ax


def plot_lattice(
    model: ModelLike = DEFAULT,
    state: str | None = None,
    ax: Canvas | None = None,
    *,
    cells: int | None = None,
    at: Assignments = None,
) -> Canvas:
    """Draw the lattice in a state such as "++-" or "(++)^(L/2) (--)^(L/2)".

    The letters of a quantum cluster's levels are those of a solution with the same `at`.
    """
    model = load(model, at)
    if model.is_quantum and state is not None:
        model = pose(model, at, free=True).model
    word, cells = spelled(model, state, cells, at)
    ax = _axes(ax, (0.55 * drawn_length(model, cells) + 0.6, 2))
    draw_chain(ax, model, word, cells)
    return ax


def _axes(ax: Canvas | None, size: tuple[float, float]) -> Canvas:
    """The caller's axes, or else those of a new figure of `size` inches."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size).add_subplot()
