"""The identity constraints in force at a place, and whether both schemas feed them alike.

The same constraint can hold in one schema and fail in another: 1 and 01 are two strings, and one
integer.
"""

from typing import NamedTuple

from .facets import Facets
from .identities import Identity
from .types import Nil, Type, local
from .values import Values


class Scope(NamedTuple):
    wide: frozenset[Identity] = frozenset()
    # The keys that a narrow xs:keyref, and the wide one that it stands for, refer to.
    keys: frozenset[tuple[Identity, Identity]] = frozenset()

    def entering(self, narrow: Type, wide: Type) -> "Scope":
        if not wide.identities:
            return self
        keys = {
            (own.refer, each.refer)
            for each in wide.identities
            for own in narrow.identities
            if own.refer and each.refer and own.implies(each)
        }
        return Scope(self.wide.union(wide.identities), self.keys | keys)

    def compares(self, name: str) -> bool:
        return any(each.compares(name) for each in self.wide)

    def doubt(self, name: str, narrow: Type, wide: Type) -> str:
        for own, key in self.keys:
            if (own in narrow.identities) != (key in wide.identities):
                return f"where the identity constraint {local(key.name)} collects its values"
        unlike = [
            f"the attribute {local(each)}"
            for each in (wide.attributes if self.wide else ())
            if self.compares(f"@{each}") and not _attribute_is_alike(each, narrow, wide)
        ]
        # A skipped element is not seen by a constraint.
        skipped = self.wide and (narrow.nil is Nil.IGNORED) != (wide.nil is Nil.IGNORED)
        if skipped or (self.compares(name) and not _text_is_alike(narrow, wide)):
            unlike.append("its text")
        return f"whether an identity constraint compares {unlike[0]} alike" if unlike else ""


def _attribute_is_alike(name: str, narrow: Type, wide: Type) -> bool:
    if name not in narrow.attributes:
        return wide.attributes[name].default is None
    # An attribute with no type gives a constraint no value.
    if (name in narrow.untyped) != (name in wide.untyped):
        return False
    return _are_alike(narrow.attributes[name], wide.attributes[name])


def _text_is_alike(narrow: Type, wide: Type) -> bool:
    if narrow.nil != wide.nil:
        return False
    if isinstance(narrow.text, Values) and isinstance(wide.text, Values):
        return _are_alike(narrow.text, wide.text)
    return narrow.text == wide.text


def _are_alike(narrow: Values, wide: Values) -> bool:
    return narrow.default == wide.default and _equate_alike(narrow.facets, wide.facets)


def _equate_alike(n: Facets, w: Facets) -> bool:
    if n.members or w.members:
        return n.parts == w.parts
    same = (n.primitive, n.space_rule) == (w.primitive, w.space_rule)
    return same and all(map(_equate_alike, n.parts, w.parts))
