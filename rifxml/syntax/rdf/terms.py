"""IRIs and literals as N-Triples, Turtle, N3 and SPARQL write them."""

import re
from collections.abc import Mapping

from ...standard.names import INTEGER, STRING

STRING_TOKEN = (
    r"""\"{3}(?:\\.|(?!\"{3}).)*+\"{3}|'{3}(?:\\.|(?!'{3}).)*+'{3}"""
    r"""|"(?:\\.|[^"\\]++)*+"|'(?:\\.|[^'\\]++)*+'"""
)
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_TO_ESCAPE = re.compile(r'["\\\x00-\x1f\x7f-\x9f\u2028\u2029]')
_ESCAPE = re.compile(r"\\(u....|.)")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}
_NOT_IN_ANGLES = re.compile(r'[\x00-\x20<>"{}|^`\\\x85]')
# Less than the grammars allow, so that every parser takes them.
_LETTER = "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
# Compiling this takes long, and writing N-Triples does not need it.
_PREFIX = f"[{_LETTER}](?:[{_LETTER}0-9_.-]*[{_LETTER}0-9_-])?"
_LOCAL = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*\Z")
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


def quoted(text: str) -> str:
    return '"' + _TO_ESCAPE.sub(lambda c: _ESCAPES.get(c[0]) or f"\\u{ord(c[0]):04X}", text) + '"'


def angled(reference: str) -> str:
    """Only a flawed IRI needs escapes."""
    return "<" + _NOT_IN_ANGLES.sub(lambda c: f"\\u{ord(c[0]):04X}", reference) + ">"


def unescaped(text: str) -> str:
    """What `quoted` or `angled` was given."""
    return _ESCAPE.sub(_character, text) if "\\" in text else text


def _character(escape: re.Match[str]) -> str:
    name = escape[1]
    return chr(int(name[1:], 16)) if name[1:] else _ESCAPED.get(name, name)


def is_iri(text: str) -> bool:
    """Whether RDF takes it for an absolute IRI."""
    from pyoxigraph import NamedNode

    try:
        return bool(NamedNode(text))
    except ValueError:
        return False


def is_language(tag: str) -> bool:
    """RDF asks for a tag of BCP 47, which is more than RIF asks."""
    from pyoxigraph import Literal

    try:
        return bool(Literal("", language=tag).language)
    except ValueError:
        return False


class Spelling:
    """Writes terms with these prefixes. With none, it writes N-Triples."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.prefixes = {
            name: stem
            for name, stem in prefixes.items()
            if re.fullmatch(_PREFIX, name) and is_iri(stem)
        }
        self.by_stem = {stem: name for name, stem in reversed(self.prefixes.items())}
        self.used: set[str] = set()
        self.iris: dict[str, str] = {}

    def iri(self, text: str) -> str:
        if (short := self.iris.get(text)) is None:
            short = self.iris[text] = self._shortened(text)
        return short

    def _shortened(self, text: str) -> str:
        cut = max(map(text.rfind, "#/:")) + 1
        if (name := self.by_stem.get(text[:cut])) is None or not _LOCAL.match(text, cut):
            return f"<{text}>"
        self.used.add(name)
        return f"{name}:{text[cut:]}"

    def literal(self, text: str, datatype: str = STRING, language: str = "") -> str:
        if language:
            return f"{quoted(text)}@{language}"
        if datatype == STRING:
            return quoted(text)
        if datatype == INTEGER and self.prefixes and _PLAIN_INTEGER.fullmatch(text):
            return text
        return f"{quoted(text)}^^{self.iri(datatype)}"

    def declarations(self, form: str = "@prefix {}: <{}> .\n") -> str:
        return "".join(form.format(*pair) for pair in self.prefixes.items() if pair[0] in self.used)
