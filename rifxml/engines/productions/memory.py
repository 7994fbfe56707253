"""The facts of the moment, and the ways in which a condition matches them."""

from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

from ...diagnostics import CannotDecide
from ...logic.numerals import TooLarge
from ...logic.supplied import SuppliedFailure
from ...rules.binding_order import Orderer, inputs
from ...rules.calls import Computer, Unsolved, failure_of
from ...rules.form import Atom, Body, Call, Facts, Not, Or, Origin, Row, Shape
from ..supervision.watch import Watch

# The value of each variable, and for each Or, the number of its branch.
Binding: TypeAlias = dict[Any, int]


class Memory:
    def __init__(self) -> None:
        self.facts: Facts = {}
        self.indexes: dict[Shape, dict[Row, dict[Row, dict[Row, None]]]] = {}

    def has(self, shape: Shape, row: Row) -> bool:
        return row in self.facts.get(shape, ())

    def add(self, shape: Shape, row: Row, source: int) -> None:
        self.facts.setdefault(shape, {})[row] = source
        for places, index in self.indexes.get(shape, {}).items():
            index.setdefault(tuple([row[i] for i in places]), {})[row] = None

    def remove(self, shape: Shape, row: Row) -> None:
        del self.facts[shape][row]
        for places, index in self.indexes.get(shape, {}).items():
            rows = index[key := tuple([row[i] for i in places])]
            del rows[row]
            if not rows:
                del index[key]

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        """Those with these values in these places."""
        if len(places) == shape.size:
            return [values] if self.has(shape, values) else []
        indexes = self.indexes.setdefault(shape, {})
        if (index := indexes.get(places)) is None:
            index = indexes[places] = {}
            for row in self.facts.get(shape, ()):
                index.setdefault(tuple([row[i] for i in places]), {})[row] = None
        return index.get(values, ())


def extended(terms: tuple[Any, ...], row: Row, binding: Binding) -> Binding | None:
    found = dict(binding)
    for term, value in zip(terms, row, strict=True):
        if (term if isinstance(term, int) else found.setdefault(term, value)) != value:
            return None
    return found


class Matcher:
    def __init__(self, memory: Memory, computer: Computer, watch: Watch) -> None:
        self.memory, self.computer, self.watch = memory, computer, watch
        self.orderer = Orderer()
        self.plans: dict[tuple[Body, frozenset[Any]], tuple[int, Row]] = {}

    def matches(
        self, body: Body, binding: Binding, origin: Origin, without_nots: bool = False
    ) -> Iterator[Binding]:
        """The memory must not change until the last is taken."""
        if not body:
            yield binding
            return
        index, places = self.plan(body, binding, origin)
        literal, rest = body[index], body[:index] + body[index + 1 :]
        if isinstance(literal, Or):
            for number, branch in enumerate(literal.branches):
                if binding.get(literal, number) == number:
                    chosen = binding | {literal: number}
                    yield from self.matches(branch + rest, chosen, origin, without_nots)
        elif isinstance(literal, Not):
            if without_nots or not self.holds(literal.body, binding, origin):
                yield from self.matches(rest, binding, origin, without_nots)
        else:
            terms = literal.terms
            values = tuple([t if isinstance(t := terms[i], int) else binding[t] for i in places])
            for row in self.rows(literal, places, values, origin):
                if (longer := extended(terms, row, binding)) is not None:
                    yield from self.matches(rest, longer, origin, without_nots)

    def holds(self, body: Body, binding: Binding, origin: Origin) -> bool:
        return next(self.matches(body, binding, origin), None) is not None

    def rows(
        self, literal: Atom | Call, places: Row, values: Row, origin: Origin
    ) -> Collection[Row]:
        if isinstance(literal, Atom):
            return self.memory.rows(literal.shape, places, values)
        try:
            return self.computer.solutions(literal, places, values)
        except (TooLarge, Unsolved, SuppliedFailure) as error:
            raise failure_of(error, literal, origin) from None

    def plan(self, body: Body, binding: Binding, origin: Origin) -> tuple[int, Row]:
        """Which literal comes next, and the places of its terms that are known."""
        bound = frozenset(binding)
        if (found := self.plans.get((body, bound))) is None:
            if (index := self.orderer.choose(body, bound)) is None:
                free = (v for literal in body for v in literal.variables if v not in bound)
                raise unbound(min(free, key=lambda each: (not each.name, each.serial)).name, origin)
            places: Row = ()
            if isinstance(literal := body[index], Call):
                places = inputs(literal, bound) or ()
            elif isinstance(literal, Atom):
                known = (isinstance(term, int) or term in bound for term in literal.terms)
                places = tuple(place for place, is_known in enumerate(known) if is_known)
            found = self.plans[body, bound] = index, places
        return found


def unbound(name: str, origin: Origin) -> CannotDecide:
    message = f"nothing binds ?{name}, so it has endlessly many values"
    hint = "bind it in an atom or frame; under Not, declare it there with Exists"
    return CannotDecide([origin.say("cannot-decide", message, hint)])
