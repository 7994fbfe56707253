"""Run the rules until the question is settled, or until it is clear that it will not be.

Each round is one run of clingo. The equalities that it derives merge values for the next. Where
the facts may have no end, the search is repeated with ever larger budgets of new values.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count

from ..diagnostics import CannotDecide, Diagnostic
from ..engines.clingo.program import Program
from ..engines.clingo.solver import Budget, Shortfall, Solver
from ..engines.supervision.watch import OutOfBounds, Watch
from ..logic.values import symbol
from ..rules.calls import Computer
from ..rules.form import (
    EQUAL,
    FALSE,
    FRAME,
    INCOMPLETE,
    UNSOUND,
    Facts,
    Row,
    Rule,
    leaves,
)
from ..rules.knowledge import Knowledge
from ..rules.loading.terms import OURS
from ..rules.numbering import Clash
from ..rules.planning import UNBOUND, UNIVERSE
from ..standard.names import LOCAL
from .active_domain import ActiveDomain
from .analysis import Analysis

_FIRST_DEPTH, _FIRST_WIDTH, _GROWTH = 4, 256, 4


@dataclass
class Model:
    """What the last round of one attempt found."""

    analysis: Analysis
    is_backward: bool
    derived: Facts
    told: Facts  # what the round was given besides the facts
    shortfalls: list[Shortfall] = field(default_factory=list)
    is_sound: bool = True  # whether all of `derived` holds, in spite of the shortfalls
    # A rule with a false head that fired, or two values that cannot be equal.
    contradiction: Rule | Clash | None = None
    undefined: Facts = field(default_factory=dict)  # in a well-founded model

    @property
    def is_undefined(self) -> bool:
        goal = self.analysis.goal
        return goal is not None and goal.head.shape in self.undefined

    @property
    def answers(self) -> list[Row]:
        goal = self.analysis.goal
        return list(self.derived.get(goal.head.shape, ())) if goal else []


class Search:
    takes_all_rules = False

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
        self.domain = ActiveDomain(knowledge, goal, self.generations)
        # It stands for all the values that nothing mentions.
        self.stranger = self.numbering.constant(symbol(LOCAL, "anything", OURS))

    def analyse(self) -> None:
        self.analysis = Analysis(self.knowledge, self.goal, self.takes_all_rules)
        self.analysis.require_semantics()

    def run(self, needs_all_answers: bool) -> Model:
        """A model that settles the question. Otherwise, CannotDecide is raised."""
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
        if self.goal is None or analysis.is_cyclic:
            return [False]
        if analysis.forward.plan.gaps:
            return [True]
        if analysis.may_not_end(analysis.forward):
            return [True, False]
        # Both ways end. Asking for a constant is the shorter, unless the rules apply to anything.
        has_constant = any(
            isinstance(t, int) for a, _ in leaves(self.goal.body) for t in a.terms[1:]
        )
        is_simple = not (
            self.on_equation
            or analysis.negating
            or analysis.equations
            or analysis.forward.unsplit & {FRAME}
        )
        if has_constant and is_simple and not analysis.may_not_end(analysis.backward):
            return [True, False]
        return [False]

    def budget(self, attempt: int, directions: list[bool], needs_all_answers: bool) -> Budget:
        programs = [
            self.analysis.backward if each else self.analysis.forward for each in directions
        ]
        has_choice = len(directions) > 1 or not needs_all_answers
        if not has_choice or not any(map(self.analysis.may_not_end, programs)):
            return Budget(self.generations)
        width = _FIRST_WIDTH + sum(map(len, self.knowledge.facts.values()))
        return Budget(self.generations, _FIRST_DEPTH * _GROWTH**attempt, width * _GROWTH**attempt)

    def settles(self, model: Model, needs_all_answers: bool) -> bool:
        if model.is_sound and (model.contradiction or model.answers and not needs_all_answers):
            return True
        if sum(map(len, model.derived.values())) > self.watch.bounds.facts:
            given = model.analysis.facts
            new = sum(
                len(rows.keys() - given.get(shape, {}).keys())
                for shape, rows in model.derived.items()
                if shape.kind != "goal"
            )
            if new > self.watch.bounds.facts:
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
        while True:
            # An equality can close a cycle.
            is_backward = is_backward and not self.analysis.is_cyclic
            program = self.analysis.backward if is_backward else self.analysis.forward
            told = self.domain.facts(program)
            model = self.round(program, is_backward, told, budget)
            try:
                if not self.equate(model) and not self.has_more_to_tell(program, told):
                    break
            except Clash as clash:
                # An equality never depends on a negation.
                model.contradiction, model.is_sound = clash, not model.derived.get(UNSOUND)
                return model
        for (number,) in model.derived.get(FALSE, ()):
            model.contradiction = model.contradiction or self.analysis.rules[number]
        return model

    def has_more_to_tell(self, program: Program, told: Facts) -> bool:
        return any(
            len(rows) > len(told[shape])
            for shape, rows in self.domain.facts(program).items()
            if shape != UNIVERSE
        )

    def round(self, program: Program, is_backward: bool, told: Facts, budget: Budget) -> Model:
        analysis = self.analysis
        self.computer.misfits.clear()
        solver = Solver(program, self.computer, budget, self.watch)
        if analysis.is_cyclic:
            derived, undefined = solver.well_founded(analysis.facts, told)
        else:
            derived, undefined = solver.model(analysis.facts, told), {}
        model = Model(analysis, is_backward, derived, told, undefined=undefined)
        model.shortfalls += [*solver.shortfalls.values(), *self.gaps(model, program)]
        is_undermined = any(
            each.rule.number in analysis.under_negation for each in model.shortfalls
        )
        may_lack = INCOMPLETE in derived and bool(analysis.negating)
        model.is_sound = not (is_undermined or may_lack or UNSOUND in derived)
        if analysis.is_cyclic:
            self.require_a_meaning(model)
        return model

    def require_a_meaning(self, model: Model) -> None:
        """Where nothing is undefined, the well-founded model is the perfect one."""
        semantics, (rule, atom) = (
            self.knowledge.semantics,
            next(self.analysis.dependencies.negative_cycles()),
        )
        if semantics == "stable" or model.undefined and semantics != "well-founded":
            message = "by way of #, ##, = or the graph, this condition depends on its own rule"
            hint = "" if semantics else "pass --semantics stable or well-founded, or name a dialect"
            raise CannotDecide([rule.origin.at(atom.element).say("cannot-decide", message, hint)])
        for (number,) in model.undefined.get(FALSE, ()) if FALSE not in model.derived else ():
            if not (constraint := self.analysis.rules[number]).is_ours:
                message = "whether this constraint is broken is undefined"
                hint = "the stable semantics gives constraints a meaning"
                raise CannotDecide([constraint.origin.say("cannot-decide", message, hint)])

    def gaps(self, model: Model, program: Program) -> Iterator[Shortfall]:
        """Where the model may lack facts, whatever the budget."""
        analysis = self.analysis
        for (number,) in (*model.derived.get(UNBOUND, ()), *model.undefined.get(UNBOUND, ())):
            gap = program.plan.gaps[number]
            if analysis.is_definition(gap, program.plan):
                continue
            if (
                self.goal
                and analysis.is_plain
                and not any(self.stranger in row for row in model.answers)
            ):
                continue
            message = f"nothing binds ?{gap.variable.name}, so it has endlessly many values"
            hint = "bind it in an atom or frame; under Naf, declare it there with Exists"
            if not self.goal:
                hint += ". query and entails can use such a rule for given values"
            yield Shortfall(gap.rule, gap.rule.origin.say("cannot-decide", message, hint))
        for shape in INCOMPLETE, UNSOUND:
            for (number,) in (*model.derived.get(shape, ()), *model.undefined.get(shape, ())):
                rule = analysis.dependencies.heads.giving((shape, (number,)))[0]
                message = f"this profile's rules fall short: {self.computer.value(number).text}"
                if self.goal or shape == UNSOUND:
                    yield Shortfall(rule, rule.origin.say("cannot-decide", message))

    def equate(self, model: Model) -> bool:
        """Merge the values that the model says are equal. Gives whether any were apart."""
        new = [row for row in model.derived.get(EQUAL, ()) if row[0] != row[1]]
        for row in new:
            if self.on_equation:
                self.on_equation(model, row)
        first = len(self.equations)
        self.equations += [self.analysis.rules[rule] for _, _, rule in new]
        for number, (left, right, _) in enumerate(new, first):
            self.numbering.equate(left, right, number)
        if new:
            self.numbering.close(self.computer.function)
            self.analyse()
        return bool(new)
