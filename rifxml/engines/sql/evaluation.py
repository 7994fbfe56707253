"""One run of a plan on DuckDB. Its calls are made in this process."""

from collections.abc import Iterable, Iterator

from ...rules.form import SHOWN, Facts, Row, Shape
from ...rules.plan import Caller, Plan, Site
from ...store.database import Database
from ...store.duck import DuckDB
from ...store.rows import StoredRows, columns_of, source_of
from ..supervision.watch import Watch
from .relations import GIVEN, Pattern, Relation
from .rounds import Rounds, Work, members_of

# clingo takes as long for so many rows as DuckDB does for a statement.
_ROWS_FOR_A_STATEMENT = 200


class TooManyStatements(Exception):
    """The run has more rounds or rules than its data makes up for."""


class Evaluation(Rounds):
    """Runs one plan, once. It gives up after `patience` statements, and more for more rows."""

    def __init__(
        self,
        duck: DuckDB,
        plan: Plan,
        caller: Caller,
        watch: Watch,
        *,
        splits: bool,
        patience: int | None,
        counts_facts: bool,
    ) -> None:
        super().__init__(duck, plan, watch, splits=splits, counts_facts=counts_facts)
        self.duck, self.caller, self.patience = duck, caller, patience
        self.bags = {shape for site in plan.sites if (shape := members_of(site))}

    def run(self, sources: Iterable[Facts]) -> None:
        self.load(sources)
        for stratum, works in self.strata:
            self.saturate(works)
            for helper, shape in stratum.handed_over.items():
                if helper not in self.bags:
                    self.caller.take({shape: self.fetched(self.tables.relations[helper, None])})

    def load(self, sources: Iterable[Facts]) -> None:
        by_shape: dict[Shape, list[Relation]] = {}
        for relation in self.tables.relations.values():
            by_shape.setdefault(relation.shape, []).append(relation)
        for shape, rows in (each for facts in sources for each in facts.items()):
            if rows and (relations := by_shape.get(shape)):
                source = source_of(self.duck, rows, shape.size)
                keys = self.duck.rows(f"SELECT DISTINCT c0 FROM {source}") if relations[1:] else ()
                present = {key for (key,) in keys}
                for each in relations:
                    if each.key in present or not relations[1:]:
                        test = "" if each.key is None else f" WHERE c0 = {each.key:d}"
                        self.tables.add(each, f"SELECT * FROM {source}{test}", is_given=True)
        self.given = sum(each.size for each in self.tables.relations.values())

    def account(self, work: Work, gain: int) -> None:
        super().account(work, gain)
        earned = (self.given + self.rows) // _ROWS_FOR_A_STATEMENT
        if self.patience and self.tables.stamp > self.patience + earned:
            raise TooManyStatements

    def answer(self, site: Site, asked: str, told: Relation) -> Iterator[Pattern]:
        answers = self.bags_of(site, asked) if members_of(site) else self.results_of(site, asked)
        for rows in filter(None, answers):
            yield from self.tables.add_rows(told, rows, self.duck.append_numbers)

    def results_of(self, site: Site, asked: str) -> Iterator[list[Row]]:
        for batch in self.duck.batches(f"{asked} ORDER BY ALL"):
            yield [
                told
                for row in batch
                for told in _with_inputs(site, row[:-1], self.caller.rows(site, row[:-1]))
            ]

    def bags_of(self, site: Site, asked: str) -> Iterator[list[Row]]:
        """The members of an aggregate are grouped here, and reach Python only as lists."""
        shape, groups = members_of(site), columns_of(len(site.inputs))
        assert shape is not None
        members = self.tables.relations[shape, None]
        counted = members.columns[len(groups) :]
        lists = ", ".join(f"list(b.{each})" for each in counted) if members.size else "[NULL]"
        on = " AND ".join(f"a.{each} = b.{each}" for each in groups) or "true"
        join = f" LEFT JOIN {members.name} b ON {on}" * bool(members.size)
        keys = "".join(f"a.{each}, " for each in groups)
        query = f"SELECT {keys}{lists} FROM ({asked}) a{join} GROUP BY {keys}a.stamp"
        for batch in self.duck.batches(f"{query} ORDER BY {keys}a.stamp"):
            parts = ((row[: len(groups)], row[len(groups) :]) for row in batch)
            yield [
                told
                for group, columns in parts
                for told in self.caller.bag(site, group, columns if columns[0] != [None] else [[]])
            ]

    def fetched(self, relation: Relation) -> dict[Row, int]:
        return self.read([relation]) if relation.size else {}

    def read(self, relations: list[Relation]) -> dict[Row, int]:
        batches = self.duck.batches(f"SELECT * FROM ({_derived(relations)}) ORDER BY ALL")
        return {row[1:]: row[0] for batch in batches for row in batch}

    def model(self, database: Database | None) -> Facts:
        """What was derived, in the order of the rounds. With a database, it stays there."""
        by_shape: dict[Shape, list[Relation]] = {}
        for each in self.tables.relations.values():
            if each.size > each.given and not each.shape.is_helper:
                by_shape.setdefault(each.shape, []).append(each)
        return {
            shape: StoredRows(database, self.duck.save(_derived(relations)), shape.size)
            if database and shape.kind in SHOWN
            else self.read(relations)
            for shape, relations in by_shape.items()
        }


def _with_inputs(site: Site, given: Row, rows: list[Row]) -> Iterable[Row]:
    """Each row once. A call may give back a term that is equal to its input in place of that."""
    if len(given) == site.told.size:
        return [given] * bool(rows)
    inputs = dict(zip(site.inputs, given, strict=True))
    return {tuple([inputs.get(place, each) for place, each in enumerate(row)]) for row in rows}


def _derived(relations: list[Relation]) -> str:
    """The rank, and then the terms."""
    queries = []
    for each in relations:
        key = [] if each.key is None else [f"{each.key:d} AS c0"]
        columns = ", ".join(["stamp AS rank", *key, *each.columns])
        queries.append(f"SELECT {columns} FROM {each.name} WHERE stamp > {GIVEN}")
    return " UNION ALL ".join(queries)
