"""The largest eigenvalue λ of a large transfer matrix A and its vectors, in sparse floats.

The matrix is never formed: it is applied layer by layer, so the work grows as the number of
windows. Only the bracket round λ is proved, by the ratios (Av)/v of a positive vector v. Those are
sums of positive terms, so their rounding errors are bounded. All else is an estimate.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from flint import arb
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs, gmres

from exact_ladder.chains.thermal.digits import Enclosure
from exact_ladder.chains.thermal.graph import EdgeLayer, of_next_layer
from exact_ladder.exact.columns import Array

ROUNDING = 2.0**-52
_TOLERANCE = 1e-13
_RESIDUAL = 1e-7
_KRYLOV_VECTORS = 12
_RESTARTS = 60
_ROUNDS = 4
_POLISHING_STEPS = 12
_TINY = 1e-150  # a smaller entry counts as 0 in the lower bound, and as this in the upper one
_SAFETY = 4  # times an error's first-order estimate
_LEAST_RATE = 1e-9  # a slower decay is lost in rounding


class SparseTransfer:
    """The cell's matrix of some `layers` with these `weights`, which are at most 1.

    `error` bounds the relative error of a product of one weight from each layer.

    Attributes:
        log_eigenvalue: A ball that is sure to hold ln λ.
        eigenvalue: An estimate of λ.
        vectors: Estimates of the left and the right eigenvector, whose product is 1.
    """

    def __init__(self, layers: Sequence[EdgeLayer], weights: Sequence[Array], error: float) -> None:
        sizes = [layer.size for layer in layers]
        self._size = sizes[0]
        self._factors = [
            csr_matrix((own, layer.target, layer.first_edges), (layer.size, next_size))
            for layer, own, next_size in zip(layers, weights, of_next_layer(sizes))
        ]
        self._transposed = [factor.T for factor in self._factors]
        right = self._perron_vector(self._to_right)
        left = self._perron_vector(self._to_left)
        self.eigenvalue = float(left @ self._to_right(right) / (left @ right))
        self.vectors = (left / (left @ right), right)

        # An entry of Av is rounded once for each term of a layer's longest row, and twice more.
        terms = sum(int(np.diff(factor.indptr).max()) + 2 for factor in self._factors)
        allowance = 2 * (error + terms * ROUNDING)
        self.log_eigenvalue = self._bracket(right).log() + arb(0, allowance)

    def _to_right(self, vector: Array, raised_by: float = 0) -> Array:
        """Av. With `raised_by`, no less than that, even if weights and entries have underflowed."""
        for factor in reversed(self._factors):
            image = factor @ vector
            if raised_by:
                image += raised_by * factor.shape[1] * max(1.0, vector.max())
            vector = image
        return vector

    def _to_left(self, vector: Array) -> Array:
        for factor in self._transposed:
            vector = factor @ vector
        return vector

    def _leading(
        self, apply: Callable[[Array], Array], start: Array, which: str
    ) -> tuple[complex, Array]:
        """One eigenvalue and its vector by Arnoldi's method; NaN and `start` if that fails."""
        operator = LinearOperator((self._size, self._size), apply, dtype=float)
        try:
            values, vectors = eigs(
                operator,
                1,
                which=which,
                v0=start,
                ncv=_KRYLOV_VECTORS,
                tol=_TOLERANCE,
                maxiter=_RESTARTS,
            )
        except ArpackNoConvergence:
            return complex("nan"), start
        return complex(values[0]), vectors[:, 0]

    def _perron_vector(self, apply: Callable[[Array], Array]) -> Array:
        """An eigenvector whose small entries are as accurate as its large ones.

        Arnoldi's method gets only the large ones right. A few plain products mend the others, or
        else show their sizes. It is then run again, in units of those.
        """
        vector = np.ones(self._size)
        for _ in range(_ROUNDS):
            units = np.maximum(vector, _TINY)
            rescaled = _in_units(apply, units)
            value, found = self._leading(rescaled, rescaled(np.ones(self._size)), "LR")
            vector = abs(found) * units
            shift = 0.0 if np.isnan(value) else abs(value) / 64  # against a periodic matrix
            for _ in range(_POLISHING_STEPS):
                before = vector / vector.max()
                vector = apply(before) + shift * before
                vector /= vector.max()
                if np.allclose(vector, before, rtol=10 * _TOLERANCE, atol=_TINY):
                    return np.asarray(vector)
        return np.asarray(vector)

    def _bracket(self, vector: Array) -> arb:
        """Collatz and Wielandt's bounds. The lower one holds for a vector with zeros too."""
        is_large = vector > _TINY
        lower = (self._to_right(vector * is_large)[is_large] / vector[is_large]).min()
        positive = np.maximum(vector, _TINY)
        upper = (self._to_right(positive, raised_by=_TINY**2) / positive).max()
        return arb(float(lower)).union(arb(float(upper)))

    @cached_property
    def _units(self) -> Array:
        """In units of the right eigenvector, A/λ is stochastic: all its rows have one size."""
        return np.maximum(self.vectors[1], _TINY)

    def _deflated(self, vector: Array) -> Array:
        """A/λ without its largest eigenvalue, times a vector in those units."""
        image = self._to_right(vector * self._units) / self.eigenvalue
        return np.asarray(image / self._units - self.vectors[0] @ image)

    def solve(self, source: Array) -> Array:
        """An x with x = source + Ax/λ, or NaN if none is found."""
        shape = (self._size, self._size)
        operator = LinearOperator(shape, lambda x: x - self._deflated(x), dtype=float)
        source = source / self._units
        solution, failure = gmres(
            operator, source, rtol=1e-10, atol=_TOLERANCE, restart=40, maxiter=4
        )
        # A slow decay magnifies the rounding errors, so a residual may stay that does no harm.
        if failure and abs(operator @ solution - source).max() > _RESIDUAL * abs(source).max():
            solution[:] = np.nan
        return np.asarray(solution * self._units)

    @cached_property
    def _residuals(self) -> Array:
        """By what share the two eigenvectors miss their equations at each node, with rounding."""
        left, right = self.vectors
        of_left = abs(self._to_left(left) / self.eigenvalue - left) / np.maximum(left, _TINY)
        of_right = abs(self._to_right(right) / self.eigenvalue - right) / self._units
        return np.asarray(of_left + of_right + 8 * ROUNDING)

    def likely_error(self, sizes: Sequence[float], systems: Sequence[tuple[Array, Array]]) -> float:
        """That of one observable's mean or two's covariance, to first order in the residuals.

        Each observable has its size on one edge, and the source and the x of its `solve`. A
        residual at a node acts as a small field there. It moves an observable by as much as
        that node decides of it, now and later, which is x. So a slow decay magnifies it.
        """
        futures = [solution / self._units for _, solution in systems]
        reaches = [size + abs(future) for size, future in zip(sizes, futures)]
        errors = self._residuals * np.prod(reaches, axis=0)
        if len(systems) == 2:  # a covariance also takes up the residuals of both systems
            for (source, _), future, reach in zip(systems, futures, reversed(reaches)):
                errors += abs(future - self._deflated(future) - source / self._units) * reach
        left, right = self.vectors
        return _SAFETY * float(left * right @ errors)

    @cached_property
    def _rate(self) -> float:
        start = self._deflated(np.random.default_rng(0).normal(size=self._size))
        ratio, _ = self._leading(self._deflated, start, "LM")
        return float(-np.log(abs(ratio))) if abs(ratio) > _LEAST_RATE else np.nan

    def decay_rate(self) -> Enclosure:
        """An estimate of ln|λ/λ₁|, where λ₁ is the eigenvalue of the next greatest size."""
        if self._rate > _LEAST_RATE:
            return Enclosure.of(arb(self._rate, 10 * _TOLERANCE * max(1, self._rate)))
        return Enclosure(arb(0), arb.pos_inf())


def _in_units(apply: Callable[[Array], Array], units: Array) -> Callable[[Array], Array]:
    """The same matrix, for vectors whose entries are measured in these units."""
    return lambda vector: apply(units * vector) / units
