"""The smallest instance of each type. A type that has none constrains nothing."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from ..standard.names import XSI
from ..vocabulary.content_models import AnyOrder, Choice, Compound, Particle, Repeat, State, start
from .types import Child, Type
from .values import Values

NIL = f"{{{XSI}}}nil"


@dataclass(eq=False)
class Node:
    """An element of a witness."""

    name: str
    type: Type
    attributes: dict[str, str] = field(default_factory=dict)
    text: str = ""
    children: list["Node"] = field(default_factory=list)
    # What the witness is meant to show, and mending must leave alone.
    is_needed: bool = False
    pinned: frozenset[str] = frozenset()  # attributes, and "" for the text

    def copy(self) -> "Node":
        children = [each.copy() for each in self.children]
        return replace(self, attributes=dict(self.attributes), children=children)

    def walk(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.children)


class Instances:
    """Sizes count elements."""

    def __init__(self, roots: Iterable[Type]) -> None:
        types = list(dict.fromkeys(roots))
        users: dict[Type, set[Type]] = {each: set() for each in types}
        for each in types:
            for child in each.content.leaves():
                if child.type not in users:
                    types.append(child.type)
                users.setdefault(child.type, set()).add(each)
        self.size: dict[Type, float] = dict.fromkeys(types, math.inf)
        # Smallest first, as in Dijkstra's algorithm: a type's size is final when it is taken.
        order = count()
        queue = [(self.measure(each), next(order), each) for each in types]
        heapq.heapify(queue)
        while queue:
            size, _, each = heapq.heappop(queue)
            if size < self.size[each]:
                self.size[each] = size
                for user in users[each]:
                    if self.size[user] == math.inf:
                        heapq.heappush(queue, (self.measure(user), next(order), user))

    def measure(self, of: Type) -> float:
        if of.abstract or any(of.attributes[name].sample is None for name in of.required):
            return math.inf
        return 1 if of.nillable else 1 + self.filled_size(of)

    def filled_size(self, of: Type) -> float:
        """The size of the least content, where the element is not nil."""
        if isinstance(of.text, Values) and of.text.sample is None:
            return math.inf
        return self.cost(of.content)

    def cost(self, particle: Particle[Child], progress: int = 0) -> float:
        if isinstance(particle, Repeat):
            rounds = particle.least - progress
            return rounds * self.cost(particle.item) if rounds > 0 else 0
        if isinstance(particle, Choice):
            return min(map(self.cost, particle.items), default=math.inf)
        if isinstance(particle, Compound):
            return sum(map(self.cost, _remaining(particle, progress)))
        return sum(self.size[child.type] for child in particle.leaves())

    def cost_to_finish(self, state: State[Child]) -> float:
        return sum(self.cost(particle, progress) for particle, progress in state)

    def finish(self, state: State[Child]) -> Iterator[Child]:
        """The cheapest children that complete a content."""
        for particle, progress in state:
            if not self.cost(particle, progress):
                continue
            if isinstance(particle, Repeat):
                yield from self.finish(start(particle.item) * (particle.least - progress))
            elif isinstance(particle, Choice):
                yield from self.finish(start(min(particle.items, key=self.cost)))
            elif isinstance(particle, Compound):
                yield from self.finish(tuple((item, 0) for item in _remaining(particle, progress)))
            else:
                yield from particle.leaves()

    def node(self, child: Child, children: list[Node] | None = None) -> Node:
        """The smallest instance, or the smallest that has these children."""
        of = child.type
        made = Node(child.name, of, {n: of.attributes[n].sample or "" for n in sorted(of.required)})
        if children is None and of.nillable and self.filled_size(of):
            made.attributes[NIL] = "true"
        elif isinstance(of.text, Values):
            made.text = of.text.sample or ""
        else:
            made.children = self.least_children(of) if children is None else children
        return made

    def least_children(self, of: Type) -> list[Node]:
        return self.nodes(of.content)

    def nodes(self, model: Particle[Child]) -> list[Node]:
        return [self.node(each) for each in self.finish(start(model))]


def _remaining(particle: Compound[Child], progress: int) -> list[Particle[Child]]:
    done = progress if isinstance(particle, AnyOrder) else 0
    return [item for i, item in enumerate(particle.items) if not done >> i & 1]
