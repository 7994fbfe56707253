"""gzip, bzip2 and xz. Input is known by its first bytes, and output by its name's ending."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

from ..diagnostics import RifError
from ..diagnostics.limits import MAX_UNPACKED_BYTES
from ..diagnostics.source import Source

# Bytes that are fed at once. gzip makes at most about a thousand times as many of them.
_SLICE = 1 << 13
_PIECE = 1 << 22
# Real data seldom shrinks more. What has is measured before any memory is spent on it.
_USUAL_RATIO = 40
# A server may compress a file that is compressed already.
_MOST_LAYERS = 2
_PADDING = re.compile(rb"\0*")


class _Gunzip:
    """zlib's decompressor, with the interface that those of bz2 and lzma share."""

    needs_input, eof, unused_data = True, False, b""

    def __init__(self, zlib: Any) -> None:
        self.inner = zlib.decompressobj(wbits=31)

    def decompress(self, data: bytes, _most: int) -> bytes:
        piece: bytes = self.inner.decompress(data)
        self.eof, self.unused_data = self.inner.eof, self.inner.unused_data
        return piece


class _Method(NamedTuple):
    """A way to compress. The functions are given its module, which is imported only when needed."""

    name: str
    start: bytes  # a pattern
    module: str
    decompressor: Callable[[Any], Any]
    compressor: Callable[[Any], Any]


_METHODS = {
    # zlib's header has neither a time nor a name, so the same text gives the same bytes.
    ".gz": _Method("gzip", rb"\x1f\x8b", "zlib", _Gunzip, lambda zlib: zlib.compressobj(wbits=31)),
    ".bz2": _Method(
        "bzip2",
        rb"BZh[1-9](?:1AY|\x17rE|1?A?\Z)",
        "bz2",
        lambda bz2: bz2.BZ2Decompressor(),
        lambda bz2: bz2.BZ2Compressor(),
    ),
    ".xz": _Method(
        "xz",
        rb"\xfd7z",
        "lzma",
        lambda lzma: lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MAX_UNPACKED_BYTES),
        lambda lzma: lzma.LZMACompressor(),
    ),
}
COMPRESSED_ENDINGS = tuple(_METHODS)


def plain_name(path: str) -> str:
    """The name that a file has once it is unpacked: `a.nt` for `a.nt.gz`."""
    stem, ending = os.path.splitext(path)
    return stem if ending.lower() in _METHODS else path


def packed(path: str, content: Iterable[bytes]) -> Iterator[bytes]:
    """The content as a file of this name holds it."""
    if not (method := _METHODS.get(os.path.splitext(path)[1].lower())):
        yield from content
        return
    compressor = method.compressor(_module(path, method))
    yield from map(compressor.compress, content)
    yield compressor.flush()


def unpacked(name: str, content: bytes, most: int | None = None) -> bytes:
    """What a compressed file holds, whatever its name is. Any other content stays as it is."""
    for _ in range(_MOST_LAYERS):
        if content[:1] in b"\x1fB\xfd" and (method := _method_of(content)):
            content = _expanded(name, content, method, most or MAX_UNPACKED_BYTES)
    return content


def is_packed(start: bytes) -> bool:
    return _method_of(start) is not None


def unpacked_pieces(name: str, content: Any) -> Iterator[bytes]:
    """What a compressed file holds, piece by piece. The content may be mapped into memory."""
    method = _method_of(content[:16])
    assert method is not None
    return _pieces(name, content, method)


def _method_of(content: bytes) -> _Method | None:
    return next((each for each in _METHODS.values() if re.match(each.start, content)), None)


def _expanded(name: str, content: bytes, method: _Method, most: int) -> bytes:
    room, size, kept = _USUAL_RATIO * len(content) + _PIECE, 0, list[bytes]()
    # A higher limit is only for real data.
    most = min(most, max(room, MAX_UNPACKED_BYTES))
    for piece in _pieces(name, content, method):
        size += len(piece)
        if size > most:
            limit = most // 10**6
            message = f"this {method.name} file expands to more than the limit of {limit} MB"
            raise Source(name, b"").error("limit", message, 0, "split it into smaller files")
        if size <= room:
            kept.append(piece)
    return b"".join(kept if size <= room else _pieces(name, content, method))


def _pieces(name: str, content: bytes, method: _Method) -> Iterator[bytes]:
    """A file may be several streams in a row. bz2.open and lzma.open pass over a damaged one."""
    module, position = _module(name, method), 0
    damage = OSError, getattr(module, "error", OSError), getattr(module, "LZMAError", OSError)
    while (position := _past_padding(content, position)) < len(content):
        stream = method.decompressor(module)
        while not stream.eof:
            data = content[position : position + _SLICE] if stream.needs_input else b""
            if stream.needs_input and not data:
                raise _unreadable(name, f"this {method.name} file is cut short")
            position += len(data)
            try:
                yield stream.decompress(data, _PIECE)
            except damage as error:
                cause = str(error).rpartition(": ")[2].lower()
                raise _unreadable(name, f"this {method.name} file is damaged: {cause}") from None
        position -= len(stream.unused_data)


def _past_padding(content: bytes, position: int) -> int:
    padding = _PADDING.match(content, position)
    return padding.end() if padding else position


def _module(name: str, method: _Method) -> Any:
    try:
        return import_module(method.module)
    except ImportError:
        message = f"this Python was built without {method.module}, which {method.name} needs"
        raise Source(name, b"").error("compression", message, 0) from None


def _unreadable(name: str, message: str) -> RifError:
    return Source(name, b"").error("compression", message, 0, "download or copy it again")
