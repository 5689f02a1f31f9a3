"""What a command returns, and the steps from its options to a model, a format and a report."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING, NamedTuple

from exact_ladder.api.options import OptionTable
from exact_ladder.cli.formats import choose_format, review_name
from exact_ladder.cli.output import can_show

if TYPE_CHECKING:
    from exact_ladder.api.base import Result
    from exact_ladder.models.files import Reading
    from exact_ladder.models.model import Model


DONE, REFUTED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130  # exit statuses
IMAGES = ("pdf", "svg", "png")
_SYMBOLS = "●○εψ≤→Σ∈"  # a terminal that cannot show these gets ASCII


class Outcome(NamedTuple):
    """All that a command writes. Nothing is written until the command has returned it."""

    output: str | list[str] | bytes  # a large text comes in pieces
    status: int = DONE
    errors: tuple[str, ...] = ()
    files: tuple[tuple[str, str], ...] = ()  # the path and text of each, besides the output


def reviewed_format(args: Namespace, table: OptionTable) -> str:
    """The format to write, once the file's name and the options of `table` are known to suit it."""
    asked = args.format or ("latex" if args.standalone else None)
    chosen = choose_format(asked, args.output, args.formats)
    review_name(args.output, chosen, is_chosen=asked is not None)
    table.review(
        chosen, only=args.only, full=args.full, ascii=args.ascii, standalone=args.standalone
    )
    return chosen


def written_report(result: Result, args: Namespace, chosen: str) -> str | list[str]:
    """A result in the `chosen` one of the formats that all results have: JSON, LaTeX or text."""
    if chosen == "json":
        return list(result.json_parts())
    if chosen == "latex":
        return result.to_latex(standalone=args.standalone, full=args.full, only=args.only)
    ascii = args.ascii or not (args.output or can_show(_SYMBOLS))
    return result.to_text(full=args.full, ascii=ascii, only=args.only)


def notice_default_unit(model: Model, args: Namespace) -> None:
    """For formats with no room for a sentence: say if "per site" may not be what is expected."""
    from exact_ladder.export.reports.units import notice_unit

    if args.per is None:
        notice_unit(model)


def reading_options(args: Namespace) -> Reading:
    """The options that say how to read a model, as keyword arguments of the API."""
    return {
        "values": ";".join(args.values) if args.values else None,
        "spin": ";".join(args.spin) if args.spin else None,
        "range": args.range,
        "lattice": args.lattice,
        "atoms": args.atoms,
        "tube": args.tube,
        "per": args.per,
    }


def load_model(args: Namespace) -> Model:
    from exact_ladder.models.files import load

    return load(args.model, args.at, **reading_options(args))
