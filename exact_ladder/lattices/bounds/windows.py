"""A window: a set of sites whose configurations are the variables of a linear program.

Averaging a state over the space group changes none of its coordinates. So a bound need only hold
for symmetric averages, in which all images of a window have the same distribution, and so do all
configurations of one orbit under the window's stabilizer. One variable for each orbit is enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np

from exact_ladder.errors import ModelError
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.clusters import Cluster, anchored_with_order, translates_within
from exact_ladder.lattices.configurations import encode, growing_configurations, place_values
from exact_ladder.lattices.symmetry import SpaceGroup
from exact_ladder.lattices.terms import ClusterTables

_MOST_CODES = 2**62  # a window with more configurations, allowed or not, overflows their codes
_EXACT_IN_FLOATS = 2**53


class WindowOrbits(NamedTuple):
    """The orbits of a window's configurations under its stabilizer.

    Attributes:
        representatives: One configuration of each orbit, with the axes (orbit, site).
        orbit_of: The number of the orbit of each of the window's `configurations`.
    """

    representatives: Array
    orbit_of: Array


class LatticeWindow:
    """An anchored cluster of sites, with its symmetry and its allowed configurations.

    Attributes:
        sites: The cluster. Elsewhere a site of the window is named by its number in this.
        shape: How many values each site has.
        stabilizer: The permutations of the sites by the operations that map the window onto a
            translate of itself. It has a row for each distinct permutation.
        images: The window's images under the space group, one for each that is no translate of
            another. Site k of an image is the image of site k of the window.
        anchored_images: The same, each anchored.
        key: The least anchored image. Windows have the same key exactly if symmetry relates them.
    """

    def __init__(self, sites: Cluster, terms: ClusterTables, group: SpaceGroup) -> None:
        self.sites = sites
        self.shape = terms.shape(sites)
        self._terms = terms
        self._numbering = {site: k for k, site in enumerate(sites)}

        permutations = set()
        images: dict[Cluster, Cluster] = {}
        # Going backwards leaves each image as the earliest operation gives it. So the window itself
        # is among them, with its sites in their own order.
        for operation in reversed(group):
            image = operation(sites)
            anchored_image, order = anchored_with_order(image)
            images[anchored_image] = image
            if anchored_image == sites:
                permutations.add(tuple(order))
        self.stabilizer = np.array(sorted(permutations))
        self.images = list(images.values())
        self.anchored_images = list(images)
        self.key = min(images)

    def configuration_count(self, limit: int) -> int:
        """How many configurations keep the rules, or some number above `limit` if they are many.

        Counting stops once the first few sites alone have more than `limit`. If the configurations
        are too many to encode, the forbidden ones are counted too.
        """
        unrestricted = prod(self.shape)
        if not self._terms.forbidden or unrestricted >= _MOST_CODES:
            return unrestricted
        terms = self._terms
        for allowed in growing_configurations(self.sites, terms.value_counts, terms.forbidden):
            if len(allowed) > limit:
                break
        return len(allowed)

    @cached_property
    def configurations(self) -> Array:
        """All allowed configurations, in lexicographic order, with a column for each site."""
        terms = self._terms
        for allowed in growing_configurations(self.sites, terms.value_counts, terms.forbidden):
            if len(allowed) == 0:
                raise ModelError('every configuration breaks one of the rules in "forbid"')
        return allowed

    @cached_property
    def orbits(self) -> WindowOrbits:
        """The orbits of the configurations, which the least code in each tells apart."""
        # A code is the sum of those of two halves, and a half has few configurations.
        half = len(self.sites) // 2
        first_halves, first_of = _distinct_rows(self.configurations[:, :half], self.shape[:half])
        last_halves, last_of = _distinct_rows(self.configurations[:, half:], self.shape[half:])
        places = place_values(self.shape)
        least_codes = np.full(len(self.configurations), _MOST_CODES)
        for permutation in self.stabilizer:
            moved = places[permutation.argsort()]
            codes = (first_halves @ moved[:half])[first_of] + (last_halves @ moved[half:])[last_of]
            np.minimum(least_codes, codes, out=least_codes)
        _, first, orbit_of = np.unique(least_codes, return_index=True, return_inverse=True)
        return WindowOrbits(self.configurations[first], orbit_of)

    def codes_on(self, site_numbers: Sequence[int]) -> Array:
        """What some of the window's sites hold in the members of each orbit, as codes.

        The axes are (orbit, permutation of the stabilizer). A row goes through all members of its
        orbit equally often, so a mean along the row is a mean over the orbit.
        """
        # Column p of `places` has what each site counts for in the code, under permutation p.
        places = np.zeros((len(self.sites), len(self.stabilizer)), np.int64)
        own_places = place_values([self.shape[k] for k in site_numbers])
        each_permutation = np.arange(len(self.stabilizer))
        places[self.stabilizer[:, site_numbers].T, each_permutation] = own_places[:, None]
        if prod(self.shape) < _EXACT_IN_FLOATS:  # numpy multiplies floats far faster
            return np.asarray(self.orbits.representatives @ places.astype(float), np.int64)
        return np.asarray(self.orbits.representatives @ places)

    def locate(self, clusters: Sequence[Cluster]) -> tuple[int, ...] | None:
        """The site numbers of the first translate of one of `clusters` that lies in the window.

        The result is None if none of them fits.
        """
        for cluster in clusters:
            for site_numbers in translates_within(cluster, self._numbering):
                return site_numbers
        return None

    def contains(self, other: LatticeWindow) -> bool:
        """Whether some image of another window fits inside this one."""
        return self.locate(other.images) is not None


def _distinct_rows(configurations: Array, shape: Sequence[int]) -> tuple[Array, Array]:
    """The distinct configurations among some, and which of them each one is."""
    codes = encode(configurations, shape)
    _, first, which = np.unique(codes, return_index=True, return_inverse=True)
    return configurations[first], which
