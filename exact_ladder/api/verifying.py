"""Judging the claims of a paper or a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from exact_ladder import progress
from exact_ladder.api.base import Result
from exact_ladder.api.options import VERIFY_REPORTS
from exact_ladder.api.solving import require_positive, solve, system_for
from exact_ladder.chains.infinite import Chain
from exact_ladder.claims import verdicts
from exact_ladder.claims.judge import Judge
from exact_ladder.claims.scope import before_reduction, read_scope
from exact_ladder.claims.solutions import SolvedProblems
from exact_ladder.claims.subject import PAPER, model_of
from exact_ladder.claims.variables import Variables
from exact_ladder.errors import located
from exact_ladder.export.formats import Page
from exact_ladder.export.json.text import Json
from exact_ladder.export.json.verdicts import report_json
from exact_ladder.export.notation.sentences import reason, written
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports.verdicts import report_blocks
from exact_ladder.models.files import ModelLike, Reading
from exact_ladder.models.model import Model
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.conditions import Assignments, Relation
from exact_ladder.reading.papers.claim_files import ClaimFile
from exact_ladder.reading.papers.ledger import Skipped
from exact_ladder.reading.text import PathLike
from exact_ladder.reading.values import read_number

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True)
class Counterexample:
    """At `at`, `state` is a ground state, and its energy is not the one claimed.

    In a model with parameters a number may be irrational, and is then a sympy expression.
    """

    at: Mapping[str, Fraction | Expr]
    state: str
    energy: Fraction | Expr
    claimed: Fraction | Expr


@dataclass(frozen=True)
class Verdict:
    """`verdict` is "confirmed", "refuted", "undecided", or "unreadable" if it was not judged."""

    label: str
    verdict: str
    line: int
    reason: str = ""
    counterexample: Counterexample | None = None


@dataclass(frozen=True, repr=False)
class Report(Result):
    """The verdicts on a file's claims."""

    data: verdicts.ReportData
    max_windows: int | None = None
    max_period: int | None = None

    def __repr__(self) -> str:
        confirmed = self.data.count(verdicts.CONFIRMED)
        return f"<Report: {confirmed} of {len(self.claims)} claims confirmed>"

    @property
    def confirmed(self) -> bool:
        """Whether every claim is confirmed."""
        return self.data.confirmed

    @cached_property
    def claims(self) -> tuple[Verdict, ...]:
        return tuple(map(self._in_words, self.data.claims))

    @property
    def convention(self) -> str | None:
        """What would explain a table that is off as a whole."""
        return self.data.convention

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        """The lines that are neither claims nor headers."""
        return self.data.skipped

    def certificate(self) -> str:
        """A proof of the model's whole diagram, against which the claims were judged.

        It is about the couplings. The model's own definitions and restrictions apply to it. A
        quantum model may be solvable only at the values and ties that all its claims share, so
        those apply too, and a density is symbolic only if some claim holds one.
        """
        model = self.data.model
        at: list[Relation] = []
        over = model.densities[0] if model.densities else None
        if model.is_quantum:
            problems = [each.claim.scope.problem for each in self.data.claims if each.claim]
            at = _shared_relations(model, problems)
            over = next((problem.axis for problem in problems if problem.axis), None)
        free = over is None and any(name not in model.free for name in model.densities)
        return solve(
            model,
            at,
            free=free,
            over=over,
            max_windows=self.max_windows,
            max_period=self.max_period,
        ).certificate()

    def _in_words(self, verdict: verdicts.VerdictData) -> Verdict:
        """The public form of a verdict, with its reason and its state written out as text."""
        model = verdict.spelled_in(self.data.model)
        found = verdict.counterexample
        example = None
        if found:
            state = written(Style(model), (found.state,))
            example = Counterexample(found.at, state, found.energy, found.claimed)
        return Verdict(
            verdict.label, verdict.verdict, verdict.line, reason(model, verdict), example
        )

    def _page(self) -> Page:
        return Page(
            self.data.model, None, lambda style, options: report_blocks(style, self.data, options)
        )

    def _review(self, full: bool, only: str | None) -> None:
        VERIFY_REPORTS.review("verdicts", full=full)

    def _json(self) -> Json:
        return report_json(self.data)


def verify(
    claims: PathLike | None = None,
    model: ModelLike | None = None,
    at: Assignments = None,
    *,
    max_windows: int | None = None,
    max_period: int | None = None,
    **reading: Unpack[Reading],
) -> Report:
    """Judge the claims in a TeX, Markdown, CSV or TOML file; by default, those of arXiv:2511.05948.

    `model` is needed for a table, and overrides the one that a TOML file names. `at` says where
    the claims hold that do not say so themselves.

    >>> verify().confirmed
    True
    """
    file = ClaimFile(PAPER if claims is None else claims)
    where = _as_text(at)
    loaded = model_of(file, model, where, **reading)
    with located("at"):
        # A fault in it is one error, and not one for each row.
        if loaded.is_quantum:
            default = before_reduction(loaded, where)
        else:
            default = read_scope(loaded, where, ["free"]).problem
    judge = _judge_for(loaded, default, where, max_windows, max_period)
    rows, skipped = file.rows(judge.variables.vocabulary())
    judged: list[verdicts.VerdictData] = []
    for entries in rows:
        progress.report(f"claim {len(judged) + 1} of {len(rows)}")
        judged.append(judge.verdict(entries))
    name = PAPER.name if claims is None else str(claims)
    problems = [default, *(verdict.claim.scope.problem for verdict in judged if verdict.claim)]
    return Report(
        verdicts.ReportData(
            _with_assumptions(loaded, problems),
            name,
            tuple(judged),
            judge.convention(judged),
            tuple(skipped),
            where,
        ),
        max_windows,
        max_period,
    )


def _judge_for(
    model: Model, default: Problem, where: str, max_windows: int | None, max_period: int | None
) -> Judge:
    """The judge of a model's claims. `default` is the problem of --at, whose text is `where`.

    All problems of a classical model share one system. A quantum model is reduced anew for each,
    since its clusters' levels depend on the couplings' values and ties.
    """
    if model.is_quantum:
        require_positive(max_windows=max_windows, max_period=max_period)
        solved = SolvedProblems(lambda problem: system_for(problem, max_windows, max_period))
        return Judge(Variables(model, None, default.parameters), solved, where)
    system = system_for(Problem(model, {}, None, is_general=True), max_windows, max_period)
    graph = system.graph if isinstance(system, Chain) else None
    return Judge(Variables(model, graph, default.parameters), SolvedProblems(system.posed), where)


def _shared_relations(model: Model, problems: Sequence[Problem]) -> list[Relation]:
    """What all problems say of a quantum model's couplings, beside the model's own relations."""
    from exact_ladder.phases.parameters.reading import density_of

    own = len(model.relations)  # these come first in what each problem has as typed
    lists = [each.parameters.typed[own:] for each in problems if each.parameters]
    if not lists:
        return []
    shared = []
    for relation in lists[0]:
        if all(relation in typed for typed in lists) and not density_of(model, relation):
            shared.append(relation)
    return shared


def _with_assumptions(model: Model, problems: Sequence[Problem]) -> Model:
    """The model with what any of the problems assumes: that a new name is a parameter."""
    assumptions: dict[frozenset[str], str] = {}  # by their words, since names come in any order
    for problem in problems:
        for assumption in problem.model.assumptions:
            assumptions.setdefault(frozenset(assumption.replace(",", "").split()), assumption)
    return model.replaced(assumptions=tuple(assumptions.values()))


def _as_text(at: Assignments) -> str:
    """`at` as a claim would spell it, so that it can be joined to each claim's own conditions."""
    if isinstance(at, Mapping):
        values = (x if isinstance(x, str) else read_number(x) for x in at.values())
        return ", ".join(f"{name}={value}" for name, value in zip(at, values))
    return at if isinstance(at, str) else ", ".join(map(str, at or ()))
