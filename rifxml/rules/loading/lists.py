"""Let rules see a RIF list as an RDF list: with frames for rdf:first and rdf:rest.

There are endlessly many lists, so only those get frames that are written or concluded.
"""

from collections.abc import Iterable, Iterator

from ...logic.operations import works_on_lists
from ...logic.values import symbol
from ...standard.built_ins import built_ins
from ...standard.names import IRI, RDF
from ..form import (
    CONS,
    FRAME,
    LISTED,
    SHOWN,
    Atom,
    Body,
    Call,
    Or,
    Rule,
    Var,
    atoms_in,
    calls_in,
    rewritten,
)
from ..knowledge import Knowledge
from ..numbering import Node, Numbering

LINKS = symbol(IRI, RDF + "first"), symbol(IRI, RDF + "rest")


def lists_in(numbering: Numbering) -> list[int]:
    cells = (n for n, e in enumerate(numbering.entries) if isinstance(e, Node) and e.shape == CONS)
    return [number for number in cells if number not in numbering.aliases]


def may_make_a_list(call: Call) -> bool:
    name = call.shape.kind
    if call.kind == "function":
        return name not in built_ins() or works_on_lists(name)
    return call.shape == CONS


def add_list_frames(knowledge: Knowledge, written: Iterable[int]) -> bool:
    """Say which lists get frames, if a rule could ask for any. Gives whether some do."""
    links = [knowledge.numbering.numbers.get(each) for each in LINKS]
    frames = (a for rule in knowledge.rules for a in atoms_in(rule.body) if a.shape == FRAME)
    if not any(isinstance(each.terms[0], Var) or each.terms[0] in links for each in frames):
        return False
    for number in written:
        knowledge.add_fact(LISTED, (number,), 0)
    making = [rule for rule in knowledge.rules if any(map(may_make_a_list, calls_in(rule.body)))]
    for rule in making:
        rule.body = _with_own_lists(rule.body, links)
        for listing in _listings(rule):
            knowledge.add_rule(listing)
    return bool(making) or LISTED in knowledge.facts


def _listings(rule: Rule) -> Iterator[Rule]:
    """What a rule concludes and has not copied from a fact may be a new list."""
    copied = frozenset().union(*(each.variables for each in rule.body if isinstance(each, Atom)))
    for variable in sorted(rule.head.variables - copied) if rule.head.shape.kind in SHOWN else ():
        yield Rule(Atom(LISTED, (variable,)), (rule.head,), rule.origin, is_ours=True)


def _with_own_lists(body: Body, links: list[int | None]) -> Body:
    """A list that a condition makes is in no fact. So its frames are found by taking it apart."""
    made = {call.terms[-1] for call in calls_in(body) if may_make_a_list(call) and not call.in_head}
    steps = [atom for atom in atoms_in(body) if atom.shape == FRAME and atom.terms[0] in links]
    equations = [call for call in calls_in(body) if call.kind == "same"]
    size = 0
    while size < (size := len(made)):
        made.update(atom.terms[2] for atom in steps if atom.terms[1] in made)
        made.update(t for call in equations if not made.isdisjoint(call.terms) for t in call.terms)

    def change(leaf: Atom | Call) -> Body:
        if leaf not in steps or leaf.terms[1] not in made:
            return (leaf,)
        key, owner, value = leaf.terms
        parts = (value, Var()) if key == links[0] else (Var(), value)
        apart = Call("build", CONS, (*parts, owner), leaf.element)
        return (Or(((leaf,), (apart,)), leaf.variables, leaf.element),)

    return rewritten(body, change)
