"""The bounds of a job, and how far it has come."""

import math
import mmap
import os
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from ...diagnostics.limits import MAX_FACTS, MAX_SECONDS, MAX_SOLVER_BYTES
from ...diagnostics.memory import usual_memory

# The solver holds several atoms of its own for each fact that a call leads to.
_ATOMS_FOR_A_FACT, _SPARE_ATOMS = 8, 10_000
# A rule that has made this many values is the one to blame, whichever ran last.
_MANY_VALUES = 8


class Bounds(NamedTuple):
    """The limits that the user has given."""

    seconds: float | None = None
    facts: int | None = None
    memory: int | None = None


class OutOfBounds(Exception):
    """A job has passed a bound: `time`, `facts`, `names`, `answers`, `memory` or `depth`."""


class Watch:
    """What a job is doing, in memory that a forked process shares with its parent.

    Where the user has given no limit, a default one holds, unless the work is sure to end.
    """

    _LATEST, _BUSIEST, _MOST_VALUES, _ATOMS, _ROUND, _ENDS = range(6)

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.memory = bounds, mmap.mmap(-1, 6 * 8)
        self.cells = memoryview(self.memory).cast("q")
        self.cells[self._LATEST] = -1
        self.on_new_limits: Callable[[], None] = lambda: None
        self.is_trusting = self.has_doubted = False
        self.reserved = 0  # bytes of address space beside `most_bytes`
        self.start()

    def start(self) -> None:
        self.spent, self.checked = 0.0, time.monotonic()

    @property
    def deadline(self) -> float:
        return self.checked + self.most_seconds - self.spent

    @property
    def is_sure_to_end(self) -> bool:
        return bool(self.cells[self._ENDS])

    def expect_an_end(self, is_sure: bool, on_trust: bool = False) -> None:
        """An end that is taken `on_trust` is expected only until there is a `doubt`."""
        self.is_trusting = is_sure and on_trust
        if is_sure != self.is_sure_to_end:
            self.cells[self._ENDS] = is_sure
            self.on_new_limits()

    def doubt(self) -> None:
        if self.is_trusting:
            self.has_doubted = True
            self.expect_an_end(False)

    def leave_room_for(self, database: int) -> None:
        """DuckDB keeps to these bytes itself, but its threads reserve addresses far beyond them."""
        self.reserved = 2 * database + MAX_SOLVER_BYTES + (os.cpu_count() or 1) * 2**28
        self.on_new_limits()

    @property
    def most_seconds(self) -> float:
        return self.bounds.seconds or (math.inf if self.is_sure_to_end else MAX_SECONDS)

    @property
    def most_facts(self) -> int:
        return self.bounds.facts or (sys.maxsize if self.is_sure_to_end else MAX_FACTS)

    @property
    def most_atoms(self) -> int:
        return _ATOMS_FOR_A_FACT * self.most_facts + _SPARE_ATOMS

    @property
    def most_bytes(self) -> int:
        for_facts = MAX_SOLVER_BYTES * max(self.bounds.facts or 0, MAX_FACTS) // MAX_FACTS
        is_free = self.is_sure_to_end and not self.bounds.facts
        return self.bounds.memory or max(for_facts, usual_memory() * is_free)

    def enter(self, rule: int) -> None:
        self.cells[self._LATEST] = rule

    def solving(self) -> None:
        """The rules are ground, so none is to blame from here on."""
        self.cells[self._LATEST], self.cells[self._MOST_VALUES] = -1, 0

    def made(self, rule: int, values: int) -> None:
        if values > self.cells[self._MOST_VALUES]:
            self.cells[self._BUSIEST], self.cells[self._MOST_VALUES] = rule, values

    def count(self, atoms: int) -> None:
        self.cells[self._ATOMS] = max(atoms, self.cells[self._ATOMS])
        if atoms > self.most_atoms:
            raise OutOfBounds("facts")

    def count_facts(self, facts: int) -> None:
        if facts > self.most_facts:
            raise OutOfBounds("facts")

    def reach_round(self, number: int) -> None:
        self.cells[self._ROUND] = max(number, self.cells[self._ROUND])

    def check_time(self) -> None:
        """The default limit counts only the time in which no end was sure."""
        now, limit = time.monotonic(), self.most_seconds
        self.spent += (now - self.checked) * (limit < math.inf)
        self.checked = now
        if self.spent > limit:
            raise OutOfBounds("time")

    @property
    def atoms(self) -> int:
        return self.cells[self._ATOMS]

    @property
    def round(self) -> int:
        return self.cells[self._ROUND]

    @property
    def runaway(self) -> int | None:
        """The number of a rule that has kept on making values."""
        is_busy = self.cells[self._MOST_VALUES] >= max(_MANY_VALUES, self.atoms // 100)
        return self.cells[self._BUSIEST] if is_busy and not self.is_sure_to_end else None

    @property
    def latest(self) -> int | None:
        """The number of the rule that was at work."""
        return rule if (rule := self.cells[self._LATEST]) >= 0 else None
