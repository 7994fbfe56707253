"""Keep each variable to its signature or sorts, by a test in the condition that it belongs to."""

from collections import Counter
from collections.abc import Callable, Set
from dataclasses import replace

from ..form import Body, Call, Literal, Not, Or, Var


def with_sort_tests(
    body: Body,
    wanted: Set[Var],
    test_of: Callable[[Var], Call | None],
    outer: Set[Var] = frozenset(),
) -> Body:
    """`wanted` are the variables of the head, and `outer` those that are tested further out."""
    uses = Counter([*wanted, *(variable for literal in body for variable in literal.variables)])
    # A variable that only one Or has need not have a value in each of its branches.
    in_one_or = {v for e in body if isinstance(e, Or) for v in e.variables if uses[v] == 1}
    own = uses.keys() - outer - in_one_or
    found: list[Literal] = []
    for literal in body:
        if isinstance(literal, Or):
            branches = (with_sort_tests(b, set(), test_of, outer | own) for b in literal.branches)
            literal = replace(literal, branches=tuple(branches))
        elif isinstance(literal, Not):
            literal = replace(
                literal, body=with_sort_tests(literal.body, set(), test_of, outer | own)
            )
        found.append(literal)
    return (*found, *filter(None, map(test_of, sorted(own))))
