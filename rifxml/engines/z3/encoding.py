"""One document's formulas as Z3's."""

from collections.abc import Iterable, Sequence

from ...diagnostics import CannotDecide
from ...logic.calls import operator_iri
from ...logic.variables import AGGREGATE_TAGS
from ...rules.form import CONS, PROPOSITION, Call, Origin, Shape
from ...rules.knowledge import Formulas, Knowledge
from ...rules.loading.translation import Translator
from ...rules.term_shapes import FRAME_TERM
from ...standard import names as tags
from ...standard.names import Element, local_name
from .formula_terms import atoms_of, truth_of
from .language import Term
from .sorts import SortPredicates
from .truth import Expr, Truth, at_most

_OPERATORS = {**tags.OPERATORS, tags.FRAME: FRAME_TERM}


class Encoder:
    """Gives each formula of a document its truth value, and each term its element."""

    def __init__(self, sorts: SortPredicates, knowledge: Knowledge, formulas: Formulas) -> None:
        self.language, self.sorts, self.bare_calls = sorts.language, sorts, formulas.bare_calls
        self.values = self.language.values
        # It numbers the document's constants, and words the refusals.
        self.translator = Translator(knowledge, *formulas[:3])
        self.declaration = formulas.subject.variables.declaration
        self.free = set(formulas.subject.variables.free)
        self.variables: dict[Element, Expr] = {}
        # Each kind of fact that is spoken of, with its key if that is ground.
        self.kinds: dict[tuple[Shape, int | None], None] = {}
        self.individuals: dict[int, None] = {}
        self.open_terms: list[Element] = []  # the compound ones that are not ground
        self.typed: list[Element] = []  # the variables that range over a datatype

    def sentence(self, element: Element) -> Truth:
        """Its free variables range over everything."""
        formula = self.formula(element)
        used = dict.fromkeys(self.declaration[each] for each in element.iter(tags.VAR))
        return self.quantified(tags.FORALL, [each for each in used if each in self.free], formula)

    def quantified(self, tag: str, variables: Sequence[Element], body: Truth) -> Truth:
        quantifier = self.values.for_all if tag == tags.FORALL else self.values.exists
        own = dict.fromkeys(self.declaration[each] for each in variables)
        return quantifier(list(map(self.variable, own)), self.guards(own), body)

    def guards(self, declarations: Iterable[Element]) -> list[Expr]:
        """That each variable has its signature or sorts."""
        found = []
        for each in declarations:
            if sorts := self.sorts.range_of(self.translator.sorts_of(each)):
                found.append(self.sorts.has(sorts, Term(self.variable(each))))
                self.typed += [each] * any(map(self.sorts.is_datatype, sorts))
        return found

    def variable(self, element: Element) -> Expr:
        if (declaration := self.declaration[element]) not in self.variables:
            self.variables[declaration] = self.language.variable()
        return self.variables[declaration]

    def formula(self, element: Element) -> Truth:
        tag, values, language = element.tag, self.values, self.language
        if tag == tags.EXTERNAL and (frame := element[0][0]).tag == tags.FRAME:
            slots = [self.translator.external_slot(element, frame[0][0], s) for s in frame[1:]]
            calls = [self.called(element, "predicate", *each) for each in slots]
            return values.meet([language.external_truth(*each) for each in calls])
        if element in self.bare_calls or tag == tags.EXTERNAL:
            return language.external_truth(*self.external(element, "predicate"))
        if tag in (tags.AND, tags.OR):
            truths = [self.formula(role[0]) for role in element]
            return values.meet(truths) if tag == tags.AND else values.join(truths)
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
        if tag in (tags.CONST, tags.VAR):
            shape, parts = PROPOSITION, [self.term(element)]
        elif tag == tags.ATOM or tag in _OPERATORS:
            shape, parts = self.compound(element)
        else:
            raise self.unsupported(element)
        self.note_kinds(shape, parts)
        return truth_of(language, shape, parts)

    def unsupported(self, element: Element) -> Exception:
        if element.tag not in AGGREGATE_TAGS:
            return self.translator.unsupported(element, "under the classical semantics")
        message = f"the classical semantics does not cover the aggregate {local_name(element)}"
        hint = "each model has other facts to aggregate; choose stable or well-founded"
        return CannotDecide(
            [self.translator.origin.at(element).say("cannot-decide", message, hint)]
        )

    def note_kinds(self, shape: Shape, parts: list[Term]) -> None:
        for kind, terms in atoms_of(shape, parts) if shape.kind != "=" else ():
            self.kinds[kind, terms[0].number if kind.is_keyed else None] = None

    def compound(self, element: Element) -> tuple[Shape, list[Term]]:
        """The shape and the parts of a call, a frame, #, ## or =."""
        if element.tag not in _OPERATORS:
            names, arguments = self.translator.named(element)
            parts = [self.term(element[0][0]), *map(self.individual, arguments)]
            return Shape("atom", len(parts), names), parts
        if element.tag == tags.FRAME:
            parts = [self.individual(element[0][0])]
            parts += [e for k, v in element[1:] for e in (self.term(k), self.individual(v))]
        else:
            parts = [self.individual(role[0]) for role in element]
        return Shape(_OPERATORS[element.tag], len(parts)), parts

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
        if tag == tags.EXTERNAL:
            return language.external(*self.external(element, "function"))
        if tag == tags.EXPR and self.translator.is_constant(element):
            return self.term(element[0][0])
        if tag == tags.EXPR or tag in _OPERATORS:
            shape, parts = self.compound(element)
            term = language.built(shape, parts)
            if language.has_one_call:
                # The term may be true, and so may a name that is equal to it.
                self.note_kinds(shape, parts)
                self.kinds[PROPOSITION, None] = None
        elif tag == tags.LIST:
            items = [self.individual(item) for role in element for item in role]
            term = items.pop() if len(element) > 1 else language.term(language.numbering.nil)
            for item in reversed(items):
                term = language.built(CONS, (item, term))
        elif tag in AGGREGATE_TAGS:
            raise self.unsupported(element)
        else:
            raise self.translator.unsupported(element, "as a term")
        self.open_terms += [element] * (term.number is None)
        return term

    def external(self, element: Element, kind: str) -> tuple[Call, list[Term], Origin]:
        inner = element[0][0] if element.tag == tags.EXTERNAL else element
        self.translator.require_known(element, inner)
        names, arguments = self.translator.named(inner)
        if len(set(names)) < len(names):
            raise self.translator.refuse(inner, "an external that names one argument twice")
        shape = Shape(operator_iri(inner), len(arguments), names)
        return self.called(element, kind, shape, arguments)

    def called(
        self, element: Element, kind: str, shape: Shape, arguments: list[Element]
    ) -> tuple[Call, list[Term], Origin]:
        terms = list(map(self.individual, arguments))
        return Call(kind, shape, (), element), terms, self.translator.origin
