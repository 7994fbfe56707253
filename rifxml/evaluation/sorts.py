"""Which values a sorted variable ranges over."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..logic.values import Value, in_datatype

if TYPE_CHECKING:
    from ..dialects.signatures import Signatures


class Sorts:
    """A dialect's signatures are sorts too, of constants and variables."""

    def __init__(
        self, declared: "Sequence[Signatures]", members: Callable[[], Iterable[tuple[str, Value]]]
    ) -> None:
        """`members` gives each sort with a value that is written with it, or listed under it."""
        self.declared, self.members = declared, members

    def restricts(self, variable: str, written: set[str]) -> bool:
        return bool(written) or any(
            each.of_variable(variable) != {"term"} for each in self.declared
        )

    def admits(self, variable: str, written: set[str], value: Value) -> bool:
        """`written` are the sorts that stand at the variable's occurrences."""
        if not all(self.has_written_sort(value, each) for each in written):
            return False
        return all(
            each.of_variable(variable, written) <= self.names(value, each) | {"term"}
            for each in self.declared
        )

    def has_written_sort(self, value: Value, sort: str) -> bool:
        if sort in self.listed.get(value, ()) or in_datatype(value, sort):
            return True
        return any(each.of_space(sort) & self.names(value, each) for each in self.declared)

    @cached_property
    def listed(self) -> dict[Value, set[str]]:
        """The sorts that each value is written with, or that the structure lists it under."""
        found: dict[Value, set[str]] = {}
        for sort, value in self.members():
            found.setdefault(value, set()).add(sort)
        return found

    def names(self, value: Value, declared: "Signatures") -> set[str]:
        """The signatures of a value, with all those above them."""
        found = {name for sort in self.listed.get(value, ()) for name in declared.of_space(sort)}
        if value.space:
            found |= declared.of_constant(value.space, value.text)
        elif value.kind == "call":
            arguments = [("", each) for each in value[2:]]
            found |= self.results(self.names(value[1], declared), arguments, declared)
        elif value.kind == "named":
            arguments = [pair for pair, count in value[2] for _ in range(count)]
            found |= self.results(self.names(value[1], declared), arguments, declared)
        elif value.kind in ("list", "open list"):
            found.add("term")
        elif value.kind in ("frame", "#", "##", "="):
            found |= self.of_formula(value, declared)
        return {upper for name in found for upper in declared.above[name]}

    def of_formula(self, value: Value, declared: "Signatures") -> set[str]:
        """A frame has what each of its slots has."""
        operator = "->" if value.kind == "frame" else value.kind
        if operator not in declared.arrows:
            return {"atomic"}
        rows = [(value[1], *pair) for pair, _ in value[2]] if operator == "->" else [value[1:]]
        found = {arrow.result for arrow in declared.arrows[operator]}
        for row in rows:
            found &= self.results({operator}, [("", each) for each in row], declared)
        return found

    def results(
        self, operator: set[str], arguments: list[tuple[str, Value]], declared: "Signatures"
    ) -> set[str]:
        given = [(key, self.names(each, declared)) for key, each in arguments]
        arrows = (arrow for name in operator for arrow in declared.arrows[name])
        return {arrow.result for arrow in arrows if arrow.takes(given)}
