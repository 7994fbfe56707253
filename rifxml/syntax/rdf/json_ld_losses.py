"""What JSON-LD's algorithms leave out of a graph without a word, apart from unmapped keys."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...diagnostics import Diagnostic, clip, counted
from ...diagnostics.source import Source

_KEYWORD = re.compile(
    "@(?:base|container|context|direction|graph|id|import|included|index|json|language|list|nest"
    "|none|prefix|propagate|protected|reverse|set|type|value|version|vocab)"
)
_LIKE_A_KEYWORD = re.compile("@[A-Za-z]+")
# For each kind of loss, its message and its hint.
_RESERVED = "{} looks like a keyword but is none, so JSON-LD leaves out what has it", "rename it"
_FLOATING = "{} is no property's value, so JSON-LD leaves it out", "put it in a node"
_DIRECTION = "the direction {} is left out, since RDF 1.1 has none", ""


class _Loss(NamedTuple):
    kind: tuple[str, str]
    value: Any  # by which it is shown and found


def losses(source: Source, document: Any) -> list[Diagnostic]:
    """A warning for each kind. `document` is the source's JSON, with its contexts put in."""
    found, warnings = list(_Walk(document).losses()), []
    firsts = {each.kind: each.value for each in reversed(found)}
    for kind, count in Counter(each.kind for each in found).items():
        token = json.dumps(firsts[kind], ensure_ascii=False)
        message, offset = counted(kind[0].format(clip(token)), count), source.text.find(token)
        warnings.append(source.diagnostic("left-out", message, max(offset, 0), kind[1], "warning"))
    return warnings


def has_context_in_a_literal(document: Any) -> bool:
    return any('"@context"' in json.dumps(each) for each in _Walk(document).json_literals())


class _Walk:
    """Terms are taken from all contexts at once, which is right unless one redefines another's."""

    def __init__(self, document: Any) -> None:
        self.document = document
        self.aliases: dict[str, str] = {}
        self.types: dict[str, str] = {}  # to which a term's values are coerced
        self.directions: list[str] = []

    def learn(self, context: Any) -> None:
        for each in _items(context):
            for term, meaning in each.items() if isinstance(each, dict) else ():
                said = meaning if isinstance(meaning, dict) else {"@id": meaning}
                if isinstance(name := said.get("@id"), str) and _KEYWORD.fullmatch(name):
                    self.aliases[term] = name
                self.types[term] = str(said.get("@type"))
                if direction := meaning if term == "@direction" else said.get("@direction"):
                    self.directions.append(direction)
                self.learn(said.get("@context"))

    def entries(self) -> Iterator[tuple[str, Any]]:
        """Each key, or the keyword that it stands for, and its value. @json marks a literal."""
        pending = [self.document]
        while pending:
            if isinstance(value := pending.pop(), list):
                pending += reversed(value)
            elif isinstance(value, dict):
                self.learn(value.get("@context", ()))
                said = [(self.aliases.get(key) or key, each) for key, each in value.items()]
                is_literal = ("@type", "@json") in said
                for key, each in said:
                    if self.types.get(key) == "@json" or (is_literal and key == "@value"):
                        yield "@json", each
                    elif key != "@context":
                        yield key, each
                        pending.append(each)

    def json_literals(self) -> Iterator[Any]:
        return (value for key, value in self.entries() if key == "@json")

    def losses(self) -> Iterator[_Loss]:
        for key, value in self.entries():
            if _is_reserved(key):
                yield _Loss(_RESERVED, key)
            elif key in ("@id", "@type") or self.types.get(key) in ("@id", "@vocab"):
                yield from (_Loss(_RESERVED, each) for each in _items(value) if _is_reserved(each))
            elif key == "@direction" and value:
                yield _Loss(_DIRECTION, value)
            elif key in ("@graph", "@included"):
                yield from self.floating(value)
        yield from self.floating(self.document)
        yield from (_Loss(_DIRECTION, each) for each in self.directions)

    def floating(self, nodes: Any) -> Iterator[_Loss]:
        """Values and lists that stand where only nodes can."""
        for each in _items(nodes):
            if isinstance(each, dict):
                for key, value in each.items():
                    if (keyword := self.aliases.get(key, key)) in ("@value", "@list"):
                        yield _Loss(_FLOATING, value)
                    elif keyword == "@set":
                        yield from self.floating(value)
            elif isinstance(each, list):
                yield from self.floating(each)
            elif each is not None:
                yield _Loss(_FLOATING, each)


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _is_reserved(text: Any) -> bool:
    is_marked = isinstance(text, str) and text[:1] == "@" and not _KEYWORD.fullmatch(text)
    return is_marked and _LIKE_A_KEYWORD.fullmatch(text) is not None
