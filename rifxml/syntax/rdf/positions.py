"""Where a graph's triples stand in its file.

Oxigraph keeps no positions, so it is fed in small pieces, to see how far it has read.
"""

import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

from pyoxigraph import BlankNode, Quad, RdfFormat, parse

from ...standard.names import RDF
from .json_ld import JsonLd, Piece, is_mapped

LINE_END, TAG_END = re.compile(rb"\r\n?|\n"), re.compile(rb">")
_LONG_LINE = 500


class Pieces(io.RawIOBase):
    """A stream that gives no more at a time than up to the next of `ends`."""

    def __init__(self, data: bytes, ends: Iterable[int]) -> None:
        self.data, self.ends = data, iter(ends)
        self.start = self.end = self.next_end = 0
        self.count = 0  # of the pieces that have been started

    def read(self, size: int = -1) -> bytes:
        if self.end >= len(self.data):
            return b""
        if self.end == self.next_end:
            self.next_end, self.count = next(self.ends, len(self.data)), self.count + 1
        self.start, self.end = self.end, min(self.next_end, self.end + size)
        return self.data[self.start : self.end]


class Lines:
    """Like Pieces that end where the lines do. With no Python in a read, it is thrice as fast."""

    def __init__(self, data: bytes) -> None:
        self.data, self.stream = data, io.BytesIO(data)
        self.read = self.stream.readline

    @staticmethod
    def serves(data: bytes) -> bool:
        """Whether each line ends in LF, and they are too short for a place inside one to matter."""
        lines = data.count(b"\n")
        return data.count(b"\r") == data.count(b"\r\n") and len(data) < lines * _LONG_LINE

    @property
    def start(self) -> int:
        return self.data.rfind(b"\n", 0, max(self.stream.tell() - 1, 0)) + 1


def json_offsets(text: str, triples: Sequence[Quad], options: dict[str, Any]) -> list[int] | None:
    """The offset of each triple of a JSON-LD text. None if laying it out anew changes them."""
    document, wanted = JsonLd(text), list(map(_form, triples))
    for names_blank_nodes in True, False:
        found: dict[tuple[str, ...], deque[int]] = {}
        try:
            for triple, offset in _streamed(document.pieces(names_blank_nodes), options):
                found.setdefault(_form(triple), deque()).append(offset)
        except SyntaxError:
            continue
        if Counter(wanted) == {form: len(offsets) for form, offsets in found.items()}:
            return [found[form].popleft() for form in wanted]
    return None


def _streamed(pieces: list[Piece], options: dict[str, Any]) -> Iterator[tuple[Quad, int]]:
    encoded = [each.text.encode() for each in pieces]
    stream: Any = Pieces(b"".join(encoded), accumulate(map(len, encoded)))
    typings = Counter[int]()
    for triple in filter(is_mapped, parse(stream, RdfFormat.STREAMING_JSON_LD, **options)):
        _, offset, types = pieces[number := stream.count - 1]
        if triple.predicate.value == RDF + "type" and typings[number] < len(types):
            offset = types[typings[number]]
            typings[number] += 1
        yield triple, offset


def _form(triple: Quad) -> tuple[str, ...]:
    """Blank nodes get other labels at each reading."""
    return tuple("_" if isinstance(term, BlankNode) else str(term) for term in triple.triple)
