"""Follow a document's imports through local files, and never through the network."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..diagnostics import Diagnostic, Finding, RifError, clip, usage_error
from ..standard import iri
from ..standard.names import IMPORT, Element
from ..syntax.compression import COMPRESSED_ENDINGS
from ..syntax.files import AnyPath, ending_of, hold
from ..syntax.rdf.detection import GRAPH_ENDINGS
from ..syntax.reading import read
from .subject import Subject

if TYPE_CHECKING:
    from ..syntax.rdf.graphs import Graph

Folders: TypeAlias = Mapping[str, str | os.PathLike[str]]

# A location often leaves out the file's ending, as a web server lets it.
_DOCUMENT_ENDINGS = (".rif", ".rifps", ".xml", ".ttl", ".nt", ".rdf")
_CONTEXT_ENDINGS = (".jsonld", ".json")
# On Windows, a drive starts a path anew, and the spaces and dots that end a name are dropped.
_LEAVES_A_FOLDER = re.compile(r"\.[. ]+\Z|.:", re.S)


class GraphImport(NamedTuple):
    importer: Subject
    element: Element
    profile: str
    path: str | None


class Closure(NamedTuple):
    documents: list[Subject]  # the importing document first
    graphs: list[GraphImport]
    diagnostics: list[Diagnostic]
    folders: Folders


def check_folders(folders: Folders) -> None:
    for prefix, folder in folders.items():
        if not os.path.exists(folder):
            raise usage_error(f"{prefix} is mapped to {os.fspath(folder)}, which does not exist")


def follow_imports(
    root: Subject, folders: Folders, graphs: bool = True, beside: Sequence[Subject] = ()
) -> Closure:
    """With `graphs` false, an imported graph need not be found. `beside` are further documents."""
    closure = Closure([root, *beside], [], [], folders)
    seen = {os.path.realpath(each.parsed.source.name) for each in closure.documents}
    for subject in closure.documents:
        findings = []
        for element in subject.logic.iter(IMPORT):
            location, *profile = (role.text or "" for role in element)
            stem = locate(location, subject.parsed.source.name, folders)
            endings = GRAPH_ENDINGS if profile else _DOCUMENT_ENDINGS
            path = file_at(stem, endings)
            if path is None and (graphs or not profile):
                findings.append(_not_found(location, stem, element))
            if profile:
                closure.graphs.append(GraphImport(subject, element, profile[0], path))
            elif path is not None and os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                findings += _load(path, element, root, closure)
        closure.diagnostics.extend(subject.locate(findings))
    return closure


def _load(path: str, element: Element, root: Subject, closure: Closure) -> list[Finding]:
    options = root.parsed.options._replace(base=None)
    try:
        closure.documents.append(Subject(read(hold(path).content, path, options), root.spaces))
    except OSError as error:
        return [Finding("import-unreadable", f"cannot read {path}: {error.strerror}", element)]
    except RifError as error:
        closure.diagnostics.extend(error.diagnostics)
        graph = error.diagnostics[0].code == "not-rif" or ending_of(path) in GRAPH_ENDINGS
        hint = "an import of RDF or OWL names a profile: Import(<graph> <profile>)" * graph
        return [Finding("import-unreadable", f"the imported {path} has errors", element, hint)]
    return []


def _not_found(location: str, stem: str | None, element: Element) -> Finding:
    if stem is None:
        message = f"the import <{clip(location, 120)}> is not followed: no folder is mapped to it"
        hint = f"pass --imports {clip(location[: location.rfind('/') + 1] or location, 120)}=DIR"
        return Finding("import-not-mapped", message, element, hint, "warning")
    return Finding("import-unreadable", f"the import has no file at {stem}", element)


def read_graph(path: AnyPath, folders: Folders, base: str | None = None) -> "Graph":
    """A file as plain data. A JSON-LD context is found as an import is."""
    from ..syntax.rdf.graphs import Graph

    def find(location: str, referrer: str) -> str | None:
        return file_at(locate(location, referrer, folders), _CONTEXT_ENDINGS)

    return Graph(*hold(path), lenient=True, base=base, find=find)


def file_at(stem: str | None, endings: Sequence[str]) -> str | None:
    """The file of that name, or else with one of the endings. Either may be compressed."""
    if stem is None:
        return None
    paths = (stem + end + last for last in ("", *COMPRESSED_ENDINGS) for end in ("", *endings))
    return next(filter(os.path.isfile, paths), None)


def locate(location: str, importer: str, folders: Folders) -> str | None:
    """The path that a location stands for, if it is relative or mapped."""
    from urllib.parse import unquote

    for prefix in sorted(folders, key=len, reverse=True):
        if location.startswith(prefix):
            steps = unquote(location[len(prefix) :].partition("#")[0]).replace("\\", "/").split("/")
            # A mapping gives leave to read one folder, and nothing above it.
            if not any(map(_LEAVES_A_FOLDER.match, steps)):
                return os.path.join(folders[prefix], *filter(None, steps))
    if iri.is_absolute(location) or location.startswith("/"):
        return None
    if not (relative := unquote(location.partition("#")[0])):
        return importer
    return os.path.normpath(os.path.join(os.path.dirname(importer), relative))
