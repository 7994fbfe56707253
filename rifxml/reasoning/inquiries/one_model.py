"""Work on one question, where one model is intended: minimal, perfect or well-founded."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import prod

from ...diagnostics import CannotDecide, Diagnostic, clip
from ...diagnostics.limits import MAX_FACTS
from ...engines.supervision.watch import OutOfBounds, Watch
from ...rules.calls import Supplier
from ...rules.form import FRAME, MEMBER, SHOWN, Fact, Facts, Origin, Row, Rule
from ...rules.knowledge import Knowledge
from ...rules.loading.profiles import is_ruleset
from ...rules.numbering import Clash, equations_in
from ...rules.printing import prefixed_terms
from ..model import Model
from ..proofs.failures import Failures
from ..proofs.record import Record
from ..proofs.steps import Step, tree_of
from ..results.check import place_of, what_is_wrong
from ..results.trivia import Trivia
from ..search import ConstraintSearch, Search
from ..spellings import Tracer
from ..violations import ViolationFinder
from ..warnings import Warnings, ignored_constraints
from .base import Explanation, Inquiry, Listing, Report, Rows, Verdict


class OneModelInquiry(Inquiry):
    """The work on a question about the one model that is intended."""

    def __init__(
        self, knowledge: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier
    ) -> None:
        super().__init__(knowledge, goal, watch, supplier)
        self.warnings = Warnings(self.knowledge, goal, self.computer)
        self.record = Record(self.knowledge)

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        model = self.consistent_model()
        # These are listed by the caller's process, which no bound on memory protects.
        if self.restatements(model) > (self.watch.bounds.facts or MAX_FACTS):
            raise OutOfBounds("names")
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
        return Rows.of(shown, given | tracer.of_all(shown, self.is_never_written))

    def is_never_written(self, fact: Fact) -> bool:
        """Whether it is left out without a word, so that its spelling does not matter."""
        knowledge, (shape, row) = self.knowledge, fact
        if knowledge.lists_trivia and not knowledge.lists_only_triples or self.numbering.parents:
            return False
        is_of_a_literal = shape in (FRAME, MEMBER) and self.numbering.are_literals(row[1])
        return is_of_a_literal and Trivia(knowledge).is_trivial_if_derived(shape, row)

    def listed(self, model: Model, facts: Rows, undefined: bool) -> Listing:
        left_out = [] if undefined else self.warnings.undefined(model)
        listing = self.listing([facts], self.remarks(model) + left_out)
        return listing._replace(is_undefined=bool(left_out))

    def remarks(self, model: Model) -> list[Diagnostic]:
        """The warnings that go with an answer from this model."""
        ignored = self.ignored(model) if self.knowledge.ignores_constraints else []
        return self.warnings.about(self.outline(model)) + ignored_constraints(ignored)

    def ignored(self, model: Model) -> list[Rule]:
        """The constraints that are broken."""
        return model.broken

    def outline(self, model: Model) -> Model:
        """The model that shows which instances of the rules hold, for warnings and spellings."""
        return model

    def new_search(
        self, kind: type[Search] = Search, on_equation: Callable[[Model, Row], None] | None = None
    ) -> Search:
        return kind(self.knowledge, self.goal, self.computer, self.watch, on_equation)

    def consistent_model(self) -> Model:
        search = self.new_search()
        model = search.run(needs_all_answers=True)
        if model.contradiction is not None:
            raise CannotDecide([replace(self.inconsistency(search, model), severity="error")])
        return model

    def verdict(self, why: bool) -> Iterator[Report]:
        on_equation = self.record.prove_equation if why else None
        search = self.new_search(on_equation=on_equation)
        model = search.run(needs_all_answers=False)
        if model.contradiction is not None:
            yield Verdict("yes", self.inconsistency(search, model), [])
        else:
            yield self.verdict_in(model)
        if why:
            roots = self.explanation(model)
            yield Explanation(self.record.steps(), roots)

    def verdict_in(self, model: Model) -> Verdict:
        caveat = self.knowledge.caveat
        warnings = [each for each in self.remarks(model) if each is not caveat]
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

    def violations(self) -> Iterator[Report]:
        finder = ViolationFinder(self.knowledge, self.warnings, self.record)
        search = self.new_search(ConstraintSearch, finder.on_equation)
        model = search.run(needs_all_answers=True)
        if model.contradiction is not None:
            yield finder.clashes(search)
        else:
            yield from finder.in_model(model, self.warnings.about(model))

    def explanation(self, model: Model) -> list[int]:
        goal = model.analysis.goal
        assert goal is not None
        if isinstance(model.contradiction, Clash):
            return [self.record.equations[n] for n in equations_in(model.contradiction.reason)]
        if model.contradiction is not None:
            return self.record.prover(model).refute(model.contradiction)
        if model.answers or model.is_undefined:
            return self.record.prover(model, hopeful=not model.answers).prove(
                Fact(goal.head.shape, ())
            )
        return list(Failures(model, self.record.prover(model)).explain(goal.body, {}, goal))

    def inconsistency(self, search: Search, model: Model) -> Diagnostic:
        if isinstance(cause := model.contradiction, Clash):
            rule = search.equations[equations_in(cause.reason)[-1]]
            terms = prefixed_terms(self.knowledge)
            first, second = (clip(terms.term(each)) for each in (cause.first, cause.second))
            return self.no_model(
                rule.origin, f"they make {first} equal to {second}, which cannot be"
            )
        assert cause is not None
        step = replace(self.refutation(model, cause), kind="broken")
        hint = "rifxml check lists all the violations, and --ignore-constraints runs despite them"
        if not is_ruleset(step.file):
            return self.no_model(cause.origin, what_is_wrong(step), hint)
        # A line in a profile's own file would mean nothing to the reader.
        said = self.no_model(Origin(""), f"by {step.rule}, {what_is_wrong(step)}", hint)
        file, line = place_of(step)
        return replace(said, file=file, line=line)

    def refutation(self, model: Model, constraint: Rule) -> Step:
        (root,) = self.record.prover(model).refute(constraint)
        return tree_of(self.record.steps(), [root])[0]

    def no_model(
        self, origin: Origin, why: str, hint: str = "entails --why shows how"
    ) -> Diagnostic:
        semantics, lack = self.knowledge.semantics, ""
        if semantics in ("stable", "well-founded"):
            lack = f" and have no {semantics} model"
        message = f"the premises are inconsistent{lack}, so everything follows from them: {why}"
        return origin.say("inconsistent", message, hint, "warning")
