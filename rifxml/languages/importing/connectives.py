"""And, Or, Naf and Exists, which leave out what is plainly true or false."""

from collections.abc import Container, Iterable

from .formulas import (
    FALSE,
    TRUE,
    Node,
    Term,
    Var,
    all_of,
    any_of,
    exists,
    free_variables,
    naf,
    placed,
)


def is_true(formula: Term) -> bool:
    return formula[:2] == TRUE[:2]


def is_false(formula: Term) -> bool:
    return formula[:2] == FALSE[:2]


def both(*formulas: Node) -> Node:
    return FALSE if any(map(is_false, formulas)) else all_of(formulas)


def either(formulas: Iterable[Node]) -> Node:
    branches = list(formulas)
    return TRUE if any(map(is_true, branches)) else any_of(branches)


def negation(formula: Node) -> Node:
    if is_true(formula) or is_false(formula):
        return FALSE if is_true(formula) else TRUE
    inner = placed(formula.parts[0], formula.at)
    return inner if formula.tag == "Naf" and isinstance(inner, Node) else naf(formula)


def closed(formula: Node, outer: Container[Var]) -> Node:
    """The formula with all its variables but the outer ones under Exists."""
    own = [each for each in free_variables([formula]) if each not in outer]
    if own and formula.tag == "Exists":
        return formula._replace(parts=(*own, *formula.parts))
    return exists(own, formula)


def conjuncts(formula: Term) -> list[Node]:
    assert isinstance(formula, Node)
    parts = formula.parts if formula.tag == "And" else [formula]
    return [each for part in parts if isinstance(each := placed(part, formula.at), Node)]
