"""The IRIs that the graphs and the profile give, for the search for likely mistakes."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from ...logic.usage import CLASS, INDIVIDUAL, PROPERTY, Form
from ...logic.values import Value, symbol
from ...standard.names import IRI, RDF, STANDARD_PREFIXES
from ...store.rows import StoredRows
from ..form import FRAME, Term
from ..knowledge import Knowledge

if TYPE_CHECKING:
    from ...store.terms import StoredTerms

TO_A_CLASS = RDF + "type", STANDARD_PREFIXES["rdfs"] + "subClassOf"


def vocabulary_of_data(knowledge: Knowledge) -> dict[Form, Collection[str]]:
    if not knowledge.has_graph:
        return {}
    numbering = knowledge.numbering
    # Graphs are loaded after the documents.
    first = min(knowledge.line_finders, default=knowledge.count)
    frames = knowledge.facts.get(FRAME, {})
    held = frames.held if isinstance(frames, StoredRows) else frames
    rows: list[tuple[Term, ...]] = [row for row, source in held.items() if source >= first]
    rows += (e.head.terms for e in knowledge.rules if e.is_ours and e.head.shape == FRAME)
    to_a_class = {numbering.numbers.get(symbol(IRI, each)) for each in TO_A_CLASS}

    def iris(terms: Iterable[Term]) -> set[str]:
        entries = (numbering.entries[each] for each in set(terms) if isinstance(each, int))
        return {each.text for each in entries if isinstance(each, Value) and each.space == IRI}

    properties = [row[0] for row in rows]
    classes = [row[2] for row in rows if row[0] in to_a_class]
    individuals: Collection[str] = iris(chain.from_iterable(rows))
    if isinstance(frames, StoredRows) and (stored := numbering.stored):
        properties += frames.stored_numbers([0])
        classes += frames.stored_numbers([2], keys=filter(None, to_a_class))
        also_held = iris(frames.stored_numbers(range(FRAME.size), below=len(numbering.entries)))
        individuals = _WithStored({*individuals, *also_held}, stored)
    found = {PROPERTY: iris(properties), CLASS: iris(classes), INDIVIDUAL: individuals}
    return found | {form: {*found[form], *more} for form, more in knowledge.vocabulary.items()}


class _WithStored(Collection[str]):
    """Some IRIs, and all the stored ones."""

    def __init__(self, held: set[str], stored: "StoredTerms") -> None:
        self.held, self.stored = held, stored

    def __contains__(self, text: object) -> bool:
        return text in self.held or bool(self.stored.number(symbol(IRI, str(text))))

    def __iter__(self) -> Iterator[str]:
        return chain(self.held, self.stored.iris())

    def __len__(self) -> int:
        return sum(1 for _ in self)
