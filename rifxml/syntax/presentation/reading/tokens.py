"""The tokens of any text, whole or half typed, for those who highlight it."""

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import NamedTuple

from ....diagnostics import RifError
from ....diagnostics.source import Source
from ...parsed import Options
from ..comments import EDITION_LINE
from ..tables import table
from .detection import named_edition
from .lookahead import OPENING, Lookahead, rest_of_line, starts_line
from .parser import Engine, start_of, text_of
from .reader import comments_of


class Token(NamedTuple):
    """`kind` is the grammar's name for it, or else KEYWORD or COMMENT."""

    kind: str
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


_QUOTE = r'["“”„].*["“”]'
_REFERENCE = r"(?:(?P<iri><.*>|\w+://.*)|(?P<prefix>[^:]*:)(?P<{}>.*))"
_TYPE = r"(?P<operator>\^\^)\s*" + _REFERENCE.format("datatype")
_DIRECTIVE = r"(?P<keyword>\w+)\s*(?P<punctuation>\()\s*{}\s*(?P<punctuation_>\))"
# The pieces of each kind of token, by their style. An underscore only tells two groups apart.
_PIECES = {
    kind: re.compile(pattern, re.S)
    for kind, pattern in {
        "IRI": _REFERENCE.format("name"),
        "LITERAL": rf"(?P<string>{_QUOTE})\s*(?:(?P<language>@.*)|{_TYPE})",
        "SORT": r"(?P<operator>\^\^)(?P<datatype>.*)",
        "NAMED": r"(?P<argument>.*?)\s*(?P<operator>->)",
        "AGGREGATE": r"(?P<keyword>\w+)\s*(?P<punctuation>\{)",
        "PREFIX": _DIRECTIVE.format(r"(?P<prefix>[^\s<]+)\s*(?P<iri>\S+)"),
        **dict.fromkeys(("BASE", "IMPORTS"), _DIRECTIVE.format(r"(?P<iri>.*?)")),
        "DIALECT": _DIRECTIVE.format(r"(?P<name>.*?)"),
    }.items()
}
_STYLES = {"VAR": "variable", "WORD": "name", "OTHER": "error"}
_OPERATORS = (":-", "->", "=", "#", "##", "@", "|")


def edition_of_text(source: Source, options: Options) -> str:
    with suppress(RifError):
        if named := named_edition(source):
            return named[0]
    return options.edition or "rec"


def tokens(
    source: Source, options: Options, comments: Container[int] | None = None
) -> Iterator[Token]:
    """`comments` are their offsets, where the text is whole and they are known already."""
    text, edition = source.text, edition_of_text(source, options)
    # Only the reader knows each # for what it is. Where it cannot read, the look of a line decides.
    comments, is_whole = (
        comments_of(source, options, edition) if comments is None else (comments, True)
    )
    engine = Engine(table(edition), text)
    ahead, offset, previous = Lookahead(engine, lambda _: False), 0, "("
    while (kind := (match := engine.token_at(offset)).lastgroup or "") != "END":
        start, written = start_of(match), text_of(match)
        if written[0] == "#" and kind in ("PUNCTUATION", "OTHER"):
            is_known = start in comments or EDITION_LINE.match(text[start : start + 40])
            if is_known or (not is_whole and _seems_a_comment(ahead, start, match.end(), previous)):
                kind, written = "COMMENT", rest_of_line(text, start)
        elif (
            written == "(*"
            and (start in comments or not is_whole)
            and (end := ahead.end_of_free_text(match.end()))
        ):
            kind, written = "COMMENT", text[start:end]
        elif kind == "WORD" and written in engine.table.keywords:
            kind = "KEYWORD"
        elif not is_whole and (written == '"' or kind in ("STRING", "LITERAL") and "\n" in written):
            # A string that is still being typed ends with its line.
            kind, written = "STRING", rest_of_line(text, start)
        offset = start + len(written)
        if not written.isspace():
            previous = previous if kind == "COMMENT" else written
            yield Token(kind, start, written)


def _seems_a_comment(ahead: Lookahead, start: int, end: int, previous: str) -> bool:
    if ahead.text.startswith("|", end) or previous in OPENING:
        return True
    if starts_line(ahead.text, start):
        return previous in (")", "]") or not ahead.term_follows(end)
    return previous in (")", "]") and not ahead.term_follows(end)


def pieces(token: Token) -> list[tuple[str, int, int]]:
    """The style, start and end of each part of a token. White space in it has none."""
    kind, start, text = token
    if kind in _PIECES and (found := _PIECES[kind].fullmatch(text)):
        named = (name for name, part in found.groupdict().items() if part)
        return [(n.rstrip("_"), start + found.start(n), start + found.end(n)) for n in named]
    style = "operator" if text in _OPERATORS else _STYLES.get(kind, kind.lower())
    return [("name" if kind in _PIECES else style, start, start + len(text))]
