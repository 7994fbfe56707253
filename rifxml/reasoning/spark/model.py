"""What a run on a cluster has found, and the ways to look into it without fetching it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...diagnostics.limits import MAX_ON_THE_DRIVER
from ...engines.incidents import around
from ...rules.calls import Incident, Trouble
from ...rules.form import (
    FRAME,
    SUBCLASS,
    Atom,
    Body,
    Call,
    Facts,
    Literal,
    Rule,
    Shape,
    Var,
    atoms_in,
    calls_in,
)
from ...rules.plan import Site
from ...rules.strata import Strata
from ...standard.names import RDF
from ...store.rows import columns_of
from ..model import Model
from .planning import helper
from .reading import Data, too_much
from .rounds import ClusterRounds, columns_in
from .terms import as_codes, listed


@dataclass(kw_only=True)
class ClusterModel(Model):
    """Its `derived` has only what speaks of the run itself, such as the broken constraints."""

    data: Data
    rounds: ClusterRounds
    given: dict[Shape, str] = field(default_factory=dict)  # the queries that the run started from

    def heads_of(self, rules: Sequence[Rule], seeds: Mapping[Shape, str]) -> None:
        """Run more rules on the finished facts. They conclude only helpers, which none reads."""
        self.rounds.run_also(self.analysis.planned(Strata([list(rules)], [])).plan, seeds)

    def incidents(self, trouble: Trouble) -> Iterator[tuple[Rule, Call, Incident]]:
        """The first that counts, for each call of each rule."""
        told = set[Call]()
        for site, tables in self.troubled:
            assert isinstance(call := site.call, Call)
            if call not in told and (found := self.first_that_counts(site, tables, trouble)):
                told.add(call)
                yield site.rule, call, found

    @cached_property
    def troubled(self) -> list[tuple[Site, dict[int, str]]]:
        """The sites that had trouble, each with a query for each kind of it."""
        queries: dict[Site, list[str]] = {}
        for site, tables in self.rounds.answers:
            if tables["troubles"].size:
                queries.setdefault(site, []).append(f"SELECT * FROM {tables['troubles'].sql}")
        found = []
        for site in sorted(queries, key=lambda each: each.rule.number):
            union = f"({' UNION ALL '.join(queries[site])})"
            kinds = self.data.cluster.rows(f"SELECT DISTINCT trouble FROM {union}")
            found.append((site, {kind: f"{union} WHERE trouble = {kind}" for (kind,) in kinds}))
        return found

    def first_that_counts(
        self, site: Site, tables: dict[int, str], trouble: Trouble
    ) -> Incident | None:
        """One counts if the other conditions of its rule hold. The driver makes that call again."""
        assert isinstance(call := site.call, Call)
        if trouble.value not in tables:
            return None
        inputs = tuple(call.terms[place] for place in site.inputs)
        asked, counts = (Atom(helper(len(inputs)), inputs) for _ in range(2))
        rule = replace(
            site.rule, head=counts, body=self.conditions(site.rule, call, asked, trouble)
        )
        self.heads_of([rule], {asked.shape: columns_in(tables[trouble.value], len(inputs))})
        if not (rows := self.rounds.derived(counts.shape)):
            return None
        columns, terms = columns_of(len(inputs)), self.data.terms
        tokens = f"(SELECT number, min(token) AS token FROM {terms.sql} GROUP BY number)"
        joins = "".join(f" JOIN {tokens} t{each} ON t{each}.number = {each}" for each in columns)
        order = ", ".join(f"t{each}.token" for each in columns) or "1"
        query = f"SELECT {as_codes(columns)} FROM ({rows}){joins} ORDER BY {order} LIMIT 1"
        ((given,),) = terms.fetched(query)
        self.computer.solutions(call, site.inputs, given)
        return Incident(site.inputs, given)

    def conditions(self, rule: Rule, call: Call, asked: Atom, trouble: Trouble) -> Body:
        """Those that can be judged without the call. Two with trouble do not excuse each other."""
        troubled = {site.call for site, _ in self.troubled}

        def is_judged(literal: Literal) -> bool:
            calls = list(calls_in((literal,)))
            # A term that holds the missing result was never made, and so would not be found.
            builds = trouble == Trouble.FAILURE and any(each.kind == "build" for each in calls)
            return not builds and troubled.isdisjoint(calls)

        left = list(filter(is_judged, around(rule.body, call) or ()))
        found: list[Literal] = [asked]
        bound = set(asked.variables)
        while ready := [each for each in left if self.can_be_judged(each, bound)]:
            found += ready
            left = [each for each in left if each not in ready]
        return tuple(found)

    def can_be_judged(self, literal: Literal, bound: set[Var]) -> bool:
        """If so, what it binds is added."""
        needs, gives = self.analysis.orderer.binding((literal,), frozenset(bound))
        bound |= gives if not needs else frozenset()
        return not needs

    def outline(self) -> tuple[Facts, Facts]:
        """The facts with a variable for each individual, as passes/schema_strata.py wants them.

        Those that have none come first. The others have ~ of a variable's first place.
        """
        shapes = {shape for shape, _ in self.rounds.tables.relations if not shape.is_helper}
        queries = {e: self.all_of(e) for e in shapes | self.given.keys() if e.size}
        queries = {shape: query for shape, query in queries.items() if query}
        named, outlines = self.named(queries), []
        for number, (shape, query) in enumerate(queries.items()):
            columns = columns_of(shape.size)
            joins = "".join(f" LEFT JOIN {named} n{c} ON n{c}.number = {c}" for c in columns)
            firsts = listed(f"array_position({listed(columns)}, {each}) - 1" for each in columns)
            codes = as_codes([f"n{each}.number" for each in columns])
            outlines.append(f"SELECT {codes}, {firsts}, {number} FROM ({query}){joins}")
        every = f"SELECT DISTINCT * FROM ({' UNION ALL '.join(outlines)})"
        rows = self.data.terms.fetched(f"{every} LIMIT {MAX_ON_THE_DRIVER + 1}") if outlines else []
        if len(rows) > MAX_ON_THE_DRIVER:
            what = (
                "to put this Naf or aggregate in a stratum, the schema and the owl:sameAs triples"
            )
            raise too_much(what, "write what the profile gives in one run, and use that as data")
        ground: Facts = {}
        with_variables: Facts = {}
        for row, firsts, number in rows:
            terms = tuple(~f if n is None else int(n) for n, f in zip(row, firsts, strict=True))
            facts = with_variables if None in row else ground
            facts.setdefault([*queries][number], {})[terms] = 0
        return ground, with_variables

    def all_of(self, shape: Shape) -> str:
        queries = filter(None, (self.given.get(shape), self.rounds.derived(shape)))
        columns = ", ".join(columns_of(shape.size))
        return " UNION ALL ".join(f"SELECT {columns} FROM ({each})" for each in queries)

    def named(self, queries: Mapping[Shape, str]) -> str:
        """A table of the terms that are no individuals: the rules' own, and those of the schema."""
        rules, terms, number = self.analysis.relevant, self.data.terms, self.data.lexicon.number
        constants = {t for r in rules for e in atoms_in((r.head, *r.body)) for t in e.terms}
        is_constant = terms.among("number", (number(e) for e in constants if isinstance(e, int)))
        parts = [f"SELECT number FROM {terms.sql} WHERE {is_constant}"]
        parts += [f"SELECT c0 FROM ({query})" for shape, query in queries.items() if shape.is_keyed]
        if SUBCLASS in queries:
            parts.append(f"SELECT explode(array(c0, c1)) FROM ({queries[SUBCLASS]})")
        if frames := queries.get(FRAME):
            atoms = (e for r in rules if r.is_ours for e in atoms_in(r.body) if e.shape == FRAME)
            keys = {number(key) for each in atoms if isinstance(key := each.terms[0], int)}
            is_a = self.data.number_of(RDF + "type")
            is_schema = f"{terms.among('c0', keys - {is_a})} AND c1 <> c2"
            parts.append(f"SELECT c2 FROM ({frames}) WHERE c0 = {is_a}")
            parts.append(f"SELECT explode(array(c1, c2)) FROM ({frames}) WHERE {is_schema}")
        return self.data.cluster.table(f"SELECT DISTINCT * FROM ({' UNION ALL '.join(parts)})").sql
