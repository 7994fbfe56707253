"""How the derived facts on a cluster are spelt: as the facts were that they are copied from.

Rules run on values. If some value has several spellings, more clauses carry those along, but only
for the rows that hold such a value. Two equal lists of a graph are two spellings too.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ...engines.sql.joins import unifier
from ...rules.form import FRAME, SAME, Shape, Term, Var, resolved, variables_in
from ...rules.loading.lists import LINKS
from ...rules.plan import Clause, Plan, Stratum, Use
from ...rules.printing import prefixed_terms
from ...store.rows import columns_of
from ..active_domain import is_of_the_domain
from .model import ClusterModel
from .planning import Numbered, helper, takes_apart
from .reading import ways_of
from .rounds import columns_in

# The way of a value that has only one, or whose source is not known.
_ANY = Numbered(1)


class _Helpers(NamedTuple):
    """Of one relation, for its rows that hold a value with several spellings."""

    marked: Shape  # all those rows
    given: Shape  # a given one is spelt only as it is given
    spelt: Shape  # each once for each spelling, with the ways after the numbers


class Spellings:
    """Those of the facts of some shapes."""

    def __init__(self, model: ClusterModel, shapes: list[Shape]) -> None:
        self.model, self.rounds, self.data = model, model.rounds, model.data
        self.terms = prefixed_terms(model.analysis.knowledge)
        self.sites = {site.told: site for site in self.rounds.plan.sites}
        self.links = [self.terms.numbering.numbers.get(each) for each in LINKS]
        self.helpers: dict[Shape, _Helpers] = {}
        self.pending: list[Shape] = []
        if not (words := self.data.terms.words).is_ambiguous:
            return
        query = f"SELECT number FROM {words.sql} WHERE is_ambiguous AND is_default"
        self.ambiguous = self.data.cluster.table(query).sql
        self.constants = self.ambiguous_constants()
        for shape in shapes:
            self.helpers_of(shape)
        clauses = self.rounds.plan.clauses
        wanted = (each for shape in self.pending for each in clauses if each.head.shape == shape)
        stratum = Stratum([copy for each in wanted for copy in self.carrying(each)])
        self.rounds.run_also(Plan([stratum]), dict(self.seeds(stratum)))

    def ambiguous_constants(self) -> set[int]:
        """The numbers of those in the clauses."""
        uses = (use for each in self.rounds.plan.clauses for use in (each.head, *each.body))
        constants = {term for use in uses for term in use.terms[: use.shape.size]}
        numbers = (self.data.lexicon.number(each) for each in constants if isinstance(each, int))
        query = (
            f"SELECT number FROM {self.ambiguous} WHERE {self.data.terms.among('number', numbers)}"
        )
        return {number for (number,) in self.data.cluster.rows(query)}

    def helpers_of(self, shape: Shape) -> _Helpers:
        if shape not in self.helpers:
            self.helpers[shape] = _Helpers(*map(helper, (shape.size, shape.size, 2 * shape.size)))
            self.pending.append(shape)
        return self.helpers[shape]

    def carrying(self, clause: Clause) -> Iterator[Clause]:
        """Clauses that take up the ways of one source after another, and so spell the head.

        An instance joins them at the first source that holds such a value.
        """
        head, sources, equal = clause.head, self.sources(clause), unifier(clause.body)
        ways = {source: Var() for source in sources.values()}

        def way_of(term: Term) -> Term | None:
            if term in sources:
                return ways[sources[term]]
            constant = resolved(term, equal)
            return None if isinstance(constant, Var) else self.way_of_constant(constant)

        own = self.helpers_of(head.shape)
        head_ways = [_ANY if (way := way_of(each)) is None else way for each in head.terms]
        indexes = list(dict.fromkeys(index for index, _ in ways))
        carried = [*head.terms, *(term for each in indexes for term in clause.body[each].terms)]
        # The conditions of the instances that have joined, and of those that have not.
        joined: list[list[Use]] = []
        others = [list(clause.body)]
        if any(each is not _ANY and not isinstance(each, Var) for each in head_ways):
            joined, others = others, joined
        for index in indexes:
            if len(joined) > 1:
                terms = tuple(dict.fromkeys(each for each in carried if isinstance(each, Var)))
                so_far = Use(helper(len(terms)), terms)
                yield from (Clause(so_far, tuple(body), clause.rule) for body in joined)
                joined = [[so_far]]
            use = clause.body[index]
            taken: dict[int, Term] = {place: e for (at, place), e in ways.items() if at == index}
            # A list's parts are spelt as in that very list.
            whole = self.whole_in(use)
            if whole is not None and (way := way_of(use.terms[whole])) is not None:
                taken[whole] = way
            carried += taken.values()
            plain = [Use(self.helpers_of(use.shape).marked, use.terms, negated=True)]
            plain += (Use(SAME, (way, _ANY)) for way in taken.values() if isinstance(way, Var))
            places = (taken.get(place, Var()) for place in range(len(use.terms)))
            spelt = Use(self.helpers_of(use.shape).spelt, (*use.terms, *places))
            joined = [[*e, spelt] for e in joined + others] + [[*e, *plain] for e in joined]
            others = [[*each, *plain] for each in others]
        is_new = [Use(own.given, head.terms, negated=True)] * bool(self.model.given.get(head.shape))
        for body in joined:
            yield Clause(Use(own.spelt, (*head.terms, *head_ways)), (*body, *is_new), clause.rule)

    def way_of_constant(self, constant: int) -> Term:
        code = self.data.lexicon.code(constant)
        return Numbered(code.way) if code.number in self.constants else _ANY

    def whole_in(self, use: Use) -> int | None:
        """The place of the list or function term, if a condition gives the parts of one."""
        if site := self.sites.get(use.shape):
            return site.inputs[0] if takes_apart(site) else None
        return 1 if use.shape == FRAME and use.terms[0] in self.links else None

    def sources(self, clause: Clause) -> dict[Term, tuple[int, int]]:
        """A condition and a place, for each variable of the head and each list that has one."""
        found: dict[Term, tuple[int, int]] = {}
        pending = [each for each in clause.head.terms if isinstance(each, Var)]
        for variable in pending:
            if variable not in found and (source := self.source(clause, variable)):
                use = clause.body[found.setdefault(variable, source)[0]]
                if (whole := self.whole_in(use)) is not None:
                    pending += variables_in(use.terms[whole : whole + 1])
        return found

    def source(self, clause: Clause, variable: Var) -> tuple[int, int] | None:
        """A fact goes before a call, and of two facts that which shares more with the rule's head.

        A list's own frames come last for that list, since all its spellings have them.
        """
        equal = {variable}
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
            for place in (place for place, each in enumerate(use.terms) if each in equal):
                if site is None or place not in site.inputs:
                    found.append((place == self.whole_in(use), rank, index, place))
        return min(found)[2:] if found else None

    def seeds(self, stratum: Stratum) -> Iterator[tuple[Shape, str]]:
        """The helpers' rows that come from the given facts and from the calls."""
        read = {use.shape for clause in stratum.clauses for use in clause.body}
        for shape, own in self.helpers.items():
            columns, size = columns_of(shape.size), shape.size
            tests = [f"{each} IN (SELECT number FROM {self.ambiguous})" for each in columns]
            is_marked, given = " OR ".join(tests), self.model.given.get(shape)
            ways = ", ".join(f"ways[{place}] AS w{place}" for place in range(size))
            answers = (each["told"] for site, each in self.rounds.answers if site.told == shape)
            told = " UNION ALL ".join(columns_in(each.sql, size, ways) for each in answers)
            spelt = (
                f"if({t}, coalesce(w{n}, {_ANY}), {_ANY}) AS c{size + n}"
                for n, t in enumerate(tests)
            )
            queries = {
                own.marked: (columns, self.model.all_of(shape)),
                own.given: (columns, given),
                own.spelt: ([*columns, *spelt], told or given),
            }
            for relation, (cells, rows) in queries.items():
                if rows and relation in read:
                    yield relation, f"SELECT {', '.join(cells)} FROM ({rows}) WHERE {is_marked}"

    def derived(self, shape: Shape) -> str:
        """A query for the derived facts, once in each spelling. A way is null where any will do."""
        if not (rows := self.rounds.derived(shape)) or not shape.size:
            return rows
        columns, ways = ", ".join(columns_of(shape.size)), ways_of(shape.size)
        if not (spelt := (own := self.helpers.get(shape)) and self.rounds.derived(own.spelt)):
            nulls = ", ".join(f"CAST(NULL AS bigint) AS {each}" for each in ways)
            return f"SELECT {columns}, {nulls} FROM ({rows})"
        found = ", ".join(f"nullif(c{shape.size + n}, {_ANY}) AS {e}" for n, e in enumerate(ways))
        return f"SELECT {columns}, {found} FROM ({rows}) LEFT JOIN ({spelt}) USING ({columns})"
