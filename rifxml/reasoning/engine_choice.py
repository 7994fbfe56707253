"""Which engine runs the rules. DuckDB has a cost for each statement, and clingo for each fact.

The choice is by counts and never by the clock, so that a run can be repeated.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import Diagnostic, UsageError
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


class Outgrown(Exception):
    """Little data has given many facts, so the question is better started again on DuckDB."""


class Engine(NamedTuple):
    """What the user has asked for."""

    name: str
    memory: int | None
    profile: str
    was_outgrown: bool = False

    def prepare(self, knowledge: Knowledge, triples: int) -> None:
        """Give the knowledge a database if it is to run there. It has no graph's facts yet."""
        knowledge.insists_on_sql = self.name == "duckdb"
        if knowledge.insists_on_sql:
            for origin, what in _obstacles(knowledge):
                raise _refusal(origin, what)
        elif self.name == "clingo" or any(_obstacles(knowledge)):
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

    def is_large(self, knowledge: Knowledge, triples: int) -> bool:
        facts = triples + sum(map(len, knowledge.facts.values()))
        least = _FACTS if self.profile == "simple" else _FACTS_UNDER_A_PROFILE
        return facts > least + _FACTS_FOR_A_RULE * len(knowledge.rules)


def _obstacles(knowledge: Knowledge) -> Iterator[tuple[Origin, str]]:
    for formulas in knowledge.formulas:
        origin = Origin(formulas.subject.parsed.source.name)
        yield origin, "under the classical semantics, these formulas need a prover"
    for production in knowledge.productions:
        yield production.origin, "a production rule fires one instance at a time"
    for rule in knowledge.rules:
        if rule.is_optional:
            yield rule.origin, "an Or in a head needs a solver"


def refusal_of_a_circle(analysis: Analysis) -> UsageError:
    cycles = list(analysis.dependencies.negative_cycles())
    relevant = set(analysis.relevant)
    rule, atom = next((each for each in cycles if each[0] in relevant), cycles[0])
    what = "this condition may depend on its own rule, which needs a solver"
    return _refusal(rule.origin.at(atom.element), what)


def _refusal(origin: Origin, what: str) -> UsageError:
    message = f"DuckDB cannot run these rules: {what}"
    said: Diagnostic = origin.say("engine", message, "leave out --engine, or give auto")
    return UsageError([said])
