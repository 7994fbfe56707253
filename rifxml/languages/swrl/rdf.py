"""Read SWRL rules, and OWL's expressions in them, from a graph."""

from collections.abc import Iterator, Mapping
from functools import partial

from ...standard.names import OWL, RDFS, SWRL
from ..importing.draft import NotImported
from ..importing.formulas import NOWHERE, Const, Var
from ..importing.triples import FIRST, NIL, TYPE, Triples, is_blank, is_constant, short
from .model import Atoms, Construct, Part, Rule, check_depth


def _swrl(name: str) -> str:
    return f"<{SWRL}{name}>"


def _owl(name: str) -> str:
    return f"<{OWL}{name}>"


BODY, HEAD, IMP, VARIABLE = map(_swrl, ("body", "head", "Imp", "Variable"))
_ONE, _TWO, _PROPERTY, ARGUMENTS = map(
    _swrl, ("argument1", "argument2", "propertyPredicate", "arguments")
)
_DATATYPE = f"<{RDFS}Datatype>"
# For each class of atom: its name in the model, and the properties of its predicate and terms.
ATOMS = {
    "ClassAtom": ("ClassAtom", _swrl("classPredicate"), (_ONE,)),
    "DataRangeAtom": ("DataRangeAtom", _swrl("dataRange"), (_ONE,)),
    "IndividualPropertyAtom": ("ObjectPropertyAtom", _PROPERTY, (_ONE, _TWO)),
    "DatavaluedPropertyAtom": ("DataPropertyAtom", _PROPERTY, (_ONE, _TWO)),
    "SameIndividualAtom": ("SameIndividualAtom", "", (_ONE, _TWO)),
    "DifferentIndividualsAtom": ("DifferentIndividualsAtom", "", (_ONE, _TWO)),
    "BuiltinAtom": ("BuiltInAtom", _swrl("builtin"), ()),
}
_BY_CLASS = {_swrl(name): row for name, row in ATOMS.items()}
# An atom with no class still shows what it is.
_BY_PREDICATE = {row[1]: row for row in ATOMS.values()} | {
    _PROPERTY: ("PropertyAtom", _PROPERTY, (_ONE, _TWO))
}
_OF_LISTS = {"intersectionOf": "IntersectionOf", "unionOf": "UnionOf"}
_OF_ONE = {
    "complementOf": "ComplementOf",
    "datatypeComplementOf": "DataComplementOf",
    "inverseOf": "InverseOf",
}
_QUANTIFIED = {"someValuesFrom": "SomeValuesFrom", "allValuesFrom": "AllValuesFrom"}
_COUNTED = {
    **dict.fromkeys(("minCardinality", "minQualifiedCardinality"), "MinCardinality"),
    **dict.fromkeys(("maxCardinality", "maxQualifiedCardinality"), "MaxCardinality"),
    **dict.fromkeys(("cardinality", "qualifiedCardinality"), "ExactCardinality"),
}
_EXPRESSIONS = {
    _owl(each): each
    for each in (
        *(*_OF_LISTS, *_OF_ONE, *_QUANTIFIED, *_COUNTED),
        *("oneOf", "hasValue", "hasSelf", "withRestrictions"),
    )
}


def is_a_rule(properties: Mapping[str, list[str]]) -> bool:
    return BODY in properties or HEAD in properties or IMP in properties.get(TYPE, ())


class GraphRules:
    def __init__(self, triples: Triples) -> None:
        self.triples = triples
        self.terms: dict[str, Part] = {}

    def rules(self) -> Iterator[Rule]:
        for node, own in self.triples.properties.items():
            if is_a_rule(own):
                name = "" if is_blank(node) else node[1:-1]
                place = self.triples.places[node]
                yield Rule(place, name, self._annotations(node), partial(self._sides, node))

    def _annotations(self, rule: str) -> list[tuple[Const, Const]]:
        return [
            (Const(key[1:-1]), self.triples.constant(value))
            for key, values in self.triples.use(rule).items()
            if key not in (TYPE, BODY, HEAD)
            for value in dict.fromkeys(values)
            if is_constant(value)
        ]

    def _sides(self, rule: str) -> tuple[Atoms, Atoms]:
        body, head = (self.triples.items(self.triples.one(rule, each)) for each in (BODY, HEAD))
        return list(map(self._atom, body)), list(map(self._atom, head))

    def _atom(self, node: str) -> Construct:
        triples = self.triples
        own, at = triples.use(node), triples.place(node)
        rows = {_BY_CLASS[each] for each in own.get(TYPE, ()) if each in _BY_CLASS}
        rows = rows or {_BY_PREDICATE[each] for each in own if each in _BY_PREDICATE}
        if len(rows) != 1:
            raise triples.malformed(node, f"is {'several kinds of' if rows else 'no'} atom")
        name, predicate, arguments = rows.pop()
        if name == "BuiltInAtom":
            terms = triples.items(triples.one(node, ARGUMENTS))
        else:
            terms = [triples.one(node, each) for each in arguments]
            if _TWO in own and len(terms) == 1:
                raise triples.malformed(node, f"is a {name}, and yet has a swrl:argument2")
        try:
            first = [self._expression(triples.one(node, predicate), 0)] if predicate else []
            return Construct(name, (*first, *(self._term(each, 0) for each in terms)), at)
        except NotImported as refusal:
            refusal.at = at if refusal.at == NOWHERE else refusal.at
            raise

    def _term(self, node: str, depth: int) -> Part:
        if (known := self.terms.get(node)) is not None:
            return known
        triples = self.triples
        own, at = triples.of(node), triples.place(node)
        if VARIABLE in own.get(TYPE, ()):
            name = f"{node}#v" if is_blank(node) else node[1:-1]
            found: Part = Var(name)
        elif node == NIL or (is_blank(node) and FIRST in own):
            check_depth(depth, at)
            return Construct(
                "List", tuple(self._term(e, depth + 1) for e in triples.items(node)), at
            )
        elif node.startswith("<urn:swrl"):
            message = f"{short(node)} looks like a variable, and is not declared as one"
            raise NotImported(message, "give it the type swrl:Variable")
        else:
            found = triples.constant(node)
        self.terms[node] = found
        return found

    def _expression(self, node: str, depth: int) -> Part:
        """A class, a data range or a property."""
        triples = self.triples
        if not is_blank(node):
            if node in triples.properties and _DATATYPE in triples.of(node).get(TYPE, ()):
                return Construct("Datatype", (triples.constant(node),), NOWHERE)
            return self._term(node, depth)
        check_depth(depth, at := triples.place(node))
        keys = [_EXPRESSIONS[each] for each in triples.use(node) if each in _EXPRESSIONS]
        if len(keys) != 1:
            raise triples.malformed(
                node, f"is {'several expressions' if keys else 'no expression'} of OWL"
            )
        name, parts = self._parts(node, keys[0], depth + 1)
        return Construct(name, tuple(parts), at)

    def _parts(self, node: str, key: str, depth: int) -> tuple[str, list[Part]]:
        triples = self.triples
        value = triples.one(node, _owl(key))
        if key in _OF_LISTS:
            return _OF_LISTS[key], [self._expression(each, depth) for each in triples.items(value)]
        if key in _OF_ONE:
            return _OF_ONE[key], [self._expression(value, depth)]
        if key == "oneOf":
            return "OneOf", [self._term(each, depth) for each in triples.items(value)]
        if key == "withRestrictions":
            base = self._expression(triples.one(node, _owl("onDatatype")), depth)
            facets = (pair for each in triples.items(value) for pair in self._facets(each))
            return "DatatypeRestriction", [base, *facets]
        on = self._expression(triples.one(node, _owl("onProperty")), depth)
        if key in _QUANTIFIED:
            return _QUANTIFIED[key], [on, self._expression(value, depth)]
        if key in _COUNTED:
            fillers = (e for e in (_owl("onClass"), _owl("onDataRange")) if e in triples.of(node))
            parts = (self._expression(triples.one(node, each), depth) for each in fillers)
            return _COUNTED[key], [triples.constant(value), on, *parts]
        return (
            ("HasSelf", [on]) if key == "hasSelf" else ("HasValue", [on, self._term(value, depth)])
        )

    def _facets(self, node: str) -> Iterator[Part]:
        for facet, values in self.triples.use(node).items():
            for value in values if facet != TYPE else ():
                yield from (Const(facet[1:-1]), self.triples.constant(value))
