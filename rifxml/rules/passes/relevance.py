"""Run only the rules that a question depends on.

It applies where one model is intended. The others then cannot change the answer, unless they give
an equality or a contradiction, so those count as asked for too.
"""

from collections.abc import Iterable

from ..dependencies import Dependencies
from ..form import ALWAYS_RELEVANT, Rule


def roots(rules: Iterable[Rule]) -> list[Rule]:
    """The question, and the rules that bear on every question."""
    return [r for r in rules if r.head.shape.kind == "goal" or r.head.shape in ALWAYS_RELEVANT]


def relevant_rules(rules: Iterable[Rule], dependencies: Dependencies) -> list[Rule]:
    return dependencies.needed_by(roots(rules))
