"""Writes the classical model that a quantum one comes to.

Its formulas are written as plain text, and read as any model's are. So the `source` that a
certificate holds is exactly what is solved.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod

from exact_ladder import limits
from exact_ladder.clusters.data import NamedRoot, QuantumCluster, ReducedModel, Setting
from exact_ladder.clusters.levels import FIX_SOME, LevelFinder, level_letters
from exact_ladder.clusters.partition import Partition
from exact_ladder.clusters.roots import RootTable
from exact_ladder.clusters.spectra import EnergyRing
from exact_ladder.clusters.terms import conserved_form, sort_terms
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import LimitError
from exact_ladder.exact.polynomial import FIXED, Monomial, Polynomial, delta
from exact_ladder.models.model import Model
from exact_ladder.models.plain_text import energy_text, plain_text

_ONE = Polynomial.number(1)


def reduce_clusters(
    model: Model,
    energy: Mapping[str, Polynomial],
    names: Sequence[str],
    keeps_excited: bool = False,
) -> ReducedModel:
    r"""The classical model with the same ground states and, at nearly all couplings, as many.

    `energy` is the model's, with the values and the ties of couplings put in: a polynomial for each
    key that is left. Levels that meet at those values are thus found to be degenerate. No root gets
    one of the `names`. Unless it `keeps_excited` levels, those that are never lowest are left out.

    >>> dimers = Model(r"H = J\sum_i \vec S_{i,1}\cdot\vec S_{i,2}", spin="1/2")
    >>> reduced = reduce_clusters(dimers, dimers.terms.energy, ["J"])
    >>> [level.symbol for level in reduced.clusters[0].levels]
    ['t+', 't0', 's', 't-']
    """
    partition = Partition(model, energy)
    for rule in model.terms.forbid:
        partition.require_classical(rule, "a rule")
    classical, quantum = sort_terms(partition, energy)
    roots = RootTable(EnergyRing(list(energy)), [*names, *model.sites, *model.densities])
    letters = level_letters()
    clusters = []
    never_negative: list[Polynomial] = []
    for number, terms in enumerate(quantum):
        finder = LevelFinder(partition, number, terms, roots)
        clusters.append(finder.result(letters, keeps_excited))
        never_negative += finder.concavity()
    named_roots = tuple(roots.named.values())
    _require_few(named_roots)

    writer = _LevelWriter(model, clusters)
    sums = _classical_energy(writer, classical, named_roots)
    densities = {}
    for name, density in model.terms.densities.items():
        form = conserved_form(partition, density)
        if form is not None:
            densities[name] = writer.in_levels(form)

    reduced = writer.classical_model(sums, densities)
    return reduced.replaced(
        quantum=model,
        clusters=tuple(clusters),
        roots=named_roots,
        never_negative=tuple(never_negative),
    )


def _classical_energy(
    writer: _LevelWriter, classical: Mapping[str, Polynomial], roots: Sequence[NamedRoot]
) -> dict[str, Polynomial]:
    """What each key and each root multiplies: the `classical` terms, plus the levels' energies.

    Every key and every coupling stays, even if it is fixed, or stands in roots alone.
    """
    sums = {key: writer.in_levels(part) for key, part in classical.items()}
    for root in roots:
        sums[root.name] = Polynomial()
    for key, part in writer.level_energies():
        sums[key] = sums.get(key, Polynomial()) + part

    for key in sums:
        if "*" in key and not sums[key]:  # a product of couplings is lost if it multiplies just 0
            sums[key] = writer.never()
    in_keys = {name for key in classical for name in key.split("*")}
    for name in writer.model.couplings:
        if name not in in_keys:
            sums[name] = Polynomial()
    return sums


def _require_few(roots: Sequence[NamedRoot]) -> None:
    """Refuse roots whose inequalities could not be decided in any reasonable time."""
    degrees = [root.degree for root in roots if not root.is_number]
    if len(degrees) > limits.CLUSTER_ROOTS:
        raise LimitError(
            f"the clusters' levels have {len(degrees)} different roots of open couplings, and the "
            f"limit is {limits.CLUSTER_ROOTS}; {FIX_SOME}"
        )
    if max(degrees, default=0) > limits.CLUSTER_ROOT_DEGREE:
        raise LimitError(
            f"a cluster's level is a root of degree {max(degrees)} in open couplings, and the "
            f"limit is {limits.CLUSTER_ROOT_DEGREE}; {FIX_SOME}"
        )


class _LevelWriter:
    """Writes polynomials in which a cluster's first site has the number of its level.

    Of n levels the first has the number n, since a site's greatest value has the index 0.
    """

    def __init__(self, model: Model, clusters: Sequence[QuantumCluster]) -> None:
        self.model = model
        self.clusters = clusters
        self._by_first_site = {cluster.sites[0].number: cluster for cluster in clusters}

    def _has_value(self, site: Site, value: Fraction | int) -> Polynomial:
        """The polynomial that is 1 where a site has this value, and 0 elsewhere."""
        return Polynomial.of(delta(Polynomial.of(self.model.atom(site)) - Polynomial.number(value)))

    def _is_level(self, cluster: QuantumCluster, index: int) -> Polynomial:
        """The polynomial that is 1 where the cluster of cell 0 is in `cluster.levels[index]`."""
        return self._has_value(cluster.sites[0], len(cluster.levels) - index)

    def never(self) -> Polynomial:
        """A term that is always 0, and that no reader drops: no level has the number 0."""
        return self._has_value(self.clusters[0].sites[0], 0)

    def _of_levels(self, site: Site, values: Sequence[Fraction | int]) -> Polynomial:
        """The function of a cluster's level that has these values, in the order of its levels."""
        terms = (self._has_value(site, len(values) - k).scaled(x) for k, x in enumerate(values))
        return sum(terms, Polynomial())

    def in_levels(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial in Ising spins and totals, with each total as a function of the level."""
        terms: list[tuple[Monomial, Fraction]] = []
        for monomial, coefficient in polynomial.terms:
            term = Polynomial.number(coefficient)
            for atom, power in monomial:
                site = self.model.site(atom)
                if atom.kind == "site" and site.number in self._by_first_site:
                    levels = self._by_first_site[site.number].levels
                    term *= self._of_levels(site, [(x.total or 0) ** power for x in levels])
                else:
                    factor: Monomial = ((atom, power),)
                    term *= Polynomial.total([(factor, Fraction(1))])
            terms += term.terms
        return Polynomial.total(terms)

    def _is_setting(self, cluster: QuantumCluster, setting: Setting) -> Polynomial:
        """The polynomial that is 1 where the cluster's neighbours have this setting."""
        tests = []
        for site, value in zip(cluster.neighbours, setting):
            other = self._by_first_site.get(site.number)
            if other:
                tests.append(self._of_levels(site, [int(x.total == value) for x in other.levels]))
            else:
                tests.append(self._has_value(site, value))
        return prod(tests, start=_ONE)

    def level_energies(self) -> Iterator[tuple[str, Polynomial]]:
        """The terms that give each level its energy, each with its key or its root.

        An energy that is the same in all of a level's settings needs no test of the setting, since
        `_rules` forbids the level in the others.
        """
        for cluster in self.clusters:
            for index, level in enumerate(cluster.levels):
                is_level = self._is_level(cluster, index)
                energies = {energy for _, energy in level.energies}
                if len(energies) == 1:
                    cases = [(_ONE, energies.pop())]
                else:
                    cases = [(self._is_setting(cluster, s), e) for s, e in level.energies]
                for is_case, energy in cases:
                    for monomial, weight in energy.terms:  # each has one key or root, or none
                        key = next((atom.name for atom, _ in monomial), FIXED)
                        yield key, (is_level * is_case).scaled(weight)

    def _rules(self) -> Iterator[Polynomial]:
        """A level is forbidden in the settings in which it is no eigenstate, or is never lowest."""
        for cluster in self.clusters:
            for index, level in enumerate(cluster.levels):
                if len(level.energies) < cluster.setting_count:
                    tests = (self._is_setting(cluster, setting) for setting, _ in level.energies)
                    is_allowed = sum(tests, Polynomial())
                    yield self._is_level(cluster, index) * (_ONE - is_allowed)

    def classical_model(
        self, energy: Mapping[str, Polynomial], densities: Mapping[str, Polynomial]
    ) -> ReducedModel:
        """The model with this energy and these densities, whose clusters' values are levels."""
        model = self.model
        values = list(model.alphabet.values)
        symbols = [model.alphabet.own_symbols(number) for number in range(len(values))]
        for cluster in self.clusters:
            first, *others = (site.number for site in cluster.sites)
            values[first] = tuple(map(Fraction, range(len(cluster.levels), 0, -1)))
            symbols[first] = tuple(f"[{level.symbol}]" for level in cluster.levels)
            for number in others:
                values[number], symbols[number] = (Fraction(0),), ("",)

        vectors = None
        if model.geometry:
            vectors = [list(map(str, edge)) for edge in model.geometry.edges]

        def text(polynomial: Polynomial) -> str:
            return plain_text(polynomial, model.site_text)

        try:
            classical = ReducedModel(
                energy_text({key: text(part) for key, part in energy.items()}),
                dict(zip(model.sites, values)),
                {name: text(density) for name, density in densities.items()},
                [text(rule) for rule in (*model.terms.forbid, *self._rules())],
                name=model.name,
                description=model.description,
                free=[name for name in model.free if name in densities],
                vectors=vectors,
                layout=dict(zip(model.sites, model.layout)),
            )
        except LimitError as error:
            error.prefix("the classical model of the clusters' levels is too large")
            raise
        return classical.replaced(
            alphabet=classical.alphabet.with_symbols(symbols),
            geometry=model.geometry,
            has_lattice_places=model.has_lattice_places,
            assumptions=model.assumptions,
            constants=model.constants,
            relations=model.relations,
            per=model.per,
        )
