"""Which predicates, properties and classes depend on which."""

from collections.abc import Iterable
from typing import NamedTuple

from ..logic.digraphs import cycles, reachable
from ..logic.symbols import Symbol
from .contents import Sentence


class Edge(NamedTuple):
    """`target` depends on `source`."""

    source: Symbol
    target: Symbol
    is_negative: bool
    is_recursive: bool


class Part(NamedTuple):
    """Symbols that are connected. Each group comes after all that it depends on."""

    groups: list[list[Symbol]]  # those of one group depend on each other
    edges: list[Edge]

    @property
    def symbols(self) -> list[Symbol]:
        return [symbol for group in self.groups for symbol in group]

    @property
    def recursive(self) -> set[Symbol]:
        return {edge.source for edge in self.edges if edge.is_recursive}


def parts_of(sentences: Iterable[Sentence]) -> list[Part]:
    pairs: dict[tuple[Symbol, Symbol], bool] = {}
    for sentence in sentences:
        relations = [use for use in sentence.uses if use.is_relation]
        heads = {(use.symbol, use.is_negative): None for use in relations if use.in_head}
        conditions = {(use.symbol, use.is_negative): None for use in relations if not use.in_head}
        for target, is_retracted in heads:
            for source, is_negated in conditions:
                pair = source, target
                pairs[pair] = pairs.get(pair, False) or is_negated or is_retracted
    needs: dict[Symbol, list[Symbol]] = {}
    beside: dict[Symbol, list[Symbol]] = {}
    for source, target in pairs:
        needs.setdefault(target, []).append(source)
        beside.setdefault(target, []).append(source)
        beside.setdefault(source, []).append(target)
    cycle, part_of, found = cycles(needs), dict[Symbol, Part](), []
    for group in _groups(needs, cycle):
        if group[0] not in part_of:
            found.append(Part([], []))
            part_of |= dict.fromkeys(reachable(beside, group[:1]), found[-1])
        part_of[group[0]].groups.append(group)
    for (source, target), is_negative in pairs.items():
        is_recursive = source in cycle and cycle[source] == cycle.get(target)
        part_of[source].edges.append(Edge(source, target, is_negative, is_recursive))
    return found


def _groups(needs: dict[Symbol, list[Symbol]], cycle: dict[Symbol, int]) -> list[list[Symbol]]:
    """Depth first, so that a symbol stands close to those that it needs."""
    members: dict[int, list[Symbol]] = {}
    for symbol in filter(cycle.__contains__, needs):
        members.setdefault(cycle[symbol], []).append(symbol)
    found, seen = [], set[Symbol]()
    pending = [(symbol, False) for symbol in reversed(needs)]
    while pending:
        symbol, is_ready = pending.pop()
        group = members[cycle[symbol]] if symbol in cycle else [symbol]
        if is_ready:
            found.append(group)
        elif symbol not in seen:
            seen.update(group)
            pending.append((symbol, True))
            pending += [(n, False) for each in group[::-1] for n in needs.get(each, [])[::-1]]
    return found
