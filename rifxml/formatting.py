"""Lay a document out anew, and make sure that it is still the same document."""

from contextlib import suppress
from dataclasses import replace

from .comparison.documents import compare_parsed
from .diagnostics import RifError
from .syntax.parsed import Parsed
from .syntax.reading import read
from .syntax.writing import write


def standard_layout(parsed: Parsed) -> str:
    if parsed.syntax in ("rdf-xml", "json-ld"):
        message = "RDF/XML and JSON-LD are only read, and so have no standard layout"
        raise parsed.source.error("no-form", message, 0, "rifxml convert --to ttl writes Turtle")
    for lost in (each for each in parsed.warnings if each.code == "extra-triples"):
        message = "the graph holds more than rules, and the standard layout would lose the rest"
        raise RifError([replace(lost, code="no-form", severity="error", message=message, hint="")])
    text = write(parsed, parsed.syntax, as_written=True)
    if parsed.syntax == "ps" and any(each.code == "edition-guessed" for each in parsed.warnings):
        # A text that shows its edition is not made to name it.
        unnamed = text.partition("\n")[2]
        with suppress(RifError):
            if _reads_back(unnamed, parsed):
                return unnamed
    if not _reads_back(text, parsed):
        message = "the standard layout would not read back as the same document"
        raise parsed.source.error("no-form", message, 0, "this is a fault of rifxml's")
    return text


def _reads_back(text: str, parsed: Parsed) -> bool:
    # A file that is laid out already has just been read so.
    if text == parsed.source.text and parsed.options.edition is None:
        return True
    again = read(text, parsed.source.name, parsed.options._replace(edition=None))
    return again.edition == parsed.edition and compare_parsed(parsed, again).same
