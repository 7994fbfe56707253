"""Mend a document where rules span all of it: IDs, references to them, and identity constraints."""

from collections.abc import Iterator
from itertools import islice

from ..diagnostics.limits import MAX_WITNESS_ELEMENTS, MAX_WITNESS_TRIES
from .growth import Growth
from .instances import Instances, Node
from .keys import mend_keys
from .sequences import contexts
from .slots import Slot, fresh, slots_in
from .types import Child, Type


def _with_role(document: Node, role: str) -> list[Slot]:
    return [each for each in slots_in(document) if each.values.facets.roles() == {role}]


class Links:
    def __init__(self, instances: Instances) -> None:
        self.instances, self.growth = instances, Growth(instances)

    def mended(self, document: Node) -> Iterator[Node]:
        """Versions of the document whose IDs are distinct, and in which no IDREF dangles."""
        for _ in self.with_target(document):
            if _link(document):
                yield document
                if any(node.type.identities for node in document.walk()):
                    mend_keys(keyed := document.copy(), self.growth)
                    if _link(keyed):
                        yield keyed

    def with_target(self, document: Node) -> Iterator[None]:
        """The document as it is, and then with one more element that can take an ID."""
        yield
        if not any(each.is_used() for each in _with_role(document, "IDREF")):
            return
        for node in list(islice(document.walk(), MAX_WITNESS_TRIES)):
            for child in islice(dict.fromkeys(node.type.content.leaves()), MAX_WITNESS_TRIES):
                if (target := self.holding_id(child, set())) is not None:
                    for position in range(min(len(node.children), MAX_WITNESS_TRIES) + 1):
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


def _link(document: Node) -> bool:
    """Make the IDs distinct and aim each IDREF at one. False if that fails."""
    slots, taken = _with_role(document, "ID"), set[str]()
    for slot in filter(Slot.is_used, slots):
        if slot.get().strip() in taken:
            slot.set(fresh(slot.values, taken) or slot.get())
        if slot.get().strip() in taken:
            return False
        taken.add(slot.get().strip())
    for reference in filter(Slot.is_used, _with_role(document, "IDREF")):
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
