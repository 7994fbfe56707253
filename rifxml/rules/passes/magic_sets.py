"""Work from the goal: run each rule only for the values that are asked of it.

It applies to a question about rules whose negations do not depend on themselves. What a negation
looks at is worked out first and in full, if that is sure to end. If not, it is asked for like any
other fact, and the plan needs a solver.
"""

from collections.abc import Sequence, Set

from ..binding_order import Orderer, Waits
from ..dependencies import Dependencies, Heads, Pattern, pattern_of
from ..form import Atom, Not, Rule, Shape, atoms_in, negations
from ..plan import Plan, Use
from ..planning import Planner, Way
from ..strata import levels_of, strata_of
from .relevance import roots


class MagicSets(Planner):
    """Plans rules from their goal. `endless` has the numbers of those that may never finish."""

    def __init__(self, rules: Sequence[Rule], endless: Set[int], waits: Waits | None) -> None:
        super().__init__(Orderer(waits), fills_gaps=True)
        self.dependencies = dependencies = Dependencies(rules)
        risky = dependencies.needing(rule for rule in rules if rule.number in endless)
        nots = (negation for rule in rules for negation in negations(rule.body))
        denied = ([pattern_of(atom) for atom in atoms_in(each.body)] for each in nots)
        self.in_full = dependencies.needed_by(
            pattern for patterns in denied if risky.isdisjoint(patterns) for pattern in patterns
        )
        self.on_demand = sorted({*rules}.difference(self.in_full), key=lambda rule: rule.number)
        self.heads = Heads(())
        self.demands: dict[tuple[Pattern, tuple[int, ...]], Shape] = {}
        self.from_the_goal = Orderer(waits, self.is_derived, lambda atom: pattern_of(atom) in risky)

    def run(self) -> Plan:
        if self.in_full:
            self.add_strata(strata_of(self.in_full, levels_of(self.dependencies)))
        self.heads, self.orderer = Heads(self.on_demand), self.from_the_goal
        self.add_stratum(roots(self.on_demand), unfinished=self.heads)
        return self.plan

    def is_derived(self, atom: Atom) -> bool:
        return bool(self.heads.giving(pattern_of(atom)))

    def needs_context(self, negation: Not) -> bool:
        return True

    def atom(self, way: Way, atom: Atom, negated: bool = False) -> None:
        if self.is_derived(atom):
            places = tuple(
                i for i, t in enumerate(atom.terms) if isinstance(t, int) or t in way.bound
            )
            self.emit(Use(self.demand(atom, places), tuple(atom.terms[i] for i in places)), way)
        super().atom(way, atom, negated)

    def demand(self, atom: Atom, places: tuple[int, ...]) -> Shape:
        """The relation of what is asked for in these places. Its rules are planned once."""
        key = atom.terms[0] if atom.shape.is_keyed and isinstance(atom.terms[0], int) else None
        pattern = atom.shape, (key, *[None] * (len(atom.terms) - 1))
        if (pattern, places) not in self.demands:
            shape = self.demands[pattern, places] = self.relation(places).shape
            for rule in self.heads.giving(pattern):
                self.start(rule, [Use(shape, tuple(rule.head.terms[i] for i in places))])
        return self.demands[pattern, places]
