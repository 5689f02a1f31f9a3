"""A smaller transfer matrix with the same largest eigenvalue.

Three steps serve, and none needs to be told the model's symmetries.

- States whose rows are proportional are merged. That writes W = AB and goes on with BA, which has
  the same eigenvalues but for zeros.
- States are *lumped* into classes such that all states of a class have the same total weight into
  each class. A positive eigenvector of the classes' matrix is then one of W, and only the largest
  eigenvalue has a positive eigenvector. The orbits of any symmetry are such classes.
- Weight is moved between neighbouring steps, W → DWD⁻¹ with a diagonal D, so that a symmetry shows.

The first two apply to the transpose as well. Each keeps the matrix irreducible.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import sub

from flint import fmpq, fmpq_mat

from exact_ladder import limits
from exact_ladder.chains.thermal.closed.laurent import Laurent, Powers, inverse, too_large
from exact_ladder.chains.thermal.closed.variables import WeightMatrix


def shortest_step(layers: list[WeightMatrix]) -> list[WeightMatrix]:
    """The fewest layers that give all of them when they are repeated."""
    period = next(k for k in range(1, len(layers) + 1) if layers[k:] + layers[:k] == layers)
    return layers[:period]


def reduced_matrix(layers: list[WeightMatrix]) -> WeightMatrix:
    """A small matrix with the largest eigenvalue of the layers' product."""
    layers = _merged_both_ways(layers)
    sizes = list(map(len, layers))
    if min(sizes) > limits.CLOSED_STATES:
        raise too_large(f"the transfer matrix has more than {limits.CLOSED_STATES} states")
    first = sizes.index(min(sizes))
    matrix = reduce(_product, layers[first:] + layers[:first])
    while True:
        balanced = _balanced(matrix)
        candidates = [balanced, *_merged_both_ways([matrix])]
        for each in (balanced, matrix):
            candidates += [_lumped(each), _transposed(_lumped(_transposed(each)))]
        smallest = min(candidates, key=len)
        if len(smallest) == len(matrix):
            return balanced
        matrix = smallest


def _transposed(matrix: WeightMatrix) -> WeightMatrix:
    columns: WeightMatrix = [{} for _ in range(1 + max(map(max, matrix)))]
    for number, row in enumerate(matrix):
        for column, entry in row.items():
            columns[column][number] = entry
    return columns


def _product(left: WeightMatrix, right: WeightMatrix) -> WeightMatrix:
    row_terms = [sum(map(len, row.values())) for row in right]
    work = sum(len(entry) * row_terms[k] for row in left for k, entry in row.items())
    if work > limits.CLOSED_MATRIX_TERMS:
        raise too_large(f"the transfer matrix has more than {limits.CLOSED_MATRIX_TERMS:,} terms")
    rows = []
    for row in left:
        summands: dict[int, list[Laurent]] = {}
        for middle, first in row.items():
            for column, second in right[middle].items():
                summands.setdefault(column, []).append(first * second)
        rows.append({column: Laurent.total(each) for column, each in summands.items()})
    return rows


def _merged_both_ways(layers: list[WeightMatrix]) -> list[WeightMatrix]:
    """A cycle of matrices in which no two rows, and no two columns, differ just by a monomial."""
    size_before = 0
    while size_before != sum(map(len, layers)):
        size_before = sum(map(len, layers))
        for _ in range(2):  # the rows, and then the columns; transposing twice restores the order
            layers = [_transposed(layer) for layer in reversed(_merged(layers))]
    return layers


def _merged(layers: Sequence[WeightMatrix]) -> list[WeightMatrix]:
    """Each layer keeps one of its proportional rows. Their factors go to the layer before it."""
    merged = list(layers)
    for position in reversed(range(len(merged))):
        factors, kept = _factored_by_rows(merged[position])
        if len(kept) < len(factors):
            merged[position] = kept
            merged[position - 1] = _product(merged[position - 1], factors)
    return merged


def _factored_by_rows(matrix: WeightMatrix) -> tuple[WeightMatrix, WeightMatrix]:
    """A and B in W = AB. B has the first of each set of rows that differ just by a monomial.

    Each row of A has one entry: the monomial by which W's row is a multiple of one of B's. Such
    rows become equal if each is divided by its leading monomial.
    """
    numbers: dict[object, int] = {}  # of the rows of B, by what they are when so divided
    kept: WeightMatrix = []
    factors: WeightMatrix = []
    for row in matrix:
        leading = _leading_monomial(row)
        divided = frozenset((k, entry.shifted(inverse(leading))) for k, entry in row.items())
        if divided not in numbers:
            numbers[divided] = len(kept)
            kept.append(row)
        number = numbers[divided]
        ratio = tuple(map(sub, leading, _leading_monomial(kept[number])))
        factors.append({number: Laurent.of([(ratio, 1)])})
    return factors, kept


def _leading_monomial(row: dict[int, Laurent]) -> Powers:
    """That of the first term of a row's first entry."""
    powers, _ = row[min(row)].terms[0]
    return powers


def _lumped(matrix: WeightMatrix) -> WeightMatrix:
    """The matrix of the fewest classes. From one class, split any whose states' totals differ."""
    classes = [0] * len(matrix)
    while True:
        totals = [_totals(row, classes) for row in matrix]
        numbers: dict[object, int] = {}
        finer = []
        for old, row in zip(classes, totals):
            finer.append(numbers.setdefault((old, frozenset(row.items())), len(numbers)))
        if finer == classes:
            return [totals[classes.index(k)] for k in range(len(numbers))]
        classes = finer


def _totals(row: dict[int, Laurent], classes: Sequence[int]) -> dict[int, Laurent]:
    """A state's total weight into each class."""
    summands: dict[int, list[Laurent]] = {}
    for column, entry in row.items():
        summands.setdefault(classes[column], []).append(entry)
    return {number: Laurent.total(each) for number, each in summands.items()}


def _balanced(matrix: WeightMatrix) -> WeightMatrix:
    """DWD⁻¹ with the least sum of squares of the entries' central exponents.

    That choice is unique, so it has every symmetry that any other has, and it is the symmetric
    matrix if there is one: a field is shared equally between the two steps that meet on its site.
    The exponents of D solve the graph's Laplace equation. They are rounded to even numbers, which
    keeps the differences between states that a symmetry relates.
    """
    size = len(matrix)
    variable_count = len(next(iter(matrix[0].values())).centre)
    if not variable_count:
        return matrix
    laplacian = fmpq_mat(size, size)
    laplacian[0, 0] = 1  # the sources add up to 0, so this sets the first exponent to 0
    sources = fmpq_mat(size, variable_count)
    for i, row in enumerate(matrix):
        for j, entry in row.items():
            for here, there, sign in ((i, j, -1), (j, i, 1)):
                laplacian[here, here] += 1
                laplacian[here, there] -= 1
                for variable, exponent in enumerate(entry.centre):
                    sources[here, variable] += sign * exponent
    exact = laplacian.solve(sources).tolist()
    shifts = [[2 * int((x / 2 + fmpq(1, 2)).floor()) for x in row] for row in exact]
    return [
        {j: entry.shifted(tuple(map(sub, shifts[i], shifts[j]))) for j, entry in row.items()}
        for i, row in enumerate(matrix)
    ]
