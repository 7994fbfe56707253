"""Answer a question under the classical semantics from the least model, with no prover.

It applies to Horn rules: with no negation, no Or in a head, and no built-in that takes two names
for two things. A fact holds in all their models exactly if it holds in the least.

That is so with any truth values. What the rules derive is t in each model, since And, Or and Exists
of what is t are t, and a head is at least as true as its condition. And the least model, where all
else is f, is a model in every lattice.
"""

from ...logic.operations.differences import TELL_APART
from ..form import calls_in, negations
from ..knowledge import Knowledge


def are_horn(knowledge: Knowledge) -> bool:
    return not knowledge.negated and not any(
        rule.is_optional
        or any(negations(rule.body))
        or any(call.shape.kind in TELL_APART for call in calls_in(rule.body))
        for rule in knowledge.rules
    )
