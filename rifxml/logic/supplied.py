"""Externals that a Python caller supplies: how they see values, and what they may give back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from ..diagnostics import clip
from ..diagnostics.depth import unless_retried
from ..standard.datatypes import xsd_types
from ..standard.names import XS
from ..syntax.presentation.printing.spelling import Speller
from .calendar import Duration, Moment
from .numerals import as_single
from .values import Other, Value, canonical, constant, of, show

Externals: TypeAlias = Mapping[str, Callable[..., Any]]


class SuppliedFailure(Exception):
    """Its text ends a sentence that starts with the external's name."""


class Opaque(str):
    """How a supplied external sees a term that Python has no type for. It may return one."""

    value: Value


def call_supplied(
    function: Callable[..., Any], names: Sequence[str], values: Sequence[Value]
) -> Any:
    natives = list(map(to_python, values))
    try:
        if names:
            return _from_python(function(**dict(zip(names, natives, strict=True))))
        return _from_python(function(*natives))
    except Exception as error:
        unless_retried(error)
        raise SuppliedFailure(f"raised {type(error).__name__}: {clip(str(error))}") from error


def returned_value(result: Any) -> Value:
    try:
        value = of(result)
        # Half of a surrogate pair is no character, and could not be written.
        "".join(_texts(value)).encode()
        return value
    except (TypeError, ValueError, ArithmeticError):
        raise SuppliedFailure(f"returned {clip(repr(result))}, which is no RIF value") from None


def _texts(value: Value) -> Iterator[str]:
    yield value.text
    yield from (text for item in value[1:] if isinstance(item, Value) for text in _texts(item))


def to_python(value: Value) -> Any:
    if value.kind == "list":
        return list(map(to_python, value[1:]))
    if isinstance(value.native, Moment | Duration | Other) or value.kind == "float":
        # The datatype may be a dialect's own.
        known = value if value.space in xsd_types() else canonical(value)
        return xsd_types()[known.space].make(known.text, xsd_version="1.1")
    if value.native is not None:
        return value.native
    opaque = Opaque(value.text if value.space else show(value, Speller({}, {}, invents=False)))
    opaque.value = value
    return opaque


def _from_python(result: Any) -> Any:
    if isinstance(result, list | tuple):
        return list(map(_from_python, result))
    if isinstance(result, Opaque):
        return result.value
    if type(result).__module__.startswith("elementpath") and not isinstance(result, int | str):
        name = str(getattr(result, "name", ""))
        if name == "float":
            return as_single(float(result))
        return constant(XS + name, str(result)) if XS + name in xsd_types() else result
    return result
