"""Jena's arithmetic: in doubles if an argument is a float or a double, and otherwise in integers.

So a decimal loses its fraction, and `quotient(20, 3, ?x)` gives 6.
"""

from collections.abc import Callable

from ...logic.values import of
from ...standard.names import DOUBLE, XS
from ..importing.formulas import (
    Const,
    Node,
    Term,
    all_of,
    any_of,
    call,
    cast,
    equal,
    integer,
    test,
)
from .conditions import Conditions

_ONE = Const("1e0", DOUBLE)


def widened(term: Term) -> Term:
    """A float as the double that Jena makes of it. RIF would narrow a decimal beside it instead."""
    if not isinstance(term, Const) or term.space != XS + "float" or not (value := term.value()):
        return term
    if float(term.text) != value.native:
        return cast("double", term)
    return Const(
        term.text + "e0" * (term.text[-1].isdigit() and "e" not in term.text.lower()), DOUBLE
    )


def operation(
    whole: str, floating: str, body: Conditions, a: Term, b: Term, to: Term
) -> list[Node]:
    """`whole` and `floating` are RIF's functions for the two cases."""
    body.require(a, b)
    body.draft.differs("arithmetic")
    kinds = _is_double(body, a), _is_double(body, b)
    if body.is_open(to) and (True in kinds or None not in kinds):
        body.is_double[to] = True in kinds
    body.result(to, "numeric")
    return [
        _by_type(
            body,
            a,
            b,
            lambda x, y, is_whole: equal(to, call(whole if is_whole else floating, x, y)),
        )
    ]


def extreme(order: str, other: str, body: Conditions, a: Term, b: Term, to: Term) -> list[Node]:
    """The first if it stands in `order` to the second, and the second in the `other` case."""
    body.require(a, b)
    body.bind(to)
    body.draft.differs("arithmetic")

    def choice(x: Term, y: Term, _: bool) -> Node:
        cases = (order, a), (other, b)
        return any_of(all_of([test(f"numeric-{o}", x, y), equal(to, term)]) for o, term in cases)

    return [_by_type(body, a, b, choice)]


def add_one(body: Conditions, number: Term, following: Term) -> list[Node]:
    """It works in either direction, and drops the fraction of any number."""
    given, to, step = (following, number, -1) if body.is_open(number) else (number, following, 1)
    body.require(given)
    body.draft.differs("arithmetic")
    if body.is_open(to):
        body.is_double[to] = False
    whole = given if _is_whole(body, given) else call("numeric-integer-divide", given, integer(1))
    return [body.computed(to, call("numeric-add", whole, integer(step)), "numeric")]


def _by_type(body: Conditions, a: Term, b: Term, use: Callable[[Term, Term, bool], Node]) -> Node:
    """`use` is given the operands as Jena has them, and whether they are integers."""
    kinds = _is_double(body, a), _is_double(body, b)
    unknown = dict.fromkeys(t for t, kind in zip((a, b), kinds, strict=True) if kind is None)
    branches = []
    if True not in kinds:
        x, y = (each if _is_whole(body, each) else cast("integer", each) for each in (a, b))
        tests = [test("is-literal-decimal", each) for each in unknown]
        branches.append(all_of([*tests, use(x, y, True)]))
    if True in kinds or unknown:
        tests = [test(f"is-literal-{each}", t) for t in unknown for each in ("double", "float")]
        x, y = _as_double(a), _as_double(b)
        if not any(body.is_double.get(t) or _is_number(t) for t in (a, b)):
            # Two floats would give a float. A cast would also take a string for a number.
            x = call("numeric-multiply", a, _ONE)
        branches.append(all_of([*[any_of(tests)] * (True not in kinds), use(x, y, False)]))
    return any_of(branches)


def _is_number(term: Term) -> bool:
    value = term.value() if isinstance(term, Const) else None
    return value is not None and value.kind in ("decimal", "double", "float")


def _is_double(body: Conditions, term: Term) -> bool | None:
    """Whether it makes Jena compute in doubles, if that is known."""
    if isinstance(term, Const) and _is_number(term):
        return term.space in (DOUBLE, XS + "float")
    return body.is_double.get(term)


def _is_whole(body: Conditions, term: Term) -> bool:
    if isinstance(term, Const):
        return (value := term.value()) is not None and type(value.native) is int
    return body.is_double.get(term) is False


def _as_double(term: Term) -> Term:
    if isinstance(term, Const) and (value := term.value()) and value.kind == "decimal":
        return Const(of(value.native).text + "e0", DOUBLE)
    return widened(term)
