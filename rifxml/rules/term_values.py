"""Between numbered terms and the Values that built-ins, externals and callers see."""

from collections.abc import Callable

from ..logic.values import Value, bag, list_of
from .form import CONS, Shape
from .numbering import Numbering, is_external, written
from .term_shapes import FRAME_TERM, NEW, OPERATOR_TERMS


def value_of(
    numbering: Numbering,
    number: int,
    whole: bool = False,
    spelling: Callable[[Value], Value] | None = None,
    within: tuple[int, ...] = (),
) -> Value:
    """A root as built-ins see it. Unless `whole`, they see no more of a term than who it is."""
    if isinstance(entry := numbering.entries[written(number)], Value):
        return spelling(entry) if spelling else entry
    if entry.shape.kind == NEW:
        node = Value(("term", numbering.digest(int(number)), int(number)))
        return spelling(node) if spelling else node
    within = (*within, number)
    items = numbering.items(number) if entry.shape == CONS else None
    parts = list(map(numbering.find, entry.parts)) if items is None else items
    if is_external(entry) or not (whole or items) or any(each in within for each in parts):
        return Value(("term", number))
    values = [value_of(numbering, each, whole, spelling, within) for each in parts]
    if entry.shape == CONS:
        return list_of(values[:1], values[1]) if items is None else list_of(values)
    if entry.shape.kind == FRAME_TERM:
        return Value(("frame", values[0], bag(zip(values[1::2], values[2::2], strict=True))))
    if entry.shape.kind in OPERATOR_TERMS:
        return Value((entry.shape.kind, *values))
    if entry.shape.names:
        return Value(("named", values[0], bag(zip(entry.shape.names, values[1:], strict=True))))
    return Value(("call", *values))


def number_of(numbering: Numbering, value: Value) -> int:
    kind, *parts = value
    if value.space:
        return numbering.constant(value)
    if kind == "term":
        return numbering.find(parts[-1])
    names: tuple[str, ...] = ()
    if kind in ("named", "frame"):
        pairs = [pair for pair, count in parts.pop() for _ in range(count)]
        if kind == "named":
            pairs.sort(key=lambda pair: pair[0])
            names = tuple(name for name, _ in pairs)
        parts += [each for pair in pairs for each in pair[kind == "named" :]]
    numbers = [number_of(numbering, each) for each in parts]
    if kind in ("list", "open list"):
        return numbering.list_of(numbers, numbers.pop() if kind == "open list" else None)
    kind = {"call": "atom", "named": "atom", "frame": FRAME_TERM}.get(kind, kind)
    return numbering.node(Shape(kind, len(numbers), names), tuple(numbers))
