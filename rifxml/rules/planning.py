"""Turn strata of rules into a plan, in which each call has its inputs bound.

An Or is never multiplied out: the ways through a rule meet again in a relation of their own.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence, Set
from dataclasses import dataclass, replace

from ..diagnostics import CannotDecide
from ..diagnostics.limits import MAX_RULE_STATES
from .binding_order import Orderer, inputs
from .dependencies import Heads, Pattern, pattern_of
from .form import (
    EQUAL,
    FALSE,
    OUR_EXTERNALS,
    SAME,
    Aggregate,
    Atom,
    Call,
    Literal,
    Not,
    Or,
    Rule,
    Shape,
    Term,
    Var,
    atoms_in,
    calls_in,
    negations,
    variables_in,
)
from .plan import UNBOUND, UNIVERSE, Clause, Gap, Plan, Site, Stratum, Use
from .strata import Strata
from .term_shapes import known_terms

# clingo orders a clause's joins itself. A longer body is cut, and forgets what it no longer needs.
_LONGEST_BODY = 8


@dataclass
class Way:
    """One way through a rule's body, as far as it is planned."""

    stratum: Stratum
    rule: Rule
    head: Use
    body: list[Use]
    bound: set[Var]
    remaining: list[Literal]
    start: Hashable = None  # ways from different demands stay apart

    def live(self, more: Set[Var] = frozenset()) -> tuple[Var, ...]:
        wanted = variables_in(self.head.terms).union(*(each.variables for each in self.remaining))
        return tuple(sorted(self.bound & (wanted | more)))


class Planner:
    """Makes one plan. With `fills_gaps`, a variable that nothing binds takes the values at hand."""

    def __init__(self, orderer: Orderer, fills_gaps: bool) -> None:
        self.orderer, self.fills_gaps = orderer, fills_gaps
        self.plan, self.relations = Plan(), 0
        self.pending: list[Way] = []

    def add_strata(self, strata: Strata) -> Plan:
        for rules in strata.ordered:
            self.add_stratum(rules, Heads(()))
        if strata.rest:
            self.add_stratum(strata.rest, Heads(strata.rest))
            self.stratum.needs_solver = True
        return self.plan

    def add_stratum(self, rules: Iterable[Rule], unfinished: Heads) -> None:
        """`unfinished` are the rules that a negation may depend on, and that are not complete.

        What the others negate is gathered in a stratum just before, in relations of its own.
        """
        self.gathering, self.stratum, self.unfinished = Stratum(), Stratum(), unfinished
        self.gathered: dict[Pattern, Shape] = {}
        # A rule may stand in several strata, and each needs all of its clauses.
        self.meetings: dict[Hashable, Use] = {}
        self.states: Counter[Rule] = Counter()
        self.plan.strata += self.gathering, self.stratum
        for rule in rules:
            self.start(rule, [])
            while self.pending:
                self.follow(self.pending.pop())

    def start(self, rule: Rule, context: list[Use]) -> None:
        head = Use(rule.head.shape, rule.head.terms)
        if head.shape in (EQUAL, FALSE):
            # These can make the rules inconsistent, and then the rule has to be named.
            head = Use(head.shape, (*head.terms, rule.number))
        bound = set().union(*(variables_in(use.terms) for use in context))
        self.pending.append(
            Way(self.stratum, rule, head, context, bound, list(rule.body), (rule, *context))
        )

    def relation(self, terms: Sequence[Term]) -> Use:
        self.relations += 1
        return Use(Shape(f"#{self.relations}", len(terms)), tuple(terms))

    def emit(self, head: Use, way: Way) -> None:
        way.stratum.clauses.append(Clause(head, tuple(way.body), way.rule))

    def follow(self, way: Way) -> None:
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
            elif isinstance(literal, Aggregate):
                if not self.aggregate(way, literal):
                    return None
            else:
                self.negation(way, literal)
            way.bound |= literal.variables
        return self.emit(way.head, way)

    def cut(self, way: Way, only_to_forget: bool = False, keeping: Set[Var] = frozenset()) -> None:
        if len(live := way.live(keeping)) < len(way.bound) or not only_to_forget:
            self.emit(so_far := self.relation(live), way)
            way.body, way.bound = [so_far], set(live)

    def branch(self, way: Way, index: int, choice: Or) -> None:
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
                replace(way, body=[*context], bound=set(live), remaining=[*branch, *others])
            )

    def atom(self, way: Way, atom: Atom, negated: bool = False) -> None:
        way.body.append(Use(atom.shape, atom.terms, negated))

    def call(self, way: Way, call: Call, negated: bool = False) -> None:
        if call.kind == "same":
            way.body.append(Use(SAME, call.terms, negated))
            return
        if call.shape.kind == OUR_EXTERNALS + "differ" and way.rule.is_ours:
            way.body.append(Use(SAME, call.terms, not negated))
            return
        places = inputs(call, way.bound)
        assert places is not None  # it was chosen
        self.site(way, call, call.terms, places, negated)

    def site(
        self,
        way: Way,
        call: Call | Not,
        terms: Sequence[Term],
        places: tuple[int, ...],
        negated: bool,
    ) -> None:
        """By way of a relation, a call is made once for each input, and only after its guards."""
        given = variables_in(terms[i] for i in places)
        if given and not any(given <= variables_in(use.terms) for use in way.body):
            # Otherwise an engine might join the results with one of the inputs first.
            self.cut(way, keeping=variables_in(terms))
        self.emit(asked := self.relation([terms[i] for i in places]), way)
        way.body.append(told := self.relation(terms))
        number = len(self.plan.strata) - 1
        self.stratum.sites.append(
            Site(way.rule, call, places, negated, asked.shape, told.shape, number)
        )

    def negation(self, way: Way, negation: Not) -> None:
        only = negation.body[0] if len(negation.body) == 1 else None
        is_ground = only is not None and only.variables <= way.bound
        if is_ground and isinstance(only, Call) and only.kind in ("same", "predicate"):
            self.call(way, only, negated=True)
        elif self.is_unfinished(negation):
            self.stratum.needs_solver = True
            if is_ground and isinstance(only, Atom):
                self.atom(way, only, negated=True)
            else:
                self.unfinished_negation(way, negation)
        elif is_ground and isinstance(only, Atom):
            way.body.append(Use(self.gather(way.rule, only), only.terms, negated=True))
        elif self.is_join(negation):
            holds = self.relation(sorted(negation.variables))
            self.pending.append(Way(self.gathering, way.rule, holds, [], set(), [*negation.body]))
            way.body.append(holds._replace(negated=True))
        else:
            self.subquery(way, negation)

    def is_unfinished(self, negation: Not) -> bool:
        return any(self.unfinished.giving(pattern_of(each)) for each in atoms_in(negation.body))

    def aggregate(self, way: Way, aggregate: Aggregate) -> bool:
        """Gives whether the way goes on, which it cannot if the facts are not complete."""
        if self.is_unfinished(aggregate):
            self.emit(Use(UNBOUND, (len(self.plan.gaps),)), way)
            self.plan.gaps.append(Gap(way.rule, aggregate.bag, None, aggregate))
            return False
        groups, terms = aggregate.groups, (*aggregate.groups, *aggregate.counted)
        if self.is_join(replace(aggregate, variables=frozenset(terms))):
            # The engine does the join, and hands over only its result.
            rows = self.relation(terms)
            self.pending.append(Way(self.gathering, way.rule, rows, [], set(), [*aggregate.body]))
            self.gathering.handed_over[rows.shape] = rows.shape
            aggregate = replace(aggregate, body=(Atom(rows.shape, terms),))
        else:
            self.hand_over(way.rule, aggregate)
        self.site(way, aggregate, (*groups, aggregate.bag), tuple(range(len(groups))), False)
        return True

    def hand_over(self, rule: Rule, negation: Not) -> None:
        for atom in atoms_in(negation.body):
            self.gathering.handed_over[self.gather(rule, atom)] = atom.shape

    def gather(self, rule: Rule, atom: Atom) -> Shape:
        """A relation with the finished facts that have an atom's constants."""
        if (pattern := pattern_of(atom)) not in self.gathered:
            copy = self.relation([Var() if term is None else term for term in pattern[1]])
            self.gathering.clauses.append(Clause(copy, (Use(atom.shape, copy.terms),), rule))
            self.gathered[pattern] = copy.shape
        return self.gathered[pattern]

    def binds_itself(self, negation: Not) -> bool:
        needs, gives = self.orderer.binding(negation.body)
        return not needs and negation.variables <= gives

    def is_join(self, negation: Not) -> bool:
        """Whether all that it denies can be listed beforehand, and with no call."""
        computes = any(call.kind != "same" for call in calls_in(negation.body))
        return not computes and not any(negations(negation.body)) and self.binds_itself(negation)

    def subquery(self, way: Way, negation: Not) -> None:
        """Judge it for each instance that gets this far, even in the middle of a recursion."""
        self.hand_over(way.rule, negation)
        terms = sorted(negation.variables)
        self.site(way, negation, terms, tuple(range(len(terms))), negated=False)

    def needs_context(self, negation: Not) -> bool:
        return not self.binds_itself(negation)

    def unfinished_negation(self, way: Way, negation: Not) -> None:
        """What it denies is derived along with the rule, and a solver sorts the two out."""
        holds = self.relation(sorted(negation.variables))
        inner = Way(way.stratum, way.rule, holds, [], set(), list(negation.body))
        if self.needs_context(negation):
            self.emit(context := self.relation(holds.terms), way)
            self.plan.contexts.add(context.shape)
            inner.body, inner.bound = [context], set(negation.variables)
        self.pending.append(inner)
        way.body.append(holds._replace(negated=True))

    def gap(self, way: Way) -> bool:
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

    def defined_term(self, way: Way) -> Call | None:
        """An equation such as `f(?n) = ...` is applied to the terms that occur."""
        for side in way.head.terms[:2] if way.head.shape == EQUAL else ():
            for call in way.remaining:
                if isinstance(call, Call) and call.shape.kind == "atom" and call.terms[-1] is side:
                    return call
        return None
