"""The rules and facts of a document, as they run on a graph. Each target starts from this."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...diagnostics import CannotDecide, RifError
from ...dialects.model import Dialect
from ...dialects.naming import dialect_of
from ...logic.digraphs import reachable
from ...logic.imports import Folders
from ...logic.values import symbol
from ...rules.dependencies import Dependencies
from ...rules.form import (
    EQUAL,
    FALSE,
    FRAME,
    MEMBER,
    SHOWN,
    SUBCLASS,
    Aggregate,
    Atom,
    Body,
    Origin,
    Row,
    Rule,
    Shape,
    Var,
    aggregates_in,
    atoms_in,
    leaves,
    negations,
    rewritten,
)
from ...rules.knowledge import Knowledge
from ...rules.loading.assembly import Premises, assemble
from ...standard.names import DO, IRI, RDF, STANDARD_PREFIXES, local_name
from ...syntax.parsed import Parsed
from ...syntax.rdf.graphs import Graph
from .clauses import Clauses
from .refusals import Remarks
from .subqueries import subqueries_in

# Past this many pairs, the closure of ## is left to the target.
_MOST_SUBCLASSES = 100_000


class Fact(NamedTuple):
    shape: Shape
    row: Row
    origin: Origin


class Target(NamedTuple):
    """What a language has, as far as that shapes the rules before they are written."""

    language: str
    engine: str
    aggregates: Collection[str] = ()
    has_constraints: bool = False
    has_any_arity: bool = True  # whether an Or can get an atom of its own
    # Restates the loaded rules in the target's terms, before their Ors are taken apart.
    prepare: "Callable[[list[Rule], Program], list[Rule]]" = lambda rules, _: rules


class Program:
    """A membership is its rdf:type frame here. A `##` stays apart from its rdfs:subClassOf."""

    def __init__(
        self, parsed: Parsed, data: Graph, folders: Folders, dialect: Dialect | None, target: Target
    ) -> None:
        """`data` has the facts that come with the rules."""
        self.parsed, self.target = parsed, target
        self.remarks = remarks = Remarks(target.language, target.engine, parsed.source.name)
        self.knowledge = knowledge = _load(parsed, data, folders, dialect_of(parsed, dialect))
        self.numbering = knowledge.numbering
        self.is_a = self.iri(RDF + "type")
        self.facts, self.rules = self._given_facts(), list[Rule]()
        self._refuse_other_logics()
        if knowledge.profile_imports or knowledge.productions:
            remarks.raise_refusals()
        clauses = Clauses(self.numbering, target.has_any_arity)
        for rule in target.prepare(list(filter(self._is_ordinary, knowledge.rules)), self):
            with remarks.about(rule.origin):
                self.rules += [self._on_a_graph(each) for each in clauses.of(rule)]
        self.rules = [rule for rule in self.rules if not _repeats_a_condition(rule)]
        self._settle_subclasses()
        self.order_rules()

    def order_rules(self) -> None:
        """Find what depends on what. A writer that adds rules asks for this again."""
        for number, rule in enumerate(self.rules):
            rule.number = number
        self.dependencies = Dependencies(self.rules)
        for rule, atom in self.dependencies.negative_cycles():
            holders = (e for e in subqueries_in(rule.body) if atom in atoms_in(e.body))
            what = next((f"the aggregate {each.function}" for each in holders), "a Naf")
            what += " that may depend on its own rule"
            self.remarks.refuse(
                rule.origin.at(atom.element), what, "only stratified rules are exported"
            )

    def iri(self, text: str) -> int:
        return self.numbering.constant(symbol(IRI, text))

    def _given_facts(self) -> list[Fact]:
        found, origin = [], Origin(self.parsed.source.name)
        rows = [
            (n, shape, row) for shape, own in self.knowledge.facts.items() for row, n in own.items()
        ]
        for number, shape, row in sorted(rows, key=lambda each: each[0]):
            # A graph is listed by the number of its first triple.
            origin = self.knowledge.sources.get(number, origin)
            if shape == MEMBER:
                found.append(Fact(FRAME, (self.is_a, *row[::-1]), origin))
            else:
                # A graph's triples stay as they are spelt, like those that a store has already.
                spelt = self.knowledge.spellings.get((shape, row)) if not origin.subject else None
                found += (Fact(shape, each, origin) for each in spelt or [row])
        return found

    def _refuse_other_logics(self) -> None:
        knowledge, refuse = self.knowledge, self.remarks.refuse
        for origin in knowledge.profile_imports:
            hint = "import the graph as Simple, and let the store or engine do its own reasoning"
            refuse(origin, "an import with a profile above Simple", hint)
        blocks = [
            each.origin.at(do)
            for each in knowledge.productions
            if each.origin.element is not None
            for do in each.origin.element.iter(DO)
        ]
        for origin in blocks or [each.origin for each in knowledge.productions]:
            refuse(
                origin, "a production rule", "only rules of the form head :- condition are exported"
            )
        for origin in knowledge.negated.values():
            refuse(origin, "Neg")
        for rule in (each for each in knowledge.rules if not each.is_ours):
            shape, at = rule.head.shape, rule.origin.at(rule.head.element)
            if shape == EQUAL:
                refuse(at, "an equality as a fact or a conclusion")
            elif shape == FALSE and not self.target.has_constraints:
                refuse(at, "a constraint")
            elif shape.is_choice and rule.head.element is not None:
                refuse(at, "an Or in a head")
            for aggregate, what, hint in self._aggregates_with_no_form(rule.body):
                refuse(at.at(aggregate.element), what, hint)
            for negation in (
                negations(rule.body) if knowledge.semantics in ("classical", "minimal") else ()
            ):
                what = "an aggregate" if isinstance(negation, Aggregate) else "Naf"
                refuse(at.at(negation.element), f"{what} under the {knowledge.semantics} semantics")

    def _aggregates_with_no_form(self, body: Body) -> Iterator[tuple[Aggregate, str, str]]:
        """Each with its description and a hint."""
        bodies = [body, *(each.body for each in aggregates_in(body))]
        nafs = (e for own in bodies for e in negations(own) if not isinstance(e, Aggregate))
        # Stores do not agree on what a subquery means inside NOT EXISTS.
        negated = {each for naf in nafs for each in aggregates_in(naf.body)}
        for each in aggregates_in(body):
            assert each.element is not None
            if (name := local_name(each.element)) not in self.target.aggregates:
                yield each, f"the aggregate {name}", ""
            elif each in negated:
                hint = "give it a rule of its own, and negate that rule's conclusion"
                yield each, f"the aggregate {name} inside a Naf", hint

    def _is_ordinary(self, rule: Rule) -> bool:
        """The others are refused already."""
        is_chosen = any(each.shape.is_choice for each, _ in leaves(rule.body))
        is_refused = any(self._aggregates_with_no_form(rule.body))
        is_constraint = rule.head.shape == FALSE and self.target.has_constraints
        return (rule.head.shape.kind in SHOWN or is_constraint) and not is_chosen and not is_refused

    def _on_a_graph(self, rule: Rule) -> Rule:
        def atom(each: Atom) -> Atom:
            is_member = each.shape == MEMBER
            return Atom(FRAME, (self.is_a, *each.terms[::-1]), each.element) if is_member else each

        body = rewritten(rule.body, lambda each: (atom(each) if isinstance(each, Atom) else each,))
        return replace(rule, head=atom(rule.head), body=body)

    def _settle_subclasses(self) -> None:
        """If only facts give `##`, each becomes a rule for its two classes, in place of the axioms.

        The axioms are recursive, and would make every class depend on every other.
        """
        own = [rule for rule in self.rules if not rule.is_ours]
        if any(rule.head.shape == SUBCLASS for rule in own):
            return
        stated = [fact for fact in self.facts if fact.shape == SUBCLASS]
        above: dict[int, list[int]] = {}
        for fact in stated:
            above.setdefault(fact.row[0], []).append(fact.row[1])
        closure: list[Fact] = []
        for sub, origin in {fact.row[0]: fact.origin for fact in stated}.items():
            closure += [
                Fact(SUBCLASS, (sub, n), origin) for n in sorted(reachable(above, above[sub]))
            ]
            if len(closure) > _MOST_SUBCLASSES:
                return
        is_asked = any(atom.shape == SUBCLASS for rule in own for atom, _ in leaves(rule.body))
        key = self.iri(STANDARD_PREFIXES["rdfs"] + "subClassOf")
        self.facts = [fact for fact in self.facts if fact.shape != SUBCLASS] + closure * is_asked
        self.facts += [Fact(FRAME, (key, *fact.row), fact.origin) for fact in closure]
        self.rules = own
        for fact in stated:
            member = Var("x")
            below, over = (Atom(FRAME, (self.is_a, member, each)) for each in fact.row)
            self.rules += [Rule(over, (below,), fact.origin)] * (below.terms != over.terms)


def _load(parsed: Parsed, data: Graph, folders: Folders, dialect: Dialect) -> Knowledge:
    # The rules will run on a graph, which links # and ## to RDF's words.
    premises = Premises(parsed, [data], folders, "simple", dialect.semantics.models, {}, dialect)
    try:
        return assemble(premises, None, purpose="an export")[0]
    except CannotDecide as error:
        raise RifError(
            replace(each, code="no-form", hint="") for each in error.diagnostics
        ) from None


def _repeats_a_condition(rule: Rule) -> bool:
    head = rule.head.shape, rule.head.terms
    return any(isinstance(each, Atom) and (each.shape, each.terms) == head for each in rule.body)
