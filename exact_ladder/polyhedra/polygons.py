"""Convex polygons with rational corners, anticlockwise."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

_Corner = TypeVar("_Corner")

Point = tuple[Fraction, Fraction]
Line = tuple[int, int, int]  # a, b and c of a·x + b·y + c


def height(line: Line, point: Point) -> Fraction:
    return line[0] * point[0] + line[1] * point[1] + line[2]


def sides(polygon: Sequence[_Corner]) -> list[tuple[_Corner, _Corner]]:
    return list(zip(polygon, [*polygon[1:], *polygon[:1]]))


def clipped(polygon: Sequence[Point], line: Line) -> list[Point]:
    """The part of `polygon` on which `line` is not positive."""
    corners = []
    for start, end in sides(polygon):
        before, after = height(line, start), height(line, end)
        if before <= 0:
            corners.append(start)
        if before * after < 0:
            t = before / (before - after)
            corners.append((start[0] + t * (end[0] - start[0]), start[1] + t * (end[1] - start[1])))
    return corners


def area(polygon: Sequence[Point]) -> Fraction:
    return sum((p[0] * q[1] - q[0] * p[1] for p, q in sides(polygon)), Fraction(0)) / 2
