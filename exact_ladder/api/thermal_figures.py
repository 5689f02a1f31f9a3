"""Which figure some thermal data make, and what goes into it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exact_ladder.chains.thermal import attempts as kinds
from exact_ladder.chains.thermal.attempts import Name
from exact_ladder.chains.thermal.grids import Temperatures
from exact_ladder.chains.thermal.peaks import NEEDED, PEAKED
from exact_ladder.chains.thermal.results import ThermalData
from exact_ladder.chains.thermal.sweeps import Sweep
from exact_ladder.errors import ExactLadderError, ParameterError, notify, unknown
from exact_ladder.export.notation.quantities import SYMBOLS, column_name
from exact_ladder.phases.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AGAINST_T, _AGAINST_SWEEP, _MAP = "against T", "against the sweep", "map"
_MOST_CURVES = 8


class FigurePlan:
    """The kind of figure that suits some points, and the `names` of the quantities in it."""

    def __init__(
        self,
        problem: Problem,
        temperatures: Temperatures,
        sweep: Sweep | None,
        quantity: str | Sequence[str] | None,
    ) -> None:
        self._kind = _kind(len({*temperatures.values}), len({*sweep.values}) if sweep else 1)
        if quantity is None:
            quantity = self._default(problem)
        self.names = _read_quantities(problem, quantity)

    def _default(self, problem: Problem) -> str:
        if self._kind == _AGAINST_T:
            return kinds.SPECIFIC_HEAT
        if self._kind == _AGAINST_SWEEP and problem.released:
            return problem.released[0]
        return kinds.ENTROPY

    @property
    def wanted(self) -> set[str]:
        """The kinds of quantity to compute: those drawn, and those by which peaks are found."""
        drawn = {name[0] for name in self.names}
        return drawn | {*NEEDED} if self._kind == _AGAINST_T else drawn

    @property
    def has_temperature_axis(self) -> bool:
        return self._kind != _AGAINST_SWEEP

    def draw(self, data: ThermalData) -> Figure:
        from exact_ladder.export.figures import thermal

        if self._kind == _AGAINST_T:
            return thermal.against_temperature(data, self.names)
        if self._kind == _MAP:
            if any(name[0] in PEAKED for name in self.names):
                notify("a map is not refined, so it may miss a narrow ridge; text lists the peaks")
            return thermal.over_both(data, self.names)
        from exact_ladder.api.ground_curves import ground_curves

        assert data.sweep
        try:
            ground = ground_curves(data.problem.model, data.sweep, self.names)
        except ExactLadderError as error:
            notify(f"the curve at T = 0 is left out: {error}")
            ground = {}
        return thermal.against_sweep(data, self.names, ground)


def _kind(temperatures: int, values: int) -> str:
    """The variable with more values runs along the axis. If both have many, there is a map."""
    if temperatures == values == 1:
        raise ParameterError(
            "a figure needs more than one point; give a range, as in --temperature 0.01:2:200, or "
            "add --sweep h=0:3:61"
        )
    if min(temperatures, values) > _MOST_CURVES:
        return _MAP
    return _AGAINST_SWEEP if values >= temperatures else _AGAINST_T


def _read_quantities(problem: Problem, typed: str | Sequence[str]) -> list[Name]:
    """The quantities that are `typed`, each once. They have the names of the CSV's columns."""
    densities = problem.model.densities
    names = [(kind, "", 0) for kind in SYMBOLS if densities or kind != kinds.SUSCEPTIBILITY]
    names += [(kinds.DENSITY, name, 0) for name in densities]
    names += [(kinds.FIELD, name, 0) for name in problem.held]
    known = {column_name(problem, name): name for name in names}
    words = typed.split(",") if isinstance(typed, str) else typed
    chosen = dict.fromkeys(str(word).strip().replace("-", "_") for word in words or [""])
    for word in chosen:
        if word not in known:
            raise ParameterError(unknown("quantity", word, known))
    return [known[word] for word in chosen]
