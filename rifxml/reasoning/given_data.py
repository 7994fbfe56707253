"""Turn what a Python program has in memory into data: graphs, triples and earlier results."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

from ..diagnostics import clip, usage_error
from ..rules.rdflib_terms import RdflibTerms
from ..syntax.parsed import Options, Parsed
from ..syntax.rdf.graphs import Graph, from_rdflib, from_written, is_rdflib_graph
from ..syntax.rdf.rdflib_text import Written, united, written
from ..syntax.reading import read
from .results.inference import Inference


def is_one_source(given: Any) -> bool:
    """Whether it can be iterated, and is still no list of sources."""
    return is_rdflib_graph(given) or isinstance(given, Inference) or _is_triple(given)


def _is_triple(given: Any) -> bool:
    """A URIRef is a `str`, and would be taken for a path."""
    rdflib = sys.modules.get("rdflib")
    if rdflib is None or not isinstance(given, tuple | list):
        return False
    return any(isinstance(each, rdflib.term.Identifier) for each in given)


def in_our_terms(sources: Iterable[Any], rdflib: RdflibTerms, are_given: bool = True) -> list[Any]:
    """All the loose triples become one graph. Files and documents stay as they are."""
    found, triples = list[Any](), list[Any]()
    for each in sources:
        if _is_triple(each) or type(each) is tuple:
            triples.append(_checked(each))
        elif isinstance(each, Inference):
            found += _parts(each, is_ours=each._knowledge.rdflib.stem == rdflib.stem)
        else:
            found.append(from_rdflib(each, lenient=True) if is_rdflib_graph(each) else each)
    found += [from_written(written(triples))] if triples else []
    found = _joined(found)
    for graph in (each for each in found if isinstance(each, Graph)):
        rdflib.place_nodes(graph, are_given)
    # These come last, since the ranks of a graph's nodes are those in which a loader meets them.
    return [each.linked(rdflib, are_given) if isinstance(each, _Rest) else each for each in found]


def _joined(sources: list[Any]) -> list[Any]:
    """Graphs that share a blank node become one, since it may be a list's.

    The others stay for their prefixes.
    """
    parts = {e: e.of_rdflib for e in sources if isinstance(e, Graph) and e.of_rdflib}
    parts = {graph: own for graph, own in parts.items() if not graph.has_its_rules_run}
    blanks = [token for each in parts.values() for token in each.terms if token[0] == "_"]
    if len(set(blanks)) == len(blanks):
        return sources
    emptied = {graph: graph.with_triples(Written([], {}, [])) for graph in parts}
    first = next(iter(parts))
    emptied[first] = first.with_triples(united(list(parts.values())))
    return [emptied.get(each, each) if isinstance(each, Graph) else each for each in sources]


def _checked(triple: Any) -> Any:
    if len(triple) != 3:
        raise usage_error(f"a triple has three terms, and {clip(repr(triple), 120)} has not")
    return triple


class _Rest:
    """The facts of an Inference that are no triples, and the blank node of each local name."""

    def __init__(self, text: str, nodes: dict[str, Any]) -> None:
        self.text, self.nodes = text, nodes

    def linked(self, rdflib: RdflibTerms, are_given: bool) -> Parsed:
        parsed = read(self.text, "<facts>", Options("rec", {}, None))
        parsed.nodes = {name: rdflib.noted(node, are_given) for name, node in self.nodes.items()}
        return parsed


def _parts(facts: Inference, is_ours: bool) -> Iterator[Graph | _Rest]:
    """A Reasoner's own result speaks of its own local constants."""
    triples, text, nodes = facts._as_data(is_ours)
    if triples is not None:
        graph = from_written(written(triples))
        graph.prefixes = dict(facts._knowledge.prefixes)
        yield graph
    if text:
        yield _Rest(text, nodes)
