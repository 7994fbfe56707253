"""The job's side: it keeps to its memory, and does not outlive its parent."""

import gc
import math
import mmap
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from typing import IO, Any, NoReturn

from ...diagnostics.depth import recursion_room
from .messages import End, Job, Message, Pulse, Request, Result, Started, receive, send
from .transfer import Transfer
from .watch import OutOfBounds, Watch

_PULSE_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1


class Child:
    """The process that does a job. `parent` is the id of the one that waits for it."""

    def __init__(self, parent: int, from_parent: IO[bytes], to_parent: IO[bytes]) -> None:
        self.parent, self.from_parent, self.to_parent = parent, from_parent, to_parent
        self.transfer, self.lock = Transfer([], self.call), threading.Lock()

    def tell(self, message: Message) -> None:
        data = self.transfer.dumps(message)
        with self.lock:
            send(self.to_parent, data)

    def hear(self) -> Any:
        return self.transfer.loads(receive(self.from_parent))

    def call(self, function: int, *arguments: Any) -> Any:
        self.tell(Request(function, arguments))
        return self.hear()

    def work(self, job: Job[Any], watch: Watch, shares_memory: bool) -> None:
        for number in signal.SIGINT, signal.SIGTERM:
            signal.signal(number, signal.SIG_DFL)
        self.tell(Started())
        # A second thread makes malloc slower, so there is none where the system can do its work.
        if not (self.ends_with_parent() and shares_memory):
            threading.Thread(target=self.pulse, args=(watch,), daemon=True).start()
        gc.disable()
        if sys.platform != "win32":
            watch.on_new_limits = partial(_confine, watch, _address_space())
            watch.on_new_limits()
        error: Exception | None = None
        try:
            with recursion_room(deep=True):
                for result in job(watch, partial(self.call, 0)):
                    self.tell(Result(result))
        except MemoryError:
            error = OutOfBounds("memory")
        except RecursionError:
            error = OutOfBounds("depth")
        except Exception as raised:
            error = raised
        self.tell(Pulse(watch.memory[:]))
        self.tell(End(error))

    def ends_with_parent(self) -> bool:
        """Ask Linux to end this process when the parent ends. Gives whether it will."""
        if sys.platform != "linux":
            return False
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            is_set = ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0) == 0
            return bool(is_set and os.getppid() == self.parent)
        return False

    def pulse(self, watch: Watch) -> NoReturn:
        """Report until the parent is gone, which the pipe shows."""
        try:
            while True:
                with suppress(MemoryError):
                    self.tell(Pulse(watch.memory[:]))
                time.sleep(_PULSE_SECONDS)
        finally:
            os._exit(1)


def forked(child: Child, job: Job[Any], watch: Watch) -> NoReturn:
    """Start in a copy of the parent."""
    try:
        # A pipe of another thread's job has to close when that job's own processes end.
        low, high = sorted((child.from_parent.fileno(), child.to_parent.fileno()))
        for first, end in (3, low), (low + 1, high), (high + 1, os.sysconf("SC_OPEN_MAX")):
            if max(first, 3) < end:
                os.closerange(max(first, 3), end)
        # Where the caller has closed its streams, a pipe may have one of their numbers.
        _silence({1, 2} - {low, high})
        child.work(job, watch, shares_memory=True)
    finally:
        os._exit(0)


def spawned(parent: int) -> NoReturn:
    """Start in a new interpreter, with the pipes as its standard input and output."""
    try:
        with open(0, "rb", buffering=0) as jobs, open(os.dup(1), "wb", buffering=0) as results:
            _silence({1})
            gc.disable()
            child = Child(parent, jobs, results)
            with recursion_room(deep=True):
                job, bounds = child.hear()
            child.work(job, Watch(bounds), shares_memory=False)
    finally:
        os._exit(0)


def _silence(descriptors: set[int]) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)


def _address_space() -> int | None:
    """The bytes that this process has, where the system says."""
    with suppress(OSError, ValueError), open("/proc/self/statm") as usage:
        return int(usage.read().split()[0]) * mmap.PAGESIZE
    return None


def _confine(watch: Watch, bytes_at_first: int | None) -> None:
    import resource

    # No thread can run during a regular expression, so this ends an orphan at the latest.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(math.ceil(min(watch.most_seconds, 1e9)) + 2)
    if bytes_at_first is not None:
        _, ceiling = resource.getrlimit(resource.RLIMIT_AS)
        with suppress(OSError, ValueError, OverflowError):
            limit = bytes_at_first + watch.most_bytes + watch.reserved
            resource.setrlimit(resource.RLIMIT_AS, (limit, ceiling))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
