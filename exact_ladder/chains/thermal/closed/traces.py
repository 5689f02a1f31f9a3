"""Tr exp(-H/T) of a quantum cluster, as a sum of exponentials.

Each factor of a block's characteristic polynomial is centred on the mean of its roots. A linear
one then gives exp(-mean/T), and a quadratic one that times 2 cosh(√D/T). A higher one gives that
times a *root sum*, Σ exp(-x/T) over the roots x of the centred factor, which is left as a name.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import sympy
from flint import fmpq_mpoly
from sympy import Expr

from exact_ladder.chains.thermal.closed.hyperbolic import shortest
from exact_ladder.clusters.skeleton import ClusterSector
from exact_ladder.clusters.spectra import EnergyRing, MatrixBlock, characteristic_factors
from exact_ladder.exact.numbers import split_root, to_sympy

RootPolynomial = tuple[Expr, ...]
"""The coefficients of a monic polynomial, from the constant up."""


class TraceTerm(NamedTuple):
    """`times` × exp(-E/T), and times the root sum of `polynomial` unless that is empty.

    E is the sum of the `energies`, each of which is a rational multiple of a key or of a root.
    """

    times: int
    energies: tuple[Expr, ...]
    polynomial: RootPolynomial = ()


class Traces:
    """Those of one problem. `keys` has the value of each key that counts; any other is 0."""

    def __init__(self, keys: Mapping[str, Expr]) -> None:
        self._keys = keys
        self._ring = EnergyRing(list(keys))
        self._factors: dict[object, list[tuple[fmpq_mpoly, int]]] = {}

    def of(self, sector: ClusterSector) -> list[TraceTerm]:
        return [term for block in sector for term in self._of_block(block)]

    def _of_block(self, block: MatrixBlock) -> Iterator[TraceTerm]:
        ring = self._ring
        shift = []
        for key, weight in block.shift_by_key.items():
            shift.append(to_sympy(weight) * self._keys.get(key, sympy.S.Zero))
        entries = tuple(entry for entry in block.entries if entry[0] in self._keys)
        known = (block.states, entries)
        if known not in self._factors:
            self._factors[known] = characteristic_factors(ring, block._replace(entries=entries))
        for factor, times in self._factors[known]:
            degree = int(factor.degrees()[0])
            mean = -ring.coefficients(factor)[-2] / degree  # by Vieta's formula
            energies = (*shift, *self._summands(mean))
            centred = ring.coefficients(ring.with_x(factor, ring.x + mean))
            if degree == 1:
                yield TraceTerm(times, energies)
            elif degree == 2:
                root = self._square_root(-centred[0])
                yield TraceTerm(times, (*energies, root))
                yield TraceTerm(times, (*energies, -root))
            else:
                yield TraceTerm(times, energies, tuple(map(self._formula, centred)))

    def _summands(self, polynomial: fmpq_mpoly) -> Iterator[Expr]:
        """The terms of a polynomial in the keys alone, with the keys' values put in."""
        values = [self._keys[name] for name in self._ring.names[1:]]
        for (_, _, *powers), coefficient in polynomial.terms():
            number = sympy.Rational(int(coefficient.p), int(coefficient.q))
            yield sympy.Mul(number, *(x ** int(power) for x, power in zip(values, powers)))

    def _formula(self, polynomial: fmpq_mpoly) -> Expr:
        return sympy.Add(*self._summands(polynomial))

    def _square_root(self, radicand: fmpq_mpoly) -> Expr:
        """One of the two, with squares taken out. Both are levels, so the sign is of no account."""
        content, factors = radicand.factor()
        whole, rest = split_root(abs(int(content.p * content.q)))  # √(p/q) = √(pq)/q
        outside = [sympy.Rational(whole, int(content.q))]
        inside = self._ring.zero + (rest if content > 0 else -rest)
        for factor, power in factors:
            outside.append(self._formula(factor) ** (int(power) // 2))
            inside *= factor ** (int(power) % 2)
        written = shortest([self._formula(inside), self._as_squares(inside)])
        return sympy.Mul(*outside, sympy.sqrt(written))

    def _as_squares(self, polynomial: fmpq_mpoly) -> Expr:
        """A quadratic with its squares completed, one key after another.

        In any one variable, a quadratic P is P'²/(2P'') plus a rest that does not have it.
        """
        squares = []
        for variable in range(len(self._ring.names) + 1):
            if polynomial.total_degree() == 2 and polynomial.degrees()[variable] == 2:
                slope = polynomial.derivative(variable)
                curvature = slope.derivative(variable)
                polynomial -= slope**2 / (2 * curvature)
                content, bracket = self._formula(slope).as_content_primitive()
                squares.append(content**2 / self._formula(2 * curvature) * bracket**2)
        return sympy.Add(*squares, self._formula(polynomial))
