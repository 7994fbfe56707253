"""The rows of one shape in a file of the database. They serve wherever a dict of rows does."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, MutableMapping, Sequence
from heapq import merge
from operator import itemgetter
from typing import TYPE_CHECKING, TypeAlias

from .database import Database

if TYPE_CHECKING:
    from .dialect import Table
    from .duck import DuckDB

Row: TypeAlias = tuple[int, ...]

# A lookup takes about as long as fetching this many rows, and one more for so many in the file.
_ROWS_FOR_A_LOOKUP, _SCANNED_FOR_A_ROW = 1500, 400
_FEW = 4  # lookups, after which it is worth asking how many rows a key has


def columns_of(width: int) -> list[str]:
    return [f"c{place}" for place in range(width)]


class _Indexed:
    """Rows in Python, with an index for each way in which they are asked for."""

    def __init__(self, rows: Iterable[tuple[Row, int]]) -> None:
        self.rows = dict(rows)
        self.indexes: dict[Row, dict[Row, dict[Row, int]]] = {}

    def matching(self, places: Row, values: Row) -> dict[Row, int]:
        if (index := self.indexes.get(places)) is None:
            index = self.indexes[places] = {}
            for row, rank in self.rows.items():
                index.setdefault(tuple([row[place] for place in places]), {})[row] = rank
        return index.get(values, {})


class StoredRows(MutableMapping[Row, int]):
    """Each row has its source or its rank. A few may be `held` in Python, and not in the table.

    To go through them all is as slow as if they had never been stored.
    """

    def __init__(
        self, database: Database, table: "Table", width: int, held: dict[Row, int] | None = None
    ) -> None:
        self.database, self.table, self.width, self.held = database, table, width, held or {}
        self._held: _Indexed | None = None
        self._firsts: set[int] | None = None
        # What has been fetched: for single lookups, by key, and for the last call of `holding`.
        self._answers: dict[tuple[Row, Row], dict[Row, int]] = {}
        self._by_key: dict[Row, _Indexed] = {}
        self._around: tuple[frozenset[int], _Indexed] = frozenset(), _Indexed(())
        self._lookups = Counter[Row]()
        self._sizes: dict[Row, int] = {(): table.size}

    def __reduce__(self) -> tuple[object, ...]:
        return StoredRows, (self.database, self.table, self.width, self.held)

    def __len__(self) -> int:
        return self.table.size + len(self.held)

    def __iter__(self) -> Iterator[Row]:
        return map(itemgetter(0), self._with_held(self._fetched("true"), self.held))

    def __getitem__(self, row: Row) -> int:
        if row in self.held:
            return self.held[row]
        return self._stored(tuple(range(self.width)), row)[row]

    def __setitem__(self, row: Row, source: int) -> None:
        self.held[row], self._held, self._firsts = source, None, None

    def __delitem__(self, row: Row) -> None:
        del self.held[row]
        self._held = None

    def matching(self, places: Row, values: Row) -> dict[Row, int]:
        """Those with these values in these places, in their order."""
        self._held = self._held or _Indexed(self.held.items())
        stored, held = self._stored(places, values), self._held.matching(places, values)
        return dict(self._with_held(stored.items(), held)) if held else stored

    def may_have(self, places: Row, values: Row) -> bool:
        """False if no row starts with the first of these values, where that is asked for."""
        if self._firsts is None and self.width > 1:
            self._firsts = {*self.stored_numbers([0]), *(row[0] for row in self.held)}
        return self._firsts is None or places[:1] != (0,) or values[0] in self._firsts

    def holding(self, numbers: Collection[int] | None) -> dict[Row, int]:
        """Those that have one of these numbers, or any, in their order.

        They are kept, and answer each later lookup for such a number.
        """
        if numbers is None:
            return dict(self._with_held(self._fetched("true"), self.held))
        if not (wanted := frozenset(numbers)):
            return {}
        if wanted != self._around[0]:
            with self.database.opened() as duck:
                test = holds_any(duck, columns_of(self.width), wanted)
                self._around = wanted, _Indexed(self._fetched(test))
        held = {row: n for row, n in self.held.items() if not wanted.isdisjoint(row)}
        return dict(self._with_held(self._around[1].rows.items(), held))

    def stored_numbers(
        self,
        places: Sequence[int],
        keys: Iterable[int] | None = None,
        *,
        below: int = 2**31,
        are_apart: bool = False,
    ) -> list[int]:
        """The different numbers in these places, of the rows in the table that have these keys.

        If the places `are_apart`, a row that has one number in the first two does not count.
        """
        test = "true" if keys is None else f"c0 IN ({', '.join(map(int.__repr__, [-1, *keys]))})"
        test += f" AND c{places[0]} <> c{places[1]}" if are_apart else ""
        queries = (
            f"SELECT DISTINCT c{place} FROM {self.table.sql} WHERE {test} AND c{place} < {below}"
            for place in places
        )
        with self.database.opened() as duck:
            return [number for (number,) in duck.rows(" UNION ".join(queries))] if places else []

    def outline(self, kept: Collection[int]) -> list[Row]:
        """The rows in the table, with each other number replaced by ~ of its first place there."""
        columns, terms = columns_of(self.width), []
        with self.database.opened() as duck:
            table = duck.of_numbers(["number"], zip(kept)).sql
            for column in columns:
                firsts = (f"WHEN {column} = {each} THEN {~n}" for n, each in enumerate(columns))
                is_kept = f"{column} IN (SELECT number FROM {table})"
                terms.append(f"CASE WHEN {is_kept} THEN {column} {' '.join(firsts)} END")
            return duck.rows(f"SELECT DISTINCT {', '.join(terms)} FROM {self.table.sql}")

    def _stored(self, places: Row, values: Row) -> dict[Row, int]:
        if not self._around[0].isdisjoint(values):
            return self._around[1].matching(places, values)
        if (found := self._answers.get((places, values))) is not None:
            return found
        keys = [(), values[:1]] if places[:1] == (0,) and self.width > 1 else [()]
        if rows := next(filter(None, map(self._by_key.get, keys)), None):
            return rows.matching(places, values)
        for key in keys:
            if self._is_worth_fetching(key):
                rows = self._by_key[key] = _Indexed(self._fetched(_having((0,), key)))
                return rows.matching(places, values)
        found = self._answers[places, values] = dict(self._fetched(_having(places, values)))
        return found

    def _is_worth_fetching(self, key: Row) -> bool:
        """A key's rows, or all, are fetched once the lookups in them have taken as long as that."""
        self._lookups[key] += 1
        if key not in self._sizes and self._lookups[key] > _FEW:
            with self.database.opened() as duck:
                self._sizes[key] = duck.count(f"{self.table.sql} WHERE {_having((0,), key)}")
        cost = _ROWS_FOR_A_LOOKUP + self.table.size // _SCANNED_FOR_A_ROW
        return key in self._sizes and self._lookups[key] * cost > self._sizes[key]

    def _fetched(self, test: str) -> Iterator[tuple[Row, int]]:
        columns = ", ".join(["rank", *columns_of(self.width)])
        query = f"SELECT {columns} FROM {self.table.sql} WHERE {test} ORDER BY {columns}"
        with self.database.opened() as duck:
            for batch in duck.batches(query):
                yield from [(row[1:], row[0]) for row in batch]

    @staticmethod
    def _with_held(
        stored: Iterable[tuple[Row, int]], held: Mapping[Row, int]
    ) -> Iterable[tuple[Row, int]]:
        in_order = sorted(held.items(), key=itemgetter(1))
        return merge(in_order, stored, key=itemgetter(1)) if held else stored


def source_of(duck: "DuckDB", rows: Iterable[Row], width: int) -> str:
    """What stands for any rows after FROM, as long as the database is open."""
    columns = columns_of(width)
    if not isinstance(rows, StoredRows):
        return duck.of_numbers(columns, rows).sql
    stored = f"SELECT {', '.join(columns)} FROM {rows.table.sql}"
    held = (
        f" UNION ALL SELECT * FROM {duck.of_numbers(columns, rows.held).sql}" if rows.held else ""
    )
    return f"({stored}{held})"


def holds_any(duck: "DuckDB", columns: Sequence[str], numbers: Collection[int]) -> str:
    """The test that one of the columns has one of the numbers."""
    if not numbers:
        return "false"
    table = duck.of_numbers(["number"], zip(numbers)).sql
    return "(" + " OR ".join(f"{each} IN (SELECT number FROM {table})" for each in columns) + ")"


def rows_holding(rows: Iterable[Row], numbers: set[int]) -> Iterable[Row]:
    """Those of any rows that have one of these numbers."""
    if isinstance(rows, StoredRows):
        return rows.holding(numbers)
    return (row for row in rows if not numbers.isdisjoint(row))


def rows_with_key(rows: Iterable[Row], key: int) -> Iterable[Row]:
    """Those of any rows that start with this number."""
    if isinstance(rows, StoredRows):
        return rows.matching((0,), (key,))
    return (row for row in rows if row[0] == key)


def count_of_new(derived: Collection[Row], given: Collection[Row]) -> int:
    """What an engine has stored is all new, while clingo lists given facts too."""
    if isinstance(derived, StoredRows):
        return len(derived)
    return sum(row not in given for row in derived)


def _having(places: Row, values: Row) -> str:
    tests = (f"c{place} = {value:d}" for place, value in zip(places, values, strict=False))
    return " AND ".join(tests) or "true"
