"""The search for the one model, with a cluster as its engine. It goes only from the facts."""

from collections.abc import Callable

from ...rules.analysis import Analysis
from ...rules.form import (
    FALSE,
    INCOMPLETE,
    LISTED,
    LITERAL,
    NUMBERED,
    TERM,
    UNSOUND,
    Facts,
    Shape,
)
from ...rules.plan import UNBOUND
from ...rules.relations import Relations
from ...rules.semantics import require_semantics
from ...rules.switches import Pass
from ...standard.names import RDF
from ..caller import Budget
from ..engine_choice import refusal_of_a_circle
from ..model import Model
from ..runs import Runner
from ..search import ConstraintSearch, Search
from .model import ClusterModel
from .planning import ClusterAnalysis
from .reading import Data
from .rounds import ClusterRounds
from .terms import as_codes

# What ActiveDomain.about says of a term, for a row of the table of terms.
_AT_HAND = {
    TERM: "is_term",
    LITERAL: "is_literal",
    LISTED: "cell IS NOT NULL",
    NUMBERED: f"startswith(token, '<{RDF}_') AND token RLIKE '^<[^#]*#_[1-9][0-9]*>$'",
}


class ClusterRunner(Runner):
    """`model` is that of the latest run, whose tables are still there."""

    data: Data
    progress: Callable[[int], None]
    model: ClusterModel | None = None

    def on_sql(self, analysis: Analysis, relations: Relations, budget: Budget) -> Model:
        if self.model:
            self.model.rounds.tables.drop()
        caller, empty = self.start(analysis, relations, budget)
        data, terms = self.data, self.data.terms
        shapes = {shape for shape, _ in relations.numbers} | analysis.facts.keys()
        given = {shape: data.given(shape) for shape in shapes} | self.at_hand(empty.told)
        rounds = ClusterRounds(
            terms,
            relations.plan,
            self.watch,
            splits=Pass.SPLIT_RELATIONS in analysis.passes,
            progress=self.progress,
            has_stand_ins=bool(self.domain.stand_ins),
        )
        rounds.run(given)
        for site in rounds.endless:
            caller.endless(site.rule, site.call)
        derived: Facts = {}
        for shape in FALSE, UNBOUND, INCOMPLETE, UNSOUND:
            if query := rounds.derived(shape):
                is_a_term = shape in (INCOMPLETE, UNSOUND)
                fetched = (
                    terms.fetched(f"SELECT {as_codes(['c0'])} FROM ({query})") if is_a_term else ()
                )
                rows = [row for (row,) in fetched] or data.cluster.rows(query)
                derived[shape] = dict.fromkeys(rows, 0)
        shortfalls = list(caller.shortfalls.values())
        self.model = ClusterModel(
            analysis,
            self.computer,
            False,
            derived,
            empty.told,
            shortfalls,
            data=data,
            rounds=rounds,
            given=given,
        )
        return self.model

    def at_hand(self, told: Facts) -> dict[Shape, str]:
        """The driver has `told` of its own terms. The table of terms tells of the others."""
        data, lexicon = self.data, self.data.lexicon
        data.terms.add_held()
        if not told:
            return {}
        shapes, held = list(told), range(len(lexicon.knowledge.numbering.entries))
        rows = [(lexicon.number(n), *((n,) in told[each] for each in shapes)) for n in held]
        schema = ", ".join(["number bigint", *(f"{each.kind} boolean" for each in shapes)])
        own = data.cluster.of_rows(schema, rows).sql
        return {
            shape: f"""SELECT number AS c0 FROM {own} WHERE {shape.kind} UNION
                SELECT number FROM {data.terms.sql} ANTI JOIN {own} USING (number)
                WHERE {_AT_HAND[shape]}"""
            for shape in shapes
        }


class ClusterSearch(Search):
    """It has to be given its `data` before it runs."""

    runner: ClusterRunner

    def on(self, data: Data, progress: Callable[[int], None]) -> "ClusterSearch":
        self.runner = ClusterRunner(self.computer, self.domain, self.watch)
        self.runner.data, self.runner.progress = data, progress
        return self

    @property
    def model(self) -> ClusterModel:
        assert self.runner.model is not None
        return self.runner.model

    def analyse(self) -> None:
        self.analysis = analysis = ClusterAnalysis(self.knowledge, self.goal)
        analysis.outline = lambda: self.model.outline()
        require_semantics(analysis)

    def directions(self) -> list[bool]:
        return [False]

    def wants_strata(self, relations: Relations) -> bool:
        return relations.plan.needs_solver

    def last_word(self, relations: Relations, budget: Budget) -> Model:
        if relations.plan.needs_solver:
            raise refusal_of_a_circle(self.analysis, "Spark")
        return super().last_word(relations, budget)

    def has_more_to_tell(self, told: Facts) -> bool:
        """Whether the calls have added to the terms at hand."""
        model = self.model
        now = self.runner.at_hand(self.domain.facts(told)) if model.rounds.answers else {}
        count, relation = model.data.cluster.count, model.rounds.relation
        return any(count(f"({query})") > relation(shape).given for shape, query in now.items())


class ClusterConstraintSearch(ClusterSearch, ConstraintSearch):
    """What is broken for certain is told, even if more may be."""
