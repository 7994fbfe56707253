"""Some triples of a large graph, as a small one whose findings stand at the large one's lines."""

from pyoxigraph import RdfFormat

from ...diagnostics import Diagnostic
from ...diagnostics.source import Source
from .graphs import Graph


class _SomeLines(Source):
    def __init__(self, name: str, data: bytes, numbers: list[int]) -> None:
        super().__init__(name, data)
        self.numbers = numbers

    def position(self, offset: int) -> tuple[int, int]:
        line, column = super().position(offset)
        return self.numbers[min(line, len(self.numbers)) - 1] + 1, column


class LineExcerpt(Graph):
    """Lines of a file as they stand. `numbers` has the place of each, from 0."""

    def __init__(self, name: str, lines: list[str], numbers: list[int], base: str | None) -> None:
        # With no content, it takes its syntax from the name, as the whole file does.
        super().__init__(name, "", lenient=True, base=base)
        self.data = "".join(line + "\n" for line in lines).encode(errors="surrogatepass")
        self.source = _SomeLines(name, self.data, numbers)


class TripleExcerpt(Graph):
    """Triples of a graph that has been read. `ordinals` has the place of each in that."""

    def __init__(self, whole: Graph, lines: list[str], ordinals: list[int]) -> None:
        super().__init__("", "", lenient=True, base=whole.base)
        self.whole, self.ordinals, self.syntax = whole, ordinals, RdfFormat.N_QUADS
        self.data, self.source = "".join(line + "\n" for line in lines).encode(), whole.source
        # Any flaw has been told of already.
        self.is_relaxed = whole.is_relaxed

    def offsets(self, ordinals: list[int]) -> list[int]:
        return self.whole.offsets([self.ordinals[each] for each in ordinals])

    def flaw_warnings(self) -> list[Diagnostic]:
        return self.whole.flaw_warnings()
