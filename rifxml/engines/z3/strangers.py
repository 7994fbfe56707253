"""Elements that stand for the terms which nothing mentions.

A model of Z3's interprets only the symbols at hand, and one of RIF's every term. The first can be
made into the second if it has somewhere to put the others: an element with their sorts and, where
a variable is a formula, with their truth value.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

from ...logic.values import symbol
from ...rules.form import OURS, PROPOSITION, Shape
from ...standard.names import LOCAL
from .language import Term
from .sorts import SortPredicates, Sorts
from .truth import Expr, alike, every


class Strangers(NamedTuple):
    """Constants of our own, and the condition that each is what it stands for."""

    numbers: list[int]
    condition: Expr


def strangers(sorts: SortPredicates, tells_truth: bool, known: Container[Shape]) -> Strangers:
    """The terms of the `known` shapes have elements already."""
    language = sorts.language
    values: list[str | None] = [*language.values.lattice.names] if tells_truth else [None]
    kinds: list[tuple[Sorts, str | None]] = [([], each) for each in values if each]
    if sorts.ranges:
        kinds = [(each, None) for each in _widest(sorts.of_other_constants())]
        kinds += [
            (each, value) for each in _widest(sorts.of_other_terms(known)) for value in values
        ]
    numbers, conditions = list[int](), []
    for own, value in kinds:
        numbers.append(language.numbering.constant(symbol(LOCAL, f"other{len(numbers)}", OURS)))
        conditions.append(sorts.has(own, term := language.term(numbers[-1])))
        if value:
            truth = language.truth(PROPOSITION, [term])
            conditions.append(alike(truth, language.values.named(value)))
    if sorts.ranges:
        conditions += [sorts.has(sorts.of_other_literals(), Term(e)) for e in language.twins[:1]]
    return Strangers(numbers, every(conditions))


def _widest(kinds: Iterable[Sorts]) -> list[Sorts]:
    """An element with more sorts can stand for one with fewer."""
    distinct = {frozenset(each): each for each in kinds}
    return [kind for own, kind in distinct.items() if not any(own < other for other in distinct)]
