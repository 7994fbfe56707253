"""The stable models of rules with strata. There is one, unless it breaks a constraint."""

from collections.abc import Iterator, Sequence

from ...rules.form import FALSE, Facts, Shape


class SoleModel:
    """Answers what clingo's Solver does. `kept` are the constraints that count, if not all."""

    def __init__(self, derived: Facts, kept: set[int] | None) -> None:
        self.derived, self.kept = derived, kept

    def breakable(self) -> list[int]:
        return sorted(number for (number,) in self.derived.get(FALSE, ()))

    def keep_what_can_be_kept(self) -> None:
        self.kept = set()

    def obstacle(self) -> int | None:
        return next((n for n in self.breakable() if self.kept is None or n in self.kept), None)

    def in_every_model(self) -> Facts | None:
        return self.derived if self.obstacle() is None else None

    def stable_models(self, count: int, denied: Sequence[Shape]) -> Iterator[Facts]:
        if self.obstacle() is None and self.derived.keys().isdisjoint(denied):
            yield self.derived
