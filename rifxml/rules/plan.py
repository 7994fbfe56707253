"""A plan: what an engine runs. It is flat clauses in strata, and calls back for all else."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from .binding_order import is_forward
from .form import Aggregate, Call, Facts, Not, Row, Rule, Shape, Term, Var

# The values at hand, for a variable that nothing binds; and the record that there was one.
UNIVERSE, UNBOUND = Shape("universe", 1), Shape("unbound", 1)


class Use(NamedTuple):
    """A relation with terms, in a clause."""

    shape: Shape
    terms: tuple[Term, ...]
    negated: bool = False


class Clause(NamedTuple):
    """A part of a rule that has only relations, in the order in which they bind its variables."""

    head: Use
    body: tuple[Use, ...]
    rule: Rule


class Site(NamedTuple):
    """A call, or a negation or aggregate that is worked out like one.

    The engine lists its inputs in `asked`, and gets back `told`.
    """

    rule: Rule
    call: Call | Not
    inputs: tuple[int, ...]
    negated: bool
    asked: Shape
    told: Shape
    stratum: int

    @property
    def makes_values(self) -> bool:
        if isinstance(self.call, Not):
            return False
        if self.call.kind == "predicate":
            return len(self.inputs) < len(self.call.terms) and "iri-string" in self.call.shape.kind
        return self.call.kind == "function" or is_forward(self.call, self.inputs)


class Gap(NamedTuple):
    """A variable that nothing binds. `term` is the side of an equation that stands in for it.

    It is also the bag of an `aggregate` whose facts are not complete before it.
    """

    rule: Rule
    variable: Var
    term: Call | None
    aggregate: Aggregate | None = None


@dataclass
class Stratum:
    """Clauses that run together until nothing changes. They negate only what earlier strata gave.

    Only a plan's last stratum may lack that guarantee. It then `needs_solver`.
    """

    clauses: list[Clause] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    needs_solver: bool = False
    # The relations that later sites read, each with the shape of the facts that it holds.
    handed_over: dict[Shape, Shape] = field(default_factory=dict)


@dataclass
class Plan:
    """Strata, in the order in which they run."""

    strata: list[Stratum] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # These only say for which values a Naf is asked, and are no part of its truth.
    contexts: set[Shape] = field(default_factory=set)

    @property
    def clauses(self) -> list[Clause]:
        return [clause for stratum in self.strata for clause in stratum.clauses]

    @property
    def sites(self) -> list[Site]:
        return [site for stratum in self.strata for site in stratum.sites]

    @property
    def needs_solver(self) -> bool:
        return any(stratum.needs_solver for stratum in self.strata)


class Caller(Protocol):
    """What an engine calls back while it runs a plan."""

    def rows(self, site: Site, given: Row) -> list[Row]:
        """The rows of `told` for one row of `asked`."""

    def bag(self, site: Site, group: Row, columns: Sequence[Sequence[int]]) -> list[Row]:
        """The same for an aggregate, from an engine that has gathered the group's members."""

    def take(self, facts: Facts) -> None:
        """The facts that a stratum hands over, as soon as it is complete."""
