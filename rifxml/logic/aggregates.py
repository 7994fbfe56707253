"""What an aggregate's variables are for, and what it makes of a bag of values.

The reading is SQL's. It is our own, since the Recommendation's text on it was not at hand.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import reduce
from typing import Any, NamedTuple

from ..standard.names import DECLARE, EXISTS, SENTENCE, VAR, Element, local_name
from .calendar import Duration, Moment
from .numerals import Number
from .operations import numbers
from .values import Value, canonical, list_of, of
from .variables import AGGREGATE_TAGS, BINDERS, Variables, declared_by

_NUMERIC = "decimal", "double", "float"  # in the order in which they are added


class Reading(NamedTuple):
    """The parts of an aggregate. Each variable is given by its declaration."""

    function: str
    value: Element
    # The bag has the value once for each distinct binding of it and of these.
    counted: list[Element]
    groups: list[Element]
    condition: Element  # without its outermost Exists
    # Those of `counted` that are declared outside, and are neither listed nor used there.
    unlisted: list[Element]


def read_aggregate(aggregate: Element, variables: Variables) -> Reading:
    declaration, condition = variables.declaration, aggregate[-1][0]
    value, *listed = (declaration[role[0]] for role in aggregate.iterchildren(DECLARE))
    own = {each for binder in aggregate.iter(*BINDERS) for each in declared_by(binder)}
    counted = (
        list(dict.fromkeys(map(declaration.__getitem__, declared_by(condition))))
        if condition.tag == EXISTS
        else []
    )
    if counted:
        condition = condition[-1][0]
    inside = free_in(condition, variables)
    outside = _used_outside(aggregate, variables)
    shared = [each for each in dict.fromkeys([*listed, *inside]) if each not in own]
    unlisted = [each for each in shared if each not in listed and each not in outside]
    groups = [each for each in shared if each not in unlisted]
    counted = [each for each in counted if each in inside] + unlisted
    return Reading(local_name(aggregate), value, counted, groups, condition, unlisted)


def free_in(element: Element, variables: Variables) -> dict[Element, None]:
    """The variables that a term or formula depends on. Of an aggregate, they are its groups."""
    if element.tag == VAR:
        return {variables.declaration[element]: None}
    if element.tag in AGGREGATE_TAGS:
        return dict.fromkeys(read_aggregate(element, variables).groups)
    found = {each: None for child in element for each in free_in(child, variables)}
    for each in declared_by(element) if element.tag in BINDERS else ():
        found.pop(variables.declaration[each], None)
    return found


def _used_outside(aggregate: Element, variables: Variables) -> set[Element]:
    sentence = next(aggregate.iterancestors(SENTENCE), None)
    whole = aggregate.getroottree().getroot() if sentence is None else sentence
    # An aggregate around this one uses the variable that it declares.
    quantifiers = (each for each in whole.iter(*BINDERS) if each.tag not in AGGREGATE_TAGS)
    no_uses = {each for binder in quantifiers for each in declared_by(binder)}
    no_uses.update(aggregate.iter(VAR))
    return {variables.declaration[each] for each in whole.iter(VAR) if each not in no_uses}


class Misfit(Exception):
    """A value is outside an aggregate's domain: no number, or not comparable with the others."""

    def __init__(self, value: Value) -> None:
        self.value = value


def aggregated(function: str, bag: Sequence[Value]) -> Value | None:
    """The aggregate of a bag, in whatever order it is. None if an empty one has no such value.

    It may raise Misfit, or TooLarge.
    """
    if function == "Count":
        return of(len(bag))
    values = sorted(bag, key=order_of)
    if function in ("Set", "Bag"):
        return list_of(dict.fromkeys(values) if function == "Set" else values)
    if function in ("Min", "Max"):
        return _extreme(values, -1 if function == "Max" else 0) if values else None
    if function == "Prod":
        return of(_folded(numbers.multiply, values, 1))
    total = _folded(numbers.add, values, 0)
    if function == "Sum":
        return of(total)
    return of(numbers.divide(total, len(values))) if values else None


def _folded(step: Callable[[Number, Number], Number], values: list[Value], unit: int) -> Number:
    """Decimals go first, which are exact, and floats last, so that no double has their precision.

    Each kind is in order, so they always round alike.
    """
    for value in values:
        if value.kind not in _NUMERIC:
            raise Misfit(value)
    natives = [each.native for each in sorted(values, key=lambda v: _NUMERIC.index(v.kind))]
    return reduce(step, natives) if natives else unit


def _extreme(values: list[Value], end: int) -> Value:
    for value in values:
        if _scale(value) is None or _scale(value) != _scale(values[0]):
            raise Misfit(value)
    scales = {bool(v.native.months) for v in values if v.kind == "duration" and any(v[1:])}
    if len(scales) > 1:
        raise Misfit(values[-1])
    # As in XPath, one NaN makes the result NaN. It is sorted last.
    return values[-1] if values[-1].native != values[-1].native else values[end]


def _scale(value: Value) -> str | None:
    """What the values that can be compared with this one have in common."""
    if value.kind in _NUMERIC:
        return "number"
    if isinstance(value.native, Duration):
        return None if value.native.months and value.native.seconds else value.kind
    return value.kind if value.kind in ("string", "boolean", "dateTime", "date", "time") else None


def order_of(value: Value) -> tuple[Any, ...]:
    """A key for any values: numbers by size, then the other literals, names and compound terms."""
    native, kind = value.native, value.kind
    if kind in _NUMERIC:
        is_nan = native != native
        # Comparing a Decimal with a float would depend on the thread's context.
        size = 0 if is_nan else Decimal(native) if isinstance(native, float) else native
        return 0, is_nan, size, kind, value.text if kind != "decimal" else ""
    if isinstance(native, Moment):
        return 1, kind, native.instant, native.zone is None, native.zone or 0
    if isinstance(native, Duration):
        return 1, kind, native.months, native.seconds
    if value.space:
        return (
            (2, value.space, value.text, value[3])
            if kind == "symbol"
            else (1, kind, canonical(value).text)
        )
    return 3, kind, [_order_of_part(part) for part in value[1:]]


def _order_of_part(part: Any) -> tuple[Any, ...]:
    if isinstance(part, Value):
        return order_of(part)
    if isinstance(part, frozenset):
        return 4, sorted((_order_of_part(key), order_of(value), n) for (key, value), n in part)
    return 5, str(part)
