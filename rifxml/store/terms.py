"""The constants that only stored triples have. Python fetches them when it needs them.

They are numbered in the order of their keys, so one page of them serves both ways of looking up.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from ..logic.tokens import token_of
from ..logic.values import Value, canonical, constant, symbol
from ..standard.names import IRI, LOCAL, PLAIN_LITERAL, STANDARD_PREFIXES, STRING, XS
from ..syntax.rdf.terms import unescaped
from .database import Database
from .dialect import Table
from .duck import DuckDB
from .rows import Row, StoredRows, source_of

# The number of the first. Those that Python holds stay below it, and all fit in 32 bits.
FIRST_STORED = 1_000_000_000
MOST_STORED = 2**31 - FIRST_STORED
# Python holds the terms of these namespaces, since the profiles and the checks ask for them.
HELD_NAMESPACES = (*(STANDARD_PREFIXES[each] for each in ("rdf", "rdfs", "owl")), XS)

_PAGE = 2048
_IS_MOMENT = rf"""key < '<' AND regexp_matches(key, '"\^\^<{XS}(date|time|g)[A-Za-z]*>$')"""


def key_of(value: Value) -> str:
    """What all the spellings of a constant have in common. Empty if no triple could have it."""
    return (
        token_of(canonical(value)) if value.space or value.kind == "list" and not value[1:] else ""
    )


def value_of_token(token: str) -> Value:
    """The token is well-typed, and is as we write it."""
    if token[0] == "<":
        return symbol(IRI, token[1:-1])
    if token[0] == "_":
        document, _, number = token[len("_:g") :].partition("b")
        return symbol(LOCAL, "b" + number, int(document))
    text, _, suffix = token[1:].rpartition('"')
    text = unescaped(text)
    if suffix.startswith("@"):
        return constant(PLAIN_LITERAL, text + suffix)
    return constant(suffix[len("^^<") : -1] or STRING, text)


class _Page(NamedTuple):
    keys: list[str]
    tokens: list[str]


class StoredTerms:
    """`table` has each one's `number`, `key` and `token`, and whether it `is_literal`."""

    def __init__(self, database: Database, duck: DuckDB, table: Table) -> None:
        self.database, self.table = database, table
        firsts = f"SELECT key FROM {table.sql} WHERE (number - {FIRST_STORED}) % {_PAGE} = 0"
        self.first_keys = sorted(key for (key,) in duck.rows(firsts))
        self.pages: dict[int, _Page] = {}
        self.values: dict[int, Value] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"pages": {}, "values": {}}

    def __copy__(self) -> "StoredTerms":
        """They never change."""
        return self

    def page(self, index: int) -> _Page:
        if index not in self.pages:
            start = FIRST_STORED + index * _PAGE
            with self.database.opened() as duck:
                rows = duck.rows(f"""SELECT key, token FROM {self.table.sql}
                    WHERE number >= {start} AND number < {start + _PAGE} ORDER BY number""")
            tokens = [key if key == token else token for key, token in rows]
            self.pages[index] = _Page([key for key, _ in rows], tokens)
        return self.pages[index]

    def value(self, number: int) -> Value:
        if (value := self.values.get(number)) is None:
            index, place = divmod(number - FIRST_STORED, _PAGE)
            value = self.values[number] = value_of_token(self.page(index).tokens[place])
        return value

    def number(self, value: Value) -> int | None:
        is_held = value.space == IRI and value.text.startswith(HELD_NAMESPACES)
        if is_held or (index := bisect_right(self.first_keys, key := key_of(value)) - 1) < 0:
            return None
        keys = self.page(index).keys
        if (place := bisect_left(keys, key)) == len(keys) or keys[place] != key:
            return None
        number = FIRST_STORED + index * _PAGE + place
        return number if self.value(number) == value else None

    def having(self, test: str) -> Iterator[tuple[int, Value]]:
        """Those that pass a test in SQL, with their numbers. They are not kept."""
        query = f"SELECT number, token FROM {self.table.sql} WHERE {test} ORDER BY number"
        with self.database.opened() as duck:
            for batch in duck.batches(query):
                yield from ((number, value_of_token(token)) for number, token in batch)

    def iris(self) -> Iterator[str]:
        return (value.text for _, value in self.having("key >= '<' AND key < '='"))

    def blank_nodes(self) -> Iterator[Value]:
        return (value for _, value in self.having("key >= '_'"))

    def moments(self) -> Iterator[tuple[int, Value]]:
        return self.having(_IS_MOMENT)

    @cached_property
    def has_moments(self) -> bool:
        with self.database.opened() as duck:
            return bool(duck.rows(f"SELECT 1 FROM {self.table.sql} WHERE {_IS_MOMENT} LIMIT 1"))

    def places_of_moments(
        self, rows: Iterable[Row], width: int, held: Collection[int]
    ) -> set[tuple[int, int]]:
        """The first term and the place, for each moment in a row. `held` are the other moments."""
        with self.database.opened() as duck:
            moments = f"""SELECT number FROM {self.table.sql} WHERE {_IS_MOMENT}
                UNION ALL FROM {duck.of_numbers(["number"], zip(held)).sql}"""
            source, table = source_of(duck, rows, width), duck.table(moments).sql
            queries = (
                f"SELECT DISTINCT c0, {place} FROM {source} SEMI JOIN {table} ON number = c{place}"
                for place in range(width)
            )
            return {(first, place) for first, place in duck.rows(" UNION ALL ".join(queries))}

    def as_rows(self, only_literals: bool, held: dict[Row, int]) -> StoredRows:
        """The terms as facts with one place, after those that are `held`."""
        test = " WHERE is_literal" * only_literals
        sql = f"(SELECT -1 AS rank, number AS c0 FROM {self.table.sql}{test})"
        with self.database.opened() as duck:
            return StoredRows(self.database, Table(sql, duck.count(sql)), 1, held)


class Entries(list[Any]):
    """The entries of a numbering that has stored terms. Its length and items leave those out."""

    stored: StoredTerms

    def __getitem__(self, number: Any) -> Any:
        if isinstance(number, int) and number >= FIRST_STORED:
            return self.stored.value(number)
        return list.__getitem__(self, number)

    def __add__(self, more: Any) -> Any:
        longer = copy(self)
        longer.extend(more)
        return longer
