"""Parse N3. Brackets and paths become plain triples of the formula that they stand in."""

import re
from collections.abc import Callable, Mapping
from itertools import count
from os.path import dirname
from typing import Any, NamedTuple

from ...diagnostics import clip
from ...standard import iri
from ...standard.names import OWL
from ...syntax.presentation.tables import Table, table
from ..importing import turtle_terms
from ..importing.formulas import IS_A, NIL, Const, Var
from ..importing.turtle_terms import TermReader, Word
from .syntax import IMPLIED, IMPLIES, Formula, Items, Part, Triple

NAMES = turtle_terms.NAMES | {"of": "of"}
_DIRECTIVES = {"@prefix": "AT_PREFIX", "@base": "AT_BASE", "@forAll": "FOR_ALL"}
_DIRECTIVES["@forSome"] = "FOR_SOME"
_SIGNS = {"a": IS_A, "=": Const(OWL + "sameAs"), "=>": IMPLIES, "<=": IMPLIED}


def grammar() -> Table:
    return table("n3", dirname(__file__), turtle_terms.TOKENS)


class _Placed(NamedTuple):
    part: Part
    at: int


class _Verb(NamedTuple):
    part: Part
    is_backwards: bool


class _Scope(NamedTuple):
    """A formula that is being read, with what its labels and its quantified IRIs stand for."""

    formula: Formula
    names: dict[str | Const, Var | Const]


_Properties = list[tuple[_Verb, list[_Placed]]]


class Parser(TermReader):
    """It has a method for each alias of n3.lark. `new_name` makes a local constant."""

    def __init__(
        self, text: str, prefixes: Mapping[str, str], base: str, new_name: Callable[[str], Const]
    ) -> None:
        super().__init__(text, prefixes, base)
        self.new_name, self.numbers = new_name, count()
        self.scopes = [_Scope(Formula([], [], [], 0), {})]

    def terminal(self, kind: str, word: Word) -> str:
        if word.text == "@keywords":
            hint = "it is no part of N3 any more; write each name with its colon"
            raise self.fault("@keywords is not read", word, "not-imported", hint)
        if kind == "WORD":
            keyword = word.text.upper() if word.text.upper() in ("PREFIX", "BASE") else word.text
            return keyword if keyword in grammar().keywords else kind
        return _DIRECTIVES.get(word.text, kind)

    def bare_word(self, word: Word) -> None:
        message = f"{clip(word.text)} is no keyword, and a name needs a prefix"
        raise self.fault(message, word, hint=f"write :{clip(word.text)}")

    def prefixed_name(self, word: Word) -> Const:
        if word.text[0] == ":" and "" not in self.prefixes:
            self.latest = word
            return Const(iri.resolve("#", self.base) + word.text[1:].replace("\\", ""))
        return super().prefixed_name(word)

    def sentence(self, sentences: list[list[Triple]], *_: Any) -> list[list[Triple]]:
        if triples := self.scopes[0].formula.triples:
            sentences.append(triples[:])
            triples.clear()
        return sentences

    def blank(self, word: str) -> Var | Const:
        word = word if word.isidentifier() else "node"
        if len(self.scopes) == 1:
            return self.new_name(word)
        self.scopes[-1].formula.blanks.append(found := Var(f"{word}#{next(self.numbers)}"))
        return found

    def for_all(self, _: Word, names: list[Const]) -> None:
        formula, known = self.scopes[-1]
        for each in names:
            known[each] = variable = Var(f"{_last_word(each) or 'x'}#{next(self.numbers)}")
            formula.universals.append(variable)

    def for_some(self, _: Word, names: list[Const]) -> None:
        self.scopes[-1].names.update((each, self.blank(_last_word(each))) for each in names)

    def triples(self, subject: _Placed, properties: _Properties) -> None:
        """Each stands where its subject does, or after a ; or a , where its object does."""
        pairs = ((verb, each) for verb, objects in properties for each in objects)
        for number, (verb, each) in enumerate(pairs):
            self.state(subject.part, verb, each.part, each.at if number else subject.at)

    def state(self, subject: Part, verb: _Verb, value: Part, at: int) -> None:
        subject, value = (value, subject) if verb.is_backwards else (subject, value)
        self.scopes[-1].formula.triples.append(Triple(subject, verb.part, value, at))

    def properties(self, verb: _Verb, objects: list[_Placed]) -> _Properties:
        return [(verb, objects)]

    def more_properties(
        self, known: _Properties, _: Word, verb: _Verb, objects: Any
    ) -> _Properties:
        known.append((verb, objects))
        return known

    def forwards(self, *parts: Any) -> _Verb:
        return _Verb(parts[-1].part, False)

    def backwards(self, _: Word, verb: _Placed, *__: Word) -> _Verb:
        return _Verb(verb.part, True)

    def sign(self, word: Word) -> _Verb:
        return _Verb(_SIGNS[word.text], False)

    def step(self, start: _Placed, sign: Word, verb: _Placed) -> _Placed:
        end = self.blank("node")
        self.state(start.part, _Verb(verb.part, sign.text == "^"), end, sign.at)
        return _Placed(end, start.at)

    def named(self, name: Const) -> _Placed:
        meanings = (each.names[name] for each in reversed(self.scopes) if name in each.names)
        return _Placed(next(meanings, Items([]) if name == NIL else name), self.latest.at)

    def placed(self, literal: Const) -> _Placed:
        return _Placed(literal, self.latest.at)

    def variable(self, word: Word) -> _Placed:
        return _Placed(Var(word.text[1:]), word.at)

    def labelled(self, word: Word) -> _Placed:
        if word.text not in (names := self.scopes[-1].names):
            names[word.text] = self.blank(word.text[2:])
        return _Placed(names[word.text], word.at)

    def anonymous(self, opening: Word, *_: Word) -> _Placed:
        return _Placed(self.blank("node"), opening.at)

    def described(self, opening: Word, properties: _Properties, _: Word) -> _Placed:
        self.triples(node := self.anonymous(opening), properties)
        return node

    def identified(self, opening: Word, _: Word, name: Const, properties: Any, __: Word) -> _Placed:
        self.triples(node := self.named(name)._replace(at=opening.at), properties)
        return node

    def collection(self, opening: Word, items: list[_Placed], _: Word) -> _Placed:
        return _Placed(Items([each.part for each in items]), opening.at)

    def opening(self, brace: Word) -> None:
        self.scopes.append(_Scope(Formula([], [], [], brace.at), {}))

    def formula(self, *_: Any) -> _Placed:
        formula = self.scopes.pop().formula
        return _Placed(formula, formula.at)


def _last_word(name: Const) -> str:
    return re.split("[#/:]", name.text)[-1]
