"""Which of the calls that had trouble count: those of an instance whose other conditions hold.

A built-in may be called before these are known, and so on values that its rule rules out.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress

from ..logic.numerals import TooLarge
from ..rules.calls import Computer, Incident, Trouble
from ..rules.form import Atom, Body, Call, Not, Or, Row, Var, calls_in, leaves
from ..standard.built_ins import built_ins
from .matching import Binding, Matcher, Move, Unbound, unified


def first_that_counts(
    body: Body,
    call: Call,
    trouble: Trouble,
    matcher: Matcher,
    is_unknown: Callable[[Atom], bool] = lambda _: False,
) -> Incident | None:
    """A condition with an atom that `is_unknown` is taken to hold, as is a caller's function."""
    if (others := around(body, call)) is None:
        return None
    supplied = matcher.computer.supplied

    def is_open(leaf: Atom | Call) -> bool:
        return is_unknown(leaf) if isinstance(leaf, Atom) else leaf.shape.kind in supplied

    others = tuple(e for e in others if not any(is_open(leaf) for leaf, _ in leaves((e,))))
    if trouble == Trouble.FAILURE:
        # A term that holds the missing result was never made, and so would not be found.
        others = tuple(e for e in others if all(c.kind != "build" for c in calls_in((e,))))
    lenient = _Lenient(matcher)
    siblings = alternatives(body, call) if trouble == Trouble.MISFIT else []
    order_of = matcher.computer.numbering.order_of
    incidents = matcher.computer.incidents.get((call, trouble), ())
    # The order in which the calls were made is the engine's own.
    for incident in sorted(incidents, key=lambda each: order_of(each.given)):
        if not is_excused(call, incident, siblings, matcher.computer) and lenient.may_hold(
            others, _binding(call, incident) or {}
        ):
            return incident
    return None


def _binding(call: Call, incident: Incident) -> Binding | None:
    return unified([call.terms[place] for place in incident.places], incident.given, {})


def is_excused(call: Call, incident: Incident, siblings: list[Call], computer: Computer) -> bool:
    """Whether the inputs are not this call's, or are meant for one of its `alternatives`."""
    binding = _binding(call, incident)
    return binding is None or any(_takes(each, binding, computer) for each in siblings)


def alternatives(body: Body, call: Call) -> list[Call]:
    """The calls in the other branches of the Or that holds the call."""
    for literal in body:
        parts = literal.branches if isinstance(literal, Or) else ()
        if any(call in branch for branch in parts):
            return [e for branch in parts if call not in branch for e in calls_in(branch)]
        for part in (literal.body,) if isinstance(literal, Not) else parts:
            if found := alternatives(part, call):
                return found
    return []


def _takes(call: Call, binding: Binding, computer: Computer) -> bool:
    """Whether these values are in a call's domain. An Or may offer a built-in for each type."""
    terms = call.terms if call.kind == "same" else call.terms[: call.shape.size]
    given = tuple(binding.get(each) if isinstance(each, Var) else each for each in terms)
    known = tuple(each for each in given if each is not None)
    if len(known) < len(given) or call.variables.isdisjoint(binding):
        return False
    if call.shape.kind not in built_ins() or call.shape.kind in computer.supplied:
        return call.kind == "same"
    with suppress(TooLarge):
        return computer.apply(call.shape, known, call.kind == "predicate") is not None
    return False


def around(body: Body, call: Call) -> Body | None:
    """The conditions that have to hold for it to matter what a call gives."""
    for index, literal in enumerate(body):
        inside: Body | None = () if literal is call else None
        if isinstance(literal, Or | Not):
            parts = literal.branches if isinstance(literal, Or) else (literal.body,)
            inside = next((f for part in parts if (f := around(part, call)) is not None), None)
        if inside is not None:
            return (*body[:index], *body[index + 1 :], *inside)
    return None


class _Undecided(Exception):
    """Another call of the instance has no result that can be had."""


class _Lenient(Matcher):
    """Lets pass what has trouble itself, so that two such calls do not excuse each other."""

    def __init__(self, strict: Matcher) -> None:
        super().__init__(strict.memory, strict.computer, strict.orderer)
        self.under_negation = strict.under_negation

    def may_hold(self, body: Body, binding: Binding) -> bool:
        try:
            return self.holds(body, binding)
        except (_Undecided, Unbound):
            return True

    def stuck(self, body: Body, binding: Binding) -> Iterator[Move]:
        """What is left needs the result of the call."""
        yield Move(None, (), binding, ())

    def rows(self, literal: Atom | Call, places: tuple[int, ...], given: Row) -> Collection[Row]:
        if (rows := super().rows(literal, places, given)) or isinstance(literal, Atom):
            return rows
        incident, incidents = Incident(places, given), self.computer.incidents
        if incident in incidents.get((literal, Trouble.FAILURE), ()):
            raise _Undecided
        has_trouble = any(incident in incidents.get((literal, each), ()) for each in Trouble)
        return [given] if has_trouble and len(given) == len(literal.terms) else []
