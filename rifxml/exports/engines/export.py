"""Choose the writer for a target."""

from ...dialects.model import Dialect
from ...logic.imports import Folders
from ...syntax.parsed import Parsed
from ..result import Export
from .n3 import N3Writer
from .program import Program
from .refusals import Remarks
from .sparql import SparqlWriter


def for_an_engine(parsed: Parsed, target: str, folders: Folders, dialect: Dialect | None) -> Export:
    language, engine = ("N3", "EYE") if target == "n3" else ("SPARQL", "SPARQL")
    program = Program(parsed, folders, dialect, Remarks(language, engine, parsed.source.name))
    return N3Writer(program).write() if target == "n3" else SparqlWriter(program).write()
