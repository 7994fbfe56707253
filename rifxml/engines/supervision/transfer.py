"""Pickle what refers to documents, for a process that does not start as a copy of its parent.

lxml's elements cannot be pickled, so a tree crosses once as XML, and an element is its place in it.
A closure or a bound method stays in the parent, and the child calls it there.
"""

import io
import pickle
from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from lxml import etree

from ...standard.names import Element


class Transfer:
    """One process's end of the exchange. `call` has the parent run one of its `functions`."""

    def __init__(
        self, functions: list[Callable[..., Any]], call: Callable[..., Any] | None = None
    ) -> None:
        self.functions, self.call = functions, call
        self.elements: dict[int, Element] = {}
        self.numbers: dict[Element, int] = {}

    def dumps(self, message: object) -> bytes:
        stream = io.BytesIO()
        _Pickler(stream, self).dump(message)
        return stream.getvalue()

    def loads(self, data: bytes | bytearray) -> Any:
        return _Unpickler(io.BytesIO(data), self).load()

    def reduced(self, thing: object) -> Any:
        """The recipe by which the other end makes a thing again, if it needs one of ours."""
        if etree.iselement(thing):
            if thing in self.numbers:
                return Transfer.element, (self.numbers[thing],)
            root = thing.getroottree().getroot()
            self.register(root)
            xml = etree.tostring(root, encoding="utf-8")
            return Transfer.element, (self.numbers[thing], xml)
        is_closure = isinstance(thing, FunctionType) and "<" in thing.__qualname__
        if callable(thing) and (is_closure or isinstance(thing, MethodType)):
            self.functions.append(thing)
            return Transfer.function, (len(self.functions) - 1,)
        return NotImplemented

    def register(self, root: Element) -> None:
        """Both ends meet the trees in the same order, and so give the same numbers."""
        for number, element in enumerate(root.iter(), len(self.elements)):
            self.elements[number], self.numbers[element] = element, number

    def element(self, number: int, tree: bytes | None = None) -> Element:
        if tree is not None:
            parser = etree.XMLParser(huge_tree=True, resolve_entities=False)
            self.register(etree.fromstring(tree, parser))
        return self.elements[number]

    def function(self, number: int) -> Callable[..., Any]:
        assert self.call is not None  # only the parent sends functions
        return partial(self.call, number)


class _Pickler(pickle.Pickler):
    def __init__(self, stream: io.BytesIO, transfer: Transfer) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self.transfer = transfer

    def reducer_override(self, thing: object) -> Any:
        return self.transfer.reduced(thing)


class _Unpickler(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO, transfer: Transfer) -> None:
        super().__init__(stream)
        self.transfer = transfer

    def find_class(self, module: str, name: str) -> Any:
        if module == __name__:
            return getattr(self.transfer, name.removeprefix("Transfer."))
        return super().find_class(module, name)
