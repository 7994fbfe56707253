"""The four questions. Each is worked on in a supervised process, and its result is made here."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace
from operator import methodcaller
from typing import Any, Concatenate, ParamSpec, TypeVar

from ..diagnostics import CannotDecide, Diagnostic, usage_error
from ..diagnostics.depth import deep_if_needed
from ..diagnostics.source import Source
from ..dialects.naming import dialect_of
from ..rules.form import EQUAL, Origin, Rule
from ..rules.knowledge import Knowledge
from ..rules.loading.assembly import Premises
from ..rules.loading.questions import Question
from ..rules.semantics import require_truth_values
from ..store.folder import removed_on_failure
from . import notebook
from .engine_choice import Outgrown
from .inputs import read_data, read_question
from .inquiries.base import Explanation, Listing, Rows, Verdict
from .inquiries.choice import load
from .proofs.steps import Step, as_text, outline, tree_of
from .results.answers import Answers, named_and_sorted
from .results.check import Check, violations_of
from .results.inference import Inference
from .results.selection import Selection
from .results.trivia import Statement, Trivia, profile_alone, statements
from .sparql.detection import sparql_source
from .task import Task, first_listing, next_report, reports_of, results_of
from .violations import Violations, unchecked

_P = ParamSpec("_P")
_T = TypeVar("_T")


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

    def _repr_html_(self) -> str:
        html = notebook.paragraph(self.answer) + notebook.tree(outline(self.proof))
        said = dict.fromkeys([*self.diagnostics, *filter(None, [self.reason])])
        return notebook.shown(html, said)


def on_the_better_engine(
    ask: Callable[Concatenate[Task, _P], _T],
) -> Callable[Concatenate[Task, _P], _T]:
    """A question that outgrows clingo is asked again. No folder outlives one that fails."""

    def asked(task: Task, /, *arguments: _P.args, **options: _P.kwargs) -> _T:
        with removed_on_failure():
            try:
                return ask(task, *arguments, **options)
            except Outgrown:
                again = replace(task, engine=task.engine._replace(was_outgrown=True))
            return ask(again, *arguments, **options)

    return asked


@on_the_better_engine
def infer(
    task: Task,
    *,
    only_new: bool,
    count: int | None,
    undefined: bool,
    trivial: bool,
    only_triples: bool,
) -> Inference:
    knowledge, _ = load_for(task)
    knowledge.lists_trivia, knowledge.lists_only_triples = trivial, only_triples
    return _inference(task, knowledge, only_new, count, undefined)


def _inference(
    task: Task,
    knowledge: Knowledge,
    only_new: bool = False,
    count: int | None = None,
    undefined: bool = False,
) -> Inference:
    if count is not None and knowledge.semantics == "classical":
        raise usage_error("the classical models are too many to list", "choose another semantics")
    listing = first_listing(task, knowledge, None, methodcaller("all_facts", count, undefined))
    axioms = None if knowledge.lists_trivia else axioms_of(task, knowledge)
    knowledge = _after(knowledge, listing)
    with knowledge.at_hand():
        selection = Selection(knowledge, listing.retracted, only_new or undefined)
        models = [_listed(selection, each, axioms, undefined) for each in listing.models]
    found = models[0] if count is None else Inference(knowledge, {}, [])
    found.diagnostics += _once(knowledge, listing)
    found.models += models if count is not None else []
    return found


def _listed(
    selection: Selection, model: Rows, axioms: set[Statement] | None = None, undefined: bool = False
) -> Inference:
    """With `axioms`, they and all else that is trivial are left out."""
    derived, spellings, stored = model.facts, model.spellings, None
    if selection.numbering.stored:
        from .results.sorted_triples import InDuckDB

        stored = InDuckDB(selection, derived, spellings)
        selection, derived = Selection(stored.rest, {}, selection.only_new), stored.derived
    rows = selection.rows(derived, spellings)
    if undefined:
        rows[EQUAL] = {}
    if axioms is not None:
        trivia = Trivia(selection.knowledge, axioms)
        rows = {s: {r: None for r in own if not trivia.is_trivial(s, r)} for s, own in rows.items()}
        if stored is not None:
            stored.leave_out_trivia(axioms)
    return Inference(selection.knowledge, rows, [], stored)


def axioms_of(task: Task, knowledge: Knowledge) -> set[Statement]:
    """What the profile gives alone."""
    alone = profile_alone(knowledge)
    # The user's bound is on what the user's data gives.
    unbounded = replace(task, bounds=task.bounds._replace(facts=None), basis=None)
    listing = first_listing(unbounded, alone, None, methodcaller("all_facts", None, False))
    return statements(_after(alone, listing).numbering, listing.models[0].facts)


@on_the_better_engine
def query(task: Task, formula: Any, undefined: bool) -> Answers:
    if sparql := sparql_source(formula):
        source, doubts = sparql
        found = _sparql_answers(task, source, undefined)
        found.diagnostics += doubts
        return found
    knowledge, goal = load_for(task, formula, "query")
    assert goal is not None
    listing = first_listing(task, knowledge, goal, methodcaller("all_answers", undefined))
    knowledge = _after(knowledge, listing)
    names = [variable.name for variable in sorted(goal.head.variables, key=goal.head.terms.index)]
    (rows,) = listing.models[0].facts.values()
    with knowledge.at_hand():
        answers = named_and_sorted(knowledge, rows)
    return Answers(knowledge, names, answers, _once(knowledge, listing), listing.is_undefined)


def _sparql_answers(task: Task, source: Source, undefined: bool) -> Answers:
    from .sparql.running import Solutions, SparqlJob, WholeGraph, answers_of
    from .sparql.slips import slips
    from .sparql.text import read_sparql

    def solutions(graph: WholeGraph | None) -> Solutions:
        job = SparqlJob(question, graph)
        with closing(results_of(task, knowledge, job, source.name)) as results:
            return next(results)

    kept = {} if task.graphs is None else task.graphs
    facts, graph = kept.get(key := (undefined, task.ignores_constraints), (None, None))
    knowledge = load_for(task)[0] if facts is None else facts._knowledge
    question = read_sparql(source, task.prefixes)
    if facts is None:
        # A fault in the query is told before the rules are run.
        solutions(None)
        facts = _the_one_model(task, knowledge, undefined)
        graph = WholeGraph(facts.to_nt(), is_kept=task.graphs is not None)
        kept[key] = facts, graph
    with knowledge.at_hand():
        warnings = facts.diagnostics + slips(question, knowledge)
    return answers_of(question, solutions(graph), facts._knowledge, warnings)


def _the_one_model(task: Task, knowledge: Knowledge, undefined: bool) -> Inference:
    """SPARQL takes what its graph lacks for false, so the graph has to be a whole model."""
    hint = "ask in RIF, which takes that into account"

    def refusal(why: str) -> CannotDecide:
        message = f"SPARQL needs one graph that is all the truth, and {why}"
        return CannotDecide([Origin(task.rules.source.name).say("cannot-decide", message, hint)])

    if knowledge.formulas:
        raise refusal("these formulas have many models")
    count = 1 if knowledge.semantics in ("minimal", "stable") and not undefined else None
    knowledge.lists_only_triples = True
    facts = _inference(task, knowledge, count=count, undefined=undefined)
    for said in facts.diagnostics:
        if said.code in ("more-models", "undefined-facts"):
            raise refusal("these rules have several models" if count else said.message)
    if count:
        facts.models[0].diagnostics = facts.diagnostics
    return facts.models[0] if count else facts


@on_the_better_engine
def entails(task: Task, formula: Any, why: bool) -> Entailment:
    if isinstance(formula, str) and sparql_source(formula):
        raise usage_error("entails takes no SPARQL", "give an ASK to query")
    warnings, found = list[Diagnostic](), None
    try:
        knowledge, goal = load_for(task, formula, "conclusion")
        warnings += dict.fromkeys(knowledge.warnings)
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


@on_the_better_engine
def check(task: Task) -> Check:
    knowledge, goal = load_for(task, "Or()", "conclusion")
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
    return _listed(Selection(_after(knowledge, listing), {}, False), listing.models[0])


def _once(knowledge: Knowledge, result: Listing | Verdict | Violations) -> list[Diagnostic]:
    return list(dict.fromkeys(knowledge.warnings + result.warnings))


@deep_if_needed
def load_for(task: Task, formula: Any = None, what: str = "") -> tuple[Knowledge, Rule | None]:
    """The knowledge, and a query or a conclusion as its goal."""
    data = [] if task.basis else [read_data(each, task.rules, task.folders) for each in task.data]
    dialect = dialect_of(task.rules, task.dialect)
    semantics = task.semantics or dialect.semantics.models
    premises = Premises(
        rules=task.rules,
        data=data,
        folders=task.folders,
        profile=task.profile,
        semantics=semantics,
        externals=task.externals,
        dialect=dialect,
        now=task.now,
        rdflib=task.rdflib,
        scopes=task.scopes,
        removals=task.removals,
        choose_engine=task.engine.prepare,
    )
    asked = read_question(formula, what, task.prefixes) if what else None
    question = Question(asked, what == "query") if asked else None
    knowledge, goal = task.basis.load(question) if task.basis else load(premises, question)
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
