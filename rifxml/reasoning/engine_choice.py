"""Which engine runs the rules. DuckDB has a cost for each statement, and clingo for each fact.

The choice is by counts and never by the clock, so that a run can be repeated.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..diagnostics import Diagnostic, UsageError, usage_error
from ..diagnostics.memory import usual_memory
from ..rules.analysis import Analysis
from ..rules.form import Origin
from ..rules.knowledge import Knowledge
from ..store.database import Database

# DuckDB pays from this many given facts, and so many more for each rule of the user's.
_FACTS, _FACTS_FOR_A_RULE = 40_000, 100
# A profile's rules have variables for properties, which cost clingo much more.
_FACTS_UNDER_A_PROFILE = 6_000
# With less data, clingo starts. DuckDB takes over if it comes to hold this many atoms,
# and so many times the triples.
_ATOMS, _GROWTH = 20_000, 3
# The statements that DuckDB may make on next to no data, before clingo takes over.
PATIENCE = 400

CIRCLE = "this condition may depend on its own rule, which needs a solver"
_HINT = "leave out --engine, or give auto"


class Outgrown(Exception):
    """Little data has given many facts, so the question is better started again on DuckDB."""


class Engine(NamedTuple):
    """What the user has asked for."""

    name: str
    memory: int | None
    profile: str
    was_outgrown: bool = False
    spark: Any = None  # a SparkSession, or a master's URL
    prepares_cluster: Callable[[Knowledge], None] | None = None

    def prepare(self, knowledge: Knowledge, triples: int) -> None:
        """Give the knowledge a database if it is to run there. It has no graph's facts yet."""
        if self.prepares_cluster:
            self.prepares_cluster(knowledge)
            return
        knowledge.insists_on_sql = self.name == "duckdb"
        if knowledge.insists_on_sql:
            for origin, what in obstacles(knowledge):
                raise refusal(origin, what, "DuckDB")
        elif self.name == "clingo" or any(obstacles(knowledge)):
            return
        elif not (self.was_outgrown or self.is_large(knowledge, triples)):
            # Starting again would call a function of the user's twice for the same terms.
            atoms = max(_ATOMS, _GROWTH * triples) + _FACTS_FOR_A_RULE * len(knowledge.rules)
            knowledge.atoms_for_sql = None if knowledge.externals else atoms
            return
        try:
            knowledge.database = Database(self.memory or usual_memory())
        except OSError:
            # clingo needs no place for temporary files.
            if knowledge.insists_on_sql:
                raise

    def require_one_machine(self, what: str, otherwise: str = "") -> None:
        if self.name == "spark":
            message = f"{what} needs one machine, and cannot run on Spark"
            hint = f"{otherwise}, or leave out --engine" if otherwise else _HINT
            raise UsageError([Diagnostic("engine", "error", message, hint=hint)])

    def is_large(self, knowledge: Knowledge, triples: int) -> bool:
        facts = triples + sum(map(len, knowledge.facts.values()))
        least = _FACTS if self.profile == "simple" else _FACTS_UNDER_A_PROFILE
        return facts > least + _FACTS_FOR_A_RULE * len(knowledge.rules)


def obstacles(knowledge: Knowledge) -> Iterator[tuple[Origin, str]]:
    for formulas in knowledge.formulas:
        origin = Origin(formulas.subject.parsed.source.name)
        yield origin, "under the classical semantics, these formulas need a prover"
    for production in knowledge.productions:
        yield production.origin, "a production rule fires one instance at a time"
    for rule in knowledge.rules:
        if rule.is_optional:
            yield rule.origin, "an Or in a head needs a solver"


def refusal_of_a_circle(analysis: Analysis, engine: str = "DuckDB") -> UsageError:
    cycles = list(analysis.dependencies.negative_cycles())
    relevant = set(analysis.relevant)
    rule, atom = next((each for each in cycles if each[0] in relevant), cycles[0])
    return refusal(rule.origin.at(atom.element), CIRCLE, engine)


def refusal(origin: Origin, what: str, engine: str) -> UsageError:
    return UsageError([origin.say("engine", f"{engine} cannot run these rules: {what}", _HINT)])


def checked_engine(name: str, spark: Any, memory: int | None) -> str:
    """To name a cluster is to ask for Spark."""
    if spark is not None and name not in ("auto", "spark"):
        raise usage_error(f"--spark names a cluster, and {name} runs on none", "leave out either")
    if (name := name if spark is None else "spark") == "spark" and memory is not None:
        raise usage_error("--memory has no effect on Spark", "set spark.executor.memory instead")
    return name
