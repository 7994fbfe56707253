"""Terms that real dumps hold although RDF forbids them. Each is kept, and counted.

A term stays as it is spelt wherever N-Triples can spell it, since mending it could make two terms
one, and would part it from the same term in the user's other data.
"""

import re
from collections import Counter
from functools import lru_cache
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

from ...diagnostics import clip
from ...standard import iri
from ...standard.names import LANG_STRING, RDF
from .terms import STRING_TOKEN, angled, is_iri, is_language, quoted

_NEED_A_TAG = LANG_STRING, RDF + "dirLangString"
_TOKEN = rf"(?s){STRING_TOKEN}|<<|<[^<>\r\n]*+>?|\\.|#[^\r\n]*+".encode()
_is_language = lru_cache(maxsize=1024)(is_language)


class Flaw(NamedTuple):
    kind: str
    message: str
    hint: str


class Flaws:
    """The flaws of one reading: how many of each kind there are, and the first with its triple."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.counts = Counter[str]()
        self.firsts: list[tuple[int, Flaw]] = []
        self.iris: set[str] = set()  # the malformed ones
        self.ordinal = -1

    def mended(self, quad: Quad) -> Quad:
        """The next triple of a lenient parser, in terms that can be written and read again."""
        self.ordinal += 1
        given: tuple[Any, ...] = quad.subject, quad.predicate, quad.object, quad.graph_name
        terms = tuple(map(self._term, given))
        return quad if terms == given else Quad(*terms)

    def _note(self, kind: str, message: str, hint: str) -> None:
        if kind not in self.counts:
            self.firsts.append((self.ordinal, Flaw(kind, message, hint)))
        self.counts[kind] += 1

    def _term(self, term: Any) -> Any:
        if type(term) is NamedNode:
            text = self._iri(term.value)
            return term if text == term.value else _unchecked(angled(text))
        return self._literal(term) if type(term) is Literal else term

    def _iri(self, text: str) -> str:
        if is_iri(text):
            return text
        if not iri.is_absolute(text):
            written, text = text, iri.resolve(text, self.base)
            message = f"the IRI <{clip(written)}> is relative, and is read as <{clip(text, 120)}>"
            self._note("relative", message, "write it, or its namespace, with a scheme")
        if not is_iri(text):
            self.iris.add(text)
            message = f"<{clip(text, 120)}> is no IRI, but is kept as it is"
            self._note("iri", message, iri.fault(text) or "")
        return text

    def _literal(self, term: Literal) -> Any:
        if (tag := term.language) is None:
            datatype = self._iri(term.datatype.value)
            if datatype in _NEED_A_TAG:
                message = f'"{clip(term.value)}" is an rdf:langString with no language tag'
                self._note("untagged", message, "it is kept, but no built-in takes it for a string")
            if datatype == term.datatype.value:
                return term
            return _unchecked(f"{quoted(term.value)}^^{angled(datatype)}")
        if not tag:
            # This is how XML takes back the language of an outer element, and is no flaw.
            return Literal(term.value)
        if _is_language(tag) or term.direction:
            return term
        fate = "kept as it is" if writable_tag(tag) == tag else f"read as {clip(writable_tag(tag))}"
        message = f'"{clip(tag)}" is no language tag of BCP 47, but is {fate}'
        self._note("tag", message, "a tag is like en-GB, with at most eight letters in each part")
        return _unchecked(f"{quoted(term.value)}@{writable_tag(tag)}")


def writable_tag(tag: str) -> str:
    """The nearest that Turtle's grammar allows: en-US for en_US."""
    parts = re.findall("[A-Za-z0-9]+", tag)
    if not parts or not re.fullmatch("[A-Za-z0-9 _.,;/@-]*", tag):
        # Leaving out other letters could make two tags one.
        return "x-" + tag.encode().hex()
    return "-".join(parts if parts[0].isalpha() else ["x", *parts])


def _unchecked(token: str) -> Any:
    """A term, by the only way to one that Oxigraph would refuse."""
    return next(parse(f"<a:a> <a:a> {token} .", RdfFormat.N_TRIPLES, lenient=True)).object


def unclosed_token(turtle: bytes) -> tuple[int, str] | None:
    """The offset in bytes of an IRI or a string that its line leaves open, and which it is.

    A lenient parser reads on to the next `>` or quote, and so swallows the triples in between.
    """
    for found in re.finditer(_TOKEN, turtle):
        token = found[0]
        if token[:1] == b"<" and token != b"<<" and token[-1:] != b">":
            return found.start(), "IRI"
        is_short_string = token[:1] in b"\"'" and token[:3] not in (b'"""', b"'''")
        if is_short_string and (b"\n" in token or b"\r" in token):
            return found.start(), "string"
    return None
