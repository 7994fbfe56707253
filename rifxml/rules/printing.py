"""Write numbered values and facts in presentation syntax."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import count

from ..diagnostics import CannotDecide, Diagnostic
from ..diagnostics.limits import MAX_DEPTH, MAX_TEXT_BYTES
from ..logic.values import Value
from ..standard.names import IRI, LOCAL, STANDARD_PREFIXES
from ..syntax.presentation.printing.spelling import Speller, name
from .census import COMPOUNDS, NEW_NODES, OF_A_PROFILE
from .form import CONS, EQUAL, FRAME, MEMBER, SUBCLASS, Row, Shape
from .knowledge import Knowledge
from .loading.terms import is_ours
from .numbering import NIL, Node, Numbering, as_written, is_external, written
from .term_shapes import FRAME_TERM, NEW, OPERATOR_TERMS

_SIGNS = {SUBCLASS: "##", EQUAL: "="}
# Each level of a term takes two levels of XML, and the document around it some more.
_DEEPEST_TERM = MAX_DEPTH // 2 - 10


class Terms:
    """Writes the entries of one numbering."""

    def __init__(self, numbering: Numbering, speller: Speller) -> None:
        self.numbering, self.entries, self.speller = numbering, numbering.entries, speller
        self.texts: dict[int, str] = {}
        self.depths: dict[int, int] = {}
        self.node_names: dict[int, str] = {}

    def local_name(self, value: Value) -> str:
        """Local constants of two files are different, even if they are spelt alike."""
        return self.local_names.get(value, value.text)

    @cached_property
    def local_names(self) -> dict[Value, str]:
        found = list(self.numbering.local_constants())
        taken, used, names = {each.text for each in found}, set(), {}
        for each in sorted(
            found, key=lambda each: (is_ours(each), each[3], len(each.text), each.text)
        ):
            text = each.text
            if text in used:
                text = next(t for n in count(2) if (t := f"{each.text}-{n}") not in taken)
                taken.add(text)
            used.add(text)
            names[each] = text
        return names

    def node_name(self, number: int) -> str:
        """A new node goes by its variable and a number, which no order of the facts changes."""
        if number not in self.node_names:
            nodes = {
                n: e.shape.names[0]
                for n, e in self.numbering.nodes(NEW_NODES)
                if n not in self.node_names
            }
            taken = {*self.local_names.values(), *self.node_names.values()}
            numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
            for node in sorted(nodes, key=self.numbering.digest):
                names = (f"{nodes[node]}{n}" for n in numbers[nodes[node]])
                self.node_names[node] = next(each for each in names if each not in taken)
                taken.add(self.node_names[node])
        return self.node_names[number]

    def constant(self, value: Value) -> str:
        if value == NIL:
            return "List()"
        if value.space == LOCAL:
            # OWL's own vocabulary is hidden from the rules, and still shown in a proof.
            is_hidden_iri = is_ours(value) and ":" in value.text
            return self.speller.constant(
                *((IRI, value.text) if is_hidden_iri else (LOCAL, self.local_name(value)))
            )
        text = self.speller.constant(value.space, value.text)
        # After another number, this would look like a group of its digits.
        return self.speller.in_full(value.space, text) if re.match("0[0-9]", text) else text

    def term(self, number: int) -> str:
        """An entry as itself, with its parts as their classes are known."""
        if (text := self.texts.get(number := written(number))) is not None:
            return text
        pending = [number]
        while pending:
            if isinstance(entry := self.entries[at := pending[-1]], Value):
                self.texts[pending.pop()] = self.constant(entry)
                continue
            if entry.shape.kind == NEW:
                self.texts[pending.pop()] = self.speller.constant(LOCAL, self.node_name(at))
                continue
            parts = self.parts(at, entry)
            if missing := [part for part in parts if part not in self.texts]:
                pending += missing
                continue
            self.depths[at] = 1 + max((self.depths.get(part, 0) for part in parts), default=0)
            texts = [self.texts[part] for part in parts]
            if self.depths[at] > _DEEPEST_TERM or sum(map(len, texts)) > MAX_TEXT_BYTES:
                message = "a term that follows is too deep or too long to be written as RIF"
                raise CannotDecide([Diagnostic("limit", "error", message)])
            self.texts[pending.pop()] = self.compound(entry, parts, texts)
        return self.texts[number]

    def parts(self, number: int, node: Node) -> list[int]:
        """For a list, its items and then its end."""
        parts = [self.name_of(part, below=number) for part in node.parts]
        while (
            node.shape == CONS
            and isinstance(rest := self.entries[parts[-1]], Node)
            and rest.shape == CONS
        ):
            parts[-1:] = [self.name_of(part, below=parts[-1]) for part in rest.parts]
        return parts

    def name_of(self, number: int, below: int) -> int:
        """The entry that stands for a class. An earlier one cannot hold the term that it is in."""
        root = self.numbering.find(number)
        return written(root if root < below or isinstance(self.entries[root], Value) else number)

    def compound(self, node: Node, parts: list[int], texts: list[str]) -> str:
        if node.shape == CONS:
            tail = [] if parts[-1] == self.numbering.nil else ["|", texts[-1]]
            return f"List({' '.join(texts[:-1] + tail)})"
        if node.shape.kind == "bag":
            return f"List({' '.join(texts)})"
        if is_external(node):
            return self.external(node.shape, tuple(parts))
        if node.shape.kind == FRAME_TERM:
            slots = sorted(f"{k} -> {v}" for k, v in zip(texts[1::2], texts[2::2], strict=True))
            return f"{texts[0]}[{' '.join(slots)}]"
        if node.shape.kind in OPERATOR_TERMS:
            return self.relation(node.shape.kind, *parts).join("{}")
        return _call(texts[0], node.shape, texts[1:])

    def external(self, shape: Shape, arguments: Row) -> str:
        texts = list(map(self.term, arguments))
        return f"External({_call(self.speller.iri(shape.kind), shape, texts)})"

    def fact(self, shape: Shape, row: Row) -> str:
        if shape.negated:
            return "Neg " + self.fact(shape._replace(negated=False), row)
        row = as_written(row)
        texts = list(map(self.term, row))
        if shape == FRAME:
            return f"{texts[1]}[{texts[0]} -> {texts[2]}]"
        if shape.kind == "atom":
            return _call(texts[0], shape, texts[1:])
        if shape.kind == "proposition":
            return texts[0]
        return self.relation(_SIGNS.get(shape, "#"), *(row[::-1] if shape == MEMBER else row))

    def relation(self, sign: str, left: int, right: int) -> str:
        upper = self.entries[right]
        # With no space, a # cannot be taken for the start of a comment.
        is_plain = isinstance(self.entries[left], Value) and (
            isinstance(upper, Node) or upper.space in (IRI, LOCAL)
        )
        return (f" {sign} " if is_plain or sign == "=" else sign).join(
            map(self.term, (left, right))
        )

    def names(self, root: int) -> list[int]:
        """The constants and lists of a class, or else its one term."""
        members = sorted(root if n == root else n for n in self.numbering.members(root))
        named = [n for n in members if isinstance(self.entries[n], Value) or n == root]
        return [n for n in named if not (isinstance(e := self.entries[n], Value) and is_ours(e))]

    def unspeakable(self) -> set[int]:
        """The entries that are or hold a profile's own constant, or a call with no value."""
        found = set(self.numbering.of_kinds(OF_A_PROFILE))
        for number, entry in self.numbering.nodes(COMPOUNDS):
            if is_external(entry) or any(self.name_of(p, number) in found for p in entry.parts):
                found.add(number)
        return found


def prefixed_terms(knowledge: Knowledge) -> Terms:
    """The documents' own prefixes go first, where two stand for one namespace."""
    prefixes = knowledge.prefixes | (STANDARD_PREFIXES | knowledge.prefixes)
    return Terms(knowledge.numbering, Speller({}, prefixes, invents=False))


def _call(operator: str, shape: Shape, arguments: list[str]) -> str:
    if shape.names:
        pairs = sorted(zip(shape.names, arguments, strict=True))
        arguments = [f"{name(key)} -> {text}" for key, text in pairs]
    return f"{operator}({' '.join(arguments)})"
