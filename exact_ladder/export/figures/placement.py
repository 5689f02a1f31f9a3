"""Finds places for the labels of one panel, where none overlaps another.

This is greedy label placement (see [LabelPlacement] in docs/references.md). Each label has a fixed
list of candidate places, and once placed it is never moved. So the most important go first: the
phases' states, and then the boundaries' equations.

A label that does not fit is replaced by a short tag, a capital for a phase or a small letter for a
boundary, which the key below the panel explains. A tag that does not fit either stands nearby, with
a leader line. If the figure has a gallery of tilings, a phase is labelled by their letters there.

Lengths are in points, from the panel's lower left corner, and angles in degrees. The constants are
a matter of taste: they trade the room around labels against how many fit.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import dist, inf

from exact_ladder.export.figures import key, labels
from exact_ladder.export.figures.labels import Picture
from exact_ladder.export.figures.look import FigureStyle
from exact_ladder.export.figures.shapes import ConvexShape, moved, reading_angle
from exact_ladder.export.figures.state_index import StateIndex
from exact_ladder.export.notation.sketches import Spot
from exact_ladder.phases.frames import require_drawable
from exact_ladder.phases.planes import Plane, Region, Wall
from exact_ladder.phases.results import PhaseData
from exact_ladder.polyhedra.polygons import Point, sides

PADDING = 1.2  # of a label's white box at each end, and half of this above and below
_LETTER_MARGIN = 0.5  # on each side of the letters of tilings
_PANEL_CLEARANCE = 1  # the least room between a label and the panel's frame

# Within a region
_GRID = 28  # candidate centres along each side of the region's bounding box
PULL_TO_MIDDLE = 0.03  # the clearance that is worth as much as being one point nearer the middle
REGION_CLEARANCE = 0.5
NEVER_TURNED = 20  # a label up to this wide gains too little from being turned

# Along a line
FRACTIONS_OF_LINE = (0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2, 0.88, 0.12)  # from its middle outwards
LINE_CLEARANCE = 0.9  # between the line and a label beside it
_END_CLEARANCE = 1

# With a leader line. No direction is along an axis, where the leader could hide in a boundary.
_LEADER_LENGTHS = range(12, 200, 6)
_LEADER_ANGLES = range(20, 380, 30)
_LONGEST_DETOUR = 48  # a leader grows up to this length in order to stay clear of other labels
_LEADER_TIP = 5  # this much of it may touch them, as it does the ring of a tiny phase

# The key
_KEY_TOP = 38.0
_KEY_MARGIN = 4  # below it


@dataclass(frozen=True)
class Label:
    """A picture with its place and angle. A leader line joins it to `points_at`, if that is set."""

    picture: Picture
    centre: Spot
    angle: float = 0
    points_at: Spot | None = None

    def spot(self, along: float, across: float) -> Spot:
        """The place in the panel that is `along` and `across` the label, from its centre."""
        return moved(self.centre, self.angle, along, across)

    @property
    def box(self) -> list[Spot]:
        """The corners of the white box behind the label, anticlockwise."""
        half_width = self.picture.width / 2 + PADDING
        half_height = self.picture.height / 2 + PADDING / 2
        return [
            moved(self.centre, self.angle, -half_width, -half_height),
            moved(self.centre, self.angle, half_width, -half_height),
            moved(self.centre, self.angle, half_width, half_height),
            moved(self.centre, self.angle, -half_width, half_height),
        ]


class Placement:
    """One panel of a given size, with all its labels placed.

    Attributes
    ----------
    plane : the phase diagram, in exact coordinates.
    width, height : the size of the panel, in points.
    inside : the labels within the panel.
    key : the entries below the panel, which say what each tag stands for.
    index : the letters of the figure's tilings, if it has a gallery of them.
    has_letters : whether a boundary gets a letter if its equation does not fit, or else nothing.
    omits_equations : whether a boundary has got nothing.
    """

    def __init__(
        self,
        plane: Plane,
        width: float,
        height: float,
        index: StateIndex | None = None,
        has_letters: bool = True,
    ) -> None:
        self.index = index or StateIndex()
        self.has_letters = has_letters
        self.omits_equations = False
        for span in plane.frame:
            require_drawable(span)
        self.plane = plane
        self.width = width
        self.height = height
        self.style = FigureStyle(plane.problem.model, plane.problem.axis)
        self.inside: list[Label] = []
        self._boxes: list[ConvexShape] = []  # of the labels inside
        self._key = key.PanelKey(width)
        self._frame = ConvexShape([(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)])
        self._lines: list[ConvexShape] = []  # which labels should not cover
        self._place_labels()
        self.key = [Label(*entry) for entry in self._key.set_below(self.key_top)]

    def _place_labels(self) -> None:
        plane = self.plane
        # A wall is a boundary. A phase that has a single density is a line too, if that is an axis.
        walls = [self._shape(wall.ends) for wall in plane.walls]
        phase_lines = [self._shape(line.ends) for line in plane.lines]
        self._lines = walls + phase_lines
        self._label_phases(phase_lines, plane.regions)
        for wall, line in zip(plane.walls, walls):
            self._label_wall(wall, line)

    @property
    def key_top(self) -> float:
        """The distance from the panel down to the first line of its key."""
        return _KEY_TOP

    @property
    def key_height(self) -> float:
        """The room that the key needs below the panel, beyond that of the axis."""
        if not self.key:
            return 0
        last_line = self.key[-1].centre[1]
        return key.LINE + _KEY_MARGIN - self.key_top - last_line

    @property
    def letter_count(self) -> int:
        """How many equations stand in the key."""
        return self._key.letter_count

    @property
    def title(self) -> str:
        """Where the diagram holds: its density, and what is free, fixed or tied."""
        problem = self.plane.problem
        style = self.style
        parts = []
        if problem.axis and self.plane.span:
            parts.append(style.span_in_text(self.plane.span))
        parts += [f"{style.name_in_text(name)} free" for name in problem.released]
        for name, value in problem.fixed.items():
            if name != problem.axis:
                parts.append(style.math(style.assignment(name, value)))
        return ", ".join(parts + self._conditions())

    def _conditions(self) -> list[str]:
        """What the title says after the fixed values."""
        return self.style.ties_in_text(self.plane.problem.couplings.ties)

    def angle_ticks(self, axis: int) -> dict[float, str]:
        """If the x axis (0) or the y axis (1) is an angle: multiples of π, with their formulas."""
        return {}

    def spot(self, point: Point) -> Spot:
        """The place in the panel of an exact point of the phase diagram."""
        x_range, y_range = self.plane.frame
        x = (point[0] - x_range.low) / (x_range.high - x_range.low)
        y = (point[1] - y_range.low) / (y_range.high - y_range.low)
        return float(x) * self.width, float(y) * self.height

    def _shape(self, points: Sequence[Point]) -> ConvexShape:
        """A region or a line of the phase diagram, as a shape in the panel."""
        return ConvexShape([self.spot(point) for point in points])

    # What is labelled, and in which order

    def _state(self, phase: PhaseData) -> Picture:
        """A phase's label: the letters of its tilings if they have any, and else its state."""
        formula = self.index.formula(phase)
        if not formula:
            return labels.state(self.style, phase)
        doubt = "" if phase.ground.is_proved else "?"
        return labels.text(f"${formula}${doubt}", margin=_LETTER_MARGIN)

    def _label_phases(self, phase_lines: Sequence[ConvexShape], regions: Sequence[Region]) -> None:
        """Label each phase with its state, and afterwards tag those whose state did not fit."""
        unlabelled_lines = []
        for pure, line in zip(self.plane.lines, phase_lines):
            (_, first_y), (_, second_y) = line.corners
            is_horizontal = abs(first_y - second_y) < 1e-6
            if not self._place_along(line, self._state(pure.phase), is_horizontal):
                unlabelled_lines.append((pure.phase, line))
        unlabelled_regions = []
        for region in regions:
            polygon = self._shape(region.corners)
            is_placed = self._place_within(polygon, self._state(region.phase))
            if not is_placed and not self._is_told_by_lines(region):
                unlabelled_regions.append((region.phase, polygon))

        for phase, polygon in unlabelled_regions:
            tag = self._state_tag(self._state(phase))
            if not self._place_within(polygon, tag):
                self._place_with_leader(polygon.middle, tag)
        for phase, line in unlabelled_lines:
            self._place_tag_on(line, self._state_tag(self._state(phase)))

    def _is_told_by_lines(self, region: Region) -> bool:
        """Whether a region mixes tilings whose own lines bound it, so it needs no tag."""
        plane = self.plane
        if not self.index.states or not plane.lines:
            return False
        axis = plane.axes.index(str(plane.problem.axis))
        return all(corner[axis] in plane.critical for corner in region.corners)

    def _label_wall(self, wall: Wall, line: ConvexShape) -> None:
        """Label a boundary with its equation or, if that does not fit, with a letter."""
        equation = self.style.math(self.style.relation(wall.equation))
        if self._place_along(line, labels.text(equation), on_top=False):
            return
        if self.has_letters:
            self._place_tag_on(line, self._key.equation_tag(equation))
        else:
            self.omits_equations = True

    def _state_tag(self, state: Picture) -> Picture:
        """The tag for a phase's label. The letters of tilings serve as their own tag."""
        return state if self.index.states else self._key.state_tag(state)

    # The candidate places. A method that returns a bool says whether it placed the picture.

    def _place_within(self, polygon: ConvexShape, picture: Picture) -> bool:
        """Put a picture where it has most room in a region: level, or along the longest side."""
        if polygon.thickness < min(picture.width, picture.height):
            return False
        middle = polygon.middle
        centres = [middle, *_grid_over(polygon)]

        def merit(label: Label) -> float:
            """The room around a label, less a little for its distance from the middle."""
            room = polygon.clearance(label.box)
            # Rounded, so that ties in a symmetric region fall the same way on every machine.
            return round(room - PULL_TO_MIDDLE * dist(label.centre, middle), 6)

        angles: list[float] = [0]
        slope = reading_angle(max(sides(polygon.corners), key=lambda side: dist(*side)))
        if slope and picture.width > NEVER_TURNED:
            angles.append(slope)
        for angle in angles:
            best = max((Label(picture, centre, angle) for centre in centres), key=merit)
            if polygon.clearance(best.box) > REGION_CLEARANCE and self._place_if_free(best):
                return True
        return False

    def _place_along(self, line: ConvexShape, picture: Picture, on_top: bool) -> bool:
        """Put a picture near the middle of a line, clear of all other lines.

        With `on_top` it is level and covers the line. Otherwise it runs beside the line.
        """
        (left_x, left_y), (right_x, right_y) = sorted(line.corners)
        length = dist(*line.corners)
        if on_top:
            angle: float = 0
            offsets = [0.0]
        else:
            angle = reading_angle(line.corners)
            beside = picture.height / 2 + PADDING / 2 + LINE_CLEARANCE
            offsets = [beside, -beside]
        other_lines = [other for other in self._lines if other is not line]
        for fraction, offset in product(FRACTIONS_OF_LINE, offsets):
            to_nearer_end = min(fraction, 1 - fraction) * length
            if to_nearer_end <= picture.width / 2 + _END_CLEARANCE:
                continue
            foot = left_x + fraction * (right_x - left_x), left_y + fraction * (right_y - left_y)
            label = Label(picture, moved(foot, angle, 0, offset), angle)
            if self._place_if_free(label, avoiding=other_lines):
                return True
        return False

    def _place_tag_on(self, line: ConvexShape, tag: Picture) -> None:
        """Put a tag on top of a line or, failing that, nearby with a leader to its middle."""
        if not self._place_along(line, tag, on_top=True):
            self._place_with_leader(line.middle, tag)

    def _place_with_leader(self, target: Spot, picture: Picture, longest: float = inf) -> bool:
        """Put a picture in the nearest free place around `target`, or leave it out if none is."""
        # A leader that passes behind another label is the last resort.
        for may_hide, length, angle in product((False, True), _LEADER_LENGTHS, _LEADER_ANGLES):
            if length > (longest if may_hide else min(longest, _LONGEST_DETOUR)):
                continue
            label = Label(picture, moved(target, angle, length), points_at=target)
            leader = ConvexShape([label.centre, moved(target, angle, _LEADER_TIP)])
            if not may_hide and any(leader.touches(box) for box in self._boxes):
                continue
            if self._place_if_free(label, avoiding=self._lines):
                self._lines.append(leader)
                return True
        return False

    def _place_if_free(self, label: Label, avoiding: Sequence[ConvexShape] = ()) -> bool:
        """Keep a label if it is within the frame, and clear of all others and of `avoiding`."""
        box = ConvexShape(label.box)
        if self._frame.clearance(box.corners) < _PANEL_CLEARANCE:
            return False
        if any(box.touches(obstacle) for obstacle in (*avoiding, *self._boxes)):
            return False
        self.inside.append(label)
        self._boxes.append(box)
        return True


def _grid_over(polygon: ConvexShape) -> list[Spot]:
    """The centres of the cells of a regular grid on a polygon's bounding box."""
    xs, ys = zip(*polygon.corners)
    fractions = [(k + 0.5) / _GRID for k in range(_GRID)]
    grid_xs = [min(xs) + fraction * (max(xs) - min(xs)) for fraction in fractions]
    grid_ys = [min(ys) + fraction * (max(ys) - min(ys)) for fraction in fractions]
    return list(product(grid_xs, grid_ys))
