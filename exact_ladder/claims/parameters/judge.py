"""Judges what a claim says about phases in parameters, on one piece of its range."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import sympy

from exact_ladder.claims.claim import Claim
from exact_ladder.claims.parameters.boundaries import refute_boundary
from exact_ladder.claims.parameters.data import ClaimedFunction, ClaimInParameters
from exact_ladder.claims.parameters.energies import UNSETTLED, matches, refute_energy
from exact_ladder.claims.parameters.regions import refute_region
from exact_ladder.claims.parameters.roots import with_definitions
from exact_ladder.claims.parameters.truth import Truth
from exact_ladder.claims.phase_claims import (
    KIND_UNDETERMINED,
    measurements,
    refute_by_measurement,
    refute_kind,
)
from exact_ladder.claims.solutions import SolvedProblems
from exact_ladder.claims.unproved import IN_A_GAP
from exact_ladder.claims.verdicts import InParameters, Refutation, refute_list
from exact_ladder.exact.affine import Affine, Span
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.phases.results import PhaseData


class PieceJudge:
    """Judges one claim, whose scope has parameters, on one of `SolvedProblems.pieces`."""

    def __init__(self, claim: Claim, piece: Span, solved: SolvedProblems) -> None:
        problem = claim.scope.problem
        assert problem.parameters
        self._claim = claim
        self._formulas = claim.in_parameters or ClaimInParameters(problem.parameters)
        self._solved = solved
        self._truth = Truth(solved.diagram(problem, piece), self._formulas.parametrization)

    def phases_with_energy(self) -> list[PhaseData]:
        """The phases that have the claim's `energy`; none if it states none."""
        energy = self._formulas.energy
        return matches(energy, self._truth).phases if energy else []

    def refutation(self) -> Refutation | None:
        """The first statement that is false or, if none is, the first that is undecided."""
        undecided = None
        for refutation in self._tests():
            if refutation and not refutation.is_undecided:
                return replace(refutation, why=with_definitions(refutation.why))
            undecided = undecided or refutation
        return undecided

    def _tests(self) -> Iterator[Refutation | None]:
        formulas = self._formulas
        yield from self._tests_of_one_phase()
        if formulas.phases:
            yield self._refute_phase_list(formulas.phases)
        if formulas.boundary:
            yield refute_boundary(formulas.boundary, formulas.may_be_definition, self._truth)

    def _tests_of_one_phase(self) -> Iterator[Refutation | None]:
        """Test the energy, states and frequencies, and then the kind and region of their phase.

        A state is a ground state of a phase just if it has the held densities, and the phase's
        energy throughout its region. So it is judged by measuring it, as a claimed energy.
        """
        truth, problem = self._truth, self._claim.scope.problem
        energy = self._formulas.energy
        phases = list(truth.diagram.phases)  # those that all statements so far fit
        is_settled = True
        if energy:
            found = matches(energy, truth)
            refutation = refute_energy(energy, found, truth, self._solved)
            if refutation:
                yield refutation
                return
            phases, is_settled = found.phases, found.is_settled

        polytope = self._solved.polytope(problem)
        for opening, measured in measurements(self._claim, truth.diagram, polytope):
            if isinstance(measured, Refutation):
                yield measured
                return
            own = self._as_claimed_function(measured.energy)
            described = InParameters(own.value)
            if measured.densities != problem.target(truth.diagram.span):
                yield refute_by_measurement(opening, described, measured, problem)
                return
            found = matches(own, truth)
            refutation = refute_energy(own, found, truth, self._solved)
            if refutation:
                why = (f"{opening}energy ", described, ", and ", *refutation.why)
                yield replace(refutation, why=why)
                return
            phases = [phase for phase in phases if phase in found.phases]
            is_settled = is_settled and found.is_settled
            if not phases:
                of_other_phase = refute_by_measurement(opening, described, measured, problem)
                yield of_other_phase if is_settled else UNSETTLED
                return
            energy = energy or own

        if energy and self._claim.kind:
            yield self._refute_kind(self._claim.kind, phases, is_settled)
        for region in self._formulas.regions:
            assert energy  # a region alone is unreadable
            yield refute_region(energy, phases, region, truth)

    def _as_claimed_function(self, per_site: Mapping[str, Affine]) -> ClaimedFunction:
        """An energy that is linear in the problem's keys, in parameters and the reported unit."""
        truth = self._truth
        terms = []
        for coefficient, function in zip(per_site.values(), truth.space.expressions):
            linear = to_sympy(coefficient.constant) + to_sympy(coefficient.slope) * truth.axis
            terms.append(linear * truth.diagram.problem.model.sites_per_unit * function)
        return ClaimedFunction(sympy.Add(*terms))

    def _refute_kind(
        self, kind: str, phases: Sequence[PhaseData], is_settled: bool
    ) -> Refutation | None:
        """Refute a kind that none of the `phases` has, unless more phases may fit the claim."""
        proved = [phase for phase in phases if phase.ground.is_proved]
        if not any(phase.kind for phase in proved):
            return KIND_UNDETERMINED
        described = InParameters(self._truth.energy(proved[0]))
        refutation = refute_kind(kind, proved, described, self._truth.diagram.span)
        return UNSETTLED if refutation and not is_settled else refutation

    def _refute_phase_list(self, energies: Sequence[ClaimedFunction]) -> Refutation | None:
        """Refute a list of energies that lacks some phase's, or has one that is no phase's."""
        truth = self._truth
        if not truth.is_proved:
            return IN_A_GAP
        missing = list(truth.diagram.phases)  # those that are known to differ from each energy
        extra = []
        is_settled = not truth.diagram.unsettled
        for energy in energies:
            found = matches(energy, truth)
            others = [phase for phase, _ in found.others]
            missing = [phase for phase in missing if phase in others]
            is_settled = is_settled and found.is_settled
            if found.is_settled and not found.phases:
                extra.append(InParameters(energy.value))
        described = dict.fromkeys(InParameters(truth.energy(phase)) for phase in missing)
        refutation = refute_list(list(described), extra, "phase")
        return refutation or (None if is_settled else UNSETTLED)
