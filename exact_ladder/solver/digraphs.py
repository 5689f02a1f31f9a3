"""Plain algorithms on small directed graphs, given as the source and the target of each edge."""

from collections.abc import Hashable, Iterator, Sequence


def out_edges(source: Sequence[int], size: int) -> list[list[int]]:
    leaving: list[list[int]] = [[] for _ in range(size)]
    for edge, node in enumerate(source):
        leaving[node].append(edge)
    return leaving


def cyclic_components(source: Sequence[int], target: Sequence[int], size: int) -> list[list[int]]:
    """The edges of each strongly connected component that has any (Kosaraju's two passes).

    >>> cyclic_components([0, 0, 1, 2], [0, 1, 2, 1], 3)
    [[0], [2, 3]]
    """
    entering = out_edges(target, size)
    root = [-1] * size
    for first in reversed(list(_finishing_order(out_edges(source, size), target))):
        pending = [first]
        while pending:
            node = pending.pop()
            if root[node] < 0:
                root[node] = first
                pending += [source[edge] for edge in entering[node]]
    components: dict[int, list[int]] = {}
    for edge, (tail, head) in enumerate(zip(source, target)):
        if root[tail] == root[head]:
            components.setdefault(root[tail], []).append(edge)
    return list(components.values())


def _finishing_order(leaving: list[list[int]], target: Sequence[int]) -> Iterator[int]:
    seen = [False] * len(leaving)
    pending = list(range(len(leaving)))
    while pending:
        node = pending.pop()
        if node < 0:
            yield ~node
        elif not seen[node]:
            seen[node] = True
            pending.append(~node)
            pending += [target[edge] for edge in leaving[node]]


def merge_by_past(
    source: Sequence[int], target: Sequence[int], labels: Sequence[Hashable], size: int
) -> tuple[list[int], list[int]]:
    """Merge the nodes that are reached by the same labelled walks, as often.

    Returns each node's class, and the edges into one node of each class. Those edges, between
    classes, spell the same sequences with the same growth rate.
    """
    entering = out_edges(target, size)
    numbers: dict[Hashable, int] = {}
    marks = [numbers.setdefault(label, len(numbers)) * size for label in labels]
    classes, count = [0] * size, 1
    while True:
        keys = [mark + classes[node] for mark, node in zip(marks, source)]
        pasts: dict[tuple[int, ...], int] = {}
        classes = [
            pasts.setdefault((own, *sorted(map(keys.__getitem__, edges))), len(pasts))
            for own, edges in zip(classes, entering)
        ]
        if len(pasts) == count:
            break
        count = len(pasts)
    chosen = {own: node for node, own in reversed(list(enumerate(classes)))}
    return classes, [edge for own in range(count) for edge in entering[chosen[own]]]
