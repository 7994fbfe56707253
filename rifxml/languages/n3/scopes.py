"""N3's built-ins on formulas. On the current scope, they are Naf and aggregates."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from ..importing.connectives import both, closed, either, negation
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import Node, Term, Var, aggregate, equal, exists, free_variables, integer
from ..importing.rdf_terms import NO, YES
from .arithmetic import REDUCERS
from .calls import Call
from .syntax import Formula, Items, Part, Triple, built_in_name, variables_in

_SCOPE_FIRST = ("log:includes", "log:notIncludes", "e:findall")
ON_FORMULAS = (*_SCOPE_FIRST, "log:collectAllIn", "log:forAllIn", "log:ifThenElseIn")
_SUMMARIES = REDUCERS | {"list:length": "Count"}
_OF_NOTHING: dict[str, Term] = {"Count": integer(0), "Sum": integer(0), "Prod": integer(1)}
_OF_NOTHING["Bag"] = Node("List", ())


class Rule(Protocol):
    """What the formulas of one rule share."""

    draft: Draft
    uses: Counter[Var]
    triples: list[Triple]
    asked: set[Var]
    given: set[Var]
    has_numbered_scopes: bool

    def term(self, part: Part) -> Term: ...

    def variables(self, parts: Sequence[Part], in_formulas: bool = True) -> set[Var]: ...


class _Collection(NamedTuple):
    """What a formula collects: a member for each binding of its own variables."""

    member: Var
    own: list[Var]
    condition: Node


class Scopes:
    """Those of one formula. `inside` translates a formula within it."""

    def __init__(
        self, rule: Rule, inside: Callable[[Formula, set[Var], bool], tuple[Node, set[Var]]]
    ):
        self.rule, self.draft, self.inside = rule, rule.draft, inside
        self.outer: set[Var] = set()  # the variables that the formula itself has
        self.collections: dict[Term, _Collection] = {}

    def opened(self, triples: list[Triple]) -> list[Triple]:
        """With its triples in place of each log:includes."""
        found: list[Triple] = []
        for each in triples:
            if built_in_name(each.verb) == "log:includes":
                self.draft.here = each.at
                found += self.opened(self.formula(self.sides(each, "log:includes")).triples)
            else:
                found.append(each)
        return found

    def note_the_order(self, triples: list[Triple]) -> None:
        """EYE takes a variable for a formula's own if it has no value yet. N3's text does not."""
        inner: dict[Var, Triple] = {}
        for each in triples:
            name = built_in_name(each.verb)
            own = self.given_by(each, name)
            for variable in sorted(own - self.outer):
                if variable in inner and inner[variable] is not each:
                    message = f"?{variable.name} gets its value only after this formula"
                    hint = "engines disagree on that; put its triple first, or rename it here"
                    raise NotImported(message, hint, inner[variable].at)
            self.outer |= own
            if name in ON_FORMULAS:
                inner = dict.fromkeys(self.rule.variables(each[:3]) - self.outer, each) | inner

    def given_by(self, triple: Triple, name: str) -> set[Var]:
        """The variables that have a value once a triple holds."""
        if name not in ON_FORMULAS:
            return self.rule.variables(triple[:3], in_formulas=False)
        arguments = triple.object if name in _SCOPE_FIRST else triple.subject
        parts = arguments.items if isinstance(arguments, Items) else []
        if name == "log:ifThenElseIn" and len(parts) == 3:
            return self.rule.variables(parts[1:2]) & self.rule.variables(parts[2:])
        return (
            self.rule.variables(parts[2:]) if name in ("log:collectAllIn", "e:findall") else set()
        )

    def sides(self, triple: Triple, name: str) -> Part:
        """Its arguments, once its scope has turned out to be the current one."""
        scope, arguments = triple.subject, triple.object
        scope, arguments = (scope, arguments) if name in _SCOPE_FIRST else (arguments, scope)
        if isinstance(scope, Items) and len(scope.items) == 2:
            scope = scope.items[0]
            self.rule.has_numbered_scopes = True
        others = (e for e in self.rule.triples if built_in_name(e.verb) not in ON_FORMULAS)
        if not isinstance(scope, Var) or any(scope in variables_in(e[:3], False) for e in others):
            hint = (
                "only the current scope is taken: a variable that has no other use, or a blank node"
            )
            raise no_form(f"{name} on a quoted formula or another document", hint, triple.at)
        return arguments

    def formula(self, part: Part) -> Formula:
        if part == YES:
            return Formula([], [], [], self.draft.here)
        if not isinstance(part, Formula):
            raise no_form("a formula that is not written out", "RIF's terms hold no triples")
        return part

    def takes(self, call: Call, triple: Triple) -> bool:
        """Translate the triple, if it is one of these built-ins or sums up what one collects."""
        if call.name in _SUMMARIES and isinstance(items := triple.subject, Var):
            if found := self.collections.get(self.rule.term(items)):
                self.sum_up(call, found, self.rule.term(triple.object))
            return found is not None
        if call.name not in ON_FORMULAS:
            return False
        arguments = self.sides(triple, call.name)
        shared = self.rule.variables([arguments]) & (self.outer | self.rule.asked)
        call.need(*sorted(shared - self.given_by(triple, call.name)))
        parts = list(arguments.items) if isinstance(arguments, Items) else [arguments]
        count = {"log:notIncludes": 1, "log:forAllIn": 2}.get(call.name, 3)
        if len(parts) != count:
            raise NotImported(f"{call.name} takes {count} arguments here, and has {len(parts)}")
        if call.name == "log:ifThenElseIn":
            self.if_then_else(call, *parts)
        elif count == 3:
            self.collect(call, *parts)
        else:
            self.never(call, *parts)
        return True

    def sum_up(self, call: Call, collection: _Collection, result: Term) -> None:
        if call.name in REDUCERS:
            self.draft.differs("numbers")
            (member, own, condition), number = collection, self.draft.fresh("number")
            condition = both(condition, call.in_a_bag(member, number))
            collection = _Collection(number, [*own, member], condition)
        call.add(self.summary(collection, _SUMMARIES[call.name], result))
        call.kinds[result] = "numeric"

    def summary(self, collection: _Collection, function: str, result: Term) -> Node:
        """An aggregate has no empty group for a value that only a rule's caller gives."""
        member, own, condition = collection
        found = equal(result, aggregate(function, member, [], exists(own, condition)))
        if function not in _OF_NOTHING or self.rule.given.isdisjoint(free_variables([condition])):
            return found
        is_empty = negation(exists([member, *own], condition))
        return either([found, both(is_empty, equal(result, _OF_NOTHING[function]))])

    def never(self, call: Call, some: Part, each: Part | None = None) -> None:
        """That no solution of the first formula fails the second."""
        formula, bound = self.inside(self.formula(some), call.bound, False)
        if each is not None:
            then, _ = self.inside(self.formula(each), bound, False)
            formula = both(formula, negation(closed(then, {*bound, *free_variables([formula])})))
        call.add(negation(closed(formula, call.bound)))

    def if_then_else(self, call: Call, test: Part, then: Part, otherwise: Part) -> None:
        condition, bound = self.inside(self.formula(test), call.bound, False)
        if not (bound - call.bound).isdisjoint(self.rule.variables([then])):
            hint = "only its first solution counts; bind the variable before, or write two rules"
            raise no_form("log:ifThenElseIn with a condition that binds a variable", hint)
        results = self.rule.variables([then]) & self.rule.variables([otherwise])
        holds, cases = closed(condition, call.bound), []
        for when, part in (holds, then), (negation(holds), otherwise):
            if part != NO:
                formula, _ = self.inside(self.formula(part), call.bound, False)
                cases.append(both(when, closed(formula, call.bound | results)))
        call.add(either(cases))

    def collect(self, call: Call, template: Part, pattern: Part, result: Part) -> None:
        if result == Items([]):
            self.never(call, pattern)
            return
        formula, bound = self.inside(self.formula(pattern), call.bound, True)
        uses = self.uses_of(result)
        value = self.rule.term(template)
        if not bound.issuperset(free_variables([value])):
            if uses - {"list:length"}:
                raise no_form("collecting a variable that the formula does not bind")
            value = integer(1)
        member = self.draft.fresh("member")
        condition = both(formula, equal(member, value))
        own = [e for e in free_variables([condition]) if e not in call.bound and e != member]
        found = _Collection(member, own, condition)
        items = self.rule.term(result)
        if uses <= _SUMMARIES.keys() and not call.is_ready(items):
            self.collections[items] = found
            return
        if not uses <= {*_SUMMARIES, "list:member", "list:in"}:
            self.draft.differs("order")
        call.add(self.summary(found, "Bag", items))

    def uses_of(self, items: Part) -> set[str]:
        """The built-ins that take a variable as their list, with "" for any other use."""
        if not isinstance(items, Var):
            return {""}
        calls = ((built_in_name(each.verb), each) for each in self.rule.triples)
        names = [n for n, each in calls if n and each[2 if n == "list:in" else 0] == items]
        return {*names, *[""] * (len(names) + 1 < self.rule.uses[items])}
