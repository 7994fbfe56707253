"""The two ways to start a job's process: as a fork, and where there is none, as a new Python."""

import os
import select
import signal
import sys
import threading
from abc import ABC, abstractmethod
from contextlib import suppress
from queue import Empty, Queue
from typing import IO, Any

from ...store.database import is_safe_to_fork
from .child import Child, forked
from .messages import Job, receive, send
from .transfer import Transfer
from .watch import Watch

_START = f"""import sys
sys.path[:] = sys.argv[2:]
from {forked.__module__} import spawned
spawned(int(sys.argv[1]))"""


class Process(ABC):
    """A job's process, as its parent sees it."""

    to_child: IO[bytes]

    @abstractmethod
    def receive(self, seconds: float) -> bytearray | None:
        """The next message, or None if none starts in time. EOFError if the process has ended."""

    def send(self, data: bytes) -> None:
        # If it has ended, the next `receive` says so.
        with suppress(OSError):
            send(self.to_child, data)

    @abstractmethod
    def status(self) -> int | None:
        """How it has ended, if that is known. The number of a signal is negative."""

    @abstractmethod
    def close(self) -> None:
        """End it, whatever it is doing."""


def start(job: Job[Any], watch: Watch, transfer: Transfer) -> Process:
    with is_safe_to_fork() as is_safe:
        if is_safe and hasattr(os, "fork"):
            return _Forked(job, watch)
    return _Spawned(transfer.dumps((job, watch.bounds)))


class _Forked(Process):
    def __init__(self, job: Job[Any], watch: Watch) -> None:
        (up_read, up_write), (down_read, down_write) = os.pipe(), os.pipe()
        self.from_child, self.to_child = _unbuffered(up_read, "rb"), _unbuffered(down_write, "wb")
        parent, self.has_ended = os.getpid(), False
        with _unbuffered(down_read, "rb") as from_parent, _unbuffered(up_write, "wb") as to_parent:
            self.id = os.fork()
            if not self.id:
                self.from_child.close()
                self.to_child.close()
                forked(Child(parent, from_parent, to_parent), job, watch)
        self.waiter = select.poll()
        self.waiter.register(self.from_child, select.POLLIN)

    def receive(self, seconds: float) -> bytearray | None:
        return receive(self.from_child) if self.waiter.poll(1000 * seconds) else None

    def status(self) -> int | None:
        self.has_ended = True
        try:
            return os.waitstatus_to_exitcode(os.waitpid(self.id, 0)[1])
        except ChildProcessError:
            return None  # the caller's program reaps its children itself

    def close(self) -> None:
        if not self.has_ended:
            with suppress(ProcessLookupError):
                os.kill(self.id, signal.SIGKILL)
            self.status()
        self.from_child.close()
        self.to_child.close()


class _Spawned(Process):
    """Windows cannot wait for a pipe with a timeout, so a thread reads it."""

    def __init__(self, job: bytes) -> None:
        import subprocess

        paths = [each for each in sys.path if isinstance(each, str)]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(os.getpid()), *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
        assert self.process.stdin and self.process.stdout
        self.from_child, self.to_child = self.process.stdout, self.process.stdin
        # One at a time, so that a child that prints without end has to wait for its listener.
        self.messages: Queue[bytearray | None] = Queue(1)
        self.reader = threading.Thread(target=self.read, args=(job,), daemon=True)
        self.reader.start()

    def read(self, job: bytes) -> None:
        try:
            self.send(job)
            with suppress(EOFError, OSError):
                while True:
                    self.messages.put(receive(self.from_child))
        finally:
            self.messages.put(None)

    def receive(self, seconds: float) -> bytearray | None:
        try:
            if (data := self.messages.get(timeout=seconds)) is None:
                raise EOFError
        except Empty:
            return None
        return data

    def status(self) -> int | None:
        return self.process.wait()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        while self.reader.is_alive():
            with suppress(Empty):
                self.messages.get_nowait()
            self.reader.join(0.001)
        self.from_child.close()
        self.to_child.close()


def _unbuffered(descriptor: int, mode: str) -> IO[bytes]:
    return open(descriptor, mode, buffering=0)
