"""A temporary folder that is removed however its process ends."""

import os
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from subprocess import Popen

# A process that is killed cannot tidy up. This one outlives it, and wakes when its pipe closes.
# It tries again, since the solver's process may still be writing.
_JANITOR = """import os, sys
os.read(0, 1)
import shutil, time
for _ in range(50):
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    if not os.path.exists(sys.argv[1]):
        break
    time.sleep(0.1)"""

_WHERE = ", in the folder for temporary files"

# For each `with` block of this module that is being run, the folders that were made in it.
_scopes: ContextVar[tuple[list["Folder"], ...]] = ContextVar("folders", default=())


class TemporaryFailure(OSError):
    """A temporary file could not be written or read."""

    @classmethod
    def of(cls, number: int | None, cause: str, folder: str) -> "TemporaryFailure":
        message = cause if _WHERE in cause else f"{cause}{_WHERE}"
        return cls(number, message, folder)


class Folder:
    """It goes when it is removed or collected, or when the process that made it ends."""

    def __init__(self) -> None:
        from tempfile import mkdtemp

        self.path = os.path.realpath(mkdtemp(prefix="rifxml-"))
        self._finalizer = weakref.finalize(
            self, _remove, self.path, _janitor(self.path), os.getpid()
        )
        for made in _scopes.get():
            made.append(self)

    def __getstate__(self) -> dict[str, Any]:
        """Another process may use it, but does not own it."""
        return {"path": self.path}

    def new_file(self, ending: str) -> str:
        """A name that no process has used."""
        return os.path.join(self.path, os.urandom(8).hex() + ending)

    def remove(self) -> None:
        self._finalizer()


@contextmanager
def removed_on_failure(always: bool = False) -> Iterator[None]:
    """The folders that are made meanwhile go if it raises, or `always`."""
    made: list[Folder] = []
    token = _scopes.set((*_scopes.get(), made))
    try:
        yield
        made *= always
    finally:
        _scopes.reset(token)
        for folder in made:
            folder.remove()


def _janitor(path: str) -> "Popen[bytes] | None":
    import subprocess

    # In a frozen program, the executable is no Python.
    if getattr(sys, "frozen", False) or not sys.executable:
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _JANITOR, path],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of the reach of Ctrl-C
        )
    except OSError:
        return None


def _remove(path: str, janitor: "Popen[bytes] | None", owner: int) -> None:
    import shutil

    if os.getpid() != owner:
        return
    shutil.rmtree(path, ignore_errors=True)
    if janitor is not None:
        with suppress(OSError), janitor:
            janitor.kill()
