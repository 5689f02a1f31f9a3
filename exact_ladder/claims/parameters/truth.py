"""The true phases on one piece of a claim's range, and the search for witnesses against a claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from exact_ladder.claims.parameters.angles import reported_turns
from exact_ladder.claims.parameters.data import ClaimedFunction
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.real.field import Coordinates
from exact_ladder.exact.real.signs import NOT_ZERO, Sign, Unsettled
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.results import DiagramData, PhaseData

_SPACES_KEPT = 16  # the rows of a table mostly have the same roots, and so can share a space


class Witness(NamedTuple):
    """A `point` of a `space`, and a value `m` of the axis, at which a claim is false."""

    space: ParameterSpace
    point: Coordinates
    m: Fraction


class Truth:
    """A diagram in parameters, on a span inside which no claimed modulus of the axis has a kink.

    Attributes:
        diagram: The phases that occur, with those that are unreached or unsettled.
        parametrization: That of the claim.
        space: Its space, with none of the claim's roots.
        axis: The symbol of the axis in formulas.
        possible: The phases that occur, and then those that may.
    """

    def __init__(self, diagram: DiagramData, parametrization: Parametrization) -> None:
        self.diagram = diagram
        self.parametrization = parametrization
        self.space = self.space_with([])
        self.axis = Symbol(diagram.problem.axis or "", real=True)
        self.possible = (*diagram.phases, *diagram.unsettled)

    @property
    def is_proved(self) -> bool:
        """Whether no gap of a lattice can hide a phase that the parameters reach."""
        return all(phase.ground.is_proved for phase in self.possible)

    def space_with(self, functions: Iterable[Expr]) -> ParameterSpace:
        """A space that knows these functions too.

        z3 requires a root to be real only if it stands in a statement that is asked about.
        """
        generators = {part for function in functions for part in _irrational_parts(function)}
        more = tuple(sorted(generators, key=sympy.default_sort_key))
        return _space(self.parametrization, self.diagram.problem.keys, more)

    def energy(self, phase: PhaseData, m: Fraction | None = None) -> Expr:
        """A phase's energy in the reported unit, on the whole span or at one value of the axis."""
        energy = self.space.energy(phase)
        return energy if m is None else self.at(energy, m)

    def at(self, function: Expr, m: Fraction) -> Expr:
        """A function at one value of the axis."""
        return function.xreplace({self.axis: to_sympy(m)})

    def on_span(self, function: Expr) -> Expr:
        """A claimed function as the polynomial in the axis that it is on the diagram's span."""
        span = self.diagram.span
        if span.is_point:
            return self.at(function, span.low)
        without_bars = {}
        for modulus in function.atoms(sympy.Abs):
            if modulus.free_symbols == {self.axis}:
                (argument,) = modulus.args
                without_bars[modulus] = argument * sympy.sign(self.at(argument, span.middle))
        return function.xreplace(without_bars)

    def samples(self, function: Expr) -> list[Fraction]:
        """Values of the axis. If the function is a phase's energy at all, it is so on the span.

        Their difference is a polynomial in the axis, with no more roots than its degree.
        """
        span = self.diagram.span
        if span.is_point:
            return [span.low]
        degree = 1
        derivative = self.on_span(function).diff(self.axis)
        while derivative.has(self.axis):
            derivative = derivative.diff(self.axis)
            degree += 1
        # One more than the degree: 1/2, 1/3, ... of the way along the span.
        return [span.low + (span.high - span.low) / divisor for divisor in range(2, degree + 3)]

    def witness_in(self, phase: PhaseData, claimed: ClaimedFunction) -> Witness | None:
        """A point of a phase's region where its energy is not the claimed one; None if none is.

        A point at which the claim is too high is preferred, since a state alone disproves it there.
        The last resort is one at which it has no value. Raises `Unsettled`.
        """
        is_settled = True
        for m in self.samples(claimed.value):
            for space, signs in self._ways_to_differ(phase, claimed, m):
                try:
                    point = self._point_in(phase, space, signs)
                except Unsettled:
                    is_settled = False
                    continue
                if point is not None:
                    return Witness(space, point, m)
        if not is_settled:
            raise Unsettled
        return None

    def _ways_to_differ(
        self, phase: PhaseData, claimed: ClaimedFunction, m: Fraction
    ) -> Iterator[tuple[ParameterSpace, list[Sign]]]:
        """Lists of signs, of which one holds wherever the claim is not the phase's energy at m.

        A claim in θ/2 is compared only in the turn of θ in which the phase is reported.
        """
        of_model = self.diagram.problem.parameters
        assert of_model
        turns = list(reported_turns(of_model, self.parametrization).values())
        value = self.at(claimed.value, m)
        space, has_value = self.where_defined(claimed, m, turns)
        in_turn = [Sign(space.polynomial(turn)) for turn in turns]
        excess = space.field.quotient(value - self.energy(phase, m))
        if not excess.top.is_zero():
            for sign in (1, -1):
                yield space, [Sign(sign * excess.of_same_sign), *has_value, *in_turn]
            if has_value:  # a divisor such as x + |x| can be zero on an open set
                yield space, [Sign(excess.top, NOT_ZERO), *in_turn]
        for radicand in self.new_radicands(claimed, m):
            space = self.space_with([radicand, *turns])
            yield space, [Sign(space.polynomial(x)) for x in (-radicand, *turns)]

    def where_defined(
        self, claimed: ClaimedFunction, m: Fraction, more: Sequence[Expr] = ()
    ) -> tuple[ParameterSpace, list[Sign]]:
        """A space that knows a claimed function and `more`, and that its divisors are not zero."""
        divisors = [x for x in claimed.divisors if not x.has(self.axis)]
        space = self.space_with([self.at(claimed.value, m), *divisors, *more])
        return space, [Sign(space.polynomial(divisor), NOT_ZERO) for divisor in divisors]

    def has_formula(self, phase: PhaseData, value: Expr, m: Fraction) -> bool:
        """Whether algebra alone shows a function to be a phase's energy at m, everywhere."""
        value = self.at(value, m)
        excess = self.space_with([value]).field.quotient(value - self.energy(phase, m))
        return bool(excess.top.is_zero())

    def new_radicands(self, claimed: ClaimedFunction, m: Fraction) -> list[Expr]:
        """The radicands of a claimed function that may be negative, for all that is evident."""
        radicands = [self.at(radicand, m) for radicand in claimed.radicands]
        known = self.parametrization.positive
        return [x for x in radicands if not (x.is_nonnegative or x in known)]

    def _point_in(
        self, phase: PhaseData, space: ParameterSpace, signs: Sequence[Sign]
    ) -> Coordinates | None:
        """A point of the phase's region that has the `signs`. Raises `Unsettled`."""
        if not (phase.in_parameters and phase.in_parameters.is_degenerate):
            return space.solver.witness([*space.alone_lowest(phase), *signs])
        # This phase is never alone the lowest. Balls cannot confirm that a margin is zero, so the
        # only point that is known to be in its region is its own witness.
        point = self._coordinates(phase.in_parameters.witness.values())
        if point is not None and space.solver.holds_at(point, signs):
            return point
        if space.solver.is_possible(signs, space.among_lowest(phase)):
            raise Unsettled
        return None

    def _coordinates(self, values: Iterable[Expr]) -> Coordinates | None:
        """The point at which the parameters have these values; None if it is not rational."""
        point = []
        for symbol, value in zip(self.parametrization.parameters, values):
            angle = self.parametrization.angles.get(symbol)
            coordinate = sympy.tan(sympy.expand(value / angle.period / 2)) if angle else value
            if not coordinate.is_Rational:
                return None
            point.append(Fraction(coordinate.p, coordinate.q))
        return tuple(point)

    def lowest_at(self, witness: Witness) -> PhaseData:
        """A phase that is lowest at a witness, since none of its margins is negative there."""
        space, point, _ = witness
        for phase in self.possible:
            if all(space.field.sign_at(x, point) != -1 for x, _ in space.alone_lowest(phase)):
                return phase
        raise AssertionError("each point is in the closure of some phase's region")


def _irrational_parts(function: Expr) -> Iterator[Expr]:
    """The outermost roots, moduli and irrational constants in a function."""
    is_arithmetic = function.is_Add or function.is_Mul or (function.is_Pow and function.exp.q == 1)
    if is_arithmetic:
        for part in function.args:
            yield from _irrational_parts(part)
    elif not (function.is_Rational or function.is_Symbol):
        yield function


@lru_cache(_SPACES_KEPT)
def _space(
    parametrization: Parametrization, keys: tuple[str, ...], more: tuple[Expr, ...]
) -> ParameterSpace:
    return ParameterSpace(parametrization, keys, more)
