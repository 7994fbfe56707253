"""Work on one question, where one model is intended: minimal, perfect or well-founded."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from ...diagnostics import CannotDecide, Diagnostic, clip
from ...engines.supervision.watch import OutOfBounds, Watch
from ...rules.calls import Supplier
from ...rules.form import EQUAL, FALSE, SHOWN, Fact, Facts, Origin, Row, Rule
from ...rules.knowledge import Knowledge
from ...rules.numbering import Clash, equations_in
from ...rules.printing import prefixed_terms
from ..model import Model
from ..proofs.failures import Failures
from ..proofs.prover import Draft, Prover
from ..proofs.steps import located
from ..search import Search
from ..spellings import Tracer
from ..warnings import Warnings
from .base import Explanation, Inquiry, Listing, Report, Rows, Verdict


class OneModelInquiry(Inquiry):
    """The work on a question about the one model that is intended."""

    def __init__(
        self, knowledge: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier
    ) -> None:
        super().__init__(knowledge, goal, watch, supplier)
        self.warnings = Warnings(self.knowledge, goal, self.computer)
        self.drafts: list[Draft] = []
        self.equation_steps: list[int] = []
        self.latest_prover: Prover | None = None

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        model = self.consistent_model()
        if self.restatements(model) > self.watch.bounds.facts:
            raise OutOfBounds("facts")
        rows = self.spelt_facts(
            model.undefined if undefined else model.derived, self.outline(model)
        )
        yield self.listed(model, rows, undefined)

    def restatements(self, model: Model) -> int:
        """How many more facts there are, when each is written under all its terms' names."""
        if not (classes := self.numbering.classes):
            return 0
        sizes = {root: len(members) for root, members in classes.items()}
        relations = *model.derived.values(), *model.analysis.facts.values()
        return sum(prod(sizes.get(n, 1) for n in row) - 1 for rows in relations for row in rows)

    def all_answers(self, undefined: bool) -> Iterator[Report]:
        assert self.goal is not None
        model, shape = self.consistent_model(), self.goal.head.shape
        answers = (model.undefined if undefined else model.derived).get(shape, {})
        tracer = Tracer(self.outline(model))
        tracer.of_all({shape: answers})
        rows = [tracer.one(Fact(shape, row)) for row in answers]
        listing = self.listed(model, Rows({shape: rows}, {}), undefined)
        listing.warnings.extend([] if answers else self.warnings.namesakes())
        yield listing

    def spelt_facts(self, facts: Facts, model: Model) -> Rows:
        tracer = Tracer(model)
        shown = {shape: rows for shape, rows in facts.items() if shape.kind in SHOWN}
        # Under its terms' other names, a given fact is a derived one.
        given = tracer.of_all(model.analysis.facts) if self.numbering.parents else {}
        return Rows.of(shown, given | tracer.of_all(shown))

    def listed(self, model: Model, facts: Rows, undefined: bool) -> Listing:
        left_out = [] if undefined else self.warnings.undefined(model)
        listing = self.listing([facts], self.warnings.about(self.outline(model)) + left_out)
        return listing._replace(is_undefined=bool(left_out))

    def outline(self, model: Model) -> Model:
        """The model that shows which instances of the rules hold, for warnings and spellings."""
        return model

    def consistent_model(self) -> Model:
        search = Search(self.knowledge, self.goal, self.computer, self.watch)
        model = search.run(needs_all_answers=True)
        if model.contradiction is not None:
            raise CannotDecide([replace(self.inconsistency(search, model), severity="error")])
        return model

    def verdict(self, why: bool) -> Iterator[Report]:
        on_equation = self.prove_equation if why else None
        search = Search(self.knowledge, self.goal, self.computer, self.watch, on_equation)
        model = search.run(needs_all_answers=False)
        if model.contradiction is not None:
            yield Verdict("yes", self.inconsistency(search, model), [])
        else:
            yield self.verdict_in(model)
        if why:
            roots = self.explanation(model)
            yield Explanation(located(self.drafts, self.knowledge), roots)

    def verdict_in(self, model: Model) -> Verdict:
        caveat = self.knowledge.caveat
        warnings = [each for each in self.warnings.about(self.outline(model)) if each is not caveat]
        # With Naf, what is missing could also take a yes back.
        is_certain = model.answers and not (caveat and model.analysis.fragile)
        if not is_certain and (
            doubt := caveat or next(self.warnings.disputes(self.outline(model)), None)
        ):
            raise CannotDecide([replace(doubt, code="cannot-decide", severity="error")])
        if model.answers:
            return Verdict("yes", None, warnings)
        if model.is_undefined:
            return Verdict("undefined", None, warnings)
        return Verdict("no", None, warnings + self.warnings.namesakes())

    def prover(self, model: Model, hopeful: bool = False) -> Prover:
        """A hopeful one takes what is undefined for true."""
        if hopeful or self.latest_prover is None or self.latest_prover.model is not model:
            terms = prefixed_terms(self.knowledge)
            self.latest_prover = Prover(model, hopeful, terms, self.drafts, self.equation_steps)
        return self.latest_prover

    def prove_equation(self, model: Model, row: Row) -> None:
        self.equation_steps.extend(self.prover(model).prove(Fact(EQUAL, row[:2])))

    def explanation(self, model: Model) -> list[int]:
        goal = model.analysis.goal
        assert goal is not None
        if isinstance(model.contradiction, Clash):
            return [self.equation_steps[n] for n in equations_in(model.contradiction.reason)]
        if model.contradiction is not None:
            return self.prover(model).prove(Fact(FALSE, ()), model.contradiction)
        if model.answers or model.is_undefined:
            return self.prover(model, hopeful=not model.answers).prove(Fact(goal.head.shape, ()))
        return list(Failures(model, self.prover(model)).explain(goal.body, {}, goal))

    def inconsistency(self, search: Search, model: Model) -> Diagnostic:
        if isinstance(cause := model.contradiction, Clash):
            rule = search.equations[equations_in(cause.reason)[-1]]
            terms = prefixed_terms(self.knowledge)
            first, second = (clip(terms.term(each)) for each in (cause.first, cause.second))
            return self.no_model(
                rule.origin, f"they make {first} equal to {second}, which cannot be"
            )
        assert cause is not None
        # The cause is told in full, since a profile's rule means little to the reader.
        (step,) = self.prover(model).prove(Fact(FALSE, ()), cause)
        facts = " and ".join(self.drafts[each].fact for each in self.drafts[step].premises)
        return self.no_model(cause.origin, f"it cannot be that {clip(facts, 300) or 'Or() holds'}")

    def no_model(
        self, origin: Origin, why: str, hint: str = "entails --why shows how"
    ) -> Diagnostic:
        semantics, lack = self.knowledge.semantics, ""
        if semantics in ("stable", "well-founded"):
            lack = f" and have no {semantics} model"
        message = f"the premises are inconsistent{lack}, so everything follows from them: {why}"
        return origin.say("inconsistent", message, hint, "warning")
