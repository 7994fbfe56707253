"""The table of N3's built-ins, and those on lists and on terms. For formulas, see scopes.py."""

from collections.abc import Callable
from functools import partial

from ...diagnostics import clip
from ...diagnostics.suggestions import did_you_mean
from ...standard.built_ins import DATATYPES
from ...standard.names import IRI, RDF, SPARQL, XS
from ..importing.connectives import both, either, negation
from ..importing.draft import NotImported, no_form
from ..importing.formulas import Const, Node, Term, Var, call, equal, integer, test
from ..importing.rdf_terms import is_a
from . import arithmetic, own_exports, strings
from .calls import Call, Fails
from .syntax import PREFIXES

_ZERO = integer(0)
_LITERAL, _OTHER = (Const(PREFIXES["log"] + each) for each in ("Literal", "Other"))


def _member(c: Call, items: Term, item: Term) -> None:
    c.need(items)
    if c.counts:
        _is_at(c, items, c.fresh("place"), item)
    elif isinstance(items, Node):
        for each in items.parts:
            c.note_spelling(item, each)
        c.add(either(equal(item, each) for each in items.parts))
    else:
        c.note_spelling(item)
        c.add(test("list-contains", c.as_list(items), item))


def _is_at(c: Call, items: Term, place: Term, item: Term) -> None:
    c.need(items)
    if isinstance(items, Node):
        pairs = enumerate(items.parts)
        c.add(either(both(equal(place, integer(n)), equal(item, each)) for n, each in pairs))
    else:
        c.add(test("list-contains", c.as_list(items), item))
        c.add(test("list-contains", call("index-of", items, item), place))


def _pair(c: Call, term: Term) -> tuple[Term, ...]:
    """The two items of a list that the call may have to give."""
    if not isinstance(term, Var) or c.is_ready(term):
        return c.items(term, 2)
    c.add(equal(term, pair := Node("List", (c.draft.fresh("first"), c.draft.fresh("second")))))
    return pair.parts


def _iterate(c: Call, items: Term, pair: Term) -> None:
    c.need(items)
    _is_at(c, items, *_pair(c, pair))


def _member_at(c: Call, pair: Term, item: Term) -> None:
    items, place = c.items(pair, 2)
    _is_at(c, items, place, item)


def _filled(c: Call, items: Term) -> Term:
    c.add(test("numeric-greater-than", call("count", c.as_list(items)), _ZERO))
    return items


def _at_an_end(place: int, c: Call, items: Term, item: Term) -> None:
    c.gives(item, call("get", _filled(c, items), integer(place)))


def _rest(c: Call, items: Term, rest: Term) -> None:
    c.gives(rest, call("sublist", _filled(c, items), integer(1)))


def _first_and_rest(c: Call, items: Term, pair: Term) -> None:
    if not c.is_ready(items) and c.is_ready(pair):
        first, rest = c.items(pair, 2)
        c.gives(items, call("concatenate", Node("List", (first,)), c.as_list(rest)))
        return
    c.need(items)
    first, rest = _pair(c, pair)
    c.gives(first, call("get", _filled(c, items), _ZERO))
    c.gives(rest, call("sublist", items, integer(1)))


def _append(c: Call, lists: Term, result: Term) -> None:
    c.need(lists)
    if not isinstance(lists, Node):
        raise no_form("list:append of lists that are not written out", "RIF joins only arguments")
    c.gives(result, call("concatenate", *map(c.as_list, lists.parts)))


def _of_a_list(name: str, kind: str, c: Call, items: Term, result: Term) -> None:
    c.gives(result, call(name, c.as_list(items)), kind)


def _equal(c: Call, a: Term, b: Term) -> None:
    if isinstance(a, Node) and isinstance(b, Node):
        if len(a.parts) != len(b.parts):
            raise Fails
        for pair in zip(a.parts, b.parts, strict=True):
            _equal(c, *pair)
        return
    given, other = (a, b) if c.is_ready(a) else (b, a)
    c.need(given)
    c.note_spelling(a, b)
    c.add(equal(other, given))


def _not_equal(c: Call, a: Term, b: Term) -> None:
    c.need(a, b)
    c.note_spelling(a, b)
    c.add(negation(equal(a, b)))


def _uri(c: Call, name: Term, text: Term) -> None:
    c.need(name if c.is_ready(name) or not c.is_ready(text) else text)
    if c.is_ready(name) and c.kind(name) != "iri":
        c.draft.differs("texts")
    c.add(test("iri-string", name, text))
    c.kinds |= {name: "iri", text: "string"}


def _typed(c: Call, pair: Term, literal: Term) -> None:
    if not c.is_ready(pair):
        c.need(literal)
        text, datatype = _pair(c, pair)
        c.draft.differs("types")
        c.gives(text, c.text(literal), "string")
        c.gives(datatype, call(SPARQL + "datatype", literal))
        return
    text, datatype = c.items(pair, 2)
    if not isinstance(datatype, Const) or datatype.space != IRI:
        raise no_form("log:dtlit with a datatype that is no constant")
    if isinstance(text := c.text(text), Const):
        c.gives(literal, Const(text.text, datatype.text))
    elif datatype.text in DATATYPES and datatype.text.startswith(XS):
        c.draft.differs("casts")
        c.add(
            test("is-literal-" + datatype.text.removeprefix(XS), made := call(datatype.text, text))
        )
        c.gives(literal, made)
    else:
        raise no_form(f"making a literal of the type <{clip(datatype.text, 100)}>")


def _tagged(c: Call, pair: Term, literal: Term) -> None:
    if c.is_ready(pair):
        made = call("PlainLiteral-from-string-lang", *map(c.text, c.items(pair, 2)))
        c.gives(literal, made, "tagged")
        return
    c.need(literal)
    text, tag = _pair(c, pair)
    c.draft.differs("tags")
    c.add(test("is-literal-PlainLiteral", literal), test("is-literal-not-string", literal))
    c.gives(text, call("string-from-PlainLiteral", literal), "string")
    c.gives(tag, call("lang-from-PlainLiteral", literal), "string")


def _raw_type(c: Call, term: Term, result: Term) -> None:
    c.need(term)
    is_literal, is_list = is_a("literal", term, c.kind(term)), test("is-list", term)
    is_other = both(is_a("literal", term, c.kind(term), holds=False), negation(is_list))
    c.draft.differs("raw-types")
    cases = (is_literal, _LITERAL), (is_list, Const(RDF + "List")), (is_other, _OTHER)
    c.add(either(both(when, equal(result, name)) for when, name in cases))


def _skolem(c: Call, term: Term, result: Term) -> None:
    c.need(term)
    c.draft.differs("skolems")
    c.gives(result, Node("Expr", (Const(PREFIXES["log"] + "skolem"), term)))


BUILT_INS: dict[str, Callable[[Call, Term, Term], None]] = {
    **arithmetic.BUILT_INS,
    **strings.BUILT_INS,
    **own_exports.BUILT_INS,
    "list:member": _member,
    "list:in": lambda c, item, items: _member(c, items, item),
    "list:iterate": _iterate,
    "list:memberAt": _member_at,
    "list:length": partial(_of_a_list, "count", "numeric"),
    "list:first": partial(_at_an_end, 0),
    "list:last": partial(_at_an_end, -1),
    "list:rest": _rest,
    "list:firstRest": _first_and_rest,
    "e:firstRest": _first_and_rest,
    "list:append": _append,
    "list:removeDuplicates": partial(_of_a_list, "distinct-values", ""),
    "log:equalTo": _equal,
    "log:notEqualTo": _not_equal,
    "log:uri": _uri,
    "log:dtlit": _typed,
    "log:langlit": _tagged,
    "log:rawType": _raw_type,
    "log:skolem": _skolem,
}

_OUTSIDE = "it reads or writes the outside, and rules here see only their data"
_REASONS = {
    "log:semantics log:semanticsOrError log:content log:shell log:outputString log:trace e:exec"
    " e:trace time:localTime time:gmTime os:argv os:environ os:baseAbsolute": _OUTSIDE,
    "log:implies log:isImpliedBy log:conclusion log:conjunction log:supports log:parsedAsN3"
    " log:n3String log:call": "it takes rules or formulas as data",
    "log:becomes log:callWithCut log:callWithCleanup log:callWithOptional log:bound e:optional"
    " e:random log:uuid log:repeat": "its result depends on how the engine runs",
    "log:forAll log:forSome": "write @forAll or @forSome",
}
_WHY_NOT = {name: why for names, why in _REASONS.items() for name in names.split()}


def refusal(name: str, role: str = "") -> NotImported:
    """`role` says where it stands, if that is not in a condition."""
    near = "" if role else did_you_mean(name, BUILT_INS, "RIF has no such built-in")
    return no_form(f"the built-in {clip(name)}{role}", _WHY_NOT.get(name, near))
