"""Comparisons of values of any type, in terms of RIF's, which has one for each type.

A kind is numeric, string or the name of another datatype, `resource` for what is no literal, or
`other` for a literal with no order. Where a rule shows the kind of a term, only that is tried.
"""

from collections.abc import Iterable, Mapping

from ...standard.names import IRI, LOCAL, STRING, XS
from .formulas import Const, Node, Term, all_of, any_of, call, equal, integer, test

NUMBERS = ("decimal", "double", "float")
TIMES = ("dateTime", "date", "time")
DURATIONS = ("dayTimeDuration", "yearMonthDuration")
# Values of these kinds can be equal and yet not identical: 1 and 1e0, or times in two zones.
LOOSE = ("numeric", *TIMES)
ORDERED_KINDS = ("numeric", "string", *TIMES, *DURATIONS)
# Each order, with the results of func:compare that meet it.
ORDERS = {
    "less-than": (-1,),
    "greater-than": (1,),
    "less-than-or-equal": (-1, 0),
    "greater-than-or-equal": (1, 0),
}
# The commonest constants need not be parsed.
_BY_SPACE = {IRI: "resource", LOCAL: "resource", STRING: "string"}
_BY_SPACE |= {XS + name: "numeric" for name in (*NUMBERS, "integer")}


def kind_of(term: Term, kinds: Mapping[Term, str]) -> str:
    """Empty if it is not known."""
    if not isinstance(term, Const):
        return kinds.get(term, "")
    if kind := _BY_SPACE.get(term.space):
        return kind
    if (value := term.value()) is None:
        return "other"
    if value.kind == "duration":
        months, seconds = value[1:]
        # A duration of nothing is of both kinds.
        return "other" if months and seconds else DURATIONS[bool(months)] * bool(months or seconds)
    if value.kind in NUMBERS:
        return "numeric"
    return value.kind if value.kind in (*TIMES, "string") else "other"


def ordered(order: str, a: Term, b: Term, kinds: Iterable[str]) -> Node:
    branches: list[Node] = []
    for kind in kinds:
        if kind == "string":
            branches += (equal(call("compare", a, b), integer(each)) for each in ORDERS[order])
        else:
            branches.append(test(f"{kind}-{order}", a, b))
    return any_of(branches)


def same_value(a: Term, b: Term, kind: str) -> Node:
    """`kind` is that of either term."""
    if kind:
        return test(f"{kind}-equal", a, b) if kind in LOOSE else equal(a, b)
    return any_of([equal(a, b), *(test(f"{each}-equal", a, b) for each in LOOSE)])


def different_literals(a: Term, b: Term, kinds: Mapping[Term, str]) -> list[Node]:
    """The negation of `same_value` for literals. It needs no Naf, and so stays in Core."""
    first, second = kind_of(a, kinds), kind_of(b, kinds)
    known = first or second
    found = [] if known in LOOSE else [test("literal-not-identical", a, b)]
    for kind in (each for each in LOOSE if known in ("", each)):
        doubtful = (term for term, own in ((a, first), (b, second)) if own != kind)
        others = (_is_not_of(kind, term) for term in doubtful)
        found.append(any_of([test(f"{kind}-not-equal", a, b), *others]))
    return found


def _is_not_of(kind: str, term: Term) -> Node:
    datatypes = NUMBERS if kind == "numeric" else (kind,)
    return all_of(test(f"is-literal-not-{each}", term) for each in datatypes)
