"""What a condition means by way of those around it, which may or may not bind its variables."""

from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import chain

from ..binding_order import Orderer
from ..form import PROPOSITION, Aggregate, Atom, Body, Literal, Not, Or, Shape, Term, Var


class DoubtfulGroups(Exception):
    """A grouping variable is bound so that it is open to doubt whether empty groups count."""

    def __init__(self, aggregate: Aggregate, variable: Var, binding: str, remedy: str) -> None:
        self.aggregate = aggregate
        self.what = f"grouping by ?{variable.name}, which only {binding},"
        self.hint = f"bind ?{variable.name} {remedy}"


def with_groups_bound(body: Body, context: Body, sought: Set[Var] = frozenset()) -> Body:
    """Where nothing else binds a grouping variable, only the groups that are not empty count.

    The aggregate's condition is then asked for once more, beside it, to give that its values.
    `context` are the conditions around the body. If the body is such a copy, `sought` are the
    variables that it is to bind.
    """
    copies: Body = ()
    for aggregate in (each for each in body if isinstance(each, Aggregate)):
        others = tuple(each for each in (*context, *body) if each is not aggregate)
        if unbound := set(aggregate.groups) - bound_by(others):
            for variable in sorted(unbound & bound_by_some_branch(others)):
                remedy = "in each, or split the rule"
                raise DoubtfulGroups(aggregate, variable, "some branches of an Or bind", remedy)
            if unbound <= sought:
                binding, remedy = "an aggregate inside another binds", "with a condition of its own"
                raise DoubtfulGroups(aggregate, min(unbound), binding, remedy)
            copy = _copy(aggregate.body, {each: each for each in aggregate.groups})
            # It may hold an aggregate of its own, whose groups the rest of the copy binds.
            copies += with_groups_bound(copy, others, unbound | sought)
    found = list[Literal]()
    for literal in body:
        around = tuple(each for each in (*context, *body, *copies) if each is not literal)
        if isinstance(literal, Or):
            branches = tuple(with_groups_bound(each, around, sought) for each in literal.branches)
            literal = replace(literal, branches=branches)
        elif isinstance(literal, Not):
            literal = replace(literal, body=with_groups_bound(literal.body, around, sought))
        found.append(literal)
    return (*found, *copies)


def unbound_formulas(body: Body, context: Body) -> Iterator[Atom]:
    """The variables that stand as formulas, and get no value from another condition."""
    for literal in body:
        around = tuple(e for e in (*context, *body) if e is not literal and not _is_variable(e))
        if isinstance(literal, Atom) and _is_variable(literal):
            yield from [literal] * (not literal.variables <= bound_by(around))
        elif isinstance(literal, Or | Not):
            for part in literal.branches if isinstance(literal, Or) else [literal.body]:
                yield from unbound_formulas(part, around)


def _is_variable(literal: Literal) -> bool:
    return (
        isinstance(literal, Atom)
        and literal.shape.kind == PROPOSITION.kind
        and bool(literal.variables)
    )


def bound_by(body: Body) -> frozenset[Var]:
    """An aggregate binds its result, and none of its groups."""
    bags = tuple(each.bag for each in body if isinstance(each, Aggregate))
    others = (each for each in body if not isinstance(each, Aggregate))
    return Orderer().binding((Atom(Shape("bags", len(bags)), bags), *others)).gives


def bound_by_some_branch(body: Body) -> frozenset[Var]:
    """What a body would bind if all the branches of its Ors held."""
    flat = list(body)
    for literal in flat:
        flat += chain(*literal.branches) if isinstance(literal, Or) else ()
    return bound_by(tuple(each for each in flat if not isinstance(each, Or)))


def _copy(body: Body, names: dict[Var, Var]) -> Body:
    """With a new variable in place of each that `names` lacks."""

    def variable(each: Var) -> Var:
        return names.setdefault(each, Var(each.name, each.element))

    def term(each: Term) -> Term:
        return variable(each) if isinstance(each, Var) else each

    found: list[Literal] = []
    for literal in body:
        variables = frozenset(map(variable, sorted(literal.variables)))
        if isinstance(literal, Or):
            branches = tuple(_copy(each, names) for each in literal.branches)
            found.append(replace(literal, branches=branches, variables=variables))
        elif isinstance(literal, Not):
            found.append(
                inner := replace(literal, body=_copy(literal.body, names), variables=variables)
            )
            if isinstance(inner, Aggregate):
                inner.bag, inner.groups = variable(inner.bag), tuple(map(variable, inner.groups))
                inner.counted = tuple(map(variable, inner.counted))
        else:
            found.append(replace(literal, terms=tuple(map(term, literal.terms))))
    return tuple(found)
