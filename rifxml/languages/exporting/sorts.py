"""Which sorts of term each variable can stand for, whatever the data is."""

import re
from collections import Counter
from collections.abc import Iterator
from enum import IntFlag
from itertools import chain

from ...logic.values import Value
from ...rules.dependencies import Pattern, pattern_of
from ...rules.form import FRAME, Atom, Body, Call, Not, Rule, Shape, Term, Var, leaves
from ...standard.names import FUNC, IRI, LOCAL, PRED, Element
from .clauses import IRI_OF_STRING, LIST_CONTAINS, OUR_STEM
from .program import Program
from .subqueries import Subquery, subqueries_in


class Sort(IntFlag):
    IRI = 1
    BLANK = 2
    LITERAL = 4
    # A literal that is not spelt as the document spells it: one from the data, or a computed one.
    FOREIGN = 8


_NONE, _ANY = Sort(0), Sort.IRI | Sort.BLANK | Sort.LITERAL | Sort.FOREIGN
_OF_NUMBERS = re.compile(PRED + "(numeric-|is-literal-(integer|decimal|double|float))")
_TOTAL_ON_NUMBERS = re.compile(FUNC + "numeric-(add|subtract|multiply)")
_OF_DATA = [Sort.IRI, Sort.IRI | Sort.BLANK, _ANY]  # key, object, value


class Sorts:
    def __init__(self, program: Program) -> None:
        self.entries, edges = program.numbering.entries, program.dependencies.edges
        stated: dict[tuple[Shape, int | None], list[Sort]] = {}
        for shape, row, _ in program.facts:
            for key in (shape, None), (shape, row[0]):
                _widen(stated.setdefault(key, [_NONE] * shape.size), [self.of(n, {}) for n in row])
        self.patterns: dict[Pattern, list[Sort]] = {}
        users: dict[Rule | Pattern, list[Rule | Pattern]] = {node: [] for node in edges}
        for node, targets in edges.items():
            for target in targets:
                users[target].append(node)
            if not isinstance(node, Rule):
                shape, terms = node
                # Atoms that nothing in the document gives can only come from the data.
                unstated = [_NONE if targets or shape == FRAME else _ANY] * shape.size
                self.patterns[node] = list(stated.get((shape, terms[0]), unstated))
                if shape == FRAME:
                    _widen(self.patterns[node], _OF_DATA)
        pending = dict.fromkeys(reversed(program.rules))
        while pending:
            rule, _ = pending.popitem()
            variables = self.variables(rule.body, {})
            head = [self.of(term, variables) for term in rule.head.terms]
            for pattern in users[rule]:
                if not isinstance(pattern, Rule) and _widen(self.patterns[pattern], head):
                    pending |= {each: None for each in users[pattern] if isinstance(each, Rule)}

    def of(self, term: Term, variables: dict[Var, Sort]) -> Sort:
        if isinstance(term, Var):
            return variables[term]
        value = self.entries[term]
        is_literal = isinstance(value, Value) and value.space not in ("", IRI, LOCAL)
        return Sort.LITERAL if is_literal else Sort.IRI

    def variables(self, body: Body, outer: dict[Var, Sort]) -> dict[Var, Sort]:
        """Those that the body binds, with the outer ones. Its negations bind none."""
        found = dict(outer)
        for each in body:
            if isinstance(each, Atom):
                for term, sort in zip(each.terms, self.patterns[pattern_of(each)], strict=True):
                    if isinstance(term, Var):
                        found[term] = _both(found[term], sort) if term in found else sort
            elif isinstance(each, Call) and each.shape.kind == LIST_CONTAINS:
                found |= {item: _ANY for item in each.variables if item not in found}
            elif isinstance(each, Subquery):
                found[each.result] = Sort.LITERAL | Sort.FOREIGN
            elif (
                isinstance(each, Call)
                and each.kind in ("function", "build")
                and isinstance(result := each.terms[-1], Var)
            ):
                is_iri = each.shape.kind == IRI_OF_STRING
                found[result] = Sort.IRI if is_iri else Sort.LITERAL | Sort.FOREIGN
                found[result] = Sort.BLANK if each.kind == "build" else found[result]
        return found

    def is_always_a_triple(self, frame: Atom) -> bool:
        """Whether each fact that it can match has an IRI as its key, and no literal as object."""
        key, owner, _ = self.patterns[pattern_of(frame)]
        is_key = isinstance(frame.terms[0], int) and self.of(frame.terms[0], {}) == Sort.IRI
        is_owner = isinstance(frame.terms[1], int) and self.of(frame.terms[1], {}) == Sort.IRI
        return (is_key or key == Sort.IRI) and (is_owner or Sort.LITERAL not in owner)

    def matches_by_spelling(self, body: Body, outer: dict[Var, Sort]) -> Iterator[Element | None]:
        """Each place where two spellings of one value may have to be matched."""
        variables = self.variables(body, outer)
        atoms = [each for each in body if isinstance(each, Atom)]
        uses = Counter([*outer, *(term for atom in atoms for term in atom.terms)])
        for atom in atoms:
            for term, held in zip(atom.terms, self.patterns[pattern_of(atom)], strict=True):
                is_matched = isinstance(term, int) or uses[term] > 1
                if is_matched and Sort.FOREIGN in _both(self.of(term, variables), held):
                    yield atom.element
        for each in body:
            if isinstance(each, Subquery):
                yield from self.groups_by_spelling(each, variables)
            elif isinstance(each, Not):
                yield from self.matches_by_spelling(each.body, variables)
            elif isinstance(each, Call) and each.kind == "same":
                left, right = (self.of(term, variables) for term in each.terms)
                if Sort.FOREIGN in _both(left, right):
                    yield each.element

    def groups_by_spelling(
        self, subquery: Subquery, outer: dict[Var, Sort]
    ) -> Iterator[Element | None]:
        """Likewise in a subquery, where two spellings would be two groups or two members."""
        for branch, row in subquery.branches():
            yield from self.matches_by_spelling(branch, {})
            inner = self.variables(branch, {})
            sorts = [_both(outer[key], self.of(row[key], inner)) for key in subquery.keys]
            if subquery.function not in ("Min", "Max"):
                sorts += [self.of(row[each], inner) for each in subquery.counted]
            if any(Sort.FOREIGN in each for each in sorts):
                yield subquery.element


def uses_unknown_values(rule: Rule, is_asked_for: bool) -> Iterator[Element | None]:
    """Each function whose unknown value, outside its domain, could lead to a further fact."""
    calls = [each for each, _ in leaves(rule.body) if isinstance(each, Call)]
    tests = (
        each for each in rule.body if isinstance(each, Call) and _OF_NUMBERS.match(each.shape.kind)
    )
    numbers = {term for call in tests for term in call.terms}
    results: dict[Term, Call] = {}
    for call in (each for each in calls if each.kind == "function"):
        if _TOTAL_ON_NUMBERS.match(call.shape.kind) and call.variables - numbers <= {
            call.terms[-1]
        }:
            numbers.add(call.terms[-1])
        else:
            results[call.terms[-1]] = call
    # No built-in predicate holds of an unknown value.
    predicates = (e for e in rule.body if isinstance(e, Call) and e.kind == "predicate")
    tested = {term for each in predicates for term in each.terms}
    results = {t: e for t, e in results.items() if t not in tested and OUR_STEM not in e.shape.kind}
    yield from (
        results[term].element for term in rule.head.terms if is_asked_for and term in results
    )
    for subquery in subqueries_in(rule.body):
        columns = chain(subquery.keys, *subquery.rows)
        yield from (results[term].element for term in columns if term in results)
    for call in calls:
        if call.kind == "same" and all(term in results for term in call.terms):
            yield call.element


def _both(a: Sort, b: Sort) -> Sort:
    return a & b | (a | b) & Sort.FOREIGN if Sort.LITERAL in a & b else a & b


def _widen(sorts: list[Sort], more: list[Sort]) -> bool:
    """Whether that was news."""
    before = list(sorts)
    sorts[:] = [a | b for a, b in zip(sorts, more, strict=True)]
    return sorts != before
