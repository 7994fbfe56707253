"""Let one value that nothing mentions, the stranger, stand for all such values.

A variable that nothing binds is tried on the values at hand and on the stranger. That misses no
answer if the rules have no call, negation or choice, since they then treat all unknown values
alike. An answer that holds the stranger shows that there are endlessly many.
"""

from collections.abc import Iterable

from ..form import Rule, calls_in, negations


def treat_strangers_alike(rules: Iterable[Rule]) -> bool:
    return not any(
        rule.is_optional
        or any(negations(rule.body))
        or any(call.kind != "same" for call in calls_in(rule.body))
        for rule in rules
    )
