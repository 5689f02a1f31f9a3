"""What each spin does in a state, for drawings and files that show the spins one by one.

In a reduced model a cluster's first site holds the number of its level, which is no spin's value.
Here the level is turned back into what it says of each of the cluster's spins.
"""

from __future__ import annotations

from fractions import Fraction
from operator import sub
from typing import NamedTuple

from exact_ladder.clusters.data import ClusterLevel, ReducedModel, as_given
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.crystals.sites import Site
from exact_ladder.models.model import Model


class SpinInState(NamedTuple):
    """One spin of a periodic state.

    Attributes:
        value: Its S^z, or None if it has no definite one.
        value_index: Which of the site's values that is, in the model that the user gave.
        level: The level of its cluster. A classical spin has none.
        cluster: The sites of its cluster, itself included.
        partner: The site with which it forms a singlet, if there is one.
    """

    value: Fraction | None
    value_index: int | None
    level: ClusterLevel | None = None
    cluster: tuple[Site, ...] = ()
    partner: Site | None = None


def spin_at(model: Model, state: PeriodicState, site: Site) -> SpinInState:
    """The spin on a site, which may lie anywhere. Its cluster may begin in another cell."""
    values = as_given(model).alphabet.values[site.number]
    for cluster in model.clusters if isinstance(model, ReducedModel) else ():
        numbers = [member.number for member in cluster.sites]
        if site.number not in numbers:
            continue
        place = numbers.index(site.number)
        shift = tuple(map(sub, site.cell, cluster.sites[place].cell))
        members = tuple(member.moved(shift) for member in cluster.sites)
        level = cluster.levels[state.value_index(members[0])]
        partner = None
        for first, second in level.state.singlets:
            if place == first:
                partner = members[second]
            elif place == second:
                partner = members[first]
        value = level.state.values[place]
        value_index = None if value is None else values.index(value)
        return SpinInState(value, value_index, level, members, partner)
    own_index = state.value_index(site)
    return SpinInState(values[own_index], own_index)
