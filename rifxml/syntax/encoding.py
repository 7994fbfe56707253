"""Turn a file's bytes into a Source, whatever its encoding."""

import codecs
import re

from ..diagnostics import Diagnostic
from ..diagnostics.source import Source

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Without a mark, the zero bytes around the first characters show the wide encodings.
_UNMARKED = (
    (rb"[^\0]\0\0\0", "utf-32-le"),
    (rb"\0\0\0[^\0]", "utf-32-be"),
    (rb"[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\0[^\0]\0[^\0]", "utf-16-be"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.:-]*)["']""")
# Of the binary files that need have no zero byte near their start.
_BINARY_STARTS = b"(\xb5", b"%P", b"PA", b"\x1f\x8b"
_SAVE_AS_UTF8 = "save the file as UTF-8"


def decode(name: str, content: bytes | str) -> tuple[Source, list[Diagnostic]]:
    """The source, and a warning where its encoding had to be inferred."""
    if isinstance(content, str):
        return _source(name, content.removeprefix("\ufeff")), []
    if b"\0" in content[:512] or content[:2] in _BINARY_STARTS:
        from .foreign import refuse_binary

        refuse_binary(name, content)
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return _strictly(name, content[len(mark) :], encoding), []
    if b"\0" in content[:4]:
        for pattern, encoding in _UNMARKED:
            if re.match(pattern, content):
                return _strictly(name, content, encoding), []
    if declared := _DECLARATION.match(content[:1000]):
        return _as_declared(name, content, declared[1].decode(), declared.start(1))
    return _utf8_or_windows(name, content)


def _as_declared(name: str, data: bytes, label: str, at: int) -> tuple[Source, list[Diagnostic]]:
    try:
        encoding = codecs.lookup(label).name
        if encoding in ("idna", "punycode", "undefined") or "escape" in encoding:
            raise LookupError(label)
        keeps_ascii = b"<?xml".decode(encoding, "replace") == "<?xml"
    except LookupError:
        source = _source(name, data[:1000].decode("latin-1"))
        raise source.error("encoding", f"unknown encoding {label}", at, _SAVE_AS_UTF8) from None
    if encoding == "utf-8":
        return _utf8_or_windows(name, data)
    if not keeps_ascii:
        source, warnings = _utf8_or_windows(name, data)
        message = f"the file declares {label} but is not in it; read as UTF-8"
        return source, warnings or [_doubt(source, message, at)]
    if not data.isascii() and _is_utf8(data):
        # Legacy text is almost never valid UTF-8 by chance, but the declaration has the last word.
        source = _strictly(name, data, encoding)
        message = f"the file is read as {label}, as it declares, but it looks like UTF-8"
        hint = 'if accented letters come out wrong, declare encoding="UTF-8"'
        return source, [source.diagnostic("encoding-doubt", message, at, hint, "warning")]
    if encoding == "iso8859-1" and re.search(rb"[\x80-\x9f]", data):
        source = _strictly(name, data, "cp1252")
        message = f"the file declares {label} but holds Windows-1252 characters; read as that"
        return source, [_doubt(source, message, at)]
    return _strictly(name, data, encoding), []


def _utf8_or_windows(name: str, data: bytes) -> tuple[Source, list[Diagnostic]]:
    if _is_utf8(data):
        return Source(name, data), []
    if not data.decode("utf-8", "ignore").isascii():
        # Part of it is UTF-8, so reading it all as something else would garble that part.
        return _strictly(name, data, "utf-8"), []
    source = _strictly(name, data, "cp1252")
    first = next(i for i, byte in enumerate(data) if byte > 127)
    return source, [_doubt(source, "the file is not UTF-8; read as Windows-1252", first)]


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _strictly(name: str, data: bytes, encoding: str) -> Source:
    try:
        return _source(name, data.decode(encoding))
    except UnicodeDecodeError as error:
        at = len(data[: error.start].decode(encoding, "replace"))
        label = "Windows-1252 or UTF-8" if encoding == "cp1252" else encoding.upper()
        message = f"byte 0x{data[error.start]:02X} is not valid {label}"
        source = _source(name, data.decode(encoding, "replace"))
        raise source.error("encoding", message, at, _SAVE_AS_UTF8) from None


def _source(name: str, text: str) -> Source:
    return Source(name, text.encode("utf-8", "surrogatepass"))


def _doubt(source: Source, message: str, offset: int) -> Diagnostic:
    return source.diagnostic("encoding-inferred", message, offset, _SAVE_AS_UTF8, "warning")
