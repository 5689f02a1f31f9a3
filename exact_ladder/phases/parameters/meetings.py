"""The surfaces in the parameters on which two phases meet.

Each phase has a margin that changes its sign there. Nearly always the two margins share a factor,
which is the surface's equation. But with roots, unlike factors can vanish together, as x and
√(1 + x) - 1 do. They then share a curve: a factor of their norms. The phases need not be neighbours
in the linear diagram: with J = x and K = x³, two walls vanish at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq_mpoly

from exact_ladder.exact.numbers import Vector
from exact_ladder.exact.real.crossings import CrossingFinder
from exact_ladder.exact.real.elimination import linear_variables
from exact_ladder.exact.real.generators import COSINE, SINE
from exact_ladder.exact.real.signs import NOT_ZERO, ZERO, Sign, Unsettled
from exact_ladder.exact.real.sweep import curves
from exact_ladder.phases.parameters.factors import divided_out, divides
from exact_ladder.phases.parameters.findings import Meeting
from exact_ladder.phases.parameters.relations import RelationWriter
from exact_ladder.phases.parameters.space import ParameterSpace
from exact_ladder.phases.results import PhaseData


class MeetingFinder:
    """Finds the boundaries between the phases of one space."""

    def __init__(self, space: ParameterSpace, writer: RelationWriter) -> None:
        self.space = space
        self.solver = space.solver
        self.writer = writer
        self._crossings = CrossingFinder(space.field, space.solver.domain)
        self._known_curves: dict[str, frozenset[str]] = {}

    def between(
        self, candidates: Sequence[PhaseData], first: int, second: int
    ) -> Iterator[Meeting]:
        """The surfaces on which two candidates meet, or on which that could not be ruled out."""
        one, other = candidates[first], candidates[second]
        of_one, of_other = self._factors_of(one), self._factors_of(other)
        of_both = of_one | of_other

        def has_roots(text: str) -> bool:  # a factor without any is its own curve
            return text not in self._curves(of_one[text])

        # A surface is listed once. Factors without roots come first, as their equation is simpler.
        listed: set[str] = set()  # the curves that have such an equation already
        for text in sorted(of_one, key=has_roots):
            factor = of_one[text]
            sharing = [k for k in of_both if self._share_a_curve(of_both[k], factor)]
            other_may_vanish = text in of_other or any(k in of_other for k in sharing)
            is_listed = bool(self._curves(factor)) and self._curves(factor) <= listed
            if is_listed or not other_may_vanish:
                continue
            unlike = [of_both[k] for k in sharing if k != text]
            try:
                is_settled = True
                if not self._meet_on(factor, unlike, one, other):
                    continue
            except Unsettled:
                is_settled = False
            if not has_roots(text):
                listed.add(text)
            vanishing = [wall for wall in one.walls if self._vanishes(wall, factor, one, other)]
            yield Meeting(first, second, self.writer.relation([factor], "="), vanishing, is_settled)

    def _factors_of(self, phase: PhaseData) -> dict[str, fmpq_mpoly]:
        """The factors through which the phase's margins can change sign, each under its text."""
        factors: dict[str, fmpq_mpoly] = {}
        for margin, _ in self.space.alone_lowest(phase):
            factors |= {str(factor): factor for factor in self.writer.deciding_factors(margin)[1]}
        return factors

    def _curves(self, polynomial: fmpq_mpoly) -> frozenset[str]:
        """The curves, or surfaces, that hold a polynomial's zeros. Each is given by its text."""
        key = str(polynomial)
        if key not in self._known_curves:
            found = [polynomial]
            with suppress(Unsettled):
                if self._needs_norms(polynomial):
                    found = curves(self.space.field, [polynomial], with_kinks=False)
            if not self.space.field.periods:  # a curve on which the domain ends is no boundary
                found = [curve for curve in found if Sign(curve) not in self.solver.domain]
            self._known_curves[key] = frozenset(map(str, found))
        return self._known_curves[key]

    def _share_a_curve(self, first: fmpq_mpoly, second: fmpq_mpoly) -> bool:
        return not self._curves(first).isdisjoint(self._curves(second))

    def _needs_norms(self, polynomial: fmpq_mpoly) -> bool:
        """Whether to eliminate a polynomial's roots, or else to take it as its own curve.

        Eliminating a least root is costly. It is skipped past the limit on effort, and for a
        surface h = ... that is solved for a parameter, which shares no curve with another.
        """
        field = self.space.field
        if not field.has_least_roots([polynomial]):
            return True
        is_solved = bool(linear_variables(field, [polynomial]))
        return not is_solved and self.solver.cells.is_within_limit([polynomial])

    def _meet_on(
        self, factor: fmpq_mpoly, unlike: Sequence[fmpq_mpoly], first: PhaseData, second: PhaseData
    ) -> bool:
        """Whether, somewhere on the surface factor = 0, each phase is lowest on one side of it.

        z3 is asked about points where the factor alone vanishes. So its "no" is final only if none
        of the `unlike` factors, which share a curve with it, can vanish there too. The
        methods are tried from cheap to costly. Raises `Unsettled` if none of them decides.
        """
        if self.space.field.coefficients:  # there are least roots
            with suppress(Unsettled):
                return self._meet_in_cells(factor, bool(unlike), first, second)
        if self.space.field.algebraic and self._is_seen_to_part(factor, first, second):
            return True
        is_alone = all(self._vanish_apart(factor, other, first, second) for other in unlike)
        with suppress(Unsettled):
            if self._z3_finds_meeting(factor, first, second, is_brief=True):
                return True
            if is_alone:
                return False
        # In a plane, look for neighbouring cells of the two phases. Those do not show whether a
        # coupling is undefined on the arc between them, so no divisor may vanish there.
        if not any(self._may_be_a_pole(factor, divisor) for divisor in self.space.divisors):
            regions = [self.space.alone_lowest(phase) for phase in (first, second)]
            in_plane = self.solver.are_neighbours(regions[0], regions[1], between=factor)
            if in_plane is not None:
                return in_plane
        meets = self._z3_finds_meeting(factor, first, second, is_brief=False)
        if not (meets or is_alone):
            raise Unsettled
        return meets

    def _meet_in_cells(
        self, factor: fmpq_mpoly, shares_a_curve: bool, first: PhaseData, second: PhaseData
    ) -> bool:
        """As `_meet_on`, without z3's equations, which least roots make too slow."""
        if not shares_a_curve:
            sides = (self._signs_on(factor, first, second, side) for side in (1, -1))
            return any(self.solver.is_crossed(factor, signs) for signs in sides)
        if self.solver.is_crossed(factor, self._beside(factor, first, second)):
            raise Unsettled
        return False

    def _is_seen_to_part(self, factor: fmpq_mpoly, first: PhaseData, second: PhaseData) -> bool:
        """Whether floats find, and balls confirm, a place with one phase on each side."""
        regions = [self.space.alone_lowest(phase) for phase in (first, second)]
        for side in (1, -1):
            sides = [[*regions[0], Sign(side * factor)], [*regions[1], Sign(-side * factor)]]
            signs = self._signs_on(factor, first, second, side)
            if self._crossings.is_crossed(side * factor, signs, sides):
                return True
        return False

    def _signs_on(
        self, factor: fmpq_mpoly, first: PhaseData, second: PhaseData, side: int
    ) -> list[Sign]:
        """What holds on the surface where the first phase is on this `side`, and the second not.

        A margin is factor^k · rest. Beside a point at which the factor alone vanishes, it has the
        sign of side^k · rest.
        """
        signs = []
        for phase, own_side in ((first, side), (second, -side)):
            for margin, _ in self.space.alone_lowest(phase):
                rest, power = divided_out(factor, margin)
                signs.append(Sign(rest * own_side**power))
        return signs

    def _vanish_apart(
        self, factor: fmpq_mpoly, other: fmpq_mpoly, first: PhaseData, second: PhaseData
    ) -> bool:
        """Whether it is certain that two factors share no zero that lies beside both phases."""
        signs = [Sign(factor, ZERO), Sign(other, ZERO), *self._beside(factor, first, second)]
        with suppress(Unsettled):
            return not self.solver.is_possible(signs, is_brief=True)
        return False

    def _beside(self, factor: fmpq_mpoly, first: PhaseData, second: PhaseData) -> list[Sign]:
        """What holds nearly everywhere on a boundary: margins off its curves are positive."""
        signs = [*self.space.alone_lowest(first), *self.space.alone_lowest(second)]
        return [x for x in signs if not self._may_vanish_with(x.polynomial, factor)]

    def _may_vanish_with(self, margin: fmpq_mpoly, factor: fmpq_mpoly) -> bool:
        return divides(factor, margin) or self._share_a_curve(margin, factor)

    def _vanishes(
        self, wall: Vector, factor: fmpq_mpoly, first: PhaseData, second: PhaseData
    ) -> bool:
        """Whether a wall's margin is certainly zero all over a boundary."""
        margin = self.space.margin(wall)
        if divides(factor, margin):
            return True
        if self._may_vanish_with(margin, factor):
            signs = [Sign(factor, ZERO), Sign(margin), *self._beside(factor, first, second)]
            with suppress(Unsettled):
                return not self.solver.is_possible(signs, is_brief=True)
        return False

    def _may_be_a_pole(self, factor: fmpq_mpoly, divisor: fmpq_mpoly) -> bool:
        """Whether a divisor may vanish on an arc of the surface. No curve shows the angle π."""
        generators = zip(self.space.field.generators, divisor.degrees())
        has_angle = any(degree > 0 and each.kind in (COSINE, SINE) for each, degree in generators)
        return has_angle or self._may_vanish_with(divisor, factor)

    def _z3_finds_meeting(
        self, factor: fmpq_mpoly, first: PhaseData, second: PhaseData, is_brief: bool
    ) -> bool:
        """Whether the surface has a point with a gradient, and with one phase on each side."""
        has_gradient = [Sign(slope, NOT_ZERO) for slope in self.space.field.gradient(factor)]
        for side in (1, -1):
            signs = [Sign(factor, ZERO), *self._signs_on(factor, first, second, side)]
            if self.solver.is_possible(signs, [has_gradient], is_brief):
                return True
        return False
