"""Run a job in a process of its own, within bounds of time and memory.

clingo cannot be interrupted while it grounds one large join, and neither can a regular expression.
A forked process can always be ended. Where there is no fork, the job checks the bounds itself.
"""

import gc
import math
import mmap
import os
import pickle
import select
import signal
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple, NoReturn

from ..diagnostics.depth import recursion_room
from ..diagnostics.limits import MAX_FACTS, MAX_SOLVER_BYTES

_POLL_SECONDS = 0.1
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
    """Its argument is `time`, `facts`, `memory` or `depth`."""


class Watch:
    """What a job is doing, in memory that both processes see."""

    _LATEST, _BUSIEST, _MOST_VALUES, _ATOMS = range(4)

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.deadline = bounds, time.monotonic() + bounds.seconds
        self.cells = memoryview(mmap.mmap(-1, 4 * 8)).cast("q")
        self.cells[self._LATEST] = -1

    def enter(self, rule: int) -> None:
        self.cells[self._LATEST] = rule

    def solving(self) -> None:
        """The rules are ground, so none is to blame from here on."""
        self.cells[self._LATEST], self.cells[self._MOST_VALUES] = -1, 0

    def made(self, rule: int, values: int) -> None:
        if values > self.cells[self._MOST_VALUES]:
            self.cells[self._BUSIEST], self.cells[self._MOST_VALUES] = rule, values

    def check(self, atoms: int = 0) -> None:
        self.cells[self._ATOMS] = max(atoms, self.cells[self._ATOMS])
        if atoms > _ATOMS_FOR_A_FACT * self.bounds.facts + _SPARE_ATOMS:
            raise OutOfBounds("facts")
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


# A job yields its results one by one. It is given a way to have the caller's process serve a call.
Job = Callable[[Callable[..., Any]], Iterator[Any]]


def supervised(
    job: Job, watch: Watch, serve: Callable[..., Any], progress: Callable[[int], None]
) -> Generator[Any, None, None]:
    """The job's results. `serve` runs here, so that the caller's functions keep their state."""
    if not hasattr(os, "fork"):
        yield from _bounded(job(serve))
        return
    (up_read, up_write), (down_read, down_write) = os.pipe(), os.pipe()
    with (
        open(up_read, "rb", buffering=0) as from_child,
        open(down_write, "wb") as to_child,
        open(down_read, "rb", buffering=0) as from_parent,
        open(up_write, "wb") as to_parent,
    ):
        if not (child := os.fork()):
            _work(job, watch, from_parent, to_parent)
        try:
            to_parent.close()
            while (message := _await(from_child, watch, progress))[0] != "end":
                if message[0] == "raise":
                    raise message[1]
                if message[0] == "serve":
                    _send(to_child, serve(*message[1]))
                else:
                    yield message[1]
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _await(stream: BinaryIO, watch: Watch, progress: Callable[[int], None]) -> Any:
    waiter = select.poll()
    waiter.register(stream, select.POLLIN)
    while not waiter.poll(1000 * _POLL_SECONDS):
        watch.check()
        progress(watch.atoms)
    try:
        return _receive(stream)
    except EOFError:
        # Native code ends a process that runs out of memory or stack.
        watch.check()
        raise OutOfBounds("memory") from None


def _work(job: Job, watch: Watch, from_parent: BinaryIO, to_parent: BinaryIO) -> NoReturn:
    def serve(*request: Any) -> Any:
        _send(to_parent, ("serve", request))
        return _receive(from_parent)

    try:
        _confine(watch.bounds, (from_parent.fileno(), to_parent.fileno()))
        try:
            with recursion_room(deep=True):
                for result in _bounded(job(serve)):
                    _send(to_parent, ("result", result))
            _send(to_parent, ("end",))
        except Exception as error:
            _send(to_parent, ("raise", error))
    finally:
        os._exit(0)


def _bounded(results: Iterator[Any]) -> Iterator[Any]:
    try:
        yield from results
    except MemoryError:
        raise OutOfBounds("memory") from None
    except RecursionError:
        raise OutOfBounds("depth") from None


def _confine(bounds: Bounds, in_use: tuple[int, int]) -> None:
    import resource

    for number in signal.SIGINT, signal.SIGALRM:
        signal.signal(number, signal.SIG_DFL)
    # It ends by itself even if its parent is killed.
    signal.alarm(min(math.ceil(min(bounds.seconds, 1e9)) + 2, 10**9))
    gc.disable()
    with suppress(OSError, ValueError), open("/proc/self/statm") as usage:
        limit = int(usage.read().split()[0]) * mmap.PAGESIZE + bounds.memory
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    silence = os.open(os.devnull, os.O_RDWR)
    # Where the caller has closed its streams, a pipe may have one of their numbers.
    for descriptor in {1, 2}.difference(in_use):
        os.dup2(silence, descriptor)


def _send(stream: BinaryIO, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.write(len(data).to_bytes(8))
    stream.write(data)
    stream.flush()


def _receive(stream: BinaryIO) -> Any:
    def exactly(size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            if not (piece := stream.read(min(size - len(data), 1 << 16))):
                raise EOFError
            data += piece
        return data

    return pickle.loads(exactly(int.from_bytes(exactly(8))))
