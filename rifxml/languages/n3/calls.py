"""One call of a built-in, while it is being translated."""

from typing import NamedTuple

from ...standard.datatypes import lexical_fault
from ...standard.names import DECIMAL, DOUBLE, INTEGER, PLAIN_LITERAL, SPARQL
from ..importing.comparisons import DURATIONS, TIMES
from ..importing.connectives import both, either, negation
from ..importing.draft import Draft
from ..importing.formulas import (
    Const,
    Node,
    Term,
    Var,
    call,
    cast,
    equal,
    free_variables,
    string,
    test,
)
from ..importing.rdf_terms import RESOURCES, TEXTS, has_spellings, is_a, kind_of
from ..importing.results import has_a_value


class Waiting(Exception):
    """The call needs the value of this variable first."""

    def __init__(self, variable: Var) -> None:
        self.variable = variable


class Fails(Exception):
    """The call cannot hold, whatever the data is."""


class Known(NamedTuple):
    """What the conditions so far show."""

    bound: set[Var]
    kinds: dict[Term, str]
    numbers: dict[Var, Var]  # for a variable, the one that has it as a number
    counts: bool = False  # whether the solutions are collected, so that each has to stay apart

    def copy(self) -> "Known":
        return Known(set(self.bound), dict(self.kinds), dict(self.numbers), self.counts)


class Call:
    """It gathers the conditions that say what the call does. `name` is as in math:sum."""

    def __init__(self, draft: Draft, name: str, before: Known) -> None:
        self.draft, self.name, self.known = draft, name, before.copy()
        self.bound, self.kinds, self.numbers, self.counts = self.known
        self.conditions: list[Node] = []

    def add(self, *conditions: Node) -> None:
        self.conditions += conditions

    def is_ready(self, term: Term) -> bool:
        return self.bound.issuperset(free_variables([term]))

    def need(self, *terms: Term) -> None:
        for each in free_variables(terms):
            if each not in self.bound:
                raise Waiting(each)

    def kind(self, term: Term) -> str:
        return kind_of(term, self.kinds)

    def fresh(self, word: str) -> Var:
        self.bound.add(variable := self.draft.fresh(word))
        return variable

    def items(self, term: Term, count: int) -> tuple[Term, ...]:
        """Those of a list of that length. With another length the call fails."""
        if isinstance(term, Var):
            self.need(term)
            self.add(
                equal(term, found := Node("List", tuple(self.fresh("item") for _ in range(count))))
            )
            return found.parts
        if isinstance(term, Const) or len(term.parts) != count:
            raise Fails
        return term.parts

    def as_list(self, term: Term) -> Term:
        self.need(term)
        if isinstance(term, Const):
            raise Fails
        self.add(*[test("is-list", term)] * isinstance(term, Var))
        return term

    def number(self, term: Term) -> Term:
        """N3 reads a number out of a string. A time stays what it is."""
        self.need(term)
        if (kind := self.kind(term)) == "numeric":
            return term
        self.draft.differs("numbers")
        if isinstance(term, Const) and kind == "string":
            spaces = (e for e in (INTEGER, DECIMAL, DOUBLE) if lexical_fault(e, term.text) is None)
            if space := next(spaces, ""):
                return Const(term.text, space)
        if kind in (*TIMES, *DURATIONS):
            return term
        if not isinstance(term, Var) or kind not in ("", "string"):
            raise Fails
        if term in self.numbers:
            return self.numbers[term]
        number = self.numbers[term] = self.fresh(f"{term.name}Number")
        as_it_is = both(test("is-literal-not-string", term), equal(number, term))
        read = both(test("is-literal-string", term), equal(number, cast("decimal", term)))
        self.add(read if kind else either([as_it_is, read]))
        return number

    def in_a_bag(self, item: Var, number: Var) -> Node:
        """Likewise for a member of an aggregate, where what is no number must not drop out."""
        is_text = test("is-literal-string", item)
        cases = (is_text, cast("decimal", item)), (negation(is_text), item)
        return either(both(when, equal(number, value)) for when, value in cases)

    def text(self, term: Term, takes_iris: bool = False) -> Term:
        """That of any literal."""
        self.need(term)
        if (kind := self.kind(term)) == "string":
            return term
        if isinstance(term, Const) and term.space == PLAIN_LITERAL:
            return string(term.text.rpartition("@")[0])
        if kind == "blank" or (kind in RESOURCES and not takes_iris):
            raise Fails
        if kind not in TEXTS:
            self.draft.differs("texts")
        self.add(*[is_a("literal", term, kind)] * (not takes_iris))
        text = self.fresh(f"{term.name}Text" if isinstance(term, Var) else "text")
        self.add(equal(text, call(SPARQL + "str", term)), has_a_value(text, "string"))
        return text

    def gives(self, target: Term, value: Term, kind: str = "") -> None:
        """`kind` is needed if the value is a call that may have none."""
        if self.is_ready(target) and kind == "numeric":
            self.draft.differs("spelling")
        if isinstance(target, Const) and kind == "numeric":
            self.add(test("numeric-equal", value, target))
            return
        self.add(equal(target, value))
        if kind and isinstance(target, Var):
            self.add(has_a_value(target, kind))
            self.kinds[target] = "" if kind in ("list", "literal") else kind

    def may_be_a_number(self, term: Term) -> bool:
        """The subject of a triple hardly is."""
        return self.kind(term) in ("", "numeric") and term not in self.draft.kinds

    def note_spelling(self, *terms: Term) -> None:
        """For terms that are compared as they are written."""
        are_open = (
            has_spellings(e) if isinstance(e, Const) else self.may_be_a_number(e) for e in terms
        )
        if all(are_open) and all(map(self.is_ready, terms)):
            self.draft.differs("spelling")
