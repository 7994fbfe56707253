"""The queries of one file, and what they do to each other."""

import math
from copy import copy
from typing import NamedTuple

from ..importing.builder import Builder
from ..importing.draft import Draft
from ..importing.formulas import Node
from ..importing.reach import Reach
from .slips import unbound_variables
from .syntax import Operation
from .translation import Setting, Translation, could_conclude


class Rank(NamedTuple):
    """When a rule runs in its source: by its stage, and among those of one owner by its turn."""

    stage: float
    owner: str = ""
    turn: float = 0
    is_seen: bool = True  # whether later rules see its results

    def precedes(self, other: "Rank") -> bool:
        is_sooner = self[:2] == other[:2] and self.turn < other.turn
        return self.is_seen and (self.stage < other.stage or is_sooner)


_LAST = Rank(math.inf)  # for a rule of another language in the same file


class _Doubtful(NamedTuple):
    """Conclusions that RDF might not hold, with what it takes to translate their rule anew."""

    heads: list[Node]
    operation: Operation
    setting: Setting
    names: set[str]
    differences: list[tuple[str, int]]


class RuleSet:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.ranks: dict[Draft, Rank] = {}
        self.doubtful: dict[Draft, _Doubtful] = {}

    def add(self, draft: Draft, rank: Rank, operation: Operation, setting: Setting) -> None:
        self.ranks[draft], draft.could_conclude = rank, could_conclude(operation)
        before = copy(draft.names), copy(draft.differences)
        (translation := Translation(draft, setting, guards=False)).add(operation)
        slips = list(unbound_variables(operation, setting.start.bound if setting.start else set()))
        self.builder.remarks += slips
        if not (slips or draft.clauses):
            hint = "its conditions cannot hold" + ", or its shape has no target" * bool(
                setting.start
            )
            self.builder.warn(
                "doubtful-source", "this rule never concludes anything", draft.at, hint
            )
        if translation.doubtful:
            self.doubtful[draft] = _Doubtful(translation.doubtful, operation, setting, *before)

    def finish(self) -> None:
        builder = self.builder
        builder.add_helpers()
        reach = Reach(builder.drafts)
        for draft, (heads, operation, setting, names, differences) in self.doubtful.items():
            if draft.refusal is None and any(map(reach.is_asked_for, heads)):
                with builder.translating(draft):
                    draft.names, draft.differences = names, differences
                    draft.could_conclude = could_conclude(operation)
                    Translation(draft, setting, guards=True).add(operation)
        # A guard adds no triple to any condition, so the dependencies are still the same.
        builder.is_stratified_by_data = any(reach.circular_negations())
        self.warn_of_the_order_of_work(reach)

    def warn_of_the_order_of_work(self, reach: Reach) -> None:
        for draft, at, negated, givers in reach.givers():
            others = (e for e in givers if e is not draft or at not in draft.own_guards)
            ranks = (self.ranks.get(each, _LAST) for each in others if each.refusal is None)
            if draft in self.ranks and not all(e.precedes(self.ranks[draft]) for e in ranks):
                draft.differences.append(("too-late" if negated else "once", at))
