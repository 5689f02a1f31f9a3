"""Which phases of a diagram are lowest at each of many points of the parameters, in floats."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np
import sympy
from sympy import Expr, Symbol

from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import Vector
from exact_ladder.exact.polynomial import FIXED
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.phases.results import DiagramData, PhaseData

Samples = Mapping[Symbol, Array]
"""The value of each open parameter at some points. Each array has the shape (point,)."""

OUTSIDE = -1  # the code of a point that is not in the domain
_ROUNDING = 1e-14  # a sum this much smaller than its terms is taken for 0
_FUNCTIONS = {sympy.cos: np.cos, sympy.sin: np.sin, sympy.Abs: np.abs, sympy.sign: np.sign}
_MOST_STEPS = 40  # towards a least root; a simple one needs about five


def evaluated(formula: Expr, samples: Samples) -> Array:
    """A formula's value at each point. It is not finite where the formula has no real value.

    >>> x = Symbol("x")
    >>> evaluated(1 + sympy.sqrt(x), {x: np.array([4.0, -1.0])}).tolist()
    [3.0, nan]
    """
    if not formula.free_symbols:
        return np.full(len(next(iter(samples.values()))), float(formula))
    if formula.is_Symbol:
        return samples[formula]
    if isinstance(formula, LeastRoot):
        return least_roots(np.array([evaluated(each, samples) for each in formula.coefficients]))
    parts = [evaluated(part, samples) for part in formula.args]
    with np.errstate(all="ignore"):
        if formula.is_Add:
            return reduce(np.add, parts)
        if formula.is_Mul:
            return reduce(np.multiply, parts)
        if formula.is_Pow:
            return np.asarray(parts[0] ** float(formula.exp))
        return np.asarray(_FUNCTIONS[formula.func](*parts))


def least_roots(coefficients: Array) -> Array:
    """The least root of monic polynomials whose roots are all real, by Laguerre's method.

    `coefficients` has the shape (power, point), from the constant up. Samuelson's inequality gives
    a start below all roots, and from there the steps rise to the least one and never pass it.

    >>> least_roots(np.array([[-6.0, 2.0], [11.0, -3.0], [-6.0, 0.0], [1.0, 1.0]])).round(9)
    array([ 1., -2.])
    """
    degree = len(coefficients) - 1
    with np.errstate(all="ignore"):
        # The roots' mean and variance follow from the two coefficients below the leading one.
        mean = -coefficients[-2] / degree
        variance = (degree - 1) * mean**2 - 2 * coefficients[-3] / degree
        reach = np.sqrt((degree - 1) * np.maximum(variance, 0))
        roots = mean - reach
        active = np.arange(len(roots))
        for _ in range(_MOST_STEPS):
            value, slope, bend = _with_derivatives(coefficients[:, active], roots[active])
            spread = np.maximum((degree - 1) * slope**2 - degree * value * bend, 0)
            steps = -degree * value / (slope + np.sign(slope) * np.sqrt((degree - 1) * spread))
            # Near a multiple root the value is all rounding, and a step could go anywhere.
            size, _, _ = _with_derivatives(abs(coefficients[:, active]), abs(roots[active]))
            is_moving = (steps > 0) & np.isfinite(steps) & (abs(value) > 1e-15 * size)
            active = active[is_moving]
            roots[active] += steps[is_moving]
            if not len(active):
                break
    return np.asarray(roots)


def _with_derivatives(coefficients: Array, x: Array) -> tuple[Array, Array, Array]:
    """The values of polynomials and of their first two derivatives, by Horner's scheme."""
    value = slope = bend = np.zeros_like(x)
    for coefficient in coefficients[::-1]:
        bend = bend * x + 2 * slope
        slope = slope * x + value
        value = value * x + coefficient
    return value, slope, bend


class PhaseSampler:
    """Gives each point a *code*: OUTSIDE, or a number that stands for the phases lowest there.

    Attributes:
        phases: The diagram's phases, and then its unsettled candidates, which may occur too.
        groups: For each code given out so far, the numbers of its phases. There are several where
            phases are degenerate. Phase k alone has the code k.
    """

    def __init__(self, diagram: DiagramData) -> None:
        assert diagram.problem.parameters
        self.parametrization = diagram.problem.parameters
        self.phases: tuple[PhaseData, ...] = (*diagram.phases, *diagram.unsettled)
        self.groups: list[tuple[int, ...]] = [(number,) for number in range(len(self.phases))]
        self._formulas = []  # of the keys, each a coupling or a product of couplings such as "J*K"
        for key in diagram.problem.keys:
            names = [] if key == FIXED else key.split("*")
            self._formulas.append(sympy.Mul(*(self.parametrization.couplings[x] for x in names)))

    def codes(self, samples: Samples) -> Array:
        """The code of each point."""
        couplings = self.couplings(samples)
        is_allowed = self._in_domain(samples) & np.isfinite(couplings).all(axis=0)
        # The axes are the phase and the point.
        is_lowest = np.array([within_walls(phase.walls, couplings) for phase in self.phases])
        is_lowest &= is_allowed
        counts = is_lowest.sum(axis=0)
        codes = np.where(counts > 0, is_lowest.argmax(axis=0), OUTSIDE)

        # Each round gives one code to all the points at which the same phases tie.
        tied = np.flatnonzero(counts > 1)
        while len(tied):
            pattern = is_lowest[:, tied[0]]
            group = tuple(np.flatnonzero(pattern).tolist())
            if group not in self.groups:
                self.groups.append(group)
            is_alike = (is_lowest[:, tied] == pattern[:, None]).all(axis=0)
            codes[tied[is_alike]] = self.groups.index(group)
            tied = tied[~is_alike]
        return codes

    def couplings(self, samples: Samples) -> Array:
        """The value of each key at each point, with the shape (key, point)."""
        return np.array([evaluated(formula, samples) for formula in self._formulas])

    def _in_domain(self, samples: Samples) -> Array:
        """Whether each point meets the restrictions. An angle's range excludes its other turns."""
        differences = list(self.parametrization.positive)
        for symbol, (_, low, high) in self.parametrization.angles.items():
            if low is not None:
                differences.append(symbol - low)
            if high is not None:
                differences.append(high - symbol)
        is_allowed = np.isfinite(next(iter(samples.values())))
        for difference in differences:
            is_allowed &= evaluated(difference, samples) > 0
        return np.asarray(is_allowed)


def within_walls(walls: Sequence[Vector], couplings: Array) -> Array:
    """For each point, whether no wall's product with the couplings is positive beyond rounding.

    `couplings` has the shape (key, point). A phase is lowest where this holds for its walls.
    """
    is_within = np.ones(couplings.shape[1], bool)
    sizes = np.abs(couplings)
    for wall in walls:
        largest = max(map(abs, wall))
        weights = np.array([entry / largest for entry in wall])
        with np.errstate(all="ignore"):
            products = np.einsum("k,kp", weights, couplings)
            rounding = np.einsum("k,kp", _ROUNDING * np.abs(weights), sizes)
            is_within &= products <= rounding
    return is_within
