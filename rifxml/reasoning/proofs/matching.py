"""Take one step through a rule's body, in a model that has been found."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ...engines.supervision.watch import Watch
from ...logic.numerals import TooLarge
from ...rules.binding_order import Orderer, inputs
from ...rules.calls import Computer, Unsolved
from ...rules.form import Atom, Call, Literal, Not, Or, Row, Shape, Term, Var
from ...rules.planning import UNIVERSE
from ..search import Model

Binding: TypeAlias = dict[Var, int]


class State(NamedTuple):
    """What is left of a body, and the values that it needs."""

    remaining: tuple[Literal, ...]
    binding: tuple[tuple[Var, int], ...]


def state_of(remaining: Sequence[Literal], binding: Binding) -> State:
    live = (v for v in binding if any(v in literal.variables for literal in remaining))
    return State(
        tuple(remaining), tuple((variable, binding[variable]) for variable in sorted(live))
    )


def unified(terms: Sequence[Term], row: Row, binding: Binding) -> Binding | None:
    found = dict(binding)
    for term, value in zip(terms, row, strict=True):
        if (term if isinstance(term, int) else found.setdefault(term, value)) != value:
            return None
    return found


class Move(NamedTuple):
    literal: Literal | None
    row: Row  # the values of its terms
    binding: Binding
    remaining: tuple[Literal, ...]


class Matcher:
    def __init__(self, model: Model, computer: Computer, watch: Watch, is_hopeful: bool) -> None:
        """A hopeful one takes what is undefined for true. Under a Naf, its opposite judges."""
        self.model, self.computer, self.watch = model, computer, watch
        self.is_hopeful, self.opposite = is_hopeful, self
        self.orderer = Orderer()
        self.indexes: dict[tuple[Shape, tuple[int, ...]], dict[Row, list[Row]]] = {}

    @classmethod
    def of(cls, model: Model, computer: Computer, watch: Watch) -> "Matcher":
        made = cls(model, computer, watch, False)
        if model.undefined:
            made.opposite = cls(model, computer, watch, True)
            made.opposite.opposite = made
        return made

    def rows(self, atom: Atom, binding: Binding) -> list[Row]:
        """The given ones first, and then the others in the order in which they were derived."""
        places = tuple(i for i, t in enumerate(atom.terms) if isinstance(t, int) or t in binding)
        if (index := self.indexes.get((atom.shape, places))) is None:
            index = self.indexes[atom.shape, places] = {}
            sources = [self.model.analysis.facts, self.model.told, self.model.derived]
            sources += [self.model.undefined] * self.is_hopeful
            for row in dict.fromkeys(row for facts in sources for row in facts.get(atom.shape, ())):
                index.setdefault(tuple([row[i] for i in places]), []).append(row)
        return index.get(self.values(atom.terms, places, binding), [])

    def values(self, terms: Sequence[Term], places: Sequence[int], binding: Binding) -> Row:
        return tuple([t if isinstance(t := terms[place], int) else binding[t] for place in places])

    def moves(
        self, remaining: tuple[Literal, ...], binding: Binding, index: int | None
    ) -> Iterator[Move]:
        """The ways past one literal. With no index, a variable takes each value at hand."""
        if index is None:
            unbound = (v for literal in remaining for v in literal.variables if v not in binding)
            variable = min(unbound, key=lambda each: (not each.name, each.serial))
            for (value,) in self.model.told.get(UNIVERSE, ()):
                yield Move(None, (), binding | {variable: value}, remaining)
            return
        literal, others = remaining[index], remaining[:index] + remaining[index + 1 :]
        if isinstance(literal, Or):
            yield from (Move(None, (), binding, branch + others) for branch in literal.branches)
        elif isinstance(literal, Not):
            if not self.opposite.holds(literal.body, binding):
                yield Move(literal, (), binding, others)
        else:
            for row in (
                self.rows(literal, binding)
                if isinstance(literal, Atom)
                else self.results(literal, binding)
            ):
                if (extended := unified(literal.terms, row, binding)) is not None:
                    yield Move(literal, row, extended, others)

    def results(self, call: Call, binding: Binding) -> list[Row]:
        places = inputs(call, binding.keys())
        assert places is not None  # it was chosen
        try:
            return self.computer.solutions(call, places, self.values(call.terms, places, binding))
        except (TooLarge, Unsolved):
            return []

    def best_moves(self, state: State) -> Iterator[Move]:
        binding = dict(state.binding)
        return self.moves(
            state.remaining, binding, self.orderer.choose(state.remaining, binding.keys())
        )

    def holds(self, body: Sequence[Literal], binding: Binding) -> bool:
        pending = [state_of(body, binding)]
        seen = set(pending)
        while pending:
            if not (state := pending.pop()).remaining:
                return True
            for move in self.best_moves(state):
                if (after := state_of(move.remaining, move.binding)) not in seen:
                    seen.add(after)
                    pending.append(after)
        return False
