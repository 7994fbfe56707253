"""N3's math: built-ins."""

from collections.abc import Callable
from functools import partial, reduce

from ...standard.names import FN, INTEGER, MATH
from ..importing.comparisons import DURATIONS, TIMES
from ..importing.connectives import both, either, negation
from ..importing.formulas import (
    Const,
    Node,
    Term,
    aggregate,
    call,
    cast,
    equal,
    exists,
    integer,
    test,
)
from .calls import Call, Fails

ORDERS = {
    "equalTo": "equal",
    "notEqualTo": "not-equal",
    "lessThan": "less-than",
    "greaterThan": "greater-than",
    "notGreaterThan": "less-than-or-equal",
    "notLessThan": "greater-than-or-equal",
}
# The aggregate that each is of a list whose length is not known.
REDUCERS = {"math:sum": "Sum", "math:product": "Prod", "math:max": "Max", "math:min": "Min"}
_EXACT_POWERS = range(17)
_ZERO, _ONE = integer(0), integer(1)


def _compare(order: str, c: Call, a: Term, b: Term) -> None:
    c.need(a, b)
    known = {c.kind(each) for each in (a, b)} - {"", "string"}
    kinds = [each for each in ("numeric", *TIMES[:2], DURATIONS[0]) if known <= {each}]
    a, b = c.number(a), c.number(b)
    names = ("duration" if each in DURATIONS and "than" not in order else each for each in kinds)
    tests = [test(f"{each}-{order}", a, b) for each in names]
    if order.endswith("or-equal") and any(each[0] == "NaN" for each in (a, b)):
        # It is the negation of an order, and none holds of NaN.
        tests = [test("numeric-not-equal", a, b)]
    c.add(either(tests))


def _computed(c: Call, result: Term, value: Term) -> None:
    c.draft.differs("numbers")
    c.gives(result, value, "numeric")


def _of_all(operation: str, start: Const, c: Call, items: Term, result: Term) -> None:
    if not isinstance(items, Node):
        _of_a_list(c, items, result)
        return
    c.need(items)
    numbers = list(map(c.number, items.parts))
    numbers = [start] * (2 - len(numbers)) + numbers
    _computed(c, result, reduce(partial(call, operation), numbers))


def _of_a_list(c: Call, items: Term, result: Term) -> None:
    """The aggregate counts each position of the list."""
    items, item, place = c.as_list(items), c.draft.fresh("item"), c.draft.fresh("place")
    places = call("index-of", items, item)
    members = both(test("list-contains", items, item), test("list-contains", places, place))
    number = c.draft.fresh("number")
    numbers = exists([item, place], both(members, c.in_a_bag(item, number)))
    _computed(c, result, aggregate(REDUCERS[c.name], number, [], numbers))


def _extreme(order: str, c: Call, items: Term, result: Term) -> None:
    if not isinstance(items, Node):
        _of_a_list(c, items, result)
        return
    c.need(items)
    numbers, best = list(map(c.number, items.parts)), c.fresh("best")
    c.add(either(equal(best, each) for each in numbers))
    c.add(*(test(f"numeric-{order}-or-equal", best, each) for each in numbers))
    _computed(c, result, best)


def _of_two(compute: Callable[[Call, Term, Term], Term], c: Call, pair: Term, result: Term) -> None:
    c.need(pair)
    _computed(c, result, compute(c, *map(c.number, c.items(pair, 2))))


def _on_integers(c: Call, *numbers: Term) -> None:
    if any(isinstance(each, Const) and each.space != INTEGER for each in numbers):
        raise Fails
    c.add(*(test("is-literal-integer", each) for each in numbers if not isinstance(each, Const)))


def _remainder(c: Call, a: Term, b: Term) -> Term:
    """It has the sign of the divisor, where RIF's has that of the dividend."""
    _on_integers(c, a, b)
    return call("numeric-mod", call("numeric-add", call("numeric-mod", a, b), b), b)


def _whole_quotient(c: Call, a: Term, b: Term) -> Term:
    """It is rounded downwards."""
    return call("numeric-integer-divide", call("numeric-subtract", a, _remainder(c, a, b)), b)


def _power(c: Call, base: Term, exponent: Term) -> Term:
    """Exact for a small constant exponent, and for integers that a double can hold."""
    if (
        isinstance(exponent, Const)
        and exponent.space == INTEGER
        and int(exponent.text[:9]) in _EXACT_POWERS
    ):
        factors: list[Term] = [base] * int(exponent.text) or [
            call("numeric-add", call("numeric-multiply", base, _ZERO), _ONE)
        ]
        return reduce(partial(call, "numeric-multiply"), factors)
    power, result = call(MATH + "pow", base, exponent), c.fresh("power")
    is_whole = both(
        *(test("is-literal-integer", each) for each in (base, exponent)),
        test("numeric-greater-than-or-equal", exponent, _ZERO),
        test("numeric-less-than", call(FN + "abs", power), integer(2**53)),
    )
    cases = (is_whole, cast("integer", power)), (negation(is_whole), power)
    c.add(either(both(when, equal(result, value)) for when, value in cases))
    return result


def _of_one(compute: Callable[[Term], Term], c: Call, number: Term, result: Term) -> None:
    _computed(c, result, compute(c.number(number)))


def _negation(c: Call, a: Term, b: Term) -> None:
    given, result = (b, a) if c.is_ready(b) and not c.is_ready(a) else (a, b)
    _computed(c, result, call("numeric-multiply", c.number(given), integer(-1)))


def _plain(name: str) -> Callable[[Call, Term, Term], Term]:
    return lambda c, a, b: call(name, a, b)


BUILT_INS: dict[str, Callable[[Call, Term, Term], None]] = {
    **{f"math:{name}": partial(_compare, order) for name, order in ORDERS.items()},
    "math:sum": partial(_of_all, "numeric-add", _ZERO),
    "math:product": partial(_of_all, "numeric-multiply", _ONE),
    "math:max": partial(_extreme, "greater-than"),
    "math:min": partial(_extreme, "less-than"),
    "math:difference": partial(_of_two, _plain("numeric-subtract")),
    "math:quotient": partial(_of_two, _plain("numeric-divide")),
    "math:integerQuotient": partial(_of_two, _whole_quotient),
    "math:remainder": partial(_of_two, _remainder),
    "math:exponentiation": partial(_of_two, _power),
    "math:negation": _negation,
    "math:absoluteValue": partial(_of_one, partial(call, FN + "abs")),
    "math:rounded": partial(_of_one, partial(call, FN + "round")),
    "math:floor": partial(_of_one, lambda each: cast("integer", call(FN + "floor", each))),
    "math:ceiling": partial(_of_one, lambda each: cast("integer", call(FN + "ceiling", each))),
}
