"""Why a conclusion does not follow: the rules that could have given it, and where each stops."""

from collections.abc import Iterator
from typing import NamedTuple

from ...engines.matching import Binding, state_of, values_at
from ...logic.values import symbol
from ...rules.binding_order import Rank
from ...rules.dependencies import Pattern
from ...rules.form import (
    AGGREGATES,
    FRAME,
    MEMBER,
    Aggregate,
    Atom,
    Body,
    Call,
    Literal,
    Not,
    Or,
    Origin,
    Rule,
    Shape,
    Var,
    aggregates_in,
)
from ...rules.loading.profiles import is_ruleset
from ...standard.names import IRI, RDF
from ..model import Model
from .prover import Draft, Prover, condition_text, is_universal


class _Failure(NamedTuple):
    literal: Literal
    binding: Binding


class Failures:
    """Explains what is missing in one model."""

    def __init__(self, model: Model, prover: Prover) -> None:
        """The prover takes only what is true. A condition fails only if it is false."""
        self.matcher, self.prover = model.hopeful, prover
        self.terms, self.drafts = prover.terms, prover.drafts
        self.analysis, self.is_backward = model.analysis, model.is_backward

    def explain(self, body: Body, binding: Binding, rule: Rule) -> Iterator[int]:
        """The steps that tell what is missing in a conclusion, or in a part of a rule's body."""
        origin = rule.origin
        if (failure := self.first(body, binding)) is None:
            return
        literal, binding = failure
        if isinstance(literal, Or) and literal.branches:
            for branch in literal.branches:
                yield from self.explain(branch, binding, rule)
        elif rule is not self.analysis.goal:
            # The rules are tried only for the conclusion's own parts, or this might never end.
            yield self.draft(self.text(failure, origin), "false", origin.at(literal.element), ())
        elif isinstance(literal, Atom):
            known = tuple(binding.get(t) if isinstance(t, Var) else t for t in literal.terms)
            rules = self.analysis.dependencies.heads.giving((literal.shape, known))
            # Many of a profile's rules could give any frame at all.
            tried = (
                self.attempt(each, terms)
                for shape, terms in ((literal.shape, known), *self.twins(literal.shape, known))
                for each in self.analysis.dependencies.heads.giving((shape, terms))
                if not each.is_ours
            )
            premises = tuple(each for each in tried if each is not None)
            kind = "gone" if self.analysis.knowledge.productions else "missing"
            if not premises and any(e.is_ours and not is_ruleset(e.origin.file) for e in rules):
                kind = "false"  # a rule with a variable as its head might have given it
            yield self.draft(self.text(failure, origin), kind, origin.at(literal.element), premises)
        else:
            premises = tuple(self.obstacles(failure, rule))
            text = self.text(failure, origin)
            yield self.draft(text, "false", origin.at(literal.element), premises)

    def twins(self, shape: Shape, terms: tuple[int | None, ...]) -> Iterator[Pattern]:
        """With a graph, a membership and its rdf:type frame each give the other."""
        knowledge = self.analysis.knowledge
        is_a = knowledge.numbering.numbers.get(symbol(IRI, RDF + "type"))
        if knowledge.has_graph and shape == MEMBER:
            yield FRAME, (is_a, terms[1], terms[0])
        elif knowledge.has_graph and shape == FRAME and terms[0] == is_a:
            yield MEMBER, (terms[2], terms[1])

    def obstacles(self, failure: _Failure, rule: Rule) -> Iterator[int]:
        """For a Naf, a Forall or a :- that fails, the steps of one case that makes it fail."""
        literal, binding = failure
        if isinstance(literal, Call) and literal.shape in AGGREGATES:
            yield from self.aggregate_instead(literal, binding, rule)
        if not isinstance(literal, Not) or isinstance(literal, Aggregate):
            return
        if (case := next(self.prover.matcher.matches(literal.body, binding), None)) is None:
            return
        # A Forall's own negations stand for parts that were written without one.
        lacking = [each for each in literal.body if type(each) is Not and is_universal(literal)]
        holding = tuple(each for each in literal.body if each not in lacking)
        yield from self.prover.instance(rule, holding, case)
        for each in lacking:
            yield from self.explain(each.body, case, rule)

    def aggregate_instead(self, call: Call, binding: Binding, rule: Rule) -> Iterator[int]:
        """The value that an aggregate has, where another was wanted."""
        aggregate = next(e for e in aggregates_in(rule.body) if e.bag is call.terms[0])
        for _, value in self.matcher.computer.solutions(call, (0,), (binding[aggregate.bag],)):
            yield self.prover.aggregated(aggregate, binding, value, rule.origin)

    def attempt(self, rule: Rule, wanted: tuple[int | None, ...]) -> int | None:
        binding: Binding = {}
        for term, value in zip(rule.head.terms, wanted, strict=True):
            if (
                isinstance(term, Var)
                and value is not None
                and binding.setdefault(term, value) != value
            ):
                return None
        first = rule.body[0] if rule.body else None
        if isinstance(first, Atom) and first.shape.is_choice:
            whole = Shape(first.shape.kind.partition(".")[0], first.shape.size)
            (rule,) = self.analysis.dependencies.heads.giving((whole, (None,) * whole.size))
            if self.first(rule.body, binding) is None:
                text = condition_text(rule.origin, first.element, binding, self.terms)
                return self.draft(text, "unchosen", rule.origin, ())
        if (failure := self.first(rule.body, binding)) is None:
            return None
        if isinstance(failure.literal, Call) and failure.literal.in_head:
            text = condition_text(rule.origin, rule.head.element, failure.binding, self.terms)
            return self.draft(text, "unlike", rule.origin, ())
        premises = tuple(self.obstacles(failure, rule))
        return self.draft(self.text(failure, rule.origin), "failed", rule.origin, premises)

    def first(self, body: Body, binding: Binding) -> _Failure | None:
        """The first condition that no values get past."""
        remaining, bindings = list(body), [binding]
        while remaining and (index := self.next(remaining, bindings[0])) is not None:
            literal = remaining.pop(index)
            passed = (b for each in bindings for b in self.matcher.matches((literal,), each))
            later = {state_of(tuple(remaining), each): each for each in passed}
            if not later:
                return _Failure(literal, bindings[0])
            bindings = list(later.values())
        return None

    def next(self, remaining: list[Literal], binding: Binding) -> int | None:
        if self.is_backward:
            # The model holds only what was asked for, in this order.
            return self.analysis.magic_sets.orderer.choose(remaining, binding.keys())
        orderer = self.matcher.orderer
        # The conditions go in the order in which they were written, but for the calls that wait.
        ranks = [
            None if orderer.has_to_wait(e) else orderer.rank(e, binding.keys()) for e in remaining
        ]
        if Rank.TAKE_APART in ranks:
            return ranks.index(Rank.TAKE_APART)
        # The fact that is wanted tells which value a sum in the head must have started from.
        for index, each in enumerate(remaining):
            if ranks[index] == Rank.SOLVE and isinstance(each, Call) and each.in_head:
                return index
        ready = (i for i, rank in enumerate(ranks) if rank is not None and rank < Rank.SOLVE)
        return next(ready, orderer.choose(remaining, binding.keys()))

    def text(self, failure: _Failure, origin: Origin) -> str:
        literal, binding = failure
        if isinstance(literal, Atom) and all(v in binding for v in literal.variables):
            row = values_at(literal.terms, range(len(literal.terms)), binding)
            return self.terms.fact(literal.shape, row)
        if isinstance(literal, Atom) and literal.element is None:
            key, owner, value = (
                self.terms.term(t if isinstance(t, int) else binding[t])
                if isinstance(t, int) or t in binding
                else "?" + t.name
                for t in literal.terms
            )
            return f"{owner}[{key} -> {value}]"
        return condition_text(origin, literal.element, binding, self.terms)

    def draft(self, text: str, kind: str, origin: Origin, premises: tuple[int, ...]) -> int:
        self.drafts.append(Draft(text, kind, origin, premises))
        return len(self.drafts) - 1
