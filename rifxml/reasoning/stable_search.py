"""The stable models: ground once, and then put questions to clingo's solver."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import clingo

from ..diagnostics import CannotDecide
from ..engines.clingo.program import Program
from ..engines.clingo.solver import Budget, Solver
from ..rules.form import EQUAL, FALSE, INCOMPLETE, UNSOUND, Facts, Rule, Shape
from ..rules.planning import UNBOUND
from .search import Model, Search


class StableSearch(Search):
    # A rule that the goal does not depend on can still rule out models.
    takes_all_rules = True

    def ground(self, only_answers: bool) -> Model:
        """What all the models share before any is chosen: the equalities, or a clash of them."""
        self.shown = self.goal.head.shape if self.goal and only_answers else None
        model = self.attempt(False, Budget(self.generations))
        if model.shortfalls and model.contradiction is None:
            raise CannotDecide([each.reason for each in model.shortfalls if each.reason][:1])
        self.common = model
        return model

    def round(self, program: Program, is_backward: bool, told: Facts, budget: Budget) -> Model:
        self.computer.misfits.clear()
        self.solver = solver = Solver(program, self.computer, budget, self.watch)
        solver.ground(program.rules(self.shown), self.analysis.facts, told)
        # An equality never depends on a choice. The others count if any model could have them.
        shapes = EQUAL, UNBOUND, INCOMPLETE, UNSOUND
        possible = program.model([atom.symbol for each in shapes for atom in self.atoms(each)])
        model = Model(self.analysis, False, possible, told, list(solver.shortfalls.values()))
        model.shortfalls += self.gaps(model, program)
        return model

    def atoms(self, shape: Shape) -> Iterator[clingo.SymbolicAtom]:
        if name := self.solver.program.names.get((shape, None)):
            # These carry the number of their rule.
            size = shape.size + (shape in (EQUAL, FALSE))
            yield from self.solver.control.symbolic_atoms.by_signature(name, size)

    def solving(self, mode: str, count: int, denied: list[Shape]) -> dict[str, Any]:
        """Set the solver up, and give its arguments. No model has an atom of a denied shape."""
        options: Any = self.solver.control.configuration.solve
        options.enum_mode, options.models = mode, count
        self.watch.solving()
        atoms = (atom for shape in (FALSE, *denied) for atom in self.atoms(shape))
        return {"assumptions": [-atom.literal for atom in atoms if atom.literal]}

    def read(self, model: clingo.Model) -> Model:
        return replace(self.common, derived=self.solver.program.model(model.symbols(shown=True)))

    def models(self, count: int, without_goal: bool = False) -> Iterator[Model]:
        """So many, or all for 0."""
        denied = [self.goal.head.shape] if self.goal and without_goal else []
        with self.solver.control.solve(**self.solving("auto", count, denied), yield_=True) as found:
            yield from map(self.read, found)

    def shared(self) -> Model | None:
        """What holds in every model, if there is one."""
        found: list[Model] = []
        arguments = self.solving("cautious", 0, [])
        self.solver.control.solve(**arguments, on_last=lambda last: found.append(self.read(last)))
        return found[0] if found else None

    def obstacle(self) -> Rule | None:
        """Where there is no model: a constraint that has a part in it, if any has."""
        core: list[int] = []
        self.solver.control.solve(**self.solving("auto", 1, []), on_core=core.extend)
        atoms = [each for each in self.atoms(FALSE) if each.is_fact or -each.literal in core]
        return self.analysis.rules[atoms[0].symbol.arguments[0].number] if atoms else None
