"""Translate a subquery. GROUP BY and its aggregates become RIF's aggregates."""

from collections.abc import Sequence
from typing import Protocol

from ..importing.connectives import both, closed, either, negation
from ..importing.draft import Draft
from ..importing.formulas import (
    FALSE,
    TRUE,
    Node,
    Var,
    aggregate,
    at_place,
    equal,
    exists,
    free_variables,
    integer,
    replaced,
    statements,
)
from ..importing.rdf_terms import RESOURCES, TEXTS
from .branches import Branch, Demand, any_case, merged
from .expressions import Expressions
from .syntax import THIS, Aggregation, Bind, Element, Select, mentioned, renamed
from .values import assigned


class Patterns(Protocol):
    """What translates the patterns inside."""

    draft: Draft
    is_in_a_shape: bool

    def group(
        self, elements: Sequence[Element], demand: Demand, start: Sequence[Branch] = ...
    ) -> list[Branch]: ...

    def expressions(self, branch: Branch, demand: Demand) -> Expressions: ...


class Subquery:
    def __init__(self, patterns: Patterns, select: Select, demand: Demand) -> None:
        self.patterns, self.draft, self.demand = patterns, patterns.draft, demand
        # A variable that it does not select is its own, whatever others have that name.
        shared = {*select.columns, *[THIS] * patterns.is_in_a_shape}
        own = (each for each in mentioned(select[:-1]) if each not in shared)
        self.select = renamed(select, {each: self.draft.fresh(each.name) for each in own})
        self.columns, self.given = frozenset(select.columns), demand.given.bound

    def branches(self) -> list[Branch]:
        select, demand = self.select, self.demand
        is_distinct = select.is_distinct and demand.counts
        inner = demand._replace(
            needed=self.columns if is_distinct else demand.needed & self.columns,
            required=demand.required & self.columns,
            counts=demand.counts and not is_distinct,
        )
        before = inner._replace(
            needed=inner.needed.union(mentioned(select.after)), required=frozenset()
        )
        if select.keys is None:
            start = self.patterns.group(select.where.elements, before if select.after else inner)
        else:
            start = self.groups(select.keys, before)
        found = self.patterns.group(select.after, inner, start)
        if is_distinct:
            self.note_spelling(found, self.columns)
            found = [self.once(each) for each in found]
        return [each._replace(bound=each.bound & self.columns) for each in found]

    def once(self, branch: Branch) -> Branch:
        """With only the columns free, it has one solution for each row."""
        return branch._replace(conditions=(closed(branch.formula, self.columns | self.given),))

    def note_spelling(self, branches: list[Branch], variables: frozenset[Var] | None) -> None:
        """Where values are told apart by these variables, or with None by all that triples bind."""
        kinds = (
            each.kinds.get(variable, "")
            for each in branches
            for variable in (each.bound & variables if variables is not None else _matched(each))
        )
        if not {*RESOURCES, *TEXTS}.issuperset(kinds):
            self.draft.here = self.select.at
            self.draft.differs("spelling")

    def groups(self, keys: Sequence[Var], demand: Demand) -> list[Branch]:
        """A case for each choice of the keys that are bound, and of the aggregates that work."""
        binds = [each for each in self.select.aggregations if each.variable in demand.needed]
        needed = frozenset(mentioned(self.select.where)).union(keys)
        rows = self.patterns.group(
            self.select.where.elements, Demand(needed, counts=bool(binds), given=demand.given)
        )
        self.note_spelling(rows, frozenset(keys))
        by_keys: dict[frozenset[Var], list[Branch]] = {} if keys else {frozenset(): []}
        for row in rows:
            by_keys.setdefault(row.bound.intersection(keys), []).append(row)
        found = []
        for bound, own in by_keys.items():
            kinds = merged(own, Demand(bound, given=demand.given))[0].kinds if own else {}
            is_there = any_case(own, bound | self.given) if keys else TRUE
            cases = Branch((), bound, kinds).where(is_there)
            for bind in binds:
                result, kind = self.aggregated(bind, own, bound)
                cases = [case for each in cases for case in self.outcomes(each, bind, result, kind)]
            found += cases
        return found

    def outcomes(self, branch: Branch, bind: Bind, result: Node, kind: str) -> list[Branch]:
        self.draft.step(len(branch.conditions))
        (result,) = at_place([result], bind.at)
        found = branch.binding(bind.variable, kind).where(result)
        assert isinstance(bind.expression, Aggregation)
        if bind.expression.name != "COUNT" and bind.variable not in self.demand.required:
            own = self.draft.fresh("result")
            found += branch.where(negation(exists([own], replaced(result, {bind.variable: own}))))
        return found

    def aggregated(self, bind: Bind, rows: list[Branch], keys: frozenset[Var]) -> tuple[Node, str]:
        """The condition that gives the variable an aggregate's value, and that value's kind."""
        assert isinstance(how := bind.expression, Aggregation)
        outer, member = keys | self.given, self.draft.fresh("member")
        members, errors = self.members(how, rows, member)
        self.draft.here = how.at
        if how.name not in ("MIN", "MAX"):
            is_one = how.is_distinct and how.arguments
            self.note_spelling(members if is_one else rows, frozenset([member]) if is_one else None)
        kinds = {each.kinds.get(member, "") for each in members}
        if how.name == "AVG" or (how.name in ("MIN", "MAX") and kinds - {"numeric"}):
            self.draft.differs("digits" if how.name == "AVG" else "extremes")
        if how.is_distinct and not how.arguments:
            members = self.distinct_rows(members, member)
        elif how.is_distinct or how.name in ("MIN", "MAX"):
            members = [Branch((any_case(members, outer | {member}),))]
        groups = [each for each in self.select.keys or () if each in keys]
        term = aggregate(how.name.title(), member, groups, self.bag(members, outer | {member}))
        result = equal(bind.variable, term)
        if how.name == "AVG" and not self.select.keys:
            is_empty = negation(any_case(rows, outer))
            result = either([result, both(is_empty, equal(bind.variable, integer(0)))])
        is_sound = TRUE if how.name == "COUNT" else negation(any_case(errors, outer))
        kind = kinds.pop() if how.name in ("MIN", "MAX") and len(kinds) == 1 else ""
        return both(result, is_sound), kind if how.name in ("MIN", "MAX") else "numeric"

    @property
    def everything(self) -> frozenset[Var]:
        return frozenset(e for e in mentioned(self.select.where) if e not in self.draft.unnamed)

    def distinct_rows(self, rows: list[Branch], member: Var) -> list[Branch]:
        named = self.everything | {member}
        cases = merged(rows, Demand(named, given=self.demand.given))
        return [Branch((closed(each.formula, named | self.given),)) for each in cases]

    def members(
        self, how: Aggregation, rows: list[Branch], member: Var
    ) -> tuple[list[Branch], list[Branch]]:
        """The rows that give the member a value, and those for which that is an error."""
        members, errors = [], []
        for row in rows:
            expressions = self.patterns.expressions(row, self.demand)
            value = expressions.value(how.arguments[0] if how.arguments else integer(1))
            members += row.binding(member, value.kind).where(assigned(member, value))
            errors += row.where(negation(expressions.closed(expressions.settled(value).condition)))
        return members, errors

    def bag(self, rows: list[Branch], outer: frozenset[Var]) -> Node:
        """A condition whose outermost Exists has one binding for each row."""
        if len(rows) < 2:
            formula = _set_apart(rows[0].formula) if rows else FALSE
            return exists(
                [each for each in free_variables([formula]) if each not in outer], formula
            )
        # Each branch of the Or has to bind all the variables, and to differ from the others.
        own = [list(free_variables(row.conditions)) for row in rows]
        variables = list(dict.fromkeys(v for each in own for v in each if v not in outer))
        case, branches = self.draft.fresh("case"), []
        for number, row in enumerate(rows):
            unused = (equal(v, integer(0)) for v in variables if v not in own[number])
            branches.append(both(row.formula, equal(case, integer(number + 1)), *unused))
        return exists([case, *variables], either(branches))


def _matched(branch: Branch) -> dict[Var, None]:
    return free_variables(
        each for each, is_negated in statements(branch.conditions) if not is_negated
    )


def _set_apart(formula: Node) -> Node:
    """An Exists that is not the outermost adds nothing to an aggregate's bag."""
    return Node("And", (formula,)) if formula.tag == "Exists" else formula
