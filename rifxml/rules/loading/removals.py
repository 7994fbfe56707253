"""What has been removed from data that changes. A load leaves it out, wherever it stands.

A removal names no numbers, so it holds for every later load. It applies to the inputs that came
before it, and to the files that had been imported by then.
"""

import os
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ...diagnostics import CannotDecide
from ...logic.subject import Subject
from ...logic.values import Value, symbol
from ...standard.names import IRI, LOCAL, RDF, Element
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from ..form import FRAME, MEMBER, Fact, Facts, Origin, Row, Shape, leaves
from ..knowledge import Knowledge
from ..numbering import Node, Numbering
from ..term_values import value_of
from .documents import is_literal, scope_of
from .profiles import with_a_graph
from .terms import conjuncts
from .translation import Translator

TYPE = symbol(IRI, RDF + "type")


@dataclass(frozen=True, eq=False)
class Removal:
    """One fact or one rule. A triple has a `spelling`, and takes no other of the same values."""

    shape: Shape | None  # a rule has none
    values: tuple[Any, ...]
    spelling: tuple[tuple[str, ...], ...] | None = None

    # With no graph, a membership and its rdf:type frame are two facts. This tells which is meant.
    size: int | None = None

    @property
    def key(self) -> Hashable:
        return self.shape, self.values

    def takes(self, numbering: Numbering, row: Row, is_of_rdflib: bool) -> bool:
        """Whether it takes a fact with its key that is written so.

        rdflib respells the literals of a file that it reads, so there only the datatypes count.
        """
        if self.spelling is None:
            return self.size in (None, len(row))
        is_a_membership = len(row) < len(self.spelling)
        wanted = self.spelling[:0:-1] if is_a_membership else self.spelling
        pairs = zip(spelling_of(numbering, row), wanted, strict=True)
        return all(a == b if is_of_rdflib else a[:1] == b[:1] for a, b in pairs)


def key_of(numbering: Numbering, shape: Shape, row: Row) -> tuple[Shape, tuple[Value, ...]]:
    """A membership and its rdf:type triple are one fact."""
    values = tuple(with_a_graph(value_of(numbering, each, whole=True)) for each in row)
    return (FRAME, (TYPE, *values[::-1])) if shape == MEMBER else (shape, values)


def spelling_of(numbering: Numbering, row: Row) -> tuple[tuple[str, ...], ...]:
    """RDF takes no notice of the case of a language tag."""
    values = (with_a_graph(value_of(numbering, each)) for each in row)
    return tuple(() if each.kind == "text" else (each.space, each.text) for each in values)


def key_of_sentence(sentence: Element, document: int) -> tuple[None, tuple[Any, ...]]:
    """It is the same for two that differ only in layout, prefixes and annotations."""
    return None, tuple(
        (str(e.tag), len(e) or e.text, e.get("type"), document if e.get("type") == LOCAL else None)
        for e in sentence.iter()
    )


def facts_in(subject: Subject, parts: Iterable[Element], like: Knowledge) -> Knowledge:
    """A knowledge with only these facts of a document, and with a numbering of its own."""
    found = Knowledge(Numbering(), like.externals, None, like.spaces, scopes=like.scopes)
    translator = Translator(found, subject, *scope_of(subject, found))
    for part in parts:
        translator.add_sentence(part)
    return found


def listed(facts: Facts) -> Iterator[Fact]:
    return (Fact(shape, row) for shape, rows in facts.items() for row in rows)


class Removals:
    """The removals of one load, and what they have met in it.

    `log` has the inputs, the paths of imported files and the lists of removals, in order.
    """

    def __init__(self, log: Sequence[object]) -> None:
        self.times: dict[object, int] = {}
        self.by_key: dict[Hashable, list[tuple[int, Removal]]] = {}
        for time, entry in enumerate(log):
            if not isinstance(entry, list):
                self.times[entry] = time
            for removal in entry if isinstance(entry, list) else ():
                self.by_key.setdefault(removal.key, []).append((time, removal))
        self.start()

    def start(self) -> None:
        """A load begins."""
        self.sieves: dict[object, Sieve] = {}
        self.imported: set[str] = set()
        self.numbers: set[int] = set()  # those of the facts that were left out

    def sieve(self, given: Parsed | Graph) -> "Sieve":
        if given not in self.sieves:
            if (time := self.times.get(given)) is None:
                self.imported.add(path := os.path.realpath(given.source.name))
                time = self.times.get(path, sys.maxsize)
            sieve = self.sieves[given] = Sieve(self.by_key, time, self.numbers)
            sieve.is_of_rdflib = isinstance(given, Graph) and given.of_rdflib is not None
        return self.sieves[given]


class Sieve:
    """Judges the sentences and facts of one input. With no arguments, it keeps all."""

    def __init__(
        self,
        by_key: Mapping[Hashable, list[tuple[int, Removal]]] | None = None,
        time: int = 0,
        numbers: set[int] | None = None,
    ) -> None:
        self.by_key, self.time = by_key or {}, time
        self.numbers = set() if numbers is None else numbers
        self.applied: set[Removal] = set()
        self.has_kept = self.is_of_rdflib = False
        self.verdicts: list[bool] = []  # for each fact in turn, whether it was kept

    def later(self, key: Hashable) -> Iterator[Removal]:
        return (removal for time, removal in self.by_key.get(key, ()) if time > self.time)

    def passes(self, removals: Iterable[Removal]) -> bool:
        if (first := next(iter(removals), None)) is not None:
            self.applied.add(first)
        return first is None

    def has(self, numbering: Numbering, shape: Shape, row: Row) -> bool:
        later = self.later(key_of(numbering, shape, row)) if self.by_key else ()
        return self.passes(e for e in later if e.takes(numbering, row, self.is_of_rdflib))

    def keeps(self, numbering: Numbering, shape: Shape, row: Row) -> bool:
        """Like `has`, for a fact that the load has numbered."""
        if is_kept := not self.by_key or self.has(numbering, shape, row):
            self.has_kept = True
        else:
            self.numbers.update(map(int, row))
        self.verdicts.append(is_kept)
        return is_kept

    def skip_sentences(self, subject: Subject, knowledge: Knowledge, as_formulas: bool) -> None:
        """Those that were removed whole. A prover reads the others itself, facts and all."""
        document, skipped = knowledge.scopes.of(subject.parsed), set[Element]()
        for sentence in subject.sentences() if self.by_key else ():
            facts = list(filter(is_literal, parts := list(conjuncts(sentence))))
            is_a_rule = len(facts) < len(parts)
            if is_a_rule and not self.passes(self.later(key_of_sentence(sentence, document))):
                skipped.add(sentence)
                continue
            self.has_kept |= is_a_rule or as_formulas
            if as_formulas and facts:
                own = facts_in(subject, facts, knowledge)
                kept = [self.has(own.numbering, *each) for each in listed(own.facts)]
                if not all(kept) and (is_a_rule or any(kept)):
                    raise _partly_removed(subject, sentence)
                skipped.update([] if all(kept) else [sentence])
        subject.skipped = skipped


def _partly_removed(subject: Subject, sentence: Element) -> CannotDecide:
    message = "a prover takes a sentence whole, and only a part of this one is removed"
    origin = Origin(subject.parsed.source.name, subject, sentence)
    return CannotDecide([origin.say("cannot-decide", message, "remove it, and add the rest")])


def unused(numbers: Iterable[int], knowledge: Knowledge, *sources: Facts) -> set[int]:
    """Those of these numbers, and of their parts, that no rule or fact holds any more."""
    numbering, found = knowledge.numbering, set[int]()
    pending = list(numbers)
    while pending:
        if (number := pending.pop()) not in found:
            found.add(number)
            pending += entry.parts if isinstance(entry := numbering.entries[number], Node) else ()
    found -= {numbering.nil, *numbering.aliases}
    bodies = [(rule.head, *rule.body) for rule in knowledge.rules]
    for rule in knowledge.productions:
        bodies += [rule.body, *((*each.calls, *each.atoms) for each in rule.actions)]
    found.difference_update(term for body in bodies for e, _ in leaves(body) for term in e.terms)
    for rows in (rows for facts in sources for rows in facts.values()):
        found.difference_update(chain.from_iterable(rows) if found else ())
    # A term comes after its parts.
    for number, node in reversed(list(numbering.nodes()) if found else []):
        if number not in found and number not in numbering.aliases:
            found.difference_update(node.parts)
    return found
