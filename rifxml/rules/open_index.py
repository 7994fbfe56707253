"""An index of things by terms, any of which may be open."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from .form import Shape, Term

T = TypeVar("T")


class OpenIndex(Generic[T]):
    """Finds what may unify with some terms. A variable or a negative number is an open term."""

    def __init__(self) -> None:
        self.by_shape: dict[Shape, list[T]] = {}
        self.by_term: dict[tuple[Shape, int, int | None], list[T]] = {}

    def add(self, shape: Shape, terms: Sequence[Term], thing: T) -> None:
        self.by_shape.setdefault(shape, []).append(thing)
        for place, term in enumerate(terms):
            self.by_term.setdefault((shape, place, _constant(term)), []).append(thing)

    def like(self, shape: Shape, terms: Sequence[Term]) -> list[T]:
        """All that may unify, and some more: it goes by the one constant that leaves the fewest."""
        options = [(self.by_shape.get(shape, []), list[T]())]
        for place, constant in enumerate(map(_constant, terms)):
            if constant is not None:
                same, unknown = (self.by_term.get((shape, place, n), []) for n in (constant, None))
                options.append((same, unknown))
        same, unknown = min(options, key=lambda pair: len(pair[0]) + len(pair[1]))
        return same + unknown


def _constant(term: Term) -> int | None:
    return term if isinstance(term, int) and term >= 0 else None
