"""A graph by subject, which keeps track of the nodes that its rules have used.

A node is its text in N-Triples, and so is a property. Its place is the ordinal of its first triple.
"""

import json
import re
import sys
from collections.abc import Iterator, Mapping

from ...diagnostics import clip
from ...diagnostics.limits import MAX_IMPORT_PARTS, MAX_IMPORT_TRIPLE_BYTES
from ...standard.names import RDF, SHACL, STANDARD_PREFIXES, SWRL
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.nodes import as_ntriples
from .draft import NotImported, no_form
from .formulas import NOWHERE, Const, literal

TYPE, FIRST, REST, NIL = (f"<{RDF}{each}>" for each in ("type", "first", "rest", "nil"))
_PREFIXES = STANDARD_PREFIXES | {"swrl": SWRL, "sh": SHACL}
_PIECE = 2**16
_NOTHING: dict[str, list[str]] = {}
# Protégé 3 writes an empty list so.
_EMPTY_LIST = {TYPE: [f"<{SWRL}AtomList>"]}
# A flawed IRI may hold a space.
_FLAWED_TRIPLE = re.compile(r"(<.*?>|_:\S+) (<.*?>) (.*)", re.S)


class Triples:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.properties: dict[str, dict[str, list[str]]] = {}
        self.places: dict[str, int] = {}
        self.used: set[str] = set()
        text = as_ntriples(graph, MAX_IMPORT_TRIPLE_BYTES)
        self._index(_lines(text))
        self.steps_left = MAX_IMPORT_PARTS + 10 * text.count("\n")
        # Oxigraph puts a language tag in lower case.
        self.tags = {each.lower(): each for each in graph.tags()}

    def _index(self, lines: Iterator[str]) -> None:
        properties, is_clean = self.properties, not self.graph.is_relaxed
        for ordinal, line in enumerate(lines):
            subject, key, value = line.split(" ", 2) if is_clean else _parts(line)
            key = sys.intern(key)
            if (own := properties.get(subject)) is None:
                properties[subject], self.places[subject] = {key: [value]}, ordinal
            elif key in own:
                own[key].append(value)
            else:
                own[key] = [value]

    def of(self, node: str) -> Mapping[str, list[str]]:
        return self.properties.get(node, _NOTHING)

    def place(self, node: str) -> int:
        return self.places.get(node, NOWHERE)

    def use(self, node: str) -> Mapping[str, list[str]]:
        """The properties of a node that is part of a rule."""
        self.used.add(node)
        self.steps_left -= 1
        if self.steps_left < 0:
            message = "the rules use the graph's nodes so often that they are too large to write"
            raise NotImported(message, code="limit")
        return self.properties.get(node, _NOTHING)

    def one(self, node: str, key: str) -> str:
        """The one value of a property."""
        values = self.properties.get(node, _NOTHING).get(key)
        if values and (len(values) == 1 or len(set(values)) == 1):
            return values[0]
        raise self.malformed(
            node, f"{'has several values for' if values else 'lacks'} {short(key)}"
        )

    def items(self, node: str) -> list[str]:
        found, seen = list[str](), set[str]()
        while node != NIL:
            if node in seen:
                raise self.malformed(node, "is in a list that has no end")
            seen.add(node)
            if self.use(node) == _EMPTY_LIST and not found:
                break
            found.append(self.one(node, FIRST))
            node = self.one(node, REST)
        return found

    def constant(self, node: str) -> Const:
        if is_blank(node):
            raise no_form("a blank node in this place", "give it an IRI")
        if not is_constant(node):
            raise no_form(f"{clip(node)}, which is RDF 1.2,")
        if node[0] == "<":
            return Const(node[1:-1])
        end = node.rindex('"') + 1
        text, suffix = json.loads(node[:end], strict=False), node[end:]
        if suffix[:1] == "@":
            return literal(text, language=self.tags.get(suffix[1:], suffix[1:]))
        return literal(text, suffix[3:-1])

    def malformed(self, node: str, fault: str) -> NotImported:
        name = "a node" if is_blank(node) else short(node)
        return NotImported(f"{name} of this rule {fault}", at=self.place(node))


def _lines(text: str) -> Iterator[str]:
    """The triples of N-Triples. They are cut a piece at a time, since fresh memory is slow."""
    start = 0
    while start < len(text):
        end = text.find(" .\n", start + _PIECE)
        end = len(text) if end < 0 else end + 3
        yield from text[start:end].split(" .\n")[:-1]
        start = end


def _parts(line: str) -> list[str]:
    found = _FLAWED_TRIPLE.fullmatch(line)
    return list(found.groups()) if found else line.split(" ", 2)


def is_blank(node: str) -> bool:
    return node[0] == "_"


def is_constant(node: str) -> bool:
    """Whether it is an IRI, or a literal of RDF 1.1."""
    if node[0] == '"':
        return node[-1] in '">' or "--" not in node[node.rindex('"') :]
    return node[0] == "<" and node[1] != "<"


def short(node: str) -> str:
    """A node as a message shows it."""
    known = (
        f"{n}:{node[len(s) + 1 : -1]}" for n, s in _PREFIXES.items() if node.startswith("<" + s)
    )
    return clip(next(known, node), 100)
