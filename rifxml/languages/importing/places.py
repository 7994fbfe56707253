"""Where the parts of imported rules stand. Positions are worked out late, and together."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ...diagnostics import Diagnostic, Severity
from ...diagnostics.source import Source
from .embedded import Strings

# Gives the offsets of a file's places. In a text they are the same; a graph numbers its triples.
Finder: TypeAlias = Callable[[list[int]], list[int]]


class Remark(NamedTuple):
    """A diagnostic whose position is still a place."""

    code: str
    message: str
    at: int
    hint: str = ""
    severity: Severity = "warning"


class _Included(NamedTuple):
    source: Source
    by: int  # the place in the main file that led to it


class _Embedded(NamedTuple):
    text: str
    by: int  # the place of what holds it


class Places:
    """The main file has the places from 0. A text that it includes or holds has a later range."""

    def __init__(self, source: Source, find: Finder = list) -> None:
        self.source, self.find = source, find
        self.starts: list[int] = []
        self.texts: list[_Included | _Embedded] = []
        self.end = len(source.data)
        self.strings = Strings(source.text)

    def include(self, source: Source, by: int) -> int:
        """The place of the text's first character."""
        return self._add(_Included(source, self._in_main_file(by)), len(source.data))

    def embed(self, text: str, by: int) -> int:
        """Likewise for a string of the main file."""
        return self._add(_Embedded(text, by), len(text))

    def _add(self, text: _Included | _Embedded, size: int) -> int:
        self.starts.append(self.end + 1)
        self.texts.append(text)
        self.end += size + 1
        return self.starts[-1]

    def _text_at(self, place: int) -> tuple[_Included | _Embedded | None, int]:
        """None for the main file. The number is the offset in that text."""
        index = bisect_right(self.starts, place)
        return (self.texts[index - 1], place - self.starts[index - 1]) if index else (None, place)

    def _in_main_file(self, place: int) -> int:
        text, _ = self._text_at(place)
        return text.by if text else place

    def offsets(self, places: Sequence[int]) -> list[int]:
        """In the main file, where what is included stands at its directive."""
        found = self.find(list(map(self._in_main_file, places))) if places else []
        return [
            self.strings.offset(text.text, index, near) if isinstance(text, _Embedded) else near
            for (text, index), near in zip(map(self._text_at, places), found, strict=True)
        ]

    def diagnostics(self, remarks: Sequence[Remark]) -> list[Diagnostic]:
        found = []
        for each, offset in zip(remarks, self.offsets([e.at for e in remarks]), strict=True):
            source, (text, index) = self.source, self._text_at(each.at)
            if isinstance(text, _Included):
                source, offset = text.source, index
            found += [source.diagnostic(each.code, each.message, offset, each.hint, each.severity)]
        return found
