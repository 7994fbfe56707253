"""The strings that a text or an attribute allows. A qualified name is written {namespace}name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import xmlschema
from lxml import etree

from ..standard.names import SPACE, XSD
from .facets import Facets, facets_of
from .languages import examples
from .samples import COMMON, edge_samples

NAMESPACE = re.compile(r"\{([^{}\s]+)\}")
_MOST_ENUMERATED = 2000


@dataclass(frozen=True)
class Values:
    """A simple type, with what a declaration adds to it."""

    type: Any
    fixed: str | None = None
    may_be_empty: bool = False  # an element with a default or fixed value takes it when empty
    default: str | None = None
    spelling: str | None = None  # the fixed value as it is written, if it may not be a name at all

    @property
    def facets(self) -> Facets:
        return facets_of(self.type)

    def accepts(self, text: str) -> bool:
        if self.may_be_empty and not text:
            return True
        if self.facets.is_qualified:
            return self.accepts_names(" ".join(text.split()))
        if not _is_valid(self.type, text):
            return False
        return self.fixed is None or _value(self.type, text) == _value(self.type, self.fixed)

    def accepts_names(self, text: str) -> bool:
        listed = [self.fixed] if self.fixed is not None else self.facets.names
        if listed:
            return text in listed
        text = NAMESPACE.sub("", text)
        # A witness declares the prefixes that it uses.
        return _is_valid(self.type, text, dict.fromkeys(re.findall(r"(\S+?):", text), "urn:any"))

    def surely_accepts(self, text: str) -> bool:
        """xmlschema is lenient with some literals, such as 1_0, so libxml2 is asked too."""
        if self.may_be_empty and not text:
            return True
        if self.fixed is not None and _other_spaces(text) != _other_spaces(self.fixed):
            return False
        return self.accepts(text) and _is_literal(self.type, text)

    @cached_property
    def sample(self) -> str | None:
        """None if there is provably none. Where none is found, a string that may fail."""
        for test in self.surely_accepts, self.accepts:
            if (found := next(filter(test, self.candidates()), None)) is not None:
                return found
        return None if self.spelt_out() == [] or self.facets.is_empty() else ""

    def candidates(self) -> Iterator[str]:
        yield from [self.fixed] if self.fixed is not None else []
        item = None if self.facets.item is None else Values(self.facets.item).sample
        yield from edge_samples(self.type, item or "a")
        yield from COMMON
        for each in self.facets, *self.facets.parts:
            yield from examples(each, [None])

    def spelt_out(self) -> list[str] | None:
        """A spelling of each value, if there are few. One is left out only if it is surely none."""
        facets = self.facets
        if self.fixed is not None:
            return [self.fixed]
        if facets.enumeration is not None:
            # In other types, a value may be allowed in some other spelling.
            exact = facets.primitive == "string" or (facets.is_integer and not facets.patterns)
            listed = facets.names or facets.enumeration
            return [each for each in listed if not exact or _is_valid(self.type, each)]
        if facets.primitive == "boolean":
            return ["true", "false"]
        low, high = facets.whole_range()
        if facets.is_integer and high - low < _MOST_ENUMERATED:
            return [str(n) for n in range(int(low), int(high) + 1)]
        return None


def built_in(name: str) -> Any:
    return xmlschema.XMLSchema10.meta_schema.types[name]  # type: ignore[union-attr]


def describe(values: Values) -> str:
    facets = values.facets
    if values.fixed == "":
        return "empty content"
    if values.fixed is not None:
        return f'the fixed value "{values.fixed}"'
    if facets.patterns:
        return "the pattern " + " and ".join(sorted("|".join(sorted(p)) for p in facets.patterns))
    if facets.members or facets.item is not None:
        return "a union type" if facets.members else "a list type"
    plain = values.type.name == f"{{{XSD}}}{facets.built_ins[0]}"
    return f"xs:{facets.built_ins[0]}" if plain else f"a restriction of xs:{facets.built_ins[0]}"


def _other_spaces(text: str) -> list[str]:
    """The characters that xmlschema strips as white space, though XML does not."""
    return [each for each in text if each.isspace() and each not in SPACE]


def _is_valid(simple_type: Any, text: str, prefixes: dict[str, str] | None = None) -> bool:
    with suppress(ArithmeticError, ValueError):
        return bool(simple_type.is_valid(text, namespaces=prefixes))
    return False


def _value(simple_type: Any, text: str) -> Any:
    value = simple_type.decode(text, validation="lax", datetime_types=True, binary_types=True)[0]
    # Python takes True for 1, and NaN for no value at all.
    return "NaN" if value != value else (value, isinstance(value, bool))


def _is_literal(simple_type: Any, text: str) -> bool:
    """Whether libxml2 takes the text for the built-in type at the base."""
    facets = facets_of(simple_type)
    if facets.item is not None:
        return all(_is_literal(facets.item, each) for each in re.findall(f"[^{SPACE}]+", text))
    if facets.members:
        return any(Values(each).surely_accepts(text) for each in facets.members)
    element = etree.Element("value")
    try:
        element.text = NAMESPACE.sub("", text) if facets.is_qualified else text
    except ValueError:
        return False
    validator = _validator("QName" if facets.is_qualified else facets.built_ins[0])
    return validator.validate(element) and not facets.rounds_out_of_bounds(text)


@cache
def _validator(name: str) -> etree.XMLSchema:
    declaration = f'<x:element name="value" type="x:{name}"/>'
    return etree.XMLSchema(etree.XML(f'<x:schema xmlns:x="{XSD}">{declaration}</x:schema>'))
