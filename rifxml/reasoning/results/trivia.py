"""Tell the facts that say nothing of the data from those that do."""

from collections.abc import Iterable
from functools import cached_property

from ...logic.values import Value, is_literal
from ...rules.dependencies import Heads
from ...rules.form import FRAME, MEMBER, OURS, SUBCLASS, Row, Shape
from ...rules.knowledge import Knowledge
from ...rules.loading.profiles import is_ruleset, with_a_graph
from ...rules.loading.translation import Translator
from ...rules.numbering import Node, Numbering
from ...rules.profile_calls import DATATYPES
from ...standard.names import IRI, OWL, RDF, STANDARD_PREFIXES

_RDFS = STANDARD_PREFIXES["rdfs"]
_TYPE, _SUBCLASS_OF = RDF + "type", _RDFS + "subClassOf"
_REFLEXIVE = {_SUBCLASS_OF, _RDFS + "subPropertyOf"}
_REFLEXIVE |= {OWL + name for name in ("sameAs", "equivalentClass", "equivalentProperty")}
# The properties that hold of anything and a class that has everything.
_TO_A_CLASS = {_TYPE, _SUBCLASS_OF, _RDFS + "domain", _RDFS + "range"}
_OF_EVERYTHING = {OWL + "Thing", _RDFS + "Resource"}
_OF_LITERALS = {*DATATYPES, _RDFS + "Literal"}

Statement = tuple[Shape, tuple[Value | Node, ...]]  # a fact that no numbering is needed for


def profile_alone(knowledge: Knowledge) -> Knowledge:
    """The rules of the profiles, with no data and no rules of the user's."""
    alone = Knowledge(Numbering(), frozenset(), None, knowledge.spaces, has_graph=True)
    origins = (rule.origin for rule in knowledge.rules if is_ruleset(rule.origin.file))
    for ruleset in filter(None, dict.fromkeys(each.subject for each in origins)):
        Translator(alone, ruleset, OURS, with_a_graph).add_sentences()
    return alone


def statements(numbering: Numbering, facts: dict[Shape, list[Row]]) -> set[Statement]:
    entries = numbering.entries
    return {(s, tuple(entries[n] for n in row)) for s, rows in facts.items() for row in rows}


class Trivia:
    """Judges the facts of one listing. `axioms` are what the profile gives alone."""

    def __init__(self, knowledge: Knowledge, axioms: Iterable[Statement] = ()) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.entries, self.axioms = knowledge.numbering.entries, set(axioms)

    def is_trivial(self, shape: Shape, row: Row) -> bool:
        """A given fact never is: the user thought it worth saying."""
        if shape not in (FRAME, MEMBER, SUBCLASS) or self.is_given(shape, row):
            return False
        if shape == FRAME:
            key, subject, value = self.iri(row[0]), row[1], row[2]
        elif shape == MEMBER:
            key, (value, subject) = _TYPE, row
        else:
            key, (subject, value) = _SUBCLASS_OF, row
        entry = self.entries[subject]
        is_of_a_literal = isinstance(entry, Value) and is_literal(entry)
        return (
            (key in _REFLEXIVE and entry == self.entries[value])
            or (key in _TO_A_CLASS and self.iri(value) in _OF_EVERYTHING)
            or (key == _SUBCLASS_OF and self.iri(subject) == OWL + "Nothing")
            or (key == _TYPE and is_of_a_literal and self.iri(value) in _OF_LITERALS)
            or (shape, tuple(self.entries[each] for each in row)) in self.axioms
        )

    def is_the_users(self, shape: Shape, row: Row) -> bool:
        """Whether the user's own facts or rules may have given it, and not just a profile."""
        if shape not in (FRAME, MEMBER, SUBCLASS) or self.is_given(shape, row):
            return True
        # A fact is listed under all its terms' names and spellings, so only a key is compared.
        pattern = (row[0] if shape == FRAME and self.iri(row[0]) else None, *[None] * len(row[1:]))
        has_other_ways = self.numbering.parents or self.knowledge.productions
        is_concluded = has_other_ways or self.heads.giving((shape, pattern))
        return bool(is_concluded) and not self.is_trivial(shape, row)

    @cached_property
    def heads(self) -> Heads:
        return Heads(rule for rule in self.knowledge.rules if not rule.is_ours)

    @cached_property
    def spelt(self) -> dict[int, int]:
        """For each entry that is another spelling of a value, the number of that value."""
        return {each.written: int(each) for each in self.numbering.spellings.values()}

    def by_value(self, row: Row) -> Row:
        return tuple(self.spelt.get(each, each) for each in row) if self.spelt else row

    def is_given(self, shape: Shape, row: Row) -> bool:
        return self.by_value(row) in self.knowledge.facts.get(shape, ())

    def iri(self, number: int) -> str:
        entry = self.entries[number]
        return entry.text if isinstance(entry, Value) and entry.space == IRI else ""
