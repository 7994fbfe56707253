"""The relations that an engine keeps for a plan, and how they depend on each other."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..logic.digraphs import cycles
from .form import SAME, Shape
from .passes.split_relations import has_free_key, unsplit_shapes
from .plan import Clause, Plan, Use

# A shape, and its predicate, property or class if that has a relation of its own.
Relation: TypeAlias = tuple[Shape, int | None]


class Bridge(NamedTuple):
    """The facts with one key, copied between the relation of that key and that of its shape."""

    getting: int
    giving: int
    key: int
    size: int


class Relations:
    """Numbers the relations of a plan. With `splits`, a key may have its own."""

    def __init__(self, plan: Plan, splits: bool) -> None:
        self.plan, clauses = plan, plan.clauses
        self.read_whole = {use.shape for c in clauses for use in c.body if has_free_key(use)}
        uses = (use for clause in clauses for use in (clause.head, *clause.body))
        self.unsplit = unsplit_shapes(clauses) if splits else {use.shape for use in uses}
        self.mirrored = self.unsplit if splits and not plan.needs_solver else set()
        self.numbers: dict[Relation, int] = {}
        self.edges: dict[int, list[int]] = {}
        for clause in clauses:
            self.edges.setdefault(self.number(clause.head), []).extend(self.read_by(clause))
        for site in plan.sites:
            self.edges[self.of_shape(site.told)] = [self.of_shape(site.asked)]
        self.bridges = list(self._bridges())
        for bridge in self.bridges:
            self.edges.setdefault(bridge.getting, []).append(bridge.giving)
        self.cycle = cycles(self.edges)

    def number(self, use: Use) -> int:
        shape = use.shape
        is_split = shape.is_keyed and (shape not in self.unsplit or shape in self.mirrored)
        key = use.terms[0] if is_split and isinstance(use.terms[0], int) else None
        return self.numbers.setdefault((use.shape, key), len(self.numbers))

    def of_shape(self, shape: Shape) -> int:
        return self.numbers.setdefault((shape, None), len(self.numbers))

    def reads_whole(self, shape: Shape) -> bool:
        """Whether a shape's own relation is read, and so needs the facts that have no other."""
        return not shape.is_keyed or shape in self.read_whole or shape in self.unsplit

    def read_by(self, clause: Clause) -> list[int]:
        return [self.number(use) for use in clause.body if use.shape != SAME]

    def _bridges(self) -> Iterator[Bridge]:
        for (shape, key), own in self.numbers.items():
            if key is not None and (whole := self.numbers.get((shape, None))) is not None:
                getting, giving = (whole, own) if shape in self.read_whole else (own, whole)
                yield Bridge(getting, giving, key, shape.size)
                if shape in self.mirrored:
                    yield Bridge(giving, getting, key, shape.size)

    def is_recursive(self, clause: Clause) -> bool:
        own = self.cycle.get(self.number(clause.head))
        return own is not None and any(self.cycle.get(each) == own for each in self.read_by(clause))

    @property
    def may_not_end(self) -> bool:
        """Whether a recursion makes new values."""
        making = (site for site in self.plan.sites if site.makes_values)
        return any(self.of_shape(site.told) in self.cycle for site in making)
