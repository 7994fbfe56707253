"""Offsets as the protocol's positions, in the units that the client counts.

pygls ends a line wherever Python does, as at U+2028. The protocol and rifxml do not.
"""

from collections.abc import Iterable

from lsprotocol import types

from ..syntax.presentation.reading.lookahead import rest_of_line
from .analysis import Analysis

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, analysis: Analysis, encoding: str) -> None:
        self.source, self.text = analysis.source, analysis.text
        self.codec, self.size = _CODECS[encoding]
        self.mark = self.units(analysis.mark)
        self.is_ascii = self.text.isascii()

    def units(self, text: str) -> int:
        return len(text.encode(self.codec, "surrogatepass")) // self.size

    def place(self, offset: int) -> tuple[int, int]:
        line, column = self.source.position(offset)
        units = column - 1 if self.is_ascii else self.units(self.text[offset - column + 1 : offset])
        return line - 1, units + self.mark * (line == 1)

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(types.Position(*self.place(start)), types.Position(*self.place(end)))

    def offset(self, position: types.Position) -> int:
        """A position past the end of its line is that end."""
        if position.line >= self.source.position(len(self.text))[0]:
            return len(self.text)
        start = self.source.offset(position.line + 1, 1)
        left = position.character - self.mark * (position.line == 0)
        for count, character in enumerate(line := rest_of_line(self.text, start)):
            if (left := left - self.units(character)) < 0:
                return start + count
        return start + len(line)

    def relative(self, spans: Iterable[tuple[int, int, int]]) -> list[int]:
        """Semantic tokens, from the start, end and type of each. None of them has a line break."""
        data: list[int] = []
        row = at = 0
        for start, end, kind in spans:
            line = self.source.position(start)[0]
            # Counting from the token before keeps a long line from taking quadratic time.
            if line - 1 == row and data:
                step = start - at if self.is_ascii else self.units(self.text[at:start])
            else:
                step = self.place(start)[1]
            data += (
                line - 1 - row,
                step,
                end - start if self.is_ascii else self.units(self.text[start:end]),
                kind,
                0,
            )
            row, at = line - 1, start
        return data
