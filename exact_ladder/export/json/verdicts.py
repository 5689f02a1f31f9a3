"""The JSON of `verify`."""

from exact_ladder.claims.verdicts import ReportData, VerdictData
from exact_ladder.export.json.lattices import tilings
from exact_ladder.export.json.models import understood
from exact_ladder.export.json.text import Json
from exact_ladder.export.notation import sentences
from exact_ladder.export.notation.style import Style
from exact_ladder.lattices.grounds import Domains
from exact_ladder.models.model import Model


def report_json(report: ReportData) -> Json:
    """The verdict on each claim of a file, and the lines of it that were not judged."""
    return {
        "model": report.model.name,
        "understood": understood(report.model),
        "per": report.model.per,
        "at": report.at or None,
        "convention": report.convention,
        "claims": [_verdict(report.model, verdict) for verdict in report.claims],
        "skipped": [line._asdict() for line in report.skipped],
    }


def _verdict(model: Model, verdict: VerdictData) -> Json:
    """The verdict on one claim, with its reason and its counterexample if it has them."""
    style = Style(verdict.spelled_in(model))
    written: Json = {"label": verdict.label, "verdict": verdict.verdict, "line": verdict.line}
    reason = sentences.reason(style.model, verdict)
    if reason:
        written["reason"] = reason
    if verdict.phases:
        written["phases"] = [phase.label for phase in verdict.phases]
    example = verdict.counterexample
    if example:
        counterexample: Json = {
            "at": {name: str(value) for name, value in example.at.items()},
            "state": sentences.written(style, (example.state,)),
            "energy": str(example.energy),
            "claimed": str(example.claimed),
        }
        if isinstance(example.state, Domains):
            counterexample["tilings"] = tilings(style, example.state)
        written["counterexample"] = counterexample
    return written
