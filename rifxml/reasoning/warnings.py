"""The warnings that go with an answer: what may have made it other than the user expects."""

from collections.abc import Iterable, Iterator

from ..diagnostics import Diagnostic, clip
from ..logic.calendar import Moment
from ..logic.values import Value
from ..rules.calls import Computer, Incident, Trouble
from ..rules.form import SHOWN, Call, Origin, Rule, leaves
from ..rules.knowledge import Knowledge
from ..rules.loading.terms import is_ours
from ..rules.numbering import Node
from ..rules.plan import UNIVERSE
from ..rules.printing import prefixed_terms
from ..standard.names import LOCAL
from .model import Model


class Warnings:
    """Finds the warnings for one question."""

    def __init__(self, knowledge: Knowledge, goal: Rule | None, computer: Computer) -> None:
        self.knowledge, self.numbering = knowledge, knowledge.numbering
        self.goal, self.computer = goal, computer
        self.earlier: list[Diagnostic] = []  # from the run of production rules

    def about(self, model: Model) -> list[Diagnostic]:
        found = [
            *filter(None, [self.knowledge.caveat]),
            *self.disputes(model),
            *self.twin_instants(),
        ]
        found += self.earlier
        # With a universe, the calls were also tried on values that nobody meant them for.
        if UNIVERSE not in model.told:
            misfits = model.incidents(Trouble.MISFIT)
            found += self.misfits((r.origin, call, at) for r, call, at in misfits if not r.is_ours)
        return found

    def misfits(self, incidents: Iterable[tuple[Origin, Call, Incident]]) -> Iterator[Diagnostic]:
        told = set()
        for origin, call, incident in incidents:
            if call.element not in told:
                told.add(call.element)
                text = prefixed_terms(self.knowledge).external(call.shape, incident.given)
                message = f"{clip(text, 120)} has no value: its arguments are outside its domain"
                is_test = call.kind == "predicate"
                hint = "it counts as false" if is_test else "facts that hold it are not listed"
                yield origin.at(call.element).say("undefined-value", message, hint, "warning")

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

    def disputes(self, model: Model) -> Iterator[Diagnostic]:
        for rule, call, _ in model.incidents(Trouble.DATE_AS_TIME):
            if rule is not model.analysis.goal:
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
