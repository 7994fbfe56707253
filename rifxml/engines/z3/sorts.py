"""Signatures and sorts as Z3's predicates.

FLD says which terms lie in a signature's domain, and not that nothing else does. So the axioms
only put things into sorts, and a model may put more there.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import NamedTuple, TypeAlias

import z3

from ...dialects.arrows import Arrow
from ...dialects.signatures import ATOMIC, OPERATORS, TERM, Signatures
from ...logic.values import Value, in_datatype
from ...rules.form import CONS, Shape
from ...rules.knowledge import Knowledge, Sorted
from ...rules.loading.terms import is_ours
from ...rules.term_shapes import FRAME_TERM
from ...standard.names import IRI, LOCAL, RDF, TEXT, XS
from .language import Language, Term
from .truth import Expr, every


class Sort(NamedTuple):
    """A signature, with the dialect's that it is among. A sort that is only written has none."""

    declared: Signatures | None
    name: str


Sorts: TypeAlias = list[Sort]


class SortPredicates:
    """The sorts of one theory. Until a variable has one, there are no axioms."""

    def __init__(self, language: Language, knowledge: Knowledge) -> None:
        self.language, self.declared, self.spaces = language, knowledge.declared, knowledge.spaces
        self.ranges: dict[tuple[Sort, ...], None] = {}  # what the variables range over
        self.predicates: dict[Sort, Shape] = {}

    def has(self, sorts: Iterable[Sort], term: Term) -> Expr:
        shapes = (
            self.predicates.setdefault(each, Shape(f"sort {len(self.predicates)}", 1))
            for each in sorts
        )
        return every(self.language.symbol(shape, [term], 0) for shape in shapes)

    def range_of(self, variable: Sorted) -> Sorts:
        """The sorts that a variable's value must have, all at once."""
        found = [
            Sort(each, name)
            for each in self.declared
            for name in sorted(each.of_variable(*variable) - {TERM})
        ]
        for sort in sorted(variable.written):
            found += [Sort(None, sort)] * (not any(each.of_space(sort) for each in self.declared))
        if found:
            self.ranges[tuple(found)] = None
        return found

    def is_datatype(self, sort: Sort) -> bool:
        """Whether it has the same members in every model, which no axiom here can say."""
        own = self.spaces.get(sort.name)
        is_standard = sort.name.startswith((XS, RDF)) or sort.name == TEXT
        return sort.declared is None and (own.is_datatype if own else is_standard)

    def written(self) -> Sorts:
        return [*dict.fromkeys(s for sorts in self.ranges for s in sorts if s.declared is None)]

    def of_constant(self, space: str, text: str) -> Sorts:
        found = [
            Sort(d, name) for d in self.declared for name in sorted(d.of_constant(space, text))
        ]
        return found + [each for each in self.written() if each.name == space]

    def axioms(self) -> Iterator[Expr]:
        """To be called when all terms are encoded."""
        if not self.ranges:
            return
        language, numbering = self.language, self.language.numbering
        # A value has the sorts of each of its spellings.
        for value in (each for each in numbering.entries if isinstance(each, Value)):
            if (number := numbering.numbers[value]) in language.ground and not is_ours(value):
                yield self.has(self.of_value(value), language.term(number))
        (thing,) = language.variables(1)
        for each in self.declared:
            for lower, names in each.above.items():
                if uppers := [Sort(each, name) for name in sorted(names - {lower})]:
                    rule = z3.Implies(self.has([Sort(each, lower)], thing), self.has(uppers, thing))
                    yield z3.ForAll([thing.expr], rule)
        for sorts in {frozenset(each): each for each in self.of_declared_constants()}.values():
            yield self.has(sorts, *language.variables(1))
        # One element could not always stand for all the terms of a shape with several results.
        varied = [shape for shape, sorts in self.by_shape().items() if len(set(sorts)) > 1]
        for shape in dict.fromkeys([*language.applied, *varied]):
            parts = language.variables(shape.size)
            whole = Term(language.apply(shape, parts))
            rules = [
                z3.Implies(condition, self.has([Sort(each, result)], whole))
                for each in self.declared
                for condition, result in self.results(each, shape, parts)
            ]
            if rules:
                yield z3.ForAll([each.expr for each in parts], every(rules))

    def of_value(self, value: Value) -> Sorts:
        if not value.space:
            return [Sort(each, TERM) for each in self.declared]  # the empty list
        datatypes = [each for each in self.written() if in_datatype(value, each.name)]
        return self.of_constant(value.space, value.text) + datatypes

    def results(
        self, declared: Signatures, shape: Shape, parts: list[Term]
    ) -> Iterator[tuple[Expr, str]]:
        """Each signature that a term of this shape can have, after the condition on its parts."""

        def fit(names: Iterable[str], terms: Iterable[Term]) -> Expr:
            return every(
                self.has([Sort(declared, n)], t) for n, t in zip(names, terms, strict=True)
            )

        operator = "->" if shape.kind == FRAME_TERM else shape.kind
        if shape == CONS:
            yield z3.BoolVal(True), TERM
        elif shape.kind == "atom":
            keys = list(shape.names) or [""] * (shape.size - 1)
            for name, arrows in declared.arrows.items():
                for arrow in sorted(arrows):
                    # One order of a repeated name is enough: the others give the same term.
                    wanted = arrow.arguments_for(keys)
                    if [key for key, _ in wanted] == keys:
                        yield fit([name, *(each for _, each in wanted)], parts), arrow.result
        elif operator in OPERATORS:
            if operator not in declared.arrows:
                yield z3.BoolVal(True), ATOMIC
            slots = [[parts[0], *parts[n : n + 2]] for n in range(1, len(parts), 2)]
            for result in sorted({each.result for each in declared.arrows.get(operator, ())}):
                ways = [
                    a.arguments for a in sorted(declared.arrows[operator]) if a.result == result
                ]
                rows = (z3.Or([fit((n for _, n in way), row) for way in ways]) for row in slots)
                yield every(rows), result

    def of_declared_constants(self) -> Iterator[Sorts]:
        """The sorts of each kind of constant that the dialect has, mentioned or not."""
        for each in self.declared:
            yield from (self.of_constant(space, "") for space in (XS, IRI, LOCAL, *each.spaces))
            yield from (self.of_constant(*constant) for constant in each.constants)
            yield from (self.of_constant(IRI, iri) for iri in each.built_ins)

    def of_other_literals(self) -> Sorts:
        """All that a literal can have which nothing mentions."""
        spaces = {XS: None, **{space: None for each in self.declared for space in each.spaces}}
        found = (self.of_constant(each, "") for each in spaces if each not in (IRI, LOCAL))
        return [*chain(*found), *filter(self.is_datatype, self.written())]

    def of_other_constants(self) -> Iterator[Sorts]:
        """What each kind of unmentioned constant can have, and what each variable must."""
        yield from map(list, self.ranges)
        datatypes = list(filter(self.is_datatype, self.written()))
        yield from (each + datatypes for each in self.of_declared_constants())
        yield from (self.of_constant(each.name, "") + datatypes for each in self.written())

    def arrows(self) -> Iterator[tuple[str, Arrow, Sort]]:
        """Each arrow expression, after its signature's name and before its result."""
        for each in self.declared:
            for name, arrows in each.arrows.items():
                yield from ((name, arrow, Sort(each, arrow.result)) for arrow in sorted(arrows))

    def by_shape(self) -> dict[Shape, Sorts]:
        """The results of the calls that have a fixed number of arguments."""
        found = defaultdict[Shape, Sorts](list)
        for name, arrow, result in self.arrows():
            if name not in OPERATORS and arrow.repeats < 0:
                keys = tuple(key for key, _ in arrow.arguments)
                found[Shape("atom", len(keys) + 1, keys if any(keys) else ())].append(result)
        return found

    def of_other_terms(self, known: Container[Shape]) -> Iterator[Sorts]:
        """All that a formula can have, a list, and a call of each shape that is not `known`."""
        plain = [Sort(e, ATOMIC) for e in self.declared if not OPERATORS.keys() <= e.arrows.keys()]
        yield plain + [result for name, _, result in self.arrows() if name in OPERATORS]
        yield [Sort(each, TERM) for each in self.declared]
        yield (repeating := [result for _, arrow, result in self.arrows() if arrow.repeats >= 0])
        yield from (own + repeating for shape, own in self.by_shape().items() if shape not in known)
