"""The state of one rule's body. Its clauses are translated in the order that Jena runs them."""

from collections.abc import Sequence

from ..importing.comparisons import kind_of
from ..importing.draft import Draft, NotImported
from ..importing.formulas import Const, Node, Term, Var, equal, free_variables


class Conditions:
    """`functors` are the names of those in all the rules, each with a number of arguments."""

    def __init__(self, draft: Draft, functors: Sequence[tuple[Const, int]]) -> None:
        self.draft, self.functors = draft, functors
        self.bound: set[Var] = set()
        # Those that a goal may bind or leave open: the variables of a backward rule's head.
        self.asked: set[Var] = set()
        # For a computed number, whether it is a double, if that is known.
        self.is_double: dict[Term, bool] = {}
        self.built_in = ""  # the one at hand

    def kind(self, *terms: Term) -> str:
        """That of the first term whose kind is known."""
        return next(filter(None, (kind_of(each, self.draft.kinds) for each in terms)), "")

    def is_open(self, term: Term) -> bool:
        return isinstance(term, Var) and term not in self.bound

    def require(self, *terms: Term) -> None:
        for each in free_variables(terms):
            if each not in self.bound:
                message = f"{self.built_in} needs a value for ?{each.name}, which has none yet"
                raise NotImported(message, "bind it in a triple, or in a built-in before this one")

    def result(self, target: Term, kind: str) -> None:
        """Note that a function, which may have no value, is equated with the target."""
        if isinstance(target, Var) and self.is_open(target):
            self.draft.results[target] = self.draft.kinds[target] = kind
        self.bind(target)

    def bind(self, target: Term) -> None:
        if isinstance(target, Var):
            self.bound.add(target)
        self.require(target)

    def computed(self, target: Term, value: Node, kind: str) -> Node:
        self.result(target, kind)
        return equal(target, value)
