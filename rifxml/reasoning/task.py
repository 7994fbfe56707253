"""What the caller has asked for, and the running of a job within its bounds."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, TypeAlias, TypeVar

from ..diagnostics import CannotDecide, Diagnostic, RifError
from ..diagnostics.stages import announce
from ..dialects.model import Dialect
from ..engines.productions.running import Said
from ..engines.supervision.messages import Job
from ..engines.supervision.supervisor import Died, supervised
from ..engines.supervision.watch import Bounds, OutOfBounds, Watch
from ..logic.imports import Folders
from ..logic.supplied import Externals
from ..logic.values import Value
from ..rules.calls import Supplier
from ..rules.form import Origin, Rule
from ..rules.knowledge import Knowledge
from ..rules.loading.questions import Question
from ..rules.loading.removals import Removals
from ..rules.rdflib_terms import RdflibTerms
from ..rules.scopes import Scopes
from ..syntax.parsed import Parsed
from .engine_choice import Engine
from .externals import Memo, Server
from .inputs import DataPrefixes
from .inquiries.base import Inquiry, Listing, Report
from .inquiries.choice import inquiry_for

Work: TypeAlias = Callable[[Inquiry], Iterator[Report]]


class Basis(Protocol):
    """What answers a question from a model that is kept, with no load and no run of its own."""

    def load(self, question: Question | None) -> tuple[Knowledge, Rule | None]: ...

    def reports(
        self, task: "Task", knowledge: Knowledge, goal: Rule | None, work: Work
    ) -> Iterator[Report]: ...


@dataclass(frozen=True, kw_only=True)
class Task:
    """The rules, and all that the caller has said about running them."""

    rules: Parsed
    data: Sequence[Any]  # files that have been read, documents, and graphs
    rdflib: RdflibTerms
    folders: Folders
    profile: str
    semantics: str | None
    ignores_constraints: bool
    externals: Externals
    now: Value
    bounds: Bounds
    engine: Engine
    progress: Callable[[int], None] | None  # is told how many atoms the solver holds
    trace: Callable[[str], None] | None
    printer: Callable[[str], None]
    dialect: Dialect | None
    warnings: list[Diagnostic]
    prefixes: DataPrefixes
    # These are set by a Reasoner, for what it carries from one call to the next.
    scopes: Scopes | None = None
    removals: Removals | None = None
    memo: Memo | None = None
    basis: Basis | None = None
    graphs: dict[object, Any] | None = None  # those that SPARQL has been run on


_R = TypeVar("_R", bound=Report)
_T = TypeVar("_T")


@dataclass(frozen=True)
class _Job:
    """What the supervised process does. It can be pickled, for a system with no fork."""

    knowledge: Knowledge
    goal: Rule | None
    work: Work
    traces: bool

    def __call__(self, watch: Watch, supplier: Supplier) -> Iterator[Report]:
        database = self.knowledge.database
        if database:
            watch.leave_room_for(database.memory)
        with database.opened() if database else nullcontext():
            yield from self.work(
                inquiry_for(self.knowledge, self.goal, watch, supplier, self.traces)
            )


def next_report(reports: Iterator[Report], kind: type[_R]) -> _R:
    report = next(reports)
    assert isinstance(report, kind)
    return report


def first_listing(task: Task, knowledge: Knowledge, goal: Rule | None, work: Work) -> Listing:
    with closing(reports_of(task, knowledge, goal, work)) as reports:
        return next_report(reports, Listing)


def reports_of(
    task: Task, knowledge: Knowledge, goal: Rule | None, work: Work
) -> Generator[Report, None, None]:
    if task.basis:
        yield from task.basis.reports(task, knowledge, goal, work)
        return
    if not knowledge.database:
        # Here it is imported once, and in the job's process it would be for each question.
        import_module("..engines.clingo.solver", __package__)
    job = _Job(knowledge, goal, work, traces=task.trace is not None)
    with closing(results_of(task, knowledge, job)) as results:
        for result in results:
            if not isinstance(result, Said):
                yield result
            elif listener := task.trace if result.is_trace else task.printer:
                listener(result.text)


def results_of(
    task: Task, knowledge: Knowledge, job: Job[_T], sparql: str = ""
) -> Generator[_T, None, None]:
    """A job's results. `sparql` is the file of the query that it runs, if it runs no rules."""

    def show_progress() -> None:
        counts = [f"round {watch.round:,}"] * bool(watch.round)
        counts += [f"{watch.atoms:,} atoms"] * bool(watch.atoms)
        announce(", ".join(["running the query" if sparql else "running the rules", *counts]))
        if task.progress:
            task.progress(watch.atoms)

    with within_bounds(task, knowledge, sparql) as (watch, server):
        yield from supervised(job, watch, server, show_progress)


@contextmanager
def within_bounds(
    task: Task, knowledge: Knowledge, sparql: str = ""
) -> Iterator[tuple[Watch, Server]]:
    """For one run. A bound that it passes, or its death, is a reason not to decide."""
    watch, server = Watch(task.bounds), Server(task.externals, knowledge, task.memo)
    try:
        yield watch, server
    except OutOfBounds as stop:
        from .stops import query_stopped, search_stopped

        if sparql:
            raise query_stopped(stop.args[0], watch, sparql) from None
        name = task.rules.source.name
        raise search_stopped(stop.args[0], watch, name, knowledge, server.seconds) from None
    except Died as death:
        hint = "native code does so when it runs out of memory or stack" * death.has_crashed
        message = f"the solver's process {death} before it had an answer"
        origin = Origin(sparql or task.rules.source.name)
        raise CannotDecide([origin.say("cannot-decide", message, hint)]) from None
    except RifError as error:
        raise error from (server.failures[0].__cause__ if server.failures else None)
