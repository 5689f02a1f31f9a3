"""The densities at which a model with quantum clusters has a plateau, for some parameters.

The correlation polytope takes each root in the clusters' levels as a coupling of its own. So it may
have critical values at which nothing happens once the roots are the functions that they are.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product

from exact_ladder.claims.parameters.energies import UNSETTLED
from exact_ladder.claims.parameters.truth import Truth
from exact_ladder.claims.scope import Scope
from exact_ladder.claims.solutions import SolvedProblems
from exact_ladder.claims.verdicts import Refutation, refute_list
from exact_ladder.exact.affine import Span
from exact_ladder.exact.real.signs import Sign, Unsettled


def refute_plateaus(
    claimed: Sequence[Fraction], scope: Scope, solved: SolvedProblems
) -> Refutation | None:
    """Compare with the plateaus in the scope's range, or with all if that is a point.

    The least and the greatest density are among them, as the plateaus of saturation.
    """
    problem = scope.problem
    parameters = problem.parameters
    assert parameters
    critical = solved.critical(scope)
    sides = [Span(low, high) for low, high in pairwise(critical)]
    sides_of = dict(zip(critical[1:-1], pairwise(sides)))  # the two ends have just one side

    def is_plateau(m: Fraction) -> bool:
        if m not in sides_of:
            return True
        below, above = (Truth(solved.diagram(problem, x), parameters) for x in sides_of[m])
        return _has_kink(below, above)

    true, in_doubt = [], []
    for m in critical:
        if scope.point is None and not scope.holds(m):
            continue
        try:
            if is_plateau(m):
                true.append(m)
        except Unsettled:
            in_doubt.append(m)
    missing = [m for m in true if m not in claimed]
    extra = [m for m in claimed if m not in (*true, *in_doubt)]
    return refute_list(missing, extra, "critical value") or (UNSETTLED if in_doubt else None)


def _has_kink(below: Truth, above: Truth) -> bool:
    """Whether the slope of ε(m) jumps between two adjacent intervals, for some parameters.

    The slope is the field, so the jump is the width of the plateau. It is never negative, as ε is
    convex. Raises `Unsettled`.
    """
    space = below.space
    is_settled = True
    for lower, upper in product(below.possible, above.possible):
        difference = above.energy(upper) - below.energy(lower)
        width = space.polynomial(difference.diff(below.axis))
        if width.is_zero():
            continue
        alone = [*space.alone_lowest(lower), *space.alone_lowest(upper)]
        among = [*space.among_lowest(lower), *space.among_lowest(upper)]
        try:
            if space.solver.witness([Sign(width), *alone]) is not None:
                return True
            # A phase that always ties with another is never alone the lowest.
            if space.solver.is_possible([Sign(width)], among):
                if space.field.has_constants:
                    raise Unsettled  # z3 does not know all relations between constants
                return True
        except Unsettled:
            is_settled = False
    if not is_settled:
        raise Unsettled
    return False
