"""The entries of a numbering that are of the rarer kinds, so that no step has to walk them all."""

from collections.abc import Hashable, Sequence
from typing import Any

from ..logic.calendar import MOMENTS
from ..logic.values import Value
from ..standard.names import LOCAL
from .form import OURS
from .term_shapes import NEW

# A profile's own constants, other local ones, new nodes, and all other terms with parts.
# The kind of a date or a time is MOMENT with its zone.
OF_A_PROFILE, LOCALS, NEW_NODES, COMPOUNDS, MOMENT = "ours", "local", "new", "compound", "moment"
_MOMENTS = frozenset(MOMENTS)


class Census:
    """The numbers of each kind, in order. It has looked at the first `seen` entries."""

    def __init__(self) -> None:
        self.kinds: dict[Hashable, list[int]] = {}
        self.seen = 0

    def __copy__(self) -> "Census":
        twin = Census()
        twin.kinds, twin.seen = {kind: [*own] for kind, own in self.kinds.items()}, self.seen
        return twin

    def of(self, entries: Sequence[Any]) -> dict[Hashable, list[int]]:
        # An earlier count may have been interrupted.
        self.back_to(self.seen)
        for number, entry in enumerate(entries[self.seen :], self.seen):
            if not isinstance(entry, Value):
                kind: Hashable = NEW_NODES if entry.shape.kind == NEW else COMPOUNDS
            elif entry.space == LOCAL:
                kind = OF_A_PROFILE if entry[3] == OURS else LOCALS
            elif entry[0] in _MOMENTS:
                kind = MOMENT, entry.native.zone
            else:
                continue
            self.kinds.setdefault(kind, []).append(number)
        self.seen = len(entries)
        return self.kinds

    def back_to(self, size: int) -> None:
        self.seen = min(self.seen, size)
        for numbers in self.kinds.values():
            while numbers and numbers[-1] >= size:
                numbers.pop()
