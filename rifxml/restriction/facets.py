"""A simple type, flattened to its facets."""

import math
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from xmlschema.validators import XsdAtomicBuiltin

from ..standard.names import XSD
from .patterns import Matcher, Undecided

_SPACE_RULES = ("preserve", "replace", "collapse")
# Built-in types whose rules are not all in facets that xmlschema shows, from narrow to wide.
_NAME_TYPES = ("language", "NCName", "Name", "NMTOKEN")
_OTHER_BUILT_INS = [f"{{{XSD}}}{each}" for each in ("anySimpleType", "anyAtomicType")]
_QUALIFIED = ("QName", "NOTATION")


@dataclass
class Facets:
    """A simple type, flattened. Two that are equal allow the same strings."""

    primitive: str = ""
    built_ins: list[str] = field(default_factory=list)  # nearest first
    space_rule: int = 0
    patterns: set[frozenset[str]] = field(default_factory=set)
    enumeration: list[str] | None = None
    names: list[str] = field(default_factory=list)  # the enumeration, if it has qualified names
    bounds: list[tuple[str, Any]] = field(default_factory=list)
    least_length: int = 0
    most_length: float = math.inf
    total_digits: float = math.inf
    fraction_digits: float = math.inf
    members: list[Any] = field(default_factory=list, compare=False)
    item: Any = field(default=None, compare=False)
    parts: list["Facets"] = field(default_factory=list)

    @property
    def is_integer(self) -> bool:
        return "integer" in self.built_ins

    @property
    def is_qualified(self) -> bool:
        """Whether a value can depend on the prefixes in scope."""
        return any(each.primitive in _QUALIFIED for each in self.atoms())

    def atoms(self) -> Iterator["Facets"]:
        if not self.parts:
            yield self
        for each in self.parts:
            yield from each.atoms()

    def roles(self) -> set[str]:
        """The rules beyond its own text that a value falls under."""
        named = {name for each in self.atoms() for name in each.built_ins}
        return named & {"ID", "IDREF", "ENTITY"}

    def is_unrestricted(self) -> bool:
        limits = self.most_length, self.total_digits, self.fraction_digits
        restricted = self.patterns or self.bounds or self.least_length or min(limits) < math.inf
        return not restricted and self.enumeration is None

    def name_rank(self) -> int:
        return next((4 - i for i, name in enumerate(_NAME_TYPES) if name in self.built_ins), 0)

    def shortest(self) -> int:
        return max(self.least_length, self.name_rank() > 0)

    def whole_range(self) -> tuple[Any, Any]:
        """The least and greatest integers within a decimal type's bounds."""
        low: Any = -math.inf
        high: Any = math.inf
        if self.primitive == "decimal":
            if self.total_digits < 400:
                high = 10 ** int(self.total_digits) - 1
                low = -high
            for kind, value in self.bounds:
                strict = kind.endswith("Exclusive")
                if kind.startswith("min"):
                    low = max(low, math.floor(value) + 1 if strict else math.ceil(value))
                else:
                    high = min(high, math.ceil(value) - 1 if strict else math.floor(value))
        return low, high

    def digits(self) -> float:
        largest = max(map(abs, self.whole_range()))
        if self.fraction_digits == 0 and largest < math.inf:
            return len(str(largest))
        return self.total_digits

    def is_empty(self) -> bool:
        low, high = self.whole_range()
        return (self.fraction_digits == 0 and low > high) or self.least_length > self.most_length

    def rounds_out_of_bounds(self, text: str) -> bool:
        """Whether a literal of xs:float misses a bound once it has only single precision."""
        if self.primitive != "float" or not self.bounds:
            return False
        value = _single_precision(float(text))
        point = Facets(bounds=[("minInclusive", value), ("maxInclusive", value)])
        return not all(map(point.implies, self.bounds))

    def implies(self, bound: tuple[str, Any]) -> bool:
        kind, limit = bound
        own = self.bounds
        if self.fraction_digits == 0:
            own = list(zip(("minInclusive", "maxInclusive"), self.whole_range(), strict=True))
        for own_kind, value in own:
            # A time with a zone and one without have no sure order.
            zoned = [getattr(each, "tzinfo", None) is None for each in (value, limit)]
            if own_kind[:3] != kind[:3] or zoned[0] != zoned[1]:
                continue
            if value == limit and (own_kind.endswith("Exclusive") or kind.endswith("Inclusive")):
                return True
            if value > limit if kind.startswith("min") else value < limit:
                return True
        return False


@lru_cache(maxsize=4096)
def facets_of(simple_type: Any) -> Facets:
    found, step = Facets(), simple_type
    while step is not None and step.name != f"{{{XSD}}}anyType":
        # A user's type may be in XSD's namespace too.
        standard = isinstance(step, XsdAtomicBuiltin) or step.name in _OTHER_BUILT_INS
        if standard:
            found.built_ins.append(step.local_name)
        if not step.is_complex():
            _add_facets(found, step, standard)
        if getattr(step, "member_types", None):
            found.members = list(step.member_types)
        elif type(step).__name__ == "XsdList":
            found.item = step.item_type
        if found.members or found.item is not None:
            break
        step = step.content if step.is_complex() else step.base_type
    found.parts = [facets_of(each) for each in found.members or [found.item] if each is not None]
    if found.parts:
        found.built_ins = [*found.built_ins, "union" if found.members else "list"]
    found.built_ins = found.built_ins or ["anySimpleType"]
    found.primitive = found.built_ins[-1].replace("anySimpleType", "string")
    if found.primitive not in ("string", "union"):
        found.space_rule = 2
    if found.primitive == "float":
        found.bounds = [(kind, _single_precision(value)) for kind, value in found.bounds]
    if not found.is_qualified:
        found.names = []
    if found.is_integer:
        found.fraction_digits = 0
    return found


def _add_facets(found: Facets, step: Any, standard: bool) -> None:
    for tag, facet in step.facets.items():
        name = (tag or "").rpartition("}")[2]
        if name == "whiteSpace":
            found.space_rule = max(found.space_rule, _SPACE_RULES.index(facet.value))
        elif name == "pattern" and not standard:
            found.patterns.add(frozenset(facet.regexps))
            _match_in_linear_time(facet)
        elif name == "enumeration" and found.enumeration is None:
            found.enumeration = [each.get("value") for each in facet]
            scopes = (step.schema.source.get_nsmap(each) or {} for each in facet)
            found.names = list(map(expanded, found.enumeration, scopes))
        elif name.endswith("clusive"):
            found.bounds.append((name, facet.value))
        elif name == "totalDigits":
            found.total_digits = min(found.total_digits, facet.value)
        elif name == "fractionDigits":
            found.fraction_digits = min(found.fraction_digits, facet.value)
        if name in ("length", "minLength"):
            found.least_length = max(found.least_length, facet.value)
        if name in ("length", "maxLength"):
            found.most_length = min(found.most_length, facet.value)


def _match_in_linear_time(facet: Any) -> None:
    # The schemas that xmlschema ships are shared with its other users.
    if facet.schema.meta_schema is not None:
        with suppress(Undecided):
            facet.patterns[:] = [Matcher(each) for each in facet.regexps]


def expanded(text: str, namespaces: dict[str, str]) -> str:
    """Qualified names as {namespace}name, which needs no prefix to be in scope."""
    names = []
    for name in text.split():
        prefix, _, rest = name.rpartition(":")
        names.append(f"{{{namespaces[prefix]}}}{rest}" if namespaces.get(prefix) else name)
    return " ".join(names)


def _single_precision(value: float) -> float:
    with suppress(OverflowError):
        return float(struct.unpack("f", struct.pack("f", value))[0])
    return math.copysign(math.inf, value)
