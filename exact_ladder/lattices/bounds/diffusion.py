"""Nearly optimal potentials for a program that is too large for HiGHS to solve quickly.

Give each window the Boltzmann distribution of its reduced costs, at a small temperature T. Where
two windows disagree on the probability of a configuration of their overlap, move energy from the
one that has too little of it to the one that has too much, in proportion to T times the logarithm
of the ratio. This is iterative scaling. Once all agree, the bound is within T times the windows'
entropy of the optimum, so T is lowered as the steps go on. A step costs two sparse products.

Nothing here needs to be trusted: any potentials give a true bound.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from exact_ladder.exact.columns import Array
from exact_ladder.lattices.bounds.highs import FloatSolution
from exact_ladder.lattices.bounds.program import Program

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

# These are tuned. With more momentum or longer steps, the potentials may run away.
_MOMENTUM = 0.92
_LARGEST_LOG_RATIO = 1.0
_LEAST_EXPONENT = -60.0  # smaller weights would only be slow to compute with
_NEVER = 1e-30  # is added to both probabilities of a ratio


class Cooling(NamedTuple):
    """Some `steps` in which T falls geometrically. It is in units of the largest cost."""

    first: float
    last: float
    steps: int


class ScalingMatrices(NamedTuple):
    """A program's consistency rows in floats, in the forms that a step needs.

    Attributes:
        transposed: The rows as columns.
        marginals: The rows' positive parts, and below them their negative parts. Its product with
            the windows' probabilities gives the two marginals that each row compares.
        step_sizes: For each row, 1 over the most that any of its columns weighs in all rows. With
            that, all rows can be changed at once without overshooting.
    """

    transposed: csr_matrix
    marginals: csr_matrix
    step_sizes: Array

    @staticmethod
    def of(program: Program) -> ScalingMatrices:
        from scipy import sparse

        matrix = program.matrix
        entries = (matrix.values / program.weight, (matrix.rows, matrix.columns))
        all_rows = sparse.csr_matrix(entries, (matrix.row_count, matrix.column_count))
        rows = all_rows[len(program.windows) :]
        column_weights = np.asarray(abs(rows).sum(axis=0)).ravel()
        heaviest = np.maximum.reduceat(column_weights[rows.indices], rows.indptr[:-1])
        marginals = sparse.vstack([rows.maximum(0), (-rows).maximum(0)], format="csr")
        return ScalingMatrices(rows.T.tocsr(), marginals, 1 / heaviest)


class Diffusion:
    """The potentials for one direction, whose `costs` are floats of size at most 1.

    Attributes:
        thermal_excess: The windows' mean reduced costs above their least, added up. That is about
            how much the bound has still to gain from cooling.
    """

    def __init__(self, program: Program, matrices: ScalingMatrices, costs: Array) -> None:
        self._program = program
        self._matrices = matrices
        self._costs = costs
        self._potentials = np.zeros(len(matrices.step_sizes))
        self.thermal_excess = 0.0

    def cool(self, cooling: Cooling) -> FloatSolution:
        """Goes on from the present potentials, and gives them in the form that HiGHS does."""
        matrices = self._matrices
        velocity = np.zeros_like(self._potentials)
        for temperature in np.geomspace(*cooling):
            # Nesterov's momentum: the step is taken from where the last one would lead on to.
            ahead = self._potentials + _MOMENTUM * velocity
            probabilities = self._boltzmann(self._excess(ahead), temperature)
            first, second = (matrices.marginals @ probabilities + _NEVER).reshape(2, -1)
            log_ratios = np.log(first / second).clip(-_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO)
            moved = ahead - temperature * matrices.step_sizes * log_ratios
            velocity = moved - self._potentials
            self._potentials = moved

        excess = self._excess(self._potentials)
        probabilities = self._boltzmann(excess, cooling.last)
        self.thermal_excess = float((probabilities * excess).sum())
        of_normalization_rows = np.zeros(len(self._program.windows))
        potentials = np.concatenate([of_normalization_rows, self._potentials])
        return FloatSolution(potentials / self._program.weight, probabilities)

    def _excess(self, potentials: Array) -> Array:
        """Each column's reduced cost, less the least in its window."""
        reduced_costs = self._costs - self._matrices.transposed @ potentials
        for of_window in self._program.by_window(reduced_costs):
            of_window -= of_window.min()
        return np.asarray(reduced_costs)

    def _boltzmann(self, excess: Array, temperature: float) -> Array:
        """Each column's probability within its window."""
        weights = excess * (-1 / temperature)
        np.exp(np.maximum(weights, _LEAST_EXPONENT, out=weights), out=weights)
        for of_window in self._program.by_window(weights):
            of_window *= 1 / of_window.sum()
        return weights
