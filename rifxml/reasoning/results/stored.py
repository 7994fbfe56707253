"""The facts of a listing that stay in the database, and are chosen there.

They are those whose terms are each written in one way, by themselves. The others, with lists or
with several spellings, are fetched and go the way of all facts without a database.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from ...logic.values import Value, is_literal, symbol
from ...rules.form import FRAME, MEMBER, PROPOSITION, SHOWN, SUBCLASS, Facts, Row, Shape
from ...rules.knowledge import Knowledge, Spellings
from ...rules.numbering import Node
from ...rules.term_shapes import NEW, bags
from ...standard.names import IRI
from ...store.duck import DuckDB
from ...store.rows import StoredRows, columns_of
from . import trivia
from .in_sql import Choices
from .selection import Derived, Selection
from .triples import Triples


class StoredFacts:
    """For each shape a query, with the terms and whether the fact `is_given`.

    `rest` is the knowledge with only the other given facts, and `derived` has the other new ones.
    """

    def __init__(self, selection: Selection, derived: Derived, spellings: Spellings) -> None:
        self.knowledge = knowledge = selection.knowledge
        assert knowledge.database is not None and knowledge.numbering.stored is not None
        self.database, self.terms = knowledge.database, knowledge.numbering.stored
        self.unusual = {*_unusual(knowledge, spellings), *selection.unspeakable}
        self.queries: dict[Shape, str] = {}
        self.choices = Choices(self.number_of)
        others: Facts = {FRAME: {}}
        self.derived: Derived = {}
        with self.database.kept_open():
            given, new = {}, {}
            for shape in dict.fromkeys(e for e in (*knowledge.facts, *derived) if e.kind in SHOWN):
                rows, more = knowledge.facts.get(shape, {}), derived.get(shape, ())
                given[shape], others[shape] = self._split(shape, rows)
                new[shape], unusual = self._split(shape, more)
                self.derived[shape] = list(unusual)
                if new[shape] and given[shape] and not isinstance(more, StoredRows):
                    new[shape] = f"({new[shape]}) EXCEPT ({given[shape]})"
        self.rest = replace(knowledge, facts=others)
        for shape in given:
            self._choose(shape, given, new[shape], selection)

    def _split(self, shape: Shape, rows: Collection[Row]) -> tuple[str, dict[Row, int]]:
        """A query for the usual rows, which is empty if there is none; and the others."""
        held = rows.held if isinstance(rows, StoredRows) else rows
        sources = held if isinstance(held, Mapping) else dict.fromkeys(held, 0)
        if bags(shape) or shape.kind == PROPOSITION.kind:
            return "", dict(rows.holding(None) if isinstance(rows, StoredRows) else sources)
        columns, queries = columns_of(shape.size), []
        if usual := [row for row in held if self.unusual.isdisjoint(row)]:
            queries.append(f"SELECT * FROM {self._saved(columns, usual)}")
        if isinstance(rows, StoredRows):
            others = rows.holding(self.unusual)
            test = "true"
            if len(others) > len(held) - len(usual):
                unusual = f"(SELECT number FROM {self._saved(['number'], zip(self.unusual))})"
                test = " AND ".join(f"{each} NOT IN {unusual}" for each in columns)
            queries.append(f"SELECT {', '.join(columns)} FROM {rows.table.sql} WHERE {test}")
        else:
            others = {row: n for row, n in sources.items() if not self.unusual.isdisjoint(row)}
        return " UNION ALL ".join(queries), others

    def _saved(self, columns: list[str], rows: Iterable[Row]) -> str:
        with self.database.opened() as duck:
            return _saved(duck, columns, rows)

    def _choose(
        self, shape: Shape, given: dict[Shape, str], new: str, selection: Selection
    ) -> None:
        if new and selection.only_new and (restated := self.choices.restated(shape, given)):
            new = f"({new}) EXCEPT ({restated})"
        parts = (given[shape] * (not selection.only_new), "true"), (new, "false")
        queries = [f"SELECT *, {flag} AS is_given FROM ({each})" for each, flag in parts if each]
        if queries:
            hidden = _listed(selection.helpers if shape.kind == "atom" else ())
            self.queries[shape] = f"FROM ({' UNION ALL '.join(queries)}) WHERE c0 NOT IN {hidden}"

    def number_of(self, iri: str) -> int:
        """Of one of the standard's, which Python holds."""
        return self.numbers.get(symbol(IRI, iri), -1)

    @cached_property
    def numbers(self) -> dict[Value | Node, int]:
        """The numbering's own lack what the run has added."""
        entries = list(enumerate(self.knowledge.numbering.entries))
        return {entry: number for number, entry in reversed(entries)}

    def leave_out_trivia(self, axioms: Iterable[trivia.Statement]) -> None:
        numbers, known = self.numbers, dict[Shape, list[Row]]()
        for shape, entries in axioms:
            known.setdefault(shape, []).append(tuple(numbers.get(each, -1) for each in entries))
        with self.database.opened() as duck:
            for shape in self.queries.keys() & (FRAME, MEMBER, SUBCLASS):
                columns = columns_of(shape.size)
                saved = _saved(duck, columns, known.get(shape, ()))
                same = " AND ".join(f"a.{each} = b.{each}" for each in columns)
                is_axiom = f"EXISTS (FROM {saved} b WHERE {same})"
                test = f"is_given OR NOT ({self.is_trivial(shape, duck)} OR {is_axiom})"
                self.queries[shape] = f"FROM ({self.queries[shape]}) a WHERE {test}"

    def is_trivial(self, shape: Shape, duck: DuckDB) -> str:
        return self.choices.is_trivial(shape, lambda each: f"{each} IN ({self._literals(duck)})")

    def _literals(self, duck: DuckDB) -> str:
        entries = enumerate(self.knowledge.numbering.entries)
        held = [(n,) for n, each in entries if isinstance(each, Value) and is_literal(each)]
        stored = f"SELECT number FROM {self.terms.table.sql} WHERE is_literal"
        return f"{stored} UNION ALL SELECT number FROM {_saved(duck, ['number'], held)}"

    @cached_property
    def size(self) -> int:
        with self.database.opened() as duck:
            return sum(duck.count(f"({each})") for each in self.queries.values())

    def fetched(self) -> dict[Shape, dict[Row, None]]:
        with self.database.opened() as duck:
            return {
                shape: {row[:-1]: None for batch in duck.batches(query) for row in batch}
                for shape, query in self.queries.items()
            }


def _saved(duck: DuckDB, columns: list[str], rows: Iterable[Row]) -> str:
    """The queries outlast the connection, and so cannot use its tables."""
    return duck.save(f"FROM {duck.of_numbers(columns, rows).sql}").sql


def _listed(numbers: Iterable[int]) -> str:
    """No term has the number -2, and SQL has no empty list."""
    return f"({', '.join(map(int.__repr__, [-2, *numbers]))})"


def _unusual(knowledge: Knowledge, spellings: Spellings) -> Iterator[int]:
    for (_, row), own in (knowledge.spellings | spellings).items():
        yield from (
            n for entries in own for n, entry in zip(row, entries, strict=True) if n != entry
        )
    triples = Triples(knowledge)
    for number, entry in enumerate(knowledge.numbering.entries):
        is_simple = isinstance(entry, Value) or entry.shape.kind in ("atom", NEW)
        if not (is_simple and triples[number]):
            yield number
