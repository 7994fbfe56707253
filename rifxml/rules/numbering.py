"""Give each value a number, and keep track of the numbers that rules have made equal.

Only numbers enter a solver's program. Equal ones form a class, which goes by its root.

A value has one number however it is spelt. Its entry holds the spelling that was met first, and
each other spelling has an entry of its own, which is in no fact.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from copy import copy
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..logic.values import Value, canonical, is_literal, list_of
from ..standard.names import IRI, LOCAL
from .census import COMPOUNDS, LOCALS, MOMENT, NEW_NODES, OF_A_PROFILE, Census
from .form import CONS, Row, Shape
from .term_shapes import BUILT, NEW, bags, in_order, orders

if TYPE_CHECKING:
    from ..store.terms import StoredTerms

NIL = list_of(())


class Node(NamedTuple):
    """A compound term, or a call of an external that has no value."""

    shape: Shape
    parts: Row


class Spelt(int):
    """The number of a value, which remembers the entry that writes it in another way.

    It is equal to the plain number, so facts join by value, and a copy keeps its spelling.
    """

    written: int


def written(number: int) -> int:
    """The entry that writes a value as it was spelt."""
    return number.written if type(number) is Spelt else number


def as_written(row: Row) -> Row:
    return tuple(map(written, row))


# Why two numbers are equal: the number of an equation, or several such reasons.
Reason: TypeAlias = int | tuple["Reason", ...]


class Clash(Exception):
    """Two values that cannot be equal are."""

    def __init__(self, first: int, second: int, reason: Reason) -> None:
        self.first, self.second, self.reason = first, second, reason


class Growth(NamedTuple):
    """What a run has added to the numbering that was loaded."""

    entries: list[Value | Node]
    parents: dict[int, int]
    classes: dict[int, list[int]]


class Size(NamedTuple):
    """How far a numbering had grown at some time."""

    entries: int
    numbers: int
    spellings: int
    ambiguous: int
    as_lists: int


class Gain(NamedTuple):
    """All that it takes to go on with a numbering where another process has left off."""

    growth: Growth
    numbers: list[tuple[Hashable, int]]
    spellings: list[tuple[Hashable, Spelt]]
    aliases: list[int]
    reasons: dict[int, Reason]


class Numbering:
    """The values of one body of knowledge, by their numbers."""

    def __init__(self) -> None:
        self.entries: list[Value | Node] = []
        self.numbers: dict[Hashable, int] = {}
        self.spellings: dict[Hashable, Spelt] = {}
        self.ambiguous: dict[int, None] = {}  # the numbers that have several spellings
        # Entries that are only another way to write a value, and are in no fact.
        self.aliases: set[int] = set()
        self.forgotten: set[int] = set()  # those aliases whose facts have all been removed
        self.census = Census()
        # The first item and the rest of each list node that a graph names or describes.
        self.described: dict[int, Row] = {}
        self.as_lists: dict[int, int] = {}  # what `as_list` has found since the last equality
        self.listed: set[Row] = set()  # the triples whose value is any other list
        self.digests: dict[int, str] = {}
        self.parents: dict[int, int] = {}
        self.classes: dict[int, list[int]] = {}  # by root, where there is more than the root
        self.reasons: dict[int, Reason] = {}
        self.stored: StoredTerms | None = None
        self.nil = self.constant(NIL)

    def add_stored(self, terms: "StoredTerms") -> None:
        """From now on, `entries` also gives these by their numbers. It does not list them."""
        from ..store.terms import Entries

        self.entries = entries = Entries(self.entries)
        self.stored = entries.stored = terms

    def has(self, value: Value) -> bool:
        return value in self.numbers or bool(self.stored and self.stored.number(value))

    def constant(self, value: Value) -> int:
        if self.stored and value not in self.numbers and (stored := self.stored.number(value)):
            self.numbers[value] = stored
        if (number := self.numbers.get(value)) is None:
            number = self.new(value)
        elif (first := self.entries[number]) is not value:
            assert isinstance(first, Value)
            if first.text != value.text or first.space != value.space:
                number = self.spelling(number, value, (value.space, value.text))
        return self.find(number) if self.parents else number

    def new(self, entry: Value | Node) -> int:
        # In this order, `back_to` finds all of an entry that was interrupted.
        self.entries.append(entry)
        number = self.numbers[entry] = len(self.entries) - 1
        return number

    def node(self, shape: Shape, parts: Row) -> int:
        """The parts are roots."""
        if shape != CONS and bags(shape):
            parts = in_order(shape, parts)
        elif shape.kind == NEW:
            parts = tuple(map(int, parts))  # they are never written
        is_spelt = Spelt in map(type, parts)
        node = Node(shape, tuple(map(int, parts)) if is_spelt else parts)
        if (number := self.numbers.get(node)) is None:
            number = self.new(node)
        if is_spelt:
            number = self.spelling(number, Node(shape, parts), as_written(parts))
        return self.find(number)

    def bag(self, values: Iterable[int]) -> int:
        """What an aggregate has gathered. It is no value that a rule could see."""
        parts = tuple(sorted(map(int, values)))
        self.aliases.add(number := self.node(Shape("bag", len(parts)), parts))
        return number

    def spelling(self, number: int, entry: Value | Node, key: Hashable) -> Spelt:
        """Another way to write a number. `key` tells it from the others."""
        if (spelt := self.spellings.get((number, key))) is None:
            spelt = self.spellings[number, key] = Spelt(number)
            spelt.written = len(self.entries)
            self.entries.append(entry)
            self.aliases.add(spelt.written)
            self.ambiguous[int(number)] = None
        return spelt

    def neutral(self, number: int) -> int:
        """A spelling of a constant that does not depend on which of several was met first."""
        if number in self.ambiguous and isinstance(entry := self.entries[number], Value):
            return self.constant(canonical(entry))
        return number

    def list_of(self, items: Iterable[int], rest: int | None = None) -> int:
        number = self.find(self.nil) if rest is None else rest
        for item in reversed(list(items)):
            number = self.node(CONS, (item, number))
        return number

    def cell(self, root: int) -> Row | None:
        """The first item and the rest of a list, or of a node that stands for one."""
        if isinstance(entry := self.entries[written(root)], Node) and entry.shape == CONS:
            return entry.parts
        nodes = self.described
        return next((nodes[n] for n in self.members(root) if n in nodes), None) if nodes else None

    def items(self, number: int) -> list[int] | None:
        """Those of a closed list."""
        found: dict[int, int] = {}
        while cell := self.cell(number):
            if number in found:
                return None
            found[number], number = self.find(cell[0]), self.find(cell[1])
        return list(found.values()) if number == self.nil else None

    def as_list(self, root: int) -> int:
        """The list that a node stands for. Anything else stands for itself."""
        walked: dict[int, Row] = {}
        rest = root
        while self.described and written(rest) not in self.as_lists and (cell := self.cell(rest)):
            if written(rest) in walked:
                return root
            walked[written(rest)], rest = cell, self.find(cell[1])
        if (whole := self.as_lists.get(written(rest), rest)) == rest != self.nil and not self.cell(
            rest
        ):
            return root
        for entry, cell in reversed(walked.items()):
            whole = self.as_lists[entry] = self.node(CONS, (self.find(cell[0]), whole))
        return whole

    def find(self, number: int) -> int:
        """A root is given back as it is, with its spelling."""
        root = number
        while root in self.parents:
            root = self.parents[root]
        while number != root:
            self.parents[number], number = root, self.parents[number]
        return root

    def members(self, root: int) -> list[int]:
        return self.classes.get(root) or [root]

    def nodes_of(self, root: int, shape: Shape) -> Iterator[Row]:
        """The parts of each term of this shape in a class."""
        for number in self.members(root):
            entry = written(root) if number == root else number
            if isinstance(node := self.entries[entry], Node) and node.shape == shape:
                parts = tuple(map(self.find, node.parts))
                yield from orders(shape, parts) if bags(shape) else [parts]

    def equate(self, first: int, second: int, reason: Reason) -> bool:
        """Whether this was news. `close` then draws the consequences."""
        assert not self.stored  # whose facts would not be restated
        pending, news = [(first, second, reason)], False
        while pending:
            first, second, reason = pending.pop()
            root, other = sorted(
                (int(self.find(first)), int(self.find(second))), key=self._standing
            )
            if root == other:
                continue
            reason = self.reasons.get(root, ()), self.reasons.pop(other, ()), reason
            self.as_lists.clear()
            if (kept := self.cell(root)) and (lost := self.cell(other)):
                # Equal lists have equal items. Other functions may well give one value twice.
                pending += [(a, b, reason) for a, b in zip(kept, lost, strict=True)]
            elif self._standing(other)[0] <= 1:
                raise Clash(root, other, reason)
            smaller, larger = sorted((self.members(root), self.members(other)), key=len)
            larger += smaller
            self.classes.pop(other, None)
            self.parents[other], self.classes[root], self.reasons[root] = root, larger, reason
            news = True
        return news

    def are_literals(self, *roots: int) -> bool:
        """Whether each is a value that no other can be equal to."""
        return all(self._standing(each)[0] == 0 for each in roots)

    def _standing(self, number: int) -> tuple[int, int]:
        """The root of a class is what built-ins should see of it."""
        entry = self.entries[number]
        if isinstance(entry, Node):
            return 1 if entry.shape == CONS else 4, number
        return 0 if is_literal(entry) or entry == NIL else 2 if entry.space == IRI else 3, number

    def close(self, compute: Callable[[Node], int | None]) -> None:
        """Terms with equal parts are equal, and a call may have a value now that its parts do."""
        news = True
        while news:
            news = False
            for number, node in enumerate(self.entries):
                if not isinstance(node, Node) or number in self.aliases:
                    continue
                reason = tuple(self.reasons.get(self.find(part), ()) for part in node.parts)
                if (current := self._current(node)) != node:
                    news |= self.equate(number, self.numbers.setdefault(current, number), reason)
                if is_external(node) and (value := compute(self._current(node))) is not None:
                    news |= self.equate(number, value, reason)

    def _current(self, node: Node) -> Node:
        return Node(node.shape, in_order(node.shape, tuple(map(self.find, node.parts))))

    def digest(self, number: int) -> str:
        """A name for an entry that depends only on its value, and not on its number."""
        from hashlib import sha256

        pending = [number]
        while number not in self.digests:
            if isinstance(entry := self.entries[at := pending.pop()], Value):
                what: object = canonical(entry).space, canonical(entry).text, entry[3:]
            elif missing := [int(part) for part in entry.parts if part not in self.digests]:
                pending += at, *missing
                continue
            else:
                parts = [self.digests[part] for part in entry.parts]
                what = tuple(entry.shape), sorted(parts) if entry.shape.kind == "bag" else parts
            self.digests[at] = sha256(ascii(what).encode()).hexdigest()[:20]
        return self.digests[number]

    def local_constants(self) -> Iterator[Value]:
        """Blank nodes are among them."""
        yield from (self.constant_at(each) for each in self.of_kinds(OF_A_PROFILE, LOCALS))
        yield from self.stored.blank_nodes() if self.stored else ()

    def constant_at(self, number: int) -> Value:
        entry = self.entries[number]
        assert isinstance(entry, Value)
        return entry

    def nodes(self, *kinds: str) -> Iterator[tuple[int, Node]]:
        """The terms that have parts, with their numbers: those of these kinds, or all."""
        for number in self.of_kinds(*kinds or (NEW_NODES, COMPOUNDS)):
            entry = self.entries[number]
            assert isinstance(entry, Node)
            yield number, entry

    def of_kinds(self, *kinds: Hashable) -> list[int]:
        """The entries that the census has under these names, in order."""
        counted = self.census.of(self.entries)
        numbers = sorted(chain.from_iterable(counted.get(each, ()) for each in kinds))
        return [n for n in numbers if n not in self.forgotten] if self.forgotten else numbers

    def kinds_of_moment(self) -> list[Hashable]:
        """One for each zone that a date or a time has, and one if some have none."""
        counted = self.census.of(self.entries).items()
        return [k for k, own in counted if own and isinstance(k, tuple) and k[0] == MOMENT]

    def order_of(self, row: Row) -> list[tuple[str, str]]:
        """A key that sorts rows alike, however their values were loaded or computed."""
        return [
            (entry.text, entry.space)
            if isinstance(entry := self.entries[number], Value) and entry.space != LOCAL
            else ("~", entry.text if isinstance(entry, Value) else self.digest(number))
            for number in row
        ]

    def copy(self) -> "Numbering":
        """One that can grow without changing this one."""
        twin = copy(self)
        vars(twin).update({name: copy(part) for name, part in vars(self).items()})
        return twin

    def growth(self, loaded: "Numbering") -> Growth:
        """What this copy has gained."""
        return Growth(self.entries[len(loaded.entries) :], self.parents, self.classes)

    def grown(self, growth: Growth) -> "Numbering":
        """Enough of a run's numbering to write its terms."""
        twin = copy(self)
        twin.entries, twin.digests = self.entries + growth.entries, {}
        twin.parents, twin.classes = growth.parents, growth.classes
        twin.census = copy(self.census)
        return twin

    @property
    def size(self) -> Size:
        parts = self.entries, self.numbers, self.spellings, self.ambiguous, self.as_lists
        return Size(*map(len, parts))

    def gain(self, size: Size) -> Gain:
        return Gain(
            Growth(self.entries[size.entries :], self.parents, self.classes),
            list(islice(self.numbers.items(), size.numbers, None)),
            list(islice(self.spellings.items(), size.spellings, None)),
            [each for each in self.aliases if each >= size.entries],
            self.reasons,
        )

    def take(self, gain: Gain) -> None:
        """The gain is that of a copy of this numbering as it is."""
        entries, self.parents, self.classes = gain.growth
        self.entries += entries
        self.numbers.update(gain.numbers)
        self.spellings.update(gain.spellings)
        self.ambiguous.update((int(spelt), None) for _, spelt in gain.spellings)
        self.aliases.update(gain.aliases)
        self.reasons = gain.reasons
        if self.parents:
            self.as_lists.clear()

    def back_to(self, size: Size) -> None:
        """Drop what it has gained, but for equalities. If this is interrupted, it can be redone."""
        for part, length in (
            (self.spellings, size.spellings),
            (self.ambiguous, size.ambiguous),
            (self.as_lists, size.as_lists),
        ):
            while len(part) > length:
                part.popitem()
        for number, entry in enumerate(self.entries[size.entries :], size.entries):
            if self.numbers.get(entry) == number:
                del self.numbers[entry]
            self.aliases.discard(number)
            self.digests.pop(number, None)
        self.census.back_to(size.entries)
        del self.entries[size.entries :]

    def forget(self, numbers: Set[int]) -> None:
        """As if they had never been met. The same value would get a new number."""
        # An earlier result may share this set.
        self.forgotten = self.forgotten | numbers
        self.aliases |= numbers
        for number in numbers:
            self.numbers.pop(self.entries[number], None)

    def recall(self, numbers: Set[int]) -> None:
        """Undo `forget`."""
        self.numbers.update((self.entries[number], number) for number in numbers)
        self.aliases -= numbers
        self.forgotten = self.forgotten - numbers


def equations_in(reason: Reason) -> list[int]:
    found, seen, pending = set(), set(), [reason]
    while pending:
        if isinstance(each := pending.pop(), int):
            found.add(each)
        elif id(each) not in seen:
            seen.add(id(each))
            pending += each
    return sorted(found)


def is_external(entry: Value | Node) -> bool:
    return isinstance(entry, Node) and entry.shape.kind not in BUILT
