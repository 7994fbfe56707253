"""A constant as a term of N-Triples."""

import re
from collections.abc import Container

from ..standard import iri
from ..standard.names import IRI, LOCAL, PLAIN_LITERAL, RDF, STRING, TEXT
from ..syntax.rdf.terms import angled, quoted
from .values import Value, list_of

_NIL = list_of(())
_NAME_OF_A_BLANK_NODE = re.compile(r"b[1-9][0-9]*")


def token_of(value: Value, flawed: Container[str] = ()) -> str:
    """Empty if it has none. An IRI that is none is written only if it is among the `flawed`.

    Of the local constants, only those have one that are named as a graph's blank nodes are.
    """
    if value == _NIL:
        return f"<{RDF}nil>"
    if value.space == IRI:
        return _iri(value.text, flawed)
    if value.space == LOCAL:
        is_named_so = _NAME_OF_A_BLANK_NODE.fullmatch(value.text) and value[3] >= 0
        return f"_:g{value[3]}{value.text}" if is_named_so else ""
    if value.space in (PLAIN_LITERAL, TEXT):
        text, _, language = value.text.rpartition("@")
        return f"{quoted(text)}@{language}"
    if value.space == STRING:
        return quoted(value.text)
    return (datatype := _iri(value.space, flawed)) and f"{quoted(value.text)}^^{datatype}"


def _iri(text: str, flawed: Container[str]) -> str:
    if text in flawed:
        return angled(text)
    return f"<{text}>" if iri.is_absolute(text) and iri.fault(text) is None else ""
