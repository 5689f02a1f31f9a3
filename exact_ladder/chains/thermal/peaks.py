"""The maxima of the specific heat and the susceptibility over a range of temperatures.

A pseudo-transition has a peak far narrower than any grid, but the entropy steps up across it. Since
ds = c d(ln T), an interval whose rise in entropy is not what the specific heat at its ends suggests
hides something, and is halved. Each maximum among the points is then closed in by parabolas, as in
Brent's method.

A point that is certainly higher than one on each side proves a maximum between those two. That
gives its temperature. Its height is bounded by the secants, taking the top to be concave.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from exact_ladder import progress
from exact_ladder.chains.thermal.attempts import ENTROPY, SPECIFIC_HEAT, SUSCEPTIBILITY
from exact_ladder.chains.thermal.digits import Enclosure, Quantity, quantity
from exact_ladder.chains.thermal.points import ThermalPoint, Thermodynamics
from exact_ladder.errors import LimitError
from exact_ladder.exact.algebraic import ball

PEAKED = (SPECIFIC_HEAT, SUSCEPTIBILITY)
NEEDED = (ENTROPY, *PEAKED)
_NARROWEST = Fraction(1, 10**40)  # interval that is still halved, relative to its temperature
_LEAST_STEP = 1e-6  # in the entropy that is looked into, relative to its rise over the whole range
_BESIDE_END = Fraction(1, 1024)  # of an interval
_GOLDEN = 0.382
_ROUNDED = 0.01  # a top counts as concave once its sides are lower by no more than this share


class _Care(NamedTuple):
    """How much work goes into a range.

    Attributes:
        mismatch: The share of an interval's rise in entropy that may go unexplained.
        halvings, steps: The most points for all intervals together, and for one peak.
        noise: The error that a value may have beyond its last digit, relative to 1 + |value|.
    """

    mismatch: float
    halvings: int
    steps: int
    noise: float


_IN_BALLS = _Care(mismatch=0.02, halvings=1000, steps=60, noise=0)
_IN_FLOATS = _Care(mismatch=0.25, halvings=8, steps=7, noise=1e-7)


@dataclass(frozen=True)
class Peak:
    """A local maximum of a `quantity`, which is "specific_heat" or "susceptibility".

    `at` is the value of the swept variable, if there is one.
    """

    quantity: str
    temperature: Quantity
    height: Quantity
    at: Fraction | None = None


class _Sample(NamedTuple):
    temperature: Fraction
    height: arb


class PeakSearch:
    """Adds temperatures to some `points`, which must have the NEEDED kinds of quantity.

    Attributes:
        points: The given and the new ones, by temperature. The new also have the kinds in `more`.
        is_cut_short: Whether an interval that may hide a peak was left as it is.
    """

    def __init__(
        self, system: Thermodynamics, points: Sequence[ThermalPoint], more: Collection[str] = ()
    ) -> None:
        self.points = {point.temperature: point for point in points}
        self.is_cut_short = False
        self._system = system
        self._wanted = {*NEEDED, *more}
        self._care = _IN_BALLS if system.in_balls else _IN_FLOATS

    def peaks(self, at: Fraction | None = None) -> list[Peak]:
        """Those of the specific heat and then of the susceptibility, from cold to hot."""
        if len(self.points) < 2:
            return []
        found = []
        with ctx.workprec(256):
            self._halve_intervals()
            self._look_beside_ends()
            for kind in PEAKED:
                for bracket in list(_brackets(self._samples(kind))):
                    found.append(Peak(kind, *self._close_in(kind, bracket), at))
        return found

    def _add(self, temperature: Fraction) -> None:
        progress.report(f"looking for peaks, near T = {float(ball(temperature)):.6g}")
        with suppress(LimitError):  # no field was found there, so that nothing is known
            self.points[temperature] = self._system.at(temperature, self._wanted)

    def _value(self, kind: str, temperature: Fraction) -> arb:
        """A ball round a quantity. It is not finite if that is unknown."""
        point = self.points.get(temperature)
        value = point.get(kind) if point else None
        if value is None or value.digits in (None, "inf"):
            return arb.nan()
        if value.digits == "0":
            return arb(0)
        mantissa, _, exponent = str(value).partition("e")
        last_place = int(exponent or 0) - len(mantissa.partition(".")[2])
        middle = arb(value.digits)
        error = arb(10) ** last_place / 2 + self._care.noise * (1 + abs(middle))
        return middle + arb(0, 1) * error

    def _samples(self, kind: str) -> list[_Sample]:
        samples = (_Sample(each, self._value(kind, each)) for each in sorted(self.points))
        return [sample for sample in samples if sample.height.is_finite()]

    def _halve_intervals(self) -> None:
        """Add points until the specific heat explains the rise in entropy over every interval."""
        entropies = self._samples(ENTROPY)
        if not entropies:
            return
        least = _LEAST_STEP * (entropies[-1].height - entropies[0].height)
        pending = deque(pairwise(sample.temperature for sample in entropies))
        halvings = 0
        while pending:
            low, high = pending.popleft()
            rise, expected = self._rises(low, high)
            is_unexplained = abs(rise - expected) > least + self._care.mismatch * rise
            # A hidden peak makes the rise too large. Floats can afford to look into nothing else.
            if not (is_unexplained and (self._system.in_balls or rise > expected)):
                continue
            if halvings == self._care.halvings or high - low < _NARROWEST * low:
                self.is_cut_short |= rise > expected
                continue
            middle = (low + high) / 2
            self._add(middle)
            halvings += 1
            pending += [(low, middle), (middle, high)]

    def _rises(self, low: Fraction, high: Fraction) -> tuple[arb, arb]:
        """That of the entropy over an interval, and what the trapezoidal rule expects for it."""
        rise = self._value(ENTROPY, high) - self._value(ENTROPY, low)
        mean = (self._value(SPECIFIC_HEAT, low) + self._value(SPECIFIC_HEAT, high)) / 2
        return rise, mean * ball(high / low).log()

    def _look_beside_ends(self) -> None:
        """A maximum in the first or the last interval shows only by the slope at the end."""
        ordered = sorted(self.points)
        for end, inner in ((ordered[0], ordered[1]), (ordered[-1], ordered[-2])):
            if any(self._value(kind, end) > self._value(kind, inner) for kind in PEAKED):
                self._add(end + (inner - end) * _BESIDE_END)

    def _close_in(self, kind: str, bracket: Sequence[_Sample]) -> tuple[Quantity, Quantity]:
        """The temperature and the height of the maximum within some samples."""
        samples = list(bracket)
        for _ in range(self._care.steps):
            temperature = _next_temperature(samples)
            if temperature is None:
                break
            self._add(temperature)
            height = self._value(kind, temperature)
            if not height.is_finite():
                break
            samples = sorted([*samples, _Sample(temperature, height)], key=lambda x: x.temperature)
        left, top, right = _innermost(samples)
        where = Enclosure(ball(left.temperature).lower(), ball(right.temperature).upper())
        is_estimate = not self._system.in_balls
        height = _height(left, top, right)
        if not height.high.is_finite():  # the top was not reached
            reached = self._steepest_rise(bracket) if kind == SPECIFIC_HEAT else arb(0)
            height = Enclosure(max(height.low, reached), height.high)
        return quantity(where, is_estimate), quantity(height, is_estimate)

    def _steepest_rise(self, bracket: Sequence[_Sample]) -> arb:
        """A height that the specific heat reaches in a bracket: it is Δs/Δln T somewhere."""
        slopes = [arb(0)]
        for low, high in pairwise(x.temperature for x in bracket):
            rise, _ = self._rises(low, high)
            if rise > 0:
                slopes.append((rise / ball(high / low).log()).lower())
        return max(slopes)


def _brackets(samples: Sequence[_Sample]) -> Iterator[Sequence[_Sample]]:
    """Each run of samples that certainly rises from its first, and certainly falls to its last.

    Heights are balls, so < and > hold only if they are certain.
    """
    bottom = top = 0  # where the present run starts, and its highest sample so far
    for number, sample in enumerate(samples):
        has_risen = samples[top].height > samples[bottom].height
        if has_risen and sample.height < samples[top].height:
            yield samples[bottom : number + 1]
            bottom = top = number
        elif sample.height.mid() > samples[top].height.mid():
            top = number
        elif not has_risen and sample.height.upper() < samples[bottom].height.upper():
            bottom = top = number


def _innermost(samples: Sequence[_Sample]) -> tuple[_Sample, _Sample, _Sample]:
    """The highest sample, between the nearest ones that are certainly lower."""
    top = max(samples[1:-1], key=lambda sample: sample.height.lower())
    lower = [sample for sample in samples if sample.height < top.height]
    before = [sample for sample in lower if sample.temperature < top.temperature]
    after = [sample for sample in lower if sample.temperature > top.temperature]
    return (before or samples[:1])[-1], top, (after or samples[-1:])[0]


def _next_temperature(samples: Sequence[_Sample]) -> Fraction | None:
    """Where to look next, or None if the digits of the heights cannot narrow the bracket.

    That is the vertex of a parabola, or else the golden section of the bracket's longer side.
    Offsets from the top are in units of the bracket's width, and heights in units of the top's, so
    that floats can hold them. They only propose a temperature.
    """
    left, top, right = _innermost(samples)
    width = right.temperature - left.temperature

    def offset(sample: _Sample) -> float:
        return float((sample.temperature - top.temperature) / width)

    def slope(sample: _Sample) -> float:
        """That of the secant from the top. On the parabola it is curvature·(2·vertex - offset)."""
        return float((sample.height.mid() / top.height.mid() - 1).mid()) / offset(sample)

    # The parabola goes through the top and the two nearest lower samples, on whichever side.
    lower = [sample for sample in samples if sample.height < top.height]
    if len(lower) < 2:
        return None
    first, second = sorted(lower, key=lambda sample: abs(offset(sample)))[:2]
    curvature = (slope(first) - slope(second)) / (offset(second) - offset(first))
    far = max(offset(left), offset(right), key=abs)
    step = _GOLDEN * far
    if curvature > 0:
        vertex = (offset(first) + slope(first) / curvature) / 2
        # Nearer than this to the vertex, a height cannot be told from the top's.
        resolution = math.sqrt(8 * float(top.height.rad() / abs(top.height.mid())) / curvature)
        if abs(far) < 2 * resolution:
            return None
        if abs(vertex) < resolution / 2:
            step = math.copysign(resolution, far)
        elif offset(left) < vertex < offset(right):
            step = vertex
        while any(abs(offset(sample) - step) < resolution / 4 for sample in samples):
            step += math.copysign(resolution / 2, step)
    if not offset(left) < step < offset(right):
        step = _GOLDEN * far
    temperature = top.temperature + Fraction(float(step * width))
    return None if any(x.temperature == temperature for x in samples) else temperature


def _height(left: _Sample, top: _Sample, right: _Sample) -> Enclosure:
    """A concave curve stays below each secant through the top, beyond the top."""
    ratio = ball((right.temperature - top.temperature) / (top.temperature - left.temperature))
    drops = (top.height - left.height, top.height - right.height)
    if not all(drop < _ROUNDED * top.height for drop in drops):
        return Enclosure(top.height.lower(), arb.pos_inf())
    rise = max((drops[0] * ratio).upper(), (drops[1] / ratio).upper())
    return Enclosure(top.height.lower(), (top.height + rise).upper())
