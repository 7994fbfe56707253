"""Find a place inside a string of a file, such as the query that a shape holds."""

import re
from functools import cached_property

from ...syntax.rdf.terms import STRING_TOKEN
from .turtle_terms import ESCAPE, ESCAPED

_TOKEN = re.compile(rf"(?s)(?P<string>{STRING_TOKEN})|<[^<>\s]*+>|\\.|#[^\r\n]*")


class Strings:
    """The strings of a text in Turtle or JSON. In XML, only one with no entity is found."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def starts(self) -> dict[str, list[int]]:
        """By each string's content, the offsets at which that starts."""
        found: dict[str, list[int]] = {}
        for token in (each for each in _TOKEN.finditer(self.text) if each["string"]):
            quotes = 3 if token[0][:3] in ('"""', "'''") else 1
            content = ESCAPE.sub(_character, token[0][quotes:-quotes])
            found.setdefault(content, []).append(token.start() + quotes)
        return found

    def offset(self, content: str, index: int, near: int) -> int:
        """That of one character of a string. If there is no such string, it is `near`."""
        if not (starts := self.starts.get(content)):
            start = self.text.find(content, near)
            return near if start < 0 else start + index
        offset = min(starts, key=lambda start: abs(start - near))
        for escape in ESCAPE.finditer(self.text, offset):
            if escape.start() - offset >= index:
                break
            index, offset = index - (escape.start() - offset) - 1, escape.end()
        return offset + index


def _character(escape: re.Match[str]) -> str:
    code = int(escape[1] or escape[2] or "0", 16)
    return ESCAPED.get(escape[3], escape[3]) if escape[3] else chr(min(code, 0x10FFFF))
