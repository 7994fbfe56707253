"""What the work on a question starts from, and what it sends back. That has to be picklable."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ...diagnostics import Diagnostic
from ...engines.productions.running import Said
from ...engines.supervision.watch import Watch
from ...rules.calls import Computer, Supplier
from ...rules.form import Facts, Row, Rule, Shape
from ...rules.knowledge import Knowledge
from ...rules.numbering import Growth
from ..proofs.steps import FlatStep


class Listing(NamedTuple):
    """The derived facts, or the answers, of one model or several."""

    models: list[dict[Shape, list[Row]]]
    growth: Growth
    warnings: list[Diagnostic]
    retracted: dict[Shape, list[Row]]
    is_undefined: bool = False  # whether some more are undefined


class Verdict(NamedTuple):
    """Whether a conclusion follows."""

    answer: str
    reason: Diagnostic | None
    warnings: list[Diagnostic]
    model: Listing | None = None  # one in which the conclusion fails


class Explanation(NamedTuple):
    """The steps that explain a verdict, and the numbers of those that it rests on directly."""

    steps: list[FlatStep]
    roots: list[int]


Report: TypeAlias = Listing | Verdict | Explanation | Said


class Inquiry(ABC):
    """The work on one question, inside the supervised process."""

    def __init__(
        self, loaded: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier
    ) -> None:
        self.loaded, self.numbering = loaded, loaded.numbering.copy()
        self.knowledge = replace(loaded, numbering=self.numbering)
        self.goal, self.watch = goal, watch
        self.computer = Computer(self.numbering, loaded.externals, supplier)

    @abstractmethod
    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        """A Listing: of what follows, or of `count` models, or of what is undefined."""

    @abstractmethod
    def all_answers(self, undefined: bool) -> Iterator[Report]:
        """A Listing."""

    @abstractmethod
    def verdict(self, why: bool) -> Iterator[Report]:
        """A Verdict, and then, if it is wanted, an Explanation."""

    def listing(self, models: list[Facts], warnings: list[Diagnostic]) -> Listing:
        rows = [{shape: list(rows) for shape, rows in facts.items()} for facts in models]
        return Listing(rows, self.numbering.growth(self.loaded.numbering), warnings, {})
