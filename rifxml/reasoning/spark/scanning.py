"""On an executor: check lines of N-Triples or N-Quads, and number their terms.

The loader of small graphs does that, for some lines at a time. What has to be said of them goes to
the driver as a remark, with its line. The driver then reads that line for itself.
"""

import re
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, NamedNode

from ...diagnostics import RifError
from ...logic.values import Value
from ...rules.form import Row
from ...rules.knowledge import Knowledge
from ...rules.loading.graphs import ILL_TYPED, SIGNS_OF_RULES, GraphLoader
from ...rules.numbering import written
from ...standard.names import OWL, RDF
from ...store.spark.files import identity_of
from ...syntax.files import ending_of
from ...syntax.rdf.excerpts import LineExcerpt
from .lexicon import TERM_SCHEMA, Lexicon, beside, unpacked

# Spark reads a file in blocks. Each is known by its `start`, and counts its own lines from 0.
_PLACE = "document int, start bigint, line bigint"
SCHEMAS = {
    "triples": f"{_PLACE}, c0 bigint, c1 bigint, c2 bigint, w2 bigint",
    "terms": TERM_SCHEMA,
    "blanks": f"{_PLACE}, place int, number bigint, proof bigint",
    # Remarks of one kind that are `about` the same count once.
    "remarks": f"{_PLACE}, kind string, about string, count bigint, text binary",
    "blocks": "document int, start bigint, lines bigint, triples bigint",
}
FAULT, HEADER = "fault", "header"  # the kinds of remark that stop the run, and that all count

_LINES_AT_ONCE = 20_000
_IRI = "<[^<>]*>"
_NODE = rf'(?:{_IRI}|_:[^\s<>"#;,]+)'
_VALUE = rf'(?:{_NODE}|"(?:[^"\\]++|\\.)*+"(?:\s*@[\w-]+|\s*\^\^\s*{_IRI})?)'
_END = r"[ \t]*(?:#.*)?"
# These only make sure that a line is one triple. The parser judges its terms.
_TRIPLE = re.compile(rf"\s*{_NODE}\s*{_IRI}\s*{_VALUE}\s*\.{_END}")
_QUAD = re.compile(rf"\s*{_NODE}\s*{_IRI}\s*{_VALUE}\s*{_NODE}?\s*\.{_END}")
_NO_TRIPLE = re.compile(_END)

_Output = tuple[str, tuple[Any, ...]]


class File(NamedTuple):
    """A file that executors read. Relative IRIs are resolved against the `base`."""

    name: str
    base: str
    document: int

    def excerpt(self, lines: list[str], numbers: list[int]) -> LineExcerpt:
        return LineExcerpt(self.name, lines, numbers, self.base)


class Scan(NamedTuple):
    """What all the executors are told. The files go by their identities."""

    files: dict[tuple[str, str], File]
    empty: Knowledge
    renamed: Callable[[Value], Value]
    salt: bytes


def scanned(scan: bytes, rows: Iterator[Any]) -> Iterator[_Output]:
    """Each row has a file's URI, the start of a block, and the bytes of a line."""
    (told,) = unpacked(scan)
    for (uri, start), block in groupby(rows, key=lambda row: row[:2]):
        file, lines, triples = told.files[identity_of(uri)], 0, 0
        while texts := [row[2] for row in islice(block, _LINES_AT_ONCE)]:
            batch = _Batch(told, file, start, dict(enumerate(texts, lines)))
            yield from batch.output()
            lines, triples = lines + len(texts), triples + len(batch.numbers)
        yield "blocks", (file.document, start, lines, triples)


class _Batch:
    """Some lines of one block, by their numbers there."""

    def __init__(self, scan: Scan, file: File, start: int, lines: dict[int, bytes]) -> None:
        self.file, self.place, self.lines = file, (file.document, start), lines
        self.knowledge, self.renamed = beside(scan.empty), scan.renamed
        self.lexicon = Lexicon(self.knowledge, scan.salt)
        self.numbers: list[int] = []  # of the lines that have a triple

    def remark(self, line: int, kind: str, count: int = 1, about: str = "") -> _Output:
        about = about or f"{self.place} {line}"
        return "remarks", (*self.place, line, kind, about, count, self.lines[line])

    def output(self) -> Iterator[_Output]:
        pattern, texts = _QUAD if ending_of(self.file.name) == ".nq" else _TRIPLE, []
        irregular = None
        for number, line in self.lines.items():
            try:
                text = line.decode()
            except UnicodeDecodeError:
                text = "?"
            if pattern.fullmatch(text):
                texts.append(text)
                self.numbers.append(number)
            elif not _NO_TRIPLE.fullmatch(text):
                irregular = number
                break
        graph = self.file.excerpt(texts, self.numbers)
        loader = GraphLoader(self.knowledge, graph, self.renamed, self.file.document)
        try:
            rows = loader.rows()
        except RifError as error:
            irregular = error.diagnostics[0].line - 1
        if irregular is not None:
            yield self.remark(irregular, FAULT)
            return
        yield from self.facts(loader, rows)
        yield from self.remarks(loader, rows)

    def facts(self, loader: GraphLoader, rows: list[Row]) -> Iterator[_Output]:
        lexicon, entries = self.lexicon, self.knowledge.numbering
        blanks = {
            entry: lexicon.hashed(f"blank {self.file.document} {term.value}")
            for term, entry in loader.numbers.items()
            if isinstance(term, BlankNode)
        }
        lexicon.blanks = {entries.constant_at(entry): own[0] for entry, own in blanks.items()}
        lexicon.catch_up()
        codes, used = lexicon.codes, set(map(written, loader.numbers.values())) - blanks.keys()
        for line, (key, owner, value) in zip(self.numbers, rows, strict=True):
            numbers = codes[key].number, codes[owner].number, *codes[written(value)]
            yield "triples", (*self.place, line, *numbers)
            for place, node in enumerate((owner, value)) if blanks else ():
                if node in blanks:
                    yield "blanks", (*self.place, line, place, *blanks.pop(node))
        yield from (("terms", row) for row in lexicon.rows(used))

    def remarks(self, loader: GraphLoader, rows: list[Row]) -> Iterator[_Output]:
        lines, flaws = self.numbers, loader.graph.flaws
        for ordinal, flaw in flaws.firsts:
            yield self.remark(lines[ordinal], flaw.kind, flaws.counts[flaw.kind])
        for ordinal, _ in loader.ill_typed:
            term = str(self.lexicon.code(rows[ordinal][2]))
            yield self.remark(lines[ordinal], ILL_TYPED, about=term)
        said = [loader.graph.objection, self.knowledge.caveat, *loader.idle_axioms(rows)]
        yield from (self.remark(each.line - 1, each.code) for each in said if each)

        def entry(name: str) -> int | None:
            return loader.numbers.get(NamedNode(name))

        for sign in filter(entry, SIGNS_OF_RULES.values()):
            key = entry(sign)
            if own := [line for line, row in zip(lines, rows, strict=True) if row[0] == key]:
                yield self.remark(own[0], sign, len(own))
        keys = entry(OWL + "imports"), entry(OWL + "versionIRI")
        typing = entry(RDF + "type"), entry(OWL + "Ontology")
        for line, row in zip(lines, rows, strict=True) if any((*keys, typing[1])) else ():
            if row[0] in keys or row[::2] == typing:
                yield self.remark(line, HEADER)
