"""SWRL's built-ins that take a date, a time or a duration apart, or make one of its parts."""

from functools import reduce

from ...standard.names import INTEGER, XS
from ..importing.comparisons import same_value
from ..importing.formulas import (
    Const,
    Node,
    Term,
    Var,
    all_of,
    any_of,
    call,
    cast,
    equal,
    string,
    test,
)
from .conditions import Conditions

_DAY = (("year", ""), ("month", "-"), ("day", "-"))
_CLOCK = (("hours", ""), ("minutes", ":"), ("seconds", ":"))
# The parts of each type, and what is written before them. A time zone may follow, as a string.
MOMENTS = {"date": _DAY, "time": _CLOCK, "dateTime": (*_DAY, ("hours", "T"), *_CLOCK[1:])}
# The parts of each type, with their units.
DURATIONS = {
    "yearMonthDuration": (("years", "P1Y"), ("months", "P1M")),
    "dayTimeDuration": (
        ("days", "P1D"),
        ("hours", "PT1H"),
        ("minutes", "PT1M"),
        ("seconds", "PT1S"),
    ),
}
_ZONE = "^.+?(Z|[+-][0-9]{2}:[0-9]{2})?$"


def moment(kind: str, body: Conditions, whole: Term, *parts: Term) -> list[Node]:
    fields = MOMENTS[kind]
    numbers, zone = parts[: len(fields)], parts[len(fields) :]
    if body.is_open(whole):
        body.require(*parts)
        pieces = (
            piece
            for (name, before), number in zip(fields, numbers, strict=True)
            for piece in (*[string(before)] * bool(before), _padded(number, name == "year"))
        )
        return [body.result(whole, cast(kind, call("concat", *pieces, *zone)), kind)]
    # Pellet takes the date or the time of a dateTime too.
    kinds = [known] if (known := body.kind(whole)) in (kind, "dateTime") else [kind, "dateTime"]
    is_new = [body.is_open(each) and each not in numbers[:n] for n, each in enumerate(numbers)]
    branches = [
        all_of(
            equal(number, part) if new else same_value(number, part, "numeric")
            for (name, _), number, new in zip(fields, numbers, is_new, strict=True)
            for part in [call(f"{name}-from-{each}", whole)]
        )
        for each in dict.fromkeys(kinds)
    ]
    for number in (each for each in numbers if isinstance(each, Var) and body.is_open(each)):
        body.bound.add(number)
        body.draft.results[number] = body.draft.kinds[number] = "numeric"
    text = call("replace", cast("string", whole), string(_ZONE), string("$1"))
    return [any_of(branches), *(body.result(each, text, "string") for each in zone)]


def _padded(number: Term, is_year: bool) -> Term:
    if isinstance(number, Const) and number.space == INTEGER and number.text.isdigit():
        return string(number.text.lstrip("0").zfill(4 if is_year else 2))
    text = call("concat", string("000" if is_year else "0"), number)
    digits = "[0-9]{4,}" if is_year else r"[0-9]{2}(\..*)?"
    return call("replace", text, string(f"^0*({digits})$"), string("$1"))


def duration(kind: str, body: Conditions, whole: Term, *parts: Term) -> list[Node]:
    fields = list(zip(DURATIONS[kind], parts, strict=True))
    if not body.is_open(whole) and any(map(body.is_open, parts)):
        found = [(part, call(f"{name}-from-duration", whole)) for (name, _), part in fields]
        results = (body.result(part, value, "numeric") for part, value in found)
        return [test(f"is-literal-{kind}", whole), *results]
    amounts = (call(f"multiply-{kind}", Const(unit, XS + kind), part) for (_, unit), part in fields)
    return [body.result(whole, reduce(lambda a, b: call(f"add-{kind}s", a, b), amounts), kind)]
