"""Write a command's result, so that no failure and no slip in the call loses a file."""

import errno
import io
import os
import signal
import sys
import threading
from codecs import iterdecode
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import TextIO

from ..diagnostics import UsageError, usage_error
from ..store.folder import TemporaryFailure
from ..syntax.compression import packed
from ..syntax.files import before_reading

_MOST_LINKS = 40
_PIECE, _PIECES_AT_ONCE = 1 << 20, 16


class Closed(io.StringIO):
    """Stands in for a standard stream that the caller closed. The exit status still tells."""

    def write(self, text: str) -> int:
        return len(text)


def whole_writes(stream: TextIO) -> TextIO:
    """Under PYTHONUNBUFFERED, Python takes a write that was cut short for a whole one."""
    if not isinstance(getattr(stream, "buffer", None), io.RawIOBase):
        return stream
    return open(stream.fileno(), "w", buffering=1, encoding="utf-8", closefd=False)


def is_same_file(output: str | None, path: str) -> bool:
    if output in (None, "-") or path == "-":
        return False
    with suppress(OSError):
        return os.path.isfile(path) and os.path.samefile(str(output), path)
    return False


def spare_inputs(output: str | None, inputs: Callable[[], Iterable[str]]) -> None:
    """Refuse an output that is also an input. The inputs are listed only if it exists."""
    if output and os.path.isfile(output):
        for path in inputs():
            if is_same_file(output, path):
                raise _would_replace(output, path)


def require_folder_of(output: str | None) -> None:
    """A slip in the output's path should not cost a long run."""
    if output and not os.path.exists(os.path.dirname(output) or "."):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), output)


class _IsOutput(Exception):
    """No RifError, since a reader would take that for a fault of the file, and might go on."""


@contextmanager
def sparing(output: str | None) -> Iterator[None]:
    """Refuse an output that turns out to be an input, at the moment when it would be read."""

    def check(path: str) -> None:
        if is_same_file(output, path):
            raise _IsOutput(path)

    token = before_reading.set(check)
    try:
        yield
    except _IsOutput as stop:
        raise _would_replace(str(output), stop.args[0]) from None
    finally:
        before_reading.reset(token)


def _would_replace(output: str, path: str) -> UsageError:
    message = f"the output {output} would replace the input {path}"
    return usage_error(message, "write to another file")


def write_output(path: str | None, text: str | Iterable[bytes]) -> None:
    """Write to a stream, or replace a file in one step. An ending such as .gz compresses it.

    If the text comes in pieces and they fail, nothing is written.
    """
    descriptor = 1 if path is None or path == "-" else _descriptor(path)
    pieces = [text.encode()] if isinstance(text, str) and descriptor != 1 else text
    try:
        if descriptor == 1 or isinstance(pieces, str):
            _to_standard_output(text)
        elif descriptor is not None:
            # Opening it by name would empty a file that the shell opened for appending.
            with open(descriptor, "wb", closefd=False) as stream:
                stream.writelines(_complete(pieces))
        else:
            _replace(str(path), packed(str(path), pieces))
    except OSError as error:
        if not isinstance(error, TemporaryFailure):
            error.filename = path if descriptor != 1 else None
        raise


def _complete(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, once all are there. What a stream has got cannot be taken back."""
    pieces = iter(pieces)
    first, second = next(pieces, b""), next(pieces, None)
    if second is None:
        yield first
        return
    from tempfile import TemporaryFile, gettempdir

    with TemporaryFile() as spool:
        try:
            spool.writelines(chain([first, second], pieces))
            spool.seek(0)
        except OSError as error:
            raise TemporaryFailure.of(error.errno, error.strerror or "", gettempdir()) from None
        yield from iter(lambda: spool.read(_PIECE), b"")


def _to_standard_output(text: str | Iterable[bytes]) -> None:
    if isinstance(sys.stdout, Closed):
        raise OSError(errno.EBADF, "standard output is closed, so the result has nowhere to go")
    sys.stdout.writelines([text] if isinstance(text, str) else iterdecode(_complete(text), "utf-8"))


def _descriptor(path: str) -> int | None:
    """The open file of this process that a path such as /dev/stdout names."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if name.isdecimal() and os.path.dirname(path) == os.path.realpath("/dev/fd"):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _replace(path: str, content: Iterable[bytes]) -> None:
    if os.path.basename(path) in ("", ".", ".."):
        raise OSError(errno.EISDIR, "this names a folder, where a file is needed")
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe is written to. Replacing it would destroy it.
        with open(path, "wb") as file:
            file.writelines(_complete(content))
        return
    target = os.path.realpath(path)
    old = os.stat(target) if os.path.exists(target) else None
    # Renaming would get round the file's own permissions, and so would the superuser.
    if old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "the file is read-only")
    if (old and old.st_nlink > 1) or not _swap(target, content, old):
        _overwrite(target, content)


def _swap(target: str, content: Iterable[bytes], old: os.stat_result | None) -> bool:
    """Put a new file in the old one's place. False if it could not be made the old one's like."""
    from shutil import copystat

    draft = os.path.join(os.path.dirname(target), f".rifxml-{os.urandom(8).hex()}.tmp")
    try:
        with _tidy_on_sigterm(draft), open(draft, "xb") as file:
            if old:
                new = os.stat(draft)
                if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                copystat(target, draft)
            for count, piece in enumerate(content, 1):
                file.write(piece)
                if count % _PIECES_AT_ONCE == 0 and hasattr(os, "posix_fadvise"):
                    # The disk starts on it now, and not only when we wait for all of it.
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
            file.flush()
            os.fsync(file.fileno())
        try:
            os.replace(draft, target)
        except PermissionError:
            if old is None:
                raise
            # The content cannot be had a second time.
            with open(draft, "rb") as written:
                _overwrite(target, iter(lambda: written.read(_PIECE), b""))
    except PermissionError:
        if old is None:
            raise
        return False
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
    return True


@contextmanager
def _tidy_on_sigterm(draft: str) -> Iterator[None]:
    """A large draft stands for minutes, and that signal would leave it behind."""

    def end(number: int, _: object) -> None:
        with suppress(OSError):
            os.unlink(draft)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_ours = threading.current_thread() is threading.main_thread()
    if not is_ours or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _overwrite(target: str, content: Iterable[bytes]) -> None:
    """Write into the file itself, which keeps its links and owner. A failure puts it back."""
    with open(target, "r+b", buffering=0) as file:

        def write(data: bytes, start: int) -> int:
            file.seek(start)
            left = memoryview(data)
            while left:
                left = left[file.write(left) :]
            return start + len(data)

        former = file.readall()
        try:
            # The file grows first, so that a full disk shows before anything is changed.
            end = len(former)
            for piece in content:
                end = write(piece, end)
            for start in range(len(former), end, _PIECE):
                file.seek(start)
                write(file.read(min(_PIECE, end - start)), start - len(former))
            os.fsync(file.fileno())
        except BaseException:
            write(former, 0)
            file.truncate(len(former))
            raise
        file.truncate(end - len(former))
