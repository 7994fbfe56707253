"""The warnings that go with an answer: what may have made it other than the user expects."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from functools import cache
from itertools import chain, islice

from ..diagnostics import Diagnostic, clip
from ..engines.memory import Memory
from ..logic.aggregates import Misfit, aggregated
from ..logic.calendar import MOMENTS
from ..logic.operations.differences import doubtful_pair
from ..logic.values import Value, canonical
from ..rules.calls import Computer, Incident, Trouble
from ..rules.form import AGGREGATES, SHOWN, Atom, Body, Call, Origin, Rule, Shape, Var, leaves
from ..rules.knowledge import Knowledge, Production
from ..rules.loading.terms import is_ours
from ..rules.numbering import Node
from ..rules.plan import UNIVERSE
from ..rules.printing import prefixed_terms
from ..rules.term_values import value_of
from ..standard import iri
from ..standard.names import LOCAL, PRED
from .model import Model
from .proofs.steps import name_of

_MOST_NAMED = 5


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
        ]
        own = (rule for rule in model.analysis.relevant if not rule.is_ours)
        found += self.earlier + self.twin_instants(own, model.hopeful.memory)
        # With a universe, the calls were also tried on values that nobody meant them for.
        if UNIVERSE not in model.told:
            misfits = model.incidents(Trouble.MISFIT)
            found += self.misfits(
                (r.origin, call, at)
                for r, call, at in misfits
                if not r.is_ours and self.computer.stranger not in at.given
            )
        found += self.told_apart(
            (r.origin, c, at) for r, c, at in model.incidents(Trouble.TELLS_APART)
        )
        return found

    def misfits(self, incidents: Iterable[tuple[Origin, Call, Incident]]) -> Iterator[Diagnostic]:
        told = set()
        for origin, call, incident in incidents:
            if call.shape in AGGREGATES and call.element not in told:
                told.add(call.element)
                yield self.misfit_in_bag(origin.at(call.element), AGGREGATES[call.shape], incident)
            elif call.shape.kind == PRED + "iri-string" and call.element not in told:
                told.add(call.element)
                yield self.no_iri(origin.at(call.element), incident)
            elif call.element not in told:
                told.add(call.element)
                text = prefixed_terms(self.knowledge).external(call.shape, incident.given)
                message = f"{clip(text, 120)} has no value: its arguments are outside its domain"
                is_test = call.kind == "predicate"
                hint = "it counts as false" if is_test else "facts that hold it are not listed"
                yield origin.at(call.element).say("undefined-value", message, hint, "warning")

    def no_iri(self, origin: Origin, incident: Incident) -> Diagnostic:
        text = self.computer.value(incident.given[0]).native
        message = f'"{clip(text, 120)}" makes no IRI: {iri.absolute_fault(text)}'
        hint = "start with a namespace, and put func:encode-for-uri around the part that varies"
        return origin.say("not-an-iri", message, hint, "warning")

    def misfit_in_bag(self, origin: Origin, function: str, incident: Incident) -> Diagnostic:
        members = self.numbering.entries[incident.given[0]][1]
        numbers = {value_of(self.numbering, n, True, canonical): n for n in members}
        try:
            aggregated(function, list(numbers))
        except Misfit as misfit:
            shown = clip(prefixed_terms(self.knowledge).term(numbers[misfit.value]))
        why = "has no order with the others" if function in ("Min", "Max") else "is no number"
        message = f"this {function} has no value for one of its groups: {shown} {why}"
        hint = "the condition that holds it fails there; test the type of the values in it"
        return origin.say("undefined-value", message, hint, "warning")

    def told_apart(
        self, incidents: Iterable[tuple[Origin, Call, Incident]]
    ) -> Iterator[Diagnostic]:
        for origin, call, incident in {each[1].element: each for each in incidents}.values():
            terms, name = prefixed_terms(self.knowledge), call.shape.kind
            pair = doubtful_pair(name, self.computer.for_lists(name, incident.given)) or ()
            first, second = (clip(terms.term(self.computer.number(each))) for each in pair)
            message = f"this call takes {first} and {second} for different things"
            hint = "an equality between them would change its result; only literals cannot be equal"
            yield origin.at(call.element).say("assumed-different", message, hint, "warning")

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

    def twin_instants(self, rules: Iterable[Rule | Production], memory: Memory) -> list[Diagnostic]:
        """A condition that matches times by identity, where one instant is in two zones."""
        rules, stored = list(rules), self.numbering.stored
        if stored and stored.has_moments and not self.may_match_a_moment(rules, memory):
            return []
        twins = self.twins()
        found = (self.twin_in(rule, twins, memory) for rule in (rules if twins else ()))
        return list(islice(filter(None, found), 1))

    def twins(self) -> dict[int, int]:
        numbering, stored = self.numbering, self.numbering.stored
        more = stored.moments() if stored and stored.has_moments else None
        if len(zones := numbering.kinds_of_moment()) < 2 and more is None:
            return {}
        held = ((each, numbering.entries[each]) for each in numbering.of_kinds(*zones))
        return _twins(chain(held, more or ()))

    def twin_in(
        self, rule: Rule | Production, twins: dict[int, int], memory: Memory
    ) -> Diagnostic | None:
        if not (found := list(dict.fromkeys(_matched(rule.body, twins.keys(), memory)))):
            return None
        leaf = found[0][0]
        numbers = (number for each, number in found if each is leaf)
        number = min(numbers, key=lambda each: self.numbering.order_of((each,)))
        first, second = (self.computer.spelt(n).text for n in (number, twins[number]))
        message = f"{first} and {second} differ in their zones, and so do not match"
        hint = "compare instants with pred:dateTime-equal and its like"
        return rule.origin.at(leaf.element).say("two-zones", message, hint, "warning")

    def may_match_a_moment(self, rules: Iterable[Rule | Production], memory: Memory) -> bool:
        """Few rules do. This tells so without going through the stored times, or the facts."""
        stored = self.numbering.stored
        assert stored is not None
        held = set(self.numbering.of_kinds(*self.numbering.kinds_of_moment()))

        @cache
        def places(shape: Shape) -> set[tuple[int, int]]:
            relations = (facts[shape] for facts in memory.sources if facts.get(shape))
            return set().union(*(stored.places_of_moments(e, shape.size, held) for e in relations))

        for leaf, constants, joined in (each for rule in rules for each in _matching(rule.body)):
            found = places(leaf.shape) if joined else ()
            is_joined = any(p in joined and constants.get(0, first) == first for first, p in found)
            if is_joined or not held.isdisjoint(constants.values()):
                return True
        return False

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
        others = self.numbering.local_constants() if asked else ()
        for other in sorted((e for e in others if e.text in asked), key=lambda each: each[::-1]):
            if not is_ours(other) and asked.get(other.text, other) != other:
                message = f"_{clip(other.text)} here is not the _{clip(other.text)} of another file"
                hint = (
                    "a Document's local constants are not those of a conclusion or a data file;"
                    " use query, or give it an IRI"
                )
                return [self.goal.origin.say("local-constant", message, hint, "warning")]
        return []


def ignored_constraints(broken: list[Rule]) -> list[Diagnostic]:
    if not (rules := list({rule.origin: rule for rule in broken}.values())):
        return []
    names = ", ".join(map(name_of, rules[:_MOST_NAMED])) + ", ..." * (len(rules) > _MOST_NAMED)
    count = "a constraint is" if len(rules) == 1 else f"{len(rules):,} constraints are"
    message, hint = f"{count} broken and ignored: {names}", "rifxml check lists the violations"
    return [Diagnostic("ignored-constraint", "warning", message, hint=hint)]


def _twins(entries: Iterable[tuple[int, Value | Node]]) -> dict[int, int]:
    """For each time that has one, a time of the same instant, or of the same clock and no zone."""
    kinds, alike = frozenset(MOMENTS), dict[object, dict[int | None, int]]()
    times = [(n, e) for n, e in entries if e[0] in kinds and isinstance(e, Value)]
    times.sort(key=lambda each: each[1].text)
    unzoned = {(e.kind, e.native.instant): n for n, e in times if e.native.zone is None}
    found: dict[int, int] = {}
    for number, time in times:
        if (zone := time.native.zone) is not None:
            alike.setdefault((time.kind, time.native.instant), {}).setdefault(zone, number)
            if unzoned and (key := (time.kind, replace(time.native, zone=None).instant)) in unzoned:
                found |= {number: unzoned[key], unzoned[key]: number}
    for group in (list(each.values()) for each in alike.values() if len(each) > 1):
        found |= {number: group[place - 1] for place, number in enumerate(group)}
    return found


def _matched(body: Body, numbers: Set[int], memory: Memory) -> Iterator[tuple[Atom | Call, int]]:
    """Where a body matches one of these values: as a constant, or in a join."""
    for leaf, constants, joined in _matching(body):
        yield from ((leaf, term) for term in constants.values() if term in numbers)
        if joined:
            for row in memory.rows(leaf.shape, tuple(constants), tuple(constants.values())):
                yield from ((leaf, row[i]) for i in joined if row[i] in numbers)


def _matching(body: Body) -> Iterator[tuple[Atom | Call, dict[int, int], list[int]]]:
    """Each leaf with the constants that it matches, and the places in which an atom joins."""
    # A call is given its arguments, and matches only by its result.
    terms = {
        leaf: leaf.terms
        if isinstance(leaf, Atom) or leaf.kind == "same"
        else leaf.terms[leaf.shape.size :]
        for leaf, _ in leaves(body)
    }
    uses = Counter(term for own in terms.values() for term in own)
    for leaf, own in terms.items():
        joined = [i for i, term in enumerate(own) if isinstance(term, Var) and uses[term] > 1]
        constants = {i: term for i, term in enumerate(own) if isinstance(term, int)}
        yield leaf, constants, joined if isinstance(leaf, Atom) else []
