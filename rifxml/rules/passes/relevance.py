"""Run only the rules that a question depends on.

It applies where one model is intended. The others then cannot change the answer, unless they give
an equality or a contradiction, so those count as asked for too. A list has frames once any rule has
made it, so a question that could see those depends on each rule that makes one.
"""

from collections.abc import Iterable, Sequence

from ...standard.built_ins import built_ins
from ..dependencies import Dependencies
from ..form import ALWAYS_RELEVANT, LISTED, Rule, atoms_in, calls_in
from ..loading.lists import may_make_a_list


def roots(rules: Iterable[Rule]) -> list[Rule]:
    """The question, and the rules that bear on every question."""
    return [r for r in rules if r.head.shape.kind == "goal" or r.head.shape in ALWAYS_RELEVANT]


def relevant_rules(rules: Sequence[Rule], dependencies: Dependencies) -> list[Rule]:
    needed = dependencies.needed_by(roots(rules))
    if all(atom.shape != LISTED for rule in needed if rule.is_ours for atom in atoms_in(rule.body)):
        return needed
    return dependencies.needed_by([*needed, *filter(_makes_lists, rules)])


def _makes_lists(rule: Rule) -> bool:
    """A caller's function might too, but is not called for a question that has no use for it."""
    own = (e for e in calls_in(rule.body) if e.kind != "function" or e.shape.kind in built_ins())
    return any(map(may_make_a_list, own))
