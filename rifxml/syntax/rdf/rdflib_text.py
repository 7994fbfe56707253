"""An rdflib Graph or Dataset as N-Triples. rdflib's own writer refuses a flawed IRI."""

import re
from typing import Any

from ...diagnostics import clip, usage_error
from .terms import angled, quoted


def as_ntriples(graph: Any) -> str:
    """A Dataset gives the union of its graphs."""
    from rdflib import BNode, Literal, URIRef

    def token(term: Any) -> str:
        if isinstance(term, URIRef):
            return angled(str(term))
        if isinstance(term, BNode):
            return "_:b" + re.sub("[^A-Za-z0-9]", lambda c: f"_{ord(c[0]):x}_", str(term))
        if not isinstance(term, Literal):
            raise usage_error(f"the graph holds {clip(repr(term))}, which is no term of RDF")
        if term.language:
            return f"{quoted(str(term))}@{term.language}"
        return quoted(str(term)) + (f"^^{angled(str(term.datatype))}" if term.datatype else "")

    everything = None, None, None, None
    triples = (quad[:3] for quad in graph.quads(everything)) if graph.context_aware else graph
    # rdflib's order differs from run to run.
    return "".join(sorted({f"{token(s)} {token(p)} {token(o)} .\n" for s, p, o in triples}))
