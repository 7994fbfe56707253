"""The value of an expression, which may be an error."""

from collections.abc import Iterable, Set
from typing import NamedTuple

from ...standard.names import FUNC, PLAIN_LITERAL
from ..importing.connectives import both, closed, either, is_false
from ..importing.draft import Draft
from ..importing.formulas import (
    FALSE,
    TRUE,
    Const,
    Node,
    Term,
    Var,
    call,
    equal,
    free_variables,
    string,
)
from ..importing.rdf_terms import RESOURCES, TEXTS, kind_of
from ..importing.results import has_a_value

_WITH_A_TAG = FUNC + "PlainLiteral-from-string-lang"
EMPTY = string("")


class Value(NamedTuple):
    """It is an error if its condition fails, or if its term is a call outside its domain.

    No test of RIF's holds of such a call, and no function has a value for it. `kind` is as in
    rdf_terms.py.
    """

    term: Term
    kind: str = ""
    condition: Node = TRUE

    def given(self, *others: "Value | Node") -> "Value":
        """It is an error too if one of these is, or does not hold."""
        conditions = (each if isinstance(each, Node) else each.condition for each in others)
        return self._replace(condition=both(*conditions, self.condition))

    def may_be(self, *kinds: str) -> bool:
        is_vague = self.kind == "text" and not set(kinds).isdisjoint(TEXTS)
        return is_vague or self.kind in ("", *kinds)


ERROR = Value(EMPTY, "", FALSE)


def constant(term: Const) -> Value:
    return Value(term, kind_of(term, {}))


def assigned(target: Term, value: Value) -> Node:
    """That the value is no error, and is the target's."""
    is_sound = has_a_value(target, value.kind)
    is_call = isinstance(value.term, Node)
    return both(value.condition, equal(target, value.term), *[is_sound] * is_call)


def text_and_tag(value: Value) -> tuple[Term, Term]:
    """Of a string with or without a tag. For anything else the text has no value."""
    term = value.term
    if value.kind == "string":
        return term, EMPTY
    if isinstance(term, Const) and term.space == PLAIN_LITERAL:
        text, _, tag = term.text.rpartition("@")
        return string(text), string(tag.lower())
    if isinstance(term, Node) and term.parts[0] == Const(_WITH_A_TAG):
        return term.parts[1], term.parts[2]
    return call("string-from-PlainLiteral", term), call("lang-from-PlainLiteral", term)


def with_tag(text: Term, tag: Term) -> Value:
    return Value(text, "string") if tag == EMPTY else Value(call(_WITH_A_TAG, text, tag), "text")


class Scope:
    """Where an expression stands. `visible` are the variables that have a value there."""

    def __init__(self, draft: Draft, visible: Set[Var], base: str) -> None:
        self.draft, self.visible, self.base = draft, visible, base

    def closed(self, formula: Node, *outer: Term) -> Node:
        """With its own helping variables under Exists, but for those of these terms."""
        return closed(formula, {*self.visible, *free_variables(outer)})

    def settled(self, value: Value) -> Value:
        """With a variable in place of a call, so that the condition alone tells an error."""
        if not isinstance(value.term, Node):
            return value
        result = self.draft.fresh("value")
        return Value(result, value.kind, assigned(result, value))

    def choice(self, cases: Iterable[Value], *outer: Term) -> Value:
        """The value of the one case that is no error. They may all speak of the outer terms."""
        possible = [each for each in cases if not is_false(each.condition)]
        if len(possible) < 2:
            return possible[0] if possible else ERROR
        kinds, result = {each.kind for each in possible}, self.draft.fresh("value")
        kind = "text" if kinds <= set(TEXTS) else "resource" if kinds <= set(RESOURCES) else ""
        formula = either(self.closed(assigned(result, each), result, *outer) for each in possible)
        return Value(result, kinds.pop() if len(kinds) == 1 else kind, formula)
