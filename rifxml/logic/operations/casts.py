"""Guards and casts, which take a value of any type."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...standard.datatypes import lexical_fault
from ...standard.names import IRI, PLAIN_LITERAL, XML_LITERAL, XS
from ..calendar import DURATIONS, Duration, Moment
from ..numerals import as_double, as_single, decimal_text, floating_text
from ..values import INTEGERS, STRINGS, Other, Value, constant, in_datatype, is_literal, of, respelt


def is_in(datatype: str, value: Value) -> bool:
    return in_datatype(value, datatype)


def is_not_in(datatype: str, value: Value) -> bool:
    return is_literal(value) and not in_datatype(value, datatype)


def not_identical(a: Value, b: Value) -> bool:
    return is_literal(a) and is_literal(b) and a != b


def iri_string(iri: Value, text: Value) -> bool:
    return iri.space == IRI and text == of(iri.text)


def concat(*values: Value) -> str:
    return "".join(map(_text, values))


def cast(datatype: str, value: Value) -> Value | None:
    """The result has the datatype, and its canonical form there."""
    if (result := _cast(datatype, value)) is None or result.native is None:
        return result
    return (
        result if datatype == PLAIN_LITERAL else respelt(result, datatype, of(result.native).text)
    )


def _cast(datatype: str, value: Value) -> Value | None:
    name = datatype.removeprefix(XS)
    if datatype in (PLAIN_LITERAL, XML_LITERAL) and in_datatype(value, datatype):
        return value
    if datatype == PLAIN_LITERAL:
        return of(_text(value))
    if value.kind == "string" or name in STRINGS or datatype == XML_LITERAL:
        text = _text(value) if datatype == XML_LITERAL else _spaced_for(name, _text(value))
        return constant(datatype, text) if lexical_fault(datatype, text) is None else None
    converted = _converted(value.native, name)
    result = None if converted is None else of(converted)
    return result if result is not None and in_datatype(result, datatype) else None


def _text(value: Value) -> str:
    native = value.native
    if native is None:
        raise ValueError(value)
    if isinstance(native, bool):
        return str(native).lower()
    if isinstance(native, float):
        return floating_text(native)
    return decimal_text(native) if isinstance(native, int | Decimal) else str(native)


def _spaced_for(datatype: str, text: str) -> str:
    if datatype == "string":
        return text
    text = re.sub("[\t\r\n]", " ", text)
    return text if datatype == "normalizedString" else re.sub(" +", " ", text).strip(" ")


def _converted(native: Any, name: str) -> Any:
    """A value that is no string, as near to the datatype as XPath takes it."""
    if isinstance(native, int | Decimal | float):
        return _from_number(int(native) if isinstance(native, bool) else native, name)
    if isinstance(native, Duration) and name in DURATIONS:
        if name == "yearMonthDuration":
            return Duration(name, months=native.months)
        return Duration(name, seconds=native.seconds)
    if isinstance(native, Moment) and native.kind == "dateTime" and name == "date":
        return replace(native, kind=name, clock=Fraction(0))
    if isinstance(native, Moment) and native.kind == "dateTime" and name == "time":
        return Moment(name, clock=native.clock, zone=native.zone)
    if isinstance(native, Moment) and native.kind == "date" and name.startswith("dateTime"):
        return replace(native, kind="dateTime")
    if isinstance(native, Other) and isinstance(native.content, bytes) and name.endswith("Binary"):
        return Other(name, native.content)
    return native


def _from_number(number: int | Decimal | float, name: str) -> Any:
    if name in INTEGERS:
        return math.trunc(number)
    if name == "decimal":
        return Decimal(number)
    if name == "boolean":
        return bool(number) and number == number  # NaN alone differs from itself
    return as_single(number) if name == "float" else as_double(number)
