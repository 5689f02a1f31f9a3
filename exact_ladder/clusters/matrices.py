"""The operators of a few spins as sparse matrices of exact numbers.

In the usual basis S⁺ has square roots in it. Here the state of a spin S that is k steps below the
top is (S⁻)^k |S⟩, with no normalization. Then S⁻ has the entries 1, and S⁺ has k(2S + 1 - k). This
is a change of basis, so all eigenvalues are the same. The squared lengths of the basis states are
kept as `norms`, which kets and the test for a Hermitian matrix need.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from exact_ladder.models.spins import is_pauli

Matrix = dict[tuple[int, int, bool], Fraction]
"""The entries that are not zero, by row, column and whether it is the imaginary part."""

SpinProduct = tuple[tuple[int, str], ...]
"""A product of operators: each spin's number with its components, as in ((0, "x"), (1, "+z"))."""


def combination(parts: Iterable[tuple[Fraction, Matrix]]) -> Matrix:
    """The sum of some matrices, each times its weight."""
    total: Matrix = {}
    for weight, matrix in parts:
        for place, entry in matrix.items():
            total[place] = total.get(place, 0) + weight * entry
    return {place: entry for place, entry in total.items() if entry}


def matrix_product(left: Matrix, right: Matrix) -> Matrix:
    by_row: dict[int, list[tuple[int, bool, Fraction]]] = {}
    for (row, column, is_imaginary), entry in right.items():
        by_row.setdefault(row, []).append((column, is_imaginary, entry))
    total: Matrix = {}
    for (row, middle, left_is_imaginary), entry in left.items():
        for column, right_is_imaginary, other in by_row.get(middle, ()):
            sign = -1 if left_is_imaginary and right_is_imaginary else 1
            place = (row, column, left_is_imaginary != right_is_imaginary)
            total[place] = total.get(place, 0) + sign * entry * other
    return {place: entry for place, entry in total.items() if entry}


def spin_matrix(values: Sequence[Fraction], component: str) -> Matrix:
    """One component of a spin whose z component has these values. Pauli's x and y are 2S^x, 2S^y.

    >>> spin_matrix([Fraction(1), Fraction(0), Fraction(-1)], "+")
    {(0, 1, False): Fraction(2, 1), (1, 2, False): Fraction(2, 1)}
    """
    size = len(values)
    if component == "z":
        return {(k, k, False): value for k, value in enumerate(values) if value}
    if component == "+":
        return {(k - 1, k, False): Fraction(k * (size - k)) for k in range(1, size)}
    if component == "-":
        return {(k, k - 1, False): Fraction(1) for k in range(1, size)}
    weight = Fraction(1) if is_pauli(values) else Fraction(1, 2)
    raising, lowering = spin_matrix(values, "+"), spin_matrix(values, "-")
    if component == "x":
        return combination([(weight, raising), (weight, lowering)])
    over_i = combination([(-weight, raising), (weight, lowering)])  # S^y = i(S⁻ - S⁺)/2
    return {(row, column, True): entry for (row, column, _), entry in over_i.items()}


class SpinSpace:
    """The product states of some spins, each of which has its `values` of S^z.

    Attributes:
        states: The value index of each spin, for each basis state.
        totals: The sum of the spins' values in each.
        norms: The squared length of each.
    """

    def __init__(self, values: Sequence[Sequence[Fraction]]) -> None:
        self.values = values
        self.states = list(product(*(range(len(own)) for own in values)))
        self.totals = [sum(self.values_in(state), Fraction(0)) for state in range(len(self.states))]
        self.norms = [self._norm(state) for state in self.states]
        self._known: dict[SpinProduct, Matrix] = {}

    def values_in(self, state: int) -> tuple[Fraction, ...]:
        """The S^z of each spin in one basis state."""
        return tuple(own[index] for own, index in zip(self.values, self.states[state]))

    def _norm(self, indices: Sequence[int]) -> int:
        """Each step down multiplies the squared length by the entry of S⁺ that undoes it."""
        norm = 1
        for own, steps_down in zip(self.values, indices):
            for k in range(1, steps_down + 1):
                norm *= k * (len(own) - k)
        return norm

    def matrix(self, operators: SpinProduct) -> Matrix:
        """A product of the spins' components, as a matrix on all states."""
        if operators not in self._known:
            total: Matrix = {(k, k, False): Fraction(1) for k in range(len(self.states))}
            for spin, components in operators:
                for component in components:
                    total = matrix_product(total, self._on_all_states(spin, component))
            self._known[operators] = total
        return self._known[operators]

    def _on_all_states(self, spin: int, component: str) -> Matrix:
        """The Kronecker product of one spin's matrix with the unit matrices of the others."""
        stride = prod(map(len, self.values[spin + 1 :]))
        matrix: Matrix = {}
        for (new, old, is_imaginary), entry in spin_matrix(self.values[spin], component).items():
            for column, indices in enumerate(self.states):
                if indices[spin] == old:
                    matrix[column + (new - old) * stride, column, is_imaginary] = entry
        return matrix

    def is_hermitian(self, matrix: Matrix) -> bool:
        """Whether ⟨a|M|b⟩ is the conjugate of ⟨b|M|a⟩. The first is the entry times a's norm."""
        for (row, column, is_imaginary), entry in matrix.items():
            mirrored = matrix.get((column, row, is_imaginary), 0) * self.norms[column]
            if entry * self.norms[row] != (-mirrored if is_imaginary else mirrored):
                return False
        return True

    def keeps_total(self, matrix: Matrix) -> bool:
        """Whether a matrix commutes with the total S^z: it joins no states of unlike totals."""
        return all(self.totals[row] == self.totals[column] for row, column, _ in matrix)


def is_function_of(labels: Sequence[Fraction], matrix: Matrix) -> bool:
    """Whether a matrix is real and diagonal, with equal entries on states of equal labels."""
    if any(row != column or is_imaginary for row, column, is_imaginary in matrix):
        return False
    pairs = {(label, matrix.get((k, k, False), 0)) for k, label in enumerate(labels)}
    return len(pairs) == len(set(labels))
