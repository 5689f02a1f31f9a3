"""One cluster's Hamiltonian, as a matrix for each setting of its neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import prod

from exact_ladder import limits
from exact_ladder.clusters.data import Setting
from exact_ladder.clusters.matrices import Matrix, combination
from exact_ladder.clusters.partition import Partition
from exact_ladder.clusters.spectra import MatrixBlock
from exact_ladder.clusters.terms import ClusterTerm
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import LimitError, ModelError
from exact_ladder.exact.polynomial import FIXED


class ClusterHamiltonian:
    """That of cluster number `cluster`, which has the `terms`.

    Attributes:
        neighbours: The sites that its matrix depends on. A cluster's first stands for its total.
        title: What a message calls the cluster.
    """

    def __init__(self, partition: Partition, cluster: int, terms: Sequence[ClusterTerm]) -> None:
        self.partition = partition
        self.cluster = cluster
        self.terms = terms
        self.space = partition.spaces[cluster]
        atoms = {atom for term in terms for atom in term.neighbours.sites}
        self.neighbours = sorted(set(map(partition.model.site, atoms)))
        self.title = f"the cluster of {partition.names(partition.clusters[cluster])}"

    def settings(self) -> list[Setting]:
        """All combinations of the neighbours' values."""
        choices = [self._values_of(site) for site in self.neighbours]
        if prod(map(len, choices)) > limits.CLUSTER_SETTINGS:
            raise LimitError(
                f"the neighbours of {self.title} have over {limits.CLUSTER_SETTINGS:,} settings"
            )
        return list(product(*choices))

    def _values_of(self, neighbour: Site) -> Sequence[Fraction]:
        found = self.partition.copy_of(neighbour)
        if found is None:
            return self.partition.model.alphabet.values[neighbour.number]
        return sorted(set(self.partition.conserved_totals(found[0].cluster)), reverse=True)

    def matrices(self, setting: Setting) -> dict[str, Matrix]:
        """The matrix that each key multiplies."""
        value_at = dict(zip(self.neighbours, setting))
        parts: dict[str, list[tuple[Fraction, Matrix]]] = {}
        for key, neighbours, matrix in self.terms:
            values = [value_at[self.partition.model.site(atom)] for atom in neighbours.sites]
            weight = neighbours.local.evaluate(values.__getitem__)  # their product in this setting
            parts.setdefault(key, []).append((weight, matrix))
        matrices = {key: combination(weighted) for key, weighted in parts.items()}
        for key, matrix in matrices.items():
            if not self.space.is_hermitian(matrix):
                terms = "its terms" if key == FIXED else f"its terms with {key}"
                raise ModelError(
                    f"the Hamiltonian is not Hermitian on {self.title}: {terms} differ from their "
                    'conjugates. Is a "+ h.c." missing?'
                )
        return matrices

    def require_few_states(self, block: MatrixBlock) -> None:
        size = len(block.states)
        if size > limits.CLUSTER_BLOCK:
            raise LimitError(
                f"{self.title} mixes {size} of its states, and the limit is {limits.CLUSTER_BLOCK}"
            )
