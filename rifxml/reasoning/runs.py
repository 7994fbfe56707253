"""One run of a plan, on the engine that suits it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..engines.matching import Binding
from ..engines.supervision.watch import Watch
from ..rules.analysis import Analysis
from ..rules.calls import Computer
from ..rules.form import Atom, Facts, Rule, Shape, Var
from ..rules.relations import Relations
from ..rules.strata import Strata
from ..rules.switches import Pass
from .active_domain import ActiveDomain
from .caller import Budget, BudgetedCaller
from .engine_choice import PATIENCE, Outgrown
from .model import Model

if TYPE_CHECKING:
    from ..engines.clingo.solver import Solver


class Runner:
    """Runs the plans of one search. Each engine is imported only when it is used."""

    def __init__(self, computer: Computer, domain: ActiveDomain, watch: Watch) -> None:
        self.computer, self.domain, self.watch = computer, domain, watch
        self.latest: Solver | None = None
        self.needs_all_answers = True
        self.gave_up = False  # whether SQL has turned out to be the slower way

    def start(
        self, analysis: Analysis, relations: Relations, budget: Budget
    ) -> tuple[BudgetedCaller, Model]:
        """A caller for the run, and a model that has no derived facts yet."""
        self.computer.incidents.clear()
        self.latest = None
        told = self.domain.facts(shape for shape, _ in relations.numbers)
        model = Model(analysis, self.computer, False, {}, told)
        return self.caller(analysis, budget), model

    def caller(self, analysis: Analysis, budget: Budget) -> BudgetedCaller:
        return BudgetedCaller(analysis, self.computer, self.domain, budget, self.watch)

    def on_clingo(
        self,
        analysis: Analysis,
        relations: Relations,
        budget: Budget,
        is_three_valued: bool,
        shown: Shape | None = None,
    ) -> "tuple[Solver, Model]":
        """The solver with a plan's ground rules, and a model that has no derived facts yet."""
        from ..engines.clingo.solver import Solver

        def count(atoms: int) -> None:
            self.watch.count(atoms)
            # A recursion that makes values takes a round for each, which is no work for SQL.
            if most and atoms > most and self.watch.is_sure_to_end:
                raise Outgrown

        most = None if relations.plan.needs_solver else analysis.knowledge.atoms_for_sql
        caller, model = self.start(analysis, relations, budget)
        has_a_mark = bool(most or self.watch.bounds.facts)
        solver = Solver(relations, caller, self.watch, is_three_valued, count, has_a_mark)
        # Freeing a solver takes long, and the last one goes with the process.
        self.latest = solver
        solver.ground((analysis.facts, model.told), shown)
        return solver, replace(model, shortfalls=list(caller.shortfalls.values()))

    def on_sql(self, analysis: Analysis, relations: Relations, budget: Budget) -> Model | None:
        """The model of a plan. None if it has to be, or had better be, left to clingo."""
        if not analysis.knowledge.database or relations.plan.needs_solver or self.gave_up:
            return None
        caller, model = self.start(analysis, relations, budget)
        derived = self.evaluated(model, relations, caller, self.needs_all_answers)
        if derived is None:
            self.gave_up = True
            return None
        model.derived, model.shortfalls = derived, list(caller.shortfalls.values())
        if self.computer.numbering.stored:
            model.narrow = self.bindings_in
        return model

    def evaluated(
        self, model: Model, relations: Relations, caller: BudgetedCaller, counts_facts: bool
    ) -> Facts | None:
        """What a plan adds to a model."""
        from ..engines.sql.evaluation import Evaluation, TooManyStatements

        knowledge = model.analysis.knowledge
        database = knowledge.database
        assert database is not None
        with database.opened() as duck:
            evaluation = Evaluation(
                duck,
                relations.plan,
                caller,
                self.watch,
                splits=Pass.SPLIT_RELATIONS in knowledge.passes,
                patience=None if knowledge.insists_on_sql else PATIENCE,
                counts_facts=counts_facts,
            )
            try:
                evaluation.run((model.analysis.facts, model.told, model.derived))
                derived = evaluation.model(database if knowledge.numbering.stored else None)
            except TooManyStatements:
                derived = None
            evaluation.tables.drop()
        return derived

    def bindings_in(self, model: Model, rule: Rule, variables: list[Var]) -> list[Binding] | None:
        """The values with which a rule's body holds. In Python, that join could take very long."""
        shape = Shape("instance", len(variables))
        listing = replace(rule, head=Atom(shape, tuple(variables)))
        relations = model.analysis.planned(Strata([[listing]], []))
        if relations.plan.gaps or model.is_backward:
            return None
        caller = self.caller(model.analysis, Budget({}))
        if (found := self.evaluated(model, relations, caller, counts_facts=False)) is None:
            return None
        return [dict(zip(variables, row, strict=True)) for row in found.get(shape, ())]
