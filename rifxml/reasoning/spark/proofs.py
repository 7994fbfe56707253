"""Follow violations back to the data, all at once and one rule at a time.

The prover of one machine looks each fact up by itself, and on a cluster each look is a job.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ...diagnostics.limits import MAX_ON_THE_DRIVER, MAX_RULE_STATES, MAX_STEPS_BACK
from ...diagnostics.stages import announce
from ...engines.matching import Binding, Move
from ...logic.values import symbol
from ...rules.dependencies import Heads
from ...rules.form import (
    FRAME,
    OURS,
    Aggregate,
    Atom,
    Body,
    Fact,
    Not,
    Or,
    Origin,
    Row,
    Rule,
    Shape,
    Term,
    Var,
    conjunctions,
)
from ...rules.printing import prefixed_terms
from ...standard.names import LOCAL
from ...store.rows import columns_of
from ..active_domain import is_of_the_domain
from ..proofs.prover import Option, Prover, condition_text
from ..spellings import Tracer
from .model import ClusterModel
from .planning import helper
from .terms import as_codes

# The instances of one rule that are tried for one fact. Most may go round in a circle.
_TRIED = 20
# The instances among which one is chosen to show that a constraint is broken.
_EXAMPLES = 1000


class _Instance(NamedTuple):
    """One way in which a rule with no Or gives a fact."""

    fact: Fact
    rule: Rule
    moves: list[Move]

    @property
    def premises(self) -> list[Fact]:
        return [Fact(e.literal.shape, e.row) for e in self.moves if isinstance(e.literal, Atom)]


class _AsGiven(Tracer):
    """Spells a given fact as it is given, and traces no other."""

    def one(self, fact: Fact) -> Row:
        return next(iter(self.analysis.knowledge.spellings_of(fact).values()), fact.row)


class ClusterProver(Prover):
    """`is_cut_short` if there are more instances of the constraints than it has listed."""

    model: ClusterModel

    def __init__(self, model: ClusterModel) -> None:
        self.knowledge = model.analysis.knowledge
        super().__init__(model, False, prefixed_terms(self.knowledge), [], [])
        self.tracer, self.is_cut_short = _AsGiven(model), False
        self.moves: dict[Option, list[Move]] = {}
        self.rules = list(dict.fromkeys(each.rule for each in model.rounds.plan.clauses))

    def violations(self, constraints: list[Rule], only_one: bool) -> list[int]:
        """The step of each instance of these constraints, or of the first."""
        roots: dict[object, _Instance] = {}
        most = _EXAMPLES if only_one else MAX_ON_THE_DRIVER
        every = self.instances([(rule, ()) for rule in constraints], {}, most)
        for each in every[:1] if only_one else every:
            # It is the same for a pair in both orders.
            values = frozenset(each.moves[0].binding.values() if each.moves else ())
            goal = Fact(Shape("goal", 0, (str(len(roots)),)), ())
            roots.setdefault(
                (each.rule.number, frozenset(each.premises), values), each._replace(fact=goal)
            )
        is_cut_short = self.is_cut_short
        self.follow(list(roots.values()))
        self.is_cut_short = is_cut_short
        found = [(each.rule, self.write(each.fact)) for each in roots.values()]
        # A constraint that is broken is told, even if none of its instances was listed.
        listed = {rule.number for rule, _ in found}
        found += [(rule, []) for rule in constraints if rule.number not in listed]
        return [self.draft("Or()", "broken", rule.origin, steps) for rule, steps in found]

    def follow(self, instances: list[_Instance]) -> None:
        """Until each is proved from given facts, or the steps are spent."""
        wanted: dict[Fact, Origin] = {}
        for step in range(MAX_STEPS_BACK + 1):
            announce(f"following the violations back, step {step + 1}")
            for each in instances:
                self.moves[option := Option(each.fact, [*each.premises], each.rule)] = each.moves
                self.offer(option)
            unproved = (each for each in instances if each.fact not in self.proved)
            new = {f: e.rule.origin for e in unproved for f in e.premises if f not in wanted}
            wanted |= new
            derived = self.without_the_given(new)
            roots = (e.goal for e in self.moves if e.goal not in wanted)
            if step == MAX_STEPS_BACK or all(map(self.proved.__contains__, roots)) or not derived:
                break
            instances = self.giving(derived)
        # The last ones are the deepest, and with those the others keep what is known of them.
        for fact, origin in reversed(wanted.items()):
            if fact not in self.proved:
                shown = [self.text(fact)] * self.is_shown(fact)
                self.steps[fact] = [self.draft(text, "unexplained", origin, ()) for text in shown]
                self.offer(Option(fact, [], None))

    def without_the_given(self, facts: Iterable[Fact]) -> list[Fact]:
        """Those are proved. The driver's knowledge gets the ones that executors have read."""
        facts, derived = list(facts), []
        for row, source in self.model.data.sources_of([e.row for e in facts if e.shape == FRAME]):
            self.knowledge.add_fact(FRAME, row, source)
        for fact in facts:
            if is_of_the_domain(fact.shape) or fact.row in self.knowledge.facts.get(fact.shape, ()):
                self.offer(Option(fact, [], None))
            else:
                derived.append(fact)
        return derived

    def giving(self, facts: list[Fact]) -> list[_Instance]:
        """Some instances of each rule that gives one of these facts."""
        by_shape: dict[Shape, list[Row]] = {}
        for shape, row in facts:
            by_shape.setdefault(shape, []).append(row)
        helpers = {shape: helper(shape.size) for shape in by_shape}
        heads = Heads(self.rules)
        rules = dict.fromkeys(rule for fact in facts for rule in heads.fitting(fact))
        asked = [(e, (Atom(helpers[e.head.shape], e.head.terms),)) for e in rules]
        tables = {helpers[s]: self.model.data.table_of(s, rows) for s, rows in by_shape.items()}
        seeds = {shape: f"SELECT * FROM {table}" for shape, table in tables.items()}
        return self.instances(asked, seeds, MAX_ON_THE_DRIVER)

    def instances(
        self, rules: Sequence[tuple[Rule, Body]], seeds: dict[Shape, str], most: int
    ) -> list[_Instance]:
        """Each rule comes with the conditions that say which of its instances are wanted."""
        every = (
            (replace(r, body=body), more) for r, more in rules for body in conjunctions(r.body)
        )
        ways = list(islice(every, MAX_RULE_STATES))
        if not ways:
            return []
        # One relation has them all: the number of a way, its head, and then its variables.
        variables = [_variables(rule) for rule, _ in ways]
        first = 1 + max(len(rule.head.terms) for rule, _ in ways)
        shape = helper(first + max(map(len, variables)))
        marks = [self.numbering.constant(symbol(LOCAL, f"way-{n}", OURS)) for n in range(len(ways))]
        listing = []
        for mark, (rule, more), own in zip(marks, ways, variables, strict=True):
            terms = self.padded([*self.padded([mark, *rule.head.terms], first), *own], shape.size)
            listing.append(replace(rule, head=Atom(shape, terms), body=(*more, *rule.body)))
        self.model.heads_of(listing, seeds)
        rows = self.fetched(shape, first if seeds else 0, most)
        self.is_cut_short = len(rows) > most or next(every, None) is not None
        found = []
        for row in sorted(rows[:most], key=lambda e: (e[0], self.numbering.order_of(e[1:]))):
            number = marks.index(row[0])
            binding: Binding = dict(zip(variables[number], row[first:], strict=False))
            found.append(self.instance_of(ways[number][0], binding))
        return found

    def padded(self, terms: list[Term], size: int) -> tuple[Term, ...]:
        return *terms, *[self.numbering.nil] * (size - len(terms))

    def fetched(self, shape: Shape, first: int, most: int) -> list[Row]:
        """With `first` columns that are a way and a fact, only some rows for each of those."""
        if not (query := self.model.rounds.derived(shape)):
            return []
        columns = columns_of(shape.size)
        if first:
            window = f"PARTITION BY {', '.join(columns[:first])} ORDER BY {', '.join(columns)}"
            ranked = f"SELECT *, row_number() OVER ({window}) AS rank FROM ({query})"
            query = f"SELECT * FROM ({ranked}) WHERE rank <= {_TRIED}"
        query = f"SELECT {as_codes(columns)} FROM ({query}) LIMIT {most + 1}"
        return [tuple(map(int, row)) for (row,) in self.model.data.terms.fetched(query)]

    def instance_of(self, rule: Rule, binding: Binding) -> _Instance:
        def row_of(terms: Iterable[Term]) -> Row:
            return tuple(
                binding.get(e, self.numbering.nil) if isinstance(e, Var) else e for e in terms
            )

        rows = (() if isinstance(each, Not | Or) else row_of(each.terms) for each in rule.body)
        moves = [Move(each, row, binding, ()) for each, row in zip(rule.body, rows, strict=True)]
        return _Instance(
            Fact(rule.head.shape, tuple(map(int, row_of(rule.head.terms)))), rule, moves
        )

    def moves_of(self, fact: Fact) -> list[Move]:
        return self.moves.get(self.proved[fact], [])

    def is_shown(self, fact: Fact) -> bool:
        return not fact.shape.is_helper and super().is_shown(fact)

    def aggregated(
        self, aggregate: Aggregate, binding: Binding, result: int, origin: Origin
    ) -> int:
        """Its members stay on the cluster."""
        group = {each: binding[each] for each in aggregate.groups}
        text = condition_text(origin, aggregate.element, group, self.terms)
        text += f" = {self.terms.term(result)}"
        return self.draft(text, "aggregated", origin.at(aggregate.element), ())


def _variables(rule: Rule) -> list[Var]:
    """Those of a rule with no Or, but for the bags of its aggregates, which may be large."""
    bags = {each.bag for each in rule.body if isinstance(each, Aggregate)}
    return sorted({variable for each in rule.body for variable in each.variables} - bags)
