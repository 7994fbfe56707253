"""SPARQL's comparisons and arithmetic.

A comparison is true, false or an error. So it gives the condition under which it `holds`, or else
under which it is false. The caller adds the conditions of the operands.
"""

import re

from ...standard.names import FUNC, SPARQL, XS
from ..importing import comparisons
from ..importing.comparisons import DURATIONS, ORDERED_KINDS, TIMES
from ..importing.connectives import both, either, negation
from ..importing.draft import no_form
from ..importing.formulas import FALSE, TRUE, Const, Node, call, equal, integer, test
from ..importing.rdf_terms import NO, RESOURCES, TEXTS, YES, is_a, is_number
from .values import EMPTY, ERROR, Scope, Value

ORDERS = {
    "<": "less-than",
    ">": "greater-than",
    "<=": "less-than-or-equal",
    ">=": "greater-than-or-equal",
}
ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_OPPOSITE = {"<": ">=", ">": "<=", "<=": ">", ">=": "<"}
_ZERO = integer(0)


def is_equal(scope: Scope, holds: bool, a: Value, b: Value) -> Node:
    """Literals of two known types are different. One of an unknown type may be anything."""
    a, b = (b, a) if b.kind and not (a.kind and a.kind not in RESOURCES) else (a, b)
    _note_doubts(scope, a, b)
    if holds and not (isinstance(a.term, Node) and isinstance(b.term, Node)):
        return comparisons.same_value(b.term, a.term, a.kind)
    a, b = (scope.settled(each._replace(condition=TRUE)) for each in (a, b))
    formula = comparisons.same_value(b.term, a.term, a.kind) if holds else _differ(a, b)
    return both(a.condition, b.condition, formula)


def _differ(a: Value, b: Value) -> Node:
    """If the kind of either is known, that of the first is."""
    is_other = negation(equal(b.term, a.term))
    if {a.kind, b.kind} & {*RESOURCES, "tagged"} or _is_of_xsd(a):
        return is_other
    kinds = {each.term: _plain_kind(each) for each in (a, b)}
    literals = both(*comparisons.different_literals(b.term, a.term, kinds))
    resources = either(is_a("literal", each.term, each.kind, holds=False) for each in (a, b))
    return either([literals, resources if a.kind else both(resources, is_other)])


def _plain_kind(value: Value) -> str:
    return "string" if value.kind in TEXTS else value.kind


def _is_of_xsd(value: Value) -> bool:
    """Whether it is a constant of a type that engines know and RIF does not, such as a year."""
    term = value.term
    return value.kind == "opaque" and isinstance(term, Const) and term.space.startswith(XS)


def _note_doubts(scope: Scope, a: Value, b: Value) -> None:
    kinds = {a.kind, b.kind}
    if kinds & set(RESOURCES):
        return
    if kinds <= {"", "other", "opaque"}:
        scope.draft.differs("comparisons")
    elif kinds & set(TIMES):
        scope.draft.differs("instants")
    for tag, other in (a.term, b.term), (b.term, a.term):
        is_tag = isinstance(tag, Node) and tag.parts[0] == Const(SPARQL + "lang")
        if is_tag and not (isinstance(other, Const) and re.fullmatch("[a-z]*", other.text)):
            scope.draft.differs("tags")


def is_ordered(sign: str, scope: Scope, holds: bool, a: Value, b: Value) -> Node:
    """As in Oxigraph, NaN has no order, so comparing it is an error."""
    if {a.kind, b.kind} & {"opaque", "other", "tagged"}:
        hint = "RIF orders numbers, strings, booleans, dates, times, and durations of one kind"
        raise no_form(f"{sign} on a literal of this type", hint)
    _note_doubts(scope, a, b)
    kinds = [each for each in (*ORDERED_KINDS, "boolean") if a.may_be(each) and b.may_be(each)]
    if len(kinds) > 1 or {a.kind, b.kind} & {"text", "boolean", *DURATIONS}:
        scope.draft.differs("comparisons")
    order = ORDERS[sign if holds else _OPPOSITE[sign]]
    branches = [comparisons.ordered(order, a.term, b.term, (e for e in kinds if e != "boolean"))]
    if "boolean" in kinds:
        strict = order.removesuffix("-or-equal")
        names = [strict, *["equal"] * (order != strict)]
        branches += (test(f"boolean-{each}", a.term, b.term) for each in names)
    return either(branches)


def effective_value(value: Value, holds: bool) -> Node:
    """That a value counts as true, or else as false, where a boolean is wanted."""
    term, branches = value.term, []
    if term in (YES, NO):
        return TRUE if (term == YES) == holds else FALSE
    if value.may_be("boolean"):
        branches.append(equal(term, YES if holds else NO))
    if value.may_be("string"):
        is_filled = both(
            test("is-literal-string", term), test("literal-not-identical", term, EMPTY)
        )
        branches.append(is_filled if holds else equal(term, EMPTY))
    if value.may_be("numeric"):
        signs = [test(f"numeric-{each}", term, _ZERO) for each in ("less-than", "greater-than")]
        nothing = [test("numeric-equal", term, _ZERO), test("numeric-not-equal", term, term)]
        guard = TRUE if value.kind else is_number(term)
        branches.append(both(guard, either(signs if holds else nothing)))
    return either(branches)


def arithmetic(sign: str, scope: Scope, *operands: Value) -> Value:
    if len(operands) == 1:
        return arithmetic(
            "*", scope, Value(integer(-1 if sign == "-" else 1), "numeric"), *operands
        )
    a, b = operands
    if sign in "+-" and not {a.kind, b.kind}.isdisjoint((*TIMES, *DURATIONS)):
        scope.draft.differs("sums")
        return scope.choice(_on_times(sign, a, b), a.term, b.term)
    if not (a.may_be("numeric") and b.may_be("numeric")):
        return ERROR
    if sign == "/" or (sign != "*" and not (a.kind or b.kind)):
        scope.draft.differs("digits" if sign == "/" else "sums")
    return Value(call(f"numeric-{ARITHMETIC[sign]}", a.term, b.term), "numeric")


def _on_times(sign: str, a: Value, b: Value) -> list[Value]:
    """SPARQL 1.1 has no such sums, but its engines have."""
    verb, joint = ("add", "to") if sign == "+" else ("subtract", "from")
    forms = [(f"{verb}-{each}s", each, each, each) for each in DURATIONS]
    forms += [(f"subtract-{each}s", each, each, DURATIONS[0]) for each in TIMES * (sign == "-")]
    forms += [
        (f"{verb}-{duration}-{joint}-{time}", time, duration, time)
        for time in TIMES
        for duration in DURATIONS[: 1 if time == "time" else 2]
    ]
    return [
        Value(call(FUNC + name, a.term, b.term), result)
        for name, first, second, result in forms
        if a.may_be(first) and b.may_be(second)
    ]
