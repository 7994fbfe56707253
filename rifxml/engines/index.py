"""Look facts up by the values in some of their places."""

from collections.abc import Collection, Iterable
from operator import itemgetter
from typing import Any, TypeAlias

from ..rules.form import Facts, Row, Shape

_Rows: TypeAlias = dict[Row, None]
# A shape, and its predicate, property or class where that is known.
_Part: TypeAlias = tuple[Shape, int | None]


class Index:
    """An index is made when it is first needed, and only for the key that is asked for.

    The facts must change only by `add` and `discard`. Either can be redone if it is interrupted.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        # The rows for each value, or tuple of values, in some places.
        self.tables: dict[_Part, dict[Row, dict[Any, _Rows]]] = {}

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        """Those with these values in these places, in the order in which they came."""
        if not (rows := self.facts.get(shape)) or not places:
            return rows or ()
        if len(places) == shape.size:
            return [values] if values in rows else ()
        if not (shape.is_keyed and places[0] == 0 and places[1:]):
            table = self.table((shape, None), places, rows)
            return table.get(values if places[1:] else values[0], ())
        if not (of_key := self.table((shape, None), (0,), rows).get(values[0])):
            return ()
        table = self.table((shape, values[0]), places[1:], of_key)
        return table.get(values[1:] if places[2:] else values[1], ())

    def keys(self, shape: Shape) -> Collection[int]:
        """The first terms of a shape's rows."""
        rows = self.facts.get(shape)
        return self.table((shape, None), (0,), rows).keys() if rows else ()

    def values(self, shape: Shape, key: int, place: int) -> Collection[int]:
        """The terms in one place of a key's rows."""
        rows = self.rows(shape, (0,), (key,))
        return self.table((shape, key), (place,), rows).keys() if rows else ()

    def table(self, part: _Part, places: Row, rows: Iterable[Row]) -> dict[Any, _Rows]:
        if (table := self.tables.get(part, {}).get(places)) is None:
            table, values_of = {}, itemgetter(*places)
            for row in rows:
                if (values := values_of(row)) in table:
                    table[values][row] = None
                else:
                    table[values] = {row: None}
            self.tables.setdefault(part, {})[places] = table
        return table

    def tables_of(self, shape: Shape, row: Row) -> list[tuple[Any, dict[Any, _Rows]]]:
        """Each table that a row belongs in, with its values there."""
        parts = [(shape, None), (shape, row[0])] if shape.is_keyed else [(shape, None)]
        own = (each for part in parts for each in self.tables.get(part, {}).items())
        return [(itemgetter(*places)(row), table) for places, table in own]

    def add(self, shape: Shape, row: Row, source: int) -> None:
        self.facts.setdefault(shape, {})[row] = source
        for values, table in self.tables_of(shape, row):
            table.setdefault(values, {})[row] = None

    def discard(self, shape: Shape, row: Row) -> None:
        for values, table in self.tables_of(shape, row):
            table.get(values, {}).pop(row, None)
            if not table.get(values):
                table.pop(values, None)
        self.facts.get(shape, {}).pop(row, None)
        by_key = self.tables.get((shape, None), {}).get((0,), {})
        if shape.is_keyed and row[0] not in by_key:
            self.tables.pop((shape, row[0]), None)
