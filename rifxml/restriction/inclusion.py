"""Walk the reachable pairs of types, smallest context first, and find where the wide one refuses.

A child's type follows from its name and its parent's type, so a narrow document is invalid in the
wide schema exactly if some element of it fails the wide type of its place: by its attributes, its
text, or the sequence of its children.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from ..diagnostics import clip
from .breaches import Breaches
from .children import Children
from .identities import Identity
from .instances import NIL, Instances, Node
from .scopes import Scope
from .selections import Selections
from .types import Child, Nil, Type, local
from .value_inclusion import counterexamples
from .values import Values, built_in, describe
from .walk import Failure, Place, Walk


class Inclusion:
    def __init__(self, narrow: dict[str, Type], wide: dict[str, Type]) -> None:
        self.narrow, self.wide = narrow, wide
        self.instances = Instances(narrow.values())
        self.walk = Walk(self.instances)
        self.children = Children(self.walk)
        self.selections = Selections(self.instances)
        self.compared: set[tuple[Type, Type, Scope, bool]] = set()
        self.breached: set[tuple[tuple[str, ...], Type, Identity]] = set()
        # A reference is sure to hold only if no ID that it could point at is lost.
        self.reference: Place | None = None
        self.loses_an_id = False
        self.counterexamples = cache(counterexamples)

    @property
    def pairs(self) -> set[tuple[Type, Type]]:
        return {(narrow, wide) for narrow, wide, _, _ in self.compared}

    def search(self) -> None:
        for name, of in self.narrow.items():
            root, size = Child(name, of), self.instances.size[of]
            if name in self.wide:
                self.walk.push(Place(root, self.wide[name]))
            elif size < math.inf:
                documents = partial(
                    lambda each: self.walk.links.mended(self.instances.node(each)), root
                )
                self.walk.failures.append(
                    Failure(size, (), f"{local(name)} as the root", documents)
                )
        while self.walk.queue:
            place = heapq.heappop(self.walk.queue)[2]
            is_compared = place.scope.compares(place.child.name)
            case = place.child.type, place.wide, place.scope, is_compared
            if case not in self.compared:
                self.compared.add(case)
                self.compare(place)
        if self.reference is not None and self.loses_an_id:
            self.walk.leave_open(self.reference, "whether this xs:IDREF still finds its xs:ID")

    def variant(self, place: Place, attribute: str, value: str | None) -> Node:
        node = self.instances.node(place.child)
        if attribute == NIL:
            filled = self.instances.least_children(node.type) if value == "false" else []
            node.text, node.children = node.text * (value == "false"), filled
        node.attributes.pop(attribute, None)
        node.attributes |= {} if value is None else {attribute: value}
        node.pinned = frozenset({attribute})
        return node

    def compare(self, place: Place) -> None:
        narrow, wide = place.child.type, place.wide
        size = self.instances.size[narrow]
        if wide.abstract:
            reason = "this element without xsi:type"
            self.walk.fail(place, size, reason, lambda: [self.instances.node(place.child)])
            return
        self.compare_identities(place)
        self.compare_attributes(place)
        self.compare_nil(place)
        if self.instances.filled_size(narrow) < math.inf:
            self.compare_text(place)
            self.children.compare(place)

    def compare_identities(self, place: Place) -> None:
        narrow, wide = place.child.type, place.wide
        for identity in wide.identities:
            if not self.selections.guarantee(narrow, identity):
                name = f"the identity constraint {local(identity.name)}"
                flaw = ", whose XPath XSD does not allow" if identity.malformed else ""
                self.breach(place, identity, name + flaw)
        if doubt := place.scope.doubt(place.child.name, narrow, wide):
            self.walk.leave_open(place, doubt)
            holder: Place | None = place
            while holder is not None:
                for identity in holder.wide.identities:
                    self.breach(holder, identity, f"{doubt}, in {local(place.child.name)}")
                holder = holder.parent

    def breach(self, place: Place, identity: Identity, doubt: str) -> None:
        """Look for what breaks a wide constraint, once for each place."""
        if (case := (place.path, place.child.type, identity)) not in self.breached:
            self.breached.add(case)
            breaches = Breaches(self.walk.links.growth, place.child, identity)
            reason = f"what breaks the identity constraint {local(identity.name)}"
            size = self.instances.size[place.child.type] + 2
            self.walk.fail(place, size, reason, breaches.__iter__, doubt, constraint=identity.name)

    def compare_nil(self, place: Place) -> None:
        narrow, wide = place.child.type, place.wide

        def nodes() -> Iterator[Node]:
            yield self.variant(place, NIL, "false" if narrow.nil is Nil.ONLY_FALSE else "true")
            if narrow.nil is Nil.IGNORED:
                yield replace(self.variant(place, NIL, "true"), text="a")

        if narrow.nil > wide.nil:
            self.walk.fail(place, 1, "xsi:nil", nodes)

    def compare_attributes(self, place: Place) -> None:
        narrow, wide = place.child.type, place.wide
        size = self.instances.size[narrow]

        def with_value(name: str, value: str | None) -> list[Node]:
            return [self.variant(place, name, value)]

        for name in sorted(wide.required - narrow.required):
            reason = f"the attribute {local(name)} to be left out"
            self.walk.fail(place, size, reason, partial(with_value, name, None))
        for name, values in wide.attributes.items():
            own = narrow.attributes.get(name)
            if (
                values.default
                and values.facets.roles()
                and (not own or own.default != values.default)
            ):
                self.walk.leave_open(place, f"what the default of {local(name)} refers to")
        for name, values in narrow.attributes.items():
            what = f"the attribute {local(name)}"
            if name in wide.attributes:
                make = partial(self.variant, place, name)
                self.compare_values(place, size, what, values, wide.attributes[name], make)
            elif values.sample is not None:
                # A made-up name goes after the real ones that fail beside it.
                penalty = 0.5 * local(name).rpartition(":")[2].startswith("other")
                self.walk.fail(
                    place, size + penalty, what, partial(with_value, name, values.sample)
                )

    def compare_values(
        self,
        place: Place,
        size: float,
        what: str,
        narrow: Values,
        wide: Values,
        make: Callable[[str], Node],
    ) -> None:
        def with_value(text: str) -> list[Node]:
            return [make(text)]

        for role in sorted(self.further_roles(place, narrow, wide)):
            nodes = partial(with_value, narrow.sample or "")
            doubt = f"xs:{role}, which constrains a whole document"
            self.walk.fail(place, size, f"a name that is no xs:{role} as {what}", nodes, doubt)
        if (texts := self.counterexamples(narrow, wide)) is None:
            return
        doubt = f"whether {describe(narrow)} lies within {describe(wide)}, for {what}"
        if not texts:
            self.walk.leave_open(place, doubt)
        for text in texts:
            reason = f'"{clip(text)}" as {what}'
            self.walk.fail(place, size, reason, partial(with_value, text), doubt)

    def further_roles(self, place: Place, narrow: Values, wide: Values) -> set[str]:
        """ID, IDREF and ENTITY ask for more than a string. Which does only the wide type ask?"""
        n, w = narrow.facets, wide.facets
        # In a union, it takes the very same members to give a string the same role.
        plain = not any(each.members for each in (n, w, *n.parts, *w.parts))
        kept = n.roles() & w.roles() if plain or n == w else set()
        if wide.may_be_empty and narrow.default != wide.default:
            kept = set()
        self.loses_an_id |= "ID" in n.roles() - kept
        if "IDREF" in w.roles():
            self.reference = self.reference or place
        return w.roles() - kept

    def compare_text(self, place: Place) -> None:
        narrow, wide = place.child.type, place.wide
        size = 1 + self.instances.filled_size(narrow)

        def with_text(text: str) -> Node:
            node = self.instances.node(place.child, self.instances.least_children(narrow))
            node.text, node.pinned = text, frozenset({""})
            return node

        # With children, an element fails a simple content anyway.
        if not isinstance(wide.text, Values) or size == 1:
            self.compare_values(place, size, "its text", _texts(narrow), _texts(wide), with_text)


def _texts(of: Type) -> Values:
    if isinstance(of.text, Values):
        return of.text
    if of.text == "mixed":
        return Values(built_in("string"))
    return Values(built_in("token" if of.text == "space" else "string"), fixed="")
