"""A graph by subject, for the reader of RIF in RDF. A term is its text in N-Triples."""

import io
import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from pyoxigraph import Quad, RdfFormat, serialize

from ...diagnostics import RifError, clip
from ...diagnostics.limits import MAX_XML_BYTES
from ...standard.names import RDF, RIF, STRING
from .graphs import Graph
from .mapping import OUR_NAMESPACE

NIL = f"<{RDF}nil>"
_KEYS = {
    f"<{RDF}type>": "a",
    f"<{RDF}first>": "rdf:first",
    f"<{RDF}rest>": "rdf:rest",
    f"<{OUR_NAMESPACE}type>": "rifxml:type",
    f"<{OUR_NAMESPACE}text>": "rifxml:text",
    # It belongs to a graph that imports rules, and not to the rules.
    f"<{RIF}usedWithProfile>": "",
}
_IN_RIF = f"<{RIF}"
_TAG = re.compile(r"""(?:["']@|(?::lang\s*=|"@language"\s*:)\s*["'])([A-Za-z][A-Za-z0-9-]*)""")


class Literal(NamedTuple):
    text: str
    datatype: str
    language: str


def is_nameless(node: str) -> bool:
    """A store may give a blank node an IRI of this kind."""
    return node[0] == "_" or "/.well-known/genid/" in node


class Nodes:
    """`properties` has RIF's own by their local names, and the local name of a class under "a"."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.properties: dict[str, dict[str, str]] = {}
        self.repeated: dict[str, dict[str, dict[str, None]]] = {}  # all values, where there are two
        self.first: dict[str, int] = {}  # the ordinal of each subject's first triple
        self.others: list[int] = []  # those of the triples in other words than RIF's
        text = as_ntriples(graph)
        self.size = len(text)
        keys = dict(_KEYS)
        # Oxigraph writes N-Triples faster than it hands over its terms one by one.
        for ordinal, line in enumerate(text.split(" .\n")[:-1]):
            subject, predicate, value = line.split(" ", 2)
            if (key := keys.get(predicate)) is None:
                key = keys[predicate] = _local(predicate)
                key = keys[predicate] = f"rif:{key}" if key == "a" or ":" in key else key
            if key == "a" and value == f"<{RDF}List>":
                continue
            if not key or (key == "a" and not (value := _local(value))):
                self.others.append(ordinal)
            elif (known := self.properties.get(subject)) is None:
                self.properties[subject], self.first[subject] = {key: value}, ordinal
            elif known.setdefault(key, value) != value:
                self.repeated.setdefault(subject, {}).setdefault(key, {known[key]: None})[value] = (
                    None
                )

    def name(self, node: str) -> str:
        """A node as a message names it."""
        kind = self.properties.get(node, {}).get("a")
        label = f" {clip(node, 120)}" if node[0] == "<" or node in self.graph.source.text else ""
        what = f"rif:{clip(kind)}" if kind else "node" if label else "blank node"
        return f"{'the' if label else 'this'} {what}{label}"

    def error(
        self, node: str, fault: str, hint: str = "", code: str = "graph-structure"
    ) -> RifError:
        (offset,) = self.graph.starts([self.first.get(node, 0)])
        return self.graph.source.error(code, f"{self.name(node)} {fault}", offset, hint)

    def literal(self, term: str) -> Literal | None:
        if term[0] != '"':
            return None
        end = term.rindex('"') + 1
        text, suffix = json.loads(term[:end], strict=False), term[end:]
        if suffix[:1] == "@":
            return (
                None
                if "--" in suffix
                else Literal(text, STRING, self._tags.get(suffix, suffix)[1:])
            )
        return Literal(text, suffix[3:-1] or STRING, "")

    @cached_property
    def _tags(self) -> dict[str, str]:
        """Oxigraph puts a language tag in lower case. A file that has one spelling of it tells."""
        spellings: dict[str, set[str]] = {}
        for tag in set(_TAG.findall(self.graph.source.text)):
            spellings.setdefault(tag.lower(), set()).add(tag)
        return {f"@{tag}": f"@{min(same)}" for tag, same in spellings.items() if len(same) == 1}


def as_ntriples(graph: Graph, most_bytes: int = MAX_XML_BYTES) -> str:
    def written(quads: Iterator[Quad]) -> str:
        output: Any = _Bounded(most_bytes)
        has_names = graph.syntax not in (RdfFormat.TURTLE, RdfFormat.RDF_XML)
        triples: Any = (each.triple for each in quads) if has_names else quads
        serialize(triples, output, RdfFormat.N_TRIPLES)
        return str(output.getbuffer(), "utf-8")

    try:
        return graph.read(written)
    except OverflowError:
        message = f"as N-Triples, the graph is over the limit of {most_bytes // 10**6} MB"
        raise graph.source.error("limit", message, 0, "split it, and Import the parts") from None


def _local(term: str) -> str:
    return term[len(_IN_RIF) : -1] if term.startswith(_IN_RIF) else ""


class _Bounded(io.BytesIO):
    """A long prefix, used often, could make the triples far larger than their file."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__()
        self.most_bytes = most_bytes

    def write(self, data: Any) -> int:
        if self.tell() > self.most_bytes:
            raise OverflowError
        return super().write(data)
