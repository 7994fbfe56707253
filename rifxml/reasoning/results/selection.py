"""Which facts are written, and under which of their names."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, filterfalse, product, repeat
from typing import Any, TypeAlias

from ...logic.values import symbol
from ...rules.form import EQUAL, FRAME, MEMBER, PROPOSITION, SHOWN, SUBCLASS, Row, Shape, Term
from ...rules.knowledge import Knowledge, Spellings
from ...rules.loading.lists import LINKS as LIST_LINKS
from ...rules.loading.lists import lists_in
from ...rules.numbering import Node
from ...rules.printing import Terms
from ...rules.term_shapes import bags, in_order
from ...standard.names import IRI, RDF, STANDARD_PREFIXES
from ...syntax.presentation.printing.spelling import Speller

LINKS = {MEMBER: RDF + "type", SUBCLASS: STANDARD_PREFIXES["rdfs"] + "subClassOf"}
# A set that keeps its order. Rows that were made together lie together, and are faster to visit.
Rows: TypeAlias = dict[Row, None]
Derived: TypeAlias = dict[Shape, Collection[Row]]


class Selection:
    """Chooses the facts of a listing."""

    def __init__(
        self, knowledge: Knowledge, retracted: Mapping[Shape, Collection[Row]], only_new: bool
    ) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.retracted, self.only_new = retracted, only_new
        self.terms = Terms(self.numbering, Speller({}, {}, False))
        self.unspeakable = self.terms.unspeakable()
        self.helpers = knowledge.helpers()

    def rows(self, derived: Derived, spellings: Spellings) -> dict[Shape, Rows]:
        """Each row has the entries that write it."""
        found = {}
        for shape in (*self.knowledge.facts, *derived):
            if shape.kind in SHOWN and shape not in found:
                found[shape] = self.of_shape(shape, derived.get(shape, []))
        found[EQUAL] = dict.fromkeys(self.equalities())
        if self.only_new:
            for row in self.stated_equalities():
                _discard(found[EQUAL], (row, row[::-1]))
        self.respell(found, spellings)
        return found

    def respell(self, found: dict[Shape, Rows], spellings: Spellings) -> None:
        """Put each fact's spellings in its place. A list that a graph gave is its blank node."""
        knowledge, respelt = self.knowledge, dict[tuple[Shape, Row], list[Row]]()
        for (shape, row), own in (knowledge.spellings | spellings).items():
            for named in product(*map(self.terms.names, row)) if self.numbering.parents else [row]:
                if named in found.get(shape, ()):
                    respelt[shape, named] = [_under_names(each, row, named) for each in own]
        if nodes := knowledge.list_nodes:
            for row in filter(found.get(FRAME, {}).__contains__, knowledge.facts[FRAME]):
                rows = respelt.get((FRAME, row), [row])
                if any(term in nodes for each in rows for term in each):
                    respelt[FRAME, row] = [tuple(nodes.get(n, n) for n in each) for each in rows]
        for (shape, row), rows in respelt.items():
            del found[shape][row]
            found[shape] |= dict.fromkeys(rows)

    def of_shape(self, shape: Shape, derived: Collection[Row]) -> Rows:
        given = self.knowledge.facts.get(shape, {})
        rows = dict.fromkeys(given)
        rows.update(zip(derived, repeat(None)))
        _discard(rows, self.retracted.get(shape, ()))
        if shape == FRAME and self.knowledge.has_graph:
            _discard(rows, filterfalse(given.__contains__, self.list_frames()))
        if self.numbering.parents:
            for row in {tuple(map(self.numbering.find, row)) for row in rows}:
                rows |= dict.fromkeys(product(*map(self.terms.names, row)))
        if bags(shape):
            # A fact is listed in one order of its arguments: the given one, if there is such.
            rows = dict.fromkeys({in_order(shape, row): row for row in reversed(rows)}.values())
        if shape.kind == PROPOSITION.kind:
            # A compound term that is true is listed as the atom that it is.
            entries = self.numbering.entries
            _discard(rows, [row for row in rows if isinstance(entries[row[0]], Node)])
        if shape.kind == "atom" and self.helpers:
            _discard(rows, [row for row in rows if row[0] in self.helpers])
        if self.only_new:
            _discard(rows, chain(given, self.restated(shape)))
        if self.unspeakable:
            _discard(rows, list(filterfalse(self.unspeakable.isdisjoint, rows)))
        return rows

    def list_frames(self) -> Iterator[Row]:
        """These only say again what a list is. In RDF they are written along with it."""
        numbering = self.numbering
        links = [numbering.numbers.get(each, -1) for each in LIST_LINKS]
        for number in lists_in(numbering) if max(links) >= 0 else ():
            for key, part in zip(links, numbering.entries[number][1], strict=True):
                yield tuple(map(numbering.find, (key, number, part)))

    def restated(self, shape: Shape) -> Iterator[Row]:
        """A membership and its rdf:type triple are one fact, so one makes the other no news."""
        facts = self.knowledge.facts
        for linked, name in LINKS.items() if self.knowledge.has_graph else ():
            key, step = (
                self.numbering.numbers.get(symbol(IRI, name), -1),
                -1 if linked == MEMBER else 1,
            )
            if shape == FRAME:
                yield from ((key, *row[::step]) for row in facts.get(linked, ()))
            elif shape == linked:
                yield from (row[1:][::step] for row in facts.get(FRAME, ()) if row[0] == key)

    def stated_equalities(self) -> Iterator[tuple[Term, ...]]:
        rules = self.knowledge.rules
        return (rule.head.terms for rule in rules if rule.head.shape == EQUAL and not rule.body)

    def equalities(self) -> Iterator[Row]:
        for root, members in self.numbering.classes.items():
            for member in members:
                is_speakable = self.unspeakable.isdisjoint((member, root))
                if is_speakable and self.terms.term(member) != self.terms.term(root):
                    yield member, root


def _under_names(spelt: Row, roots: Row, named: Row) -> Row:
    return tuple(s if r == n else n for s, r, n in zip(spelt, roots, named, strict=True))


def _discard(rows: Rows, unwanted: Iterable[Any]) -> None:
    for row in unwanted:
        rows.pop(row, None)
