"""The numbers that terms have on a cluster. Each is a hash of its term's value.

So any executor can number a term by itself, and a task that is run again gives the same numbers.
A process works in a Numbering of its own, and a Lexicon translates to and from that.
"""

import io
import os
import pickle
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache
from hashlib import blake2b
from pathlib import Path
from struct import unpack
from typing import Any, NamedTuple

from lxml import etree

from ...logic.values import Value, canonical, is_literal
from ...rules.form import CONS, Shape
from ...rules.knowledge import Knowledge
from ...rules.loading.terms import is_ours
from ...rules.numbering import Node, Numbering, Spelt, written
from ...rules.printing import prefixed_terms
from ...rules.term_shapes import FORMULAS, NEW, in_order
from ...standard import iri
from ...standard.names import IRI, STRING
from ...store.terms import value_of_token
from ..results.triples import Triples

# A row of the table of terms. Two terms that got one number differ in their `proof`.
# A term is `hidden` if no result shows it. The `cell` of a list has its first item and its rest.
TERM_COLUMNS = {
    "number": "bigint",
    "way": "bigint",
    "proof": "bigint",
    "token": "string",
    "is_term": "boolean",
    "is_literal": "boolean",
    "is_hidden": "boolean",
    "holds_ours": "boolean",
    "cell": "array<bigint>",
    "record": "binary",
}
TERM_SCHEMA = ", ".join(f"{name} {kind}" for name, kind in TERM_COLUMNS.items())


class Code(NamedTuple):
    """A value's number, and that of one way to spell it. The canonical way is 0."""

    number: int
    way: int


class _Compound(NamedTuple):
    """A Node, as another process can read it."""

    shape: Shape
    parts: list[Code]


class Lexicon:
    """The codes of the entries of one knowledge. The first `held` are known to every process."""

    def __init__(self, knowledge: Knowledge, salt: bytes = b"") -> None:
        self.knowledge, self.salt, self.held = knowledge, salt or os.urandom(16), 0
        self.codes: list[Code] = []
        self.proofs: list[int] = []
        self.entries: dict[int, dict[int, int]] = {}  # by number and way
        # A blank node of the data is numbered by its label, before it has its name.
        self.blanks: dict[Value, int] = {}
        self.holding_ours: set[int] = set()

    def hashed(self, text: str) -> tuple[int, int]:
        """A number and its proof."""
        digest = blake2b(text.encode(errors="surrogatepass"), digest_size=16, salt=self.salt)
        return unpack("<qq", digest.digest())

    def code(self, entry: int) -> Code:
        if written(entry) >= len(self.codes):
            self.catch_up()
        return self.codes[written(entry)]

    def number(self, entry: int) -> int:
        return self.code(entry).number

    def number_of(self, value: Value) -> int:
        """That of a constant, which need not have an entry."""
        return self.hashed(self._of_constant(value)[0])[0]

    def catch_up(self) -> None:
        """Give a code to each new entry. A term's parts come before it."""
        first = len(self.codes)
        for at, entry in enumerate(self.knowledge.numbering.entries[first:], first):
            is_constant = isinstance(entry, Value)
            key, spelling = self._of_constant(entry) if is_constant else self._of_node(at, entry)
            number, proof = self.hashed(key)
            if isinstance(entry, Value):
                number = self.blanks.get(entry, number)
                self.holding_ours.update([at] * is_ours(entry))
            elif not self.holding_ours.isdisjoint(entry.parts):
                self.holding_ours.add(at)
            self.codes.append(code := Code(number, self.hashed(spelling)[0] if spelling else 0))
            self.proofs.append(proof)
            ways = self.entries.setdefault(number, {})
            ways.setdefault(code.way, _spelt(next(iter(ways.values())), at) if ways else at)

    @staticmethod
    def _of_constant(value: Any) -> tuple[str, str]:
        """What its spellings have in common, and what sets this one apart if anything does."""
        if value.kind == "symbol":
            return f"symbol {value[3]} {len(value.space)} {value.space}{value.text}", ""
        usual = canonical(value)
        is_usual = (usual.space, usual.text) == (value.space, value.text)
        return f"literal {usual.space} {usual.text}", f"{value.space} {value.text}" * (not is_usual)

    def _of_node(self, at: int, node: Any) -> tuple[str, str]:
        codes = [self.codes[written(part)] for part in node.parts]
        numbers = tuple(each.number for each in codes)
        ordered = sorted(numbers) if node.shape.kind == "bag" else in_order(node.shape, numbers)
        ways = [] if node.shape.kind in ("bag", NEW) else [each.way for each in codes]
        # Two lists of a graph that have the same items are one value, and keep their own nodes.
        if (blank := self.knowledge.list_nodes.get(at)) is not None:
            ways.append(self.codes[blank].number)
        return f"{tuple(node.shape)} {ordered}", str(ways) * any(ways)

    def rows(self, wanted: Iterable[int]) -> Iterator[tuple[Any, ...]]:
        """Those of these entries in the table of terms."""
        self.catch_up()
        knowledge, tokens = self.knowledge, Triples(self.knowledge)
        hidden = prefixed_terms(knowledge).unspeakable()
        for at in wanted:
            entry, cell = knowledge.numbering.entries[at], None
            if isinstance(entry, Value):
                token, is_term, is_data = tokens[at], not is_ours(entry), is_literal(entry)
                is_plain = (
                    entry.space == STRING or entry.space == IRI and token and "\\" not in token
                )
            else:
                token = "" if at in hidden or entry.shape.kind == "bag" else tokens[at]
                is_term, is_data, is_plain = entry.shape.kind in (*FORMULAS, NEW), False, False
                cell = list(map(self.number, entry.parts)) if entry.shape == CONS else None
            record = None if is_plain or at < self.held else self._record(at)
            flags = is_term, is_data, at in hidden, at in self.holding_ours
            yield *self.codes[at], self.proofs[at], token, *flags, cell, record

    def _record(self, top: int) -> bytes:
        """An entry with all its parts, for a process that has only the held ones."""
        entries, found = self.knowledge.numbering.entries, {top}
        pending = [top]
        for at in pending:
            if isinstance(entry := entries[at], Node):
                parts = {written(each) for each in entry.parts} - found
                pending += (each for each in parts if each >= self.held)
                found |= parts

        def portable(entry: Value | Node) -> Value | _Compound:
            if isinstance(entry, Value):
                return entry
            return _Compound(entry.shape, list(map(self.code, entry.parts)))

        return pickle.dumps([(self.codes[at], portable(entries[at])) for at in sorted(pending)])

    def knows(self, number: int, way: int | None) -> bool:
        return number in self.entries and (way is None or way in self.entries[number])

    def entry(self, number: int, way: int | None = None) -> int:
        """With no way, the canonical spelling if that is known."""
        ways = self.entries[number]
        return ways[min(ways, key=lambda each: (each != 0, each)) if way is None else way]

    def learn(self, number: int, way: int, token: str, record: bytes | None) -> int:
        """The entry for a row of the table of terms."""
        if not self.knows(number, way):
            whole = pickle.loads(record) if record else [((number, way), value_of_token(token))]
            for (part, spelling), entry in whole:
                if not self.knows(part, spelling):
                    made = self._made(part, entry, bool(token))
                    self.catch_up()
                    self.entries.setdefault(part, {})[spelling] = made
        return self.entries[number][way]

    def _made(self, number: int, entry: Value | _Compound, has_a_token: bool) -> int:
        numbering = self.knowledge.numbering
        if isinstance(entry, _Compound):
            parts = tuple(self.entry(*each) for each in entry.parts)
            is_bag = entry.shape.kind == "bag"
            return numbering.bag(parts) if is_bag else numbering.node(entry.shape, parts)
        if entry.kind == "symbol":
            name = entry.text if entry.space == IRI else entry.space
            if has_a_token and iri.fault(name):
                self.knowledge.flawed_iris.add(name)
            if number != self.number_of(entry):
                self.blanks[entry] = number
        return numbering.constant(entry)

    def packed(self, *more: object) -> bytes:
        """For an executor: this lexicon with all its entries as held ones, and more."""
        self.catch_up()
        whole, light = self.knowledge, copy(self)
        light.held, light.knowledge = len(self.codes), beside(whole)
        light.knowledge.numbering, light.knowledge.list_nodes = whole.numbering, whole.list_nodes
        light.knowledge.flawed_iris = whole.flawed_iris
        return packed(light, *more)


def beside(knowledge: Knowledge) -> Knowledge:
    """An empty knowledge, in which a constant means the same."""
    return Knowledge(Numbering(), frozenset(), None, knowledge.spaces, now=knowledge.now)


def _spelt(first: int, at: int) -> Spelt:
    spelt = Spelt(first)
    spelt.written = at
    return spelt


class _Packer(pickle.Pickler):
    def reducer_override(self, given: Any) -> Any:
        """An executor has no use for a rule's place in its document."""
        return (type(None), ()) if etree.iselement(given) else NotImplemented


def packed(*parts: object) -> bytes:
    _Packer(file := io.BytesIO()).dump(parts)
    return _fingerprint() + file.getvalue()


def unpacked(content: bytes) -> Any:
    if not content.startswith(_fingerprint()):
        raise RuntimeError("an executor has another version of rifxml than the driver")
    return pickle.loads(content.removeprefix(_fingerprint()))


@cache
def _fingerprint() -> bytes:
    """Of the code that gives terms and built-ins their meaning."""
    package = Path(__file__).parents[2]
    folders = (package / each for each in ("standard", "logic", "rules", "reasoning/spark"))
    files = sorted(file for folder in folders for file in folder.rglob("*.py"))
    return blake2b(b"".join(map(Path.read_bytes, files))).digest()
