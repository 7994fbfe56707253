"""Follow owl:imports through local files, and never through the network."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...diagnostics import Diagnostic, clip
from ...logic.imports import Folders, file_at, locate, read_graph
from ...standard.names import OWL, RDFS, SWRL
from ...syntax.rdf.detection import GRAPH_ENDINGS
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.line_files import LineFile, is_copy
from ...syntax.xml.catalog import CATALOG_NAME, Catalog, local_path

# Protégé imports these for the names of SWRL's built-ins and annotations. They have no axioms.
OF_SWRL_ITSELF = (SWRL[:-1], "http://swrl.stanford.edu/", "http://sqwrl.stanford.edu/")
_NO_AXIOMS = {
    *(RDFS + each for each in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(OWL + each for each in ("versionIRI", "versionInfo", "differentFrom", "AllDifferent")),
    *(OWL + each for each in ("members", "distinctMembers", "NamedIndividual", "Thing", "Class")),
    *(OWL + each + "Property" for each in ("Object", "Datatype", "Annotation")),
    *(OWL + "Ontology", RDFS + "Class", RDFS + "Datatype"),
}


def makes_an_axiom(name: str) -> bool:
    """Whether a property, or a class after rdf:type, has its effect only under an OWL profile."""
    return name.startswith((OWL, RDFS)) and name not in _NO_AXIOMS


def needs_a_profile(graph: Graph, ordinal: int) -> Diagnostic:
    message = "this ontology's axioms take their full effect only under an OWL profile"
    (offset,) = graph.starts([ordinal])
    return graph.source.diagnostic(
        "needs-profile", message, offset, "pass --profile owl-rl", "warning"
    )


class Header(NamedTuple):
    """What a graph says of the ontologies in it."""

    names: set[str]  # their IRIs, and those of their versions
    imports: dict[str, int]  # each with the ordinal of its triple


class _Import(NamedTuple):
    name: str
    graph: Graph
    ordinal: int
    catalogs: tuple[str, ...]  # beside the importer, and then beside those that led to it


class OntologyImports:
    """Is told the header of each graph that is loaded, and gives the graphs that they import."""

    def __init__(self, folders: Folders) -> None:
        self.folders = folders
        self.names: set[str] = set()  # of the ontologies that are there
        self.files: set[str] = set()
        self.noted: list[Graph | LineFile] = []
        self.wanted: list[_Import] = []
        self.catalogs: dict[str, Catalog] = {}
        self.inherited: dict[Graph | LineFile, tuple[str, ...]] = {}

    def note(self, whole: Graph | LineFile, graph: Graph, header: Header) -> None:
        """The header is from `graph`, which is the whole one or a part of it."""
        catalogs = self.inherited.get(whole, ())
        if os.path.isfile(path := graph.source.name):
            self.files.add(os.path.realpath(path))
            self.names.add(Path(path).resolve().as_uri())
            catalogs = os.path.join(os.path.dirname(path), CATALOG_NAME), *catalogs
        self.noted.append(whole)
        self.names.update(map(_bare, header.names))
        self.wanted += (_Import(name, graph, n, catalogs) for name, n in header.imports.items())

    def graphs(self) -> Iterator[Graph]:
        """Each has to be noted before the next is asked for, since it may make that needless."""
        for wanted in self.wanted:
            # The data may only mention the ontology, so a file that the user names goes first.
            is_there = _bare(wanted.name) in self.names
            if path := self.file_of(wanted, only_named=is_there):
                self.names.add(_bare(wanted.name))
                if os.path.realpath(path) not in self.files:
                    self.files.add(os.path.realpath(path))
                    graph = read_graph(path, self.folders)
                    self.inherited[graph] = wanted.catalogs
                    # A copy would bring each blank node a second time.
                    yield from [graph] * (not any(is_copy(graph, each) for each in self.noted))

    def file_of(self, wanted: _Import, only_named: bool) -> str | None:
        places = self.mapped(wanted) if only_named else self.places(wanted)
        return next(filter(None, (file_at(each, GRAPH_ENDINGS) for each in places)), None)

    def mapped(self, wanted: _Import) -> Iterator[str]:
        return filter(None, [locate(wanted.name, wanted.graph.source.name, self.folders)])

    def places(self, wanted: _Import) -> Iterator[str]:
        """The paths at which an ontology may be, the best first."""
        importer = wanted.graph.source.name
        yield from self.mapped(wanted)
        for path in filter(os.path.isfile, dict.fromkeys(wanted.catalogs)):
            if path not in self.catalogs:
                self.catalogs[path] = Catalog(path)
            yield from self.catalogs[path].paths_of(wanted.name)
        # A relative IRI has become a file's. Data may be anyone's, so it cannot lead elsewhere.
        if os.path.isfile(importer) and (own := local_path(wanted.name)):
            folder = Path(importer).resolve().parent
            if Path(own).is_relative_to(folder):
                yield own

    def warnings(self) -> list[Diagnostic]:
        """One for each ontology that was not found."""
        found = [each for catalog in self.catalogs.values() for each in catalog.warnings]
        missing: dict[Graph, list[_Import]] = {}
        for wanted in self.wanted:
            if _bare(wanted.name) not in self.names and not wanted.name.startswith(OF_SWRL_ITSELF):
                self.names.add(_bare(wanted.name))
                missing.setdefault(wanted.graph, []).append(wanted)
        for graph, imports in missing.items():
            offsets = graph.starts([each.ordinal for each in imports])
            found += map(self.not_found, imports, offsets)
        return found

    def not_found(self, wanted: _Import, offset: int) -> Diagnostic:
        name = clip(wanted.name, 200)
        message = f"the imported ontology <{name}> is not found, so what it says is not used"
        hint = f"give its file with --data, or pass --imports {name}=FILE"
        if place := next(self.places(wanted), None):
            hint = f"there is no file at {place}; {hint}"
        return wanted.graph.source.diagnostic(
            "owl-import-missing", message, offset, hint, "warning"
        )


def _bare(name: str) -> str:
    """An ontology is often imported by its namespace, which ends in one of these."""
    return name.rstrip("#/")
