"""The commands that draw: `plot`, and `thermal` if it writes an image."""

from __future__ import annotations

import os
from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

from exact_ladder import limits
from exact_ladder.api import options
from exact_ladder.cli.commands.shared import IMAGES, Outcome, load_model, notice_default_unit
from exact_ladder.cli.formats import promised_by, review_name
from exact_ladder.errors import ParameterError, notify

if TYPE_CHECKING:
    from exact_ladder.models.model import Model


def plot(args: Namespace) -> Outcome:
    """A figure of ground states, as an image or as TikZ."""
    _use_no_screen()
    from exact_ladder.api.figures import plot, tikz
    from exact_ladder.export.figures.files import image, plain_settings

    chosen = args.format or promised_by(args.output)
    if chosen == "tikz":
        chosen = "latex"
    if chosen not in (*IMAGES, "latex"):
        raise ParameterError(f"{args.output}: the name must end in .pdf, .svg, .png or .tex")
    review_name(args.output, chosen, is_chosen=True)
    mode = "tikz" if chosen == "latex" else "image"
    drawing = {"state": args.state, "cells": args.cells}
    options.FIGURE_FORMATS.review(mode, **drawing, standalone=args.standalone)
    model = load_model(args)
    _notice_assumptions(model, args)
    shared = {
        "free": args.free,
        "over": args.over,
        "figure": args.figure,
        "axes": args.axes,
        "frame": args.frame,
        "max_windows": args.max_windows,
        "max_period": args.max_period,
        "per": args.per,
    }
    if mode == "tikz":
        with plain_settings():
            return Outcome(tikz(model, args.at, **shared, standalone=args.standalone))
    return Outcome(image(chosen, lambda: plot(model, args.at, **shared, **drawing)))


def thermal(args: Namespace, chosen: str) -> Outcome:
    """The command `thermal`, if the `chosen` format is that of an image."""
    if args.temperature is None:
        raise ParameterError("a figure needs --temperature, as in 1/5,1 or 0.01:2:200")
    _use_no_screen()
    from exact_ladder.api.thermal import thermal_figure
    from exact_ladder.export.figures.files import image

    if not args.output:
        raise ParameterError(f"a figure goes to a file; add -o figure.{chosen}")
    review_name(args.output, chosen, is_chosen=True)
    idle = {"full": args.full, "ascii": args.ascii, "correlations": args.correlations}
    options.THERMAL_FORMATS.review("image", **idle, standalone=args.standalone)
    model = load_model(args)
    _notice_assumptions(model, args)
    notice_default_unit(model, args)
    shown = {"temperature": args.temperature, "sweep": args.sweep, "quantity": args.quantity}
    limit = args.max_windows or limits.THERMAL_WINDOWS
    draw = partial(thermal_figure, model, args.at, **shown, log=args.log, max_windows=limit)
    return Outcome(image(chosen, draw))


def _notice_assumptions(model: Model, args: Namespace) -> None:
    """For a figure, which has no room to say how a formula was read."""
    from exact_ladder.export.reports.models import brief_assumptions
    from exact_ladder.models.files import is_in_catalog

    if model.assumptions and not is_in_catalog(args.model):
        notify(brief_assumptions(model.assumptions))


def _use_no_screen() -> None:
    """Files need none, whatever the user's own plots use. matplotlib reads this as it loads."""
    os.environ["MPLBACKEND"] = "agg"
