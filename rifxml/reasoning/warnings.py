"""The warnings that go with an answer: what may have made it other than the user expects."""

from collections.abc import Iterator, Sequence

from ..diagnostics import Diagnostic, clip
from ..logic.calendar import Moment
from ..logic.values import Value
from ..rules.calls import Computer
from ..rules.form import SHOWN, Call, Rule, leaves
from ..rules.knowledge import Knowledge, Production
from ..rules.loading.terms import is_ours
from ..rules.numbering import Node
from ..rules.planning import UNIVERSE
from ..rules.printing import prefixed_terms
from ..standard.names import LOCAL
from .search import Model


class Warnings:
    def __init__(self, knowledge: Knowledge, goal: Rule | None, computer: Computer) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.goal, self.computer = goal, computer
        self.earlier: list[Diagnostic] = []  # from the run of production rules

    def about(self, model: Model) -> list[Diagnostic]:
        found = [*filter(None, [self.knowledge.caveat]), *self.disputes(), *self.twin_instants()]
        found += self.earlier
        # With a universe, the calls were also tried on values that nobody meant them for.
        if self.computer.misfits and UNIVERSE not in model.told:
            found += self.misfits([rule for rule in model.analysis.relevant if not rule.is_ours])
        return found

    def misfits(self, rules: Sequence[Rule | Production]) -> Iterator[Diagnostic]:
        terms, misfits, told = prefixed_terms(self.knowledge), self.computer.misfits, set()
        for rule in rules:
            for call, _ in leaves(rule.body):
                if not isinstance(call, Call) or call not in misfits or call.element in told:
                    continue
                told.add(call.element)
                shown = clip(terms.external(call.shape, misfits[call]), 120)
                message = f"{shown} has no value: its arguments are outside its domain"
                is_test = call.kind == "predicate"
                hint = "it counts as false" if is_test else "facts that hold it are not listed"
                yield rule.origin.at(call.element).say("undefined-value", message, hint, "warning")

    def undefined(self, model: Model) -> list[Diagnostic]:
        """A list of what is true does not show that something else is not false."""
        terms, goal = prefixed_terms(self.knowledge), self.goal
        unspeakable = terms.unspeakable() if model.undefined else set()
        found = [
            (shape, row)
            for shape, rows in model.undefined.items()
            if (shape == goal.head.shape if goal else shape.kind in SHOWN)
            for row in filter(unspeakable.isdisjoint, rows)
        ]
        if not found:
            return []
        shape, row = found[0]
        example = " ".join(map(terms.term, row)) or "the query" if goal else terms.fact(shape, row)
        more = f" (one of {len(found):,})" * (len(found) > 1)
        message = f"{'the answer ' * bool(goal and row)}{clip(example)} is undefined{more}"
        return [Diagnostic("undefined-facts", "warning", message, hint="--undefined lists them")]

    def disputes(self) -> Iterator[Diagnostic]:
        rules = self.knowledge.rules if self.computer.dates_as_times else ()
        for rule in (each for each in rules if each is not self.goal):
            for call, _ in leaves(rule.body):
                if call.element in self.computer.dates_as_times:
                    message = (
                        "an xs:date is tested as an xs:dateTime: XSD says that it is none,"
                        " and one of W3C's tests of RIF that it is one"
                    )
                    hint = "test with pred:is-literal-date, or cast it with xs:dateTime"
                    yield rule.origin.at(call.element).say("date-as-time", message, hint, "warning")
                    return

    def twin_instants(self) -> Iterator[Diagnostic]:
        first: dict[Value, Value] = {}
        for time in self.constants() if self.numbering.keeps_zones else ():
            twin = first.setdefault(time, time) if isinstance(time.native, Moment) else None
            if twin is not None and twin.native.zone != time.native.zone:
                message = f"{twin.text} and {time.text} are one instant, but are kept apart"
                hint = "the rules look at zones; join them with pred:dateTime-equal and its like"
                yield Diagnostic("two-zones", "warning", message, hint=hint)
                return

    def namesakes(self) -> list[Diagnostic]:
        """A local constant of the question that is spelt like one of another file."""
        assert self.goal is not None
        entries, asked = self.numbering.entries, {}
        terms = (term for each, _ in leaves(self.goal.body) for term in each.terms)
        pending = [term for term in terms if isinstance(term, int)]
        for number in pending:
            if isinstance(entry := entries[number], Node):
                pending += entry.parts
            elif entry.space == LOCAL:
                asked[entry.text] = entry
        for other in self.constants() if asked else ():
            is_local = other.space == LOCAL and not is_ours(other)
            if is_local and asked.get(other.text, other) != other:
                message = f"_{clip(other.text)} here is not the _{clip(other.text)} of another file"
                hint = (
                    "a conclusion and each data file have local constants of their own,"
                    " and a query has those of the rules"
                )
                return [self.goal.origin.say("local-constant", message, hint, "warning")]
        return []

    def constants(self) -> Iterator[Value]:
        return (entry for entry in self.numbering.entries if isinstance(entry, Value))
