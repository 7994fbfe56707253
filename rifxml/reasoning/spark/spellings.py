"""How the derived facts on a cluster are spelt: as the facts were that they are copied from.

Rules run on values. If some value has several spellings, more clauses carry those along. For each
place of a relation, a helper has the rows with such a value there, and the way of its spelling.
"""

from collections.abc import Iterator
from itertools import combinations

from ...engines.sql.joins import unifier
from ...logic.values import is_literal
from ...rules.form import SAME, Shape, Term, Var, resolved, variables_in
from ...rules.numbering import Node, written
from ...rules.plan import Clause, Plan, Stratum, Use
from ...rules.printing import prefixed_terms
from ...store.rows import columns_of
from ..active_domain import is_of_the_domain
from .model import ClusterModel
from .planning import helper
from .reading import ways_of
from .rounds import columns_in

_Place = tuple[Shape, int]


class Spellings:
    """Those of the facts of some shapes."""

    def __init__(self, model: ClusterModel, shapes: list[Shape]) -> None:
        self.model, self.rounds, self.data = model, model.rounds, model.data
        self.terms = prefixed_terms(model.analysis.knowledge)
        self.sites = {site.told: site for site in self.rounds.plan.sites}
        self.spelt: dict[_Place, Shape] = {}
        self.given: dict[Shape, Shape] = {}  # a given fact is spelt only as it is given
        self.constants: dict[int, Shape] = {}  # each has the one way of a constant in a rule
        if not (words := self.data.terms.words).is_ambiguous:
            return
        self.ambiguous = f"(SELECT number FROM {words.sql} WHERE is_ambiguous AND is_default)"
        self.ambiguous = self.data.cluster.table(self.ambiguous).sql
        self.pending = [(each, place) for each in shapes for place in range(each.size)]
        self.spelt = {each: helper(each[0].size + 1) for each in self.pending}
        stratum = Stratum([each for place in self.pending for each in self.clauses(*place)])
        self.rounds.run_also(Plan([stratum]), dict(self.seeds()))

    def clauses(self, shape: Shape, place: int) -> Iterator[Clause]:
        for clause in (each for each in self.rounds.plan.clauses if each.head.shape == shape):
            terms, body, way = clause.head.terms, list(clause.body), Var()
            if source := self.source(clause, terms[place]):
                index, own = source
                if (key := (body[index].shape, own)) not in self.spelt:
                    self.spelt[key] = helper(key[0].size + 1)
                    self.pending.append(key)
                body[index] = Use(self.spelt[key], (*body[index].terms, way))
            elif isinstance(constant := resolved(terms[place], unifier(body)), int):
                if not self.may_be_ambiguous(constant):
                    continue
                body.append(Use(self.constants.setdefault(written(constant), helper(1)), (way,)))
            else:
                continue
            if self.model.given.get(shape):
                body.append(Use(self.given.setdefault(shape, helper(shape.size)), terms, True))
            yield Clause(Use(self.spelt[shape, place], (*terms, way)), tuple(body), clause.rule)

    def may_be_ambiguous(self, constant: int) -> bool:
        entry = self.terms.entries[constant]
        return isinstance(entry, Node) or is_literal(entry)

    def source(self, clause: Clause, term: Term) -> tuple[int, int] | None:
        """The condition that a variable is copied from, and its place there.

        A fact goes before a call. Of two facts, it is that which shares more with the rule's head.
        """
        equal = {term} if isinstance(term, Var) else set()
        for _ in clause.body:
            pairs = (e.terms for e in clause.body if e.shape == SAME and not e.negated)
            equal.update(*(variables_in(pair) for pair in pairs if not equal.isdisjoint(pair)))
        found = []
        for index, use in enumerate(clause.body):
            if use.negated or use.shape == SAME or is_of_the_domain(use.shape):
                continue
            site, key = self.sites.get(use.shape), use.terms[0] if use.shape.is_keyed else None
            shared = len(variables_in(use.terms) & clause.rule.head.variables)
            rank = site is not None, -shared, self.terms.term(key) if isinstance(key, int) else "~"
            places = (p for p, each in enumerate(use.terms) if each in equal)
            found += [(rank, index, p) for p in places if site is None or p not in site.inputs]
        return min(found)[1:] if found else None

    def seeds(self) -> Iterator[tuple[Shape, str]]:
        """The spellings of the given facts, of the calls' results, and of the rules' constants."""
        for (shape, place), spelt in self.spelt.items():
            way = f"ways[{place}] AS w{place}"
            answers = (own["told"] for site, own in self.rounds.answers if site.told == shape)
            told = " UNION ALL ".join(columns_in(each.sql, shape.size, way) for each in answers)
            if rows := told or self.model.given.get(shape):
                columns = ", ".join([*columns_of(shape.size), f"w{place} AS c{shape.size}"])
                yield spelt, f"SELECT {columns} FROM ({rows}) WHERE {self.is_ambiguous(place)}"
        for shape, given in self.given.items():
            test = " OR ".join(map(self.is_ambiguous, range(shape.size)))
            yield given, f"SELECT * FROM ({self.model.given[shape]}) WHERE {test}"
        for constant, own in self.constants.items():
            number, way_of_it = self.data.lexicon.code(constant)
            yield own, f"SELECT {way_of_it}L AS c0 FROM {self.ambiguous} WHERE number = {number}"

    def is_ambiguous(self, place: int) -> str:
        return f"c{place} IN (SELECT number FROM {self.ambiguous})"

    def derived(self, shape: Shape) -> str:
        """A query for the derived facts, once in each spelling. A way is null where any will do."""
        if not (rows := self.rounds.derived(shape)):
            return ""
        columns, ways, traced = ", ".join(columns_of(shape.size)), ways_of(shape.size), []
        for place, way in enumerate(ways):
            if spelt := (own := self.spelt.get((shape, place))) and self.rounds.derived(own):
                every = f"SELECT {columns}, collect_set(c{shape.size}) AS all{place} FROM ({spelt})"
                rows = f"""SELECT *, explode_outer(all{place}) AS {way}
                    FROM ({rows}) LEFT JOIN ({every} GROUP BY {columns}) USING ({columns})"""
                traced.append(place)
            else:
                rows = f"SELECT *, CAST(NULL AS bigint) AS {way} FROM ({rows})"
        # One variable in two places is spelt alike in both.
        crossed = (
            f"""(c{a} = c{b} AND w{a} <> w{b}
                AND array_contains(all{a}, w{b}) AND array_contains(all{b}, w{a})) IS NOT TRUE"""
            for a, b in combinations(traced, 2)
        )
        selected = ", ".join([*columns_of(shape.size), *ways]) or "one"
        return f"SELECT {selected} FROM ({rows}) WHERE {' AND '.join(crossed) or 'true'}"
