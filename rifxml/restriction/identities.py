"""xs:unique, xs:key and xs:keyref, in a form that compares across schemas."""

from dataclasses import dataclass, field
from typing import Any

from .paths import Paths, is_well_formed, matches, paths_of


@dataclass(frozen=True)
class Identity:
    """An identity constraint, with its paths taken apart."""

    name: str
    kind: str
    selector: Paths
    fields: tuple[Paths, ...]
    refer: "Identity | None" = None
    # The last steps that lead to the values which it compares.
    compared: frozenset[str] = field(default=frozenset(), compare=False)
    # The paths that XSD does not allow, as they are written, since their steps are only a guess.
    malformed: tuple[str, ...] = ()

    def implies(self, other: "Identity") -> bool:
        """Whether it asks at least as much, of the same values."""
        if self.malformed != other.malformed:
            return False
        if self.fields != other.fields or not self.selector >= other.selector:
            return False
        if self.refer is not None and other.refer is not None:
            mine, theirs = self.refer, other.refer
            same_steps = (mine.selector, mine.fields) == (theirs.selector, theirs.fields)
            return same_steps and mine.malformed == theirs.malformed
        return self.is_as_strict(other)

    def is_as_strict(self, other: "Identity") -> bool:
        """Whether it would imply a key or an xs:unique, if their paths selected the same nodes."""
        kinds = self.kind in (other.kind, "key") and other.refer is None
        return kinds and len(self.fields) == len(other.fields)

    def compares(self, name: str) -> bool:
        """Whether an element, or with @ an attribute, may give one of its values."""
        return any(matches(step, name) for step in self.compared)


def identity_of(constraint: Any) -> Identity:
    selector = paths_of(constraint.selector)
    fields = tuple(map(paths_of, constraint.fields))
    kind = constraint.elem.tag.rpartition("}")[2]
    refer = identity_of(constraint.refer) if kind == "keyref" else None
    whole = (start + rest for start in selector for each in fields for rest in each)
    compared = frozenset("*" if path[-1:] in ((), ("//",)) else path[-1] for path in whole)
    sources = constraint.selector, *constraint.fields
    malformed = tuple(each.elem.get("xpath") for each in sources if not is_well_formed(each))
    return Identity(constraint.name, kind, selector, fields, refer, compared, malformed)


def names_tested(constraint: Any) -> list[str]:
    """The steps of its paths that name something, or a namespace."""
    sources = filter(is_well_formed, (constraint.selector, *constraint.fields))
    steps = {step for each in sources for path in paths_of(each) for step in path}
    return sorted(steps - {"//", "*", "@*"})
