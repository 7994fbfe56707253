"""Choose the writer for a target."""

from ..dialects.model import Dialect
from ..exported import Export
from ..logic.imports import Folders
from ..syntax.parsed import Parsed
from .exporting.program import Program
from .exporting.refusals import Remarks
from .n3.writer import N3Writer
from .sparql.aggregates import SUMMARIES
from .sparql.writer import SparqlWriter


def for_an_engine(parsed: Parsed, target: str, folders: Folders, dialect: Dialect | None) -> Export:
    language, engine = ("N3", "EYE") if target == "n3" else ("SPARQL", "SPARQL")
    remarks = Remarks(language, engine, parsed.source.name)
    program = Program(parsed, folders, dialect, remarks, () if target == "n3" else SUMMARIES)
    return N3Writer(program).write() if target == "n3" else SparqlWriter(program).write()
