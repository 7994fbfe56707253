"""The built-ins on lists whose results rest on two items being different.

Like a negation, such a result can be lost when the two turn out to be equal.
"""

from collections.abc import Sequence

from ...standard.names import FUNC
from ..values import Value, is_literal

TELL_APART = tuple(
    FUNC + name for name in ("index-of", "union", "distinct-values", "intersect", "except")
)


def doubtful_pair(name: str, arguments: Sequence[Value]) -> tuple[Value, Value] | None:
    """Two items that a call has taken for different, though an equality could make them one."""
    if name == FUNC + "index-of":
        some, others = [arguments[1]], list(arguments[0][1:])
    elif name in (FUNC + "intersect", FUNC + "except"):
        others, known = list(arguments[1][1:]), set(arguments[1][1:])
        some = [item for item in arguments[0][1:] if item not in known]
    else:
        some = others = [item for each in arguments for item in each[1:]]
    for these, those in (some, others), (others, some):
        for item in (each for each in dict.fromkeys(these) if not _is_solid(each)):
            if (other := next((each for each in those if each != item), None)) is not None:
                return item, other
    return None


def _is_solid(value: Value) -> bool:
    """Whether it is the same in every model: a literal, or a list of such."""
    return all(map(_is_solid, value[1:])) if value.kind == "list" else is_literal(value)
