"""What the two processes say to each other, and how it crosses a pipe."""

from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple, TypeAlias, TypeVar

from .watch import Watch

T = TypeVar("T")

# Work that yields its results one by one. It gets a way to have the caller's process serve a call.
Job: TypeAlias = Callable[[Watch, Callable[..., Any]], Iterator[T]]

_SIZE_BYTES, _PIECE = 8, 1 << 16


class Started(NamedTuple):
    """The child has its job, so the time counts from now."""


class Pulse(NamedTuple):
    """The child's Watch, for a parent that shares no memory with it."""

    cells: bytes


class Request(NamedTuple):
    """A call of one of the parent's functions, by its number. The child waits for the result."""

    function: int
    arguments: tuple[Any, ...]


class Result(NamedTuple):
    """One thing that the job yields."""

    value: Any


class End(NamedTuple):
    """The job is over, and has raised this if anything."""

    error: Exception | None


Message: TypeAlias = Started | Pulse | Request | Result | End


def send(stream: IO[bytes], data: bytes) -> None:
    for part in len(data).to_bytes(_SIZE_BYTES), data:
        left = memoryview(part)
        while left:
            left = left[stream.write(left) :]


def receive(stream: IO[bytes]) -> bytearray:
    """The next message's bytes. EOFError if the other process is gone."""
    return _exactly(stream, int.from_bytes(_exactly(stream, _SIZE_BYTES)))


def _exactly(stream: IO[bytes], size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        if not (piece := stream.read(min(size - len(data), _PIECE))):
            raise EOFError
        data += piece
    return data
