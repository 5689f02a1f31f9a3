"""The levels of one cluster, for every setting of its neighbours.

A state that is an eigenstate in several settings, as a singlet often is, is one level with an
energy for each. A degenerate level is as many levels as it has states, so that entropies and the
counts of rings come out right with no further thought.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, count
from typing import NamedTuple

from flint import arb, ctx, fmpq_mpoly

from exact_ladder import limits, progress
from exact_ladder.clusters.data import ClusterLevel, ClusterState, QuantumCluster, Setting
from exact_ladder.clusters.kets import Eigenvectors
from exact_ladder.clusters.neighbours import ClusterHamiltonian
from exact_ladder.clusters.partition import Partition
from exact_ladder.clusters.roots import Eigenvalue, RootTable, root_ball
from exact_ladder.clusters.spectra import MatrixBlock, blocks_of, characteristic_factors, mean_block
from exact_ladder.clusters.terms import ClusterTerm
from exact_ladder.errors import LimitError
from exact_ladder.exact.algebraic import ball
from exact_ladder.exact.numbers import to_fmpq
from exact_ladder.exact.polynomial import Polynomial

_PRECISION = 128  # bits with which levels are compared; one that is not clearly higher is kept
_LETTERS = "abcdefghjkmnqruvwxyz"  # for levels with no name of their own
FIX_SOME = "give more couplings rational values with --at. A uniform field can stay open"


class _SpectralFactor(NamedTuple):
    """A factor of a block's characteristic polynomial, with its least root."""

    block: MatrixBlock
    polynomial: fmpq_mpoly
    multiplicity: int
    least: Eigenvalue


class _FoundLevel(NamedTuple):
    """A state, with its total and its energy in each setting in which it has been found so far."""

    total: Fraction
    state: ClusterState
    energies: list[tuple[Setting, Polynomial]]


class LevelFinder:
    """Diagonalises cluster number `cluster`, whose Hamiltonian has the `terms`."""

    def __init__(
        self, partition: Partition, cluster: int, terms: Sequence[ClusterTerm], roots: RootTable
    ) -> None:
        self.partition = partition
        self.cluster = cluster
        self.roots = roots
        self.ring = roots.ring
        self.space = partition.spaces[cluster]
        self.totals = partition.conserved_totals(cluster)
        self.hamiltonian = ClusterHamiltonian(partition, cluster, terms)
        # These three are caches: by a block's entries, by a block and a factor, and by a root.
        self._factors: dict[object, list[tuple[fmpq_mpoly, int, Eigenvalue]]] = {}
        self._states: dict[object, list[ClusterState]] = {}
        self._balls: dict[tuple[Polynomial, ...], arb | None] = {(): arb(0)}
        # The least eigenvalue of each block with keys in it that has only one distinct factor.
        self._unsplit: dict[MatrixBlock, Polynomial] = {}

    def result(self, letters: Iterator[str], keeps_excited: bool) -> QuantumCluster:
        """The cluster with its levels, in the order of falling total S^z.

        Each factor's least root is a level. Unless it `keeps_excited` ones, those that can never be
        lowest are left out. A level with no name of its own takes the next of the `letters`.
        """
        settings = self.hamiltonian.settings()
        found = self._levels_in(settings, keeps_excited)
        conserves = self.partition.conserves[self.cluster]
        levels: list[ClusterLevel] = []
        for total, state, energies in sorted(found, key=lambda level: -level.total):
            conserved = total if conserves else None
            is_polarized = self._is_polarized(state)
            symbol = _name(state, conserved, is_polarized)
            if not symbol or any(level.symbol == symbol for level in levels):
                symbol = next(letters)
            levels.append(ClusterLevel(symbol, conserved, state, tuple(energies), is_polarized))
        sites = self.partition.clusters[self.cluster]
        return QuantumCluster(
            sites, conserves, tuple(self.hamiltonian.neighbours), len(settings), tuple(levels)
        )

    def _levels_in(self, settings: Sequence[Setting], keeps_excited: bool) -> list[_FoundLevel]:
        """Diagonalise in each setting. A state that several settings share is listed once."""
        found: dict[object, _FoundLevel] = {}
        for number, setting in enumerate(settings, 1):
            progress.report(f"setting {number} of {len(settings)} of a cluster's neighbours")
            factors = list(self._spectrum(setting))
            if not keeps_excited:
                factors = self._without_excited(factors)
            for factor in factors:
                block, energy = factor.block, self._energy(factor)
                if len(self._factors[block.entries]) == 1 and not block.is_numeric:
                    self._unsplit[block] = energy
                for identity, state in self._identified_states(factor):
                    if identity not in found:
                        found[identity] = _FoundLevel(self.totals[block.states[0]], state, [])
                    found[identity].energies.append((setting, energy))
        return list(found.values())

    def concavity(self) -> Iterator[Polynomial]:
        """Sums of the levels' energies that are never negative, whatever the couplings.

        The least eigenvalue is concave. So if the matrix between the neighbours ↑↓ is the mean of
        those between ↑↑ and ↓↓, then 2E(↑↓) ≥ E(↑↑) + E(↓↓). Only blocks of one factor are used,
        since which root is their least is known. Call this after `result`.
        """
        for one, other in combinations(self._unsplit, 2):
            if one.states != other.states:
                continue
            middle = mean_block(one, other)
            if middle in self._unsplit:
                yield self._unsplit[middle].scaled(2) - self._unsplit[one] - self._unsplit[other]

    def _is_polarized(self, state: ClusterState) -> bool:
        all_up = tuple(values[0] for values in self.space.values)
        all_down = tuple(values[-1] for values in self.space.values)
        return state.values in (all_up, all_down)

    # Its matrix in one setting

    def _spectrum(self, setting: Setting) -> Iterator[_SpectralFactor]:
        """The factors of all blocks. Their sizes are checked first, so a refusal comes at once."""
        blocks = list(blocks_of(self.hamiltonian.matrices(setting), len(self.space.states)))
        for block in blocks:
            self._require_small(block)
        for block in blocks:
            if block.entries not in self._factors:
                found = characteristic_factors(self.ring, block)
                self._factors[block.entries] = [
                    (factor, power, self.roots.least_root(factor)) for factor, power in found
                ]
            yield from (_SpectralFactor(block, *each) for each in self._factors[block.entries])

    def _require_small(self, block: MatrixBlock) -> None:
        self.hamiltonian.require_few_states(block)
        size = len(block.states)
        if size > limits.CLUSTER_BLOCK_OPEN and not block.is_numeric:
            raise LimitError(
                f"{self.hamiltonian.title} mixes {size} of its states, and the limit is "
                f"{limits.CLUSTER_BLOCK_OPEN} with open couplings; {FIX_SOME}"
            )

    # Its levels

    def _without_excited(self, factors: Sequence[_SpectralFactor]) -> list[_SpectralFactor]:
        """Drop each level that is above another of the same total by an amount with no key in it.

        No other term tells two levels of the same total apart, so the higher is in no ground state.
        """
        with ctx.workprec(_PRECISION):
            parts = [self._open_part_and_number(factor) for factor in factors]
            kept = []
            for factor, (open_part, number) in zip(factors, parts):
                if not any(other == open_part and lower < number for other, lower in parts):
                    kept.append(factor)
        return kept

    def _open_part_and_number(self, factor: _SpectralFactor) -> tuple[object, arb]:
        """A level's energy as a part that depends on keys, and a ball round the number left over.

        The first includes the level's total S^z. So where two levels have the same first part, they
        compete with each other, and the numbers say which is lower at all couplings.
        """
        linear, weight, polynomial = factor.least
        if polynomial not in self._balls:
            self._balls[polynomial] = root_ball(polynomial)
        root = self._balls[polynomial]
        form = self.ring.plain(linear) + factor.block.shift
        constant = dict(form.terms).get((), Fraction(0))
        open_part = (self.totals[factor.block.states[0]], form - Polynomial.number(constant))
        if root is None:  # it depends on keys
            return (*open_part, weight, polynomial), ball(constant)
        return open_part, ball(constant) + ball(weight) * root

    def _energy(self, factor: _SpectralFactor) -> Polynomial:
        """The eigenvalue, as a linear form in keys and in a root, which gets its name here."""
        linear, weight, polynomial = factor.least
        energy = self.ring.plain(linear) + factor.block.shift
        if polynomial:
            energy += Polynomial.symbol(self.roots.name(polynomial)).scaled(weight)
        return energy

    def _identified_states(self, factor: _SpectralFactor) -> Iterator[tuple[object, ClusterState]]:
        """A level's states, each with an identity: equal ones in two settings mean the same state.

        That is the ket. If the ket is too long to write, it is the block, the factor and the
        state's number, so only settings with the same block share the state.
        """
        block = factor.block
        origin = (block.states, block.entries, str(factor.polynomial))
        if origin not in self._states:
            linear, weight, polynomial = factor.least
            all_factors = [each for each, _, _ in self._factors[block.entries]]
            self._states[origin] = Eigenvectors(self.ring, self.space, block, all_factors).states(
                factor.polynomial,
                factor.multiplicity,
                eigenvalue=linear + to_fmpq(weight) * self.ring.x,
                root_name=self.roots.name(polynomial) if polynomial else "",
            )
        for number, state in enumerate(self._states[origin]):
            yield state.ket or (origin, number), state


def level_letters() -> Iterator[str]:
    """Symbols for the levels that have no name of their own: a, b, ..., then a2, b2, ..."""
    yield from _LETTERS
    for number in count(2):
        yield from (f"{letter}{number}" for letter in _LETTERS)


def _name(state: ClusterState, total: Fraction | None, is_polarized: bool) -> str:
    """s for a singlet, t+, t0 and t- for a triplet, p+ and p- if polarized; empty for any other."""
    if state.total_spin == 0:
        return "s"
    if state.total_spin == 1 and total is not None and len(state.values) > 1:
        return "t" + _sign(total)
    return "p" + _sign(state.values[0] or Fraction(0)) if is_polarized else ""


def _sign(value: Fraction) -> str:
    if value == 0:
        return "0"
    return "+" if value > 0 else "-"
