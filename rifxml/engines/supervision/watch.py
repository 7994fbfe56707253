"""The bounds of a job, and how far it has come."""

import mmap
import time
from typing import NamedTuple

from ...diagnostics.limits import MAX_FACTS, MAX_SOLVER_BYTES

# The solver holds several atoms of its own for each fact that a call leads to.
_ATOMS_FOR_A_FACT, _SPARE_ATOMS = 8, 10_000
# A rule that has made this many values is the one to blame, whichever ran last.
_MANY_VALUES = 8


class Bounds(NamedTuple):
    seconds: float
    facts: int

    @property
    def memory(self) -> int:
        return MAX_SOLVER_BYTES * max(self.facts, MAX_FACTS) // MAX_FACTS


class OutOfBounds(Exception):
    """A job has passed a bound: `time`, `facts`, `answers`, `memory` or `depth`."""


class Watch:
    """What a job is doing, in memory that a forked process shares with its parent."""

    _LATEST, _BUSIEST, _MOST_VALUES, _ATOMS = range(4)

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.memory = bounds, mmap.mmap(-1, 4 * 8)
        self.cells = memoryview(self.memory).cast("q")
        self.cells[self._LATEST] = -1
        self.start()

    def start(self) -> None:
        self.deadline = time.monotonic() + self.bounds.seconds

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
        if atoms > _ATOMS_FOR_A_FACT * self.bounds.facts + _SPARE_ATOMS:
            raise OutOfBounds("facts")

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfBounds("time")

    @property
    def atoms(self) -> int:
        return self.cells[self._ATOMS]

    @property
    def culprit(self) -> int | None:
        """The number of the rule that kept firing."""
        is_runaway = self.cells[self._MOST_VALUES] >= max(_MANY_VALUES, self.atoms // 100)
        rule = self.cells[self._BUSIEST if is_runaway else self._LATEST]
        return rule if rule >= 0 else None
