"""Work on one question about the final state of production rules."""

from collections.abc import Iterator

from ...engines.productions.running import Run, Said
from ...engines.supervision.watch import Watch
from ...rules.calls import Supplier, Trouble
from ...rules.form import Rule
from ...rules.knowledge import Knowledge
from .base import Listing, Report, Rows
from .one_model import OneModelInquiry


class ProductionInquiry(OneModelInquiry):
    """The final state takes the place of the given facts. A question then needs no other rule."""

    def __init__(
        self,
        knowledge: Knowledge,
        goal: Rule | None,
        watch: Watch,
        supplier: Supplier,
        traces: bool,
    ) -> None:
        super().__init__(knowledge, goal, watch, supplier)
        self.traces = traces

    def run(self) -> Iterator[Said]:
        run = Run(self.knowledge, self.computer, self.watch, self.traces)
        yield from run.to_the_end()
        self.knowledge.facts, self.knowledge.spellings = run.memory.facts, run.spellings
        self.warnings.earlier = [
            *self.warnings.misfits(run.incidents[Trouble.MISFIT].values()),
            *self.warnings.told_apart(run.incidents[Trouble.TELLS_APART].values()),
            *self.warnings.twin_instants(self.knowledge.productions, run.memory),
        ]

    def all_facts(self, count: int | None, undefined: bool) -> Iterator[Report]:
        yield from self.run()
        yield final_listing(self, undefined)

    def all_answers(self, undefined: bool) -> Iterator[Report]:
        yield from self.run()
        yield from super().all_answers(undefined)

    def verdict(self, why: bool) -> Iterator[Report]:
        yield from self.run()
        yield from super().verdict(why)

    def violations(self) -> Iterator[Report]:
        yield from self.run()
        yield from super().violations()


def final_listing(inquiry: OneModelInquiry, undefined: bool) -> Listing:
    """For an inquiry whose knowledge has the final state as its facts."""
    final, given = inquiry.knowledge.facts, inquiry.loaded.facts.items()
    retracted = {shape: list(rows.keys() - final.get(shape, {})) for shape, rows in given}
    rows = Rows.of({} if undefined else final, inquiry.knowledge.spellings)
    return inquiry.listing([rows], inquiry.warnings.earlier)._replace(retracted=retracted)
