"""Mend a document until it meets the identity constraints of its own schema, if that is easy.

Values are compared as they are spelt, so the result is only a guess for libxml2 to judge.
"""

from collections.abc import Iterator
from itertools import islice

from ..diagnostics.limits import MAX_WITNESS_TRIES
from .growth import Growth
from .identities import Identity
from .instances import Node
from .paths import Paths, below, selects
from .slots import Slot, fresh, slots_in, slots_of

# The values that one selected element has, a slot for each field.
_Row = list[Slot]


def mend_keys(document: Node, growth: Growth) -> None:
    """Pinned values stay as they are."""
    pinned = {slot.get() for slot in slots_in(document) if slot.is_pinned()}
    mender = _Mender(growth, pinned)
    # What is added for one constraint may fall under another.
    for _ in range(2):
        for node in list(document.walk()):
            for identity in sorted(node.type.identities, key=lambda each: each.refer is not None):
                if identity.refer is None:
                    mender.separate(node, identity)
                else:
                    mender.aim(node, identity, identity.refer)


class _Mender:
    def __init__(self, growth: Growth, taken: set[str]) -> None:
        self.growth, self.taken = growth, taken

    def separate(self, scope: Node, identity: Identity) -> None:
        """Give each key its fields, and each row values of its own."""
        for node in _selected(scope, identity.selector) if identity.kind == "key" else ():
            self.complete(node, identity)
        rows = _rows(scope, identity)
        self.taken.update(slot.get() for row in rows for slot in row)
        seen = set()
        for row in sorted(rows, key=lambda row: not all(map(Slot.is_pinned, row))):
            for slot in row:
                if _texts(row) in seen and not slot.is_pinned():
                    slot.set(fresh(slot.values, self.taken) or slot.get())
                    self.taken.add(slot.get())
            seen.add(_texts(row))

    def complete(self, node: Node, identity: Identity) -> _Row:
        found = (_value(node, e) or self.growth.fill_field(node, e) for e in identity.fields)
        return list(filter(None, found))

    def aim(self, scope: Node, reference: Identity, key: Identity) -> None:
        """Point each reference at a key, or else make a key for it."""
        holders = [each for each in scope.walk() if key in each.type.identities]
        keys = {_texts(row): row for each in holders for row in _rows(each, key)}
        for row in _rows(scope, reference):
            known = [_texts(row)] if _texts(row) in keys else islice(keys, MAX_WITNESS_TRIES)
            if (texts := next((each for each in known if _can_take(row, each)), None)) is not None:
                _pin(row, texts)
                _pin(keys[texts], texts)
                continue
            for target in self.targets(holders[0], key) if holders else ():
                if _can_take(target, _texts(row)):
                    keys.pop(_texts(target), None)
                    _pin(target, _texts(row))
                    keys[_texts(row)] = target
                    break

    def targets(self, scope: Node, key: Identity) -> Iterator[_Row]:
        """The rows of a key: those of the elements that are there, and then of new ones."""
        for node in _selected(scope, key.selector)[:MAX_WITNESS_TRIES]:
            node.is_needed = True
            yield self.complete(node, key)
        for route in self.growth.routes(scope.type, key.selector):
            for fork in reversed(range(len(route.children))):
                if (new := self.growth.descend(scope, route, fork)) is not None:
                    yield self.complete(new, key)
                    break


def _reached(node: Node, paths: Paths) -> Iterator[tuple[Node, Paths]]:
    pending = [(node, paths)]
    while pending:
        node, paths = pending.pop()
        yield node, paths
        pending += ((e, left) for e in reversed(node.children) if (left := below(paths, e.name)))


def _selected(scope: Node, selector: Paths) -> list[Node]:
    return [node for node, paths in _reached(scope, selector) if selects(paths)]


def _value(selected: Node, field: Paths) -> Slot | None:
    for node, paths in _reached(selected, field):
        for slot in slots_of(node):
            if selects(paths, slot.name) and (slot.is_used() or slot.values.default is not None):
                return slot
    return None


def _rows(scope: Node, identity: Identity) -> list[_Row]:
    """An element that lacks a field has no row."""
    nodes = _selected(scope, identity.selector)
    rows = ([slot for e in identity.fields if (slot := _value(node, e))] for node in nodes)
    return [row for row in rows if len(row) == len(identity.fields)]


def _texts(row: _Row) -> tuple[str, ...]:
    return tuple(slot.get() for slot in row)


def _can_take(row: _Row, texts: tuple[str, ...]) -> bool:
    return len(row) == len(texts) and all(
        slot.get() == text or (not slot.is_pinned() and slot.values.accepts(text))
        for slot, text in zip(row, texts, strict=True)
    )


def _pin(row: _Row, texts: tuple[str, ...]) -> None:
    for slot, text in zip(row, texts, strict=True):
        slot.pin(text)
