"""The externals that only the profiles' rules call, apart from `differ`."""

from collections.abc import Callable

from ..logic.values import Value, in_datatype, is_literal, of
from ..standard import built_ins
from ..standard.names import IRI, LANG_STRING, XML_LITERAL

# RIF has no built-ins for RDF 1.1's type of the tagged strings.
DATATYPES = (*built_ins.DATATYPES, LANG_STRING)


def _is_datatype(value: Value) -> bool:
    return value.space == IRI and value.text in DATATYPES


def _is_ill_typed(value: Value) -> bool:
    return value.kind == "symbol" and value.space in DATATYPES


TESTS: dict[str, Callable[..., bool]] = {
    "is-datatype": _is_datatype,
    "is-zero": lambda value: value == of(0),
    "is-one": lambda value: value == of(1),
    "is-literal": is_literal,
    "is-no-literal": lambda value: not is_literal(value),
    "is-ill-typed": _is_ill_typed,
    "is-ill-typed-xml": lambda value: _is_ill_typed(value) and value.space == XML_LITERAL,
    "in-datatype": lambda value, name: _is_datatype(name) and in_datatype(value, name.text),
    "outside-datatype": lambda value, name: (
        _is_datatype(name)
        and (_is_ill_typed(value) or is_literal(value) and not in_datatype(value, name.text))
    ),
}
