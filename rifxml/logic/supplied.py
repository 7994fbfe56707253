"""Externals that a Python caller supplies: how they see values, and what they may give back."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral
from typing import Any, TypeAlias

from ..diagnostics import clip
from ..diagnostics.depth import unless_retried
from ..standard import iri
from ..standard.datatypes import lexical_fault, xsd_types
from ..standard.names import IRI, PLAIN_LITERAL, RIF, STRING, XS, abbreviate
from ..syntax.presentation.printing.spelling import Speller
from .calendar import Duration, Moment
from .numerals import as_single
from .values import Other, Value, canonical, constant, of, show, symbol

# The keys are IRIs, as `str` or as rdflib's URIRef.
Externals: TypeAlias = Mapping[Any, Callable[..., Any]]
# Gives the constant that one of rdflib's blank nodes is.
Blank: TypeAlias = Callable[[Any], Value]


class SuppliedFailure(Exception):
    """Its text ends a sentence that starts with the external's name."""


class Opaque(str):
    """How a supplied external sees a term that Python has no type for. It may return one."""

    value: Value


def by_text(externals: Externals | None) -> Externals:
    """A URIRef is not equal to its own text, and would not be found."""
    return {str(name): function for name, function in (externals or {}).items()}


def call_supplied(
    function: Callable[..., Any],
    names: Sequence[str],
    values: Sequence[Value],
    blank: Blank | None = None,
) -> Any:
    natives = list(map(to_python, values))
    try:
        result = function(**dict(zip(names, natives, strict=True))) if names else function(*natives)
        return _from_python(result, blank)
    except SuppliedFailure:
        raise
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


def _from_python(result: Any, blank: Blank | None) -> Any:
    if isinstance(result, list | tuple):
        return [_from_python(each, blank) for each in result]
    if isinstance(result, Opaque):
        return result.value
    if isinstance(result, Integral) and not isinstance(result, int):
        return int(result)  # such as numpy's
    if isinstance(result, date | time | timedelta):
        return _literal(result, *_as_time(result))
    if "rdflib" in sys.modules and isinstance(result, sys.modules["rdflib"].term.Node):
        return _from_rdflib(result, blank)
    if type(result).__module__.startswith("elementpath") and not isinstance(result, int | str):
        name = str(getattr(result, "name", ""))
        if name == "float":
            return as_single(float(result))
        return constant(XS + name, str(result)) if XS + name in xsd_types() else result
    return result


def _as_time(given: date | time | timedelta) -> tuple[str, str]:
    """Its datatype and its text."""
    if isinstance(given, timedelta):
        size = abs(given)
        # pandas counts nanoseconds too.
        nanoseconds = 1000 * size.microseconds + getattr(size, "nanoseconds", 0)
        seconds = Decimal(f"{size.seconds}.{nanoseconds:09}")
        text = f"{'-' * (given < timedelta())}P{size.days}DT{seconds:f}S"
        return XS + "dayTimeDuration", canonical(constant(XS + "dayTimeDuration", text)).text
    kind = "dateTime" if isinstance(given, datetime) else "date"
    return XS + ("time" if isinstance(given, time) else kind), given.isoformat()


def _from_rdflib(term: Any, blank: Blank | None) -> Any:
    from rdflib import BNode, Literal, URIRef

    if isinstance(term, URIRef):
        if fault := iri.absolute_fault(str(term)):
            raise _no_value(term, fault)
        return symbol(IRI, str(term))
    if isinstance(term, BNode) and blank:
        return blank(term)
    if not isinstance(term, Literal):
        raise _no_value(term, "only an IRI or a literal can stand here")
    if term.language:
        return _literal(term, PLAIN_LITERAL, f"{str(term)}@{term.language}")
    if (space := str(term.datatype or STRING)).startswith(RIF):
        raise _no_value(term, "RDF has no such datatype")
    value = _literal(term, space, str(term))
    # A predicate may give its truth as a literal.
    return value.native if value.kind == "boolean" else value


def _literal(result: Any, space: str, text: str) -> Value:
    if iri.absolute_fault(space) or lexical_fault(space, text) is not None:
        raise _no_value(result, f'"{clip(text)}" is not a valid {clip(abbreviate(space), 120)}')
    return constant(space, text)


def _no_value(result: Any, why: str) -> SuppliedFailure:
    return SuppliedFailure(f"returned {clip(repr(result), 120)}, which is no RIF value: {why}")
