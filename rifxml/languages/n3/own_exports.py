"""What our own export calls, in terms of the built-ins that it was written for.

helpers.n3 defines these for EYE, by rules that work only when they are asked.
"""

import re
from collections.abc import Callable
from functools import partial

from ...standard.names import HELPER, SPARQL
from ..exporting.clauses import OUR_STEM
from ..importing.connectives import either
from ..importing.draft import no_form
from ..importing.formulas import TRUE, Const, Node, Term, call, equal, test
from ..importing.rdf_terms import is_number
from .arithmetic import ORDERS
from .calls import Call
from .syntax import Part

_RELATION = re.compile(re.escape(OUR_STEM) + "(member|subclass|atom[0-9]+(-.*)?)")
# The kind that each of `rx:is` shows.
_KINDS = {"number": "numeric", "decimal": "numeric", "integer": "numeric", "string": "string"}
_KINDS |= {each: each for each in ("boolean", "dateTime", "date")}
# The rules of these are used only by those of the others.
_INNER = ("instant", "zoned", "split")


def _is_known(term: Term) -> Node:
    return either([test("is-literal-string", term), test("is-literal-not-string", term)])


_TESTS: dict[str, Callable[[Term], Node]] = {
    **{name: partial(test, f"is-literal-{name}") for name in _KINDS},
    "number": is_number,
    "value": lambda term: either(
        test(f"is-literal-{e}", term) for e in ("string", "not-PlainLiteral")
    ),
    "literal": _is_known,
    "property": lambda _: TRUE,
    "iri": partial(test, SPARQL + "isIRI"),
    "written": partial(test, SPARQL + "isLiteral"),
    "named": lambda term: either(test(SPARQL + each, term) for each in ("isIRI", "isLiteral")),
}


def name_of(verb: Part) -> str:
    """Such as rx:same, for one of the helpers. Otherwise it is empty."""
    is_ours = isinstance(verb, Const) and verb.text.startswith(OUR_STEM)
    local = verb.text.removeprefix(OUR_STEM) if is_ours and isinstance(verb, Const) else ""
    return f"rx:{local}" if local in _INNER or f"rx:{local}" in BUILT_INS else ""


def as_an_atom(subject: Term, verb: Term, value: Term, at: int) -> Node | None:
    """The fact that a triple stands for, if it is one of ours."""
    relation = _RELATION.fullmatch(verb.text) if isinstance(verb, Const) else None
    if not relation or not isinstance(value, Node):
        return None
    name = (
        [] if relation[1].startswith("atom") and not relation[2] else [Const(HELPER + relation[1])]
    )
    return Node("Atom", (*name, subject, *value.parts), at)


def _is(c: Call, term: Term, kind: Term) -> None:
    c.need(term)
    name = kind.text.removeprefix(OUR_STEM) if isinstance(kind, Const) else ""
    if name not in _TESTS:
        raise no_form("this use of rx:is")
    c.add(_TESTS[name](term))
    c.kinds |= {term: _KINDS[name]} if name in _KINDS else {}


def _relation(relation: Callable[[Term, Term], Node], c: Call, a: Term, b: Term) -> None:
    c.need(a, b)
    c.add(relation(a, b))


def _in_time(c: Call, pair: Term, order: Term) -> None:
    c.need(pair)
    if (name := order.text.rpartition("#")[2] if isinstance(order, Const) else "") not in ORDERS:
        raise no_form("this use of rx:inTime")
    c.add(either(test(f"{e}-{ORDERS[name]}", *c.items(pair, 2)) for e in ("dateTime", "date")))


def _division(name: str, c: Call, pair: Term, result: Term) -> None:
    c.need(pair)
    c.gives(result, call(name, *c.items(pair, 2)), "numeric")


def _string_of_iri(c: Call, name: Term, text: Term) -> None:
    c.need(name)
    c.add(test("iri-string", name, text))


def _iri_of_string(c: Call, text: Term, name: Term) -> None:
    c.need(text)
    c.add(test("iri-string", name, text))


BUILT_INS: dict[str, Callable[[Call, Term, Term], None]] = {
    "rx:is": _is,
    "rx:same": partial(_relation, equal),
    "rx:contains": partial(_relation, partial(test, "contains")),
    "rx:inTime": _in_time,
    "rx:quotient": partial(_division, "numeric-divide"),
    "rx:wholeQuotient": partial(_division, "numeric-integer-divide"),
    "rx:remainder": partial(_division, "numeric-mod"),
    "rx:stringOfIri": _string_of_iri,
    "rx:iriOfString": _iri_of_string,
}
