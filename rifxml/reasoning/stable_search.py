"""The stable models: ground once, and then put questions to the solver."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ..diagnostics import CannotDecide
from ..engines.sql.sole_model import SoleModel
from ..rules.form import EQUAL, INCOMPLETE, UNSOUND, Rule
from ..rules.passes.sole_spellings import to_be_traced
from ..rules.plan import UNBOUND
from ..rules.relations import Relations
from .caller import Budget
from .model import Model
from .search import Search

if TYPE_CHECKING:
    from ..engines.clingo.solver import Solver


class StableSearch(Search):
    """The search for all the stable models. `common` is what is known before any is chosen."""

    # A rule that the goal does not depend on can still rule out models.
    takes_all_rules = True
    has_choices = False

    def ground(self, only_answers: bool, lists_models: bool) -> None:
        self.takes_free_choices = not lists_models
        self.shown = self.goal.head.shape if self.goal and only_answers else None
        self.common = model = self.attempt(False, Budget(self.generations))
        # The choices are finitely many, but trying them could take longer than anyone lives.
        self.watch.expect_an_end(not self.has_choices)
        if model.shortfalls and model.contradiction is None:
            raise CannotDecide([each.reason for each in model.shortfalls if each.reason][:1])

    def last_word(self, relations: Relations, budget: Budget) -> Model:
        self.has_choices = relations.plan.needs_solver
        kept: set[int] | None = set() if self.knowledge.ignores_constraints else None
        if sole := self.runner.on_sql(self.analysis, relations, budget):
            self.solver: Solver | SoleModel = SoleModel(sole.derived, kept)
            self.outline = sole
            sole.shortfalls += [*self.failures(sole), *self.gaps(sole, relations)]
            return sole
        solver, model = self.runner.on_clingo(self.analysis, relations, budget, False, self.shown)
        self.solver, solver.kept = solver, kept
        # A call's trouble counts if any model could have the other conditions.
        self.outline = model
        if self.computer.incidents or to_be_traced(self.knowledge):
            certain, possible = solver.certain_and_possible()
            self.outline = replace(model, derived=certain, undefined=possible)
        # So do these. An equality never depends on a choice.
        model = replace(model, derived=solver.possible([EQUAL, UNBOUND, INCOMPLETE, UNSOUND]))
        model.shortfalls += [*self.failures(self.outline), *self.gaps(model, relations)]
        return model

    def models(self, count: int, without_goal: bool = False) -> Iterator[Model]:
        """So many, or all for 0."""
        denied = [self.goal.head.shape] if self.goal and without_goal else []
        for derived in self.solver.stable_models(count, denied):
            yield replace(self.common, derived=derived)

    def shared(self) -> Model | None:
        """What holds in every model, if there is one."""
        derived = self.solver.in_every_model()
        return None if derived is None else replace(self.common, derived=derived)

    def breakable(self) -> list[Rule]:
        """The ignored constraints that some model breaks."""
        return [self.analysis.rules[number] for number in self.solver.breakable()]

    def obstacle(self) -> Rule | None:
        """Where there is no model: a constraint that has a part in it, if any has."""
        number = self.solver.obstacle()
        return None if number is None else self.analysis.rules[number]
