"""Finds the clusters of a quantum model, or the reason why it has none.

Spins whose x or y components stand in one term belong to one cluster. A term between two clusters
does no harm if it sees one of them only through its total S^z, and that one conserves its total.
The total then commutes with every term, and acts on the other cluster as an Ising spin would.

Where a term sees more of both, they are joined into one. If that joins a cluster to a translate of
itself, it never ends, and the model cannot be solved in this way.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from operator import sub
from typing import NamedTuple, NoReturn

from exact_ladder import limits
from exact_ladder.clusters.matrices import (
    Matrix,
    SpinProduct,
    SpinSpace,
    combination,
    is_function_of,
    matrix_product,
)
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import LimitError, ModelError
from exact_ladder.exact.numbers import Vector, negated
from exact_ladder.exact.polynomial import FIXED, Polynomial, index_text
from exact_ladder.models.model import Model
from exact_ladder.models.plain_text import plain_text

_SOLVABLE = (
    "Only finite quantum clusters between classical spins can be solved; for the Ising limit, "
    "write the z components alone"
)


class ClusterCopy(NamedTuple):
    """The translate of a cluster whose first spin is in `cell`."""

    cluster: int
    cell: Vector


class SplitTerm(NamedTuple):
    """One term of the energy: key × `ising` × a product of operators on each cluster that it has.

    `ising` has the coefficient and the classical sites. `whole` is the term without its key.
    """

    key: str
    ising: Polynomial
    operators: Mapping[ClusterCopy, SpinProduct]
    whole: Polynomial


class Partition:
    """The clusters of a model whose `energy` has a polynomial for each of a problem's keys.

    Attributes:
        clusters: The spins of each, with the first in cell 0.
        spaces: Their states.
        conserves: Whether each conserves its total S^z.
    """

    def __init__(self, model: Model, energy: Mapping[str, Polynomial]) -> None:
        self.model = model
        self.energy = energy
        origin = (0,) * model.dimension
        numbers = [number for number, name in enumerate(model.sites) if name in model.quantum_sites]
        self.clusters: list[tuple[Site, ...]] = [(Site(origin, number),) for number in numbers]
        self._join_transverse_terms()
        self._tabulate()
        while self._join_clusters_that_interfere():
            self._tabulate()

    # Sites and terms

    def copy_of(self, site: Site) -> tuple[ClusterCopy, int] | None:
        """The cluster that has a site, and the site's place in it; None for a classical site."""
        for cluster, members in enumerate(self.clusters):
            for place, member in enumerate(members):
                if member.number == site.number:
                    return ClusterCopy(cluster, tuple(map(sub, site.cell, member.cell))), place
        return None

    def split(self, key: str, term: Polynomial) -> SplitTerm:
        """A single term, with its factors sorted by the clusters that they act on."""
        ((monomial, coefficient),) = term.terms
        classical = []
        operators: dict[ClusterCopy, SpinProduct] = {}
        for atom, power in monomial:
            if atom.argument is not None:
                self.require_classical(atom.argument, "a function such as delta or abs")
            found = self.copy_of(self.model.site(atom)) if atom.kind == "site" else None
            if found is None:
                classical.append((atom, power))
                continue
            copy, place = found
            operator = (place, (atom.operator or "z") * power)
            operators[copy] = tuple(sorted([*operators.get(copy, ()), operator]))
        return SplitTerm(key, Polynomial(((tuple(classical), coefficient),)), operators, term)

    def require_classical(self, polynomial: Polynomial, what: str) -> None:
        for atom in polynomial.sites:
            if self.copy_of(self.model.site(atom)):
                raise ModelError(f"{atom.name} is a quantum spin, so it cannot stand in {what}")

    def seen_from(self, term: SplitTerm, copy: ClusterCopy) -> SplitTerm:
        """The translate of a term that has this copy in cell 0. Its sum over cells is the same."""
        return self.split(term.key, self.model.translated(term.whole, negated(copy.cell)))

    def groups(self, sums: Mapping[str, Polynomial]) -> list[list[SplitTerm]]:
        """The terms of some sums, gathered by which clusters they join, up to translation.

        So all terms of a group have operators on the same copies, which its first term shows.
        """
        found: dict[tuple[ClusterCopy, ...], list[SplitTerm]] = {}
        for key, polynomial in sums.items():
            for single in polynomial.each_term():
                term = self.split(key, single)
                if term.operators:
                    term = self.seen_from(term, min(term.operators))
                found.setdefault(tuple(sorted(term.operators)), []).append(term)
        return list(found.values())

    def _matrices_on(self, copy: ClusterCopy, group: Sequence[SplitTerm]) -> Iterator[Matrix]:
        """What a group does to one cluster: a matrix for each product of all the other factors.

        Terms that differ only on this cluster are added up. So S^x S^x + S^y S^y is found to keep
        the total, and (S^z_1 + S^z_2)μ to see only the total, though no single term does.
        """
        space = self.spaces[copy.cluster]
        parts: dict[object, list[tuple[Fraction, Matrix]]] = {}
        for term in group:
            ((classical, coefficient),) = term.ising.terms
            others = tuple(item for item in sorted(term.operators.items()) if item[0] != copy)
            matrix = space.matrix(term.operators[copy])
            parts.setdefault((term.key, classical, others), []).append((coefficient, matrix))
        return map(combination, parts.values())

    # What is conserved

    def _tabulate(self) -> None:
        """Set `spaces` and `conserves` for the clusters as they are now."""
        self.spaces = [self._space(members) for members in self.clusters]
        self._groups = self.groups(self.energy)
        self.conserves = [True] * len(self.clusters)
        for group in self._groups:
            for copy in group[0].operators:
                keeps_total = self.spaces[copy.cluster].keeps_total
                if not all(map(keeps_total, self._matrices_on(copy, group))):
                    self.conserves[copy.cluster] = False

    def _space(self, members: Sequence[Site]) -> SpinSpace:
        values = [self.model.alphabet.values[site.number] for site in members]
        count = prod(map(len, values))
        if count > limits.CLUSTER_STATES:
            raise LimitError(
                f"the cluster of {self.names(members)} has {count:,} states, and the limit is "
                f"{limits.CLUSTER_STATES:,}"
            )
        return SpinSpace(values)

    def conserved_totals(self, cluster: int) -> list[Fraction]:
        """The total S^z of each of a cluster's states, or 0 for all if it is not conserved."""
        totals = self.spaces[cluster].totals
        return totals if self.conserves[cluster] else [Fraction(0)] * len(totals)

    def seen_in_detail(self, group: Sequence[SplitTerm]) -> list[ClusterCopy]:
        """The clusters of which a group of terms sees more than a conserved total."""
        found = []
        for copy in sorted(group[0].operators):
            totals = self.conserved_totals(copy.cluster)
            if not all(is_function_of(totals, each) for each in self._matrices_on(copy, group)):
                found.append(copy)
        return found

    # Joining clusters

    def _join_transverse_terms(self) -> None:
        for key, polynomial in self.energy.items():
            for term in polynomial.each_term():
                flipped = [self.model.site(atom) for atom in term.sites if atom.operator]
                for site in flipped[1:]:
                    if not self._join(flipped[0], site):
                        raise ModelError(
                            f"the quantum cluster of {self.names([site])} never ends: "
                            f"{self._text(key, term)} joins it to its own copy in another cell. "
                            f"{_SOLVABLE}"
                        )

    def _join_clusters_that_interfere(self) -> bool:
        """Join two clusters that one group of terms sees in detail. False if there are none."""
        for group in self._groups:
            if len(group[0].operators) < 2:
                continue
            copies = self.seen_in_detail(group)
            if len(copies) > 1:
                first, second = (self.clusters[c.cluster][0].moved(c.cell) for c in copies[:2])
                if not self._join(first, second):
                    self._refuse_interference(group, copies[0])
                return True
        return False

    def _join(self, first: Site, second: Site) -> bool:
        """Make two sites' clusters one. False if they are different copies of the same cluster."""
        found = [self.copy_of(first), self.copy_of(second)]
        one, other = sorted(copy for copy, _ in filter(None, found))  # both sites are quantum
        if one.cluster == other.cluster:
            return one == other
        shift = tuple(map(sub, other.cell, one.cell))
        added = [site.moved(shift) for site in self.clusters.pop(other.cluster)]
        head, *rest = self.clusters[one.cluster]
        self.clusters[one.cluster] = (head, *sorted([*rest, *added]))
        return True

    def _transverse_terms(self, cluster: int) -> Iterator[SplitTerm]:
        """The terms with an x or a y component that act on a cluster's copy in cell 0."""
        for group in self._groups:
            for term in group:
                for copy in term.operators:
                    if copy.cluster == cluster and term.whole.has_operators:
                        yield self.seen_from(term, copy)

    def _refuse_interference(self, group: Sequence[SplitTerm], copy: ClusterCopy) -> NoReturn:
        """Name a term between clusters, and one within a cluster that does not commute with it."""
        space = self.spaces[copy.cluster]
        home = copy._replace(cell=(0,) * self.model.dimension)
        transverse = list(self._transverse_terms(copy.cluster))
        between = [self.seen_from(term, copy) for term in group]
        reason = f"{self._text(between[0].key, between[0].whole)} joins two clusters"
        for outer, inner in product(between, transverse):
            one, other = space.matrix(outer.operators[home]), space.matrix(inner.operators[home])
            if matrix_product(one, other) != matrix_product(other, one):
                texts = [self._text(term.key, term.whole) for term in (outer, inner)]
                reason = f"{texts[0]} does not commute with {texts[1]}, and joins two clusters"
                break
        raise ModelError(
            f"{reason} by more than a total S^z that one of them conserves. So the quantum cluster "
            f"of {self.names(self.clusters[copy.cluster])} never ends. {_SOLVABLE}"
        )

    # Words for messages

    def names(self, sites: Sequence[Site]) -> str:
        return ", ".join(f"{self.model.sites[s.number]}[{index_text(s.cell)}]" for s in sites)

    def _text(self, key: str, term: Polynomial) -> str:
        """A term in the plain form, without its number."""
        factors = plain_text(term.scaled(1 / term.terms[0][1]), self.model.site_text)
        return factors if key == FIXED else f"{key}*{factors}"
