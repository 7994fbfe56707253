"""The tables of one run, and how many rows of each pattern each has gained."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...rules.form import SAME, Row, Shape, Term
from ...rules.passes.split_relations import has_free_key
from ...rules.plan import Plan, Use
from ...store.dialect import Dialect

# The stamp of the given facts. Each statement that adds rows gives them the next number.
GIVEN = 0
# With no more rows than this, no order of a join is slow.
_FEW_ROWS, _GROWTH = 500, 3


@dataclass(eq=False)
class Relation:
    """The facts of one shape, or of one of its keys. The column c2 has their third term.

    It has a table only once it has a row.
    """

    shape: Shape
    key: int | None
    places: range  # those that have a column
    name: str = ""
    size: int = 0
    given: int = 0
    patterns: "dict[Row, dict[Row, Pattern]]" = field(default_factory=dict)  # by places and values

    @property
    def columns(self) -> list[str]:
        return [f"c{place}" for place in self.places]


@dataclass(eq=False)
class Pattern:
    """The rows of a relation that have some constants."""

    relation: Relation
    constants: dict[int, int]
    size: int = 0
    # About how many different numbers each place had, when there were `surveyed` rows.
    variety: dict[int, int] = field(default_factory=dict)
    surveyed: int = 0

    @property
    def test(self) -> str:
        return " AND ".join(f"c{place} = {n:d}" for place, n in self.constants.items()) or "true"


class Mark(NamedTuple):
    """How far a clause or a call has read a pattern: to which stamp, and how many rows that was."""

    stamp: int = -1
    size: int = 0


class Tables:
    """A key has a relation of its own, unless some rule has a variable for it."""

    def __init__(self, database: Dialect, plan: Plan, splits: bool) -> None:
        self.database, self.stamp = database, GIVEN
        uses = [use for clause in plan.clauses for use in (clause.head, *clause.body)]
        self.whole = {use.shape for use in uses if has_free_key(use) or not splits}
        self.relations: dict[tuple[Shape, int | None], Relation] = {}
        for use in uses:
            if use.shape != SAME:
                self.relation(use.shape, use.terms)

    def relation(self, shape: Shape, terms: Sequence[Term]) -> Relation:
        key = terms[0] if shape.is_keyed and shape not in self.whole else None
        assert key is None or isinstance(key, int)
        if (found := self.relations.get((shape, key))) is None:
            places = range(key is not None, len(terms))
            found = self.relations[shape, key] = Relation(shape, key, places)
        return found

    def pattern(self, use: Use) -> Pattern:
        relation = self.relation(use.shape, use.terms)
        constants = {p: term for p in relation.places if isinstance(term := use.terms[p], int)}
        alike = relation.patterns.setdefault(tuple(constants), {})
        if (found := alike.get(values := tuple(constants.values()))) is None:
            found = alike[values] = Pattern(relation, constants)
            if relation.size:
                found.size = self.database.count(f"{relation.name} WHERE {found.test}")
        return found

    def add(self, relation: Relation, query: str, is_given: bool = False) -> list[Pattern]:
        """Add the rows of a query, which are new. Gives the patterns that have grown."""
        stamp = self._next_stamp(relation, is_given)
        by_key = relation.shape.is_keyed and relation.key is None
        size = self.database.append_stamped(relation.name, relation.columns, query, stamp, by_key)
        return self._counted(relation, stamp, size)

    def add_rows(
        self, relation: Relation, rows: list[Row], append: Callable[[str, Iterator[Row]], int]
    ) -> list[Pattern]:
        """Likewise for rows in Python, which `append` puts into a table."""
        stamp = self._next_stamp(relation, is_given=False)
        size = append(relation.name, ((*row, stamp) for row in rows))
        return self._counted(relation, stamp, size)

    def _next_stamp(self, relation: Relation, is_given: bool) -> int:
        relation.name = relation.name or self.database.empty_table([*relation.columns, "stamp"])
        self.stamp += not is_given
        return self.stamp

    def _counted(self, relation: Relation, stamp: int, size: int) -> list[Pattern]:
        relation.size += size
        relation.given += size * (stamp == GIVEN)
        gains = list(self._gains(relation, stamp, size)) if size else []
        for pattern, gain in gains:
            pattern.size += gain
        return [pattern for pattern, _ in gains]

    def _gains(self, relation: Relation, stamp: int, size: int) -> Iterator[tuple[Pattern, int]]:
        queries, groups = [], [each for each in relation.patterns.items() if each[0]]
        for number, (places, patterns) in enumerate(groups):
            columns = [f"c{place}" for place in places]
            lists = (
                ", ".join(map(int.__repr__, set(each))) for each in zip(*patterns, strict=True)
            )
            tests = "".join(f" AND {c} IN ({each})" for c, each in zip(columns, lists, strict=True))
            queries.append(
                f"SELECT {number}, concat_ws(' ', {', '.join(columns)}), count(*)"
                f" FROM {relation.name}"
                f" WHERE stamp = {stamp}{tests} GROUP BY {', '.join(columns)}"
            )
        for number, values, gain in (
            self.database.rows(" UNION ALL ".join(queries)) if groups else ()
        ):
            if pattern := groups[number][1].get(tuple(map(int, values.split()))):
                yield pattern, gain
        if () in relation.patterns:
            yield relation.patterns[()][()], size

    def survey(self, pattern: Pattern) -> None:
        """Count the different numbers again, if it has grown enough for that to matter."""
        places = [each for each in pattern.relation.places if each not in pattern.constants]
        if pattern.size > max(_FEW_ROWS, _GROWTH * pattern.surveyed) and places[1:]:
            counts = ", ".join(f"approx_count_distinct(c{each})" for each in places)
            (row,) = self.database.rows(
                f"SELECT {counts} FROM {pattern.relation.name} WHERE {pattern.test}"
            )
            pattern.variety, pattern.surveyed = dict(zip(places, row, strict=True)), pattern.size

    def drop(self) -> None:
        if names := [each.name for each in self.relations.values() if each.name]:
            self.database.drop(*names)
