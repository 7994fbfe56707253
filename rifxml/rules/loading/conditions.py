"""Turn the conditions of a document into bodies."""

from collections.abc import Set
from dataclasses import replace
from functools import cached_property

from ...diagnostics import CannotDecide
from ...logic.aggregate_slips import shadowed
from ...logic.aggregates import free_in, read_aggregate
from ...logic.calls import operator_iri
from ...logic.variables import AGGREGATE_TAGS, BINDERS, declared_by
from ...standard import names as tags
from ...standard.names import FOR_NAF, SEMANTICS, Element, local_name
from ..form import (
    ACTIVE_DOMAIN,
    AGGREGATES,
    EQUAL,
    FRAME,
    INCOMPLETE,
    MEMBER,
    OURS,
    PROPOSITION,
    SAME,
    SUBCLASS,
    UNSOUND,
    Aggregate,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Shape,
    Term,
    Var,
    variables_in,
)
from ..term_shapes import bags
from .groups import DoubtfulGroups, unbound_formulas, with_groups_bound
from .sorts import with_sort_tests
from .terms import TermTranslator

_OUR_PREDICATES = {each.kind: each for each in (*ACTIVE_DOMAIN, INCOMPLETE, UNSOUND)}
ATOMIC = (tags.ATOM, tags.FRAME, tags.MEMBER, tags.SUBCLASS, tags.CONST, tags.VAR)


class ConditionTranslator(TermTranslator):
    """Translates the terms and conditions of one document."""

    needs_context = False  # whether some condition means what it does only beside the others
    is_question = False

    def finished(self, body: Body, wanted: Set[Var] = frozenset()) -> Body:
        """A whole body, once all its conditions are known. `wanted` are the head's variables."""
        if self.document != OURS and (self.knowledge.declared or self.written_sorts):
            body = with_sort_tests(body, wanted, self.sort_test)
        if not self.needs_context:
            return body
        try:
            body = with_groups_bound(body, ())
        except DoubtfulGroups as doubt:
            assert doubt.aggregate.element is not None
            raise self.refuse(doubt.aggregate.element, doubt.what, doubt.hint) from None
        for formula in unbound_formulas(body, ()):
            what = "a variable as a formula, which no other condition binds,"
            raise self.refuse(
                self.subject.logic if formula.element is None else formula.element,
                what,
                "it would range over all that is true",
            )
        return body

    @cached_property
    def unlisted(self) -> set[Element]:
        """The variables that belong to an aggregate, though they are declared outside it."""
        aggregates = self.subject.logic.iter(*AGGREGATE_TAGS)
        return {
            v for each in aggregates for v in read_aggregate(each, self.subject.variables).unlisted
        }

    def term(self, element: Element, to: list[Literal]) -> Term:
        if element.tag not in AGGREGATE_TAGS:
            return super().term(element, to)
        self.needs_context, reading = True, read_aggregate(element, self.subject.variables)
        if reading.value not in free_in(reading.condition, self.subject.variables):
            for slip in shadowed(element):
                at = self.origin.at(slip.element)
                raise CannotDecide([at.say("cannot-decide", slip.message, slip.hint)])
        in_head, self.in_head = self.in_head, False
        body, self.in_head = self.body(reading.condition), in_head
        groups = tuple(map(self.variable, reading.groups))
        counted = tuple(map(self.variable, [reading.value, *reading.counted]))
        bag, result = Var(), Var()
        variables = frozenset((*groups, bag))
        to.append(Aggregate(body, variables, element, bag=bag, groups=groups, counted=counted))
        shape = next(shape for shape, name in AGGREGATES.items() if name == reading.function)
        to.append(Call("predicate", shape, (bag, result), element))
        return result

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
        elif tag in ATOMIC:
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
        elif tag == tags.EXTERNAL and element[0][0].tag == tags.FRAME:
            for slot in (frame := element[0][0])[1:]:
                shape, parts = self.external_slot(element, frame[0][0], slot)
                to.append(Call("predicate", shape, tuple(self.term(e, to) for e in parts), element))
        elif tag in (tags.FORALL, tags.IMPLIES):
            self.universal(element, to)
        elif tag == tags.EXTERNAL:
            shape, arguments = self.external(element, to)
            to.append(Call("predicate", shape, arguments, element))
        else:
            raise self.unsupported(element, "in a condition")

    def external_slot(
        self, external: Element, owner: Element, slot: Element
    ) -> tuple[Shape, list[Element]]:
        """The call for a slot. A function for the key gets the object, and the other way round."""
        key, value = slot
        for source, other in (key, owner), (owner, key):
            if source.get("type") == tags.IRI and source.text in self.knowledge.externals:
                return Shape(source.text or "", 2), [other, value]
        hint = "a Python caller can supply a function for its key or its object, in externals="
        raise self.refuse(external, "this external frame", hint)

    def universal(self, element: Element, to: list[Literal]) -> None:
        """A Forall or a rule holds if nothing makes it fail."""
        what = f"{'Forall' if element.tag == tags.FORALL else ':-'} in a condition"
        what = what.replace("condition", "question") if self.is_question else what
        self.require_logic_rules(element, what)
        fit = SEMANTICS if self.is_question else FOR_NAF
        self.knowledge.needs.setdefault(what, (self.origin.at(element), what, fit))
        to.append(self.negated(self.failure(element), element))

    def failure(self, element: Element) -> Body:
        """The conditions under which a formula does not hold. They bind a Forall's variables."""
        tag, parts = element.tag, [role[0] for role in element if len(role)]
        if tag == tags.FORALL:
            patterns = (self.body(each[0]) for each in element.iterchildren(tags.PATTERN))
            return sum(patterns, ()) + self.failure(parts[-1])
        if tag == tags.IMPLIES:
            found = self.body(parts[0]) + self.failure(parts[1])
            self.knowledge.implications.append((self.origin.at(element), found))
            return found
        if tag == tags.OR:
            return sum(map(self.failure, parts), ())
        if tag == tags.AND:
            return (Or(tuple(map(self.failure, parts)), self.outer_variables(element), element),)
        if local_name(element) == "Naf":
            return self.body(parts[0])
        return (self.negated(self.body(element), element),)

    def denials(self, neg: Element, to: list[Literal]) -> list[Atom]:
        """One of these holds if the Neg does. A frame has one for each slot."""
        if (inside := neg[0][0]).tag not in ATOMIC:
            raise self.unsupported(inside, "under Neg")
        found = [
            replace(each, shape=each.shape._replace(negated=True), element=neg)
            for each in self.atoms(inside, to)
        ]
        for each in found:
            self.knowledge.negated.setdefault(each.shape, self.origin.at(neg))
        return found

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
        inner = {each for binder in element.iter(*BINDERS) for each in declared_by(binder)}
        used = (each for each in element.iter(tags.VAR) if declaration[each] not in inner)
        return frozenset(self.variable(v) for v in used if declaration[v] not in self.unlisted)

    def negation(self, element: Element, to: list[Literal]) -> None:
        to.append(self.negated(self.body(element[0][0]), element))

    def negated(self, inside: Body, element: Element) -> Not:
        used = frozenset().union(*(literal.variables for literal in inside))
        return Not(inside, used & self.outer_variables(element), element)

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
        if tag == tags.VAR:
            self.require_logic_rules(element, "a variable as a formula")
            self.needs_context = True
        if tag in (tags.CONST, tags.VAR):
            return [Atom(PROPOSITION, (self.operator(element, to),), element)]
        if tag == tags.ATOM:
            shape, terms = self.uniterm(element, to)
            if shape.names and bags(shape):
                self.require_logic_rules(element, "an atom that names one argument twice")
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
