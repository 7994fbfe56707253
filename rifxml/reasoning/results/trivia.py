"""Tell the facts that say nothing of the data from those that do."""

from collections.abc import Collection, Iterable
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
REFLEXIVE = {_SUBCLASS_OF, _RDFS + "subPropertyOf"}
REFLEXIVE |= {OWL + name for name in ("sameAs", "equivalentClass", "equivalentProperty")}
# The properties that hold of anything and a class that has everything.
TO_A_CLASS = {_TYPE, _SUBCLASS_OF, _RDFS + "domain", _RDFS + "range"}
OF_EVERYTHING = {OWL + "Thing", _RDFS + "Resource"}
NOTHING = OWL + "Nothing"
OF_LITERALS = {*DATATYPES, _RDFS + "Literal"}

Statement = tuple[Shape, tuple[Value | Node, ...]]  # a fact that no numbering is needed for


def profile_alone(knowledge: Knowledge) -> Knowledge:
    """The rules of the profiles, with no data and no rules of the user's."""
    alone = Knowledge(Numbering(), frozenset(), None, knowledge.spaces, has_graph=True)
    origins = (rule.origin for rule in knowledge.rules if is_ruleset(rule.origin.file))
    for ruleset in filter(None, dict.fromkeys(each.subject for each in origins)):
        Translator(alone, ruleset, OURS, with_a_graph).add_sentences()
    return alone


def statements(numbering: Numbering, facts: dict[Shape, Collection[Row]]) -> set[Statement]:
    entries = numbering.entries
    return {(s, tuple(entries[n] for n in row)) for s, rows in facts.items() for row in rows}


class Trivia:
    """Judges the facts of one listing. `axioms` are what the profile gives alone."""

    def __init__(self, knowledge: Knowledge, axioms: Iterable[Statement] = ()) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.entries, self.axioms = knowledge.numbering.entries, set(axioms)

    def is_trivial(self, shape: Shape, row: Row) -> bool:
        """A given fact never is: the user thought it worth saying."""
        is_a_triple = shape in (FRAME, MEMBER, SUBCLASS)
        return (
            is_a_triple and self.is_trivial_if_derived(shape, row) and not self.is_given(shape, row)
        )

    def is_trivial_if_derived(self, shape: Shape, row: Row) -> bool:
        if shape == FRAME:
            key, subject, value = self.iri(row[0]), row[1], row[2]
        elif shape == MEMBER:
            key, (value, subject) = _TYPE, row
        else:
            key, (subject, value) = _SUBCLASS_OF, row
        entry = self.entries[subject]
        is_of_a_literal = isinstance(entry, Value) and is_literal(entry)
        return (
            (key in REFLEXIVE and entry == self.entries[value])
            or (key in TO_A_CLASS and self.iri(value) in OF_EVERYTHING)
            or (key == _SUBCLASS_OF and self.iri(subject) == NOTHING)
            or (key == _TYPE and is_of_a_literal and self.iri(value) in OF_LITERALS)
            or (shape, tuple(self.entries[each] for each in row)) in self.axioms
        )

    def is_the_users(self, shape: Shape, row: Row) -> bool:
        """Whether the user's own facts or rules may have given it, and not just a profile."""
        if shape not in (FRAME, MEMBER, SUBCLASS) or self.is_given(shape, row):
            return True
        return self.is_concluded(shape, row[0]) and not self.is_trivial(shape, row)

    def is_concluded(self, shape: Shape, first: int) -> bool:
        """Whether a rule of the user's may give a fact that starts with this term."""
        # A fact is listed under all its terms' names and spellings, so only a key is compared.
        key = first if shape == FRAME and self.iri(first) else None
        has_other_ways = self.numbering.parents or self.knowledge.productions
        return bool(has_other_ways or self.heads.giving((shape, (key, *[None] * (shape.size - 1)))))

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
