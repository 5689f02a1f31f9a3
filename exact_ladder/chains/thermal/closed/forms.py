"""The reduced transfer matrix, its largest eigenvalue and the free energy, as sympy's formulas."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import gcd

import sympy
from sympy import Expr, Symbol

from exact_ladder import limits
from exact_ladder.chains.thermal.closed.hyperbolic import Hyperbolic, length, shortest
from exact_ladder.chains.thermal.closed.laurent import Laurent, too_large
from exact_ladder.chains.thermal.closed.lumping import reduced_matrix, shortest_step
from exact_ladder.chains.thermal.closed.names import FreshNames
from exact_ladder.chains.thermal.closed.perron import perron_factor
from exact_ladder.chains.thermal.closed.variables import BoltzmannVariables, WeightMatrix
from exact_ladder.chains.thermal.graph import ThermalGraph
from exact_ladder.chains.thermal.posing import require_reachable
from exact_ladder.errors import ParameterError
from exact_ladder.phases.problem import Problem

# The greatest `length` of what is not abbreviated, so that a journal's column has room for it.
_LONGEST_ENERGY = 4
_LONGEST_ENTRY = {1: 0, 2: 10}  # by the size of the matrix; a larger one holds only names
_LONGEST_COEFFICIENT = 19
_LONGEST_RADICAND = 26

_MOST_MULTIPLIED = 12  # terms; a product of longer sums would be no shorter written out
_MOST_IN_ENTRIES = 4  # states of a matrix whose polynomial is written in its entries


@dataclass(frozen=True)
class ClosedFormData:
    """A problem's closed form. Formulas may hold abbreviations, which `written_out` replaces.

    Attributes:
        temperature, eigenvalue: The symbols T and λ.
        fields: The symbol h of a term -hM, for each held density.
        step: How many sites the matrix adds to the chain.
        coefficients: Those of the monic factor that has the largest eigenvalue, constant first.
        root: The largest eigenvalue to the power `root_power`, if a square root gives that.
        whole_root: The same in the form that is shortest without abbreviations.
        definitions: What each abbreviation stands for, in terms of earlier ones.
        root_sums: For each symbol Z = Σ exp(-x/T), the polynomial in `level` with the roots x.
    """

    problem: Problem
    temperature: Symbol
    eigenvalue: Symbol
    level: Symbol
    fields: Mapping[str, Symbol]
    step: int
    matrix: sympy.ImmutableMatrix
    coefficients: tuple[Expr, ...]
    root: Expr | None
    whole_root: Expr | None
    root_power: int
    definitions: Mapping[Symbol, Expr]
    root_sums: Mapping[Symbol, tuple[Expr, ...]]

    @property
    def share(self) -> Expr:
        """The free energy is -T ln λ times this: the sites in the model's unit, over a step's."""
        model = self.problem.model
        return sympy.Rational(len(model.sites) if model.per == "cell" else 1, self.step)

    @property
    def free_energy(self) -> Expr | None:
        """A formula with no abbreviation, if there is one in elementary functions."""
        if self.whole_root is None:
            return None
        root = self.written_out(self.whole_root)
        if root.has(*self.root_sums):
            return None
        return -self.share / self.root_power * self.temperature * sympy.log(root)

    def written_out(self, formula: Expr) -> Expr:
        """The same without abbreviations. Root sums stay."""
        while formula.free_symbols & self.definitions.keys():
            formula = formula.xreplace(self.definitions)
        return formula


def polynomial_in(unknown: Symbol, coefficients: Sequence[Expr]) -> Expr:
    return sympy.Add(*(x * unknown**power for power, x in enumerate(coefficients)))


def closed_form(graph: ThermalGraph) -> ClosedFormData:
    """That of a chain's graph. A held density is traded for its field."""
    problem = graph.problem
    if len(graph.windows) > limits.CLOSED_WINDOWS:
        raise too_large(
            f"the model has {len(graph.windows):,} windows, and the limit is "
            f"{limits.CLOSED_WINDOWS:,}"
        )
    require_reachable(graph)
    fields = _fields(problem)
    variables = BoltzmannVariables(graph, fields)
    step, matrix, factor = _solved(graph, variables)

    names = FreshNames(problem)
    temperature = Symbol(names.name("T", "tau", stem="T"), positive=True)
    eigenvalue = Symbol(names.name("lambda", "Lambda", stem="lambda"), real=True)
    level = Symbol(names.name("x", stem="x"), real=True)
    root_sums = {Symbol(names.name(stem="Z"), positive=True): x for x in variables.root_sums}
    energies = [names.abbreviated(x, "E", _room_for(x)) for x in variables.energies]
    writer = Hyperbolic(energies, list(root_sums), variables.unit, temperature)

    formulas = _Formulas(matrix, factor, writer, names)
    coefficients = formulas.coefficients()
    root, whole_root = formulas.roots()
    return ClosedFormData(
        problem,
        temperature,
        eigenvalue,
        level,
        fields,
        step,
        formulas.matrix,
        coefficients,
        root,
        whole_root,
        formulas.root_power,
        names.definitions,
        root_sums,
    )


def _room_for(energy: Expr) -> int:
    """A quotient is always abbreviated, since it would stand over T."""
    return _LONGEST_ENERGY if sympy.denom(energy) == 1 else 0


def _fields(problem: Problem) -> dict[str, Symbol]:
    name = problem.model.field_name
    if len(problem.held) == 1:
        return {problem.held[0]: Symbol(name, real=True)}
    return {density: Symbol(f"{name}_{density}", real=True) for density in problem.held}


def _solved(
    graph: ThermalGraph, variables: BoltzmannVariables
) -> tuple[int, WeightMatrix, list[Laurent]]:
    """The sites in a step, its matrix and the factor. Families must agree, as mirror images do."""
    found = []
    for family in graph.families:
        layers = shortest_step(variables.layers(family))
        matrix = reduced_matrix(layers)
        factor = perron_factor(matrix)
        found.append((len(layers), matrix, factor))
        first_step, _, first_factor = found[0]
        if len(layers) != first_step or factor != first_factor:
            raise ParameterError(
                f"the rules part the states into {len(graph.families)} families that never mix "
                "and have different free energies, so no one formula holds; give --temperature"
            )
    return found[0]


class _Formulas:
    """Writes a matrix and the factor of its characteristic polynomial, with abbreviations."""

    def __init__(
        self, matrix: WeightMatrix, factor: Sequence[Laurent], writer: Hyperbolic, names: FreshNames
    ) -> None:
        self._weights = matrix
        self._factor = factor
        self._writer = writer
        self._names = names
        size = len(matrix)
        distinct = dict.fromkeys(row[k] for row in matrix for k in sorted(row))
        if sum(map(len, distinct)) > limits.CLOSED_TERMS:
            raise too_large(f"its matrix has more than {limits.CLOSED_TERMS:,} terms")
        entries = {entry: writer.formula(entry) for entry in distinct}
        self._has_long_entries = max(map(length, entries.values())) > _LONGEST_ENTRY.get(size, 0)
        if self._has_long_entries and size > 1:
            entries = {entry: names.abbreviated(x, "w", 0) for entry, x in entries.items()}
        rows = [[entries[row[k]] if k in row else 0 for k in range(size)] for row in matrix]
        self.matrix = sympy.ImmutableMatrix(rows)
        # Rules that force a period leave a polynomial in a power of λ.
        self.root_power = 1
        if len(factor) > 3:
            self.root_power = gcd(*(power for power, x in enumerate(factor) if x))

    @property
    def _is_whole_quadratic(self) -> bool:
        """Whether the matrix is 2 × 2, and the factor is all of its characteristic polynomial."""
        return len(self._weights) == 2 and len(self._factor) == 3

    def coefficients(self) -> tuple[Expr, ...]:
        """The factor's coefficients as formulas, from the constant up.

        If the factor is the whole characteristic polynomial of a small matrix, they are shorter in
        the names of its entries.
        """
        size = len(self._weights)
        if size == 1:
            return -self.matrix[0, 0], sympy.S.One
        has_sums = any(len(entry) > 1 for row in self._weights for entry in row.values())
        is_whole = len(self._factor) == size + 1
        if is_whole and has_sums and self._has_long_entries and size <= _MOST_IN_ENTRIES:
            formulas = self.matrix.charpoly(sympy.Dummy()).all_coeffs()
        else:
            formulas = [self._writer.formula(x) for x in reversed(self._factor)]
        if len(formulas) > 2:
            formulas = [self._names.abbreviated(x, "c", _LONGEST_COEFFICIENT) for x in formulas]
        return tuple(reversed(formulas))

    def roots(self) -> tuple[Expr, Expr] | tuple[None, None]:
        """The largest root to the power `root_power`: to fit a column, and to stand alone.

        Of a quadratic's two real roots it is the one with +√.
        """
        factor = self._factor[:: self.root_power]
        if len(factor) > 3:
            return None, None
        if len(factor) == 2:
            root = self._writer.formula(factor[0].scaled(-1))
            return root, root
        constant, linear, _ = factor
        half_trace = self._writer.formula(linear.scaled(-1), 2)
        radicand = shortest(self._radicands(constant, linear, half_trace))
        root = half_trace + sympy.sqrt(radicand)
        if length(radicand) <= _LONGEST_RADICAND:
            return root, root
        if self._is_whole_quadratic and self._has_long_entries:
            a, b, c, d = self.matrix
            twice = a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)
            return sympy.Mul(sympy.S.Half, twice, evaluate=False), root
        return half_trace + sympy.sqrt(self._names.abbreviated(radicand, "R", 0)), root

    def _radicands(self, constant: Laurent, linear: Laurent, half_trace: Expr) -> Iterator[Expr]:
        """Ways to write a quarter of the discriminant, which is ((a - d)/2)² + bc for a matrix."""
        formula = self._writer.formula
        if self._is_whole_quadratic:
            a, b, c, d = (row.get(k, Laurent()) for row in self._weights for k in range(2))
            half_difference = formula(a + d.scaled(-1), 2)
            yield half_difference**2 + formula(b) * formula(c)
            if len(b) <= _MOST_MULTIPLIED:
                yield half_difference**2 + formula(b * c)
        if len(linear) <= _MOST_MULTIPLIED:
            yield formula(linear * linear + constant.scaled(-4), 4)
        yield half_trace**2 - formula(constant)
