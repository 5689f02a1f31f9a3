"""All quantities at one temperature, at ever higher precision until their digits are certain.

A quantity that is exactly 0 would never have any. So the precision stops where it would show any
product of a few windows' weights, or at its limit, and what is known by then is reported.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, ctx

from exact_ladder import limits
from exact_ladder.chains.thermal import attempts
from exact_ladder.chains.thermal.attempts import HeldDensities, Name, ThermalAttempt
from exact_ladder.chains.thermal.cumulants import all_fit_balls
from exact_ladder.chains.thermal.digits import Enclosure, Quantity, quantity
from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.thermal.posing import held_text
from exact_ladder.chains.thermal.weights import Weights
from exact_ladder.errors import LimitError
from exact_ladder.exact.algebraic import ball, ends

QUANTITIES = (
    attempts.FREE_ENERGY,
    attempts.ENERGY,
    attempts.ENTROPY,
    attempts.SPECIFIC_HEAT,
    attempts.DENSITY,
    attempts.SUSCEPTIBILITY,
    attempts.CORRELATION_LENGTH,
    attempts.FIELD,
)
_FIRST_BITS = 256
_BITS_PER_LOGARITHM = 6  # times the range of a window's logarithm
_HOPELESS = 1000  # if over so many times the limit would be needed, stop at the bits below
_BITS_IF_HOPELESS = 2048


@dataclass(frozen=True)
class ThermalPoint:
    """The quantities at one `temperature`. Energies and entropies are in the model's unit."""

    temperature: Fraction
    values: dict[Name, Quantity]

    def get(self, kind: str, of: str = "") -> Quantity | None:
        """A quantity, or that `of` one density; None if it was not asked for, or has no meaning."""
        return self.values.get((kind, of, 0))


class Thermodynamics:
    """The quantities of a graph whose keys are numbers, at the densities of its problem."""

    def __init__(self, graph: ThermalGraph) -> None:
        self.graph = graph
        self.in_balls = all_fit_balls(graph)
        self._held = HeldDensities(graph)
        self._last_fields = [arb(0)] * len(self._held.sought)  # a start for the next search

    def at(
        self, temperature: Fraction, wanted: Collection[str] = QUANTITIES, distance: int = 0
    ) -> ThermalPoint:
        """The `wanted` kinds of quantity. Correlations are for up to `distance` cells.

        Each precision computes only the kinds that still lack digits. An attempt that finds no
        field for the held densities gives nothing, and so leaves all of them wanted.
        """
        found: dict[Name, Quantity] = {}
        for bits in self._precisions(temperature):
            with ctx.workprec(bits):
                attempt = ThermalAttempt(self.graph, self._held, temperature)
                near = attempt.near_thetas([h / ball(temperature) for h in self._last_fields])
                self._last_fields = [theta * ball(temperature) for theta in near]
                for name, value in attempt.enclosures(near, wanted, distance).items():
                    if name not in found or found[name].lacks_digits:
                        found[name] = self._digits(name, value)
            if found:
                wanted = {kind for (kind, _, _), value in found.items() if value.lacks_digits}
            if not wanted:
                break
        if not found:
            raise LimitError(self._why_no_field(temperature))
        return ThermalPoint(temperature, found)

    def _digits(self, name: Name, value: Enclosure) -> Quantity:
        kind, of, _ = name
        is_given = kind == attempts.DENSITY and of in self._held.values
        is_proved = self.in_balls or is_given or kind == attempts.FREE_ENERGY
        return quantity(value, is_estimate=not is_proved)

    def _precisions(self, temperature: Fraction) -> Iterator[int]:
        """The bits to try in turn, doubling until they would resolve the least weight that counts.

        Weights differ by factors of up to exp(ΔE/T), so the bits needed grow as ΔE/T.
        """
        bits = _FIRST_BITS
        yield bits
        if not self.in_balls:
            return
        limit = limits.THERMAL_BITS // self.graph.state_count
        model = self.graph.windows.model
        cells = 1 + model.window // len(model.sites)
        enough = 2 * bits + int(_BITS_PER_LOGARITHM * cells * self._energy_range / temperature)
        most = _BITS_IF_HOPELESS if enough > _HOPELESS * limit else min(enough, limit)
        while bits < most:
            bits = min(2 * bits, most)
            yield bits

    @cached_property
    def _energy_range(self) -> Fraction:
        """About how far apart the energies of one cell's states can be."""
        weights = Weights(self.graph, Fraction(0))
        total = arb(0)
        for layer in (layer for family in self.graph.families for layer in family.layers):
            _, means, variances, _ = weights.of(layer, in_balls=True)
            of_means = 2 * max(map(abs, means[0]))
            # At β = 0 a cluster's variance is that of its levels. Allow 4σ on either side.
            of_levels = 8 * max(variances[0]).abs_upper().sqrt()
            total += of_means + of_levels
        _, upper = ends(total)
        return upper

    def _why_no_field(self, temperature: Fraction) -> str:
        held = held_text(self.graph.problem)
        if len(self.graph.families) > 1:
            reason = 'the rules in "forbid" keep states apart that would have to mix'
        elif self.in_balls:
            reason = "it would take more precision than the limit allows"
        else:
            reason = "floating point is too coarse for it; try a higher temperature"
        return f"no field was found that holds {held} at T = {temperature}: {reason}"
