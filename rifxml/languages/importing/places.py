"""Where the parts of imported rules stand. Positions are worked out late, and together."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ...diagnostics import Diagnostic, Severity
from ...diagnostics.source import Source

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


class Places:
    """The main file has the places from 0, and each text that it includes has a later range."""

    def __init__(self, source: Source, find: Finder = list) -> None:
        self.source, self.find = source, find
        self.starts: list[int] = []
        self.included: list[_Included] = []

    def include(self, source: Source, by: int) -> int:
        """The place of the text's first character."""
        last = self.included[-1].source if self.included else self.source
        self.starts.append((self.starts or [0])[-1] + len(last.data) + 1)
        self.included.append(_Included(source, self._in_main_file(by)))
        return self.starts[-1]

    def _in_main_file(self, place: int) -> int:
        index = bisect_right(self.starts, place)
        return self.included[index - 1].by if index else place

    def offsets(self, places: Sequence[int]) -> list[int]:
        """In the main file, where what is included stands at its directive."""
        return self.find(list(map(self._in_main_file, places))) if places else []

    def diagnostics(self, remarks: Sequence[Remark]) -> list[Diagnostic]:
        found = []
        for each, offset in zip(remarks, self.offsets([e.at for e in remarks]), strict=True):
            source = self.source
            if index := bisect_right(self.starts, each.at):
                source, offset = self.included[index - 1].source, each.at - self.starts[index - 1]
            found += [source.diagnostic(each.code, each.message, offset, each.hint, each.severity)]
        return found
