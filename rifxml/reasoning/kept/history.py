"""All that a Reasoner was given, in order. A load of it gives what the kept model has."""

import os
from collections.abc import Hashable, Iterator, Sequence
from hashlib import sha256
from itertools import compress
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
    Sieve,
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
from ...syntax.rdf.rdflib_text import Written, tokens_of

Input: TypeAlias = Parsed | Graph
# The first is the rules. A path marks when a file was first imported.
Log: TypeAlias = list[Input | list[Removal] | str]


class LastingScopes(Scopes):
    """A file or a Document has the same scope in every load, and whenever it is given."""

    def __init__(self) -> None:
        super().__init__()
        self.names = WeakKeyDictionary[object, Hashable]()
        self.trees = WeakKeyDictionary[Parsed, bytes]()  # the digest of each, as it was given

    def __reduce__(self) -> tuple[object, ...]:
        return Scopes, (), {"numbers": self.numbers}

    def name_of(self, given: object) -> Hashable:
        assert isinstance(given, Parsed | Graph)
        if given not in self.names:
            path, content = given.source.name, given.source.data
            of_a_file = isinstance(given, Graph), os.path.realpath(path), sha256(content).digest()
            self.names[given] = of_a_file if os.path.isfile(path) else os.urandom(8)
        return self.names[given]

    def require_unedited(self, log: Log) -> None:
        """Each document is compared with what it was when this first saw it."""
        for each in (each for each in log if isinstance(each, Parsed)):
            digest = sha256(etree.tostring(each.tree)).digest()
            if self.trees.setdefault(each, digest) != digest:
                message = f"the tree of {clip(each.source.name, 200)} was edited after it was given"
                raise usage_error(message, "make a new Reasoner")


def removals_of(inputs: Sequence[Input], like: Knowledge) -> list[Removal]:
    """One for each triple, fact and rule."""
    found = {(e.key, e.spelling, e.size): e for each in inputs for e in _removals(each, like)}
    return list(found.values())


def _removals(given: Input, like: Knowledge) -> Iterator[Removal]:
    if isinstance(given, Graph):
        own = Knowledge(Numbering(), like.externals, None, like.spaces, scopes=like.scopes)
        for row in GraphLoader(own, given, with_a_graph).rows():
            yield Removal(*key_of(own.numbering, FRAME, row), spelling_of(own.numbering, row))
        return
    subject, facts = Subject(given, like.spaces), []
    only_warnings(findings_in(subject, like), given.source.name)
    if _has_imports(given):
        raise usage_error("an Import cannot be removed", "remove the files that it names")
    for sentence in subject.sentences():
        literals = list(filter(is_literal, parts := list(conjuncts(sentence))))
        facts += literals
        if len(literals) < len(parts):
            yield Removal(*key_of_sentence(sentence, like.scopes.of(given)))
    own = facts_in(subject, facts, like)
    for shape, row in listed(own.facts):
        yield Removal(*key_of(own.numbering, shape, row), size=None if like.has_graph else len(row))


def _has_imports(given: Input) -> bool:
    return isinstance(given, Parsed) and next(given.tree.iter("{*}Import"), None) is not None


def shortened(log: Log, removals: Removals) -> Log:
    """The log of a load, without what it has found to be removed, as far as that can be."""
    sieves, rests = removals.sieves, dict[object, Input | None]()
    for each in (e for e in log[1:] if isinstance(e, Parsed | Graph) and e in sieves):
        rests[each] = each if each is log[0] else _rest(each, sieves[each])
    unchanged = (sieve for given, sieve in sieves.items() if rests.get(given, given) is given)
    needed = {each for sieve in unchanged for each in sieve.applied}
    found: Log = log[:1]
    for time, entry in enumerate(log[1:], 1):
        if isinstance(entry, list):
            found += filter(None, [[each for each in entry if each in needed]])
        elif isinstance(entry, str):
            found += [entry] * (entry in removals.imported)
        elif removals.times[entry] == time and (rest := rests.get(entry, entry)):
            found.append(rest)
    found += sorted(removals.imported - removals.times.keys())
    # That there has been a graph stays true.
    had_one, has_one = (any(isinstance(e, Graph) for e in each) for each in (log, found))
    return [*found, Graph("<data>", "")] if had_one and not has_one else found


def _rest(given: Input, sieve: Sieve) -> Input | None:
    """None if it is wholly removed. A file stays whole otherwise, so that its lines do."""
    if not sieve.applied or _has_imports(given):
        return given
    if not sieve.has_kept:
        return None
    if not isinstance(given, Graph) or not given.of_rdflib:
        return given
    lines = list(compress(given.of_rdflib.lines, sieve.verdicts))
    tokens = {token for line in lines for token in tokens_of(line)}
    terms = {token: term for token, term in given.of_rdflib.terms.items() if token in tokens}
    return given.with_triples(Written(lines, terms, []))
