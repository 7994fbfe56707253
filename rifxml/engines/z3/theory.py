"""The premises in one of Z3's solvers, and the questions that can be put to it."""

import time

import z3

from ...diagnostics import CannotDecide
from ...logic.values import symbol
from ...rules.calls import Computer
from ...rules.form import FRAME, MEMBER, PROPOSITION, Atom, Origin, Row, Rule, Shape, Var
from ...rules.knowledge import Knowledge
from ...rules.term_shapes import bags
from ...standard import names as tags
from ...standard.names import IRI, RDF, STANDARD_PREFIXES, Element, local_name
from ..supervision.watch import OutOfBounds, Watch
from .encoding import Encoder
from .formula_terms import symmetries, ties
from .language import Language, Term
from .sorts import SortPredicates
from .strangers import strangers
from .truth import Expr, Truth, TruthValues, alike, every, is_true

_LINKS = RDF + "type", STANDARD_PREFIXES["rdfs"] + "subClassOf"
_FORMULA_ROLES = "formula", "sentence", "if", "then", "pattern"
# The seconds for each of the first searches, for any model and for a small one in turn.
_TURNS = 0.1, 0.5, 2.5
# A small model has only the ground terms, if those are few, and some spare elements.
_FEW_TERMS, _SPARE_ELEMENTS = 200, 3


class Theory:
    """The models of the premises: the structures in which they are t.

    FLD asks that a conclusion be at least as true as the premises in each intended structure.
    Here those are all the models, so it has to be t in each.
    """

    def __init__(
        self, knowledge: Knowledge, goal: Rule | None, computer: Computer, watch: Watch, twins: int
    ) -> None:
        self.knowledge, self.watch, self.solver = knowledge, watch, z3.Solver()
        documents = [*knowledge.formulas, *filter(None, [knowledge.question])]
        trees = [each.subject.logic for each in documents]
        self.tells_truth = any(map(_is_formula, (v for each in trees for v in each.iter(tags.VAR))))
        has_equality = any(next(each.iter(tags.EQUAL), None) is not None for each in trees)
        # Only these can show that the atom p(a) and the term p(a) are one element.
        has_one_call = self.tells_truth or (has_equality and any(map(_has_formula_terms, trees)))
        self.values = TruthValues(knowledge.truth_values)
        self.language = language = Language(computer, self.values, has_one_call, twins)
        language.has_equality = has_equality
        self.sorts = SortPredicates(language, knowledge)
        self.encoders = [Encoder(self.sorts, knowledge, each) for each in documents]
        is_a, within = (knowledge.numbering.constant(symbol(IRI, each)) for each in _LINKS)
        self.links = is_a, within
        # A Neg among the facts is among the sentences too.
        self.facts = {shape: rows for shape, rows in knowledge.facts.items() if not shape.negated}
        self.premises: dict[Expr, Origin] = {}
        for encoder in self.encoders[: len(knowledge.formulas)]:
            for sentence in encoder.translator.subject.sentences():
                marker = z3.FreshBool()
                self.premises[marker] = encoder.translator.origin.at(sentence)
                self.solver.add(z3.Implies(marker, is_true(encoder.sentence(sentence))))
        for shape, rows in self.facts.items():
            self.solver.add([is_true(language.fact(shape, row)) for row in rows])
        self.answers: list[Expr] = []
        self.question = goal and self.encode(goal)

    def finish(self) -> None:
        language, add = self.language, self.solver.add
        # Each of these can make the terms that those after it speak of.
        add(*ties(language))
        add(language.axioms(self.knowledge.has_graph, self.links))
        add(*symmetries(language))
        add(*self.sorts.axioms())
        # Every structure has a true equation and a false one, for such a variable to be.
        for value in ("t", "f") if self.tells_truth else ():
            add(alike(language.truth(PROPOSITION, language.variables(1)), self.values.named(value)))
        whole = {shape for shape in language.applied if not bags(shape)}
        self.strangers = strangers(self.sorts, self.tells_truth, whole)

    def encode(self, goal: Rule) -> Expr:
        if self.knowledge.question is None:
            return is_true(self.graph([each for each in goal.body if isinstance(each, Atom)]))
        encoder = self.encoders[-1]
        subject = encoder.translator.subject
        terms = (each.element for each in goal.head.terms if isinstance(each, Var))
        asked = [each for each in terms if each is not None]
        self.answers = list(map(encoder.variable, asked))
        whole = self.values.meet(list(map(encoder.formula, subject.sentences())))
        anonymous = [each for each in subject.variables.free if each not in asked]
        return every(
            [*encoder.guards(asked), is_true(encoder.quantified(tags.EXISTS, anonymous, whole))]
        )

    def graph(self, triples: list[Atom]) -> Truth:
        language = self.language
        blanks = {each: language.variable() for atom in triples for each in atom.variables}
        rows = (
            [language.term(t) if isinstance(t, int) else Term(blanks[t]) for t in atom.terms]
            for atom in triples
        )
        whole = self.values.meet(
            [language.atom(atom.shape, row) for atom, row in zip(triples, rows, strict=True)]
        )
        return self.values.exists(list(blanks.values()), [], whole)

    def allows(self, formula: Expr, seconds: float = 1e6) -> bool | None:
        """Whether it holds in some model of the premises. If not, `used` has those in the way."""
        end = min(time.monotonic() + seconds, self.watch.deadline)
        # Left to itself, Z3 can go on making new elements where a few would do.
        for turn in _TURNS if len(self.language.ground) <= _FEW_TERMS else ():
            if (allowed := self.check(formula, min(turn, end - time.monotonic()))) is not None:
                return allowed
            if self.check(z3.And(formula, self.is_small()), min(turn, end - time.monotonic())):
                return True
        return self.check(formula, end - time.monotonic())

    def is_small(self) -> Expr:
        """That there are only a few more elements than those at hand."""
        language = self.language
        thing, *spare = (each.expr for each in language.variables(1 + _SPARE_ELEMENTS))
        elements = [*language.ground.values(), *language.twins, *spare]
        return z3.ForAll([thing], z3.Or([thing == each for each in elements]))

    def check(self, formula: Expr, seconds: float) -> bool | None:
        self.solver.set("timeout", max(int(seconds * 1000), 1))
        self.solver.push()
        self.solver.add(formula)
        result = self.solver.check(*self.premises)
        if result == z3.unsat:
            core = set(self.solver.unsat_core())
            self.used = [origin for marker, origin in self.premises.items() if marker in core]
        self.model = self.solver.model() if result == z3.sat else None
        self.excuse = self.solver.reason_unknown()
        self.solver.pop()
        return None if result == z3.unknown else result == z3.sat

    def must_allow(self, formula: Expr, origin: Origin) -> bool:
        if (allowed := self.allows(formula)) is not None:
            return allowed
        if "timeout" in self.excuse or "cancel" in self.excuse:
            raise OutOfBounds("time")
        message = f"Z3 found neither a proof nor a model against it: {self.excuse}"
        raise CannotDecide([origin.say("cannot-decide", message)])

    def individuals(self) -> list[int]:
        found = {each: None for encoder in self.encoders for each in encoder.individuals}
        given = (
            n
            for s, rows in self.facts.items()
            for row in rows
            for n in row[s.is_keyed and s != MEMBER :]
        )
        return list(found | dict.fromkeys(given))

    def kinds(self) -> dict[tuple[Shape, int | None], None]:
        found = {each: None for encoder in self.encoders for each in encoder.kinds}
        found |= {(s, row[0]): None for s, rows in self.facts.items() if s.is_keyed for row in rows}
        if self.knowledge.has_graph:
            found |= dict.fromkeys([(MEMBER, None), *((FRAME, key) for key in self.links)])
        # A member of one class may be in any other.
        return {(shape, None if shape == MEMBER else key): None for shape, key in found}

    def answer(self, row: Row) -> Expr:
        values = (self.language.term(each).expr for each in row)
        return z3.substitute(self.question, *zip(self.answers, values, strict=True))


def _is_formula(element: Element) -> bool:
    return (role := element.getparent()) is None or local_name(role) in _FORMULA_ROLES


def _has_formula_terms(tree: Element) -> bool:
    """Whether it has a term that could be true."""
    return not all(map(_is_formula, tree.iter(tags.EXPR, tags.FRAME, *tags.OPERATORS)))
