"""An XML catalog of OASIS, such as Protégé keeps beside an ontology. It maps IRIs to files."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from ...diagnostics import Diagnostic
from ...standard import iri
from ...standard.names import XML, Element
from ..encoding import decode
from ..files import hold
from .parsing import parse, without_late_declaration

CATALOG_NAME = "catalog-v001.xml"
_FILE_IRI = "file:(?://(?:localhost)?)?+(/[^?#]*)"


class Catalog:
    """The `uri` and `rewriteURI` entries of one file."""

    def __init__(self, path: str) -> None:
        self.path = path
        source, warnings = decode(*hold(path))
        self.warnings: list[Diagnostic] = warnings
        self.tree = parse(source, without_late_declaration(source.data))

    def paths_of(self, name: str) -> list[str]:
        """The local paths that an IRI is mapped to, the best first. They need not exist."""
        targets = [
            self._absolute(each, each.get("uri", ""))
            for each in self.tree.iter("{*}uri")
            if each.get("name", "").rstrip("#/") == name.rstrip("#/")
        ]
        rewritings = {
            each.get("uriStartString", ""): each for each in self.tree.iter("{*}rewriteURI")
        }
        for start in sorted(filter(name.startswith, filter(None, rewritings)), key=len)[::-1]:
            rest, entry = name[len(start) :], rewritings[start]
            # The entry gives leave to read one folder, and nothing above it.
            if ".." not in unquote(rest).replace("\\", "/").split("/"):
                targets.append(self._absolute(entry, entry.get("rewritePrefix", "")) + rest)
        return [self._as_given(path) for path in map(local_path, targets) if path]

    def _absolute(self, entry: Element, reference: str) -> str:
        base = Path(self.path).absolute().as_uri()
        for element in reversed([entry, *entry.iterancestors()]):
            base = iri.resolve(element.get(f"{{{XML}}}base", ""), base)
        return iri.resolve(reference, base)

    def _as_given(self, path: str) -> str:
        """Relative if the catalog's own path is, as messages then show it."""
        is_near = not os.path.isabs(self.path) and Path(path).is_relative_to(Path.cwd())
        return os.path.relpath(path) if is_near else path


def local_path(reference: str) -> str | None:
    """The path of a file: IRI. None if it has another scheme, or names another machine."""
    if not (found := re.match(_FILE_IRI, reference)):
        return None
    path = unquote(found[1], errors="surrogateescape").replace("\\", "/")
    if path.startswith("//") or "\0" in path:
        return None
    # On Windows, /C:/a is C:/a.
    return os.path.normpath(path[1:] if os.path.splitdrive(path[1:])[0] else path)
