"""The changes of one call, so that they can be taken back."""

from collections.abc import Callable, Hashable, MutableMapping, Set
from functools import partial
from typing import Any

from ...engines.index import Index
from ...rules.form import Row, Shape
from ...rules.numbering import Numbering


class Journal:
    """The way back is noted before each change, and does no harm if it is taken twice.

    So an interrupt can come anywhere, even while changes are being taken back.
    """

    def __init__(self) -> None:
        self.undoings: list[Callable[[], object]] = []

    def mark(self) -> int:
        return len(self.undoings)

    def back_to(self, mark: int) -> None:
        while len(self.undoings) > mark:
            self.undoings[-1]()
            self.undoings.pop()

    def commit(self) -> None:
        self.undoings.clear()

    def set(self, owner: object, name: str, value: object) -> None:
        self.undoings.append(partial(setattr, owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def put(self, mapping: MutableMapping[Any, Any], key: Hashable, value: object) -> None:
        self.note_item(mapping, key)
        mapping[key] = value

    def drop(self, mapping: MutableMapping[Any, Any], key: Hashable) -> None:
        self.note_item(mapping, key)
        mapping.pop(key, None)

    def note_item(self, mapping: MutableMapping[Any, Any], key: Hashable) -> None:
        if key in mapping:
            self.undoings.append(partial(mapping.__setitem__, key, mapping[key]))
        else:
            self.undoings.append(partial(mapping.pop, key, None))

    def extend(self, items: list[Any], more: list[Any]) -> None:
        self.undoings.append(partial(items.__delitem__, slice(len(items), None)))
        items += more

    def add_fact(self, index: Index, shape: Shape, row: Row, source: int = 0) -> None:
        """It is not there yet."""
        self.undoings.append(partial(index.discard, shape, row))
        index.add(shape, row, source)

    def discard_fact(self, index: Index, shape: Shape, row: Row) -> None:
        self.undoings.append(partial(index.add, shape, row, index.facts[shape][row]))
        index.discard(shape, row)

    def let_grow(self, numbering: Numbering) -> None:
        self.undoings.append(partial(numbering.back_to, numbering.size))

    def forget(self, numbering: Numbering, numbers: Set[int]) -> None:
        self.undoings.append(partial(numbering.recall, numbers))
        numbering.forget(numbers)
