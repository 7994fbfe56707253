"""Translate the formula of a rule's conditions. A built-in runs once its arguments have values."""

import re
from collections import Counter
from collections.abc import Sequence

from ..importing.connectives import both, either
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import FALSE, FIRST, REST, Const, Node, Term, Var, at_place, frame
from . import own_exports
from .built_ins import BUILT_INS, refusal
from .calls import Call, Fails, Known, Waiting
from .scopes import ON_FORMULAS, Scopes
from .syntax import Formula, Items, Part, Triple, built_in_name, parts_in, variables_in

_NEARLY_BUILT_IN = re.compile(
    r"https?://(?:www\.)?w3.org/2000/10/swap/(?:log|math|string|list|time)"
)
_OF_A_LIST: dict[Part, str] = {FIRST: "list:first", REST: "list:rest"}


class Rule:
    """What all the formulas of one rule share."""

    def __init__(self, draft: Draft, formulas: Sequence[Part]) -> None:
        self.draft = draft
        parts = list(parts_in(formulas))
        self.uses = Counter(each for each in parts if isinstance(each, Var))
        self.triples = [e for each in parts if isinstance(each, Formula) for e in each.triples]
        draft.reserve(each for each in self.uses if "#" not in each.name)
        self.names = {e: draft.fresh(e.name.partition("#")[0]) for e in self.uses if "#" in e.name}
        # The variables of a backward rule's head, and those of them that its caller has to give.
        self.asked: set[Var] = set()
        self.given: set[Var] = set()
        self.has_numbered_scopes = False

    def term(self, part: Part) -> Term:
        if isinstance(part, Formula):
            raise no_form("a quoted formula as data", "RIF's terms hold no triples", part.at)
        if isinstance(part, Items):
            return Node("List", tuple(map(self.term, part.items)))
        return self.names.get(part, part) if isinstance(part, Var) else part

    def variables(self, parts: Sequence[Part], in_formulas: bool = True) -> set[Var]:
        return {self.names.get(each, each) for each in variables_in(parts, in_formulas)}

    def statement(self, triple: Triple) -> Node:
        terms = map(self.term, (triple.subject, triple.verb, triple.object))
        subject, verb, value = terms
        own = own_exports.as_an_atom(subject, verb, value, triple.at)
        return own or frame(subject, verb, value, triple.at)


def name_of(triple: Triple) -> str:
    """That of its built-in. It is empty for a triple that is looked up."""
    return built_in_name(triple.verb) or own_exports.name_of(triple.verb)


class Conditions:
    """Those of one formula. `known` starts with what the conditions around it show."""

    def __init__(self, rule: Rule, around: Known) -> None:
        self.rule, self.draft, self.known = rule, rule.draft, around.copy()
        self.scopes = Scopes(rule, self.inside)

    def inside(self, formula: Formula, bound: set[Var], counts: bool) -> tuple[Node, set[Var]]:
        """A formula within this one, and the variables that have a value after it."""
        inner = Conditions(self.rule, self.known._replace(bound=bound, counts=counts))
        return inner.of(formula), inner.known.bound

    def of(self, formula: Formula) -> Node:
        if formula.universals:
            hint = "declare it outside the rule, or write log:forAllIn"
            raise no_form("@forAll inside a rule's conditions", hint, formula.at)
        triples = self.scopes.opened(formula.triples)
        self.scopes.note_the_order(triples)
        found: dict[int, list[Node]] = {}
        for number, each in enumerate(triples):
            if not name_of(each) and not self.is_link(each):
                found[number] = [self.looked_up(each)]
        while waiting := self.make_calls(triples, found):
            self.go_on(triples, waiting, found)
        return both(*(each for number in sorted(found) for each in found[number]))

    def is_link(self, triple: Triple) -> bool:
        return isinstance(triple.verb, Const) and triple.verb in _OF_A_LIST

    def looked_up(self, triple: Triple) -> Node:
        statement = self.rule.statement(triple)
        self.known.bound.update(self.rule.variables(triple[:3]))
        self.draft.kinds[statement.parts[0]] = "resource"
        if isinstance(triple.verb, Const) and _NEARLY_BUILT_IN.match(triple.verb.text):
            self.draft.differences.append(("namespace", triple.at))
        return statement

    def make_calls(self, triples: list[Triple], found: dict[int, list[Node]]) -> dict[int, Var]:
        """All that can be made. Gives the variable that each of the others waits for."""
        while True:
            waiting, before = {}, len(found)
            for number, each in enumerate(triples):
                try:
                    if number not in found:
                        found[number] = at_place(self.called(each), each.at)
                except Waiting as wait:
                    waiting[number] = wait.variable
            if len(found) == before or not waiting:
                return waiting

    def go_on(
        self, triples: list[Triple], waiting: dict[int, Var], found: dict[int, list[Node]]
    ) -> None:
        """When no call can be made: look up a link of a list, or leave a value to the caller."""
        link = next((n for n in waiting if self.is_link(triples[n])), None)
        asked = [each for each in waiting.values() if each in self.rule.asked]
        if link is not None:
            found[link] = [self.looked_up(triples[link])]
        elif asked:
            self.known.bound.add(asked[0])
            self.rule.given.add(asked[0])
        else:
            number, variable = next(iter(waiting.items()))
            message = f"{name_of(triples[number])} needs a value for ?{variable.name}"
            hint = "no triple gives it one, and RIF does not solve the call for it"
            raise NotImported(message, hint, triples[number].at)

    def called(self, triple: Triple) -> list[Node]:
        self.draft.step()
        self.draft.here = triple.at
        name = _OF_A_LIST[triple.verb] if self.is_link(triple) else name_of(triple)
        call = Call(self.draft, name, self.known)
        if name not in BUILT_INS and name not in ON_FORMULAS:
            raise refusal(name)
        names = set(self.draft.names)
        try:
            if not self.scopes.takes(call, triple):
                BUILT_INS[name](call, self.rule.term(triple.subject), self.rule.term(triple.object))
        except Fails:
            call.conditions = [FALSE]
        except Waiting:
            self.draft.names = names
            raise
        call.bound.update(self.scopes.given_by(triple, name))
        self.known = call.known
        if self.is_link(triple):
            # Without a graph, RIF's lists have no such triples.
            return [either([self.rule.statement(triple), both(*call.conditions)])]
        return call.conditions
