"""One run of a plan as SQL: each stratum in turn, until it adds nothing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import islice

from ...logic.digraphs import components
from ...rules.form import SHOWN, Aggregate, Atom, Facts, Row, Shape, Var
from ...rules.plan import Caller, Plan, Site, Stratum, Use
from ...store.database import Database
from ...store.duck import DuckDB
from ...store.rows import StoredRows, columns_of, source_of
from ..supervision.watch import Watch
from .joins import Join
from .relations import GIVEN, Mark, Pattern, Relation, Tables

# A longer UNION takes longer to plan than its parts would.
_QUERIES_IN_A_STATEMENT = 48
# From this size on, it pays to look up only the candidates in a relation.
_LARGE = 20_000
# How many times a row of a join is taken to come, in a sample that has to show too many rows.
_SAMPLE = 4
# A join with so many rows for each given one may be a runaway that has made no call yet.
_SUSPECT, _FEWEST_GIVEN = 1000, 20_000
# clingo takes as long for so many rows as DuckDB does for a statement.
_ROWS_FOR_A_STATEMENT = 200


@dataclass(eq=False)
class _Work:
    """All that a stratum adds to one relation: by clauses, or by the calls of a site."""

    relation: Relation
    reads: list[Pattern] = field(default_factory=list)
    joins: list[Join] = field(default_factory=list)
    site: Site | None = None
    mark: Mark = Mark()
    rounds: int = 0


class TooManyStatements(Exception):
    """The run has more rounds or rules than its data makes up for."""


class Evaluation:
    """Runs one plan that needs no solver, once.

    It gives up after `patience` statements, and more for more rows. If it `counts_facts`, it stops
    as soon as it is past their limit. Otherwise it may go on for a while, as clingo does.
    """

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
        assert not plan.needs_solver
        self.duck, self.caller, self.watch, self.patience = duck, caller, watch, patience
        self.tables = Tables(duck, plan, splits)
        self.strata = [(each, self.work_of(each)) for each in plan.strata if each.clauses]
        self.counts_facts = counts_facts
        self.rows = self.facts = self.given = 0
        self.bags = {shape for site in plan.sites if (shape := _members_of(site))}

    def work_of(self, stratum: Stratum) -> list[_Work]:
        """What is read comes before what reads it, as far as that can be."""
        found: dict[Relation, _Work] = {}
        for clause in stratum.clauses:
            join = Join(clause, self.tables)
            work = found.setdefault(join.relation, _Work(join.relation))
            work.joins.append(join)
            work.reads += (each.pattern for each in join.positive)
        for site in stratum.sites:
            asked, told = (self.tables.pattern(_any(each)) for each in (site.asked, site.told))
            found[told.relation] = _Work(told.relation, [asked], site=site)
        edges = {each: [p.relation for p in work.reads] for each, work in found.items()}
        groups = (sorted(each, key=lambda r: r.shape.kind in SHOWN) for each in components(edges))
        return [found[each] for group in groups for each in group if each in found]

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

    def saturate(self, works: list[_Work]) -> None:
        """The earliest work that has something new to read is always done next."""
        readers: dict[Pattern, set[int]] = {}
        for number, work in enumerate(works):
            for pattern in work.reads:
                readers.setdefault(pattern, set()).add(number)
        pending = list(range(len(works)))  # a heap
        waiting = set(pending)
        while pending:
            waiting.remove(number := heappop(pending))
            work = works[number]
            size = work.relation.size
            grown = list(self.call(work, work.site) if work.site else self.derive(work))
            for reader in {
                each for pattern in grown for each in readers.get(pattern, ())
            } - waiting:
                waiting.add(reader)
                heappush(pending, reader)
            self.account(work, work.relation.size - size)

    def account(self, work: _Work, gain: int) -> None:
        work.rounds += 1
        self.rows += gain
        self.facts += gain * (work.relation.shape.kind in SHOWN)
        self.watch.reach_round(work.rounds)
        self.watch.count(self.rows)
        self.watch.count_facts(self.facts * self.counts_facts)
        earned = (self.given + self.rows) // _ROWS_FOR_A_STATEMENT
        if self.patience and self.tables.stamp > self.patience + earned:
            raise TooManyStatements

    def derive(self, work: _Work) -> Iterator[Pattern]:
        stamp, relation = self.tables.stamp, work.relation
        queries = iter([(each, join.rule) for join in work.joins for each in join.queries(stamp)])
        while batch := list(islice(queries, _QUERIES_IN_A_STATEMENT)):
            _, rule = max(batch, key=lambda each: (not each[1].is_ours, each[0].size))
            self.watch.enter(rule.number)
            union = " UNION ALL ".join(query.sql for query, _ in batch)
            if sum(query.size for query, _ in batch) > _SUSPECT * (_FEWEST_GIVEN + self.given):
                self.watch.doubt()
            if self.watch.bounds.facts:
                self.try_out(union, relation, sum(query.most for query, _ in batch))
            yield from self.tables.add(relation, _only_new(union, relation))

    def try_out(self, candidates: str, relation: Relation, most: int) -> None:
        """One statement could fill the disk. Its first rows show if it is past the user's limit."""
        if most > (enough := _SAMPLE * (relation.size + self.watch.most_atoms)):
            sample = f"SELECT DISTINCT * FROM (SELECT * FROM ({candidates}) LIMIT {enough})"
            self.watch.count(self.rows + self.duck.count(f"({sample})") - relation.size)

    def call(self, work: _Work, site: Site) -> Iterator[Pattern]:
        """Each distinct input is computed once, in Python."""
        (asked,), mark = work.reads, work.mark
        if asked.size == mark.size:
            return
        work.mark = Mark(self.tables.stamp, asked.size)
        self.watch.enter(site.rule.number)
        columns = ", ".join([*asked.relation.columns, "stamp"])
        new = f"SELECT {columns} FROM {asked.relation.name} WHERE stamp > {mark.stamp}"
        answers = self.bags_of(site, new) if _members_of(site) else self.results_of(site, new)
        for rows in filter(None, answers):
            yield from self.tables.add_rows(work.relation, rows)

    def results_of(self, site: Site, asked: str) -> Iterator[list[Row]]:
        for batch in self.duck.batches(f"{asked} ORDER BY ALL"):
            yield [
                told
                for row in batch
                for told in _with_inputs(site, row[:-1], self.caller.rows(site, row[:-1]))
            ]

    def bags_of(self, site: Site, asked: str) -> Iterator[list[Row]]:
        """The members of an aggregate are grouped here, and reach Python only as lists."""
        shape, groups = _members_of(site), columns_of(len(site.inputs))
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


def _any(shape: Shape) -> Use:
    return Use(shape, tuple(Var() for _ in range(shape.size)))


def _members_of(site: Site) -> Shape | None:
    """The relation that has an aggregate's groups and members, if the plan has one for them."""
    first = site.call.body[0] if isinstance(site.call, Aggregate) and site.call.body else None
    return first.shape if isinstance(first, Atom) and first.shape.is_helper else None


def _with_inputs(site: Site, given: Row, rows: list[Row]) -> Iterable[Row]:
    """Each row once. A call may give back a term that is equal to its input in place of that."""
    if len(given) == site.told.size:
        return [given] * bool(rows)
    inputs = dict(zip(site.inputs, given, strict=True))
    return {tuple([inputs.get(place, each) for place, each in enumerate(row)]) for row in rows}


def _only_new(candidates: str, relation: Relation) -> str:
    columns = ", ".join(relation.columns)
    if not columns:
        return f"SELECT 1 FROM ({candidates}) LIMIT {1 - relation.size}"
    distinct = f"SELECT DISTINCT {columns} FROM ({candidates})"
    if not relation.size:
        return distinct
    if relation.size < _LARGE:
        return f"SELECT * FROM ({distinct}) ANTI JOIN {relation.name} USING ({columns})"
    known = f"SELECT {columns} FROM {relation.name} SEMI JOIN candidates USING ({columns})"
    return (
        f"WITH candidates AS MATERIALIZED ({distinct})"
        f" SELECT * FROM candidates ANTI JOIN ({known}) USING ({columns})"
    )


def _derived(relations: list[Relation]) -> str:
    """The rank, and then the terms."""
    queries = []
    for each in relations:
        key = [] if each.key is None else [f"{each.key:d} AS c0"]
        columns = ", ".join(["stamp AS rank", *key, *each.columns])
        queries.append(f"SELECT {columns} FROM {each.name} WHERE stamp > {GIVEN}")
    return " UNION ALL ".join(queries)
