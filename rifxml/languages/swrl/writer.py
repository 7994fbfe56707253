"""Write rules as SWRL, in an ontology in Turtle."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import quote

from lxml import etree

from ...diagnostics import clip
from ...exported import Export
from ...logic.values import Value
from ...rules.form import FALSE, FRAME, Atom, Call, Origin, Rule, Shape, Term, Var
from ...standard.names import IRI, LOCAL, OWL, RDF, RDFS, RIF, SWRL, Element, abbreviate
from ...syntax.rdf.terms import is_iri
from ..exporting.clauses import OUR_STEM
from ..exporting.idioms import Idioms
from ..exporting.program import Program, Target
from ..exporting.refusals import Refusal
from ..exporting.sorts import Sort
from ..importing.formulas import Clause
from ..importing.idioms import all_different
from ..importing.markup import Markup
from .calls import IDIOMS, SwrlAtom, SwrlCalls
from .kinds import INDIVIDUAL, LITERAL, Clash, Kinds
from .model import SWRLB
from .rdf import ARGUMENTS, ATOMS

_VARIABLES = "urn:swrl:var#"
_RESERVED = (RDF, RDFS, OWL, SWRL)
_OF_IDENTITY = {
    OWL + "sameAs": "SameIndividualAtom",
    OWL + "differentFrom": "DifferentIndividualsAtom",
}
_DECLARED = {OWL + "ObjectProperty": INDIVIDUAL, OWL + "DatatypeProperty": LITERAL}
_PLAIN_CLASSES = [OWL + name for name in ("Thing", "Nothing", "NamedIndividual")]
_PROPERTY = "PropertyAtom"  # until its kind is known


def _prepared(rules: list[Rule], program: Program) -> list[Rule]:
    """An import adds a rule for owl:AllDifferent, which an OWL reasoner does not need."""
    sentence = Markup().sentences([Clause(*all_different(), 0)], "")
    outline = _outline(etree.fromstring(f'<Group xmlns="{RIF}">{sentence}</Group>')[0][0])
    key = program.iri(OWL + "differentFrom")
    own = [
        each
        for each in rules
        if each.head.terms[:1] != (key,)
        or each.origin.element is None
        or _outline(each.origin.element) != outline
    ]
    return Idioms(IDIOMS, program.numbering).in_rules(own)


def _outline(sentence: Element) -> list[tuple[object, ...]]:
    return [(each.tag, len(each), "" if len(each) else each.text) for each in sentence.iter()]


class _Sides(NamedTuple):
    rule: Rule
    body: list[SwrlAtom]
    head: list[SwrlAtom]


class SwrlWriter(SwrlCalls):
    TARGET = Target("SWRL", "Pellet", has_constraints=True, has_any_arity=False, prepare=_prepared)
    PREFIXES = {"rdfs": RDFS, "owl": OWL, "swrl": SWRL, "swrlb": SWRLB, "var": _VARIABLES}

    def write(self) -> Export:
        self.spelling.used -= {"rx", "xs", "rdf", "swrlb"}
        self.sorted, self.classes = Kinds(), dict[str, None]()
        self.properties: dict[str, Origin] = {}
        self.declared: dict[str, None] = {}  # the variables
        self.taken: set[str] = set()  # the IRIs of rules
        self.mixed: set[object] = set()  # the properties that the facts give both kinds
        self.individuals: dict[str, None] = {}
        facts, drafts = self.facts(), list[_Sides]()
        for rule in self.program.rules:
            with self.remarks.about(rule.origin):
                drafts += self.sides(rule)
        rules = []
        for each in _with_heads_joined(drafts):
            with self.remarks.about(each.rule.origin):
                rules.append(self.rule(each))
        declarations = "".join(self.declarations())
        parts = self.spelling.declarations(), declarations, "".join(dict.fromkeys(facts)), *rules
        return self.result("\n".join(filter(None, parts)))

    def declarations(self) -> Iterator[str]:
        yield "[] a owl:Ontology .\n"
        yield from (f"{each} a owl:Class .\n" for each in self.classes)
        for name, origin in self.properties.items():
            if not (kind := self.sorted.of(("property", name))):
                self.remarks.differs("property", origin)
            yield f"{name} a owl:{'Datatype' if kind == LITERAL else 'Object'}Property .\n"
        yield from (f"{each} a owl:NamedIndividual .\n" for each in self.individuals)
        yield from (f"var:{each} a swrl:Variable .\n" for each in self.declared)

    def facts(self) -> list[str]:
        found = []
        for shape, row, origin in self.program.facts:
            with self.remarks.about(origin):
                self.origin = origin
                self.note_locals(shape, row, None)
                found.append(self.fact(shape, row))
        return found

    def fact(self, shape: Shape, row: tuple[int, ...]) -> str:
        if shape != FRAME:
            _, predicate, (owner, *value) = self.sorted_out(self.atom(Atom(shape, row)), None, None)
            rest = f"{predicate} {self.text(value[0])}" if value else f"a {predicate}"
            return f"{self.text(owner)} {rest} .\n"
        key, _, value_ = (self.value(each, None) for each in row)
        if key.space != IRI or self.is_literal(row[1]):
            raise Refusal("a frame that is no triple")
        name = self.term(row[0])
        if row[0] == self.program.is_a and value_.text in _DECLARED:
            self.join(("property", self.term(row[1])), _DECLARED[value_.text], None)
        elif key.text.startswith((RDFS, OWL)) and key.text not in (
            RDFS + "label",
            RDFS + "comment",
        ):
            self.differs("owl")
        elif not key.text.startswith(_RESERVED):
            # It may be an annotation, which can have both kinds.
            try:
                kind = LITERAL if self.is_literal(row[2]) else INDIVIDUAL
                self.sorted.join(("property", name), kind)
            except Clash:
                self.mixed.add(("property", name))
        verb = "a" if row[0] == self.program.is_a else name
        return f"{self.term(row[1])} {verb} {self.term(row[2])} .\n"

    def is_literal(self, constant: int) -> bool:
        return self.may_be(constant, Sort.LITERAL, {})

    def join(self, one: object, other: object, element: Element | None) -> None:
        try:
            if one in self.mixed:
                raise Clash
            self.sorted.join(one, other)
        except Clash:
            is_property = isinstance(one, tuple) and one[0] == "property"
            what = f"the property {one[1]}" if isinstance(one, tuple) and is_property else "a term"
            hint = "OWL keeps the two apart, and only a literal can be given to a built-in"
            raise Refusal(
                f"{what} that stands for individuals and for literals too", element, hint
            ) from None

    def sides(self, rule: Rule) -> list[_Sides]:
        """None if its equations cannot hold."""
        self.start(rule)
        if (unified := self.unified(rule)) is None:
            return []
        self.note_guards(unified.body)
        body: list[SwrlAtom] = []
        for each in unified.body:
            if not isinstance(each, Atom | Call):
                raise Refusal("Naf", each.element, "SWRL has no negation")
            atoms = [self.atom(each)] if isinstance(each, Atom) else list(self.computation(each))
            body += (self.sorted_out(atom, rule, each.element) for atom in atoms)
        head = unified.head
        self.note_locals(head.shape, head.terms, head.element)
        conclusions = (
            [self.sorted_out(self.atom(head), rule, head.element)] if head.shape != FALSE else []
        )
        return [_Sides(rule, body, conclusions)]

    def unified(self, rule: Rule) -> Rule | None:
        """Where two terms have to be the same, one takes the other's place."""
        results = {e.terms[-1] for e in rule.body if isinstance(e, Call) and e.kind == "function"}
        while same := next(
            (e for e in rule.body if isinstance(e, Call) and e.kind == "same"), None
        ):
            old, new = sorted(
                same.terms, key=lambda each: (isinstance(each, int), each not in results)
            )
            if isinstance(old, int) and old != new:
                return None
            if old in results and self.kind(new, same.element) in ("", "numeric"):
                self.differs("equal", same.element)

            def changed(each: Atom | Call, old: Term = old, new: Term = new) -> Atom | Call:
                return replace(
                    each, terms=tuple(new if term == old else term for term in each.terms)
                )

            head = changed(rule.head)
            assert isinstance(head, Atom)
            others = (e for e in rule.body if e is not same)
            rule = replace(
                rule,
                head=head,
                body=tuple(changed(e) if isinstance(e, Atom | Call) else e for e in others),
            )
        return rule

    def atom(self, atom: Atom) -> SwrlAtom:
        shape, (first, *others), element = atom.shape, atom.terms, atom.element
        is_member = shape == FRAME and first == self.program.is_a
        if is_member:
            first = others.pop()
        if shape != FRAME and (shape.kind != "atom" or shape.size not in (2, 3)):
            what = "##" if shape.kind == "subclass" else f"an atom with {len(others)} arguments"
            raise Refusal(what, element, "SWRL has only classes and properties")
        if isinstance(first, Var) or self.is_literal(first):
            raise Refusal(
                f"a {'class' if is_member else 'property'} that is no constant IRI", element
            )
        value = self.value(first, element)
        if shape == FRAME and not is_member and value.text in _OF_IDENTITY:
            self.differs("owl", element)
            return SwrlAtom(_OF_IDENTITY[value.text], "", tuple(others))
        name = self.term(first, element) if shape == FRAME else self.helper(shape, value)
        if shape == FRAME and value.text.startswith(_RESERVED):
            if value.text not in _PLAIN_CLASSES:
                what = f"{clip(abbreviate(value.text), 100)} in a rule"
                raise Refusal(what, element, "to an OWL reasoner it is no class or property")
            self.differs("owl", element)
            name = "owl:Thing" if value.text == OWL + "NamedIndividual" else name
        elif len(others) == 1:
            self.classes[name] = None
        else:
            self.properties.setdefault(name, self.origin.at(element))
        return SwrlAtom("ClassAtom" if len(others) == 1 else _PROPERTY, name, tuple(others))

    def helper(self, shape: Shape, predicate: Value) -> str:
        """An atom is no triple, so its class or property is one of ours."""
        stem = self.relation(shape).strip("<>").rpartition(":")[2]
        own = f"{self.local_stem}{predicate[3]}:" * (predicate.space == LOCAL)
        return f"<{OUR_STEM}{stem}:{quote(own + predicate.text, safe=':/')}>"

    def sorted_out(self, atom: SwrlAtom, rule: Rule | None, element: Element | None) -> SwrlAtom:
        """Note what the atom shows of the kinds."""
        for place, term in enumerate(atom.terms):
            wanted: object = (
                LITERAL if atom.kind in ("BuiltinAtom", "DataRangeAtom") else INDIVIDUAL
            )
            wanted = ("property", atom.predicate) if atom.kind == _PROPERTY and place else wanted
            if isinstance(term, Var):
                self.join(wanted, (rule, term), element)
            elif isinstance(term, int):
                text = self.term(term, element)
                self.individuals |= {} if rule is None or self.is_literal(term) else {text: None}
                self.join(wanted, LITERAL if self.is_literal(term) else INDIVIDUAL, element)
        return atom

    def text(self, term: Term | str) -> str:
        if not isinstance(term, Var):
            return term if isinstance(term, str) else self.term(term)
        self.declared[name := self.variable(term)[1:]] = None
        return f"var:{name}"

    def rule(self, sides: _Sides) -> str:
        self.origin, self.names = sides.rule.origin, {}
        iri, annotations = self.annotations(sides.rule)
        subject = self.spelling.iri(iri) if is_iri(iri) and iri not in self.taken else "[]"
        self.taken.add(iri)
        lines = [f"{subject} a swrl:Imp"]
        for key, value in annotations:
            with suppress(Refusal):
                lines += [f"{self.spelling.iri(key)} {self.constant(value, None)}"] * is_iri(key)
        for key, atoms in ("body", sides.body), ("head", sides.head):
            inside = "".join(f"\n    {self.written(each)}" for each in atoms)
            lines.append(f"swrl:{key} ({inside}{chr(10) + '  ' if inside else ''})")
        return self.comment(sides.rule) + " ;\n  ".join(lines) + " .\n"

    def written(self, atom: SwrlAtom) -> str:
        kind, terms = atom.kind, list(map(self.text, atom.terms))
        if kind == _PROPERTY:
            has_literals = self.sorted.of(("property", atom.predicate)) == LITERAL
            kind = ("Datavalued" if has_literals else "Individual") + kind
        _, predicate, arguments = ATOMS[kind]
        pairs = [(predicate, atom.predicate)] * bool(predicate) + list(
            zip(arguments, terms, strict=False)
        )
        pairs += [(ARGUMENTS, f"({' '.join(terms)})")] * (not arguments)
        parts = "".join(f" ; {self.spelling.iri(key[1:-1])} {value}" for key, value in pairs)
        return f"[ a swrl:{kind}{parts} ]"


def _with_heads_joined(drafts: list[_Sides]) -> Iterator[_Sides]:
    """The loader has made a rule of each conclusion."""
    joined: dict[object, _Sides] = {}
    for each in drafts:
        first = joined.setdefault((each.rule.origin, tuple(each.body), not each.head), each)
        if first is not each:
            first.head.extend(each.head)
    return iter(joined.values())
