"""The table of terms on a cluster, and the way of some of them to the driver."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ...diagnostics import CannotDecide, Diagnostic
from ...rules.form import Row
from ...store.dialect import Table, broadcast
from ...store.spark.cluster import Cluster
from .lexicon import TERM_COLUMNS, TERM_SCHEMA, Lexicon

_MOST_TABLES = 8  # of a union. Each round may add one, and the statements must not grow with them
_MOST_IN_A_STATEMENT = 2000  # numbers
# The canonical spelling goes first, as in the Lexicon.
_BY_WAY = "way <> 0, way"


class Words(NamedTuple):
    """A table with each spelling of each term once, and whether it `is_default` for that term."""

    sql: str
    is_shared: bool  # whether two terms have one number
    is_ambiguous: bool  # whether some term has several, as the column of this name tells of each
    has_lists: bool


class TermTable:
    """It has a term as often as some task has met it."""

    def __init__(self, cluster: Cluster, lexicon: Lexicon) -> None:
        self.cluster, self.lexicon = cluster, lexicon
        self.read: list[str] = []  # the tables of the data's terms
        self.more: list[str] = []

    @property
    def sql(self) -> str:
        return f"({_union([*self.read, *self.more])})"

    def add(self, table: Table) -> None:
        self.more += [table.sql] * bool(table.size)
        if len(self.more) > _MOST_TABLES:
            self.more = [self.cluster.table(_union(self.more)).sql]

    def add_held(self) -> None:
        """The driver's own. Executors are sent those, and never add them."""
        lexicon, entries = self.lexicon, self.lexicon.knowledge.numbering.entries
        new = [n for n in range(lexicon.held, len(entries)) if entries[n] not in lexicon.blanks]
        lexicon.held = len(entries)
        if rows := list(lexicon.rows(new)):
            self.add(self.cluster.of_rows(TERM_SCHEMA, rows))

    def described(self, numbers: str, size: float, in_each_way: bool = False) -> str:
        """For each `number` of a query, the `term` that an executor learns, and `is_ambiguous`."""
        groups = "number, way" if in_each_way else "number"
        wanted = f"(SELECT DISTINCT number FROM ({numbers})) wanted"
        return f"""(SELECT {broadcast("wanted", size)}number, min(way) <> max(way) AS is_ambiguous,
            min_by(struct(number, way, token, record), struct({_BY_WAY}, token = '')) AS term
            FROM {self.sql} SEMI JOIN {wanted} USING (number) GROUP BY {groups})"""

    def among(self, column: str, numbers: Iterable[int]) -> str:
        """The test that a column has one of these numbers."""
        if len(listed := list(numbers)) <= _MOST_IN_A_STATEMENT:
            return f"{column} IN ({', '.join(map(str, listed))})" if listed else "false"
        table = self.cluster.of_rows("listed bigint", list(zip(listed))).sql
        return f"{column} IN (SELECT listed FROM {table})"

    def fetched(self, query: str) -> list[tuple[Any, ...]]:
        """A query's rows. They start with lists of numbers and of ways, which become one Row.

        A null among the numbers stays None, and one among the ways is any way.
        """
        rows, lexicon = self.cluster.rows(query), self.lexicon
        lexicon.catch_up()
        pairs = (each for numbers, ways, *_ in rows for each in zip(numbers, ways, strict=True))
        codes = {(number, way) for number, way in pairs if number is not None}
        if unknown := {number for number, way in codes if not lexicon.knows(number, way)}:
            terms = self.cluster.rows(f"""SELECT number, way, max(token), max(record)
                FROM {self.sql} WHERE {self.among("number", unknown)} GROUP BY number, way""")
            for term in sorted(terms, key=lambda each: each[2]):
                lexicon.learn(*term)
        return [(self._row(numbers, ways), *more) for numbers, ways, *more in rows]

    def _row(self, numbers: Sequence[Any], ways: Sequence[int | None]) -> Row:
        pairs, entry = zip(numbers, ways, strict=True), self.lexicon.entry
        return tuple[Any, ...](n if n is None else entry(n, way) for n, way in pairs)

    @cached_property
    def words(self) -> Words:
        """Once the rules have run."""
        self.add_held()
        merged = ", ".join(f"max({each}) AS {each}" for each in [*TERM_COLUMNS][2:])
        table = self.cluster.table(f"""
            SELECT *, row_number() OVER (PARTITION BY number ORDER BY {_BY_WAY}) = 1 AS is_default,
                count(*) OVER term > 1 AS is_ambiguous,
                min(least) OVER term <> max(proof) OVER term AS is_shared
            FROM (SELECT number, way, min(proof) AS least, {merged}
                FROM {self.sql} GROUP BY number, way)
            WINDOW term AS (PARTITION BY number)""").sql
        tests = "any(is_shared), any(is_ambiguous), any(cell IS NOT NULL)"
        return Words(table, *self.cluster.rows(f"SELECT {tests} FROM {table}")[0])

    def require_different_numbers(self) -> None:
        """No result counts before this has shown that no two terms have one number."""
        if self.words.is_shared:
            message = "by chance, two different terms have got the same number"
            hint = "run it again, since each run draws other numbers"
            raise CannotDecide([Diagnostic("cannot-decide", "error", message, hint=hint)])


def _union(tables: list[str]) -> str:
    return " UNION ALL ".join(f"SELECT {', '.join(TERM_COLUMNS)} FROM {each}" for each in tables)


def listed(cells: Iterable[object]) -> str:
    """A list of numbers in SQL."""
    return f"CAST(array({', '.join(map(str, cells))}) AS array<bigint>)"


def as_codes(columns: Sequence[str], ways: Sequence[str] = ()) -> str:
    """The first two columns of a query that is `fetched`."""
    return f"{listed(columns)} AS numbers, {listed(ways or ['NULL'] * len(columns))} AS ways"
