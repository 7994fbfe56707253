"""Let a list node that a graph names or describes match the RIF list of its items.

Such a node is a thing of its own, so it is never made equal to that list: two of them would merge.
Instead, a condition that matches a list gets a call between the two, which takes the node as well.
"""

from collections import Counter
from dataclasses import replace

from ..dependencies import Dependencies, pattern_of
from ..form import (
    CONS,
    FRAME,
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

_Key = tuple[Shape, Term | None]


def keys_with_lists(knowledge: Knowledge) -> set[_Key]:
    """The predicates and properties of the facts with a list. To be called before graphs come."""
    entries = knowledge.numbering.entries
    if not any(isinstance(each, Node) for each in entries):
        return set()
    return {
        (shape, row[0] if shape.is_keyed else None)
        for shape, rows in knowledge.facts.items()
        for row in rows
        if any(isinstance(entries[number], Node) for number in row)
    }


def match_list_nodes(knowledge: Knowledge, given: set[_Key]) -> None:
    """`given` are the keys of the facts with lists that documents give."""
    rewriter = _Rewriter(knowledge, given)
    rules: list[Rule | Production] = [*knowledge.rules, *knowledge.productions]
    for rule in rules:
        rule.body = rewriter.body(rule.body)


class _Rewriter:
    def __init__(self, knowledge: Knowledge, given: set[_Key]) -> None:
        self.numbering, self.given = knowledge.numbering, given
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
        """Whether its facts can have lists that no graph gave."""
        is_asserted = self.has_actions and atom.shape != FRAME
        return is_asserted or self.is_given(atom) or pattern_of(atom) in self.holding

    def body(self, body: Body) -> Body:
        matched = self.matched(body)
        joined = [leaf for leaf, _ in leaves(body) if isinstance(leaf, Atom) or leaf.kind == "same"]
        uses = Counter(term for leaf in joined for term in leaf.terms)

        def change(leaf: Atom | Call) -> Body:
            more: list[Literal] = []
            terms = list(leaf.terms)
            if isinstance(leaf, Atom):
                terms = [self.pattern(term, leaf, more) for term in terms]
                for place in self.values_of(leaf) if self.may_hold_lists(leaf) else ():
                    term = leaf.terms[place]
                    if (
                        uses[term] > 1
                        if isinstance(term, Var)
                        else term in self.numbering.described
                    ):
                        terms[place] = _list_for(term, leaf, more)
            elif leaf.kind == "same" and not matched.isdisjoint(terms):
                terms = [self.pattern(term, leaf, more) for term in terms]
            elif leaf.kind != "predicate" and not leaf.in_head and terms[-1] in matched:
                if leaf.kind == "build":
                    terms[:-1] = [self.pattern(term, leaf, more) for term in terms[:-1]]
                if may_make_a_list(leaf):
                    terms[-1] = _list_for(terms[-1], leaf, more)
            return (replace(leaf, terms=tuple(terms)), *more) if more else (leaf,)

        return rewritten(body, change)

    def values_of(self, atom: Atom) -> range:
        """The places that are no key, and not what a frame is about."""
        return range(2 if atom.shape == FRAME else atom.shape.is_keyed, atom.shape.size)

    def matched(self, body: Body) -> set[Term]:
        """The terms that may have to be a node: those of atoms, and what is tied to them."""
        found: set[Term] = {term for atom in atoms_in(body) for term in atom.terms}
        found.update(
            t for call in calls_in(body) for t in call.terms if t in self.numbering.described
        )
        size = 0
        while size < (size := len(found)):
            for call in calls_in(body):
                tied = {"same": call.terms, "build": call.terms[-1:]}.get(call.kind, ())
                found.update(() if found.isdisjoint(tied) else call.terms)
        return found

    def pattern(self, term: Term, leaf: Atom | Call, to: list[Literal]) -> Term:
        """For a written term with a list in it, a variable that takes whatever matches it."""
        if isinstance(term, Var) or not isinstance(node := self.numbering.entries[term], Node):
            return term
        items = self.numbering.items(term) if node.shape == CONS else None
        if items is None or any(map(self.is_compound, items)):
            parts = [self.pattern(part, leaf, to) for part in node.parts]
            to.append(Call("build", node.shape, (*parts, term := Var()), leaf.element))
        if node.shape != CONS:
            return term
        to.append(Call("predicate", STANDS_FOR, (matching := Var(), term), leaf.element))
        return matching


def _list_for(term: Term, leaf: Atom | Call, to: list[Literal]) -> Var:
    to.append(Call("predicate", STANDS_FOR, (term, made := Var()), leaf.element))
    return made
