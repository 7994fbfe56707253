"""What the kept facts speak of, for the search for likely mistakes. It is looked up, not listed."""

from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from itertools import accumulate

from ...diagnostics import Diagnostic
from ...logic.subject import Subject
from ...logic.usage import CLASS, INDIVIDUAL, PROPERTY, Form
from ...logic.values import Value, symbol
from ...rules.form import FRAME, MEMBER, PROPOSITION, Atom, Shape, atoms_in
from ...standard.names import IRI, RDF, RDFS
from ...validation.checks.likely_mistakes import Data, likely_mistakes
from .state import Kept

# More of either would take longer than the question.
_MOST_SYMBOLS_READ, _MOST_NAMES_COMPARED = 400, 500
_OF_SYMBOLS = "not-given", "not-used"


class _Names(Collection[str]):
    """The IRIs among some terms. Where there are many, one can be asked for, and none is listed."""

    def __init__(
        self,
        kept: Kept,
        parts: Callable[[], list[Collection[int]]],
        end: int,
        left_out: Collection[int] = (),
    ) -> None:
        self.numbering, self.parts = kept.numbering, cache(parts)
        self.end, self.left_out = end, left_out

    def has(self, number: int) -> bool:
        is_there = number < self.end and number not in self.left_out
        return is_there and any(self.numbering.find(number) in each for each in self.parts())

    def __contains__(self, text: object) -> bool:
        return self.has(self.numbering.numbers.get(symbol(IRI, str(text)), self.end))

    def __iter__(self) -> Iterator[str]:
        for numbers in (each for each in self.parts() if len(each) <= _MOST_NAMES_COMPARED):
            known = (n for n in numbers if n not in self.numbering.aliases and self.has(n))
            for entry in map(self.numbering.entries.__getitem__, known):
                if isinstance(entry, Value) and entry.space == IRI:
                    yield entry.text

    def __len__(self) -> int:
        return sum(1 for _ in self)


class _OfRules:
    """The documents that are small enough to be read as in any run, and what the rules say."""

    def __init__(self, kept: Kept) -> None:
        documents = kept.loaded.documents[:_MOST_SYMBOLS_READ]
        sizes = accumulate(len(each.constants) + 1 for each in documents)
        pairs = zip(documents, sizes, strict=True)
        self.documents = [each for each, size in pairs if size <= _MOST_SYMBOLS_READ]
        # The predicates, properties and classes that those ask for, and that the others give.
        self.asked: set[int] = set()
        self.heads: dict[Shape, set[int]] = {}
        is_a = kept.numbering.numbers.get(symbol(IRI, RDF + "type"))
        for rule in kept.analysis.rules:
            if rule.origin.subject in self.documents and not rule.is_ours:
                self.asked.update(key for each in atoms_in(rule.body) for key in _keys(each, is_a))
            else:
                self.heads.setdefault(rule.head.shape, set()).update(_keys(rule.head, None))


def _keys(atom: Atom, is_a: int | None) -> list[int]:
    terms = atom.terms[::2] if atom.terms[:1] == (is_a,) else atom.terms[:1]
    return [each for each in terms if isinstance(each, int) and atom.shape.is_keyed]


class Vocabulary:
    """That of the terms before `end`."""

    def __init__(self, kept: Kept, end: int) -> None:
        self.kept, self.end = kept, end
        if _OfRules not in kept.lasting_notes:
            kept.lasting_notes[_OfRules] = _OfRules(kept)
        of_rules: _OfRules = kept.lasting_notes[_OfRules]
        self.documents, self.asked, self.heads = of_rules.documents, of_rules.asked, of_rules.heads

    def renewed(self, warnings: list[Diagnostic], question: Subject | None) -> list[Diagnostic]:
        """The warnings of a load, with the likely mistakes as they are now."""
        # The load has told the documents' facts from the data's, and so has found more.
        names = {each.parsed.source.name for each in self.documents if self.kept.has_changed}
        kept = [e for e in warnings if e.code not in _OF_SYMBOLS or e.file not in names]
        return kept + likely_mistakes(self.documents, question, self.data())

    def data(self) -> Data:
        found = {CLASS: self.names(self.classes)}
        for shape in {*self.kept.given.facts, *self.heads}:
            if form := _form_of(shape):
                found[form] = self.names(partial(self.keys, shape))
        # Any other term is taken to be in some fact, which only another index could tell.
        unmet = {n for n in self.asked if not any(e.has(n) for e in found.values())}
        return found | {INDIVIDUAL: _Names(self.kept, lambda: [range(self.end)], self.end, unmet)}

    def names(self, parts: Callable[[], list[Collection[int]]]) -> _Names:
        return _Names(self.kept, parts, self.end)

    def keys(self, shape: Shape) -> list[Collection[int]]:
        return [self.kept.given.keys(shape), self.heads.get(shape, ())]

    def classes(self) -> list[Collection[int]]:
        kept, found = self.kept, self.keys(MEMBER)
        for name in RDF + "type", RDFS + "subClassOf":
            key = kept.numbering.numbers.get(symbol(IRI, name), -1)
            found += (each.values(FRAME, key, 2) for each in (kept.given, kept.derived))
        return found


def _form_of(shape: Shape) -> Form | None:
    if shape.kind == "atom" and not shape.negated:
        return Form("predicate", frozenset(shape.names) or shape.size - 1)
    return {FRAME: PROPERTY, PROPOSITION: Form("predicate")}.get(shape)
