"""What running a plan needs of a database. The rest of the plan's SQL is the same for each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

# A cluster sends so many rows to each machine, by way of its driver.
_MOST_BROADCAST = 50_000


class Table(NamedTuple):
    """What can stand after FROM, and how many rows it has."""

    sql: str
    size: int


class Dialect(Protocol):
    """A database of numbers. A table that grows has a last column, `stamp`."""

    def rows(self, query: str) -> list[tuple[Any, ...]]: ...

    def count(self, source: str) -> int: ...

    def empty_table(self, columns: Iterable[str]) -> str: ...

    def append_stamped(
        self, name: str, columns: Sequence[str], query: str, stamp: int, by_key: bool
    ) -> int:
        """Gives the number of rows. `by_key`, a search for one value of c0 can skip most."""

    def missing_from(self, table: str, candidates: str, columns: str) -> str:
        """A query for the few candidates that a large table lacks."""

    def drop(self, *names: str) -> None: ...


def broadcast(alias: str, size: float) -> str:
    """A hint that spares a cluster the shuffling of a join's large side. DuckDB skips it."""
    return f"/*+ BROADCAST({alias}) */ " * (size <= _MOST_BROADCAST)
