"""Matching and computing in the caller's process, where nothing could stop what takes too long."""

from collections.abc import Collection, Iterator, Set
from itertools import chain
from typing import Any

from ...engines.index import Index
from ...engines.matching import Binding, Move, Next
from ...engines.memory import Memory
from ...engines.supervision.watch import Watch
from ...rules.binding_order import Orderer
from ...rules.calls import Computer, Supplier
from ...rules.form import Aggregate, Body, Row, Shape
from ...rules.knowledge import Knowledge
from ...standard.names import FN, FUNC, PRED
from ...standard.patterns import most_steps
from ..model import ModelMatcher

# An engine would be done in about the time of so many steps, and so many more for each fact.
_STEPS, _STEPS_FOR_A_FACT = 20_000, 2
_CHARACTERS_FOR_A_STEP, _STEPS_OF_A_PATTERN_FOR_ONE = 100, 10_000
_WITH_A_PATTERN = PRED + "matches", FUNC + "replace", FN + "tokenize"


class NotInPlace(Exception):
    """This is work for an engine."""


class Effort:
    """The steps that are left to one call."""

    def __init__(self, facts: int, watch: Watch) -> None:
        self.left: float = _STEPS + _STEPS_FOR_A_FACT * facts
        self.watch, self.is_timed = watch, watch.bounds.seconds is not None
        watch.expect_an_end(True)

    def spend(self, steps: float = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise NotInPlace
        if self.is_timed:
            self.watch.check_time()


class CountingComputer(Computer):
    """A call costs by the size of its arguments, and by the worst that a pattern could do."""

    def __init__(self, knowledge: Knowledge, supplier: Supplier, effort: Effort) -> None:
        super().__init__(knowledge.numbering, knowledge.externals, supplier, knowledge.now)
        self.effort = effort

    def apply(self, shape: Shape, arguments: Row, is_predicate: bool) -> Any:
        entries, spend = self.numbering.entries, self.effort.spend
        texts = [getattr(entries[each], "text", "") for each in arguments]
        spend(sum(map(len, texts)) / _CHARACTERS_FOR_A_STEP)
        if shape.kind in _WITH_A_PATTERN and texts[1:]:
            spend(most_steps(*texts[:2]) / _STEPS_OF_A_PATTERN_FOR_ONE)
        result = super().apply(shape, arguments, is_predicate)
        # The items of a list.
        spend(len(result) if isinstance(result, tuple) else 0)
        return result


class CountingMatcher(ModelMatcher):
    """It leaves a variable that nothing binds to an engine, and an aggregate with no end too."""

    stand_ins: Set[int] = frozenset()

    def __init__(self, memory: Memory, computer: CountingComputer, orderer: Orderer) -> None:
        super().__init__(memory, computer, orderer)
        self.spend = computer.effort.spend

    def past(self, chosen: Next, binding: Binding) -> Iterator[Move]:
        for move in super().past(chosen, binding):
            self.spend()
            yield move

    def stuck(self, body: Body, binding: Binding) -> Iterator[Move]:
        raise NotInPlace

    def members(self, aggregate: Aggregate, binding: Binding) -> dict[Row, None]:
        found = super().members(aggregate, binding)
        if self.stand_ins and not self.stand_ins.isdisjoint(chain.from_iterable(found)):
            raise NotInPlace
        return found


class _Joined(Collection[Row]):
    """Several collections as one, with no copy. A row may come twice."""

    def __init__(self, parts: list[Collection[Row]]) -> None:
        self.parts = parts

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def __iter__(self) -> Iterator[Row]:
        return chain.from_iterable(self.parts)

    def __contains__(self, row: object) -> bool:
        return any(row in each for each in self.parts)


class Layers(Memory):
    """The facts of several indexes, in no order. They may change between two matches."""

    def __init__(self, layers: list[Index]) -> None:
        super().__init__(*(each.facts for each in layers))
        self.layers = layers

    def has(self, shape: Shape, row: Row) -> bool:
        return any(row in facts.get(shape, ()) for facts in self.sources)

    def rows(self, shape: Shape, places: Row, values: Row) -> Collection[Row]:
        parts = [rows for each in self.layers if (rows := each.rows(shape, places, values))]
        return _Joined(parts) if parts[1:] else parts[0] if parts else ()
