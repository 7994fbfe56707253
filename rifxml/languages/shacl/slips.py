"""Find what a graph of shapes seems to say by mistake. SHACL passes over all of it in silence."""

from collections.abc import Iterator
from functools import cache

from ...diagnostics.suggestions import nearest
from ...standard.names import SHACL
from ..importing.places import Remark
from ..importing.triples import is_blank, short
from .shapes import Shapes, sh

_WANT_AN_IRI = ("targetClass", "targetSubjectsOf", "targetObjectsOf")
_OF_RULES = """rule condition construct prefixes declare prefix namespace deactivated order this
subject predicate object path target targetClass targetNode targetSubjectsOf targetObjectsOf"""


@cache
def _vocabulary() -> frozenset[str]:
    from rdflib.namespace import SH

    return frozenset(SH.__annotations__).union(("in", "class", "and", "or", "not", "values"))


def slips(shapes: Shapes) -> Iterator[Remark]:
    """To be asked once the rules have been read."""
    for message, node, hint in (*_misspelt(shapes), *_misplaced(shapes)):
        yield Remark("doubtful-source", message, shapes.triples.place(node), hint)


def _misspelt(shapes: Shapes) -> Iterator[tuple[str, str, str]]:
    users: dict[str, str] = {}
    for node, own in shapes.triples.properties.items():
        terms = (*own, *(each for role in ("subject", "object") for each in own.get(sh(role), ())))
        for each in terms:
            users.setdefault(each, node)
    for term, node in users.items():
        name = term[1:-1].removeprefix(SHACL)
        is_doubtful = term.startswith(f"<{SHACL}") and name not in _OF_RULES.split()
        if (
            is_doubtful
            and (meant := nearest(name, _OF_RULES.split()))
            and name not in _vocabulary()
        ):
            yield f"{short(term)} is no term of SHACL's", node, f"did you mean sh:{meant}?"


def _misplaced(shapes: Shapes) -> Iterator[tuple[str, str, str]]:
    rules = {each for shape in shapes.having("rule") for each in shapes.values(shape, "rule")}
    for node in dict.fromkeys((*shapes.having("construct"), *shapes.having("predicate"))):
        if node not in rules and (
            shapes.values(node, "construct") or shapes.values(node, "object")
        ):
            which = "this rule" if is_blank(node) else f"the rule {short(node)}"
            yield f"no shape has {which}, so it is left out", node, "give it to one by sh:rule"
    for node in shapes.having("rule"):
        if shapes.values(node, "condition"):
            yield "sh:condition has no effect on a shape", node, "put it inside the rule"
        for name in _WANT_AN_IRI:
            if any(each[0] == '"' for each in shapes.values(node, name)):
                yield f"this sh:{name} is a literal", node, "write the name with no quotes"
