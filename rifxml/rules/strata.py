"""Put rules into strata, so that each negation looks only at what is already complete."""

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ..logic.digraphs import components
from .dependencies import Dependencies, pattern_of
from .form import Rule

T = TypeVar("T", bound=Hashable)

# The level of what depends on an Or in a head, or on a circle through a negation.
UNSTRATIFIED = sys.maxsize


class Strata(NamedTuple):
    """Rules in the order in which they run. The negations in each list look only at earlier ones.

    The rules of `rest` have no such order. They come last, and need a solver.
    """

    ordered: list[list[Rule]]
    rest: list[Rule]


def levels(
    edges: Mapping[T, Sequence[T]],
    negative: Collection[tuple[T, T]],
    unstratified: Collection[T] = (),
) -> dict[T, int]:
    """For each node, the most negative edges on a path that starts there."""
    found: dict[T, int] = {}
    for members in components(edges):
        level = 0
        for node in members:
            level = UNSTRATIFIED if node in unstratified else level
            for target in edges.get(node, ()):
                if (node, target) in negative:
                    # A target that has no level yet is in this very component.
                    level = max(level, found.get(target, UNSTRATIFIED) + 1)
                else:
                    level = max(level, found.get(target, 0))
        found.update(dict.fromkeys(members, min(level, UNSTRATIFIED)))
    return found


def levels_of(dependencies: Dependencies) -> dict[Rule, int]:
    rules = [each for each in dependencies.edges if isinstance(each, Rule)]
    negative = {(rule, pattern_of(atom)) for rule, atom in dependencies.negated}
    choosing = {rule for rule in rules if rule.is_optional}
    if not negative and not choosing:
        return dict.fromkeys(rules, 0)
    found = levels(dependencies.edges, negative, choosing)
    return {rule: found[rule] for rule in rules}


def strata_of(rules: Iterable[Rule], level: Mapping[Rule, int]) -> Strata:
    by_level: dict[int, list[Rule]] = {}
    for rule in rules:
        by_level.setdefault(level[rule], []).append(rule)
    rest = by_level.pop(UNSTRATIFIED, [])
    return Strata([by_level[each] for each in sorted(by_level)], rest)
