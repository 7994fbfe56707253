"""Parse SWRL as Protégé shows it. What its words stand for is settled later."""

import re
from os.path import dirname
from typing import Any, NamedTuple, TypeAlias

from ...diagnostics.limits import MAX_IMPORT_DEPTH
from ...diagnostics.source import Source
from ...syntax.presentation.reading.parser import Match, Refusal, Token
from ...syntax.presentation.tables import END, table
from ..importing.parsing import parse

_NAMES = {
    "WORD": "a name",
    "PLAIN_ATOM": "a name",
    "VAR": "a variable",
    "LITERAL": "a literal",
    "NUMBER": "a literal",
    "ARROW": "->",
    "AND": "^",
    "BREAK": "the end of the rule",
    "SIGN": "a facet",
}
_OPERATORS = {
    "some": "SomeValuesFrom",
    "only": "AllValuesFrom",
    "value": "HasValue",
    "min": "MinCardinality",
    "max": "MaxCardinality",
    "exactly": "ExactCardinality",
}
_HINTS = {
    "=": "the arrow is ->",
    **dict.fromkeys("“”‘’", 'write a string in straight quotes, "so"'),
}
_GAP = r"(?:\s|(?:#|//)[^\r\n]*+)*+"
_GOES_ON = re.compile(_GAP + r"[\^∧,]")
# After an arrow at the end of a line, these show that the head is empty.
_NO_HEAD = re.compile(rf'[^\S\r\n]*+[\r\n]|{_GAP}(?:\Z|(?:"[^"\r\n]*+"|[^"#\r\n])*?(?:->|→))')
_INVERSE_ATOM = re.compile(r"\s*(?:\([^()?,]*\)|[^\s(]+)\s*\(")
_PREFIX = re.compile(r"\s([^\s:]*):\s*<(.*)>")


class Word(NamedTuple):
    """`kind` is its terminal."""

    kind: str
    text: str
    at: int


class Phrase(NamedTuple):
    """An atom, or else a Construct of the model whose words are not resolved yet."""

    name: str
    parts: "tuple[Piece, ...]"
    at: int
    depth: int = 1


Piece: TypeAlias = Word | Phrase


class TextRule(NamedTuple):
    name: str
    body: list[Phrase]
    head: list[Phrase]
    at: int


class Text(NamedTuple):
    rules: list[TextRule]
    comments: list[Word]
    prefixes: list[tuple[str, str, int]]


def parse_text(source: Source) -> Text:
    parser = _Parser(source.text)
    lines = parse(table("swrl", dirname(__file__)), source, parser.read, parser, _NAMES)
    return Text([each for each in lines if each], parser.comments, parser.prefixes)


def _phrase(name: str, at: int, *parts: Piece) -> Phrase:
    depth = 1 + max([each.depth for each in parts if isinstance(each, Phrase)], default=0)
    if depth > MAX_IMPORT_DEPTH:
        raise Refusal("limit", f"the nesting is deeper than the limit of {MAX_IMPORT_DEPTH}")
    return Phrase(name, parts, at, depth)


class _Parser:
    """Reads the tokens, and has a method for each alias of swrl.lark."""

    def __init__(self, text: str) -> None:
        self.text, self.keywords = text, table("swrl", dirname(__file__)).keywords
        self.comments: list[Word] = []
        self.prefixes: list[tuple[str, str, int]] = []
        self.variables: dict[str, list[Word]] = {}  # by the text of a plain atom's arguments
        self.last, self.depth = "BREAK", 0
        self.start = 0  # of the rule at hand
        self.is_in_a_head = self.has_arguments = False

    def read(self, match: Match) -> Token:
        kind = match.lastgroup or ""
        text, at = match[kind], match.start(kind)
        if kind == "PLAIN_ATOM":
            self.last = ")"
            return kind, Word(kind, text, at)
        if kind == "PUNCTUATION":
            kind = text
            if text == "(" and not self.depth:
                self.has_arguments = self.last in ("WORD", ")", "]", "}")
            self.depth += (text in "([{") - (text in ")]}")
        elif kind == "WORD":
            kind = text if text in self.keywords and self._is_keyword(text, match.end()) else kind
        elif kind == "END":
            return END, None
        elif kind == "OTHER":
            raise _stray(text, at)
        elif (kind := self._between_atoms(kind, text, at, match.end())) == "":
            return match.end()
        self.last = kind
        return kind, Word(kind, text, at)

    def _is_keyword(self, text: str, end: int) -> bool:
        if self.depth:
            return not self.has_arguments
        return text == "inverse" and _INVERSE_ATOM.match(self.text, end) is not None

    def _between_atoms(self, kind: str, text: str, at: int, end: int) -> str:
        """The terminal, or nothing for a token that the grammar does not see."""
        if kind == "COMMENT":
            self.comments.append(Word(kind, text.lstrip("#/"), at))
        elif kind == "PREFIX" and (found := _PREFIX.search(text)):
            self.prefixes.append((found[1], found[2], at))
        elif kind != "NEWLINE" or self._ends_a_rule(end):
            kind = "BREAK" if kind == "NEWLINE" else kind
            if kind == "BREAK" and self.last == ")" and not self.is_in_a_head:
                if "sqwrl:" in self.text[self.start : at]:
                    return "AND"  # SQWRL parts its sections with a full stop
                hint = "write a fact as a rule with no body: -> Person(ann)"
                raise Refusal("syntax", "this rule ends, and has no ->", hint, offset=at)
            self.start = end if kind == "BREAK" else self.start
            self.is_in_a_head = kind == "ARROW" or (self.is_in_a_head and kind != "BREAK")
            return kind
        return ""

    def _ends_a_rule(self, offset: int) -> bool:
        if self.depth or not self.is_in_a_head:
            return False
        if self.last == "ARROW":
            return _NO_HEAD.match(self.text, offset) is not None
        return self.last == ")" and not _GOES_ON.match(self.text, offset)

    def same(self, lines: list[TextRule | None]) -> list[TextRule | None]:
        return lines

    def nothing(self) -> None:
        return None

    def none(self) -> list[Any]:
        return []

    def one(self, item: Any) -> list[Any]:
        return [item]

    def more(self, items: list[Any], _: Word, item: Any) -> list[Any]:
        items.append(item)
        return items

    def rule(self, body: list[Phrase], arrow: Word, head: list[Phrase]) -> TextRule:
        return TextRule("", body, head, body[0].at if body else arrow.at)

    def named_rule(self, name: Word, body: list[Phrase], _: Word, head: list[Phrase]) -> TextRule:
        return TextRule(name.text[:-1], body, head, name.at)

    def atom(self, predicate: Piece, _: Word, terms: list[Word], __: Word) -> Phrase:
        return Phrase("Atom", (predicate, *terms), predicate.at)

    def plain_atom(self, atom: Word) -> Phrase:
        name, _, inside = atom.text[:-1].partition("(")
        if (terms := self.variables.get(inside)) is None:
            terms = self.variables[inside] = [Word("VAR", e.strip(), 0) for e in inside.split(",")]
        return Phrase("Atom", (Word("WORD", name, atom.at), *terms), atom.at)

    def empty_atom(self, predicate: Piece, _: Word, __: Word) -> Phrase:
        return Phrase("Atom", (predicate,), predicate.at)

    def restricted(self, datatype: Word, _: Word, facets: list[list[Word]], __: Word) -> Phrase:
        parts = (word for each in facets for word in each)
        return _phrase("DatatypeRestriction", datatype.at, datatype, *parts)

    def facet(self, name: Word, value: Word) -> list[Word]:
        return [name._replace(kind="SIGN"), value]

    def bracketed(self, _: Word, inside: Piece, __: Word) -> Piece:
        return inside

    def one_of(self, opening: Word, terms: list[Word], _: Word) -> Phrase:
        return _phrase("OneOf", opening.at, *terms)

    def union(self, left: Piece, _: Word, right: Piece) -> Phrase:
        return _extended("UnionOf", left, right)

    def intersection(self, left: Piece, _: Word, right: Piece) -> Phrase:
        return _extended("IntersectionOf", left, right)

    def complement(self, word: Word, inside: Piece) -> Phrase:
        return _phrase("ComplementOf", word.at, inside)

    def quantified(self, on: Piece, word: Word, filler: Piece) -> Phrase:
        return _phrase(_OPERATORS[word.text], on.at, on, filler)

    def has_self(self, on: Piece, _: Word) -> Phrase:
        return _phrase("HasSelf", on.at, on)

    def counted(self, on: Piece, word: Word, number: Word, *filler: Piece) -> Phrase:
        return _phrase(_OPERATORS[word.text], on.at, number, on, *filler)

    def inverse(self, word: Word, on: Word) -> Phrase:
        return _phrase("InverseOf", word.at, on)

    def bracketed_inverse(self, word: Word, _: Word, on: Word, __: Word) -> Phrase:
        return self.inverse(word, on)


def _extended(name: str, left: Piece, right: Piece) -> Phrase:
    is_alike = isinstance(left, Phrase) and left.name == name
    return _phrase(
        name, left.at, *(left.parts if is_alike and isinstance(left, Phrase) else [left]), right
    )


def _stray(character: str, at: int) -> Refusal:
    if character == "'":
        hint = (
            "Protégé shows a label so; have it show prefixed names, or import the ontology itself"
        )
        return Refusal("syntax", "a name in single quotes does not tell its IRI", hint, offset=at)
    if character in _HINTS:
        return Refusal("syntax", f"{character} has no place here", _HINTS[character], offset=at)
    message = "this quote is never closed" if character == '"' else f"{character} has no place here"
    return Refusal("syntax", message, offset=at)
