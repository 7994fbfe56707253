"""Choose the writer for a target."""

from importlib import import_module

from ..dialects.model import Dialect
from ..exported import Export
from ..logic.imports import Folders
from ..syntax.imported import ParsedImport
from ..syntax.parsed import Parsed
from ..syntax.rdf.graphs import Graph
from .exporting.program import Program
from .exporting.writer import Writer

_WRITERS = {"sparql": "SparqlWriter", "n3": "N3Writer", "swrl": "SwrlWriter", "jena": "JenaWriter"}


def for_an_engine(
    parsed: Parsed,
    unedited: Parsed,
    target: str,
    folders: Folders,
    dialect: Dialect | None,
    as_rdf_xml: bool,
) -> Export:
    """If the rules were imported from a graph, its other triples are facts of the export."""
    writer: type[Writer] = getattr(
        import_module(f".{target}.writer", __package__), _WRITERS[target]
    )
    facts = unedited.facts if isinstance(unedited, ParsedImport) else None
    if isinstance(parsed, ParsedImport):
        parsed = parsed.with_its_graph("simple")
    data = facts(target) if facts else Graph("<data>", "")
    result = writer(Program(parsed, data, folders, dialect, writer.TARGET)).write()
    if not as_rdf_xml:
        return result
    from .swrl.rdf_xml import as_rdf_xml as converted

    return Export(converted(result.text, parsed.source.name), result.diagnostics)
