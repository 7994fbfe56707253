"""The places of a document that hold a value, and new values for them."""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from .instances import NIL, Node
from .values import Values


class Slot(NamedTuple):
    """An attribute, or with the name "" a text."""

    node: Node
    name: str
    values: Values

    def get(self) -> str:
        if not self.name:
            return self.node.text
        return self.node.attributes.get(self.name, self.values.default or "")

    def set(self, text: str) -> None:
        if self.name:
            self.node.attributes[self.name] = text
        else:
            self.node.text = text

    def pin(self, text: str) -> None:
        self.set(text)
        self.node.pinned |= {self.name}

    def is_pinned(self) -> bool:
        return self.name in self.node.pinned

    def is_used(self) -> bool:
        return self.name in self.node.attributes if self.name else NIL not in self.node.attributes


def slots_of(node: Node) -> Iterator[Slot]:
    yield from (Slot(node, *each) for each in node.type.attributes.items())
    if isinstance(node.type.text, Values):
        yield Slot(node, "", node.type.text)


def slots_in(document: Node) -> Iterator[Slot]:
    return (slot for node in document.walk() for slot in slots_of(node))


def fresh(values: Values, taken: set[str]) -> str | None:
    numbers = map(str, islice(count(len(taken)), 20))
    made_up = (prefix + number for number in numbers for prefix in ("a", ""))
    tried = (text for each in (made_up, values.candidates()) for text in each)
    return next((each for each in tried if each not in taken and values.accepts(each)), None)
