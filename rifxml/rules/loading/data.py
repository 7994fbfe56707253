"""Load the graphs of the data, and those that they import: into Python, or else in bulk."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain

from ...diagnostics import RifError
from ...diagnostics.limits import MAX_XML_BYTES
from ...diagnostics.stages import announce
from ...logic.imports import Folders, read_graph
from ...logic.values import Value
from ...syntax.files import check_size
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import LineFile, name_of
from ..form import FRAME, Row
from ..knowledge import Knowledge
from ..term_shapes import NEW
from .equal_atoms import may_equate
from .graphs import GraphLoader, lists_among
from .ontologies import OntologyImports
from .removals import Removals

# It keeps the place of a triple that was removed, so that the others keep their lines.
_GONE: Row = -1, -1, -1


class DataLoader:
    """With `is_owl` it follows owl:imports. Rules that `expect_owl` draw a warning without it."""

    def __init__(
        self,
        knowledge: Knowledge,
        renamed: Callable[[Value], Value],
        folders: Folders,
        *,
        is_direct: bool,
        is_owl: bool,
        expect_owl: bool,
        removals: Removals | None = None,
    ) -> None:
        """With `removals`, the graphs are parts of one that changes."""
        self.removals = removals
        self.knowledge, self.renamed, self.folders = knowledge, renamed, folders
        self.is_direct, self.is_owl = is_direct, is_owl
        self.warns_of_axioms = expect_owl and not is_owl
        self.ontologies = OntologyImports(folders)

    @property
    def why_in_python(self) -> str:
        """What keeps the triples from staying in a database, if anything does."""
        knowledge = self.knowledge
        has_sorts = any(each.kind != NEW for each in knowledge.sorts)
        reasons = {
            "unless the rules run on DuckDB": not knowledge.database,
            "for rules that may conclude an equality": any(map(may_equate, knowledge.rules)),
            "for variables with sorts, or a dialect's own symbol spaces": has_sorts
            or knowledge.spaces,
            "in a Reasoner": self.removals,
            "under OWL's direct semantics": self.is_direct,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    def load(self, given: list[Graph | LineFile]) -> None:
        graphs = chain(given, self.ontologies.graphs())
        if elsewhere := self.knowledge.loads_graphs:
            elsewhere(self, given)
        else:
            (self.in_python if self.why_in_python or not given else self.in_bulk)(graphs)
        self.knowledge.warnings += self.ontologies.warnings()

    def in_python(self, graphs: Iterable[Graph | LineFile]) -> None:
        numbered = map(self.numbered, graphs)
        # A list may have been added in several steps.
        for parts in [list(numbered)] if self.removals else ([each] for each in numbered):
            lists = lists_among([(loader, rows) for loader, rows, _ in parts])
            for loader, rows, sources in parts:
                loader.add_rows(rows, sources, self.is_direct, lists)

    def numbered(self, given: Graph | LineFile) -> tuple[GraphLoader, list[Row], Sequence[int]]:
        """The triples that have not been removed, with the number of each one's source."""
        announce(f"reading {name_of(given)}")
        loader = GraphLoader(self.knowledge, graph := self.in_memory(given), self.renamed)
        rows = loader.rows()
        sources: Sequence[int] = loader.sources(len(rows))
        if (sieve := self.removals and self.removals.sieve(graph)) and sieve.by_key:
            keeps, numbering = sieve.keeps, self.knowledge.numbering
            rows = [row if keeps(numbering, FRAME, row) else _GONE for row in rows]
        if self.is_owl:
            self.ontologies.note(graph, graph, loader.header(rows))
        elif self.warns_of_axioms:
            self.knowledge.warnings += loader.idle_axioms(rows)
        if sieve and sieve.applied:
            sources = [each for each, row in zip(sources, rows, strict=True) if row is not _GONE]
            rows = [row for row in rows if row is not _GONE]
        return loader, rows, sources

    def in_memory(self, graph: Graph | LineFile) -> Graph:
        try:
            if isinstance(graph, LineFile):
                return read_graph(graph.path, self.folders)
            size = len(graph.data) * graph.is_file
            check_size(graph.source.name, size, MAX_XML_BYTES, "such input")
            return graph
        except RifError as error:
            if (said := error.diagnostics[0]).code != "limit":
                raise
            hint = f"{self.why_in_python}, all the triples have to be held in memory"
            raise RifError([replace(said, hint=hint)]) from None

    def in_bulk(self, graphs: Iterable[Graph | LineFile]) -> None:
        from .bulk import BulkLoader

        database = self.knowledge.database
        assert database is not None
        with database.opened() as duck:
            loader = BulkLoader(self.knowledge, database, duck, self.renamed, self.folders)
            for graph in graphs:
                announce(f"reading {name_of(graph)}")
                loader.add(graph)
                if self.is_owl:
                    self.ontologies.note(graph, *loader.header())
            loader.finish(self.warns_of_axioms)
