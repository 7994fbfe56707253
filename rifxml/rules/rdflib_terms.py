"""The caller's rdflib terms, so that each comes back as the very term that it was."""

import os
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

from ..diagnostics import usage_error
from ..logic.values import Value, symbol
from ..standard.iri import is_absolute
from ..standard.names import LOCAL
from ..syntax.rdf.graphs import Graph
from ..syntax.rdf.rdflib_text import Triple, Written, blank_token, tokens_of
from ..syntax.rdf.terms import angled, unescaped
from .scopes import RDFLIB


class RdflibTerms:
    """The terms of one question, or of one Reasoner.

    All of rdflib's blank nodes are in one scope, where each has a rank. Any other blank node is
    handed out under a label that starts with `stem`, so that no two results mix theirs up.
    """

    def __init__(self) -> None:
        self.stem = "N" + os.urandom(12).hex()
        self.given: dict[str, Any] = {}  # all but the blank nodes, by their tokens
        self.ranks: dict[str, int] = {}  # by label
        self.nodes: dict[int, Any] = {}  # by rank
        self.last_rank = 0
        # The ways in which a triple was given whose string is typed, by the triple with its text.
        self.typed: dict[Triple, dict[Any, None]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """A solver's process has no use for them."""
        return RdflibTerms, ()

    def take(self, graph: Graph, is_given: bool = True) -> None:
        """Give a graph's blank nodes their ranks as they first stand, and note its other terms.

        One that is only to be removed leaves no trace.
        """
        if (triples := graph.of_rdflib) is None:
            return
        blanks = {token: term for token, term in triples.terms.items() if token[0] == "_"}
        places = dict[str, tuple[int | None, int]]()
        for line in triples.lines if blanks else ():
            for token in tokens_of(line):
                if token in blanks:
                    places[token[len("_:") :]] = self.noted(blanks.pop(token), is_given)
        graph.scope, graph.ranks = RDFLIB, {label: rank for label, (_, rank) in places.items()}
        graph.documents = {label: n for label, (n, _) in places.items() if n is not None}
        if is_given:
            self.note_terms(triples)
            self.note_strings(triples.strings)

    def note_terms(self, triples: Written) -> None:
        for token, term in chain(triples.terms.items(), _resolved(triples).items()):
            # A string that was given plain stays so, wherever `typed` does not say otherwise.
            is_typed = token[-1] == '"' and term.datatype
            if token[0] != "_" and not (is_typed and token in self.given):
                self.given[token] = term

    def typed_in(self, graph: Graph) -> list[Triple]:
        """The keys of `typed` that a graph's triples have."""
        strings = graph.of_rdflib.strings if graph.of_rdflib and self.typed else ()
        return [(s, p, str(o)) for s, p, o in strings]

    def pruned(self, graphs: Iterable[Graph], ranks: set[int]) -> "RdflibTerms":
        """With only the terms of these graphs, and only these blank nodes."""
        found = RdflibTerms()
        found.stem, found.last_rank, found.typed = self.stem, self.last_rank, self.typed
        found.nodes = {rank: node for rank, node in self.nodes.items() if rank in ranks}
        found.ranks = {label: rank for label, rank in self.ranks.items() if rank in ranks}
        for graph in graphs:
            if graph.of_rdflib:
                found.note_terms(graph.of_rdflib)
        return found

    def note_strings(self, triples: list[Triple]) -> None:
        for s, p, o in (each for each in triples if each[2].datatype):
            self.typed.setdefault((s, p, str(o)), {})
        for s, p, o in triples if self.typed else ():
            self.typed.get((s, p, str(o)), {})[o] = None

    def rank_of(self, node: Any) -> int:
        if (rank := self.ranks.get(label := blank_token(node)[2:])) is None:
            self.last_rank = rank = self.last_rank + 1
            self.nodes[rank] = node
            self.ranks[label] = rank
        return rank

    def noted(self, node: Any, is_given: bool = True) -> tuple[int | None, int]:
        """A blank node's document, or None for rdflib's scope, and its rank there."""
        if own := self.own(node):
            return own
        if not is_given:
            return None, self.ranks.get(blank_token(node)[2:], 0)
        if node.startswith(self.stem):
            message = f"the blank node {node} stands for what a rule has made, and cannot be given"
            raise usage_error(message, "let the rule make an IRI in its place")
        return None, self.rank_of(node)

    def value_of(self, node: Any, document: int) -> Value:
        """The constant that a blank node is, if `document` is the number of rdflib's scope."""
        return blank_value(self.noted(node), document)

    def own(self, node: Any) -> tuple[int, int] | None:
        """The document and the rank of a file's blank node that was handed out."""
        found = node.startswith(self.stem) and re.fullmatch(r"g(\d+)b(\d+)", node[len(self.stem) :])
        return (int(found[1]), int(found[2])) if found else None

    def blank_node(self, label: str, document: int | None) -> Any:
        """For a label of our N-Triples. `document` is the number of rdflib's scope, if any."""
        from rdflib import BNode

        scope, _, rank = label.partition("b")
        if scope == f"g{document}" and int(rank) in self.nodes:
            return self.nodes[int(rank)]
        return BNode(self.stem + label)

    def term(self, token: str) -> Any:
        """An IRI or a literal. rdflib would otherwise put a literal in its own spelling."""
        if (given := self.given.get(token)) is not None:
            return given
        from rdflib import Literal, URIRef

        if token[0] == "<":
            return URIRef(unescaped(token[1:-1]))
        text, _, suffix = token[1:].rpartition('"')
        if suffix.startswith("@"):
            return Literal(unescaped(text), lang=suffix[1:])
        datatype = self.term(suffix[len("^^") :]) if suffix else None
        return Literal(unescaped(text), datatype=datatype, normalize=False)

    def as_given(self, triple: Triple) -> list[Triple]:
        """A triple with a string, in each way in which it was given."""
        s, p, o = triple
        return [(s, p, each) for each in self.typed.get((s, p, str(o)), [o])]


def blank_value(place: tuple[int | None, int], of_rdflib: int) -> Value:
    document, rank = place
    return symbol(LOCAL, f"b{rank}", of_rdflib if document is None else document)


def _resolved(triples: Written) -> dict[str, Any]:
    """The IRIs that may be read as others, being relative, each under the token of that other."""
    iris = ((token, term) for token, term in triples.terms.items() if token[0] == "<")
    odd = {token: term for token, term in iris if "/." in term or not is_absolute(term)}
    if not odd:
        return {}
    graph = Graph("<graph>", "".join(f"<a:a> <a:a> {each} .\n" for each in odd), lenient=True)
    read: list[Any] = graph.read(list)
    return {angled(quad.object.value): term for quad, term in zip(read, odd.values(), strict=True)}
