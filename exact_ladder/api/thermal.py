"""`thermal`: a chain's thermodynamics."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from exact_ladder import limits
from exact_ladder.api.base import Result
from exact_ladder.api.closed_forms import ClosedForm, in_closed_form
from exact_ladder.api.options import THERMAL_GRIDS
from exact_ladder.errors import ParameterError, notify
from exact_ladder.exact.numbers import whole_number
from exact_ladder.export.formats import Page
from exact_ladder.export.json.text import Json
from exact_ladder.models.files import DEFAULT, ModelLike, Reading, load
from exact_ladder.models.model import Model
from exact_ladder.reading.conditions import Assignments, read_relations

if TYPE_CHECKING:  # these load FLINT, which no other result needs at once
    from matplotlib.figure import Figure

    from exact_ladder.chains.thermal.digits import Quantity
    from exact_ladder.chains.thermal.grids import Grid
    from exact_ladder.chains.thermal.peaks import Peak
    from exact_ladder.chains.thermal.points import ThermalPoint
    from exact_ladder.chains.thermal.results import ThermalData
    from exact_ladder.chains.thermal.sweeps import Sweep, TypedSweep
    from exact_ladder.phases.problem import Problem


@dataclass(frozen=True)
class ThermalState:
    """The quantities at one temperature. Each has its `digits`, and `float()` takes it.

    `susceptibility` is None if the model has no density, and `field` if none is held. `at` is the
    value of the swept variable, if there is one.
    """

    temperature: Fraction
    free_energy: Quantity
    energy: Quantity
    entropy: Quantity
    specific_heat: Quantity
    correlation_length: Quantity
    susceptibility: Quantity | None
    field: Quantity | None
    densities: dict[str, Quantity]
    correlations: dict[str, list[Quantity]]
    at: Fraction | None = None


@dataclass(frozen=True, repr=False)
class Thermal(Result):
    """A chain's thermodynamics at some temperatures."""

    data: ThermalData

    def __repr__(self) -> str:
        return f"<Thermal of {self.model.name!r} at {len(self.data.points)} points>"

    @property
    def model(self) -> Model:
        return self.data.problem.model

    @cached_property
    def points(self) -> tuple[ThermalState, ...]:
        """Those that were asked for: all temperatures, for each swept value in turn."""
        return tuple(self._state(value, point) for value, point in self.data.rows)

    @property
    def peaks(self) -> tuple[Peak, ...]:
        """The maxima of the specific heat and the susceptibility within a range of temperatures.

        Each has its `quantity`, `temperature`, `height` and `at`. They are looked for only
        in a range such as "0.1:2:5".

        >>> (peak,) = thermal("J*s[i]*s[i+1]", "J=-1", temperature="0.1:2:5").peaks
        >>> print(peak.quantity, f"{float(peak.temperature):.3f} {float(peak.height):.6f}")
        specific_heat 0.834 0.439229
        """
        if not self.data.temperatures.is_range:
            notify('peaks are looked for only in a range of temperatures, such as "0.1:2:20"')
        return self.data.peaks

    def plot(self, quantity: str | Sequence[str] | None = None) -> Figure:
        """A matplotlib figure with a panel for each `quantity`, such as "entropy" or "m".

        It is against the temperature or the swept variable, whichever has more values, or else a
        map if both have more than 8. The default quantities are the specific heat, the first free
        density and the entropy, in that order.
        """
        from exact_ladder.api.thermal_figures import FigurePlan

        data = self.data
        return FigurePlan(data.problem, data.temperatures, data.sweep, quantity).draw(data)

    def _state(self, at: Fraction | None, point: ThermalPoint) -> ThermalState:
        """A point in its public form. Its `values` have keys (kind, site or density, distance)."""
        from exact_ladder.chains.thermal import attempts as kinds

        correlations: dict[str, list[Quantity]] = {}
        for (kind, site, _), value in point.values.items():
            if kind == kinds.CORRELATION:
                correlations.setdefault(site, []).append(value)
        return ThermalState(
            point.temperature,
            free_energy=point.values[kinds.FREE_ENERGY, "", 0],
            energy=point.values[kinds.ENERGY, "", 0],
            entropy=point.values[kinds.ENTROPY, "", 0],
            specific_heat=point.values[kinds.SPECIFIC_HEAT, "", 0],
            correlation_length=point.values[kinds.CORRELATION_LENGTH, "", 0],
            susceptibility=point.get(kinds.SUSCEPTIBILITY),
            field=point.get(kinds.FIELD, self.data.problem.axis or ""),
            densities={name: point.values[kinds.DENSITY, name, 0] for name in self.model.densities},
            correlations=correlations,
            at=at,
        )

    def to_csv(self) -> str:
        """One row for each point."""
        from exact_ladder.export.thermal_spreadsheet import thermal_csv

        return thermal_csv(self.data)

    def _page(self) -> Page:
        from exact_ladder.export.reports.thermal import thermal_blocks

        data = self.data
        return Page(self.model, None, lambda style, options: thermal_blocks(style, data, options))

    def _json(self) -> Json:
        from exact_ladder.export.json.thermal import thermal_json

        return thermal_json(self.data)


def thermal(
    model: ModelLike = DEFAULT,
    at: Assignments = None,
    *,
    temperature: Grid | None = None,
    sweep: TypedSweep | None = None,
    log: bool = False,
    correlations: int | None = None,
    max_windows: int = limits.THERMAL_WINDOWS,
    **reading: Unpack[Reading],
) -> Thermal | ClosedForm:
    """The free energy of an infinite chain, and all that follows from it.

    Parameters
    ----------
    model, at : as for `solve`. A density is free unless `at` holds it.
    temperature : one, several, or text such as "1/5,1" or "0.01:2:200" for 200 in that range.
        Without it the result is a `ClosedForm`.
    sweep : a second variable, as in "h=0:3:61" or {"K": [0, 1]}: a field, coupling or parameter.
    log : space the temperatures of a range evenly in their logarithm, and draw them so.
    correlations : add ⟨s_0 s_r⟩ of the classical sites, up to so many cells.

    Examples
    --------
    >>> (point,) = thermal("triangular-ladder", "J=1, Jp=1/4, K=1/2, m=1/5", temperature=1).points
    >>> print(point.entropy, point.field)
    0.395457910724 0.0981604962848
    """
    if temperature is None:
        of_numbers = {"--sweep": sweep, "--log": log or None, "--correlations": correlations}
        for option, value in of_numbers.items():
            if value is not None:
                raise ParameterError(f"{option} needs --temperature, as in 1/5,1 or 0.01:2:200")
        return in_closed_form(load(model, at, **reading), at, max_windows)

    from exact_ladder.chains.thermal.graph import thermal_graph
    from exact_ladder.chains.thermal.grids import read_temperatures
    from exact_ladder.chains.thermal.results import at_temperatures

    problem, swept = _posed(load(model, at, **reading), at, sweep)
    temperatures = read_temperatures(temperature, log)
    distance = None if correlations is None else whole_number(correlations, "correlations")
    data = at_temperatures(thermal_graph(problem, max_windows), temperatures, distance, swept)
    _notice_estimates(data)
    return Thermal(data)


def thermal_figure(
    model: Model,
    at: Assignments,
    *,
    temperature: Grid,
    sweep: TypedSweep | None,
    log: bool,
    quantity: str | None,
    max_windows: int,
) -> Figure:
    """The same as `thermal(...).plot(quantity)`, but nothing is computed that is not drawn."""
    from exact_ladder.api.thermal_figures import FigurePlan
    from exact_ladder.chains.thermal.graph import thermal_graph
    from exact_ladder.chains.thermal.grids import read_temperatures
    from exact_ladder.chains.thermal.results import at_temperatures

    problem, swept = _posed(model, at, sweep)
    temperatures = read_temperatures(temperature, log)
    plan = FigurePlan(problem, temperatures, swept, quantity)
    is_spaced = temperatures.is_range or plan.has_temperature_axis
    THERMAL_GRIDS.review("spaced" if is_spaced else "listed", log=log)
    graph = thermal_graph(problem, max_windows)
    data = at_temperatures(graph, temperatures, None, swept, plan.wanted)
    _notice_estimates(data)
    return plan.draw(data)


def _posed(model: Model, at: Assignments, sweep: TypedSweep | None) -> tuple[Problem, Sweep | None]:
    """The problem, and the swept variable with its values if there is one."""
    from exact_ladder.chains.thermal.posing import thermal_problem
    from exact_ladder.chains.thermal.sweeps import pose_sweep

    if sweep is None:
        return thermal_problem(model, at), None
    return pose_sweep(model, read_relations(at), sweep)


def _notice_estimates(data: ThermalData) -> None:
    if not data.in_balls:
        notify(f"with {data.state_count:,} transfer states, all but the free energy are estimates")
