"""Looks for tilings below open facets: by a beam, by annealing, and by a SAT solver.

Each step adds what it finds to the pool, and never repeats what has been tried in a direction.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.lattices.bounds.hierarchy import highest_proposal
from exact_ladder.lattices.search import beam
from exact_ladder.lattices.search.large import Annealing
from exact_ladder.lattices.search.sat import non_tight_patterns, tiling_without
from exact_ladder.lattices.tilings import energy_at, point_of
from exact_ladder.lattices.work import OpenFacet, SharedWork, widest_first

_BEAM_MARGIN = Fraction(1, 10**4)  # of a proposal's gap: the beam's floats miss a smaller gain
_BRIEF = Annealing(sites=32_000, sweeps=80, draws=10**7)
_LONG = Annealing(sites=64_000, sweeps=150, draws=15 * 10**7)  # the draws are shared out
_BRIEF_AT_ONCE = 16  # directions
_LONG_AT_ONCE = 8

# Each kind of work ends at its budget, which is a few seconds' worth.
_WITH_LIMIT = 20  # the budgets are so many times larger if the user gives a limit
_LOOKUP_BUDGET = 2 * 10**8  # lookups of the beam search
_BRIEF_BUDGET = 80  # directions that are annealed briefly
_LONG_BUDGET = 4  # passes of long annealing; one over several directions counts twice
_CLAUSE_BUDGET = 5 * 10**5  # clauses given to the SAT solver


class TilingSearcher:
    """Works on the facets of one hull. It adds to the `shared` work, on budgets of its own.

    Attributes:
        searched_cells: The size of the largest supercells that the beam has been through.
        has_annealing_helped: Whether it has refuted a facet, and so is likely to refute more.
    """

    def __init__(self, shared: SharedWork) -> None:
        self._shared = shared
        self._pool = shared.pool
        self._generosity = _WITH_LIMIT if shared.effort.max_period else 1
        self.searched_cells = 0
        self.has_annealing_helped = False
        self._lookups = 0
        self._brief_annealings = 0
        self._long_passes = 0
        self._clauses = 0

    def by_beam(self, facets: Sequence[OpenFacet], most_cells: int) -> None:
        """Searches below each unproved facet, on supercells of up to `most_cells`."""
        for facet in facets:
            if self._lookups > self._generosity * _LOOKUP_BUDGET:
                return
            if not facet.attempt.proves(facet.energy):
                self._beam_search(facet, most_cells)

    def by_brief_annealing(self, facets: Sequence[OpenFacet]) -> None:
        """Anneals each gap that has not been annealed yet, the widest first."""
        due = [facet for facet in self._in_doubt(facets) if not facet.attempt.annealings]
        while due and self._brief_annealings <= self._generosity * _BRIEF_BUDGET:
            batch, due = due[:_BRIEF_AT_ONCE], due[_BRIEF_AT_ONCE:]
            # A small batch is charged for more directions than it has, since it saves little time.
            self._brief_annealings += max(len(batch), _BRIEF_AT_ONCE // 4)
            self.has_annealing_helped |= self._anneal(batch, _BRIEF)
            # A tiling that was found in one direction may have refuted facets that are still due.
            due = [x for x in due if self._shared.upper_bound(x.direction) == x.energy]

    def by_long_annealing(self, facets: Sequence[OpenFacet]) -> None:
        """Anneals on more supercells and with slower cooling, until a facet is refuted.

        Each pass takes the gaps that have been annealed least, so a few gaps get several passes.
        """
        due = self._in_doubt(facets)
        while due:
            batch = sorted(due, key=lambda facet: facet.attempt.annealings)[:_LONG_AT_ONCE]
            has_had_enough = batch[0].attempt.annealings > _LONG_BUDGET  # whatever the limits
            if has_had_enough or self._long_passes >= self._generosity * _LONG_BUDGET:
                return
            self._long_passes += 1 if len(batch) == 1 else 2
            if self._anneal(batch, _LONG._replace(draws=_LONG.draws // len(batch))):
                return

    def _in_doubt(self, facets: Sequence[OpenFacet]) -> list[OpenFacet]:
        """The open facets, but for those at which the beam has ruled out every size allowed."""
        most_cells = self._shared.large_search.most_cells
        return [
            facet
            for facet in widest_first(facets)
            if facet.attempt.doubtful_sizes or facet.attempt.searched_cells < most_cells
        ]

    def _anneal(self, facets: Sequence[OpenFacet], effort: Annealing) -> bool:
        """Whether annealing refutes one of the facets. Only tilings that do so are kept."""
        self._shared.report(f"annealing at {len(facets)} gaps")
        for facet in facets:
            facet.attempt.annealings += 1
        tilings = self._shared.large_search.lowest([facet.direction for facet in facets], effort)
        has_refuted = False
        for tiling in tilings:
            point = point_of(tiling, self._shared.terms)
            if point and any(energy_at(point, x.direction) < x.energy for x in facets):
                self._pool.add(tiling)
                has_refuted = True
        return has_refuted

    def by_sat(self, facets: Sequence[OpenFacet]) -> None:
        """Asks for a tiling that meets the lower bound of each gap, the widest first."""
        for facet in widest_first(facets):
            self._sat_search(facet)

    def _beam_search(self, facet: OpenFacet, most_cells: int) -> None:
        """Looks for a tiling below the facet, at each size up to `most_cells` that is still new.

        Sizes at which such a tiling may have been missed are noted for the SAT solver.
        """
        attempt, energy = facet
        sizes = range(max(self._pool.enumerated_cells, attempt.searched_cells) + 1, most_cells + 1)
        if not sizes or self._shared.upper_bound(facet.direction) < energy:
            return
        proposals = attempt.bounds.proposals
        guides = [proposal for proposal in proposals if beam.can_guide(proposal.program)]
        if not guides:
            attempt.searched_cells = most_cells
            attempt.doubtful_sizes.extend(sizes)
            return
        guide = highest_proposal(guides)
        if guide.program not in self._shared.beams:
            self._shared.beams[guide.program] = beam.Beam(guide.program, self._shared.space)
        searcher = self._shared.beams[guide.program]
        table = beam.excess_table(guide)
        self._lookups += table.size

        # A tiling is below `energy` if its excess over the guide's bound is less than the gap.
        gap = energy - guide.estimate
        limit = float((1 - _BEAM_MARGIN) * gap / guide.unit_per_site)
        # A program that is too large to guide may leave room only for gains within the margin.
        is_blind = energy - highest_proposal(proposals).estimate < _BEAM_MARGIN * gap
        for cells in sizes:
            self._shared.report(f"tilings of {cells} cells")
            result = searcher.search(table, self._pool.supercells(cells), limit)
            attempt.searched_cells = cells
            self.searched_cells = max(self.searched_cells, cells)
            self._lookups += result.lookups
            if is_blind or not result.is_exhaustive:
                attempt.doubtful_sizes.append(cells)
            if self._refutes(result.tiling, facet):
                return

    def _sat_search(self, facet: OpenFacet) -> None:
        """Looks for a tiling that meets the best lower bound, at the sizes left in doubt."""
        attempt, energy = facet
        sizes = attempt.doubtful_sizes
        attempt.doubtful_sizes = []
        # Diffusion's rough potentials name no support, and so do not tell what is tight.
        is_precise = len(highest_proposal(attempt.bounds.proposals).support) > 0
        if not (sizes and is_precise) or self._are_clauses_spent():
            return
        patterns = non_tight_patterns(attempt.bounds.best_proof(energy), self._shared.group)
        clauses_per_cell = sum(map(len, patterns.values()))
        for cells in sizes:
            if self._are_clauses_spent():
                return
            supercells = self._pool.supercells(cells)
            self._clauses += len(supercells) * cells * clauses_per_cell
            self._shared.report(f"tight tilings of {cells} cells")
            for supercell in supercells:
                tiling = tiling_without(patterns, supercell, self._shared.terms.value_counts)
                if self._refutes(tiling, facet):
                    return

    def _are_clauses_spent(self) -> bool:
        """Whether the SAT solver has used up its budget."""
        return self._clauses > self._generosity * _CLAUSE_BUDGET

    def _refutes(self, tiling: PeriodicState | None, facet: OpenFacet) -> bool:
        """Adds what a search found, if anything, to the pool. True if it is below the facet."""
        point = self._pool.add(tiling) if tiling else None
        return point is not None and energy_at(point, facet.direction) < facet.energy
