"""One run of a plan on a cluster. Its tables stay, so that further clauses can look into them."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from ...diagnostics.stages import announce
from ...engines.incidents import alternatives
from ...engines.sql.relations import GIVEN, Pattern, Relation
from ...engines.sql.rounds import Rounds, Work
from ...engines.supervision.watch import Watch
from ...rules.form import Aggregate, Atom, Call, Not, Shape, Var
from ...rules.plan import Plan, Site, Stratum
from ...store.dialect import Table
from ...store.rows import columns_of
from ..active_domain import is_of_the_domain
from .calls import SCHEMAS, Asking, answered
from .planning import is_counted, renumbered, takes_apart
from .terms import TermTable, listed

# A call that still makes values after so many rounds may be in a circle through a profile's rules.
_ROUNDS_ON_TRUST = 30


class ClusterRounds(Rounds):
    """`answers` has all that the executors have sent for each site."""

    def __init__(
        self,
        terms: TermTable,
        plan: Plan,
        watch: Watch,
        *,
        splits: bool,
        progress: Callable[[int], None],
        has_stand_ins: bool,
    ) -> None:
        self.terms, self.cluster, self.lexicon = terms, terms.cluster, terms.lexicon
        self.plan = plan
        numbered = renumbered(plan, self.lexicon.number)
        super().__init__(self.cluster, numbered, watch, splits=splits, counts_facts=True)
        self.progress = progress
        self.answers: list[tuple[Site, dict[str, Table]]] = []
        self.reads_the_domain = any(is_of_the_domain(shape) for shape, _ in self.tables.relations)
        # The aggregates that take in one of the stand-ins for rdf:_1, rdf:_2 and so on.
        self.has_stand_ins, self.endless = has_stand_ins, list[Site]()

    def work_of(self, stratum: Stratum) -> list[Work]:
        """Negations and aggregates come last, and an inner one before the one that holds it."""
        late = (each.told for each in reversed(stratum.sites) if isinstance(each.call, Not))
        places = {told: place for place, told in enumerate(late)}
        return sorted(super().work_of(stratum), key=lambda e: places.get(e.relation.shape, -1))

    def run(self, given: Mapping[Shape, str]) -> None:
        for (shape, key), relation in self.tables.relations.items():
            if query := given.get(shape):
                test = "" if key is None else f" WHERE c0 = {key:d}"
                columns = ", ".join(relation.columns) or "1"
                self.tables.add(relation, f"SELECT DISTINCT {columns} FROM ({query}){test}", True)
        self.given = sum(each.size for each in self.tables.relations.values())
        for _, works in self.strata:
            self.saturate(works)

    def run_also(self, plan: Plan, seeds: Mapping[Shape, str]) -> None:
        """A plan that adds only to relations of its own. Each of the `seeds` gives one its rows."""
        strata = [self.work_of(each) for each in renumbered(plan, self.lexicon.number).strata]
        for shape, query in seeds.items():
            relation = self.relation(shape)
            self.tables.add(relation, self.only_new(query, relation))
        for works in strata:
            self.saturate(works)

    def relation(self, helper: Shape) -> Relation:
        return self.tables.relation(helper, [Var()] * helper.size)

    def derived(self, shape: Shape) -> str:
        """A query for what the rules have added, or else nothing."""
        queries = []
        for (own, key), each in self.tables.relations.items():
            if own == shape and each.size > each.given:
                columns = ", ".join([f"{key}L AS c0"] * (key is not None) + each.columns) or "one"
                queries.append(f"SELECT {columns} FROM {each.name} WHERE stamp > {GIVEN}")
        return " UNION ALL ".join(queries)

    def account(self, work: Work, gain: int) -> None:
        super().account(work, gain)
        if work.site and work.site.makes_values and work.rounds > _ROUNDS_ON_TRUST:
            self.watch.doubt()
        announce(f"running the rules, round {self.watch.round:,}, {self.rows:,} atoms")
        self.progress(self.rows)

    def answer(self, site: Site, asked: str, told: Relation) -> Iterator[Pattern]:
        if isinstance(call := site.call, Call):
            query = self.with_terms(site, asked)
        elif isinstance(call, Aggregate):
            query = self.with_members(site, call, asked)
        else:
            yield from self.tables.add(told, self.without(asked, self.holding(call)))
            return
        own = call if isinstance(call, Call) else None
        others = alternatives(site.rule.body, own) if own else []
        self.terms.add_held()
        job = self.lexicon.packed(
            Asking(own, site.inputs, site.negated, others, self.reads_the_domain)
        )
        tables = self.cluster.mapped(query, partial(answered, job), SCHEMAS)
        self.answers.append((site, tables))
        self.terms.add(tables["terms"])
        if tables["told"].size:
            rows = columns_in(tables["told"].sql, site.told.size)
            # Each spelling of a list has given its own.
            rows = f"SELECT DISTINCT * FROM ({rows})" if takes_apart(site) else rows
            yield from self.tables.add(told, rows)

    def holding(self, literal: Not) -> Relation:
        (atom,) = literal.body
        assert isinstance(atom, Atom)
        return self.relation(atom.shape)

    @staticmethod
    def without(asked: str, denied: Relation) -> str:
        on = " AND ".join(f"a.{each} = b.{each}" for each in denied.columns) or "true"
        lacking = f" ANTI JOIN {denied.name} b ON {on}" if denied.size else ""
        return f"SELECT * FROM ({asked}) a{lacking}"

    def with_terms(self, site: Site, asked: str) -> str:
        """After a first column that says nothing, what describes each input."""
        columns, size = columns_of(len(site.inputs)), self.relation(site.asked).size
        cells, joins = "".join(f", struct(d{each}.*)" for each in columns), ""
        for column in columns:
            numbers = f"SELECT {column} AS number FROM ({asked})"
            described = self.terms.described(numbers, size, column == "c0" and takes_apart(site))
            joins += f" JOIN {described} d{column} ON d{column}.number = a.{column}"
        return f"SELECT 1{cells} FROM ({asked}) a{joins}"

    def with_members(self, site: Site, aggregate: Aggregate, asked: str) -> str:
        """Each group, with the size of its bag or with each member and how many `times` it is."""
        members, groups = self.holding(aggregate), columns_of(len(site.inputs))
        is_a_count = is_counted(aggregate, site.rule)
        if not members.size:
            return f"SELECT {listed(groups)}, {0 if is_a_count else 'NULL'} FROM ({asked})"
        on = " AND ".join(f"a.{each} = b.{each}" for each in groups) or "true"
        wanted = f"(SELECT b.* FROM {members.name} b SEMI JOIN ({asked}) a ON {on})"
        if self.has_stand_ins and self.takes_a_stand_in(wanted, groups, members.columns):
            self.endless.append(site)
        by_group = f" GROUP BY {', '.join(groups)}" * bool(groups)
        keys = "".join(f"{each}, " for each in groups)
        if is_a_count:
            bags, bag = f"SELECT {keys}count(*) AS bag FROM {wanted}{by_group}", "coalesce(bag, 0)"
        else:
            values = f"""SELECT {keys}c{len(groups)} AS number, count(*) AS times
                FROM {wanted} GROUP BY ALL"""
            bags = f"""SELECT {keys}collect_list(struct(term, is_ambiguous, times)) AS bag
                FROM ({values}) JOIN {self.terms.described(values, members.size)} USING (number)"""
            bags, bag = bags + by_group, "bag"
        own = listed(f"a.{each}" for each in groups)
        return f"SELECT {own}, {bag} FROM ({asked}) a LEFT JOIN ({bags}) b ON {on}"

    def takes_a_stand_in(self, members: str, groups: list[str], columns: list[str]) -> bool:
        counted = f"explode(array_except({listed(columns[len(groups) :])}, {listed(groups)}))"
        numbers = f"(SELECT {counted} AS number FROM {members})"
        ours = f"(SELECT number FROM {self.terms.sql} WHERE holds_ours)"
        return bool(self.cluster.count(f"{numbers} SEMI JOIN {ours} USING (number)"))


def columns_in(table: str, width: int, more: str = "") -> str:
    """A query with a column for each of a table's `numbers`."""
    columns = [f"numbers[{place}] AS c{place}" for place in range(width)] + [more] * bool(more)
    return f"SELECT {', '.join(columns) or '1'} FROM {table}"
