"""Group a plan's strata into steps, each of which clingo grounds in one go.

A step costs more with each that went before. So strata share one where clingo is sure to keep their
order: where none writes what an earlier one reads, or where no call is left that could tell.
"""

from dataclasses import dataclass, field

from ...rules.form import Shape
from ...rules.plan import Clause, Site, Stratum
from ...rules.relations import Bridge, Relations


@dataclass
class Step:
    """Strata that are ground together, with the bridges that carry what they write."""

    clauses: list[Clause] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    bridges: dict[Bridge, None] = field(default_factory=dict)
    handed_over: dict[Shape, Shape] = field(default_factory=dict)
    read: set[int] = field(default_factory=set)


def steps_of(relations: Relations) -> list[Step]:
    strata = [each for each in relations.plan.strata if each.clauses]
    last_call = max((number for number, each in enumerate(strata) if each.sites), default=-1)
    bridges: dict[int, list[Bridge]] = {}
    for bridge in relations.bridges:
        bridges.setdefault(bridge.giving, []).append(bridge)
    # The first carries the given facts across.
    steps = [Step(bridges=dict.fromkeys(relations.bridges))]
    for number, stratum in enumerate(strata):
        written = {relations.number(clause.head) for clause in stratum.clauses}
        carrying = [bridge for each in sorted(written) for bridge in bridges.get(each, ())]
        written.update(bridge.getting for bridge in carrying)
        if steps[-1].handed_over or (number <= last_call and written & steps[-1].read):
            steps.append(Step())
        _add(steps[-1], stratum, carrying)
        if number < last_call:
            steps[-1].read.update(n for each in stratum.clauses for n in relations.read_by(each))
    return steps


def _add(step: Step, stratum: Stratum, bridges: list[Bridge]) -> None:
    step.clauses += stratum.clauses
    step.sites += stratum.sites
    step.bridges |= dict.fromkeys(bridges)
    step.handed_over |= stratum.handed_over
