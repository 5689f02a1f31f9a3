"""Sums over the sites, bonds and plaquettes of a lattice with a geometry."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from math import sqrt

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.motifs import Sites, motifs
from exact_ladder.crystals.neighbour_sums import BETWEEN_LAYERS, WITHIN_LAYERS, NeighbourSum
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import notify
from exact_ladder.reading.hamiltonians.indices import AXES, Bindings, Index, running
from exact_ladder.reading.hamiltonians.ranges import ClusterRange, Head
from exact_ladder.reading.tree import fail

UNIT = "nearest neighbours are a distance of 1 apart"
_CORNER = "corner "  # binds a plaquette's sites, whatever letters they have
_NEARLY_EQUAL = 1.02  # shells closer than this may be one, typed with too few digits
_IN_LAYERS = dict.fromkeys(["∥", "xy", "yx", "⊥z"], WITHIN_LAYERS)
_IN_LAYERS |= dict.fromkeys(["⊥", "z", "∥z"], BETWEEN_LAYERS)


@dataclass
class Neighbours:
    """The terms of sums over a geometry. `note` records what is assumed about them.

    With `turned`, each cluster's sites are rotated by one place. A second reading with that shows
    whether a term depends on the order of its sites. `record` is told what each sum runs over.
    """

    geometry: Geometry
    note: Callable[[str], None]
    turned: bool
    record: Callable[[NeighbourSum], None]

    @property
    def _lattice(self) -> str:
        return f"{self.geometry.name or 'given'} lattice"

    def clusters(self, head: Head, cluster: ClusterRange) -> Iterator[Bindings]:
        """The sites of each cluster of one cell, under the cluster's letters."""
        if cluster.shape == "simplex":
            has_tetrahedra = motifs(self.geometry, "tetrahedron")
            cluster = cluster._replace(shape="tetrahedron" if has_tetrahedra else "triangle")
        shape, letters = cluster.shape, cluster.letters
        found = self._pairs(head, cluster) if shape == "pair" else self._polygons(head, cluster)
        if len(letters) > len(found[0]):
            fail(head.node, f"a {shape} has {len(found[0])} sites, not {', '.join(letters)}")
        if head.parities or (head.conditions and shape != "pair"):
            fail(head.node, f"each {shape} counts once; leave the conditions out")
        for number, sites in enumerate(found):
            if self.turned and shape == "tetrahedron" and number % 2:
                # Its corners have no order round it. Swaps and rotations give all their orders.
                sites = (sites[1], sites[0], *sites[2:])
            elif self.turned:
                sites = (*sites[1:], sites[0])
            places = list(map(Index.of_site, sites))
            bound = dict(zip(letters, places))
            if shape != "pair":
                bound |= {f"{_CORNER}{k}": place for k, place in enumerate(places)}
            yield bound

    def _pairs(self, head: Head, cluster: ClusterRange) -> list[Sites]:
        """The pairs of a shell in one cell, or only those that lie along the axes named."""
        shells = "further shells" if self.geometry.listed_shells else "shells"
        self.note(f"{shells} of the {self._lattice} go by distance, and each pair counts once")
        direction = cluster.axes
        if self.geometry.has_layers and not self.geometry.is_cartesian:
            direction = _IN_LAYERS.get(direction, direction)
        if direction in (WITHIN_LAYERS, BETWEEN_LAYERS):
            return self._in_layers(head, cluster._replace(axes=direction))
        if direction:
            return self._along(head, cluster)
        pairs = self.geometry.pairs(cluster.shell)
        self.record(NeighbourSum.of_shell(self.geometry, cluster.shell))
        if self.geometry.has_unlike_pairs(cluster.shell):
            self.note(f"shell {cluster.shell} holds inequivalent bonds, and all of them count")
        self._notice_rounding(cluster.shell)
        return pairs

    def _notice_rounding(self, number: int) -> None:
        """Say so where decimals have merged distances, or may have kept them apart."""
        if self.geometry.is_from_file:
            self._notice_close_shells(number)
        if not self.geometry.is_rounded:
            return
        shell, following = self.geometry.shell(number), self.geometry.shell(number + 1)
        advice = 'for exact ones write fractions and roots, as in "sqrt(3)/2"'
        if shell.shortest != shell.longest:
            merged = f"distances within 1 part in 1,000 count as one, in shell {number}"
            self.note(merged)
            notify(f"the lattice is in decimals, so {merged}; {advice}")
        if float(following.shortest) < float(shell.longest) * _NEARLY_EQUAL**2:
            notify(f"shells {number} and {number + 1} are under 2% apart, yet distinct; {advice}")

    def _notice_close_shells(self, number: int) -> None:
        """Say so if a file's shell is nearly the next or the last, since papers may join them."""
        for lower in range(max(number - 1, 1), number + 1):
            shell, following = self.geometry.shell(lower), self.geometry.shell(lower + 1)
            ratio = sqrt(float(following.shortest) / float(shell.longest))
            if ratio < _NEARLY_EQUAL:
                close = f"shells {lower} and {lower + 1} nearly coincide"
                close += f" ({100 * (ratio - 1):.2g}% apart), and are kept distinct"
                self.note(close)
                notify(f"{close}; to join them, give both sums one coupling")
        shell = self.geometry.shell(number)
        if shell.shortest != shell.longest:
            self.note(
                f"shell {number} joins distances that differ only as rounding would make them"
            )

    def _in_layers(self, head: Head, cluster: ClusterRange) -> list[Sites]:
        """The pairs within layers, or between them. Each kind has its own count of shells."""
        if self.geometry.dimension < 3 and not self.geometry.has_layers:
            fail(
                head.node, rf"the {self._lattice} has no layers; write \sum_{{<ij>}} for its bonds"
            )
        is_within = cluster.axes == WITHIN_LAYERS
        self.note(
            "a layer is the sites at one height z; shells are counted in layers, or between them"
        )
        thickness = self.geometry.layer_thickness
        if thickness:
            self.note(f"heights up to {thickness:.2g} angstroms apart count as one buckled layer")
        if self.geometry.dimension < 3 and not is_within:
            first, *others = self.geometry.first_cell
            if all(self.geometry.are_level(first, other) for other in others):
                fail(head.node, f"the {self._lattice} is one layer, so no pair is between layers")
        return self._shell_among(cluster, lambda pair: self.geometry.are_level(*pair) == is_within)

    def _shell_among(
        self, cluster: ClusterRange, is_wanted: Callable[[Sites], bool]
    ) -> list[Sites]:
        """The wanted pairs of a shell, where only shells that have some are counted."""
        shells = (list(filter(is_wanted, self.geometry.pairs(n))) for n in count(1))
        pairs = next(islice(filter(None, shells), cluster.shell - 1, None))
        self.record(NeighbourSum("pair", tuple(pairs), cluster.shell, cluster.axes))
        return pairs

    def within(self, centre: Site, reach: int) -> Iterator[Index]:
        """The sites that are at most `reach` times as far from `centre` as the nearest are."""
        sites = list(self.geometry.within(centre, reach))
        for number in sorted({self.geometry.shell_number(centre, site) for site in sites} - {0}):
            self.record(NeighbourSum.of_shell(self.geometry, number))
        return map(Index.of_site, sites)

    def _along(self, head: Head, cluster: ClusterRange) -> list[Sites]:
        """The pairs on a line or in a plane of the lattice, whose shells are counted in it."""
        own = set(AXES[: self.geometry.dimension]) if self.geometry.is_cartesian else set()
        named = set(cluster.axes) - {"⊥", "∥"}
        if not named and len(own) == 2:  # by symmetry, either axis will do
            self.note("∥ is along x, and ⊥ across it")
            named = {"x"}
        across = named if "⊥" in cluster.axes else own - named
        if own and not named:
            fail(head.node, r"name the axes, as in \sum_{<ij>_z} and \sum_{<ij>_{xy}}")
        if named and named == own:
            fail(head.node, rf"{cluster.axes} are all the axes; write \sum_{{<ij>}} for all bonds")
        if not named < own:
            fail(
                head.node,
                f"the {self._lattice} has no axis {cluster.axes} to pick bonds by; write them out, "
                "as in s_{x,y} s_{x+1,y}",
            )

        def lies_in(pair: Sites) -> bool:
            return all(pair[0].cell[k] == pair[1].cell[k] for k in map(AXES.index, across))

        if cluster.shell > 1:
            self.note(f"shell {cluster.shell} along {cluster.axes} is counted in that direction")
        axes = "".join(sorted(own - across))
        return self._shell_among(cluster._replace(axes=axes), lies_in)

    def _polygons(self, head: Head, cluster: ClusterRange) -> list[Sites]:
        """The polygons or tetrahedra of one cell, or only the triangles that point one way."""
        found, which = motifs(self.geometry, cluster.shape), "of nearest neighbours"
        if not found:
            shapes = f"{cluster.shape}s".replace("hedrons", "hedra")
            fail(head.node, f"the {self._lattice} has no {shapes} of nearest neighbours")
        self.record(NeighbourSum.of_shell(self.geometry, 1))
        self.record(NeighbourSum(cluster.shape, tuple(found)))
        if cluster.pointing:
            if set(map(self.geometry.pointing, found)) != {"up", "down"}:
                fail(head.node, f"the triangles of the {self._lattice} do not all point up or down")
            found = [sites for sites in found if self.geometry.pointing(sites) == cluster.pointing]
            which = f"that points {cluster.pointing}"
        self.note(f"each {cluster.shape} {which} counts once: {len(found)} per cell")
        self._notice_rounding(1)
        return found

    def sites(self, head: Head, bound: Bindings) -> Iterator[Index]:
        """The values of an index that stands for a site: all, or those round another."""
        placed = {name: index.site for name, index in running(bound).items() if index.site}
        if head.parities:
            fail(head.node, "odd and even sites are read on a chain only")
        if head.is_of_plaquette:
            corners = [site for name, site in placed.items() if name.startswith(_CORNER)]
            if not corners:
                fail(head.node, r"put this inside a sum over plaquettes, such as \sum_\square")
            return map(Index.of_site, corners)
        if not placed:
            return map(Index.of_site, self._sublattice(head))
        if head.around not in placed:
            fail(
                head.node,
                r"say which pairs are meant: \sum_{<ij>} for neighbours or \sum_{<ij>_2} for the "
                r"next shell, \sum_{i<j} with --range for all, and for a rule "
                '"n_i n_j = 0 for <ij>"',
            )
        self._notice_rounding(1)
        self.record(NeighbourSum.of_shell(self.geometry, 1))
        return map(Index.of_site, self.geometry.neighbours(placed[head.around]))

    def _sublattice(self, head: Head) -> list[Site]:
        """The sites of the first cell that are on the sum's sublattice; all, if it names none."""
        sites = zip(self.geometry.basis, self.geometry.first_cell)
        found = [site for name, site in sites if head.sublattice in ("", name.upper())]
        if not found:
            fail(
                head.node,
                f"the {self._lattice} has no sublattice {head.sublattice}. A model file can give "
                "a larger cell, with vectors and a layout that names its sites A and B",
            )
        return found
