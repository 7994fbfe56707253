"""Find in a body the conditions that an import makes of one built-in, and put that back.

RIF compares each type by a predicate of its own. Taking those Ors apart would give the same
meaning, but dozens of rules for one.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...logic.values import Value
from ...rules import form
from ...rules.numbering import Numbering
from ..importing.formulas import Const, Node, Term, Var
from .clauses import OUR_STEM

# The two terms of each idiom.
A, B = Var("a"), Var("b")
_Signature = Hashable


class Idiom(NamedTuple):
    """`kind` is predicate, or function if B is a result. Its call is OUR_STEM + name."""

    name: str
    conditions: Sequence[Node]
    kind: str = "predicate"


class Idioms:
    def __init__(self, idioms: Iterable[Idiom], numbering: Numbering) -> None:
        found = ((_of_formulas(each.conditions), each) for each in idioms)
        self.idioms = sorted(found, key=lambda each: -len(each[0]))
        self.on_one_term = [(_with_one_term(wanted), each) for wanted, each in self.idioms]
        self.numbering = numbering

    def in_rules(self, rules: list[form.Rule]) -> list[form.Rule]:
        return [replace(each, body=self._restored(each.body)) for each in rules]

    def _restored(self, body: form.Body) -> form.Body:
        calls = (
            call
            for each in body
            if isinstance(each, form.Or)
            or (isinstance(each, form.Call) and each.kind == "function")
            for call in form.calls_in((each,))
        )
        for pair in dict.fromkeys(each.terms[:2] for each in calls if len(each.terms) > 1):
            body = self._with_calls_on(pair, body)
        return tuple(map(self._inside, body))

    def _inside(self, literal: form.Literal) -> form.Literal:
        if isinstance(literal, form.Or):
            return replace(literal, branches=tuple(map(self._restored, literal.branches)))
        if isinstance(literal, form.Not):
            return replace(literal, body=self._restored(literal.body))
        return literal

    def _with_calls_on(self, pair: tuple[form.Term, ...], body: form.Body) -> form.Body:
        names = dict(zip(pair, (A, B), strict=True))
        signatures = {each: self._of_literal(each, names) for each in body}
        for wanted, idiom in self.on_one_term if len(names) == 1 else self.idioms:
            if wanted <= set(signatures.values()):
                first, *others = (each for each, own in signatures.items() if own in wanted)
                shape = form.Shape(OUR_STEM + idiom.name, 2 if idiom.kind == "predicate" else 1)
                call = form.Call(idiom.kind, shape, pair, first.element)
                body = tuple(call if e is first else e for e in body if e not in others)
                signatures = {e: own for e, own in signatures.items() if own not in wanted}
        return body

    def _of_literal(self, literal: form.Literal, names: dict[form.Term, Var]) -> _Signature:
        if isinstance(literal, form.Or):
            return frozenset(
                frozenset(self._of_literal(each, names) for each in branch)
                for branch in literal.branches
            )
        if not isinstance(literal, form.Call):
            return literal
        named = (names.get(each, each) for each in literal.terms[:2])
        return literal.shape.kind, *named, *map(self._text, literal.terms[2:])

    def _text(self, term: form.Term) -> Hashable:
        entry = self.numbering.entries[term] if isinstance(term, int) else None
        return (entry.text, entry.space) if isinstance(entry, Value) else term


def _of_formulas(formulas: Iterable[Term]) -> frozenset[_Signature]:
    nodes = [each for each in formulas if isinstance(each, Node)]
    inner = (part for each in nodes if each.tag == "And" for part in _of_formulas(each.parts))
    return frozenset((*inner, *(_of_formula(each) for each in nodes if each.tag != "And")))


def _of_formula(formula: Node) -> _Signature:
    """As `Idioms._of_literal` gives it, once the formula is loaded."""
    if formula.tag == "Or":
        return frozenset(_of_formulas([each]) for each in formula.parts)
    parts = formula.parts
    if formula.tag == "Equal":
        calls = [each for each in parts if isinstance(each, Node)]
        if not calls:
            return form.SAME.kind, *parts
        parts = (*calls[0].parts, *(each for each in parts if each is not calls[0]))
    assert isinstance(parts[0], Const)
    return parts[0].text, *parts[1:]


def _with_one_term(signature: Any) -> Any:
    """As it is where a term is compared with itself."""
    if type(signature) in (tuple, frozenset):
        return type(signature)(map(_with_one_term, signature))
    return B if signature == A else signature
