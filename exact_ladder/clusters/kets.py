"""The eigenvectors of a block, and what can be said of them: singlet, total spin, polarized.

Let f be a factor of the characteristic polynomial, and g the product of the other factors. Then
u = g(H) e lies in the span of the eigenvectors of f's roots, for any vector e. Dividing f(H) - f(x)
by H - x leaves a polynomial that picks out the root x:

    v(x) = Σ_k x^k w_k,   w_{d-1} = u,   w_{k-1} = H w_k + f_k u,   (H - x) v(x) = -f(x) u = 0.

So the amplitudes are polynomials in the keys and in the root, and nothing is ever divided by one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import gcd, lcm

from flint import fmpq, fmpq_mat, fmpq_mpoly

from exact_ladder.clusters.data import Amplitude, ClusterState
from exact_ladder.clusters.matrices import SpinSpace
from exact_ladder.clusters.spectra import EnergyRing, MatrixBlock, StateVector

# Past these sizes a ket would fill pages, and is left out.
_HIGHEST_DEGREE = 4
_MOST_TERMS = 400
_LARGEST_BLOCK = 128  # past it, not even the total spin is looked for
_OFFSETS = (40, 1009, 10**9 + 7)  # of the arbitrary points; at any one the matrix may be special


class Eigenvectors:
    """Those of one block of a cluster with the states `space`. `factors` are its polynomial's."""

    def __init__(
        self, ring: EnergyRing, space: SpinSpace, block: MatrixBlock, factors: Sequence[fmpq_mpoly]
    ) -> None:
        self.ring = ring
        self.space = space
        self.block = block
        self.factors = factors
        self._rows = ring.rows(block)

    def states(
        self, factor: fmpq_mpoly, multiplicity: int, eigenvalue: fmpq_mpoly, root_name: str
    ) -> list[ClusterState]:
        """A basis for one level. In `eigenvalue`, x stands for the root that has `root_name`."""
        if len(self.block.states) > _LARGEST_BLOCK:
            unknown = (None,) * len(self.space.values)
            return [ClusterState((), None, unknown, ())] * multiplicity
        vectors = self._independent_vectors(factor, multiplicity)
        if all(entry.is_constant() for vector in vectors for entry in vector):
            vectors = self._orthogonal(vectors)
        states = []
        for vector in vectors:
            is_short = factor.degrees()[0] <= _HIGHEST_DEGREE
            ket = self._ket(vector, eigenvalue, root_name) if is_short else ()
            values = self._definite_values(vector)
            states.append(
                ClusterState(ket, self._total_spin(vector), values, self._singlets(vector))
            )
        return states

    # The vectors

    def _horner(self, polynomial: fmpq_mpoly, start: StateVector) -> list[StateVector]:
        """The steps of Horner's rule for polynomial(H) times `start`. The last is that product."""
        steps = [start]
        for coefficient in reversed(self.ring.coefficients(polynomial)[:-1]):
            image = self.ring.applied(self._rows, steps[-1])
            steps.append([entry + coefficient * own for entry, own in zip(image, start)])
        return steps

    def _independent_vectors(self, factor: fmpq_mpoly, multiplicity: int) -> list[StateVector]:
        """As many v(x) as the level has states, from one basis vector e after another.

        `spanning` holds every w_k so far. H keeps their span and f is irreducible, so a new v(x)
        is independent just if its u is outside that span.
        """
        ring, size = self.ring, len(self.block.states)
        vectors: list[StateVector] = []
        spanning: list[StateVector] = []
        for first in range(size):
            start = [ring.zero + int(k == first) for k in range(size)]  # e, and then u = g(H) e
            for other in self.factors:
                if other != factor:
                    start = self._horner(other, start)[-1]
            if all(entry.is_zero() for entry in start):
                continue
            steps = self._horner(factor, _primitive(start))[:-1]  # w_{d-1}, ..., w_0
            if vectors and not self._is_outside(steps[0], spanning):
                continue
            spanning += steps
            vector = [ring.zero] * size  # v(x), by Horner's rule in x
            for step in steps:
                vector = [entry * ring.x + own for entry, own in zip(vector, step)]
            vectors.append(vector)
            if len(vectors) == multiplicity:
                break
        assert len(vectors) == multiplicity, "a Hermitian matrix has a full set of eigenvectors"
        return vectors

    def _is_outside(self, vector: StateVector, spanning: Sequence[StateVector]) -> bool:
        """Whether `vector` is certainly outside the span of the independent vectors `spanning`.

        Vectors that are independent at one value of the keys are so at nearly all. A few arbitrary
        values are tried, in exact numbers.
        """
        keys = range(len(self.ring.names) - 1)
        points = ([fmpq(7**k + offset**2, 3**k + offset) for k in keys] for offset in _OFFSETS)
        return any(self._are_independent([*spanning, vector], point) for point in points)

    def _are_independent(self, vectors: Sequence[StateVector], point: Sequence[fmpq]) -> bool:
        """Whether vectors are independent over the complex numbers, at these values of the keys.

        That is so just if all v and iv are independent as real vectors. An entry has no x, and is
        linear in i, so its values for i = 0 and i = 1 give its real and imaginary parts.
        """

        def real_rows(column: StateVector) -> Iterator[list[fmpq]]:
            real = [entry(fmpq(0), fmpq(0), *point) for entry in column]
            both = [entry(fmpq(0), fmpq(1), *point) for entry in column]
            imaginary = [total - part for total, part in zip(both, real)]
            yield real + imaginary
            yield [-part for part in imaginary] + real  # i times the vector

        rows = [row for column in vectors for row in real_rows(column)]
        return bool(fmpq_mat(rows).rank() == len(rows))

    def _orthogonal(self, vectors: Sequence[StateVector]) -> list[StateVector]:
        """Gram and Schmidt's basis for vectors of rational numbers."""
        norms = [self.space.norms[state] for state in self.block.states]

        def overlap(first: StateVector, second: StateVector) -> fmpq_mpoly:
            return sum((n * a * b for n, a, b in zip(norms, first, second)), self.ring.zero)

        basis: list[StateVector] = []
        for vector in vectors:
            for earlier in basis:
                share = overlap(earlier, vector) / overlap(earlier, earlier)
                vector = [own - share * other for own, other in zip(vector, earlier)]
            basis.append(vector)
        return basis

    def _ket(
        self, vector: StateVector, eigenvalue: fmpq_mpoly, root_name: str
    ) -> tuple[Amplitude, ...]:
        """The amplitudes on normalized product states, with the eigenvalue in the place of x."""
        entries = _primitive([self.ring.with_x(entry, eigenvalue) for entry in vector])
        if sum(map(len, entries)) > _MOST_TERMS:
            return ()
        amplitudes = []
        for state, entry in self._support(entries):
            factor = self.ring.plain(entry, root_name)
            square = Fraction(self.space.norms[state])
            amplitudes.append(Amplitude(self.space.values_in(state), factor, square))
        return tuple(amplitudes)

    # What they are

    def _support(self, vector: StateVector) -> list[tuple[int, fmpq_mpoly]]:
        return [pair for pair in zip(self.block.states, vector) if not pair[1].is_zero()]

    def _definite_values(self, vector: StateVector) -> tuple[Fraction | None, ...]:
        """The S^z of each spin, where it is the same in all terms of the vector."""
        by_spin = zip(*(self.space.values_in(state) for state, _ in self._support(vector)))
        return tuple(values[0] if len(set(values)) == 1 else None for values in by_spin)

    def _spin_squared(self, spins: Sequence[int], vector: StateVector) -> dict[int, fmpq_mpoly]:
        """4(Σ S)² = 4S⁻S⁺ + 4S^z(S^z + 1) of some spins, applied to a vector.

        The 4 keeps the numbers whole. A Pauli matrix counts as a spin 1/2, so 2S^z is not taken
        from the values: for a spin that is n steps below the top, it is 2S - 2n.
        """
        space = self.space
        own = dict(self._support(vector))
        image = self._stepped(spins, "-", self._stepped(spins, "+", own))
        image = {state: 4 * entry for state, entry in image.items()}
        for state, entry in own.items():
            twice_z = sum(len(space.values[k]) - 1 - 2 * space.states[state][k] for k in spins)
            image[state] = image.get(state, self.ring.zero) + twice_z * (twice_z + 2) * entry
        return {state: entry for state, entry in image.items() if not entry.is_zero()}

    def _stepped(
        self, spins: Sequence[int], ladder: str, vector: dict[int, fmpq_mpoly]
    ) -> dict[int, fmpq_mpoly]:
        """The sum of some spins' S⁺, or of their S⁻, applied to a vector. Its entries are whole."""
        image: dict[int, fmpq_mpoly] = {}
        for spin in spins:
            for (row, column, _), entry in self.space.matrix(((spin, ladder),)).items():
                if column in vector:
                    image[row] = image.get(row, self.ring.zero) + int(entry) * vector[column]
        return image

    def _total_spin(self, vector: StateVector) -> Fraction | None:
        """The S for which the total spin's square is S(S + 1) on the vector, if there is one."""
        image = self._spin_squared(range(len(self.space.values)), vector)
        if not image:
            return Fraction(0)
        for twice in range(1, sum(len(values) - 1 for values in self.space.values) + 1):
            if image == {k: twice * (twice + 2) * entry for k, entry in self._support(vector)}:
                return Fraction(twice, 2)
        return None

    def _singlets(self, vector: StateVector) -> tuple[tuple[int, int], ...]:
        """The pairs whose total spin is 0. Only those whose S^z always cancel need the test."""
        terms = [self.space.values_in(state) for state, _ in self._support(vector)]
        pairs = []
        for a, b in combinations(range(len(self.space.values)), 2):
            if all(values[a] == -values[b] for values in terms):
                pairs.append((a, b))
        return tuple(pair for pair in pairs if not self._spin_squared(pair, vector))


def _primitive(vector: StateVector) -> StateVector:
    """The multiple of a vector with whole coefficients, no common factor and a positive start."""
    common = reduce(fmpq_mpoly.gcd, vector)
    vector = [entry / common for entry in vector]
    numbers = [number for entry in vector for number in entry.coeffs()]
    scale = fmpq(lcm(*(int(x.q) for x in numbers)), gcd(*(int(x.p) for x in numbers)))
    return [entry * (scale if numbers[0] > 0 else -scale) for entry in vector]
