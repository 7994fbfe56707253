"""What a run of a plan has found, and the means to look into it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..engines.incidents import first_that_counts
from ..engines.index import Index
from ..engines.matching import Binding, Matcher, Move, Next, first_unbound, next_at, values_at
from ..engines.memory import ModelMemory
from ..rules.analysis import Analysis
from ..rules.calls import Computer, Incident, Trouble
from ..rules.form import FALSE, Atom, Body, Call, Facts, Row, Rule, Var, calls_in
from ..rules.numbering import Clash
from ..rules.plan import UNIVERSE
from .caller import Shortfall

_MANY = 16


class ModelMatcher(Matcher):
    """Matches as the plan did: a variable that nothing binds takes each value at hand."""

    def moves(self, body: Body, binding: Binding) -> Iterator[Move]:
        """In place of an atom with many rows, one with fewer goes first."""
        chosen = self.next_of(body, binding)
        if chosen and isinstance(chosen.literal, Atom) and self.size(chosen, binding) > _MANY:
            atoms = (n for n, each in enumerate(body) if isinstance(each, Atom))
            joined = (n for n in atoms if not body[n].variables.isdisjoint(binding))
            others = (next_at(body, index, binding) for index in joined)
            chosen = min((chosen, *others), key=lambda each: self.size(each, binding))
        return self.past(chosen, binding) if chosen else self.stuck(body, binding)

    def size(self, step: Next, binding: Binding) -> int:
        assert isinstance(step.literal, Atom)
        given = values_at(step.literal.terms, step.places, binding)
        return len(self.memory.rows(step.literal.shape, step.places, given))

    def stuck(self, body: Body, binding: Binding) -> Iterator[Move]:
        variable = first_unbound(body, binding)
        for (value,) in self.memory.rows(UNIVERSE, (), ()) or [(self.computer.stranger,)]:
            yield Move(None, (), binding | {variable: value}, body)


@dataclass
class Model:
    """What the last round of one attempt found."""

    analysis: Analysis
    computer: Computer
    is_backward: bool
    derived: Facts
    told: Facts  # what the round was given besides the facts
    shortfalls: list[Shortfall] = field(default_factory=list)
    is_sound: bool = True  # whether all of `derived` holds, in spite of the shortfalls
    # A rule with a false head that fired, or two values that cannot be equal.
    contradiction: Rule | Clash | None = None
    undefined: Facts = field(default_factory=dict)  # in a well-founded model
    # An engine's way to the `bindings` of a rule, which gives None where it has none.
    narrow: "Callable[[Model, Rule, list[Var]], list[Binding] | None]" = lambda *_: None

    @property
    def is_undefined(self) -> bool:
        goal = self.analysis.goal
        return goal is not None and goal.head.shape in self.undefined

    @property
    def answers(self) -> list[Row]:
        goal = self.analysis.goal
        return list(self.derived.get(goal.head.shape, ())) if goal else []

    @property
    def broken(self) -> list[Rule]:
        """The constraints whose conditions hold."""
        return [self.analysis.rules[number] for (number,) in sorted(self.derived.get(FALSE, ()))]

    @cached_property
    def matcher(self) -> Matcher:
        *true, undefined = self.indexes()
        certain = self.matcher_of(true)
        if self.undefined:
            hopeful = self.matcher_of([*true, undefined])
            certain.under_negation, hopeful.under_negation = hopeful, certain
        return certain

    def indexes(self) -> list[Index]:
        return list(map(Index, (self.analysis.facts, self.told, self.derived, self.undefined)))

    def matcher_of(self, layers: list[Index]) -> Matcher:
        memory = ModelMemory(self.computer.numbering.order_of, *layers)
        return ModelMatcher(memory, self.computer, self.analysis.orderer)

    @property
    def hopeful(self) -> Matcher:
        """The matcher that takes what is undefined for true."""
        return self.matcher.under_negation

    def bindings(self, rule: Rule) -> list[Binding]:
        """The values of its outer atoms' variables, for each way in which a rule's body holds.

        Their order depends only on those values.
        """
        atoms = (each for each in rule.body if isinstance(each, Atom))
        variables = list(dict.fromkeys(t for e in atoms for t in e.terms if isinstance(t, Var)))
        found = self.narrow(self, rule, variables)
        matches = self.matcher.matches(rule.body, {}) if found is None else found
        rows = {tuple([each[variable] for variable in variables]) for each in matches}
        in_order = sorted(rows, key=self.computer.numbering.order_of)
        return [dict(zip(variables, row, strict=True)) for row in in_order]

    def incidents(self, trouble: Trouble) -> Iterator[tuple[Rule, Call, Incident]]:
        """The first that counts, for each call of each rule."""
        troubled = {call for call, kind in self.computer.incidents if kind == trouble}
        for rule in self.analysis.relevant if troubled else ():
            for call in filter(troubled.__contains__, calls_in(rule.body)):
                if found := first_that_counts(
                    rule.body, call, trouble, self.hopeful, self.may_lack
                ):
                    yield rule, call, found

    def may_lack(self, atom: Atom) -> bool:
        """From the goal, a fact that nothing has asked for is missing though it may hold."""
        return self.is_backward and self.analysis.magic_sets.is_derived(atom)
