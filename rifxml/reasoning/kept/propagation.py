"""Derive what follows from a few facts more or less, in place, by matching what they touch."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...engines.matching import Binding, Unbound, unified, values_at
from ...logic.operations.differences import TELL_APART
from ...rules.calls import Failed, Trouble, failure_of
from ...rules.form import (
    EQUAL,
    FALSE,
    INCOMPLETE,
    UNSOUND,
    Body,
    Fact,
    Row,
    Rule,
    Shape,
    calls_in,
    leaves,
)
from ...rules.numbering import Clash
from ...standard.built_ins import ON_RDF_TERMS
from ...standard.names import PRED
from ..active_domain import ActiveDomain
from .effort import CountingComputer, CountingMatcher, Layers, NotInPlace
from .state import Kept
from .triggers import Trigger

# What these give for a term depends on the terms that are equal to it.
_SEE_EQUALITIES = {*TELL_APART, *ON_RDF_TERMS, PRED + "iri-string"}
_EQUALITIES_FOR_A_STEP = 200  # to copy


class Propagation:
    """The work of one call: a change, or a question with this goal."""

    def __init__(self, kept: Kept, goal: Rule | None, computer: CountingComputer) -> None:
        self.kept, self.journal, self.numbering = kept, kept.journal, kept.numbering
        self.computer = computer
        self.matcher = CountingMatcher(Layers(kept.layers), computer, kept.analysis.orderer)
        self.domain: ActiveDomain | None = None
        if kept.told.facts:
            # Of the rules, it looks only at those with a negation.
            rules = [*kept.analysis.negating, *filter(None, [goal])]
            self.domain = ActiveDomain(replace(kept.loaded, rules=rules), goal, {})
        self.agenda: dict[int, list[tuple[Trigger, Row]]] = {}  # by the levels of the rules

    def run(self, new: Iterable[Fact], first: int) -> None:
        """The facts have been added. The terms from the `first` on are new."""
        for fact in new:
            self.arrive(*fact)
        while self.tell(first) or self.agenda:
            first = len(self.numbering.entries)
            while self.agenda:
                # A negation is judged only after all that it looks at.
                for trigger, row in self.agenda.pop(min(self.agenda)):
                    self.fire(trigger, row)
        self.finish()

    def retract(self, gone: list[Fact]) -> list[Fact]:
        """Remove given facts, and all that follows from them. Then put back what still follows.

        Gives those that are lost.
        """
        kept, doubtful = self.kept, dict.fromkeys(gone)
        for fact in (pending := list(gone)):
            new = [each for each in self.consequences(fact) if each not in doubtful]
            doubtful |= dict.fromkeys(new)
            pending += new
        for fact in gone:
            self.journal.discard_fact(kept.given, *fact)
        for fact in pending[len(gone) :]:
            self.journal.discard_fact(kept.derived, *fact)
        for fact in [each for each in doubtful if self.still_follows(each)]:
            self.add(*fact)
        self.run((), len(self.numbering.entries))
        return [each for each in doubtful if not self.matcher.memory.has(*each)]

    def consequences(self, fact: Fact) -> set[Fact]:
        """The derived facts that one rule gives with the help of this one."""
        found, derived = set[Fact](), self.kept.derived.facts
        for rule, atom, rest, _ in self.kept.triggers.of(*fact):
            if rest is None:
                raise NotInPlace  # its absence could give more
            binding = unified(atom.terms, fact.row, {})
            heads = () if binding is None else self.heads(rule, rest, binding)
            found.update(_fact_of(rule, each) for each in heads)
        return {each for each in found if each.row in derived.get(each.shape, ())}

    def still_follows(self, fact: Fact) -> bool:
        analysis, (shape, row) = self.kept.analysis, fact
        if shape == FALSE:
            rules, row = [analysis.rules[row[0]]], ()
        else:
            rules = analysis.dependencies.heads.fitting(fact)
        for rule in rules:
            binding = unified(rule.head.terms, row, {})
            if binding is not None and next(self.heads(rule, rule.body, binding), None) is not None:
                return True
        return False

    def tell(self, first: int) -> bool:
        """Give a profile the new terms. Gives whether it had not had them all."""
        if self.domain is None:
            return False
        told, facts = self.kept.told, self.domain.facts(self.kept.told.facts, first).items()
        new = [(s, row) for s, rows in facts for row in rows if row not in told.facts[s]]
        for shape, row in new:
            self.journal.add_fact(told, shape, row, -1)
            self.arrive(shape, row)
        return bool(new)

    def arrive(self, shape: Shape, row: Row) -> None:
        for trigger in self.kept.triggers.of(shape, row):
            if trigger.rest is None or self.kept.undefined.facts:
                raise NotInPlace  # it could take a conclusion back
            self.agenda.setdefault(trigger.level, []).append((trigger, row))

    def fire(self, trigger: Trigger, row: Row) -> None:
        rule, atom, rest, _ = trigger
        self.computer.effort.spend()
        assert rest is not None
        binding, is_current = unified(atom.terms, row, {}), self.is_current(row)
        if binding is not None and is_current:
            # The facts must not change while they are matched.
            for head in dict.fromkeys(self.heads(rule, rest, binding)):
                self.conclude(rule, head)

    def is_current(self, row: Row) -> bool:
        """Whether no equality has put another term in the place of one of its own."""
        return not self.numbering.parents or self.numbering.parents.keys().isdisjoint(row)

    def heads(
        self, rule: Rule, body: Body, binding: Binding, matcher: CountingMatcher | None = None
    ) -> Iterator[Row]:
        """The rule's head for each way in which these of its conditions hold."""
        self.computer.effort.watch.enter(rule.number)
        terms, places = rule.head.terms, range(len(rule.head.terms))
        try:
            for found in (matcher or self.matcher).matches(body, binding, set()):
                if not rule.head.variables <= found.keys():
                    raise NotInPlace
                yield tuple(map(int, values_at(terms, places, found)))
        except Unbound:
            raise NotInPlace from None
        except Failed as failed:
            raise failure_of(failed.failure, failed.call, rule.origin) from None

    def conclude(self, rule: Rule, row: Row) -> None:
        shape, row = _fact_of(rule, tuple(map(self.numbering.find, row)))
        if shape in (INCOMPLETE, UNSOUND):
            raise NotInPlace
        if shape == EQUAL:
            self.equate(*row)
        else:
            self.add(shape, row)

    def add(self, shape: Shape, row: Row) -> None:
        if not self.matcher.memory.has(shape, row):
            self.journal.add_fact(self.kept.derived, shape, row)
            self.arrive(shape, row)

    def equate(self, left: int, right: int) -> None:
        """One term takes the place of the other in each fact, which then arrives anew."""
        if left == right:
            return
        numbering, kept = self.numbering, self.kept
        if not self.can_equate({left, right}):
            raise NotInPlace
        # Earlier results share these.
        self.journal.set(numbering, "parents", dict(numbering.parents))
        self.journal.set(numbering, "reasons", dict(numbering.reasons))
        own = {each: [*numbering.members(each)] for each in (left, right)}
        self.journal.set(numbering, "classes", numbering.classes | own)
        self.computer.effort.spend(len(numbering.parents) / _EQUALITIES_FOR_A_STEP)
        try:
            numbering.equate(left, right, ())
        except Clash:
            raise NotInPlace from None
        lost = left if left in numbering.parents else right
        rules = kept.analysis.rules
        if any(lost in leaf.terms for r in rules for leaf, _ in leaves((r.head, *r.body))):
            raise NotInPlace
        self.restate(lost)

    def can_equate(self, roots: set[int]) -> bool:
        """Whether an equality could change nothing but the facts that hold its terms."""
        analysis = self.kept.analysis
        calls = (call.shape.kind for rule in analysis.rules for call in calls_in(rule.body))
        if analysis.negating or self.domain or not _SEE_EQUALITIES.isdisjoint(calls):
            return False
        # Terms with equal parts would be equal too.
        numbering = self.numbering
        in_nodes = (each for number, node in numbering.nodes() for each in (number, *node.parts))
        return not numbering.described and roots.isdisjoint(map(numbering.find, in_nodes))

    def restate(self, lost: int) -> None:
        for layer in self.kept.given, self.kept.derived:
            for shape, rows in [each for each in layer.facts.items() if each[0] != FALSE]:
                holding = (layer.rows(shape, (place,), (lost,)) for place in range(shape.size))
                for row in {row for each in holding for row in each}:
                    source, restated = rows[row], tuple(map(self.numbering.find, row))
                    self.journal.discard_fact(layer, shape, row)
                    if restated not in rows:
                        self.journal.add_fact(layer, shape, restated, source)
                        self.arrive(shape, restated)

    def finish(self) -> None:
        """Only an engine can tell whether a call that has failed counts."""
        if any(trouble == Trouble.FAILURE for _, trouble in self.computer.incidents):
            raise NotInPlace


def _fact_of(rule: Rule, head: Row) -> Fact:
    """That a constraint is broken is noted with its number."""
    return Fact(rule.head.shape, (rule.number,) if rule.head.shape == FALSE else head)
