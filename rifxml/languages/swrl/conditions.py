"""The state of one rule's body. Its built-ins are translated as their arguments become known."""

from ..importing.comparisons import kind_of, same_value
from ..importing.draft import Draft
from ..importing.formulas import Node, Term, Var, equal, free_variables


class Waiting(Exception):
    """A built-in needs a variable that nothing has bound so far."""

    def __init__(self, variable: Var) -> None:
        self.variable = variable


class Conditions:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.bound: set[Var] = set()
        self.literals: set[Term] = set()  # the variables that an atom shows to be data values

    def kind(self, *terms: Term) -> str:
        """That of the first term whose kind is known."""
        return next(filter(None, (kind_of(each, self.draft.kinds) for each in terms)), "")

    def is_open(self, term: Term) -> bool:
        return isinstance(term, Var) and term not in self.bound

    def require(self, *terms: Term) -> None:
        for each in free_variables(terms):
            if each not in self.bound:
                raise Waiting(each)

    def bind(self, target: Term) -> None:
        if isinstance(target, Var):
            self.bound.add(target)
        else:
            self.require(target)

    def result(self, target: Term, value: Node, kind: str) -> Node:
        """A target that has a value already is compared with the result, as by swrlb:equal."""
        self.require(value)
        if not (isinstance(target, Var) and self.is_open(target)):
            self.require(target)
            return same_value(target, value, kind)
        self.bound.add(target)
        self.draft.results[target] = self.draft.kinds[target] = kind
        return equal(target, value)
