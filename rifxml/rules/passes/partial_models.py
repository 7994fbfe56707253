"""Trust the facts that were found, though some rule was cut short.

It applies if no negation depends on that rule. All that it would have added could then only have
led to more facts, so a "yes" stands.
"""

from collections.abc import Sequence

from ..dependencies import Dependencies, pattern_of
from ..form import Aggregate, Atom, Call, Not, Rule, negations


def must_be_complete(
    dependencies: Dependencies, negating: Sequence[Rule], equations: Sequence[Rule]
) -> set[int]:
    """The numbers of the rules that could cause a wrong conclusion by giving too little.

    `equations` are the rules with an equality for a head, if a missing one could cause that.
    """
    negated = [pattern_of(atom) for _, atom in dependencies.negated]
    found = dependencies.needed_by([*negated, *equations])
    # What stands under a Naf and is more than one atom or test can fall short within its rule.
    found += [rule for rule in negating if any(map(_is_compound, negations(rule.body)))]
    return {rule.number for rule in found}


def _is_compound(negation: Not) -> bool:
    if isinstance(negation, Aggregate):
        return True
    if len(negation.body) != 1 or not isinstance(only := negation.body[0], Atom | Call):
        return True
    is_test = isinstance(only, Call) and only.kind in ("same", "predicate")
    return isinstance(only, Call) and not (is_test and only.variables <= negation.variables)
