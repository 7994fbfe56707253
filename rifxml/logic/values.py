"""The elements of a domain. Two terms denote the same one exactly when their values are equal."""

import math
from binascii import a2b_base64, b2a_base64
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from ..standard.datatypes import lexical_fault
from ..standard.names import (
    DECIMAL,
    DOUBLE,
    INTEGER,
    LANG_STRING,
    LOCAL,
    PLAIN_LITERAL,
    STRING,
    TEXT,
    XML_LITERAL,
    XS,
)
from ..standard.spaces import Spaces
from ..syntax.presentation.printing.spelling import Speller, name
from .calendar import DURATIONS, MOMENTS, Duration, Moment
from .numerals import Single, as_single, decimal_text, shortest

# The least and the greatest value of each type of integer.
INTEGERS: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}
STRINGS = frozenset(
    ("string", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN")
) | {"ID", "IDREF", "ENTITY"}


class Other(NamedTuple):
    """An xs:anyURI, which is no string, or one of the two types of bytes."""

    kind: str
    content: str | bytes

    def __str__(self) -> str:
        if isinstance(self.content, str):
            return self.content
        if self.kind == "hexBinary":
            return self.content.hex().upper()
        return b2a_base64(self.content, newline=False).decode()


class Value(tuple[Any, ...]):
    """A kind and its parts. Being a tuple keeps comparing and hashing out of Python.

    A constant also has the symbol space and text that it was written with, and a literal has
    a Python object for it.
    """

    space = text = ""
    native: Any = None

    @property
    def kind(self) -> str:
        return str(self[0])


def _constant(key: tuple[Any, ...], space: str, text: str, native: Any = None) -> Value:
    value = Value(key)
    value.space, value.text, value.native = space, text, native
    return value


def constant(space: str, text: str, document: int = 0) -> Value:
    """The text is in the lexical space. Each document has its own local constants."""
    if space in (PLAIN_LITERAL, TEXT):
        words, _, language = text.rpartition("@")
        return _constant(("text", words, language.lower()), space, text) if language else of(words)
    if space == XML_LITERAL:
        return _constant(("XMLLiteral", text), space, text)
    native = _parse(space.removeprefix(XS), text) if space.startswith(XS) else None
    if native is None:
        return symbol(space, text, document if space == LOCAL else 0)
    value = of(native)
    value.space, value.text = space, text
    return value


def constant_in(spaces: Spaces, space: str, text: str, document: int = 0) -> Value:
    """Likewise in a dialect. A datatype of its own has its base's values, or else its own."""
    if (own := spaces.get(space)) is None or not own.is_datatype:
        return constant(spaces.name(space), text, document)
    if own.base:
        return constant(own.base, text)
    return _constant(("own", own.name, text), own.name, text)


def symbol(space: str, text: str, document: int = 0) -> Value:
    """A constant that is known only by its name."""
    return _constant(("symbol", space, text, document), space, text)


def _parse(datatype: str, text: str) -> Any:
    if datatype in STRINGS:
        return text
    if datatype in INTEGERS or datatype == "decimal":
        return Decimal(text)
    if datatype == "double":
        return float(text)
    if datatype == "float":
        double = float(text)
        return as_single(Decimal(text) if double and math.isfinite(double) else double)
    if datatype == "boolean":
        return text in ("true", "1")
    if datatype.removesuffix("Stamp") in MOMENTS:
        return Moment.parse(datatype.removesuffix("Stamp"), text)
    if datatype in DURATIONS:
        return Duration.parse(datatype, text)
    if datatype in ("hexBinary", "base64Binary"):
        return Other(datatype, (bytes.fromhex if datatype == "hexBinary" else a2b_base64)(text))
    return Other(datatype, text) if datatype == "anyURI" else None


def of(native: Any) -> Value:
    """The value of a Python object."""
    if isinstance(native, Value):
        return native
    if isinstance(native, bool):
        return _constant(("boolean", native), XS + "boolean", str(native).lower(), native)
    if isinstance(native, int | Decimal):
        whole = int(native)
        space, number = (INTEGER, whole) if whole == native else (DECIMAL, native)
        return _constant(("decimal", number), space, decimal_text(number), number)
    if isinstance(native, float):
        return _floating(native)
    if isinstance(native, str):
        return _constant(("string", str(native)), STRING, str(native), str(native))
    if isinstance(native, Duration):
        key: tuple[Any, ...] = "duration", native.months, native.seconds
    elif isinstance(native, Moment):
        # In XSD 1.1, one instant in two zones is equal but not identical, and RIF's = is identity.
        key = native.kind, native.zone, native.instant
    elif isinstance(native, Other):
        key = tuple(native)
    elif isinstance(native, list | tuple):
        return list_of(map(of, native))
    else:
        raise TypeError(f"{type(native).__name__} is no RIF value")
    return _constant(key, XS + native.kind, str(native), native)


def respelt(value: Value, space: str, text: str) -> Value:
    """The same constant, written in another way."""
    return _constant(tuple(value), space, text, value.native)


def canonical(value: Value) -> Value:
    """A constant in the one spelling that depends on nothing but its value."""
    native = value.native
    if value.kind == "text":
        return respelt(value, PLAIN_LITERAL, "@".join(value[1:]))
    if isinstance(native, Duration):
        kind = "yearMonthDuration" if not native.seconds else "duration"
        return of(replace(native, kind=kind if native.months else "dayTimeDuration"))
    if isinstance(native, Decimal):
        return of(Decimal(decimal_text(native)))
    return value if native is None else of(native)


def _floating(native: float) -> Value:
    space, double = XS + "float" if isinstance(native, Single) else DOUBLE, float(native)
    if space != DOUBLE and math.isfinite(native):
        double = float(shortest(native))
    # The text is the key, so that NaN is itself and -0 is not 0.
    text = repr(double).replace("inf", "INF").replace("nan", "NaN")
    return _constant(
        (space.removeprefix(XS), text), space, text, double if space == DOUBLE else native
    )


def list_of(items: Iterable[Value], rest: Value | None = None) -> Value:
    if rest is None or rest.kind == "list":
        return Value(("list", *items, *(rest[1:] if rest else ())))
    if rest.kind == "open list":
        return Value(("open list", *items, *rest[1:]))
    return Value(("open list", *items, rest))


def bag(pairs: Iterable[tuple[Any, Value]]) -> frozenset[tuple[tuple[Any, Value], int]]:
    """Named arguments and slots have no order, and may repeat."""
    return frozenset(Counter(pairs).items())


def is_literal(value: Value) -> bool:
    return bool(value.space) and value.kind != "symbol"


def in_datatype(value: Value, space: str) -> bool:
    """Whether a value lies in a datatype's value space, however it was written."""
    name = space.rpartition("#")[2]
    if space in (PLAIN_LITERAL, TEXT, LANG_STRING):
        return value.kind == "text" or (value.kind == "string" and space == PLAIN_LITERAL)
    if not space.startswith(XS) or not is_literal(value):
        return space == XML_LITERAL and value.kind == name
    if name in INTEGERS:
        least, greatest = INTEGERS[name]
        return type(value.native) is int and least <= value.native <= greatest
    if name in STRINGS:
        return value.kind == "string" and lexical_fault(space, value.native) is None
    if name in ("dayTimeDuration", "yearMonthDuration"):
        return value.kind == "duration" and not value[1 if name[0] == "d" else 2]
    if name == "dateTimeStamp":
        return value.kind == "dateTime" and value.native.zone is not None
    return value.kind == name


def show(value: Value, speller: Speller) -> str:
    def each(part: Any) -> str:
        return show(part, speller) if isinstance(part, Value) else name(part)

    kind, *parts = value
    if kind == "term":
        return f"_{parts[0]}" if parts[1:] else "..."
    if value.space:
        return speller.constant(value.space, value.text)
    if kind in ("named", "frame"):
        pairs = sorted(f"{each(k)} -> {each(v)}" for (k, v), n in parts[1] for _ in range(n))
        return each(parts[0]) + ("({})" if kind == "named" else "[{}]").format(" ".join(pairs))
    words = list(map(each, parts))
    if kind in ("list", "open list"):
        return f"List({' '.join(words if kind == 'list' else [*words[:-1], '|', words[-1]])})"
    if kind in ("call", "undefined"):
        return f"{words[0]}({' '.join(words[1:])})"
    return f"{{{words[0]} {kind} {words[1]}}}"
