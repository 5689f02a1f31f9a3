"""The values of an index that picks a leg or a colour, where its own sum gives no limits.

In Σ_{a<b} S_{k,a}·S_{k,b}, only the rest of the formula can say how many spins a cluster has.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from exact_ladder.reading.hamiltonians.conditions import Ends, ends
from exact_ladder.reading.hamiltonians.indices import Bindings, Index, Value, evaluate, number
from exact_ladder.reading.hamiltonians.ranges import Head
from exact_ladder.reading.hamiltonians.roles import Roles
from exact_ladder.reading.tree import Node, Symbol, fail

ORIGIN = Index(Fraction(0))  # from which the limits of a plain number count


@dataclass(frozen=True)
class LabelValues:
    """Looks through all sums of a formula for the values of a label.

    Attributes:
        roles: What each index of the formula stands for.
        between: Lists the values of a sum's index between two ends.
        with_limits: Adds the numbers that --at gives for a sum's limits to some bindings.
    """

    roles: Roles
    between: Callable[[Head, str, Index, Ends], Iterable[Index]]
    with_limits: Callable[[Head, Bindings], Bindings]

    def numbered_legs(self, named: set[int], head: Head, name: str, bound: Bindings) -> set[int]:
        """The values of a leg that lacks a limit, given the numbers that are `named` for it.

        Other terms may name only some legs by number, as two of a tetramer's spins are bound to the
        chain. So the legs that sums reach count too. In Σ_{a<b}^4 and in Σ_{a,b}^4 the limit is
        that of both indices, and leaves out any leg beyond it.
        """
        legs = named | self._summed_legs(head, name)
        alike = {name, *(other for pair in head.compared if name in pair for other in pair)}
        if head.node.above:
            alike.update(head.named)
        constants = {letter: value for letter, value in bound.items() if letter not in alike}
        for letter in sorted(alike.intersection(head.letters)):
            low, high = ends(head, letter, ORIGIN, constants)
            if high is None:
                continue
            if low is None:
                low = min(1, *named)
            legs |= _whole_numbers(self.between(head, letter, ORIGIN, (low, high)))
            if head.node.above:
                legs = {leg for leg in legs if leg <= high}
        return legs

    def _summed_legs(self, head: Head, name: str) -> set[int]:
        """The numbers that sums with limits put where `name` stands in a site."""
        own_slots = self.roles.slots_of(name, head.body)
        legs: set[int] = set()
        for other in self.roles.heads:
            constants = self.with_limits(other, {})
            for letter in other.letters:
                if not own_slots & self.roles.slots_of(letter, other.body):
                    continue
                low, high = ends(other, letter, ORIGIN, constants)
                if letter in other.listed:
                    legs |= _whole_numbers(evaluate(x, constants) for x in other.listed[letter])
                elif high is not None:
                    first = 1 if low is None else low
                    legs |= _whole_numbers(self.between(other, letter, ORIGIN, (first, high)))
        return legs

    def is_of_colours(self, head: Head) -> bool:
        return any(self.roles.is_colour(name, head.body) for name in head.letters)

    def colours(self, head: Head, name: str) -> Iterable[Value]:
        """In Σ_{α<β}, the values that another sum of the formula gives a colour."""
        for other in filter(self.is_of_colours, self.roles.heads):
            bound = self.with_limits(other, {})
            for letter in other.named:
                own_ends = ends(other, letter, ORIGIN, bound)
                if letter in other.listed:
                    return [listed_value(value, bound) for value in other.listed[letter]]
                if None not in own_ends:
                    return self.between(other, letter, ORIGIN, own_ends)
        limits = [
            limit for limit in head.upper_limits if limit not in self.roles.letters(head.body)
        ]
        example = f"--at {limits[0]}=2" if limits else f"\\sum_{{{name}=1,2}}"
        fail(head.node, f"say how many values {name} takes, as in {example}")


def listed_value(node: Node, bound: Bindings) -> Value:
    """One listed value of an index: a number if it works out to one, and else a label such as A."""
    value = evaluate(node, bound)
    if value is not None:
        return value
    if not isinstance(node, Symbol):
        fail(node, "expected a number or a letter as the value of an index")
    return node.name


def _whole_numbers(values: Iterable[Value | None]) -> set[int]:
    return {int(x) for x in map(number, values) if x is not None and x.denominator == 1}
