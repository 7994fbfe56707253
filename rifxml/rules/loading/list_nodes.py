"""Let a list node that a graph names or describes match the RIF list of its items.

Such a node is a thing of its own, so it is never made equal to that list: two of them would merge.
Instead, a condition that matches a list gets a call between the two, which takes the node as well.
"""

from collections import Counter
from collections.abc import Iterable, Set
from dataclasses import replace

from ...standard.names import PRED
from ..dependencies import Dependencies, pattern_of
from ..form import (
    ALIKE,
    CONS,
    FRAME,
    MAY_STAND_IN,
    STANDS_FOR,
    Atom,
    Body,
    Call,
    Literal,
    Rule,
    Shape,
    Term,
    Var,
    atoms_in,
    calls_in,
    leaves,
    rewritten,
)
from ..knowledge import Knowledge, Production
from ..numbering import Node
from .lists import may_make_a_list

_CONTAINS = PRED + "list-contains"
_Key = tuple[Shape, Term | None]


def keys_with_lists(knowledge: Knowledge) -> set[_Key]:
    """The predicates and properties of the facts so far that have a list."""
    entries = knowledge.numbering.entries
    if not any(knowledge.numbering.nodes()):
        return set()
    return {
        (shape, row[0] if shape.is_keyed else None)
        for shape, rows in knowledge.facts.items()
        for row in rows
        if any(isinstance(entries[number], Node) for number in row)
    }


def match_list_nodes(knowledge: Knowledge, rules: Iterable[Rule | Production]) -> None:
    rewriter = _Rewriter(knowledge, knowledge.keys_with_lists)
    for rule in rules:
        rule.body = rewriter.body(rule.body)


class _Rewriter:
    """Leaves alone the conditions that can never meet a list with the items of such a node."""

    def __init__(self, knowledge: Knowledge, given: set[_Key]) -> None:
        self.numbering = numbering = knowledge.numbering
        alike = set(map(numbering.as_list, numbering.described))
        self.given = given | {(FRAME, key) for key, _, value in numbering.listed if value in alike}
        dependencies = Dependencies(knowledge.rules)
        self.holding = dependencies.needing(filter(self.gives_lists, knowledge.rules))
        self.has_actions = bool(knowledge.productions)

    def gives_lists(self, rule: Rule) -> bool:
        is_written = any(self.is_compound(term) for term in rule.head.terms)
        is_made = any(map(may_make_a_list, calls_in(rule.body)))
        return is_written or is_made or any(map(self.is_given, atoms_in(rule.body)))

    def is_compound(self, term: Term) -> bool:
        return isinstance(term, int) and isinstance(self.numbering.entries[term], Node)

    def is_given(self, atom: Atom) -> bool:
        if atom.shape.is_keyed and isinstance(atom.terms[0], Var):
            return any(shape == atom.shape for shape, _ in self.given)
        return (atom.shape, atom.terms[0] if atom.shape.is_keyed else None) in self.given

    def may_hold_lists(self, atom: Atom) -> bool:
        return self.has_actions or self.is_given(atom) or pattern_of(atom) in self.holding

    def body(self, body: Body) -> Body:
        atoms, matched = list(atoms_in(body)), self.matched(body)
        uses = Counter(term for leaf, _ in leaves(body) for term in leaf.terms)
        owners = {atom.terms[1] for atom in atoms if atom.shape == FRAME}
        # What a frame is about is the node itself, whatever its items are.
        joined = {t for t, count in uses.items() if isinstance(t, Var) and count > 1} - owners
        made = self.made(body)
        known = matched | made | self.numbering.described.keys()
        may_meet_lists = bool(made) or any(map(self.may_hold_lists, atoms))

        def change(leaf: Atom | Call) -> Body:
            if isinstance(leaf, Atom):
                return self.atom(leaf, joined)
            if leaf.kind == "same" and may_meet_lists and known.issuperset(leaf.terms):
                return (Call("predicate", ALIKE, leaf.terms, leaf.element),)
            return self.call(leaf, matched)

        return rewritten(body, change)

    def atom(self, atom: Atom, joined: Set[Term]) -> Body:
        more: list[Literal] = []
        terms = [self.pattern(term, atom, more) for term in atom.terms]
        first = 2 if atom.shape == FRAME else atom.shape.is_keyed
        for place in range(first, len(terms)) if self.may_hold_lists(atom) else ():
            if (term := atom.terms[place]) in joined or term in self.numbering.described:
                terms[place] = _list_for(term, atom, more)
                if atom.shape == FRAME:
                    more.append(Call("predicate", MAY_STAND_IN, (*terms, term), atom.element))
        return (replace(atom, terms=tuple(terms)), *more) if more else (atom,)

    def call(self, call: Call, matched: Set[Term]) -> Body:
        more: list[Literal] = []
        terms = list(call.terms)
        if call.kind == "same" and not matched.isdisjoint(terms):
            terms = [self.pattern(term, call, more) for term in terms]
        elif call.shape.kind == _CONTAINS:
            terms[1] = self.part(terms[1], call, more)
        elif call.kind in ("build", "function") and not call.in_head and terms[-1] in matched:
            if call.kind == "build":
                terms[:-1] = [self.part(term, call, more) for term in terms[:-1]]
            if may_make_a_list(call):
                terms[-1] = _list_for(terms[-1], call, more)
        return (replace(call, terms=tuple(terms)), *more) if more else (call,)

    def matched(self, body: Body) -> set[Term]:
        """The terms that may have to be a node: those of atoms, and their parts."""
        found: set[Term] = {term for atom in atoms_in(body) for term in atom.terms}
        calls = list(calls_in(body))
        found.update(t for call in calls for t in call.terms if t in self.numbering.described)
        found.update(
            c.terms[1] for c in calls if c.shape.kind == _CONTAINS and isinstance(c.terms[1], Var)
        )
        size = 0
        while size < (size := len(found)):
            found.update(
                t for c in calls if c.kind == "build" and c.terms[-1] in found for t in c.terms
            )
        return found

    def made(self, body: Body) -> set[Term]:
        """The variables to which a condition gives a list."""
        found = {call.terms[-1] for call in calls_in(body) if may_make_a_list(call)}
        for call in (each for each in calls_in(body) if each.kind == "same"):
            found.update(call.terms if any(map(self.is_compound, call.terms)) else ())
        return {term for term in found if isinstance(term, Var)}

    def pattern(self, term: Term, leaf: Atom | Call, to: list[Literal]) -> Term:
        """For a written term with a list in it, a variable that takes whatever matches it."""
        if isinstance(term, Var) or not isinstance(node := self.numbering.entries[term], Node):
            return term
        items = self.numbering.items(term) if node.shape == CONS else None
        if items is None or any(
            self.is_compound(n) or n in self.numbering.described for n in items
        ):
            parts = [self.part(part, leaf, to) for part in node.parts]
            to.append(Call("build", node.shape, (*parts, term := Var()), leaf.element))
        if node.shape != CONS:
            return term
        to.append(Call("predicate", STANDS_FOR, (matching := Var(), term), leaf.element))
        return matching

    def part(self, term: Term, leaf: Atom | Call, to: list[Literal]) -> Term:
        """Likewise inside a term, where a node also matches its list."""
        is_node = term in self.numbering.described
        return _list_for(term, leaf, to) if is_node else self.pattern(term, leaf, to)


def _list_for(term: Term, leaf: Atom | Call, to: list[Literal]) -> Var:
    to.append(Call("predicate", STANDS_FOR, (term, made := Var()), leaf.element))
    return made
