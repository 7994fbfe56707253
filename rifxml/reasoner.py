"""The Reasoner: rules and data that are loaded once, asked often, and changed in between."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, Self, TypeVar, Unpack

from .api import Document, _Reasoning, _sources, _task, _unwrapped
from .diagnostics import Diagnostic
from .reasoning import questions
from .reasoning.given_data import is_one_source
from .reasoning.inputs import check_listing
from .reasoning.kept.reading import Text, is_meant_as_a_triple, is_text
from .reasoning.kept.session import Session
from .reasoning.questions import Entailment
from .reasoning.results.answers import Answers
from .reasoning.results.check import Check
from .reasoning.results.inference import Inference
from .reasoning.task import Task

_T = TypeVar("_T")
# An argument that is left out has the value that the Reasoner was given.
_AS_AT_FIRST: Any = object()


class Reasoner:
    """It derives once, and answers as the functions of the same names would on its present data.

    It takes the keywords of `infer`. A call that fails or is interrupted leaves it as it was, and
    threads may share it.
    """

    def __init__(
        self,
        rules: Document | None = None,
        *,
        new: bool = False,
        no_trivial: bool = False,
        only_triples: bool = False,
        models: int | None = None,
        undefined: bool = False,
        ignore_constraints: bool = False,
        **options: Unpack[_Reasoning],
    ) -> None:
        check_listing(models, undefined)
        self._listing = {
            "only_new": new,
            "no_trivial": no_trivial,
            "only_triples": only_triples,
            "count": models,
            "undefined": undefined,
        }
        task = _task(rules, ignore_constraints, **options)
        task.engine.require_one_machine("a Reasoner")
        self._ignores_constraints, self._name = ignore_constraints, task.rules.source.name
        self._session = Session(task)

    def __repr__(self) -> str:
        return f"<rifxml.Reasoner for {self._name!r}{', closed' * self._session.is_closed}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Free its memory. The results that it has given stay valid."""
        self._session.close()

    def add(self, data: Any) -> None:
        """Add rdflib triples, a Graph, an Inference, a path, a Document or RIF text; or a list."""
        self._session.add(*self._read(data))

    def remove(self, data: Any) -> int:
        """Remove what was given, in any form that `add` takes. Gives how many facts and rules."""
        return self._session.remove(self._read(data)[0])

    def infer(
        self,
        *,
        new: bool = _AS_AT_FIRST,
        no_trivial: bool = _AS_AT_FIRST,
        only_triples: bool = _AS_AT_FIRST,
        models: int | None = _AS_AT_FIRST,
        undefined: bool = _AS_AT_FIRST,
        ignore_constraints: bool = _AS_AT_FIRST,
    ) -> Inference:
        """The facts that follow. It may raise CannotDecide."""
        given = zip(self._listing, (new, no_trivial, only_triples, models, undefined), strict=True)
        listing: Any = self._listing | {name: e for name, e in given if e is not _AS_AT_FIRST}
        check_listing(listing["count"], listing["undefined"])
        listing["trivial"] = not listing.pop("no_trivial")
        return self._ask(partial(questions.infer, **listing), ignore_constraints)

    def query(
        self, question: Any, *, undefined: bool = False, ignore_constraints: bool = _AS_AT_FIRST
    ) -> Answers:
        """The answers to a query in RIF or SPARQL: a text, Document or path."""
        asked = partial(questions.query, formula=_unwrapped(question), undefined=undefined)
        return self._ask(asked, ignore_constraints)

    def entails(
        self, conclusion: Any, *, why: bool = False, ignore_constraints: bool = _AS_AT_FIRST
    ) -> Entailment:
        """Whether a text, Document, path or rdflib Graph follows: yes, no or cannot decide."""
        asked = partial(questions.entails, formula=_unwrapped(conclusion), why=why)
        return self._ask(asked, ignore_constraints)

    def check(self) -> Check:
        """Each broken constraint and each clash, with the facts behind it."""
        return self._ask(questions.check, False)

    def _ask(self, question: Callable[[Task], _T], ignores_constraints: bool) -> _T:
        is_left_out = ignores_constraints is _AS_AT_FIRST
        return self._session.ask(
            question, self._ignores_constraints if is_left_out else ignores_constraints
        )

    def _read(self, data: Any) -> tuple[list[Any], list[Diagnostic]]:
        """Files are read here, before the call has its turn."""
        return _sources(list(self._parts(data)), "")

    def _parts(self, data: Any) -> Iterator[Any]:
        if isinstance(data, str | os.PathLike | Document) or is_one_source(data):
            yield Text(data) if is_text(data) else data
        elif is_meant_as_a_triple(data):
            yield tuple(data)
        elif isinstance(data, Iterable) and not isinstance(data, bytes | Mapping):
            for each in data:
                yield from self._parts(each)
        else:
            forms = "triples, a Graph, a path, a Document or RIF text"
            raise TypeError(f"expected {forms}, not {type(data).__name__}")
