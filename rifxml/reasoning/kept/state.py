"""The facts that are kept, and the Model that shows them to a question."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from ...diagnostics import Diagnostic
from ...engines.index import Index
from ...engines.matching import Matcher
from ...engines.memory import ModelMemory
from ...rules.analysis import Analysis, under_equalities
from ...rules.calls import Computer
from ...rules.form import Facts, Rule, calls_in
from ...rules.knowledge import Knowledge
from ..inquiries.base import Derivation
from ..model import Model
from .effort import CountingComputer, CountingMatcher, NotInPlace
from .journal import Journal
from .traits import Traits, needs_other_rules, traits_of, traits_of_rules, traits_of_terms
from .triggers import Triggers


class Kept:
    """One whole model. Its parts change only by way of the journal.

    `loaded` has the facts as they were given. So has `knowledge`, but for production rules, where
    it has their final state. `given` has those of `knowledge` under the equalities.
    """

    def __init__(self, loaded: Knowledge, derivation: Derivation, journal: Journal) -> None:
        self.journal, self.numbering = journal, loaded.numbering
        self.numbering.take(derivation.gain)
        self.loaded = self.knowledge = replace(loaded, database=None)
        self.of_actions = list[Diagnostic]()  # the warnings of production rules
        if derivation.final:
            facts, spellings, self.of_actions = derivation.final
            self.knowledge = replace(self.loaded, facts=facts, spellings=spellings)
        self.analysis = Analysis(self.knowledge, None, restated={})
        has_equations = bool(self.analysis.equations)
        self.given = Index(under_equalities(loaded) if has_equations else self.knowledge.facts)
        self.analysis.facts = self.given.facts
        self.told, self.derived = Index(derivation.told), Index(derivation.derived)
        self.undefined, self.incidents = Index(derivation.undefined), derivation.incidents
        self.triggers = Triggers(self.analysis)
        self.triggers.prepare([self.given, self.derived])
        self.traits = traits_of(self.loaded)
        self.notes: dict[Hashable, Any] = {}  # what has been worked out since the last change
        self.lasting_notes: dict[Hashable, Any] = {}  # and what holds as long as the rules do
        self.has_changed = False  # since it was loaded

    @property
    def layers(self) -> list[Index]:
        """The facts that are true."""
        return [self.given, self.told, self.derived]

    @property
    def size(self) -> int:
        return sum(len(rows) for layer in self.layers for rows in layer.facts.values())

    def model(self, analysis: Analysis, computer: CountingComputer) -> "KeptModel":
        """The computer gets the incidents of earlier calls."""
        self.recall_incidents(analysis, computer)
        derived, undefined = _not_empty(self.derived.facts), _not_empty(self.undefined.facts)
        model = KeptModel(analysis, computer, False, derived, self.told.facts, undefined=undefined)
        model.layers = [*self.layers, self.undefined]
        return model

    def traits_with(self, first: int, goal: Rule | None = None) -> Traits:
        """With the terms from the `first` on, which must not call for other rules."""
        knowledge, new = self.loaded, range(first, len(self.numbering.entries))
        traits = self.traits | traits_of_terms(new, knowledge)
        traits |= traits_of_rules([goal] if goal else [], knowledge)
        if needs_other_rules(traits, knowledge):
            raise NotInPlace
        return traits

    def recall_incidents(self, analysis: Analysis, computer: Computer) -> None:
        for (number, place, trouble), incident in self.incidents.items():
            computer.note(list(calls_in(analysis.rules[number].body))[place], trouble, incident)


def _not_empty(facts: Facts) -> Facts:
    return {shape: rows for shape, rows in facts.items() if rows}


@dataclass
class KeptModel(Model):
    """Its indexes outlast it, and its matchers count their steps."""

    layers: list[Index] = field(default_factory=list)

    def indexes(self) -> list[Index]:
        return self.layers

    def matcher_of(self, layers: list[Index]) -> Matcher:
        assert isinstance(self.computer, CountingComputer)
        memory = ModelMemory(self.computer.numbering.order_of, *layers)
        return CountingMatcher(memory, self.computer, self.analysis.orderer)
