"""Finds the generators in some formulas: the parts in which those are ratios of polynomials.

A generator is one of these:

    a variable                  x
    the cosine or the sine      c and s, with s² = 1 - c², of a variable that is an angle
    a square root               y, with y² = its radicand and y ≥ 0
    a modulus                   y, with y² = the square of its argument and y ≥ 0
    a least root                y, of a monic polynomial p whose roots are all real
    a constant                  such as cos(9/10), which is known only through balls

Generators go by their numbers. Each is defined by earlier ones alone, and a sine comes directly
after its cosine.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from exact_ladder.exact.real.named_roots import LeastRoot

VARIABLE, COSINE, SINE, ROOT, MODULUS, LEAST_ROOT, CONSTANT = range(7)


class Generator(NamedTuple):
    """A variable of the polynomials, and the function that it stands for.

    `coordinate` is the number of the variable, for one that is a variable, a cosine or a sine.
    `argument` is what a root or a modulus is taken of, in unit angles.
    """

    kind: int
    function: Expr
    coordinate: int = -1
    argument: Expr | None = None


class GeneratorTable:
    """The generators that some `functions` of the `variables` need.

    `periods` has each variable that is an angle θ, with the L for which all its cosines and sines
    are of whole multiples of the *unit angle* θ/L. The generators c and s are those of θ/L.

    Attributes:
        generators: In the order of their numbers.
        numbers: That of each generator, by the part of a formula in unit angles that it stands
            for. A root has the key (base, q) instead, so all powers base^(p/q) share it.

    >>> x = Symbol("x", real=True)
    >>> table = GeneratorTable([x], {}, [sympy.sqrt(1 + abs(x)) + sympy.cos(1)])
    >>> [generator.function for generator in table.generators]
    [x, Abs(x), sqrt(Abs(x) + 1), cos(1)]
    """

    def __init__(
        self, variables: Sequence[Symbol], periods: Mapping[Symbol, int], functions: Iterable[Expr]
    ) -> None:
        self.generators: list[Generator] = []
        self.numbers: dict[Expr | tuple[Expr, int], int] = {}
        self._to_unit_angles: dict[Symbol, Expr] = {}
        self._from_unit_angles: dict[Symbol, Expr] = {}
        for coordinate, variable in enumerate(variables):
            if variable in periods:
                self._add_angle(variable, periods[variable], coordinate)
            else:
                self._add(variable, Generator(VARIABLE, variable, coordinate))
        for function in functions:
            self._collect(self.in_unit_angles(function))

    def in_unit_angles(self, function: Expr) -> Expr:
        """The function with each cosine and sine expanded in those of the angles θ/L."""
        if not self._to_unit_angles:
            return function
        return sympy.expand_trig(function.xreplace(self._to_unit_angles))

    def _add(self, key: Expr | tuple[Expr, int], generator: Generator) -> None:
        if key not in self.numbers:
            self.numbers[key] = len(self.generators)
            self.generators.append(generator)

    def _add_angle(self, angle: Symbol, period: int, coordinate: int) -> None:
        unit = sympy.Dummy(real=True)
        self._to_unit_angles[angle] = period * unit
        self._from_unit_angles[unit] = angle / period
        self._add(sympy.cos(unit), Generator(COSINE, sympy.cos(angle / period), coordinate))
        self._add(sympy.sin(unit), Generator(SINE, sympy.sin(angle / period), coordinate))

    def _collect(self, function: Expr) -> None:
        """Add a generator for each root, modulus and irrational constant, the innermost first."""
        if function in self.numbers or function.is_Rational:
            return
        if function.is_Add or function.is_Mul:
            for part in function.args:
                self._collect(part)
        elif function.is_Pow:
            self._collect(function.base)
            if function.exp.q > 1:
                self._collect_root(function.base, function.exp.q)
        elif function.func is sympy.Abs:
            (argument,) = function.args
            self._collect(argument)
            modulus = function.xreplace(self._from_unit_angles)
            self._add(function, Generator(MODULUS, modulus, argument=argument))
        elif isinstance(function, LeastRoot) and function.free_symbols:
            for coefficient in function.coefficients:
                self._collect(coefficient)
            self._add(function, Generator(LEAST_ROOT, function.xreplace(self._from_unit_angles)))
        else:
            self._add(function, Generator(CONSTANT, function))

    def _collect_root(self, base: Expr, index: int) -> None:
        """Add base^(1/index), for a power of 2. A fourth root is the root of a root, and so on."""
        radicand = base ** sympy.Rational(2, index)
        self._collect(radicand)
        root = sympy.sqrt(radicand).xreplace(self._from_unit_angles)
        self._add((base, index), Generator(ROOT, root, argument=radicand))
