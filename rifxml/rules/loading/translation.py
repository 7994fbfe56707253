"""Turn the sentences of a document into rules. What has no such form is refused by name."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ...logic.variables import declared_by
from ...standard import names as tags
from ...standard.names import Element, local_name
from ..form import (
    EQUAL,
    FALSE,
    OURS,
    Atom,
    Body,
    Call,
    Literal,
    Row,
    Rule,
    Shape,
    variables_in,
)
from ..numbering import Numbering
from ..term_shapes import NEW
from .conditions import ATOMIC, ConditionTranslator
from .groups import bound_by, bound_by_some_branch

_NAF = tags.rif("Naf")


class Translator(ConditionTranslator):
    """Translates the sentences of one document."""

    # Is asked about each fact, and says whether it is still given.
    keeps: Callable[[Numbering, Shape, Row], bool] | None = None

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
            # The rules of an Or's branches start from the Or, whose own rule has all the tests.
            if not (body and isinstance(body[0], Atom) and body[0].shape.is_choice):
                body = self.finished(body, head.variables)
            row = tuple(term for term in head.terms if isinstance(term, int))
            is_plain = head.shape not in (EQUAL, FALSE) and not head.shape.is_choice
            if body or head.variables or not is_plain or self.document == OURS:
                is_optional = head.shape.is_choice and head.element is None
                rule = Rule(head, body, origin, self.document == OURS, is_optional=is_optional)
                knowledge.add_rule(rule)
            elif self.keeps is None or self.keeps(self.numbering, head.shape, row):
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
        elif tag == tags.EXISTS:
            yield from self.rules(element[-1][0], body + self.new_nodes(element, body))
        elif tag == tags.AND or (tag == tags.OR and len(element) == 1):
            for role in element:
                yield from self.rules(role[0], body)
        elif tag == tags.OR and not len(element):
            yield Atom(FALSE, (), element), body
        elif tag == _NAF or (tag == tags.OR and any(role[0].tag == _NAF for role in element)):
            yield from self.with_naf(element, body)
        else:
            yield from self.alternatives(element, [element], body)

    def with_naf(self, head: Element, body: Body) -> Iterator[tuple[Atom, Body]]:
        """`Or(a Naf b) :- c` says that `a :- And(c Naf Naf b)`."""
        what = "Naf as a fact or in a rule's head"
        self.require_logic_rules(head, what)
        self.knowledge.needs.setdefault(what, (self.origin.at(head), what, ("stable", "classical")))
        parts = [role[0] for role in head] if head.tag == tags.OR else [head]
        for naf in (each for each in parts if each.tag == _NAF):
            body += (self.negated(self.body(naf), naf),)
        yield from self.alternatives(head, [e for e in parts if e.tag != _NAF], body)

    def alternatives(
        self, head: Element, parts: list[Element], body: Body
    ) -> Iterator[tuple[Atom, Body]]:
        """The rules by which one of a head's parts holds."""
        calls: list[Literal] = []
        self.in_head = True
        branches = [
            b for part in parts for b in self.branches(part, calls, body, head.tag == tags.EQUAL)
        ]
        self.in_head = False
        if len(branches) == 1:
            yield from ((atom, body + tuple(calls)) for atom in branches[0])
        else:
            yield from self.choice(head, branches, body + tuple(calls))

    def new_nodes(self, exists: Element, body: Body) -> Body:
        """Give each variable of an Exists in a head one node for each instance of the rule."""
        self.require_logic_rules(exists, "Exists as a fact or in a rule's head")
        universal = (v for each in exists.iterancestors(tags.FORALL) for v in declared_by(each))
        # A variable that only a negation has makes no instance.
        valued = bound_by(self.finished(body)) | self.outer_variables(exists)
        known = {*map(self.variable, universal), *map(self.variable, self.subject.variables.free)}
        for variable in sorted(known & bound_by_some_branch(body) - valued):
            what = f"a new node for each ?{variable.name}, which only some branches of an Or bind,"
            hint = f"declare ?{variable.name} with Exists in its branch, or split the rule"
            raise self.refuse(exists, what, hint)
        outer_nodes = (v for each in exists.iterancestors(tags.EXISTS) for v in declared_by(each))
        instance = tuple(sorted({*(valued & known), *map(self.variable, outer_nodes)}))
        calls = []
        for declaration in dict.fromkeys(
            self.subject.variables.declaration[v] for v in declared_by(exists)
        ):
            variable = self.variable(declaration)
            shape = Shape(NEW, len(instance), (variable.name, str(len(self.knowledge.sorts))))
            self.knowledge.sorts[shape] = self.sorts_of(declaration)
            calls.append(Call("build", shape, (*instance, variable), exists, in_head=True))
        return tuple(calls)

    def branches(
        self, head: Element, to: list[Literal], body: Body, equates: bool = False
    ) -> list[list[Atom]]:
        """A head as an Or of Ands of literals."""
        if head.tag in ATOMIC or equates:
            return [self.atoms(head, to)]
        if head.tag == tags.EXISTS:
            to += self.new_nodes(head, body)
            return self.branches(head[-1][0], to, body)
        if head.tag == tags.OR:
            return [each for role in head for each in self.branches(role[0], to, body)]
        if head.tag == tags.AND:
            parts = [self.branches(role[0], to, body) for role in head]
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
