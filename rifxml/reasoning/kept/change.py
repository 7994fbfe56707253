"""What adding and removing have in common: work in place, or else a run of the rules touched."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

from ...rules.dependencies import pattern_of
from ...rules.form import FALSE, Atom, Fact, Facts, Row, Rule, atoms_in
from ...rules.loading.removals import listed, unused
from ..task import Task, within_bounds
from .derivation import counting_incidents, derivation_of
from .effort import CountingComputer, Effort, Layers, NotInPlace
from .propagation import Propagation
from .state import Kept


class Change:
    """One call of add or of remove. If it `insists`, rules that go on run into the limits."""

    def __init__(self, kept: Kept, task: Task, insists: bool) -> None:
        if kept.loaded.productions or kept.undefined.facts:
            raise NotInPlace
        self.kept, self.loaded, self.journal = kept, kept.loaded, kept.journal
        self.task, self.insists = task, insists
        self.first = len(kept.numbering.entries)
        self.journal.let_grow(kept.numbering)
        # A given fact keeps its own terms, whatever is equal to them.
        self.numbering = copy(kept.numbering)
        self.numbering.parents = {}

    def is_given(self, fact: Fact) -> bool:
        return fact.row in self.loaded.facts.get(fact.shape, ())

    def touched_by(self, facts: Iterable[Fact], more: Iterable[Rule] = ()) -> set[Rule]:
        """The rules that read these facts, some `more`, and all that depend on them."""
        kept = self.kept
        reading = {trigger.rule for each in facts for trigger in kept.triggers.of(*each)}
        needing = kept.analysis.dependencies.needing(reading.union(more))
        return {each for each in needing if isinstance(each, Rule)}

    @contextmanager
    def propagation(self, touched: Callable[[], set[Rule]]) -> Iterator[Propagation]:
        """For work in place, on these rules at most."""
        kept, journal, analysis = self.kept, self.journal, self.kept.analysis
        # With no strata, a fact can leave another undefined without any negation's matching it.
        needs_strata = analysis.is_cyclic and not touched().isdisjoint(analysis.negating)
        if needs_strata and self.loaded.externals:
            raise NotInPlace  # one could be called before the negation that guards it is judged
        journal.let_grow(kept.numbering)
        with within_bounds(self.task, self.loaded) as (watch, server):
            computer = CountingComputer(self.loaded, server, Effort(kept.size, watch))
            yield Propagation(kept, None, computer)
            if computer.incidents or kept.incidents:
                self.judge_incidents(computer)
        certain = kept.given.facts, kept.told.facts
        if needs_strata and not analysis.strata_by_schema(certain, [kept.derived.facts]):
            raise NotInPlace

    def judge_incidents(self, computer: CountingComputer) -> None:
        kept, mark = self.kept, self.journal.mark()
        self.journal.let_grow(kept.numbering)
        incidents = counting_incidents(kept.model(kept.analysis, computer))
        self.journal.back_to(mark)
        if not incidents.keys() >= kept.incidents.keys():
            raise NotInPlace  # another may count in place of one that no longer does
        self.journal.set(kept, "incidents", incidents)

    def require_no_profile_or_equality(self) -> None:
        """With these, nearly all that is derived could rest on any fact."""
        if self.kept.told.facts or self.kept.analysis.equations:
            raise NotInPlace

    def forget_unused(self, lost: Iterable[Fact]) -> None:
        numbers = (number for each in lost if each.shape != FALSE for number in each.row)
        facts = self.kept.given.facts, self.kept.derived.facts
        self.journal.forget(self.kept.numbering, unused(numbers, self.loaded, *facts))

    def derive_again(self, touched: set[Rule], gone: Iterable[Fact] = ()) -> None:
        """An engine runs these rules, on the facts that the others have given."""
        kept, journal = self.kept, self.journal
        self.require_no_profile_or_equality()
        stale = {each for rule in touched for each in self.derived_by(rule)}
        fresh = set(self.rerun(touched, stale)) if touched else set()
        for fact in stale - fresh:
            journal.discard_fact(kept.derived, *fact)
        for fact in fresh - stale:
            if not Layers(kept.layers).has(*fact):
                journal.add_fact(kept.derived, *fact)
        self.forget_unused((*gone, *stale - fresh))

    def derived_by(self, rule: Rule) -> list[Fact]:
        """All that it may have derived."""
        rows = _matching(Layers([self.kept.derived]), rule.head)
        is_a_constraint = rule.head.shape == FALSE
        return [Fact(rule.head.shape, e) for e in rows if not is_a_constraint or rule.number in e]

    def rerun(self, touched: set[Rule], stale: set[Fact]) -> Iterable[Fact]:
        kept, giving = self.kept, self.kept.analysis.dependencies.heads.giving
        heads = (pattern_of(each.head) for each in touched if each.head.shape != FALSE)
        # A stale fact may be another rule's too.
        running = touched.union(*map(giving, heads))
        facts: Facts = {}
        for atom in {pattern_of(a): a for rule in running for a in atoms_in(rule.body)}.values():
            rows = (e for e in _matching(Layers(kept.layers), atom) if (atom.shape, e) not in stale)
            facts.setdefault(atom.shape, {}).update(dict.fromkeys(rows, 0))
        numbers = frozenset(each.number for each in running)
        knowledge = replace(self.loaded, facts=facts, running=numbers)
        derivation = derivation_of(self.task, knowledge, self.insists)
        if derivation is None or derivation.undefined:
            raise NotInPlace
        kept.numbering.take(derivation.gain)
        others = {key: each for key, each in kept.incidents.items() if key[0] not in numbers}
        self.journal.set(kept, "incidents", others | derivation.incidents)
        return listed(derivation.derived)

    def finish(self) -> None:
        kept, most = self.kept, self.task.bounds.facts
        if most and sum(map(len, kept.derived.facts.values())) > most:
            raise NotInPlace  # an engine says which rule is to blame
        self.journal.set(kept, "traits", kept.traits_with(self.first))
        self.journal.set(kept, "notes", {})
        self.journal.set(kept, "has_changed", True)


def _matching(facts: Layers, atom: Atom) -> Collection[Row]:
    """The rows with an atom's constants."""
    constants = {place: term for place, term in enumerate(atom.terms) if isinstance(term, int)}
    return facts.rows(atom.shape, tuple(constants), tuple(constants.values()))
