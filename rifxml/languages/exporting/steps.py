"""Put rules in an order in which each comes after all that it depends on."""

from heapq import heappop, heappush
from typing import NamedTuple

from ...logic.digraphs import cycles
from ...rules.dependencies import Dependencies, Pattern
from ...rules.form import Rule
from ...rules.strata import levels_of


class Step(NamedTuple):
    """One rule, or several that depend on each other."""

    rules: list[Rule]
    is_recursive: bool
    stratum: int  # the most negations on a path down to the facts


def steps_of(dependencies: Dependencies) -> list[Step]:
    """As near to the order of the document as the dependencies allow."""
    edges, cycle = dependencies.edges, cycles(dependencies.edges)
    group = {node: cycle.get(node, -1 - number) for number, node in enumerate(edges)}
    members: dict[int, list[Rule | Pattern]] = {}
    users: dict[int, set[int]] = {each: set() for each in group.values()}
    for node, own in group.items():
        members.setdefault(own, []).append(node)
        for target in edges[node]:
            users[group[target]] |= {own} - {group[target]}
    waiting = dict.fromkeys(members, 0)
    for user in (each for found in users.values() for each in found):
        waiting[user] += 1
    rules = {own: [e for e in nodes if isinstance(e, Rule)] for own, nodes in members.items()}

    def entry(own: int) -> tuple[int, int]:
        return min((rule.number for rule in rules[own]), default=-1), own

    ready = sorted(entry(own) for own, count in waiting.items() if not count)
    found, level = [], levels_of(dependencies)
    while ready:
        _, own = heappop(ready)
        if rules[own]:
            found.append(
                Step(
                    sorted(rules[own], key=lambda rule: rule.number), own >= 0, level[rules[own][0]]
                )
            )
        for user in users[own]:
            waiting[user] -= 1
            if not waiting[user]:
                heappush(ready, entry(user))
    return found
