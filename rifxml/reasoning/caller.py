"""Answer the calls of one run of a plan, within a budget of new values."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import NamedTuple

from ..diagnostics import Diagnostic
from ..engines.matching import StrangerMatcher, Unbound
from ..engines.memory import Memory
from ..engines.supervision.watch import Watch
from ..rules.analysis import Analysis
from ..rules.calls import Computer, Failed, failure_of
from ..rules.form import Aggregate, Call, Facts, Not, Row, Rule
from ..rules.plan import Site
from .active_domain import ActiveDomain


class Budget:
    """How far a search may go in making new values. With no bounds, it goes on to the end."""

    def __init__(
        self, generations: dict[int, int], depth: int | None = None, width: int = 0
    ) -> None:
        self.generations = generations  # how many calls each computed value is from the given ones
        self.depth, self.width = depth, width
        self.made: Counter[Rule] = Counter()


class Shortfall(NamedTuple):
    """A rule may have given less than it should. With no reason, only the budget stopped it."""

    rule: Rule
    reason: Diagnostic | None


class BudgetedCaller:
    """The Caller that a search gives to its engine."""

    def __init__(
        self,
        analysis: Analysis,
        computer: Computer,
        domain: ActiveDomain,
        budget: Budget,
        watch: Watch,
    ) -> None:
        self.domain = domain
        self.analysis, self.computer, self.budget, self.watch = analysis, computer, budget, watch
        self.entries = computer.numbering.entries
        self.matcher = StrangerMatcher(Memory(), computer, analysis.orderer)
        self.shortfalls: dict[tuple[Rule, bool], Shortfall] = {}
        # Once a negation may lack some facts, the strata after this one are not worth a call.
        self.last_stratum: int | None = None
        self.lineages: dict[frozenset[Hashable], frozenset[Hashable]] = {}  # each is kept once

    def take(self, facts: Facts) -> None:
        for shape, rows in facts.items():
            for row in rows:
                self.matcher.memory.add(shape, row, 0)

    def is_past_the_last(self, site: Site) -> bool:
        return self.last_stratum is not None and site.stratum > self.last_stratum

    def rows(self, site: Site, given: Row) -> list[Row]:
        if self.is_past_the_last(site):
            return []
        try:
            if isinstance(site.call, Not):
                return self.matched(site, site.call, given)
            rows = self.within_budget(site, site.call, given)
        except Failed as failed:
            raise failure_of(failed.failure, failed.call, site.rule.origin) from None
        return [given] * (not rows) if site.negated else rows

    def matched(self, site: Site, literal: Not, given: Row) -> list[Row]:
        try:
            if isinstance(literal, Aggregate):
                group = dict(zip(literal.groups, given, strict=True))
                members = self.matcher.members(literal, group)
                return self.bag(site, given, list(zip(*members, strict=True)) or [()])
            binding = dict(zip(sorted(literal.variables), given, strict=True))
            return [given] * (not self.matcher.holds(literal.body, binding))
        except Unbound as unbound:
            if (site.rule, True) not in self.shortfalls:
                reason = unbound.reason(site.rule.origin)
                self.shortfalls[site.rule, True] = Shortfall(site.rule, reason)
            return []

    def bag(self, site: Site, group: Row, columns: Sequence[Sequence[int]]) -> list[Row]:
        if self.is_past_the_last(site):
            return []
        if self.domain.stand_ins_of(chain(*columns)) - self.domain.stand_ins_of(group):
            return self.endless(site.rule, site.call)
        return [(*group, self.computer.numbering.bag(columns[0]))]

    def endless(self, rule: Rule, aggregate: Call | Not) -> list[Row]:
        message = "this aggregate takes in rdf:_1, rdf:_2 and so on, which have no end"
        hint = "the profile speaks of them all; keep to a class or a property of your own"
        reason = rule.origin.at(aggregate.element).say("cannot-decide", message, hint)
        self.shortfalls.setdefault((rule, True), Shortfall(rule, reason))
        return []

    def within_budget(self, site: Site, call: Call, given: Row) -> list[Row]:
        budget, before = self.budget, len(self.entries)
        generation = 1 + max([budget.generations.get(each, 0) for each in given], default=0)
        is_spent = budget.depth and (
            generation > budget.depth or budget.made[site.rule] > budget.width
        )
        if is_spent and site.makes_values:
            self.shortfalls[site.rule, False] = Shortfall(site.rule, None)
            if site.rule.number in self.analysis.must_be_complete:
                self.last_stratum = site.stratum
            return []
        rows = self.computer.solutions(call, site.inputs, given)
        if len(self.entries) > before:
            budget.generations.update(dict.fromkeys(range(before, len(self.entries)), generation))
            budget.made[site.rule] += 1
            if self.watch.is_trusting:
                self.trace(call, given, range(before, len(self.entries)))
            self.watch.made(site.rule.number, budget.made[site.rule])
        return rows

    def trace(self, call: Call, given: Row, made: range) -> None:
        """A call that makes a value from one of its own has gone round a circle."""
        # Each head of a rule has its own copy of the call.
        maker, makers = (call.element, call.shape), self.domain.makers
        earlier = frozenset[Hashable]().union(*(makers.get(each, ()) for each in given))
        if maker in earlier:
            self.watch.doubt()
        lineage = earlier | {maker}
        makers.update(dict.fromkeys(made, self.lineages.setdefault(lineage, lineage)))
