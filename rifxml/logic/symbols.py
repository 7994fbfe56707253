"""Which symbols a sentence concludes, and which it uses."""

from typing import NamedTuple, TypeAlias

from ..standard import names as tags
from ..standard.names import IRI, LOCAL, RDF, Element, local_name, rif

# The symbol space and text of a constant. A relation that no constant names has the space "".
Symbol: TypeAlias = tuple[str, str]

_KINDS = {"predicate": "any predicate", "property": "any property", "class": "any class"}
_RETRACT, _ACTION_VARIABLE = rif("Retract"), rif("actionVar")


class Use(NamedTuple):
    """`role` is predicate, property, class, function, external or individual."""

    symbol: Symbol
    element: Element
    role: str
    in_head: bool
    is_negative: bool  # under a negation, or retracted

    @property
    def is_relation(self) -> bool:
        return self.role in _KINDS


def uses_in(sentence: Element) -> list[Use]:
    """Of each IRI and local constant, and of each relation that has neither for its name.

    The sentence has no annotations and no comments.
    """
    found: list[Use] = []
    pending = [(sentence, "predicate", True, False)]
    while pending:
        element, role, in_head, is_negative = pending.pop()
        tag = element.tag
        if tag == tags.CONST:
            if (space := element.get("type", "")) in (IRI, LOCAL):
                found.append(Use((space, element.text or ""), element, role, in_head, is_negative))
        elif tag == tags.VAR:
            if role in _KINDS:
                found.append(Use(("", _KINDS[role]), element, role, in_head, is_negative))
        else:
            is_formula = role == "predicate"
            if is_formula and (
                tag == tags.EQUAL and in_head or tag == tags.OR and not len(element) and in_head
            ):
                name = "equality" if tag == tags.EQUAL else "contradiction"
                found.append(Use(("", name), element, role, True, False))
            is_negative = is_negative or tag == _RETRACT or (tag in tags.NEGATIONS and not in_head)
            for part, own_role, is_condition in reversed(_parts(element, role)):
                pending.append((part, own_role, in_head and not is_condition, is_negative))
    return found


def _parts(element: Element, role: str) -> list[tuple[Element, str, bool]]:
    """What an element holds: each with its role, and whether it is a condition."""
    found = []
    for holder in element:
        name = local_name(holder)
        for at, part in enumerate(holder):
            if name == "op":
                own = (
                    role
                    if role == "external"
                    else "predicate"
                    if element.tag == tags.ATOM
                    else "function"
                )
            elif name == "content" or local_name(element) == "Execute":
                own = "external"
            elif name == "slot" and element.tag == tags.FRAME:
                is_typing = holder[0].text == RDF + "type"
                own = (
                    ("individual" if is_typing else "property")
                    if at == 0
                    else "class"
                    if is_typing
                    else "individual"
                )
            elif name in ("class", "super", "sub"):
                own = "class"
            elif name in ("formula", "if", "then", "pattern", "actions") or part.tag in (
                tags.ATOM,
                tags.FRAME,
                tags.MEMBER,
            ):
                own = "predicate"
            else:
                # `Retract(object slot)` removes the values of a property.
                own = "property" if name == "target" and at else "individual"
            # What is in a subclass is in the class above it, so that one depends on it.
            is_condition = name in ("if", "pattern", "sub") or holder.tag == _ACTION_VARIABLE
            found.append((part, own, is_condition))
    return found
