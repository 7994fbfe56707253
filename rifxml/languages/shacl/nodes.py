"""Translate what picks nodes: the targets of a shape, and node expressions."""

from collections.abc import Iterator

from ...standard.names import SHACL
from ..importing.connectives import both, closed, either
from ..importing.draft import no_form
from ..importing.formulas import TRUE, Const, Node, Var, at_place, equal, frame, free_variables
from ..importing.triples import FIRST, NIL, TYPE, is_blank, short
from ..sparql.branches import Branch, Demand, any_case
from ..sparql.expressions import check
from ..sparql.patterns import Patterns
from ..sparql.syntax import THIS, Call, may_bind
from ..sparql.translation import checked, with_named_blanks
from ..sparql.values import assigned
from .conditions import Conditions
from .shapes import Shapes, check_depth, sh

_DESCRIBING = {TYPE, sh("message"), sh("name"), sh("description")}


class Nodes:
    """For one rule."""

    def __init__(self, shapes: Shapes, patterns: Patterns) -> None:
        self.shapes, self.triples, self.patterns = shapes, shapes.triples, patterns
        self.draft, self.conditions = patterns.draft, Conditions(shapes, patterns)

    def focus(self, shape: str, rule: str) -> Branch:
        """That $this is a target of the shape, and meets the rule's conditions."""
        targets = list(self.targets(shape))
        kinds = {kind for _, kind in targets}
        chosen = either(closed(formula, [THIS]) for formula, _ in targets)
        shapes = (
            each
            for node in self.shapes.values(rule, "condition")
            for each in (self.triples.items(node) if FIRST in self.triples.of(node) else [node])
        )
        conditions = [self.conditions.conforms(THIS, each) for each in shapes]
        formulas = *at_place([chosen], self.triples.place(rule)), *conditions
        return Branch(formulas, frozenset([THIS]), {THIS: "resource" * (kinds == {"resource"})})

    def targets(self, shape: str) -> Iterator[tuple[Node, str]]:
        """Each with the kind of its nodes."""
        constant, values, other = self.triples.constant, self.shapes.values, Var("other")
        is_own_class = self.shapes.is_a_class(shape) and not is_blank(shape)
        for each in dict.fromkeys([*[shape] * is_own_class, *values(shape, "targetClass")]):
            yield self.patterns.helpers.instance(THIS, constant(each)), "resource"
        for each in values(shape, "targetNode"):
            yield equal(THIS, constant(each)), "resource" * (each[0] == "<")
        for each in values(shape, "targetSubjectsOf"):
            yield frame(THIS, constant(each), other), "resource"
        for each in values(shape, "targetObjectsOf"):
            yield frame(other, constant(each), THIS), ""
        for each in values(shape, "target"):
            yield self.selected(each), ""

    def selected(self, target: str) -> Node:
        at, context = self.triples.place(target), self.patterns.context
        if sh("select") not in self.triples.use(target):
            name = next(map(short, self.triples.of(target).get(TYPE, ())), "")
            raise no_form(f"the target {name}".strip(), "only one with sh:select is taken", at)
        query, parser = self.shapes.query(target, "select")
        checked(query, context.declared)
        if THIS not in may_bind(query.where):
            raise self.triples.malformed(target, "selects no ?this")
        base = parser.base * parser.has_own_base
        patterns = Patterns(self.draft, self.patterns.helpers, base, context.declared, False)
        demand = Demand(frozenset([THIS]), frozenset([THIS]))
        return any_case(
            patterns.group(with_named_blanks(self.draft, query.where)[0], demand), {THIS}
        )

    def expression(self, node: str, word: str, depth: int = 0) -> tuple[Var | Const, Node]:
        """A term, and the condition that it is one of the expression's nodes."""
        if not is_blank(node):
            return THIS if node == sh("this") else self.triples.constant(node), TRUE
        check_depth(self.triples, node, depth)
        self.draft.step()
        result = self.draft.fresh(word)
        formula = self.gives(node, result, depth + 1)
        return result, at_place([formula], self.triples.place(node))[0]

    def member(self, node: str, result: Var, depth: int) -> Node:
        term, formula = self.expression(node, "node", depth)
        return closed(both(formula, equal(result, term)), (THIS, result))

    def gives(self, node: str, result: Var, depth: int) -> Node:
        own, self.draft.here = self.triples.use(node), self.triples.place(node)
        keys = {key for key in own if key not in _DESCRIBING and "rdf-schema#" not in key}
        inputs = self.triples.one(node, sh("nodes")) if sh("nodes") in keys else sh("this")
        if keys - {sh("nodes")} == {sh("path")}:
            start, formula = self.expression(inputs, "node", depth)
            path = self.shapes.path(self.triples.one(node, sh("path")))
            return both(formula, self.conditions.is_value(start, path, result))
        if keys == {sh("filterShape"), sh("nodes")}:
            shape = self.triples.one(node, sh("filterShape"))
            return both(self.member(inputs, result, depth), self.conditions.conforms(result, shape))
        key = min(keys - {sh("nodes")}, default="")
        if keys == {key} and key in (sh("union"), sh("intersection")):
            items = self.triples.items(self.triples.one(node, key))
            parts = [self.member(each, result, depth) for each in items]
            return both(*parts) if key == sh("intersection") and parts else either(parts)
        arguments = self.triples.one(node, key) if keys == {key} else ""
        if key.startswith(f"<{SHACL}") or (
            arguments != NIL and FIRST not in self.triples.of(arguments)
        ):
            named = " and ".join(map(short, sorted(keys))) or "no property"
            hint = "sh:path, sh:filterShape, sh:union, sh:intersection and functions are taken"
            hint += "; for more, write a sh:construct"
            raise no_form(f"a node expression with {named}", hint)
        return self.call(key[1:-1], self.triples.items(arguments), result, depth)

    def call(self, name: str, nodes: list[str], result: Var, depth: int) -> Node:
        """A function is applied to each combination of its arguments' nodes."""
        at, declared = self.draft.here, self.patterns.context.declared
        arguments = [self.expression(each, "argument", depth) for each in nodes]
        check(call := Call(name, tuple(term for term, _ in arguments), at), declared)
        if (own := declared(name)) and any(map(is_blank, nodes[len(own[0]) - own.optional :])):
            raise no_form("an optional argument that may have no node", "give a constant", at)
        scope = Branch(bound=frozenset(free_variables(term for term, _ in arguments)))
        value = self.patterns.expressions(scope, Demand(frozenset())).value(call)
        return both(*(formula for _, formula in arguments), assigned(result, value))
