"""Translate property paths. One that repeats takes a helper predicate."""

from collections.abc import Callable, Sequence, Set

from ..importing.connectives import both, closed, either, negation
from ..importing.draft import Draft
from ..importing.formulas import NOWHERE, Const, Node, Term, Var, at_place, equal, frame
from ..importing.helpers import Helpers, is_a_chain
from .syntax import Path, parts_of

# A way with no step, until it is known whether the graph is sure to have its one node. The first is
# between two variables, and so needs that. The second needs it only in Oxigraph.
_OPEN, _FIXED = "open way", "fixed way"


class Paths:
    """`fixed` has the variables that stand for a given term, which need not be in the graph."""

    def __init__(
        self, draft: Draft, helpers: Helpers, fixed: Set[Var], is_in_a_shape: bool = False
    ) -> None:
        self.draft, self.helpers = draft, helpers
        self.fixed, self.is_in_a_shape = fixed, is_in_a_shape

    def holds(self, start: Term, path: Path | Const, end: Term, at: int = NOWHERE) -> Node:
        """That there is a way. It has no free variable but those of its ends."""
        ends = {each for each in (start, end) if isinstance(each, Var)}
        return either(closed(both(*at_place(e, at)), ends) for e in self.ways(start, path, end))

    def ways(self, start: Term, path: Path | Const, end: Term) -> list[list[Node]]:
        """The conditions of each case. SPARQL counts each binding of their variables."""
        self.draft.step()
        if isinstance(path, Const):
            return [[frame(start, path, end)]]
        if path.operator == "^":
            return self.ways(end, path.parts[0], start)
        if path.operator == "|":
            return [way for each in path.parts for way in self.ways(start, each, end)]
        if path.operator == "/":
            return self.sequence(start, path, end)
        if path.operator == "!":
            return self.all_but(start, path, end)
        return [[self.repeated(start, path, end)]]

    def sequence(self, start: Term, path: Path, end: Term) -> list[list[Node]]:
        stops = [start, *(self.draft.fresh("via") for _ in path.parts[1:]), end]
        found: list[list[Node]] = [[]]
        for step, here, there in zip(path.parts, stops, stops[1:], strict=False):
            ways = self.ways(here, step, there)
            self.draft.step(len(found) * len(ways))
            found = [before + way for before in found for way in ways]
        return found

    def all_but(self, start: Term, path: Path, end: Term) -> list[list[Node]]:
        forwards = [each for each in path.parts if isinstance(each, Const)]
        backwards = [e for each in path.parts if isinstance(each, Path) for e in each.parts]
        directions: list[tuple[Term, Sequence[Path | Const], Term]] = []
        directions += [(start, forwards, end)] * bool(forwards or not backwards)
        directions += [(end, backwards, start)] * bool(backwards)
        found = []
        for owner, excluded, value in directions:
            key = self.draft.fresh("property")
            is_excluded = either(equal(key, each) for each in excluded if isinstance(each, Const))
            found.append([frame(owner, key, value), negation(is_excluded)])
        return found

    def repeated(self, start: Term, path: Path, end: Term) -> Node:
        (step,) = path.parts
        if path.operator == "?":
            return either([self.stays(start, end), self.holds(start, step, end)])
        step = _moving(step)
        hint = next((each.text for each in parts_of(step) if isinstance(each, Const)), "")
        inner = Paths(Draft(self.draft.at), self.helpers, frozenset())
        chain = Node("Atom", (self.helpers.chain(step, hint, inner.one_step(step)), start, end))
        return either([self.stays(start, end), chain]) if _may_stay(path) else chain

    def one_step(self, path: Path | Const) -> Callable[[Var, Var], Node]:
        return lambda a, b: with_ways_of_no_step(self.draft, self.helpers, self.holds(a, path, b))

    def stays(self, start: Term, end: Term) -> Node:
        if all(isinstance(each, Var) and each not in self.fixed for each in (start, end)):
            return Node(_OPEN, (start, end))
        return equal(start, end) if self.is_in_a_shape else Node(_FIXED, (start, end))


def _may_stay(path: Path | Const) -> bool:
    if isinstance(path, Const) or path.operator == "!":
        return False
    combined = all if path.operator == "/" else any
    return path.operator in "*?" or combined(map(_may_stay, path.parts))


def _moving(path: Path | Const) -> Path | Const:
    """A path that has at least one step, and leads as far as this one when it is repeated."""
    if isinstance(path, Const) or not _may_stay(path):
        return path
    parts = tuple(map(_moving, path.parts))
    return parts[0] if path.operator in "*+?" else Path("^" if path.operator == "^" else "|", parts)


def with_ways_of_no_step(
    draft: Draft, helpers: Helpers, formula: Node, known: Set[Term] = frozenset()
) -> Node:
    """Each becomes an equation. `known` has the terms that a triple around shows in the graph."""
    if formula.tag in (_OPEN, _FIXED):
        parts = [equal(*formula.parts)]
        if known.isdisjoint(formula.parts) and formula.tag == _OPEN:
            parts.append(helpers.node(formula.parts[0]))
        elif known.isdisjoint(formula.parts):
            draft.differences.append(("absent", draft.at if formula.at == NOWHERE else formula.at))
        return both(*at_place(parts, formula.at))
    if formula.tag in ("Exists", "Aggregate"):
        known = known - set(formula.parts[:-1] if formula.tag == "Exists" else formula.parts[1:2])
    draft.step()
    is_and, inside = formula.tag == "And", list[Term]()
    known = known | _nodes(formula, ()) if is_and else known
    for each in formula.parts:
        inside.append(
            with_ways_of_no_step(draft, helpers, each, known) if isinstance(each, Node) else each
        )
        known = known | _nodes(each, (_OPEN,)) if is_and else known
    return formula._replace(parts=tuple(inside))


def _nodes(formula: Term, ways: tuple[str, ...]) -> set[Term]:
    """The terms that are in the graph if it holds. It may rely on these kinds of way."""
    if not isinstance(formula, Node):
        return set()
    if formula.tag == "Frame" or formula.tag in ways:
        return {formula.parts[0], formula.parts[-1]}
    if formula.tag == "Atom":
        return set(formula.parts[1:] if is_a_chain(formula) else ())
    if formula.tag not in ("And", "Or"):
        return set()
    inside = [_nodes(each, ways) for each in formula.parts] or [set()]
    return set.union(*inside) if formula.tag == "And" else set.intersection(*inside)
