"""One cluster's matrix in blocks, and the factors of each block's characteristic polynomial.

The matrix is linear in the keys of the problem, and Hermitian for all their values. So each factor
has only real roots. A linear factor is a level in closed form. A factor that is repeated is a
degenerate level.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from exact_ladder.clusters.data import IMAGINARY
from exact_ladder.clusters.matrices import Matrix, combination
from exact_ladder.exact.numbers import to_fmpq
from exact_ladder.exact.polynomial import FIXED, Atom, Polynomial

_BlockEntry = tuple[str, int, int, bool, Fraction]  # key, row, column, whether imaginary, and value
StateVector = list[fmpq_mpoly]


class MatrixBlock(NamedTuple):
    """Basis states that the Hamiltonian mixes with each other, and with no others.

    On them it is `shift` plus the `entries`, whose rows and columns count within the block.
    `shift` is the first diagonal entry, so blocks that differ by a constant have equal entries.
    """

    states: tuple[int, ...]
    entries: tuple[_BlockEntry, ...]
    shift: Polynomial

    @property
    def shift_by_key(self) -> dict[str, Fraction]:
        """The coefficient of each key in `shift`, which is linear in them."""
        coefficients = {}
        for monomial, weight in self.shift.terms:
            key = next((atom.name for atom, _ in monomial), FIXED)
            coefficients[key] = weight
        return coefficients

    @property
    def is_numeric(self) -> bool:
        return all(key == FIXED for key, *_ in self.entries)


def blocks_of(matrices: Mapping[str, Matrix], size: int) -> Iterator[MatrixBlock]:
    """The blocks of a sum of keys times matrices: the connected components of its entries.

    Whatever is conserved and diagonal, such as the total S^z or its parity, parts them.
    """
    joined: list[set[int]] = [set() for _ in range(size)]
    for matrix in matrices.values():
        for row, column, _ in matrix:
            joined[row].add(column)
    unseen = set(range(size))
    while unseen:
        first = min(unseen)
        unseen.remove(first)
        component, pending = [first], [first]
        while pending:
            reached = joined[pending.pop()] & unseen
            unseen -= reached
            component += reached
            pending += reached
        yield _block(matrices, sorted(component))


def _block(matrices: Mapping[str, Matrix], states: Sequence[int]) -> MatrixBlock:
    place = {state: k for k, state in enumerate(states)}
    unit: Matrix = {(state, state, False): Fraction(1) for state in states}
    shift = Polynomial()
    entries = []
    for key, matrix in matrices.items():
        first = matrix.get((states[0], states[0], False), Fraction(0))
        shift += key_polynomial(key).scaled(first)
        own = {where: entry for where, entry in matrix.items() if where[0] in place}
        shifted = combination([(Fraction(1), own), (-first, unit)])
        for (row, column, is_imaginary), entry in shifted.items():
            entries.append((key, place[row], place[column], is_imaginary, entry))
    return MatrixBlock(tuple(states), tuple(sorted(entries)), shift)


def mean_block(one: MatrixBlock, other: MatrixBlock) -> MatrixBlock:
    """The mean of two blocks on the same states."""
    half = Fraction(1, 2)
    sums: dict[tuple[str, int, int, bool], Fraction] = {}
    for key, row, column, is_imaginary, entry in (*one.entries, *other.entries):
        place = (key, row, column, is_imaginary)
        sums[place] = sums.get(place, 0) + entry * half
    entries = sorted((*place, value) for place, value in sums.items() if value)
    return MatrixBlock(one.states, tuple(entries), (one.shift + other.shift).scaled(half))


def key_polynomial(key: str) -> Polynomial:
    """A key as a name of its own, even if it is a product. FIXED is the number 1."""
    return Polynomial.number(1) if key == FIXED else Polynomial.symbol(key)


class EnergyRing:
    """FLINT's polynomials in an eigenvalue `x`, the imaginary unit `i` and the open keys."""

    def __init__(self, keys: Sequence[str]) -> None:
        self.names = [IMAGINARY, *(key for key in keys if key != FIXED)]
        self.context = fmpq_mpoly_ctx.get(("v", len(self.names) + 1), "lex")
        self.x, self.i, *generators = self.context.gens()
        self.zero = self.context.constant(0)
        self._of_key = {FIXED: self.zero + 1, **dict(zip(self.names[1:], generators))}

    def rows(self, block: MatrixBlock) -> list[dict[int, fmpq_mpoly]]:
        """The entries of each row of a block, by their columns."""
        rows: list[dict[int, fmpq_mpoly]] = [{} for _ in block.states]
        for key, row, column, is_imaginary, entry in block.entries:
            term = self._of_key[key] * to_fmpq(entry) * self.i**is_imaginary
            rows[row][column] = rows[row].get(column, self.zero) + term
        return rows

    def applied(self, rows: Sequence[Mapping[int, fmpq_mpoly]], vector: StateVector) -> StateVector:
        """A matrix times a vector, with i² = -1."""
        square_of_i = self.i**2 + 1
        sums = [sum((entry * vector[k] for k, entry in row.items()), self.zero) for row in rows]
        return [total % square_of_i for total in sums]

    def coefficients(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The coefficient of each power of x, from the constant up."""
        parts: list[dict[tuple[int, ...], object]] = [
            {} for _ in range(polynomial.degrees()[0] + 1)
        ]
        for (power, *others), coefficient in polynomial.terms():
            parts[power][(0, *others)] = coefficient
        return [self.context.from_dict(part) for part in parts]

    def with_x(self, polynomial: fmpq_mpoly, value: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial with `value` in the place of x."""
        return polynomial.compose(value, *self.context.gens()[1:])

    def plain(self, polynomial: fmpq_mpoly, name_of_x: str = "") -> Polynomial:
        """The same polynomial as one of ours, which can be compared and pickled."""
        atoms = [Atom("name", name) for name in (name_of_x, *self.names)]
        terms = []
        for powers, coefficient in polynomial.terms():
            monomial = tuple(sorted((a, int(power)) for a, power in zip(atoms, powers) if power))
            terms.append((monomial, Fraction(int(coefficient.p), int(coefficient.q))))
        return Polynomial.total(terms)


def characteristic_factors(ring: EnergyRing, block: MatrixBlock) -> list[tuple[fmpq_mpoly, int]]:
    """The monic irreducible factors of det(x - block), each with how often it occurs."""
    if block.is_numeric:
        return _numeric_factors(ring, block)
    _, factors = _faddeev_leverrier(ring, block).factor()
    # The levels' letters follow this order, which not every version of python-flint gives itself.
    factors.sort(key=lambda pair: (pair[1], list(pair[0].terms())))
    return [(factor / factor.leading_coefficient(), int(power)) for factor, power in factors]


def _numeric_factors(ring: EnergyRing, block: MatrixBlock) -> list[tuple[fmpq_mpoly, int]]:
    """The same for a block with no keys in it, from FLINT's rational matrices.

    A Hermitian A + iB has the eigenvalues of the real [[A, -B], [B, A]], which has each twice.
    """
    size = len(block.states)
    copies = 2 if any(is_imaginary for *_, is_imaginary, _ in block.entries) else 1
    matrix = fmpq_mat(copies * size, copies * size)
    for _, row, column, is_imaginary, entry in block.entries:
        if is_imaginary:
            matrix[row + size, column] = to_fmpq(entry)
            matrix[row, column + size] = to_fmpq(-entry)
        else:
            for start in range(0, copies * size, size):
                matrix[row + start, column + start] = to_fmpq(entry)
    found = []
    for factor, power in matrix.charpoly().factor()[1]:
        terms = (coefficient * ring.x**k for k, coefficient in enumerate(factor.coeffs()))
        found.append((sum(terms, ring.zero) / factor.leading_coefficient(), int(power) // copies))
    return found


def _faddeev_leverrier(ring: EnergyRing, block: MatrixBlock) -> fmpq_mpoly:
    """det(x - H) with no division by a polynomial.

    From M = 1, step k takes c = -tr(HM)/k as the next coefficient, and HM + c as the next M.
    """
    size = len(block.states)
    rows = ring.rows(block)
    columns = [[ring.zero + int(j == k) for j in range(size)] for k in range(size)]
    polynomial = ring.zero + 1
    for step in range(1, size + 1):
        columns = [ring.applied(rows, column) for column in columns]
        coefficient = -sum((columns[k][k] for k in range(size)), ring.zero) / step
        for k in range(size):
            columns[k][k] += coefficient
        polynomial = polynomial * ring.x + coefficient
    return polynomial
