"""Parse SPARQL's patterns and expressions."""

from collections.abc import Container, Mapping
from itertools import count
from typing import Any, NamedTuple

from ...diagnostics.limits import MAX_IMPORT_DEPTH
from ..importing.formulas import FIRST, IS_A, NIL, REST, Const, Var
from ..importing.turtle_terms import TermReader, Word
from .syntax import (
    Aggregation,
    Bind,
    Call,
    Element,
    Exists,
    Expression,
    Filter,
    Group,
    Minus,
    Optional,
    Path,
    Refused,
    Triple,
    Union,
    Values,
    may_bind,
)

AGGREGATES = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")


class _Described(NamedTuple):
    """A term, with the triples that its brackets hold."""

    term: Var | Const
    at: int
    triples: list[Triple]


_Properties = list[tuple[Var | Const | Path, list[_Described]]]


class PatternParser(TermReader):
    def __init__(
        self, text: str, prefixes: Mapping[str, str], base: str, first_place: int = 0
    ) -> None:
        super().__init__(text, prefixes, base, first_place)
        self.refused: list[Refused] = []  # in the operation that is being read
        self.numbers = count()

    def blank(self, word: str = "node") -> Var:
        """No label can hold a #."""
        return Var(f"_:{word}#{next(self.numbers)}")

    def nothing(self, _: Word) -> None:
        return None

    def last_part(self, *parts: Any) -> Any:
        return parts[-1]

    def variable(self, word: Word) -> Var:
        self.latest = word
        return Var(word.text[1:])

    def group(self, _: Word, elements: list[Element], *rest: Any) -> Group:
        scope: dict[Var, None] = {}
        has_bind = any(isinstance(each, Bind) for each in self.elements(elements, *rest))
        for each in elements if has_bind else ():
            if isinstance(each, Bind):
                self.require_new(each, scope)
            scope |= may_bind(each)
        return Group(elements)

    def require_new(self, bind: Bind, taken: Container[Var]) -> None:
        if bind.variable in taken:
            message = f"AS needs a new variable, and ?{bind.variable.name} is in use before it"
            raise self.fault(message, Word("", bind.at), hint="compare in a FILTER instead")

    def elements(self, elements: list[Element], *parts: Any) -> list[Element]:
        for each in parts:
            elements += each if isinstance(each, list) else [] if isinstance(each, Word) else [each]
        return elements

    def union(self, groups: list[Group]) -> Group | Union:
        return Union(groups) if groups[1:] else groups[0]

    def optional(self, _: Word, group: Group) -> Optional:
        return Optional(group)

    def minus(self, keyword: Word, group: Group) -> Minus:
        return Minus(group, keyword.at)

    def filter(self, keyword: Word, expression: Expression) -> Filter:
        return Filter(expression, keyword.at)

    def named(self, opening: Word, expression: Expression, _: Word, name: Var, __: Word) -> Bind:
        return Bind(expression, name, opening.at)

    def one_column(self, keyword: Word, variable: Var, _: Word, cells: Any, __: Word) -> Values:
        return Values([variable], [[each] for each in cells], keyword.at)

    def table(self, keyword: Word, _: Word, variables: list[Var], *rest: Any) -> Values:
        for opening, cells in rest[2]:
            if len(cells) != len(variables):
                message = f"this row has {len(cells)} values, for {len(variables)} variables"
                raise self.fault(message, opening)
        return Values(variables, [cells for __, cells in rest[2]], keyword.at)

    def row(self, opening: Word, cells: list[Const | None], _: Word) -> tuple[Word, Any]:
        return opening, cells

    def triples(self, subject: _Described, properties: _Properties) -> list[Triple]:
        """Each stands where its subject does, or after a ; or a , where its object does."""
        found = list(subject.triples)
        for verb, objects in properties:
            for each in objects:
                at = subject.at if len(found) == len(subject.triples) else each.at
                found += [Triple(subject.term, verb, each.term, at), *each.triples]
        return found

    def nested_triples(self, subject: _Described) -> list[Triple]:
        return subject.triples

    def properties(self, verb: Any, objects: list[_Described]) -> _Properties:
        return [(verb, objects)]

    def more_properties(self, known: _Properties, _: Word, verb: Any, objects: Any) -> _Properties:
        known.append((verb, objects))
        return known

    def described_node(self, opening: Word, properties: _Properties, _: Word) -> _Described:
        node = self.anonymous(opening)
        return node._replace(triples=self.triples(node, properties))

    def collection(self, opening: Word, items: list[_Described], _: Word) -> _Described:
        cells: list[Var | Const] = [self.blank("list") for __ in items]
        found: list[Triple] = []
        for cell, item, rest in zip(cells, items, [*cells[1:], NIL], strict=True):
            found += [Triple(cell, FIRST, item.term, item.at), Triple(cell, REST, rest, item.at)]
            found += item.triples
        return _Described(cells[0], opening.at, found)

    def placed(self, term: Var | Const) -> _Described:
        return _Described(term, self.latest.at, [])

    def labelled(self, word: Word) -> _Described:
        return _Described(Var(word.text), word.at, [])

    def anonymous(self, opening: Word, *_: Word) -> _Described:
        return _Described(self.blank(), opening.at, [])

    def nil(self, opening: Word, _: Word) -> _Described:
        return _Described(NIL, opening.at, [])

    def is_a(self, _: Word) -> Const:
        return IS_A

    def joined_path(self, left: Path | Const, sign: Word, right: Path | Const) -> Path:
        if isinstance(left, Path) and left.operator == sign.text:
            return Path(sign.text, (*left.parts, right))
        return Path(sign.text, (left, right))

    def inverse(self, _: Word, path: Path | Const) -> Path:
        return Path("^", (path,))

    def repeated(self, path: Path | Const, sign: Word) -> Path:
        return Path(sign.text, (path,))

    def all_but_one(self, _: Word, excluded: Path | Const) -> Path:
        return Path("!", (excluded,))

    def all_but(self, *parts: Any) -> Path:
        return Path("!", tuple(parts[2]) if len(parts) > 3 else ())

    def applied(self, name: str, arguments: list[Expression], word: Word) -> Call:
        depth = 1 + max((each.depth for each in arguments if isinstance(each, Call)), default=0)
        if depth > MAX_IMPORT_DEPTH:
            message = f"this expression is nested deeper than the limit of {MAX_IMPORT_DEPTH}"
            raise self.fault(message, word, "limit")
        return Call(name, tuple(arguments), word.at, depth)

    def chained(self, left: Expression, sign: Word, right: Expression) -> Call:
        earlier = left.arguments if isinstance(left, Call) and left.name == sign.text else [left]
        return self.applied(sign.text, [*earlier, right], sign)

    def infix(self, left: Expression, sign: Word, right: Expression) -> Call:
        return self.applied(sign.text, [left, right], sign)

    def signed_sum(self, left: Expression, right: Expression) -> Call:
        return self.applied("+", [left, right], self.latest)

    def prefixed(self, sign: Word, operand: Expression) -> Call:
        return self.applied(sign.text, [operand], sign)

    def among(self, left: Expression, word: Word, _: Word, others: Any, __: Word) -> Call:
        return self.applied("||", [self.applied("=", [left, each], word) for each in others], word)

    def not_among(self, left: Expression, word: Word, *rest: Any) -> Call:
        return self.applied("!", [self.among(left, *rest)], word)

    def exists(self, keyword: Word, group: Group) -> Exists:
        return Exists(group, keyword.at)

    def not_exists(self, keyword: Word, _: Word, group: Group) -> Call:
        return self.applied("!", [Exists(group, keyword.at)], keyword)

    def keyword(self, word: Word) -> Word:
        return word._replace(text=word.text.upper())

    def call(self, function: Word | Const, opening: Word, *rest: Any) -> Call | Aggregation:
        name = function if isinstance(function, Word) else opening._replace(text=function.text)
        arguments = next((each for each in rest if isinstance(each, list)), [])
        words = {each.text.upper() for each in rest[:-1] if isinstance(each, Word)}
        if name.text not in AGGREGATES:
            if words:
                raise self.fault(f"only an aggregate takes {min(words)}", name)
            return self.applied(name.text, arguments, name)
        if len(arguments) != 1 and not (name.text == "COUNT" and "*" in words):
            raise self.fault(f"{name.text} takes one argument", name)
        return Aggregation(name.text, tuple(arguments), "DISTINCT" in words, name.at)
