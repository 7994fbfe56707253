"""A JSON-LD text with its positions, of which Oxigraph keeps none.

Oxigraph reads a whole object before it gives any of its triples, unless the keys come in the order
of JSON-LD's streaming profile. So the text is laid out in that order, a token at a time.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pyoxigraph import Quad

from ...diagnostics.depth import unless_retried
from ...diagnostics.source import Source
from ...standard import iri

_TOKEN = re.compile(r'"(?:\\.|[^"\\]++)*+"|[][{}]|[^][{}\s,:"]+', re.S)
_FIRST_KEYS = "@context", "@type", "@id"
_NO_NODES = {"@id", "@value", "@language", "@list", "@set"}


class Edit(NamedTuple):
    """What is put in place of a stretch of a text."""

    start: int
    end: int
    text: str


def edited(text: str, edits: list[Edit]) -> str:
    pieces, end = list[str](), 0
    for edit in edits:
        pieces += text[end : edit.start], edit.text
        end = edit.end
    return "".join([*pieces, text[end:]])


def before_edits(offset: int, edits: list[Edit]) -> int:
    """The offset in a text, for one in the edited text."""
    for start, end, text in edits:
        if offset < start + len(text):
            return min(offset, start)
        offset += end - start - len(text)
    return offset


def loaded(source: Source) -> Any:
    """The value of a JSON text. An integer that is too long for Python comes as its text."""
    try:
        return json.loads(source.text, parse_int=lambda n: int(n) if len(n) < 100 else n)
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON-LD: {_cause(error)}"
        raise source.error("rdf-syntax", message, error.pos) from None
    except RecursionError as error:
        unless_retried(error)
        raise source.error("limit", "this JSON is nested too deeply to be read", 0) from None


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after or "Unterminated" in error.msg:
        return "the file ends too early"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if after.startswith("```"):
        return "it stands in a fence of Markdown"
    if before.endswith(",") and after[0] in "]}":
        return "no comma may follow the last item"
    return error.msg.removesuffix(" at")


def is_mapped(quad: Quad) -> bool:
    """A lenient parser takes a key that stands for no IRI as the predicate itself."""
    return iri.is_absolute(quad.predicate.value)


class Json(NamedTuple):
    """A JSON value, by its first token. An object's `parts` are its keys and values in turn."""

    token: str
    offset: int
    parts: "list[Json]"

    @property
    def string(self) -> str:
        return str(json.loads(self.token)) if self.token[0] == '"' else ""

    @property
    def entries(self) -> "list[tuple[Json, Json]]":
        pairs = zip(self.parts[::2], self.parts[1::2], strict=False)
        return list(pairs) if self.token == "{" else []

    @property
    def items(self) -> "list[Json]":
        return self.parts if self.token == "[" else [self]


class Piece(NamedTuple):
    """Some text, and where in the file the triples are that come out once it has been read."""

    text: str
    offset: int
    types: tuple[int, ...] = ()  # where those are that @type gives


class JsonLd:
    """A text that is known to be JSON. Its terms are taken from all its contexts at once."""

    def __init__(self, text: str) -> None:
        self.values, open_ones = list[Json](), [Json("[", 0, [])]
        for token in _TOKEN.finditer(text):
            if token[0] in "]}":
                open_ones.pop()
                continue
            self.values.append(value := Json(token[0], token.start(), []))
            open_ones[-1].parts.append(value)
            open_ones += [value] * (token[0] in "[{")
        self.entries = [entry for value in self.values for entry in value.entries]
        self.keywords: dict[str, str] = {}
        self.containers: dict[str, set[str]] = {}
        for context in (value for key, value in self.entries if key.string == "@context"):
            for term, definition in (entry for each in context.items for entry in each.entries):
                self.define(term.string, definition)

    def define(self, term: str, definition: Json) -> None:
        said = {key.string: value for key, value in definition.entries}
        if (meaning := said.get("@id", definition).string).startswith("@"):
            self.keywords[term] = meaning
        marks = (said[key].items for key in ("@container", "@type") if key in said)
        self.containers[term] = {each.string for items in marks for each in items}
        if "@type" in said:
            self.containers[term].discard("@id")

    def keyword(self, key: Json) -> str:
        return self.keywords.get(name := key.string, name)

    def tags(self) -> Iterator[Json]:
        """The strings that are language tags."""
        for key, value in self.entries:
            if self.keyword(key) == "@language" and value.string:
                yield value
            elif "@language" in self.containers.get(key.string, ()):
                yield from (
                    tag for tag, _ in value.entries if not self.keyword(tag).startswith("@")
                )

    def pieces(self, names_blank_nodes: bool) -> list[Piece]:
        """A node's triples also wait for its id. So what looks like a node may be given one."""
        return list(self._pieces(self.values[0], names_blank_nodes, names_blank_nodes))

    def _pieces(self, value: Json, is_node: bool, names: bool) -> Iterator[Piece]:
        if value.token == "{":
            yield from self._object(value, is_node, names)
            return
        # A number is not over until something follows it.
        yield Piece(value.token + " ", value.offset)
        for number, item in enumerate(value.parts):
            yield from [Piece(",", item.offset)] * bool(number)
            yield from self._pieces(item, is_node, names)
        if value.token == "[":
            yield Piece("]", value.offset)

    def _object(self, value: Json, is_node: bool, names: bool) -> Iterator[Piece]:
        said = {self.keyword(key): each for key, each in value.entries}
        at = said.get("@value", said.get("@id", value)).offset
        types = tuple(each.offset for each in said["@type"].items) if "@type" in said else ()
        entries = value.entries
        if is_node and _NO_NODES.isdisjoint(said):
            entries.append((Json('"@id"', at, []), Json(f'"_:at{at}"', at, [])))
        yield Piece("{", at)
        for number, (key, each) in enumerate(sorted(entries, key=self._rank)):
            yield Piece(f"{',' * bool(number)}{key.token}:", at, types)
            marks = {self.keyword(key), *self.containers.get(key.string, ())}
            inside = names and marks.isdisjoint(("@context", "@json", "@value"))
            is_map = not marks.isdisjoint(
                ("@reverse", "@nest", "@language", "@index", "@id", "@type")
            )
            yield from self._pieces(each, inside and not is_map, inside)
        yield Piece("}", at, types)

    def _rank(self, entry: tuple[Json, Json]) -> int:
        return (*_FIRST_KEYS, name := self.keyword(entry[0])).index(name)
