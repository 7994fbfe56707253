"""`infer`, `query` and `check` on a cluster. This process is its driver, and makes no fork."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ...diagnostics import Diagnostic
from ...diagnostics.limits import MAX_ON_THE_DRIVER
from ...engines.supervision.watch import Bounds
from ...rules.form import Rule
from ...rules.knowledge import Knowledge
from ...rules.loading.data import DataLoader
from ...rules.printing import prefixed_terms
from ...store.folder import removed_on_failure
from ...store.rows import columns_of
from ...store.spark.cluster import Cluster
from ...store.spark.session import session_for
from ..inquiries.one_model import OneModelInquiry
from ..model import Model
from ..proofs.steps import Step, located, tree_of
from ..questions import axioms_of, load_for
from ..results.answers import Answers, named_and_sorted
from ..results.check import Check, violations_of
from ..results.selection import Selection
from ..search import Search
from ..sparql.detection import sparql_source
from ..task import Task, within_bounds
from ..violations import ViolationFinder, more_violations, unchecked
from .calls import no_supplier
from .facts import ClusterFacts, ClusterInference
from .model import ClusterModel
from .proofs import ClusterProver
from .reading import Data, ways_of
from .refusals import require_rules_for_a_cluster
from .search import ClusterConstraintSearch, ClusterSearch
from .spellings import Spellings
from .terms import as_codes


class _Inquiry(OneModelInquiry):
    """The work on one question. Its knowledge is that of the result."""

    data: Data
    progress: Callable[[int], None] = staticmethod(lambda _: None)

    def new_search(self, kind: type[Search] = Search, on_equation: Any = None) -> ClusterSearch:
        own = ClusterSearch if kind is Search else ClusterConstraintSearch
        search = own(self.knowledge, self.goal, self.computer, self.watch)
        return search.on(self.data, self.progress)

    def refutation(self, model: Model, constraint: Rule) -> Step:
        assert isinstance(model, ClusterModel)
        return self.steps_of(ClusterProver(model), [constraint], only_one=True)[0]

    def steps_of(
        self, prover: ClusterProver, constraints: list[Rule], only_one: bool
    ) -> list[Step]:
        self.data.terms.require_different_numbers()
        roots = prover.violations(constraints, only_one)
        return tree_of(located(prover.drafts, self.knowledge), roots)

    def finished_model(self) -> tuple[ClusterModel, list[Diagnostic]]:
        model = self.consistent_model()
        assert isinstance(model, ClusterModel)
        self.data.terms.require_different_numbers()
        return model, list(dict.fromkeys(self.knowledge.warnings + self.remarks(model)))


def _loaded(task: Task, formula: Any = None, what: str = "") -> tuple[Knowledge, Rule | None, Data]:
    found: list[Data] = []

    def load_graphs(loader: DataLoader, graphs: list[Any]) -> None:
        found.append(Data(Cluster(session_for(task.engine.spark)), loader))
        found[-1].load(graphs)

    def prepare(knowledge: Knowledge) -> None:
        require_rules_for_a_cluster(knowledge, task.rules.source.name)
        knowledge.loads_graphs = load_graphs

    hooked = replace(task, engine=task.engine._replace(prepares_cluster=prepare))
    knowledge, goal = load_for(hooked, formula, what)
    # It would keep the result's files from being collected with the result.
    knowledge.loads_graphs = None
    return knowledge, goal, found.pop()


@contextmanager
def _inquiry(task: Task, knowledge: Knowledge, goal: Rule | None, data: Data) -> Iterator[_Inquiry]:
    """Meanwhile the task's bounds hold."""
    with within_bounds(task, knowledge) as (watch, _):
        inquiry = _Inquiry(knowledge, goal, watch, no_supplier)
        inquiry.data, data.knowledge = data, inquiry.knowledge
        data.lexicon.knowledge, data.cluster.check = inquiry.knowledge, watch.check_time
        inquiry.progress = task.progress or inquiry.progress
        try:
            yield inquiry
        finally:
            data.cluster.check = lambda: None
        # What follows is the writing, which no bound is on.
        watch.bounds = Bounds()
        watch.expect_an_end(True)


@removed_on_failure()
def infer(
    task: Task,
    *,
    only_new: bool,
    count: int | None,
    undefined: bool,
    trivial: bool,
    only_triples: bool,
) -> ClusterInference:
    if count is not None or undefined:
        task.engine.require_one_machine("--undefined" if undefined else "--models")
    knowledge, _, data = _loaded(task)
    knowledge.lists_trivia, knowledge.lists_only_triples = trivial, only_triples
    with _inquiry(task, knowledge, None, data) as inquiry:
        model, warnings = inquiry.finished_model()
    facts = ClusterFacts(model, only_new, None if trivial else axioms_of(task, knowledge))
    model.rounds.tables.drop()
    held = Selection(inquiry.knowledge, {}, only_new).rows({}, {})
    result = ClusterInference(inquiry.knowledge, held, warnings, facts)
    if only_triples:
        # So the warnings are complete before anything is written.
        with result._lines():
            pass
    return result


@removed_on_failure(always=True)
def query(task: Task, formula: Any, undefined: bool) -> Answers:
    if undefined:
        task.engine.require_one_machine("--undefined")
    if sparql_source(formula):
        task.engine.require_one_machine("a query in SPARQL", "ask in RIF")
    knowledge, goal, data = _loaded(task, formula, "query")
    assert goal is not None
    with _inquiry(task, knowledge, goal, data) as inquiry:
        model, warnings = inquiry.finished_model()
    knowledge, shape = inquiry.knowledge, goal.head.shape
    codes, spelt = as_codes(columns_of(shape.size), ways_of(shape.size)), {}
    if answers := Spellings(model, [shape]).derived(shape):
        rows = [row for (row,) in data.terms.fetched(f"SELECT {codes} FROM ({answers})")]
        # An answer is given once, in the spelling whose text comes first.
        text = prefixed_terms(knowledge).term
        spelt = {row: row for row in sorted(rows, key=lambda e: [*map(text, e)], reverse=True)}
    names = [variable.name for variable in sorted(goal.head.variables, key=goal.head.terms.index)]
    warnings += [] if spelt else inquiry.warnings.namesakes()
    return Answers(knowledge, names, named_and_sorted(knowledge, spelt.values()), warnings, False)


@removed_on_failure(always=True)
def check(task: Task) -> Check:
    knowledge, goal, data = _loaded(task, "Or()", "conclusion")
    knowledge.ignores_constraints = True
    knowledge.warnings += unchecked(knowledge)
    with _inquiry(task, knowledge, goal, data) as inquiry:
        model = inquiry.new_search(ClusterConstraintSearch).run(needs_all_answers=True)
        assert isinstance(model, ClusterModel)
        finder = ViolationFinder(inquiry.knowledge, inquiry.warnings, inquiry.record)
        warnings = finder.with_doubts(model, inquiry.warnings.about(model), bool(model.broken))
    steps = inquiry.steps_of(prover := ClusterProver(model), model.broken, only_one=False)
    if prover.is_cut_short:
        message = f"Spark's driver takes {MAX_ON_THE_DRIVER:,} instances of the constraints at most"
        warnings.append(more_violations(Diagnostic("limit", "warning", message)))
    return Check(violations_of(steps), list(dict.fromkeys(knowledge.warnings + warnings)))
