"""Let rules see a RIF list as an RDF list: with frames for rdf:first and rdf:rest.

There are endlessly many lists, so only those at hand get frames: written or computed ones.
"""

from ...logic.operations import works_on_lists
from ...logic.values import symbol
from ...standard.built_ins import standard_built_ins
from ...standard.names import IRI, RDF
from ..census import COMPOUNDS
from ..form import (
    AGGREGATES,
    CONS,
    FRAME,
    Body,
    Call,
    Var,
    atoms_in,
    calls_in,
)
from ..knowledge import Knowledge
from ..numbering import Numbering

LINKS = symbol(IRI, RDF + "first"), symbol(IRI, RDF + "rest")


def lists_in(numbering: Numbering) -> list[int]:
    cells = (n for n, e in numbering.nodes(COMPOUNDS) if e.shape == CONS)
    return [number for number in cells if number not in numbering.aliases]


def may_make_a_list(call: Call) -> bool:
    name = call.shape.kind
    if call.kind == "function":
        # A caller may supply any function that is not RIF's.
        return name not in standard_built_ins() or works_on_lists(name)
    return call.shape == CONS or AGGREGATES.get(call.shape) in ("Set", "Bag")


def needs_list_frames(knowledge: Knowledge, has_written_lists: bool) -> bool:
    """Whether there may be a list that no graph gave, and a condition may ask for its frames."""
    bodies = [rule.body for rule in knowledge.rules] + [rule.body for rule in knowledge.productions]
    bodies += [action.calls for rule in knowledge.productions for action in rule.actions]
    if not has_written_lists and not any(may_make_a_list(c) for b in bodies for c in calls_in(b)):
        return False
    return asks_for_links(bodies, knowledge.numbering)


def asks_for_links(bodies: list[Body], numbering: Numbering) -> bool:
    links = [numbering.numbers.get(each) for each in LINKS]
    keys = (atom.terms[0] for body in bodies for atom in atoms_in(body) if atom.shape == FRAME)
    return any(isinstance(key, Var) or key in links for key in keys)
