"""Turn the sentences of a document into rules. What has no such form is refused by name."""

from collections.abc import Iterator
from dataclasses import replace

from ...standard import names as tags
from ...standard.names import Element, local_name
from ..form import (
    EQUAL,
    FALSE,
    OURS,
    Atom,
    Body,
    Literal,
    Rule,
    Shape,
    variables_in,
)
from .conditions import ATOMIC, ConditionTranslator


class Translator(ConditionTranslator):
    """Translates the sentences of one document."""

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
            body = self.finished(body)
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
        if head.tag in ATOMIC or equates:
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
