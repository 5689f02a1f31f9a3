"""Judges the claim that two phases meet on an equality in parameters.

The equality is brought to the form polynomial = 0, and factored. Each factor that can be zero is a
surface of its own, and a true boundary must lie on it. As for a linear model, the boundary need not
fill the surface. One wall of the couplings' diagram may have several factors, and it is enough that
the parameters reach it on one of them. An equality may also name one of a boundary's `branches`.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import sympy
from sympy import Expr

from exact_ladder.claims.parameters import angles
from exact_ladder.claims.parameters.branches import holds_in_a_region, is_branch_of_boundary
from exact_ladder.claims.parameters.data import ClaimedFunction
from exact_ladder.claims.parameters.energies import UNSETTLED
from exact_ladder.claims.parameters.truth import Truth
from exact_ladder.claims.phase_claims import boundaries_in_words
from exact_ladder.claims.unproved import IN_A_GAP
from exact_ladder.claims.verdicts import InParameters, Refutation
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.exact.real.signs import NOT_ZERO, ZERO, Sign, Unsettled
from exact_ladder.phases.parameters.data import Angle
from exact_ladder.phases.parameters.factors import divides
from exact_ladder.phases.results import BoundaryData


def refute_boundary(
    claimed: ClaimedFunction, may_be_definition: bool, truth: Truth
) -> Refutation | None:
    """Refute `claimed` = 0, unless phases meet on it or it only repeats a name's definition."""
    # Leave out any value of the axis at which the equality is 0 = 0, as (1 - 3m)t = 0 is at 1/3.
    samples = []
    for m in truth.samples(claimed.value):
        space, _ = truth.where_defined(claimed, m)
        if not space.field.quotient(truth.at(claimed.value, m)).top.is_zero():
            samples.append(m)
    if not samples:
        why = "this equality holds for all parameters, so it is no boundary"
        return None if may_be_definition else Refutation((why,))
    if not truth.is_proved:
        return IN_A_GAP
    try:
        if all(_is_boundary(claimed, truth, m) for m in samples):
            if any(holds_in_a_region(truth.at(claimed.value, m), truth) for m in samples):
                return Refutation(
                    ("this equality holds throughout a region, so it is no boundary",)
                )
            return None
    except Unsettled:
        return UNSETTLED
    if truth.diagram.unsettled:
        return UNSETTLED
    equations = dict.fromkeys(x.equation for x in truth.diagram.boundaries if x.equation)
    true_ones = boundaries_in_words([InParameters(equation) for equation in equations])
    return Refutation(("no two phases meet on this equality", *true_ones))


def _is_boundary(claimed: ClaimedFunction, truth: Truth, m: Fraction) -> bool:
    """Whether phases meet on the equality at one value of the axis. Raises `Unsettled`."""
    value = truth.at(claimed.value, m)
    if all(_misses_transition(value, boundary) for boundary in truth.diagram.boundaries):
        return False
    space, has_value = truth.where_defined(claimed, m)
    numerator = space.field.quotient(value).top
    _, factors = numerator.factor()
    radicands = [x for x in truth.new_radicands(claimed, m) if _may_be_negative(x, truth)]
    reached = []  # a true boundary for each factor that has one
    others = []  # the factors that can be zero, but not on a boundary
    for factor, _ in factors:
        # With the numerator, z3 knows that the roots in the other factors must be real too.
        if not space.solver.is_possible([Sign(factor, ZERO), Sign(numerator, ZERO), *has_value]):
            continue
        surface = space.field.expression(factor)
        boundary = _boundary_on(surface, radicands, truth)
        if boundary and surface.has(sympy.Abs) and _leaves_all_walls(surface, truth):
            return False  # |x| = 1 claims two transitions, and one alone does not make it true
        if boundary:
            reached.append(boundary)
        else:
            others.append(factor)
    # The others do no harm if they are factors of the same wall of the couplings' diagram.
    for boundary in reached:
        margin = space.margin(boundary.normal)
        if all(divides(factor, margin) for factor in others):
            return True
    return is_branch_of_boundary(claimed, truth, m)


def _leaves_all_walls(surface: Expr, truth: Truth) -> bool:
    """Whether a function is zero at a point that is on no boundary's wall. Raises `Unsettled`."""
    space = truth.space_with([surface])
    signs = [Sign(space.field.quotient(surface).top, ZERO)]
    for boundary in truth.diagram.boundaries:
        signs.append(Sign(space.margin(boundary.normal), NOT_ZERO))
    return space.solver.is_possible(signs)


def _misses_transition(function: Expr, boundary: BoundaryData) -> bool:
    """Whether a boundary is one value of a parameter, at which balls show a function not to be 0.

    That is quick and certain for an angle such as 31π/60 or 1.57, whose cosine z3 cannot handle.
    """
    assert boundary.equation
    left, right = boundary.equation.sides
    if not left.is_Symbol or right.free_symbols or function.free_symbols != {left}:
        return False
    at_transition = function.xreplace({left: right})
    if at_transition.has(sympy.I, sympy.nan, sympy.zoo, sympy.CRootOf, LeastRoot):
        return False
    return sign_of(at_transition) in (1, -1)


def _may_be_negative(radicand: Expr, truth: Truth) -> bool:
    """False only if a function is shown never to be negative at the allowed parameters."""
    space = truth.space_with([radicand])
    return not space.solver.is_ruled_out([Sign(-space.polynomial(radicand))])


def _boundary_on(surface: Expr, radicands: Sequence[Expr], truth: Truth) -> BoundaryData | None:
    """A true boundary on all of which a function is zero; None if there is none.

    At some point of it, none of the claim's `radicands` may be negative. The function alone does
    not show that, since a root cancels in √x·√x, or if it stands on both sides of the equality.
    Raises `Unsettled` if none is found, and some could not be ruled out.
    """
    is_settled = True
    for boundary in truth.diagram.boundaries:
        try:
            if not _lies_on(boundary, surface, radicands, truth):
                continue
        except Unsettled:
            is_settled = False
            continue
        if boundary.is_settled:
            return boundary
        is_settled = False
    if not is_settled:
        raise Unsettled
    return None


def _lies_on(
    boundary: BoundaryData, surface: Expr, radicands: Sequence[Expr], truth: Truth
) -> bool:
    """Whether a function is zero wherever it is real and two phases meet on a boundary.

    There must be such a point. A function of θ/2 need only be zero at a transition θ = value,
    and not a whole turn later too. Raises `Unsettled`.
    """
    parameters = truth.diagram.problem.parameters
    assert parameters and boundary.equation
    left, right = boundary.equation.sides
    angle = parameters.angles.get(left)
    if _vanishes_with(surface, radicands, _zero_on(left, right, angle), boundary, truth):
        return True
    claimed_angle = truth.parametrization.angles.get(left)
    if claimed_angle is None or claimed_angle == angle:
        return False
    if right.has(sympy.CRootOf):  # its polynomial does not tell one turn from the next
        raise Unsettled
    at_transition = surface.xreplace({left: right})
    if at_transition.has(sympy.I) or sign_of(at_transition) in (1, -1):
        return False
    in_this_turn = angles.zero_only_at(left, claimed_angle, right)
    return _vanishes_with(surface, radicands, in_this_turn, boundary, truth)


def _vanishes_with(
    surface: Expr, radicands: Sequence[Expr], equation: Expr, boundary: BoundaryData, truth: Truth
) -> bool:
    """As `_lies_on`, for the points of the boundary at which the function `equation` is zero."""
    space = truth.space_with([surface, equation, *radicands])
    claimed, true = space.field.quotient(surface).top, space.field.quotient(equation)
    if not radicands and divides(true.top, claimed):
        return True
    first, second = (truth.diagram.phases[number] for number in boundary.between)
    both_lowest = [*space.among_lowest(first), *space.among_lowest(second)]
    on_boundary = [Sign(true.top, ZERO), Sign(true.bottom, NOT_ZERO)]
    if space.solver.is_possible([*on_boundary, Sign(claimed, NOT_ZERO)], both_lowest):
        if space.field.has_constants:
            raise Unsettled  # z3 does not know that sin 2 is 2 sin 1 cos 1
        return False
    # The function may have no real value anywhere on the boundary. z3 knows only of the roots in
    # the statements that it is given, so the function must be among them.
    is_real = [Sign(claimed, ZERO)]
    for radicand in map(space.polynomial, radicands):
        # One that is negative on a part of the boundary must be positive on another. Otherwise the
        # claim may be real at a single point, as x = √(-y) is on the parabola y = x².
        if space.solver.is_possible([*on_boundary, Sign(-radicand)], both_lowest):
            is_real.append(Sign(radicand))
    return space.solver.is_possible([*on_boundary, *is_real], both_lowest)


def _zero_on(left: Expr, right: Expr, angle: Angle | None) -> Expr:
    """A function that is zero where `left` = `right`, and that a FunctionField can hold.

    That is their difference, but for two forms that one open parameter brings. x = c·CRootOf(p)
    becomes p(x/c), and the value of an `angle` becomes a condition on its cosine and sine.
    """
    root = next(iter(right.atoms(sympy.CRootOf)), None)
    if root is None:
        return left - right if angle is None else angles.zero_only_at(left, angle, right)
    if angle is None:
        coordinate, value = left, right
    else:  # the coordinate of an angle is the tangent of its half
        unit = left / angle.period
        coordinate = sympy.sin(unit) / (1 + sympy.cos(unit))
        (arctangent,) = (call for call in right.atoms(sympy.atan) if call.has(root))
        (value,) = arctangent.args
    # The coordinate's value is a rational multiple of the root, since sympy rescales polynomials.
    return root.poly.as_expr(coordinate * root / value)
