"""The value of an aggregate in a structure, and of a formula that has one as a term."""

from collections.abc import Iterator
from typing import TypeAlias

from ..logic.aggregates import Misfit, Reading, aggregated
from ..logic.numerals import TooLarge
from ..logic.values import Value
from ..settings.truth import F, Lattice, T
from ..standard.names import Element
from .formulas import UNKNOWN, Bounds, Formula, Support
from .places import Place
from .quantifiers import Ranges
from .terms import Assignment, Unevaluable

# The values of the grouping variables, each with its spelling, which a built-in may look at.
_Key: TypeAlias = tuple[tuple[Value, str] | None, ...]


class Aggregate:
    """An aggregate as a term. Its value is computed once for each group."""

    def __init__(
        self,
        element: Element,
        reading: Reading,
        condition: Formula,
        *,
        lattice: Lattice,
        ranges: Ranges,
        has_empty_groups: bool,
    ) -> None:
        self.element, self.reading, self.condition = element, reading, condition
        self.lattice, self.ranges, self.universe = lattice, ranges, ranges.universe
        self.has_empty_groups = has_empty_groups
        self.counted = [reading.value, *reading.counted]
        self.values: dict[_Key, Value | None] = {}
        self.found_groups: dict[_Key, list[Assignment]] = {}

    def is_ready(self, assignment: Assignment) -> bool:
        return self.universe.is_whole and all(each in assignment for each in self.reading.groups)

    def key(self, assignment: Assignment) -> _Key:
        given = map(assignment.get, self.reading.groups)
        return tuple(None if each is None else (each, each.text) for each in given)

    def value(self, assignment: Assignment) -> Value | None:
        """None until it is ready, and also if it has no value."""
        if not self.is_ready(assignment):
            return None
        if (key := self.key(assignment)) not in self.values:
            self.values[key] = self.computed(assignment)
        return self.values[key]

    def computed(self, assignment: Assignment) -> Value | None:
        function, members = self.reading.function, dict[tuple[Value, ...], None]()
        for member, truth in self.matches(self.group(assignment), self.counted):
            if truth != T:
                name = self.lattice.names[truth]
                message = (
                    f"this {function} cannot be evaluated: its condition is {name} for a member"
                )
                hint = "a bag is certain only if the condition is t or f for each binding"
                raise Unevaluable(self.element, message, hint)
            members[tuple(member[each] for each in self.counted)] = None
        if not members and not self.has_empty_groups:
            return None
        try:
            return aggregated(function, [row[0] for row in members])
        except Misfit as misfit:
            self.universe.misfits.setdefault(self.element, misfit.value)
            return None
        except TooLarge as error:
            raise Unevaluable(self.element, f"in {function}, {error}", code="limit") from None

    def group(self, assignment: Assignment) -> Assignment:
        return {each: assignment[each] for each in self.reading.groups if each in assignment}

    def matches(
        self, assignment: Assignment, variables: list[Element]
    ) -> Iterator[tuple[Assignment, int]]:
        """Each binding of these variables for which the condition is not f, with its value."""
        self.universe.step()
        if (truth := self.condition.bounds(assignment)[1]) == F:
            return
        ranges = self.ranges
        missing = [each for each in variables if each not in assignment]
        if not missing:
            yield assignment, truth
            return
        # One that has computed values goes last, when what they are computed from is known.
        missing.sort(key=ranges.computations.__contains__)
        supports = {each: self.condition.support(assignment, each, F) for each in missing}
        narrowed = {each: values for each, values in supports.items() if values is not None}
        if narrowed:
            variable = min(narrowed, key=lambda each: len(narrowed[each]))
            values = ranges.among(variable, narrowed[variable])
        else:
            variable, values = missing[0], ranges.all(missing[0], assignment)
        for value in values:
            yield from self.matches(assignment | {variable: value}, variables)

    def support(self, assignment: Assignment, variable: Element) -> Support:
        """The values of a grouping variable outside which there is no group."""
        if self.has_empty_groups or variable not in self.reading.groups:
            return None
        if (key := self.key(assignment)) not in self.found_groups:
            found = self.matches(self.group(assignment), [*self.reading.groups, *self.counted])
            self.found_groups[key] = [member for member, _ in found]
        return dict.fromkeys(each[variable] for each in self.found_groups[key])


def needing_values(inner: Formula, aggregates: list[Aggregate], place: Place) -> Formula:
    """Where an aggregate has no value, a condition is f, and a conclusion asks for nothing."""
    absent = F if place is Place.CONDITION else T

    def lacks_value(assignment: Assignment) -> bool:
        for each in aggregates:
            if each.is_ready(assignment) and each.value(assignment) is None:
                if place is Place.DEMAND:
                    message = f"this {each.reading.function} has no value, so a conclusion about it"
                    hint = "move it into a rule's condition, as in ?n = Max{...}"
                    raise Unevaluable(each.element, f"{message} cannot be evaluated", hint)
                return True
        return False

    def is_ready(assignment: Assignment) -> bool:
        return all(each.is_ready(assignment) for each in aggregates)

    def bounds(assignment: Assignment) -> Bounds:
        if lacks_value(assignment):
            return absent, absent
        return inner.bounds(assignment) if is_ready(assignment) else UNKNOWN

    def support(assignment: Assignment, variable: Element, neutral: int) -> Support:
        if lacks_value(assignment):
            return () if neutral == absent else None
        if neutral != absent and not is_ready(assignment):
            return None
        found = inner.support(assignment, variable, neutral)
        if found is None and neutral == absent and place is not Place.DEMAND:
            groups = (each.support(assignment, variable) for each in aggregates)
            return next((each for each in groups if each is not None), None)
        return found

    return Formula(bounds, support)
