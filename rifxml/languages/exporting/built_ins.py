"""The built-ins that each target has: one table of their types, and one of their forms.

In a form, {0} and {1} are the arguments, {all} is all of them, and {r} is a function's result. An
empty form is refused. In SPARQL, 1 / 0 stands for no value.
In N3, `rx:` names a rule of helpers.n3, and `not` negates what follows.
"""

from typing import NamedTuple

from ...standard.names import FUNC, PRED, SPARQL, XS
from .clauses import IRI_OF_STRING, LIST_CONTAINS, STRING_OF_IRI


class Form(NamedTuple):
    text: str = ""
    differs: str = ""  # a key of DIFFERENCES


class Row(NamedTuple):
    """`types` are those of the arguments, with * for any number. `gives` is that of the result.

    The type `position` is a constant whole number from 1, and `pattern` a constant expression.
    """

    types: str
    sparql: Form
    n3: Form = Form()
    gives: str = ""


class Type(NamedTuple):
    """How SPARQL tests that {0} is of a type and then reads it, and how N3 tests it."""

    test: str
    reading: str = "{0}"
    n3: str = ""


_STRINGS = "string normalizedString token language Name NCName NMTOKEN ID IDREF ENTITY"
_STRING = f"DATATYPE({{0}}) IN ({', '.join('xs:' + each for each in _STRINGS.split())})"
_EXACT = "isNumeric({0}) && DATATYPE({0}) NOT IN (xs:double, xs:float)"
_OF_XSD = "STRSTARTS(STR(DATATYPE({0})), STR(xs:))"
_LITERAL = (
    f'isLiteral({{0}}) && ({_OF_XSD} || LANG({{0}}) != "" || DATATYPE({{0}}) = rdf:XMLLiteral)'
)
# A time with no zone is in UTC. SPARQL 1.1 has no xs:date, so a date is read as its first instant.
_DAY = 'REPLACE(STR({0}), "(Z|[+-]..:..)$", "")'
_ZONE = f'IF({_DAY} = STR({{0}}), "Z", STRAFTER(STR({{0}}), {_DAY}))'
_DURATION = "DATATYPE({0}) IN (xs:duration, xs:dayTimeDuration, xs:yearMonthDuration)"


def _amount(start: str, units: dict[str, int]) -> str:
    """SPARQL 1.1 has no durations, so one is read from its text, as a number of one unit."""
    number = 'COALESCE(xs:decimal(REPLACE(STR({{0}}), "^{}?([0-9.]+){}.*$", "$1")), 0)'
    return " + ".join(f"{size} * {number.format(start, unit)}" for unit, size in units.items())


_SIGN = 'IF(STRSTARTS(STR({0}), "-"), -1, 1)'
_OF_THE_CLOCK = _amount(".*T.*", {"H": 3600, "M": 60, "S": 1})
_MONTHS = f"({_SIGN} * ({_amount('[^T]*', {'Y': 12, 'M': 1})}))"
_SECONDS = f"({_SIGN} * ({_amount('.*', {'D': 86400})} + {_OF_THE_CLOCK}))"

TYPES = {
    "any": Type(""),
    "numeric": Type("isNumeric({0})", n3="{0} rx:is rx:number"),
    "string": Type(_STRING, "STR({0})", "{0} rx:is rx:string"),
    "boolean": Type("DATATYPE({0}) = xs:boolean"),
    "dateTime": Type(
        "DATATYPE({0}) IN (xs:dateTime, xs:dateTimeStamp)",
        f"xs:dateTime(CONCAT({_DAY}, {_ZONE}))",
        "{0} rx:is rx:dateTime",
    ),
    "date": Type(
        "DATATYPE({0}) = xs:date",
        f'xs:dateTime(CONCAT({_DAY}, "T00:00:00", {_ZONE}))',
        "{0} rx:is rx:date",
    ),
    "time": Type("DATATYPE({0}) = xs:time", f'xs:dateTime(CONCAT("1972-12-31T", {_DAY}, {_ZONE}))'),
    "yearMonthDuration": Type(f"{_DURATION} && {_SECONDS} = 0", _MONTHS),
    "dayTimeDuration": Type(f"{_DURATION} && {_MONTHS} = 0", _SECONDS),
    "PlainLiteral": Type(f'(LANG({{0}}) != "" || {_STRING})'),
    # Any value of XSD, as a string.
    "text": Type(_OF_XSD, "COALESCE(xs:string({0}), STR({0}))", "{0} rx:is rx:value"),
    "literal": Type(_LITERAL, n3="{0} rx:is rx:literal"),
    "position": Type(""),
    "pattern": Type(""),
}
# Two spellings of one number are still the same value.
SAME = Row(
    "any any",
    Form(f"(sameTerm({{0}}, {{1}}) || {_EXACT} && {_EXACT.format('{1}')} && {{0}} = {{1}})"),
    Form("{0} rx:same {1}"),
)
IDENTICAL = Row("any any", Form("sameTerm({0}, {1})"), Form("{0} log:equalTo {1}"))

_ORDERS = {
    "equal": ("=", "equalTo"),
    "not-equal": ("!=", "notEqualTo"),
    "less-than": ("<", "lessThan"),
    "greater-than": (">", "greaterThan"),
    "less-than-or-equal": ("<=", "notGreaterThan"),
    "greater-than-or-equal": (">=", "notLessThan"),
}
# Each datatype that can be asked for, with the test in SPARQL and whether N3 has one.
_GUARDS = {
    "string": (_STRING, True),
    "integer": (_EXACT + " && {0} = FLOOR({0})", True),
    "decimal": (_EXACT, True),
    "double": ("DATATYPE({0}) = xs:double", False),
    "float": ("DATATYPE({0}) = xs:float", False),
    "boolean": (TYPES["boolean"].test, True),
    "dateTime": (TYPES["dateTime"].test, True),
    "date": (TYPES["date"].test, True),
    "time": ("DATATYPE({0}) = xs:time", False),
    "anyURI": ("DATATYPE({0}) = xs:anyURI", False),
    "PlainLiteral": (TYPES["PlainLiteral"].test, False),
}
_PARTS = {"year": "YEAR", "month": "MONTH", "day": "DAY"}
_CLOCK = {"hours": "HOURS", "minutes": "MINUTES", "seconds": "SECONDS"}
_TRIMMED = (
    f'IF({_STRING}, REPLACE(STR({{0}}), "^[ \\\\t\\\\r\\\\n]+|[ \\\\t\\\\r\\\\n]+$", ""), {{0}})'
)
# Oxigraph finds no value for 0 / 2.5.
_QUOTIENT = "COALESCE({0} / {1}, IF({0} = 0 && {1} != 0, 0, 1 / 0))"
# By zero, a double has the remainder NaN, and a decimal has none.
_REMAINDER = f"IF({{1}} = 0, ({{0}} / {{1}}) * 0, {{0}} - ({{1}} * xs:integer({_QUOTIENT})))"
_NOT_LOCAL = '!STRSTARTS(STR({0}), "urn:rifxml:local:")'
_IS_IRI = f"isIRI({{0}}) && {_NOT_LOCAL}"


def _arithmetic(sparql: str, n3: str) -> Row:
    return Row("numeric numeric", Form(sparql, "range"), Form(n3, "floats"), "numeric")


def _on_strings(count: int, sparql: str, n3: Form = Form(), gives: str = "string") -> Row:  # noqa: B008
    return Row(" ".join(["string"] * count), Form(sparql), n3, gives)


def _comparisons(kind: str, name: str) -> Row:
    sign, relation = _ORDERS[name]
    # EYE's own reading of a time adds the minutes of a western zone, and knows no dateTimeStamp.
    forms = dict.fromkeys(("dateTime", "date"), f"({{0}} {{1}}) rx:inTime math:{relation}")
    n3 = Form(f"{{0}} math:{relation} {{1}}" if kind == "numeric" else forms.get(kind, ""))
    return Row(f"{kind} {kind}", Form(f"{{0}} {sign} {{1}}"), n3)


def _guard(name: str, is_negated: bool) -> Row:
    test, in_n3 = _GUARDS[name]
    differs = "floats" * (name in ("integer", "decimal"))
    if not is_negated:
        return Row("any", Form(test), Form(f"{{0}} rx:is rx:{name}" * in_n3, differs))
    return Row("literal", Form(f"!({test})"), Form(f"not {{0}} rx:is rx:{name}" * in_n3, differs))


# By IRI, and then by the number of arguments where that decides.
ROWS: dict[str, list[Row]] = {
    **{
        f"{PRED}{kind}-{name}": [_comparisons(kind, name)]
        for kind in ("numeric", "dateTime", "date", "time", "yearMonthDuration", "dayTimeDuration")
        for name in _ORDERS
    },
    PRED + "boolean-equal": [_comparisons("boolean", "equal")],
    **{f"{PRED}is-literal-{name}": [_guard(name, False)] for name in _GUARDS},
    **{f"{PRED}is-literal-not-{name}": [_guard(name, True)] for name in _GUARDS},
    PRED + "literal-not-identical": [
        Row(
            "literal literal",
            Form("!" + SAME.sparql.text, "spelling"),
            Form("not {0} rx:same {1}", "spelling"),
        )
    ],
    STRING_OF_IRI: [
        Row(
            "any",
            Form(f"IF({_IS_IRI}, STR({{0}}), 1 / 0)"),
            Form("{0} rx:stringOfIri {r}"),
            "string",
        )
    ],
    IRI_OF_STRING: [
        _on_strings(
            1,
            'IF(REGEX({0}, "^[A-Za-z][A-Za-z0-9+.-]*:"), IRI({0}), 1 / 0)',
            Form("{0} rx:iriOfString {r}"),
            "any",
        )
    ],
    SPARQL + "isIRI": [Row("any", Form(_IS_IRI), Form("{0} rx:is rx:iri"))],
    SPARQL + "isBlank": [
        Row("any", Form(f"!isLiteral({{0}}) && !({_IS_IRI})"), Form("not {0} rx:is rx:named"))
    ],
    SPARQL + "isLiteral": [Row("any", Form("isLiteral({0})"), Form("{0} rx:is rx:written"))],
    SPARQL + "str": [
        Row(
            "any",
            Form(f"IF(isLiteral({{0}}) || {_IS_IRI}, {TYPES['text'].reading}, 1 / 0)", "text"),
            gives="string",
        )
    ],
    SPARQL + "lang": [Row("any", Form("LCASE(LANG({0}))"), gives="string")],
    PRED + "contains": [
        _on_strings(2, "CONTAINS({0}, {1})", Form("{0} rx:contains {1}", "escapes"))
    ],
    PRED + "starts-with": [
        _on_strings(2, "STRSTARTS({0}, {1})", Form("{0} string:startsWith {1}"))
    ],
    PRED + "ends-with": [
        _on_strings(2, "STRENDS({0}, {1})", Form("{0} string:endsWith {1}", "escapes"))
    ],
    # In SPARQL this is a pattern, and no test.
    LIST_CONTAINS: [
        Row(
            "any any",
            Form("{0} rdf:rest*/rdf:first {1} .", "spelling"),
            Form("{0} list:member {1}", "spelling"),
        )
    ],
    PRED + "matches": [Row("string pattern", Form("REGEX({0}, {1})"))],
    FUNC + "numeric-add": [_arithmetic("{0} + {1}", "({0} {1}) math:sum {r}")],
    FUNC + "numeric-subtract": [_arithmetic("{0} - {1}", "({0} {1}) math:difference {r}")],
    FUNC + "numeric-multiply": [_arithmetic("{0} * {1}", "({0} {1}) math:product {r}")],
    FUNC + "numeric-divide": [_arithmetic(_QUOTIENT, "({0} {1}) rx:quotient {r}")],
    FUNC + "numeric-integer-divide": [
        _arithmetic(f"xs:integer({_QUOTIENT})", "({0} {1}) rx:wholeQuotient {r}")
    ],
    **{
        FUNC + name: [_arithmetic(_REMAINDER, "({0} {1}) rx:remainder {r}")]
        for name in ("numeric-mod", "numeric-integer-mod")
    },
    FUNC + "not": [Row("boolean", Form("!{0}"), gives="boolean")],
    FUNC + "concat": [
        Row(
            "text*",
            Form("CONCAT({all})", "text"),
            Form("({all}) string:concatenation {r}", "text"),
            "string",
        )
    ],
    FUNC + "compare": [_on_strings(2, "IF({0} < {1}, -1, IF({0} = {1}, 0, 1))", gives="numeric")],
    FUNC + "string-length": [
        _on_strings(1, "STRLEN({0})", Form("{0} string:length {r}", "escapes"), "numeric")
    ],
    FUNC + "upper-case": [_on_strings(1, "UCASE({0})")],
    FUNC + "lower-case": [_on_strings(1, "LCASE({0})")],
    FUNC + "encode-for-uri": [_on_strings(1, "ENCODE_FOR_URI({0})")],
    FUNC + "substring-before": [_on_strings(2, "STRBEFORE({0}, {1})")],
    FUNC + "substring-after": [_on_strings(2, "STRAFTER({0}, {1})")],
    FUNC + "substring": [
        Row("string position", Form("SUBSTR({0}, {1})"), gives="string"),
        Row("string position position", Form("SUBSTR({0}, {1}, {2})"), gives="string"),
    ],
    FUNC + "string-from-PlainLiteral": [Row("PlainLiteral", Form("STR({0})"), gives="string")],
    FUNC + "lang-from-PlainLiteral": [
        Row("PlainLiteral", Form("LCASE(LANG({0}))"), gives="string")
    ],
    FUNC + "PlainLiteral-length": [Row("PlainLiteral", Form("STRLEN(STR({0}))"), gives="numeric")],
    **{
        f"{FUNC}{part}-from-{kind}": [Row(kind, Form(name + "({0})"), gives="numeric")]
        for kind, parts in (("dateTime", _PARTS | _CLOCK), ("date", _PARTS))
        for part, name in parts.items()
    },
    XS + "string": [
        Row("text", Form("{0}", "text"), Form("({0}) string:concatenation {r}", "text"), "string")
    ],
    **{
        XS + name: [Row("literal", Form(f"xs:{name}({_TRIMMED})", "range"), gives="numeric")]
        for name in ("integer", "decimal", "double")
    },
}


def row_of(name: str, count: int) -> tuple[Row, list[str]] | None:
    """The row for a call with that many arguments, and the type of each."""
    for row in ROWS.get(name, ()):
        types = [row.types[:-1]] * count if row.types.endswith("*") else row.types.split()
        if len(types) == count:
            return row, types
    return None
