"""What kind of RDF term something is, and the conditions that test it.

Besides those of comparisons.py, a kind may be `iri`, `blank`, `boolean`, `tagged` for a string with
a language tag, `text` for a string with or without one, or `opaque` for a literal whose value is
unknown. It is empty if nothing is known.
"""

from collections.abc import Mapping

from ...logic.values import INTEGERS, STRINGS, is_literal
from ...standard.built_ins import DATATYPES
from ...standard.names import IRI, LOCAL, PLAIN_LITERAL, SPARQL, STRING, XS
from . import comparisons
from .connectives import either
from .formulas import FALSE, TRUE, Const, Node, Term, call, equal, test

RESOURCES = ("iri", "blank", "resource")
TEXTS = ("string", "tagged", "text")
YES, NO = Const("true", XS + "boolean"), Const("false", XS + "boolean")
_BY_SPACE = {IRI: "iri", LOCAL: "blank", PLAIN_LITERAL: "tagged", XS + "boolean": "boolean"}
_TESTS = {"iri": "isIRI", "blank": "isBlank", "literal": "isLiteral"}
# No value of these is a value of another datatype too.
_APART = "boolean date dateTime time double float anyURI hexBinary base64Binary"


def kind_of(term: Term, kinds: Mapping[Term, str]) -> str:
    if isinstance(term, Node) and term.tag in ("List", "Expr"):
        return "blank" if term.parts else "iri"
    if not isinstance(term, Const):
        return kinds.get(term, "")
    kind = _BY_SPACE.get(term.space) or comparisons.kind_of(term, kinds)
    if kind == "other" and not ((value := term.value()) and is_literal(value)):
        return "opaque"
    return kind or "dayTimeDuration"


def kind_of_datatype(datatype: str) -> str:
    """For one of XSD's that RIF knows."""
    name = datatype.removeprefix(XS).removesuffix("Stamp")
    if name in (*INTEGERS, *comparisons.NUMBERS):
        return "numeric"
    if name in STRINGS:
        return "string"
    return name if name in ("boolean", *comparisons.ORDERED_KINDS) else "other"


def is_a(wanted: str, term: Term, kind: str, holds: bool = True) -> Node:
    """That a term of this kind is an `iri`, a `blank` or a `literal`, or else that it is none."""
    possible = {"": list(_TESTS), "resource": ["iri", "blank"]}.get(kind)
    possible = possible or [kind if kind in RESOURCES else "literal"]
    fitting = [each for each in possible if (each == wanted) == holds]
    if len(fitting) in (0, len(possible)):
        return TRUE if fitting else FALSE
    return either(test(SPARQL + _TESTS[each], term) for each in fitting)


def has_datatype(term: Term, datatype: str) -> Node:
    """Where it shares values with other datatypes, a literal has it by its value."""
    if datatype == STRING or (shares_values(datatype) and datatype in DATATYPES):
        return test("is-literal-" + datatype.removeprefix(XS), term)
    return equal(call(SPARQL + "datatype", term), Const(datatype))


def shares_values(datatype: str) -> bool:
    """Whether a literal that is written with another datatype commonly has a value of this one."""
    name = datatype.removeprefix(XS)
    is_known = datatype in DATATYPES or name == "duration"
    return is_known and name != datatype and name not in (*_APART.split(), "string")


def is_number(term: Term) -> Node:
    return either(test(f"is-literal-{each}", term) for each in comparisons.NUMBERS)


def has_spellings(constant: Const) -> bool:
    """Whether data commonly has its value under another spelling or datatype."""
    return kind_of(constant, {}) not in (*RESOURCES, *TEXTS, "boolean", "opaque", "date")
