"""Let each value choose freely, though only those at hand are tried.

`Forall ?x (Or(p(?x) Naf p(?x)))` gives a model for each set of values. It applies to such a rule if
no other looks at its head: each model of the values at hand is then a real one, in which nothing
else has chosen. The question must not ask for the models themselves, for a computed value, or
whether something holds of all pairs.
"""

from collections.abc import Sequence

from ..dependencies import Heads, pattern_of
from ..form import Atom, Not, Rule, atoms_in, calls_in, leaves, negations


def is_free_choice(rule: Rule, rules: Sequence[Rule]) -> bool:
    def denies_its_lack(literal: object) -> bool:
        inner = literal.body if isinstance(literal, Not) else ()
        atoms = inner[0].body if len(inner) == 1 and isinstance(inner[0], Not) else ()
        only = atoms[0] if len(atoms) == 1 else None
        return isinstance(only, Atom) and (only.shape, only.terms) == (
            rule.head.shape,
            rule.head.terms,
        )

    if not any(map(denies_its_lack, rule.body)):
        return False
    own = Heads([rule])
    readers = [
        r
        for r in rules
        if r is not rule and any(own.giving(pattern_of(a)) for a in atoms_in(r.body))
    ]
    computes = any(call.kind != "same" for each in rules for call in calls_in(each.body))
    # A question with no variables asks only about the values that it names.
    is_open = any(atom.variables for each in readers for atom in atoms_in(each.body))
    if is_open and (computes or any(map(_tells_strangers_apart, readers))):
        return False
    return all(each.head.shape.kind == "goal" for each in readers)


def _tells_strangers_apart(question: Rule) -> bool:
    """One stranger is among the values at hand, and a model against this may need several."""
    variables = {variable for leaf, _ in leaves(question.body) for variable in leaf.variables}
    return len(variables) > 1 and any(negations(question.body))
