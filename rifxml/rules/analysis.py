"""What can be told of the rules before they run, and the plans that the passes make of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from ..logic.digraphs import cycles
from ..logic.operations.differences import TELL_APART
from ..logic.values import symbol
from ..standard.names import IRI, RDF
from .binding_order import Orderer
from .dependencies import Dependencies
from .form import EQUAL, Atom, Call, Facts, Rule, Var, calls_in, negations, rewritten
from .knowledge import Knowledge
from .passes.counter_bounds import with_counters_bounded
from .passes.definitions import is_definition
from .passes.early_built_ins import waiting_calls
from .passes.free_choices import is_free_choice
from .passes.magic_sets import MagicSets
from .passes.one_stranger import treat_strangers_alike
from .passes.partial_models import must_be_complete
from .passes.relevance import relevant_rules
from .passes.schema_strata import schema_strata
from .passes.unasked_facts import with_typings_on_demand, without_memberships
from .plan import Gap, Plan
from .planning import Planner
from .relations import Relations
from .strata import Strata, levels_of, strata_of
from .switches import Pass

_Leaf = TypeVar("_Leaf", bound=Atom | Call)


def under_equalities(knowledge: Knowledge) -> Facts:
    """The given facts, with the root of each term in its place."""
    find = knowledge.numbering.find
    return {
        shape: {tuple(map(find, row)): source for row, source in rows.items()}
        for shape, rows in knowledge.facts.items()
    }


class Analysis:
    """The rules and facts as they are under the equalities found so far.

    Unless it `takes_all_rules`, its plans need only answer the goal.
    """

    def __init__(
        self,
        knowledge: Knowledge,
        goal: Rule | None,
        takes_all_rules: bool = False,
        restated: Facts | None = None,
    ) -> None:
        """`restated` are the given facts under the equalities, if the caller has them."""
        self.knowledge, self.passes = knowledge, knowledge.passes
        self.rules, self.facts = knowledge.rules, knowledge.facts if restated is None else restated
        if knowledge.numbering.parents:
            self.rules = list(map(self._under_equalities, self.rules))
            self.facts = under_equalities(knowledge) if restated is None else restated
        self.takes_all_rules = takes_all_rules or goal is None or Pass.RELEVANCE not in self.passes
        self.goal = goal and self.rules[goal.number]
        self.equations = [rule for rule in self.rules if rule.head.shape == EQUAL]
        self.orderer = Orderer(waiting_calls(knowledge))

    def with_goal(self, knowledge: Knowledge, goal: Rule | None) -> "Analysis":
        """That of these rules and a goal after them, at a cost that depends little on the rules.

        The goal's terms are roots.
        """
        found, more = object.__new__(Analysis), [goal] if goal else []
        found.knowledge, found.passes, found.facts = knowledge, self.passes, self.facts
        found.rules, found.goal, found.equations = self.rules + more, goal, self.equations
        # Each rule has a part in a stable model.
        is_whole = goal is None or knowledge.semantics == "stable"
        found.takes_all_rules = is_whole or Pass.RELEVANCE not in self.passes
        found.orderer = Orderer(self.orderer.waits)
        found.dependencies = self.dependencies.with_last(more)
        found.negating = self.negating + [each for each in more if any(negations(each.body))]
        found.choosing, found.is_cyclic = self.choosing, self.is_cyclic
        return found

    def _under_equalities(self, rule: Rule) -> Rule:
        body = rewritten(rule.body, lambda each: (self._with_roots(each),))
        return replace(rule, head=self._with_roots(rule.head), body=body)

    def _with_roots(self, leaf: _Leaf) -> _Leaf:
        find = self.knowledge.numbering.find
        return replace(leaf, terms=tuple(t if isinstance(t, Var) else find(t) for t in leaf.terms))

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.rules)

    @cached_property
    def relevant(self) -> list[Rule]:
        if (running := self.knowledge.running) is not None:
            return [rule for rule in self.rules if rule.number in running]
        return self.rules if self.takes_all_rules else relevant_rules(self.rules, self.dependencies)

    @cached_property
    def negating(self) -> list[Rule]:
        """The rules whose conclusions more facts could take back."""
        return [r for r in self.rules if any(negations(r.body))]

    @cached_property
    def choosing(self) -> list[Rule]:
        """The branches of the Ors in heads."""
        return [rule for rule in self.rules if rule.is_optional]

    @cached_property
    def comparing(self) -> list[Rule]:
        """The rules whose conclusions more equalities could take back."""
        return [r for r in self.rules if any(c.shape.kind in TELL_APART for c in calls_in(r.body))]

    @cached_property
    def is_cyclic(self) -> bool:
        """Whether a Naf may depend on its own rule. With a profile's rules, the data decides."""
        return bool(self.negating) and any(self.dependencies.negative_cycles())

    def relations(self, plan: Plan) -> Relations:
        return Relations(plan, splits=Pass.SPLIT_RELATIONS in self.passes)

    def planned(self, strata: Strata) -> Relations:
        planner = Planner(self.orderer, fills_gaps=self.goal is not None)
        return self.relations(planner.add_strata(strata))

    @cached_property
    def forward(self) -> Relations:
        """The plan that runs each relevant rule on all the facts."""
        if not self.negating and not self.choosing:
            return self.planned(Strata([self.without_the_unasked(self.relevant)], []))
        return self.planned(strata_of(self.relevant, levels_of(self.dependencies)))

    def without_the_unasked(self, rules: list[Rule]) -> list[Rule]:
        knowledge = self.knowledge
        if self.equations or Pass.UNASKED_FACTS not in self.passes or not knowledge.has_graph:
            return rules
        # A stable model in which a conclusion fails is shown whole.
        is_hidden = self.goal is not None and knowledge.semantics != "stable"
        if is_hidden or knowledge.lists_only_triples:
            rules = without_memberships(rules, knowledge)
        if is_hidden or knowledge.lists_only_triples or not knowledge.lists_trivia:
            rules = with_typings_on_demand(rules, knowledge)
        return rules

    @cached_property
    def positive(self) -> Relations:
        """The plan that leaves out each rule with a negation or a choice."""
        left_out = {*self.negating, *self.choosing}
        return self.planned(Strata([[each for each in self.relevant if each not in left_out]], []))

    @cached_property
    def guards_calls(self) -> bool:
        """Whether strata matter: to an aggregate, or to a call that a negation has to guard."""
        if not self.negating or any(gap.aggregate for gap in self.forward.plan.gaps):
            return bool(self.negating)
        sites, waits = self.forward.plan.sites, self.orderer.waits
        calls = calls_in(tuple(site.call for site in sites))
        return self.forward.may_not_end or bool(waits and any(map(waits, calls)))

    def by_schema(self, *positive_model: Facts) -> Relations:
        """Like `forward`, with strata where the schema in that model shows that there are some."""
        is_wanted = self.forward.plan.needs_solver and not self.choosing
        if not is_wanted or Pass.SCHEMA_STRATA not in self.passes:
            return self.forward
        strata = self.strata_by_schema(positive_model)
        return self.planned(strata) if strata else self.forward

    def strata_by_schema(self, found: Sequence[Facts], more: Sequence[Facts] = ()) -> Strata | None:
        numbering = self.knowledge.numbering
        is_a = numbering.numbers.get(symbol(IRI, RDF + "type"))
        return schema_strata(self.relevant, found, is_a and numbering.find(is_a), more)

    @cached_property
    def magic_sets(self) -> MagicSets:
        rules, forward = self.relevant, self.forward.plan
        if Pass.COUNTER_BOUNDS in self.passes:
            rules = with_counters_bounded(rules, self.facts, self.knowledge.numbering)
        recursive = cycles(self.dependencies.edges)
        endless = {gap.rule.number for gap in forward.gaps if not gap.aggregate}
        endless |= {s.rule.number for s in forward.sites if s.makes_values and s.rule in recursive}
        return MagicSets(rules, endless, self.orderer.waits)

    @cached_property
    def backward(self) -> Relations:
        """The plan that runs each rule only for what the goal asks of it."""
        return self.relations(self.magic_sets.run())

    def may_not_end(self, relations: Relations) -> bool:
        makes_values = any(site.makes_values for site in relations.plan.sites)
        return relations.may_not_end or (makes_values and bool(self.equations))

    def ends_by_itself(self, relations: Relations) -> bool:
        """Whether only a profile's rules could let a plan make values without end."""
        if not self.may_not_end(relations):
            return True
        own = [rule for rule in self.relevant if not rule.is_ours]
        if self.equations or len(own) == len(self.relevant):
            return False
        recursive = {getattr(each, "number", None) for each in cycles(Dependencies(own).edges)}
        return not any(s.makes_values and s.rule.number in recursive for s in relations.plan.sites)

    @cached_property
    def must_be_complete(self) -> set[int]:
        """The numbers of the rules without all of whose facts no answer is certain."""
        if Pass.PARTIAL_MODELS not in self.passes:
            return {rule.number for rule in self.rules}
        return self.fragile

    @cached_property
    def fragile(self) -> set[int]:
        """The numbers of the rules that could cause a wrong conclusion by giving too little."""
        if not self.negating and not self.comparing:
            return set()
        return must_be_complete(self.dependencies, self.negating, self.equations)

    def is_definition(self, gap: Gap, plan: Plan) -> bool:
        return Pass.DEFINITIONS in self.passes and is_definition(gap, plan)

    def is_free_choice(self, gap: Gap) -> bool:
        return Pass.FREE_CHOICES in self.passes and is_free_choice(gap.rule, self.rules)

    @cached_property
    def has_one_stranger(self) -> bool:
        return Pass.ONE_STRANGER in self.passes and treat_strangers_alike(self.relevant)
