"""The ways to write an aggregate that are legal, and give another total than the one meant."""

from collections.abc import Iterator

from ..diagnostics import Finding
from ..standard.names import AND, DECLARE, EXISTS, OR, Element
from .aggregates import Reading, free_in, read_aggregate
from .subject import Subject
from .variables import AGGREGATE_TAGS, Variables, declared_by

# Count of distinct values is often meant. For Set, Min and Max, repeats make no difference.
_WITH_REPEATS = ("Sum", "Avg", "Prod", "Bag")


def aggregate_slips(subject: Subject) -> Iterator[Finding]:
    for aggregate in subject.logic.iter(*AGGREGATE_TAGS):
        reading = read_aggregate(aggregate, subject.variables)
        yield from _unlisted(reading)
        yield from shadowed(aggregate)
        yield from _uncounted(reading, subject.variables)


def _unlisted(reading: Reading) -> Iterator[Finding]:
    for variable in reading.unlisted:
        name = f"?{variable.text}"
        message = f"{name} occurs only in this {reading.function}, and is read as under its Exists"
        hint = f"write Exists {name} (...) there, or list it as [{name}] to group by it"
        yield Finding("unlisted-variable", message, reading.condition, hint, "warning")


def shadowed(aggregate: Element) -> Iterator[Finding]:
    """The variables of an aggregate that its Exists declares anew."""
    names = {role[0].text for role in aggregate.iterchildren(DECLARE)}
    condition = aggregate[-1][0]
    for variable in declared_by(condition) if condition.tag == EXISTS else ():
        if variable.text in names:
            name = f"?{variable.text}"
            message = f"this Exists makes a new {name}, which hides the {name} of the aggregate"
            yield Finding("aggregate-scope", message, variable, f"leave {name} out here", "warning")


def _uncounted(reading: Reading, variables: Variables) -> Iterator[Finding]:
    """An inner Exists that gives the value, with nothing to tell two equal ones apart."""
    pending = [reading.condition] * (reading.function in _WITH_REPEATS)
    for formula in pending:
        if formula.tag in (AND, OR):
            pending += (role[0] for role in formula)
        elif formula.tag == EXISTS:
            used = free_in(formula, variables)
            if reading.value in used and used.keys().isdisjoint(reading.counted):
                message = f"equal values count only once in this {reading.function}"
                message += ", since only the variables of its outermost Exists tell them apart"
                hint = "put this Exists around the whole condition"
                yield Finding("aggregate-scope", message, formula, hint, "warning")
                return
