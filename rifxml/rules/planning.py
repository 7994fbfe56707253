"""Turn rules into flat clauses, in which each call has its inputs bound.

An Or is never multiplied out: the ways through a rule meet again in a relation of their own. From
the goal, a rule runs only for the values that are asked for; that is the magic-set method.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..diagnostics import CannotDecide
from ..diagnostics.limits import MAX_RULE_STATES
from .binding_order import Orderer, inputs, is_forward
from .dependencies import Heads, Pattern
from .form import (
    EQUAL,
    FALSE,
    SAME,
    Atom,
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

# The values at hand, for a variable that nothing binds; and the record that there was one.
UNIVERSE, UNBOUND = Shape("universe", 1), Shape("unbound", 1)
# clingo orders a clause's joins itself. A longer body is cut, and forgets what it no longer needs.
_LONGEST_BODY = 8


class Use(NamedTuple):
    shape: Shape
    terms: tuple[Term, ...]
    negated: bool = False


class Clause(NamedTuple):
    head: Use
    body: tuple[Use, ...]
    rule: Rule


class Site(NamedTuple):
    """A call in a rule. The solver lists its inputs in `asked`, and gets back `told`."""

    rule: Rule
    call: Call
    inputs: tuple[int, ...]
    negated: bool
    asked: Shape
    told: Shape

    @property
    def makes_values(self) -> bool:
        if self.call.kind == "predicate":
            return len(self.inputs) < len(self.call.terms) and "iri-string" in self.call.shape.kind
        return self.call.kind == "function" or is_forward(self.call, self.inputs)


class Gap(NamedTuple):
    """A variable that nothing binds. `term` is the side of an equation that stands in for it."""

    rule: Rule
    variable: Var
    term: Call | None


@dataclass
class Plan:
    clauses: list[Clause] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # These only say for which values a Naf is asked, and are no part of its truth.
    contexts: set[Shape] = field(default_factory=set)


def known_terms(shape: Shape) -> Shape:
    """The relation of the terms of a shape that are at hand: their parts, then themselves."""
    return Shape("known", shape.size + 1, shape.names)


@dataclass
class _Way:
    """One way through a rule's body, as far as it is planned."""

    rule: Rule
    head: Use
    body: list[Use]
    bound: set[Var]
    remaining: list[Literal]
    start: Hashable = None  # ways from different demands stay apart

    def live(self) -> tuple[Var, ...]:
        wanted = variables_in(self.head.terms).union(*(each.variables for each in self.remaining))
        return tuple(sorted(self.bound & wanted))


class Planner:
    def __init__(self, orderer: Orderer, heads: Heads | None, fills_gaps: bool) -> None:
        """With `heads`, it works from the goal. With `fills_gaps`, it tries the values at hand."""
        self.orderer, self.heads, self.fills_gaps = orderer, heads, fills_gaps
        self.plan, self.relations = Plan(), 0
        self.pending: list[_Way] = []
        self.meetings: dict[Hashable, Use] = {}
        self.states: Counter[Rule] = Counter()
        self.demands: dict[tuple[Pattern, tuple[int, ...]], Shape] = {}

    def run(self, rules: Iterable[Rule]) -> Plan:
        for rule in rules:
            self.start(rule, [])
            while self.pending:
                self.follow(self.pending.pop())
        return self.plan

    def start(self, rule: Rule, context: list[Use]) -> None:
        head = Use(rule.head.shape, rule.head.terms)
        if head.shape in (EQUAL, FALSE):
            # These can make the rules inconsistent, and then the rule has to be named.
            head = Use(head.shape, (*head.terms, rule.number))
        bound = set().union(*(variables_in(use.terms) for use in context))
        self.pending.append(_Way(rule, head, context, bound, list(rule.body), (rule, *context)))

    def relation(self, terms: Sequence[Term]) -> Use:
        self.relations += 1
        return Use(Shape(f"#{self.relations}", len(terms)), tuple(terms))

    def emit(self, head: Use, way: _Way) -> None:
        self.plan.clauses.append(Clause(head, tuple(way.body), way.rule))

    def follow(self, way: _Way) -> None:
        while way.remaining or not variables_in(way.head.terms) <= way.bound:
            if len(way.body) >= _LONGEST_BODY:
                self.cut(way)
            if (index := self.orderer.choose(way.remaining, way.bound)) is None:
                if not self.gap(way):
                    return None
                continue
            literal = way.remaining[index]
            if isinstance(literal, Or):
                return self.branch(way, index, literal)
            if way.body and literal.variables and not literal.variables & way.bound:
                self.cut(way, only_to_forget=True)
            del way.remaining[index]
            if isinstance(literal, Atom):
                self.atom(way, literal)
            elif isinstance(literal, Call):
                self.call(way, literal)
            else:
                self.negation(way, literal)
            way.bound |= literal.variables
        return self.emit(way.head, way)

    def cut(self, way: _Way, only_to_forget: bool = False) -> None:
        if len(live := way.live()) < len(way.bound) or not only_to_forget:
            self.emit(so_far := self.relation(live), way)
            way.body, way.bound = [so_far], set(live)

    def branch(self, way: _Way, index: int, choice: Or) -> None:
        live, context = way.live(), way.body
        if context:
            # Ways that have the same left to do, with the same variables, go on as one.
            state = way.head, way.start, frozenset(way.remaining), live
            is_new = state not in self.meetings
            self.emit(meeting := self.meetings.setdefault(state, self.relation(live)), way)
            if not is_new:
                return
            context = [meeting]
        self.states[way.rule] += 1
        if self.states[way.rule] > MAX_RULE_STATES:
            message = f"this rule's Ors are entangled in more than {MAX_RULE_STATES:,} ways"
            raise CannotDecide([way.rule.origin.say("limit", message, "split the rule")])
        others = way.remaining[:index] + way.remaining[index + 1 :]
        for branch in reversed(choice.branches):
            self.pending.append(
                _Way(way.rule, way.head, [*context], set(live), [*branch, *others], way.start)
            )

    def atom(self, way: _Way, atom: Atom, negated: bool = False) -> None:
        if self.heads is not None and self.orderer.is_derived(atom):
            places = tuple(
                i for i, t in enumerate(atom.terms) if isinstance(t, int) or t in way.bound
            )
            demand = self.demand(self.heads, atom, places)
            self.emit(Use(demand, tuple(atom.terms[i] for i in places)), way)
        way.body.append(Use(atom.shape, atom.terms, negated))

    def demand(self, heads: Heads, atom: Atom, places: tuple[int, ...]) -> Shape:
        """The relation of what is asked for in these places. Its rules are planned once."""
        key = atom.terms[0] if atom.shape.is_keyed and isinstance(atom.terms[0], int) else None
        pattern = atom.shape, (key, *[None] * (len(atom.terms) - 1))
        if (pattern, places) not in self.demands:
            shape = self.demands[pattern, places] = self.relation(places).shape
            for rule in heads.giving(pattern):
                self.start(rule, [Use(shape, tuple(rule.head.terms[i] for i in places))])
        return self.demands[pattern, places]

    def call(self, way: _Way, call: Call, negated: bool = False) -> None:
        if call.kind == "same":
            way.body.append(Use(SAME, call.terms, negated))
            return
        places = inputs(call, way.bound)
        assert places is not None  # it was chosen
        # By way of a relation, a call is made once for each input, and only after its guards.
        self.emit(asked := self.relation([call.terms[i] for i in places]), way)
        way.body.append(told := self.relation(call.terms))
        self.plan.sites.append(Site(way.rule, call, places, negated, asked.shape, told.shape))

    def negation(self, way: _Way, negation: Not) -> None:
        only = negation.body[0] if len(negation.body) == 1 else None
        if isinstance(only, Atom) and only.variables <= way.bound:
            return self.atom(way, only, negated=True)
        if (
            isinstance(only, Call)
            and only.kind in ("same", "predicate")
            and only.variables <= way.bound
        ):
            return self.call(way, only, negated=True)
        holds = self.relation(sorted(negation.variables))
        needs, gives = self.orderer.binding(negation.body)
        inner = _Way(way.rule, holds, [], set(), list(negation.body))
        if self.heads is not None or needs or not negation.variables <= gives:
            self.emit(context := self.relation(holds.terms), way)
            self.plan.contexts.add(context.shape)
            inner.body, inner.bound = [context], set(negation.variables)
        self.pending.append(inner)
        return way.body.append(holds._replace(negated=True))

    def gap(self, way: _Way) -> bool:
        """Record that a variable ranges over everything. Gives whether the way goes on."""
        wanted = variables_in(way.head.terms).union(*(each.variables for each in way.remaining))
        variable = min(wanted - way.bound, key=lambda each: (not each.name, each.serial))
        term = self.defined_term(way) if self.fills_gaps else None
        self.emit(Use(UNBOUND, (len(self.plan.gaps),)), way)
        self.plan.gaps.append(Gap(way.rule, variable, term))
        if term is not None:
            way.remaining.remove(term)
            way.body.append(Use(known_terms(term.shape), term.terms))
            way.bound |= term.variables
        elif self.fills_gaps:
            way.body.append(Use(UNIVERSE, (variable,)))
            way.bound.add(variable)
        return self.fills_gaps

    def defined_term(self, way: _Way) -> Call | None:
        """An equation such as `f(?n) = ...` is applied to the terms that occur."""
        for side in way.head.terms[:2] if way.head.shape == EQUAL else ():
            for call in way.remaining:
                if isinstance(call, Call) and call.shape.kind == "atom" and call.terms[-1] is side:
                    return call
        return None
