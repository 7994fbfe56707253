"""Write rules as N3, for the EYE reasoner."""

import math
import re
from decimal import Decimal
from functools import cache
from os.path import dirname, join

from ...diagnostics import clip
from ...exported import Export
from ...logic.values import Value, of
from ...rules.form import FRAME, Atom, Body, Call, Not, Rule, Shape, Term, Var
from ...rules.numbering import NIL
from ...standard.names import DECIMAL, DOUBLE, INTEGER, IRI, RDF, XS, Element, abbreviate
from ..exporting.built_ins import TYPES, Form, Row
from ..exporting.clauses import OUR_STEM
from ..exporting.program import Target
from ..exporting.refusals import Refusal
from ..exporting.writer import Writer
from .syntax import EULER, PREFIXES, SWAP

# EYE runs a property under one of these, in place of matching it.
_BUILT_IN = (SWAP, EULER, "http://www.w3.org/2007/rif-builtin-", RDF + "first", RDF + "rest")
_HEADER = "# Run with: eye --nope --quiet --pass DATA THIS-FILE\n"
_HELPER = re.compile(r"rx:(is rx:\w+|\w+)")


class N3Writer(Writer):
    TARGET = Target("N3", "EYE")
    PREFIXES = {name: PREFIXES[name] for name in ("log", "math", "string", "list", "e")}

    def write(self) -> Export:
        self.helpers: set[str] = set()
        facts, rules = [], []
        for shape, row, origin in self.program.facts:
            with self.remarks.about(origin):
                self.origin = origin
                self.note_locals(shape, row, None)
                facts.append(f"{self.statement(shape, row, None)} .\n")
        for step in self.steps:
            for rule in step.rules:
                with self.remarks.about(rule.origin):
                    rules.append(self.comment(rule) + self.rule(rule, step.stratum + 1))
        parts = [_HEADER + self.spelling.declarations(), "".join(dict.fromkeys(facts)), *rules]
        if helpers := _definitions(self.helpers):
            parts.append("# What RIF's built-ins ask of their arguments.\n" + "\n".join(helpers))
        return self.result("\n".join(filter(None, parts)))

    def rule(self, rule: Rule, stratum: int) -> str:
        self.start(rule)
        head = rule.head
        self.note_locals(head.shape, head.terms, head.element)
        lines = self.conditions(rule.body, set(), {}, stratum)
        keys = {
            each.terms[0] for each in rule.body if isinstance(each, Atom) and each.shape == FRAME
        }
        if head.shape == FRAME and isinstance(key := head.terms[0], Var) and key not in keys:
            lines.append(self.is_property(key, head.element))
        conclusion = self.statement(head.shape, head.terms, head.element)
        return "".join(
            ["{\n", *(f"  {line} .\n" for line in lines), f"}} => {{ {conclusion} }} .\n"]
        )

    def statement(self, shape: Shape, terms: tuple[Term, ...], element: Element | None) -> str:
        first, *others = (self.term(each, element) for each in terms)
        if shape != FRAME:
            return f"{first} {self.relation(shape)} ({' '.join(others)})"
        if isinstance(terms[0], int):
            key = self.value(terms[0], element)
            if key.space == IRI and key.text.startswith(_BUILT_IN):
                raise Refusal(
                    f"the property {clip(abbreviate(key.text), 100)}, which EYE would run,", element
                )
        return f"{others[0]} {'a' if terms[0] == self.program.is_a else first} {others[1]}"

    def conditions(
        self, body: Body, bound: set[Var], types: dict[Var, set[str]], stratum: int
    ) -> list[str]:
        lines = []
        for each in body:
            if isinstance(each, Atom):
                lines += self.pattern(each, bound)
            elif isinstance(each, Call):
                lines += self.computation(each, types, stratum)
            else:
                assert isinstance(each, Not)
                known = {variable: set(kinds) for variable, kinds in types.items()}
                inside = " . ".join(self.conditions(each.body, set(bound), known, stratum))
                lines.append(self.negation(inside, stratum))
                continue
            bound |= each.variables
        return lines

    def negation(self, inside: str, stratum: int) -> str:
        """EYE answers this only once the rules with lower numbers, which start at 1, are done."""
        return f"({self.variable(Var('scope'))} {stratum}) e:findall (1 {{ {inside} }} ())"

    def pattern(self, atom: Atom, bound: set[Var]) -> list[str]:
        key = atom.terms[0]
        if atom.shape != FRAME or isinstance(key, int):
            return [self.statement(atom.shape, atom.terms, atom.element)]
        # EYE would run a built-in that the data gave as the key. So it finds the key, and compares.
        found = Var(key.name) if key in bound or key in atom.terms[1:] else key
        lines = [
            self.statement(FRAME, (found, *atom.terms[1:]), atom.element),
            self.is_property(found, atom.element),
        ]
        return lines + [f"{self.variable(found)} log:equalTo {self.variable(key)}"] * (
            found is not key
        )

    def is_property(self, key: Var, element: Element | None) -> str:
        self.differs("any-property", element)
        self.helpers.add("is rx:property")
        return f"{self.variable(key)} rx:is rx:property"

    def form_of(self, row: Row) -> Form:
        return row.n3

    def computation(self, call: Call, types: dict[Var, set[str]], stratum: int) -> list[str]:
        row, arguments = self.call(call, types)
        forms = [TYPES[each.type].n3 for each in arguments if not each.is_known]
        self.helpers.update(_HELPER.findall(" ".join([*forms, row.n3.text])))
        lines = [
            TYPES[each.type].n3.format(self.term(each.term))
            for each in arguments
            if not each.is_known
        ]
        texts = [
            self.term(each.term)
            if isinstance(each.term, Var)
            else self.constant(self.canonical(each, call.element), call.element)
            for each in arguments
        ]
        form = row.n3.text.removeprefix("not ")
        text = form.format(*texts, all=" ".join(texts), r=self.term(call.terms[-1]))
        return [*lines, text if form == row.n3.text else self.negation(text, stratum)]

    def constant(self, value: Value, element: Element | None) -> str:
        if value == NIL or (value.space, value.text) == (IRI, RDF + "nil"):
            raise Refusal("the empty list", element, "EYE takes () and rdf:nil for two things")
        return super().constant(value, element)

    def typed(self, value: Value, element: Element | None) -> str:
        """EYE turns these types into numbers of its own, and knows only their usual spellings."""
        if value.space not in (INTEGER, DECIMAL, DOUBLE, XS + "float", XS + "boolean"):
            return super().typed(value, element)
        number, text = value.native, of(value.native).text
        if isinstance(number, Decimal) and Decimal(repr(float(number))) != number:
            raise Refusal(f"the decimal {clip(text)}, which EYE would round,", element)
        if isinstance(number, float):
            if not math.isfinite(number):
                raise Refusal(f"the number {text}", element)
            self.differs("floats", element)
            return self.literal(text, value.space)
        return text + ".0" * ("." in value.text and "." not in text and abs(number) < 2**53)


def _definitions(wanted: set[str]) -> list[str]:
    """The rules of these helpers, and of those that they use."""
    found = list(wanted)
    for name in found:
        found += set(_HELPER.findall(_helpers()[name])) - set(found)
    return [text for name, text in _helpers().items() if name in found]


@cache
def _helpers() -> dict[str, str]:
    with open(join(dirname(__file__), "helpers.n3"), encoding="utf-8") as file:
        reserved = (
            "^(" + "|".join(each.replace(".", "[.]") for each in (*_BUILT_IN, OUR_STEM)) + ")"
        )
        blocks = file.read().replace("RESERVED", reserved).split("\n\n")
    return {_HELPER.findall(block)[0]: block.rstrip() + "\n" for block in blocks}
