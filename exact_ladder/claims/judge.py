"""Gives each claim its verdict.

A claim's range of the density is cut at every value where anything changes. On each piece both the
claim and the truth are polynomials in the density, and they are compared as such. The claim is
confirmed if it holds on every piece, and refuted if it fails on one. It is undecided if it fails
nowhere for certain, but rests somewhere on what the solver could not prove.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from exact_ladder.claims.claim import Claim, ClaimedFrequencies
from exact_ladder.claims.configurations import refute_vertex
from exact_ladder.claims.conventions import other_convention
from exact_ladder.claims.energies import Comparison
from exact_ladder.claims.entries import Case, label_of, read_cases
from exact_ladder.claims.identities import refute_identity
from exact_ladder.claims.scope import Scope
from exact_ladder.claims.solutions import SolvedProblems
from exact_ladder.claims.unproved import IN_A_GAP, refute_where_proved
from exact_ladder.claims.variables import Variables
from exact_ladder.claims.verdicts import (
    CONFIRMED,
    REFUTED,
    UNDECIDED,
    UNREADABLE,
    Range,
    Refutation,
    VerdictData,
    listed,
    refute_list,
)
from exact_ladder.errors import ExactLadderError
from exact_ladder.exact.affine import Span
from exact_ladder.phases.problem import DATE_NUMBERS, require_in_range
from exact_ladder.phases.results import PhaseData
from exact_ladder.reading.papers.headings import readable
from exact_ladder.reading.papers.ledger import Entries

if TYPE_CHECKING:
    from exact_ladder.claims.parameters.judge import PieceJudge


class Judge:
    """Judges the claims of one file, which are all about the model of `variables`.

    `default` is the text of --at. It says where a claim holds, in all that it leaves unsaid.
    """

    def __init__(self, variables: Variables, solved: SolvedProblems, default: str = "") -> None:
        self.variables = variables
        self._default = default
        self._solved = solved
        self._density_meant_free = ""  # its name, once a refuted claim has held with it free

    def verdict(self, entries: Entries) -> VerdictData:
        """The verdict on one claim. A fault in the claim is a verdict too, and raises no error.

        A claim that names no density is made at every one. Papers often mean zero field by that,
        where the density is free. If that reading would be confirmed, the refutation says so.
        """
        verdict = self._verdict(entries, self._default)
        if verdict.verdict != REFUTED or verdict.claim is None:
            return verdict
        scope = verdict.claim.scope
        density = scope.problem.axis
        if not density or scope.low or scope.high:
            return verdict
        if self._verdict(entries, f"{self._default};free").verdict != CONFIRMED:
            return verdict
        self._density_meant_free = density
        hint = f" It holds if {density} is free, and not held: add --at free."
        return replace(verdict, why=(*verdict.why, hint))

    def convention(self, verdicts: Sequence[VerdictData]) -> str | None:
        """What would explain many refutations at once, given all verdicts that this judge gave."""
        if self._density_meant_free:
            return (
                f"A claim that names no {self._density_meant_free} is judged at every one. Some "
                "hold only if it is free, as in zero field: add --at free."
            )
        if all(verdict.verdict == CONFIRMED for verdict in verdicts):
            return None
        claims = [verdict.claim for verdict in verdicts if verdict.claim]
        return other_convention(claims, self._solved, self.variables.model)

    def _verdict(self, entries: Entries, default: str) -> VerdictData:
        """Read a claim with this `default` for its scope, and judge each of its cases."""
        label = label_of(entries)
        failures = []
        try:
            cases = read_cases(entries, self.variables, self._solved, default)
            context = cases[0].claim.scope.context
            if context:
                context_text, context_line = context
                label += f" (at {readable(context_text)}, as line {context_line} says)"
            for case in cases:
                refutation = self._refute(case.claim)
                if refutation:
                    failures.append(_failed(case, refutation, label, entries.line))
        except ExactLadderError as error:
            first_line = str(error).split("\n")[0]
            return VerdictData(label, UNREADABLE, entries.line, fault=str(error), why=(first_line,))
        if not failures:
            phases = [phase for case in cases for phase in self._phases_with_energy(case.claim)]
            distinct = tuple({phase.label: phase for phase in phases}.values())
            return VerdictData(
                label, CONFIRMED, entries.line, claim=cases[0].claim, phases=distinct
            )
        # One case that is false refutes the claim, even if others are undecided.
        refuted = [failure for failure in failures if failure.verdict == REFUTED]
        return (refuted or failures)[0]

    def _phases_with_energy(self, claim: Claim) -> list[PhaseData]:
        """The phases that have a claim's energy, on the intervals of its range.

        A claim's own label cannot be checked. With these beside it, the reader can see if a wrong
        sign has turned one phase's energy into another's.
        """
        if claim.energy is None and not (claim.in_parameters and claim.in_parameters.energy):
            return []
        pieces = self._solved.pieces(claim)
        intervals = [piece for piece in pieces if not piece.is_point]
        phases: list[PhaseData] = []
        for piece in intervals or pieces:
            if claim.energy is None:
                phases += self._in_parameters(claim, piece).phases_with_energy()
            else:
                diagram = self._solved.diagram(claim.scope.problem, piece)
                phases += Comparison(claim.energy, diagram).matching()
        return phases

    def _in_parameters(self, claim: Claim, piece: Span) -> PieceJudge:
        """The judge of a claim in parameters on one piece. Only this loads sympy."""
        from exact_ladder.claims.parameters.judge import PieceJudge

        return PieceJudge(claim, piece, self._solved)

    def _refute(self, claim: Claim) -> Refutation | None:
        """The first thing that is wrong with a claim, or cannot be decided; None if it is true."""
        refutation = self._refute_range(claim)
        if not refutation and claim.critical is not None:
            refutation = self._refute_critical(claim.critical, claim.scope)
        if not refutation and claim.identity:
            refutation = refute_identity(claim.identity, claim.scope, self.variables)
        if not refutation and claim.vertex:
            refutation = self._refute_vertex(claim.vertex, claim)
        if not refutation and claim.needs_diagram:
            refutation = self._refute_on_diagrams(claim)
        return refutation

    def _refute_range(self, claim: Claim) -> Refutation | None:
        """Refute a claim that is made at densities which no configuration has."""
        scope = claim.scope
        is_in_range = self._solved.is_in_range(scope)
        axis, point = scope.problem.axis, scope.point
        if axis and point is not None and (is_in_range or point in DATE_NUMBERS):
            # In range, this gives a notice if the value looks rounded. Out of range, it makes the
            # claim unreadable, since a spreadsheet has probably turned a fraction into a date.
            require_in_range(axis, point, self._solved.critical(scope))
        if is_in_range:
            return None
        # A state that was not found may reach further, unless the smallest ones span the range.
        # Critical values are never judged beside a gap.
        is_range_certain = scope.problem.model.terms.one_cell_spans_densities
        gaps_matter = not is_range_certain or claim.critical is not None
        if gaps_matter and self._has_gaps(scope):
            return IN_A_GAP
        possible = Range(self._solved.possible(scope), closed=(True, True))
        return Refutation(("configurations exist only for ", possible))

    def _has_gaps(self, scope: Scope) -> bool:
        """Whether some facet of the scope's hull is not proved, as can happen on a lattice."""
        return bool(self._solved.polytope(scope.problem).system.gaps)

    def _refute_critical(self, claimed: Sequence[Fraction], scope: Scope) -> Refutation | None:
        """Compare with the critical values in the scope's range, or with all if that is a point."""
        if self._has_gaps(scope):  # a gap could hide a vertex, and so a critical value
            return IN_A_GAP
        if self.variables.model.is_quantum:
            from exact_ladder.claims.parameters.plateaus import refute_plateaus

            return refute_plateaus(claimed, scope, self._solved)
        true = list(self._solved.critical(scope))
        if scope.point is None:
            true = [m for m in true if scope.holds(m)]
        missing = [m for m in true if m not in claimed]
        extra = [m for m in claimed if m not in true]
        return refute_list(missing, extra, "critical value")

    def _refute_vertex(self, vertex: ClaimedFrequencies, claim: Claim) -> Refutation | None:
        """Refute the claim's `vertex` on the first piece of the range where it is not a vertex."""
        problem = claim.scope.problem
        for piece in self._solved.pieces(claim):
            refutation = refute_vertex(vertex, self.variables.graph, problem, piece)
            if refutation:
                return _on_piece(piece, refutation) if problem.axis else refutation
        return None

    def _refute_on_diagrams(self, claim: Claim) -> Refutation | None:
        """Judge what a claim says about phases on each piece, and tell where it does hold."""
        scope = claim.scope
        failures: dict[Span, Refutation] = {}
        true_on = []
        for piece in self._solved.pieces(claim):
            refutation = self._refute_on_piece(claim, piece)
            if refutation:
                failures[piece] = refutation
            else:
                true_on.append(piece)
        if not failures:
            return None

        # A certain failure tells more than an undecided one, and an interval more than a point.
        worst = min(failures, key=lambda piece: (failures[piece].is_undecided, piece.is_point))
        refutation = failures[worst]
        if scope.problem.axis and scope.point is None:
            refutation = _on_piece(worst, refutation)
        if true_on:
            why = (*refutation.why, ". The claim does hold for ", *listed(_merged(true_on)))
            refutation = replace(refutation, why=why)
        return refutation

    def _refute_on_piece(self, claim: Claim, piece: Span) -> Refutation | None:
        problem = claim.scope.problem
        if problem.parameters:
            return self._in_parameters(claim, piece).refutation()
        diagram = self._solved.diagram(problem, piece)
        in_region = self._solved.diagram(claim.region, piece) if claim.region else None
        return refute_where_proved(claim, diagram, self._solved.polytope(problem), in_region)


def _failed(case: Case, refutation: Refutation, label: str, line: int) -> VerdictData:
    """The verdict on a case that is not confirmed. Its reason names the signs of the case."""
    why = (*refutation.why, ".")
    if case.conditions:
        why = (f"where {' and '.join(case.conditions)}, ", *why)
    verdict = UNDECIDED if refutation.is_undecided else REFUTED
    return VerdictData(
        label, verdict, line, counterexample=refutation.counterexample, why=why, claim=case.claim
    )


def _on_piece(piece: Span, refutation: Refutation) -> Refutation:
    """The same refutation, with words such as "for 0 < m < 1/3," before its reason."""
    return replace(refutation, why=("for ", Range(piece), ", ", *refutation.why))


def _merged(pieces: Sequence[Span]) -> list[Range]:
    """Join points and open intervals, which come in rising order, into as few ranges as can be.

    Two pieces join if they meet at a value that belongs to one of them. Two open intervals with
    the point between them missing do not.
    """
    ranges: list[Range] = []
    for piece in pieces:
        merged = Range(piece, closed=(piece.is_point, piece.is_point))
        if ranges:
            last = ranges[-1]
            has_low, has_high = last.closed
            if last.span.high == piece.low and (has_high or piece.is_point):
                ranges.pop()
                merged = Range(Span(last.span.low, piece.high), closed=(has_low, piece.is_point))
        ranges.append(merged)
    return ranges
