"""What the work on a question starts from, and what it sends back. That has to be picklable."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ...diagnostics import Diagnostic
from ...engines.productions.running import Said
from ...engines.supervision.watch import Watch
from ...rules.calls import Computer, Incident, Supplier, Trouble
from ...rules.form import Facts, Row, Rule, Shape
from ...rules.knowledge import Knowledge, Spellings
from ...rules.numbering import Gain, Growth
from ...store.rows import StoredRows
from ..proofs.steps import FlatStep
from ..violations import Violations


class Rows(NamedTuple):
    """Facts by value, and how those are spelt that hold a value with several spellings."""

    facts: dict[Shape, Collection[Row]]
    spellings: Spellings

    @classmethod
    def of(cls, facts: Mapping[Shape, Collection[Row]], spellings: Spellings) -> "Rows":
        kept = {
            s: rows if isinstance(rows, StoredRows) else list(rows) for s, rows in facts.items()
        }
        return cls(dict(kept), spellings)


class Listing(NamedTuple):
    """The derived facts, or the answers, of one model or several."""

    models: list[Rows]
    growth: Growth
    warnings: list[Diagnostic]
    retracted: Mapping[Shape, Collection[Row]]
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


class Derivation(NamedTuple):
    """The whole of the one intended model, with all that it takes to go on from it."""

    derived: Facts  # without the given ones
    undefined: Facts
    told: Facts
    gain: Gain
    # One that counts, by the number of the rule, the place of the call in it, and the trouble.
    incidents: dict[tuple[int, int, Trouble], Incident]
    # Of production rules: the final state, its spellings, and the warnings of their run.
    final: tuple[Facts, Spellings, list[Diagnostic]] | None


Report: TypeAlias = Listing | Verdict | Explanation | Violations | Derivation | Said


class Inquiry(ABC):
    """The work on one question, inside the supervised process."""

    def __init__(
        self, loaded: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier
    ) -> None:
        self.loaded, self.numbering = loaded, loaded.numbering.copy()
        self.knowledge = replace(loaded, numbering=self.numbering)
        self.goal, self.watch = goal, watch
        self.computer = Computer(self.numbering, loaded.externals, supplier, loaded.now)
        if loaded.sorts:
            from ...rules.sort_tests import SortTests

            self.computer.has_sorts = SortTests(self.knowledge).holds

    @abstractmethod
    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        """A Listing: of what follows, or of `count` models, or of what is undefined."""

    @abstractmethod
    def all_answers(self, undefined: bool) -> Iterator[Report]:
        """A Listing."""

    @abstractmethod
    def verdict(self, why: bool) -> Iterator[Report]:
        """A Verdict, and then, if it is wanted, an Explanation."""

    def violations(self) -> Iterator[Report]:
        """Violations, where the goal is Or(). Unless more is known, a contradiction is one."""
        verdict, explanation = self.verdict(why=True)
        assert isinstance(verdict, Verdict) and isinstance(explanation, Explanation)
        steps, roots = explanation if verdict.answer == "yes" else ([], [])
        for root in roots:
            last = steps[max(steps[root].premises, default=root)]
            steps[root] = steps[root]._replace(kind="broken", file=last.file, line=last.line)
        yield Violations(steps, roots, verdict.warnings)

    def listing(self, models: list[Rows], warnings: list[Diagnostic]) -> Listing:
        return Listing(models, self.numbering.growth(self.loaded.numbering), warnings, {})
