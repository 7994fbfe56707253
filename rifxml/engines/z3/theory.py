"""The premises in one of Z3's solvers, and the questions that can be put to it."""

import time

import z3

from ...diagnostics import CannotDecide
from ...logic.values import symbol
from ...rules.calls import Computer
from ...rules.form import FRAME, MEMBER, Atom, Origin, Row, Rule, Shape, Var
from ...rules.knowledge import Knowledge
from ...standard.names import IRI, RDF, STANDARD_PREFIXES, Element, local_name
from ..supervision.watch import OutOfBounds, Watch
from .encoding import Encoder
from .language import Language, Term
from .truth import Expr, Truth, TruthValues, is_true

_LINKS = RDF + "type", STANDARD_PREFIXES["rdfs"] + "subClassOf"
_FORMULA_ROLES = "formula", "sentence", "if", "then"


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
        has_one_call = _ties_atoms_to_terms([each.subject.logic for each in documents])
        self.values = TruthValues(knowledge.truth_values)
        self.language = language = Language(computer, self.values, has_one_call, twins)
        self.encoders = [Encoder(language, knowledge, each) for each in documents]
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
        self.question = goal and is_true(self.encode(goal))

    def finish(self) -> None:
        self.solver.add(self.language.axioms(self.knowledge.has_graph, self.links))

    def encode(self, goal: Rule) -> Truth:
        if self.knowledge.question is None:
            return self.graph([each for each in goal.body if isinstance(each, Atom)])
        encoder = self.encoders[-1]
        variables = (each.element for each in goal.head.terms if isinstance(each, Var))
        self.answers = [encoder.variable(each) for each in variables if each is not None]
        return self.values.meet(list(map(encoder.formula, encoder.translator.subject.sentences())))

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
        seconds = min(seconds, self.watch.deadline - time.monotonic())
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


def _ties_atoms_to_terms(trees: list[Element]) -> bool:
    """Whether it can show that the atom p(a) and the term p(a) are one element."""
    tags = {each.tag for tree in trees for each in tree.iter("{*}Equal", "{*}Expr")}
    roles = (each.getparent() for tree in trees for each in tree.iter("{*}Var"))
    return len(tags) == 2 or any(r is None or local_name(r) in _FORMULA_ROLES for r in roles)
