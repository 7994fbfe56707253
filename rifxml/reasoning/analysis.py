"""What can be told of the rules before they run, and the plans that follow from it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from ..diagnostics import CannotDecide, listing
from ..engines.clingo.program import Program
from ..logic.digraphs import cycles
from ..rules.binding_order import Orderer, is_forward
from ..rules.dependencies import Dependencies, Heads, pattern_of
from ..rules.form import (
    ALWAYS_RELEVANT,
    EQUAL,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Origin,
    Rule,
    Var,
    leaves,
    negations,
)
from ..rules.knowledge import Knowledge
from ..rules.passes.counter_bounds import with_counters_bounded
from ..rules.planning import Gap, Plan, Planner
from ..standard.names import FUNC, SEMANTICS

FOR_NAF = "stable", "well-founded", "classical"
# Like a negation, these can lose a result when two of their items turn out to be equal.
_TELL_APART = tuple(
    FUNC + name for name in ("index-of", "union", "distinct-values", "intersect", "except")
)


class Analysis:
    """Of the rules and facts as they are under the equalities found so far."""

    def __init__(
        self, knowledge: Knowledge, goal: Rule | None, takes_all_rules: bool = False
    ) -> None:
        """Otherwise, only the rules that the goal depends on are run."""
        self.knowledge, self.find = knowledge, knowledge.numbering.find
        self.rules, self.facts = knowledge.rules, knowledge.facts
        if knowledge.numbering.parents:
            self.rules = [
                replace(r, head=self.atom(r.head), body=self.body(r.body)) for r in self.rules
            ]
            self.facts = {
                shape: {tuple(map(self.find, row)): source for row, source in rows.items()}
                for shape, rows in self.facts.items()
            }
        self.takes_all_rules = takes_all_rules or goal is None
        self.goal = goal and self.rules[goal.number]
        self.roots = [r for r in self.rules if r is self.goal or r.head.shape in ALWAYS_RELEVANT]
        self.equations = [rule for rule in self.roots if rule.head.shape == EQUAL]

    def atom(self, atom: Atom) -> Atom:
        return replace(
            atom, terms=tuple(t if isinstance(t, Var) else self.find(t) for t in atom.terms)
        )

    def body(self, body: Body) -> Body:
        found: list[Literal] = []
        for literal in body:
            if isinstance(literal, Or):
                found.append(
                    replace(literal, branches=tuple([self.body(b) for b in literal.branches]))
                )
            elif isinstance(literal, Not):
                found.append(replace(literal, body=self.body(literal.body)))
            else:
                terms = tuple(t if isinstance(t, Var) else self.find(t) for t in literal.terms)
                found.append(replace(literal, terms=terms))
        return tuple(found)

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.rules)

    @cached_property
    def relevant(self) -> list[Rule]:
        return self.rules if self.takes_all_rules else self.dependencies.needed_by(self.roots)

    @cached_property
    def negating(self) -> list[Rule]:
        """The rules whose conclusions more facts could take back."""
        return [r for r in self.rules if any(negations(r.body))]

    @cached_property
    def choosing(self) -> list[Rule]:
        return [rule for rule in self.rules if rule.is_optional]

    @cached_property
    def is_cyclic(self) -> bool:
        """Whether a Naf may depend on its own rule. With a profile's rules, the data decides."""
        return bool(self.negating) and any(self.dependencies.negative_cycles())

    @cached_property
    def comparing(self) -> list[Rule]:
        return [
            r for r in self.rules if any(c.shape.kind in _TELL_APART for c, _ in leaves(r.body))
        ]

    @cached_property
    def under_negation(self) -> set[int]:
        """The numbers of the rules that could cause a wrong conclusion by giving too little."""
        negated = (
            [pattern_of(atom) for _, atom in self.dependencies.negated] if self.negating else []
        )
        equations = self.equations if self.negating or self.comparing else []
        found = self.dependencies.needed_by([*negated, *equations]) if negated or equations else []
        # What stands under a Naf and is more than one atom or test can fall short within its rule.
        nots = ((r, n) for r in self.negating for n in negations(r.body))
        return {rule.number for rule in found} | {r.number for r, n in nots if _is_compound(n)}

    def require_semantics(self) -> None:
        """That the rules have intended models under the semantics that is chosen, or under none."""
        semantics = self.knowledge.semantics
        needs = list(self.needs())
        fitting = [each for each in SEMANTICS if all(each in fit for _, _, fit in needs)]
        for origin, what, fit in needs:
            if semantics not in fit:
                lack = (
                    f"the {semantics} semantics does not cover"
                    if semantics
                    else "a semantics must be chosen for"
                )
                hint = f"pass --semantics {listing(fitting)}, or name a dialect"
                raise CannotDecide([origin.say("cannot-decide", f"{lack} {what}", hint)])
        uncertain = {*self.negating, *self.comparing, *self.choosing}
        for rule in (
            self.dependencies.needed_by(self.equations) if self.equations and uncertain else ()
        ):
            if rule in uncertain:
                message = "an equality depends on this rule's Naf, Or or list function"
                hint = "equalities that differ from model to model are not supported"
                raise CannotDecide([rule.origin.say("cannot-decide", message, hint)])

    def needs(self) -> Iterator[tuple[Origin, str, tuple[str | None, ...]]]:
        """What not every semantics covers: where it is, what it is, and which do."""
        for rule in self.choosing[:1]:
            yield rule.origin, "an Or in a head", ("minimal", "stable", "classical")
        if self.is_cyclic:
            own = Dependencies([rule for rule in self.rules if not rule.is_ours])
            for rule, atom in islice(own.negative_cycles(), 1):
                what = "rules that are not stratified: this condition depends on its own rule"
                yield rule.origin.at(atom.element), what, FOR_NAF
        for origin in islice(self.knowledge.negated.values(), 1):
            yield origin, "Neg", SEMANTICS
        for rule in islice((rule for rule in self.negating if rule is not self.goal), 1):
            yield rule.origin, "a rule with Naf", (None, *FOR_NAF)

    @cached_property
    def forward_orderer(self) -> Orderer:
        return Orderer()

    @cached_property
    def forward(self) -> Program:
        """Runs each relevant rule on all the facts."""
        return Program(
            Planner(self.forward_orderer, None, self.goal is not None).run(self.relevant)
        )

    @cached_property
    def backward_rules(self) -> list[Rule]:
        return with_counters_bounded(self.relevant, self.facts, self.knowledge.numbering)

    @cached_property
    def backward_orderer(self) -> Orderer:
        endless = {gap.rule for gap in self.forward.plan.gaps}
        recursive = cycles(self.dependencies.edges)
        endless |= {
            s.rule for s in self.forward.plan.sites if s.makes_values and s.rule in recursive
        }
        risky, heads = self.dependencies.needing(endless), self.dependencies.heads
        return Orderer(
            lambda a: bool(heads.giving(pattern_of(a))), lambda a: pattern_of(a) in risky
        )

    @cached_property
    def backward(self) -> Program:
        """Runs each rule only for what the goal asks of it."""
        rules = self.backward_rules
        roots = [
            rule
            for rule in rules
            if rule.head.shape.kind == "goal" or rule.head.shape in ALWAYS_RELEVANT
        ]
        return Program(Planner(self.backward_orderer, Heads(rules), fills_gaps=True).run(roots))

    def may_not_end(self, program: Program) -> bool:
        makes_values = any(site.makes_values for site in program.plan.sites)
        return program.may_not_end() or (makes_values and bool(self.equations))

    @cached_property
    def is_plain(self) -> bool:
        """With no call and no negation, one unknown value is as good as another."""
        calls = (
            each
            for rule in self.relevant
            for each, _ in leaves(rule.body)
            if isinstance(each, Call)
        )
        is_positive = {*self.negating, *self.choosing}.isdisjoint(self.relevant)
        return is_positive and all(call.kind == "same" for call in calls)

    def is_definition(self, gap: Gap, plan: Plan) -> bool:
        """Whether an equation gives each term of a function at most one value, and does no more.

        The terms that do not occur can then have their values without changing anything else.
        """
        if gap.term is None:
            return False
        operator, *arguments, side = gap.term.terms
        variables = [each for each in arguments if isinstance(each, Var)]
        if (
            isinstance(operator, Var)
            or len(set(variables)) < len(variables)
            or not all(v.name for v in variables)
        ):
            return False
        rivals = [each.term for each in plan.gaps if each.term and each.term is not gap.term]
        rivals += [
            s.call
            for s in plan.sites
            if s.call.kind == "build" and not is_forward(s.call, s.inputs)
        ]
        if any(
            c.shape == gap.term.shape and (isinstance(c.terms[0], Var) or c.terms[0] == operator)
            for c in rivals
        ):
            return False
        return gap.rule.head.variables <= _determined(gap.rule.body, {*variables})


def _is_compound(negation: Not) -> bool:
    if len(negation.body) != 1 or not isinstance(only := negation.body[0], Atom | Call):
        return True
    is_test = isinstance(only, Call) and only.kind in ("same", "predicate")
    return isinstance(only, Call) and not (is_test and only.variables <= negation.variables)


def _determined(body: Body, known: set[Var]) -> set[Var]:
    """The variables that have one value, once these have."""
    size = -1
    while size < len(known):
        size = len(known)
        for call in body:
            if isinstance(call, Call) and call.kind != "predicate":
                unknown = [t for t in call.terms if isinstance(t, Var) and t not in known]
                if unknown == [call.terms[-1]] or (call.kind == "same" and len(unknown) == 1):
                    known |= call.variables
    return known
