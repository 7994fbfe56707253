"""A temporary folder that is removed however its process ends."""

import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol

_WHERE = ", in the folder for temporary files"

# For each `with` block of this module that is being run, the folders that were made in it.
_scopes: ContextVar[tuple[list["Temporary"], ...]] = ContextVar("folders", default=())


class TemporaryFailure(OSError):
    """A temporary file could not be written or read."""

    @classmethod
    def of(cls, number: int | None, cause: str, folder: str) -> "TemporaryFailure":
        message = cause if _WHERE in cause else f"{cause}{_WHERE}"
        return cls(number, message, folder)


class Temporary(Protocol):
    """A folder, here or on a cluster."""

    def remove(self) -> None: ...


class Folder:
    """It goes when it is removed or collected, or when the process that made it ends."""

    def __init__(self) -> None:
        from tempfile import mkdtemp

        from .janitor import janitor_for

        self.path = os.path.realpath(mkdtemp(prefix="rifxml-"))
        self._finalizer = weakref.finalize(
            self, _remove, self.path, os.getpid(), janitor_for(self.path)
        )
        note_as_temporary(self)

    def __getstate__(self) -> dict[str, Any]:
        """Another process may use it, but does not own it."""
        return {"path": self.path}

    def new_file(self, ending: str) -> str:
        """A name that no process has used."""
        return os.path.join(self.path, os.urandom(8).hex() + ending)

    def remove(self) -> None:
        self._finalizer()


def note_as_temporary(made: Temporary) -> None:
    for scope in _scopes.get():
        scope.append(made)


@contextmanager
def removed_on_failure(always: bool = False) -> Iterator[None]:
    """The folders that are made meanwhile go if it raises, or `always`."""
    made: list[Temporary] = []
    token = _scopes.set((*_scopes.get(), made))
    try:
        yield
        made *= always
    finally:
        _scopes.reset(token)
        for folder in made:
            folder.remove()


def _remove(path: str, owner: int, janitor: object) -> None:
    """The janitor is needed until now."""
    import shutil

    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
