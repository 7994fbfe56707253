"""rdflib's triples as N-Triples. rdflib's own writer refuses a flawed IRI."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from ...diagnostics import clip, usage_error
from ...standard.names import STRING
from .terms import angled, quoted

Triple: TypeAlias = tuple[Any, Any, Any]


class Written(NamedTuple):
    """Triples as sorted lines, with what it takes to give the same terms back."""

    lines: list[str]
    terms: dict[str, Any]  # by their tokens
    # rdflib tells "a"^^xs:string from "a", and RDF does not. These have a string of either kind.
    strings: list[Triple]


def triples_of(graph: Any) -> Iterable[Triple]:
    """A Dataset gives the union of its graphs."""
    everything = None, None, None, None
    return (quad[:3] for quad in graph.quads(everything)) if graph.context_aware else graph


def tokens_of(line: str) -> list[str]:
    """The three terms of one of our lines."""
    return line[: -len(" .\n")].split(" ", 2)


def blank_token(node: Any) -> str:
    return "_:b" + re.sub("[^A-Za-z0-9]", lambda c: f"_{ord(c[0]):x}_", str(node))


def written(triples: Iterable[Triple]) -> Written:
    from rdflib import BNode, Literal, URIRef

    tokens: dict[Any, str] = {}
    terms: dict[str, Any] = {}

    def resource(term: Any, place: str) -> str:
        is_fit = isinstance(term, URIRef) or (isinstance(term, BNode) and place != "predicate")
        if not is_fit:
            raise _unfit(term, place)
        if (token := tokens.get(term)) is None:
            token = angled(str(term)) if isinstance(term, URIRef) else blank_token(term)
            tokens[term], terms[token] = token, term
        return token

    def literal(term: Any) -> str:
        token, datatype = quoted(str(term)), term.datatype
        if term.language:
            token += f"@{term.language}"
        elif datatype and str(datatype) != STRING:
            token += f"^^{resource(datatype, 'datatype')}"
        if datatype or term.language:
            terms.setdefault(token, term)
        else:
            terms[token] = term
        return token

    lines, strings = set[str](), list[Triple]()
    for s, p, o in triples:
        value = literal(o) if isinstance(o, Literal) else resource(o, "object")
        lines.add(f"{resource(s, 'subject')} {resource(p, 'predicate')} {value} .\n")
        if value[-1] == '"':
            strings.append((s, p, o))
    # rdflib's order differs from run to run.
    return Written(sorted(lines), terms, strings)


def united(parts: list[Written]) -> Written:
    lines = sorted({line for each in parts for line in each.lines})
    terms = {token: term for each in reversed(parts) for token, term in each.terms.items()}
    return Written(lines, terms, [triple for each in parts for triple in each.strings])


def _unfit(term: Any, place: str) -> Exception:
    from rdflib import BNode, Literal

    if isinstance(term, BNode | Literal):
        return usage_error(f"in RDF, {clip(repr(term))} cannot be the {place} of a triple")
    message = f"the {place} of a triple is {clip(repr(term))}, which is no term of RDF"
    return usage_error(message, "give rdflib's URIRef, BNode or Literal")
