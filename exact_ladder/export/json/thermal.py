"""The JSON of `thermal`."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from exact_ladder.chains.thermal.attempts import CORRELATION, DENSITY, FIELD
from exact_ladder.chains.thermal.digits import Quantity
from exact_ladder.chains.thermal.peaks import Peak
from exact_ladder.chains.thermal.points import ThermalPoint
from exact_ladder.chains.thermal.results import ThermalData
from exact_ladder.export.json.phases import Writer
from exact_ladder.export.json.text import Json
from exact_ladder.export.notation.quantities import column_name, ordered_names
from exact_ladder.phases.problem import Problem


def thermal_json(data: ThermalData) -> Json:
    """The quantities at each point and, in a range of temperatures, the peaks."""
    written = Writer(data.problem).header()
    written["per"] = data.problem.model.per
    written["transfer_states"] = data.state_count
    if data.sweep:
        written["sweep"] = data.sweep.name
    as_typed = {Fraction(text): text for text in data.temperatures.fractions}
    written["points"] = [
        _swept_key(data, value) | _point(data.problem, point, as_typed)
        for value, point in data.rows
    ]
    if data.temperatures.is_range:
        written["peaks"] = [_swept_key(data, peak.at) | _peak(peak) for peak in data.peaks]
    return written


def _swept_key(data: ThermalData, value: Fraction | None) -> Json:
    """The key "at" with the value of the swept variable, if there is one."""
    return {"at": {data.sweep.name: str(value)}} if data.sweep else {}


def _peak(peak: Peak) -> Json:
    named = {"temperature": peak.temperature, "height": peak.height}
    written: Json = {"quantity": peak.quantity}
    written |= {name: value.digits for name, value in named.items()}
    return written | _certainty(named)


def _certainty(named: Mapping[str, Quantity]) -> Json:
    """The keys that give the values' proved bounds, and name those that are only estimates."""
    return {
        "bounds": {name: list(value.bounds) for name, value in named.items() if value.bounds},
        "estimates": [name for name, value in named.items() if value.is_estimate],
    }


def _point(problem: Problem, point: ThermalPoint, as_typed: Mapping[Fraction, str]) -> Json:
    """One temperature. A value is its digits, or null if none is known."""
    written: Json = {"temperature": as_typed.get(point.temperature, str(point.temperature))}
    densities: Json = {}
    fields: Json = {}
    correlations: dict[str, list[str | None]] = {}
    for kind, of, distance in ordered_names(point):
        digits = point.values[kind, of, distance].digits
        if kind == CORRELATION:
            correlations.setdefault(of, []).append(digits)
        elif kind == DENSITY:
            densities[of] = digits
        elif kind == FIELD:
            fields[of] = digits
        else:
            written[kind] = digits
    written["densities"] = densities
    if problem.axis:
        written |= {"field": fields[problem.axis], "fields": fields}
    if correlations:
        written["correlations"] = correlations
    named = {column_name(problem, name): value for name, value in point.values.items()}
    return written | _certainty(named)
