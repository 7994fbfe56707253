"""Read a graph in Turtle, N-Triples, RDF/XML or JSON-LD, and nothing that it refers to."""

import re
import sys
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from lxml import etree
from pyoxigraph import Quad, RdfFormat, parse

from ...diagnostics import Diagnostic, RifError, clip, usage_error
from ...standard.names import RDF, RIF, Element, local_name
from ..encoding import decode
from ..presentation.reading.constant_builder import NOT_XML
from ..xml import parsing as xml
from .detection import JSON, is_markup
from .positions import LINE_END, TAG_END, Pieces, json_offsets
from .tags import STRING, written_tags
from .xml_literals import literal_holders, write_out

_HTML = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<(?:!doctype\s+)?html[\s>]", re.I | re.S
)
# A # that may start a comment, and the tokens in which one does not.
_HASH = re.compile(r'#(?:(?<![^\s]#)|(?![^\s<>"]*>))')
_TURTLE_COMMENT = re.compile(STRING + r"|<[^<>\s]*+>|\\.|#(?P<text>[^\r\n]*)", re.S)
_XML_COMMENT = re.compile(r"<!\[CDATA\[.*?]]>|<!--(?P<text>.*?)-->", re.S)
_INDENT = re.compile(r"[ \t]*")
_UNMAPPED = "urn:rifxml:unmapped#"


class Graph:
    """A graph's file. `lenient` lets malformed IRIs and language tags pass."""

    def __init__(
        self, name: str, content: bytes | str, lenient: bool = False, base: str | None = None
    ) -> None:
        self.source, self.warnings = decode(name, content)
        self.data, self.prefixes = self.source.data, dict[str, str]()
        self.options: dict[str, Any] = {
            "base_iri": base or Path(name).resolve().as_uri(),
            "lenient": lenient,
        }
        # For RDF/XML, the ordinals in the file of the elements that `data` has kept, if not all.
        self.kept: list[int] = []
        if _HTML.match(self.data):
            hint = "it may be the error page of a download that failed"
            raise self.source.error("rdf-syntax", "this is an HTML page, and no graph", 0, hint)
        if is_markup(self.data):
            self.syntax, self.data = RdfFormat.RDF_XML, self._plain_xml()
        else:
            self.syntax = RdfFormat.JSON_LD if JSON.match(self.data) else RdfFormat.TURTLE

    def _plain_xml(self) -> bytes:
        # Our own parser expands the entities, within its limits.
        tree = xml.parse(self.source, xml.without_late_declaration(self.data))
        if not _is_rdf(tree):
            message = f"this XML is no graph: its root is <{clip(local_name(tree))}>, with no RDF"
            raise self.source.error("rdf-syntax", message, xml.start_offsets(self.source, [0])[0])
        self.prefixes = {name: stem for name, stem in tree.nsmap.items() if name}
        self._write_out_literals(tree)
        # Oxigraph takes a comment for the end of a literal.
        etree.strip_tags(tree, etree.Comment, etree.ProcessingInstruction)
        return etree.tostring(tree, encoding="utf-8")

    def _write_out_literals(self, tree: Element) -> None:
        if not (holders := literal_holders(tree)):
            return
        ordinals = {element: n for n, element in enumerate(tree.iter(etree.Element))}
        for holder in holders:
            try:
                write_out(holder)
            except etree.C14NError:
                (offset,) = xml.start_offsets(self.source, [ordinals[holder]])
                message = "this XML literal has no canonical form"
                hint = "each of its namespaces must be an absolute IRI"
                raise self.source.error("rdf-syntax", message, offset, hint) from None
        self.kept = [ordinals[element] for element in tree.iter(etree.Element)]

    def _read(self, data: Any) -> Any:
        return parse(data, self.syntax, without_named_graphs=True, **self.options)

    def tags(self) -> list[str]:
        """The tag of each tagged literal as it is written. Empty if Oxigraph changes none."""
        # Whatever is wrong with the text, `triples` says so.
        with suppress(SyntaxError, ValueError, IndexError):
            return written_tags(self.data, self.syntax, self._read)
        return []

    def triples(self) -> Iterator[Quad]:
        parser = self._read(self.data)
        try:
            yield from parser
        except SyntaxError as error:
            raise self._refusal(error) from None
        self.prefixes |= {name: stem for name, stem in parser.prefixes.items() if name}
        if self.syntax == RdfFormat.JSON_LD:
            self.warnings += self._unmapped_keys()

    def _unmapped_keys(self) -> list[Diagnostic]:
        """JSON-LD drops a key that its context does not map. A default vocabulary shows them."""
        probe = b'{"@context": {"@vocab": "%s"}, "@graph": %s}' % (_UNMAPPED.encode(), self.data)
        try:
            keys = {each.predicate.value for each in parse(probe, self.syntax, lenient=True)}
        except SyntaxError:
            return []
        if not (lost := sorted(k.removeprefix(_UNMAPPED) for k in keys if k.startswith(_UNMAPPED))):
            return []
        message = f"the context does not map {clip(', '.join(lost))}, so JSON-LD leaves that out"
        offset, hint = max(self.source.text.find(f'"{lost[0]}"'), 0), "map it, or give an @vocab"
        return [self.source.diagnostic("unmapped-key", message, offset, hint, "warning")]

    def lines(self, ordinals: list[int]) -> list[int]:
        return [self.source.position(offset)[0] for offset in self.offsets(ordinals)]

    def starts(self, ordinals: list[int]) -> list[int]:
        """Like `offsets`, but past the indentation."""
        indents = (_INDENT.match(self.source.text, offset) for offset in self.offsets(ordinals))
        return [each.end() for each in indents if each]

    def comments(self) -> dict[int, list[str]]:
        """The lines of each comment, by its offset. JSON has none."""
        text, is_xml = self.source.text, self.syntax == RdfFormat.RDF_XML
        if self.syntax == RdfFormat.JSON_LD or not (is_xml or _HASH.search(text)):
            return {}
        return {
            found.start(): _lines_of(found["text"])
            for found in (_XML_COMMENT if is_xml else _TURTLE_COMMENT).finditer(text)
            if found["text"] is not None
        }

    def describes_rules(self) -> bool:
        """Whether some node has one of RIF's classes."""
        if b"2007/rif" not in self.data:
            return False
        kinds = (each.object for each in self.triples() if each.predicate.value == RDF + "type")
        return any(str(each).startswith(f"<{RIF}") for each in kinds)

    def syntax_name(self) -> str:
        if self.syntax != RdfFormat.TURTLE:
            return "rdf-xml" if self.syntax == RdfFormat.RDF_XML else "json-ld"
        try:
            # A file that starts as N-Triples is meant to be that.
            for _ in islice(parse(self.data, RdfFormat.N_TRIPLES), 100):
                pass
        except SyntaxError:
            return "ttl"
        return "nt"

    def offsets(self, ordinals: list[int]) -> list[int]:
        """Where these triples end, or else where the reading fails."""
        if self.syntax == RdfFormat.JSON_LD and max(ordinals) < len(self._json_offsets):
            return [self._json_offsets[ordinal] for ordinal in ordinals]
        is_xml = self.syntax == RdfFormat.RDF_XML
        endings = (TAG_END if is_xml else LINE_END).finditer(self.data)
        stream = Pieces(self.data, (each.end() for each in endings))
        starts: list[int] = []
        with suppress(SyntaxError):
            for _ in islice(self._read(stream), max(ordinals) + 1):
                starts.append(stream.start)
        places = [starts[n] if n < len(starts) else stream.start for n in ordinals]
        if not is_xml:
            characters = {0: 0}
            for start, end in pairwise([0, *sorted(set(places) - {0})]):
                characters[end] = characters[start] + len(
                    self.data[start:end].decode(errors="ignore")
                )
            return [characters[place] for place in places]
        tags = [found.start() for found in re.finditer(rb"<[^/]", self.data)]
        ends = (self.data.find(b">", place) for place in places)
        numbers = (max(bisect_left(tags, end) - 1, 0) for end in ends)
        return xml.start_offsets(self.source, [self.kept[n] if self.kept else n for n in numbers])

    @cached_property
    def _json_offsets(self) -> list[int]:
        with suppress(SyntaxError):
            return json_offsets(self.source.text, list(self._read(self.data)), self.options) or []
        return []

    def _refusal(self, error: SyntaxError) -> RifError:
        source = self.source
        if "remote context" in error.msg:
            message = "this JSON-LD refers to a context elsewhere, and nothing is downloaded"
            offset = max(source.text.find('"@context"'), 0)
            return source.error("rdf-syntax", message, offset, "copy the context into the file")
        if error.lineno and self.syntax != RdfFormat.RDF_XML:
            offset = source.offset(error.lineno, error.offset or 1)
        else:
            (offset,) = self.offsets([len(self.data)])
        said = clip(re.sub(r"^Parser error [^:]*: ", "", error.msg), 160)
        is_dataset = source.name.lower().endswith((".nq", ".trig")) or "Named graph" in said
        hint = "a dataset is not read; give each of its graphs as a file" if is_dataset else ""
        message = f"this is not valid {self.syntax.name}: {said}"
        return source.error("rdf-syntax", message, offset, hint)


def _lines_of(comment: str) -> list[str]:
    text = NOT_XML.sub("\ufffd", comment).strip()
    return [line.strip() for line in re.split(r"\r\n?|\n", text)]


def is_rdflib_graph(given: object) -> bool:
    # Whoever has one has imported rdflib, which is slow to import for the others.
    return "rdflib" in sys.modules and isinstance(given, sys.modules["rdflib"].Graph)


def from_rdflib(graph: Any, name: str = "<graph>") -> Graph:
    if graph.context_aware:
        raise usage_error("a Dataset is no one graph", "give those of its graphs that are meant")
    # rdflib's order differs from run to run.
    lines = graph.serialize(format="nt").split("\n")
    loaded = Graph(name, "\n".join(sorted(lines)))
    loaded.prefixes = {name: str(stem) for name, stem in graph.namespaces() if name}
    return loaded


def _is_rdf(root: Element) -> bool:
    """The root is rdf:RDF, or else a single node that says something in RDF's words."""
    test = "boolean((//* | //@*)[namespace-uri() = $rdf])"
    return root.tag == f"{{{RDF}}}RDF" or bool(
        etree.QName(root).namespace and root.xpath(test, rdf=RDF)
    )
