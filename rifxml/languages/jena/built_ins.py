"""Jena's built-ins, and what each is in RIF. The writer reads ORDERS and OPERATIONS backwards."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...diagnostics import clip
from ...standard.built_ins import DATATYPES
from ...standard.names import FN, IRI, LOCAL, RDF, RDFS, abbreviate
from ..importing import java_patterns
from ..importing.comparisons import LOOSE, TIMES, ordered, same_value
from ..importing.draft import NotImported, no_form
from ..importing.formulas import (
    FALSE,
    Const,
    Node,
    Term,
    Var,
    aggregate,
    all_of,
    any_of,
    call,
    cast,
    equal,
    exists,
    frame,
    free_variables,
    integer,
    naf,
    string,
    test,
)
from . import arithmetic
from .arithmetic import widened
from .conditions import Conditions

ORDERS = {
    "lessThan": "less-than",
    "greaterThan": "greater-than",
    "le": "less-than-or-equal",
    "ge": "greater-than-or-equal",
}
# RIF's function for integers, and that for doubles.
OPERATIONS = {
    "sum": ("numeric-add", "numeric-add"),
    "difference": ("numeric-subtract", "numeric-subtract"),
    "product": ("numeric-multiply", "numeric-multiply"),
    "quotient": ("numeric-integer-divide", "numeric-divide"),
}
_ON_THE_RUN = "it depends on how Jena runs the rule"
# Why these have no meaning in logic.
REFUSED = {
    "remove": "a rule of logic only adds facts",
    "drop": "a rule of logic only adds facts",
    "hide": "a rule of logic only adds facts",
    "bound": _ON_THE_RUN,
    "unbound": _ON_THE_RUN,
    "makeTemp": "it makes a node each time that Jena fires the rule; makeSkolem is imported",
    "makeInstance": "it makes a node if Jena has none so far; makeSkolem is imported",
}
# These only tell Jena how to work.
IGNORED = ("table", "tableAll")
_SKOLEM = Const("makeSkolem", LOCAL)


class BuiltIn(NamedTuple):
    """`translate` takes the conditions so far, and then the arguments."""

    fewest: int
    most: int | None
    translate: Callable[..., list[Node]]


def _order(order: str, body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    kind = body.kind(a, b)
    if kind == "other":
        constant = a if body.kind(a) == kind else b
        if isinstance(constant, Const) and "#g" in constant.space:
            raise no_form(f"{body.built_in} on an {abbreviate(constant.space)}")
    if kind and kind not in LOOSE:
        body.draft.differs("never")
        return [FALSE]
    if kind != "numeric":
        body.draft.differs("times")
    return [ordered(order, widened(a), widened(b), [kind] if kind else ["numeric", *TIMES])]


def _equal(body: Conditions, a: Term, b: Term) -> list[Node]:
    body.require(a, b)
    return [same_value(widened(a), widened(b), body.kind(a, b))]


def _not_equal(body: Conditions, a: Term, b: Term) -> list[Node]:
    if body.kind(a) == body.kind(b) == "numeric":
        body.require(a, b)
        return [test("numeric-not-equal", widened(a), widened(b))]
    return _negated(_equal, body, a, b)


def _negated(built_in: Callable[..., list[Node]], body: Conditions, *terms: Term) -> list[Node]:
    return [naf(all_of(built_in(body, *terms)))]


def _is_literal(body: Conditions, term: Term) -> list[Node]:
    body.require(term)
    body.draft.differs("kinds")
    return [any_of([test("is-literal-string", term), test("is-literal-not-string", term)])]


def _is_functor(body: Conditions, term: Term) -> list[Node]:
    """The data has none, so it is one of those that the rules have."""
    body.require(term)
    most = max((count for _, count in body.functors), default=0)
    parts = [body.draft.fresh("part") for _ in range(most)]
    shapes = (
        (parts[:count], Node("Expr", (name, *parts[:count]))) for name, count in body.functors
    )
    return [any_of(exists(own, equal(term, shape)) for own, shape in shapes)]


def _is_value(body: Conditions, term: Term) -> list[Node]:
    """To Jena, a functor is neither a literal nor none."""
    return [any_of([*_is_literal(body, term), *_is_functor(body, term)])]


def _is_not_blank(body: Conditions, term: Term) -> list[Node]:
    text = body.draft.fresh("text")
    # With a graph, rdf:nil is the empty list, and so has no text.
    iris = exists([text], test("iri-string", term, text)), equal(term, Const(RDF + "nil"))
    return [any_of([*iris, *_is_value(body, term)])]


def _has_datatype(body: Conditions, term: Term, datatype: Term) -> list[Node]:
    body.require(term, datatype)
    body.draft.differs("datatypes")
    if datatype == Const(RDFS + "Literal"):
        return _is_literal(body, term)
    if not isinstance(datatype, Const) or datatype.space != IRI:
        raise no_form(f"{body.built_in} with a datatype that is no constant IRI")
    if datatype.text not in DATATYPES:
        raise no_form(f"{body.built_in} with the datatype {clip(abbreviate(datatype.text), 100)}")
    return [test("is-literal-" + datatype.text.rpartition("#")[2], term)]


def _no_value(body: Conditions, *terms: Term) -> list[Node]:
    """Each place with a variable that has no value yet matches anything."""
    parts, wildcards = list[Term](), list[Var]()
    for term in terms if len(terms) == 3 else (*terms, None):
        if term in body.asked and term not in body.bound and isinstance(term, Var):
            message = f"noValue depends on whether the goal gives ?{term.name} a value"
            raise NotImported(message, "put it after a triple that binds that variable")
        if term is None or body.is_open(term):
            wildcards.append(term := body.draft.fresh("any"))
        else:
            body.require(term)
        parts.append(term)
    owner, key, value = parts
    return [naf(exists(wildcards, frame(owner, key, value, body.draft.here)))]


def _count_values(body: Conditions, owner: Term, key: Term, count: Term) -> list[Node]:
    body.require(owner, key)
    body.bind(value := body.draft.fresh("value"))
    condition = all_of([frame(owner, key, value, body.draft.here), *_is_literal(body, value)])
    body.bind(count)
    return [equal(count, aggregate("Count", value, list(free_variables([owner, key])), condition))]


def _text_of(body: Conditions, term: Term, takes_iris: bool) -> tuple[Term, list[Node]]:
    """A string for the term's text, and the conditions that give it."""
    body.require(term)
    if isinstance(term, Const) and term.space != LOCAL and (takes_iris or term.space != IRI):
        return string(term.text), []
    if not isinstance(term, Var):
        raise no_form(f"{body.built_in} on a term that has no text")
    if (kind := body.kind(term)) == "string":
        return term, []
    body.draft.differs("text")
    text = body.draft.fresh(term.name + "Text")
    return text, [text_of(term, text, takes_iris, takes_literals=kind != "resource")]


def text_of(term: Term, text: Term, takes_iris: bool, takes_literals: bool) -> Node:
    branches = [test("iri-string", term, text)] * takes_iris
    for guard, function in (
        ("is-literal-PlainLiteral", call("string-from-PlainLiteral", term)),
        ("is-literal-not-PlainLiteral", cast("string", term)),
    ):
        branches += [all_of([test(guard, term), equal(text, function)])] * takes_literals
    return any_of(branches)


def _joined(body: Conditions, parts: tuple[Term, ...]) -> tuple[Node, list[Node]]:
    texts = {each: _text_of(body, each, takes_iris=True) for each in dict.fromkeys(parts)}
    conditions = [condition for _, own in texts.values() for condition in own]
    return call("concat", *(texts[each][0] for each in parts)), conditions


def _join_strings(body: Conditions, *terms: Term) -> list[Node]:
    text, conditions = _joined(body, terms[:-1])
    return [*conditions, body.computed(terms[-1], text, "string")]


def _make_iri(body: Conditions, *terms: Term) -> list[Node]:
    text, conditions = _joined(body, terms[:-1])
    body.bind(terms[-1])
    return [*conditions, test("iri-string", terms[-1], text)]


def _regex(body: Conditions, subject: Term, java: Term, *groups: Term) -> list[Node]:
    body.require(java)
    text, found = _text_of(body, subject, takes_iris=False)
    if not isinstance(java, Const):
        if groups:
            raise no_form("regex with groups, and a pattern that is no constant,")
        body.draft.differs("patterns")
        return [*found, test("matches", text, call("concat", string("^(?:"), java, string(")$")))]
    pattern = java_patterns.translated(java.text)
    flags = [string(pattern.flags)] * bool(pattern.flags)
    found.append(test("matches", text, string(pattern.whole()), *flags))
    if len(groups) > min(pattern.groups, 9):
        raise no_form("regex with more results than its pattern has groups, or more than 9,")
    for number, group in enumerate(groups, 1):
        whole, part = string(f"^(?:{pattern.text})$"), string(f"${number}")
        if pattern.matches_nothing():
            found.append(_group_of_any_text(body, group, text, pattern, number))
        else:
            found.append(body.computed(group, call("replace", text, whole, part, *flags), "string"))
    return found


def _group_of_any_text(
    body: Conditions, group: Term, text: Term, pattern: java_patterns.Pattern, number: int
) -> Node:
    """func:replace takes no pattern that matches the empty string, so both get one more letter."""
    inside = pattern.text.removeprefix("^")
    if "^" in inside.replace("[^", "").replace("\\^", ""):
        raise no_form("regex with groups, and a ^ inside its pattern,")
    flags = [string(pattern.flags)] * bool(pattern.flags)
    longer, whole = call("concat", string("x"), text), string(f"^x(?:{inside})$")
    return body.computed(
        group, call("replace", longer, whole, string(f"${number}"), *flags), "string"
    )


def _make_skolem(body: Conditions, node: Term, *parts: Term) -> list[Node]:
    body.require(*parts)
    body.bind(node)
    return [equal(node, Node("Expr", (_SKOLEM, *parts)))]


def _now(body: Conditions, time: Term) -> list[Node]:
    if body.is_open(time):
        body.draft.kinds[time] = "dateTime"
    body.bind(time)
    return [equal(time, call(FN + "current-dateTime"))]


def _contains(body: Conditions, items: Term, item: Term) -> list[Node]:
    body.require(items, item)
    return [test("list-contains", items, item)]


def _require_open(body: Conditions, result: Term) -> None:
    if not body.is_open(result):
        what = f"{body.built_in} with a last argument that has a value already"
        raise no_form(what, "Jena then ignores that value; give a new variable, and use equal")


def _length(body: Conditions, items: Term, length: Term) -> list[Node]:
    body.require(items)
    _require_open(body, length)
    body.is_double[length] = False
    return [body.computed(length, call("count", items), "numeric")]


def _entry(body: Conditions, items: Term, index: Term, item: Term) -> list[Node]:
    """Nothing can be computed from an item to show that it has a value, so the place is tested."""
    body.require(items, index)
    _require_open(body, item)
    body.bind(item)
    place = call("numeric-integer-divide", index, integer(1)) if isinstance(index, Var) else index
    return [
        test("numeric-greater-than-or-equal", place, integer(0)),
        test("numeric-less-than", place, call("count", items)),
        equal(item, call("get", items, place)),
    ]


def _same_items(body: Conditions, first: Term, second: Term) -> list[Node]:
    """In any order, but as often."""
    body.require(first, second)
    item = body.draft.fresh("item")
    counts = (call("count", call("index-of", each, item)) for each in (first, second))
    differs = all_of([test("list-contains", first, item), test("numeric-not-equal", *counts)])
    sizes = test("numeric-equal", call("count", first), call("count", second))
    return [sizes, naf(exists([item], differs))]


BUILT_INS = {
    **{name: BuiltIn(2, 2, partial(_order, order)) for name, order in ORDERS.items()},
    "equal": BuiltIn(2, 2, _equal),
    "notEqual": BuiltIn(2, 2, _not_equal),
    **{n: BuiltIn(3, 3, partial(arithmetic.operation, *own)) for n, own in OPERATIONS.items()},
    "min": BuiltIn(3, 3, partial(arithmetic.extreme, ORDERS["le"], ORDERS["greaterThan"])),
    "max": BuiltIn(3, 3, partial(arithmetic.extreme, ORDERS["greaterThan"], ORDERS["le"])),
    "addOne": BuiltIn(2, 2, arithmetic.add_one),
    "isLiteral": BuiltIn(1, 1, _is_literal),
    "notLiteral": BuiltIn(1, 1, partial(_negated, _is_value)),
    "isFunctor": BuiltIn(1, 1, _is_functor),
    "notFunctor": BuiltIn(1, 1, partial(_negated, _is_functor)),
    "isBNode": BuiltIn(1, 1, partial(_negated, _is_not_blank)),
    "notBNode": BuiltIn(1, 1, _is_not_blank),
    "isDType": BuiltIn(2, 2, _has_datatype),
    "notDType": BuiltIn(2, 2, partial(_negated, _has_datatype)),
    "noValue": BuiltIn(2, 3, _no_value),
    "countLiteralValues": BuiltIn(3, 3, _count_values),
    "strConcat": BuiltIn(1, None, _join_strings),
    "uriConcat": BuiltIn(1, None, _make_iri),
    "regex": BuiltIn(2, None, _regex),
    "makeSkolem": BuiltIn(1, None, _make_skolem),
    "now": BuiltIn(1, 1, _now),
    "listContains": BuiltIn(2, 2, _contains),
    "listNotContains": BuiltIn(2, 2, partial(_negated, _contains)),
    "listLength": BuiltIn(2, 2, _length),
    "listEntry": BuiltIn(3, 3, _entry),
    "listEqual": BuiltIn(2, 2, _same_items),
    "listNotEqual": BuiltIn(2, 2, partial(_negated, _same_items)),
}
