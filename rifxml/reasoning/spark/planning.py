"""Plans that hand no facts to Python, since no process of a cluster could hold them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from ...logic.operations import takes_list, works_on_lists
from ...rules.analysis import Analysis
from ...rules.binding_order import is_forward
from ...rules.form import (
    AGGREGATES,
    FALSE,
    SAME,
    Aggregate,
    Atom,
    Call,
    Facts,
    Not,
    Rule,
    Shape,
    Term,
    Var,
    calls_in,
)
from ...rules.plan import UNBOUND, Plan, Site, Stratum, Use
from ...rules.planning import Planner, Way
from ...rules.relations import Relations
from ...rules.strata import Strata
from ...standard.built_ins import built_ins

# Several plans share the tables of one run.
_serials = count()


class Numbered(int):
    """A number as the cluster has it, where a clause would have an entry of the driver's."""


def helper(size: int) -> Shape:
    """A relation that no plan has yet."""
    return Shape(f"#{next(_serials)}", size)


def is_counted(aggregate: Aggregate, rule: Rule) -> bool:
    """Whether only the size of its bag matters. That size then stands for the bag."""
    calls = (each for each in calls_in(rule.body) if AGGREGATES.get(each.shape) == "Count")
    return any(each.terms[0] is aggregate.bag for each in calls)


def takes_apart(site: Site) -> bool:
    """Whether its results may be parts of its first input, and so are spelt as in that."""
    if (
        not isinstance(call := site.call, Call)
        or site.negated
        or len(site.inputs) == site.told.size
    ):
        return False
    if call.kind == "build":
        return not is_forward(call, site.inputs)
    is_on_lists = (name := call.shape.kind) in built_ins() and works_on_lists(name)
    return is_on_lists and site.inputs[:1] == (0,) and takes_list(name, 0)


class ClusterPlanner(Planner):
    """What a negation or an aggregate looks at is derived by clauses, for the rows that ask.

    Such a site has to wait until those clauses, and the sites after it, have nothing left to do.
    """

    def relation(self, terms: Sequence[Term]) -> Use:
        return Use(helper(len(terms)), tuple(terms))

    def call(self, way: Way, call: Call, negated: bool = False) -> None:
        if AGGREGATES.get(call.shape) == "Count":
            way.body.append(Use(SAME, call.terms, negated))
        else:
            super().call(way, call, negated)

    def subquery(self, way: Way, negation: Not) -> None:
        terms = tuple(sorted(negation.variables))
        self.in_context(way, negation, terms, terms, terms)

    def aggregate(self, way: Way, aggregate: Aggregate) -> bool:
        groups, terms = aggregate.groups, (*aggregate.groups, *aggregate.counted)
        is_join = self.is_join(replace(aggregate, variables=frozenset(terms)))
        if is_join or self.is_unfinished(aggregate):
            return super().aggregate(way, aggregate)
        self.in_context(way, aggregate, groups, terms, (*groups, aggregate.bag))
        return True

    def in_context(
        self,
        way: Way,
        literal: Not,
        given: tuple[Var, ...],
        found: tuple[Var, ...],
        told: tuple[Var, ...],
    ) -> None:
        holds = self.relation(found)
        on_those = replace(literal, body=(Atom(holds.shape, found),))
        self.site(way, on_those, told, tuple(range(len(given))), negated=False)
        asked = Use(self.stratum.sites[-1].asked, given)
        self.pending.append(Way(self.stratum, way.rule, holds, [asked], {*given}, [*literal.body]))


class ClusterAnalysis(Analysis):
    """`outline` gives the schema in the latest run: its ground facts, and the others."""

    outline: Callable[[], tuple[Facts, Facts]]

    def planned(self, strata: Strata) -> Relations:
        return self.relations(ClusterPlanner(self.orderer, fills_gaps=False).add_strata(strata))

    def strata_by_schema(self, found: Sequence[Facts], more: Sequence[Facts] = ()) -> Strata | None:
        ground, with_variables = self.outline()
        return super().strata_by_schema([ground], [with_variables])


def renumbered(plan: Plan, number: Callable[[int], int]) -> Plan:
    """The plan with the cluster's number for each constant."""

    def use(given: Use) -> Use:
        if given.shape in (FALSE, UNBOUND):
            return given  # which has the number of a rule or a gap
        terms = (each if isinstance(each, Var | Numbered) else number(each) for each in given.terms)
        return given._replace(terms=tuple(terms))

    def stratum(given: Stratum) -> Stratum:
        clauses = (
            e._replace(head=use(e.head), body=tuple(map(use, e.body))) for e in given.clauses
        )
        return replace(given, clauses=list(clauses))

    return replace(plan, strata=list(map(stratum, plan.strata)))
