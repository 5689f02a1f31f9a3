"""Draws the energy or a density against a parameter, with matplotlib or as TikZ.

Each phase is a solid line, or a dashed grey one if it is not proved. A jump of the density is
dotted, and a kink of the energy has a dot.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from sympy import Expr, S

from exact_ladder.exact.affine import Span
from exact_ladder.exact.columns import Array
from exact_ladder.export.figures import look, tikz
from exact_ladder.export.figures.look import FormulaStyle
from exact_ladder.export.figures.titles import fixed_values
from exact_ladder.phases.curved.responses import Response
from exact_ladder.phases.curved.views import rounded

_WIDTH = 190.0  # points, of a panel in TikZ; with its margins it fits a journal's column
_HEIGHT = 145.0
_MARGINS = (46.0, 55.0)  # beside a panel, and above and below it together
_MOST_EXACT = 8  # transitions that get exact ticks


def draw_response(ax: Axes, response: Response) -> None:
    """Draw the curve on matplotlib's axes."""
    colour = look.CURVE_COLOUR
    unproved = []
    for piece in response.pieces:
        if piece.is_proved:
            ax.plot(*piece.points.T, color=colour, lw=1.6, solid_capstyle="butt")
        else:
            unproved += ax.plot(*piece.points.T, color="0.5", lw=1.6, ls="dashed")
    for joint in _joints(response):
        if response.density:
            ax.plot(*joint.T, color=colour, lw=0.7, ls="dotted")
        else:
            ax.plot(*joint[0], "o", color=colour, ms=3.5)
    if unproved:
        ax.legend(unproved[:1], [look.UNPROVED], prop=look.font())
    look.label_axes(ax, *_texts(response))
    for axis, ticks in zip((ax.xaxis, ax.yaxis), _ticks(response)):
        axis.set_ticks(list(ticks), list(ticks.values()), fontproperties=look.font(9))
    ax.set_xlim(*map(float, response.frame[0]))
    ax.set_ylim(*map(float, response.frame[1]))


def write_response(response: Response, standalone: bool) -> str:
    """The curve as one tikzpicture or, with `standalone`, as a document."""
    lines = [*_tikz_curve(response), *_tikz_axes(response)]
    return tikz.picture(lines, (_WIDTH + _MARGINS[0], _HEIGHT + _MARGINS[1]), standalone)


def _tikz_curve(response: Response) -> Iterator[str]:
    colour = f"color={tikz.rgb(look.CURVE_COLOUR[1:])}"
    yield r"\begin{scope}"
    yield f"  \\clip (0,0) rectangle {tikz.at_spot((_WIDTH, _HEIGHT))};"
    for piece in response.pieces:
        pen = colour if piece.is_proved else "black!50, dashed"
        yield f"  \\draw[{pen}, line width=1.6pt] {_path(response, piece.points)};"
    for joint in _joints(response):
        if response.density:
            yield f"  \\draw[{colour}, semithick, densely dotted] {_path(response, joint)};"
        else:
            yield f"  \\fill[{colour}] {_path(response, joint[:1])} circle (2);"
    yield r"\end{scope}"
    if not all(piece.is_proved for piece in response.pieces):
        start = tikz.at_spot((_WIDTH / 2 - 30, _HEIGHT - 10))
        words = f"node[right=3pt, black] {{{look.UNPROVED}}}"
        yield f"\\draw[black!50, dashed, line width=1.6pt] {start} -- +(15,0) {words};"


def _tikz_axes(response: Response) -> Iterator[str]:
    x_name, y_name, title = _texts(response)
    x_ticks, y_ticks = _ticks(response)
    left, bottom = (float(span.low) for span in response.frame)
    yield f"\\draw (0,0) rectangle {tikz.at_spot((_WIDTH, _HEIGHT))};"
    for x, text in x_ticks.items():
        start = _path(response, np.array([[x, bottom]]))
        yield f"\\draw {start} -- +(0,-3) node[below=2pt] {{{text}}};"
    for y, text in y_ticks.items():
        start = _path(response, np.array([[left, y]]))
        yield f"\\draw {start} -- +(-3,0) node[left=2pt] {{{text}}};"
    turn = "" if look.is_upright(y_name) else ", rotate=90"
    yield f"\\node[font=\\normalsize] at {tikz.at_spot((_WIDTH / 2, -22))} {{{x_name}}};"
    yield f"\\node[font=\\normalsize{turn}] at {tikz.at_spot((-35, _HEIGHT / 2))} {{{y_name}}};"
    at = tikz.at_spot((_WIDTH / 2, _HEIGHT + 6))
    yield f"\\node[font=\\small, anchor=base] at {at} {{{title}}};"


def _path(response: Response, points: Array) -> str:
    """Points of the curve as a path in the panel. TeX cannot compute with those far outside."""
    low, high = np.array(response.frame, float).T
    shares = np.clip((points - low) / (high - low), -50, 50)
    return " -- ".join(tikz.at_spot((x, y)) for x, y in (shares * (_WIDTH, _HEIGHT)).tolist())


def _joints(response: Response) -> Iterator[Array]:
    """At each transition, the end of the piece before it and the start of the one after it."""
    near = 1e-6 * float(response.frame[0].high - response.frame[0].low)
    for before, after in pairwise(response.pieces):
        if after.points[0, 0] - before.points[-1, 0] < near:
            yield np.array([before.points[-1], after.points[0]])


def _texts(response: Response) -> tuple[str, str, str]:
    """The names of the two axes, and the title."""
    problem = response.problem
    style = FormulaStyle(problem.model, problem.axis)
    if response.density:
        y_name = style.name_in_text(response.density)
    else:
        y_name = look.with_unit(style.math(style.epsilon), problem.model)
    title = ", ".join(fixed_values(problem))
    return style.name_in_text(response.parameter), y_name, title


def _ticks(response: Response) -> tuple[dict[float, str], dict[float, str]]:
    """The ticks of the two axes with their texts: at the transitions, and at the plateaus."""
    style = FormulaStyle(response.problem.model, response.problem.axis)
    transitions = []
    if 1 < len(response.transitions) <= _MOST_EXACT:
        transitions = [*response.transitions, S.Zero]
    plateaus = [piece.formula for piece in response.pieces]
    x_span, y_span = response.frame
    x_parts, y_parts = look.MOST_TICKS
    return (
        _exact_ticks(style, transitions, x_span, x_parts) or _round_ticks(x_span),
        _exact_ticks(style, plateaus, y_span, y_parts) or _round_ticks(y_span),
    )


def _exact_ticks(
    style: FormulaStyle, exact: Sequence[Expr], span: Span, usual_parts: int
) -> dict[float, str]:
    """Ticks at the simplest of some values; none unless all are rational and two get a tick.

    They may stand closer than usual: 3/4 of one of the `usual_parts` of the `span` apart.
    """
    if not all(value.is_Rational for value in exact):
        return {}
    values = sorted(value for value in set(map(rounded, exact)) if span.holds(value))
    if len(values) < 2:
        return {}
    share_of_axis = (values[-1] - values[0]) / (span.high - span.low)
    chosen = look.simplest_ticks(values, int(share_of_axis * usual_parts * 4 / 3))
    if len(chosen) < 2:
        return {}
    return {float(value): style.number_in_text(value) for value in chosen}


def _round_ticks(span: Span) -> dict[float, str]:
    low, high = map(float, span)
    values = MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    slack = 1e-9 * (high - low)
    inside = [x for x in map(float, values) if low - slack <= x <= high + slack]
    return {x: f"${look.tick_formula(x)}$" for x in inside}
