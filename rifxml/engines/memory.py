"""Facts in Python, with an index for each way in which they are asked for."""

from collections.abc import Collection, MutableMapping

from ..rules.form import Facts, Row, Shape
from ..store.rows import StoredRows


class Memory:
    """Facts that can come and go. It starts with those of `sources`, in their order."""

    def __init__(self, *sources: Facts) -> None:
        self.sources = sources
        self.facts: Facts = {}
        self.indexes: dict[Shape, dict[Row, dict[Row, dict[Row, None]]]] = {}

    def of(self, shape: Shape) -> MutableMapping[Row, int]:
        """A shape's rows are copied only when they are first needed."""
        if (rows := self.facts.get(shape)) is None:
            rows = self.facts[shape] = {}
            for facts in self.sources:
                rows.update(facts.get(shape, ()))
        return rows

    def has(self, shape: Shape, row: Row) -> bool:
        return row in self.of(shape)

    def add(self, shape: Shape, row: Row, source: int) -> None:
        self.of(shape)[row] = source
        for places, index in self.indexes.get(shape, {}).items():
            index.setdefault(tuple([row[i] for i in places]), {})[row] = None

    def remove(self, shape: Shape, row: Row) -> None:
        del self.of(shape)[row]
        for places, index in self.indexes.get(shape, {}).items():
            rows = index[key := tuple([row[i] for i in places])]
            del rows[row]
            if not rows:
                del index[key]

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        """Those with these values in these places."""
        if len(places) == shape.size:
            return [values] if values in self.of(shape) else []
        indexes = self.indexes.setdefault(shape, {})
        if (index := indexes.get(places)) is None:
            index = indexes[places] = {}
            for row in self.of(shape):
                index.setdefault(tuple([row[i] for i in places]), {})[row] = None
        return index.get(values, ())


class LayeredMemory(Memory):
    """Facts of which some are stored. They are looked up where they are, and never change."""

    def __init__(self, *sources: Facts) -> None:
        super().__init__(*sources)
        self.layers = [Memory(each) for each in sources]

    def has(self, shape: Shape, row: Row) -> bool:
        return any(row in facts.get(shape, ()) for facts in self.sources)

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        found: dict[Row, object] = {}
        for facts, layer in zip(self.sources, self.layers, strict=True):
            if isinstance(rows := facts.get(shape), StoredRows):
                found.update(rows.matching(places, values))
            elif rows:
                found.update(dict.fromkeys(layer.rows(shape, places, values)))
        return found
