"""Remove given facts from the kept model, and derive again what may have rested on them."""

from collections.abc import Sequence
from functools import cache, partial

from ...logic.values import Value
from ...rules.form import FRAME, MEMBER, Fact, Row
from ...rules.loading.lists import LINKS
from ...rules.loading.removals import TYPE, Removal
from ...rules.numbering import NIL
from ...rules.term_shapes import bags
from ...standard.names import IRI, LOCAL
from .change import Change
from .effort import NotInPlace


class Subtraction(Change):
    """It takes only facts of constants. Rules, lists and other terms are left to a load."""

    def remove(self, removals: Sequence[Removal]) -> list[Removal]:
        """Gives those that have met a fact."""
        met = [(each, fact) for each in removals for fact in self.facts_of(each)]
        applied, gone = dict[Removal, None](), dict[Fact, None]()
        for removal, fact in (each for each in met if each[1] not in gone):
            known = self.loaded.spellings_of(fact)
            takes = partial(removal.takes, self.numbering)
            rest = {e: row for e, row in known.items() if not takes(row, is_of_rdflib=True)}
            if any(takes(row, is_of_rdflib=False) for row in rest.values()):
                raise NotInPlace  # only a load knows where each spelling is from
            if len(rest) < len(known):
                applied[removal] = None
                gone |= dict.fromkeys(self.keep_only(fact, rest))
        if applied:
            self.take_back(list(gone))
            self.finish()
        return list(applied)

    def take_back(self, gone: list[Fact]) -> None:
        kept, mark = self.kept, self.journal.mark()
        self.require_no_profile_or_equality()
        giving = kept.analysis.dependencies.heads.fitting
        concluding = {rule for each in gone for rule in giving(each)}
        touched = cache(partial(self.touched_by, gone, concluding))
        try:
            with self.propagation(touched) as propagation:
                self.forget_unused(propagation.retract(gone))
        except NotInPlace:
            self.journal.back_to(mark)
            for fact in gone:
                self.journal.discard_fact(kept.given, *fact)
            self.derive_again(touched(), gone)

    def facts_of(self, removal: Removal) -> list[Fact]:
        """The given facts that have its values."""
        if (shape := removal.shape) is None or bags(shape):
            raise NotInPlace
        values, numbering = removal.values, self.numbering
        if not all(map(self.is_plain, values)) or (shape == FRAME and values[0] in LINKS):
            raise NotInPlace
        row = tuple(numbering.numbers.get(each, -1) for each in values)
        if any(each in numbering.aliases or each in numbering.described for each in row):
            raise NotInPlace
        is_a_typing = shape == FRAME and values[0] == TYPE
        twins = Fact(shape, row), *[Fact(MEMBER, row[:0:-1])] * is_a_typing
        return list(filter(self.is_given, twins))

    def is_plain(self, value: Value) -> bool:
        """A flawed term is not, since its warning has to go with it."""
        if value.kind == "symbol":
            return value.space in (IRI, LOCAL) and value.text not in self.loaded.flawed_iris
        return bool(value.space) or (value == NIL and self.loaded.has_graph)

    def keep_only(self, fact: Fact, spellings: dict[Row, Row]) -> list[Fact]:
        """Gives the fact, if it is gone."""
        if spellings:
            self.journal.put(self.loaded.spellings, fact, spellings)
            return []
        self.journal.drop(self.loaded.spellings, fact)
        return [fact]
