"""Mend a document where rules span all of it, and make ones that break an identity constraint."""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from ..diagnostics.limits import MAX_WITNESS_ELEMENTS
from .identities import Identity
from .instances import NIL, Instances, Node
from .paths import Path, matches
from .sequences import contexts, extremes
from .types import Child, Type
from .values import Values

_MOST_TRIED = 50


class _Slot(NamedTuple):
    """An attribute, or with the name "" a text."""

    node: Node
    name: str
    values: Values

    def get(self) -> str:
        return self.node.attributes.get(self.name, "") if self.name else self.node.text

    def set(self, text: str) -> None:
        if self.name:
            self.node.attributes[self.name] = text
        else:
            self.node.text = text

    def is_used(self) -> bool:
        return self.name in self.node.attributes if self.name else NIL not in self.node.attributes


def _slots(document: Node) -> Iterator[_Slot]:
    for node in document.walk():
        yield from (_Slot(node, *each) for each in node.type.attributes.items())
        if isinstance(node.type.text, Values):
            yield _Slot(node, "", node.type.text)


def _with_role(document: Node, role: str) -> list[_Slot]:
    return [each for each in _slots(document) if each.values.facets.roles() == {role}]


def _fresh(values: Values, taken: set[str]) -> str | None:
    numbers = map(str, islice(count(len(taken)), 20))
    made_up = (prefix + number for number in numbers for prefix in ("a", ""))
    tried = (text for each in (made_up, values.candidates()) for text in each)
    return next((each for each in tried if each not in taken and values.accepts(each)), None)


class Links:
    def __init__(self, instances: Instances) -> None:
        self.instances = instances

    def mended(self, document: Node) -> Iterator[Node]:
        """The document, changed in place, whenever its IDs are distinct and no IDREF dangles."""
        for _ in self.with_target(document):
            if _link(document):
                yield document
                if _separate_keys(document):
                    yield document

    def with_target(self, document: Node) -> Iterator[None]:
        """The document as it is, and then with one more element that can take an ID."""
        yield
        if not any(each.is_used() for each in _with_role(document, "IDREF")):
            return
        for node in list(islice(document.walk(), _MOST_TRIED)):
            for child in islice(dict.fromkeys(node.type.content.leaves()), _MOST_TRIED):
                if (target := self.holding_id(child, set())) is not None:
                    for position in range(min(len(node.children), _MOST_TRIED) + 1):
                        node.children.insert(position, target)
                        yield
                        del node.children[position]

    def holding_id(self, child: Child, seen: set[Type]) -> Node | None:
        if child.type in seen or self.instances.size[child.type] > MAX_WITNESS_ELEMENTS:
            return None
        seen.add(child.type)
        if _with_role(node := self.instances.node(child), "ID"):
            return node
        for before, inner, after in contexts(child.type.content):
            small = self.instances.cost(before) + self.instances.cost(after) < MAX_WITNESS_ELEMENTS
            if small and (found := self.holding_id(inner, seen)) is not None:
                around = self.instances.nodes
                return self.instances.node(child, [*around(before), found, *around(after)])
        return None

    def breaking(self, child: Child, identity: Identity) -> Iterator[Node]:
        """Instances in which what the constraint selects occurs twice, or lacks its field."""
        for selector in sorted(identity.selector):
            for field in sorted(identity.fields[0]):
                for path in selector + field, selector:
                    steps = tuple(each for each in path if each != "//")
                    yield from islice(self.along(child, steps), _MOST_TRIED)

    def along(self, child: Child, steps: Path) -> Iterator[Node]:
        of = child.type
        if self.instances.size[of] > MAX_WITNESS_ELEMENTS:
            return
        if not steps or steps[0].startswith("@"):
            node = self.instances.node(child)
            for name in (each for each in of.attributes if steps and matches(steps[0], f"@{each}")):
                node.attributes[name] = of.attributes[name].sample or ""
            yield node
            return
        for model in islice(extremes(of.content, {2}), _MOST_TRIED * 10):
            if self.instances.cost(model) <= _MOST_TRIED * 10:
                children = list(self.instances.finish(((model, 0),)))
                chosen = next((each for each in children if matches(steps[0], each.name)), None)
                for inner in self.along(chosen, steps[1:]) if chosen else ():
                    nodes = [
                        _copied(inner) if e == chosen else self.instances.node(e) for e in children
                    ]
                    yield self.instances.node(child, nodes)


def _copied(node: Node) -> Node:
    children = list(map(_copied, node.children))
    return Node(node.name, node.type, dict(node.attributes), node.text, children)


def _link(document: Node) -> bool:
    """Make the IDs distinct and aim each IDREF at one. False if that fails."""
    slots, taken = _with_role(document, "ID"), set[str]()
    for slot in filter(_Slot.is_used, slots):
        if slot.get().strip() in taken:
            slot.set(_fresh(slot.values, taken) or slot.get())
        if slot.get().strip() in taken:
            return False
        taken.add(slot.get().strip())
    for reference in filter(_Slot.is_used, _with_role(document, "IDREF")):
        for name in sorted(set(reference.get().split()) - taken):
            if spare := [s for s in slots if not s.is_used() and s.name and s.values.accepts(name)]:
                spare[0].set(name)
                taken.add(name)
        if not taken.issuperset(names := reference.get().split()):
            aimed = (" ".join([each] * len(names)) for each in sorted(taken))
            if (text := next(filter(reference.values.accepts, aimed), None)) is None:
                return False
            reference.set(text)
    return True


def _separate_keys(document: Node) -> bool:
    """Give different values to all that a constraint of the document's own schema compares."""
    identities = {each for node in document.walk() for each in node.type.identities}
    keys = [each for each in identities if each.refer is None]
    taken: dict[str, set[str]] = {}
    for slot in _slots(document) if keys else ():
        name = f"@{slot.name}" if slot.name else slot.node.name
        comparing = {each.kind for each in keys if each.compares(name)}
        if comparing and not slot.values.facets.roles() and (slot.is_used() or "key" in comparing):
            known = taken.setdefault(name, set())
            if slot.get() in known or not slot.is_used():
                slot.set(_fresh(slot.values, known) or slot.get())
            known.add(slot.get())
    return bool(taken)
