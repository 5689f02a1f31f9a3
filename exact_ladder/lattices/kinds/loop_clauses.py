"""The formula that `loops` gives a SAT solver: two states that differ only within a ball.

A variable is a positive integer, and a *literal* is a variable or, negated, its opposite. A clause
is a list of literals of which at least one must be true. So [-a, -b, c] says that a and b imply c.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from exact_ladder.crystals.periodic import PeriodicState, Supercell
from exact_ladder.crystals.sites import Configuration
from exact_ladder.exact.columns import Array
from exact_ladder.lattices.clusters import Cluster, Patterns
from exact_ladder.lattices.folding import folded_numbers
from exact_ladder.lattices.space import Space
from exact_ladder.lattices.supercells import site_numbers

_BALL_SITES = 31  # this is tuned: more decide more kinds, and spend longer on those that stay open
_REACH = 2**15  # no coordinate of a cell near the ball is as large
_FALSE = 1  # the variable that is always false


class ProposedMove(NamedTuple):
    """A tiling, and the `refill` that some of its `sites` can take at no cost."""

    tiling: PeriodicState
    sites: Cluster
    refill: Configuration


class LoopBall:
    """The ball in which moves are sought, and the translates of each cluster that meet it.

    Sites go by integer keys here, so that whole arrays of them can be numbered at once.
    """

    def __init__(self, space: Space, value_counts: Sequence[int]) -> None:
        self.value_counts = value_counts
        self._shape = (*[2 * _REACH] * space.dimension, len(value_counts))
        centre = space.fractional[0] @ space.edges
        self.sites = tuple(space.nearest_sites(centre, _BALL_SITES))
        self.keys = self._keys(self.sites)
        self._numbers = np.array([site.number for site in self.sites])
        self._translates: dict[Cluster, Array] = {}

    def _keys(self, sites: Cluster) -> Array:
        """An integer for each site, such that a translation adds the same amount to every key."""
        addresses = np.array([(*site.cell, site.number) for site in sites])
        addresses[:, :-1] += _REACH
        return np.asarray(np.ravel_multi_index(tuple(addresses.T), self._shape))

    def addresses(self, keys: Array) -> tuple[Array, Array]:
        """The cells and the numbers of the sites that have these keys."""
        *coordinates, numbers = np.unravel_index(keys, self._shape)
        return np.stack(coordinates, axis=1) - _REACH, numbers

    def translates(self, cluster: Cluster) -> Array:
        """The keys of the translates that meet the ball, with the axes (translate, site)."""
        if cluster not in self._translates:
            keys = self._keys(cluster)
            # Each site of the cluster is moved onto each site of the ball on its own sublattice.
            is_same_sublattice = self._numbers[:, None] == [site.number for site in cluster]
            shifts = sorted(set((self.keys[:, None] - keys)[is_same_sublattice].tolist()))
            self._translates[cluster] = np.array(shifts, int)[:, None] + keys
        return self._translates[cluster]


class TwoStates:
    """The clauses for two states that differ only within a ball.

    The sites are those of the ball, and those outside it that share a pattern with one of them.
    Outside the ball, the states *before* and *after* have the same variables.

    An array of literals has the axes (site, value index). Its entries are true if the site has
    that value, and for an index that the site lacks they are a literal that is always false.

    Attributes:
        held: For each site of the ball, a variable that is true if the site does not change.
    """

    def __init__(self, ball: LoopBall, patterns: Patterns) -> None:
        self._ball = ball
        self._patterns = {cluster: np.array(sorted(patterns[cluster])) for cluster in patterns}
        self._variable_count = 1
        self._pending = [[-_FALSE]]  # the clauses that have not been handed out yet
        all_keys = [ball.keys, *(ball.translates(cluster).ravel() for cluster in patterns)]
        self._keys = np.array(sorted(set(np.concatenate(all_keys).tolist())))
        self._cells, self._numbers = ball.addresses(self._keys)
        self._inside = np.searchsorted(self._keys, ball.keys)
        self._before = self._literals(self._numbers.tolist())
        self._after = self._before.copy()
        self._after[self._inside] = self._literals(self._numbers[self._inside].tolist())
        self.held = self._variables(len(ball.sites))

    def _variables(self, count: int) -> list[int]:
        """So many new variables."""
        first = self._variable_count + 1
        self._variable_count += count
        return list(range(first, first + count))

    def _literals(self, numbers: Sequence[int]) -> Array:
        """Literals for new sites, each with just one value. Two values need one variable."""
        value_counts = self._ball.value_counts
        rows = []
        for number in numbers:
            count = value_counts[number]
            if count == 2:
                (variable,) = self._variables(1)
                row = [variable, -variable]
            else:
                row = self._variables(count)
                self._pending.append(row)  # the site has a value, and no two
                self._pending += [[-one, -other] for one, other in combinations(row, 2)]
            rows.append(row + [_FALSE] * (max(value_counts) - count))
        return np.array(rows)

    def _take_pending(self) -> list[list[int]]:
        clauses, self._pending = self._pending, []
        return clauses

    def _avoid(self, literals: Array, cluster: Cluster, translates: Array, *unless: int) -> None:
        """Forbids a cluster's patterns on each row of `translates`, which numbers the sites.

        The ban is lifted if one of the literals `unless` is true.
        """
        # The axes are the translate, the pattern, and the site of the cluster.
        has_value = literals[translates[:, None], self._patterns[cluster]]
        clauses = (-has_value).reshape(-1, len(cluster)).tolist()
        if unless:
            clauses = [[*clause, *unless] for clause in clauses]
        self._pending += clauses

    def clauses(self) -> list[list[int]]:
        """Both states avoid the patterns, and they differ in the cell at the ball's centre."""
        for cluster in self._patterns:
            translates = np.searchsorted(self._keys, self._ball.translates(cluster))
            self._avoid(self._before, cluster, translates)
            self._avoid(self._after, cluster, translates)
        before = self._before[self._inside].tolist()
        after = self._after[self._inside].tolist()
        for held, old_values, new_values in zip(self.held, before, after):
            for old, new in zip(old_values, new_values):
                self._pending.append([-held, -old, new])  # a held site keeps its value
                self._pending.append([held, -old, -new])  # and any other loses it
        # Every move has a translate that changes the most central site of some sublattice.
        central_changes: dict[int, int] = {}
        for site, held in zip(self._ball.sites, self.held):
            central_changes.setdefault(site.number, -held)
        self._pending.append(list(central_changes.values()))
        return self._take_pending()

    def periodic(self, supercell: Supercell) -> tuple[int, Array, list[list[int]]]:
        """Clauses that make the state before a tiling on `supercell`, which avoids the patterns.

        They bind only while a new variable, the *switch*, is true. So one solver can try many
        supercells. The result is the switch, the supercell's literals, and the clauses.
        """
        (switch,) = self._variables(1)
        literals = self._literals([site.number for site in supercell.sites])
        for cluster in self._patterns:
            self._avoid(literals, cluster, site_numbers(supercell, cluster), -switch)
        images = literals[folded_numbers(supercell, self._cells, self._numbers)]
        for image, own in zip(images.ravel().tolist(), self._before.ravel().tolist()):
            self._pending.append([-switch, -image, own])
        return switch, literals, self._take_pending()

    def move(self, truth: Array, supercell: Supercell, on_supercell: Array) -> ProposedMove:
        """The tiling and the move in a solution, which has the `truth` of each variable."""

        def value_indices(literals: Array) -> Array:
            is_true = truth[np.abs(literals)] == (literals > 0)
            return np.asarray(is_true.argmax(axis=1))

        tiling = PeriodicState(supercell, tuple(value_indices(on_supercell).tolist()))
        changed = np.flatnonzero(~truth[self.held])
        sites = tuple(self._ball.sites[k] for k in changed)
        refill = value_indices(self._after[self._inside[changed]])
        return ProposedMove(tiling, sites, tuple(refill.tolist()))
