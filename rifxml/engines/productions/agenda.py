"""The instances of rules that match, kept up to date as facts change, and which fires next."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from ...rules.form import Atom, Body, Not, Or, Row, Shape
from ...rules.knowledge import Production
from .memory import Binding, Matcher, extended

# A rule's number, the values of its variables, and the branches of its Ors.
Instance: TypeAlias = tuple[int, tuple[int | None, ...]]


class _Trigger(NamedTuple):
    """If a fact that fits the atom comes or goes, only the matches of `body` can be affected."""

    rule: int
    atom: Atom
    body: Body
    branches: Binding


class Agenda:
    def __init__(self, rules: list[Production], matcher: Matcher) -> None:
        self.rules, self.matcher = rules, matcher
        self.keys = [(*rule.variables, *_choices(rule.body)) for rule in rules]
        self.triggers: dict[tuple[Shape, object], list[_Trigger]] = {}
        for number, rule in enumerate(rules):
            for trigger in _triggers(number, rule.body, rule.body, {}):
                first = trigger.atom.terms[0]
                key = trigger.atom.shape, first if isinstance(first, int) else None
                self.triggers.setdefault(key, []).append(trigger)
        self.since: dict[Instance, int] = {}  # those that match, whether they have fired or not
        self.waiting: list[tuple[int, int, int, int, Instance]] = []
        self.touched: dict[Instance, None] = {}
        self.clock, self.serials = 0, count()

    def start(self) -> None:
        for number, rule in enumerate(self.rules):
            self.matcher.watch.enter(rule.number)
            for binding in self.matcher.matches(rule.body, {}, rule.origin):
                self.admit((number, tuple(map(binding.get, self.keys[number]))))

    def touch(self, shape: Shape, row: Row) -> None:
        """To be called while the fact that comes or goes is in the memory."""
        for key in (shape, row[0]), (shape, None):
            for number, atom, body, branches in self.triggers.get(key, ()):
                if (seed := extended(atom.terms, row, branches)) is not None:
                    for binding in self.matcher.matches(
                        body, seed, self.rules[number].origin, True
                    ):
                        self.touched[number, tuple(map(binding.get, self.keys[number]))] = None

    def update(self) -> None:
        """After an action. An instance that has stopped matching may fire again."""
        self.clock += 1
        for instance in self.touched:
            rule = self.rules[instance[0]]
            if self.matcher.holds(rule.body, self.binding(instance), rule.origin):
                self.admit(instance)
            else:
                self.since.pop(instance, None)
        self.touched.clear()
        if len(self.waiting) > 2 * len(self.since) + 1000:
            self.waiting = sorted(filter(self.is_current, self.waiting))

    def admit(self, instance: Instance) -> None:
        if instance not in self.since:
            self.since[instance] = self.clock
            order = -self.rules[instance[0]].priority, -self.clock, instance[0], next(self.serials)
            heappush(self.waiting, (*order, instance))

    def is_current(self, entry: tuple[int, int, int, int, Instance]) -> bool:
        return self.since.get(entry[4]) == -entry[1]

    def next(self) -> tuple[Production, Binding] | None:
        """By priority, then recency, then the order of the rules. It will not be given again."""
        while self.waiting:
            if self.is_current(entry := heappop(self.waiting)):
                return self.rules[entry[2]], self.binding(entry[4])
        return None

    def binding(self, instance: Instance) -> Binding:
        pairs = zip(self.keys[instance[0]], instance[1], strict=True)
        return {key: value for key, value in pairs if value is not None}


def _choices(body: Body) -> Iterator[Or]:
    """A rule with an Or counts as one rule for each branch."""
    for literal in body:
        if isinstance(literal, Or):
            yield literal
            for branch in literal.branches:
                yield from _choices(branch)


def _triggers(rule: int, part: Body, around: Body, branches: Binding) -> Iterator[_Trigger]:
    for literal in part:
        if isinstance(literal, Atom):
            yield _Trigger(rule, literal, around, branches)
        elif isinstance(literal, Not):
            yield from _triggers(rule, literal.body, around + literal.body, branches)
        elif isinstance(literal, Or):
            for number, branch in enumerate(literal.branches):
                yield from _triggers(rule, branch, around, branches | {literal: number})
