"""OWL's class expressions and data ranges, as conditions and as conclusions.

Those of OWL 2 RL can be either: it allows in a subclass what a body can test, and in a superclass
what a head can conclude.
"""

import re
from collections.abc import Callable, Iterator

from ...diagnostics import clip
from ...standard.built_ins import DATATYPES
from ...standard.names import IRI, OWL, RDF, RDFS, XS, abbreviate
from ..importing.comparisons import kind_of, ordered
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import (
    IS_A,
    TRUE,
    Const,
    Node,
    Term,
    all_of,
    any_of,
    call,
    equal,
    exists,
    frame,
    integer,
    naf,
    string,
    test,
)
from .model import Construct, Part, is_datatype

THING, SAME_AS = Const(OWL + "Thing"), Const(OWL + "sameAs")
_NOTHING = Const(OWL + "Nothing")
_ANY_PROPERTY = (OWL + "topObjectProperty", OWL + "topDataProperty")
_BOUNDS = {
    "minInclusive": "greater-than-or-equal",
    "minExclusive": "greater-than",
    "maxInclusive": "less-than-or-equal",
    "maxExclusive": "less-than",
}
_LENGTHS = {
    "length": "equal",
    "minLength": _BOUNDS["minInclusive"],
    "maxLength": _BOUNDS["maxInclusive"],
}
# No literal has these types, so their values are the decimals.
_WIDER = {OWL + "real": XS + "decimal", OWL + "rational": XS + "decimal"}
# The fewest and the most parts of each expression.
_SIZES = {
    **dict.fromkeys(("IntersectionOf", "UnionOf", "OneOf", "DatatypeRestriction"), (1, None)),
    **dict.fromkeys(("ComplementOf", "DataComplementOf", "HasSelf", "Datatype"), (1, 1)),
    **dict.fromkeys(("SomeValuesFrom", "AllValuesFrom", "HasValue"), (2, 2)),
    **dict.fromkeys(("MinCardinality", "MaxCardinality", "ExactCardinality"), (2, 3)),
}
# A conclusion, with the conditions that it needs beyond the rule's. With none, they must not hold.
Conclusion = tuple[Node | None, list[Node]]


class Classes:
    def __init__(self, draft: Draft, term: Callable[[Part], Term]) -> None:
        self.draft, self.term = draft, term

    def related(self, on: Part, owner: Term, value: Term) -> Node:
        if isinstance(on, Construct) and on.name == "InverseOf" and len(on.parts) == 1:
            return self.related(on.parts[0], value, owner)
        if (name := _iri(on, "a property")).text in _ANY_PROPERTY:
            raise no_form(abbreviate(name.text))
        return frame(owner, name, value, self.draft.here)

    def binds(self, expression: Part) -> bool:
        """Whether the condition for it finds its members. owl:Thing needs no condition."""
        if not isinstance(expression, Construct):
            return expression != THING
        if expression.name in ("IntersectionOf", "UnionOf"):
            return (any if expression.name == "IntersectionOf" else all)(
                map(self.binds, expression.parts)
            )
        return True

    def condition(self, expression: Part, member: Term) -> Node:
        if not isinstance(expression, Construct):
            if is_datatype((named := _iri(expression, "a class")).text):
                return _has_datatype(named, member)
            return TRUE if named == THING else frame(member, IS_A, named, self.draft.here)
        name, parts = _checked(expression)
        if name in ("IntersectionOf", "UnionOf"):
            joined = all_of if name == "IntersectionOf" else any_of
            return joined([self.condition(each, member) for each in parts])
        if name == "OneOf":
            return any_of([self._is(member, self.term(each)) for each in parts])
        if name == "HasValue":
            return self.related(parts[0], member, self.term(parts[1]))
        if name == "HasSelf":
            return self.related(parts[0], member, member)
        if name == "SomeValuesFrom" or (name == "MinCardinality" and _number(parts[0]) == 1):
            on, filler = (*parts[name == "MinCardinality" :], THING)[:2]
            value = self.draft.fresh("some")
            return exists(
                [value], all_of([self.related(on, member, value), self.condition(filler, value)])
            )
        if name in ("Datatype", "DatatypeRestriction", "DataComplementOf"):
            return self.in_range(expression, member)
        raise _outside_rl(expression, "a condition")

    def _is(self, member: Term, named: Term) -> Node:
        if isinstance(named, Const) and named.space == IRI:
            return same_individual(member, named)
        return equal(member, named)

    def in_range(self, data_range: Part, value: Term) -> Node:
        if not isinstance(data_range, Construct):
            return _has_datatype(_iri(data_range, "a datatype"), value)
        name, parts = _checked(data_range)
        if name in ("IntersectionOf", "UnionOf"):
            joined = all_of if name == "IntersectionOf" else any_of
            return joined([self.in_range(each, value) for each in parts])
        if name == "OneOf":
            return any_of([equal(value, self.term(each)) for each in parts])
        if name in ("DataComplementOf", "ComplementOf"):
            return self._outside(parts[0], value)
        if name not in ("Datatype", "DatatypeRestriction") or len(parts) % 2 == 0:
            raise NotImported(f"this {name} is no data range", at=data_range.at)
        facets = (_facet(a, b, value) for a, b in zip(parts[1::2], parts[2::2], strict=True))
        return all_of([self.in_range(parts[0], value), *facets])

    def _outside(self, data_range: Part, value: Term) -> Node:
        inside = self.in_range(data_range, value)
        if inside.tag == "Test" and isinstance(guard := inside.parts[0], Const):
            stem, found, datatype = guard.text.partition("#is-literal-")
            if found:
                opposite = datatype[4:] if datatype.startswith("not-") else "not-" + datatype
                return test(stem + found + opposite, value)
        return all_of([_has_datatype(Const(RDFS + "Literal"), value), naf(inside)])

    def conclusions(self, expression: Part, member: Term) -> Iterator[Conclusion]:
        if not isinstance(expression, Construct):
            if is_datatype((named := _iri(expression, "a class")).text):
                yield None, [self._outside(named, member)]
            else:
                yield frame(member, IS_A, named) if named != _NOTHING else None, []
            return
        name, parts = _checked(expression)
        if name == "IntersectionOf":
            yield from (found for each in parts for found in self.conclusions(each, member))
        elif name in ("HasValue", "HasSelf"):
            yield self.condition(expression, member), []
        elif name == "ComplementOf":
            yield None, [self.condition(parts[0], member)]
        elif name == "AllValuesFrom":
            related = self.related(parts[0], member, value := self.draft.fresh("each"))
            yield from (
                (head, [related, *more]) for head, more in self.conclusions(parts[1], value)
            )
        elif name == "MaxCardinality" and (most := _number(parts[0])) in (0, 1):
            yield self._at_most(most, parts[1], (*parts, THING)[2], member)
        elif name in ("Datatype", "DatatypeRestriction", "DataComplementOf"):
            yield None, [self._outside(expression, member)]
        else:
            raise _outside_rl(expression, "a conclusion")

    def _at_most(self, most: int, on: Part, filler: Part, member: Term) -> Conclusion:
        values = [self.draft.fresh("each") for _ in range(most + 1)]
        found = [
            c for v in values for c in (self.related(on, member, v), self.condition(filler, v))
        ]
        if not most:
            return None, found
        self.draft.differs("same")
        return frame(values[0], SAME_AS, values[1]), found


def same_individual(a: Term, b: Term) -> Node:
    return any_of([equal(a, b), frame(a, SAME_AS, b), frame(b, SAME_AS, a)])


def _checked(expression: Construct) -> tuple[str, tuple[Part, ...]]:
    name, parts, at = expression
    fewest, most = _SIZES.get(name, (0, -1))
    if not fewest <= len(parts) <= (len(parts) if most is None else most):
        raise NotImported(f"this {clip(name)} is no well-formed class or data range", at=at)
    return name, parts


def _outside_rl(expression: Construct, role: str) -> NotImported:
    hint = "OWL 2 RL does not allow it there; name the class, and define it in the ontology"
    return no_form(f"OWL's {expression.name} as {role}", hint, expression.at)


def _iri(part: Part, what: str) -> Const:
    if not isinstance(part, Const) or part.space != IRI:
        raise NotImported(f"{what} belongs here, and has to be an IRI or an expression of OWL")
    return part


def _number(part: Part) -> int | None:
    value = part.value() if isinstance(part, Const) else None
    return value.native if value is not None and type(value.native) is int else None


def _has_datatype(datatype: Const, value: Term) -> Node:
    name = _WIDER.get(datatype.text, datatype.text)
    if name == RDFS + "Literal":
        return any_of([test("is-literal-string", value), test("is-literal-not-string", value)])
    if name == RDF + "langString":
        return all_of(
            [test("is-literal-PlainLiteral", value), test("is-literal-not-string", value)]
        )
    if name not in DATATYPES:
        raise no_form(f"a test for the datatype {clip(abbreviate(name), 100)}")
    return test("is-literal-" + name.rpartition("#")[2], value)


def _facet(facet: Part, bound: Part, value: Term) -> Node:
    name = _iri(facet, "a facet").text.removeprefix(XS)
    if not isinstance(bound, Const):
        raise NotImported("the value of a facet has to be a literal")
    if name in _BOUNDS and (kind := kind_of(bound, {})) not in ("", "other", "resource"):
        return ordered(_BOUNDS[name], value, bound, [kind])
    if name in _LENGTHS and (length := _number(bound)) is not None:
        return test(
            f"numeric-{_LENGTHS[name]}", call("PlainLiteral-length", value), integer(length)
        )
    if name == "pattern":
        return test("matches", value, string(f"^({_without_anchors(bound.text)})$"))
    raise no_form(f"the facet {clip(abbreviate(_iri(facet, '').text), 100)} with this value")


def _without_anchors(pattern: str) -> str:
    """In XSD's patterns, ^ and $ are letters like any other."""
    pieces = re.findall(r"\\.|\[(?:\\.|[^\]])*]|.", pattern, re.S)
    return "".join("\\" + each if each in "^$" else each for each in pieces)
