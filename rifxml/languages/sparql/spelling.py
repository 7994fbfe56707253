"""Find where it may matter that SPARQL matches literals by spelling, and RIF by value."""

from collections import Counter
from functools import reduce
from operator import or_
from typing import Any

from ..importing.draft import Draft
from ..importing.formulas import Const, Var
from ..importing.rdf_terms import has_spellings
from .syntax import Bind, Group, Path, Triple, Union, Values, parts_of


def note_spelling(draft: Draft, where: Group) -> None:
    """At each triple that has a number as its object, or that may join on one."""
    triples = [each for each in parts_of(where) if isinstance(each, Triple)]
    nodes = {term for each in triples for term in each[:2] if not isinstance(each.verb, Path)}
    uses = _uses(where)
    for each in triples:
        ends = (each.subject, each.object) if isinstance(each.verb, Path) else (each.object,)
        if any(
            has_spellings(e) if isinstance(e, Const) else uses[e] > 1 for e in set(ends) - nodes
        ):
            draft.differences.append(("spelling", each.at))


def _uses(node: Any) -> Counter[Var]:
    """How many parts of one solution may give each variable such a literal."""
    if isinstance(node, Triple):
        return Counter([node.object] if isinstance(node.object, Var) else [])
    if isinstance(node, Values):
        columns = zip(node.variables, zip(*node.rows, strict=True), strict=False)
        return Counter(v for v, cells in columns if any(e and has_spellings(e) for e in cells))
    if isinstance(node, Union):
        return reduce(or_, map(_uses, node.groups))
    found = Counter([node.variable] if isinstance(node, Bind) else [])
    for each in node:
        if isinstance(each, tuple | list) and not isinstance(each, Var | Const):
            found.update(_uses(each))
    return found
