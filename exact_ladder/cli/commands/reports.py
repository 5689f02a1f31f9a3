"""The commands that solve or judge something, and report on it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from exact_ladder import limits
from exact_ladder.api import options
from exact_ladder.cli.commands import figures
from exact_ladder.cli.commands.shared import (
    BAD_INPUT,
    DONE,
    IMAGES,
    REFUTED,
    UNDECIDED,
    Outcome,
    load_model,
    notice_default_unit,
    reading_options,
    reviewed_format,
    written_report,
)
from exact_ladder.cli.formats import choose_format
from exact_ladder.errors import ParameterError

if TYPE_CHECKING:
    from exact_ladder.api.base import Result
    from exact_ladder.models.model import Model


def solve(args: Namespace) -> Outcome:
    from exact_ladder.api.solving import solve

    chosen = reviewed_format(args, options.SOLVE_FORMATS)
    options.SOLVE_FORMATS.review(chosen, per=args.per)
    has_energies = args.entropy or args.only not in ("boundaries", "states")
    options.SOLVE_PARTS.review("energies" if has_energies else "others", per=args.per)
    solution = solve(
        load_model(args),
        args.at,
        free=args.free,
        over=args.over,
        entropy=args.entropy,
        method=args.method or "auto",
        max_windows=args.max_windows,
        max_period=args.max_period,
    )
    if chosen in ("json", "csv"):
        notice_default_unit(solution.model, args)
    files = ((args.certificate, solution.certificate()),) if args.certificate else ()
    if chosen == "csv":
        return Outcome(solution.to_csv(), files=files)
    if chosen == "xyz":
        return Outcome(solution.to_xyz(), files=files)
    return Outcome(written_report(solution, args, chosen), files=files)


def polytope(args: Namespace) -> Outcome:
    """The frequency polytope, as a report or in cddlib's files: inequalities or vertices."""
    from exact_ladder.api.polytopes import part_mode, polytope
    from exact_ladder.api.posing import beyond_constants

    chosen = reviewed_format(args, options.POLYTOPE_FORMATS)
    part = part_mode(args.only)
    model = load_model(args)
    model.require_chain("`polytope`")
    given = {"per": args.per, "free": args.free, "over": args.over}
    options.POLYTOPE_FORMATS.review(chosen, **given, max_vertices=args.max_vertices)
    # Only densities are reviewed here. The polytope itself points out any values of couplings.
    fixed = [name for name in beyond_constants(model, args.at) if name in model.densities]
    options.POLYTOPE_PARTS.review(part, **given, at=", ".join(fixed) or None)

    is_cdd_file = chosen in ("ine", "ext")
    free = args.free
    if is_cdd_file or part == "equations":
        # These have no symbolic density, so the user need not choose one among several.
        unfixed = [name for name in model.densities if name not in fixed]
        free = free or (args.over is None and len(unfixed) > 1)
    limit = args.max_vertices or limits.POLYTOPE_VERTICES
    if is_cdd_file:
        return Outcome(_cdd_file(model, args, chosen, free, limit))
    result = polytope(model, args.at, free=free, over=args.over, max_vertices=limit)
    return Outcome(written_report(result, args, chosen))


def _cdd_file(model: Model, args: Namespace, chosen: str, free: bool, limit: int) -> str:
    """The frequency polytope's inequalities ("ine"), or up to `limit` vertices ("ext")."""
    from exact_ladder.chains.frequencies.polytope import constraints, vertices_of
    from exact_ladder.phases.posing import pose
    from exact_ladder.polyhedra.cdd_files import write_polyhedron

    model.require_classical("`polytope`", "quantum spins have no window frequencies")
    names, inequalities = constraints(pose(model, args.at, free, args.over))
    described = inequalities if chosen == "ine" else vertices_of(inequalities, limit)
    return write_polyhedron(described, f"columns: 1 {' '.join(names)}")


def _finite(args: Namespace, solve: Callable[..., Result]) -> Outcome:
    """What `ring` and `chain` share. `solve` is the API's function of the same name."""
    chosen = reviewed_format(args, options.REPORT_FORMATS)
    model = load_model(args)
    result = solve(
        model,
        args.cells,
        args.at,
        free=args.free,
        over=args.over,
        levels=args.levels,
        max_windows=args.max_windows or limits.WINDOWS,
    )
    if chosen == "json":
        notice_default_unit(model, args)
    return Outcome(written_report(result, args, chosen))


def ring(args: Namespace) -> Outcome:
    from exact_ladder.api.finite import ring

    return _finite(args, ring)


def chain(args: Namespace) -> Outcome:
    from exact_ladder.api.finite import chain

    return _finite(args, chain)


def thermal(args: Namespace) -> Outcome:
    """Formulas, a table of numbers or, in the format of an image, a figure."""
    from exact_ladder.api.thermal import thermal

    if args.format == "tikz":
        raise ParameterError("thermal figures do not come as TikZ; use a .pdf, or --format csv")
    chosen = choose_format(args.format, args.output, args.formats)
    if chosen in IMAGES:
        return figures.thermal(args, chosen)
    chosen = reviewed_format(args, options.THERMAL_FORMATS)
    options.THERMAL_FORMATS.review(chosen, quantity=args.quantity)
    if args.log and args.temperature is not None:
        from exact_ladder.chains.thermal.grids import read_temperatures

        is_range = read_temperatures(args.temperature, is_logarithmic=True).is_range
        options.THERMAL_GRIDS.review("spaced" if is_range else "listed", log=True)
    model = load_model(args)
    result = thermal(
        model,
        args.at,
        temperature=args.temperature,
        sweep=args.sweep,
        log=args.log,
        correlations=args.correlations,
        max_windows=args.max_windows or limits.THERMAL_WINDOWS,
    )
    if chosen in ("json", "csv"):
        notice_default_unit(model, args)
    return Outcome(result.to_csv() if chosen == "csv" else written_report(result, args, chosen))


def verify(args: Namespace) -> Outcome:
    from exact_ladder.api.verifying import verify
    from exact_ladder.claims import verdicts

    chosen = reviewed_format(args, options.REPORT_FORMATS)
    report = verify(
        args.claims,
        args.model,
        args.at,
        max_windows=args.max_windows,
        max_period=args.max_period,
        **reading_options(args),
    )
    errors = tuple(
        f"{report.data.path}, line {claim.line}: {claim.reason}"
        for claim in report.claims
        if claim.verdict == verdicts.UNREADABLE
    )
    files = ((args.certificate, report.certificate()),) if args.certificate else ()
    if errors:
        status = BAD_INPUT
    elif report.confirmed:
        status = DONE
    elif report.data.count(verdicts.REFUTED):
        status = REFUTED
    else:
        status = UNDECIDED
    return Outcome(written_report(report, args, chosen), status, errors, files)


def check(args: Namespace) -> Outcome:
    from exact_ladder.api.checking import check

    chosen = reviewed_format(args, options.REPORT_FORMATS)
    limit = args.max_windows or limits.WINDOWS
    result = check(args.file, args.model, max_windows=limit, **reading_options(args))
    return Outcome(written_report(result, args, chosen), DONE if result.valid else REFUTED)
