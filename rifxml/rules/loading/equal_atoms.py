"""Tie formulas to the terms that are spelt like them.

In FLD the atom p(1) is true if the term p(1) is, and so it is with a frame, #, ## and =. The rules
that say so are added only where it can show: with a variable as a formula, or with an equality that
could reach an atom. Neither can happen in BLD.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...diagnostics import CannotDecide
from ..form import (
    EQUAL,
    FRAME,
    MEMBER,
    PROPOSITION,
    SAME,
    SUBCLASS,
    Atom,
    Call,
    Origin,
    Rule,
    Shape,
    Term,
    Var,
    atoms_in,
    leaves,
)
from ..knowledge import Knowledge
from ..term_shapes import FORMULAS, FRAME_TERM, bags, known_terms

# The shape of a term or atom, and its operator if that is a constant.
_Symbol = tuple[Shape, int | None]


def tie_atoms_to_terms(knowledge: Knowledge) -> None:
    equation, concluding, asking = _causes(knowledge.rules)
    if (cause := concluding or asking or equation) is None:
        return
    terms, may_be_atoms = _survey(knowledge)
    has_equalities = equation or (concluding and any(shape.kind == "=" for shape, _ in terms))
    both_ways = bool(has_equalities and may_be_atoms)
    # Without a variable or an equality, the Neg of a term is never asked for.
    is_denied = PROPOSITION._replace(negated=True) in knowledge.negated or (
        both_ways and knowledge.negated
    )
    for shape, operator in terms:
        for negated in (False, True) if is_denied else (False,):
            tie = _Tie(shape, operator, negated, cause.origin)
            for rule in tie.rules(
                bool(concluding) or both_ways, bool(asking) or both_ways, both_ways
            ):
                knowledge.add_rule(rule)
                if rule.head.shape.negated:
                    knowledge.negated.setdefault(rule.head.shape, cause.origin)


def _causes(rules: list[Rule]) -> tuple[Rule | None, Rule | None, Rule | None]:
    """The first rule that concludes an equation, that concludes a variable, and that asks one."""
    return (
        next((rule for rule in rules if rule.head.shape == EQUAL), None),
        next((rule for rule in rules if _is_variable(rule.head)), None),
        next((r for r in rules if any(map(_is_variable, atoms_in(r.body)))), None),
    )


def call_for_ties(rules: list[Rule]) -> bool:
    """Whether, beside these rules, it depends on all the terms which ties are added."""
    return any(_causes(rules))


def may_equate(rule: Rule) -> bool:
    """A variable as a head may stand for an equation, whose rule is added only later."""
    return rule.head.shape == EQUAL or _is_variable(rule.head)


def _is_variable(atom: Atom) -> bool:
    return atom.shape.kind == PROPOSITION.kind and bool(atom.variables)


def _survey(knowledge: Knowledge) -> tuple[list[_Symbol], bool]:
    """The symbols of the terms that could be true, and whether one could be equal to an atom."""
    terms, predicates, individuals = dict[_Symbol, None](), set[int | None](), set[Term | None]()
    for shape, parts, is_formula in _uses(knowledge):
        has_operator = shape.kind in ("atom", PROPOSITION.kind)
        individuals.update(parts[has_operator:])
        operator = parts[0] if has_operator and isinstance(parts[0], int) else None
        if has_operator and is_formula:
            predicates.add(operator)
        elif shape.kind in FORMULAS:
            terms[shape, operator] = None
            individuals.add(operator)
    return list(terms), None in predicates or None in individuals or not individuals.isdisjoint(
        predicates
    )


def _uses(knowledge: Knowledge) -> Iterator[tuple[Shape, tuple[Term, ...], bool]]:
    """Each fact, atom, call and term, and whether it is a formula."""
    for _, entry in knowledge.numbering.nodes():
        yield entry.shape, entry.parts, False
    for rule in knowledge.rules:
        for leaf, _ in leaves((rule.head, *rule.body)):
            yield leaf.shape, leaf.terms, isinstance(leaf, Atom)
    for shape, rows in knowledge.facts.items():
        yield from ((shape, row, True) for row in rows)


class _Tie:
    """The terms of one symbol, and the atoms that say the same."""

    def __init__(self, shape: Shape, operator: int | None, negated: bool, origin: Origin) -> None:
        self.shape, self.negated, self.origin = shape, negated, origin
        first: Term = Var("x") if operator is None else operator
        self.parts, self.whole = (first, *(Var("x") for _ in range(shape.size - 1))), Var()

    def atoms(self) -> list[Atom]:
        kind, parts = self.shape.kind, self.parts
        if kind == FRAME_TERM:
            slots = zip(parts[1::2], parts[2::2], strict=True)
            found = [Atom(FRAME, (key, parts[0], value)) for key, value in slots]
        else:
            shape = {"#": MEMBER, "##": SUBCLASS, "=": EQUAL}.get(kind, self.shape)
            found = [Atom(shape, parts[::-1] if shape == MEMBER else parts)]
        return [replace(each, shape=each.shape._replace(negated=self.negated)) for each in found]

    def rules(self, to_atoms: bool, to_terms: bool, makes_terms: bool) -> Iterator[Rule]:
        """With `makes_terms`, each true atom becomes a term, so that equations apply to it."""
        atoms, terms = self.atoms(), (*self.parts, self.whole)
        if self.negated and (self.shape.kind == "=" or len(atoms) != 1):
            message = "Neg is not supported beside an equality or several slots as a term"
            raise CannotDecide([self.origin.say("cannot-decide", message)])
        is_true = Atom(PROPOSITION._replace(negated=self.negated), (self.whole,))
        term = Call("build", self.shape, terms)
        # A term is taken apart in each order of its slots, so the first stands for them all.
        for atom in atoms[:1] if to_atoms else ():
            yield Rule(atom, (is_true, term), self.origin, is_ours=True)
        if to_terms:
            at_hand = (
                term
                if makes_terms and self.shape.kind == "atom"
                else Atom(known_terms(self.shape), terms)
            )
            holds = [Call("same", SAME, self.parts)] if self.shape.kind == "=" else atoms
            yield Rule(is_true, (*holds, at_hand), self.origin, is_ours=True)


def add_other_orders(knowledge: Knowledge) -> None:
    """An atom holds in each order of the arguments that share a name. Neighbours change places."""
    origins: dict[_Symbol, Origin] = {}
    for shape, rows in knowledge.facts.items():
        for row, source in rows.items() if bags(shape) else ():
            origins[shape, row[0]] = knowledge.sources[source]
    for head, origin in ((rule.head, rule.origin) for rule in knowledge.rules):
        if head.shape.names and bags(head.shape):
            origins[head.shape, head.terms[0] if isinstance(head.terms[0], int) else None] = origin
    for (shape, operator), origin in origins.items():
        terms = (Var("p") if operator is None else operator, *(Var("x") for _ in shape.names))
        for place in (member.start for bag in bags(shape) for member in bag[1:]):
            changed = (*terms[: place - 1], terms[place], terms[place - 1], *terms[place + 1 :])
            knowledge.add_rule(
                Rule(Atom(shape, changed), (Atom(shape, terms),), origin, is_ours=True)
            )
