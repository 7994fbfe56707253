"""One run of clingo, with the calls that it makes back."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import clingo

from ...diagnostics import Diagnostic
from ...logic.numerals import TooLarge
from ...logic.supplied import SuppliedFailure
from ...rules.calls import Computer, Unsolved, failure_of
from ...rules.form import Facts, Row, Rule
from ...rules.planning import Site
from ..supervision.watch import Watch
from .program import Program
from .well_founded import GroundProgram

_HOLDS = clingo.Number(0)
_COUNT_EVERY = 512


class Budget:
    """How far a search may go in making new values. With no bounds, it goes on to the end."""

    def __init__(
        self, generations: dict[int, int], depth: int | None = None, width: int = 0
    ) -> None:
        self.generations = generations  # how many calls each computed value is from the given ones
        self.depth, self.width = depth, width
        self.made: Counter[Rule] = Counter()


class Shortfall(NamedTuple):
    """A rule may have given less than it should. With no reason, only the budget stopped it."""

    rule: Rule
    reason: Diagnostic | None


class _Stopped(Exception):
    """Carries an exception of ours through clingo."""


class _Callbacks:
    def __init__(self, solver: "Solver") -> None:
        self.enter, self.call = self.carried(solver.enter), self.carried(solver.call)

    @staticmethod
    def carried(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: clingo.Symbol) -> Any:
            try:
                return function(*arguments)
            except Exception as error:
                raise _Stopped(error) from None

        return call


class Solver:
    def __init__(self, program: Program, computer: Computer, budget: Budget, watch: Watch) -> None:
        self.program, self.computer, self.budget, self.watch = program, computer, budget, watch
        self.sites, self.entries = program.plan.sites, computer.numbering.entries
        self.shortfalls: dict[tuple[Rule, bool], Shortfall] = {}
        self.control = clingo.Control(["--warn=none"])
        self.calls = self.given = 0

    def model(self, *sources: Facts) -> Facts:
        """The one model of stratified rules."""
        self.ground(self.program.rules(), *sources)
        with self.control.solve(yield_=True) as handle:
            return self.program.model(next(iter(handle)).symbols(shown=True))

    def well_founded(self, *sources: Facts) -> tuple[Facts, Facts]:
        """What is true, and what is undefined."""
        self.control.register_observer(ground := GroundProgram(), replace=True)
        self.ground(self.program.rules(is_three_valued=True), *sources)
        self.watch.solving()
        true, undefined = ground.model()
        return self.program.model(true), self.program.model(undefined)

    def ground(self, rules: str, *sources: Facts) -> None:
        for facts in sources:
            for text in self.program.facts(facts):
                self.control.add(text)
                self.given += text.count(".")
        self.control.add(rules)
        try:
            self.control.ground(context=_Callbacks(self))
        except _Stopped as stop:
            # clingo raises a new exception around the one that a callback raised.
            raise stop.args[0].args[0] from None

    def enter(self, rule: clingo.Symbol) -> clingo.Symbol:
        self.watch.enter(rule.number)
        self.count(_COUNT_EVERY // 8)
        return _HOLDS

    def count(self, calls: int) -> None:
        self.calls += calls
        if self.calls >= max(_COUNT_EVERY, len(self.program.names)):
            self.calls = 0
            self.watch.count(len(self.control.symbolic_atoms) - self.given)

    def call(self, number: clingo.Symbol, *inputs: clingo.Symbol) -> list[clingo.Symbol]:
        site, given = self.sites[number.number], tuple([each.number for each in inputs])
        self.watch.enter(site.rule.number)
        self.count(1)
        try:
            rows = self.within_budget(site, given)
        except (TooLarge, Unsolved) as error:
            if (site.rule, True) not in self.shortfalls:
                (reason,) = failure_of(error, site.call, site.rule.origin).diagnostics
                self.shortfalls[site.rule, True] = Shortfall(site.rule, reason)
            return []
        except SuppliedFailure as failure:
            raise failure_of(failure, site.call, site.rule.origin) from None
        if site.negated:
            return [] if rows else [_HOLDS]
        results = (
            [clingo.Number(n) for i, n in enumerate(row) if i not in site.inputs] for row in rows
        )
        return [
            clingo.Tuple_(each) if each[1:] else each[0] if each else _HOLDS for each in results
        ]

    def within_budget(self, site: Site, given: Row) -> list[Row]:
        budget, before = self.budget, len(self.entries)
        generation = 1 + max([budget.generations.get(each, 0) for each in given], default=0)
        is_spent = budget.depth and (
            generation > budget.depth or budget.made[site.rule] > budget.width
        )
        if is_spent and site.makes_values:
            self.shortfalls[site.rule, False] = Shortfall(site.rule, None)
            return []
        rows = self.computer.solutions(site.call, site.inputs, given)
        if len(self.entries) > before:
            budget.generations.update(dict.fromkeys(range(before, len(self.entries)), generation))
            budget.made[site.rule] += 1
            self.watch.made(site.rule.number, budget.made[site.rule])
        return rows
