"""A lattice of truth values as Z3's Booleans."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any, TypeAlias

import z3

from ...settings.truth import F, Lattice, T

Expr: TypeAlias = Any  # Z3 has no type annotations
# A truth value: for each level, whether the value is at least that.
Truth: TypeAlias = tuple[Expr, ...]

_TWO = Lattice(["f", "t"], [[F, F], [F, T]], [[F, T], [T, T]], [T, F])


class TruthValues:
    """The operations of a lattice, on the levels that a value reaches.

    A level is a value that is not the join of those below it. Every value is the join of the
    levels that it reaches, so the levels decide the order. With two values, t is the only one.
    """

    def __init__(self, lattice: Lattice | None) -> None:
        self.lattice = lattice = lattice or _TWO
        values = range(len(lattice.names))
        below = [[a for a in values if a != b and self.is_at_most(a, b)] for b in values]
        self.levels = [
            b for b in values if reduce(lambda x, y: lattice.join[x][y], below[b], F) != b
        ]
        # For each level, the places of the lowest levels that its negation does not reach.
        self.opposed = [self.lowest_beyond(lattice.negation[each]) for each in self.levels]
        # Then a join reaches a level only if one of its parts does.
        self.is_distributive = all(len(each) == 1 for each in self.opposed)

    def is_at_most(self, lower: int, upper: int) -> bool:
        return self.lattice.meet[lower][upper] == lower

    def lowest_beyond(self, value: int) -> list[int]:
        beyond = [each for each in self.levels if not self.is_at_most(each, value)]
        lowest = (b for b in beyond if not any(a != b and self.is_at_most(a, b) for a in beyond))
        return list(map(self.levels.index, lowest))

    def named(self, name: str) -> Truth:
        value = self.lattice.names.index(name)
        return tuple(z3.BoolVal(self.is_at_most(each, value)) for each in self.levels)

    def two_valued(self, condition: Expr) -> Truth:
        return (condition,) * len(self.levels)

    def chosen(self, choices: Sequence[Expr]) -> Truth:
        """The value that free Booleans pick, one for each level. They can pick any, and no other.

        It is the meet of the negations of the levels whose Boolean is false.
        """
        caps = [self.lattice.negation[each] for each in self.levels]
        return tuple(
            every(c for c, cap in zip(choices, caps, strict=True) if not self.is_at_most(each, cap))
            for each in self.levels
        )

    def negation(self, truth: Truth) -> Truth:
        return tuple(every(z3.Not(truth[n]) for n in places) for places in self.opposed)

    def meet(self, parts: Sequence[Truth]) -> Truth:
        return tuple(every(each[n] for each in parts) for n in range(len(self.levels)))

    def join(self, parts: Sequence[Truth]) -> Truth:
        if self.is_distributive:
            return tuple(z3.Or([each[n] for each in parts]) for n in range(len(self.levels)))
        return self.negation(self.meet(list(map(self.negation, parts))))

    def for_all(self, variables: list[Expr], guards: list[Expr], body: Truth) -> Truth:
        if not variables:
            return body
        guarded = (z3.Implies(every(guards), each) if guards else each for each in body)
        return tuple(z3.ForAll(variables, each) for each in guarded)

    def exists(self, variables: list[Expr], guards: list[Expr], body: Truth) -> Truth:
        if variables and self.is_distributive:
            return tuple(z3.Exists(variables, every([*guards, each])) for each in body)
        return self.negation(self.for_all(variables, guards, self.negation(body)))


def every(conditions: Iterable[Expr]) -> Expr:
    found = list(conditions)
    return found[0] if len(found) == 1 else z3.And(found)


def is_true(truth: Truth) -> Expr:
    return every(truth)


def at_most(lower: Truth, upper: Truth) -> Expr:
    return every(map(z3.Implies, lower, upper))


def alike(first: Truth, second: Truth) -> Expr:
    return every(a == b for a, b in zip(first, second, strict=True))
