"""Jena's listContains cannot find the items of a list, so an export has two rules that do."""

from dataclasses import replace

from ...logic.values import symbol
from ...rules.form import FRAME, OURS, Atom, Call, Rule, Shape, Var, atoms_in, calls_in, rewritten
from ...standard.names import LOCAL, RDF
from ..exporting.clauses import LIST_CONTAINS
from ..exporting.program import Program

_HAS_ITEM = Shape("atom", 3)


def with_items_matched(rules: list[Rule], program: Program) -> list[Rule]:
    calls = {call: rule for rule in rules for call in _calls_on_data(rule)}
    if not calls:
        return rules
    name = program.numbering.constant(symbol(LOCAL, "item", OURS))

    def matched(each: Atom | Call) -> tuple[Atom | Call]:
        return (Atom(_HAS_ITEM, (name, *each.terms), each.element) if each in calls else each,)

    items, item, rest = Var("list"), Var("item"), Var("rest")
    first = Atom(FRAME, (program.iri(RDF + "first"), items, item))
    link = Atom(FRAME, (program.iri(RDF + "rest"), items, rest))
    later = link, Atom(_HAS_ITEM, (name, rest, item))
    head, origin = Atom(_HAS_ITEM, (name, items, item)), next(iter(calls.values())).origin
    helpers = [Rule(head, body, origin) for body in ((first,), later)]
    return [replace(each, body=rewritten(each.body, matched)) for each in rules] + helpers


def _calls_on_data(rule: Rule) -> list[Call]:
    """A list that a rule writes or computes is taken apart during the export, or refused."""
    calls = (each for each in calls_in(rule.body) if each.shape.kind == LIST_CONTAINS)
    return [e for e in calls if any(e.terms[0] in atom.variables for atom in atoms_in(rule.body))]
