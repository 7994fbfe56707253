"""Load the graphs of the data, and those that they import: into Python, or else in bulk."""

from collections.abc import Callable, Iterable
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
from ..knowledge import Knowledge
from ..term_shapes import NEW
from .equal_atoms import may_equate
from .graphs import GraphLoader
from .ontologies import OntologyImports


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
    ) -> None:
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
            "under OWL's direct semantics": self.is_direct,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    def load(self, given: list[Graph | LineFile]) -> None:
        graphs = chain(given, self.ontologies.graphs())
        (self.in_python if self.why_in_python or not given else self.in_bulk)(graphs)
        self.knowledge.warnings += self.ontologies.warnings()

    def in_python(self, graphs: Iterable[Graph | LineFile]) -> None:
        for each in graphs:
            announce(f"reading {name_of(each)}")
            loader = GraphLoader(self.knowledge, graph := self.in_memory(each), self.renamed)
            loader.add_facts(rows := loader.rows(), self.is_direct)
            if self.is_owl:
                self.ontologies.note(graph, graph, loader.header(rows))
            elif self.warns_of_axioms:
                self.knowledge.warnings += loader.idle_axioms(rows)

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
