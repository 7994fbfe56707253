"""Translate that a node conforms to a shape."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from ...standard.built_ins import DATATYPES
from ...standard.names import SHACL, XS
from ..importing.connectives import both, closed, either, negation
from ..importing.draft import Draft, no_form
from ..importing.formulas import (
    TRUE,
    Const,
    Node,
    Term,
    Var,
    aggregate,
    at_place,
    equal,
    exists,
    free_variables,
    integer,
    test,
)
from ..importing.rdf_terms import has_datatype, has_spellings, is_a, kind_of, shares_values
from ..importing.triples import is_blank, short
from ..sparql.branches import Branch, Demand
from ..sparql.paths import Paths
from ..sparql.patterns import Patterns
from ..sparql.syntax import Call, Path
from .shapes import Shapes, check_depth, sh

_RANGES = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}
_LENGTHS = {"minLength": ">=", "maxLength": "<="}
_OF_EACH_VALUE: tuple[str, ...] = ("class", "datatype", "nodeKind", "in", *_RANGES, *_LENGTHS)
_OF_EACH_VALUE += ("node", "property", "and", "or", "not")
_COUNTS = ("minCount", "maxCount", "qualifiedMinCount", "qualifiedMaxCount")
_QUALIFYING = ("qualifiedValueShape", "qualifiedValueShapesDisjoint")
_KINDS = {"IRI": "iri", "BlankNode": "blank", "Literal": "literal"}
_OF_ALL_VALUES = (*_COUNTS, "hasValue", "equals")
_NO_CONSTRAINTS = """path name description order group message severity defaultValue deactivated
rule prefixes declare target targetClass targetNode targetSubjectsOf targetObjectsOf"""
_TAKEN = {*_OF_EACH_VALUE, *_OF_ALL_VALUES, *_QUALIFYING, *_NO_CONSTRAINTS.split()}
_SPELT = {name.lower(): f"did you mean sh:{name}?" for name in _TAKEN}
_DASH = "<http://datashapes.org/dash#"
# Up to this many values are told apart one by one. Unlike a count, that may be part of a recursion.
_FEW = 3


class Conditions:
    """For one rule."""

    def __init__(self, shapes: Shapes, patterns: Patterns) -> None:
        self.shapes, self.triples, self.patterns = shapes, shapes.triples, patterns
        self.draft: Draft = patterns.draft
        self.open: list[str] = []  # the shapes that are being read

    def conforms(self, focus: Var | Const, shape: str) -> Node:
        """It has no free variable but the focus."""
        if shape in self.open:
            raise no_form(
                f"{_called(shape)}, which refers to itself,", "SHACL leaves that undefined"
            )
        if self.shapes.is_set(shape, "deactivated"):
            return TRUE
        self.draft.step()
        check_depth(self.triples, shape, len(self.open))
        self.require_known(shape)
        self.open.append(shape)
        formula = both(*self.constraints(focus, shape))
        self.open.pop()
        return at_place([formula], self.triples.place(shape))[0]

    def require_known(self, shape: str) -> None:
        own, at = self.triples.of(shape), self.triples.place(shape)
        if not (own or is_blank(shape)):
            hint = "all would conform to it; copy it from the file that has it"
            raise no_form(f"{_called(shape)}, of which this file says nothing,", hint)
        (self.triples.used if is_blank(shape) else self.shapes.in_conditions).add(shape)
        for key in own:
            name = key[1:-1].removeprefix(SHACL)
            is_foreign = key.startswith(_DASH) or key in self.shapes.own_parameters
            if is_foreign or (key.startswith(f"<{SHACL}") and name not in _TAKEN):
                hint = "write the condition in the WHERE of a sh:construct"
                hint = _SPELT.get(name.lower(), hint)
                raise no_form(f"the constraint {short(key)} in a condition", hint, at)

    def constraints(self, focus: Var | Const, shape: str) -> Iterator[Node]:
        path = None
        if self.shapes.values(shape, "path"):
            path = self.shapes.path(self.triples.one(shape, sh("path")))
        is_value = partial(self.is_value, focus, path)
        for name in _OF_ALL_VALUES:
            for each in self.shapes.values(shape, name):
                self.draft.here = self.triples.place(shape)
                yield self.of_all_values(shape, name, each, focus, is_value)
        value = focus if path is None else self.draft.fresh("value")
        passes = both(
            *(
                self.of_a_value(shape, name, each, value)
                for name in _OF_EACH_VALUE
                for each in self.shapes.values(shape, name)
            )
        )
        yield passes if path is None else _never(both(is_value(value), negation(passes)), focus)

    def is_value(self, focus: Term, path: Path | Const | None, value: Term) -> Node:
        if path is None:
            return equal(value, focus)
        fixed = free_variables([focus]).keys()
        return Paths(self.draft, self.patterns.helpers, fixed, True).holds(focus, path, value)

    def of_all_values(
        self, shape: str, name: str, node: str, focus: Term, is_value: Callable[[Term], Node]
    ) -> Node:
        if name == "hasValue":
            return is_value(self.constant(node))
        if name == "equals":
            self.draft.differs("spelling")
            value = self.draft.fresh("value")
            sides = is_value(value), self.is_value(focus, self.triples.constant(node), value)
            return both(*(_never(both(a, negation(b)), focus) for a, b in (sides, sides[::-1])))
        if not isinstance(count := self.shapes.number(shape, name), int):
            raise self.triples.malformed(shape, f"has no integer as its sh:{name}")
        is_most, counted = "max" in name.lower(), is_value
        if name.startswith("qualified"):
            counted = partial(self.is_qualified, is_value, shape)
        if count + is_most > 1 and not self.shapes.values(shape, "class"):
            self.draft.differs("spelling")
        formula = self.at_least(count + is_most, counted)
        return negation(formula) if is_most else formula

    def is_qualified(self, is_value: Callable[[Term], Node], shape: str, value: Term) -> Node:
        assert not isinstance(value, Node)
        values, wanted = self.shapes.values, self.triples.one(shape, sh("qualifiedValueShape"))
        rivals: dict[str, None] = {}
        if self.shapes.is_set(shape, "qualifiedValueShapesDisjoint"):
            families = (values(each, "property") for each in self.shapes.having("property"))
            siblings = (each for family in families if shape in family for each in family)
            rivals = {e: None for each in siblings for e in values(each, "qualifiedValueShape")}
        is_no_other = (negation(self.conforms(value, each)) for each in rivals if each != wanted)
        return both(is_value(value), self.conforms(value, wanted), *is_no_other)

    def at_least(self, count: int, is_value: Callable[[Term], Node]) -> Node:
        if count > _FEW:
            value, total = self.draft.fresh("value"), self.draft.fresh("count")
            counted = aggregate("Count", value, [], Node("And", (is_value(value),)))
            is_enough = test("numeric-greater-than-or-equal", total, integer(count))
            return exists([total], both(equal(total, counted), is_enough))
        values = [self.draft.fresh("value") for _ in range(count)]
        differ = (negation(equal(*pair)) for pair in combinations(values, 2))
        return exists(values, both(*map(is_value, values), *differ))

    def of_a_value(self, shape: str, name: str, node: str, value: Var | Const) -> Node:
        self.draft.here = at = self.triples.place(shape)
        if name in ("node", "property", "not"):
            formula = self.conforms(value, node)
            return negation(formula) if name == "not" else formula
        if name in ("and", "or"):
            parts = [self.conforms(value, each) for each in self.triples.items(node)]
            return both(*parts) if name == "and" else either(parts)
        if name == "in":
            return either(equal(value, self.constant(each)) for each in self.triples.items(node))
        constant = self.triples.constant(node)
        if name == "class":
            return self.patterns.helpers.instance(value, constant)
        if name == "datatype":
            return self.is_of_type(value, constant.text)
        if name == "nodeKind":
            kinds = [_KINDS.get(each) for each in constant.text.removeprefix(SHACL).split("Or")]
            if None in kinds:
                raise self.triples.malformed(shape, "has no kind of node as its sh:nodeKind")
            return either(is_a(each, value, kind_of(value, {})) for each in kinds if each)
        length = Call("STRLEN", (Call("STR", (value,), at),), at)
        tested = Call(
            (_RANGES | _LENGTHS)[name], (length if name in _LENGTHS else value, constant), at
        )
        scope = Branch(bound=frozenset(free_variables([value])))
        return self.patterns.expressions(scope, Demand(frozenset())).truth(tested)

    def is_of_type(self, value: Term, datatype: str) -> Node:
        """An ill-typed literal is not."""
        if shares_values(datatype):
            self.draft.differs("types")
        is_checked = (
            shares_values(datatype) or datatype not in DATATYPES or datatype == XS + "string"
        )
        is_valid = TRUE if is_checked else test("is-literal-not-string", value)
        return both(is_valid, has_datatype(value, datatype))

    def constant(self, node: str) -> Const:
        if has_spellings(constant := self.triples.constant(node)):
            self.draft.differs("spelling")
        return constant


def _never(formula: Node, focus: Term) -> Node:
    return negation(closed(formula, free_variables([focus])))


def _called(shape: str) -> str:
    return "a shape" if is_blank(shape) else f"the shape {short(shape)}"
