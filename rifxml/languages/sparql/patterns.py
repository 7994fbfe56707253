"""Translate a pattern into its cases. SPARQL works from the inside out, and so does this."""

from collections import Counter
from collections.abc import Callable, Sequence

from ..importing.connectives import both, either, negation
from ..importing.draft import Draft, no_form
from ..importing.formulas import Const, Node, Term, Var, at_place, equal, frame
from ..importing.helpers import Helpers
from ..importing.rdf_terms import kind_of
from .branches import Branch, Demand, any_case, merged
from .expressions import Context, Declared, Expressions, strict_variables
from .hoisting import with_early_fallbacks
from .paths import Paths
from .subqueries import Subquery
from .syntax import (
    THIS,
    Bind,
    Element,
    Exists,
    Fact,
    Filter,
    Group,
    Minus,
    Optional,
    Path,
    Select,
    Triple,
    Union,
    Values,
    may_bind,
    mentioned,
    parts_of,
)
from .values import assigned


class Patterns:
    """For one rule. In a shape, $this has a value throughout."""

    def __init__(
        self,
        draft: Draft,
        helpers: Helpers,
        base: str,
        declared: Callable[[str], Declared | None],
        is_in_a_shape: bool,
    ) -> None:
        self.draft, self.helpers, self.is_in_a_shape = draft, helpers, is_in_a_shape
        self.context = Context(draft, base, declared, self.matches)

    def expressions(self, branch: Branch, demand: Demand) -> Expressions:
        return Expressions(self.context, demand.given.joined(branch))

    def matches(self, exists: Exists, branch: Branch) -> Node:
        given = branch._replace(conditions=())
        demand = Demand(given.bound & mentioned(exists).keys(), given=given)
        return any_case(self.group(exists.group.elements, demand), given.bound)

    def group(
        self, elements: Sequence[Element], demand: Demand, start: Sequence[Branch] = (Branch(),)
    ) -> list[Branch]:
        """The filters come last, wherever they stand. `start` are the cases to begin with."""
        elements = with_early_fallbacks(self.draft, elements)
        filters = [each for each in elements if isinstance(each, Filter)]
        steps = [each for each in elements if not isinstance(each, Filter)]
        required = _required(steps, filters, demand) - demand.given.bound
        kept = demand.needed.union(mentioned(filters), *(each.bound for each in start))
        # These count the steps that are still to come.
        uses = Counter(variable for each in steps for variable in mentioned(each))
        binders = Counter(variable for each in steps for variable in may_bind(each))
        branches, shared = list(start), {variable for variable in uses if uses[variable] > 1}
        for step in steps:
            uses.subtract(own := mentioned(step).keys())
            binders.subtract(may_bind(step).keys())
            due = frozenset(each for each in required if not binders[each])
            live = demand._replace(needed=kept.union(+uses, due), required=due)
            branches = self.step(step, branches, live, kept | shared.intersection(own))
            branches = merged([each for each in branches if each.bound >= due], live)
            self.draft.step(sum(len(each.conditions) for each in branches[1:]))
        return merged(self.filtered(branches, filters, demand), demand)

    def filtered(
        self, branches: list[Branch], filters: list[Filter], demand: Demand
    ) -> list[Branch]:
        found = []
        for branch in branches:
            expressions = self.expressions(branch, demand)
            tests = (at_place([expressions.truth(e.expression)], e.at)[0] for e in filters)
            found += branch.where(*tests)
        return found

    def step(
        self, step: Element, branches: list[Branch], live: Demand, outside: frozenset[Var]
    ) -> list[Branch]:
        """`live` is what is wanted after it, and `outside` the variables that others look at."""
        inner = live._replace(needed=outside, required=frozenset())
        if isinstance(step, Bind):
            return [case for each in branches for case in self.bind(step, each, live)]
        if isinstance(step, Optional):
            return self.optional(step, branches, live, inner)
        if isinstance(step, Minus):
            return self.minus(step, branches, inner._replace(counts=False))
        # What no earlier step can bind, this one has to.
        lacking = (v for v in live.required if not any(v in each.bound for each in branches))
        others = self.alone(step, inner._replace(required=frozenset(lacking)))
        self.draft.step(len(branches) * len(others))
        return [each.joined(other) for each in branches for other in others]

    def alone(self, element: Element, demand: Demand) -> list[Branch]:
        if isinstance(element, Triple):
            return merged(self.triple(element, demand), demand)
        if isinstance(element, Fact):
            atom = Node("Atom", (element.predicate, *element.arguments), element.at)
            return [Branch((atom,), frozenset(mentioned(element)))]
        if isinstance(element, Union):
            cases = (e for each in element.groups for e in self.group(each.elements, demand))
            return merged(list(cases), demand)
        if isinstance(element, Values):
            return self.values(element, demand)
        if isinstance(element, Select):
            return Subquery(self, element, demand).branches()
        assert isinstance(element, Group)
        return self.group(element.elements, demand)

    def triple(self, triple: Triple, demand: Demand) -> list[Branch]:
        subject, verb, value, at = triple
        bound = frozenset(each for each in triple[:3] if isinstance(each, Var))
        if not isinstance(verb, Path):
            kinds: dict[Term, str] = {subject: "resource", verb: "iri"}
            return [Branch((frame(subject, verb, value, at),), bound, kinds)]
        if demand.counts and any(each in ("|", "!") for each in parts_of(verb)):
            self.draft.differences.append(("ways", at))
        paths = Paths(self.draft, self.helpers, demand.given.bound, self.is_in_a_shape)
        return [
            Branch(tuple(at_place(way, at)), bound, _subjects(way))
            for way in paths.ways(subject, verb, value)
        ]

    def values(self, values: Values, demand: Demand) -> list[Branch]:
        """Rows with the same UNDEFs are one case. Where that counts, a repeated row is another."""
        cases: dict[tuple[frozenset[Var], int], list[dict[Var, Const]]] = {}
        seen = Counter[object]()
        for cells in values.rows:
            row = {v: c for v, c in zip(values.variables, cells, strict=True) if c is not None}
            seen[key := tuple(cells)] += 1
            if demand.counts or seen[key] == 1:
                cases.setdefault((frozenset(row), seen[key]), []).append(row)
        found = []
        for (bound, _), rows in cases.items():
            formula = either(both(*map(equal, row, row.values())) for row in rows)
            kinds: dict[Term, str] = {
                variable: own.pop()
                for variable in bound
                if len(own := {kind_of(row[variable], {}) for row in rows}) == 1
            }
            found += Branch((), bound, kinds).where(*at_place([formula], values.at))
        return found

    def bind(self, bind: Bind, branch: Branch, live: Demand) -> list[Branch]:
        """An error leaves the variable unbound, and keeps the solution."""
        if bind.variable not in live.needed and bind.variable not in live.given.bound:
            return [branch]
        expressions = self.expressions(branch, live)
        value = expressions.value(bind.expression)
        (works,) = at_place([assigned(bind.variable, value)], bind.at)
        found = branch.binding(bind.variable, value.kind).where(works)
        if bind.variable not in live.required:
            fails = negation(expressions.closed(expressions.settled(value).condition))
            found += branch.where(*at_place([fails], bind.at))
        return found

    def optional(
        self, optional: Optional, branches: list[Branch], live: Demand, inner: Demand
    ) -> list[Branch]:
        """Its filters see the solution that it extends."""
        elements, wanted = optional.group.elements, live.needed & may_bind(optional).keys()
        filters = [each for each in elements if isinstance(each, Filter)]
        others = self.group(
            [each for each in elements if not isinstance(each, Filter)],
            inner._replace(needed=inner.needed.union(mentioned(filters))),
        )
        found = []
        for branch in branches:
            if not live.counts and wanted <= branch.bound:
                found.append(branch)
                continue
            start = branch._replace(conditions=())
            cases = self.filtered([start.joined(each) for each in others], filters, live)
            found += (branch.joined(each) for each in cases)
            found += branch.where(negation(any_case(cases, branch.bound | live.given.bound)))
        return found

    def minus(self, minus: Minus, branches: list[Branch], demand: Demand) -> list[Branch]:
        """It removes a solution only by one that shares a variable with it."""
        others, given, found = self.group(minus.group.elements, demand), demand.given.bound, []
        doubtful = given - {THIS} if self.is_in_a_shape else given
        for branch in branches:
            cases = [each for each in others if each.bound & branch.bound - doubtful]
            if given and len(cases) < len(others):
                hint = "engines disagree on what it removes; write FILTER NOT EXISTS"
                what = "MINUS with no variable of its own to share, inside EXISTS or a shape,"
                raise no_form(what, hint, minus.at)
            found += branch.where(negation(any_case(cases, branch.bound | given)))
        return found


def _required(steps: Sequence[Element], filters: list[Filter], demand: Demand) -> set[Var]:
    """The variables that a solution has to bind, to be wanted and to pass the filters."""
    found = set(demand.required).union(*(strict_variables(e.expression, True) for e in filters))
    binders = Counter(variable for each in steps for variable in may_bind(each))
    for each in reversed(steps):
        if isinstance(each, Bind) and each.variable in found and binders[each.variable] == 1:
            found |= strict_variables(each.expression)
    return found


def _subjects(conditions: list[Node]) -> dict[Term, str]:
    return {each.parts[0]: "resource" for each in conditions if each.tag == "Frame"}
