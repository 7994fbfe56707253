"""The solutions of a pattern, as cases in each of which it is known which variables are bound.

A RIF rule has no unbound variable. So OPTIONAL, UNION and a BIND that may fail each split a case.
"""

from collections.abc import Iterable, Mapping, Set
from os.path import commonprefix
from typing import NamedTuple

from ..importing.connectives import both, closed, conjuncts, either, is_false
from ..importing.formulas import Node, Term, Var, free_variables


class Branch(NamedTuple):
    """One case. A variable of its conditions that is not `bound` occurs nowhere else."""

    conditions: tuple[Node, ...] = ()
    bound: frozenset[Var] = frozenset()
    kinds: Mapping[Term, str] = {}

    @property
    def formula(self) -> Node:
        return both(*self.conditions)

    def where(self, *formulas: Node) -> list["Branch"]:
        """This case with more conditions, or no case if they cannot hold."""
        if is_false(more := both(*formulas)):
            return []
        return [self._replace(conditions=(*self.conditions, *conjuncts(more)))]

    def binding(self, variable: Var, kind: str = "") -> "Branch":
        kinds = {**self.kinds, variable: kind} if kind else self.kinds
        return Branch(self.conditions, self.bound | {variable}, kinds)

    def joined(self, other: "Branch") -> "Branch":
        # That a term is an IRI says more than that it is no literal.
        vague = {t: kind for t, kind in other.kinds.items() if kind == "resource"}
        exact = {t: kind for t, kind in other.kinds.items() if kind != "resource"}
        kinds = vague | dict(self.kinds) | exact
        return Branch(self.conditions + other.conditions, self.bound | other.bound, kinds)


class Demand(NamedTuple):
    """What the surroundings want of a pattern's solutions, which keeps its cases few."""

    needed: frozenset[Var]  # the variables that they look at
    required: frozenset[Var] = frozenset()  # a solution that lacks one of these is of no use
    counts: bool = False  # whether it matters how often a solution is found
    given: Branch = Branch()  # the variables that have a value throughout, as inside EXISTS


def any_case(branches: Iterable[Branch], outer: Set[Var]) -> Node:
    """That one of them holds, for some values of all but the outer variables."""
    return either(closed(each.formula, outer) for each in branches)


def merged(branches: list[Branch], demand: Demand) -> list[Branch]:
    """The cases that bind the same needed variables become one, with an Or."""
    if demand.counts or len(branches) < 2:
        return branches
    alike: dict[frozenset[Var], list[Branch]] = {}
    for each in branches:
        alike.setdefault(each.bound & demand.needed, []).append(each)
    given = demand.given.bound
    return [_as_one(own, bound, given) if own[1:] else own[0] for bound, own in alike.items()]


def _as_one(branches: list[Branch], bound: frozenset[Var], given: frozenset[Var]) -> Branch:
    shared = tuple(commonprefix([each.conditions for each in branches]))
    rests = [each._replace(conditions=each.conditions[len(shared) :]) for each in branches]
    choice = any_case(rests, bound | given | free_variables(shared).keys())
    kinds = {
        term: kind
        for term, kind in branches[0].kinds.items()
        if all(each.kinds.get(term) == kind for each in branches)
    }
    return Branch((*shared, *conjuncts(choice)), bound, kinds)
