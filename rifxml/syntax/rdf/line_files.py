"""A graph as lines that each hold a triple, in pieces that need not be in memory together."""

import mmap
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import IO, Any, NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, serialize

from ...diagnostics.limits import MAX_LINE_BYTES, MAX_TURTLE_BYTES, MAX_XML_BYTES
from ...diagnostics.source import Source
from ..compression import is_packed, plain_name, unpacked_pieces
from ..files import AnyPath, Held, before_reading, ending_of, hold
from .graphs import BYTES_OF_A_TRIPLE, Graph
from .tags import TURTLE_FAMILY
from .terms import angled, quoted

_PIECE = 1 << 24
# A smaller file is simply read. What is compressed is taken to hold so many times its size.
_LARGE, _USUAL_RATIO = 1 << 22, 10
_MARK = b"\xef\xbb\xbf"
_NODE = rb'(?:<[^<>"\r\n]*>|_:\S+)'
# Small data has no need of it, so it is not compiled here.
_FIRST_LINE = rb"(?:%b)?(?:\s*+#[^\r\n]*+)*+\s*+%b[ \t]*<[^<>\r\n]*>[ \t]*[<_\"][^\r\n]*\." % (
    _MARK,
    _NODE,
)
OF_A_GLOB = re.compile(r"[][{}*?\\]")
_TURTLE_ENDINGS = (".ttl", ".trig", ".n3", ".nt", ".nq")


class LineFile(NamedTuple):
    """A file that seems to be N-Triples or N-Quads, and has not been read."""

    path: str
    likely_size: int  # in triples

    def __fspath__(self) -> str:
        return self.path


def hold_data(path: AnyPath, for_a_cluster: bool = False) -> Held | LineFile:
    """Like `hold`, for a file that may be a large graph. A cluster reads small ones too."""
    if isinstance(path, Held | LineFile):
        return path
    before_reading.get()(name := os.fspath(path))
    if for_a_cluster and is_url(name):
        return LineFile(name, 0)
    if os.path.isfile(name):
        if for_a_cluster and ending_of(name) in (".nt", ".nq") and not unfit_for_a_cluster(name):
            return LineFile(name, 0)
        with open(name, "rb") as file:
            size = os.path.getsize(name) * (_USUAL_RATIO if is_packed(file.read(16)) else 1)
        if size > _LARGE:
            with closing(_bytes_of(name, 1 << 16)) as pieces:
                start = next(filter(None, pieces), b"")
            if starts_as_lines(start):
                return LineFile(name, size // BYTES_OF_A_TRIPLE)
    return hold(name, most_held(name))


def is_url(name: str) -> bool:
    """Whether it names a file system, as hdfs://host/a and file:/a do."""
    return re.match(r"[A-Za-z][A-Za-z0-9+.-]+:/", name) is not None


def unfit_for_a_cluster(name: str) -> str:
    """Why Hadoop would skip or misread a file, if it would."""
    if (base := os.path.basename(name)).startswith((".", "_")) or ":" in base:
        return "its name starts with . or _, or has a colon"
    path = re.sub(r"^[^/]*(//[^/]*)?", "", name) if is_url(name) else os.path.abspath(name)
    if ":" in path and OF_A_GLOB.search(path):
        return "its path has both a colon and one of [ ] { } * ?"
    # Hadoop passes over a damaged part of bzip2 without a word, and does not know xz.
    packing = "it is neither plain, nor gzip with the ending .gz"
    if is_url(name):
        return packing * (name != plain_name(name) and not name.endswith(".gz"))
    with open(name, "rb") as file:
        start = file.read(16)
    is_plain = not is_packed(start) and name == plain_name(name)
    return packing * (not is_plain and not (start.startswith(b"\x1f\x8b") and name.endswith(".gz")))


def name_of(graph: Graph | LineFile) -> str:
    return graph.path if isinstance(graph, LineFile) else graph.source.name


def most_held(name: str) -> int:
    """The bytes of a data file that may be in memory. Turtle needs no tree, and may have more."""
    return MAX_TURTLE_BYTES if ending_of(name) in _TURTLE_ENDINGS else MAX_XML_BYTES


def starts_as_lines(data: bytes) -> bool:
    return re.compile(_FIRST_LINE).match(data, 0, 1 << 16) is not None


def pieces_of(graph: Graph | LineFile) -> Iterator[bytes]:
    """The text in whole lines, which all end in LF."""
    if isinstance(graph, LineFile):
        return whole_lines(graph.path, _bytes_of(graph.path, _PIECE))
    data = graph.source.data
    return whole_lines(
        graph.source.name, (data[n : n + _PIECE] for n in range(0, len(data), _PIECE))
    )


def is_copy(graph: Graph, other: Graph | LineFile) -> bool:
    if isinstance(other, Graph):
        return graph.source.data == other.source.data
    start, data = 0, memoryview(graph.source.data)
    for piece in _bytes_of(other.path, _PIECE):
        if data[start : (start := start + len(piece))] != piece:
            return False
    return start == len(data)


def _bytes_of(path: str, size: int) -> Any:
    with open(path, "rb") as file:
        if is_packed(file.read(16)):
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                yield from unpacked_pieces(path, content)
        else:
            file.seek(0)
            yield from iter(lambda: file.read(size), b"")


def whole_lines(name: str, parts: Iterable[bytes]) -> Iterator[bytes]:
    held, size, is_first = list[bytes](), 0, True
    for part in parts:
        # A CR at the very end may be the first half of a CRLF.
        end = 1 + max(part.rfind(b"\n"), part.rfind(b"\r", 0, -1) if b"\n" not in part else -1)
        if (size := size + len(part)) < _PIECE or not end:
            held.append(part)
            if size > _PIECE + MAX_LINE_BYTES:
                message = f"a line is longer than the limit of {MAX_LINE_BYTES // 10**6} MB"
                raise Source(name, b"").error("limit", message, 0)
            continue
        yield _with_line_feeds(b"".join([*held, memoryview(part)[:end]]), is_first)
        held, size, is_first = [part[end:]], len(part) - end, False
    if rest := _with_line_feeds(b"".join(held), is_first):
        yield rest + b"\n" * (not rest.endswith(b"\n"))


def _with_line_feeds(text: bytes, is_first: bool) -> bytes:
    text = text.removeprefix(_MARK) if is_first else text
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def lines_at(pieces: Iterable[bytes], numbers: list[int]) -> Iterator[bytes]:
    """The lines with these numbers, which count from 0 and are in order."""
    first, wanted = 0, numbers[::-1]
    for piece in pieces:
        if not wanted:
            return
        end = first + piece.count(b"\n")
        lines = piece.split(b"\n") if wanted[-1] < end else []
        while wanted and wanted[-1] < end:
            yield lines[wanted.pop() - first]
        first = end


def written_as_lines(graph: Graph, path: str, with_care: bool) -> LineFile:
    """Any graph as N-Quads in a file at this path. Its nth triple is the nth line."""

    def write(triples: Iterator[Quad]) -> None:
        with open(path, "wb") as file:
            if (tags := graph.tags()) or graph.is_relaxed or with_care:
                _write_with_care(triples, tags[::-1], file)
            else:
                serialize(triples, file, RdfFormat.N_QUADS)

    graph.read(write)
    return LineFile(path, graph.likely_size)


def is_in_lines(graph: Graph) -> bool:
    return graph.syntax in TURTLE_FAMILY and starts_as_lines(graph.data)


def _write_with_care(triples: Iterator[Quad], tags: list[str], file: IO[bytes]) -> None:
    """Oxigraph would write tags in lower case, and a flawed term so that it reads as another."""

    def token(term: Any) -> str:
        if isinstance(term, NamedNode):
            return angled(term.value)
        if isinstance(term, BlankNode):
            # A label that is plain stays, since another graph may have the same node.
            is_plain = re.fullmatch("b[A-Za-z0-9_]*", term.value)
            return f"_:{term.value}" if is_plain else f"_:x{term.value.encode().hex()}"
        if not isinstance(term, Literal):
            return str(term)
        if not term.language:
            return f"{quoted(term.value)}^^{angled(term.datatype.value)}"
        tag = tags.pop() if tags else term.language
        tag = tag if tag.lower() == term.language else term.language
        return f"{quoted(term.value)}@{tag}" + "--ltr" * bool(term.direction)

    lines = (f"{token(t.subject)} {token(t.predicate)} {token(t.object)} .\n" for t in triples)
    file.writelines(line.encode() for line in lines)
