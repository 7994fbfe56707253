"""Reachability and cycles in a directed graph, which is a mapping from nodes to their targets."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(edges: Mapping[T, Iterable[T]], starts: Iterable[T]) -> set[T]:
    pending = list(starts)
    seen = set(pending)
    while pending:
        for target in edges.get(pending.pop(), ()):
            if target not in seen:
                seen.add(target)
                pending.append(target)
    return seen


def shortest_path(edges: Mapping[T, Iterable[T]], starts: Iterable[T], end: T) -> list[T]:
    """Its nodes, with both ends. Empty if there is none."""
    before: dict[T, T | None] = dict.fromkeys(starts)
    for node in (queue := list(before)):
        queue += (new := [each for each in edges.get(node, ()) if each not in before])
        before |= dict.fromkeys(new, node)
    path = [end] if end in before else []
    while path and (earlier := before[path[-1]]) is not None:
        path.append(earlier)
    return path[::-1]


def components(edges: Mapping[T, Sequence[T]]) -> Iterator[list[T]]:
    """The strong components, each after all those that it points to.

    This is Tarjan's algorithm, with a stack of its own, since a chain of rules can be long.
    """
    order: dict[T, int] = {}
    lowest: dict[T, int] = {}  # of the nodes whose component is still open
    for start in edges:
        walk = [] if start in order else [(start, iter(edges[start]))]
        while walk:
            node, targets = walk[-1]
            if node not in order:
                order[node] = lowest[node] = len(order)
            for target in targets:
                if target not in order:
                    walk.append((target, iter(edges.get(target, ()))))
                    break
                lowest[node] = min(lowest[node], lowest.get(target, lowest[node]))
            else:
                walk.pop()
                if lowest[node] < order[node]:
                    lowest[walk[-1][0]] = min(lowest[walk[-1][0]], lowest[node])
                    continue
                members = [lowest.popitem()[0]]
                while members[-1] != node:
                    members.append(lowest.popitem()[0])
                yield members


def cycles(edges: Mapping[T, Sequence[T]]) -> dict[T, int]:
    """Each node that lies on a cycle, with a number that all of its strong component share."""
    found: dict[T, int] = {}
    for number, members in enumerate(components(edges)):
        if len(members) > 1 or members[0] in edges.get(members[0], ()):
            found.update(dict.fromkeys(members, number))
    return found
