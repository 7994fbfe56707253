"""Answer a question from the kept model. All that this adds to it is taken back afterwards."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from ...diagnostics import CannotDecide, Diagnostic
from ...engines.memory import Memory
from ...engines.supervision.watch import Watch
from ...rules.calls import Supplier
from ...rules.form import FALSE, Row, Rule, aggregates_in
from ...rules.knowledge import Knowledge, Production
from ...rules.loading.documents import only_warnings
from ...rules.loading.list_nodes import match_list_nodes
from ...rules.loading.questions import Question, QuestionLoader
from ...rules.passes.horn_rules import are_horn
from ...rules.semantics import require_semantics
from ...syntax.rdf.graphs import Graph
from ..inquiries.base import Report, Verdict
from ..inquiries.one_model import OneModelInquiry
from ..inquiries.productions import final_listing
from ..model import Model
from ..proofs.record import Record
from ..search import ConstraintSearch, Search
from ..task import Task, Work, within_bounds
from ..warnings import Warnings
from .derivation import has_sorts
from .effort import CountingComputer, CountingMatcher, Effort, Layers, NotInPlace
from .propagation import Propagation
from .state import Kept
from .vocabulary import Vocabulary


class KeptBasis:
    """The Basis of one question."""

    def __init__(self, kept: Kept) -> None:
        self.kept, self.first = kept, len(kept.numbering.entries)
        kept.journal.let_grow(kept.numbering)

    def load(self, question: Question | None) -> tuple[Knowledge, Rule | None]:
        knowledge = _with_own_parts(self.kept.loaded)
        vocabulary = Vocabulary(self.kept, self.first)
        if question is None:
            knowledge.warnings = vocabulary.renewed(knowledge.warnings, None)
            return _detached(knowledge), None
        if isinstance(question.formula, Graph) and not knowledge.has_graph:
            raise NotInPlace
        loader = QuestionLoader(knowledge, question)
        rules = knowledge.documents[0].parsed.source.name
        knowledge.warnings += only_warnings(loader.findings(), rules)
        is_classical = knowledge.semantics == "classical"
        try:
            goal = loader.goal()
        except CannotDecide:
            if is_classical:
                raise NotInPlace from None
            raise
        needs_a_prover = is_classical and (knowledge.is_first_order or not are_horn(knowledge))
        if needs_a_prover or has_sorts(knowledge):
            raise NotInPlace
        if knowledge.numbering.described:
            match_list_nodes(knowledge, [goal])
        knowledge.warnings = vocabulary.renewed(knowledge.warnings, loader.subject)
        return knowledge, goal

    def reports(
        self, task: Task, knowledge: Knowledge, goal: Rule | None, work: Work
    ) -> Iterator[Report]:
        with within_bounds(task, knowledge) as (watch, server):
            yield from work(_Inquiry(self, knowledge, goal, watch, server))


def _with_own_parts(knowledge: Knowledge) -> Knowledge:
    """It has copies of the small things that the loading of a question adds to."""
    names = "rules", "warnings", "negated", "needs", "implications", "sorts", "operators"
    copies = {name: getattr(knowledge, name).copy() for name in (*names, "flawed_iris")}
    return replace(knowledge, **copies)


def _detached(knowledge: Knowledge) -> Knowledge:
    """Give it copies of all that a list of facts reads, and that later calls change."""
    knowledge.numbering, knowledge.spellings = knowledge.numbering.copy(), dict(knowledge.spellings)
    knowledge.rdflib = knowledge.rdflib.as_it_is()
    knowledge.facts = {shape: dict(rows) for shape, rows in knowledge.facts.items()}
    return knowledge


class _Inquiry(OneModelInquiry):
    """Its search is a look into the kept model."""

    computer: CountingComputer

    def __init__(
        self, basis: KeptBasis, loaded: Knowledge, goal: Rule | None, watch: Watch, serve: Supplier
    ) -> None:
        kept = basis.kept
        self.kept, self.first = kept, basis.first
        self.loaded, self.numbering, self.goal, self.watch = loaded, kept.numbering, goal, watch
        facts, spellings = kept.knowledge.facts, kept.knowledge.spellings
        self.knowledge = replace(loaded, numbering=kept.numbering, facts=facts, spellings=spellings)
        self.computer = CountingComputer(self.knowledge, serve, Effort(kept.size, watch))
        self.warnings, self.record = _Warnings(self), Record(self.knowledge)
        self.warnings.earlier = list(kept.of_actions)

    def new_search(
        self, kind: type[Search] = Search, on_equation: Callable[[Model, Row], None] | None = None
    ) -> Search:
        has_nothing_to_prove = kind is ConstraintSearch and not self.kept.derived.facts.get(FALSE)
        # An equality can be proved only while it is derived.
        if on_equation and self.numbering.parents and not has_nothing_to_prove:
            raise NotInPlace
        return _LookUp(self)

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        if self.knowledge.productions:
            return iter([final_listing(self, undefined)])
        return super().all_facts(count, undefined)

    def verdict_in(self, model: Model) -> Verdict:
        verdict = super().verdict_in(model)
        if self.knowledge.semantics != "stable" or verdict.answer != "no":
            return verdict
        facts = self.spelt_facts(model.derived, model)
        _detached(self.loaded)
        return verdict._replace(model=self.listing([facts], []))


class _LookUp(Search):
    """Matches the goal, once the profile has said what it does of the goal's own terms."""

    def __init__(self, inquiry: _Inquiry) -> None:
        self.inquiry, self.kept = inquiry, inquiry.kept
        self.knowledge, self.goal = inquiry.knowledge, inquiry.goal
        self.analysis = self.kept.analysis.with_goal(self.knowledge, self.goal)
        knowledge, loaded = self.knowledge, self.kept.loaded
        needs_more = (knowledge.negated, knowledge.needs) != (loaded.negated, loaded.needs)
        if needs_more or self.analysis.negating[-1:] == [self.goal]:
            require_semantics(self.analysis)

    def run(self, needs_all_answers: bool) -> Model:
        knowledge, goal = self.knowledge, self.analysis.goal
        true, possible = self.answers(goal, needs_all_answers) if goal else ({}, {})
        model = self.kept.model(self.analysis, self.inquiry.computer)
        for facts, rows in (model.derived, true), (model.undefined, possible):
            facts.update({goal.head.shape: rows} if goal and rows else {})
        if model.broken and not knowledge.ignores_constraints:
            if knowledge.semantics == "stable":
                raise NotInPlace  # which says in its own way that there is no model
            model.contradiction = model.broken[0]
        return model

    def answers(self, goal: Rule, needs_all: bool) -> tuple[dict[Row, int], dict[Row, int]]:
        """Those that are true, and those that are undefined."""
        kept, first = self.kept, self.inquiry.first
        propagation = Propagation(kept, goal, self.inquiry.computer)
        certain, hopeful = self.matchers(goal, propagation)
        most = None if needs_all and goal.head.terms else 1
        while True:
            propagation.run((), first)
            first = len(kept.numbering.entries)
            true = dict.fromkeys(islice(propagation.heads(goal, goal.body, {}, certain), most), 0)
            rows = propagation.heads(goal, goal.body, {}, hopeful) if hopeful else ()
            undefined = dict.fromkeys((row for row in rows if row not in true), 0)
            # The goal's calls may have made values, of which the profile has more to say.
            if not propagation.tell(first):
                propagation.finish()
                kept.traits_with(self.inquiry.first, goal)
                return true, undefined

    def matchers(
        self, goal: Rule, propagation: Propagation
    ) -> tuple[CountingMatcher, CountingMatcher | None]:
        """The second takes what is undefined for true, if anything is."""
        kept, domain = self.kept, propagation.domain
        matcher = partial(
            CountingMatcher, computer=self.inquiry.computer, orderer=self.analysis.orderer
        )
        certain = matcher(Layers(kept.layers))
        certain.stand_ins = domain.stand_ins if domain else set()
        if not kept.undefined.facts:
            return certain, None
        has_more = len(self.knowledge.implications) > len(kept.loaded.implications)
        if has_more or any(aggregates_in(goal.body)):
            raise NotInPlace
        hopeful = matcher(Layers([*kept.layers, kept.undefined]))
        certain.under_negation, hopeful.under_negation = hopeful, certain
        return certain, hopeful


class _Warnings(Warnings):
    """What takes a walk through the facts is done once for each state of them."""

    def __init__(self, inquiry: _Inquiry) -> None:
        super().__init__(inquiry.knowledge, inquiry.goal, inquiry.computer)
        numbering = self.numbering
        counted = numbering.census.of(numbering.entries)
        is_as_kept = all(counted[each][-1] < inquiry.first for each in numbering.kinds_of_moment())
        self.notes = inquiry.kept.notes if is_as_kept else {}

    def twins(self) -> dict[int, int]:
        if "twins" not in self.notes:
            self.notes["twins"] = super().twins()
        return self.notes["twins"]  # type: ignore[no-any-return]

    def twin_in(
        self, rule: Rule | Production, twins: dict[int, int], memory: Memory
    ) -> Diagnostic | None:
        notes = {} if self.goal and rule.number == self.goal.number else self.notes
        if (key := ("twin", rule.number)) not in notes:
            notes[key] = super().twin_in(rule, twins, memory)
        return notes[key]  # type: ignore[no-any-return]
