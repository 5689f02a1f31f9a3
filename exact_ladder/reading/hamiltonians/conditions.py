"""The conditions under a sum sign, such as 0 < |i - j| ≤ 3: which values of an index meet them."""

from __future__ import annotations

import operator
from math import ceil, floor

from exact_ladder.reading import tree
from exact_ladder.reading.hamiltonians.indices import (
    Bindings,
    Index,
    bare_letters,
    distance,
    evaluate,
    number,
    running,
    script_letters,
)
from exact_ladder.reading.hamiltonians.ranges import Head, IndexCondition
from exact_ladder.reading.tree import Node, Symbol, fail

Ends = tuple[int | None, int | None]

_TESTS = {"=": operator.eq, "≠": operator.ne, "<": operator.lt, ">": operator.gt}
_TESTS |= {"≤": operator.le, "≥": operator.ge}
_REVERSED = str.maketrans("<>≤≥", "><≥≤")


def holds(condition: IndexCondition, bound: Bindings, mirrored: bool) -> bool:
    """A limit such as 1 ≤ i or j ≤ N only marks the ends of the lattice, and always holds."""
    left, relation, right = condition
    first, second = evaluate(left, bound), evaluate(right, bound)
    if isinstance(first, str) and isinstance(second, str):
        return bool(_TESTS[relation](first, second))
    if isinstance(first, Index) and isinstance(second, Index) and first.site and second.site:
        # A lattice's sites have no order of their own, so the reverse must give the same energy.
        sites = (second.site, first.site) if mirrored else (first.site, second.site)
        return bool(_TESTS[relation](*sites))
    gap = distance(first, second)
    if gap is not None:
        return bool(_TESTS[relation](gap, 0))
    symbols = [*tree.nodes(left, Symbol), *tree.nodes(right, Symbol)]
    for symbol in symbols:
        if running(bound).keys() & script_letters(symbol):
            fail(symbol, "a sum's condition cannot hold this; cut distances off with --range")
    has_size = any(symbol.name not in bound for symbol in symbols)
    has_number = number(first) is not None or number(second) is not None
    is_end = has_number and relation not in ("=", "≠") and None not in (first, second)
    if not (has_size or is_end):
        fail(left, "this singles out sites, but the energy must be the same in every cell")
    return True


def ends(head: Head, name: str, centre: Index, bound: Bindings) -> Ends:
    """Whole numbers outside which `name - centre` breaks a condition; None where there is none.

    A condition is linear in the index, so its two sides at `centre` and one step on fix its root.
    """
    here, ahead = {**bound, name: centre}, {**bound, name: centre.moved(1)}
    lows, highs = list[int](), list[int]()
    for left, relation, right in head.conditions:
        if relation in (">", "≥") or _is_in_bars(right):
            left, right, relation = right, left, relation.translate(_REVERSED)
        gap = distance(evaluate(left, here), evaluate(right, here))
        next_gap = distance(evaluate(left, ahead), evaluate(right, ahead))
        if gap is None or next_gap is None or relation not in ("<", "≤", "="):
            continue
        slope = next_gap - gap
        if _is_in_bars(left) and name in bare_letters(left):
            # |x + c| ≤ R has |x| ≤ R + |c|, and `gap` is |c| - R. `holds` drops any excess.
            furthest = ceil(abs(gap) + 2 * (number(evaluate(left, here)) or 0))
            lows.append(-furthest)
            highs.append(furthest)
        elif slope:
            if slope > 0 or relation == "=":
                highs.append(floor(-gap / slope))
            if slope < 0 or relation == "=":
                lows.append(ceil(-gap / slope))
    return max(lows, default=None), min(highs, default=None)


def _is_in_bars(node: Node) -> bool:
    return isinstance(node, tree.Call) and node.function == "abs"
