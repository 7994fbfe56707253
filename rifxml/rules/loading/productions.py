"""Production rules, in the terms of the one rule form: a body, and actions in place of a head."""

from collections.abc import Iterator

from ...logic.calls import operator_iri
from ...standard import names as tags
from ...standard.names import ACT, RIF, Element, local_name, rif
from ..form import Atom, Body, Literal, Shape, Var
from ..knowledge import Action, Production
from .terms import conjuncts, is_ground
from .translation import Translator

PRINT = ACT + "print"
_FORWARD_CHAINING = RIF + "forwardChaining"
_ATOMIC = tags.ATOM, tags.FRAME, tags.MEMBER
_FACTS = *_ATOMIC, tags.SUBCLASS, tags.CONST


def has_actions(tree: Element) -> bool:
    """Without these, a production rule is a logic rule, whatever its pattern and priority."""
    return next(tree.iter(tags.DO, rif("INeg")), None) is not None


class ProductionReader(Translator):
    def add_sentence(self, sentence: Element) -> None:
        knowledge, origin = self.knowledge, self.origin.at(sentence)
        if all(each.tag in _FACTS for each in conjuncts(sentence)) and is_ground(sentence):
            super().add_sentence(sentence)
            return
        variables = {v: None for v in map(self.variable, sentence.iter(tags.VAR)) if _is_key(v)}
        for body, actions in self.productions(sentence, ()):
            priority = self.priority(sentence)
            made = Production(
                self.finished(body), tuple(variables), actions, priority, origin, knowledge.count
            )
            knowledge.productions.append(made)

    def productions(self, element: Element, body: Body) -> Iterator[tuple[Body, list[Action]]]:
        if element.tag == tags.FORALL:
            for pattern in element.iterchildren(tags.PATTERN):
                body += self.body(pattern[0])
            yield from self.productions(element[-1][0], body)
        elif element.tag == tags.IMPLIES:
            yield from self.productions(element[1][0], body + self.body(element[0][0]))
        elif element.tag == tags.DO:
            declarations = [self.declaration(*role) for role in element[:-1]]
            yield body, declarations + list(map(self.action, element[-1]))
        else:
            yield body, list(self.assertions(element))

    def assertions(self, head: Element) -> Iterator[Action]:
        if head.tag == tags.AND:
            for role in head:
                yield from self.assertions(role[0])
        elif head.tag in _ATOMIC:
            yield self.on_facts("Assert", head)
        else:
            raise self.refuse(head, f"{local_name(head)} as the head of a production rule")

    def on_facts(self, kind: str, formula: Element) -> Action:
        calls: list[Literal] = []
        atoms = self.atoms(formula, calls)
        return Action(kind, tuple(calls), atoms, formula)

    def declaration(self, variable: Element, value: Element) -> Action:
        declared = [Atom(Shape("variable", 1), (self.variable(variable),))]
        if local_name(value) == "New":
            return Action("New", (), declared, value)
        return Action("Bind", self.body(value), declared, value)

    def action(self, action: Element) -> Action:
        kind, targets = local_name(action), action[0]
        calls: list[Literal] = []
        if kind == "Execute":
            name = operator_iri(targets[0])
            if name != PRINT and name not in self.knowledge.externals:
                hint = (
                    "only act:print is built in; a Python caller can supply others, in externals="
                )
                raise self.refuse(action, f"executing {self.subject.show(targets[0][0][0])}", hint)
            names, terms = self.arguments(targets[0], calls)
            return Action(kind, tuple(calls), [Atom(Shape(name, len(terms), names), terms)], action)
        if targets[0].tag in _ATOMIC:
            return self.on_facts(kind, targets[0])
        terms = tuple([self.term(each, calls) for each in targets])
        return Action("Forget", tuple(calls), [Atom(Shape("object", len(terms)), terms)], action)

    def condition(self, element: Element, to: list[Literal]) -> None:
        if local_name(element) in ("Naf", "Neg"):
            raise self.refuse(element, f"{local_name(element)} among production rules", "write Not")
        super().condition(element, to)

    def require_logic_rules(self, element: Element, what: str) -> None:
        raise self.refuse(element, f"{what} among production rules")

    def priority(self, sentence: Element) -> int:
        """That of the innermost group that has one."""
        behaviors = [
            each for g in sentence.iterancestors(tags.GROUP) for each in g.findall("{*}behavior/*")
        ]
        for strategy in (each for each in behaviors if local_name(each) != "Priority"):
            if strategy.text != _FORWARD_CHAINING:
                raise self.refuse(strategy, "a strategy other than rif:forwardChaining")
        priorities = (each.text or "" for each in behaviors if local_name(each) == "Priority")
        return int(next(priorities, "0")[:4000])


def _is_key(variable: Var) -> bool:
    """Whether it is one of those whose values make an instance of the rule."""
    assert variable.element is not None
    role = variable.element.getparent()
    if role is None or local_name(role) not in ("declare", "actionVar"):
        return True
    return local_name(next(role.iterancestors())) == "Forall"
