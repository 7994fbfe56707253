"""Find a proof in a model, backwards from the fact. No engine records how it got there.

A fact is proved by one of its rules, and a part of a rule by one of its moves. Nothing counts as
proved before all that it rests on is, so no proof goes round in a circle.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, TypeAlias

from ...diagnostics.limits import MAX_MEMBERS_SHOWN
from ...engines.matching import Binding, Move, State, state_of, unified
from ...logic.digraphs import reachable
from ...logic.values import Value
from ...logic.variables import BINDERS, declared_by
from ...rules.form import (
    ACTIVE_DOMAIN,
    FALSE,
    OUR_EXTERNALS,
    PROPOSITION,
    SAME,
    Aggregate,
    Atom,
    Body,
    Call,
    Fact,
    Not,
    Origin,
    Rule,
    Shape,
    Var,
)
from ...rules.loading.terms import is_ours
from ...rules.numbering import Node, equations_in
from ...rules.printing import Terms
from ...rules.term_shapes import is_known_terms
from ...standard.names import FORALL, IMPLIES, VAR, Element
from ..model import Model
from ..spellings import Tracer

Goal: TypeAlias = Fact | State

# So many moves are tried nearest first, which finds a short proof. After that, any proof will do.
_BREADTH_FIRST = 100_000


class Draft(NamedTuple):
    """A step whose line is not known yet. Its premises are the numbers of earlier steps."""

    fact: str
    kind: str
    source: Origin | int  # a rule or condition, or the number of a given fact
    premises: tuple[int, ...]


@dataclass(eq=False)
class Option:
    """A way to a goal, which holds once all that it needs does."""

    goal: Goal
    needs: list[Goal]
    how: Rule | Move | None
    missing: int = 0


class Prover:
    """Proves the facts of one model. A hopeful one takes what is undefined for true."""

    def __init__(
        self,
        model: Model,
        is_hopeful: bool,
        terms: Terms,
        drafts: list[Draft],
        equations: list[int],
    ) -> None:
        """`equations` has the step of each equality found so far. New steps go into `drafts`."""
        knowledge = model.analysis.knowledge
        self.model, self.numbering, self.terms = model, knowledge.numbering, terms
        self.matcher = model.hopeful if is_hopeful else model.matcher
        self.tracer = Tracer(model)
        self.drafts, self.equations = drafts, equations
        self.asserting = {each.source for each in knowledge.productions}
        self.proved: dict[Goal, Option] = {}
        self.waiting: dict[Goal, list[Option]] = {}
        self.expanded: set[Goal] = set()
        self.offers = 0
        self.steps: dict[Fact, list[int]] = {}

    def prove(self, fact: Fact, rule: Rule | None = None) -> list[int]:
        """The steps that give a fact: one, or for a profile's own fact, those that it rests on."""
        pending, end = deque([(fact, fact)]), self.offers + _BREADTH_FIRST
        while fact not in self.proved:
            wanted, by = pending.popleft()
            if wanted not in self.expanded and by not in self.proved:
                self.expanded.add(wanted)
                premises = self.expand(wanted, rule if wanted is fact else None)
                if self.offers < end:
                    pending += [(premise, wanted) for premise in premises]
                else:
                    pending.extendleft((premise, wanted) for premise in reversed(premises))
        return self.write(fact)

    def refute(self, constraint: Rule) -> list[int]:
        """The step of one instance of a broken constraint."""
        first = next(iter(self.model.bindings(constraint)), {})
        same = (Call("same", SAME, pair) for pair in first.items())
        return self.prove(Fact(FALSE, ()), replace(constraint, body=(*same, *constraint.body)))

    def instance(self, rule: Rule, body: Body, binding: Binding) -> list[int]:
        """The steps that show one way in which a body holds. It is a rule's, or a part of that."""
        variables = sorted(each for each in binding if isinstance(each, Var))
        shape = Shape("goal", len(variables), (str(len(self.steps)),))
        holds = replace(rule, head=Atom(shape, tuple(variables)), body=body)
        return self.prove(Fact(shape, tuple(binding[each] for each in variables)), holds)

    def expand(self, fact: Fact, only: Rule | None) -> list[Fact]:
        """Offer each way to a fact. Gives the facts that those ways need."""
        analysis = self.model.analysis
        if any(
            fact.row in facts.get(fact.shape, ()) for facts in (analysis.facts, self.model.told)
        ):
            self.offer(Option(fact, [], None))
            return []
        premises: dict[Fact, None] = {}
        for rule in [only] if only else analysis.dependencies.heads.giving(fact):
            if fact in self.proved:
                break
            if (binding := unified(rule.head.terms, fact.row, {})) is not None:
                self.offer(Option(fact, [start := state_of(rule.body, binding)], rule))
                premises |= self.explore(start)
        return list(premises)

    def explore(self, start: State) -> dict[Fact, None]:
        """Offer each way through a body. Gives the facts on those that reach its end."""
        moves: dict[State, list[tuple[list[Fact], State]]] = {}
        pending = [start]
        while pending:
            if (state := pending.pop()) in moves:
                continue
            moves[state] = []
            if not state.remaining:
                self.offer(Option(state, [], None))
            for move in (
                self.matcher.moves(state.remaining, dict(state.binding)) if state.remaining else ()
            ):
                after = state_of(move.remaining, move.binding)
                used = (
                    [Fact(move.literal.shape, move.row)] if isinstance(move.literal, Atom) else []
                )
                self.offer(Option(state, [*used, after], move))
                moves[state].append((used, after))
                pending.append(after)
        return _on_whole_ways(start, moves)

    def offer(self, option: Option) -> None:
        self.offers += 1
        for need in option.needs:
            if need not in self.proved:
                option.missing += 1
                self.waiting.setdefault(need, []).append(option)
        ready = [] if option.missing else [option]
        for option in ready:
            if self.proved.setdefault(option.goal, option) is option:
                for waiter in self.waiting.pop(option.goal, ()):
                    waiter.missing -= 1
                    ready += [] if waiter.missing else [waiter]

    def moves_of(self, fact: Fact) -> list[Move]:
        found, option = [], self.proved[fact]
        while option.needs:
            option = self.proved[option.needs[-1]]
            found += [option.how] if isinstance(option.how, Move) else []
        return found

    def write(self, top: Fact) -> list[int]:
        pending = [top]
        while pending:
            if (fact := pending[-1]) in self.steps:
                pending.pop()
                continue
            moves = self.moves_of(fact)
            used = [Fact(m.literal.shape, m.row) for m in moves if isinstance(m.literal, Atom)]
            if missing := [each for each in used if each not in self.steps]:
                pending += missing
            else:
                self.steps[fact] = self.step(fact, moves)
        return self.steps[top]

    def step(self, fact: Fact, moves: list[Move]) -> list[int]:
        rule = self.proved[fact].how
        if not isinstance(rule, Rule):
            if fact.shape in ACTIVE_DOMAIN or is_known_terms(fact.shape):
                return []
            source = self.model.analysis.facts[fact.shape][fact.row]
            kind = "asserted" if source in self.asserting else "given"
            return [self.draft(self.text(fact), kind, source, self.equalities(fact.row))]
        order: dict[object, int] = {literal: place for place, literal in enumerate(rule.body)}
        used = (Fact(m.literal.shape, m.row) for m in moves if isinstance(m.literal, Atom))
        # A call is shown with the spellings of the facts above it.
        spelt = {number: number for each in used for number in self.tracer.one(each)}
        premises = []
        for move in sorted(moves, key=lambda move: order.get(move.literal, len(order))):
            row = tuple(spelt.get(number, number) for number in move.row)
            if isinstance(move.literal, Aggregate):
                result = _result_of(move.literal, moves)
                premises.append(self.aggregated(move.literal, move.binding, result, rule.origin))
            else:
                premises += self.premise(move._replace(row=row), rule.origin)
        premises += self.equalities([*fact.row, *(number for move in moves for number in move.row)])
        if not self.is_shown(fact):
            return premises
        text = "Or()" if fact.shape == FALSE else self.text(fact)
        if rule.is_ours and [text] == [self.drafts[each].fact for each in premises]:
            return premises  # the same atom, with its arguments in another order
        kind = "rule" if rule.body or rule.head.variables else "given"
        if any(isinstance(each, Atom) and each.shape.is_choice for each in rule.body):
            kind = "chosen"
        return [self.draft(text, kind, rule.origin, premises)]

    def is_shown(self, fact: Fact) -> bool:
        """Whether it means something to the user, and is no mere helper."""
        shape = fact.shape
        key = self.numbering.entries[fact.row[0]] if shape.is_keyed else None
        is_helper = shape.kind == "atom" and isinstance(key, Value) and is_ours(key)
        is_helper |= shape.kind == PROPOSITION.kind and isinstance(key, Node)
        is_helper |= shape in ACTIVE_DOMAIN or is_known_terms(shape)
        return not (is_helper or shape.kind == "goal" or shape.is_choice)

    def text(self, fact: Fact) -> str:
        return self.terms.fact(fact.shape, self.tracer.one(fact))

    def aggregated(
        self, aggregate: Aggregate, binding: Binding, result: int, origin: Origin
    ) -> int:
        """The step of an aggregate's value, on the facts of its first members."""
        group = {each: binding[each] for each in aggregate.groups}
        members = self.matcher.members(aggregate, group)
        premises: list[int] = []
        for member in islice(members, MAX_MEMBERS_SHOWN):
            start = state_of(
                aggregate.body, group | dict(zip(aggregate.counted, member, strict=True))
            )
            premises += (step for fact in self.one_way(start) for step in self.prove(fact))
        text = condition_text(origin, aggregate.element, group, self.terms)
        text += f" = {self.terms.term(result)}"
        kind = "aggregated" if len(members) <= MAX_MEMBERS_SHOWN else "aggregated from more"
        return self.draft(text, kind, origin.at(aggregate.element), premises)

    def one_way(self, start: State) -> list[Fact]:
        """The facts on one way through a body that holds."""
        pending: list[tuple[State, list[Fact]]] = [(start, [])]
        while (way := pending.pop())[0].remaining:
            (remaining, binding), facts = way
            for literal, row, longer, left in self.matcher.moves(remaining, dict(binding)):
                used = [Fact(literal.shape, row)] if isinstance(literal, Atom) else []
                pending.append((state_of(left, longer), facts + used))
        return way[1]

    def premise(self, move: Move, origin: Origin) -> list[int]:
        literal = move.literal
        if isinstance(literal, Atom):
            return self.steps[Fact(literal.shape, move.row)]
        if isinstance(literal, Not):
            text = condition_text(origin, literal.element, move.binding, self.terms)
            is_open = self.matcher is not self.model.matcher and self.matcher.holds(
                literal.body, move.binding
            )
            return [
                self.draft(
                    text,
                    "undefined" if is_open else "universal" if is_universal(literal) else "absent",
                    origin.at(literal.element),
                    (),
                )
            ]
        if (
            isinstance(literal, Call)
            and literal.kind in ("predicate", "function")
            and not literal.shape.kind.startswith(OUR_EXTERNALS)
        ):
            size = literal.shape.size
            text = self.terms.external(literal.shape, move.row[:size])
            text += "".join(f" = {self.terms.term(result)}" for result in move.row[size:])
            return [self.draft(text, "computed", origin.at(literal.element), ())]
        return []

    def equalities(self, numbers: Iterable[int]) -> list[int]:
        """The steps of the equalities on which it rests that these values are what they are."""
        if not self.equations:
            return []
        pending, seen = list(numbers), set[int]()
        while pending:
            if (root := self.numbering.find(pending.pop())) not in seen:
                seen.add(root)
                pending += (
                    node.parts if isinstance(node := self.numbering.entries[root], Node) else ()
                )
        reasons = tuple(self.numbering.reasons.get(root, ()) for root in seen)
        return [self.equations[number] for number in equations_in(reasons)]

    def draft(self, fact: str, kind: str, source: Origin | int, premises: Iterable[int]) -> int:
        self.drafts.append(Draft(fact, kind, source, tuple(dict.fromkeys(premises))))
        return len(self.drafts) - 1


def _result_of(aggregate: Aggregate, moves: list[Move]) -> int:
    calls = ((m.literal.terms, m.row) for m in moves if isinstance(m.literal, Call))
    return next(row[1] for terms, row in calls if terms[:1] == (aggregate.bag,))


def _on_whole_ways(
    start: State, moves: dict[State, list[tuple[list[Fact], State]]]
) -> dict[Fact, None]:
    """Depth first, so that the facts of one way stand together."""
    before: dict[State, list[State]] = {}
    for state, options in moves.items():
        for _, after in options:
            before.setdefault(after, []).append(state)
    whole = reachable(before, [state for state in moves if not state.remaining])
    found: dict[Fact, None] = {}
    pending: list[tuple[list[Fact], State]] = [([], start)]
    while pending:
        used, state = pending.pop()
        if state in whole:
            found |= dict.fromkeys(used)
            pending += reversed(moves.pop(state, []))
    return found


def is_universal(negation: Not) -> bool:
    """Whether it stands for a Forall or a :-, and not for a Naf."""
    return negation.element is not None and negation.element.tag in (FORALL, IMPLIES)


def condition_text(origin: Origin, element: Element | None, binding: Binding, terms: Terms) -> str:
    """A condition as it was written, with the values of its variables in their places."""
    assert origin.subject is not None and element is not None
    declaration = origin.subject.variables.declaration
    inner = {each for binder in element.iter(*BINDERS) for each in declared_by(binder)}
    values = {v.element: terms.term(value) for v, value in binding.items() if isinstance(v, Var)}
    shown = {
        each: values[declaration[each]]
        for each in element.iter(VAR)
        if declaration[each] in values and declaration[each] not in inner
    }
    return origin.subject.show_with(element, shown, terms.speller)
