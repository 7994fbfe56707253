"""Parse a file of Jena rules. What its words stand for is settled later."""

import re
from os.path import dirname
from typing import Any, NamedTuple, TypeAlias

from ...diagnostics.limits import MAX_IMPORT_DEPTH
from ...diagnostics.source import Source
from ...syntax.presentation.reading.parser import Match, Refusal, Token
from ...syntax.presentation.tables import END, table
from ..importing.parsing import parse

_NAMES = {
    "WORD": "a word",
    "NAME": "a word",
    "LITERAL": "a literal",
    "FORWARD": "->",
    "BACKWARD": "<-",
    "DOT": "a full stop",
}
_STRAY = {"=>": "Jena's arrow is ->", "^": "Jena puts only a space or a comma between conditions"}
_DIRECTIVE = re.compile(r"@(?:prefix\s+(?P<name>\S*?):?\s|include)\s*(?:<([^>]*)>|([^<\s]\S*))(.*)")
_AFTER_A_DIRECTIVE = re.compile(r"\s*[.;]?\s*(?:(?:#|//).*)?")


class Word(NamedTuple):
    """A variable, an IRI, a number or a quoted literal, as it is written."""

    text: str
    at: int


class Functor(NamedTuple):
    """A built-in where a clause belongs, and otherwise a structured value."""

    name: str
    arguments: "list[Argument]"
    at: int
    depth: int


Argument: TypeAlias = Word | Functor


class Triple(NamedTuple):
    nodes: list[Argument]
    at: int


class Rule(NamedTuple):
    name: str
    body: "list[Triple | Functor | Rule]"
    head: "list[Triple | Functor | Rule]"
    is_backward: bool
    at: int
    end: int = 0


class Comment(NamedTuple):
    text: str
    at: int
    is_jenas: bool  # whether Jena too takes it for one


class Directive(NamedTuple):
    prefix: str | None  # None for @include
    iri: str
    at: int


class File(NamedTuple):
    rules: list[Rule]
    comments: list[Comment]
    directives: list[Directive]
    functors: dict[tuple[str, int], None]  # those that are values: each name and size


def parse_rules(source: Source, first_place: int) -> File:
    """Each place is an offset, counted from `first_place`."""
    parser = _Parser(source, first_place)
    rules = parse(table("jena", dirname(__file__)), source, parser.read, parser, _NAMES)
    return File(rules, parser.comments, parser.directives, parser.functors)


class _Parser:
    """Reads the tokens, and has a method for each alias of jena.lark."""

    def __init__(self, source: Source, first_place: int) -> None:
        self.source, self.first = source, first_place
        self.comments: list[Comment] = []
        self.directives: list[Directive] = []
        self.functors: dict[tuple[str, int], None] = {}
        self.open: list[int] = []  # the offset of each [ that is not closed yet

    def read(self, match: Match) -> Token:
        kind = match.lastgroup or ""
        text, offset = match[kind], match.start(kind)
        if text in _STRAY:
            raise Refusal("syntax", f"{text} has no place here", _STRAY[text], offset=offset)
        if kind in _NAMES:
            return kind, Word(text, self.first + offset)
        if kind == "PUNCTUATION":
            if text == "[":
                self.open.append(offset)
            elif text == "]":
                del self.open[-1:]
            return text, Word(text, self.first + offset)
        if kind == "END" and self.open and self.source.text.rstrip().endswith("]"):
            raise Refusal("syntax", "this [ is never closed", offset=self.open[0])
        if kind == "END":
            return END, None
        if kind == "OTHER":
            hint = "a literal ends on its own line"
            raise Refusal("syntax", "this quote is never closed", hint, offset=offset)
        before = self.source.text[self.source.line_start(offset) : offset]
        if kind == "DIRECTIVE":
            self.directive(text, offset, before)
        else:
            is_jenas = not (before if text[0] == "#" else before.strip())
            self.comments.append(Comment(text.lstrip("#/"), self.first + offset, is_jenas))
        return match.end()

    def directive(self, text: str, offset: int, before: str) -> None:
        found = _DIRECTIVE.fullmatch(text)
        if before.strip() or not found or not _AFTER_A_DIRECTIVE.fullmatch(found[4]):
            message = "a directive has a line of its own, and this one is not whole or not alone"
            hint = "write @prefix ex: <IRI> . or @include <FILE> ."
            raise Refusal("syntax", message, hint, offset=offset)
        iri = found[3] if found[2] is None else found[2]
        self.directives.append(Directive(found["name"], iri, self.first + offset))

    def same(self, rules: list[Rule]) -> list[Rule]:
        return rules

    def none(self) -> list[Any]:
        return []

    def more(self, items: list[Any], item: Any) -> list[Any]:
        items.append(item)
        return items

    def triple(self, opening: Word, nodes: list[Argument], _: Word) -> Triple:
        if len(nodes) != 3:
            is_tagged = any(isinstance(each, Word) and each.text[0] == "@" for each in nodes)
            hint = "Jena's rules have no language tags" * is_tagged
            raise Refusal("syntax", f"a triple has 3 nodes, and this has {len(nodes)}", hint)
        return Triple(nodes, opening.at)

    def functor(self, name: Word, _: Word, nodes: list[Argument], __: Word) -> Functor:
        depth = 1 + max((each.depth for each in nodes if isinstance(each, Functor)), default=0)
        if depth > MAX_IMPORT_DEPTH:
            raise Refusal("limit", f"the nesting is deeper than the limit of {MAX_IMPORT_DEPTH}")
        return Functor(name.text, nodes, name.at, depth)

    def value(self, functor: Functor) -> Functor:
        self.functors[functor.name, len(functor.arguments)] = None
        return functor

    def sides(self, left: list[Any], arrow: Word, right: list[Any]) -> Rule:
        at = left[0].at if left else arrow.at
        if arrow.text == "<-":
            return Rule("", right, left, True, at)
        return Rule("", left, right, False, at)

    def named_sides(self, name: Word, left: list[Any], arrow: Word, right: list[Any]) -> Rule:
        return self.sides(left, arrow, right)._replace(name=name.text[:-1], at=name.at)

    def bare_rule(self, rule: Rule, end: Word) -> Rule:
        return Rule(*rule[:5], end.at)

    def bracketed_rule(self, opening: Word, rule: Rule, end: Word) -> Rule:
        return Rule(*rule[:4], opening.at, end.at)
