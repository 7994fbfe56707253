"""Sort the facts of a result into triples and others, so that they are data again, with no loss."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from ...logic.tokens import token_of
from ...logic.values import Value
from ...rules.form import FRAME, MEMBER, Row, Shape
from ...rules.knowledge import Knowledge
from ...rules.printing import Terms
from ...rules.term_shapes import NEW
from ...standard.names import LOCAL
from .rdflib_results import TermsByToken
from .selection import Rows
from .triples import STARTS, Triples
from .trivia import Trivia


def split_facts(
    knowledge: Knowledge, *sources: dict[Shape, Rows]
) -> tuple[dict[Shape, Rows], dict[Shape, Rows]]:
    """Those that a graph can hold, and the others. A profile's own trivia are among neither."""
    tokens, trivia = Triples(knowledge), Trivia(knowledge)

    @cache
    def start(number: int) -> str:
        """Empty for a term that would become a blank node though it is none."""
        entry = knowledge.numbering.entries[number]
        return tokens[number][:1] * (isinstance(entry, Value) or entry.shape.kind == NEW)

    def is_a_triple(shape: Shape, row: Row) -> bool:
        is_linked = knowledge.has_graph and shape in (FRAME, MEMBER)
        return is_linked and all(start(n) in e for n, e in zip(row, STARTS[shape], strict=True))

    plain, rest = dict[Shape, Rows](), dict[Shape, Rows]()
    for shape, rows in (each for facts in sources for each in facts.items()):
        for row in rows:
            if is_a_triple(shape, row):
                plain.setdefault(shape, {})[row] = None
            elif not (knowledge.has_graph and _is_idle(shape, row, trivia)):
                rest.setdefault(shape, {})[row] = None
    return plain, rest


def _is_idle(shape: Shape, row: Row, trivia: Trivia) -> bool:
    return shape in (FRAME, MEMBER) and trivia.is_trivial(shape, row)


def shared_nodes(
    knowledge: Knowledge, terms: Terms, plain: dict[Shape, Rows], are_all: bool
) -> Iterator[tuple[str, Any]]:
    """The name and the blank node of each term that was written, and that a graph may have."""
    nodes = TermsByToken(knowledge)
    in_triples = {number for rows in plain.values() for row in rows for number in row}
    for number in terms.texts:
        if isinstance(entry := terms.entries[number], Value):
            if entry.space == LOCAL and (are_all or number in in_triples or token_of(entry)):
                yield terms.local_name(entry), nodes.of_entry(number)
        elif entry.shape.kind == NEW:
            yield terms.node_name(number), nodes.of_entry(number)
