"""The instances of rules that match, kept up to date as facts change, and which fires next."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from ...rules.form import Atom, Body, Not, Or, Row, Shape, Var
from ...rules.knowledge import Production
from ..matching import Binding, Matcher, unified
from ..memory import Memory

# A rule's number, the values of its variables, and the branches of its Ors. Each may be unknown.
Instance: TypeAlias = tuple[int, Row]
_UNKNOWN = -1


class _Trigger(NamedTuple):
    """An atom of a rule. A fact that fits it affects only the instances that `links` lead to."""

    rule: int
    atom: Atom
    links: Body  # the atoms beside it that share its Exists variables
    branches: Binding


class Agenda:
    """`matches` gives the ways in which a rule's condition holds, from a start."""

    def __init__(
        self,
        rules: list[Production],
        matcher: Matcher,
        matches: Callable[[Production, Binding], list[Binding]],
    ) -> None:
        self.rules, self.matcher, self.matches = rules, matcher, matches
        self.keys = [(*rule.variables, *_choices(rule.body)) for rule in rules]
        self.triggers: dict[tuple[Shape, object], list[_Trigger]] = {}
        for number, rule in enumerate(rules):
            for atom, around, branches in _places(rule.body, rule.body, {}):
                trigger = _Trigger(number, atom, _links(atom, around, rule.variables), branches)
                key = atom.shape, atom.terms[0] if isinstance(atom.terms[0], int) else None
                self.triggers.setdefault(key, []).append(trigger)
        # The instances that match, whether they have fired or not, with the time since when.
        self.matching = Memory()
        self.shapes = [Shape(str(number), len(keys)) for number, keys in enumerate(self.keys)]
        self.waiting: list[tuple[int, int, int, int, Instance]] = []
        self.touched = {self.instance(number, {}): None for number in range(len(rules))}
        self.clock, self.size, self.serials = -1, 0, count()

    def instance(self, rule: int, binding: Binding) -> Instance:
        return rule, tuple([binding.get(key, _UNKNOWN) for key in self.keys[rule]])

    def binding(self, instance: Instance) -> Binding:
        pairs = zip(self.keys[instance[0]], instance[1], strict=True)
        return {key: value for key, value in pairs if value != _UNKNOWN}

    def touch(self, shape: Shape, row: Row) -> None:
        """To be called while the fact that comes or goes is in the memory. It makes no call."""
        for key in (shape, row[0]), (shape, None):
            for number, atom, links, branches in self.triggers.get(key, ()):
                if (seed := unified(atom.terms, row, branches)) is not None:
                    for binding in self.matcher.matches(links, seed) if links else [seed]:
                        self.touched[self.instance(number, binding)] = None

    def update(self) -> None:
        """At the start and after each action. An instance that stops matching may fire again."""
        self.clock += 1
        for part in self.touched:
            number, values = part
            places = tuple([i for i, value in enumerate(values) if value != _UNKNOWN])
            known = tuple([values[i] for i in places])
            found = self.matches(self.rules[number], self.binding(part))
            now = dict.fromkeys([self.instance(number, each)[1] for each in found])
            for row in list(self.matching.rows(self.shapes[number], places, known)):
                if row not in now:
                    self.matching.remove(self.shapes[number], row)
                    self.size -= 1
            for row in now:
                self.admit((number, row))
        self.touched.clear()
        if len(self.waiting) > 2 * self.size + 1000:
            self.waiting = sorted(filter(self.is_current, self.waiting))

    def admit(self, instance: Instance) -> None:
        number, row = instance
        if not self.matching.has(self.shapes[number], row):
            self.matching.add(self.shapes[number], row, self.clock)
            self.size += 1
            order = -self.rules[number].priority, -self.clock, number, next(self.serials)
            heappush(self.waiting, (*order, instance))

    def is_current(self, entry: tuple[int, int, int, int, Instance]) -> bool:
        number, row = entry[4]
        return self.matching.of(self.shapes[number]).get(row) == -entry[1]

    def next(self) -> tuple[Production, Binding] | None:
        """By priority, then recency, then the order of the rules. It will not be given again."""
        while self.waiting:
            if self.is_current(entry := heappop(self.waiting)):
                return self.rules[entry[2]], self.binding(entry[4])
        return None


def _choices(body: Body) -> Iterator[Or]:
    """A rule with an Or counts as one rule for each branch."""
    for literal in body:
        if isinstance(literal, Or):
            yield literal
            for branch in literal.branches:
                yield from _choices(branch)


def _places(part: Body, around: Body, branches: Binding) -> Iterator[tuple[Atom, Body, Binding]]:
    """Each atom, with the conditions beside it, and the branches that lead to it."""
    for literal in part:
        if isinstance(literal, Atom):
            yield literal, around, branches
        elif isinstance(literal, Not):
            yield from _places(literal.body, around + literal.body, branches)
        elif isinstance(literal, Or):
            for number, branch in enumerate(literal.branches):
                yield from _places(branch, around + branch, branches | {literal: number})


def _links(atom: Atom, around: Body, keys: tuple[Var, ...]) -> Body:
    found, others = [atom], [e for e in around if isinstance(e, Atom) and e is not atom]
    for reached in found:
        shared = reached.variables.difference(keys)
        found += [each for each in others if each.variables & shared and each not in found]
    return tuple(found[1:])
