"""Facts in Python, with an index for each way in which they are asked for."""

from collections.abc import Callable, Collection, MutableMapping, Sequence
from typing import Any

from ..rules.form import Facts, Row, Shape
from ..store.rows import StoredRows
from .index import Index

_WORTH_KEEPING = 16  # rows, once they are sorted


class Memory:
    """Facts that can come and go. It starts with those of `sources`, in their order."""

    def __init__(self, *sources: Facts) -> None:
        self.sources = sources
        self.facts: Facts = {}
        self.index = Index(self.facts)

    def of(self, shape: Shape) -> MutableMapping[Row, int]:
        """A shape's rows are copied only when they are first needed."""
        if (rows := self.facts.get(shape)) is None:
            rows = self.facts[shape] = {}
            for facts in self.sources:
                rows.update(facts.get(shape, ()))
        return rows

    def has(self, shape: Shape, row: Row) -> bool:
        return row in self.of(shape)

    def has_some(self, shape: Shape, pattern: Sequence[int | None]) -> bool:
        """Whether a row may have these values, where they are not None."""
        places = tuple(place for place, value in enumerate(pattern) if value is not None)
        values = tuple(value for value in pattern if value is not None)
        return self.has_some_with(shape, places, values)

    def has_some_with(self, shape: Shape, places: Row, values: Row) -> bool:
        return bool(self.rows(shape, places, values))

    def add(self, shape: Shape, row: Row, source: int) -> None:
        self.of(shape)
        self.index.add(shape, row, source)

    def remove(self, shape: Shape, row: Row) -> None:
        self.of(shape)
        self.index.discard(shape, row)

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        """Those with these values in these places."""
        self.of(shape)
        return self.index.rows(shape, places, values)


class ModelMemory(Memory):
    """The facts of a finished run, which are looked up where they are, and never change.

    The `given` ones come first, by their sources. The others are in the order of `key`, so that
    what is found first does not depend on the engine.
    """

    def __init__(self, key: Callable[[Row], Any], given: Index, *others: Index) -> None:
        self.key, self.layers = key, [given, *others]
        super().__init__(*(each.facts for each in self.layers))
        self.large: dict[tuple[Shape, Row, Row], Collection[Row]] = {}

    def has(self, shape: Shape, row: Row) -> bool:
        return any(row in facts.get(shape, ()) for facts in self.sources)

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        if len(places) == shape.size:
            return [values] * self.has(shape, values)
        if (known := self.large.get((shape, places, values))) is not None:
            return known
        given, *others = (self.in_layer(each, shape, places, values) for each in self.layers)
        found, sources = list(given), self.sources[0].get(shape, {})
        if not isinstance(sources, StoredRows):
            found.sort(key=sources.__getitem__)
        more = {row for rows in others for row in rows if row not in given}
        found += sorted(more, key=self.key) if len(more) > 1 else more
        if len(found) > _WORTH_KEEPING:
            self.large[shape, places, values] = found
        return found

    def has_some_with(self, shape: Shape, places: Row, values: Row) -> bool:
        return any(
            rows.may_have(places, values)
            if isinstance(rows := layer.facts.get(shape), StoredRows)
            else self.in_layer(layer, shape, places, values)
            for layer in self.layers
        )

    @staticmethod
    def in_layer(layer: Index, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        if isinstance(rows := layer.facts.get(shape), StoredRows):
            return rows.matching(places, values)
        return layer.rows(shape, places, values)
