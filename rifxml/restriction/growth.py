"""Grow a document by the elements and values that a path selects, within its content models."""

import heapq
from collections import Counter
from itertools import count, islice

from ..diagnostics.limits import MAX_WITNESS_TRIES
from ..vocabulary.content_models import State, moves, start
from .instances import NIL, Instances, Node
from .paths import Paths
from .selections import Route, Selections
from .slots import Slot, slots_of
from .types import Child, Type

_MOST_STEPS = 20 * MAX_WITNESS_TRIES


class Growth:
    def __init__(self, instances: Instances) -> None:
        self.instances, self.selections = instances, Selections(instances)

    def routes(self, of: Type, paths: Paths, others: Paths = frozenset()) -> list[Route]:
        return list(islice(self.selections.routes(of, paths, others), MAX_WITNESS_TRIES))

    def descend(self, node: Node, route: Route, fork: int | None = None) -> Node | None:
        """The element at the end of a route. At the depth `fork`, it leaves those taken before."""
        for depth, child in enumerate(route.children):
            same = [each for each in node.children if (each.name, each.type) == child]
            same = [each for each in same if depth != fork or not each.is_needed]
            found = max(same, key=lambda each: each.is_needed, default=None)
            if (found := found or self.add(node, child)) is None:
                return None
            node, found.is_needed = found, True
        return node

    def fill(self, node: Node, route: Route, fork: int | None = None) -> Slot | None:
        """Give the end of a route a value. None if there is no room, or it can hold none."""
        end = self.descend(node, route, fork)
        for slot in slots_of(end) if end else ():
            if slot.name == route.attribute and slot.values.sample is not None:
                if not slot.is_used():
                    slot.set(slot.values.sample)
                return slot
        return None

    def fill_field(self, node: Node, field: Paths) -> Slot | None:
        """Give an element some value for a field."""
        routes = self.routes(node.type, field)
        valued = (each for each in routes if each.has_value(node.type))
        return next(filter(None, (self.fill(node, each) for each in valued)), None)

    def add(self, node: Node, child: Child) -> Node | None:
        """A new child. Those that are not needed give way to it, if they must."""
        if self.instances.size[child.type] > _MOST_STEPS:
            return None
        new = self.instances.node(child)
        for kept in node.children, [each for each in node.children if each.is_needed]:
            if (children := self.arranged(node.type, [*kept, new])) is not None:
                node.children = children
                node.attributes.pop(NIL, None)
                return new
        return None

    def arranged(self, of: Type, nodes: list[Node]) -> list[Node] | None:
        """Children that the type allows, with these among them."""
        waiting: dict[Child, list[Node]] = {}
        for node in reversed(nodes):
            waiting.setdefault(Child(node.name, node.type), []).append(node)
        wanted = Counter({child: len(each) for child, each in waiting.items()})
        if (sequence := self.sequence(of, wanted)) is None:
            return None
        return [waiting[e].pop() if waiting.get(e) else self.instances.node(e) for e in sequence]

    def sequence(self, of: Type, wanted: Counter[Child]) -> list[Child] | None:
        """The search is greedy, since the orders of an xs:all are too many to try."""
        order, seen = count(), set()
        queue: list[tuple[int, float, int, float, State[Child], Counter[Child], list[Child]]]
        queue = [(wanted.total(), 0, next(order), 0, start(of.content), wanted, [])]
        for _ in range(_MOST_STEPS):
            if not queue:
                break
            missing, _, _, cost, state, wanted, children = heapq.heappop(queue)
            if not missing:
                return [*children, *self.instances.finish(state)]
            for child, after in moves(state):
                left = wanted - Counter([child])
                spent = cost + (0 if child in wanted else self.instances.size[child.type])
                least = spent + self.instances.cost_to_finish(after)
                if least <= _MOST_STEPS and (case := (after, frozenset(left.items()))) not in seen:
                    seen.add(case)
                    rank = left.total(), least, next(order)
                    heapq.heappush(queue, (*rank, spent, after, left, [*children, child]))
        return None
