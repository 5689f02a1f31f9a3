"""Which windows a linear program uses: covers of growing size.

A *cover* is a list of windows such that every term, rule and site fits in one of them, up to
symmetry. Its windows are the basic clusters of the cluster variation method. They have two shapes.

- A *ball* holds whole shells of sites round a special point of the lattice. Its stabilizer is
  large, so that its configurations fall into few orbits.
- An *elongated* window is a small one drawn out along a row of the lattice. It reaches further than
  a ball with as many configurations, and its overlaps are smaller, which keeps the program quick.

The choice decides how good a bound is and what it costs, and never whether it is true. A new shape
is a method of `CoverBuilder` whose windows `growing` passes to `_completed`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from exact_ladder.crystals.sites import Site
from exact_ladder.errors import LimitError
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.bounds.windows import LatticeWindow
from exact_ladder.lattices.clusters import Cluster, anchored
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.symmetry import SpaceGroup, symmetry_centres
from exact_ladder.lattices.terms import ClusterTables

# A window's size is measured in columns of the program: its configurations over its stabilizer's
# order. Each cover has an *allowance* of columns for a window. These numbers are tuned: small steps
# find the cheapest cover that proves a facet, and large ones waste fewer programs on the way to it.
FIRST_COLUMNS = 16  # the most that a ball of the first cover may have
COLUMN_GROWTH = 8  # the factor by which that allowance rises
ELONGATED_FROM = 8192  # the allowance at which elongated windows join in
_ELONGATED_FACTOR = 4  # an elongated window may have this many times a ball's allowance
_MOST_SITES = 40  # windows are not grown past this, even if rules leave them few configurations


class WindowCover(NamedTuple):
    """A cover's `windows`, and the `allowance` of columns under which it was made."""

    windows: list[LatticeWindow]
    allowance: int


class CoverBuilder:
    """Makes covers in which no window has more than `most_configurations`."""

    def __init__(
        self, terms: ClusterTables, space: Space, group: SpaceGroup, most_configurations: int
    ) -> None:
        self._terms = terms
        self._space = space
        self._group = group
        self._most_configurations = most_configurations
        self._windows: dict[Cluster, LatticeWindow] = {}

        single_sites = [(site,) for site in group[0].site_images]
        self._required = self._distinct_windows([*terms.clusters, *single_sites])
        for window in self._required:
            if window.configuration_count(most_configurations) > most_configurations:
                raise LimitError("one term has too many states; raise the limit with --max-windows")

        inequivalent_sites = [window.sites[0] for window in self._distinct_windows(single_sites)]
        self._balls = self._balls_round(space.special_points(inequivalent_sites))

    def _balls_round(self, centres: Iterable[Array]) -> list[list[Site]]:
        """The sites of every ball round each of some Cartesian points."""
        balls: list[list[Site]] = []
        for centre in centres:
            # Adding up the lists of shells gives a ball of each radius.
            balls.extend(accumulate(self._space.shells(centre, _MOST_SITES)))
        return balls

    @cached_property
    def _rings(self) -> list[list[Site]]:
        """The balls round the middles of large holes. Only large ones are worth their cost."""
        return self._balls_round(symmetry_centres(self._space, self._group))

    def growing(self, most_columns: int, most_elongated: int) -> Iterator[WindowCover]:
        """Ever larger covers, each once, until a ball's allowance would pass `most_columns`.

        Each allowance gives one cover of all balls that fit it. From a certain size on, and up to
        `most_elongated`, that comes after a cover for each elongated window that no ball contains.
        """
        seen: set[tuple[Cluster, ...]] = set()
        seed: Cluster = ()  # the largest window of the first cover, which is the one drawn out
        columns = FIRST_COLUMNS
        while columns <= most_columns:
            balls = self._completed(self._balls_within(columns))
            if not seed:
                seed = balls[0].sites
            covers = []
            if ELONGATED_FROM <= columns <= most_elongated:
                for window in self._elongated_within(seed, _ELONGATED_FACTOR * columns):
                    if not any(ball.contains(window) for ball in balls):
                        covers.append(self._completed([window]))
            covers.append(balls)

            for cover in covers:
                keys = tuple(window.key for window in cover)
                if keys not in seen:
                    seen.add(keys)
                    yield WindowCover(cover, columns)
            columns *= COLUMN_GROWTH

    def _balls_within(self, columns: int) -> list[LatticeWindow]:
        """The distinct balls that have at most `columns` columns."""
        # A window is costly to make, so balls that are plainly too large are left out first.
        # Without rules, each site with a choice at least doubles the number of configurations.
        if self._terms.forbidden:
            most_sites = _MOST_SITES
        else:
            most_sites = min(self._most_configurations, columns * len(self._group)).bit_length()
        balls = self._balls + self._rings if columns > ELONGATED_FROM else self._balls
        candidates = self._distinct_windows(ball for ball in balls if len(ball) <= most_sites)
        return [window for window in candidates if self._fits(window, columns)]

    def _elongated_within(self, seed: Cluster, columns: int) -> Iterator[LatticeWindow]:
        """For each shortest translation, the longest sweep of `seed` with at most `columns`."""
        for step in self._space.shortest_translations():
            # A longer sweep may have a larger stabilizer, so one may fit where a shorter does not.
            for sites in reversed(_sweeps(seed, step)):
                window = self._window(sites)
                if self._fits(window, columns):
                    yield window
                    break

    def _fits(self, window: LatticeWindow, columns: int) -> bool:
        """Whether a window keeps both the limit on configurations and an allowance of columns."""
        limit = min(self._most_configurations, columns * len(window.stabilizer))
        return window.configuration_count(limit) <= limit

    def _completed(self, windows: Sequence[LatticeWindow]) -> list[LatticeWindow]:
        """The cover of `windows` and the clusters that every cover needs, the largest first.

        A window that lies inside another adds nothing to the bound, and is left out.
        """
        candidates = [*windows, *self._required]
        candidates.sort(key=lambda window: (-len(window.sites), window.key))
        cover: list[LatticeWindow] = []
        for window in candidates:
            if not any(larger.contains(window) for larger in cover):
                cover.append(window)
        return cover

    def _window(self, cluster: Cluster) -> LatticeWindow:
        if cluster not in self._windows:
            self._windows[cluster] = LatticeWindow(cluster, self._terms, self._group)
        return self._windows[cluster]

    def _distinct_windows(self, clusters: Iterable[Sequence[Site]]) -> list[LatticeWindow]:
        """A window for each of `clusters` that is no image of an earlier one."""
        windows = []
        seen: set[Cluster] = set()
        for sites in clusters:
            cluster = anchored(sites)
            if cluster not in seen:
                window = self._window(cluster)
                windows.append(window)
                seen.update(window.anchored_images)
        return windows


def _sweeps(seed: Cluster, step: Sequence[int]) -> list[Cluster]:
    """The sites that `seed` passes over in one `step`, in two, and so on up to the most sites.

    >>> rung = (Site((0, 0), 0), Site((0, 1), 0))
    >>> [len(sites) for sites in _sweeps(rung, (1, 0))]
    [4, 6, 8, ..., 40]
    """
    sweeps: list[Cluster] = []
    sites = set(seed)
    while True:
        sites |= {site.moved(step) for site in sites}
        if len(sites) > _MOST_SITES:
            return sweeps
        sweeps.append(anchored(sites))
