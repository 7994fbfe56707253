"""The IRIs that the graphs and the profile give, for the search for likely mistakes."""

from collections.abc import Iterable
from itertools import chain

from ...logic.usage import CLASS, INDIVIDUAL, PROPERTY, Form
from ...logic.values import Value, symbol
from ...standard.names import IRI, RDF, STANDARD_PREFIXES
from ..form import FRAME, Term
from ..knowledge import Knowledge

_TO_A_CLASS = RDF + "type", STANDARD_PREFIXES["rdfs"] + "subClassOf"


def vocabulary_of_data(knowledge: Knowledge) -> dict[Form, set[str]]:
    if not knowledge.has_graph:
        return {}
    numbering = knowledge.numbering
    # Graphs are loaded after the documents.
    first = min(knowledge.line_finders, default=knowledge.count)
    rows: list[tuple[Term, ...]] = [
        row for row, source in knowledge.facts.get(FRAME, {}).items() if source >= first
    ]
    rows += (e.head.terms for e in knowledge.rules if e.is_ours and e.head.shape == FRAME)
    to_a_class = {numbering.numbers.get(symbol(IRI, each)) for each in _TO_A_CLASS}

    def iris(terms: Iterable[Term]) -> set[str]:
        entries = (numbering.entries[each] for each in set(terms) if isinstance(each, int))
        return {each.text for each in entries if isinstance(each, Value) and each.space == IRI}

    return {
        PROPERTY: iris(row[0] for row in rows),
        CLASS: iris(row[2] for row in rows if row[0] in to_a_class),
        INDIVIDUAL: iris(chain.from_iterable(rows)),
    }
