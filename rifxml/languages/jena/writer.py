"""Write rules for Jena's GenericRuleReasoner, in its default mode.

There, forward rules run to their end first, and noValue in a backward rule sees just what they
gave. So the two kinds are two strata.
"""

import re
from collections.abc import Iterator

from ...exported import Export
from ...rules.dependencies import pattern_of
from ...rules.form import FRAME, Atom, Call, Literal, Not, Rule, Shape, Term, Var, leaves
from ..exporting.clauses import OUR_STEM
from ..exporting.idioms import Idioms
from ..exporting.program import Program, Target
from ..exporting.sorts import Sort
from ..importing.annotations import LABEL
from .calls import IDIOMS, JenaCalls
from .lists import with_items_matched
from .negations import MARK, Negations

_HEADER = "# For Jena's GenericRuleReasoner, in its default mode, hybrid.\n"
_WIDTH = 100


def _prepared(rules: list[Rule], program: Program) -> list[Rule]:
    return with_items_matched(Idioms(IDIOMS, program.numbering).in_rules(rules), program)


class JenaWriter(JenaCalls):
    TARGET = Target("Jena", "Jena", prepare=_prepared)

    def __init__(self, program: Program) -> None:
        self.is_stratified = not any(program.dependencies.negative_cycles())
        negations = Negations(program.numbering)
        if self.is_stratified:
            program.rules = [each for rule in program.rules for each in negations.simplified(rule)]
            program.order_rules()
        super().__init__(program)
        shapes = (*(each.shape for each in program.facts), *(r.head.shape for r in program.rules))
        # The properties of the triples that stand for other facts.
        self.helpers = dict.fromkeys(key for e in shapes if e != FRAME for key in self.keys(e))

    def write(self) -> Export:
        if not self.is_stratified:
            self.remarks.raise_refusals()
        backward, facts, rules = self.backward_rules(), [], []
        for shape, row, origin in self.program.facts:
            with self.remarks.about(origin):
                self.origin, self.names = origin, {}
                self.note_locals(shape, row, None)
                making, triples = self.conclusion(Atom(shape, row))
                facts.append(" ".join([*making, "->", *triples, ".\n"]))
        for rule in (each for step in self.steps for each in step.rules):
            with self.remarks.about(rule.origin):
                rules.append(self.comment(rule) + self.rule(rule, rule in backward))
        # Without tables, a backward rule that is recursive has no end.
        facts += ["-> tableAll() .\n"] * bool(backward)
        parts = _HEADER + self.spelling.declarations(), "".join(dict.fromkeys(facts)), *rules
        return self.result("\n".join(filter(None, parts)))

    def backward_rules(self) -> set[object]:
        """Those that negate what rules give, and all that depend on them."""
        dependencies = self.program.dependencies
        # A rule with no triple would run among the facts, before some of them.
        negating = [
            (rule, atom)
            for rule, atom in dependencies.negated
            if dependencies.edges[pattern_of(atom)]
            or not any(isinstance(e, Atom) for e in rule.body)
        ]
        found: set[object] = set(dependencies.needing(rule for rule, _ in negating))
        for rule, atom in (each for each in negating if pattern_of(each[1]) in found):
            what = "a Naf of what depends on another Naf of derived facts"
            hint = "Jena has only two strata, its forward and its backward rules"
            self.remarks.refuse(rule.origin.at(atom.element), what, hint)
        return found

    def rule(self, rule: Rule, is_backward: bool) -> str:
        self.start(rule)
        self.variables, head = self.sorts.variables(rule.body, {}), rule.head
        for atom, negated in leaves(rule.body):
            if isinstance(atom, Atom) and atom.shape == FRAME and (negated or is_backward):
                is_safe = self.sorts.is_always_a_triple(atom) or self.is_no_literal(atom.terms[1])
                self.differs("subjects" * (not is_safe), atom.element)
        body, bound = list[str](), set[Var]()
        for each in rule.body:
            body += self.condition(each, bound if body else None)
            bound |= each.variables if isinstance(each, Atom) else set()
        if head.shape.kind != MARK:
            self.note_locals(head.shape, head.terms, head.element)
        making, triples = self.conclusion(head)
        name = [f"{each}:" for each in [self.name(rule)] if each]
        if is_backward:
            # It can have only one triple as its head.
            return "".join(_laid_out([*name, f"{each} <-", *body, *making]) for each in triples)
        return _laid_out([*name, *body, *making, "-> " + " ".join(triples)])

    def is_no_literal(self, term: Term) -> bool:
        return isinstance(term, Var) and Sort.LITERAL not in self.variables.get(term, Sort.LITERAL)

    def name(self, rule: Rule) -> str:
        iri, annotations = self.annotations(rule)
        labels = (
            value[1]
            for key, value in annotations
            if key == LABEL.text and value.kind in ("string", "text")
        )
        return re.sub(r"[^\w.-]+", "_", next(labels, "") or re.split("[#/:]", iri)[-1])

    def keys(self, shape: Shape) -> list[str]:
        """As in SPARQL, a fact that is no frame is a node, with a property for each term."""
        if shape.kind == MARK:
            return [self.iri(OUR_STEM + MARK)]
        arguments = (self.iri(f"{OUR_STEM}arg{number}") for number in range(1, shape.size))
        return [self.relation(shape), *arguments]

    def triples(self, atom: Atom, node: Var) -> list[str]:
        texts = [self.term(each, atom.element) for each in atom.terms]
        if atom.shape == FRAME:
            return [f"({texts[1]} {texts[0]} {texts[2]})"]
        pairs = zip(self.keys(atom.shape), texts, strict=False)
        return [f"({self.variable(node)} {key} {text})" for key, text in pairs]

    def conclusion(self, atom: Atom) -> tuple[list[str], list[str]]:
        """The built-in that makes its node, if it needs one, and then its triples."""
        triples = self.triples(atom, node := Var("node"))
        if atom.shape == FRAME:
            return [], triples
        if atom.shape.kind == MARK and any(
            self.may_be(each, Sort.LITERAL, self.variables) for each in atom.terms[1:]
        ):
            self.differs("spelling", atom.element)
        terms = [self.variable(node), self.keys(atom.shape)[0], *map(self.term, atom.terms)]
        return [f"makeSkolem({', '.join(terms)})"], triples

    def condition(self, literal: Literal, bound: set[Var] | None) -> Iterator[str]:
        """`bound` has the variables of the triples before it, if there are any."""
        if isinstance(literal, Call):
            yield from self.computation(literal)
        elif isinstance(literal, Not):
            yield from self.negation(literal)
        elif isinstance(literal, Atom):
            if literal.shape == FRAME and bound is not None and (first := _binding(literal, bound)):
                yield from self.triples(first, Var())
            yield from self.triples(literal, Var("node"))
            if literal.shape == FRAME and isinstance(key := literal.terms[0], Var):
                yield from (f"notEqual({self.variable(key)}, {each})" for each in self.helpers)

    def negation(self, negation: Not) -> Iterator[str]:
        (only,) = negation.body
        if isinstance(only, Atom):
            making, (triple,) = self.conclusion(only)
            yield from (*making, f"noValue{triple}")
        elif isinstance(only, Call):
            is_identity = only.kind == "same"
            yield from self.identity(only, False) if is_identity else self.idiom("notEqual", only)


def _binding(frame: Atom, bound: set[Var]) -> Atom | None:
    """Jena throws if a later triple has a new variable twice. This one can bind it first."""
    terms, new = frame.terms, frame.variables - bound
    once = tuple(Var("any") if e in new and e in terms[:n] else e for n, e in enumerate(terms))
    return Atom(FRAME, once, frame.element) if once != terms else None


def _laid_out(parts: list[str]) -> str:
    text = " ".join(parts)
    return "[" + (text if len(text) <= _WIDTH - 2 else "\n  ".join(parts)) + "]\n"
