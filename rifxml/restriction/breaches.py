"""Instances of a narrow type that may break an identity constraint of the wide schema.

The ways to break one are a field that is missing, has no simple value or occurs twice, two rows
with the same values, and a reference that finds no key.
"""

from collections.abc import Iterator
from itertools import chain, islice, product, takewhile
from typing import NamedTuple

from ..diagnostics.limits import MAX_WITNESS_ELEMENTS, MAX_WITNESS_TRIES
from .growth import Growth
from .identities import Identity
from .instances import Node
from .selections import Route
from .slots import fresh, slots_in
from .types import Child
from .values import Values

_SYNONYMS = {"true": "1", "false": "0", "1": "true", "0": "false"}


class _Row(NamedTuple):
    """The way to an element that is selected, and from there to each of its fields."""

    element: Route
    fields: tuple[Route, ...]


class Breaches:
    def __init__(self, growth: Growth, scope: Child, identity: Identity) -> None:
        self.growth, self.scope, self.identity = growth, scope, identity

    def __iter__(self) -> Iterator[Node]:
        if self.growth.instances.size[self.scope.type] > MAX_WITNESS_ELEMENTS:
            return
        rows = self.rows(self.identity)
        partners = rows if self.identity.refer is None else self.rows(self.identity.refer)
        for kind in self.single(rows), self.paired(rows, partners), self.repeated(rows):
            yield from islice(kind, 4 * MAX_WITNESS_TRIES)

    def rows(self, identity: Identity) -> list[_Row]:
        """Each selected element with no fields, and with each choice of them."""
        own = frozenset(path for each in self.scope.type.identities for path in each.selector)
        found = []
        for element in self.growth.routes(self.scope.type, identity.selector, own):
            of = element.end(self.scope.type)
            choices = [self.growth.routes(of, field) for field in identity.fields]
            fields = islice(product(*filter(None, choices)), MAX_WITNESS_TRIES)
            found.append([_Row(element, each) for each in dict.fromkeys([(), *fields])])
        # No one element may use up the tries.
        ranked = sorted((pair for each in found for pair in enumerate(each)), key=lambda e: e[0])
        return [row for _, row in ranked[: 2 * MAX_WITNESS_TRIES]]

    def empty(self) -> Node:
        return self.growth.instances.node(self.scope)

    def single(self, rows: list[_Row]) -> Iterator[Node]:
        """One row, whose values occur nowhere else."""
        for row in rows:
            if (node := self.growth.descend(document := self.empty(), row.element)) is not None:
                for slot in filter(None, [self.growth.fill(node, each) for each in row.fields]):
                    if self.identity.refer is not None:
                        taken = {e.get() for e in slots_in(document) if e.is_used() and e != slot}
                        slot.pin(fresh(slot.values, taken) or slot.get())
                yield document

    def repeated(self, rows: list[_Row]) -> Iterator[Node]:
        """One element in which a field selects two nodes."""
        for element in dict.fromkeys(row.element for row in rows):
            for field in self.identity.fields:
                routes = self.growth.routes(element.end(self.scope.type), field)
                for first, second in _pairs(len(routes)):
                    for fork in _forks(routes[first], routes[second]):
                        node = self.growth.descend(document := self.empty(), element)
                        both = (routes[first], None), (routes[second], fork)
                        if node and all(self.growth.fill(node, *each) for each in both):
                            yield document

    def paired(self, rows: list[_Row], partners: list[_Row]) -> Iterator[Node]:
        """Two rows whose values are the same, or are the same to only one of the schemas."""
        pairs = ((rows[a], partners[b]) for a, b in _pairs(len(rows), len(partners)))
        alike = (pair for pair in pairs if len(pair[0].fields) == len(pair[1].fields))
        for first, second in islice(alike, 4 * MAX_WITNESS_TRIES):
            for fork in _forks(first.element, second.element):
                yield from self.twins(first, second, fork)

    def twins(self, first: _Row, second: _Row, fork: int | None) -> Iterator[Node]:
        document, slots = self.empty(), []
        for row, at in (first, None), (second, fork):
            if (node := self.growth.descend(document, row.element, at)) is None:
                return
            slots.append([self.growth.fill(node, each) for each in row.fields])
        pairs = [(a, b) for a, b in zip(*slots, strict=True) if a and b]
        if len(pairs) < len(first.fields):
            return
        for a, b in pairs:
            text = next(_shared(a.values, b.values), None)
            a.pin(a.get() if text is None else text)
            b.pin(b.get() if text is None else text)
        yield document.copy()
        for a, b in pairs:
            before = a.get(), b.get()
            for texts in _respelt(a.values, b.values):
                a.set(texts[0])
                b.set(texts[1])
                yield document.copy()
            a.set(before[0])
            b.set(before[1])


def _pairs(rows: int, columns: int | None = None) -> list[tuple[int, int]]:
    """Pairs of indices, those with the least first."""
    return sorted(product(range(rows), range(rows if columns is None else columns)), key=max)


def _forks(first: Route, second: Route) -> list[int | None]:
    """The depths at which a second way can leave the first."""
    steps = zip(first.children, second.children, strict=False)
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], steps)))
    return [*([None] if first != second else []), *reversed(range(shared))]


def _shared(a: Values, b: Values) -> Iterator[str]:
    tried = chain([a.sample or "", b.sample or ""], a.candidates(), b.candidates())
    return (each for each in tried if a.accepts(each) and b.accepts(each))


def _respelt(a: Values, b: Values) -> Iterator[tuple[str, str]]:
    """Two spellings that are one value in some types, and two in others."""
    for text in dict.fromkeys(filter(a.accepts, ["1", a.sample or ""])):
        others = f"0{text}", f"{text}.0", f"{text} ", text.swapcase(), _SYNONYMS.get(text, text)
        yield from ((text, each) for each in others if each != text and b.accepts(each))
