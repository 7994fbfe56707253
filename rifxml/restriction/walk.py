"""The places still to compare, smallest context first, and the failures found at them."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from ..vocabulary.content_models import State
from .instances import Instances, Node
from .links import Links
from .scopes import Scope
from .types import Child, Type


class Failure(NamedTuple):
    """Documents that should be valid in the narrow schema only. With none, the case is open."""

    size: float
    path: tuple[str, ...]
    reason: str  # what the narrow schema allows, or the feature that leaves the case open
    documents: Callable[[], Iterable[Node]] | None
    doubt: str = ""  # the feature to name if libxml2 confirms none of the documents
    constraint: str = ""  # the identity constraint that the documents should break, if any


@dataclass
class Trail:
    """The children read so far, last first."""

    child: Child
    before: "Trail | None"

    def children(self) -> list[Child]:
        found, trail = [self.child], self.before
        while trail is not None:
            found.append(trail.child)
            trail = trail.before
        return found[::-1]


@dataclass
class Place:
    """A pair of types, and the smallest narrow document around an element that has them."""

    child: Child
    wide: Type
    size: float = 0
    parent: "Place | None" = None
    before: Trail | State[Child] | None = None
    after: State[Child] = ()
    path: tuple[str, ...] = field(init=False)
    scope: Scope = field(init=False)

    def __post_init__(self) -> None:
        self.path = (*(self.parent.path if self.parent else ()), self.child.name)
        outer = self.parent.scope if self.parent else Scope()
        self.scope = outer.entering(self.child.type, self.wide)


class Walk:
    def __init__(self, instances: Instances) -> None:
        self.instances, self.links = instances, Links(instances)
        self.failures: list[Failure] = []
        self.queue: list[tuple[float, int, Place]] = []
        self.order = count()

    def push(self, place: Place) -> None:
        if self.instances.size[place.child.type] < math.inf:
            heapq.heappush(self.queue, (place.size, next(self.order), place))

    def fail(
        self,
        place: Place,
        size: float,
        reason: str,
        nodes: Callable[[], Iterable[Node]],
        doubt: str = "",
        constraint: str = "",
    ) -> None:
        def documents() -> Iterator[Node]:
            for node in nodes():
                yield from self.links.mended(self.enclose(place, node))

        failure = Failure(place.size + size, place.path, reason, documents, doubt, constraint)
        self.failures.append(failure)

    def leave_open(self, place: Place, feature: str) -> None:
        self.failures.append(Failure(math.inf, place.path, feature, None, feature))

    def enclose(self, place: Place, node: Node) -> Node:
        while place.parent is not None:
            after = map(self.instances.node, self.instances.finish(place.after))
            node = self.instances.node(
                place.parent.child, [*self.nodes(place.before), node, *after]
            )
            place = place.parent
        return node

    def nodes(self, before: Trail | State[Child] | None) -> list[Node]:
        if isinstance(before, Trail):
            return list(map(self.instances.node, before.children()))
        return list(map(self.instances.node, self.instances.finish(before or ())))
