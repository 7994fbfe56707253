"""Tell a query in SPARQL from one in RIF."""

import os
import re
from typing import Any

from ...diagnostics import Diagnostic
from ...diagnostics.source import Source
from ...syntax.encoding import decode
from ...syntax.files import ending_of, hold

_GAP = r"(?:\s|#[^\r\n]*)*+"
_DECLARATION = rf"(?:PREFIX{_GAP}[^\s:<(]*:|BASE){_GAP}<[^>]*>"
# A bare word is a constant in RIF, so `select(?x)` and `ask # ex:Verb` are not taken.
_FORM = (
    rf"SELECT{_GAP}(?:[*?$]|DISTINCT\b|REDUCED\b|\((?=.*?\bAS\s*[?$]))"
    rf"|(?:ASK|CONSTRUCT|INSERT|DELETE){_GAP}(?:\{{|WHERE\b|FROM\b|DATA\b)"
    rf"|DESCRIBE{_GAP}(?:[*?$<]|[\w.-]*:)"
)
_START = re.compile(rf"{_GAP}(?:{_DECLARATION}{_GAP})*+(?:{_FORM})", re.I | re.S)


def sparql_source(given: Any) -> tuple[Source, list[Diagnostic]] | None:
    """A question's text and the doubts of its encoding, if its start or its ending says SPARQL."""
    if isinstance(given, str):
        source, doubts = decode("<query>", given)
    elif isinstance(given, os.PathLike):
        source, doubts = decode(*hold(given))
    else:
        return None
    is_sparql = _START.match(source.text) or ending_of(source.name) in (".rq", ".sparql")
    return (source, doubts) if is_sparql else None
