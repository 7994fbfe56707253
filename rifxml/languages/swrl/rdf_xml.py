"""Turn the Turtle of an export into RDF/XML."""

from typing import Any

from pyoxigraph import BlankNode, RdfFormat, Triple, parse, serialize

from ...diagnostics import Diagnostic, RifError, clip
from ...syntax.rdf.graphs import Graph


def as_rdf_xml(turtle: str, file: str) -> str:
    """RDF/XML has no form for some properties, so the result is read back to be sure of it."""
    parser, labels = parse(turtle, RdfFormat.TURTLE), dict[Any, BlankNode]()

    def labelled(term: Any) -> Any:
        """Oxigraph's own labels differ from run to run."""
        if isinstance(term, BlankNode):
            return labels.setdefault(term, BlankNode(f"n{len(labels) + 1}"))
        return term

    by_subject: dict[Any, list[Triple]] = {}
    for each in parser:
        triple = Triple(labelled(each.subject), each.predicate, labelled(each.object))
        by_subject.setdefault(triple.subject, []).append(triple)
    triples = [each for own in by_subject.values() for each in own]
    try:
        written = serialize(triples, format=RdfFormat.RDF_XML, prefixes=parser.prefixes) or b""
        text = written.decode().replace("\r", "&#13;")
        lost = set(triples) - Graph(file, text).read(lambda quads: {each.triple for each in quads})
        fault = next((clip(str(each), 200) for each in triples if each in lost), "")
    except (RifError, OSError, ValueError) as error:
        fault = f"one of its properties or characters ({clip(str(error), 200)})"
    if fault:
        message = f"RDF/XML has no form for {fault}"
        raise RifError([Diagnostic("no-form", "error", message, file, hint="write Turtle")])
    return text + "\n"
