"""The kinds of compound term, and the parts of each that have no order."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, permutations, product

from .form import Row, Shape

# A node that an Exists in a head makes. Its parts are the values of the rule's instance, and its
# two names are the variable's and a number.
NEW = "new"
# A frame as a term has its object, and then each key and value. The others have their two sides.
FRAME_TERM, OPERATOR_TERMS = "[]", ("#", "##", "=")
# The kinds of term that can be true.
FORMULAS = "atom", FRAME_TERM, *OPERATOR_TERMS
# The kinds of term that are made of their parts. Any other is a call of an external.
BUILT = frozenset(("cons", "bag", NEW, *FORMULAS))


@cache
def bags(shape: Shape) -> tuple[tuple[slice, ...], ...]:
    """The places of each bag's members: a frame's slots, or the arguments that share a name."""
    found: list[list[slice]] = []
    if shape.kind == FRAME_TERM:
        found = [[slice(place, place + 2) for place in range(1, shape.size, 2)]]
    elif shape.kind == "atom":
        alike = groupby(enumerate(shape.names, 1), key=lambda each: each[1])
        found = [[slice(place, place + 1) for place, _ in group] for _, group in alike]
    return tuple(tuple(members) for members in found if len(members) > 1)


def in_order(shape: Shape, parts: Row) -> Row:
    """The one order that stands for all those of a term's parts."""
    return _arranged(shape, parts, [sorted(parts[each] for each in bag) for bag in bags(shape)])


def orders(shape: Shape, parts: Row) -> Iterator[Row]:
    choices = (dict.fromkeys(permutations(parts[each] for each in bag)) for bag in bags(shape))
    return (_arranged(shape, parts, chosen) for chosen in product(*choices))


def _arranged(shape: Shape, parts: Row, members: Sequence[Sequence[Row]]) -> Row:
    found = list(parts)
    for bag, own in zip(bags(shape), members, strict=True):
        for place, member in zip(bag, own, strict=True):
            found[place] = member
    return tuple(found)


def known_terms(shape: Shape) -> Shape:
    """The relation of the terms of a shape that are at hand: their parts, then themselves."""
    return Shape(f"known {shape.kind}", shape.size + 1, shape.names)


def is_known_terms(shape: Shape) -> bool:
    return shape.kind.startswith("known ")
