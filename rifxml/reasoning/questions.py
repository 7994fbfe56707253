"""The four questions. Each is worked on in a supervised process, and its result is made here."""

import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from operator import methodcaller
from typing import Any, TypeAlias, TypeVar

from ..diagnostics import CannotDecide, Diagnostic, RifError, clip, usage_error
from ..diagnostics.depth import deep_if_needed
from ..dialects.model import Dialect
from ..dialects.naming import dialect_of
from ..engines.productions.running import Said
from ..engines.supervision.supervisor import Died, supervised
from ..engines.supervision.watch import Bounds, OutOfBounds, Watch
from ..logic.imports import Folders
from ..logic.supplied import Externals, SuppliedFailure, call_supplied, returned_value
from ..logic.values import Value
from ..rules.calls import Supplier
from ..rules.form import EQUAL, FALSE, Origin, Rule
from ..rules.knowledge import Knowledge, Production
from ..rules.loading.assembly import Premises, Question
from ..rules.semantics import require_truth_values
from ..syntax.parsed import Parsed
from .inputs import read_data, read_question
from .inquiries.base import Explanation, Inquiry, Listing, Report, Verdict
from .inquiries.choice import inquiry_for, load
from .proofs.steps import Step, as_text, tree_of
from .results.answers import Answers
from .results.check import Check, violations_of
from .results.inference import Inference
from .results.selection import Selection
from .violations import Violations


@dataclass(frozen=True, kw_only=True)
class Task:
    """The rules, and all that the caller has said about running them."""

    rules: Parsed
    data: Sequence[Any]  # files that have been read, documents, and rdflib's graphs
    folders: Folders
    profile: str
    semantics: str | None
    ignores_constraints: bool
    externals: Externals
    now: Value
    bounds: Bounds
    progress: Callable[[int], None] | None  # is told how many atoms the solver holds
    trace: Callable[[str], None] | None
    printer: Callable[[str], None]
    dialect: Dialect | None
    warnings: list[Diagnostic]


@dataclass(frozen=True)
class Entailment:
    """`answer` is yes, no, undefined or cannot decide.

    `reason` says why the last, or why all follows. `model` is a stable one in which it fails.
    """

    answer: str
    diagnostics: list[Diagnostic]
    reason: Diagnostic | None = None
    proof: list[Step] = field(default_factory=list)
    model: Inference | None = None

    def __bool__(self) -> bool:
        return self.answer == "yes"

    def explanation(self) -> str:
        return as_text(self.proof)


def infer(task: Task, only_new: bool, count: int | None, undefined: bool) -> Inference:
    knowledge, _ = _load(task)
    if count is not None and knowledge.semantics == "classical":
        raise usage_error("the classical models are too many to list", "choose another semantics")
    listing = _first(task, knowledge, None, methodcaller("all_facts", count, undefined))
    knowledge = _after(knowledge, listing)
    selection = Selection(knowledge, listing.retracted, only_new or undefined)
    models = [selection.rows(*each) for each in listing.models]
    models = [each | {EQUAL: {}} for each in models] if undefined else models
    found = Inference(knowledge, models[0] if count is None else {}, _once(knowledge, listing))
    found.models += [Inference(knowledge, each, []) for each in models if count is not None]
    return found


def query(task: Task, formula: Any, undefined: bool) -> Answers:
    knowledge, goal = _load(task, formula, "query")
    assert goal is not None
    listing = _first(task, knowledge, goal, methodcaller("all_answers", undefined))
    knowledge = _after(knowledge, listing)
    names = [variable.name for variable in sorted(goal.head.variables, key=goal.head.terms.index)]
    (rows,) = listing.models[0].facts.values()
    return Answers(knowledge, names, rows, _once(knowledge, listing), listing.is_undefined)


def entails(task: Task, formula: Any, why: bool) -> Entailment:
    warnings, found = list[Diagnostic](), None
    try:
        knowledge, goal = _load(task, formula, "conclusion")
        warnings += knowledge.warnings
        with closing(_reports(task, knowledge, goal, methodcaller("verdict", why))) as reports:
            verdict = _next(reports, Verdict)
            model = verdict.model and _model(knowledge, verdict.model)
            # A yes from premises that contradict each other is a warning too.
            said = _once(knowledge, verdict) + [*filter(None, [verdict.reason])]
            found = Entailment(verdict.answer, said, verdict.reason, [], model)
            return replace(found, proof=tree_of(*_next(reports, Explanation))) if why else found
    except CannotDecide as stop:
        reason = stop.diagnostics[0]
        if found is None:
            return Entailment("cannot decide", warnings, reason)
        found.diagnostics.append(_unexplained("the answer is", reason))
        return found


def check(task: Task) -> Check:
    knowledge, goal = _load(task, "Or()", "conclusion")
    knowledge.ignores_constraints = True
    if not (knowledge.formulas or any(r.head.shape in (FALSE, EQUAL) for r in knowledge.rules)):
        message = "there is no constraint, so nothing can be broken"
        hint = "write one as Or() :- condition, or pass --profile owl-rl for those of an ontology"
        knowledge.warnings.append(Diagnostic("no-constraint", "warning", message, hint=hint))
    found = None
    try:
        with closing(_reports(task, knowledge, goal, methodcaller("violations"))) as reports:
            for found in reports:
                assert isinstance(found, Violations)
    except CannotDecide as stop:
        if found is None:
            raise
        knowledge.warnings.append(_unexplained("the violations are", stop.diagnostics[0]))
    assert isinstance(found, Violations)
    return Check(violations_of(tree_of(found.steps, found.roots)), _once(knowledge, found))


def _unexplained(result: str, reason: Diagnostic) -> Diagnostic:
    message = f"{result} certain, but the explanation was cut short: {reason.message}"
    return replace(reason, severity="warning", message=message)


def _after(knowledge: Knowledge, listing: Listing) -> Knowledge:
    """The knowledge with the values and equalities that a run has found."""
    return replace(knowledge, numbering=knowledge.numbering.grown(listing.growth))


def _model(knowledge: Knowledge, listing: Listing) -> Inference:
    knowledge = _after(knowledge, listing)
    return Inference(knowledge, Selection(knowledge, {}, False).rows(*listing.models[0]), [])


def _once(knowledge: Knowledge, result: Listing | Verdict | Violations) -> list[Diagnostic]:
    return list(dict.fromkeys(knowledge.warnings + result.warnings))


@deep_if_needed
def _load(task: Task, formula: Any = None, what: str = "") -> tuple[Knowledge, Rule | None]:
    data = [read_data(each, task.rules) for each in task.data]
    dialect = dialect_of(task.rules, task.dialect)
    semantics = task.semantics or dialect.semantics.models
    premises = Premises(
        task.rules, data, task.folders, task.profile, semantics, task.externals, dialect, task.now
    )
    question = Question(read_question(formula, task.rules, what), what == "query") if what else None
    knowledge, goal = load(premises, question)
    require_truth_values(knowledge, dialect, task.rules.source.name)
    knowledge.warnings += task.warnings
    knowledge.ignores_constraints = task.ignores_constraints
    if semantics == "classical" and task.ignores_constraints:
        message = "under the classical semantics, a constraint is a formula like any other"
        raise usage_error(message, "remove it from the rules, or choose another semantics")
    if task.trace and not knowledge.productions:
        message = "these are no production rules, so there are no firings to trace"
        knowledge.warnings.append(Diagnostic("usage", "warning", message, hint="try entails --why"))
    return knowledge, goal


_Work: TypeAlias = Callable[[Inquiry], Iterator[Report]]
_R = TypeVar("_R", bound=Report)


@dataclass(frozen=True)
class _Job:
    """What the supervised process does. It can be pickled, for a system with no fork."""

    knowledge: Knowledge
    goal: Rule | None
    work: _Work
    traces: bool

    def __call__(self, watch: Watch, supplier: Supplier) -> Iterator[Report]:
        return self.work(inquiry_for(self.knowledge, self.goal, watch, supplier, self.traces))


def _next(reports: Iterator[Report], kind: type[_R]) -> _R:
    report = next(reports)
    assert isinstance(report, kind)
    return report


def _first(task: Task, knowledge: Knowledge, goal: Rule | None, work: _Work) -> Listing:
    with closing(_reports(task, knowledge, goal, work)) as reports:
        return _next(reports, Listing)


def _reports(
    task: Task, knowledge: Knowledge, goal: Rule | None, work: _Work
) -> Generator[Report, None, None]:
    watch, failures = Watch(task.bounds), list[SuppliedFailure]()
    seconds = defaultdict[str, float](float)  # in each of the caller's functions

    def serve(
        name: str, is_predicate: bool | None, names: tuple[str, ...], values: list[Value]
    ) -> Any:
        """A failure goes back as a value, since only the job knows which call it was."""
        start = time.monotonic()
        try:
            result = call_supplied(task.externals[name], names, values)
            if result is None or is_predicate is None:
                return None
            if not is_predicate:
                return returned_value(result)
            if result in (True, False, "t", "f"):
                return result in (True, "t")
            if knowledge.truth_values and result in knowledge.truth_values.names:
                if knowledge.formulas:
                    return result
                raise SuppliedFailure(f"returned {result}, a truth value only the prover takes")
            raise SuppliedFailure(f"returned {clip(repr(result))}, which is no truth value")
        except SuppliedFailure as failure:
            failures.append(failure)
            return SuppliedFailure(str(failure))
        finally:
            seconds[name] += time.monotonic() - start

    job = _Job(knowledge, goal, work, traces=task.trace is not None)
    try:
        with closing(supervised(job, watch, serve, task.progress or (lambda _: None))) as results:
            for result in results:
                if not isinstance(result, Said):
                    yield result
                elif listener := task.trace if result.is_trace else task.printer:
                    listener(result.text)
    except OutOfBounds as bound:
        raise _cut_short(bound.args[0], watch, knowledge, task, seconds) from None
    except Died as death:
        hint = "native code does so when it runs out of memory or stack" * death.has_crashed
        message = f"the solver's process {death} before it had an answer"
        origin = Origin(task.rules.source.name)
        raise CannotDecide([origin.say("cannot-decide", message, hint)]) from None
    except RifError as error:
        raise error from (failures[0].__cause__ if failures else None)


def _cut_short(
    bound: str, watch: Watch, knowledge: Knowledge, task: Task, seconds: dict[str, float]
) -> CannotDecide:
    reached, hint = {
        "time": (f"{task.bounds.seconds:g} second{'s' * (task.bounds.seconds != 1)}", "--timeout"),
        "facts": (f"{task.bounds.facts:,} new facts", "--max-facts"),
        "memory": (f"{task.bounds.memory / 1e9:.3g} GB of memory", "--max-facts"),
        "depth": ("nesting", ""),
    }[bound]
    message = f"the search stopped at the limit of {reached}"
    origin = Origin(task.rules.source.name)
    slow = [name for name, spent in seconds.items() if spent > task.bounds.seconds / 2]
    if bound == "time" and slow:
        message += f", most of which went to the external <{slow[0]}>"
        return CannotDecide([origin.say("limit", message, "raise --timeout, or make it faster")])
    if watch.culprit is not None:
        message += ", and this rule kept firing"
        rules: list[Rule | Production] = [*knowledge.rules, *knowledge.productions]
        origin = rules[watch.culprit].origin
    hint = f"if the facts have an end, raise {hint}; if not, guard the rule" if hint else ""
    return CannotDecide([origin.say("limit", message, hint)])
