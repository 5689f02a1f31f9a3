"""Draws thermal quantities: against the temperature, against a swept variable, or over both.

Each quantity has a panel, and the panels stand one above the other in a journal's column.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps, pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from exact_ladder.chains.thermal.attempts import Name
from exact_ladder.chains.thermal.peaks import Peak
from exact_ladder.chains.thermal.points import ThermalPoint
from exact_ladder.chains.thermal.results import ThermalData
from exact_ladder.exact.columns import Array
from exact_ladder.export.figures import look, thermal_axes
from exact_ladder.export.figures.thermal_axes import Ordinate, ordinate, quantity_label
from exact_ladder.export.figures.titles import fixed_values
from exact_ladder.phases.frames import require_drawable

_WIDTH, _PANEL, _MARGINS = 3.25, 1.6, 0.95  # inches
_LEGEND_ROW = 0.17
_LEGEND_COLUMNS = 3  # at most
_TITLE_LETTERS = 46  # in a line
_FEW_POINTS = 12  # up to this many, each has a dot
_COLOURS = ("004488", "33BBEE", "009988", "999933", "EE7733", "CC3311", "AA3377", "777777")
_CONTOURS = 10
_COMMAND = re.compile(r"\\[A-Za-z]+|\$[^\\]|_\{.\}")  # as wide as one letter


class _Trail(NamedTuple):
    """One curve: its entry in the legend, and its points with their places along the axis."""

    label: str
    places: Sequence[Fraction]
    points: Sequence[ThermalPoint]
    peaks: Sequence[Peak] = ()


def against_temperature(data: ThermalData, names: Sequence[Name]) -> Figure:
    """A curve for each value of the swept variable, with a dot on each peak."""
    require_drawable(sorted(data.temperatures.values))
    style = _style(data)
    trails = []
    for scan in data.scans:
        points, peaks = data.refined(scan, [name[0] for name in names])
        label = ""
        if data.sweep and scan.value is not None:
            label = _equation(style, data.sweep.name, scan.value)
        trails.append(_Trail(label, [point.temperature for point in points], points, peaks))
    figure, panels = _panels(len(names))
    for ax, name in zip(panels, names):
        if data.temperatures.is_logarithmic:
            ax.set_xscale("log")
        _draw_trails(ax, data, name, trails)
    return _finished(figure, panels, data, "$T$")


def against_sweep(data: ThermalData, names: Sequence[Name], ground: Mapping[Name, Array]) -> Figure:
    """A curve for each temperature, over that of the `ground` state where there is one."""
    assert data.sweep
    style = _style(data)
    values, grid = _grid(data)
    trails = [_Trail(_equation(style, "T", row[0].temperature), values, row) for row in grid]
    figure, panels = _panels(len(names))
    for ax, name in zip(panels, names):
        if name in ground:
            ax.plot(*ground[name].T, color="black", lw=0.7, label="$T = 0$")
        _draw_trails(ax, data, name, trails)
    return _finished(figure, panels, data, style.name_in_text(data.sweep.name))


def over_both(data: ThermalData, names: Sequence[Name]) -> Figure:
    """A map with contours, over the swept variable and the temperature."""
    assert data.sweep
    style = _style(data)
    values, grid = _grid(data)
    xs = np.array(values, float)
    ys = np.array([row[0].temperature for row in grid], float)
    figure, panels = _panels(len(names), 1.2)
    for ax, name in zip(panels, names):
        found = [point.values[name] for row in grid for point in row]
        scale = ordinate(data.problem, name, found, found)
        heights = np.maximum(scale.heights(found), scale.floor).reshape(len(ys), len(xs))
        if data.temperatures.is_logarithmic:
            ax.set_yscale("log")
        _draw_map(ax, (xs, ys, heights), scale, quantity_label(style, data.problem, name))
        look.label_axes(ax, "", "$T$")
        thermal_axes.mark_numbers(ax.yaxis)
    return _finished(figure, panels, data, style.name_in_text(data.sweep.name))


def _grid(data: ThermalData) -> tuple[list[Fraction], list[list[ThermalPoint]]]:
    """The swept values in rising order, and a row of points for each temperature in that order."""
    assert data.sweep
    values = sorted(set(data.sweep.values))
    temperatures = sorted(set(data.temperatures.values))
    require_drawable(values)
    require_drawable(temperatures)
    points = {(value, point.temperature): point for value, point in data.rows}
    return values, [[points[value, each] for value in values] for each in temperatures]


def _panels(count: int, stretch: float = 1) -> tuple[Figure, list[Axes]]:
    height = _MARGINS + count * _PANEL * stretch
    figure = pyplot.figure(figsize=(_WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(count, 1, sharex=True, squeeze=False)[:, 0])


def _draw_trails(ax: Axes, data: ThermalData, name: Name, trails: Sequence[_Trail]) -> None:
    """Draw one quantity's panel. A peak gets a ring, or a dashed line if its height is unknown."""
    asked = [point.values[name] for point in data.points]
    drawn = [point.values[name] for trail in trails for point in trail.points]
    scale = ordinate(data.problem, name, asked, drawn)
    spread = np.linspace(0, max(5, len(trails) - 1), len(trails))  # from blue to red
    for trail, number in zip(trails, spread):
        colour = "#" + _COLOURS[round(number)]
        heights = scale.heights([point.values[name] for point in trail.points])
        marker = "o" if len(heights) <= _FEW_POINTS else ""
        places = np.array(trail.places, float)
        ax.plot(places, heights, color=colour, lw=1.2, marker=marker, ms=2.5, label=trail.label)
        peaks = [peak for peak in trail.peaks if peak.quantity == name[0]]
        for peak in peaks:
            if peak.height.digits is None:  # it is higher than any point
                ax.axvline(places[_top(peak, places, heights)], color=colour, lw=0.8, ls="--")
        tops = [_top(peak, places, heights) for peak in peaks if peak.height.digits]
        ax.plot(places[tops], heights[tops], "o", color=colour, mfc="white", mew=0.8, ms=3)
    ax.set_xlim(float(trails[0].places[0]), float(trails[0].places[-1]))
    look.label_axes(ax, "", quantity_label(_style(data), data.problem, name))
    if scale.is_logarithmic:
        low, high = max(ax.dataLim.y0, scale.floor), ax.dataLim.y1
        ax.set_ylim(low, high + 0.05 * (high - low or 1))
        thermal_axes.mark_powers(ax.yaxis)
    else:
        thermal_axes.mark_numbers(ax.yaxis)


def _top(peak: Peak, places: Array, heights: Array) -> int:
    """The index of the highest drawn point within the bounds on a peak's temperature."""
    if peak.temperature.bounds:
        low, high = map(float, peak.temperature.bounds)
    else:
        low = high = float(str(peak.temperature))
    is_near = (places > low * (1 - 1e-9)) & (places < high * (1 + 1e-9))
    return int(np.nanargmax(np.where(is_near, heights, -np.inf)))


def _draw_map(ax: Axes, surface: tuple[Array, Array, Array], scale: Ordinate, label: str) -> None:
    """Draw contours and their colour bar. The `surface` is the xs, the ys, and the heights."""
    _, _, heights = surface
    locator = MaxNLocator(_CONTOURS, steps=[1, 2, 2.5, 5, 10], integer=scale.is_logarithmic)
    levels = locator.tick_values(np.nanmin(heights), np.nanmax(heights))
    filled = ax.contourf(*surface, levels=levels, cmap=colormaps["YlGnBu_r"])
    ax.contour(*surface, levels=levels[1:-1], colors="black", linewidths=0.4, linestyles="solid")
    bar = ax.figure.colorbar(filled, ax=ax, pad=0.03, ticks=levels[::2], drawedges=True)
    write = thermal_axes.tick_power if scale.is_logarithmic else thermal_axes.tick_number
    texts = [write(float(f"{level:.9g}")) for level in levels[::2]]
    bar.set_ticks(list(levels[::2]), labels=texts, fontproperties=look.font(9))
    turn = 0 if look.is_upright(label) else 90
    bar.set_label(label, fontproperties=look.font(11), rotation=turn, labelpad=8)


def _finished(figure: Figure, panels: Sequence[Axes], data: ThermalData, across: str) -> Figure:
    """Name the horizontal axis, and add the title above and the legend below."""
    panels[-1].set_xlabel(across, fontproperties=look.font(11), labelpad=2)
    thermal_axes.mark_numbers(panels[-1].xaxis)
    panels[0].set_title(_title(data), fontproperties=look.font(9), pad=5)
    entries: dict[str, Artist] = {}
    for ax in panels:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles))
    if entries:
        rows = ceil(len(entries) / _LEGEND_COLUMNS)
        figure.set_figheight(figure.get_figheight() + rows * _LEGEND_ROW)
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=ceil(len(entries) / rows),
            prop=look.font(),
            frameon=False,
            handlelength=1.4,
            columnspacing=1.2,
        )
    return figure


def _style(data: ThermalData) -> look.FigureStyle:
    return look.FigureStyle(data.problem.model, data.problem.axis)


def _equation(style: look.FigureStyle, name: str, value: Fraction) -> str:
    """A value in the legend: a decimal, unless only a short fraction is exact."""
    decimal = f"{float(value):.6g}"
    if Fraction(decimal) != value and len(str(value)) < len(decimal):
        return style.values_in_text([(name, value)])
    return style.math(f"{style.name(name)} = {look.tick_formula(float(value))}")


def _title(data: ThermalData) -> str:
    """What is fixed, in lines that fit the column."""
    parts = fixed_values(data.problem)
    if not data.in_balls:
        parts.append("estimates")
    lines: list[list[str]] = [[]]
    for part in parts:
        if lines[-1] and len(_COMMAND.sub("x", ", ".join([*lines[-1], part]))) > _TITLE_LETTERS:
            lines.append([])
        lines[-1].append(part)
    return ",\n".join(", ".join(line) for line in lines)
