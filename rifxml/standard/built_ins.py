"""The built-ins, RIF's and a few of XPath's and SPARQL's: a row for each.

A row is a name, the types of the arguments, and an operation of logic/operations/. An argument
that ends in ? may be left out, and one that ends in * stands for any number.
"""

from functools import cache
from typing import NamedTuple

from .names import ACT, FN, FUNC, MATH, PRED, RDF, SPARQL, XS, abbreviate

NAMESPACES = (PRED, FUNC, ACT, XS)

_XSD_TYPES = """
anyURI base64Binary boolean byte date dateTime dateTimeStamp dayTimeDuration decimal double float
hexBinary int integer language long Name NCName negativeInteger NMTOKEN nonNegativeInteger
nonPositiveInteger normalizedString positiveInteger short string time token unsignedByte unsignedInt
unsignedLong unsignedShort yearMonthDuration"""
DATATYPES = (*(XS + name for name in _XSD_TYPES.split()), RDF + "PlainLiteral", RDF + "XMLLiteral")

_EQUALITIES = {"equal": "equal", "not-equal": "not_equal"}
_ORDERS = {"less-than": "less", "greater-than": "greater"}
_WEAK_ORDERS = {"less-than-or-equal": "at_most", "greater-than-or-equal": "at_least"}
# Each type with the comparisons that it has: numeric-equal, numeric-less-than and so on.
_COMPARED = {
    "numeric": _EQUALITIES | _ORDERS | _WEAK_ORDERS,
    "dateTime": _EQUALITIES | _ORDERS | _WEAK_ORDERS,
    "date": _EQUALITIES | _ORDERS | _WEAK_ORDERS,
    "time": _EQUALITIES | _ORDERS | _WEAK_ORDERS,
    "yearMonthDuration": _ORDERS | _WEAK_ORDERS,
    "dayTimeDuration": _ORDERS | _WEAK_ORDERS,
    "boolean": {"equal": "equal"} | _ORDERS,
    "duration": _EQUALITIES,
    "XMLLiteral": _EQUALITIES,
}

_PREDICATES = (
    ("literal-not-identical", "any any", "casts.not_identical"),
    ("iri-string", "any any", "casts.iri_string"),
    ("contains", "string string collation?", "strings.contains"),
    ("starts-with", "string string collation?", "strings.starts_with"),
    ("ends-with", "string string collation?", "strings.ends_with"),
    ("matches", "string string string?", "patterns.matches"),
    ("matches-language-range", "PlainLiteral PlainLiteral", "strings.in_language_range"),
    ("is-list", "any", "lists.is_list"),
    ("list-contains", "list any", "lists.contains"),
)

_MONTHS, _SECONDS = "yearMonthDuration", "dayTimeDuration"
_FUNCTIONS = (
    ("not", "boolean", "order.negation"),
    ("numeric-add", "numeric numeric", "numbers.add"),
    ("numeric-subtract", "numeric numeric", "numbers.subtract"),
    ("numeric-multiply", "numeric numeric", "numbers.multiply"),
    ("numeric-divide", "numeric numeric", "numbers.divide"),
    ("numeric-integer-divide", "numeric numeric", "numbers.integer_divide"),
    ("numeric-mod", "numeric numeric", "numbers.remainder"),
    ("numeric-integer-mod", "numeric numeric", "numbers.remainder"),
    ("compare", "string string collation?", "strings.compare"),
    ("concat", "any*", "casts.concat"),
    ("string-join", "string string string*", "strings.join"),
    ("substring", "string numeric numeric?", "strings.substring"),
    ("substring-before", "string string collation?", "strings.before"),
    ("substring-after", "string string collation?", "strings.after"),
    ("string-length", "string", "strings.length"),
    ("upper-case", "string", "strings.upper_case"),
    ("lower-case", "string", "strings.lower_case"),
    ("encode-for-uri", "string", "strings.encode_for_uri"),
    ("iri-to-uri", "string", "strings.iri_to_uri"),
    ("escape-html-uri", "string", "strings.escape_html_uri"),
    ("replace", "string string string string?", "patterns.replace"),
    ("PlainLiteral-from-string-lang", "string string?", "strings.tagged"),
    ("string-from-PlainLiteral", "PlainLiteral", "strings.text_of"),
    ("lang-from-PlainLiteral", "PlainLiteral", "strings.language_of"),
    ("PlainLiteral-length", "PlainLiteral", "strings.tagged_length"),
    ("PlainLiteral-compare", "PlainLiteral PlainLiteral collation?", "strings.compare_tagged"),
    ("year-from-dateTime", "dateTime", "times.year"),
    ("month-from-dateTime", "dateTime", "times.month"),
    ("day-from-dateTime", "dateTime", "times.day"),
    ("hours-from-dateTime", "dateTime", "times.hour"),
    ("minutes-from-dateTime", "dateTime", "times.minute"),
    ("seconds-from-dateTime", "dateTime", "times.second"),
    ("timezone-from-dateTime", "dateTime", "times.zone"),
    ("year-from-date", "date", "times.year"),
    ("month-from-date", "date", "times.month"),
    ("day-from-date", "date", "times.day"),
    ("timezone-from-date", "date", "times.zone"),
    ("hours-from-time", "time", "times.hour"),
    ("minutes-from-time", "time", "times.minute"),
    ("seconds-from-time", "time", "times.second"),
    ("timezone-from-time", "time", "times.zone"),
    ("years-from-duration", "duration", "times.years"),
    ("months-from-duration", "duration", "times.months"),
    ("days-from-duration", "duration", "times.days"),
    ("hours-from-duration", "duration", "times.hours"),
    ("minutes-from-duration", "duration", "times.minutes"),
    ("seconds-from-duration", "duration", "times.seconds"),
    ("subtract-dateTimes", "dateTime dateTime", "times.between"),
    ("subtract-dates", "date date", "times.between"),
    ("subtract-times", "time time", "times.between"),
    ("add-yearMonthDurations", f"{_MONTHS} {_MONTHS}", "times.total"),
    ("subtract-yearMonthDurations", f"{_MONTHS} {_MONTHS}", "times.difference"),
    ("multiply-yearMonthDuration", f"{_MONTHS} numeric", "times.multiple"),
    ("divide-yearMonthDuration", f"{_MONTHS} numeric", "times.part"),
    ("divide-yearMonthDuration-by-yearMonthDuration", f"{_MONTHS} {_MONTHS}", "times.ratio"),
    ("add-dayTimeDurations", f"{_SECONDS} {_SECONDS}", "times.total"),
    ("subtract-dayTimeDurations", f"{_SECONDS} {_SECONDS}", "times.difference"),
    ("multiply-dayTimeDuration", f"{_SECONDS} numeric", "times.multiple"),
    ("divide-dayTimeDuration", f"{_SECONDS} numeric", "times.part"),
    ("divide-dayTimeDuration-by-dayTimeDuration", f"{_SECONDS} {_SECONDS}", "times.ratio"),
    ("add-yearMonthDuration-to-dateTime", f"dateTime {_MONTHS}", "times.later"),
    ("add-yearMonthDuration-to-date", f"date {_MONTHS}", "times.later"),
    ("add-dayTimeDuration-to-dateTime", f"dateTime {_SECONDS}", "times.later"),
    ("add-dayTimeDuration-to-date", f"date {_SECONDS}", "times.later"),
    ("add-dayTimeDuration-to-time", f"time {_SECONDS}", "times.later"),
    ("subtract-yearMonthDuration-from-dateTime", f"dateTime {_MONTHS}", "times.earlier"),
    ("subtract-yearMonthDuration-from-date", f"date {_MONTHS}", "times.earlier"),
    ("subtract-dayTimeDuration-from-dateTime", f"dateTime {_SECONDS}", "times.earlier"),
    ("subtract-dayTimeDuration-from-date", f"date {_SECONDS}", "times.earlier"),
    ("subtract-dayTimeDuration-from-time", f"time {_SECONDS}", "times.earlier"),
    ("make-list", "any*", "lists.make"),
    ("count", "list", "lists.count"),
    ("get", "list integer", "lists.get"),
    ("sublist", "list integer integer?", "lists.sublist"),
    ("append", "list any*", "lists.append"),
    ("concatenate", "list*", "lists.concatenate"),
    ("insert-before", "list integer any", "lists.insert_before"),
    ("remove", "list integer", "lists.remove"),
    ("reverse", "list", "lists.reverse"),
    ("index-of", "list any", "lists.index_of"),
    ("union", "list*", "lists.union"),
    ("distinct-values", "list", "lists.union"),
    ("intersect", "list list", "lists.intersect"),
    ("except", "list list", "lists.without"),
)

# What rules need and RIF lacks, under XPath's own IRIs.
_FROM_XPATH = (
    (FN + "abs", "numeric", "rounding.absolute"),
    (FN + "floor", "numeric", "rounding.floor"),
    (FN + "ceiling", "numeric", "rounding.ceiling"),
    (FN + "round", "numeric integer?", "rounding.half_upwards"),
    (FN + "round-half-to-even", "numeric integer?", "rounding.half_to_even"),
    (FN + "normalize-space", "string", "strings.normalize_space"),
    (FN + "tokenize", "string string? string?", "strings.tokenize"),
    (FN + "current-dateTime", "", "present.date_time"),
    (FN + "current-date", "", "present.date"),
    (MATH + "pow", "numeric numeric", "numbers.power"),
    (MATH + "sqrt", "numeric", "numbers.square_root"),
)
_FROM_SPARQL = (
    ("isIRI", "predicate", "rdf_terms.is_iri"),
    ("isBlank", "predicate", "rdf_terms.is_blank"),
    ("isLiteral", "predicate", "rdf_terms.is_literal"),
    ("str", "function", "rdf_terms.text"),
    ("lang", "function", "rdf_terms.language"),
    ("datatype", "function", "rdf_terms.datatype"),
)
ON_RDF_TERMS = frozenset(SPARQL + name for name, _, _ in _FROM_SPARQL)
# The operations of these take the instant of the run, which no call names.
OF_THE_PRESENT = frozenset((FN + "current-dateTime", FN + "current-date"))

# A letter for each argument: b if it must be bound, and u if the call then binds it.
_BINDINGS = {PRED + "iri-string": ("bu", "ub"), PRED + "list-contains": ("bu",)}


class BuiltIn(NamedTuple):
    role: str
    types: str
    operation: str
    datatype: str = ""  # that of a cast or a guard, which its operation takes first
    bindings: tuple[str, ...] = ()

    def counts(self) -> tuple[int, int | None]:
        """The fewest and the most arguments."""
        types = self.types.split()
        return sum(each[-1] not in "?*" for each in types), None if "*" in self.types else len(
            types
        )

    def takes(self, count: int) -> bool:
        fewest, most = self.counts()
        return fewest <= count and (most is None or count <= most)

    def arity(self) -> str:
        fewest, most = self.counts()
        joint = "to" if most and most > fewest + 1 else "or"
        said = str(fewest) if fewest == most else f"{fewest} {joint} {most or 'more'}"
        return f"{said} argument{'s' * (said != '1')}"


@cache
def built_ins() -> dict[str, BuiltIn]:
    """All that can be computed, by IRI."""
    added = {iri: BuiltIn("function", types, operation) for iri, types, operation in _FROM_XPATH}
    added |= {SPARQL + name: BuiltIn(role, "any", does) for name, role, does in _FROM_SPARQL}
    return standard_built_ins() | added


def hint_of_xpath(iri: str) -> str:
    """For a name such as func:numeric-abs, which RIF lacks, the function of XPath's to write."""
    name = "#" + iri.removeprefix(FUNC).removeprefix("numeric-")
    meant = (each for each, _, _ in _FROM_XPATH if iri.startswith(FUNC) and each.endswith(name))
    return next((f"did you mean {abbreviate(each)}?" for each in meant), "")


@cache
def standard_built_ins() -> dict[str, BuiltIn]:
    """RIF's own, by IRI. To a dialect, the others are externals like any other."""
    found = {}
    for datatype in DATATYPES:
        name = datatype.rpartition("#")[2]
        found[datatype] = BuiltIn("function", "any", "casts.cast", datatype)
        for guard, operation in (
            ("is-literal-", "casts.is_in"),
            ("is-literal-not-", "casts.is_not_in"),
        ):
            found[PRED + guard + name] = BuiltIn("predicate", "any", operation, datatype)
    for kind, comparisons in _COMPARED.items():
        for name, operation in comparisons.items():
            found[f"{PRED}{kind}-{name}"] = BuiltIn(
                "predicate", f"{kind} {kind}", f"order.{operation}"
            )
    for name, types, operation in _PREDICATES:
        bindings = _BINDINGS.get(PRED + name, ())
        found[PRED + name] = BuiltIn("predicate", types, operation, bindings=bindings)
    for name, types, operation in _FUNCTIONS:
        found[FUNC + name] = BuiltIn("function", types, operation)
    found[ACT + "print"] = BuiltIn("action", "string", "")
    return found
