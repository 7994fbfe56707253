"""Read the rules of a graph of shapes."""

from ...standard.names import RDFS
from ..importing.annotations import LABEL, sound_annotations, text_of
from ..importing.builder import Builder
from ..importing.draft import Draft, no_form
from ..importing.formulas import Const, Node, Var, frame
from ..importing.ontology import comments_before
from ..importing.triples import TYPE, Triples, is_constant, short
from ..sparql.patterns import Patterns
from ..sparql.rule_set import Rank, RuleSet
from ..sparql.syntax import THIS, Group, Operation, Triple, mentioned
from ..sparql.translation import Setting, could_conclude
from .functions import Functions
from .nodes import Nodes
from .shapes import Shapes, sh
from .slips import slips

RULE = sh("rule")
_ROLES = ("subject", "predicate", "object")
_NOTES = (f"<{RDFS}label>", f"<{RDFS}comment>", sh("name"), sh("description"))
_SHAPES = {sh("NodeShape"), sh("PropertyShape")}


def read_shacl(builder: Builder, triples: Triples) -> None:
    reader = _Reader(builder, triples)
    shapes = reader.shapes
    rules = [(shape, e) for shape in shapes.having("rule") for e in shapes.values(shape, "rule")]
    places = [reader.place(shape, rule) for shape, rule in rules]
    for (shape, rule), lines in zip(rules, comments_before(triples.graph, places), strict=True):
        for each in lines:
            builder.comment(each)
        reader.add(shape, rule)
    reader.refuse_values()
    reader.rules.finish()
    reader.warn_of_other_shapes()
    builder.remarks += slips(shapes)


class _Reader:
    def __init__(self, builder: Builder, triples: Triples) -> None:
        self.builder, self.triples = builder, triples
        self.shapes, self.rules = Shapes(builder, triples), RuleSet(builder)
        self.functions = Functions(self.shapes)

    def place(self, shape: str, rule: str) -> int:
        return self.triples.places.get(rule, self.triples.place(shape))

    def add(self, shape: str, rule: str) -> None:
        builder, at = self.builder, self.place(shape, rule)
        identity = rule[1:-1] * (rule[0] == "<" and rule not in self.triples.used)
        own = self.triples.properties.get(rule, {})
        notes = [(key, e) for key in _NOTES for e in own.get(key, ()) if is_constant(e)]
        annotations = [(Const(key[1:-1]), self.triples.constant(each)) for key, each in notes]
        names = (
            value for key, value in annotations if key == LABEL or f"<{key.text}>" == sh("name")
        )
        name = next(map(text_of, names), "")
        self.triples.used.add(rule)
        if any(self.shapes.is_set(each, "deactivated") for each in (shape, rule)):
            builder.leave_out(name or identity, at, "take away sh:deactivated to import it")
            return
        with builder.rule(at, name, identity) as draft:
            draft.annotations += sound_annotations(annotations)
            self.translate(draft, shape, rule)

    def translate(self, draft: Draft, shape: str, rule: str) -> None:
        shapes, helpers, declared = self.shapes, self.builder.helpers, self.functions.declared
        base, operation = "", None
        if shapes.values(rule, "construct"):
            operation, parser = shapes.query(rule, "construct")
            base, draft.could_conclude = (
                parser.base * parser.has_own_base,
                could_conclude(operation),
            )
            self.builder.comment_on_this_rule([each.text for each in parser.comments])
            draft.reserve(mentioned(operation))
        elif not any(shapes.values(rule, each) for each in _ROLES):
            kinds = " or ".join(map(short, self.triples.of(rule).get(TYPE, ()))) or "no known type"
            raise no_form(
                f"a rule of {kinds}", "a rule has sh:construct, or sh:subject and the like"
            )
        else:
            draft.could_conclude = [self.at_most(rule)]
        draft.reserve([THIS])
        nodes = Nodes(shapes, Patterns(draft, helpers, "", declared, True))
        start = nodes.focus(shape, rule)
        if operation is None:
            parts = [nodes.expression(self.triples.one(rule, sh(each)), each) for each in _ROLES]
            (subject, _), (key, _), (value, _) = parts
            triple = Triple(subject, key, value, draft.at)
            operation = Operation("CONSTRUCT", [triple], Group([]), draft.at)
            conditions = *start.conditions, *(formula for _, formula in parts)
            start = start._replace(
                conditions=conditions, bound=start.bound.union(mentioned(triple))
            )
        stage, turn = (float(shapes.number(each, "order")) for each in (shape, rule))
        self.rules.add(
            draft, Rank(stage, shape, turn), operation, Setting(helpers, base, declared, start)
        )

    def at_most(self, rule: str) -> Node:
        """A frame that covers what a triple rule can conclude."""
        nodes = (self.triples.one(rule, sh(each)) for each in _ROLES)
        subject, key, value = (
            self.triples.constant(each) if is_constant(each) and each != sh("this") else Var("any")
            for each in nodes
        )
        return frame(subject, key, value)

    def refuse_values(self) -> None:
        """They are rules too, though no sh:rule leads to them."""
        for shape in self.shapes.having("values"):
            with self.builder.rule(self.triples.place(shape)):
                raise no_form("sh:values", "write it as a sh:TripleRule")

    def warn_of_other_shapes(self) -> None:
        shapes, triples = self.shapes, self.triples
        others = [
            node
            for node, own in triples.properties.items()
            if RULE not in own and node not in triples.used and node not in shapes.in_conditions
            if sh("path") in own or not _SHAPES.isdisjoint(own.get(TYPE, ()))
        ]
        parameters = {
            e for node in shapes.having("parameter") for e in shapes.values(node, "parameter")
        }
        if others := [each for each in others if each not in parameters]:
            message = f"shapes with no rule are not imported ({len(others):,})"
            hint = "rifxml runs rules, and does not validate data against shapes"
            self.builder.warn("shapes-left-out", message, triples.place(others[0]), hint)
