"""Work on one question under the stable semantics. What follows holds in every model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

from ...diagnostics import CannotDecide, Diagnostic
from ...engines.supervision.watch import OutOfBounds
from ...rules.form import Row, Rule
from ..model import Model
from ..proofs.prover import Draft
from ..stable_search import StableSearch
from ..violations import ViolationFinder
from .base import Explanation, Report, Verdict
from .one_model import OneModelInquiry


class StableInquiry(OneModelInquiry):
    """The work on a question about rules that may have several stable models, or none."""

    def grounded(
        self,
        only_answers: bool = False,
        lists_models: bool = False,
        on_equation: Callable[[Model, Row], None] | None = None,
    ) -> StableSearch:
        search = StableSearch(self.knowledge, self.goal, self.computer, self.watch, on_equation)
        self.search = search
        search.ground(only_answers, lists_models)
        return search

    def outline(self, model: Model) -> Model:
        return self.search.outline

    def ignored(self, model: Model) -> list[Rule]:
        return self.search.breakable()

    def lack_of_models(self, search: StableSearch) -> Diagnostic:
        if search.common.contradiction is not None:
            return replace(self.inconsistency(search, search.common), hint="")
        if (rule := search.obstacle()) is not None:
            is_of_neg = rule.origin in self.knowledge.negated.values()
            why = "each would hold a fact and its Neg" if is_of_neg else ""
            return self.no_model(rule.origin, why or "none gets past this constraint", "")
        rule, atom = next(search.analysis.dependencies.negative_cycles())
        why = "a condition under Naf, such as this, denies what its own rule concludes"
        return self.no_model(rule.origin.at(atom.element), why, "")

    def refusal(self, search: StableSearch) -> CannotDecide:
        return CannotDecide([replace(self.lack_of_models(search), severity="error")])

    def consistent_model(self) -> Model:
        search = self.grounded(only_answers=True)
        if search.common.contradiction is not None or (model := search.shared()) is None:
            raise self.refusal(search)
        return model

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        if count is None or undefined:
            yield from super().all_facts(count, undefined)
            return
        search, models, size = self.grounded(lists_models=True), list[Model](), 0
        for model in () if search.common.contradiction else search.models(count and count + 1):
            models.append(model)
            size += self.restatements(model) + sum(map(len, model.derived.values())) + 1
            if size > self.watch.most_facts:
                raise OutOfBounds("facts")
        if not models:
            raise self.refusal(search)
        warnings = self.remarks(models[0])
        if len(models) > count > 0:
            message = f"there are more stable models than the {count:,} listed"
            warnings.append(Diagnostic("more-models", "warning", message, hint="0 lists them all"))
        yield self.listing(
            [self.spelt_facts(each.derived, each) for each in models[: count or None]], warnings
        )

    def violations(self) -> Iterator[Report]:
        """A constraint only rules models out. If it leaves none, one that comes close is shown."""
        finder = ViolationFinder(self.knowledge, self.warnings, self.record)
        search = self.grounded(on_equation=finder.on_equation)
        if search.common.contradiction is not None:
            yield finder.clashes(search)
            return
        search.solver.keep_what_can_be_kept()
        if not (models := list(search.models(2))):
            raise self.refusal(search)
        warnings = self.warnings.about(search.outline)
        if models[0].broken and len(models) > 1:
            message = "every stable model breaks some constraint; these are the violations of one"
            warnings.append(Diagnostic("more-violations", "warning", message))
        yield from finder.in_model(models[0], warnings)

    def verdict(self, why: bool) -> Iterator[Report]:
        search = self.grounded()
        is_possible = search.common.contradiction is None
        against = list(search.models(1, without_goal=True)) if is_possible else []
        models = against or (list(search.models(2)) if is_possible else [])
        if not models:
            yield Verdict("yes", self.lack_of_models(search), [])
            yield Explanation([], [])
            return
        verdict = self.verdict_in(model := models[0])
        rows = (row for rows in model.derived.values() for row in rows)
        # A model that needs a value with no name cannot be written.
        if against and search.stranger not in chain.from_iterable(rows):
            verdict = verdict._replace(
                model=self.listing([self.spelt_facts(model.derived, model)], [])
            )
        yield verdict
        if not why:
            return
        roots = self.explanation(model)
        if len(models) > 1 and self.goal:
            self.record.drafts.append(
                Draft("the conclusion", "everywhere", self.goal.origin, tuple(roots))
            )
            roots = [len(self.record.drafts) - 1]
        yield Explanation(self.record.steps(), roots)
