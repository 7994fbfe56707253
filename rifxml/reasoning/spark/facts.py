"""The facts of a listing on a cluster. They are chosen there, and executors write them."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import islice
from typing import Any

from ...diagnostics.stages import announce
from ...logic.values import Value
from ...rules.form import FRAME, SHOWN, Row, Shape
from ...rules.loading.lists import LINKS as LIST_LINKS
from ...rules.numbering import as_written
from ...store.rows import columns_of
from ...store.spark.parts import write_parts
from ...syntax.files import AnyPath
from ..results.in_sql import Choices
from ..results.inference import Inference
from ..results.selection import LINKS
from ..results.triples import STARTS
from ..results.trivia import Statement, Trivia
from .calls import list_lines
from .model import ClusterModel
from .reading import ways_of
from .spellings import Spellings
from .terms import as_codes, listed

_LINES_IN_A_PIECE = 10_000


class ClusterFacts:
    """The derived facts, and the given ones that executors have read. The driver lists the rest.

    With `axioms`, they and all else that is trivial are left out. `table` has each fact's `shape`,
    its codes, its `line` if it is a triple, and whether it `is_the_users`.
    """

    def __init__(self, model: ClusterModel, only_new: bool, axioms: set[Statement] | None) -> None:
        self.data, self.cluster, self.terms = model.data, model.data.cluster, model.data.terms
        self.knowledge, self.only_new, self.axioms = model.analysis.knowledge, only_new, axioms
        self.choices, self.words = Choices(self.data.number_of), self.terms.words
        shapes = (FRAME, *(shape for shape, _ in model.rounds.tables.relations))
        self.shapes = [each for each in dict.fromkeys(shapes) if each.kind in SHOWN]
        spellings = Spellings(model, [each for each in self.shapes if model.rounds.derived(each)])
        announce("choosing the facts")
        chosen = ((each, self.facts_of(each, spellings.derived(each))) for each in self.shapes)
        queries = [self.with_lines(shape, facts) for shape, facts in chosen if facts]
        nothing = f"""SELECT 0 AS shape, {as_codes([])}, '' AS line, '' AS text,
            false AS is_the_users, {listed([])} AS lists LIMIT 0"""
        self.table, self.size = self.cluster.table(" UNION ALL ".join(queries) or nothing)
        self.sources: list[str] = []  # of the lines

    def facts_of(self, shape: Shape, derived: str) -> str:
        """A query for the codes, and whether a fact `is_given`."""
        data, columns = self.data, ", ".join(columns_of(shape.size))
        given = {each: data.given(each) for each in (FRAME, *LINKS)} if self.only_new else {}
        if derived and self.knowledge.has_graph and (known := self.choices.restated(shape, given)):
            derived = f"SELECT * FROM ({derived}) ANTI JOIN ({known}) USING ({columns})"
        if derived and (axioms := self.axioms_of(shape)):
            derived = f"SELECT * FROM ({derived}) ANTI JOIN {axioms} USING ({columns})"
        read = "" if self.only_new else data.given(shape, only_read=True)
        if read and (held := data.held_facts(shape)):
            read = f"{read} EXCEPT {held}"
        elif read:
            read = f"SELECT DISTINCT * FROM ({read})"
        parts = (read, "true"), (derived, "false")
        return " UNION ALL ".join(
            f"SELECT *, {flag} AS is_given FROM ({e})" for e, flag in parts if e
        )

    def axioms_of(self, shape: Shape) -> str:
        number_of = self.data.lexicon.number_of
        rows = [
            tuple(number_of(each) for each in entries if isinstance(each, Value))
            for own, entries in self.axioms or ()
            if own == shape
        ]
        schema = ", ".join(f"{each} bigint" for each in columns_of(shape.size))
        return self.cluster.of_rows(schema, rows).sql if rows else ""

    def with_lines(self, shape: Shape, facts: str) -> str:
        """The rows of `table`. The term in the column c1 is joined as tc1."""
        columns, words = columns_of(shape.size), [self.words.sql] * shape.size
        if shape.is_keyed:
            # Few keys have most of the facts, so these are better sent to the facts.
            keys = f"(SELECT DISTINCT c0 FROM ({facts}))"
            words[0] = f"(SELECT * FROM {words[0]} SEMI JOIN {keys} ON c0 = number)"
        joins = "".join(
            f" JOIN {table} t{c} ON t{c}.number = {c} AND coalesce(t{c}.way = {w}, t{c}.is_default)"
            for table, c, w in zip(words, columns, ways_of(shape.size), strict=True)
        )
        line, is_the_users = "CAST(NULL AS string)", "true"
        if shape in STARTS:
            line = self.line_of(shape)
            is_the_users = (
                f"is_given OR {self.is_concluded(shape)} AND NOT {self.is_trivial(shape)}"
            )
        text = ", ".join(f"t{each}.token" for each in columns)
        return f"""SELECT {self.shapes.index(shape)} AS shape,
            {as_codes(columns, [f"t{each}.way" for each in columns])}, {line} AS line,
            if({line} IS NULL, concat_ws(' ', {text}), NULL) AS text,
            {is_the_users} AS is_the_users, {listed(self.lists_in(shape))} AS lists
            FROM ({facts}){joins} WHERE NOT ({" OR ".join(self.hiding(shape))})"""

    def hiding(self, shape: Shape) -> Iterator[str]:
        """The tests by which Selection and Trivia leave a fact out."""
        yield from (f"t{each}.is_hidden" for each in columns_of(shape.size))
        if shape.kind == "atom":
            yield self.terms.among("c0", map(self.data.lexicon.number, self.knowledge.helpers()))
        if shape in STARTS and self.axioms is not None:
            yield f"NOT is_given AND {self.is_trivial(shape)}"
        # These only say again what a list is. In RDF they are written along with it.
        links = LIST_LINKS if shape == FRAME and self.knowledge.has_graph else ()
        for place, link in enumerate(links):
            key = self.data.number_of(link.text)
            yield f"NOT is_given AND c0 = {key} AND c2 <=> tc1.cell[{place}]"

    def lists_in(self, shape: Shape) -> Iterator[str]:
        """For each place, its term if that is a list which a rule has made or copied."""
        for place, column in enumerate(columns_of(shape.size)):
            test = f"startswith(t{column}.token, '_:l')"
            test += " OR tc2.cell IS NOT NULL AND c2 <> c1" * ((shape, place) == (FRAME, 2))
            yield f"if({test}, {column}, NULL)"

    def is_trivial(self, shape: Shape) -> str:
        return self.choices.is_trivial(shape, lambda each: f"t{each}.is_literal")

    def line_of(self, shape: Shape) -> str:
        tests = (
            f"left(tc{place}.token, 1) IN ({', '.join(map(repr, starts))})"
            for place, starts in enumerate(STARTS[shape])
        )
        key, subject, value = (f"t{each}.token" for each in self.choices.as_triple(shape))
        key = f"'<{LINKS[shape]}>'" if shape in LINKS else key
        return f"if({' AND '.join(tests)}, concat_ws(' ', {subject}, {key}, {value}, '.'), NULL)"

    def is_concluded(self, shape: Shape) -> str:
        """The test of Trivia."""
        own = (rule.head for rule in self.knowledge.rules if not rule.is_ours)
        keys = [head.terms[0] for head in own if head.shape == shape]
        constants = [self.data.lexicon.number(key) for key in keys if isinstance(key, int)]
        if shape != FRAME or len(constants) < len(keys) or not keys:
            return str(bool(keys))
        return f"(left(tc0.token, 1) <> '<' OR {self.terms.among('c0', constants)})"

    def fetched(self) -> dict[Shape, dict[Row, None]]:
        found: dict[Shape, dict[Row, None]] = {}
        for row, shape in self.terms.fetched(f"SELECT numbers, ways, shape FROM {self.table}"):
            found.setdefault(self.shapes[shape], {})[as_written(row)] = None
        return found

    @contextmanager
    def lines(self, more: Iterable[str]) -> "Iterator[ClusterFacts]":
        if not self.sources:
            held = self.cluster.of_rows("line string", [(line[:-1],) for line in more])
            lists = self.lines_of_lists() if self.words.has_lists else held.sql
            self.sources = [f"{self.table} WHERE line IS NOT NULL", held.sql, lists]
        yield self

    def lines_of_lists(self) -> str:
        cells = "inline(arrays_zip(lists, ways))"
        used = f"(SELECT DISTINCT * FROM (SELECT {cells} FROM {self.table} WHERE line IS NOT NULL))"
        terms = f"""SELECT number, way, token, record FROM {self.words.sql}
            SEMI JOIN {used} ON number = lists AND way = ways"""
        mapper = partial(list_lines, self.data.lexicon.packed())
        return self.cluster.mapped(terms, mapper, {"lines": "line string"})["lines"].sql

    @property
    def all_lines(self) -> str:
        every = " UNION ALL ".join(f"SELECT line FROM {each}" for each in self.sources)
        return f"SELECT DISTINCT line FROM ({every})"

    def left_out(self, trivia: Trivia) -> Iterator[tuple[int, tuple[Shape, Row]]]:
        return ((size, (self.shapes[shape], as_written(row))) for row, shape, size in self.unfit)

    @cached_property
    def unfit(self) -> list[tuple[Any, ...]]:
        """For each shape with such facts: the first, the shape, and how many there are."""
        return self.terms.fetched(f"""SELECT first.numbers, first.ways, shape, size FROM (
            SELECT shape, count(*) AS size, min(struct(text, numbers, ways)) AS first
            FROM {self.table} WHERE line IS NULL AND is_the_users GROUP BY shape)""")

    def pieces(self) -> Iterator[bytes]:
        announce("sorting the triples")
        rows = self.cluster.streamed(f"{self.all_lines} ORDER BY line")
        while text := "".join(f"{line}\n" for (line,) in islice(rows, _LINES_IN_A_PIECE)):
            yield text.encode()


class ClusterInference(Inference):
    """Its facts stay on the cluster as long as it lasts."""

    _stored: ClusterFacts

    def to_parts(self, folder: AnyPath) -> None:
        with self._lines():
            announce("writing the parts")
            write_parts(self._stored.cluster, self._stored.all_lines, os.fspath(folder))
