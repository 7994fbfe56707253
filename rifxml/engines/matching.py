"""The ways in which a body matches the facts of a Memory, one literal at a time.

Production rules run on this. So do the negations that a plan judges like calls, and proofs.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from ..diagnostics import Diagnostic
from ..rules.binding_order import Orderer, inputs
from ..rules.calls import Computer
from ..rules.form import Aggregate, Atom, Body, Call, Literal, Not, Or, Origin, Row, Term, Var
from .memory import Memory

# The value of each variable, and for each Or that was passed, the number of its branch.
Binding: TypeAlias = dict[Any, int]


class Unbound(Exception):
    """Nothing binds this variable."""

    def __init__(self, variable: Var) -> None:
        self.variable = variable

    def reason(self, origin: Origin, negation: str = "Naf") -> Diagnostic:
        message = f"nothing binds ?{self.variable.name}, so it has endlessly many values"
        hint = f"bind it in an atom or frame; under {negation}, declare it there with Exists"
        return origin.say("cannot-decide", message, hint)


class State(NamedTuple):
    """What is left of a body, and the values that it needs."""

    remaining: Body
    binding: tuple[tuple[Var, int], ...]


class Next(NamedTuple):
    """The literal that is tried next, the places of its terms that are known, and the others."""

    literal: Literal
    places: tuple[int, ...]
    others: Body


class Move(NamedTuple):
    """One way past a literal: the values of its terms, the binding then, and what remains."""

    literal: Literal | None
    row: Row
    binding: Binding
    remaining: Body


def state_of(remaining: Body, binding: Binding) -> State:
    live = (v for v in binding if any(v in literal.variables for literal in remaining))
    return State(remaining, tuple((variable, binding[variable]) for variable in sorted(live)))


def unified(terms: Sequence[Term], row: Row, binding: Binding) -> Binding | None:
    found = dict(binding)
    for term, value in zip(terms, row, strict=True):
        if (term if isinstance(term, int) else found.setdefault(term, value)) != value:
            return None
    return found


def values_at(terms: Sequence[Term], places: Sequence[int], binding: Binding) -> Row:
    return tuple([t if isinstance(t := terms[place], int) else binding[t] for place in places])


def next_at(body: Body, index: int, bound: Collection[Any]) -> Next:
    places: tuple[int, ...] = ()
    if isinstance(literal := body[index], Call):
        places = inputs(literal, frozenset(bound)) or ()
    elif isinstance(literal, Atom):
        places = tuple(i for i, t in enumerate(literal.terms) if isinstance(t, int) or t in bound)
    return Next(literal, places, body[:index] + body[index + 1 :])


def first_unbound(body: Body, binding: Binding) -> Var:
    unbound = (v for literal in body for v in literal.variables if v not in binding)
    return min(unbound, key=lambda each: (not each.name, each.serial))


class Matcher:
    """Matches bodies. The memory must not change while one of its iterators is in use."""

    def __init__(self, memory: Memory, computer: Computer, orderer: Orderer) -> None:
        self.memory, self.computer, self.orderer = memory, computer, orderer
        self.under_negation = self  # the matcher that judges what a negation denies
        self.nexts: dict[tuple[Body, frozenset[Any]], Next | None] = {}

    def moves(self, body: Body, binding: Binding) -> Iterator[Move]:
        """The ways past the literal that is best tried next."""
        chosen = self.next_of(body, binding)
        return self.past(chosen, binding) if chosen else self.stuck(body, binding)

    def next_of(self, body: Body, binding: Binding) -> Next | None:
        if (key := (body, frozenset(binding))) not in self.nexts:
            index = self.orderer.choose(*key)
            self.nexts[key] = None if index is None else next_at(body, index, binding)
        return self.nexts[key]

    def stuck(self, body: Body, binding: Binding) -> Iterator[Move]:
        """The ways on, when each literal waits for a variable."""
        raise Unbound(first_unbound(body, binding))

    def past(self, chosen: Next, binding: Binding) -> Iterator[Move]:
        literal, places, others = chosen
        if isinstance(literal, Or):
            for number, branch in enumerate(literal.branches):
                if binding.get(literal, number) == number:
                    yield Move(None, (), binding | {literal: number}, branch + others)
        elif isinstance(literal, Aggregate):
            bag = self.bag(literal, binding)
            if binding.get(literal.bag, bag) == bag:
                yield Move(literal, (), binding | {literal.bag: bag}, others)
        elif isinstance(literal, Not):
            if not self.under_negation.holds(literal.body, binding):
                yield Move(literal, (), binding, others)
        else:
            for row in self.rows(literal, places, values_at(literal.terms, places, binding)):
                if (longer := unified(literal.terms, row, binding)) is not None:
                    yield Move(literal, row, longer, others)

    def members(self, aggregate: Aggregate, binding: Binding) -> dict[Row, None]:
        """The distinct bindings of an aggregate's counted variables, in one group."""
        group, counted = {each: binding[each] for each in aggregate.groups}, aggregate.counted
        try:
            matches = self.under_negation.matches(aggregate.body, group)
            return {tuple([found[each] for each in counted]): None for found in matches}
        except KeyError as error:
            raise Unbound(error.args[0]) from None

    def bag(self, aggregate: Aggregate, binding: Binding) -> int:
        return self.computer.numbering.bag(row[0] for row in self.members(aggregate, binding))

    def rows(self, literal: Atom | Call, places: tuple[int, ...], given: Row) -> Collection[Row]:
        if isinstance(literal, Atom):
            return self.memory.rows(literal.shape, places, given)
        return self.computer.solutions(literal, places, given)

    def matches(
        self, body: Body, binding: Binding, seen: set[State] | None = None
    ) -> Iterator[Binding]:
        """With `seen`, ways that have the same left to do after an Or are followed only once."""
        pending: list[Iterator[Move]] = [iter([Move(None, (), binding, body)])]
        while pending:
            for _, _, longer, remaining in pending[-1]:
                if not remaining:
                    yield longer
                    continue
                if seen is not None and Or in map(type, longer):
                    if (state := state_of(remaining, longer)) in seen:
                        continue
                    seen.add(state)
                pending.append(self.moves(remaining, longer))
                break
            else:
                pending.pop()

    def holds(self, body: Body, binding: Binding) -> bool:
        only = body[0] if len(body) == 1 else None
        if isinstance(only, Atom) and only.variables <= binding.keys():
            return self.memory.has(
                only.shape, values_at(only.terms, range(len(only.terms)), binding)
            )
        return next(self.matches(body, binding, set()), None) is not None


class StrangerMatcher(Matcher):
    """Tries a value that nothing mentions for a variable that nothing binds.

    That is enough to show that not everything has some property, and never that everything has.
    """

    def stuck(self, body: Body, binding: Binding) -> Iterator[Move]:
        variable = first_unbound(body, binding)
        yield Move(None, (), binding | {variable: self.computer.stranger}, body)
        raise Unbound(variable)
