"""Load graphs into a database, so that their triples and terms do not pass through Python.

A line that needs more than a number for each term is set apart, and goes to the loader of small
graphs: one with a flaw, with a list, or with a value that the data spells in several ways. So both
ways of loading give the same facts and the same messages.
"""

import os
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from ...diagnostics import RifError
from ...diagnostics.limits import MAX_XML_BYTES
from ...diagnostics.stages import announce
from ...logic.imports import Folders, read_graph
from ...logic.tokens import token_of
from ...logic.values import Value, symbol
from ...standard.names import IRI, OWL, RDF
from ...store.database import Database
from ...store.duck import DuckDB
from ...store.lines import Irregular, Lines
from ...store.rows import StoredRows
from ...store.terms import key_of
from ...store.triples import StoredTriples
from ...syntax.files import ending_of, hold
from ...syntax.rdf.excerpts import LineExcerpt, TripleExcerpt
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import (
    LineFile,
    is_in_lines,
    lines_at,
    most_held,
    name_of,
    pieces_of,
    written_as_lines,
)
from ..form import FRAME, Origin
from ..knowledge import Knowledge
from ..numbering import Numbering
from .graphs import SIGNS_OF_RULES, GraphLoader, lists_among
from .lists import LINKS
from .ontologies import Header


@dataclass
class _Part:
    """One graph. Its `text` is itself if that is in lines, and else a copy that is."""

    graph: Graph | LineFile
    text: Graph | LineFile
    rows: range
    document: int

    @property
    def name(self) -> str:
        return name_of(self.graph)

    def excerpt(self, rows: list[int]) -> Graph:
        whole = self.graph if isinstance(self.graph, Graph) else None
        if whole and not self.rows:
            return whole
        numbers = [each - self.rows.start for each in rows]
        lines = [each.decode() for each in lines_at(pieces_of(self.text), numbers)]
        if whole and self.text is not whole:
            found: Graph = TripleExcerpt(whole, lines, numbers)
        else:
            found = LineExcerpt(self.name, lines, numbers, whole.base if whole else None)
        if whole:
            found.warnings, found.prefixes = whole.warnings, whole.prefixes
            found.has_its_rules_run = whole.has_its_rules_run
        return found

    def line_finder(self) -> Callable[[list[int]], list[int]]:
        if isinstance(self.graph, Graph) and self.text is not self.graph:
            return self.graph.lines
        return _from_one


def _from_one(numbers: list[int]) -> list[int]:
    return [each + 1 for each in numbers]


class BulkLoader:
    """Is given each graph, and then adds the facts of them all."""

    def __init__(
        self,
        knowledge: Knowledge,
        database: Database,
        duck: DuckDB,
        renamed: Callable[[Value], Value],
        folders: Folders,
    ) -> None:
        self.knowledge, self.database, self.duck = knowledge, database, duck
        self.renamed, self.folders = renamed, folders
        self.lines, self.parts = Lines(duck), list[_Part]()

    def add(self, graph: Graph | LineFile) -> None:
        self.parts.append(self.part_of(graph, self.knowledge.scopes.of(graph)))

    def part_of(self, graph: Graph | LineFile, document: int) -> _Part:
        if isinstance(graph, LineFile) or is_in_lines(graph):
            try:
                has_graphs = ending_of(name_of(graph)) == ".nq"
                return _Part(
                    graph, graph, self.lines.add(self.told(graph, graph), has_graphs), document
                )
            except Irregular as irregular:
                graph = self.whole(graph, irregular.line) if isinstance(graph, LineFile) else graph
        for with_care in False, True:
            text = written_as_lines(graph, self.database.folder.new_file(".nq"), with_care)
            with suppress(Irregular):
                return _Part(graph, text, self.lines.add(self.told(graph, text), True), document)
        # Only a term of RDF 1.2 makes no line, and this says where it is.
        GraphLoader(self.scratch(), graph, self.renamed).rows()
        raise graph.source.error("rdf-syntax", "this graph has a term that N-Triples lacks", 0)

    def scratch(self) -> Knowledge:
        return Knowledge(Numbering(), frozenset(), None, self.knowledge.spaces)

    def told(self, graph: Graph | LineFile, text: Graph | LineFile) -> Iterator[bytes]:
        start = self.lines.end
        for piece in pieces_of(text):
            yield piece
            announce(f"reading {name_of(graph)}, {self.lines.end - start:,} triples")

    def whole(self, file: LineFile, line: int) -> Graph:
        """It may be Turtle, or in another encoding. If not, that shows what is wrong with it."""
        is_turtle = ending_of(file.path) not in (".nt", ".nq")
        try:
            held = hold(file.path, most_held(file.path) if is_turtle else MAX_XML_BYTES)
        except RifError as error:
            if error.diagnostics[0].code != "limit":
                raise
        else:
            return read_graph(held, self.folders)
        (text,) = lines_at(pieces_of(file), [line])
        excerpt = LineExcerpt(file.path, [text.decode(errors="replace")], [line], None)
        excerpt.read(list)
        message = "a file of this size has to be UTF-8, with one triple on each line"
        hint = "if it is N-Quads or Turtle, give it the ending .nq or .ttl"
        raise excerpt.source.error("limit", message, 0, hint)

    def header(self) -> tuple[Graph, Header]:
        """That of the latest graph, with the graph in which its ordinals count."""
        part = self.parts[-1]
        test = f"""p IN ('<{OWL}imports>', '<{OWL}versionIRI>') OR o = '<{OWL}Ontology>'
            OR contains(p, '\\') OR (p = '<{RDF}type>' AND contains(o, '\\'))"""
        query = f"SELECT rowid FROM {self.lines.name} WHERE rowid >= {part.rows.start}"
        graph = part.excerpt([n for (n,) in self.duck.rows(f"{query} AND ({test}) ORDER BY 1")])
        loader = GraphLoader(self.scratch(), graph, self.renamed)
        return graph, loader.header(loader.rows())

    def finish(self, expects_owl: bool) -> None:
        announce("numbering the terms")
        knowledge, numbering = self.knowledge, self.knowledge.numbering
        documents = {part.rows.start: part.document for part in self.parts if part.rows}
        triples = StoredTriples(self.duck, self.lines, documents)
        graphs = [part.rows for part in self.parts]
        signs = {
            each: triples.set_apart_first_with(each, graphs) for each in SIGNS_OF_RULES.values()
        }
        triples.set_apart_owners(each.text for each in LINKS)
        for part in self.parts if expects_owl else ():
            triples.set_apart_first_uses(RDF + "type", part.rows)
        first = knowledge.count
        knowledge.count += self.lines.end + 1
        literals = (each for each in self.constants() if each[1].space != IRI)
        triples.set_apart_ambiguous((key_of(value), token_of(value)) for _, value in literals)
        apart, blanks = triples.lines_apart(), triples.blank_nodes_apart()
        for part in self.parts:
            own = apart[bisect_left(apart, part.rows.start) : bisect_left(apart, part.rows.stop)]
            loader = GraphLoader(
                knowledge, part.excerpt(own), self.renamed, part.document, blanks.get(part.document)
            )
            loader.counts = {sign: counts.get(part.rows, 0) for sign, counts in signs.items()}
            rows = loader.rows()
            if part.rows:
                knowledge.sources[first + part.rows.start] = Origin(part.name)
                knowledge.line_finders[first + part.rows.start] = part.line_finder()
            sources, lists = [first + each for each in own], lists_among([(loader, rows)])
            loader.add_rows(rows, sources, without_annotations=False, lists=lists)
            knowledge.warnings += loader.idle_axioms(rows) if expects_owl else []
        for iri in triples.standard_iris():
            numbering.constant(self.renamed(symbol(IRI, iri)))
        keys = (
            (key_of(value), str(n))
            for n, value in self.constants()
            if n == numbering.numbers[value]
        )
        terms, frames = triples.numbered(self.database, keys, first)
        numbering.add_stored(terms)
        knowledge.facts[FRAME] = self.stored(frames)
        for part in self.parts:
            if isinstance(part.text, LineFile) and part.text is not part.graph:
                os.unlink(part.text.path)

    def constants(self) -> Iterator[tuple[int, Value]]:
        entries = enumerate(self.knowledge.numbering.entries)
        return ((number, entry) for number, entry in entries if isinstance(entry, Value))

    def stored(self, frames: str) -> StoredRows:
        """Each fact once, with its first source."""
        duck, held = self.duck, dict(self.knowledge.facts.get(FRAME, {}))
        if held:
            known = duck.of_numbers(["c0", "c1", "c2"], held).sql
            twice = f"SELECT c0, c1, c2, rank FROM {frames} SEMI JOIN {known} USING (c0, c1, c2)"
            for key, owner, value, source in duck.rows(twice):
                held[key, owner, value] = min(source, held[key, owner, value])
            frames += f" ANTI JOIN {known} USING (c0, c1, c2)"
        table = duck.save(f"SELECT min(rank) AS rank, c0, c1, c2 FROM {frames} GROUP BY c0, c1, c2")
        return StoredRows(self.database, table, FRAME.size, held)
