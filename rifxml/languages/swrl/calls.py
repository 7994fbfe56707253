"""Write RIF's built-ins as SWRL's atoms."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ...rules.form import Call, Term, Var
from ...standard.built_ins import built_ins
from ...standard.names import FUNC, PRED, XS
from ..exporting.clauses import OUR_STEM
from ..exporting.for_java import JavaWriter, guard_of
from ..exporting.idioms import A, B, Idiom
from ..exporting.refusals import Refusal
from ..exporting.writer import compound
from ..importing.comparisons import (
    DURATIONS,
    LOOSE,
    ORDERED_KINDS,
    TIMES,
    different_literals,
    ordered,
    same_value,
)
from .built_ins import BUILT_INS, FUNCTIONS, OF_LISTS, ORDERS, TESTS
from .calendar import MOMENTS
from .model import SWRLB

IDIOMS = [
    *(Idiom(name, [ordered(order, A, B, ORDERED_KINDS)]) for name, order in ORDERS.items()),
    *(
        Idiom(f"string-{name}", [ordered(order, A, B, ["string"])])
        for name, order in ORDERS.items()
    ),
    Idiom("equal", [same_value(A, B, "")]),
    Idiom("notEqual", different_literals(A, B, {})),
    *(
        Idiom(f"{kind}-notEqual-{known.name}", different_literals(A, B, {known: kind}))
        for kind, known in product(LOOSE, (A, B))
    ),
]
_COMPARISONS = {order: name for name, order in ORDERS.items()}
_COMPARISONS |= {"equal": "equal", "not-equal": "notEqual"}
_COMPARISON = re.compile(f"{PRED}({'|'.join((*LOOSE, *DURATIONS))})-(.*)")
_TESTS = {PRED + own: name for name, own in TESTS.items()}
_FUNCTIONS = {own: name for name, (own, _) in FUNCTIONS.items() if name not in OF_LISTS}
_PART = re.compile(f"{FUNC}(\\w+)-from-({'|'.join(MOMENTS)})")


class SwrlAtom(NamedTuple):
    """`kind` is its class under swrl:. A text among its terms is Turtle already."""

    kind: str
    predicate: str
    terms: tuple[Term | str, ...]


class SwrlCalls(JavaWriter):
    def built_in(self, name: str, *terms: Term | str) -> SwrlAtom:
        return SwrlAtom("BuiltinAtom", self.spelling.iri(SWRLB + name), terms)

    def in_range(self, datatype: str, term: Term, is_negated: bool = False) -> SwrlAtom:
        name = self.spelling.iri(datatype)
        if is_negated:
            name = f"[ a rdfs:Datatype ; owl:datatypeComplementOf {name} ]"
        return SwrlAtom("DataRangeAtom", name, (term,))

    def guards(self, kind: str, terms: tuple[Term, ...], call: Call) -> Iterator[SwrlAtom]:
        """SWRL's comparisons take any type, and Pellet takes any literal for a string."""
        for term in (each for each in terms if self.kind(each, call.element) != kind):
            if kind == "numeric":
                yield self.built_in("add", Var("number"), term, "0")
            else:
                yield self.in_range(XS + kind, term)
            self.kinds |= {term: kind} if isinstance(term, Var) else {}

    def computation(self, call: Call) -> Iterator[SwrlAtom]:
        name, terms = call.shape.kind, call.terms
        if call.kind == "build":
            raise Refusal(compound(call.shape), call.element)
        if name.startswith(OUR_STEM):
            yield from self.idiom(name.removeprefix(OUR_STEM), call)
        elif guard := guard_of(call):
            if not self.is_sure(call):
                self.check_datatype(call, *guard)
                yield self.in_range(guard[0], terms[0], guard[1])
        elif found := _COMPARISON.fullmatch(name):
            yield from self.comparison(found[1], _COMPARISONS[found[2]], call)
        elif name == PRED + "literal-not-identical":
            is_loose = all(self.kind(each, call.element) in ("", *LOOSE) for each in terms)
            self.differs("equal" * is_loose, call.element)
            yield self.built_in("notEqual", *terms)
        elif name == PRED + "matches":
            yield from self.guards("string", terms[:1], call)
            yield self.built_in(
                "matches", terms[0], self.literal(self.pattern(call), XS + "string")
            )
        elif name in _TESTS and len(terms) == 2:
            yield from self.guards("string", terms, call)
            yield self.built_in(_TESTS[name], *terms)
        elif call.kind == "function":
            yield from self.function(call)
        else:
            raise self.refusal(call)

    def idiom(self, name: str, call: Call) -> Iterator[SwrlAtom]:
        kind, name, *known = name.split("-") if "-" in name else ("", name)
        if kind:
            yield from self.guards(
                kind, (call.terms[known == ["b"]],) if known else call.terms, call
            )
        self.differs("zones" * (kind in ("", *TIMES)), call.element)
        yield self.built_in(name, *call.terms)

    def comparison(self, kind: str, name: str, call: Call) -> Iterator[SwrlAtom]:
        has_a_number = any(self.kind(each, call.element) == "numeric" for each in call.terms)
        if kind != "numeric" or name == "notEqual":
            yield from self.guards(kind, call.terms, call)
        elif not has_a_number:
            yield from self.guards(kind, call.terms[:1], call)
        self.differs("zones" if kind in TIMES else "pellet" * (kind in DURATIONS), call.element)
        yield self.built_in(name, *call.terms)

    def function(self, call: Call) -> Iterator[SwrlAtom]:
        name, (*given, result) = call.shape.kind, call.terms
        if name in (FUNC + "concat", XS + "string"):
            if any(self.kind(each, call.element) != "string" for each in given):
                self.differs("text", call.element)
            self.kinds[result] = "string"
            yield self.built_in("stringConcat", result, *given)
        elif name in (XS + "integer", XS + "double") and self.kind(given[0]) == "numeric":
            self.kinds[result] = "numeric"
            how = ("integerDivide", "1") if name == XS + "integer" else ("multiply", "1e0")
            yield self.built_in(how[0], result, *given, how[1])
        elif (found := _PART.fullmatch(name)) and found[1] != "timezone":
            yield from self.guards(found[2], tuple(given), call)
            parts = (result if own == found[1] else Var(own) for own, _ in MOMENTS[found[2]])
            self.kinds[result] = "numeric"
            yield self.built_in(found[2], *given, *parts)
        elif (own := _FUNCTIONS.get(name)) and len(call.terms) <= (BUILT_INS[own].most or 3):
            for term, kind in zip(given, built_ins()[name].types.split(), strict=False):
                if kind in ("string", "numeric?") or (kind, own) == ("numeric", "substring"):
                    yield from self.guards(kind.rstrip("?"), (term,), call)
            kind = FUNCTIONS[own][1]
            if own in ("divide", "substringAfter") and (
                isinstance(given[1], Var) or not self.value(given[1], call.element).native
            ):
                self.differs("edges", call.element)
            self.differs("pellet" * (kind in (*TIMES, *DURATIONS)), call.element)
            self.kinds[result] = "duration" if kind in DURATIONS else kind
            yield self.built_in(own, result, *given)
        else:
            raise self.refusal(call)
