"""One run of a plan on clingo: ground it stratum by stratum, and then ask for its models."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import clingo

from ...rules.form import EQUAL, FALSE, Facts, Shape
from ...rules.plan import Caller
from ...rules.relations import Relations
from ..supervision.watch import Watch
from .program import Program
from .steps import steps_of
from .well_founded import GroundProgram

_HOLDS = clingo.Number(0)
_COUNT_EVERY = 512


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
    """Runs one plan, once. A three-valued one gives the well-founded model, and no stable ones."""

    def __init__(
        self,
        relations: Relations,
        caller: Caller,
        watch: Watch,
        is_three_valued: bool,
        on_count: Callable[[int], None],
        counts_products: bool,
    ) -> None:
        """`on_count` is told now and then how many atoms there are, and may raise.

        If it `counts_products`, that happens inside a join with no shared variable too.
        """
        self.relations, self.caller, self.watch = relations, caller, watch
        self.program = Program(relations, is_three_valued, counts_products)
        self.control = clingo.Control(["--warn=none"])
        self.observer = GroundProgram()
        if is_three_valued:
            self.control.register_observer(self.observer, replace=True)
        self.calls = self.given = 0
        self.on_count = on_count
        self.kept: set[int] | None = None  # the constraints that no model may break, if not all

    def ground(self, sources: Iterable[Facts], shown: Shape | None = None) -> None:
        """With `shown`, a model lists only the facts of that shape."""
        for facts in sources:
            for text in self.program.facts(facts):
                self.control.add("step0", [], text)
                self.given += text.count(".")
        self.control.add("step0", [], self.program.shows(shown))
        for number, step in enumerate(steps_of(self.relations)):
            self.control.add(f"step{number}", [], self.program.rules(step))
            try:
                self.control.ground([(f"step{number}", [])], _Callbacks(self))
            except _Stopped as stop:
                # clingo raises a new exception around the one that a callback raised.
                raise stop.args[0].args[0] from None
            for helper, shape in step.handed_over.items():
                self.caller.take({shape: self.possible([helper]).get(helper, {})})

    def enter(self, rule: clingo.Symbol, *_: clingo.Symbol) -> clingo.Symbol:
        self.watch.enter(rule.number)
        self.count(_COUNT_EVERY // 8)
        return _HOLDS

    def count(self, calls: int) -> None:
        self.calls += calls
        if self.calls >= max(_COUNT_EVERY, len(self.relations.numbers)):
            self.calls = 0
            self.on_count(len(self.control.symbolic_atoms) - self.given)

    def call(self, number: clingo.Symbol, *inputs: clingo.Symbol) -> list[clingo.Symbol]:
        site = self.program.sites[number.number]
        self.watch.enter(site.rule.number)
        self.count(1)
        results = (
            [clingo.Number(n) for i, n in enumerate(row) if i not in site.inputs]
            for row in self.caller.rows(site, tuple([each.number for each in inputs]))
        )
        return [
            clingo.Tuple_(each) if each[1:] else each[0] if each else _HOLDS for each in results
        ]

    def atoms(self, shapes: Iterable[Shape]) -> Iterator[clingo.SymbolicAtom]:
        """The ground atoms of shapes that have no key."""
        for shape in shapes:
            if (number := self.relations.numbers.get((shape, None))) is not None:
                # These carry the number of their rule.
                size = shape.size + (shape in (EQUAL, FALSE))
                yield from self.control.symbolic_atoms.by_signature(f"r{number}", size)

    def possible(self, shapes: Iterable[Shape]) -> Facts:
        """The facts of these shapes that some model could have."""
        return self.program.model([atom.symbol for atom in self.atoms(shapes)])

    def certain_and_possible(self) -> tuple[Facts, Facts]:
        """What grounding has shown to hold in every model, and what it has left to the solver."""
        symbols: dict[bool, list[clingo.Symbol]] = {True: [], False: []}
        for atom in self.control.symbolic_atoms:
            symbols[atom.is_fact].append(atom.symbol)
        return self.program.model(symbols[True]), self.program.model(symbols[False])

    def only_model(self) -> Facts:
        """The one model of stratified rules."""
        with self.control.solve(yield_=True) as handle:
            return self.read(next(iter(handle)))

    def well_founded(self) -> tuple[Facts, Facts]:
        """What is true, and what is undefined."""
        self.watch.solving()
        true, undefined = self.observer.model()
        return self.program.model(true), self.program.model(undefined)

    def read(self, model: clingo.Model) -> Facts:
        return self.program.model(model.symbols(shown=True))

    def solving(self, mode: str, count: int, denied: Sequence[Shape] = ()) -> dict[str, Any]:
        """Set the solver up, and give its arguments. No model has an atom of a denied shape."""
        options: Any = self.control.configuration.solve
        options.enum_mode, options.models = mode, count
        self.watch.solving()
        kept = [-each.literal for each in self.constraints() if self.is_kept(each)]
        return {"assumptions": kept + [-a.literal for a in self.atoms(denied) if a.literal]}

    def constraints(self) -> list[clingo.SymbolicAtom]:
        """An atom for each constraint that some model could break."""
        return [each for each in self.atoms([FALSE]) if each.literal]

    def is_kept(self, constraint: clingo.SymbolicAtom) -> bool:
        return self.kept is None or _rule_of(constraint) in self.kept

    def keep_what_can_be_kept(self) -> None:
        """Take each constraint in turn, and keep it if some model still gets past them all."""
        self.kept = set()
        for number in sorted(map(_rule_of, self.constraints())):
            self.kept.add(number)
            if not self.control.solve(**self.solving("auto", 1)).satisfiable:
                self.kept.remove(number)

    def breakable(self) -> list[int]:
        """The numbers of the constraints that are not kept, and that some model breaks."""
        assumed = self.solving("auto", 1)["assumptions"]
        return sorted(
            _rule_of(each)
            for each in self.constraints()
            if self.control.solve([*assumed, each.literal]).satisfiable
        )

    def stable_models(self, count: int, denied: Sequence[Shape]) -> Iterator[Facts]:
        """So many, or all for 0."""
        with self.control.solve(**self.solving("auto", count, denied), yield_=True) as found:
            yield from map(self.read, found)

    def in_every_model(self) -> Facts | None:
        """What holds in every stable model, if there is one."""
        found: list[Facts] = []
        arguments = self.solving("cautious", 0)
        self.control.solve(**arguments, on_last=lambda last: found.append(self.read(last)))
        return found[0] if found else None

    def obstacle(self) -> int | None:
        """Where there is no stable model: the number of a constraint that has a part in it."""
        core: list[int] = []
        self.control.solve(**self.solving("auto", 1), on_core=core.extend)
        atoms = [each for each in self.atoms([FALSE]) if each.is_fact or -each.literal in core]
        return next((_rule_of(each) for each in atoms if self.is_kept(each)), None)


def _rule_of(constraint: clingo.SymbolicAtom) -> int:
    return constraint.symbol.arguments[0].number
