"""What the work on a question starts from, and what it sends back. That has to be picklable."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...diagnostics import Diagnostic
from ...engines.supervision import Watch
from ...rules.calls import Computer, Supplier
from ...rules.form import Facts, Row, Rule, Shape
from ...rules.knowledge import Knowledge


class Listing(NamedTuple):
    """The derived facts, or the answers, of one model or several."""

    models: list[dict[Shape, list[Row]]]
    changes: tuple[Any, ...]  # to the numbering
    warnings: list[Diagnostic]
    retracted: dict[Shape, list[Row]]
    is_undefined: bool = False  # whether some more are undefined


class Verdict(NamedTuple):
    answer: str
    reason: Diagnostic | None
    warnings: list[Diagnostic]
    model: Listing | None = None  # one in which the conclusion fails


class Inquiry(ABC):
    """Works on one question, inside the supervised process."""

    def __init__(
        self, knowledge: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier
    ) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.goal, self.watch = goal, watch
        self.size = len(self.numbering.entries)
        self.computer = Computer(self.numbering, frozenset(knowledge.externals), supplier)

    @abstractmethod
    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Any]:
        """A Listing: of what follows, or of `count` models, or of what is undefined."""

    @abstractmethod
    def all_answers(self, undefined: bool) -> Iterator[Any]:
        """A Listing."""

    @abstractmethod
    def verdict(self, why: bool) -> Iterator[Any]:
        """A Verdict, and then, if it is wanted, the steps that explain it and their roots."""

    def listing(self, models: list[Facts], warnings: list[Diagnostic]) -> Listing:
        rows = [{shape: list(rows) for shape, rows in facts.items()} for facts in models]
        return Listing(rows, self.numbering.since(self.size), warnings, {})
