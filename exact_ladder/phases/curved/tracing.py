"""The outline of a region in the unit square, of which one can only ask whether a point is in it.

Marching squares (from contourpy) finds the edges of a grid that the outline crosses, and the order
in which it does. Bisection then finds the crossing on each edge. It needs no smooth function, so
poles, kinks and the ends of the domain do no harm.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator

from exact_ladder.exact.columns import Array

FINE = 400  # grid points along a side: two or more to each point (1/72 inch) of a panel
BEYOND_FRAME = -2  # in place of the code on the other side of an outline
_BISECTIONS = 18  # a crossing is then known to 10⁻⁸ of the side
_TOLERANCE = 2e-4  # of the side, by which a simplified line may stray; no printer shows it
# The grid keeps unlike distances from the sides, so that no point is on a line such as x = y.
_LEAST = np.array([1.3e-6, 2.9e-6])
_GREATEST = 1 - np.array([4.1e-6, 0.7e-6])

Classifier = Callable[[Array], Array]
"""Gives a whole number, its code, to each spot of an array with the shape (point, 2)."""


class Outline(NamedTuple):
    """A ring: a closed line around a region or a hole in it. The region lies on its left.

    Attributes:
        inner, outer: Spots just inside and just outside the region, with the shape (point, 2).
        neighbours: The code at each outer spot, or BEYOND_FRAME.
        is_on_grid: Whether that is the code of the next grid point too. If not, the neighbour is
            thinner there than the grid, and has no ring of its own along this one.
    """

    inner: Array
    outer: Array
    neighbours: Array
    is_on_grid: Array

    @property
    def well_inside(self) -> Array:
        """The outer spots mirrored in the inner ones, which may be within rounding of the line."""
        return np.asarray(2 * self.inner - self.outer)


def grid(size: int) -> Array:
    """The spots of a square grid, row by row from the bottom, with the shape (size², 2)."""
    columns, rows = np.meshgrid(np.arange(size), np.arange(size))
    return _spots(np.column_stack([columns.ravel(), rows.ravel()]), size)


def _spots(indices: Array, size: int) -> Array:
    """The spots of some pairs (column, row). One beyond the grid is put back on its rim."""
    return np.asarray(_LEAST + np.clip(indices / (size - 1), 0, 1) * (_GREATEST - _LEAST))


def pieces(classify: Classifier, codes: Array, code: int) -> list[list[Outline]]:
    """Each connected piece of the region with this `code`: its outer ring, and then its holes.

    `codes` are those of `grid(size)`, with the shape (row, column).

    >>> def in_disc(spots): return (np.hypot(*(spots - 0.5).T) < 0.25).astype(int)
    >>> ((frame, hole),) = pieces(in_disc, in_disc(grid(20)).reshape(20, 20), code=0)
    >>> round(area(frame.inner), 2), round(area(hole.inner), 2)  # π/16 is 0.196
    (1.0, -0.19)
    """
    padded = np.pad(codes, 1, constant_values=BEYOND_FRAME)
    squares = contour_generator(z=(padded == code).astype(float), fill_type="OuterOffset")
    outlines: Any = squares.filled(0.5, 2)
    midpoints, offsets = outlines  # for each piece; its rings begin at the offsets
    if not midpoints:
        return []
    crossings = _crossings(classify, padded, code, np.concatenate(midpoints))
    found = []
    done = 0  # the crossings of earlier pieces
    for starts in offsets:
        rings = []
        for start, end in zip(starts[:-1] + done, starts[1:] + done):
            rings.append(Outline(*(array[start:end] for array in crossings)))
        found.append(rings)
        done += int(starts[-1])
    return found


def _crossings(classify: Classifier, padded: Array, code: int, midpoints: Array) -> Outline:
    """Where the outline crosses each edge of the `padded` grid. Edges are given by midpoints."""
    # A midpoint has one whole and one half coordinate. The quarters guard against their rounding.
    first = np.floor(midpoints + 0.25).astype(int)  # (edge, 2): the column and the row of one end
    second = np.ceil(midpoints - 0.25).astype(int)
    is_first_inside = (padded[first[:, 1], first[:, 0]] == code)[:, None]
    inner_ends = np.where(is_first_inside, first, second)
    outer_ends = np.where(is_first_inside, second, first)
    on_grid = padded[outer_ends[:, 1], outer_ends[:, 0]]

    size = len(padded) - 2
    inner = _spots(inner_ends - 1, size)
    outer = _spots(outer_ends - 1, size)
    for _ in range(_BISECTIONS):
        middle = (inner + outer) / 2
        is_inside = (classify(middle) == code)[:, None]
        inner = np.where(is_inside, middle, inner)
        outer = np.where(is_inside, outer, middle)
    # The outer spot may be within rounding of the boundary, where both sides seem lowest.
    outer = outer + 8 * (outer - inner)
    neighbours = np.where(on_grid == BEYOND_FRAME, BEYOND_FRAME, classify(outer))
    return Outline(inner, outer, neighbours, neighbours == on_grid)


def area(ring: Array) -> float:
    """The area within a closed line of spots, by the shoelace formula; negative if clockwise."""
    x, y = ring.T
    return float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) / 2)


def simplified(line: Array) -> Array:
    """Few of a line's spots that still trace it, by the Ramer-Douglas-Peucker algorithm.

    A chord replaces a stretch if no spot is far from it. If one is, the stretch is cut there.

    >>> simplified(np.array([[0, 0], [0.5, 0], [1, 0], [1, 1]])).tolist()
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]
    """
    spots = line[:, 0] + 1j * line[:, 1]  # so that dividing by a chord lays it from 0 to 1
    kept = {0, len(line) - 1}
    pending = [(0, len(line) - 1)]
    while pending:
        start, end = pending.pop()
        chord = spots[end] - spots[start]
        offsets = spots[start : end + 1] - spots[start]
        nearest = np.clip((offsets / chord).real, 0, 1) * chord if chord else 0
        distances = np.abs(offsets - nearest)
        if distances.max() > _TOLERANCE:
            furthest = start + int(distances.argmax())
            kept.add(furthest)
            pending += [(start, furthest), (furthest, end)]
    return line[sorted(kept)]
