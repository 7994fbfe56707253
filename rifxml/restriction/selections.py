"""What paths can select in the instances of a type, and the constraints that hold for that reason.

The search runs over types and not documents, so it may find more than any one document has.
"""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics.limits import MAX_AUTOMATON_STATES
from ..standard.names import XSI
from .identities import Identity
from .instances import Instances
from .paths import Paths, below, selects
from .types import Child, Type
from .values import Values

# Any element may have these, with no declaration.
_ALWAYS_ALLOWED = [
    f"{{{XSI}}}{each}" for each in ("nil", "schemaLocation", "noNamespaceSchemaLocation")
]


class Route(NamedTuple):
    """The way down to an element, or to one of its attributes."""

    children: tuple[Child, ...]
    attribute: str = ""

    def end(self, start: Type) -> Type:
        return self.children[-1].type if self.children else start

    def has_value(self, start: Type) -> bool:
        return bool(self.attribute) or isinstance(self.end(start).text, Values)


class _Visit(NamedTuple):
    type: Type
    paths: Paths
    others: Paths = frozenset()


class _TooManyVisits(Exception):
    """Paths with // and many wildcards can be in exponentially many states."""


class Selections:
    def __init__(self, instances: Instances) -> None:
        self.instances = instances

    def children(self, of: Type) -> list[Child]:
        leaves = dict.fromkeys(of.content.leaves())
        return [each for each in leaves if self.instances.size[each.type] < math.inf]

    def visits(self, first: _Visit) -> Iterator[tuple[_Visit, tuple[Child, ...]]]:
        """Each type with what is left of the paths there, and a shortest way to it."""
        queue: deque[tuple[_Visit, tuple[Child, ...]]] = deque([(first, ())])
        seen: set[tuple[str, _Visit]] = set()
        while queue:
            visit, way = queue.popleft()
            yield visit, way
            for child in self.children(visit.type):
                paths, others = below(visit.paths, child.name), below(visit.others, child.name)
                after = _Visit(child.type, paths, others)
                if (paths or others) and (child.name, after) not in seen:
                    seen.add((child.name, after))
                    queue.append((after, (*way, child)))
            if len(seen) > MAX_AUTOMATON_STATES:
                raise _TooManyVisits

    def routes(self, of: Type, paths: Paths, others: Paths = frozenset()) -> Iterator[Route]:
        """Ways to what the paths select, shortest first. Places that `others` tell apart recur."""
        try:
            for visit, way in self.visits(_Visit(of, paths, others)):
                names = ("", *visit.type.attributes)
                yield from (Route(way, name) for name in names if selects(visit.paths, name))
        except _TooManyVisits:
            return

    def guarantee(self, of: Type, wanted: Identity) -> bool:
        """Whether it is proved that the type's instances meet a constraint of the other schema."""
        if any(each.implies(wanted) for each in of.identities):
            return True
        given = [each for each in of.identities if each.is_as_strict(wanted) and _is_plain(each)]
        try:
            return _is_plain(wanted) and any(self.covers(of, e, wanted) for e in (*given, None))
        except _TooManyVisits:
            return False

    def covers(self, of: Type, given: Identity | None, wanted: Identity) -> bool:
        """Whether all that `wanted` selects has no fields, or has the same ones under `given`."""
        first = _Visit(of, wanted.selector, given.selector if given else frozenset())
        for visit in {visit for visit, _ in self.visits(first) if selects(visit.paths)}:
            if given is not None and selects(visit.others):
                fields = zip(wanted.fields, given.fields, strict=True)
                if all(self.agree(_Visit(visit.type, *pair)) for pair in fields):
                    continue
            is_empty = (self.agree(_Visit(visit.type, each)) for each in wanted.fields)
            if wanted.kind == "key" or not all(is_empty):
                return False
        return True

    def agree(self, first: _Visit) -> bool:
        """Whether the two sets of paths select the same nodes."""
        return all(
            selects(visit.paths, name) == selects(visit.others, name)
            for visit, _ in self.visits(first)
            for name in ("", *visit.type.attributes, *_ALWAYS_ALLOWED)
        )


def _is_plain(identity: Identity) -> bool:
    """Wildcards have no stand-ins for the names of the xsi namespace."""
    steps = (s for paths in (identity.selector, *identity.fields) for path in paths for s in path)
    return not identity.malformed and not any(XSI in step for step in steps)
