"""What `thermal` finds, as plain data."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from exact_ladder import limits, progress
from exact_ladder.chains.thermal.attempts import CORRELATION
from exact_ladder.chains.thermal.cumulants import all_fit_balls
from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.thermal.grids import Temperatures
from exact_ladder.chains.thermal.peaks import Peak, PeakSearch
from exact_ladder.chains.thermal.points import QUANTITIES, ThermalPoint, Thermodynamics
from exact_ladder.chains.thermal.posing import require_numbers, require_reachable
from exact_ladder.chains.thermal.sweeps import Sweep, graph_at
from exact_ladder.errors import LimitError, ParameterError, notify
from exact_ladder.phases.problem import Problem


@dataclass(frozen=True)
class Scan:
    """The `points` at all temperatures, for one `value` of the swept variable if there is one."""

    value: Fraction | None
    points: tuple[ThermalPoint, ...]
    graph: ThermalGraph = field(compare=False, repr=False)


@dataclass(frozen=True)
class ThermalData:
    """A problem's `scans`: one for each value of the `sweep`, or just one.

    Attributes:
        state_count: The size of the transfer matrix, or of its largest part.
        in_balls: Whether ball arithmetic was used, so that no value is an estimate.
    """

    problem: Problem
    temperatures: Temperatures
    sweep: Sweep | None
    scans: tuple[Scan, ...]
    state_count: int
    in_balls: bool

    @cached_property
    def rows(self) -> list[tuple[Fraction | None, ThermalPoint]]:
        """Each point that was asked for, after its value of the swept variable."""
        return [(scan.value, point) for scan in self.scans for point in scan.points]

    @cached_property
    def points(self) -> tuple[ThermalPoint, ...]:
        return tuple(point for _, point in self.rows)

    @cached_property
    def peaks(self) -> tuple[Peak, ...]:
        """Those of all scans. They are looked for when they are first needed."""
        return tuple(peak for scan in self.scans for peak in self.refined(scan)[1])

    def refined(
        self, scan: Scan, kinds: Collection[str] = ()
    ) -> tuple[list[ThermalPoint], list[Peak]]:
        """A scan's points from cold to hot, and its peaks.

        The points include those that the search for peaks added, which have these `kinds` of
        quantity too, so that a figure can draw them.
        """
        search = PeakSearch(Thermodynamics(scan.graph), scan.points, kinds)
        peaks = search.peaks(scan.value) if self.temperatures.is_range else []
        if any(peak.height.digits is None for peak in peaks):
            notify("a peak is too narrow for its height to be found; a figure has a dashed line")
        elif search.is_cut_short:
            notify("the entropy has a step that was not resolved, so a narrow peak may be missing")
        return [search.points[temperature] for temperature in sorted(search.points)], peaks


def at_temperatures(
    graph: ThermalGraph,
    temperatures: Temperatures,
    distance: int | None,
    sweep: Sweep | None = None,
    wanted: Collection[str] = QUANTITIES,
) -> ThermalData:
    """The `wanted` kinds at each point and, with a `distance` in cells, the correlations."""
    total = len(temperatures.values) * (len(sweep.values) if sweep else 1)
    if total * (distance or 1) > limits.THERMAL_POINTS:
        what = "correlations" if distance else "points"
        raise LimitError(f"there are more than {limits.THERMAL_POINTS:,} {what}")
    graphs: Sequence[tuple[Fraction | None, ThermalGraph]] = [(None, graph)]
    if sweep:
        graphs = [(value, graph_at(graph, sweep, value)) for value in sweep.values]
    else:
        require_numbers(graph)
    require_reachable(graph)
    if distance is not None:
        if not graph.ising_sites:
            raise ParameterError("--correlations is for classical sites, and this model has none")
        wanted = (*wanted, CORRELATION)
    scans: list[Scan] = []
    for value, each in graphs:
        system = Thermodynamics(each)
        done = len(scans) * len(temperatures.values)
        points = []
        for number, temperature in enumerate(temperatures.values, done + 1):
            progress.report(f"{'point' if sweep else 'temperature'} {number:,} of {total:,}")
            points.append(system.at(temperature, wanted, distance or 0))
        scans.append(Scan(value, tuple(points), each))
    in_balls = all_fit_balls(graph)
    return ThermalData(
        graph.problem, temperatures, sweep, tuple(scans), graph.state_count, in_balls
    )
