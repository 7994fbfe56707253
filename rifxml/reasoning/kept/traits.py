"""What it is about rules and terms that makes a load add further rules.

The kept model has only those that its own load added. So it can serve a change or a question only
as long as they would not have called for others.
"""

from collections.abc import Iterable
from enum import Flag, auto

from ...rules.form import CONS, Rule, calls_in
from ...rules.knowledge import Knowledge
from ...rules.loading.equal_atoms import call_for_ties
from ...rules.loading.lists import asks_for_links
from ...rules.numbering import Node
from ...rules.term_shapes import FORMULAS


class Traits(Flag):
    EQUATES_FORMULAS = auto()  # an equation as a head, or a variable as a formula
    HAS_FORMULAS_AS_TERMS = auto()
    ASKS_FOR_LINKS = auto()  # a condition may match rdf:first or rdf:rest
    HAS_OWN_LISTS = auto()  # that no graph gave


def traits_of_rules(rules: list[Rule], knowledge: Knowledge) -> Traits:
    calls = (call for rule in rules for call in calls_in(rule.body))
    return _among(
        {
            Traits.EQUATES_FORMULAS: call_for_ties(rules),
            Traits.HAS_FORMULAS_AS_TERMS: any(each.shape.kind in FORMULAS for each in calls),
            Traits.ASKS_FOR_LINKS: asks_for_links([e.body for e in rules], knowledge.numbering),
        }
    )


def traits_of_terms(numbers: Iterable[int], knowledge: Knowledge) -> Traits:
    numbering = knowledge.numbering
    entries = ((n, numbering.entries[n]) for n in numbers if n not in numbering.aliases)
    nodes = {number: entry.shape for number, entry in entries if isinstance(entry, Node)}
    own = (shape for number, shape in nodes.items() if number not in knowledge.list_nodes)
    return _among(
        {
            Traits.HAS_FORMULAS_AS_TERMS: any(each.kind in FORMULAS for each in nodes.values()),
            Traits.HAS_OWN_LISTS: CONS in own,
        }
    )


def _among(holding: dict[Traits, bool]) -> Traits:
    return Traits(sum(each.value for each, holds in holding.items() if holds))


def needs_ties(traits: Traits) -> bool:
    return Traits.EQUATES_FORMULAS | Traits.HAS_FORMULAS_AS_TERMS in traits


def needs_other_rules(traits: Traits, knowledge: Knowledge) -> bool:
    lacks_frames = knowledge.has_graph and not knowledge.has_list_frames
    needs_frames = Traits.ASKS_FOR_LINKS | Traits.HAS_OWN_LISTS in traits
    return needs_ties(traits) or (lacks_frames and needs_frames)


def traits_of(knowledge: Knowledge) -> Traits:
    terms = traits_of_terms((number for number, _ in knowledge.numbering.nodes()), knowledge)
    return traits_of_rules(knowledge.rules, knowledge) | terms
