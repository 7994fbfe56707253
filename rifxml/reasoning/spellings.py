"""How the derived facts of a model are spelt: as the facts were that they are copied from."""

from collections.abc import Callable, Iterable
from functools import cached_property

from ..engines.copying import Copier, Trace
from ..engines.matching import unified
from ..rules.dependencies import pattern_of
from ..rules.form import Atom, Fact, Facts, Row, Rule
from ..rules.knowledge import Spellings
from ..rules.numbering import as_written
from ..rules.passes.sole_spellings import to_be_traced
from ..rules.printing import prefixed_terms
from ..store.rows import StoredRows, rows_holding
from .model import Model


class Tracer:
    """Finds the spellings of one model's facts, as they are asked for."""

    def __init__(self, model: Model) -> None:
        self.analysis, knowledge = model.analysis, model.analysis.knowledge
        self.numbering, self.traced = knowledge.numbering, to_be_traced(knowledge)
        self.derived, self.memory, self.live = (
            model.derived,
            model.hopeful.memory,
            dict[Rule, bool](),
        )
        self.terms = prefixed_terms(knowledge)
        self.copier = Copier(model.hopeful, self.traced, self.terms, self.is_general)

    @cached_property
    def found(self) -> Spellings:
        """At first, those of the given facts."""
        found: Spellings = {}
        find = self.numbering.find
        for (shape, row), spellings in self.analysis.knowledge.spellings.items():
            own = found.setdefault(Fact(shape, tuple(map(find, row))), {})
            rows = (tuple(map(find, each)) for each in spellings.values())
            own.update((as_written(each), each) for each in rows)
        return found

    def add(self, fact: Fact, spelt: Row) -> bool:
        """Gives whether that was news."""
        known = self.found.setdefault(fact, {})
        size = len(known)
        known[as_written(spelt)] = spelt
        return len(known) > size

    def of_all(
        self, facts: Facts, is_unwanted: Callable[[Fact], bool] = lambda _: False
    ) -> Spellings:
        """Those of these facts that hold a value with several spellings."""
        wanted = [
            Fact(shape, row)
            for shape, rows in (facts.items() if self.traced else ())
            for row in rows_holding(rows, self.traced)
            if not is_unwanted(Fact(shape, row))
        ]
        # The search for their sources asks mostly for these values.
        for each in (self.analysis.facts, self.derived) if wanted else ():
            for rows in (rows for rows in each.values() if isinstance(rows, StoredRows)):
                rows.holding(self.traced)
        self.work_out(wanted)
        return {fact: self.found[fact] for fact in wanted}

    def one(self, fact: Fact) -> Row:
        """For a given fact the first spelling, and else the first in the order of their texts."""
        if self.traced.isdisjoint(fact.row):
            return fact.row
        self.work_out([fact])
        rows = list(self.found[fact].values())
        if len(rows) == 1 or self.is_given(fact):
            return rows[0]
        return min(rows, key=lambda row: list(map(self.terms.term, row)))

    def is_given(self, fact: Fact) -> bool:
        return fact.row in self.analysis.facts.get(fact.shape, ())

    def is_general(self, fact: Fact) -> bool:
        rules = () if self.is_given(fact) else self.analysis.dependencies.heads.giving(fact)
        binding = self.analysis.orderer.binding
        return any(not rule.head.variables <= binding(rule.body).gives for rule in rules)

    def work_out(self, wanted: Iterable[Fact]) -> None:
        """Trace each fact back to given ones, and then carry their spellings forwards."""
        pending, new = list(wanted), list[Fact]()
        ways: list[tuple[Fact, Atom, Trace]] = []
        while pending:
            if (fact := pending.pop()) in self.found:
                continue
            if self.is_given(fact):
                self.add(fact, tuple(map(int, fact.row)))
                continue
            self.found[fact], size = {}, len(ways)
            new.append(fact)
            for rule in self.analysis.dependencies.heads.giving(fact):
                binding = unified(rule.head.terms, fact.row, {}) if self.may_fire(rule) else None
                if binding is not None:
                    traces = self.copier.traces(rule.body, binding, rule.head.variables)
                    ways += ((fact, rule.head, trace) for trace in traces)
            pending += (source for _, _, trace in ways[size:] for source in trace.facts)
            if len(ways) == size:
                self.add(fact, self.neutral(fact))
        self.carry(ways)
        # These follow only by way of a fact that some other model has.
        for fact in (each for each in new if not self.found[each]):
            self.add(fact, self.neutral(fact))

    def may_fire(self, rule: Rule) -> bool:
        """Most of a profile's rules speak of something that the data does not have."""
        if rule not in self.live:
            atoms = (each for each in rule.body if isinstance(each, Atom) and rule.is_ours)
            self.live[rule] = all(self.memory.has_some(*pattern_of(each)) for each in atoms)
        return self.live[rule]

    def neutral(self, fact: Fact) -> Row:
        return tuple(map(self.numbering.neutral, fact.row))

    def carry(self, ways: list[tuple[Fact, Atom, Trace]]) -> None:
        users: dict[Fact, list[tuple[Fact, Atom, Trace]]] = {}
        for way in ways:
            for source in way[2].facts:
                users.setdefault(source, []).append(way)
        while ways:
            fact, head, trace = ways.pop()
            for binding in self.copier.bindings(
                trace, lambda each: self.found[each].values(), head.variables
            ):
                spelt = (
                    term if isinstance(term, int) else binding.get(term, otherwise)
                    for term, otherwise in zip(head.terms, self.neutral(fact), strict=True)
                )
                if self.add(fact, tuple(spelt)):
                    ways += users.get(fact, ())
