"""One document's formulas as Z3's."""

from collections.abc import Sequence

from ...logic.calls import operator_iri
from ...rules.form import CONS, FRAME, MEMBER, PROPOSITION, SUBCLASS, Call, Origin, Shape
from ...rules.knowledge import Formulas, Knowledge
from ...rules.loading.translation import Translator
from ...standard import names as tags
from ...standard.names import Element, local_name
from .language import Language, Term
from .truth import Expr, Truth, at_most

_CLASSIFICATIONS = {tags.MEMBER: MEMBER, tags.SUBCLASS: SUBCLASS}


class Encoder:
    """Gives each formula of a document its truth value, and each term its element."""

    def __init__(self, language: Language, knowledge: Knowledge, formulas: Formulas) -> None:
        self.language, self.bare_calls = language, formulas.bare_calls
        self.values = language.values
        # It numbers the document's constants, and words the refusals.
        self.translator = Translator(knowledge, *formulas[:3])
        self.declaration = formulas.subject.variables.declaration
        self.free = set(formulas.subject.variables.free)
        self.variables: dict[Element, Expr] = {}
        # Each kind of fact that is spoken of, with its key if that is ground.
        self.kinds: dict[tuple[Shape, int | None], None] = {}
        self.individuals: dict[int, None] = {}

    def sentence(self, element: Element) -> Truth:
        """Its free variables range over everything."""
        formula = self.formula(element)
        used = dict.fromkeys(self.declaration[each] for each in element.iter(tags.VAR))
        return self.quantified(tags.FORALL, [each for each in used if each in self.free], formula)

    def quantified(self, tag: str, variables: Sequence[Element], body: Truth) -> Truth:
        quantifier = self.values.for_all if tag == tags.FORALL else self.values.exists
        return quantifier(list(dict.fromkeys(map(self.variable, variables))), [], body)

    def variable(self, element: Element) -> Expr:
        self.translator.variable(element)  # refuses a sorted one
        if (declaration := self.declaration[element]) not in self.variables:
            self.variables[declaration] = self.language.variable()
        return self.variables[declaration]

    def formula(self, element: Element) -> Truth:
        tag, values = element.tag, self.values
        if element in self.bare_calls or tag == tags.EXTERNAL:
            return self.language.external_truth(*self.external(element, "predicate"))
        if tag in (tags.AND, tags.OR):
            parts = [self.formula(role[0]) for role in element]
            return values.meet(parts) if tag == tags.AND else values.join(parts)
        if local_name(element) in ("Neg", "Naf"):
            return values.negation(self.formula(element[0][0]))
        if tag == tags.IMPLIES:
            return values.two_valued(at_most(*(self.formula(role[0]) for role in element)))
        if tag in (tags.FORALL, tags.EXISTS):
            body = self.formula(element[-1][0])
            for pattern in element.iterchildren(tags.PATTERN):
                body = values.two_valued(at_most(self.formula(pattern[0]), body))
            variables = [role[0] for role in element.iterchildren(tags.DECLARE)]
            return self.quantified(str(tag), variables, body)
        if tag == tags.EQUAL:
            left, right = (self.individual(role[0]).expr for role in element)
            return values.two_valued(left == right)
        return values.meet([self.atom(shape, terms) for shape, terms in self.atoms(element)])

    def atom(self, shape: Shape, terms: list[Term]) -> Truth:
        self.kinds[shape, terms[0].number if shape.is_keyed else None] = None
        return self.language.atom(shape, terms)

    def atoms(self, element: Element) -> list[tuple[Shape, list[Term]]]:
        tag = element.tag
        if tag in (tags.CONST, tags.VAR):
            return [(PROPOSITION, [self.term(element)])]
        if tag == tags.ATOM:
            return [self.call(element)]
        if tag == tags.FRAME:
            owner = self.individual(element[0][0])
            return [(FRAME, [self.term(k), owner, self.individual(v)]) for k, v in element[1:]]
        if tag in _CLASSIFICATIONS:
            sides = [self.individual(role[0]) for role in element]
            return [(_CLASSIFICATIONS[tag], sides[::-1] if tag == tags.MEMBER else sides)]
        raise self.translator.unsupported(element, "under the classical semantics")

    def call(self, element: Element) -> tuple[Shape, list[Term]]:
        names, arguments = self.translator.named(element)
        terms = [self.term(element[0][0]), *map(self.individual, arguments)]
        return Shape("atom", len(terms), names), terms

    def individual(self, element: Element) -> Term:
        if (term := self.term(element)).number is not None:
            self.individuals[term.number] = None
        return term

    def term(self, element: Element) -> Term:
        tag, language = element.tag, self.language
        if tag == tags.VAR:
            return Term(self.variable(element))
        if tag == tags.CONST:
            return language.term(self.translator.constant(element))
        if element.get("type") is not None:
            raise self.translator.refuse(element, "a sorted term")
        if tag == tags.EXPR:
            shape, terms = self.call(element)
            return (
                terms[0] if self.translator.is_constant(element) else language.built(shape, terms)
            )
        if tag == tags.LIST:
            items = [self.individual(item) for role in element for item in role]
            rest = items.pop() if len(element) > 1 else language.term(language.numbering.nil)
            for item in reversed(items):
                rest = language.built(CONS, (item, rest))
            return rest
        if tag == tags.EXTERNAL:
            return language.external(*self.external(element, "function"))
        raise self.translator.unsupported(element, "as a term")

    def external(self, element: Element, kind: str) -> tuple[Call, list[Term], Origin]:
        inner = element[0][0] if element.tag == tags.EXTERNAL else element
        self.translator.require_known(element, inner)
        names, arguments = self.translator.named(inner)
        call = Call(kind, Shape(operator_iri(inner), len(arguments), names), (), element)
        terms = list(map(self.individual, arguments))
        return call, terms, self.translator.origin
