"""The values that the indices of a sum take within one unit cell."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exact_ladder import limits
from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.neighbour_sums import NeighbourSum
from exact_ladder.errors import LimitError, notify
from exact_ladder.reading import names, tree
from exact_ladder.reading.hamiltonians.conditions import Ends, ends, holds
from exact_ladder.reading.hamiltonians.indices import (
    AXES,
    Bindings,
    Index,
    Value,
    bare_letters,
    number,
    running,
)
from exact_ladder.reading.hamiltonians.label_values import ORIGIN, LabelValues, listed_value
from exact_ladder.reading.hamiltonians.neighbours import UNIT, Neighbours
from exact_ladder.reading.hamiltonians.ranges import SYSTEM_SIZES, ClusterRange, Head
from exact_ladder.reading.hamiltonians.roles import DISTANCES, Roles, free_letters, heads_in
from exact_ladder.reading.tokens import written
from exact_ladder.reading.tree import Node, Symbol, fail

_HEAD_STEPS = 8  # finding a sum's ends costs as much as this many symbols


@dataclass
class Sums:
    """Runs the sums of one formula. `reach` cuts off endless ones, and `numbers` come from --at.

    `repeats` says how many values of a sum's index fill a cell. With `mirrored`, the two sites of
    every pair change places. The other fields record what was met.
    """

    roles: Roles
    reach: int | None
    geometry: Geometry | None
    numbers: Mapping[str, Fraction]
    repeats: Mapping[Node | None, int] = field(default_factory=dict)
    mirrored: bool = False
    notes: dict[str, None] = field(default_factory=dict)
    constants: dict[str, Fraction] = field(default_factory=dict)  # the `numbers` that were put in
    neighbour_sums: list[NeighbourSum] = field(default_factory=list)
    uses_reach: bool = False
    has_pairs: bool = False
    steps: int = 0

    def note(self, assumption: str) -> None:
        self.notes[assumption] = None

    def step(self, count: int = 1) -> None:
        self.steps += count
        if self.steps > limits.EXPANSION:
            raise LimitError(f"the sums expand to more than {limits.EXPANSION:,} symbols")

    def each(self, head: Head, outer: Bindings) -> Iterator[Bindings]:
        """The bindings of the indices for each term of the sum."""
        head, outer = _in_context(head, outer), self._with_limits(head, outer)
        for name in (*head.named, *(head.cluster.letters if head.cluster else ())):
            if name in outer:
                fail(head.node, f"{name} is summed over twice")
        if (head.sublattice or head.is_of_plaquette) and not self.geometry:
            fail(
                head.node,
                "a chain has no plaquettes or sublattices; name a lattice with --lattice, or use a "
                "second index, as in S_{i,A}",
            )
        used = {*head.named, *self.roles.letters(head.body)}
        indices = [name for name in head.letters if name in used and name not in outer]
        if head.cluster:
            for inner in self._clusters(head, head.cluster, outer):
                yield from self._bind(head, [name for name in indices if name not in inner], inner)
            return
        # The body need not use the index, as in Σ_i 1, and a bare Σ takes the body's own.
        indices = indices or head.letters[:1] or free_letters(head.body, outer) or ["i"]
        if indices[0] in outer:
            fail(head.node, "this sum has no index of its own")
        yield from self._bind(head, indices, outer)

    def _with_limits(self, head: Head, outer: Bindings) -> Bindings:
        """Put in an upper limit that --at gives, unless this is the one sum over the lattice."""
        bound = dict(outer)
        for limit in head.upper_limits:
            given = names.find(limit, self.numbers)
            is_nested = outer or len(head.named) > 1 or heads_in(head.body)
            is_inner = (is_nested and limit not in SYSTEM_SIZES) or self._labels().is_of_colours(
                head
            )
            if given and limit not in outer and is_inner:
                self.constants[limit] = self.numbers[given]
                bound[limit] = Index(self.numbers[given])
        return bound

    def _bind(self, head: Head, indices: Sequence[str], bound: Bindings) -> Iterator[Bindings]:
        """`bound` with each choice of values for `indices` that meets the sum's conditions.

        The first index takes each of its values, and the others follow by recursion.
        """
        if not indices:
            yield bound
            return
        self.step(_HEAD_STEPS)
        for value in self._values(head, indices, bound):
            self.step()
            inner = {**bound, indices[0]: value}
            is_neighbour = head.around and isinstance(value, Index) and value.site
            if is_neighbour or all(holds(c, inner, self.mirrored) for c in head.conditions):
                yield from self._bind(head, indices[1:], inner)

    def _values(self, head: Head, indices: Sequence[str], bound: Bindings) -> Iterable[Value]:
        """The values of the first of `indices`. The sum's own words decide first, then its body.

        An index with no number at one of its ends is a place on the lattice, unless it is added to
        one, as the k of s_{i+k} is. Among the places, legs and colours are those that other terms
        give values for.
        """
        name, roles = indices[0], self.roles
        if name in head.listed:
            return [listed_value(value, bound) for value in head.listed[name]]
        if head.sublattice or head.is_of_plaquette:
            return self._lattice().sites(head, bound)
        own_ends = ends(head, name, ORIGIN, bound)
        is_only_index = not (running(bound) or indices[1:])
        may_be_place = None in own_ends and not roles.is_distance(name, head.body)
        if not (may_be_place and (is_only_index or roles.is_place(name, head.body))):
            self._require_ends(head, name, own_ends)
            return self._between(head, name, ORIGIN, own_ends)
        legs = roles.legs(name, head.body)
        if len(legs) > 1:
            return self._legs(legs, head, name, bound)
        if roles.is_colour(name, head.body):
            return self._labels().colours(head, name)
        return self._places(head, name, bound)

    def _legs(self, labels: list[str], head: Head, name: str, bound: Bindings) -> list[Value]:
        """The values of an index that stands where other terms have the `labels`."""
        values: list[Value] = [Index(Fraction(x)) if x.isdigit() else x for x in labels]
        if all(map(str.isdigit, labels)):
            numbers = sorted(self._labels().numbered_legs(set(map(int, labels)), head, name, bound))
            labels, values = list(map(str, numbers)), [Index(Fraction(x)) for x in numbers]
        self.note(f"{name} runs over {', '.join(labels)}")
        return values

    def _require_ends(self, head: Head, name: str, own_ends: Ends) -> None:
        """Refuse an index that is no place and has no limit on either side, or has a parity."""
        if name in head.parities:
            fail(head.node, f"write 2{name} or 2{name}+1 for an even or an odd distance")
        if own_ends != (None, None):
            return
        example = f", as in \\sum_{{{name}=1}}^{{3}}"
        if self.geometry and self.roles.is_distance(name, head.body):
            example = rf": \sum_{{{name}=x,y}} for the axes, or \sum_{{<ij>}} for each pair of "
            example += "neighbours once"
        fail(head.node, f"say which values {name} takes{example}")

    def _places(self, head: Head, name: str, bound: Bindings) -> Iterable[Index]:
        """A first place runs over the cell. A second runs round the first, or across it."""
        others = running(bound)
        is_site = not self.roles.stands_beside(name, self.roles.indices - {name}, head.body)
        compared = [n for letters in head.compared if name in letters for n in letters]
        partners = [others[other] for other in compared if other in others]
        if self.geometry and is_site:
            centre = partners[0].site if partners and not head.around else None
            if centre is None:
                return self._lattice().sites(head, bound)
            self.has_pairs = True
            self.note(UNIT)
            return self._lattice().within(centre, self._reach(head, name))
        if not others or self.roles.stands_beside(name, others, head.body):
            return self._cells(head, name, bound)
        first = next(iter(others))
        if not partners:
            fail(
                head.node,
                f"ambiguous: {first} and {name} both run over all sites. Write "
                f"\\sum_{{<{first}{name}>}} for neighbours or, with --range, "
                f"\\sum_{{{first}<{name}}} for each pair once and "
                f"\\sum_{{{first}\\neq {name}}} for twice; an infinite range cannot be solved",
            )
        return self._between(head, name, others[first], ends(head, name, others[first], bound))

    def _cells(self, head: Head, name: str, bound: Bindings) -> list[Index]:
        """A place that runs along a direction of its own."""
        axis = len({index.axis for index in running(bound).values()})
        if axis and len(name) > 1:
            fail(head.node, f"say which legs {name} stands for, as in \\sum_{{\\{name}=1,2}}")
        count = 1 if axis else self.repeats.get(head.node, 1)
        step = 2 if name in head.parities else 1
        first = head.parities.get(name, 0)
        stride = Fraction(step * count)
        return [Index(Fraction(first + step * k), stride, axis) for k in range(count)]

    def _between(self, head: Head, name: str, centre: Index, own_ends: Ends) -> Iterable[Index]:
        """`centre` plus each whole number between the ends. --range supplies one that lacks."""
        low, high = own_ends
        if low is None:
            low = -self._reach(head, name)
        if high is None:
            high = self._reach(head, name)
        if high - low > limits.TERMS:
            raise LimitError(f"a sum has more than {limits.TERMS:,} terms")
        return map(centre.moved, range(low, high + 1))

    def _reach(self, head: Head, name: str) -> int:
        """The distance at which an endless sum is cut off. Without --range the sum is refused."""
        if self.reach is None:
            hint = f"Cut it off with --range, as in --range {2 if self.geometry else 4}"
            for limit in head.upper_limits[:1]:
                if not names.can_be_index(limit) and limit not in SYSTEM_SIZES:
                    hint += f", or give its limit, as in --at {limit}=2"
            fail(
                head.node,
                f"the sum over {name} has no last term, and an infinite range cannot be solved. "
                + hint,
            )
        self.uses_reach = True
        self.note(f"distances above {self.reach} are left out (--range)")
        return self.reach

    def _labels(self) -> LabelValues:
        return LabelValues(self.roles, self._between, self._with_limits)

    def _lattice(self) -> Neighbours:
        assert self.geometry
        return Neighbours(self.geometry, self.note, self.mirrored, self.neighbour_sums.append)

    def _clusters(self, head: Head, cluster: ClusterRange, outer: Bindings) -> Iterator[Bindings]:
        """The bindings for each pair, triangle or square of one cell, on a lattice or a chain."""
        if running(outer):
            fail(head.node, "this sum covers the lattice, and so does the sum round it; keep one")
        if cluster.is_guessed:
            self._note_guess(head)
        letters = cluster.letters or tuple(free_letters(head.body, outer))
        if cluster.shape == "pair" and len(letters) > 2:
            fail(head.node, f"a pair has two sites, but this sum has {', '.join(letters)}")
        unused = [letter for letter in letters if letter not in self.roles.letters(head.body)]
        if 0 < len(unused) < len(letters):
            notify(f"a sum runs over {', '.join(letters)}, but its terms have no {unused[0]}")
        cluster = _with_label_read(head, cluster._replace(letters=letters), outer)
        if not any(other.pointing == "down" for other in self.roles.clusters):
            cluster = cluster._replace(pointing="")  # △ alone stands for all triangles
        self.has_pairs = True
        found = self._lattice().clusters if self.geometry else self._in_a_row
        for inner in found(head, cluster):
            yield {**outer, **inner}

    def _note_guess(self, head: Head) -> None:
        """Beside ⟨ij⟩, or with a distance in it, (i,j) stands for other pairs than the nearest."""
        pairs = [cluster for cluster in self.roles.clusters if cluster.shape == "pair"]
        brackets = {
            h.node.below[0].kind for h in self.roles.heads if h.cluster in pairs and h.node.below
        }
        has_distance = any(s.letter in DISTANCES and s.below for s in tree.nodes(head.body, Symbol))
        has_distance |= bool({*head.letters} & {*bare_letters(head.body)})
        if has_distance or len(brackets) > 1:
            fail(
                head.node,
                r"ambiguous: which pairs are these? Write \sum_{<ij>} for nearest neighbours, "
                r"\sum_{<<ij>>} for next-nearest ones, or \sum_{i<j} with --range for all",
            )
        self.note(f"the pairs {written(head.node.below)} are nearest neighbours")

    def _in_a_row(self, head: Head, cluster: ClusterRange) -> Iterator[Bindings]:
        """A chain's clusters: two sites that are `shell` apart, or three in a row."""
        letters = cluster.letters or ("i", "j")
        if cluster.axes:
            fail(head.node, "a chain has no axes or layers; add --lattice square or cubic")
        if not cluster.is_in_a_row:
            shapes = (
                "tetrahedra" if cluster.shape in ("simplex", "tetrahedron") else f"{cluster.shape}s"
            )
            fail(
                head.node,
                f"a chain has no {shapes}; name a lattice with --lattice, or write the "
                "sites out, as in s_i s_{i+1} s_{i+2}",
            )
        if cluster.shape == "pair":
            self.note("the lattice is a chain, and each pair of neighbours counts once")
        else:
            self.note(f"{', '.join(letters)} are three sites in a row")
        for first in self._cells(head, letters[0], {}):
            places = [first.moved(k * cluster.shell) for k in range(max(len(letters), 2))]
            if self.mirrored:
                places.reverse()
            yield dict(zip(letters, places))


def _in_context(head: Head, outer: Bindings) -> Head:
    """Inside a sum over i, j ∼ i runs over the neighbours of i."""
    letters = head.letters
    if not head.is_relative or (letters[0] in outer) == (letters[1] in outer):
        return head
    name, centre = sorted(letters, key=lambda letter: letter in outer)
    around = Head(head.node)
    around.run_around(name, centre)
    return around


def _with_label_read(head: Head, cluster: ClusterRange, outer: Bindings) -> ClusterRange:
    """The cluster with the axis or the shell that the n of ⟨ij⟩_n stands for."""
    if cluster.label is None:
        return cluster
    value = listed_value(tree.without_brackets(cluster.label), outer)
    if value in tuple(AXES):
        return cluster._replace(axes=str(value))
    shell = number(value)
    if shell is None or shell.denominator != 1 or shell < 1 or cluster.shell > 1:
        fail(
            head.node,
            r"neighbours are numbered 1, 2, ..., as in \sum_{<ij>_2}, or lie along an axis, as in "
            r"\sum_{<ij>_x}",
        )
    return cluster._replace(shell=int(shell))
