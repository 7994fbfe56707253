"""Undo what our own export does to say things that SPARQL has no form for."""

import re
from collections.abc import Sequence
from typing import Any

from ...standard.names import HELPER
from ..exporting.clauses import OUR_STEM
from ..importing.formulas import Const, Var
from .syntax import Fact, Group, Operation, Triple, parts_of

_RELATION = re.compile(re.escape(OUR_STEM) + r"(frame|member|subclass|atom[0-9]+(-.*)?)")
_RECURSION = Const(OUR_STEM + "recursion")


def is_bookkeeping(operation: Operation) -> bool:
    """Whether it only sets or clears the mark by which a negation waits for a recursion."""
    return [each[0] for each in operation.template] == [_RECURSION]


def decoded(operation: Operation) -> Operation:
    """With a fact for each node that stands for one."""
    terms = (each for each in parts_of(operation[1:3]) if isinstance(each, Const))
    if not any(_RELATION.fullmatch(each.text) for each in terms):
        return operation
    return operation._replace(template=_facts(operation.template), where=_inside(operation.where))


def _inside(node: Any) -> Any:
    if isinstance(node, Var | Const) or not isinstance(node, tuple | list):
        return node
    parts = getattr(node, "_make", type(node))(map(_inside, node))
    return Group(_facts(parts.elements)) if isinstance(parts, Group) else parts


def _facts(elements: Sequence[Any]) -> list[Any]:
    """A node's arguments come first, and then its relation."""
    found: list[Any] = []
    for each in elements:
        verb = each.verb.text if isinstance(each, Triple) and isinstance(each.verb, Const) else ""
        if relation := _RELATION.fullmatch(verb):
            arguments: list[Var | Const] = []
            while found and _is_an_argument(found[-1], each):
                arguments.insert(0, found.pop().object)
            if relation[1].startswith("atom") and not relation[2]:
                each = Fact(each.object, tuple(arguments), each.at)
            else:
                # A frame that is no triple has to stay out of the reach of triple patterns.
                each = Fact(Const(HELPER + relation[1]), (each.object, *arguments), each.at)
        found.append(each)
    return found


def _is_an_argument(element: object, relation: Triple) -> bool:
    if not isinstance(element, Triple) or element.subject != relation.subject:
        return False
    return isinstance(element.verb, Const) and element.verb.text.startswith(OUR_STEM + "arg")
