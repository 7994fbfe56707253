"""The choices of a listing as SQL, for facts that stay in a database."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Protocol

from ...rules.form import FRAME, MEMBER, SUBCLASS, Row, Shape
from . import trivia
from .selection import LINKS


class Lines(Protocol):
    """Facts as N-Triples."""

    def left_out(self, trivia: trivia.Trivia) -> Iterator[tuple[int, tuple[Shape, Row]]]:
        """For each shape with facts of the user's that are no triples: how many, and the first."""

    def pieces(self) -> Iterator[bytes]:
        """The lines in order, and each once."""


class Stored(Protocol):
    """The facts of a listing that Python does not hold."""

    @property
    def size(self) -> int: ...

    def fetched(self) -> dict[Shape, dict[Row, None]]: ...

    def lines(self, more: Iterable[str]) -> AbstractContextManager[Lines]:
        """Together with those of the facts that Python does hold."""


class Choices:
    """`number_of` gives that of one of the standard's IRIs. A fact's columns are c0, c1 and c2."""

    def __init__(self, number_of: Callable[[str], int]) -> None:
        self.number_of = number_of

    def as_triple(self, shape: Shape) -> tuple[str, str, str]:
        """The predicate, the subject and the object of a fact of this shape."""
        if shape == FRAME:
            return "c0", "c1", "c2"
        key = str(self.number_of(LINKS[shape]))
        return (key, "c1", "c0") if shape == MEMBER else (key, "c0", "c1")

    def restated(self, shape: Shape, given: Mapping[Shape, str]) -> str:
        """A membership and its rdf:type triple are one fact, so one makes the other no news."""
        found = []
        for linked, name in LINKS.items():
            key, step = self.number_of(name), -1 if linked == MEMBER else 1
            if shape == FRAME and given.get(linked):
                subject, value = ["c0", "c1"][::step]
                columns = f"{key} AS c0, {subject} AS c1, {value} AS c2"
                found.append(f"SELECT {columns} FROM ({given[linked]})")
            elif shape == linked and given.get(FRAME):
                first, second = ["c1", "c2"][::step]
                columns = f"{first} AS c0, {second} AS c1"
                found.append(f"SELECT {columns} FROM ({given[FRAME]}) f WHERE f.c0 = {key}")
        return " UNION ALL ".join(found)

    def is_trivial(self, shape: Shape, is_literal: Callable[[str], str]) -> str:
        """The test of Trivia. `is_literal` gives the test of a column."""

        def among(column: str, iris: Iterable[str]) -> str:
            return f"{column} IN ({', '.join(str(self.number_of(each)) for each in iris)})"

        key, subject, value = self.as_triple(shape)
        return f"""(({among(key, trivia.REFLEXIVE)} AND {subject} = {value})
            OR ({among(key, trivia.TO_A_CLASS)} AND {among(value, trivia.OF_EVERYTHING)})
            OR ({among(key, [LINKS[SUBCLASS]])} AND {among(subject, [trivia.NOTHING])})
            OR ({among(key, [LINKS[MEMBER]])} AND {among(value, trivia.OF_LITERALS)}
                AND {is_literal(subject)}))"""
