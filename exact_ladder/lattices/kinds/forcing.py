"""Whether the tight configurations of some proofs force the lattice into known tilings.

1. Choose a *core*: a ball so large that the part it shares with each neighbouring core, one basis
   vector away, already tells all translates of the tilings apart.
2. Fill a larger ball, the patch, in every way that agrees with tight configurations of the windows.
3. Suppose that every filling has one of those translates on its core. Then any state that is tight
   everywhere has one on each of its cores. Neighbouring cores agree on what they share, so by
   step 1 they have the same translate, and the state is that translate throughout.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from math import prod

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Site
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.bounds.proof import Proof
from exact_ladder.lattices.bounds.windows import LatticeWindow
from exact_ladder.lattices.clusters import Cluster
from exact_ladder.lattices.configurations import (
    is_among,
    place_values,
    site_keys,
    with_one_more_site,
)
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.terms import ClusterTables
from exact_ladder.lattices.tilings import all_translates, configurations_on

# These are tuned. Larger values decide more kinds, and spend longer on those that stay open.
_PATCH_SITES = 64
_MOST_FILLINGS = 1500


def are_forced(
    tilings: Collection[PeriodicState], proofs: Iterable[Proof], terms: ClusterTables, space: Space
) -> bool:
    """Whether each state that is tight in all `proofs` is shown to be a translate of a tiling.

    The `tilings` must be canonical. False means only that the test did not succeed.
    """
    centre = space.fractional[0] @ space.edges
    patch = space.nearest_sites(centre, _PATCH_SITES)
    on_patch = np.concatenate([configurations_on(tiling, patch) for tiling in tilings])
    translate_count = len({each for tiling in tilings for each in all_translates(tiling)})
    core_size = _core_size(patch, on_patch, translate_count, space)
    known_cores = _distinct_rows(on_patch[:, :core_size])

    for fillings in _growing_fillings(patch, terms.value_counts, proofs):
        has_core = fillings.shape[1] >= core_size
        if has_core and all(filling[:core_size].tobytes() in known_cores for filling in fillings):
            return True
        if len(fillings) > _MOST_FILLINGS:
            break
    return False


def _core_size(patch: Sequence[Site], on_patch: Array, translate_count: int, space: Space) -> int:
    """How many of the patch's first sites make the least core; more than it has if none will do.

    `on_patch` has a row for each translate of each tiling, and a column for each site of the patch.
    """
    basis = space.short_basis.tolist()
    sites_per_cell = len(space.fractional)

    def is_core(size: int) -> bool:
        core = set(patch[:size])
        if len({site.number for site in core}) < sites_per_cell:
            return False  # its translates would not cover the lattice
        for step in basis:
            shared = [k for k in range(size) if patch[k].moved(step) in core]
            if len(_distinct_rows(on_patch[:, shared])) != translate_count:
                return False
        return True

    # A core stays one when it grows, so the least is found by bisection.
    return bisect_left(range(len(patch) + 1), True, lo=1, key=is_core)


def _distinct_rows(configurations: Array) -> set[bytes]:
    """The rows as bytes of 16-bit integers, the type that fillings have. Codes would overflow."""
    return {row.tobytes() for row in np.ascontiguousarray(configurations, np.int16)}


_Overlaps = dict[tuple[int, ...], Array]
"""For some site numbers of a window, the columns of the patch that they can lie on, as rows."""


@lru_cache(maxsize=32)
def _overlaps_by_step(images: tuple[Cluster, ...], patch: Cluster) -> list[_Overlaps]:
    """For each site of the patch, how a window's `images` through it meet the sites up to it.

    The patch is filled site by site. An image is laid with each of its sites on the newest one, and
    those of its sites that then lie on the filled part make an overlap.
    """
    # Sites go by their keys here, since adding integers is much quicker than moving sites.
    # For each sublattice, every image as it is seen from each of its own sites on that sublattice.
    seen_from: dict[int, list[list[int]]] = {}
    for image in images:
        keys = site_keys(image).tolist()
        for site, own_key in zip(image, keys):
            seen_from.setdefault(site.number, []).append([key - own_key for key in keys])
    steps = []
    column_of: dict[int, int] = {}  # of the sites that are filled so far
    for site, key in zip(patch, site_keys(patch).tolist()):
        column_of[key] = len(column_of)
        overlaps: dict[tuple[int, ...], list[list[int]]] = {}
        for offsets in seen_from.get(site.number, ()):
            filled = tuple([k for k, offset in enumerate(offsets) if key + offset in column_of])
            columns = [column_of[key + offsets[k]] for k in filled]
            overlaps.setdefault(filled, []).append(columns)
        steps.append({filled: np.array(rows) for filled, rows in overlaps.items()})
    return steps


class _TightParts:
    """The configurations of each window that are tight in all of some proofs, and their parts."""

    def __init__(self, proofs: Iterable[Proof]) -> None:
        masks: dict[LatticeWindow, Array] = {}
        for proof in proofs:
            for window, is_tight in zip(proof.program.windows, proof.tight_masks()):
                masks[window] = is_tight & masks.get(window, True)
        self.windows = list(masks)
        self._tight = {window: window.configurations[mask] for window, mask in masks.items()}
        self._parts: dict[tuple[LatticeWindow, tuple[int, ...]], tuple[Array, Array] | None] = {}

    def _part(self, window: LatticeWindow, sites: tuple[int, ...]) -> tuple[Array, Array] | None:
        """The place values of some sites, and the sorted codes of tight configurations on them.

        The result is None if every code occurs, so that there is nothing to test.
        """
        if (window, sites) not in self._parts:
            shape = [window.shape[k] for k in sites]
            places = place_values(shape)
            codes = sorted(set((self._tight[window][:, sites] @ places).tolist()))
            is_free = len(codes) == prod(shape)
            self._parts[window, sites] = None if is_free else (places, np.array(codes, np.int64))
        return self._parts[window, sites]

    def agreeing(self, fillings: Array, window: LatticeWindow, overlaps: _Overlaps) -> Array:
        """The fillings that have part of a tight configuration on each of a window's overlaps."""
        for sites, columns in overlaps.items():
            part = self._part(window, sites)
            if part is not None:
                places, tight_codes = part
                is_tight = is_among(fillings[:, columns] @ places, tight_codes)
                fillings = fillings[is_tight.all(axis=1)]
        return fillings


def _growing_fillings(
    patch: Sequence[Site], value_counts: Sequence[int], proofs: Iterable[Proof]
) -> Iterator[Array]:
    """The fillings of the patch's first site, then of its first two sites, and so on.

    Wherever a window is laid, those of its sites that are filled must agree with a configuration
    that is tight in all `proofs`. Each array has the axes (filling, site).
    """
    tight = _TightParts(proofs)
    steps = [_overlaps_by_step(tuple(window.images), tuple(patch)) for window in tight.windows]
    fillings: Array = np.zeros((1, 0), np.int16)
    for step, site in enumerate(patch):
        fillings = with_one_more_site(fillings, value_counts[site.number])
        # Windows that miss the new site have been tested already.
        for window, overlaps in zip(tight.windows, steps):
            fillings = tight.agreeing(fillings, window, overlaps[step])
        yield fillings
