"""An aggregate in the form that a query language takes: a table of its own, joined by its keys."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...rules.form import (
    AGGREGATES,
    Aggregate,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Shape,
    Term,
    Var,
)


@dataclass(eq=False)
class Aggregation(Call):
    """An aggregate while it waits for its place among the calls: a function of its groups."""

    aggregate: Aggregate = field(kw_only=True)


@dataclass(eq=False)
class Subquery(Not):
    """An aggregate whose condition binds all its variables without the rule around it.

    Its body is one Or. Each branch has a row, with its terms for the keys and the counted.
    """

    function: str = field(kw_only=True)
    keys: tuple[Var, ...] = field(kw_only=True)
    counted: tuple[Var, ...] = field(kw_only=True)  # the first is the value
    rows: tuple[tuple[Term, ...], ...] = field(kw_only=True)
    result: Var = field(kw_only=True)

    def branches(self) -> Iterator[tuple[Body, dict[Var, Term]]]:
        """Each with its term for each column."""
        (choice,) = self.body
        assert isinstance(choice, Or)
        for branch, row in zip(choice.branches, self.rows, strict=True):
            yield branch, dict(zip((*self.keys, *self.counted), row, strict=True))

    def only_matches_its_keys(self) -> bool:
        """Whether each key stands in atoms of every branch, and nowhere else."""
        for body, row in self.branches():
            others = (each.variables for each in body if not isinstance(each, Atom))
            used = frozenset[Term]().union(*others, (row[each] for each in self.counted))
            if any(row[key] is not key or key in used for key in self.keys):
                return False
        return True


def with_aggregations(literals: list[Literal]) -> list[Literal]:
    """A conjunction, with one call in place of each bag and the call that makes a value of it."""
    bags = {each.bag: each for each in literals if isinstance(each, Aggregate)}
    found: list[Literal] = []
    for each in literals:
        if isinstance(each, Call) and each.shape in AGGREGATES:
            bag, result = each.terms
            assert isinstance(bag, Var)
            own = bags[bag]
            shape, terms = Shape(AGGREGATES[each.shape], len(own.groups)), (*own.groups, result)
            found.append(Aggregation("function", shape, terms, own.element, aggregate=own))
        elif not isinstance(each, Aggregate):
            found.append(each)
    return found


def subqueries_in(body: Body) -> Iterator[Subquery]:
    """At any depth. None stands inside a negation."""
    for each in body:
        if isinstance(each, Subquery):
            yield each
            for branch, _ in each.branches():
                yield from subqueries_in(branch)
