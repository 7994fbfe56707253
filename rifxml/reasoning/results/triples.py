"""Write facts as RDF. A frame is a triple, and so are a membership and a subclass.

A new node and a function term are blank nodes.
"""

from collections.abc import Collection, Iterator
from itertools import groupby
from operator import itemgetter

from ...logic.tokens import token_of
from ...logic.values import Value
from ...rules.form import FRAME, MEMBER, SUBCLASS, Row, Shape
from ...rules.knowledge import Knowledge
from ...rules.numbering import Node, written
from ...rules.term_shapes import NEW
from ...standard.names import LOCAL, RDF, STANDARD_PREFIXES

_LINKS = {MEMBER: f"<{RDF}type>", SUBCLASS: f"<{STANDARD_PREFIXES['rdfs']}subClassOf>"}
# How a term has to start in each place of a triple, and so in each place of a fact.
_PREDICATE, _SUBJECT, _OBJECT = ("<",), ("<", "_"), ("<", "_", '"')
STARTS = {
    FRAME: (_PREDICATE, _SUBJECT, _OBJECT),
    MEMBER: (_OBJECT, _SUBJECT),
    SUBCLASS: (_SUBJECT, _OBJECT),
}


class Triples(dict[int, str]):
    """The N-Triples form of each entry, worked out when it is first asked for. Empty for none."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.numbering, self.list_nodes = knowledge.numbering, knowledge.list_nodes
        self.flawed_iris = knowledge.flawed_iris
        self.lines: list[str] = []
        self.new_lists: list[int] = []
        self.left_out: list[tuple[Shape, Row]] = []

    def __missing__(self, number: int) -> str:
        if isinstance(entry := self.numbering.entries[number], Value):
            text = token_of(entry, self.flawed_iris) or f"_:b{number}" * (entry.space == LOCAL)
        elif entry.shape.kind in ("atom", NEW):
            text = f"_:n{self.numbering.digest(number)}"
        elif number in self.list_nodes:
            text = self[self.list_nodes[number]]
        else:
            self[number] = ""  # a list may hold itself
            items = self.numbering.items(self.numbering.find(number))
            has_form = items is not None and all(self[written(each)] for each in items)
            text = self.named_cells(number) if has_form else ""
        self[number] = text
        return text

    def named_cells(self, first: int) -> str:
        """The node of a list. Its tails have forms too, and need not each be walked again.

        A cell is named after what it holds, since its number depends on the engine.
        """
        from hashlib import sha256

        cells = [first]
        while self.is_new_cell(tail := self.parts(cells[-1])[1]):
            cells.append(tail)
        for cell in reversed(cells):
            content = " ".join(self[part] for part in self.parts(cell))
            self[cell] = "_:l" + sha256(content.encode(errors="surrogatepass")).hexdigest()[:20]
        return self[first]

    def order_of(self, fact: tuple[Shape, Row]) -> tuple[Shape, list[str], list[tuple[str, str]]]:
        """A key that sorts facts by their terms as RDF has them."""
        shape, row = fact
        return shape, [self[each] for each in row], self.numbering.order_of(row)

    def parts(self, cell: int) -> list[int]:
        return [written(self.numbering.find(part)) for part in self.numbering.entries[cell][1]]

    def is_new_cell(self, number: int) -> bool:
        is_cell = isinstance(self.numbering.entries[number], Node)
        return is_cell and number not in self and number not in self.list_nodes

    def add(self, shape: Shape, rows: Collection[Row]) -> None:
        if shape != FRAME and shape not in _LINKS:
            self.left_out += ((shape, row) for row in rows)
            return
        # Each term is judged once, and not in each of its facts.
        columns = [set(map(itemgetter(place), rows)) for place in range(shape.size)]
        for place, starts in enumerate(STARTS[shape]):
            if unfit := {n for n in columns[place] if not self[n].startswith(starts)}:
                self.left_out += ((shape, row) for row in rows if row[place] in unfit)
                rows = [row for row in rows if row[place] not in unfit]
                columns = [set(map(itemgetter(each), rows)) for each in range(shape.size)]
        texts = {number: self[number] for column in columns for number in column}
        self.new_lists += [number for number, text in texts.items() if text.startswith("_:l")]
        if shape == FRAME and not self.list_nodes.keys().isdisjoint(columns[2]):
            # A rule has copied a graph's list. Without its items, it would be a bare blank node.
            self.new_lists += [o for _, s, o in rows if o in self.list_nodes and o != s]
        if shape == FRAME:
            self.lines += [f"{texts[s]} {texts[p]} {texts[o]} .\n" for p, s, o in rows]
        else:
            pairs = (row[::-1] for row in rows) if shape == MEMBER else rows
            self.lines += [f"{texts[s]} {_LINKS[shape]} {texts[o]} .\n" for s, o in pairs]

    def all_lines(self) -> Iterator[str]:
        """In order, and each once. The lists that the facts hold get their triples."""
        done = set()
        while self.new_lists:
            if (number := self.new_lists.pop()) not in done:
                done.add(number)
                parts = self.parts(number)
                node, (item, rest) = self[number], (self[part] for part in parts)
                self.lines += f"{node} <{RDF}first> {item} .\n", f"{node} <{RDF}rest> {rest} .\n"
                self.new_lists += [
                    p for p in parts if p in self.list_nodes or self[p].startswith("_:l")
                ]
        self.lines.sort()
        return map(itemgetter(0), groupby(self.lines))
