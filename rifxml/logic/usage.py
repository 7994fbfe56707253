"""How each symbol of some documents is used: as what, and whether it is given or asked for."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from ..standard.names import (
    ARGS,
    ATOM,
    CONST,
    FRAME,
    IRI,
    LOCAL,
    OP,
    PATTERN,
    RDF,
    SENTENCE,
    SLOT,
    VAR,
    Element,
    rif,
)
from .subject import Subject

Symbol: TypeAlias = tuple[str, str]  # a symbol space, and a text

_IF, _THEN = rif("if"), rif("then")
_ASKING = _IF, PATTERN, rif("actionVar"), rif("Retract")
_OF_A_CLASS = frozenset(map(rif, ("class", "sub", "super")))
_OF_A_FORMULA = frozenset((_IF, _THEN, SENTENCE, rif("formula")))


class Form(NamedTuple):
    """What a symbol stands as. A predicate or function has a number of arguments, or names."""

    role: str
    arguments: int | frozenset[str] | None = None


PROPERTY, CLASS, INDIVIDUAL = Form("property"), Form("class"), Form("individual")


class Use(NamedTuple):
    """One occurrence of a symbol."""

    subject: Subject
    element: Element

    @property
    def sentence(self) -> Element:
        return next(self.element.iterancestors(SENTENCE), self.subject.logic)

    @property
    def is_in_a_rule(self) -> bool:
        return next(self.element.iterancestors(_THEN), None) is not None


class Uses(NamedTuple):
    """The occurrences of one symbol, by their forms."""

    asked: dict[Form, list[Use]]
    given: dict[Form, list[Use]]


class Usage:
    """The symbols of documents and a question. A form is worked out only when it is needed."""

    def __init__(self, documents: Sequence[Subject], question: Subject | None) -> None:
        self.subjects = [*documents, *filter(None, [question])]
        self.asking = set(question.logic.iter(CONST)) if question else set()
        for document in documents:
            for condition in document.logic.iter(*_ASKING):
                self.asking.update(condition.iter(CONST))
        self.asked: dict[Symbol, None] = {}
        self.given: dict[Symbol, int] = {}  # with the number of its occurrences as such
        for subject in self.subjects:
            for symbol, elements in subject.constants.items():
                if symbol[0] in (IRI, LOCAL):
                    self.add(symbol, len(elements), len(self.asking.intersection(elements)))
        self.found: dict[Symbol, Uses] = {}

    def add(self, symbol: Symbol, count: int, asked: int) -> None:
        if asked:
            self.asked[symbol] = None
        if count > asked:
            self.given[symbol] = self.given.get(symbol, 0) + count - asked

    def of(self, symbol: Symbol) -> Uses:
        if (uses := self.found.get(symbol)) is None:
            uses = self.found[symbol] = Uses({}, {})
            for subject, element, form in self.occurrences(symbol):
                side = uses.asked if element in self.asking else uses.given
                side.setdefault(form, []).append(Use(subject, element))
        return uses

    def has_one_form(self, symbol: Symbol) -> bool:
        """A test that spares nearly all symbols the work of `of`. It tells only calls apart."""
        places: set[int | str] = set()
        for subject in self.subjects:
            for element in subject.constants.get(symbol, ()):
                role: Any = element.getparent()
                if role is None or role.tag != OP:
                    places.add("formula" if role is None or role.tag in _OF_A_FORMULA else "term")
                elif (arguments := role.getnext()) is not None and arguments.tag == ARGS:
                    places.add(len(arguments))
                else:
                    return False
        return len(places) == 1

    def occurrences(self, symbol: Symbol) -> Iterator[tuple[Subject, Element, Form]]:
        for subject in self.subjects:
            for element in subject.constants.get(symbol, ()):
                if (form := _form_of(element, subject)) is not None:
                    yield subject, element, form

    @cached_property
    def open_roles(self) -> set[str]:
        """The roles in which a head has a variable, and so may give any symbol."""
        heads = (head for subject in self.subjects for head in subject.logic.iter(_THEN))
        forms = (_form_of(variable, None) for head in heads for variable in head.iter(VAR))
        return {each.role for each in forms if each}


def _form_of(term: Element, subject: Subject | None) -> Form | None:
    """None for the name of an external."""
    role = term.getparent()
    if role is None or (tag := role.tag) in _OF_A_FORMULA:
        return Form("predicate")
    if tag == OP:
        call, arguments = role.getparent(), role.getnext()
        assert call is not None
        if subject and call in subject.external_calls:
            return None
        kind = "predicate" if call.tag == ATOM else "function"
        if arguments is None or arguments.tag == ARGS:
            return Form(kind, 0 if arguments is None else len(arguments))
        return Form(kind, frozenset(slot[0].text or "" for slot in call[1:]))
    if tag == SLOT and next(role.iterancestors()).tag == FRAME:
        return (
            PROPERTY if role[0] is term else CLASS if role[0].text == RDF + "type" else INDIVIDUAL
        )
    return CLASS if tag in _OF_A_CLASS else INDIVIDUAL
