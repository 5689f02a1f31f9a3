"""The commands that write input files: polyhedra for cddlib and lrs, and models."""

from __future__ import annotations

from argparse import Namespace

from exact_ladder import limits
from exact_ladder.api import options
from exact_ladder.cli.commands.shared import Outcome, reading_options
from exact_ladder.cli.formats import choose_format, promised_by, review_name
from exact_ladder.errors import LimitError


def convert(args: Namespace) -> Outcome:
    """A polyhedron's vertices from its inequalities, or its inequalities from its vertices."""
    from exact_ladder.polyhedra.cdd_files import read_polyhedron, write_polyhedron
    from exact_ladder.polyhedra.polyhedron import Inequalities

    polyhedron = read_polyhedron(args.file)
    limit = args.max_vertices or limits.CONVERTED_ROWS
    chosen = choose_format(args.format, args.output, args.formats)
    if chosen == "text":
        chosen = "ext" if isinstance(polyhedron, Inequalities) else "ine"
    # Each of the two representations says within the file which it is.
    is_representation = promised_by(args.output) in ("ine", "ext")
    review_name(args.output, chosen, is_chosen=args.format is not None or is_representation)
    try:
        converted = polyhedron.converted(limit)
    except LimitError:
        raise LimitError(
            f"{args.file}: the answer, or a step on the way to it, has more than "
            f"{limit:,} rows; raise the limit with --max-vertices"
        ) from None
    if chosen != "json":
        return Outcome(write_polyhedron(converted))
    from exact_ladder.export.json.polyhedra import polyhedron_json

    return Outcome(polyhedron_json(converted))


def models(args: Namespace) -> Outcome:
    """The list of the catalog or, given a name or a formula, that model's file."""
    from exact_ladder.api.posing import beyond_constants
    from exact_ladder.export.reports import catalog as catalog_report
    from exact_ladder.models.files import load

    chosen = choose_format(args.format, args.output, args.formats)
    reading = reading_options(args)
    written = "toml" if chosen == "text" and args.name is not None else chosen
    review_name(args.output, written, is_chosen=args.format is not None)
    if args.name is None:
        catalog_report.require_readable(args.at, reading)
        # JSON holds each model's file, and so applies the options of reading to each.
        idle = reading if chosen == "text" else {}
        options.MODELS_LISTS.review("catalog", at=args.at or None, **idle)
    elif args.at:
        unused = beyond_constants(load(args.name, args.at, **reading), args.at)
        options.MODELS_LISTS.review("file", at=", ".join(unused) or None)
    show = catalog_report.as_json if chosen == "json" else catalog_report.as_text
    return Outcome(show(args.name, args.at, reading))
