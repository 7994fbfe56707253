"""The caller's side: it keeps the time, serves calls, and passes the results on."""

import signal
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any, TypeVar

from ...diagnostics.depth import deep_if_needed
from .messages import End, Job, Message, Pulse, Request, Result, Started
from .processes import Process, start
from .transfer import Transfer
from .watch import Watch

T = TypeVar("T")

_POLL_SECONDS = 0.1
_CRASHES = ("SIGABRT", "SIGSEGV", "SIGBUS", "SIGILL", "SIGFPE")


class Died(Exception):
    """A job's process has ended without a word. The text says how."""

    def __init__(self, status: int | None) -> None:
        how = "ended" if not status else f"ended with status {status}"
        self.has_crashed = False
        with suppress(ValueError):
            name = signal.Signals(-(status or 0)).name
            self.has_crashed = name in _CRASHES
            how = f"{'crashed with' if self.has_crashed else 'was killed by'} the signal {name}"
        super().__init__(how)


def supervised(
    job: Job[T], watch: Watch, serve: Callable[..., Any], progress: Callable[[], None]
) -> Generator[T, None, None]:
    """The job's results. `serve` runs here, so that the caller's functions keep their state."""
    process, transfer = _started(job, watch, serve)
    with closing(process):
        is_timed, shown_at = False, time.monotonic()
        while True:
            if is_timed:
                watch.check_time()
            if time.monotonic() - shown_at >= _POLL_SECONDS:
                progress()
                shown_at = time.monotonic()
            match _next(process, transfer, watch):
                case Started():
                    is_timed = True
                    watch.start()
                case Pulse(cells):
                    watch.memory[:] = cells
                case Request(function, arguments):
                    process.send(transfer.dumps(transfer.functions[function](*arguments)))
                case Result(value):
                    yield value
                case End(None):
                    return
                case End(Exception() as error):
                    raise error


@deep_if_needed
def _started(job: Job[T], watch: Watch, serve: Callable[..., Any]) -> tuple[Process, Transfer]:
    transfer = Transfer([serve])
    return start(job, watch, transfer), transfer


def _next(process: Process, transfer: Transfer, watch: Watch) -> Message | None:
    try:
        data = process.receive(_POLL_SECONDS)
    except EOFError:
        watch.check_time()
        raise Died(process.status()) from None
    return None if data is None else transfer.loads(data)
