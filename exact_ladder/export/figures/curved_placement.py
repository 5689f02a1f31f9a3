"""Finds places for the labels of a panel in parameters, whose regions need not be convex.

The order, the tags and the key are those of `placement.py`. Lengths are in points.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import atan2, ceil, degrees, dist, floor, pi

import numpy as np
import sympy

from exact_ladder.exact.columns import Array
from exact_ladder.exact.real.named_roots import LeastRoot
from exact_ladder.export.figures import labels
from exact_ladder.export.figures.labels import Picture
from exact_ladder.export.figures.look import MARK_RADIUS, FormulaStyle
from exact_ladder.export.figures.placement import (
    FRACTIONS_OF_LINE,
    LINE_CLEARANCE,
    NEVER_TURNED,
    PADDING,
    REGION_CLEARANCE,
    Label,
    Placement,
)
from exact_ladder.export.figures.rooms import Room, at_lengths, length_of
from exact_ladder.export.figures.shapes import ConvexShape, moved, reading_angle
from exact_ladder.export.figures.titles import fixed_parameters
from exact_ladder.export.notation import expressions
from exact_ladder.phases.parameters.data import ParameterRelation
from exact_ladder.phases.planes import DISC_RADIUS, Curve, Region
from exact_ladder.phases.results import PhaseData

_TURNS = range(-75, 91, 15)  # degrees, at which a label may stand if it does not fit level
_SHORTEST_LABELLED = 5.0  # a shorter piece of a boundary is not worth a tag
_MOST_BULGE = 5.0  # by which a curve may leave the chord along which its label runs
_OFF_RIM = 3.0  # from a circle to the label of a transition
_KEY_RISE = 28.0  # a circle has no axis below it, so its key stands this much higher
_ANGLE_STEPS = [Fraction(1, n) for n in (24, 12, 8, 6, 4, 2, 1)] + [Fraction(2)]  # times π
_MOST_ANGLE_STEPS = 5
_TEXT_ALLOWANCE = 6  # since TikZ sets words in a wider font than they are measured in
_LONGEST_LEADER = 48  # from a mark to its state; if that does not fit, a tag stands for it


class CurvedPlacement(Placement):
    """One panel in parameters, with all its labels placed."""

    def _place_labels(self) -> None:
        self.style = FormulaStyle(self.plane.problem.model, self.plane.problem.axis)
        self._is_angle_named = False  # on a circle
        paths = [np.array([self.spot(x) for x in curve.points]) for curve in self.plane.curves]
        for path in paths:
            self._lines += [ConvexShape(ends) for ends in pairwise(map(tuple, path.tolist()))]
        phase_lines = [self._shape(line.ends) for line in self.plane.lines]
        self._lines += phase_lines
        for mark in self.plane.marks:  # no label may hide a mark
            x, y = self.spot(mark.point)
            side = Picture(width=2 * MARK_RADIUS, height=2 * MARK_RADIUS)
            self._boxes.append(ConvexShape(Label(side, (x, y)).box))

        self._label_regions_and_marks(paths)
        self._label_phases(phase_lines, regions=())
        self._label_curves(paths)
        if self.plane.is_circle and not self._is_angle_named:
            self._label_start_of_circle()
        for phase in self.plane.unsettled:
            self._key.enter("unsettled", self._state(phase))
        self._define_roots()

    def _define_roots(self) -> None:
        """Say in the key what each named root is that stands in a boundary's equation."""
        roots: set[LeastRoot] = set()
        for curve in self.plane.curves:
            for side in curve.equation.sides if curve.equation else ():
                roots |= side.atoms(LeastRoot)
        for root in sorted(roots, key=lambda root: (len(root.name), root.name)):
            name = self.style.name(root.name)
            if root.is_number:
                digits = self.style.decimal(f"{float(root):.6g}")
                name += f" \\approx {digits}"
            start = labels.text(f"${name}$:")
            start += labels.text("least root of", margin=_TEXT_ALLOWANCE)
            self._key.enter_formula(start, expressions.polynomial_of(self.style, root))

    @property
    def key_top(self) -> float:
        return super().key_top - (_KEY_RISE if self.plane.is_circle else 0)

    def _conditions(self) -> list[str]:
        return fixed_parameters(self.plane.problem)

    def angle_ticks(self, axis: int) -> dict[float, str]:
        parameters = self.plane.problem.parameters
        assert parameters
        if self.plane.axes[axis] not in [symbol.name for symbol in parameters.angles]:
            return {}
        low, high = (float(end) / pi for end in self.plane.frame[axis])
        for step in _ANGLE_STEPS:
            multiples = range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)
            if 2 <= len(multiples) <= _MOST_ANGLE_STEPS:
                angles = [sympy.Rational(k * step) * sympy.pi for k in multiples]
                return {float(angle): self._formula(angle) for angle in angles}
        return {}

    def _formula(self, formula: sympy.Expr) -> str:
        return expressions.expression(self.style, formula)

    # Phases

    def _label_regions_and_marks(self, paths: Sequence[Array]) -> None:
        """Label each piece with its state or else a tag, and then each mark."""
        # A phase too thin to see may run through another, and so may its boundaries.
        taken = [self.spot(mark.point) for mark in self.plane.marks]
        if self.plane.marks:
            for path in paths:
                taken += at_lengths(path, np.arange(0, length_of(path), 3)).tolist()
        unlabelled = []
        for region in self.plane.regions:
            if region.proved_part:
                continue  # it lies on top of a piece of the same phase
            room = Room(self._rings(region), taken)
            picture = self._states([region.phase, *region.degenerate])
            if not self._place_in_room(room, picture):
                unlabelled.append((room, picture))
        tags: dict[Picture, Picture] = {}  # all pieces of a phase share one

        def tag_of(picture: Picture) -> Picture:
            if picture not in tags:
                tags[picture] = self._state_tag(picture)
            return tags[picture]

        for room, picture in unlabelled:
            if not self._place_in_room(room, tag_of(picture)):
                self._place_with_leader(room.deepest, tag_of(picture))
        for mark in self.plane.marks:
            picture = self._states([mark.phase])
            if not self._place_with_leader(self.spot(mark.point), picture, _LONGEST_LEADER):
                self._place_with_leader(self.spot(mark.point), tag_of(picture))

    def _states(self, phases: Sequence[PhaseData]) -> Picture:
        """The label of some degenerate phases. That of an unsettled one ends in a question mark."""
        picture = Picture()
        for position, phase in enumerate(phases):
            if position:
                picture += labels.text(",") + labels.space(2)
            picture += self._state(phase)
            if phase.in_parameters is None and phase.ground.is_proved:
                picture += labels.text("?", margin=1)
        return picture

    def _rings(self, region: Region) -> list[Array]:
        """The outline and the holes of a region, as closed lines with the shape (point, 2)."""
        rings = []
        for corners in (region.corners, *region.holes):
            rings.append(np.array([self.spot(point) for point in (*corners, corners[0])]))
        return rings

    def _place_in_room(self, room: Room, picture: Picture) -> bool:
        """Put a picture where it has most room in a region: level if it fits so, or else turned."""
        choices: list[Sequence[int]] = [[0]]
        if picture.width > NEVER_TURNED:
            choices.append(_TURNS)
        for angles in choices:
            options = [room.best_place(picture, angle) for angle in angles]
            clearance, label = max(options, key=lambda option: round(option[0], 1))
            if clearance > REGION_CLEARANCE and self._place_if_free(label):
                return True
        return False

    # Boundaries

    def _label_curves(self, paths: Sequence[Array]) -> None:
        """Label each piece of a boundary with its equation or a letter, the longest piece first."""
        pieces = sorted(zip(self.plane.curves, paths), key=lambda piece: -length_of(piece[1]))
        labelled: set[tuple[ParameterRelation, tuple[int, ...]]] = set()
        for curve, path in pieces:
            if curve.equation is None or length_of(path) < _SHORTEST_LABELLED:
                continue
            # Both sides of a boundary with a thin phase may give it, so it may come twice.
            place = (curve.equation, tuple(np.rint(path.mean(axis=0) / 20).tolist()))
            if place in labelled:
                continue
            labelled.add(place)
            if self.plane.is_circle and self._label_at_rim(curve, path):
                continue
            equation = self._equation(curve.equation)
            if self._place_beside(path, labels.text(equation)):
                continue
            if self.has_letters:
                self._place_tag_on_path(path, self._key.equation_tag(equation))
            else:
                self.omits_equations = True

    def _equation(self, equation: ParameterRelation) -> str:
        """An equation as text. A value with no closed form has its digits, and its polynomial.

        For an angle θ, that is the polynomial of τ = tan(θ/2), or of tan(θ/2n) if the couplings
        repeat only after n turns.
        """
        style = self.style
        parameter, value = equation.sides
        if not value.has(sympy.CRootOf):
            return style.math(expressions.relation(style, equation))
        assert self.plane.problem.parameters
        angle = self.plane.problem.parameters.angles.get(parameter)
        if angle:
            (arctangent,) = value.atoms(sympy.atan)
            (tangent,) = arctangent.args
            # The angle may have the arctangent with a minus sign, since sympy takes that out.
            sign = sympy.sign(value.coeff(arctangent))
            polynomial = _minimal_polynomial(sign * tangent, sympy.Symbol("tau"))
        else:
            polynomial = _minimal_polynomial(value, parameter)
        name = self._formula(parameter)
        digits = style.decimal(f"{float(value):.6g}")
        parts = [f"{name} \\approx {digits}", f"{self._formula(polynomial)} = 0"]
        if angle:
            parts.append(f"\\tau = \\tan({name}/{2 * angle.period})")
        return ", ".join(map(style.math, parts))

    def _label_at_rim(self, curve: Curve, path: Array) -> bool:
        """Put a transition's angle outside the circle, where its radius ends."""
        assert curve.equation
        left, right = curve.equation.sides
        if not left.is_Symbol or right.has(sympy.CRootOf):
            return False
        centre = self.width / 2, self.height / 2
        x, y = max(path.tolist(), key=lambda spot: dist(spot, centre))
        angle = degrees(atan2(y - centre[1], x - centre[0]))
        if right == 0:  # this label names the angle too
            self._is_angle_named = True
            picture = labels.text(self._equation(curve.equation))
        else:
            picture = labels.text(self.style.math(self._formula(right)))
        if self._place_outside(angle, picture):
            return True
        # Along the tangent there is room for a longer formula.
        radius = DISC_RADIUS * min(self.width, self.height) + _OFF_RIM + picture.height / 2
        tangent = angle % 180 - 90
        return self._place_if_free(Label(picture, moved(centre, angle, radius), tangent))

    def _label_start_of_circle(self) -> None:
        """Name the angle where it is 0, or on the next half-axis that has the room."""
        name = self.style.name(self.plane.axes[0])
        for quarters in range(4):
            value = self._formula(quarters * sympy.pi / 2)
            if self._place_outside(90 * quarters, labels.text(f"${name} = {value}$"), tick=True):
                return

    def _place_outside(self, angle: float, picture: Picture, tick: bool = False) -> bool:
        """Put a level picture just outside the circle, at `angle` degrees."""
        centre = self.width / 2, self.height / 2
        radius = DISC_RADIUS * min(self.width, self.height)
        cosine, sine = moved((0, 0), angle, 1)
        x, y = moved(centre, angle, radius + _OFF_RIM)
        # The box touches that spot with the side, or the corner, that faces the circle.
        x += np.clip(2 * cosine, -1, 1) * (picture.width / 2 + PADDING)
        y += np.clip(2 * sine, -1, 1) * (picture.height / 2 + PADDING / 2)
        points_at = moved(centre, angle, radius) if tick else None
        return self._place_if_free(Label(picture, (float(x), float(y)), points_at=points_at))

    def _place_beside(self, path: Array, picture: Picture) -> bool:
        """Put a picture along a chord of a curve, near its middle, and clear of all lines."""
        length = length_of(path)
        half = picture.width / 2 + PADDING
        beside = picture.height / 2 + PADDING / 2 + LINE_CLEARANCE
        for fraction, side in product(FRACTIONS_OF_LINE, (1, -1)):
            middle = fraction * length
            if min(middle, length - middle) <= half:
                continue
            arc = at_lengths(path, np.linspace(middle - half, middle + half, 15))
            start, end = (tuple(spot) for spot in np.round(arc[[0, -1]], 2).tolist())
            angle = reading_angle([start, end])
            foot = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            heights = (arc - foot) @ moved((0, 0), angle, 0, side)
            if np.ptp(heights) > _MOST_BULGE:
                continue
            label = Label(picture, moved(foot, angle, 0, side * (heights.max() + beside)), angle)
            if self._place_if_free(label, avoiding=self._lines):
                return True
        return False

    def _place_tag_on_path(self, path: Array, tag: Picture) -> None:
        """Put a tag on top of a curve, clear of other lines, or else nearby with a leader."""
        own = set(map(tuple, path.tolist()))
        others = [line for line in self._lines if not own.issuperset(line.corners)]
        spots = at_lengths(path, np.array(FRACTIONS_OF_LINE) * length_of(path)).tolist()
        for x, y in spots:
            if self._place_if_free(Label(tag, (x, y)), avoiding=others):
                return
        self._place_with_leader((spots[0][0], spots[0][1]), tag)


def _minimal_polynomial(number: sympy.Expr, unknown: sympy.Symbol) -> sympy.Expr:
    """The minimal polynomial of a rational multiple of a CRootOf, with coprime integers.

    sympy rescales a root to make its polynomial smaller, so that polynomial alone will not do.

    >>> x = sympy.Symbol("x")
    >>> number = sympy.CRootOf(x**3 - 4 * x - 8, 0)
    >>> number, _minimal_polynomial(number, x)
    (2*CRootOf(x**3 - x - 1, 0), x**3 - 4*x - 8)
    """
    scale, root = number.as_coeff_Mul()
    rescaled = sympy.Poly(root.poly.as_expr(unknown / scale), unknown)
    _, integral = rescaled.monic().clear_denoms()
    return integral.as_expr()
