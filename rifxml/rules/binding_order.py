"""The order in which a body's literals are tried. The rules may have them in any order."""

from collections.abc import Callable, Sequence, Set
from enum import IntEnum
from functools import cache
from typing import NamedTuple, TypeAlias

from ..standard.built_ins import built_ins
from ..standard.names import FUNC, PRED
from .form import (
    AGGREGATES,
    ALIKE,
    OUR_EXTERNALS,
    STANDS_FOR,
    Aggregate,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Var,
    atoms_in,
    calls_in,
)

INVERTIBLE = (FUNC + "numeric-add", FUNC + "numeric-subtract")
_OUR_BINDINGS = {
    **{shape.kind: ("bu",) for shape in AGGREGATES},
    STANDS_FOR.kind: ("bu", "ub"),
    ALIKE.kind: ("bu", "ub"),
    OUR_EXTERNALS + "is-datatype": ("u",),
    OUR_EXTERNALS + "in-datatype": ("bu",),
}
# In a long body, a good next literal is nearly always among the first.
_WINDOW = 64

# Whether a call may be made only for instances whose other conditions hold.
Waits: TypeAlias = Callable[[Call], bool]


class Rank(IntEnum):
    """How soon a literal is tried. Tests go before what they guard, and joins before products."""

    SAME = 0
    LOOK_UP = 1
    GUARD = 2
    TEST = 3
    TAKE_APART = 4
    FILTER = 5
    COMPUTE = 6
    SOLVE_EARLY = 7
    JOIN = 8
    JOIN_BY_OR = 9
    PRODUCT = 10
    RISKY = 11
    SOLVE = 12
    UNREADY_OR = 13
    CONCLUDE = 14


def inputs(call: Call, bound: Set[Var]) -> tuple[int, ...] | None:
    """The places of the terms from which a call can work out the others, if there are such."""
    known = tuple(i for i, term in enumerate(call.terms) if isinstance(term, int) or term in bound)
    last = len(call.terms) - 1
    if call.kind == "same":
        return known or None
    if call.kind == "predicate":
        letters = "".join("b" if place in known else "u" for place in range(last + 1))
        built_in = built_ins().get(call.shape.kind)
        patterns = built_in.bindings if built_in else _OUR_BINDINGS.get(call.shape.kind, ())
        return known if "u" not in letters or letters in patterns else None
    if known[:last] == tuple(range(last)):
        return known[:last]
    if call.kind == "build":
        return (last,) if last in known else None
    return known if call.shape.kind in INVERTIBLE and known in ((0, 2), (1, 2)) else None


def _needs(literal: Literal) -> frozenset[Var]:
    return frozenset(literal.groups) if isinstance(literal, Aggregate) else literal.variables


def is_forward(call: Call, places: tuple[int, ...]) -> bool:
    return call.kind in ("function", "build") and len(call.terms) - 1 not in places


class Orderer:
    """Chooses the next literal of a body, given the variables that are bound."""

    def __init__(
        self,
        waits: Waits | None = None,
        is_derived: Callable[[Atom], bool] = lambda _: False,
        is_risky: Callable[[Atom], bool] | None = None,
        solves: bool = True,
    ) -> None:
        """`is_risky` is given when working from the goal: asking for such an atom may not end.

        Unless it `solves`, no term is taken apart and no sum is solved for an argument.
        """
        self.solves = solves
        self.waits, self.is_derived, self.is_risky = waits, is_derived, is_risky
        self.summary, self.holds_risk = cache(self._summary), cache(self._holds_risk)
        self.has_to_wait = cache(self._has_to_wait)

    def choose(self, remaining: Sequence[Literal], bound: Set[Var]) -> int | None:
        """The index of the next literal. None if each waits for a variable."""
        if self.waits and any(map(self.has_to_wait, remaining)):
            sooner = self.before_waiting(remaining, bound)
            if (index := self.best([remaining[each] for each in sooner], bound)) is not None:
                return sooner[index]
        return self.best(remaining, bound)

    def before_waiting(self, remaining: Sequence[Literal], bound: Set[Var]) -> list[int]:
        """The literals that go before the waiting calls: all but those that need their results."""
        computed = set(bound)
        calls = [each for each in remaining if isinstance(each, Call)]
        while ready := [each for each in calls if self.binds(each, computed)]:
            calls = [each for each in calls if each not in ready]
        awaited, found = computed - bound, []
        for index, literal in enumerate(remaining):
            if self.has_to_wait(literal) or (rank := self.rank(literal, bound)) is None:
                continue
            if rank < Rank.PRODUCT or (rank != Rank.CONCLUDE and not literal.variables & awaited):
                found.append(index)
        return found

    def best(self, remaining: Sequence[Literal], bound: Set[Var]) -> int | None:
        best: tuple[Rank, int, int] | None = None
        for index, literal in enumerate(remaining):
            if index == _WINDOW and best and best[0] < Rank.PRODUCT:
                break
            if (rank := self.rank(literal, bound)) is not None:
                own = (*self.place(literal, rank, bound), index)
                best = min(best or own, own)
                if rank <= Rank.LOOK_UP:
                    break
        return best[2] if best else None

    def place(self, literal: Literal, rank: Rank, bound: Set[Var]) -> tuple[Rank, int]:
        """A literal's rank, and its place among those of that rank."""
        is_external = isinstance(literal, Call) and literal.kind in ("predicate", "function")
        if self.is_risky and is_external and rank < Rank.JOIN:
            # From the goal, what comes after a call that fails is never asked for. Nobody could
            # then tell whether the call's trouble counts, so the joins go first.
            return Rank.JOIN_BY_OR, rank
        return rank, len(literal.variables - bound) if rank in (Rank.JOIN, Rank.RISKY) else 0

    def rank(self, literal: Literal, bound: Set[Var]) -> Rank | None:
        if isinstance(literal, Call):
            return self.rank_of_call(literal, bound)
        is_whole = _needs(literal) <= bound
        if isinstance(literal, Not) and not is_whole:
            return None
        if isinstance(literal, Or) and not self.binding_of(literal, bound).needs <= bound:
            return Rank.UNREADY_OR
        if self.is_risky and self.holds_risk(literal):
            return Rank.RISKY
        if is_whole:
            is_plain = isinstance(literal, Atom) and not self.is_derived(literal)
            return Rank.LOOK_UP if is_plain else Rank.FILTER
        if isinstance(literal, Atom):
            # When working from the goal, a constant narrows what is asked for.
            narrowed = self.is_risky and any(isinstance(term, int) for term in literal.terms[1:])
            return Rank.JOIN if narrowed or literal.variables & bound else Rank.PRODUCT
        return Rank.JOIN_BY_OR if literal.variables & bound else Rank.PRODUCT

    def rank_of_call(self, call: Call, bound: Set[Var]) -> Rank | None:
        if (places := inputs(call, bound)) is None:
            return None
        if call.kind == "same":
            return Rank.SAME
        if is_forward(call, places):
            return Rank.CONCLUDE if call.in_head and call.terms[-1] not in bound else Rank.COMPUTE
        if call.kind != "predicate" and not self.solves:
            return None
        if call.kind == "build":
            return Rank.TAKE_APART
        if call.kind == "function":
            return Rank.SOLVE_EARLY if self.is_risky else Rank.SOLVE
        if len(places) < len(call.terms):
            return Rank.COMPUTE
        return Rank.GUARD if call.shape.kind.startswith(PRED + "is-") else Rank.TEST

    def _holds_risk(self, literal: Literal) -> bool:
        return self.is_risky is not None and any(map(self.is_risky, atoms_in((literal,))))

    def _has_to_wait(self, literal: Literal) -> bool:
        """An Or need not: a call in it waits once its branch is taken."""
        calls = () if isinstance(literal, Or) else calls_in((literal,))
        return self.waits is not None and any(map(self.waits, calls))

    def binding_of(self, choice: Or, bound: Set[Var]) -> "Binding":
        """What is bound around an Or may let a branch bind more, as in ?x = ?y."""
        alone = self.summary(choice, frozenset())
        if alone.needs <= bound:
            return alone
        return self.summary(choice, choice.variables.intersection(bound))

    def _summary(self, choice: Or, given: frozenset[Var]) -> "Binding":
        branches = [self.binding(branch, given) for branch in choice.branches]
        needs = frozenset().union(*(each.needs for each in branches))
        return Binding(
            needs & choice.variables, choice.variables.intersection(*(b.gives for b in branches))
        )

    def binding(self, body: Body, given: frozenset[Var] = frozenset()) -> "Binding":
        """What a body binds in all its disjuncts, and what is left to others."""
        bound = set(given)
        waiting: list[Literal] = []
        for literal in body:
            if isinstance(literal, Atom):
                bound |= literal.variables
            else:
                waiting.append(literal)
        count = len(waiting) + 1
        while len(waiting) < count:
            count = len(waiting)
            waiting = [literal for literal in waiting if not self.binds(literal, bound)]
            waiting.reverse()  # a nested term is built in one order, and taken apart in the other
        needs = frozenset().union(*(literal.variables for literal in waiting)) - bound
        return Binding(needs, frozenset(bound))

    def binds(self, literal: Literal, bound: set[Var]) -> bool:
        """Whether a literal is ready. If so, what it binds is added."""
        if isinstance(literal, Or):
            needs, gives = self.binding_of(literal, bound)
            bound |= gives
            return needs <= bound
        is_ready = (
            inputs(literal, bound) is not None
            if isinstance(literal, Call)
            else _needs(literal) <= bound
        )
        if is_ready:
            bound |= literal.variables
        return is_ready


class Binding(NamedTuple):
    """The variables that a body needs from outside, and those that it binds."""

    needs: frozenset[Var]
    gives: frozenset[Var]
