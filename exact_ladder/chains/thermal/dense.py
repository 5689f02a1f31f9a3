"""The largest eigenvalue λ of a small transfer matrix A and its vectors, in ball arithmetic.

Any positive vector v proves that λ lies between the least and the greatest of the ratios (Av)/v
(see [CollatzWielandt] in docs/references.md). So v may come from unchecked arithmetic. Balls have
exponents of any size, and nothing overflows. Where two eigenvalues nearly meet the balls only grow
wide, and the caller raises the precision.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce

import numpy as np
from flint import arb, arb_mat, ctx

from exact_ladder.chains.thermal.decay import decay_rate
from exact_ladder.chains.thermal.digits import Enclosure
from exact_ladder.chains.thermal.graph import EdgeLayer, of_next_layer
from exact_ladder.exact.columns import Array

_SPARE_BITS = 16  # that rounding may take from the precision
_SQUARINGS = 32  # enough for correlation lengths up to about 10⁶
_MOST_SHIFTS = 200
_ROUGH_BITS = 2048


class DenseTransfer:
    """The cell's matrix of some `layers` with these `weights`, which are arrays of balls.

    Attributes:
        eigenvalue: λ.
    """

    def __init__(self, layers: Sequence[EdgeLayer], weights: Sequence[Array]) -> None:
        sizes = [layer.size for layer in layers]
        factors = map(_layer_matrix, layers, weights, of_next_layer(sizes))
        matrix = reduce(arb_mat.__mul__, factors)
        self._size = sizes[0]
        if all(weight.mid() > 0 for layer in weights for weight in layer):
            vector, self._pivot = _perron_vector(matrix.mid())
        else:
            # The exponential of a very wide ball is centred on 0, so it suggests no eigenvector.
            # Any positive vector still encloses λ, and the caller raises the precision.
            vector, self._pivot = _ones(self._size), 0
        self._scales = np.array(vector.entries(), object)
        self.eigenvalue = _collatz_wielandt(matrix, vector)
        # In this basis the matrix is nearly stochastic, so that all its rows have one size.
        self._scaled = _in_basis(matrix, vector) * (1 / self.eigenvalue)

    @property
    def log_eigenvalue(self) -> arb:
        return self.eigenvalue.log()

    @cached_property
    def _inverse(self) -> arb_mat:
        """The inverse of 1 - A/λ, with the pivot's row and column of A set to 0.

        It exists, since a walk that must avoid one state of its family has an eigenvalue below λ.
        """
        rest = arb_mat(self._scaled)
        for k in range(self._size):
            rest[k, self._pivot] = rest[self._pivot, k] = 0
        return (1 - rest).inv(nonstop=True)

    def _eigenvector(self, matrix: arb_mat, inverse: arb_mat) -> arb_mat:
        """The one that is 1 at the pivot. The other rows of Av = λv then give the rest."""
        column = [1 if k == self._pivot else matrix[k, self._pivot] for k in range(self._size)]
        return inverse * arb_mat(self._size, 1, column)

    @cached_property
    def _scaled_vectors(self) -> tuple[arb_mat, arb_mat]:
        left = self._eigenvector(self._scaled.transpose(), self._inverse.transpose())
        return left.transpose(), self._eigenvector(self._scaled, self._inverse)

    @property
    def vectors(self) -> tuple[Array, Array]:
        """The left and the right eigenvector."""
        left, right = (np.array(each.entries(), object) for each in self._scaled_vectors)
        return left / self._scales, right * self._scales

    def solve(self, source: Array) -> Array:
        """An x with x = source + Ax/λ. The left eigenvector must be orthogonal to `source`.

        Any multiple of the right eigenvector may be added to x, so x is taken to be 0 at the pivot.
        The pivot's own equation then follows from the others.
        """
        column = list(source / self._scales)
        column[self._pivot] = 0
        solution = self._inverse * arb_mat(self._size, 1, column)
        return np.asarray(np.array(solution.entries(), object) * self._scales)

    def decay_rate(self) -> Enclosure:
        """ln|λ/λ₁|, where λ₁ is the eigenvalue of the next greatest size."""
        if self._size == 1:
            return Enclosure(arb.pos_inf(), arb.pos_inf())
        left, right = self._scaled_vectors
        return decay_rate(self._scaled - right * left * (1 / (left * right)[0, 0]))


def _layer_matrix(layer: EdgeLayer, weights: Array, next_size: int) -> arb_mat:
    matrix = arb_mat(layer.size, next_size)
    for source, target, weight in zip(layer.source.tolist(), layer.target.tolist(), weights):
        matrix[source, target] += weight
    return matrix


def _ones(size: int) -> arb_mat:
    return arb_mat(size, 1, [1] * size)


def _in_basis(matrix: arb_mat, vector: arb_mat) -> arb_mat:
    """The similar matrix whose eigenvector is all 1, if the given one's is `vector`."""
    scales = np.array(vector.entries(), object)
    return arb_mat((np.array(matrix.tolist(), object) * scales / scales[:, None]).tolist())


def _collatz_wielandt(matrix: arb_mat, vector: arb_mat) -> arb:
    """A ball that holds λ, for any vector of exact positive numbers."""
    ratios = [image / own for image, own in zip((matrix * vector).entries(), vector.entries())]
    return reduce(arb.union, ratios)


def _is_converged(matrix: arb_mat, vector: arb_mat) -> bool:
    return bool(_collatz_wielandt(matrix, vector).rel_accuracy_bits() > ctx.prec - _SPARE_BITS)


def _perron_vector(matrix: arb_mat) -> tuple[arb_mat, int]:
    """Nearly the right eigenvector, and the state that is most likely. Neither is checked.

    High powers of 1 + A/λ tend to the product of the two eigenvectors, even if A is periodic.
    They are sums of positive terms, so the smallest entries are as accurate as the largest.
    """
    size = matrix.nrows()
    with ctx.workprec(min(ctx.prec, _ROUGH_BITS)):
        rough = _rough_eigenvalue(matrix)
    power = 1 + matrix * (1 / rough)
    is_converged = False
    for squarings in range(1, _SQUARINGS + 1):
        power = (power * power).mid()
        vector = (power * _ones(size)).mid()
        is_converged = squarings > size.bit_length() + 4 and _is_converged(matrix, vector)
        if is_converged:
            break
    vector = (vector * (1 / vector[0, 0])).mid()
    if not is_converged:  # another eigenvalue is too near λ for any power to part them
        vector, power = _by_inverse_iteration(matrix, vector)
    # The last power or resolvent is nearly v uᵀ, whose diagonal has the states' probabilities.
    return vector, max(range(size), key=lambda k: power[k, k].mid())


def _by_inverse_iteration(matrix: arb_mat, vector: arb_mat) -> tuple[arb_mat, arb_mat]:
    """A better eigenvector than `vector`, and the last resolvent that was applied to it.

    The work is done in units of `vector`, so that entries of any size are corrected alike.
    """
    size = matrix.nrows()
    scaled = _in_basis(matrix, vector).mid()
    for resolvent in _resolvents(scaled):
        correction = (resolvent * (resolvent * (resolvent * _ones(size)))).mid()
        if _is_converged(scaled, correction):
            break
    products = [abs(a * b).mid() for a, b in zip(vector.entries(), correction.entries())]
    return arb_mat(size, 1, products), resolvent


def _rough_eigenvalue(matrix: arb_mat) -> arb:
    """The N-th root of the sum of A^N's entries, with N far above the range of their logarithms."""
    logarithms = [abs(entry.log()).upper() for entry in matrix.entries() if entry > 0]
    log_range = matrix.nrows() * (1 + max(logarithms))
    squarings = int(log_range.upper().ceil().fmpz()).bit_length() + 2
    for _ in range(squarings):
        matrix = (matrix * matrix).mid()
    return (sum(matrix.entries(), arb(0)).log() / 2**squarings).exp().mid()


def _resolvents(matrix: arb_mat) -> Iterator[arb_mat]:
    """R = (σ - A)⁻¹ for shifts σ that fall towards λ, however near other eigenvalues are to it.

    σ is above λ just if R has positive row sums. Seen from afar, the eigenvalues near λ are one,
    at the distance tr R / tr R². Each step dares to go nearer to it than the last did, in powers
    of that distance. If it overshoots, it tries again with less.
    """
    size = matrix.nrows()
    unit = 1 + arb_mat(size, size)
    shift = 2 * max((matrix * _ones(size)).mid().entries())
    resolvent = (shift - matrix).solve(unit, algorithm="approx")
    daring = 2  # the bits by which a step shortens the distance
    for _ in range(_MOST_SHIFTS):
        yield resolvent
        trace = resolvent.trace()
        distance = abs(trace / (resolvent * resolvent).trace())
        nearest = shift * arb(2) ** (_SPARE_BITS // 2 - ctx.prec)
        if not distance > 4 * nearest:
            return
        while True:
            remaining = (distance * arb(2) ** -daring).max(nearest)
            # Newton's step for the determinant never passes λ.
            step = distance - remaining if daring else 1 / (2 * trace)
            lower = (shift - step).mid()
            tried = (lower - matrix).solve(unit, nonstop=True, algorithm="approx")
            if all(total > 0 for total in (tried * _ones(size)).mid().entries()):
                break
            if not daring:
                return
            daring //= 2
        shift, resolvent = lower, tried
        daring = min(2 * daring + 1, ctx.prec)
