"""What holds of the terms that are spelt like formulas, and of parts that have no order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import factorial, prod

import z3

from ...rules.form import FRAME, MEMBER, PROPOSITION, SUBCLASS, Shape
from ...rules.term_shapes import FRAME_TERM, bags, orders
from .language import Language, Term
from .truth import Expr, Truth, alike, every

# Past this, only neighbours change places, but in every term of the shape.
_MOST_ORDERS = 120


def atoms_of(shape: Shape, parts: Sequence[Term]) -> list[tuple[Shape, list[Term]]]:
    """The atomic formulas that a call, a frame, # or ## says."""
    if shape.kind == FRAME_TERM:
        slots = zip(parts[1::2], parts[2::2], strict=True)
        return [(FRAME, [key, parts[0], value]) for key, value in slots]
    if shape.kind == "#":
        return [(MEMBER, [*reversed(parts)])]
    return [(SUBCLASS if shape.kind == "##" else shape, list(parts))]


def truth_of(language: Language, shape: Shape, parts: Sequence[Term]) -> Truth:
    """The value of the formula that has this shape and these parts."""
    if shape.kind == "=":
        return language.values.two_valued(parts[0].expr == parts[1].expr)
    return language.values.meet([language.atom(*each) for each in atoms_of(shape, parts)])


def ties(language: Language) -> Iterator[Expr]:
    """A frame, #, ## or = as a term is as true as that formula.

    This is said of each such term that occurs. Z3 rarely finds a model if it is said of all.
    """
    for shape, parts in language.formula_terms:
        whole = language.truth(PROPOSITION, [Term(language.apply(shape, parts))])
        yield _closed(language, parts, alike(whole, truth_of(language, shape, parts)))


def symmetries(language: Language) -> Iterator[Expr]:
    """Each order of a bag gives the same. This too is said of what occurs, if there are few."""
    for shape, choice, parts in list(language.with_bags):
        places = tuple(range(shape.size))
        if prod(factorial(len(each)) for each in bags(shape)) <= _MOST_ORDERS:
            others = [each for each in orders(shape, places) if each != places]
        else:
            parts = language.variables(shape.size)
            others = [
                (*places[: a.start], *places[b], *places[a], *places[b.stop :])
                for bag in bags(shape)
                for a, b in pairwise(bag)
            ]
        one = language.symbol(shape, parts, choice)
        same = (one == language.symbol(shape, [parts[n] for n in e], choice) for e in others)
        yield _closed(language, parts, every(same))


def _closed(language: Language, parts: Sequence[Term], formula: Expr) -> Expr:
    variables = language.variables_in(parts)
    return z3.ForAll(variables, formula) if variables else formula
