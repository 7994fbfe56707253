"""RIF's values and shapes as Z3's. There is one sort, and a predicate is a term like any other."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

import z3

from ...logic.numerals import TooLarge
from ...logic.supplied import SuppliedFailure
from ...logic.values import Value, is_literal
from ...rules.calls import Computer, failure_of
from ...rules.form import CONS, FRAME, MEMBER, PROPOSITION, SUBCLASS, Call, Origin, Row, Shape
from ...rules.loading.lists import LINKS
from ...rules.numbering import NIL, Node
from ...rules.term_shapes import FRAME_TERM, OPERATOR_TERMS, bags
from .truth import Expr, Truth, TruthValues, alike, at_most, is_true

# A built-in on variables is told what it gives for the literals at hand, and for their results.
_MOST_INSTANCES, _ROUNDS = 2000, 2


class Term(NamedTuple):
    expr: Expr
    number: int | None = None  # of a ground one


class OpenCall(NamedTuple):
    """A call of an external whose value Z3 is free to make up. None is an unknown argument."""

    call: Call
    arguments: tuple[int | None, ...]
    origin: Origin


class Language:
    """With `twins`, that many elements have no name, and nothing tells them apart.

    RIF's domain holds all the integers. A finite model can be blown up to such a size if it has
    more twins than a formula has variables.
    """

    def __init__(
        self, computer: Computer, values: TruthValues, has_one_call: bool, twins: int = 0
    ) -> None:
        """With `has_one_call`, an atom is true by way of the term that is spelt like it."""
        self.computer, self.numbering = computer, computer.numbering
        self.values, self.has_one_call = values, has_one_call
        self.sort = z3.DeclareSort("Thing")
        self.twins = [z3.Const(f"twin{n}", self.sort) for n in range(twins)]
        self.named = z3.Const("named", self.sort)
        self.ground: dict[int, Expr] = {}
        self.symbols: dict[tuple[Shape, int | None], Expr] = {}
        self.spoken_of: set[Shape] = set()  # the shapes of atomic formulas
        self.applied: dict[Shape, None] = {}  # those of compound terms
        self.formula_terms: list[tuple[Shape, Sequence[Term]]] = []  # frames, #, ## and =
        self.with_bags: list[tuple[Shape, int | None, Sequence[Term]]] = []  # such calls of symbols
        self.made: dict[int, Expr] = {}  # the variables, by Z3's numbers
        # Whether two names can be shown to be one thing. If not, a caller's function sees names.
        self.has_equality = True
        self.open_calls: list[OpenCall] = []
        self.has_open_lists = False

    def variable(self) -> Expr:
        variable = z3.FreshConst(self.sort)
        return self.made.setdefault(variable.get_id(), variable)

    def variables_in(self, terms: Sequence[Term]) -> list[Expr]:
        seen, pending = dict[int, None](), [each.expr for each in terms if each.number is None]
        while pending:
            if (expr := pending.pop()).get_id() not in seen:
                seen[expr.get_id()] = None
                pending += expr.children()
        return [self.made[each] for each in seen if each in self.made]

    def variables(self, count: int) -> list[Term]:
        return [Term(self.variable()) for _ in range(count)]

    def is_twin(self, expr: Expr) -> Expr:
        return z3.Or([expr == each for each in self.twins])

    def symbol(self, shape: Shape, terms: Sequence[Term], choice: int | None) -> Expr:
        """A call of a shape's function, or with a `choice`, of one of its predicates."""
        if (shape, choice) not in self.symbols:
            sorts = [self.sort] * len(terms) + [self.sort if choice is None else z3.BoolSort()]
            self.symbols[shape, choice] = z3.Function(f"s{len(self.symbols)}", *sorts)
        if bags(shape):
            self.with_bags.append((shape, choice, terms))
        arguments = [
            z3.If(self.is_twin(expr), self.twins[0], expr)
            if self.twins and number is None
            else expr
            for expr, number in terms
        ]
        return self.symbols[shape, choice](*arguments)

    def apply(self, shape: Shape, terms: Sequence[Term]) -> Expr:
        self.applied[shape] = None
        result = self.symbol(shape, terms, None)
        if shape.kind == "=" and self.twins:
            # Two twins are one argument to any symbol, but the equation of the two is false.
            same = self.symbol(Shape("reflexive", 1), terms[:1], None)
            result = z3.If(terms[0].expr == terms[1].expr, same, result)
        return z3.If(self.is_twin(result), self.named, result) if self.twins else result

    def truth(self, shape: Shape, terms: Sequence[Term]) -> Truth:
        choices = range(len(self.values.levels))
        return self.values.chosen([self.symbol(shape, terms, each) for each in choices])

    def atom(self, shape: Shape, terms: Sequence[Term]) -> Truth:
        self.spoken_of.add(shape)
        if shape.kind == "atom" and self.has_one_call:
            shape, terms = PROPOSITION, [Term(self.apply(shape, terms))]
        return self.truth(shape, terms)

    def fact(self, shape: Shape, row: Row) -> Truth:
        truth = self.atom(shape._replace(negated=False), list(map(self.term, row)))
        return self.values.negation(truth) if shape.negated else truth

    def term(self, number: int) -> Term:
        if number not in self.ground:
            entry = self.numbering.entries[number]
            if isinstance(entry, Value):
                self.ground[number] = z3.Const(f"c{number}", self.sort)
            else:
                self.ground[number] = self.compound(entry.shape, list(map(self.term, entry.parts)))
        return Term(self.ground[number], number)

    def built(self, shape: Shape, parts: Sequence[Term]) -> Term:
        numbers = tuple(each.number for each in parts if each.number is not None)
        if len(numbers) == len(parts):
            return self.term(self.numbering.node(shape, numbers))
        self.has_open_lists |= shape == CONS
        return Term(self.compound(shape, parts))

    def compound(self, shape: Shape, parts: Sequence[Term]) -> Expr:
        if shape.kind in (FRAME_TERM, *OPERATOR_TERMS):
            self.formula_terms.append((shape, parts))
        return self.apply(shape, parts)

    def is_solid(self, number: int) -> bool:
        """Whether it is the same in every model: a literal, or a list of such."""
        if isinstance(entry := self.numbering.entries[number], Node):
            items = self.numbering.items(number)
            return items is not None and all(map(self.is_solid, items))
        return is_literal(entry) or entry == NIL

    def external(self, call: Call, terms: Sequence[Term], origin: Origin) -> Term:
        result = self.computed(call, terms, origin)
        return Term(self.apply(call.shape, terms)) if result is None else self.value(result)

    def external_truth(self, call: Call, terms: Sequence[Term], origin: Origin) -> Truth:
        result = self.computed(call, terms, origin)
        return self.truth(call.shape, terms) if result is None else self.truth_value(result)

    def value(self, result: Value) -> Term:
        return self.term(self.computer.number(result))

    def truth_value(self, result: bool | str) -> Truth:
        """What a predicate has returned. A caller's own may name a truth value."""
        return self.values.named(result if isinstance(result, str) else "t" if result else "f")

    def computed(self, call: Call, terms: Sequence[Term], origin: Origin) -> Any:
        """What a call on literals gives. Any other call is left open, and gives None."""
        sees_names = not self.has_equality and call.shape.kind in self.computer.supplied
        known = tuple(
            n if n is not None and (sees_names or self.is_solid(n)) else None for _, n in terms
        )
        open_call = OpenCall(call, known, origin)
        row = tuple(each for each in known if each is not None)
        if len(row) == len(known) and (result := self.result(open_call, row)) is not None:
            return result
        self.open_calls.append(open_call)
        return None

    def result(self, open_call: OpenCall, row: Row) -> Any:
        call = open_call.call
        try:
            return self.computer.apply(call.shape, row, call.kind == "predicate")
        except TooLarge:
            return None
        except SuppliedFailure as failure:
            if None in open_call.arguments:
                return None  # it was tried on a value that nobody meant it for
            raise failure_of(failure, call, open_call.origin) from None

    def axioms(self, has_graph: bool, links: tuple[int, int]) -> list[Expr]:
        """To be called when all else is encoded. `links` are rdf:type and rdfs:subClassOf."""
        found = [*self.instances(), *self.of_classes(has_graph, links)]
        found += self.of_lists(has_graph)
        entries = self.numbering.entries
        constants = {n: expr for n, expr in self.ground.items() if isinstance(entries[n], Value)}
        if len(literals := [expr for n, expr in constants.items() if self.is_solid(n)]) > 1:
            found.append(z3.Distinct(literals))
        if self.twins:
            found.append(z3.Distinct([*self.twins, self.named]))
            found += [z3.Not(self.is_twin(each)) for each in constants.values()]
        return found

    def instances(self) -> Iterator[Expr]:
        functions = [each for each in self.open_calls if each.call.kind == "function"]
        for calls in [functions] * _ROUNDS + [self.open_calls]:
            solid = list(filter(self.is_solid, list(self.ground)))
            for each in calls:
                rows = product(*(solid if known is None else [known] for known in each.arguments))
                for row in islice(rows, _MOST_INSTANCES):
                    if (result := self.result(each, row)) is not None:
                        yield self.instance(each.call, row, result)

    def instance(self, call: Call, row: Row, result: Any) -> Expr:
        terms = list(map(self.term, row))
        if call.kind == "predicate":
            return alike(self.truth(call.shape, terms), self.truth_value(result))
        return self.apply(call.shape, terms) == self.value(result).expr

    def of_classes(self, has_graph: bool, links: tuple[int, int]) -> Iterator[Expr]:
        a, b, c = terms = self.variables(3)
        has_subclass, rules = SUBCLASS in self.spoken_of, []
        if has_subclass:
            below = self.atom(SUBCLASS, (b, c))
            for shape, first, second in (SUBCLASS, (a, b), (a, c)), (MEMBER, (b, a), (c, a)):
                both = self.values.meet([self.atom(shape, first), below])
                rules.append(at_most(both, self.atom(shape, second)))
        if has_graph:
            is_a, within = map(self.term, links)
            rules.append(alike(self.atom(MEMBER, (b, a)), self.atom(FRAME, (is_a, a, b))))
            if has_subclass:
                rules.append(at_most(self.atom(SUBCLASS, (a, b)), self.atom(FRAME, (within, a, b))))
        yield from (z3.ForAll([each.expr for each in terms], rule) for rule in rules)

    def of_lists(self, has_graph: bool) -> Iterator[Expr]:
        """Equal lists have equal items, and a list with an item is no literal.

        With a graph, a list is an RDF list too.
        """
        if (CONS, None) not in self.symbols:
            return
        is_cell = z3.Function("cell", self.sort, z3.BoolSort())
        first, rest = (z3.Function(name, self.sort, self.sort) for name in ("first", "rest"))
        links = [self.term(self.numbering.constant(each)) for each in LINKS if has_graph]

        def cell(item: Term, tail: Term) -> Expr:
            whole = self.apply(CONS, (item, tail))
            frames = (
                is_true(self.atom(FRAME, (key, Term(whole), part)))
                for key, part in zip(links, (item, tail), strict=False)
            )
            return z3.And(
                is_cell(whole), first(whole) == item.expr, rest(whole) == tail.expr, *frames
            )

        for number, expr in list(self.ground.items()):
            entry = self.numbering.entries[number]
            if isinstance(entry, Node) and entry.shape == CONS:
                yield cell(*map(self.term, entry.parts))
            elif self.is_solid(number):
                yield z3.Not(is_cell(expr))
        if self.has_open_lists:
            item, tail = self.variable(), self.variable()
            yield z3.ForAll([item, tail], cell(Term(item), Term(tail)))
