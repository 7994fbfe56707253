"""List the values and terms at hand, for the rules that range over them."""

import re
from collections.abc import Iterable, Iterator

from ..logic.values import Value, is_literal, of, symbol
from ..rules.form import (
    ACTIVE_DOMAIN,
    CONS,
    LISTED,
    LITERAL,
    NUMBERED,
    TERM,
    Facts,
    Row,
    Rule,
    Shape,
    leaves,
)
from ..rules.knowledge import Knowledge
from ..rules.loading.terms import is_ours
from ..rules.numbering import Node
from ..rules.plan import UNIVERSE
from ..rules.term_shapes import FORMULAS, NEW, is_known_terms, known_terms
from ..standard.names import IRI, RDF

_NUMBERED = re.compile(re.escape(RDF) + "_[1-9][0-9]*")


class ActiveDomain:
    """The values that were given or have been computed so far, as facts."""

    def __init__(self, knowledge: Knowledge, goal: Rule | None, computed: dict[int, int]) -> None:
        self.numbering, self.operators = knowledge.numbering, knowledge.operators
        self.asked = {term for each, _ in leaves(goal.body if goal else ()) for term in each.terms}
        self.computed, self.list_nodes = computed, knowledge.list_nodes

    def facts(self, shapes: Iterable[Shape]) -> Facts:
        """Those of these shapes."""
        numbering = self.numbering
        told: Facts = {
            shape: {}
            for shape in shapes
            if is_known_terms(shape) or shape in (*ACTIVE_DOMAIN, UNIVERSE)
        }
        if UNIVERSE in told:
            # An equation that holds of everything holds of these two.
            numbering.constant(of(0)), numbering.constant(of(1))
        if NUMBERED in told:
            numbering.constant(symbol(IRI, RDF + "_1"))
        for number, entry in enumerate(numbering.entries if told else ()):
            for shape, row in () if number in numbering.aliases else self.about(number, entry):
                if shape in told:
                    told[shape][row] = -1
        return told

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
