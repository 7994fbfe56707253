"""List the values and terms at hand, for the rules that range over them."""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain

from ..logic.values import Value, is_literal, of, symbol
from ..rules.form import (
    ACTIVE_DOMAIN,
    CONS,
    LISTED,
    LITERAL,
    NUMBERED,
    OURS,
    TERM,
    Facts,
    Row,
    Rule,
    Shape,
    leaves,
    negations,
)
from ..rules.knowledge import Knowledge
from ..rules.loading.terms import is_ours
from ..rules.numbering import Node
from ..rules.plan import UNIVERSE
from ..rules.term_shapes import FORMULAS, NEW, is_known_terms, known_terms
from ..standard.names import IRI, LOCAL, RDF

_NUMBERED = re.compile(re.escape(RDF) + "_[1-9][0-9]*")


def is_of_the_domain(shape: Shape) -> bool:
    return is_known_terms(shape) or shape in (*ACTIVE_DOMAIN, UNIVERSE)


class ActiveDomain:
    """The values that were given or have been computed so far, as facts."""

    def __init__(self, knowledge: Knowledge, goal: Rule | None, computed: dict[int, int]) -> None:
        self.numbering, self.operators = knowledge.numbering, knowledge.operators
        self.asked = {term for each, _ in leaves(goal.body if goal else ()) for term in each.terms}
        self.computed, self.list_nodes = computed, knowledge.list_nodes
        # The calls that each computed value has come by, while an end is taken on trust.
        self.makers: dict[int, frozenset[Hashable]] = {}
        # For the endlessly many of rdf:_1, rdf:_2 and so on that nothing mentions. Only a negation
        # or an aggregate can tell them from rdf:_1, and a rule only as many as it has variables.
        self.stand_ins: set[int] = set()
        negating = (rule for rule in knowledge.rules if any(negations(rule.body)))
        variables = ({v for e, _ in leaves(rule.body) for v in e.variables} for rule in negating)
        self.count_of_stand_ins = max(map(len, variables), default=0)

    def facts(self, shapes: Iterable[Shape], first: int = 0) -> Facts:
        """Those of these shapes, about the question's terms and all from the `first` on."""
        numbering = self.numbering
        told: Facts = {shape: {} for shape in shapes if is_of_the_domain(shape)}
        if UNIVERSE in told:
            # An equation that holds of everything holds of these two.
            numbering.constant(of(0)), numbering.constant(of(1))
        if NUMBERED in told:
            numbering.constant(symbol(IRI, RDF + "_1"))
            for number in range(self.count_of_stand_ins):
                stand_in = numbering.constant(symbol(LOCAL, f"any-rdf-member-{number + 1}", OURS))
                self.stand_ins.add(stand_in)
                told[NUMBERED][numbering.find(stand_in),] = -1
        earlier = (each for each in self.asked if isinstance(each, int) and each < first)
        for number in chain(earlier, range(first, len(numbering.entries))) if told else ():
            entry = numbering.entries[number]
            for shape, row in () if number in numbering.aliases else self.about(number, entry):
                if shape in told:
                    told[shape][row] = -1
        if stored := numbering.stored:
            for shape in told.keys() & (TERM, LITERAL, UNIVERSE):
                told[shape] = stored.as_rows(shape == LITERAL, dict(told[shape]))
        return told

    def stand_ins_of(self, values: Iterable[int]) -> set[int]:
        """Those that these values are or hold."""
        pending = list(values) if self.stand_ins else []
        seen = set(pending)
        for number in pending:
            if isinstance(entry := self.numbering.entries[number], Node):
                pending += set(entry.parts) - seen
                seen.update(entry.parts)
        return seen & self.stand_ins

    def about(self, number: int, entry: Value | Node) -> Iterator[tuple[Shape, Row]]:
        root, is_asked = (self.numbering.find(number),), number in self.asked
        if number not in self.computed:
            yield UNIVERSE, root
        if isinstance(entry, Node):
            if entry.shape.kind in FORMULAS:
                yield known_terms(entry.shape), (*map(self.numbering.find, entry.parts), *root)
            if entry.shape == CONS and number not in self.list_nodes:
                yield LISTED, root
            if entry.shape.kind in (*FORMULAS, NEW) or is_asked:
                yield TERM, root
        elif not is_ours(entry) and (is_asked or number not in self.operators):
            yield TERM, root
            if is_literal(entry):
                yield LITERAL, root
            elif entry.space == IRI and _NUMBERED.fullmatch(entry.text):
                yield NUMBERED, root
