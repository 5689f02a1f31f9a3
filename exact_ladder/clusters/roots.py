"""The least root of a factor of a characteristic polynomial, as a linear form and a named root.

Each named root is one more coupling of the classical model, and one more dimension of its hull. So
factors that differ only by a shift of x share one. The other roots of a factor lie above its least,
in the same setting of all that is conserved. So they are in no ground state, except at special
couplings where roots meet. Once those couplings are fixed, the factor splits and all are counted.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from itertools import count
from math import ceil, gcd, lcm
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mpoly

from exact_ladder.clusters.data import NamedRoot
from exact_ladder.clusters.spectra import EnergyRing
from exact_ladder.exact.algebraic import ball, factors
from exact_ladder.exact.least_roots import least_root_ball
from exact_ladder.exact.numbers import to_fmpq
from exact_ladder.exact.polynomial import Polynomial


class Eigenvalue(NamedTuple):
    """`linear` + `weight` × the root with this `polynomial`, which is empty if there is no root."""

    linear: fmpq_mpoly
    weight: Fraction = Fraction(0)
    polynomial: tuple[Polynomial, ...] = ()


class RootTable:
    """The roots of one model. `taken` are the names that mean something else in it."""

    def __init__(self, ring: EnergyRing, taken: Collection[str]) -> None:
        self.ring = ring
        self._taken = {name.replace("_", "") for name in taken}
        self._by_centred_factor: dict[str, Eigenvalue] = {}
        self.named: dict[tuple[Polynomial, ...], NamedRoot] = {}

    def least_root(self, factor: fmpq_mpoly) -> Eigenvalue:
        """The least root of a monic irreducible factor.

        The factor is centred, so that its roots have the mean 0. Factors that differ by a shift are
        then equal, and get the same named root.
        """
        ring = self.ring
        degree = int(factor.degrees()[0])
        mean = -ring.coefficients(factor)[-2] / degree  # of all its roots
        if degree == 1:
            return Eigenvalue(mean)
        centred = ring.with_x(factor, ring.x + mean)
        if str(centred) not in self._by_centred_factor:
            own = self._square_root(centred) if degree == 2 else self._higher_root(factor, mean)
            self._by_centred_factor[str(centred)] = own
        from_mean = self._by_centred_factor[str(centred)]
        return from_mean._replace(linear=from_mean.linear + mean)

    def _square_root(self, centred: fmpq_mpoly) -> Eigenvalue:
        """The lesser root of x² - a, as -w√b, where b has whole coefficients.

        Squares of whole numbers are taken out of b, so x² - 8 and x² - 1/2 share the root √2.
        """
        radicand = -self.ring.coefficients(centred)[0]
        denominator = lcm(*(int(x.q) for x in radicand.coeffs()))
        content = gcd(*(int(x * denominator**2) for x in radicand.coeffs()))
        weight = Fraction(1, denominator)
        for prime, power in factors(content):
            weight *= prime ** (power // 2)
        constant = self.ring.plain(-radicand / to_fmpq(weight**2))
        return Eigenvalue(self.ring.zero, -weight, (constant, Polynomial(), Polynomial.number(1)))

    def _higher_root(self, factor: fmpq_mpoly, mean: fmpq_mpoly) -> Eigenvalue:
        """The least root less the `mean`, in terms of a root y with small whole coefficients.

        The root is origin + y/scale. The origin is the mean, rounded to multiples of 1/scale.
        """
        ring = self.ring
        scale = _least_scale(ring.coefficients(factor))
        near_mean = {powers: fmpq(round(x * scale), scale) for powers, x in mean.terms()}
        origin = ring.context.from_dict(near_mean)
        whole = ring.with_x(factor, ring.x / scale + origin) * scale ** int(factor.degrees()[0])
        polynomial = tuple(map(ring.plain, ring.coefficients(whole)))
        return Eigenvalue(origin - mean, Fraction(1, scale), polynomial)

    def name(self, polynomial: tuple[Polynomial, ...]) -> str:
        """Q1, Q2, ... for square roots and R1, R2, ... for others, in the order of first use."""
        if polynomial not in self.named:
            letter = "Q" if len(polynomial) == 3 else "R"
            name = next(f"{letter}{k}" for k in count(1) if f"{letter}{k}" not in self._taken)
            self._taken.add(name)
            self.named[polynomial] = NamedRoot(name, polynomial)
        return self.named[polynomial].name


def _least_scale(coefficients: list[fmpq_mpoly]) -> int:
    """The least d for which d times the roots are those of a monic polynomial over the integers.

    That multiplies the coefficient which is k places below the leading one by d^k.
    """
    scale = 1
    for below_leading, coefficient in enumerate(reversed(coefficients)):
        scaled = coefficient * scale**below_leading
        for prime, power in factors(lcm(*(int(x.q) for x in scaled.coeffs()))):
            scale *= prime ** ceil(Fraction(power, below_leading))
    return scale


def root_ball(polynomial: tuple[Polynomial, ...]) -> arb | None:
    """A ball around a `NamedRoot` with this polynomial; None if the root depends on a key."""
    numbers = [coefficient.constant for coefficient in polynomial]
    if None in numbers:
        return None
    least = least_root_ball(lambda: [ball(x or 0) for x in numbers], len(numbers) - 1)
    is_square_root = len(numbers) == 3  # then the name stands for the greater root of y² - a
    return -least if is_square_root else least
