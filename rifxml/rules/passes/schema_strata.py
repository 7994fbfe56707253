"""Find strata for rules that only seem to depend on themselves, by way of a profile.

A profile's rules, and those of # and ##, can give a fact of any property or class. Which facts they
do give depends on the schema in the data. So the rules with no negation run first. Then each other
rule's head is followed, with its variables left open, through the profile's rules and the facts
that were found. That overestimates what can follow from it, and gives the true dependencies.

It applies if these have no circle through a negation. The profile's rules run in every stratum.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from ...diagnostics.limits import MAX_SCHEMA_STEPS
from ...store.rows import StoredRows
from ..form import (
    FRAME,
    OUR_EXTERNALS,
    SUBCLASS,
    Atom,
    Body,
    Call,
    Facts,
    Rule,
    Shape,
    Term,
    Var,
    atoms_in,
    conjunctions,
    leaves,
    negations,
    resolved,
)
from ..open_index import OpenIndex
from ..strata import UNSTRATIFIED, Strata, levels

_Values: TypeAlias = dict[Var, Term]


class _Open(NamedTuple):
    """All the facts of one form. A negative term is a variable, numbered by its first place."""

    shape: Shape
    terms: tuple[int, ...]

    @classmethod
    def of(cls, shape: Shape, terms: Sequence[Term]) -> "_Open":
        return cls(shape, tuple(t if isinstance(t, int) else ~terms.index(t) for t in terms))

    def with_variables(self) -> list[Term]:
        fresh = {term: Var() for term in self.terms if term < 0}
        return [fresh.get(term, term) for term in self.terms]


class _TooMuch(Exception):
    """Nearly anything can follow, so there is no use in going on."""


def schema_strata(
    rules: Sequence[Rule], found: Sequence[Facts], is_a: int | None, more: Sequence[Facts] = ()
) -> Strata | None:
    """`is_a` is the number of rdf:type. `found` is the model of the rules with no negation, or
    else a part of it, and then the rest is among `more`."""
    flow = _Flow(rules, found, is_a, more)
    try:
        flow.follow()
    except _TooMuch:
        return None
    level = levels(flow.edges, flow.negative)
    if UNSTRATIFIED in level.values():
        return None
    ours = [rule for rule in rules if rule.is_ours]
    # The first stratum is that model again. A rule of it runs once more when its inputs are done.
    strata = [[rule for rule in rules if not any(negations(rule.body))]]
    by_level: dict[int, list[Rule]] = {}
    for rule in filter(level.__contains__, rules):
        by_level.setdefault(level[rule], []).append(rule)
    return Strata(strata + [by_level[each] + ours for each in sorted(by_level)], [])


class _Flow:
    """A graph of the user's rules and of open facts. Each points to what it may follow from."""

    def __init__(
        self, rules: Sequence[Rule], found: Sequence[Facts], is_a: int | None, more: Sequence[Facts]
    ) -> None:
        self.found, self.steps = found, 0
        self.edges: dict[Rule | _Open, list[Rule | _Open]] = {}
        self.negative: set[tuple[Rule | _Open, Rule | _Open]] = set()
        self.pending: list[_Open] = []
        self.facts: OpenIndex[_Open] = OpenIndex()
        self.readers: OpenIndex[tuple[Rule, Atom, bool]] = OpenIndex()
        self.joins: OpenIndex[tuple[Rule, Atom, Body]] = OpenIndex()
        for fact in _summary([*found, *more], [rule for rule in rules if rule.is_ours], is_a):
            self.facts.add(fact.shape, fact.terms, fact)
        for rule in rules:
            self.add_rule(rule)

    def add_rule(self, rule: Rule) -> None:
        if rule.is_ours:
            for body in conjunctions(rule.body):
                for atom in atoms_in(body):
                    others = tuple(each for each in body if each is not atom)
                    self.joins.add(atom.shape, atom.terms, (rule, atom, others))
            return
        for leaf, negated in leaves(rule.body):
            if isinstance(leaf, Atom):
                self.readers.add(leaf.shape, leaf.terms, (rule, leaf, negated))
        if any(negations(rule.body)):
            self.fire(rule)

    def fire(self, rule: Rule) -> None:
        if rule not in self.edges:
            self.edges[rule] = []
            self.derive(_Open.of(rule.head.shape, rule.head.terms), [rule])

    def derive(self, fact: _Open, sources: Iterable[Rule | _Open]) -> None:
        if any(fact.terms in facts.get(fact.shape, ()) for facts in self.found):
            return
        if fact not in self.edges:
            self.pending.append(fact)
        self.edges.setdefault(fact, []).extend(sources)

    def follow(self) -> None:
        for fact in self.pending:
            self.facts.add(fact.shape, fact.terms, fact)
            for rule, atom, negated in self.readers.like(fact.shape, fact.terms):
                if self.unified(atom.terms, fact, {}) is not None:
                    self.fire(rule)
                    self.edges[rule].append(fact)
                    self.negative.update([(rule, fact)] * negated)
            for rule, atom, others in self.joins.like(fact.shape, fact.terms):
                if (values := self.unified(atom.terms, fact, {})) is not None:
                    self.join(rule.head, others, values, [(atom, fact)])

    def join(self, head: Atom, left: Body, values: _Values, used: list[tuple[Atom, _Open]]) -> None:
        def terms_of(literal: Atom | Call) -> list[Term]:
            return [resolved(term, values) for term in literal.terms]

        # A rule that concludes one of its own conditions gives nothing.
        if any((each.shape, terms_of(each)) == (head.shape, terms_of(head)) for each, _ in used):
            return
        for call in (each for each in left if isinstance(each, Call)):
            if call.shape.kind == OUR_EXTERNALS + "differ" and len(set(terms_of(call))) == 1:
                return
        if not (atoms := [each for each in left if isinstance(each, Atom)]):
            self.derive(_Open.of(head.shape, terms_of(head)), (fact for _, fact in used))
            return
        options = {each: self.facts.like(each.shape, terms_of(each)) for each in atoms}
        atom = min(atoms, key=lambda each: len(options[each]))
        others = tuple(each for each in left if each is not atom)
        for fact in options[atom]:
            if (longer := self.unified(atom.terms, fact, values)) is not None:
                self.join(head, others, longer, [*used, (atom, fact)])

    def unified(self, terms: Sequence[Term], fact: _Open, values: _Values) -> _Values | None:
        self.steps += 1
        if self.steps > MAX_SCHEMA_STEPS:
            raise _TooMuch
        values = dict(values)
        for pair in zip(terms, fact.with_variables(), strict=True):
            first, second = (resolved(each, values) for each in pair)
            if isinstance(first, Var) and first is not second:
                values[first] = second
            elif isinstance(second, Var) and first is not second:
                values[second] = first
            elif first != second:
                return None
        return values


def _summary(found: Sequence[Facts], ours: Sequence[Rule], is_a: int | None) -> set[_Open]:
    """The facts, with a variable for each individual. That leaves little more than the schema."""
    atoms = (atom for rule in ours for atom in atoms_in((rule.head, *rule.body)))
    vocabulary = {term for atom in atoms for term in atom.terms if isinstance(term, int)}
    named, relations = set(vocabulary), [each for facts in found for each in facts.items()]
    stored = [(shape, rows) for shape, rows in relations if isinstance(rows, StoredRows)]
    relations = [(s, rows.held if isinstance(rows, StoredRows) else rows) for s, rows in relations]
    for shape, table in stored:
        named.update(table.stored_numbers([0] if shape.is_keyed else [0, 1] * (shape == SUBCLASS)))
        if shape == FRAME:
            named.update(table.stored_numbers([2], keys=[is_a or -1]))
            named.update(table.stored_numbers([1, 2], vocabulary - {is_a or -1}, are_apart=True))
    for shape, rows in relations:
        named.update(row[0] for row in rows if shape.is_keyed)
        named.update(term for row in rows for term in row if shape == SUBCLASS)
        for key, owner, value in rows if shape == FRAME else ():
            if key == is_a:
                named.add(value)
            elif key in vocabulary and owner != value:
                named.update((owner, value))
    return {_Open(shape, row) for shape, table in stored for row in table.outline(named)} | {
        _Open(shape, tuple([n if n in named else ~row.index(n) for n in row]))
        for shape, rows in relations
        for row in rows
    }
