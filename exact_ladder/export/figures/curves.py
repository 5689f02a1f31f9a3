"""Draws the energy against the density, and the density against its field.

Both need every coupling fixed. The solution's diagrams then alternate between critical densities
and the intervals between them, and on each interval the energy is linear.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from exact_ladder.errors import ParameterError
from exact_ladder.export.figures import look
from exact_ladder.export.figures.titles import fixed_values
from exact_ladder.phases.axes import open_names
from exact_ladder.phases.frames import require_drawable
from exact_ladder.phases.solution import SolutionData

_MANY_POINTS = 20  # from this many on, the dots on the energy are smaller
_FEW_JUMPS = 6  # up to this many, the field's axis has their exact values
_JUMP_TICKS = 8


def draw_energy(ax: Axes, solution: SolutionData) -> None:
    """Draw the ground-state energy, as straight lines between the critical densities."""
    style = _checked_style(solution)
    corners = _corners(solution)
    densities = list(corners)
    energies = list(corners.values())
    require_drawable(densities)
    require_drawable(energies)
    xs = [float(density) for density in densities]
    ys = [float(energy) for energy in energies]
    dot_size = 3.5 if len(xs) < _MANY_POINTS else 1.8
    ax.plot(xs, ys, "o-", color=look.CURVE_COLOUR, lw=1.3, ms=dot_size)
    y_name = look.with_unit(style.math(style.epsilon), style.model)
    look.label_axes(ax, style.name_in_text(style.axis), y_name, _title(solution))
    look.exact_ticks(ax.xaxis, densities, style, look.MOST_TICKS[0])
    _shade_gaps(ax, ax.axvspan, solution)


def draw_staircase(ax: Axes, solution: SolutionData) -> None:
    """Draw the density against its field: a solid line for each plateau, and dots for each jump."""
    style = _checked_style(solution)
    corners = _corners(solution)
    densities = list(corners)
    jumps = []  # the field at a jump is the slope of the energy per site
    for low, high in pairwise(densities):
        jumps.append(
            (corners[high] - corners[low]) / (high - low) / solution.problem.model.sites_per_unit
        )
    first_jump = min(jumps, default=Fraction(0))
    last_jump = max(jumps, default=Fraction(0))
    require_drawable([first_jump, last_jump])
    require_drawable(densities)

    # Plateau k runs from fields[k] to fields[k + 1]. The two endless ones stop at a margin.
    margin = (last_jump - first_jump) / 6 or 1
    fields = [float(field) for field in (first_jump - margin, *jumps, last_jump + margin)]
    levels = [float(density) for density in densities]
    colour = look.CURVE_COLOUR
    ax.hlines(levels, fields[:-1], fields[1:], color=colour, lw=1.8)
    ax.vlines(fields[1:-1], levels[:-1], levels[1:], color=colour, lw=0.6, linestyles="dotted")
    ax.set_xlim(fields[0], fields[-1])
    field_name = style.name_in_text(style.model.field_name)
    look.label_axes(ax, field_name, style.name_in_text(style.axis), _title(solution))
    look.exact_ticks(ax.yaxis, densities, style, look.MOST_TICKS[1])
    _shade_gaps(ax, ax.axhspan, solution)
    if len(jumps) <= _FEW_JUMPS:
        look.exact_ticks(ax.xaxis, jumps, style, _JUMP_TICKS)


def _corners(solution: SolutionData) -> dict[Fraction, Fraction]:
    """The reported energy at each critical density. An irrational one is rounded."""
    if solution.problem.is_in_parameters:
        from exact_ladder.export.figures.irrational_curves import corners_of_energy

        return corners_of_energy(solution)
    return {
        diagram.span.low: diagram.phases[0].energy[0].constant
        for diagram in solution.critical_diagrams
    }


def _shade_gaps(ax: Axes, band: Callable[..., Artist], solution: SolutionData) -> None:
    """Hatch the densities that are not proved. `band` draws a stripe across the density's axis."""
    hatch = look.HATCHES[look.UNPROVED]
    stripes = []
    for diagram in solution.diagrams:
        if not diagram.phases[0].ground.is_proved:
            low, high = map(float, diagram.span)
            stripes.append(band(low, high, fc="0.94", ec="0.7", hatch=hatch, lw=0))
    if stripes:
        ax.legend(stripes[:1], [look.UNPROVED], prop=look.font())


def _checked_style(solution: SolutionData) -> look.FigureStyle:
    """The style for a solution's curves. A solution that has no such curves is refused."""
    problem = solution.problem
    names = ", ".join(open_names(problem))
    if names:
        raise ParameterError(f"this figure needs every coupling fixed; give {names} with --at")
    if not problem.is_symbolic:
        raise ParameterError("this figure needs a density that is neither fixed nor free")
    return look.FigureStyle(problem.model, problem.axis)


def _title(solution: SolutionData) -> str:
    """The values of the couplings, and of any other density that is fixed."""
    return ", ".join(fixed_values(solution.problem))
