"""What a graph holds besides its rules."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ...rules.loading.ontologies import OF_SWRL_ITSELF, makes_an_axiom
from ...standard.names import OWL, RDFS, SHACL, SWRL
from ...syntax.rdf.graphs import Graph
from ...syntax.rdf.terms import is_iri
from .triples import FIRST, NIL, REST, TYPE, Triples, is_constant


def _nodes(stem: str, names: str) -> set[str]:
    return {f"<{stem}{each}>" for each in names.split()}


_DECLARATIONS = _nodes(OWL, "Class ObjectProperty DatatypeProperty AnnotationProperty Ontology")
_DECLARATIONS |= _nodes(RDFS, "Class")
_ANNOTATIONS = _nodes(RDFS, "label comment seeAlso isDefinedBy") | _nodes(
    OWL, "versionIRI versionInfo"
)
_VARIABLE, _OF_SHAPES = f"<{SWRL}Variable>", f"<{SHACL}"
_IMPORTS = f"<{OWL}imports>"
_NOT_IN_JENA = re.compile(r'"@[\w-]+$|\\[nr]')
# What a tool writes before each entity or section.
_BOILERPLATE = re.compile(r"[#/\s]*(?:\w+:\S+|Rules|)[#/\s]*")


class Rest(NamedTuple):
    """The triples that say something, and are no part of a rule."""

    size: int
    first: int
    first_axiom: int | None  # of those that only an OWL profile gives a meaning
    imports: list[tuple[str, int]]  # the ontologies that it names, with their places


def _others(triples: Triples) -> Iterator[tuple[str, str, str]]:
    """The triples that are no part of a rule or of a shape."""
    for node, own in triples.properties.items():
        if node not in triples.used and _VARIABLE not in own.get(TYPE, ()):
            for key, values in own.items():
                for value in values:
                    if not (value if key == TYPE else key).startswith(_OF_SHAPES):
                        yield node, key, value


def rest_of(triples: Triples) -> Rest:
    places, axioms, imports = [], [], []
    for node, key, value in _others(triples):
        if key in _ANNOTATIONS or (key == TYPE and value in _DECLARATIONS):
            continue
        if key == _IMPORTS and value[1:].startswith(OF_SWRL_ITSELF):
            continue
        places.append(triples.places[node])
        axioms += [places[-1]] * makes_an_axiom((value if key == TYPE else key)[1:-1])
        imports += [(value, places[-1])] * (key == _IMPORTS)
    return Rest(len(places), min(places, default=0), min(axioms, default=None), imports)


def plain_facts(triples: Triples, target: str) -> Graph:
    """The other triples, for an export. Those that the target could not hold are left out."""
    lines, places, is_jena = [], [], target == "jena"
    for node, key, value in _others(triples):
        is_foreign = is_jena and _NOT_IN_JENA.search(value)
        if not is_foreign and all(_is_plain(each, triples) for each in (node, key, value)):
            lines.append(f"{node} {key} {value} .\n")
        else:
            places.append(triples.places[node])
    source = triples.graph.source
    found = Graph(source.name, "".join(lines))
    if places:
        what = "a blank node, a list" + ", a language tag, a line break" * is_jena
        message = f"triples with {what} or a flawed term are not exported ({len(places):,})"
        hint = "they are no part of the rules; give the ontology itself to the store or engine too"
        (offset,) = triples.graph.starts([min(places)])
        found.warnings.append(
            source.diagnostic("axioms-left-out", message, offset, hint, "warning")
        )
    return found


def _is_plain(node: str, triples: Triples) -> bool:
    if not is_constant(node) or node in (FIRST, REST, NIL):
        return False
    constant = triples.constant(node)
    return (
        is_iri(constant.text if node[0] == "<" else constant.space) and constant.value() is not None
    )


def comments_before(graph: Graph, places: list[int]) -> list[list[str]]:
    """For each place, the lines of the comments that stand right before it."""
    comments = {
        offset: lines
        for offset, lines in graph.comments().items()
        if not all(map(_BOILERPLATE.fullmatch, lines))
    }
    if not (comments and places):
        return [[] for _ in places]
    text, offsets, found = graph.source.text, sorted(comments), []
    for start in graph.starts(places):
        index, lines = bisect_left(offsets, start), list[str]()
        while index and _is_only_a_comment(text, offsets[index - 1], start):
            start = offsets[index := index - 1]
            lines[:0] = comments[start]
        found.append(lines)
    return found


_COMMENT = re.compile(r"(?:#[^\r\n]*+|<!--(?s:.*?)-->)\s*+")


def _is_only_a_comment(text: str, start: int, end: int) -> bool:
    """Whether it fills its lines, and nothing else stands before the end."""
    is_first = not text[max(text.rfind("\n", 0, start), 0) : start].strip()
    return is_first and (found := _COMMENT.match(text, start)) is not None and found.end() == end
