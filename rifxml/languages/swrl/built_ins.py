"""SWRL's built-ins, and what each is in RIF. A result is the first argument.

The writer reads ORDERS, TESTS and FUNCTIONS backwards.
"""

import re
from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

from ...standard.built_ins import built_ins
from ...standard.names import FN, FUNC, INTEGER, MATH, abbreviate
from ..importing import java_patterns
from ..importing.comparisons import (
    DURATIONS,
    ORDERED_KINDS,
    TIMES,
    different_literals,
    ordered,
    same_value,
)
from ..importing.draft import no_form
from ..importing.formulas import Const, Node, Term, call, equal, integer, string, test
from . import calendar
from .conditions import Conditions

ORDERS = {
    "lessThan": "less-than",
    "greaterThan": "greater-than",
    "lessThanOrEqual": "less-than-or-equal",
    "greaterThanOrEqual": "greater-than-or-equal",
}
TESTS = {"contains": "contains", "startsWith": "starts-with", "endsWith": "ends-with"}
_MONTHS, _SECONDS = "yearMonthDuration", "dayTimeDuration"
# Each with RIF's function, and the kind of its result.
FUNCTIONS = {
    "add": (FUNC + "numeric-add", "numeric"),
    "subtract": (FUNC + "numeric-subtract", "numeric"),
    "multiply": (FUNC + "numeric-multiply", "numeric"),
    "divide": (FUNC + "numeric-divide", "numeric"),
    "integerDivide": (FUNC + "numeric-integer-divide", "numeric"),
    "mod": (FUNC + "numeric-mod", "numeric"),
    "abs": (FN + "abs", "numeric"),
    "ceiling": (FN + "ceiling", "numeric"),
    "floor": (FN + "floor", "numeric"),
    "round": (FN + "round", "numeric"),
    "roundHalfToEven": (FN + "round-half-to-even", "numeric"),
    "booleanNot": (FUNC + "not", "boolean"),
    "stringConcat": (FUNC + "concat", "string"),
    "substring": (FUNC + "substring", "string"),
    "stringLength": (FUNC + "string-length", "numeric"),
    "normalizeSpace": (FN + "normalize-space", "string"),
    "upperCase": (FUNC + "upper-case", "string"),
    "lowerCase": (FUNC + "lower-case", "string"),
    "substringBefore": (FUNC + "substring-before", "string"),
    "substringAfter": (FUNC + "substring-after", "string"),
    "subtractDates": (FUNC + "subtract-dates", _SECONDS),
    "subtractTimes": (FUNC + "subtract-times", _SECONDS),
    "subtractDateTimesYieldingDayTimeDuration": (FUNC + "subtract-dateTimes", _SECONDS),
    "listConcat": (FUNC + "concatenate", "list"),
    "listIntersection": (FUNC + "intersect", "list"),
    "listSubtraction": (FUNC + "except", "list"),
    "length": (FUNC + "count", "numeric"),
}
for _kind in DURATIONS:
    _name = _kind[0].upper() + _kind[1:]
    FUNCTIONS |= {
        f"add{_name}s": (f"{FUNC}add-{_kind}s", _kind),
        f"subtract{_name}s": (f"{FUNC}subtract-{_kind}s", _kind),
        f"multiply{_name}": (f"{FUNC}multiply-{_kind}", _kind),
        f"divide{_name}": (f"{FUNC}divide-{_kind}", _kind),
    }
    for _moment in TIMES[: 2 if _kind == _MONTHS else 3]:
        _to = _moment[0].upper() + _moment[1:]
        FUNCTIONS[f"add{_name}To{_to}"] = f"{FUNC}add-{_kind}-to-{_moment}", _moment
        FUNCTIONS[f"subtract{_name}From{_to}"] = f"{FUNC}subtract-{_kind}-from-{_moment}", _moment
# These take any number of operands, two at a time.
_FOLDED = ("add", "multiply", "addYearMonthDurations", "addDayTimeDurations")
# These take lists, whose items may be individuals.
OF_LISTS = (
    "listConcat",
    "listIntersection",
    "listSubtraction",
    "length",
    "member",
    "first",
    "rest",
    "empty",
)
# SWRL has these, and RIF has nothing to compute them with.
REFUSED = (
    *("sin", "cos", "tan", "translate", "resolveURI", "anyURI", "sublist"),
    "subtractDateTimesYieldingYearMonthDuration",
)
_HIGHEST_EXACT_POWER = 16
_SPECIAL = re.compile(r"[\\|.?*+(){}\[\]^$]")


class BuiltIn(NamedTuple):
    """`translate` takes the conditions so far, and then the arguments. It may raise Waiting."""

    fewest: int
    most: int | None
    translate: Callable[..., list[Node]]


def _order(name: str, body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    kind = body.kind(a, b)
    if kind and kind not in ORDERED_KINDS:
        types = (abbreviate(each.space) for each in (a, b) if isinstance(each, Const))
        raise no_form(f"swrlb:{name} on a value of the type {next(types, kind)}")
    if kind in TIMES:
        body.draft.differs("zones")
    return [ordered(ORDERS[name], a, b, [kind] if kind else ORDERED_KINDS)]


def _equal(body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    return [same_value(a, b, body.kind(a, b))]


def _not_equal(body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    if not body.kind(a, b) and body.literals.isdisjoint((a, b)):
        body.draft.differs("literals")
    return different_literals(a, b, body.draft.kinds)


def _test(name: str, body: Conditions, *terms: Term) -> list[Node]:
    body.require(*terms)
    return [test(name, *terms)]


def _function(name: str, body: Conditions, result: Term, *terms: Term) -> list[Node]:
    function, kind = FUNCTIONS[name]
    if name in _FOLDED:
        value = reduce(lambda a, b: call(function, a, b), terms[2:], call(function, *terms[:2]))
        return [body.result(result, value, kind)]
    return [body.result(result, call(function, *terms), kind)]


def _counts(name: str) -> tuple[int, int | None]:
    """Of the arguments, with the result. SWRL has no collations, and no precision for round."""
    fewest, most = built_ins()[FUNCTIONS[name][0]].counts()
    if name in _FOLDED or most is None:
        return max(fewest, 1) + 1, None
    return fewest + 1, (most if name in ("substring", "roundHalfToEven") else fewest) + 1


def _times(factor: int, body: Conditions, result: Term, number: Term) -> list[Node]:
    return [body.result(result, call("numeric-multiply", number, integer(factor)), "numeric")]


def _power(body: Conditions, result: Term, base: Term, exponent: Term) -> list[Node]:
    """math:pow always gives a double, so a small power is a product."""
    body.require(base, exponent)
    value = exponent.value() if isinstance(exponent, Const) else None
    if (
        value is not None
        and type(value.native) is int
        and 1 <= value.native <= _HIGHEST_EXACT_POWER
    ):
        return _function(
            "multiply", body, result, *[base] * value.native, *[integer(1)] * (value.native == 1)
        )
    body.draft.differs("power")
    return [body.result(result, call(MATH + "pow", base, exponent), "numeric")]


def _not(body: Conditions, a: Term, b: Term) -> list[Node]:
    result, given = (b, a) if body.is_open(b) else (a, b)
    return _function("booleanNot", body, result, given)


def _join(body: Conditions, result: Term, *parts: Term) -> list[Node]:
    body.require(*parts)
    if any(not isinstance(each, Const) and body.kind(each) != "string" for each in parts):
        body.draft.differs("spelt")
    return _function("stringConcat", body, result, *(_as_spelt(each) for each in parts))


def _as_spelt(term: Term) -> Term:
    value = term.value() if isinstance(term, Const) else None
    if value is not None and value.space == INTEGER:
        return string(str(value.native))
    return string(value[1] if value.kind == "text" else value.text) if value else term


def _same_but_for_case(body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    return [equal(call("compare", call("lower-case", a), call("lower-case", b)), integer(0))]


def _contains_in_any_case(body: Conditions, text: Term, part: Term) -> list[Node]:
    return _test("contains", body, call("lower-case", text), call("lower-case", part))


def _pattern(body: Conditions, java: Term) -> list[Term]:
    """The pattern, and then its flags if it has some."""
    if not isinstance(java, Const):
        body.draft.differs("patterns")
        return [java]
    pattern = java_patterns.translated(java.text)
    return [string(pattern.text), *[string(pattern.flags)] * bool(pattern.flags)]


def _matches(body: Conditions, text: Term, java: Term) -> list[Node]:
    body.require(text, java)
    pattern, *flags = _pattern(body, java)
    if not isinstance(pattern, Const):
        pattern = call("concat", string("^(?:"), pattern, string(")$"))
    elif re.fullmatch(r"\^(?:[^|]*[^|\\]|\([^()]*\))\$", pattern.text):
        return [test("matches", text, pattern, *flags)]
    else:
        pattern = string(java_patterns.Pattern(pattern.text, "", 0).whole())
    body.draft.differs("matches")
    return [test("matches", text, pattern, *flags)]


def _replace(body: Conditions, result: Term, text: Term, java: Term, new: Term) -> list[Node]:
    body.require(text, java, new)
    pattern, *flags = _pattern(body, java)
    is_plain = isinstance(java, Const) and not _SPECIAL.search(java.text)
    if not (is_plain and isinstance(new, Const) and not re.search(r"[\\$]", new.text)):
        body.draft.differs("replace")
    return [body.result(result, call("replace", text, pattern, new, *flags), "string")]


def _tokenize(body: Conditions, token: Term, text: Term, java: Term) -> list[Node]:
    body.require(text, java)
    body.draft.differs("tokens")
    body.bind(token)
    body.draft.kinds[token] = "string"
    return [test("list-contains", call(FN + "tokenize", text, *_pattern(body, java)), token)]


def _member(body: Conditions, item: Term, items: Term) -> list[Node]:
    body.require(items)
    body.bind(item)
    return [test("list-contains", items, item)]


def _end(function: str, place: int, body: Conditions, result: Term, items: Term) -> list[Node]:
    """The first item of a list, or the others."""
    body.require(items)
    body.bind(result)
    has_items = test("numeric-greater-than", call("count", items), integer(0))
    return [has_items, equal(result, call(function, items, integer(place)))]


def _empty(body: Conditions, items: Term) -> list[Node]:
    body.require(items)
    return [equal(call("count", items), integer(0))]


BUILT_INS = {
    "equal": BuiltIn(2, 2, _equal),
    "notEqual": BuiltIn(2, 2, _not_equal),
    **{name: BuiltIn(2, 2, partial(_order, name)) for name in ORDERS},
    **{name: BuiltIn(2, 2, partial(_test, own)) for name, own in TESTS.items()},
    **{name: BuiltIn(*_counts(name), partial(_function, name)) for name in FUNCTIONS},
    "unaryPlus": BuiltIn(2, 2, partial(_times, 1)),
    "unaryMinus": BuiltIn(2, 2, partial(_times, -1)),
    "pow": BuiltIn(3, 3, _power),
    "booleanNot": BuiltIn(2, 2, _not),
    "stringConcat": BuiltIn(2, None, _join),
    "stringEqualIgnoreCase": BuiltIn(2, 2, _same_but_for_case),
    "containsIgnoreCase": BuiltIn(2, 2, _contains_in_any_case),
    "matches": BuiltIn(2, 2, _matches),
    "replace": BuiltIn(4, 4, _replace),
    "tokenize": BuiltIn(3, 3, _tokenize),
    **{
        kind: BuiltIn(len(parts) + 1, len(parts) + 2, partial(calendar.moment, kind))
        for kind, parts in calendar.MOMENTS.items()
    },
    **{
        kind: BuiltIn(len(parts) + 1, len(parts) + 1, partial(calendar.duration, kind))
        for kind, parts in calendar.DURATIONS.items()
    },
    "member": BuiltIn(2, 2, _member),
    "first": BuiltIn(2, 2, partial(_end, "get", 0)),
    "rest": BuiltIn(2, 2, partial(_end, "sublist", 1)),
    "empty": BuiltIn(1, 1, _empty),
}
# Both spellings are in use.
for _name in "YearMonthDuration", "DayTimeDuration":
    BUILT_INS |= {f"{verb}{_name}s": BUILT_INS[verb + _name] for verb in ("multiply", "divide")}
NAMES = frozenset((*BUILT_INS, *REFUSED))
