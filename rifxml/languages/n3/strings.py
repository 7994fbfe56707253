"""N3's string: built-ins, and those of time:, which read a text too."""

import re
from collections.abc import Callable
from functools import partial

from ..importing import java_patterns
from ..importing.comparisons import ordered
from ..importing.connectives import negation
from ..importing.draft import no_form
from ..importing.formulas import Const, Node, Term, call, cast, equal, string, test
from .calls import Call, Fails

_ORDERS = {"lessThan": "less-than", "greaterThan": "greater-than"}
_ORDERS |= {"notGreaterThan": "less-than-or-equal", "notLessThan": "greater-than-or-equal"}
_YEAR, _DAY = "^-?[0-9]{4,}", "^-?[0-9]{4,}-[0-9]{2}-[0-9]{2}"
# The part of a time that each gives is the group.
_PARTS = {
    "year": "^(-?[0-9]{4,})",
    "month": _YEAR + "-([0-9]{2})",
    "day": _YEAR + "-[0-9]{2}-([0-9]{2})",
    "hour": _DAY + "T([0-9]{2})",
    "minute": _DAY + "T[0-9]{2}:([0-9]{2})",
    "second": _DAY + "T[0-9]{2}:[0-9]{2}:([0-9]{2})",
}


def _holds(relation: Callable[[Term, Term], Node], c: Call, a: Term, b: Term) -> None:
    c.need(a, b)
    c.add(relation(c.text(a), c.text(b)))


def _ignoring_case(relation: Callable[[Term, Term], Node], a: Term, b: Term) -> Node:
    return relation(call("lower-case", a), call("lower-case", b))


def _texts(c: Call, items: Term, takes_iris: bool = False) -> list[Term]:
    c.need(items)
    if isinstance(items, Const):
        raise Fails
    if not isinstance(items, Node):
        raise no_form(f"{c.name} of a list that is not written out", "RIF joins only arguments")
    return [c.text(each, takes_iris) for each in items.parts]


def _concatenation(c: Call, items: Term, result: Term) -> None:
    c.gives(result, call("concat", *_texts(c, items, takes_iris=True)))
    c.kinds[result] = "string"


def _join(c: Call, pair: Term, result: Term) -> None:
    c.need(pair)
    items, joint = c.items(pair, 2)
    texts, joint = _texts(c, items), c.text(joint)
    c.gives(result, call("concat", *[e for each in texts for e in (joint, each)][1:]))


def _pattern(c: Call, pattern: Term, takes_nothing: bool = True) -> tuple[Term, ...]:
    """As XPath's, with its flags. Unless it `takes_nothing`, it must not match the empty string."""
    if not isinstance(pattern := c.text(pattern), Const):
        c.draft.differs("regex")
        return (pattern,)
    found = java_patterns.translated(pattern.text)
    if found.matches_nothing() and not takes_nothing:
        raise no_form(f"{c.name} with a pattern that matches the empty string", "write + for *")
    return string(found.text), *[string(found.flags)] * bool(found.flags)


def _matches(holds: bool, c: Call, text: Term, pattern: Term) -> None:
    c.need(text, pattern)
    formula = test("matches", c.text(text), *_pattern(c, pattern))
    c.add(formula if holds else negation(formula))


def _first_group(c: Call, text: Term, pattern: Term, *flags: Term) -> Node:
    before, after = r"^[\s\S]*?(?:", r")[\s\S]*$"
    whole: Term = call("concat", string(before), pattern, string(after))
    whole = string(before + pattern.text + after) if isinstance(pattern, Const) else whole
    c.add(test("matches", text, pattern, *flags))
    return call("replace", text, whole, string("$1"), *flags)


def _scrape(c: Call, pair: Term, result: Term) -> None:
    c.need(pair)
    text, pattern = c.items(pair, 2)
    own, *flags = _pattern(c, pattern, False)
    if isinstance(own, Const) and not re.search(r"\((?!\?)", re.sub(r"\\.", "", own.text)):
        raise Fails
    if isinstance(own, Const) and re.search(r"\||\)[?*{]", own.text):
        # A group that takes no part in the match gives "" here, and nothing in EYE.
        c.draft.differs("regex")
    c.gives(result, _first_group(c, c.text(text), own, *flags), "string")


def _replace(c: Call, three: Term, result: Term) -> None:
    c.need(three)
    text, pattern, by = c.items(three, 3)
    own, *flags = _pattern(c, pattern, False)
    c.draft.differs("regex")
    c.gives(result, call("replace", c.text(text), own, c.text(by), *flags), "string")


def _substring(c: Call, items: Term, result: Term) -> None:
    c.need(items)
    text, *numbers = c.items(items, 2 if isinstance(items, Node) and len(items.parts) < 3 else 3)
    c.gives(result, call("substring", c.text(text), *map(c.number, numbers)), "string")


def _length(c: Call, text: Term, result: Term) -> None:
    c.gives(result, call("string-length", c.text(text)), "numeric")


def _in_case(name: str, c: Call, text: Term, result: Term) -> None:
    """A language tag stays."""
    c.need(text)
    if c.kind(text) == "string":
        c.gives(result, call(name, text), "string")
        return
    own, tag = call("string-from-PlainLiteral", text), call("lang-from-PlainLiteral", text)
    c.add(test("is-literal-PlainLiteral", text))
    c.gives(result, call("PlainLiteral-from-string-lang", call(name, own), tag))


def _part_of_a_time(pattern: str, c: Call, time: Term, result: Term) -> None:
    digits = _first_group(c, c.text(time), string(pattern))
    c.draft.differs("time-parts")
    c.gives(result, cast("integer", digits), "numeric")


def _zone(c: Call, time: Term, result: Term) -> None:
    pattern = string(_DAY + "T.*([+-][0-9]{2}:[0-9]{2})$")
    c.gives(result, _first_group(c, c.text(time), pattern), "string")


_TESTS: dict[str, Callable[[Term, Term], Node]] = {
    "contains": partial(test, "contains"),
    "startsWith": partial(test, "starts-with"),
    "endsWith": partial(test, "ends-with"),
    "containsIgnoringCase": partial(_ignoring_case, partial(test, "contains")),
    "equalIgnoringCase": partial(_ignoring_case, equal),
    "notEqualIgnoringCase": partial(_ignoring_case, partial(test, "literal-not-identical")),
    **{name: partial(ordered, order, kinds=["string"]) for name, order in _ORDERS.items()},
}
BUILT_INS: dict[str, Callable[[Call, Term, Term], None]] = {
    **{f"string:{name}": partial(_holds, relation) for name, relation in _TESTS.items()},
    "string:concatenation": _concatenation,
    "string:join": _join,
    "string:matches": partial(_matches, True),
    "string:notMatches": partial(_matches, False),
    "string:scrape": _scrape,
    "string:replace": _replace,
    "string:substring": _substring,
    "string:length": _length,
    "string:upperCase": partial(_in_case, "upper-case"),
    "string:lowerCase": partial(_in_case, "lower-case"),
    **{f"time:{name}": partial(_part_of_a_time, pattern) for name, pattern in _PARTS.items()},
    "time:timeZone": _zone,
}
