"""Tell a counting rule where its count starts, so that working backwards through it ends.

In `n(0)` and `n(?x + 2) :- n(?x)`, every ?x is at least 0. Asking for n(7) then stops at n(1).

It applies to a place of a predicate or property whose facts all come from given numbers, and from
fixed steps in one direction. Each rule that steps must name that predicate or property, since the
bound would be wrong for any other. With an equality it does not apply at all.
"""

from dataclasses import replace
from decimal import Decimal

from ...logic.values import Value
from ...standard.names import FUNC, PRED
from ...store.rows import rows_with_key
from ..dependencies import Heads
from ..form import EQUAL, Atom, Call, Facts, Rule, Shape, Term
from ..numbering import Numbering


def with_counters_bounded(rules: list[Rule], facts: Facts, numbering: Numbering) -> list[Rule]:
    if any(rule.head.shape == EQUAL for rule in rules):
        return rules
    counters, heads = _Counters(numbering), Heads(rules)
    guards: dict[Rule, list[Call]] = {}
    counting = (rule.head for rule in rules if any(isinstance(each, Call) for each in rule.body))
    for shape, key in {(head.shape, head.terms[0]) for head in counting if head.shape.is_keyed}:
        if not isinstance(key, int):
            continue
        own = heads.giving((shape, (key, *[None] * (shape.size - 1))))
        for place in range(1, shape.size):
            steps = {rule: step for rule in own if (step := counters.step(rule, place))}
            if any(rule.head.terms[0] != key for rule in steps):
                continue
            if len(directions := {rises for _, rises in steps.values()}) != 1:
                continue
            starts = [rule.head.terms[place] for rule in own if rule not in steps]
            starts += [row[place] for row in rows_with_key(facts.get(shape, ()), key)]
            values = {
                value: start for start in starts if (value := counters.decimal(start)) is not None
            }
            if not starts or any(counters.decimal(start) is None for start in starts):
                continue
            (rises,) = directions
            test = Shape(f"{PRED}numeric-{'greater' if rises else 'less'}-than-or-equal", 2)
            bound = values[min(values) if rises else max(values)]
            for rule, (earlier, _) in steps.items():
                guards.setdefault(rule, []).append(Call("predicate", test, (earlier, bound)))
    return [replace(r, body=(*r.body, *guards[r])) if r in guards else r for r in rules]


class _Counters:
    def __init__(self, numbering: Numbering) -> None:
        self.entries = numbering.entries

    def decimal(self, term: Term) -> int | Decimal | None:
        entry = self.entries[term] if isinstance(term, int) else None
        number: int | Decimal | None = (
            entry.native if isinstance(entry, Value) and entry.kind == "decimal" else None
        )
        return number

    def step(self, rule: Rule, place: int) -> tuple[Term, bool] | None:
        """The count that this place of the head is a fixed step from, and whether it rises."""
        head = rule.head
        earlier = [
            atom.terms[place]
            for atom in rule.body
            if isinstance(atom, Atom) and (atom.shape, atom.terms[0]) == (head.shape, head.terms[0])
        ]
        for call in rule.body:
            if (
                not isinstance(call, Call)
                or call.kind != "function"
                or call.terms[-1] != head.terms[place]
            ):
                continue
            a, b = call.terms[0], call.terms[call.shape.size - 1]
            operands = {
                FUNC + "numeric-add": [(a, b, 1), (b, a, 1)],
                FUNC + "numeric-subtract": [(a, b, -1)],
            }.get(call.shape.kind, [])
            for count, amount, sign in operands:
                if count in earlier and (step := self.decimal(amount)):
                    return count, (step > 0) == (sign > 0)
        return None
