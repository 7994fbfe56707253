"""SPARQL's functions on RDF terms. RIF's own cannot tell a blank node from an unknown literal."""

from ...standard.names import IRI, LANG_STRING, LOCAL, RDF
from ..values import Value, canonical, symbol
from .casts import concat

_NIL = RDF + "nil"


def is_iri(term: Value) -> bool:
    """The empty list is rdf:nil."""
    return term.space == IRI or term == ("list",)


def is_literal(term: Value) -> bool:
    return term.space not in ("", IRI, LOCAL)


def is_blank(term: Value) -> bool:
    """It holds of all that is written as a blank node: a list, a new node, a function term."""
    return not (is_iri(term) or is_literal(term))


def text(term: Value) -> str | None:
    if term.kind == "text":
        return str(term[1])
    if is_blank(term):
        return None
    return concat(term) if term.native is not None else term.text if term.space else _NIL


def language(term: Value) -> str | None:
    if not is_literal(term):
        return None
    return str(term[2]) if term.kind == "text" else ""


def datatype(term: Value) -> Value | None:
    if not is_literal(term):
        return None
    return symbol(IRI, LANG_STRING if term.kind == "text" else canonical(term).space)
