"""Run a stratum as SQL until it adds nothing, on any database."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import islice

from ...logic.digraphs import components
from ...rules.form import SHOWN, Aggregate, Atom, Shape, Var
from ...rules.plan import Plan, Site, Stratum, Use
from ...store.dialect import Dialect
from ..supervision.watch import Watch
from .joins import Join
from .relations import Mark, Pattern, Relation, Tables

# A longer UNION takes longer to plan than its parts would.
_QUERIES_IN_A_STATEMENT = 48
# From this size on, it pays to look up only the candidates in a relation.
_LARGE = 20_000
# How many times a row of a join is taken to come, in a sample that has to show too many rows.
_SAMPLE = 4
# A join with so many rows for each given one may be a runaway that has made no call yet.
_SUSPECT, _FEWEST_GIVEN = 1000, 20_000


@dataclass(eq=False)
class Work:
    """All that a stratum adds to one relation: by clauses, or by the calls of a site."""

    relation: Relation
    reads: list[Pattern] = field(default_factory=list)
    joins: list[Join] = field(default_factory=list)
    site: Site | None = None
    mark: Mark = Mark()
    rounds: int = 0


class Rounds(ABC):
    """The tables of one plan that needs no solver. Each engine makes the calls in its own way.

    If it `counts_facts`, it stops as soon as it is past their limit. Otherwise it may go on for a
    while, as clingo does.
    """

    def __init__(
        self, database: Dialect, plan: Plan, watch: Watch, *, splits: bool, counts_facts: bool
    ) -> None:
        assert not plan.needs_solver
        self.database, self.watch, self.counts_facts = database, watch, counts_facts
        self.tables = Tables(database, plan, splits)
        self.strata = [(each, self.work_of(each)) for each in plan.strata if each.clauses]
        self.rows = self.facts = self.given = 0

    @abstractmethod
    def answer(self, site: Site, asked: str, told: Relation) -> Iterator[Pattern]:
        """Add the rows that a site gives for a query's rows. Gives the patterns that have grown."""

    def work_of(self, stratum: Stratum) -> list[Work]:
        """What is read comes before what reads it, as far as that can be."""
        found: dict[Relation, Work] = {}
        for clause in stratum.clauses:
            join = Join(clause, self.tables)
            work = found.setdefault(join.relation, Work(join.relation))
            work.joins.append(join)
            work.reads += (each.pattern for each in join.positive)
        for site in stratum.sites:
            asked, told = (self.tables.pattern(_any(each)) for each in (site.asked, site.told))
            found[told.relation] = Work(told.relation, [asked], site=site)
        edges = {each: [p.relation for p in work.reads] for each, work in found.items()}
        groups = (sorted(each, key=lambda r: r.shape.kind in SHOWN) for each in components(edges))
        return [found[each] for group in groups for each in group if each in found]

    def saturate(self, works: list[Work]) -> None:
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

    def account(self, work: Work, gain: int) -> None:
        work.rounds += 1
        self.rows += gain
        self.facts += gain * (work.relation.shape.kind in SHOWN)
        self.watch.reach_round(work.rounds)
        self.watch.count(self.rows)
        self.watch.count_facts(self.facts * self.counts_facts)

    def derive(self, work: Work) -> Iterator[Pattern]:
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
            yield from self.tables.add(relation, self.only_new(union, relation))

    def try_out(self, candidates: str, relation: Relation, most: int) -> None:
        """One statement could fill the disk. Its first rows show if it is past the user's limit."""
        if most > (enough := _SAMPLE * (relation.size + self.watch.most_atoms)):
            sample = f"SELECT DISTINCT * FROM (SELECT * FROM ({candidates}) LIMIT {enough})"
            self.watch.count(self.rows + self.database.count(f"({sample})") - relation.size)

    def only_new(self, candidates: str, relation: Relation) -> str:
        columns = ", ".join(relation.columns)
        if not columns:
            return f"SELECT 1 FROM ({candidates}) LIMIT {1 - relation.size}"
        distinct = f"SELECT DISTINCT {columns} FROM ({candidates})"
        if not relation.size:
            return distinct
        if relation.size < _LARGE:
            return f"SELECT * FROM ({distinct}) ANTI JOIN {relation.name} USING ({columns})"
        return self.database.missing_from(relation.name, distinct, columns)

    def call(self, work: Work, site: Site) -> Iterator[Pattern]:
        """Each distinct input is computed once."""
        (asked,), mark = work.reads, work.mark
        if asked.size == mark.size:
            return
        work.mark = Mark(self.tables.stamp, asked.size)
        self.watch.enter(site.rule.number)
        columns = ", ".join([*asked.relation.columns, "stamp"])
        new = f"SELECT {columns} FROM {asked.relation.name} WHERE stamp > {mark.stamp}"
        yield from self.answer(site, new, work.relation)


def _any(shape: Shape) -> Use:
    return Use(shape, tuple(Var() for _ in range(shape.size)))


def members_of(site: Site) -> Shape | None:
    """The relation that has an aggregate's groups and members, if the plan has one for them."""
    first = site.call.body[0] if isinstance(site.call, Aggregate) and site.call.body else None
    return first.shape if isinstance(first, Atom) and first.shape.is_helper else None
