"""Chooses the ranges of the parameters that a figure shows, so that every phase is in it.

One parameter has exact transition points, and the frame leaves room around them. Two have no such
landmarks. So some frames with round ends are sampled, and the one that shows the phases best wins.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy
from sympy import Expr, Symbol

from exact_ladder.exact.affine import ONE, ZERO
from exact_ladder.exact.columns import Array
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.phases.curved.sampling import OUTSIDE, PhaseSampler
from exact_ladder.phases.curved.tracing import grid
from exact_ladder.phases.curved.views import Extent, View, rounded
from exact_ladder.phases.frames import round_up
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.results import DiagramData

_REACHES = [Fraction(x) for x in ("2", "1", "3/2", "3", "4", "1/2", "6", "10", "1/4", "20")]
_ROOM = Fraction(3, 2)  # a frame reaches this much further than the witness that it is made for
_FAR = 2  # witnesses this many times their spread from the origin get a frame around them alone
_COARSE = 40  # points along each side of a frame that is tried

# What a frame is worth. The unit is a factor e in one phase's share of the area. All are taste.
_LEAST_SHARE = 0.002  # is added to each share, so that a phase too thin to see decides nothing
_PER_BOUNDARY = 1.0
_PER_WHOLE_PHASE = 1.0  # that the frame does not cut
_PER_WHOLE_DOMAIN = 2.0
_PER_ODD_SIZE = 0.25  # against each factor e by which a side differs from 4


class _Bounds(NamedTuple):
    """What the restrictions on one parameter alone allow. None stands for no bound."""

    low: Expr | None
    high: Expr | None


def choose_view(
    diagrams: Sequence[DiagramData], symbols: tuple[Symbol, ...], given: Mapping[str, Extent]
) -> View:
    """A view that serves all of the `diagrams`. An axis has its `given` range, if there is one."""
    parametrization = diagrams[0].problem.parameters
    assert parametrization
    options = []  # for each axis
    for symbol in symbols:
        if symbol.name in given:
            options.append([given[symbol.name]])
        elif symbol in parametrization.angles:
            options.append([_turn(parametrization, symbol)])
        elif len(symbols) == 1:
            options.append([_around_transitions(diagrams, symbol)])
        else:
            options.append(_round_extents(diagrams, symbol))
    views = [View(symbols, extents) for extents in product(*options)]
    if len(views) == 1:
        return views[0]
    samplers = [PhaseSampler(diagram) for diagram in diagrams]
    return max(views, key=lambda view: _worth(view, samplers))


def circle_view(parametrization: Parametrization) -> View | None:
    """The circle of phases, if there is just one parameter and it is an angle of period 2π."""
    symbol = parametrization.parameters[0]
    angle = parametrization.angles.get(symbol)
    if len(parametrization.parameters) > 1 or angle is None or angle.period > 1:
        return None
    start = _turn(parametrization, symbol).low
    return View((symbol,), (Extent(start, start + 2 * sympy.pi),), is_circle=True)


def _turn(parametrization: Parametrization, symbol: Symbol) -> Extent:
    """The range to which an angle is restricted, or else one whole period."""
    period, low, high = parametrization.angles[symbol]
    turn = 2 * sympy.pi * period
    if low is None:
        low = sympy.S.Zero if high is None else high - turn
    return Extent(low, low + turn if high is None else sympy.Min(high, low + turn))


def _bounds(diagram: DiagramData, symbol: Symbol) -> _Bounds:
    """The bounds from restrictions such as 2x > 1, and from radicands such as that of √x."""
    assert diagram.problem.parameters
    lows: list[Expr] = []
    highs: list[Expr] = []
    for function in diagram.problem.parameters.positive:
        slope = function.diff(symbol)
        if function.free_symbols == {symbol} and slope.is_number and slope != 0:
            bound = -function.subs(symbol, 0) / slope
            (lows if slope > 0 else highs).append(bound)
    return _Bounds(max(lows, key=rounded, default=None), min(highs, key=rounded, default=None))


def _witnesses(diagrams: Sequence[DiagramData], symbol: Symbol) -> list[Fraction]:
    """The value of one parameter at the witness of each phase."""
    values = []
    for diagram in diagrams:
        for phase in diagram.phases:
            assert phase.in_parameters
            values.append(rounded(phase.in_parameters.witness[symbol.name]))
    return values


def _around_transitions(diagrams: Sequence[DiagramData], symbol: Symbol) -> Extent:
    """The range of a single parameter: all transitions with room around, within its bounds."""
    landmarks = []
    for diagram in diagrams:
        for stretch in diagram.sequence:
            landmarks += [rounded(end) for end in (stretch.low, stretch.high) if end is not None]
        if not diagram.sequence:
            landmarks += _witnesses([diagram], symbol)
    return _with_room(landmarks, _bounds(diagrams[0], symbol))


def _with_room(landmarks: Sequence[Fraction], bounds: _Bounds) -> Extent:
    """A range with round ends and room around some values, as far as the bounds allow."""
    least = min(landmarks, default=ZERO)
    greatest = max(landmarks, default=ZERO)
    room = round_up((greatest - least) / 3 or abs(least) or ONE)
    step = room / 2
    low = to_sympy(round(least / step) * step - room)
    high = to_sympy(round(greatest / step) * step + room)
    return Extent(
        low if bounds.low is None else max(low, bounds.low, key=rounded),
        high if bounds.high is None else min(high, bounds.high, key=rounded),
    )


def _round_extents(diagrams: Sequence[DiagramData], symbol: Symbol) -> list[Extent]:
    """Ranges to try for one of two parameters. At least one of them holds all witnesses.

    They reach out from the parameter's one bound, or from 0 to both sides if it has none.
    """
    low, high = _bounds(diagrams[0], symbol)
    if low is not None and high is not None:
        return [Extent(low, high)]
    origin = next((bound for bound in (low, high) if bound is not None), sympy.S.Zero)
    witnesses = _witnesses(diagrams, symbol) or [ZERO]
    distances = [abs(value - rounded(origin)) for value in witnesses]
    reaches = list(_REACHES)
    for distance in (min(distances), max(distances)):
        if distance:
            reaches.append(round_up(_ROOM * distance))
    extents = []
    for reach in map(to_sympy, dict.fromkeys(reaches)):
        start = origin - reach if low is None else low
        extents.append(Extent(start, origin + reach if high is None else high))
    spread = max(witnesses) - min(witnesses)
    if min(distances) > _FAR * spread > 0:
        extents.append(_with_room(witnesses, _Bounds(low, high)))
    return extents


def _worth(view: View, samplers: Sequence[PhaseSampler]) -> tuple[int, float]:
    """How well a view shows some diagrams. First of all it must miss as few phases as can be.

    A phase is missed if no sample has it and its witness is outside. The sum of the logarithms of
    the phases' shares is greatest when they are equally large.
    """
    samples = view.samples(grid(_COARSE))
    missing = 0
    worth = 0.0
    for sampler in samplers:
        if not sampler.phases:
            continue
        codes = sampler.codes(samples).reshape(_COARSE, _COARSE)
        for number, phase in enumerate(sampler.phases):
            share = np.mean(codes == number)
            worth += np.log(share + _LEAST_SHARE)
            if not share and phase.in_parameters:
                witness = [float(phase.in_parameters.witness[x.name]) for x in view.symbols]
                missing += not all(0 < x < 1 for x in view.spot(witness))
        worth += _worth_of_layout(codes)
    for low, high in view.extents:
        worth -= _PER_ODD_SIZE * abs(np.log(float(high - low) / 4))
    return -missing, round(worth, 6)  # rounded, so that ties fall alike on every machine


def _worth_of_layout(codes: Array) -> float:
    """What a grid of codes earns for its boundaries, and for what its rim does not cut."""
    neighbours: set[frozenset[int]] = set()
    for first, second in ((codes[1:], codes[:-1]), (codes[:, 1:], codes[:, :-1])):
        differ = first != second
        neighbours.update(map(frozenset, zip(first[differ].tolist(), second[differ].tolist())))
    on_rim = {*codes[[0, -1]].flat, *codes[:, [0, -1]].flat}
    whole_phases = set(np.unique(codes)) - on_rim - {OUTSIDE}
    worth = _PER_BOUNDARY * len(neighbours) + _PER_WHOLE_PHASE * len(whole_phases)
    if on_rim == {OUTSIDE}:
        worth += _PER_WHOLE_DOMAIN
    return worth
