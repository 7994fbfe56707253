"""What the built-ins compute. standard/built_ins.py names an operation here for each.

An operation takes its arguments as Python objects, already checked against their types. For one
that is outside its domain it gives None, or raises ValueError, LookupError or ArithmeticError.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeAlias

from ...standard import patterns
from ...standard.built_ins import OF_THE_PRESENT, built_ins
from ...standard.names import FN, PRED, XS
from ..values import Value, in_datatype, of
from . import casts, lists, numbers, order, present, rdf_terms, rounding, strings, times

# A predicate gives a bool. None means that the arguments are outside the built-in's domain.
Operation: TypeAlias = Callable[..., Value | bool | None]

_MODULES = {
    each.__name__.rpartition(".")[2]: each
    for each in (
        casts,
        lists,
        numbers,
        order,
        patterns,
        present,
        rdf_terms,
        rounding,
        strings,
        times,
    )
}
_CODE_POINTS = "http://www.w3.org/2005/xpath-functions/collation/codepoint"
_NUMERIC = ("decimal", "double", "float")

# For the types that are no XSD datatype: a value as such an argument, or None if it is none.
_ARGUMENTS: dict[str, Callable[[Value], Any]] = {
    "any": lambda value: value,
    "numeric": lambda value: value.native if value[0] in _NUMERIC else None,
    "list": lambda value: list(value[1:]) if value[0] == "list" else None,
    "collation": lambda value: _CODE_POINTS if value == ("string", _CODE_POINTS) else None,
    "PlainLiteral": lambda v: (*v[1:], "")[:2] if v[0] in ("string", "text") else None,
    "XMLLiteral": lambda value: value[1] if value[0] == "XMLLiteral" else None,
}


@cache
def operation(iri: str) -> Operation | None:
    """The operation of a built-in. An action has none. One of the present takes the instant."""
    built_in = built_ins()[iri]
    if not built_in.operation:
        return None
    module, _, name = built_in.operation.partition(".")
    function = getattr(_MODULES[module], name)
    if built_in.datatype:
        function = partial(function, built_in.datatype)
    types = [each.rstrip("?*") for each in built_in.types.split()]
    types = ["dateTime"] if iri in OF_THE_PRESENT else types
    readers = [_ARGUMENTS.get(each) or partial(_of_datatype, each) for each in types]

    def apply(*values: Value) -> Value | bool | None:
        natives = [readers[min(i, len(readers) - 1)](each) for i, each in enumerate(values)]
        try:
            result = None if None in natives else function(*natives)
        except (ValueError, LookupError, ArithmeticError):
            return None
        return result if result is None or built_in.role == "predicate" else of(result)

    return apply


def _of_datatype(name: str, value: Value) -> Any:
    if not in_datatype(value, XS + name):
        return None
    # A duration of nothing is of both kinds, however it was written.
    return replace(value.native, kind=name) if value.kind == "duration" else value.native


@cache
def works_on_lists(iri: str) -> bool:
    """Whether a built-in takes a list or makes one."""
    return built_ins()[iri].operation.startswith("lists.") or iri == FN + "tokenize"


@cache
def takes_list(iri: str, place: int) -> bool:
    """Whether a built-in looks at the items of the argument in this place."""
    built_in = built_ins()[iri]
    types = built_in.types.split()
    return types[min(place, len(types) - 1)].startswith("list") or iri == PRED + "is-list"
