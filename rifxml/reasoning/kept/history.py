"""All that a Reasoner was given, in order. A load of it gives what the kept model has."""

import os
from collections.abc import Hashable, Iterator, Sequence
from hashlib import sha256
from typing import TypeAlias
from weakref import WeakKeyDictionary

from lxml import etree

from ...diagnostics import clip, usage_error
from ...logic.subject import Subject
from ...rules.form import FRAME
from ...rules.knowledge import Knowledge
from ...rules.loading.documents import findings_in, is_literal, only_warnings
from ...rules.loading.graphs import GraphLoader
from ...rules.loading.profiles import with_a_graph
from ...rules.loading.removals import (
    Removal,
    Removals,
    facts_in,
    key_of,
    key_of_sentence,
    listed,
    spelling_of,
)
from ...rules.loading.terms import conjuncts
from ...rules.numbering import Numbering
from ...rules.scopes import Scopes
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph

Input: TypeAlias = Parsed | Graph
# The first is the rules.
Log: TypeAlias = list[Input | list[Removal]]


class LastingScopes(Scopes):
    """A file or a document has the same scope in every load, and whenever it is given."""

    def __init__(self) -> None:
        super().__init__()
        self.names = WeakKeyDictionary[object, Hashable]()

    def __reduce__(self) -> tuple[object, ...]:
        return Scopes, (), {"numbers": self.numbers}

    def name_of(self, given: object) -> Hashable:
        if given not in self.names:
            self.names[given] = _fingerprint(given)
        return self.names[given]

    def require_unedited(self, log: Log) -> None:
        for each in (each for each in log if isinstance(each, Parsed)):
            if self.name_of(each) != _fingerprint(each):
                message = f"the tree of {clip(each.source.name, 200)} was edited after it was given"
                raise usage_error(message, "make a new Reasoner")


def _fingerprint(given: object) -> Hashable:
    assert isinstance(given, Parsed | Graph)
    if isinstance(given, Graph):
        return given.base, sha256(given.data).digest()
    return os.path.realpath(given.source.name), sha256(etree.tostring(given.tree)).digest()


def removals_of(inputs: Sequence[Input], like: Knowledge) -> list[Removal]:
    """One for each triple, fact and rule."""
    found = {(e.key, e.spelling): e for each in inputs for e in _removals(each, like)}
    return list(found.values())


def _removals(given: Input, like: Knowledge) -> Iterator[Removal]:
    if isinstance(given, Graph):
        own = Knowledge(Numbering(), like.externals, None, like.spaces, scopes=like.scopes)
        for row in GraphLoader(own, given, with_a_graph).rows():
            yield Removal(*key_of(own.numbering, FRAME, row), spelling_of(own.numbering, row))
        return
    subject, facts = Subject(given, like.spaces), []
    only_warnings(findings_in(subject, like), given.source.name)
    if subject.variables.free or _has_imports(given):
        what = "a pattern with variables" if subject.variables.free else "an Import"
        raise usage_error(f"{what} cannot be removed", "give the facts themselves")
    for sentence in subject.sentences():
        literals = list(filter(is_literal, parts := list(conjuncts(sentence))))
        facts += literals
        if len(literals) < len(parts):
            yield Removal(*key_of_sentence(sentence, like.scopes.of(given)))
    own = facts_in(subject, facts, like)
    yield from (Removal(*key_of(own.numbering, *each)) for each in listed(own.facts))


def _has_imports(given: Input) -> bool:
    return isinstance(given, Parsed) and next(given.tree.iter("{*}Import"), None) is not None


def shortened(log: Log, removals: Removals) -> Log:
    """The log of a load without the inputs that are wholly removed, and their removals."""
    sieves = removals.sieves
    spent = {
        given
        for given, sieve in sieves.items()
        if removals.times.get(given, 0) > 0 and sieve.applied and not sieve.has_kept
        if isinstance(given, Parsed | Graph) and not _has_imports(given)
    }
    needed = {each for given in sieves.keys() - spent for each in sieves[given].applied}
    found: Log = []
    for time, entry in enumerate(log):
        if isinstance(entry, list):
            found += filter(None, [[each for each in entry if each in needed]])
        elif entry not in spent and (removals.times[entry] == time or not time):
            found.append(entry)
    # That there has been a graph stays true.
    is_last_graph = any(isinstance(e, Graph) for e in spent) and not any(
        isinstance(each, Graph) for each in found
    )
    return [*found, Graph("<data>", "")] if is_last_graph else found
