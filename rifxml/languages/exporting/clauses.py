"""Bring a rule into the form that all targets take: no Or, and each call after its inputs.

A body then has its atoms, its calls and its negations, in that order. A call on constants is made
here. The result of a function is a variable that nothing before it uses. An aggregate stands
among the calls, as a subquery.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, product
from math import prod
from typing import NamedTuple

from ...diagnostics.limits import MAX_EXPORT_BRANCHES
from ...logic.numerals import TooLarge
from ...logic.values import symbol
from ...rules.binding_order import Orderer, inputs
from ...rules.calls import Computer
from ...rules.form import OURS, SAME, Atom, Body, Call, Literal, Not, Or, Rule, Shape, Term, Var
from ...rules.numbering import Numbering
from ...standard.names import LOCAL, PRED, Element
from .refusals import Refusal
from .subqueries import Aggregation, Subquery, with_aggregations

OUR_STEM = "urn:rifxml:export:"
LIST_CONTAINS = PRED + "list-contains"
# pred:iri-string, as the function that it is in each direction.
STRING_OF_IRI, IRI_OF_STRING = PRED + "iri-string", PRED + "iri-string, backwards"
# A rule with more branches than this gets an atom for each of its Ors.
_FEW_BRANCHES = 16
_HOW_TO_BIND = "bind it in an atom, frame or membership, or by = with what is bound"


class _Way(NamedTuple):
    """One way through the calls of a conjunction, as far as it has come."""

    pending: tuple[Call, ...]
    done: tuple[Call, ...]
    known: frozenset[Var]
    values: dict[Var, Term]  # of the variables that are only names for other terms

    def resolved(self, terms: Iterable[Term]) -> tuple[Term, ...]:
        return tuple(map(self.meant, terms))

    def meant(self, term: Term) -> Term:
        # A subquery may find another name for what the rule around it has bound.
        while isinstance(term, Var) and term in self.values:
            term = self.values[term]
        return term

    def has(self, term: Term) -> bool:
        return isinstance(term, int) or term in self.known


class Clauses:
    def __init__(self, numbering: Numbering, names_ors: bool = True) -> None:
        self.names_ors = names_ors
        self.numbering, self.computer = numbering, Computer(numbering, frozenset(), _no_supplier)
        self.branches = self.named = 0
        self.orderer = Orderer(solves=False)

    def of(self, rule: Rule) -> list[Rule]:
        found, body = list[Rule](), list(rule.body)
        has_many = self.names_ors and _count(rule.body) > _FEW_BRANCHES
        for at, each in enumerate(rule.body) if has_many else ():
            if isinstance(each, Or) and (named := self._named(rule, each)):
                body[at], found = named[0], found + named[1]
        return found + self._expanded(replace(rule, body=tuple(body)))

    def _named(self, rule: Rule, choice: Or) -> tuple[Atom, list[Rule]] | None:
        """An atom that holds when the Or does, and its rules."""
        others = [each for each in rule.body if each is not choice]
        shared = choice.variables & rule.head.variables.union(*(each.variables for each in others))
        self.named += 1
        name = self.numbering.constant(symbol(LOCAL, f"or-{self.named}", OURS))
        head = Atom(Shape("atom", len(shared) + 1), (name, *sorted(shared)), choice.element)
        # If its branches do not bind the variables, the atoms beside it may.
        for context in (), [each for each in others if isinstance(each, Atom)]:
            try:
                return head, self._expanded(replace(rule, head=head, body=(*context, choice)))
            except Refusal:
                continue
        return None

    def _expanded(self, rule: Rule) -> list[Rule]:
        found, self.branches = [], 0
        for body, way in self._bodies(rule.body, _Way((), (), frozenset(), {}), rule.head.terms):
            terms = way.resolved(rule.head.terms)
            _require_bound(terms, way, rule.head.element)
            found.append(replace(rule, head=replace(rule.head, terms=terms), body=body))
        return found

    def _bodies(
        self, body: Body, outer: _Way, wanted: Iterable[Term]
    ) -> Iterator[tuple[Body, _Way]]:
        """`wanted` are the terms that are used outside the body."""
        self._count_branches(_count(body) - 1)
        for literals in map(with_aggregations, _conjunctions(body)):
            atoms = [
                replace(a, terms=outer.resolved(a.terms)) for a in literals if isinstance(a, Atom)
            ]
            calls = tuple(each for each in literals if isinstance(each, Call))
            known = outer.known.union(*(each.variables for each in atoms))
            for way in self._ways(_Way(calls, (), known, outer.values)):
                needed, unneeded = _needed(way.done, way.resolved(wanted))
                nots = [
                    n
                    for each in literals
                    if isinstance(each, Not)
                    for n in self._nots(each, way, unneeded)
                ]
                # The negation of nothing is false.
                if all(each.body for each in nots):
                    made = (
                        self._subquery(each, way, atoms) if isinstance(each, Aggregation) else each
                        for each in needed
                    )
                    yield (*atoms, *made, *nots), way

    def _subquery(self, call: Aggregation, outer: _Way, atoms: list[Atom]) -> Subquery:
        """`atoms` are those beside it."""
        aggregate, (*groups, result) = call.aggregate, call.terms
        assert isinstance(result, Var)
        keys = tuple(dict.fromkeys(each for each in groups if isinstance(each, Var)))
        columns = (*keys, *aggregate.counted)

        def branches(context: Iterable[Atom]) -> list[tuple[Body, tuple[Term, ...]]]:
            start = _Way((), (), frozenset(), outer.values)
            found = list(self._bodies((*context, *aggregate.body), start, columns))
            for _, way in found:
                _require_bound(way.resolved(columns), way, call.element)
            return [(body, way.resolved(columns)) for body, way in found]

        try:
            found = branches(())
        except Refusal:
            # A subquery sees nothing of the rule around it, so it repeats what binds its keys.
            try:
                found = branches(each for each in atoms if not each.variables.isdisjoint(keys))
            except Refusal as refusal:
                what = f"the aggregate {call.shape.kind} with {refusal.what}"
                what = what.replace("which nothing binds", "which no atom in it or beside it binds")
                raise Refusal(what, refusal.element, refusal.hint) from None
        return Subquery(
            (Or(tuple(body for body, _ in found), frozenset(keys)),),
            call.variables,
            call.element,
            function=call.shape.kind,
            keys=keys,
            counted=aggregate.counted,
            rows=tuple(row for _, row in found),
            result=result,
        )

    def _nots(self, negation: Not, way: _Way, unneeded: list[Call]) -> Iterator[Not]:
        """A function that only negations use is called in them, so that it may have no value."""
        used = way.resolved(sorted(negation.variables))
        _require_bound(used, way, negation.element)
        results = frozenset(call.terms[-1] for call in unneeded)
        inside = (*_needed(unneeded, used)[0], *negation.body)
        for body, _ in self._bodies(inside, way._replace(known=way.known - results), ()):
            variables = frozenset().union(*(each.variables for each in body))
            yield Not(body, variables, negation.element)

    def _ways(self, start: _Way) -> Iterator[_Way]:
        ways = [start]
        while ways:
            if not (way := ways.pop()).pending:
                yield way
                continue
            calls = [replace(call, terms=way.resolved(call.terms)) for call in way.pending]
            if (at := self.orderer.choose(calls, way.known)) is None:
                _require_bound(calls[0].terms, way, calls[0].element)
            assert at is not None
            rest = way._replace(pending=way.pending[:at] + way.pending[at + 1 :])
            next_ways = self._after(calls[at], rest)
            self._count_branches(max(len(next_ways) - 1, 0))
            ways += reversed(next_ways)

    def _after(self, call: Call, way: _Way) -> list[_Way]:
        """The ways on, once a call that has its inputs is made."""
        terms, name = call.terms, call.shape.kind
        if call.kind == "same":
            return _equated(call, way)
        if isinstance(call, Aggregation):
            return [_with_result(call, way)]
        places = inputs(call, way.known)
        assert places is not None  # it was chosen
        # Where a built-in can also run on its first argument alone, the rest is compared after.
        if name == STRING_OF_IRI or (name == LIST_CONTAINS and isinstance(terms[0], int)):
            places = places[:1]
        given = tuple(terms[at] for at in places)
        constants = tuple(each for each in given if isinstance(each, int))
        if len(constants) == len(given) and not name.startswith(OUR_STEM):
            try:
                rows = self.computer.solve(call, places, constants)
            except TooLarge as error:
                raise Refusal(f"this call, in which {error},", call.element) from None
            return [_then(way, call, zip(terms, row, strict=True)) for row in dict.fromkeys(rows)]
        if name == STRING_OF_IRI:
            shape = Shape(IRI_OF_STRING if places == (1,) else name, 1)
            call = Call("function", shape, (*given, terms[1 - places[0]]), call.element)
        if call.kind == "predicate":
            return [way._replace(done=(*way.done, call), known=way.known | call.variables)]
        return [_with_result(call, way)]

    def _count_branches(self, more: int) -> None:
        self.branches += more
        if self.branches >= MAX_EXPORT_BRANCHES:
            what = (
                f"a rule with more than the limit of {MAX_EXPORT_BRANCHES:,} ways through its Ors"
            )
            raise Refusal(what, hint="give some of its Ors a predicate of their own")


def _with_result(call: Call, way: _Way) -> _Way:
    *arguments, result = call.terms
    fresh = result if isinstance(result, Var) and not way.has(result) else Var()
    made = replace(call, terms=(*arguments, fresh))
    way = way._replace(done=(*way.done, made), known=way.known | {fresh})
    return _then(way, call, [(result, fresh)])


def _then(way: _Way, call: Call, pairs: Iterable[tuple[Term, Term]]) -> _Way:
    equations = (Call("same", SAME, pair, call.element) for pair in pairs if pair[0] != pair[1])
    return way._replace(pending=(*equations, *way.pending))


def _equated(call: Call, way: _Way) -> list[_Way]:
    left, right = call.terms
    if way.has(left) and way.has(right):
        if left == right:
            return [way]
        return [way._replace(done=(*way.done, call))] if call.variables else []
    name, term = (right, left) if way.has(left) else (left, right)
    assert isinstance(name, Var)
    return [way._replace(values=way.values | {name: term})]


def _needed(calls: Iterable[Call], wanted: Iterable[Term]) -> tuple[list[Call], list[Call]]:
    """The calls, apart from the functions whose results nothing asks for; and then those."""
    used, needed, unneeded = set(wanted), [], []
    for call in reversed(list(calls)):
        may_fail = call.shape.kind.startswith((STRING_OF_IRI, OUR_STEM))
        is_total = call.kind in ("function", "build") and not may_fail
        if is_total and not isinstance(call, Aggregation) and call.terms[-1] not in used:
            unneeded.append(call)
        else:
            needed.append(call)
            used |= call.variables
    return needed[::-1], unneeded[::-1]


def _require_bound(terms: Iterable[Term], way: _Way, element: Element | None) -> None:
    unbound = [each for each in terms if isinstance(each, Var) and not way.has(each)]
    for each in sorted(unbound, key=lambda variable: not variable.name)[:1]:
        what = f"?{each.name}, which nothing binds," if each.name else "a term with no known value"
        raise Refusal(what, element, _HOW_TO_BIND)


def _count(body: Body) -> int:
    return prod(sum(map(_count, each.branches)) for each in body if isinstance(each, Or))


def _conjunctions(body: Body) -> Iterator[list[Literal]]:
    # One empty Or leaves none, however many ways the others have.
    if not _count(body):
        return
    choices: list[list[list[Literal]]] = [
        [way for branch in each.branches for way in _conjunctions(branch)]
        if isinstance(each, Or)
        else [[each]]
        for each in body
    ]
    yield from (list(chain(*parts)) for parts in product(*choices))


def _no_supplier(*_: object) -> None:
    """An export has only the standard's built-ins."""
