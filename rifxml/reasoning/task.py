"""What the caller has asked for, and the running of a job within its bounds."""

import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

from ..diagnostics import CannotDecide, Diagnostic, RifError, clip
from ..diagnostics.stages import announce
from ..dialects.model import Dialect
from ..engines.productions.running import Said
from ..engines.supervision.messages import Job
from ..engines.supervision.supervisor import Died, supervised
from ..engines.supervision.watch import Bounds, OutOfBounds, Watch
from ..logic.imports import Folders
from ..logic.supplied import Externals, SuppliedFailure, call_supplied, returned_value
from ..logic.values import Value
from ..rules.calls import Supplier
from ..rules.form import Origin, Rule
from ..rules.knowledge import Knowledge
from ..rules.loading.profiles import with_a_graph
from ..rules.rdflib_terms import RdflibTerms
from ..syntax.parsed import Parsed
from .engine_choice import Engine
from .inquiries.base import Inquiry, Listing, Report
from .inquiries.choice import inquiry_for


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


_Work: TypeAlias = Callable[[Inquiry], Iterator[Report]]
_R = TypeVar("_R", bound=Report)
_T = TypeVar("_T")


@dataclass(frozen=True)
class _Job:
    """What the supervised process does. It can be pickled, for a system with no fork."""

    knowledge: Knowledge
    goal: Rule | None
    work: _Work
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


def first_listing(task: Task, knowledge: Knowledge, goal: Rule | None, work: _Work) -> Listing:
    with closing(reports_of(task, knowledge, goal, work)) as reports:
        return next_report(reports, Listing)


def reports_of(
    task: Task, knowledge: Knowledge, goal: Rule | None, work: _Work
) -> Generator[Report, None, None]:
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
    """A job's results. A bound that it passes, or its death, is a reason not to decide.

    `sparql` is the file of the query that the job runs, if it runs no rules.
    """
    watch, failures = Watch(task.bounds), list[SuppliedFailure]()
    seconds = defaultdict[str, float](float)  # in each of the caller's functions

    def serve(
        name: str, is_predicate: bool | None, names: tuple[str, ...], values: list[Value]
    ) -> Any:
        """A failure goes back as a value, since only the job knows which call it was."""
        start = time.monotonic()
        try:
            result = call_supplied(task.externals[name], names, values, knowledge.blank)
            if result is None or is_predicate is None:
                return None
            if not is_predicate:
                return (_beside_a_graph if knowledge.has_graph else returned_value)(result)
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

    def show_progress() -> None:
        counts = [f"round {watch.round:,}"] * bool(watch.round)
        counts += [f"{watch.atoms:,} atoms"] * bool(watch.atoms)
        announce(", ".join(["running the query" if sparql else "running the rules", *counts]))
        if task.progress:
            task.progress(watch.atoms)

    try:
        yield from supervised(job, watch, serve, show_progress)
    except OutOfBounds as stop:
        from .stops import query_stopped, search_stopped

        if sparql:
            raise query_stopped(stop.args[0], watch, sparql) from None
        name = task.rules.source.name
        raise search_stopped(stop.args[0], watch, name, knowledge, seconds) from None
    except Died as death:
        hint = "native code does so when it runs out of memory or stack" * death.has_crashed
        message = f"the solver's process {death} before it had an answer"
        origin = Origin(sparql or task.rules.source.name)
        raise CannotDecide([origin.say("cannot-decide", message, hint)]) from None
    except RifError as error:
        raise error from (failures[0].__cause__ if failures else None)


def _beside_a_graph(result: Any) -> Value:
    if isinstance(result, list):
        return returned_value(list(map(_beside_a_graph, result)))
    return with_a_graph(returned_value(result))
