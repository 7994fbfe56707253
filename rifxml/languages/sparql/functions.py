"""SPARQL's functions, each in terms of RIF's. The caller adds the conditions of the arguments.

A test gives the condition under which it `holds`, or else under which it is false.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ...diagnostics import clip
from ...standard import iri, patterns
from ...standard.built_ins import DATATYPES
from ...standard.names import FN, FUNC, INTEGER, IRI, SPARQL, XS, abbreviate
from ..importing.connectives import both, either, negation
from ..importing.draft import no_form
from ..importing.formulas import FALSE, TRUE, Const, Node, Term, call, equal, string, test
from ..importing.rdf_terms import RESOURCES, TEXTS, is_a, is_number, kind_of_datatype
from . import operators
from .values import EMPTY, ERROR, Scope, Value, constant, text_and_tag, with_tag

_ABSOLUTE = "^[A-Za-z][A-Za-z0-9+.\\-]*:"
# What engines take from Java, Rust or Python, and read otherwise than XPath does.
_ENGINES_OWN = re.compile(r"\\[wWiIcCsS]|-\[")
_ENGINES_OWN_REPLACEMENT = re.compile(r"\\|\$[0-9]+[^\W0-9]|\$[0-9]{2}")


class Function(NamedTuple):
    fewest: int
    most: int | None
    translate: Callable[..., Any]
    is_test: bool = False


def _test(holds: bool, formula: Node, *strings: Term) -> Node:
    """A test is false only if its arguments are strings."""
    guards = (test("is-literal-string", each) for each in strings if not isinstance(each, Const))
    return formula if holds else both(*guards, negation(formula))


def _term_test(wanted: str, scope: Scope, holds: bool, value: Value) -> Node:
    known = scope.settled(value._replace(condition=TRUE))
    return both(known.condition, is_a(wanted, known.term, known.kind, holds))


def _is_numeric(scope: Scope, holds: bool, value: Value) -> Node:
    known = scope.settled(value._replace(condition=TRUE))
    formula = (
        is_number(known.term) if not value.kind else TRUE if value.may_be("numeric") else FALSE
    )
    return both(known.condition, formula if holds else negation(formula))


def _same_term(scope: Scope, holds: bool, a: Value, b: Value) -> Node:
    if {a.kind, b.kind}.isdisjoint((*RESOURCES, *TEXTS)):
        scope.draft.differs("spelling")
    first, second = (scope.settled(each._replace(condition=TRUE)) for each in (a, b))
    same = equal(first.term, second.term)
    return both(first.condition, second.condition, same if holds else negation(same))


def _str(scope: Scope, value: Value) -> Value:
    term = value.term
    if value.kind in TEXTS:
        return Value(text_and_tag(value)[0], "string")
    if isinstance(term, Const):
        if term.space != IRI and not re.fullmatch("0|-?[1-9][0-9]*", term.text):
            scope.draft.differs("standard-form")
        return Value(string(term.text), "string")
    if value.kind not in RESOURCES:
        scope.draft.differs("standard-form")
    return Value(call(SPARQL + "str", term), "string")


def _datatype(scope: Scope, value: Value) -> Value:
    scope.draft.differs("types")
    return Value(call(SPARQL + "datatype", value.term), "iri")


def _iri(scope: Scope, value: Value) -> Value:
    term, result = value.term, scope.draft.fresh("iri")
    if isinstance(term, Const) and value.kind == "string":
        text = iri.resolve(term.text, scope.base) if scope.base else term.text
        return ERROR if iri.absolute_fault(text) else Value(Const(text), "iri")
    made = test("iri-string", result, term)
    if not iri.is_absolute(_start_of(term)):
        made = both(test("matches", term, string(_ABSOLUTE)), made)
        if scope.base:
            scope.draft.differs("relative")
    cases = [Value(result, "iri", made)] * value.may_be("string")
    cases += [Value(term, "iri", is_a("iri", term, value.kind))]
    return scope.choice(cases, term)


def _start_of(text: Term) -> str:
    """As far as it is known."""
    while isinstance(text, Node) and text.parts[0] == Const(FUNC + "concat") and text.parts[1:]:
        text = text.parts[1]
    return text.text if isinstance(text, Const) else ""


def _is_plain(value: Value) -> Node:
    return TRUE if value.kind == "string" else test("is-literal-string", value.term)


def _with_datatype(scope: Scope, text: Value, datatype: Value) -> Value:
    name = datatype.term
    if not isinstance(name, Const) or name.space != IRI:
        raise no_form("STRDT with a datatype that is no constant IRI")
    if isinstance(text.term, Const) and text.kind == "string":
        return constant(Const(text.term.text, name.text))
    return cast(name.text, scope, text._replace(kind="string")).given(_is_plain(text))


def cast(datatype: str, scope: Scope, value: Value) -> Value:
    if datatype not in DATATYPES or not datatype.startswith(XS):
        raise no_form(f"making a literal of the type {clip(abbreviate(datatype), 100)}")
    if datatype == XS + "string":
        return _str(scope, value)
    scope.draft.differs("casts")
    return Value(call(datatype, value.term), kind_of_datatype(datatype))


def _with_language(scope: Scope, text: Value, tag: Value) -> Value:
    is_filled = test("literal-not-identical", tag.term, EMPTY)
    made = Value(call("PlainLiteral-from-string-lang", text.term, tag.term), "tagged", is_filled)
    return scope.settled(made)


def _keeping_the_tag(name: str, scope: Scope, text: Value, *others: Value) -> Value:
    own, tag = text_and_tag(text)
    return with_tag(call(name, own, *(each.term for each in others)), tag)


def _substring(scope: Scope, text: Value, *numbers: Value) -> Value:
    is_plain = (isinstance(e.term, Const) and e.term.space == INTEGER for e in numbers)
    if not all(is_plain):
        scope.draft.differs("positions")
    return _keeping_the_tag("substring", scope, text, *numbers)


def _on_the_text(name: str, kind: str, scope: Scope, text: Value) -> Value:
    return Value(call(name, text_and_tag(text)[0]), kind)


def _concat(scope: Scope, *values: Value) -> Value:
    """The result has a tag only if all the parts have that one."""
    texts, tags = zip(*map(text_and_tag, values), strict=True) if values else ((), ())
    joined = call("concat", *texts)
    if EMPTY in tags or len(tags) < 2:
        return with_tag(joined, tags[0] if len(tags) == 1 else EMPTY)
    alike = both(*(equal(tags[0], each) for each in tags[1:]))
    cases = with_tag(joined, tags[0]).given(alike), Value(joined, "string", negation(alike))
    return scope.choice(cases, joined)


def _pair(a: Value, b: Value) -> tuple[Term, Term, Node]:
    """The texts of two strings, and the condition that the second has no other tag."""
    (first, first_tag), (second, second_tag) = text_and_tag(a), text_and_tag(b)
    fits = either([equal(second_tag, EMPTY), equal(second_tag, first_tag)])
    return first, second, TRUE if second_tag == EMPTY else fits


def _finds(name: str, scope: Scope, holds: bool, a: Value, b: Value) -> Node:
    first, second, fits = _pair(a, b)
    return both(fits, _test(holds, test(name, first, second), first, second))


def _beside(name: str, scope: Scope, a: Value, b: Value) -> Value:
    """Where the second is not found, the result has no tag."""
    (first, second, fits), tag = _pair(a, b), text_and_tag(a)[1]
    part, found = call(name, first, second), test("contains", first, second)
    if tag == EMPTY:
        return Value(part, "string", fits)
    cases = with_tag(part, tag).given(found), Value(part, "string", negation(found))
    return scope.choice(cases, part).given(fits)


def _language_matches(scope: Scope, holds: bool, tag: Value, wanted: Value) -> Node:
    own, stem = (call("concat", call("lower-case", e.term), string("-")) for e in (tag, wanted))
    is_any = both(_is_plain(tag), test("literal-not-identical", tag.term, EMPTY))
    if isinstance(wanted.term, Const) and wanted.kind == "string":
        starts = test("starts-with", own, string(wanted.term.text.lower() + "-"))
        formula = is_any if wanted.term.text == "*" else starts
    else:
        is_star = equal(wanted.term, string("*"))
        formula = either([both(is_star, is_any), test("starts-with", own, stem)])
    if not (tag.may_be("string") and wanted.may_be("string")):
        return FALSE
    return _test(holds, formula, tag.term, wanted.term)


def _checked(scope: Scope, pattern: Value, flags: tuple[Value, ...]) -> bool | None:
    """Whether a pattern matches the empty string. None if that is not known yet."""
    terms = [each.term for each in (pattern, *flags) if each.kind == "string"]
    texts = [each.text for each in terms if isinstance(each, Const)]
    if len(texts) <= len(flags) or _ENGINES_OWN.search(texts[0]):
        scope.draft.differs("regex")
    if len(texts) <= len(flags):
        return None
    try:
        return patterns.matches("", *texts)
    except (ValueError, IndexError, RecursionError, OverflowError):
        hint = "SPARQL has XPath's patterns and flags, though its engines take more"
        raise no_form(f'the pattern "{clip(texts[0])}"', hint) from None


def _regex(scope: Scope, holds: bool, text: Value, pattern: Value, *flags: Value) -> Node:
    own, rest = text_and_tag(text)[0], [each.term for each in flags]
    formula = _test(holds, test("matches", own, pattern.term, *rest), own)
    if _checked(scope, pattern, flags) is not None or holds:
        return formula
    # With an empty alternative, any valid pattern matches.
    is_valid = test("matches", EMPTY, call("concat", pattern.term, string("|")), *rest)
    return both(_is_plain(pattern), is_valid, formula)


def _replace(scope: Scope, text: Value, pattern: Value, by: Value, *flags: Value) -> Value:
    if _checked(scope, pattern, flags):
        hint = "that is an error in SPARQL, though some engines take it; write + for *"
        raise no_form("REPLACE with a pattern that matches the empty string", hint)
    if not isinstance(by.term, Const) or _ENGINES_OWN_REPLACEMENT.search(by.term.text):
        scope.draft.differs("regex")
    return _keeping_the_tag("replace", scope, text, pattern, by, *flags)


def _part_of_a_time(part: str, kind: str, other: str, scope: Scope, value: Value) -> Value:
    """SPARQL 1.1 takes only a dateTime, and its engines a date or a time too."""
    if not value.kind and other != "time":
        scope.draft.differs("years")
    term, others = value.term, [each for each in other.split() if not value.kind]
    # With these tests, no call is made outside its domain for a value that another one takes.
    guards = {each: test(f"is-literal-{each}", term) for each in others}
    guards["dateTime"] = both(*(test(f"is-literal-not-{each}", term) for each in others))
    cases = (
        Value(call(f"{part}-from-{each}", term), kind, guards.get(each, TRUE))
        for each in ("dateTime", *other.split())
        if value.may_be(each)
    )
    return scope.choice(cases, value.term)


def _zone_as_text(scope: Scope, value: Value) -> Value:
    text = call(XS + "string", value.term)
    zone = call("replace", text, string("^.+?(Z|[+-][0-9]{2}:[0-9]{2})?$"), string("$1"))
    kinds = (each for each in ("dateTime", "date", "time") if value.may_be(each))
    return Value(zone, "string", either(test(f"{e}-equal", value.term, value.term) for e in kinds))


def _plain_call(name: str, kind: str, scope: Scope, *values: Value) -> Value:
    return Value(call(name, *(each.term for each in values)), kind)


def _is_different(scope: Scope, holds: bool, a: Value, b: Value) -> Node:
    return operators.is_equal(scope, not holds, a, b)


_PARTS = {"YEAR": "date", "MONTH": "date", "DAY": "date"}
_PARTS |= {"HOURS": "time", "MINUTES": "time", "SECONDS": "time"}
_ROUNDINGS = {"ABS": "abs", "CEIL": "ceiling", "FLOOR": "floor", "ROUND": "round"}
_FINDERS = {"CONTAINS": "contains", "STRSTARTS": "starts-with", "STRENDS": "ends-with"}
_KINDS = {"ISIRI": "iri", "ISURI": "iri", "ISBLANK": "blank", "ISLITERAL": "literal"}

FUNCTIONS = {
    "=": Function(2, 2, operators.is_equal, True),
    "!=": Function(2, 2, _is_different, True),
    **{e: Function(2, 2, partial(operators.is_ordered, e), True) for e in operators.ORDERS},
    **{e: Function(1, 2, partial(operators.arithmetic, e)) for e in operators.ARITHMETIC},
    **{name: Function(1, 1, partial(_term_test, kind), True) for name, kind in _KINDS.items()},
    "ISNUMERIC": Function(1, 1, _is_numeric, True),
    "SAMETERM": Function(2, 2, _same_term, True),
    "STR": Function(1, 1, _str),
    "LANG": Function(1, 1, partial(_plain_call, SPARQL + "lang", "string")),
    "DATATYPE": Function(1, 1, _datatype),
    "IRI": Function(1, 1, _iri),
    "URI": Function(1, 1, _iri),
    "STRDT": Function(2, 2, _with_datatype),
    "STRLANG": Function(2, 2, _with_language),
    "STRLEN": Function(1, 1, partial(_on_the_text, "string-length", "numeric")),
    "ENCODE_FOR_URI": Function(1, 1, partial(_on_the_text, "encode-for-uri", "string")),
    "UCASE": Function(1, 1, partial(_keeping_the_tag, "upper-case")),
    "LCASE": Function(1, 1, partial(_keeping_the_tag, "lower-case")),
    "SUBSTR": Function(2, 3, _substring),
    "CONCAT": Function(0, None, _concat),
    **{name: Function(2, 2, partial(_finds, ours), True) for name, ours in _FINDERS.items()},
    "STRBEFORE": Function(2, 2, partial(_beside, "substring-before")),
    "STRAFTER": Function(2, 2, partial(_beside, "substring-after")),
    "LANGMATCHES": Function(2, 2, _language_matches, True),
    "REGEX": Function(2, 3, _regex, True),
    "REPLACE": Function(3, 4, _replace),
    **{n: Function(1, 1, partial(_plain_call, FN + e, "numeric")) for n, e in _ROUNDINGS.items()},
    **{
        name: Function(1, 1, partial(_part_of_a_time, name.lower(), "numeric", other))
        for name, other in _PARTS.items()
    },
    "TIMEZONE": Function(
        1, 1, partial(_part_of_a_time, "timezone", "dayTimeDuration", "date time")
    ),
    "TZ": Function(1, 1, _zone_as_text),
    "NOW": Function(0, 0, partial(_plain_call, FN + "current-dateTime", "dateTime")),
    **{each: Function(1, 1, partial(cast, each)) for each in DATATYPES if each.startswith(XS)},
}

_NEW_EACH_TIME = "it gives another result at each run"
REFUSED = {
    "RAND": _NEW_EACH_TIME,
    **dict.fromkeys(
        ("UUID", "STRUUID"), f"{_NEW_EACH_TIME}; a blank node in the template is new too"
    ),
    "BNODE": "it is taken only last in WHERE, with no argument; or write [] in the template",
    **dict.fromkeys(("MD5", "SHA1", "SHA256", "SHA384", "SHA512"), "RIF has no hash functions"),
    **dict.fromkeys(("SAMPLE", "GROUP_CONCAT"), "its result depends on the order of the solutions"),
}
