"""The four questions. Each is worked on in a supervised process, and its result is made here."""

from contextlib import closing
from dataclasses import dataclass, field, replace
from operator import methodcaller
from typing import Any

from ..diagnostics import CannotDecide, Diagnostic, usage_error
from ..diagnostics.depth import deep_if_needed
from ..diagnostics.source import Source
from ..dialects.naming import dialect_of
from ..rules.form import EQUAL, Origin, Rule, Shape
from ..rules.knowledge import Knowledge
from ..rules.loading.assembly import Premises, Question
from ..rules.semantics import require_truth_values
from .inputs import DataPrefixes, read_data, read_question
from .inquiries.base import Explanation, Listing, Verdict
from .inquiries.choice import load
from .proofs.steps import Step, as_text, tree_of
from .results.answers import Answers, named_and_sorted
from .results.check import Check, violations_of
from .results.inference import Inference
from .results.selection import Rows, Selection
from .results.trivia import Trivia, profile_alone, statements
from .sparql.detection import sparql_source
from .task import Task, first_listing, next_report, reports_of, results_of
from .violations import Violations, unchecked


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


def infer(
    task: Task, *, only_new: bool, count: int | None, undefined: bool, trivial: bool
) -> Inference:
    knowledge, _ = _load(task)
    return _inference(task, knowledge, only_new, count, undefined, trivial)


def _inference(
    task: Task,
    knowledge: Knowledge,
    only_new: bool = False,
    count: int | None = None,
    undefined: bool = False,
    trivial: bool = True,
) -> Inference:
    if count is not None and knowledge.semantics == "classical":
        raise usage_error("the classical models are too many to list", "choose another semantics")
    listing = first_listing(task, knowledge, None, methodcaller("all_facts", count, undefined))
    knowledge = _after(knowledge, listing)
    selection = Selection(knowledge, listing.retracted, only_new or undefined)
    models = [selection.rows(*each) for each in listing.models]
    models = [each | {EQUAL: {}} for each in models] if undefined else models
    models = models if trivial else _without_trivia(task, knowledge, models)
    found = Inference(knowledge, models[0] if count is None else {}, _once(knowledge, listing))
    found.models += [Inference(knowledge, each, []) for each in models if count is not None]
    return found


def _without_trivia(
    task: Task, knowledge: Knowledge, models: list[dict[Shape, Rows]]
) -> list[dict[Shape, Rows]]:
    alone = profile_alone(knowledge)
    # The user's bound is on what the user's data gives.
    unbounded = replace(task, bounds=task.bounds._replace(facts=None))
    listing = first_listing(unbounded, alone, None, methodcaller("all_facts", None, False))
    trivia = Trivia(
        knowledge, statements(_after(alone, listing).numbering, listing.models[0].facts)
    )
    return [
        {
            shape: {row: None for row in rows if not trivia.is_trivial(shape, row)}
            for shape, rows in model.items()
        }
        for model in models
    ]


def query(task: Task, formula: Any, undefined: bool) -> Answers:
    if sparql := sparql_source(formula):
        source, doubts = sparql
        return _sparql_answers(replace(task, warnings=task.warnings + doubts), source, undefined)
    knowledge, goal = _load(task, formula, "query")
    assert goal is not None
    listing = first_listing(task, knowledge, goal, methodcaller("all_answers", undefined))
    knowledge = _after(knowledge, listing)
    names = [variable.name for variable in sorted(goal.head.variables, key=goal.head.terms.index)]
    (rows,) = listing.models[0].facts.values()
    answers = named_and_sorted(knowledge, rows)
    return Answers(knowledge, names, answers, _once(knowledge, listing), listing.is_undefined)


def _sparql_answers(task: Task, source: Source, undefined: bool) -> Answers:
    from .sparql.running import Solutions, SparqlJob, answers_of
    from .sparql.slips import slips
    from .sparql.text import read_sparql

    def solutions(triples: str | None) -> Solutions:
        with closing(
            results_of(task, knowledge, SparqlJob(question, triples), source.name)
        ) as results:
            return next(results)

    knowledge, _ = _load(task)
    question = read_sparql(source, DataPrefixes(task.data, task.rules, task.folders))
    # A fault in the query is told before the rules are run.
    solutions(None)
    facts = _the_one_model(task, knowledge, undefined)
    triples = facts.to_nt()
    return answers_of(solutions(triples), knowledge, facts.diagnostics + slips(question, knowledge))


def _the_one_model(task: Task, knowledge: Knowledge, undefined: bool) -> Inference:
    """SPARQL takes what its graph lacks for false, so the graph has to be a whole model."""
    hint = "ask in RIF, which takes that into account"

    def refusal(why: str) -> CannotDecide:
        message = f"SPARQL needs one graph that is all the truth, and {why}"
        return CannotDecide([Origin(task.rules.source.name).say("cannot-decide", message, hint)])

    if knowledge.formulas:
        raise refusal("these formulas have many models")
    count = 1 if knowledge.semantics in ("minimal", "stable") and not undefined else None
    facts = _inference(task, knowledge, count=count, undefined=undefined)
    for said in facts.diagnostics:
        if said.code in ("more-models", "undefined-facts"):
            raise refusal("these rules have several models" if count else said.message)
    if count:
        facts.models[0].diagnostics = facts.diagnostics
    return facts.models[0] if count else facts


def entails(task: Task, formula: Any, why: bool) -> Entailment:
    if isinstance(formula, str) and sparql_source(formula):
        raise usage_error("entails takes no SPARQL", "give an ASK to query")
    warnings, found = list[Diagnostic](), None
    try:
        knowledge, goal = _load(task, formula, "conclusion")
        warnings += knowledge.warnings
        with closing(reports_of(task, knowledge, goal, methodcaller("verdict", why))) as reports:
            verdict = next_report(reports, Verdict)
            model = verdict.model and _model(knowledge, verdict.model)
            # A yes from premises that contradict each other is a warning too.
            said = _once(knowledge, verdict) + [*filter(None, [verdict.reason])]
            found = Entailment(verdict.answer, said, verdict.reason, [], model)
            return (
                replace(found, proof=tree_of(*next_report(reports, Explanation))) if why else found
            )
    except CannotDecide as stop:
        reason = stop.diagnostics[0]
        if found is None:
            return Entailment("cannot decide", warnings, reason)
        found.diagnostics.append(_unexplained("the answer is", reason))
        return found


def check(task: Task) -> Check:
    knowledge, goal = _load(task, "Or()", "conclusion")
    knowledge.ignores_constraints = True
    knowledge.warnings += unchecked(knowledge)
    found = None
    try:
        with closing(reports_of(task, knowledge, goal, methodcaller("violations"))) as reports:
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
    data = [read_data(each, task.rules, task.folders) for each in task.data]
    dialect = dialect_of(task.rules, task.dialect)
    semantics = task.semantics or dialect.semantics.models
    premises = Premises(
        task.rules, data, task.folders, task.profile, semantics, task.externals, dialect, task.now
    )
    of_data = DataPrefixes(task.data, task.rules, task.folders)
    question = Question(read_question(formula, what, of_data), what == "query") if what else None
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
