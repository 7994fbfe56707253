"""The state of a Reasoner, and the choice between the kept model and an engine."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from ...diagnostics import Diagnostic, usage_error
from ...diagnostics.depth import deep_if_needed
from ...dialects.naming import dialect_of
from ...rules.form import FRAME
from ...rules.knowledge import Knowledge
from ...rules.loading.removals import Removal, Removals
from ...rules.numbering import Numbering
from ...rules.rdflib_terms import RdflibTerms
from ...rules.scopes import RDFLIB
from ...store.folder import removed_on_failure
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from ..externals import Memo
from ..given_data import in_our_terms
from ..inputs import DataPrefixes
from ..questions import load_for
from ..task import Task
from .addition import Addition
from .answering import KeptBasis
from .derivation import derivation_of
from .effort import NotInPlace
from .history import Input, LastingScopes, Log, removals_of, shortened
from .journal import Journal
from .reading import inputs_of
from .state import Kept
from .subtraction import Subtraction

_P = ParamSpec("_P")
_T = TypeVar("_T")

# So many removals may leave their traces before a load clears them away, and one for each fact.
_SPARE_REMOVALS = 500


def _in_turn(
    method: Callable[Concatenate["Session", _P], _T],
) -> Callable[Concatenate["Session", _P], _T]:
    """The method waits until no other call is at work."""

    @wraps(method)
    def call(self: "Session", /, *arguments: _P.args, **options: _P.kwargs) -> _T:
        if self.owner == threading.get_ident() and self.lock.locked():
            raise usage_error("the Reasoner is busy calling this function")
        # A context manager of our own could be interrupted while it holds the lock.
        with self.lock:
            return self.turn(partial(method, self, *arguments, **options), method.__name__)

    return call


class Session:
    """Each call has the state to itself, and either changes it wholly or not at all."""

    def __init__(self, task: Task) -> None:
        self.lock, self.owner, self.is_closed = threading.Lock(), 0, False
        self.journal, self.scopes = Journal(), LastingScopes()
        self.scope_of_rules = self.scopes.name_of(task.rules)
        self.scopes.of(task.rules)
        inputs = deep_if_needed(inputs_of)(list(task.data), task, None)
        self.log: Log = [task.rules, *inputs]
        prefixes = DataPrefixes(inputs, task.rules, task.folders)
        self.task = replace(task, data=(), scopes=self.scopes, prefixes=prefixes)
        self.kept: Kept | None = None
        self.results: dict[Hashable, Any] = {}  # of the caller's functions
        self.graphs: dict[object, Any] = {}
        self.removed = 0  # since the last load
        self.has_graph = False
        self.start()

    def turn(self, work: Callable[[], _T], name: str) -> _T:
        """What the work has not committed is taken back. No temporary folder outlives it."""
        try:
            self.owner = threading.get_ident()
            # An interrupt may have cut short the end of the last call.
            self.journal.back_to(0)
            if self.is_closed and name != "close":
                raise usage_error("this Reasoner is closed")
            with removed_on_failure(always=True):
                return work()
        finally:
            self.owner = 0
            self.journal.back_to(0)

    @_in_turn
    def start(self) -> None:
        self.load(insists=False)
        self.journal.commit()

    @_in_turn
    def close(self) -> None:
        self.is_closed = True
        self.kept, self.log, self.results, self.graphs = None, [], {}, {}
        prefixes = DataPrefixes((), self.task.rules, {})
        self.task = replace(self.task, rdflib=RdflibTerms(), prefixes=prefixes)

    @_in_turn
    def ask(self, question: Callable[[Task], _T], ignores_constraints: bool) -> _T:
        task = replace(
            self.task,
            ignores_constraints=ignores_constraints,
            memo=Memo(self.results, None),
            graphs=self.graphs,
        )
        if self.kept:
            with suppress(NotInPlace, RecursionError):
                return question(replace(task, basis=KeptBasis(self.kept)))
            self.journal.back_to(0)
        # What production rules print has been printed.
        quiet = replace(task, printer=_ignore, trace=task.trace and _ignore)
        return question(self.from_the_start(replace(quiet, rdflib=task.rdflib.as_it_is())))

    def from_the_start(self, task: Task) -> Task:
        """With all the data, as for a single call."""
        self.scopes.require_unedited(self.log)
        data = [each for each in self.log[1:] if isinstance(each, Parsed | Graph)]
        return replace(task, data=data, removals=Removals(self.log))

    @_in_turn
    def add(self, sources: list[Any], warnings: list[Diagnostic]) -> None:
        task, journal, inputs = self.task, self.journal, self.read(sources, are_given=True)
        self.scopes.require_unedited(list(inputs))
        warnings = list(dict.fromkeys(task.warnings + warnings))
        prefixes = task.prefixes.extended(inputs)
        journal.set(self, "task", replace(task, warnings=warnings, prefixes=prefixes))
        is_news = self.in_place(lambda *state: Addition(*state).add(inputs))
        if is_news is not False:
            journal.extend(self.log, list(inputs))
        if is_news is None:
            self.load(self.insists)
        if is_news is not False:
            journal.set(self, "graphs", {})
        # This is in no journal, so it comes after all that could fail.
        self.task.rdflib.note_terms(inputs)
        journal.commit()

    @_in_turn
    def remove(self, sources: list[Any]) -> int:
        journal, inputs = self.journal, self.read(sources, are_given=False)
        spaces = dialect_of(self.task.rules, self.task.dialect).spaces
        like = Knowledge(Numbering(), frozenset(self.task.externals), None, spaces)
        like.scopes, like.has_graph = self.scopes, self.has_graph
        removals = deep_if_needed(removals_of)(inputs, like)
        is_due = self.kept and self.removed > _SPARE_REMOVALS + self.kept.size
        applied = None if is_due else self.in_place(lambda *e: Subtraction(*e).remove(removals))
        if applied is None:
            journal.extend(self.log, [removals])
            applied = list(self.load(self.insists).intersection(removals))
        elif applied:
            journal.extend(self.log, [applied])
            journal.set(self, "removed", self.removed + len(applied))
        if applied:
            journal.set(self, "graphs", {})
        self.drop_strings(applied)
        journal.commit()
        return len(applied)

    def drop_strings(self, removals: list[Removal]) -> None:
        document = self.scopes.numbers.get(RDFLIB)
        for key, owner, value in (each.values for each in removals if each.shape == FRAME):
            if value.kind == "string":
                self.task.rdflib.drop_string(key, owner, value.text, document)

    def read(self, sources: list[Any], are_given: bool) -> list[Input]:
        ours = in_our_terms(sources, self.task.rdflib, are_given)
        return deep_if_needed(inputs_of)(ours, self.task, self.scope_of_rules)

    @property
    def insists(self) -> bool:
        """Whether a change fails if the rules then run into a limit that the user has given."""
        bounds = self.task.bounds
        return self.kept is not None and bool(bounds.seconds or bounds.facts)

    def in_place(self, change: Callable[[Kept, Task, bool], _T]) -> _T | None:
        """None if it takes a load."""
        mark = self.journal.mark()
        with suppress(NotInPlace, RecursionError):
            if self.kept:
                task = replace(self.task, memo=Memo(self.results, self.results))
                return change(self.kept, task, self.insists)
        self.journal.back_to(mark)
        return None

    def load(self, insists: bool) -> set[Removal]:
        """Load all the data again, and derive from it. Gives the removals that met something."""
        journal, noted = self.journal, dict[Hashable, Any]()
        knowledge, met = self.loaded()
        if met:
            graphs = (each for each in self.log if isinstance(each, Graph))
            knowledge.rdflib = self.task.rdflib.pruned(graphs, knowledge.ranks_in_use())
            journal.set(self, "task", replace(self.task, rdflib=knowledge.rdflib))
        task = replace(self.task, memo=Memo(self.results, noted))
        derivation = derivation_of(task, knowledge, insists)
        journal.set(self, "kept", derivation and Kept(knowledge, derivation, journal))
        journal.set(self, "results", noted)
        journal.set(self, "removed", 0)
        journal.set(self, "has_graph", knowledge.has_graph)
        return met

    def loaded(self) -> tuple[Knowledge, set[Removal]]:
        """It also shortens the log."""
        task = self.from_the_start(self.task)
        (knowledge, _), removals = load_for(task), task.removals
        assert removals is not None
        met = {each for sieve in removals.sieves.values() for each in sieve.applied}
        self.journal.set(self, "log", shortened(self.log, removals))
        left = set(map(id, self.log))
        changed = {each.source.name for each in task.data if id(each) not in left}
        said = [*knowledge.warnings, *filter(None, [knowledge.caveat])]
        # A warning may be about what is removed.
        return (self.loaded()[0] if any(e.file in changed for e in said) else knowledge), met


def _ignore(line: str) -> None:
    pass
