"""The fields at which some densities have their held values.

With θ = βh for each density, g(θ) = ln λ(θ) - θ·M is convex, where M are the held sums per cell.
Its gradient is the densities' excess over M, and its curvature their covariance. So the fields are
at its minimum. At a low temperature g is nearly a polygon. A plateau is then a side that is all but
level, and phase separation a corner that is all but sharp. Newton's method fails on both, so it
takes turns with bisection, which suits a side, and with the meeting of two tangents, which suits a
corner.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from exact_ladder.chains.thermal.cumulants import Ensemble

_MOST_STEPS = 150
_FLOAT_BITS = 36  # with which a field is sought in floats


class Trial(NamedTuple):
    """g at one value of the θ that is being sought, with the later ones at their best.

    Attributes:
        thetas: Those of the held densities.
        value, slope, curvature: Those of g along that one θ. They are not checked.
    """

    thetas: list[arb]
    value: arb
    slope: arb
    curvature: arb


class FieldSearch:
    """For the `held` observables, each with its sum per cell.

    `ensemble_at` gives the family of states that prevails at some θ of theirs.
    """

    def __init__(
        self, ensemble_at: Callable[[Sequence[arb]], Ensemble], held: dict[int, arb], in_balls: bool
    ) -> None:
        self._ensemble_at = ensemble_at
        self._held = held
        self._bits = ctx.prec // 2 if in_balls else _FLOAT_BITS
        self._most_steps = _MOST_STEPS if in_balls else _MOST_STEPS // 4

    def near(self, start: Sequence[arb]) -> list[arb]:
        """Exact numbers that are close to the θ, unless the precision is too low to find them."""
        return self._minimum([each.mid() for each in start], 0).thetas

    def enclosed(self, near: Sequence[arb]) -> list[arb] | None:
        """Balls that are sure to hold the θ; None if that cannot be shown.

        If Newton's step from their centre stays within the balls, whichever curvature of those in
        them is used, then they hold a zero of the gradient. This is the interval Newton method.
        """
        centre = self._ensemble_at(near)
        excess = arb_mat([[centre.mean(k) - total] for k, total in self._held.items()])
        step = self.covariances(centre).solve(excess, nonstop=True)
        radius = 4 * max(entry.abs_upper() for entry in step.entries())
        if not radius.is_finite():
            return None
        radius += arb(2) ** -ctx.prec * (1 + max(map(abs, near)))
        balls = [theta + arb(0, radius.upper()) for theta in near]
        ensemble = self._ensemble_at(balls)
        step = self.covariances(ensemble).solve(excess, nonstop=True)
        return balls if all(abs(entry) < radius for entry in step.entries()) else None

    def massieu(self, ensemble: Ensemble, thetas: Sequence[arb]) -> arb:
        """g = ln λ - θ·M, which at the right θ is -βf per cell."""
        work = sum(theta * total for theta, total in zip(thetas, self._held.values()))
        return ensemble.log_eigenvalue - work

    def covariances(self, ensemble: Ensemble) -> arb_mat:
        return arb_mat([[ensemble.covariance(j, k) for k in self._held] for j in self._held])

    def _trial(self, thetas: list[arb], number: int) -> Trial:
        """g along θ number `number`. The later ones follow it, which flattens the curve."""
        if number + 1 < len(thetas):
            thetas = self._minimum(thetas, number + 1).thetas
        ensemble = self._ensemble_at(thetas)
        observable, total = list(self._held.items())[number]
        later = [row[number:] for row in self.covariances(ensemble).tolist()[number:]]
        # The Schur complement: the variance that is left when the later densities are held.
        curvature = 1 / arb_mat(later).inv(nonstop=True)[0, 0]
        slope = ensemble.mean(observable) - total
        return Trial(thetas, self.massieu(ensemble, thetas), slope, curvature)

    def _minimum(self, start: list[arb], number: int) -> Trial:
        """The best trial along one θ. The earlier ones stay as they are at the `start`."""
        trial = self._trial(start, number)
        below: Trial | None = None  # the nearest trial so far on each side of the minimum
        above: Trial | None = None
        last_step = arb(1)
        for turn in count():
            theta = trial.thetas[number]
            newton = (-trial.slope / trial.curvature).mid()
            if trial.curvature > 0 and abs(newton) < arb(2) ** -self._bits:
                trial.thetas[number] = (theta + newton).mid()
                return trial
            if turn == self._most_steps:
                return trial
            if trial.slope > 0:
                above = trial
            elif trial.slope < 0:
                below = trial
            else:  # it is level, as far as can be told
                return trial

            is_closing_in = trial.curvature > 0 and abs(newton) < abs(last_step) / 2
            if below is None or above is None:  # go downhill in growing steps, to pass the minimum
                step = newton if is_closing_in else -trial.slope.sgn() * 4 * abs(last_step)
            elif is_closing_in and below.thetas[number] < theta + newton < above.thetas[number]:
                step = newton
            else:
                step = _between(below, above, number, at_corner=turn % 2 == 0) - theta
            last_step = step.mid()
            thetas = [*trial.thetas[:number], (theta + step).mid(), *trial.thetas[number + 1 :]]
            if thetas[number] == theta:
                return trial
            trial = self._trial(thetas, number)
        raise AssertionError("the steps are counted")


def _between(below: Trial, above: Trial, number: int, at_corner: bool) -> arb:
    """Where the tangents of two trials meet, or else their middle."""
    low, high = below.thetas[number], above.thetas[number]
    rise = above.value - below.value - above.slope * (high - low)
    corner = (low + rise.mid() / (below.slope - above.slope).mid()).mid()
    return corner if at_corner and low < corner < high else ((low + high) / 2).mid()
