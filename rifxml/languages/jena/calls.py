"""Write RIF's built-ins as Jena's."""

import re
from collections.abc import Iterator

from ...logic.numerals import as_single
from ...logic.values import of
from ...rules.form import Call, Term, Var
from ...standard.names import FUNC, PRED, RDF, XS
from ..exporting.clauses import IRI_OF_STRING, OUR_STEM, STRING_OF_IRI
from ..exporting.for_java import guard_of
from ..exporting.idioms import A, B, Idiom
from ..exporting.refusals import Refusal
from ..exporting.sorts import Sort
from ..exporting.writer import compound
from ..importing.comparisons import ORDERED_KINDS, TIMES, ordered, same_value
from .built_ins import OPERATIONS, ORDERS, text_of
from .spelling import JenaTerms

IDIOMS = [
    *(Idiom(name, [ordered(order, A, B, ["numeric", *TIMES])]) for name, order in ORDERS.items()),
    *(Idiom(f"any-{n}", [ordered(order, A, B, ORDERED_KINDS)]) for n, order in ORDERS.items()),
    Idiom("equal", [same_value(A, B, "")]),
    Idiom("text", [text_of(A, B, True, True)], "function"),
    Idiom("literal-text", [text_of(A, B, False, True)], "function"),
]
_COMPARISONS = {order: name for name, order in ORDERS.items()}
_COMPARISONS |= {"equal": "equal", "not-equal": "notEqual"}
_COMPARISON = re.compile(f"{PRED}(numeric|dateTime|date|time)-(.*)")
_OPERATIONS = {FUNC + whole: name for name, (whole, _) in OPERATIONS.items()}
_OF_PATTERNS = [PRED + name for name in ("matches", "contains", "starts-with", "ends-with")]
_AN_IRI = r'[A-Za-z][A-Za-z0-9+.-]*:[^\s<>"{}|\\^`]*'


class JenaCalls(JenaTerms):
    """`variables` has the sorts of the rule at hand."""

    variables: dict[Var, Sort]

    def computation(self, call: Call) -> Iterator[str]:
        name, terms = call.shape.kind, call.terms
        if call.kind == "same" or name == PRED + "literal-not-identical":
            yield from self.identity(call, call.kind == "same")
        elif call.kind == "build":
            yield self.skolem(call)
        elif name.startswith(OUR_STEM):
            yield from self.idiom(name.removeprefix(OUR_STEM), call)
        elif guard := guard_of(call):
            yield from () if self.is_sure(call) else self.datatype_test(call, *guard)
        elif (found := _COMPARISON.fullmatch(name)) and not call.shape.names:
            yield from self.comparison(found[1], _COMPARISONS[found[2]], call)
        elif name in _OF_PATTERNS:
            yield from self.guards("string", terms[:1], call)
            yield f"regex({self.term(terms[0])}, {self.literal(self.pattern(call), XS + 'string')})"
        elif name.startswith(FUNC + "numeric-"):
            yield from self.arithmetic(call)
        else:
            yield from self.conversion(call)

    def built_in(self, name: str, call: Call, *terms: Term | str) -> str:
        texts = (each if isinstance(each, str) else self.operand(each, call) for each in terms)
        return f"{name}({', '.join(texts)})"

    def operand(self, term: Term, call: Call) -> str:
        value = self.value(term, call.element) if isinstance(term, int) else None
        is_small = value is not None and type(value.native) is int and abs(value.native) < 2**31
        return str(value.native) if value and is_small else self.term(term, call.element)

    def guards(self, kind: str, terms: tuple[Term, ...], call: Call) -> Iterator[str]:
        """Jena's built-ins take more types than RIF's."""
        for term in (each for each in terms if self.kind(each, call.element) != kind):
            if kind == "numeric":
                yield self.built_in("sum", call, term, "0", Var("number"))
            else:
                yield self.built_in("isLiteral", call, term)
                yield self.built_in("isDType", call, term, self.iri(XS + kind))
            self.kinds |= {term: kind} if isinstance(term, Var) else {}

    def may_be_loosely_equal(self, call: Call) -> bool:
        """Whether both terms could be numbers, or times."""
        return all(
            self.may_be(each, Sort.LITERAL, self.variables)
            and self.kind(each, call.element) in ("", "numeric", *TIMES)
            for each in call.terms
        )

    def identity(self, call: Call, holds: bool) -> Iterator[str]:
        if call.kind == "predicate":
            unknown = (each for each in call.terms if not self.kind(each, call.element))
            yield from (self.built_in("isLiteral", call, each) for each in unknown)
            if any(self.kind(each, call.element) == "symbol" for each in call.terms):
                yield "equal(0, 1)"
        self.differs("equal" * self.may_be_loosely_equal(call), call.element)
        yield self.built_in("equal" if holds else "notEqual", call, *call.terms)

    def idiom(self, name: str, call: Call) -> Iterator[str]:
        if call.kind == "function":
            self.kinds[call.terms[1]] = "string"
            self.differs("text", call.element)
            yield self.built_in("notBNode" if name == "text" else "isLiteral", call, call.terms[0])
            yield self.built_in("strConcat", call, *call.terms)
        else:
            self.differs("mixed", call.element)
            self.differs("strings" * name.startswith("any-"), call.element)
            yield self.built_in(name.removeprefix("any-"), call, *call.terms)

    def datatype_test(self, call: Call, datatype: str, is_negated: bool) -> Iterator[str]:
        if datatype.startswith(RDF):
            raise self.refusal(call)
        self.check_datatype(call, datatype, is_negated)
        # Jena's test passes every blank node.
        yield self.built_in("isLiteral", call, call.terms[0])
        name = "notDType" if is_negated else "isDType"
        yield self.built_in(name, call, call.terms[0], self.iri(datatype))

    def comparison(self, kind: str, name: str, call: Call) -> Iterator[str]:
        if kind != "numeric":
            self.differs("zones", call.element)
            yield from self.guards(kind, call.terms, call)
            yield self.built_in(name, call, *call.terms)
        elif any(floats := [self.as_a_float(each, call) for each in call.terms]):
            yield from self.guards(kind, call.terms, call) if name == "notEqual" else ()
            yield self.built_in(
                name, call, *(a or b for a, b in zip(floats, call.terms, strict=True))
            )
        else:
            # Old versions of Jena would compare two decimals without their fractions.
            self.differs("numbers", call.element)
            doubles = [
                Var("double") if isinstance(e, Var) else self.number(e, call) for e in call.terms
            ]
            for term, double in zip(call.terms, doubles, strict=True):
                yield from [self.built_in("product", call, term, "1.0", double)] * isinstance(
                    term, Var
                )
            yield self.built_in(name, call, *doubles)

    def as_a_float(self, term: Term, call: Call) -> str | None:
        """Beside a float, every version of Jena compares a decimal with its fraction."""
        value = self.value(term, call.element) if isinstance(term, int) else None
        if (
            value is None
            or value.kind not in ("decimal", "double")
            or not abs(value.native) < 2**24
        ):
            return None
        if as_single(value.native) != value.native:
            return None
        text = of(value.native).text
        return text if "." in text else f"{text}.0"

    def arithmetic(self, call: Call) -> Iterator[str]:
        name, (*operands, result) = call.shape.kind, call.terms
        a, b = (self.number(each, call) for each in operands)
        self.kinds[result] = "numeric"
        is_whole = name != FUNC + "numeric-divide" and not any(isinstance(e, str) for e in (a, b))
        self.differs("integers" if is_whole else "fractions", call.element)
        if name in _OPERATIONS and name != FUNC + "numeric-integer-divide":
            yield self.built_in(_OPERATIONS[name], call, a, b, result)
            return
        if isinstance(operands[1], Var) or not self.value(operands[1], call.element).native:
            # Jena throws if an integer is divided by 0.
            yield self.built_in("product", call, b, "1" if is_whole else "1.0", size := Var("size"))
            yield self.built_in("notEqual", call, size, "0.0")
        if name == FUNC + "numeric-divide":
            yield self.built_in("product", call, a, "1.0", double := Var("double"))
            yield self.built_in("quotient", call, double, b, result)
            return
        if not is_whole:
            raise self.refusal(call, " with a fraction")
        # With doubles, quotient would keep the fraction.
        self.differs("whole", call.element)
        quotient = result if name in _OPERATIONS else Var("quotient")
        yield self.built_in("quotient", call, a, b, quotient)
        if quotient is not result:
            yield self.built_in("product", call, quotient, b, multiple := Var("multiple"))
            yield self.built_in("difference", call, a, multiple, result)

    def number(self, term: Term, call: Call) -> Term | str:
        """A decimal with a fraction is written as a double, since Jena would drop the fraction."""
        value = self.value(term, call.element) if isinstance(term, int) else None
        if value is None or value.kind != "decimal" or type(value.native) is int:
            return term
        return self.literal(value.text, XS + "double")

    def conversion(self, call: Call) -> Iterator[str]:
        name, (*given, result) = call.shape.kind, call.terms
        if name == STRING_OF_IRI:
            yield from (self.built_in(each, call, *given) for each in ("notLiteral", "notBNode"))
            yield self.built_in("strConcat", call, *given, result)
        elif name == IRI_OF_STRING:
            yield from self.guards("string", tuple(given), call)
            yield self.built_in("regex", call, *given, self.literal(_AN_IRI, XS + "string"))
            yield self.built_in("uriConcat", call, *given, result)
            return
        elif name in (FUNC + "concat", XS + "string"):
            for each in (e for e in given if self.kind(e, call.element) != "string"):
                self.differs("text", call.element)
                yield self.built_in("isLiteral", call, each)
            yield self.built_in("strConcat", call, *given, result)
        elif name in (XS + "integer", XS + "double") and self.kind(given[0]) == "numeric":
            self.kinds[result] = "numeric"
            self.differs("whole" * name.endswith("integer"), call.element)
            yield self.built_in(
                "product", call, *given, "1" if name.endswith("integer") else "1.0", result
            )
            return
        else:
            raise self.refusal(call)
        self.kinds[result] = "string"

    def skolem(self, call: Call) -> str:
        """`infer` too writes a function term as a blank node."""
        if call.shape.kind != "atom" or call.shape.names:
            raise Refusal(compound(call.shape), call.element)
        operator, *parts, result = call.terms
        if any(self.may_be(each, Sort.LITERAL, self.variables) for each in parts):
            self.differs("spelling", call.element)
        return self.built_in("makeSkolem", call, result, operator, *parts)
