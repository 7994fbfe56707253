"""Read the terms and directives that SPARQL and N3 write as Turtle does."""

import re
from collections.abc import Mapping
from os.path import dirname
from typing import Any, NamedTuple

from ...diagnostics import clip
from ...standard import iri
from ...standard.names import DECIMAL, DOUBLE, INTEGER, LANG_STRING, PLAIN_LITERAL, RIF, XS
from ...syntax.presentation.reading.parser import Match, Refusal, Token
from ...syntax.presentation.tables import END
from .formulas import Const, literal

TOKENS = dirname(__file__)  # the folder of tokens.lark
NAMES = {
    "IRIREF": "an IRI",
    "PNAME": "an IRI",
    "STRING": "a literal",
    "NUMBER": "a literal",
    "BLANK": "a blank node",
    "VAR": "a variable",
    "TAG": "a language tag",
    "DOT": "a full stop",
}
ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.S)
ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_IN_AN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')


class Word(NamedTuple):
    """A token as it is written, with its place."""

    text: str
    at: int


class TermReader:
    """Reads tokens, and has a method for each alias that both grammars use.

    Each place is an offset, counted from `first_place`.
    """

    def __init__(
        self, text: str, prefixes: Mapping[str, str], base: str, first_place: int = 0
    ) -> None:
        self.text, self.first = text, first_place
        self.prefixes, self.base = dict(prefixes), base
        self.declared: dict[str, str] = {}
        self.has_own_base = False
        self.comments: list[Word] = []
        self.latest = Word("", first_place)  # the first token of the last term that was made

    def read(self, match: Match) -> Token:
        kind = match.lastgroup or ""
        word = Word(match[kind], self.first + match.start(kind))
        if kind == "END":
            return END, None
        if kind == "COMMENT":
            self.comments.append(word._replace(text=word.text.lstrip("#")))
            return match.end()
        if word.text in ('"', "'"):
            raise self.fault("this quote is never closed", word)
        if word.text == "<" and self.text.startswith("<<", match.start(kind)):
            raise self.fault("<< >>, which is RDF 1.2, has no form in RIF", word, "not-imported")
        return self.terminal(word.text if kind == "PUNCTUATION" else kind, word), word

    def terminal(self, kind: str, word: Word) -> str:
        """What the grammar calls a token of the scanner's kind."""
        return kind

    def fault(self, message: str, word: Word, code: str = "syntax", hint: str = "") -> Refusal:
        return Refusal(code, message, hint, offset=word.at - self.first)

    def same(self, value: Any) -> Any:
        return value

    def none(self) -> list[Any]:
        return []

    def one(self, item: Any) -> list[Any]:
        return [item]

    def more(self, items: list[Any], *others: Any) -> list[Any]:
        """A separator may stand before the new item."""
        items.append(others[-1])
        return items

    def first_part(self, value: Any, *_: Any) -> Any:
        return value

    def second_part(self, _: Any, value: Any, *__: Any) -> Any:
        return value

    def prefix(self, _: Word, name: Word, stem: Word) -> None:
        prefix, __, local = name.text.partition(":")
        if local:
            raise self.fault(f"found {clip(name.text)}, where a prefix ends at its colon", name)
        self.prefixes[prefix] = self.declared[prefix] = self.full_iri(stem).text

    def new_base(self, _: Word, reference: Word) -> None:
        self.base, self.has_own_base = self.full_iri(reference).text, True

    def full_iri(self, word: Word) -> Const:
        text, self.latest = self.unescaped(word.text[1:-1], word), word
        if _NOT_IN_AN_IRI.search(text):
            raise self.fault("an escape gives a character that no IRI may hold", word)
        return Const(iri.resolve(text, self.base))

    def prefixed_name(self, word: Word) -> Const:
        (prefix, _, local), self.latest = word.text.partition(":"), word
        if prefix not in self.prefixes:
            hint = f"declare it, or pass --prefix {clip(prefix)}=IRI" if prefix else "declare it"
            message = f"the prefix {clip(prefix)}: is not declared"
            raise self.fault(message, word, "unknown-prefix", hint)
        return Const(self.prefixes[prefix] + local.replace("\\", ""))

    def plain(self, word: Word) -> Const:
        return literal(self.content(word))

    def tagged(self, word: Word, tag: Word) -> Const:
        return literal(self.content(word), language=tag.text[1:])

    def typed(self, word: Word, _: Word, datatype: Const) -> Const:
        if datatype.text in (PLAIN_LITERAL, LANG_STRING) or datatype.text.startswith(RIF):
            message = f"a literal cannot have the datatype <{clip(datatype.text, 100)}>"
            raise self.fault(message, word, "graph-literal")
        return literal(self.content(word), datatype.text)

    def number(self, word: Word) -> Const:
        is_double, self.latest = "e" in word.text.lower(), word
        return Const(word.text, DOUBLE if is_double else DECIMAL if "." in word.text else INTEGER)

    def boolean(self, word: Word) -> Const:
        self.latest = word
        return Const(word.text.lower(), XS + "boolean")

    def content(self, word: Word) -> str:
        quotes, self.latest = 3 if word.text[:3] in ('"""', "'''") else 1, word
        return self.unescaped(word.text[quotes:-quotes], word)

    def unescaped(self, text: str, word: Word) -> str:
        def character(found: Match) -> str:
            code = int(found[1] or found[2] or "0", 16)
            if found[3] not in (None, *ESCAPED) or code > 0x10FFFF:
                hint = "write a backslash twice"
                raise self.fault(f"{clip(found[0])} is no escape", word, hint=hint)
            return ESCAPED[found[3]] if found[3] else chr(code)

        if "\\" not in text:
            return text
        if _SURROGATE.search(text := ESCAPE.sub(character, text)):
            try:
                return text.encode("utf-16", "surrogatepass").decode("utf-16")
            except UnicodeError:
                raise self.fault("an escape gives half of a character", word) from None
        return text
