"""Write a clause as queries for what it has not yet derived.

Each query has one condition on only the rows that are new to the clause (semi-naive evaluation).
The order of its joins comes from the true sizes, which change from round to round.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from math import prod
from typing import NamedTuple

from ...rules.form import SAME, Term, Var, resolved, variables_in
from ...rules.plan import Clause, Use
from ...store.dialect import broadcast
from .relations import Mark, Pattern, Tables


class _Condition(NamedTuple):
    """A use of a relation, with the first place of each of its variables."""

    pattern: Pattern
    places: Mapping[Var, int]
    tests: list[str]


class _Rows(NamedTuple):
    """A part of a query. Its columns are named after its variables."""

    sql: str
    variety: Mapping[Var, float]  # about how many values each variable has
    size: float
    is_counted: bool = False  # whether the size is no estimate

    @property
    def variables(self) -> Set[Var]:
        return self.variety.keys()


class Query(NamedTuple):
    """A query for heads, with about how many rows it gives, and how many at most."""

    sql: str
    size: float
    most: int


class Join:
    """One clause, and how far it has read each of its conditions."""

    def __init__(self, clause: Clause, tables: Tables) -> None:
        self.rule, self.tables = clause.rule, tables
        self.same = unifier(clause.body)
        head, *body = map(self.substituted, (clause.head, *clause.body))
        self.relation, self.head = tables.relation(clause.head.shape, clause.head.terms), head.terms
        self.different = [use.terms for use in body if use.shape == SAME and use.negated]
        self.is_impossible = any(
            (use.terms[0] == use.terms[1]) == use.negated for use in body if use.shape == SAME
        )
        conditions = [
            (use.negated, _condition(use, tables.pattern(written)))
            for use, written in zip(body, clause.body, strict=True)
            if use.shape != SAME
        ]
        self.positive = [each for negated, each in conditions if not negated]
        self.negative = [each for negated, each in conditions if negated]
        self.marks, self.has_run = [Mark()] * len(self.positive), False
        tested = (term for pair in self.different for term in pair)
        self.wanted = variables_in([*self.head, *tested]).union(*(e.places for e in self.negative))

    def substituted(self, use: Use) -> Use:
        return use._replace(terms=tuple(resolved(term, self.same) for term in use.terms))

    @property
    def can_hold(self) -> bool:
        return not self.is_impossible and all(each.pattern.size for each in self.positive)

    def queries(self, stamp: int) -> list[Query]:
        """For the heads that the rows up to this stamp add. Each row is then taken as read."""
        if not self.can_hold:
            return []
        gains = zip(self.positive, self.marks, strict=True)
        # Two conditions have only one order.
        if self.positive[2:] and any(each.pattern.size > mark.size for each, mark in gains):
            for each in self.positive:
                self.tables.survey(each.pattern)
        found = [self.query(each) for each in self.versions()]
        self.marks, self.has_run = [Mark(stamp, each.pattern.size) for each in self.positive], True
        return found

    def versions(self) -> Iterator[list[_Rows]]:
        """In each, the conditions before the one with new rows have only their old ones."""
        whole = [_scan(each, each.pattern.size) for each in self.positive]
        if not self.has_run:
            yield whole
            return
        old: list[_Rows] = []
        for place, (condition, mark) in enumerate(zip(self.positive, self.marks, strict=True)):
            if gain := condition.pattern.size - mark.size:
                yield [*old, _scan(condition, gain, f"stamp > {mark.stamp}"), *whole[place + 1 :]]
            old.append(
                _scan(condition, mark.size, f"stamp <= {mark.stamp}") if gain else whole[place]
            )

    def query(self, parts: list[_Rows]) -> Query:
        joined = _joined(parts, self.wanted) if parts else _Rows("SELECT 1 AS one", {}, 1)
        source = f"({joined.sql}) a"
        for number, condition in enumerate(each for each in self.negative if each.pattern.size):
            denied = _scan(condition, condition.pattern.size)
            source += (
                f" ANTI JOIN ({denied.sql}) n{number} ON {_on(denied.variables, f'n{number}')}"
            )
        columns = [f"{_term(self.head[p])} AS c{p}" for p in self.relation.places]
        tests = [f"{_term(left)} <> {_term(right)}" for left, right in self.different]
        sql = f"SELECT {_listed(columns)} FROM {source}{_where(tests)}"
        return Query(sql, joined.size, prod(int(each.size) for each in parts))


def unifier(body: Sequence[Use]) -> dict[Var, Term]:
    """What the equations among the conditions put in the place of variables."""
    same: dict[Var, Term] = {}
    for use in (each for each in body if each.shape == SAME and not each.negated):
        left, right = (resolved(term, same) for term in use.terms)
        if isinstance(left, Var) and left is not right:
            same[left] = right
        elif isinstance(right, Var) and left is not right:
            same[right] = left
    return same


def _condition(use: Use, pattern: Pattern) -> _Condition:
    places, tests = dict[Var, int](), list[str]()
    for place in pattern.relation.places:
        if isinstance(term := use.terms[place], int):
            tests.append(f"c{place} = {term:d}")
        elif places.setdefault(term, place) != place:
            tests.append(f"c{place} = c{places[term]}")
    return _Condition(pattern, places, tests)


def _scan(condition: _Condition, size: int, *more: str) -> _Rows:
    relation, places = condition.pattern.relation, condition.places
    columns = _listed(f"c{place} AS {_name(variable)}" for variable, place in places.items())
    sql = f"SELECT {columns} FROM {relation.name}{_where([*condition.tests, *more])}"
    variety = condition.pattern.variety
    varieties = {v: min(variety.get(place, size), size) for v, place in places.items()}
    return _Rows(sql, varieties, size, is_counted=True)


def _joined(parts: list[_Rows], wanted: Set[Var]) -> _Rows:
    """Start with the smallest part, and go on with the one that should give the fewest rows."""
    parts = sorted(parts, key=lambda each: each.size)
    so_far = parts.pop(0)
    while parts:
        part = min(parts, key=lambda each: (_size_of_join(so_far, each), each.size))
        parts.remove(part)
        later = wanted | {variable for each in parts for variable in each.variables}
        so_far = _join(so_far, part, later)
    return so_far


def _size_of_join(first: _Rows, second: _Rows) -> float:
    """If values are spread evenly, and those of the side with fewer all occur on the other."""
    shared = first.variables & second.variables
    keys = prod(max(first.variety[each], second.variety[each], 1) for each in shared)
    return first.size * second.size / min(keys, max(first.size, second.size, 1))


def _join(so_far: _Rows, part: _Rows, later: Set[Var]) -> _Rows:
    shared, size = so_far.variables & part.variables, _size_of_join(so_far, part)
    large, small = (so_far, part) if so_far.size > part.size else (part, so_far)
    # A variable that is needed no more would only multiply the rows.
    small = _forgetting(small, later | shared)
    large = large if shared else _forgetting(large, later)
    sides = {**dict.fromkeys(small.variables, "b"), **dict.fromkeys(large.variables, "a")}
    columns = _listed(f"{sides[each]}.{_name(each)}" for each in sorted(sides))
    hint = broadcast("b", small.size) if small.is_counted else ""
    sql = f"SELECT {hint}{columns} FROM ({large.sql}) a JOIN ({small.sql}) b ON {_on(shared, 'b')}"
    variety = {v: min(e.variety.get(v, size) for e in (large, small)) for v in sides}
    return _Rows(sql, {variable: max(1, min(n, size)) for variable, n in variety.items()}, size)


def _forgetting(rows: _Rows, kept: Set[Var]) -> _Rows:
    if rows.variables <= kept:
        return rows
    variables = rows.variables & kept
    sql = f"SELECT DISTINCT {_listed(map(_name, sorted(variables)))} FROM ({rows.sql})"
    return rows._replace(sql=sql, variety={each: rows.variety[each] for each in variables})


def _on(variables: Iterable[Var], other: str) -> str:
    return " AND ".join(f"a.{_name(v)} = {other}.{_name(v)}" for v in sorted(variables)) or "true"


def _name(variable: Var) -> str:
    return f"v{id(variable)}"


def _term(term: Term) -> str:
    return f"{term:d}" if isinstance(term, int) else f"a.{_name(term)}"


def _listed(columns: Iterable[str]) -> str:
    """SQL has no row without a column."""
    return ", ".join(columns) or "1 AS one"


def _where(tests: list[str]) -> str:
    return f" WHERE {' AND '.join(tests)}" if tests else ""
