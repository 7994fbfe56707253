"""Leave out a profile's facts that nobody has asked for, unless some rule has a use for them.

They are of two kinds. Each rdf:type triple has a copy as a membership. And each literal is in a
dozen datatypes, which matters only if the schema speaks of one of them, of rdf:type or of
owl:sameAs. So each condition that could match such a typing gets a rule, which says from the
conditions beside it when that datatype is wanted.

It applies to rules with no negation, choice or equality, where no condition of the user's could
match such a fact, and each of the profile's has a neighbour that tells when.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...standard.names import IRI, RDFS
from ..form import (
    FRAME,
    LITERAL,
    MEMBER,
    OUR_EXTERNALS,
    Atom,
    Call,
    Rule,
    Shape,
    Term,
    Var,
    atoms_in,
    calls_in,
)
from ..knowledge import Knowledge
from ..profile_calls import DATATYPES

# As helpers of a plan, they are in no model.
_WANTED, _ALL_WANTED = Shape("#wanted", 1), Shape("#all-wanted", 0)
_DATATYPES, _WANTED_DATATYPE = Shape("#datatype", 1), Shape("#wanted-datatype", 1)


def without_memberships(rules: Sequence[Rule], knowledge: Knowledge) -> list[Rule]:
    """The two rules that copy them go, if nothing else speaks of a membership."""
    speaking = [r for r in rules if any(e.shape == MEMBER for e in atoms_in((r.head, *r.body)))]
    if MEMBER in knowledge.facts or not all(map(_is_a_copy, speaking)):
        return list(rules)
    return [rule for rule in rules if rule not in speaking]


def _is_a_copy(rule: Rule) -> bool:
    shapes = [each.shape for each in atoms_in((rule.head, *rule.body))]
    return rule.is_ours and sorted(shapes) == [FRAME, MEMBER]


class _Match(NamedTuple):
    """What a condition's terms would have to be, to match a fact that may be left out."""

    values: dict[Term, Term]
    literal: Term
    datatype: Term | None  # none for `literal owl:sameAs literal`, which follows from any typing


def with_typings_on_demand(rules: Sequence[Rule], knowledge: Knowledge) -> list[Rule]:
    typing = [r for r in rules if r.is_ours and any(e.shape == LITERAL for e in atoms_in(r.body))]
    reflexive = next(filter(_is_reflexivity, rules), None)
    if not typing or reflexive is None:
        return list(rules)
    matcher = _Matcher(knowledge, typing[0].head.terms[0], reflexive.head.terms[0])
    demands: dict[Hashable, Rule] = {}
    for rule in rules:
        for atom in atoms_in(rule.body):
            for match in matcher.matches(atom):
                if rule.is_ours and _gains_nothing(rule, match):
                    continue
                if not rule.is_ours or not (demand := matcher.demand(rule, match)):
                    return list(rules)
                demands.setdefault(_form_of(demand), demand)
    guarded = [each for rule in typing for each in _guarded(rule)]
    return [*(rule for rule in rules if rule not in typing), *guarded, *demands.values()]


def _is_reflexivity(rule: Rule) -> bool:
    """The rule that each term of a triple is the same as itself."""
    terms = rule.head.terms
    is_of_any_triple = all(isinstance(each.terms[0], Var) for each in atoms_in(rule.body))
    is_to_itself = rule.head.shape == FRAME and terms[1] is terms[2] and isinstance(terms[1], Var)
    return rule.is_ours and is_to_itself and is_of_any_triple


def _gains_nothing(rule: Rule, match: _Match) -> bool:
    """Whether it gives only another such fact, one that the profile has anyway, or none."""
    names = {each.shape.kind.removeprefix(OUR_EXTERNALS) for each in calls_in(rule.body)}
    if match.datatype is not None and "outside-datatype" in names:
        return True
    is_to_another = "differ" in names and len(list(atoms_in(rule.body))) == 1
    return _is_a_copy(rule) or _is_reflexivity(rule) or (match.datatype is None and is_to_another)


def _guarded(rule: Rule) -> Iterator[Rule]:
    datatype = rule.head.terms[2]
    yield replace(rule, body=(Atom(_ALL_WANTED, ()), *rule.body))
    if isinstance(datatype, int):
        yield replace(rule, body=(Atom(_WANTED, (datatype,)), *rule.body))
        return
    # Most of the classes that are wanted are no datatypes, and must not meet each literal.
    test = Call("predicate", Shape(OUR_EXTERNALS + "is-datatype", 1), (datatype,))
    yield replace(rule, head=Atom(_DATATYPES, (datatype,)), body=(test,))
    both = Atom(_DATATYPES, (datatype,)), Atom(_WANTED, (datatype,))
    yield replace(rule, head=Atom(_WANTED_DATATYPE, (datatype,)), body=both)
    yield replace(rule, body=(Atom(_WANTED_DATATYPE, (datatype,)), *rule.body))


def _form_of(rule: Rule) -> Hashable:
    """It is the same for rules that differ only in their variables."""
    atoms, places = list(atoms_in((rule.head, *rule.body))), dict[Term, Term]()
    return tuple(
        (
            each.shape,
            *(t if isinstance(t, int) else places.setdefault(t, ~len(places)) for t in each.terms),
        )
        for each in atoms
    )


class _Matcher:
    def __init__(self, knowledge: Knowledge, is_a: Term, same_as: Term) -> None:
        self.entries, self.is_a, self.same_as = knowledge.numbering.entries, is_a, same_as

    def may_be_a_literal(self, term: Term) -> bool:
        return isinstance(term, Var) or getattr(self.entries[term], "space", IRI) != IRI

    def may_be_a_datatype(self, term: Term) -> bool:
        names = (*DATATYPES, RDFS + "Literal")
        return isinstance(term, Var) or getattr(self.entries[term], "text", "") in names

    def matches(self, atom: Atom) -> Iterator[_Match]:
        if atom.shape not in (FRAME, MEMBER):
            return
        key, owner, value = atom.terms if atom.shape == FRAME else (self.is_a, *atom.terms[::-1])
        if not self.may_be_a_literal(owner):
            return
        if (isinstance(key, Var) or key == self.is_a) and self.may_be_a_datatype(value):
            yield _Match({key: self.is_a}, owner, value)
        if (isinstance(key, Var) or key == self.same_as) and self.may_be_a_literal(value):
            yield _Match({key: self.same_as, value: owner}, owner, None)

    def demand(self, rule: Rule, match: _Match) -> Rule | None:
        """From the conditions on the datatype or the property, or else on the literal."""
        sure = [e for e in rule.body if isinstance(e, Atom) and not any(self.matches(e))]
        keys = {term for term, value in match.values.items() if isinstance(value, int)}
        schema = [each for each in sure if not each.variables.isdisjoint({*keys, match.datatype})]
        literal = {match.literal, *(match.values.keys() - keys)}
        chosen = schema or [each for each in sure if not each.variables.isdisjoint(literal)]
        body = [Atom(e.shape, tuple(match.values.get(t, t) for t in e.terms)) for e in chosen]
        if not body:
            return None
        if not schema:
            body.append(Atom(LITERAL, (match.literal,)))
        if (datatype := match.datatype) is None or all(datatype not in e.terms for e in body):
            return replace(rule, head=Atom(_ALL_WANTED, ()), body=tuple(body))
        return replace(rule, head=Atom(_WANTED, (datatype,)), body=tuple(body))
