"""Write facts as RDF. A frame is a triple, and so are a membership and a subclass."""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

from ...logic.values import Value
from ...rules.form import FRAME, MEMBER, SUBCLASS, Row, Shape
from ...rules.knowledge import Knowledge
from ...rules.numbering import NIL, Node, written
from ...standard import iri
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL, RDF, STANDARD_PREFIXES, STRING, TEXT
from ...syntax.rdf.terms import quoted

_TYPE, _SUBCLASS = f"<{RDF}type>", f"<{STANDARD_PREFIXES['rdfs']}subClassOf>"


class Triples(dict[int, str]):
    """The N-Triples form of each entry, worked out when it is first asked for. Empty for none."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.numbering, self.list_nodes = knowledge.numbering, knowledge.list_nodes
        self.lines: list[str] = []
        self.new_lists: list[int] = []
        self.left_out: list[tuple[Shape, Row]] = []

    def __missing__(self, number: int) -> str:
        if isinstance(entry := self.numbering.entries[number], Value):
            text = _constant(entry, number)
        elif number in self.list_nodes:
            text = self[self.list_nodes[number]]
        else:
            self[number] = ""  # a list may hold itself
            items = self.numbering.items(self.numbering.find(number))
            has_form = items is not None and all(self[written(each)] for each in items)
            text = f"_:l{number}" * has_form
            # Its tails have forms too, and need not each be walked again.
            tail = number
            while has_form and self.is_new_cell(tail := self.parts(tail)[1]):
                self[tail] = f"_:l{tail}"
        self[number] = text
        return text

    def parts(self, cell: int) -> list[int]:
        return [written(self.numbering.find(part)) for part in self.numbering.entries[cell][1]]

    def is_new_cell(self, number: int) -> bool:
        is_cell = isinstance(self.numbering.entries[number], Node)
        return is_cell and number not in self and number not in self.list_nodes

    def add(self, shape: Shape, rows: Iterable[Row]) -> None:
        link = {MEMBER: _TYPE, SUBCLASS: _SUBCLASS}.get(shape)
        for row in rows:
            if shape == FRAME:
                p, s, o = self[row[0]], self[row[1]], self[row[2]]
            elif link:
                p, (s, o) = link, map(self.__getitem__, row[::-1] if shape == MEMBER else row)
            else:
                p = s = o = ""
            if o and p[:1] == "<" and s and s[0] != '"':
                self.lines.append(f"{s} {p} {o} .\n")
                if o[0] == "_" or s[0] == "_":
                    self.new_lists += [int(each[3:]) for each in (s, o) if each.startswith("_:l")]
            else:
                self.left_out.append((shape, row))

    def text(self) -> str:
        """A list that is in no graph gets triples of its own."""
        done = set()
        while self.new_lists:
            if (number := self.new_lists.pop()) not in done:
                done.add(number)
                parts = self.parts(number)
                node, (item, rest) = f"_:l{number}", (self[part] for part in parts)
                self.lines += f"{node} <{RDF}first> {item} .\n", f"{node} <{RDF}rest> {rest} .\n"
                self.new_lists += [p for p in parts if self[p].startswith("_:l")]
        self.lines.sort()
        return "".join(map(itemgetter(0), groupby(self.lines)))


def _constant(value: Value, number: int) -> str:
    if value == NIL:
        return f"<{RDF}nil>"
    if value.space == IRI:
        return _iri(value.text)
    if value.space == LOCAL:
        return f"_:b{number}"
    if value.space in (PLAIN_LITERAL, TEXT):
        text, _, language = value.text.rpartition("@")
        return f"{quoted(text)}@{language}"
    if value.space == STRING:
        return quoted(value.text)
    return (datatype := _iri(value.space)) and f"{quoted(value.text)}^^{datatype}"


def _iri(text: str) -> str:
    return f"<{text}>" if iri.is_absolute(text) and iri.fault(text) is None else ""
