"""Keep a rule from being stopped by what it concludes itself.

Many rules say "unless there is such a triple, add it". Their engines look before they add, while
RIF's Naf sees the end result. So such a Naf is made to pass over the rule's own conclusion.
"""

from collections.abc import Iterator

from .connectives import both, conjuncts
from .draft import Draft
from .formulas import Node, Term, Var, equal, exists, free_variables, integer, naf, replaced
from .helpers import Helpers

# Trying all the ways in which a guard can match takes exponential time.
_MOST_TRIPLES = 6


def add_rule(
    draft: Draft,
    helpers: Helpers,
    head: list[Node],
    body: list[Node],
    new: dict[Var, list[Var]],
    is_whole: bool = True,
) -> None:
    """`new` has the blank nodes of the head, each with the variables that it depends on.

    A head `is_whole` if it is all that the source's rule concludes.
    """
    body = [_apart(draft, each, [*head, *body]) for each in body] if is_whole else body
    matches = {n: _own_match(each, head, new) for n, each in enumerate(body) if is_whole}
    guards = {n: values for n, values in matches.items() if values is not None}
    terms: dict[Var, Term] = {}
    if guards and new:
        # A condition can speak of a function term, but not of what is under the head's Exists.
        terms = {v: Node("Expr", (helpers.new_name(v.name), *of)) for v, of in new.items()}
        head = [replaced(each, terms) for each in head]
    elif new:
        head = [exists(list(new), both(*head))]
    conditions = []
    for number, each in enumerate(body):
        if number not in guards:
            conditions.append(each)
        elif own := guards[number]:
            local, inside = _parts(each)
            other = naf(both(*(equal(v, replaced(term, terms)) for v, term in own.items())))
            conditions.append(naf(exists(local, both(*inside, other)))._replace(at=each.at))
            draft.own_guards.update(triple.at for triple in inside)
    # With no condition at all, its conclusion would count as given, and not as new.
    draft.add(head, conditions or [equal(integer(1), integer(1))])


def _apart(draft: Draft, condition: Node, rule: list[Node]) -> Node:
    """If it negates plain triples, with no variable of its own that the rule has too."""
    local, inside = _parts(condition) if condition.tag == "Naf" else ([], [])
    if not local or any(each.tag not in ("Frame", "Atom") for each in inside):
        return condition
    draft.reserve([*(outer := free_variables(rule)), *local])
    names = {each: draft.fresh(each.name) for each in local if each in outer}
    return replaced(condition, names) if names else condition


def _parts(negation: Node) -> tuple[list[Var], list[Node]]:
    """The variables of a Naf's Exists, and the conditions inside."""
    (inner,) = negation.parts
    assert isinstance(inner, Node)
    *local, formula = inner.parts if inner.tag == "Exists" else [inner]
    return [each for each in local if isinstance(each, Var)], conjuncts(formula)


def _own_match(
    condition: Node, head: list[Node], new: dict[Var, list[Var]]
) -> dict[Var, Term] | None:
    """The values with which the head meets a Naf, if passing over them changes nothing else.

    That is so if one is a new node, or if the Naf then asks for the whole head.
    """
    if condition.tag != "Naf":
        return None
    local, inside = _parts(condition)
    if len(inside) > _MOST_TRIPLES or (local and len(head) ** len(inside) > 10_000):
        return None
    for values in _matches(inside, head, dict.fromkeys(local)):
        asked = {replaced(each, values)[:2] for each in inside}
        if any(each in new for each in values.values()) or asked == {each[:2] for each in head}:
            return values
    return None


def _matches(
    guard: list[Node], head: list[Node], values: dict[Var, Term | None]
) -> Iterator[dict[Var, Term]]:
    """Each way to make all of the guard part of the head. Only the keys of `values` are free."""
    if not guard:
        yield {variable: term for variable, term in values.items() if term is not None}
        return
    first = guard[0]
    for each in (e for e in head if (e.tag, len(e.parts)) == (first.tag, len(first.parts))):
        more = dict(values)
        for asked, given in zip(first.parts, each.parts, strict=True):
            if isinstance(asked, Var) and asked in more:
                more[asked] = more[asked] or given
            if (more.get(asked, asked) if isinstance(asked, Var) else asked) != given:
                break
        else:
            yield from _matches(guard[1:], head, more)
