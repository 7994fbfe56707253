"""The caller's rdflib terms, so that each comes back as the very term that it was."""

import os
import re
from collections.abc import Iterable
from itertools import chain, count
from typing import Any, TypeAlias

from ..diagnostics import usage_error
from ..logic.tokens import token_of
from ..logic.values import Value, symbol
from ..standard.iri import is_absolute
from ..standard.names import LOCAL, RDF
from ..syntax.rdf.graphs import Graph
from ..syntax.rdf.rdflib_text import Triple, Written, blank_token, tokens_of
from ..syntax.rdf.terms import angled, quoted, unescaped
from .scopes import RDFLIB

# The document of a blank node, or None for rdflib's scope, and its name there.
Place: TypeAlias = tuple[int | None, str]
# The kinds of string with which a subject and a property were given, for one text.
_Kinds: TypeAlias = dict[tuple[Any, Any], tuple[Any, ...]]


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
        self.next_ranks = count(1)
        # rdflib tells "a"^^xs:string from "a". A triple's own kind is looked up if both occur.
        self.strings: dict[str, _Kinds] = {}
        self.has_typed_strings = False

    def __reduce__(self) -> tuple[object, ...]:
        """A solver's process has no use for them."""
        return RdflibTerms, ()

    def as_it_is(self) -> "RdflibTerms":
        """A copy that later changes of the data leave alone."""
        found, strings = RdflibTerms(), self.strings if self.has_typed_strings else {}
        vars(found).update(vars(self))
        found.given, found.strings = {**self.given}, {text: {**e} for text, e in strings.items()}
        return found

    def place_nodes(self, graph: Graph, is_given: bool = True) -> None:
        """Give a graph's blank nodes their ranks, in the order in which they first stand."""
        if (triples := graph.of_rdflib) is None:
            return
        blanks = {token: term for token, term in triples.terms.items() if token[0] == "_"}
        places = dict[str, Place]()
        for line in triples.lines if blanks else ():
            for token in tokens_of(line):
                if token in blanks:
                    places[token[len("_:") :]] = self.noted(blanks.pop(token), is_given)
        graph.scope = RDFLIB
        graph.ranks = {label: int(name[1:]) for label, (n, name) in places.items() if n is None}
        graph.elsewhere = {label: (n, name) for label, (n, name) in places.items() if n is not None}

    def note_terms(self, sources: Iterable[object]) -> None:
        """Those of rdflib's graphs among the sources."""
        for triples in filter(None, (getattr(each, "of_rdflib", None) for each in sources)):
            for token, term in chain(triples.terms.items(), _resolved(triples).items()):
                if token[0] != "_":
                    self.given.setdefault(token, term)
            for s, p, o in triples.strings:
                self.has_typed_strings |= o.datatype is not None
                kinds = self.strings.setdefault(str(o), {})
                if o not in (known := kinds.get((s, p), ())):
                    kinds[s, p] = *known, o

    def drop_string(self, key: Value, owner: Value, text: str, document: int | None) -> None:
        """That triple is given no more. `document` is the number of rdflib's scope, if any."""
        if (kinds := self.strings.get(text)) is None:
            return
        kinds.pop((self.term_of(owner, document), self.term_of(key, document)), None)
        if not kinds:
            self.strings.pop(text)
            self.given.pop(quoted(text), None)

    def pruned(self, graphs: Iterable[object], ranks: set[int]) -> "RdflibTerms":
        """With only the terms of these graphs, and only these blank nodes."""
        found = RdflibTerms()
        found.stem, found.next_ranks = self.stem, self.next_ranks
        found.nodes = {rank: node for rank, node in self.nodes.items() if rank in ranks}
        found.ranks = {label: rank for label, rank in self.ranks.items() if rank in ranks}
        found.note_terms(graphs)
        found.strings, found.has_typed_strings = self.strings, self.has_typed_strings
        return found

    def noted(self, node: Any, is_given: bool = True) -> Place:
        """A node that is only to be removed gets no rank."""
        label = node[len(self.stem) :] if node.startswith(self.stem) else ""
        if own := re.fullmatch(r"g(\d+)(?:(b\d+)|x((?:[0-9a-f]{2})*))", label):
            return int(own[1]), own[2] or bytes.fromhex(own[3]).decode(errors="replace")
        if label and is_given:
            message = f"the blank node {node} stands for what a rule has made, and cannot be given"
            raise usage_error(message, "let the rule make an IRI in its place")
        if (token := blank_token(node)[len("_:") :]) not in self.ranks and is_given:
            self.nodes[rank := next(self.next_ranks)] = node
            self.ranks[token] = rank
        return None, f"b{self.ranks.get(token, 0)}"

    def term_of(self, value: Value, document: int | None) -> Any:
        """For a local constant or an IRI."""
        if value.space != LOCAL:
            return self.term(angled(value.text if value.space else RDF + "nil"))
        label = token_of(value)[len("_:") :] or f"g{value[3]}x{value.text.encode().hex()}"
        return self.blank_node(label, document)

    def blank_node(self, label: str, document: int | None) -> Any:
        """For a label of our N-Triples. `document` is the number of rdflib's scope, if any."""
        from rdflib import BNode

        scope, _, rank = label.partition("b")
        if scope == f"g{document}" and rank.isdecimal() and int(rank) in self.nodes:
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
        return [(s, p, each) for each in self.strings.get(str(o), {}).get((s, p), [o])]


def blank_value(place: Place, of_rdflib: int) -> Value:
    document, name = place
    return symbol(LOCAL, name, of_rdflib if document is None else document)


def _resolved(triples: Written) -> dict[str, Any]:
    """The IRIs that may be read as others, being relative, each under the token of that other."""
    iris = ((token, term) for token, term in triples.terms.items() if token[0] == "<")
    odd = {token: term for token, term in iris if "/." in term or not is_absolute(term)}
    if not odd:
        return {}
    graph = Graph("<graph>", "".join(f"<a:a> <a:a> {each} .\n" for each in odd), lenient=True)
    read: list[Any] = graph.read(list)
    return {angled(quad.object.value): term for quad, term in zip(read, odd.values(), strict=True)}
