"""A graph as facts, or as a conclusion. The triple `s p o` is the frame `s[p -> o]`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from ...diagnostics import Diagnostic, RifError, clip, counted
from ...logic.values import Value, constant, constant_in, symbol
from ...standard.iri import fault, is_absolute
from ...standard.names import (
    IRI,
    LOCAL,
    OWL,
    PLAIN_LITERAL,
    RDF,
    RIF,
    SHACL,
    STANDARD_PREFIXES,
    SWRL,
    XS,
    abbreviate,
)
from ...syntax.rdf.graphs import Graph
from ..form import CONS, FRAME, Atom, Body, Origin, Row, Term, Var
from ..knowledge import Knowledge
from ..numbering import Node, written
from .ontologies import Header, makes_an_axiom, needs_a_profile

_RDFS = STANDARD_PREFIXES["rdfs"]
_ANNOTATIONS = {_RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")}
# For each language, a property that each of its rules has once.
SIGNS_OF_RULES = {"SWRL": SWRL + "head", "SHACL": SHACL + "rule"}
ILL_TYPED = "ill-typed"


class _Tagged(NamedTuple):
    """A literal whose language tag has a capital, which Oxigraph's own cannot hold."""

    text: str
    tag: str


def _as_written(literal: Literal, tag: str) -> Literal | _Tagged:
    # One with a direction stays as it is, to be refused.
    is_respelt = tag != literal.language == tag.lower() and not literal.direction
    return _Tagged(literal.value, tag) if is_respelt else literal


class GraphLoader:
    """Numbers the terms of one graph."""

    def __init__(
        self,
        knowledge: Knowledge,
        graph: Graph,
        renamed: Callable[[Value], Value],
        document: int | None = None,
        ranks: Mapping[str, int] | None = None,
    ) -> None:
        """A part of a graph is given the whole one's document, and its blank nodes' ranks there."""
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.graph, self.renamed = graph, renamed
        self.document = knowledge.scopes.of(graph) if document is None else document
        self.ranks = ranks or graph.ranks
        self.counts: dict[str, int] = {}  # of a sign or a kind of flaw, in the whole graph
        self.numbers: dict[Any, int] = {}
        self.blanks: set[int] = set()
        self.ill_typed: list[tuple[int, str]] = []

    def iri(self, text: str) -> int:
        return self.numbering.constant(self.renamed(symbol(IRI, text)))

    def note_if_flawed(self, iri: str) -> None:
        """Oxigraph takes an IRI with a mark of direction, which RFC 3987 bars."""
        if not iri.isprintable() and fault(iri):
            self.knowledge.flawed_iris.add(iri)

    def number(self, term: Any, ordinal: int) -> int:
        """For a term that is met for the first time."""
        if isinstance(term, NamedNode):
            number = self.iri(text := term.value)
            if not text.isascii():
                self.note_if_flawed(text)
        elif isinstance(term, _Tagged):
            number = self.numbering.constant(constant(PLAIN_LITERAL, "@".join(term)))
        elif isinstance(term, BlankNode):
            rank = self.ranks.get(term.value, len(self.blanks) + 1)
            document, name = self.graph.elsewhere.get(term.value) or (self.document, f"b{rank}")
            number = self.numbering.constant(symbol(LOCAL, name, document))
            self.blanks.add(number)
        else:
            number = self.knowledge.constant(self.literal(term, ordinal), term.datatype.value)
        self.numbers[term] = number
        return number

    def literal(self, term: Any, ordinal: int) -> Value:
        if not isinstance(term, Literal) or getattr(term, "direction", None):
            raise self.error(ordinal, f"{clip(str(term))} is RDF 1.2, and RIF has no such term")
        text, space = term.value, term.datatype.value
        if not space.isascii():
            self.note_if_flawed(space)
        if term.language:
            return constant(PLAIN_LITERAL, f"{text}@{term.language}")
        if space == PLAIN_LITERAL or space.startswith(RIF):
            message = f'a graph cannot use the type of "{clip(text)}"^^{abbreviate(space)}'
            raise self.error(ordinal, message, "graph-literal")
        if "XMLSchema" in space and not space.startswith(XS) and not self.knowledge.caveat:
            message = f"the datatype <{clip(space, 160)}> is not XSD's, so its values are unknown"
            (offset,), hint = self.graph.offsets([ordinal]), f"XSD's namespace is <{XS}>"
            doubt = self.graph.source.diagnostic(
                "mistyped-namespace", message, offset, hint, "warning"
            )
            self.knowledge.caveat = doubt
        if self.knowledge.spaces.fault(space, text) is None:
            return constant_in(self.knowledge.spaces, space, text, self.document)
        self.ill_typed.append((ordinal, f'"{clip(text)}" is not a valid {abbreviate(space)}'))
        return symbol(space, text)

    def error(self, ordinal: int, message: str, code: str = "rdf-syntax") -> RifError:
        return self.graph.source.error(code, message, self.graph.offsets([ordinal])[0])

    def rows(self) -> list[Row]:
        """The triples, in their order."""
        rows = self.graph.read(self.numbered)
        self.knowledge.warnings += self.warnings(rows)
        self.knowledge.flawed_iris |= self.graph.flaws.iris
        return rows

    def numbered(self, triples: Iterator[Quad]) -> list[Row]:
        # An earlier reading may have been given up, and each has blank nodes of its own.
        self.numbers, self.blanks, self.ill_typed = {}, set(), []
        known, rows = self.numbers.get, list[Row]()
        tags = self.graph.tags()[::-1]
        for ordinal, quad in enumerate(triples):
            s, p = quad.subject, quad.predicate
            o: Any = quad.object
            if tags and isinstance(o, Literal) and o.language:
                o = _as_written(o, tags.pop())
            # The number 0 is that of the empty list, and is merely looked up again.
            owner = known(s) or self.number(s, ordinal)
            row = known(p) or self.number(p, ordinal), owner, known(o) or self.number(o, ordinal)
            rows.append(row)
        return rows

    def warnings(self, rows: list[Row]) -> list[Diagnostic]:
        flaws = self.graph.flaws.counts
        for kind in flaws.keys() & self.counts.keys():
            flaws[kind] = self.counts[kind]
        source, found = self.graph.source, self.graph.warnings + self.graph.flaw_warnings()
        if self.ill_typed:
            ordinal, said = self.ill_typed[0]
            count = self.counts.get(ILL_TYPED, len(self.ill_typed))
            message = counted(f"{said}, and so denotes something unknown", count)
            (offset,) = self.graph.offsets([ordinal])
            found.append(source.diagnostic("ill-typed-literal", message, offset, "", "warning"))
        found += self.unrun_rules(rows)
        if self.graph.is_file and not rows:
            message = f"this file {'holds no triple' if source.data.strip() else 'is empty'}"
            found.append(source.diagnostic("empty-data", message, 0, "", "warning"))
        return found

    def unrun_rules(self, rows: list[Row]) -> list[Diagnostic]:
        """A warning for each language that the graph has rules in, unless they were imported."""
        found = []
        for language, sign in () if self.graph.has_its_rules_run else SIGNS_OF_RULES.items():
            key = self.numbers.get(NamedNode(sign))
            if ordinals := [n for n, row in enumerate(rows if key else ()) if row[0] == key]:
                source, (offset,) = self.graph.source, self.graph.starts(ordinals[:1])
                count = self.counts.get(sign, len(ordinals))
                message = f"the {language} rules in this data ({count:,}) are not run"
                hint = (
                    f"give {clip(source.name, 200)} as RULES; or, beside other rules,"
                    " rifxml import it and give that RIF after --data too"
                )
                found.append(source.diagnostic("rules-in-data", message, offset, hint, "warning"))
        return found

    def idle_axioms(self, rows: list[Row]) -> list[Diagnostic]:
        """For rules that expect an OWL reasoner: a warning if the graph has axioms."""
        if self.graph.has_its_rules_run:
            return []
        names = (each for each in self.numbers if isinstance(each, NamedNode))
        words = {self.numbers[each] for each in names if makes_an_axiom(each.value)}
        is_a = self.numbers.get(NamedNode(RDF + "type"))
        for ordinal, (key, _, value) in enumerate(rows if words else ()):
            if (value if key == is_a else key) in words:
                return [needs_a_profile(self.graph, ordinal)]
        return []

    def header(self, rows: list[Row]) -> Header:
        """A subject of owl:imports or owl:versionIRI is an ontology, even if it is not typed so."""
        words = RDF + "type", OWL + "Ontology", OWL + "imports", OWL + "versionIRI"
        is_a, ontology, imports, version = (self.numbers.get(NamedNode(each)) for each in words)
        header = Header(set(), {})
        if ontology is imports is version is None:
            return header
        iris = {n: term.value for term, n in self.numbers.items() if isinstance(term, NamedNode)}
        for ordinal, (key, owner, value) in enumerate(rows):
            if key in (imports, version) or (key == is_a and value == ontology):
                named = (owner, value) if key == version else (owner,)
                header.names.update(iris[each] for each in named if each in iris)
            if key == imports and (name := iris.get(value) or self.literal_iri(value)):
                header.imports.setdefault(name, ordinal)
        # An importer may give the type or a label of what it imports, and is not that ontology.
        described = {owner for key, owner, _ in rows if key in (imports, version)}
        header.names.difference_update(header.imports.keys() - set(map(iris.get, described)))
        return header

    def literal_iri(self, number: int) -> str:
        """Some ontologies give the IRI of an import as a literal."""
        entry = self.numbering.entries[number]
        return entry.text if isinstance(entry, Value) and is_absolute(entry.text) else ""

    def sources(self, count: int) -> range:
        """The numbers by which so many triples of this graph are found again in it."""
        knowledge, first = self.knowledge, self.knowledge.count
        knowledge.sources[first] = Origin(self.graph.source.name)
        knowledge.line_finders[first] = self.graph.lines
        knowledge.count += count + 1
        return range(first, first + count)

    def add_rows(
        self,
        rows: list[Row],
        sources: Sequence[int],
        without_annotations: bool,
        lists: dict[int, int],
    ) -> None:
        knowledge = self.knowledge
        knowledge.prefixes = self.graph.prefixes | knowledge.prefixes
        is_annotation = self.annotations(rows) if without_annotations else None
        is_most = len(rows) >= len(knowledge.facts.get(FRAME, ()))
        if is_most and not (self.numbering.spellings or lists or is_annotation):
            # Of a triple that stands twice, the first place counts.
            numbered = dict(zip(rows, sources, strict=True))
            if len(numbered) < len(rows):
                numbered.update(zip(reversed(rows), reversed(sources), strict=True))
            numbered.update(knowledge.facts.get(FRAME, {}))
            knowledge.facts[FRAME] = numbered
            return
        for source, row in zip(sources, rows, strict=True):
            if not (is_annotation and is_annotation(row)):
                by_value = tuple(lists.get(each, each) for each in row) if lists else row
                knowledge.add_fact(FRAME, by_value, source)
                if row[2] in lists:
                    self.numbering.listed.add(by_value)

    def lists(self, rows: Iterable[Row], blanks: set[int]) -> dict[int, int]:
        """An RDF list is the RIF list of its items. Gives that list for each plain node of one.

        A node with a name or with other triples stays itself, and only stands for that list.
        """
        links: dict[int, dict[int, set[int]]] = {
            self.iri(RDF + "first"): {},
            self.iri(RDF + "rest"): {},
        }
        described = set[int]()
        for key, owner, value in rows:
            if key in links:
                links[key].setdefault(owner, set()).add(value)
            else:
                described.add(owner)
        firsts, rests = links.values()
        cells = {
            owner: (min(items), min(rests[owner]))
            for owner, items in firsts.items()
            if len(items) == 1 == len(rests.get(owner, ()))
        }
        plain = (cells.keys() & blanks) - described
        found = self.well_formed(cells, plain)
        for node in plain & found.keys():
            self.knowledge.list_nodes[written(found[node])] = node
            self.numbering.aliases.add(node)
        return {node: number for node, number in found.items() if node in plain}

    def well_formed(self, cells: dict[int, tuple[int, int]], plain: set[int]) -> dict[int, int]:
        """The list of each cell that leads to rdf:nil, and does not hold itself."""
        found: dict[int, int] = {}
        nil, waiting, pending = self.numbering.nil, dict[int, list[int]](), list(cells)
        closed = self.closed(cells)
        while pending:
            item, rest = cells[node := pending.pop()]
            if node not in closed:
                continue
            missing = next(
                (each for each in (item, rest) if each in closed and each not in found), None
            )
            if missing is not None:
                waiting.setdefault(missing, []).append(node)
                continue
            parts = found.get(item, item), found.get(rest, nil)
            if node in plain:
                found[node] = self.cell(node, parts)
            else:
                found[node], self.numbering.described[node] = node, parts
            pending += waiting.pop(node, ())
        return found

    def cell(self, node: int, parts: Row) -> int:
        """A list that is known already gets a further spelling, so that it keeps its own nodes."""
        numbering, cell = self.numbering, Node(CONS, parts)
        if cell in numbering.numbers:
            return numbering.spelling(numbering.numbers[cell], cell, node)
        return numbering.node(CONS, parts)

    def closed(self, cells: dict[int, tuple[int, int]]) -> set[int]:
        before: dict[int, list[int]] = {}
        for node, (_, rest) in cells.items():
            before.setdefault(rest, []).append(node)
        reached = before.pop(self.numbering.nil, [])
        for node in reached:
            reached += before.pop(node, ())
        return set(reached) - {self.numbering.nil}

    def annotations(self, rows: list[Row]) -> Callable[[Row], bool]:
        """Under OWL's direct semantics they entail nothing."""
        is_a, kinds = self.iri(RDF + "type"), ("AnnotationProperty", "OntologyProperty")
        of_properties = {self.iri(OWL + kind) for kind in kinds}
        described = {self.iri(OWL + kind) for kind in ("Ontology", "Axiom", "Annotation")}
        typed = [row for row in (*self.knowledge.facts.get(FRAME, ()), *rows) if row[0] == is_a]
        keys = {owner for _, owner, kind in typed if kind in of_properties}
        keys |= set(map(self.iri, _ANNOTATIONS))
        owners = {owner for _, owner, kind in typed if kind in described}
        return lambda row: row[0] in keys or (row[1] in owners and row[0] != is_a)

    def conclusion(self) -> Body:
        """A blank node stands for something, whatever it is."""
        rows = self.rows()
        variables: dict[int, Term] = {
            number: Var(f"b{n}") for n, number in enumerate(sorted(self.blanks), 1)
        }
        self.numbering.aliases |= self.blanks
        return tuple(
            Atom(FRAME, tuple(variables.get(n, n) for n in row)) for row in dict.fromkeys(rows)
        )


def lists_among(graphs: Sequence[tuple[GraphLoader, list[Row]]]) -> dict[int, int]:
    """The list of each plain node of one, in the union of some graphs' triples."""
    for loader in (each for each, _ in graphs if NamedNode(RDF + "first") in each.numbers):
        blanks = set[int]().union(*(each.blanks for each, _ in graphs))
        return loader.lists((row for _, rows in graphs for row in rows), blanks)
    return {}
