"""Read the bytes of a file, once: it may be a pipe. A compressed file is unpacked."""

import os
from collections.abc import Callable
from contextvars import ContextVar
from typing import BinaryIO, NamedTuple, TypeAlias

from ..diagnostics.limits import MAX_XML_BYTES
from ..diagnostics.source import Source
from .compression import plain_name, unpacked

AnyPath: TypeAlias = str | os.PathLike[str]

# Is told each path before it is read. Which files a run reads shows only as it reads them.
before_reading: ContextVar[Callable[[str], None]] = ContextVar("reading", default=lambda _: None)


class Held(NamedTuple):
    """A path that brings its file's content along."""

    path: str
    content: bytes

    def __fspath__(self) -> str:
        return self.path


def hold(path: AnyPath, most: int | None = None) -> Held:
    """`most` is a limit on its bytes in place of the usual one."""
    if isinstance(path, Held):
        return path
    before_reading.get()(name := os.fspath(path))
    with open(path, "rb") as file:
        return Held(name, read_bounded(name, file, most))


def read_bounded(name: str, file: BinaryIO, most: int | None = None) -> bytes:
    """Read to the end, which has to come within the largest size that is allowed."""
    chunks, size = [], 0
    while chunk := file.read(1 << 24):
        chunks.append(chunk)
        check_size(name, size := size + len(chunk), most or MAX_XML_BYTES, "such input")
    return unpacked(name, b"".join(chunks), most)


def check_size(name: str, size: int, limit: int, what: str) -> None:
    if size > limit:
        message = f"the input is larger than the limit of {limit // 10**6} MB for {what}"
        raise Source(name, b"").error("limit", message, 0, "split it, and Import the parts")


def ending_of(path: str | None) -> str:
    """The ending that tells the syntax: `.nt` for `a.nt` and for `a.NT.gz`."""
    return os.path.splitext(plain_name(path or ""))[1].lower()
