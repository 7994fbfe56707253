"""The value of a quantifier. It skips the assignments that cannot change that value."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from ..logic.aggregates import free_in
from ..logic.values import Value
from ..logic.variables import Variables
from ..settings.truth import F, Lattice, T
from ..standard.names import FORALL, OP, Element, local_name
from .formulas import Bounds, Formula, Support, union
from .sorts import Sorts
from .terms import Assignment, Terms

_FORMULA_ROLES = ("formula", "sentence", "if", "then")


class Witness(NamedTuple):
    assignment: Assignment
    value: int


class Computation(NamedTuple):
    """An equation or a call that gives a variable values, once the variables it needs have some."""

    needs: list[Element]
    values: Callable[[Assignment], Support]


class Ranges:
    """What each variable ranges over: the domain, and what the formula computes for it."""

    def __init__(self, terms: Terms, sorts: Sorts) -> None:
        self.universe, self.sorts = terms.universe, sorts
        self.uses: dict[Element, list[Element]] = {}
        for use, variable in terms.declaration.items():
            self.uses.setdefault(variable, []).append(use)
        self.computations: dict[Element, list[Computation]] = {}
        self.known: dict[Element, Collection[Value]] = {}
        self.sorted = {v for v in self.uses if sorts.restricts(v.text or "", self.written(v))}

    def written(self, variable: Element) -> set[str]:
        return {sort for each in self.uses[variable] if (sort := each.get("type")) is not None}

    def listed(self, variable: Element) -> Collection[Value]:
        if variable not in self.known:
            values = self.universe.domain
            if any(map(_stands_as_operator, self.uses[variable])):
                values = values | self.universe.operators
            if variable in self.sorted:
                name, written = variable.text or "", self.written(variable)
                values = {each: None for each in values if self.sorts.admits(name, written, each)}
            self.known[variable] = values
        return self.known[variable]

    def among(self, variable: Element, values: Collection[Value]) -> Collection[Value]:
        if variable not in self.sorted:
            return values
        return [each for each in values if each in self.listed(variable)]

    def all(
        self, variable: Element, assignment: Assignment, waiting: tuple[Element, ...] = ()
    ) -> Collection[Value]:
        if variable in self.sorted or variable not in self.computations:
            return self.listed(variable)
        found = dict.fromkeys(self.listed(variable))
        for needs, values in self.computations[variable]:
            for whole in self.completions(needs, assignment, (*waiting, variable)):
                found.update(dict.fromkeys(values(whole) or ()))
        return found

    def completions(
        self, needs: list[Element], assignment: Assignment, waiting: tuple[Element, ...]
    ) -> Iterator[Assignment]:
        self.universe.step()
        if (missing := next((each for each in needs if each not in assignment), None)) is None:
            yield assignment
        elif missing not in waiting:
            for value in self.all(missing, assignment, waiting):
                yield from self.completions(needs, assignment | {missing: value}, waiting)


class Quantifier:
    def __init__(
        self,
        element: Element,
        body: Formula,
        lattice: Lattice,
        ranges: Ranges,
        variables: Variables,
    ) -> None:
        self.body, self.ranges, self.universe = body, ranges, ranges.universe
        self.is_universal = element.tag == FORALL
        self.unit, self.decisive = (T, F) if self.is_universal else (F, T)
        self.table = lattice.meet if self.is_universal else lattice.join
        used = free_in(element[-1], variables)
        own = dict.fromkeys(variables.declaration[role[0]] for role in element[:-1])
        self.outer = [each for each in used if each not in own]
        # One that has computed values goes last, when what they are computed from is known.
        self.variables = sorted(
            filter(own.__contains__, used), key=ranges.computations.__contains__
        )
        self.sorted = [each for each in own if each in ranges.sorted]

    def is_vacuous(self) -> bool:
        """The domain is never empty, but a sort may be."""
        return bool(self.sorted) and not all(map(self.ranges.listed, self.sorted))

    def bounds(self, assignment: Assignment) -> Bounds:
        if self.is_vacuous():
            return self.unit, self.unit
        for each in self.outer:
            if each not in assignment:
                return self.body.bounds(assignment)
        value = self.search(assignment, self.unit, None)
        return value, value

    def support(self, assignment: Assignment, variable: Element, neutral: int) -> Support:
        if self.is_vacuous() or variable not in self.outer:
            return None
        direct = self.body.support(assignment, variable, neutral)
        if neutral != self.unit or (direct is not None and len(direct) <= 1):
            return direct
        # In a join, the variable may be reached by way of one of ours.
        own, values = self.narrowest(assignment)
        if own is None or values is None or (direct is not None and len(direct) <= len(values)):
            return direct
        self.universe.steps += len(values)
        return union(self.support(assignment | {own: v}, variable, neutral) for v in values)

    def narrowest(self, assignment: Assignment) -> tuple[Element | None, Support]:
        """The variable with the fewest values that matter, and those."""
        chosen, best = None, None
        for variable in self.variables:
            if variable not in assignment:
                values = self.body.support(assignment, variable, self.unit)
                if (
                    chosen is None
                    or values is not None
                    and (best is None or len(values) < len(best))
                ):
                    chosen, best = variable, values
                if best is not None and len(best) <= 1:
                    break
        return chosen, best

    def search(self, assignment: Assignment, so_far: int, changes: list[Witness] | None) -> int:
        """The bound of `so_far` and the body, over all values of the unassigned variables."""
        self.universe.step()
        low, high = self.body.bounds(assignment)
        if self.table[so_far][low if self.is_universal else high] == so_far:
            return so_far
        if low == high:
            if changes is not None:
                rest = {each: next(iter(self.ranges.listed(each))) for each in self.variables}
                changes.append(Witness(rest | assignment, low))
            return self.table[so_far][low]
        variable, values = self.narrowest(assignment)
        assert variable is not None  # with all of them assigned, the bounds are equal
        ranges = self.ranges
        for value in (
            ranges.all(variable, assignment) if values is None else ranges.among(variable, values)
        ):
            assignment[variable] = value
            so_far = self.search(assignment, so_far, changes)
            if so_far == self.decisive:
                break
        assignment.pop(variable, None)
        return so_far


def _stands_as_operator(variable: Element) -> bool:
    role = variable.getparent()
    return role is None or role.tag == OP or local_name(role) in _FORMULA_ROLES
