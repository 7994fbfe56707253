"""The database of one question, which each process opens for itself."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from .folder import Folder

if TYPE_CHECKING:
    from .duck import DuckDB

# Held while a database is opened, and while a process is forked.
_OPENING = threading.RLock()
_open: set["DuckDB"] = set()
_known = WeakValueDictionary[str, "Database"]()


class Database:
    """What it has saved lasts as long as it does. Its tables last only until it is closed."""

    def __init__(self, memory: int, folder: Folder | None = None) -> None:
        self.folder, self.memory = folder or Folder(), memory
        _known[self.folder.path] = self
        self._duck: DuckDB | None = None
        self._lock, self._users = threading.RLock(), 0
        self._closing = ExitStack()

    def __reduce__(self) -> tuple[object, ...]:
        return _database_in, (self.folder, self.memory)

    @contextmanager
    def opened(self) -> Iterator["DuckDB"]:
        """It is closed after the outermost use, so an idle one has no threads and no memory."""
        with self.kept_open():
            if self._duck is None:
                self._duck = self._closing.enter_context(self.connection_apart())
            yield self._duck

    @contextmanager
    def kept_open(self) -> Iterator[None]:
        """If it is opened meanwhile, it stays so. Other threads have to wait."""
        with self._lock:
            self._users += 1
            try:
                yield
            finally:
                self._users -= 1
                if not self._users:
                    self._duck = None
                    self._closing.close()

    @contextmanager
    def connection_apart(self) -> Iterator["DuckDB"]:
        """One with tables of its own, for work during which the caller may do anything else."""
        from .duck import DuckDB

        with _OPENING:
            _open.add(duck := DuckDB(self.folder, self.memory))
        try:
            yield duck
        finally:
            duck.close()
            _open.discard(duck)


def _database_in(folder: Folder, memory: int) -> Database:
    """One that comes back from another process is the same one again."""
    return _known.get(folder.path) or Database(memory, folder)


@contextmanager
def is_safe_to_fork() -> Iterator[bool]:
    """A copy of a process in which DuckDB is at work could wait for a lock for ever."""
    with _OPENING:
        yield not _open
