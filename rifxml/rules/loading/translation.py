"""Turn the sentences of a document into rules. What has no such form is refused by name."""

from collections.abc import Iterator
from dataclasses import replace

from ...logic.calls import operator_iri
from ...standard import names as tags
from ...standard.names import Element, local_name
from ..form import (
    ACTIVE_DOMAIN,
    EQUAL,
    FALSE,
    FRAME,
    INCOMPLETE,
    MEMBER,
    PROPOSITION,
    SAME,
    SUBCLASS,
    UNSOUND,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Rule,
    Shape,
    Term,
    Var,
    variables_in,
)
from .terms import OURS, TermTranslator

_OUR_PREDICATES = {each.kind: each for each in (*ACTIVE_DOMAIN, INCOMPLETE, UNSOUND)}
_ATOMIC = (tags.ATOM, tags.FRAME, tags.MEMBER, tags.SUBCLASS, tags.CONST)


class Translator(TermTranslator):
    def add_sentences(self) -> None:
        for sentence in self.subject.sentences():
            self.add_source(sentence)

    def add_source(self, sentence: Element) -> None:
        self.add_sentence(sentence)
        self.knowledge.sources[self.knowledge.count] = self.origin.at(sentence)
        self.knowledge.count += 1

    def add_sentence(self, sentence: Element) -> None:
        knowledge, origin = self.knowledge, self.origin.at(sentence)
        for head, body in self.rules(sentence, ()):
            row = tuple(term for term in head.terms if isinstance(term, int))
            is_plain = head.shape not in (EQUAL, FALSE) and not head.shape.is_choice
            if body or head.variables or not is_plain or self.document == OURS:
                is_optional = head.shape.is_choice and head.element is None
                rule = Rule(head, body, origin, self.document == OURS, is_optional=is_optional)
                knowledge.add_rule(rule)
            else:
                knowledge.add_fact(head.shape, row, knowledge.count)

    def rules(self, element: Element, body: Body) -> Iterator[tuple[Atom, Body]]:
        """A head, and the body that it has there, for each conclusion of a sentence."""
        tag = element.tag
        if tag == tags.FORALL:
            for pattern in element.iterchildren(tags.PATTERN):
                body += self.body(pattern[0])
            yield from self.rules(element[-1][0], body)
        elif tag == tags.IMPLIES:
            yield from self.rules(element[1][0], body + self.body(element[0][0]))
        elif tag == tags.AND or (tag == tags.OR and len(element) == 1):
            for role in element:
                yield from self.rules(role[0], body)
        elif tag == tags.OR and not len(element):
            yield Atom(FALSE, (), element), body
        else:
            calls: list[Literal] = []
            self.in_head = True
            branches = self.branches(element, calls, tag == tags.EQUAL)
            self.in_head = False
            if len(branches) == 1:
                yield from ((head, body + tuple(calls)) for head in branches[0])
            else:
                yield from self.choice(element, branches, body + tuple(calls))

    def branches(self, head: Element, to: list[Literal], equates: bool = False) -> list[list[Atom]]:
        """A head as an Or of Ands of literals."""
        if head.tag in _ATOMIC or equates:
            return [self.atoms(head, to)]
        if head.tag == tags.OR:
            return [each for role in head for each in self.branches(role[0], to)]
        if head.tag == tags.AND:
            parts = [self.branches(role[0], to) for role in head]
            if all(len(each) == 1 for each in parts):
                return [[atom for (atoms,) in parts for atom in atoms]]
            raise self.unsupported(head, "of Ors inside an Or of a head")
        if local_name(head) == "Neg":
            return [[each] for each in self.denials(head, to)]
        raise self.unsupported(
            head,
            "inside an Or of a head" if head.tag == tags.EQUAL else "as a fact or in a rule's head",
        )

    def denials(self, neg: Element, to: list[Literal]) -> list[Atom]:
        """One of these holds if the Neg does. A frame has one for each slot."""
        if (inside := neg[0][0]).tag not in _ATOMIC:
            raise self.unsupported(inside, "under Neg")
        found = [
            replace(each, shape=each.shape._replace(negated=True), element=neg)
            for each in self.atoms(inside, to)
        ]
        for each in found:
            self.knowledge.negated.setdefault(each.shape, self.origin.at(neg))
        return found

    def choice(
        self, element: Element, branches: list[list[Atom]], body: Body
    ) -> Iterator[tuple[Atom, Body]]:
        """The body gives the Or, the Or one of its branches, and a branch is its literals."""
        terms = tuple(sorted(variables_in(t for atoms in branches for a in atoms for t in a.terms)))
        kind = f"choice {len(self.knowledge.rules)}"
        if not branches:
            yield Atom(FALSE, (), element), body
            return
        yield (whole := Atom(Shape(kind, len(terms)), terms, element)), body
        for number, atoms in enumerate(branches):
            branch = Atom(Shape(f"{kind}.{number}", len(terms)), terms, element)
            yield replace(branch, element=None), (whole,)
            yield branch, (whole, *atoms)
            yield from ((atom, (branch,)) for atom in atoms)

    def body(self, element: Element) -> Body:
        found: list[Literal] = []
        self.condition(element, found)
        return tuple(found)

    def condition(self, element: Element, to: list[Literal]) -> None:
        tag = element.tag
        if element in self.bare_calls:
            _, arguments = self.arguments(element, to)
            to.append(
                Call("predicate", Shape(operator_iri(element), len(arguments)), arguments, element)
            )
        elif tag in _ATOMIC:
            to += self.atoms(element, to)
        elif tag == tags.AND or (tag == tags.OR and len(element) == 1):
            for role in element:
                self.condition(role[0], to)
        elif tag == tags.EXISTS:
            self.condition(element[-1][0], to)
        elif tag == tags.OR:
            branches = tuple([self.body(role[0]) for role in element])
            to.append(Or(branches, self.outer_variables(element), element))
        elif local_name(element) == "Neg":
            self.denial(element, to)
        elif tag in tags.NEGATIONS:
            self.negation(element, to)
        elif tag == tags.EQUAL:
            self.equation(element, to)
        elif tag == tags.EXTERNAL:
            shape, arguments = self.external(element, to)
            to.append(Call("predicate", shape, arguments, element))
        else:
            raise self.unsupported(element, "in a condition")

    def denial(self, neg: Element, to: list[Literal]) -> None:
        if neg[0][0].tag == tags.EQUAL:
            # Terms that are not made equal are different.
            self.knowledge.negated.setdefault(EQUAL, self.origin.at(neg))
            self.negation(neg, to)
        elif len(atoms := self.denials(neg, to)) == 1:
            to += atoms
        else:
            variables = variables_in(term for each in atoms for term in each.terms)
            to.append(Or(tuple((each,) for each in atoms), variables, neg))

    def outer_variables(self, element: Element) -> frozenset[Var]:
        declaration = self.subject.variables.declaration
        inner = {role[0] for role in element.iter(tags.DECLARE)}
        used = (each for each in element.iter(tags.VAR) if declaration[each] not in inner)
        return frozenset(map(self.variable, used))

    def negation(self, element: Element, to: list[Literal]) -> None:
        inside = self.body(element[0][0])
        used = frozenset().union(*(literal.variables for literal in inside))
        to.append(Not(inside, used & self.outer_variables(element), element))

    def equation(self, element: Element, to: list[Literal]) -> None:
        start = len(to)
        left, right = self.term(element[0][0], to), self.term(element[1][0], to)
        for result, other in (right, left), (left, right):
            last = to[-1] if len(to) > start else None
            if isinstance(last, Call) and last.terms[-1] is result and not _is_fresh(other):
                # In `?y = f(?x)`, the result needs no variable of its own.
                to[-1] = Call(last.kind, last.shape, (*last.terms[:-1], other), element)
                return
        to.append(Call("same", SAME, (left, right), element))

    def atoms(self, element: Element, to: list[Literal]) -> list[Atom]:
        tag = element.tag
        if tag == tags.CONST:
            return [Atom(PROPOSITION, (self.operator(element, to),), element)]
        if tag == tags.ATOM:
            shape, terms = self.uniterm(element, to)
            if self.document == OURS and element[0][0].text in _OUR_PREDICATES:
                shape, terms = _OUR_PREDICATES[element[0][0].text], terms[1:]
            return [Atom(shape, terms, element)]
        first = self.term(element[0][0], to)
        if tag == tags.FRAME:
            slots = [(self.term(key, to), self.term(value, to)) for key, value in element[1:]]
            return [Atom(FRAME, (key, first, value), element) for key, value in slots]
        second = self.term(element[1][0], to)
        if tag == tags.MEMBER:
            return [Atom(MEMBER, (second, first), element)]
        return [Atom(SUBCLASS if tag == tags.SUBCLASS else EQUAL, (first, second), element)]


def _is_fresh(term: Term) -> bool:
    return isinstance(term, Var) and not term.name
