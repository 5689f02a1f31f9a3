"""The rate ln|λ/λ₁| at which correlations decay, where λ₁ is the eigenvalue of the next size.

Without its largest eigenvalue, A/λ is a matrix B of n rows whose spectral radius ρ is |λ₁/λ|. B is
squared again and again, and each power M = B^N bounds ρ^N. No eigenvalue needs to be simple.

1. It is at most any norm of M, and at least |tr M|/n. These bounds close in as 1/N.
2. Each eigenvalue μ of M has |μ||μ - c| ≤ η, the norm of M² - cM. If η is small, they all lie near
   0 or near c. This closes in far sooner, unless the leading ones are complex.
3. If they all lie near 0 or near 1, then M + t(M² - M) has those of M^(1 + t), for any t that is
   well below 1/η. One such leap stands for thousands of squarings. Its error is small beside
   1 - |μ|, since a stochastic matrix has no eigenvalue near 1 in nearly the imaginary direction:
   |1 - μ| ≤ n(1 - |μ|), by the theorem of Dmitriev and Dynkin. A leap stretches 1 - μ without
   turning it, so the next one may rely on that too.
"""

from __future__ import annotations

from fractions import Fraction
from math import lcm, tau

import numpy as np
from flint import arb, arb_mat, ctx

from exact_ladder.chains.thermal.digits import Enclosure

_RATE_BITS = 48  # with which the rate is wanted
_LOGARITHM_BITS = 128  # enough for that; a logarithm is slow at a high precision
_LEAP_BITS = 80  # a leap takes η up to 2 to minus this
_LEAP_ERROR = 2.0**-72  # times n, it bounds the rate's relative error from a leap
_NEARLY_PERIODIC = 1 - 1e-6  # the size from which an eigenvalue is taken for a root of unity
_MOST_STEPS = 2000


def decay_rate(matrix: arb_mat) -> Enclosure:
    """-ln ρ, for a stochastic matrix whose eigenvalue 1 has been replaced by 0."""
    size = matrix.nrows()
    low, high = arb(0), arb.pos_inf()
    period = _period(matrix)
    power, exponent = _power(matrix, period), arb(period)  # M and N
    last_defect = arb(1)
    for _ in range(_MOST_STEPS):
        square = power * power
        radius = _spectral_radius(power, square)
        if radius.high.is_zero():
            return Enclosure(arb.pos_inf(), arb.pos_inf())
        with ctx.workprec(_LOGARITHM_BITS):
            if radius.high.is_finite():
                low = max(low, (-radius.high.log() / exponent).lower())
            if radius.low > 0:
                high = min(high, (-radius.low.log() / exponent).upper())
        is_lost = not any(abs(entry) > 0 for entry in square.entries())  # in rounding, or exactly
        if is_lost or high - low < low * arb(2) ** -_RATE_BITS:
            break
        defect = _norm(square - power)
        # A defect that grows comes from eigenvalues near 1: those near 0 have died out.
        if radius.low > 0.5 and last_defect < defect < arb(2) ** (-2 * _LEAP_BITS):
            leap = (arb(2) ** -_LEAP_BITS / defect).mid()
            power = power + (square - power) * leap
            exponent *= (1 + leap) * arb(1, size * _LEAP_ERROR)
            last_defect = arb(1)  # so that squarings come next
        else:
            power, exponent, last_defect = square, 2 * exponent, defect
    return Enclosure(low, high)


def _period(matrix: arb_mat) -> int:
    """A power that turns the eigenvalues next to roots of unity into ones next to 1.

    Floats propose it. Any power gives true bounds, and a wrong one only makes them close slowly.
    """
    entries = np.nan_to_num(np.array(matrix.tolist(), float), posinf=0, neginf=0)
    eigenvalues = np.linalg.eigvals(entries)
    turns = np.angle(eigenvalues[abs(eigenvalues) > _NEARLY_PERIODIC]) / tau
    return lcm(*(Fraction(turn).limit_denominator(matrix.nrows()).denominator for turn in turns))


def _spectral_radius(matrix: arb_mat, square: arb_mat) -> Enclosure:
    """Bounds 1 and 2 at the top of this file, with c = tr M² / tr M.

    From |μ||μ - c| ≤ η, each eigenvalue is within 2η/|c| of 0 or of c.
    """
    size, trace = matrix.nrows(), matrix.trace()
    low, high = (abs(trace) / size).lower(), _norm(matrix)
    if abs(trace) > 0:
        centre = (square.trace() / trace).mid()
        error = 2 * _norm(square - matrix * centre) / abs(centre)
        # If all eigenvalues were near 0, the trace would be smaller than it is.
        if 4 * error < abs(centre) and size * error < abs(trace):
            low = max(low, (abs(centre) - error).lower())
            high = min(high, (abs(centre) + error).upper())
    return Enclosure(low, high)


def _norm(matrix: arb_mat) -> arb:
    """An exact number that is no less than the sum of the entries' sizes."""
    total = sum(map(abs, matrix.entries()), arb(0))
    return total.upper() if total.is_finite() else arb.pos_inf()


def _power(matrix: arb_mat, exponent: int) -> arb_mat:
    """By repeated squaring, for an exponent of 1 or more."""
    power = matrix
    for bit in f"{exponent:b}"[1:]:
        power = power * power
        if bit == "1":
            power = power * matrix
    return power
