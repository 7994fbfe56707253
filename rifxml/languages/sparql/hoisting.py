"""Compute a fallback right after the OPTIONAL that it is for.

An OPTIONAL splits each case in two for as long as its variables are needed. So n of them before one
CONCAT of COALESCEs would give 2**n cases. With each COALESCE bound early, the two join again.
"""

from collections.abc import Sequence

from ..importing.draft import Draft
from ..importing.formulas import Var
from .syntax import (
    Bind,
    Call,
    Element,
    Exists,
    Expression,
    Filter,
    Optional,
    may_bind,
    mentioned,
    parts_of,
)


def with_early_fallbacks(draft: Draft, elements: Sequence[Element]) -> Sequence[Element]:
    """An error leaves the new variable unbound, which is an error again where it is used."""
    if sum(isinstance(each, Optional) for each in elements) < 3:
        return elements
    binders = [may_bind(each).keys() for each in elements]
    early: dict[int, list[Element]] = {}

    def hoisted(expression: Expression, end: int) -> Expression:
        """It sees the elements before the end."""
        if not isinstance(expression, Call):
            return expression
        if expression.name in ("COALESCE", "IF") and not _has_a_pattern(expression):
            own = mentioned(expression)
            last = max((n for n in range(end) if not binders[n].isdisjoint(own)), default=None)
            if last is not None and isinstance(elements[last], Optional):
                result: Var = draft.fresh("fallback")
                early.setdefault(last, []).append(Bind(expression, result, expression.at))
                return result
        arguments = tuple(hoisted(each, end) for each in expression.arguments)
        return expression._replace(arguments=arguments)

    changed = [
        each._replace(
            expression=hoisted(each.expression, n if isinstance(each, Bind) else len(elements))
        )
        if isinstance(each, Bind | Filter)
        else each
        for n, each in enumerate(elements)
    ]
    return [step for n, each in enumerate(changed) for step in (each, *early.get(n, ()))]


def _has_a_pattern(expression: Expression) -> bool:
    return any(isinstance(each, Exists) for each in parts_of(expression))
