"""Run the rules until the question is settled, or until it is clear that it will not be.

Each round is one run of a plan. The equalities that it derives merge values for the next. Where
the facts may have no end, the search is repeated with ever larger budgets of new values.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from ..diagnostics import CannotDecide, Diagnostic
from ..engines.matching import Unbound, unified
from ..engines.supervision.watch import OutOfBounds, Watch
from ..logic.numerals import TooLarge
from ..logic.supplied import SuppliedFailure
from ..rules.analysis import Analysis
from ..rules.calls import Computer, Trouble, failure_of
from ..rules.form import (
    EQUAL,
    FALSE,
    FRAME,
    INCOMPLETE,
    LISTED,
    UNSOUND,
    Atom,
    Facts,
    Row,
    Rule,
    Shape,
    Var,
    atoms_in,
    calls_in,
    leaves,
)
from ..rules.knowledge import Knowledge
from ..rules.numbering import Clash, Node
from ..rules.plan import UNBOUND, UNIVERSE
from ..rules.relations import Relations
from ..rules.semantics import require_semantics, unfinished_aggregate
from ..rules.switches import Pass
from ..store.rows import count_of_new
from .active_domain import ActiveDomain, is_of_the_domain
from .caller import Budget, Shortfall
from .engine_choice import refusal_of_a_circle
from .model import Model
from .runs import Runner

_FOR_A_DEFAULT = (
    "the result would depend on the order of the rules; negate a property that is only given and"
    " conclude another, or choose among fallbacks in one rule"
)
_FIRST_DEPTH, _FIRST_WIDTH, _GROWTH = 4, 256, 4


class Search:
    """The search for the one intended model, or for enough of it."""

    takes_all_rules = takes_free_choices = False

    def __init__(
        self,
        knowledge: Knowledge,
        goal: Rule | None,
        computer: Computer,
        watch: Watch,
        on_equation: Callable[[Model, Row], None] | None = None,
    ) -> None:
        """`on_equation` sees each new equality before it changes the facts that it rests on."""
        self.knowledge, self.numbering, self.goal = knowledge, knowledge.numbering, goal
        self.computer, self.watch, self.on_equation = computer, watch, on_equation
        self.analyse()
        self.generations: dict[int, int] = {}
        self.equations: list[Rule] = []  # the rule behind each, by its number
        self.clashes: dict[frozenset[int], Clash] = {}  # by the values that have a part in each
        self.domain = ActiveDomain(knowledge, goal, self.generations)
        self.stranger = computer.stranger
        self.runner = Runner(computer, self.domain, watch)

    def analyse(self) -> None:
        self.analysis = Analysis(self.knowledge, self.goal, self.takes_all_rules)
        require_semantics(self.analysis)

    def run(self, needs_all_answers: bool) -> Model:
        """A model that settles the question. Otherwise, CannotDecide is raised."""
        self.runner.needs_all_answers = needs_all_answers
        directions, reasons = self.directions(), list[Diagnostic]()
        for attempt in count():
            for is_backward in list(directions):
                model = self.attempt(
                    is_backward, self.budget(attempt, directions, needs_all_answers)
                )
                if self.settles(model, needs_all_answers):
                    return model
                if all(each.reason for each in model.shortfalls):
                    directions.remove(is_backward)
                    reasons += [each.reason for each in model.shortfalls if each.reason]
            if not directions:
                break
        raise CannotDecide(reasons[:1])

    def directions(self) -> list[bool]:
        """The ways to go, in their order: True is from the goal, and False from the facts."""
        analysis = self.analysis
        if self.goal is None or analysis.is_cyclic or Pass.MAGIC_SETS not in analysis.passes:
            return [False]
        if gaps := [gap for gap in analysis.forward.plan.gaps if not gap.aggregate]:
            # An equation is applied to the terms that occur, and from the facts more of them do.
            return [True, False] if all(gap.term for gap in gaps) else [True]
        # Rules that apply to any frame are asked for nearly all the facts, whatever the goal is.
        # And a list has frames only once some rule has made it.
        asks_for_all = (
            FRAME in analysis.forward.unsplit or (LISTED, None) in analysis.forward.numbers
        )
        if analysis.may_not_end(analysis.forward):
            # From the facts, no call is made before the negations that guard it are settled.
            is_unsettled = analysis.equations or analysis.backward.plan.needs_solver
            is_forward_first = asks_for_all or (analysis.negating and is_unsettled)
            return [False, True] if is_forward_first else [True, False]
        # Both ways end. Asking for a constant is the shorter.
        has_constant = any(
            isinstance(t, int) for a, _ in leaves(self.goal.body) for t in a.terms[1:]
        )
        is_simple = not (
            self.on_equation or analysis.negating or analysis.equations or asks_for_all
        )
        if has_constant and is_simple and not analysis.may_not_end(analysis.backward):
            return [True, False]
        return [False]

    def budget(self, attempt: int, directions: list[bool], needs_all_answers: bool) -> Budget:
        plans = [self.analysis.backward if each else self.analysis.forward for each in directions]
        has_choice = len(directions) > 1 or not needs_all_answers
        if not has_choice or not any(map(self.analysis.may_not_end, plans)):
            return Budget(self.generations)
        width = _FIRST_WIDTH + sum(map(len, self.knowledge.facts.values()))
        return Budget(self.generations, _FIRST_DEPTH * _GROWTH**attempt, width * _GROWTH**attempt)

    def settles(self, model: Model, needs_all_answers: bool) -> bool:
        if model.is_sound and (model.contradiction or model.answers and not needs_all_answers):
            return True
        if sum(map(len, model.derived.values())) > self.watch.most_facts:
            given = model.analysis.facts
            new = sum(
                count_of_new(rows, given.get(shape, {}))
                for shape, rows in model.derived.items()
                if shape.kind != "goal"
            )
            if new > self.watch.most_facts:
                self.watch.enter(self.most_prolific(model).number)
                raise OutOfBounds("facts")
        return not model.shortfalls

    def most_prolific(self, model: Model) -> Rule:
        """A rule for the predicate, property or class that has the most facts."""
        sizes = Counter(
            (shape, row[:1] * shape.is_keyed)
            for shape, rows in model.derived.items()
            for row in rows
        )
        (shape, key), _ = sizes.most_common(1)[0]
        rules = model.analysis.dependencies.heads.giving(
            (shape, (*key, *[None] * (shape.size - len(key))))
        )
        return max(rules, key=lambda rule: (not rule.is_ours, len(rule.body)))

    def attempt(self, is_backward: bool, budget: Budget) -> Model:
        for rounds in count():
            # An equality can close a cycle.
            is_backward = is_backward and not self.analysis.is_cyclic
            self.expect_an_end(is_backward, rounds)
            model = self.round(is_backward, budget)
            try:
                if not self.equate(model) and not self.has_more_to_tell(model.told):
                    break
            except Clash as clash:
                self.clashes = self.clashes or {frozenset(): clash}
                # An equality never depends on a negation.
                model.contradiction, model.is_sound = clash, not model.derived.get(UNSOUND)
                return model
        if not self.knowledge.ignores_constraints:
            model.contradiction = next(iter(model.broken), None)
        return model

    def expect_an_end(self, is_backward: bool, rounds: int) -> None:
        """The default limits are lifted if the user's rules make no values in a recursion.

        A profile may still close such a circle, by its rules or by the values at hand. The limits
        then come back at the first sign of it.
        """
        analysis, watch = self.analysis, self.watch
        relations = analysis.backward if is_backward else analysis.forward
        calls = sum(site.makes_values for site in relations.plan.sites)
        is_told = any(is_of_the_domain(shape) for shape, _ in relations.numbers)
        on_trust = bool(calls) and (is_told or analysis.may_not_end(relations))
        is_in_doubt = on_trust and (watch.has_doubted or rounds > calls + 1)
        watch.expect_an_end(analysis.ends_by_itself(relations) and not is_in_doubt, on_trust)

    def has_more_to_tell(self, told: Facts) -> bool:
        now = self.domain.facts(shape for shape in told if shape != UNIVERSE)
        return any(len(rows) > len(told[shape]) for shape, rows in now.items())

    def round(self, is_backward: bool, budget: Budget) -> Model:
        analysis = self.analysis
        if is_backward:
            return self.solved(analysis.backward, budget, is_backward=True)
        relations = analysis.forward
        needs_strata = analysis.guards_calls or self.wants_strata(relations)
        if needs_strata and (analysis.equations or relations.plan.needs_solver):
            # No negation can be judged before the equalities and the schema are known.
            first = self.solved(analysis.positive, budget)
            is_cut_short = not first.is_sound and not all(e.reason for e in first.shortfalls)
            if is_cut_short or _new_equalities(first):
                return first
            relations = analysis.by_schema(analysis.facts, first.told, first.derived)
        if relations.plan.needs_solver and self.knowledge.insists_on_sql:
            raise refusal_of_a_circle(analysis)
        return self.last_word(relations, budget)

    def wants_strata(self, relations: Relations) -> bool:
        """Only with strata can a plan run as SQL, and a profile's schema may show some."""
        has_profile = any(rule.is_ours and rule.body for rule in self.analysis.relevant)
        return bool(self.knowledge.database) and relations.plan.needs_solver and has_profile

    def last_word(self, relations: Relations, budget: Budget) -> Model:
        """The model of a plan that runs all the relevant rules."""
        model = self.solved(relations, budget)
        if relations.plan.needs_solver:
            self.require_a_meaning(model)
        return model

    def solved(self, relations: Relations, budget: Budget, is_backward: bool = False) -> Model:
        if not (model := self.runner.on_sql(self.analysis, relations, budget)):
            # From the goal, the rules were stratified to start with, and so have one stable model.
            is_three_valued = relations.plan.needs_solver and not is_backward
            solver, model = self.runner.on_clingo(self.analysis, relations, budget, is_three_valued)
            model.derived, model.undefined = (
                solver.well_founded() if is_three_valued else (solver.only_model(), {})
            )
        model.is_backward, derived = is_backward, model.derived
        model.shortfalls += [*self.failures(model), *self.gaps(model, relations)]
        analysis = self.analysis
        is_undermined = any(e.rule.number in analysis.must_be_complete for e in model.shortfalls)
        may_lack = INCOMPLETE in derived and bool(analysis.negating)
        model.is_sound = not (is_undermined or may_lack or UNSOUND in derived)
        return model

    def failures(self, model: Model) -> Iterator[Shortfall]:
        for rule, call, incident in model.incidents(Trouble.FAILURE):
            cause = self.computer.incidents[call, Trouble.FAILURE][incident]
            assert cause is not None
            yield Shortfall(rule, failure_of(cause, call, rule.origin).diagnostics[0])

    def require_a_meaning(self, model: Model) -> None:
        """Where nothing is undefined, the well-founded model is the perfect one."""
        semantics = self.knowledge.semantics
        if semantics == "stable" or model.undefined and semantics != "well-founded":
            rule, atom = self.undecided_negation(model)
            cause = "by way of #, ##, = or the graph"
            cause = "on this data" if self.knowledge.is_stratified_by_data else cause
            message = f"{cause}, this condition depends on its own rule"
            hint = "" if semantics else "pass --semantics stable or well-founded, or name a dialect"
            hint = _FOR_A_DEFAULT if self.knowledge.is_stratified_by_data else hint
            raise CannotDecide([rule.origin.at(atom.element).say("cannot-decide", message, hint)])
        for origin, body in self.knowledge.implications if model.undefined else ():
            if any(self.may_be_undefined(atom, model) for atom in atoms_in(body)):
                message = "this :- looks at facts that are undefined, which is not supported"
                hint = "write Or(head Naf body), which is undefined in such a case"
                raise CannotDecide([origin.say("cannot-decide", message, hint)])
        is_moot = FALSE in model.derived or self.knowledge.ignores_constraints
        for (number,) in () if is_moot else model.undefined.get(FALSE, ()):
            if not (constraint := self.analysis.rules[number]).is_ours:
                message = "whether this constraint is broken is undefined"
                hint = "the stable semantics gives constraints a meaning"
                raise CannotDecide([constraint.origin.say("cannot-decide", message, hint)])

    def undecided_negation(self, model: Model) -> tuple[Rule, Atom]:
        """A negated condition that depends on its own rule: if possible, one that is undefined."""
        cycles = list(self.analysis.dependencies.negative_cycles())
        undefined = (
            (rule, atom)
            for rule, atom in cycles
            if self.may_be_undefined(atom, model) and self.may_be_undefined(rule.head, model)
        )
        return next(undefined, cycles[0])

    def may_be_undefined(self, atom: Atom, model: Model) -> bool:
        terms = [
            term if isinstance(term, Var) else self.numbering.find(term) for term in atom.terms
        ]
        return any(
            unified(terms, row, {}) is not None for row in model.undefined.get(atom.shape, ())
        )

    def gaps(self, model: Model, relations: Relations) -> Iterator[Shortfall]:
        """Where the model may lack facts, whatever the budget."""
        analysis = self.analysis
        for (number,) in _possible(model, UNBOUND):
            gap = relations.plan.gaps[number]
            if gap.aggregate:
                yield Shortfall(gap.rule, unfinished_aggregate(analysis, gap.rule, gap.aggregate))
                continue
            if self.takes_free_choices and analysis.is_free_choice(gap):
                continue
            if analysis.is_definition(gap, relations.plan):
                continue
            if (
                self.goal
                and analysis.has_one_stranger
                and not any(self.stranger in row for row in model.answers)
            ):
                continue
            reason = Unbound(gap.variable).reason(gap.rule.origin)
            more = ". query and entails can use such a rule for given values" * (not self.goal)
            yield Shortfall(gap.rule, replace(reason, hint=reason.hint + more))
        for shape in INCOMPLETE, UNSOUND:
            for (number,) in _possible(model, shape):
                rule = analysis.dependencies.heads.giving((shape, (number,)))[0]
                message = f"this profile's rules fall short: {self.computer.value(number).text}"
                if self.goal or shape == UNSOUND:
                    yield Shortfall(rule, rule.origin.say("cannot-decide", message))

    def equate(self, model: Model) -> bool:
        """Merge the values that the model says are equal. Gives whether any were apart."""
        new = _new_equalities(model)
        for row in new:
            if self.on_equation:
                self.on_equation(model, row)
        first = len(self.equations)
        self.equations += [self.analysis.rules[rule] for _, _, rule in new]
        for number, (left, right, _) in enumerate(new, first):
            try:
                self.numbering.equate(left, right, number)
            except Clash as clash:
                self.clashes.setdefault(frozenset((clash.first, clash.second, left, right)), clash)
        if self.clashes:
            raise next(iter(self.clashes.values()))
        if new:
            self.numbering.close(self.value_of)
            self.analyse()
        return bool(new)

    def value_of(self, node: Node) -> int | None:
        """Of a call that had none, until an equality gave its arguments theirs."""
        try:
            return self.computer.function(node)
        except (TooLarge, SuppliedFailure) as error:
            calls = ((rule, call) for rule in self.analysis.rules for call in calls_in(rule.body))
            rule, call = next(each for each in calls if each[1].shape == node.shape)
            raise failure_of(error, call, rule.origin) from None


class ConstraintSearch(Search):
    """The search for a model in which each instance of each constraint can be looked up."""

    def directions(self) -> list[bool]:
        return [False]

    def settles(self, model: Model, needs_all_answers: bool) -> bool:
        """What is broken for certain is worth telling, even if more may be."""
        return super().settles(model, needs_all_answers) or (model.is_sound and bool(model.broken))


def _new_equalities(model: Model) -> list[Row]:
    """In an order that does not depend on the engine."""
    order_of = model.computer.numbering.order_of
    new = (row for row in model.derived.get(EQUAL, ()) if row[0] != row[1])
    return sorted(new, key=lambda row: (row[2], order_of(row[:2])))


def _possible(model: Model, shape: Shape) -> list[Row]:
    return sorted((*model.derived.get(shape, ()), *model.undefined.get(shape, ())))
