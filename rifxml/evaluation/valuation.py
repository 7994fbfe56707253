"""The truth valuation: compile each formula of a document, against a structure."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..diagnostics import clip
from ..diagnostics.limits import MAX_EVALUATION_STEPS
from ..logic.aggregates import free_in, read_aggregate
from ..logic.calls import operator_iri
from ..logic.values import Value, of, symbol
from ..logic.variables import Variables
from ..settings.truth import F, T
from ..standard import names as tags
from ..standard.names import IRI, PRED, Element, local_name
from .aggregates import Aggregate, needing_values
from .formulas import UNKNOWN, Bounds, Formula, Support, connective, negation, rule
from .places import Context, holder_of, place_of
from .quantifiers import Computation, Quantifier, Ranges, Witness
from .sorts import Sorts
from .structure import Structure
from .terms import Assignment, Term, Terms, Unevaluable, is_positional

# A large structure takes as many more steps to go through.
_STEPS_FOR_A_FACT = 100
# For a built-in that binds: the place of the argument that it binds, and its values by the other.
_BINDERS: dict[tuple[str, int], Callable[[Value], list[Value]]] = {
    (PRED + "list-contains", 1): lambda items: list(items[1:]) if items.kind == "list" else [],
    (PRED + "iri-string", 1): lambda name: [of(name.text)] if name.space == IRI else [],
    (PRED + "iri-string", 0): lambda text: [symbol(IRI, text[1])] if text.kind == "string" else [],
}


def allowed_steps(structure: Structure) -> int:
    return MAX_EVALUATION_STEPS + _STEPS_FOR_A_FACT * len(structure.facts)


class Valuation:
    """Compiles the formulas of one document. All are compiled before any is evaluated."""

    def __init__(
        self, structure: Structure, terms: Terms, sorts: Sorts, variables: Variables
    ) -> None:
        self.structure, self.terms, self.lattice = structure, terms, structure.lattice
        self.universe, self.ranges = terms.universe, Ranges(terms, sorts)
        self.compiled: dict[Element, Formula] = {}
        self.quantifiers: dict[Element, Quantifier] = {}
        self.variables, terms.aggregate = variables, self.aggregate
        self.aggregates: dict[Element, Aggregate] = {}
        self.held: dict[Element, list[Aggregate]] = {}  # by the formula that needs their values
        self.unfinished: list[Element] = []  # the formulas that are being compiled

    def formula(self, element: Element) -> Formula:
        self.unfinished.append(element)
        made = self.compile(element)
        self.unfinished.pop()
        if element in self.held:
            made = needing_values(made, self.held[element], place_of(element))
        self.compiled[element] = made
        return made

    def aggregate(self, element: Element) -> Term:
        if element not in self.aggregates:
            reading = read_aggregate(element, self.variables)
            holder = holder_of(self.unfinished[-1])
            # A free variable has its value from the structure.
            bound = Context(element, self.variables).bound(holder, self.variables.free)
            self.aggregates[element] = made = Aggregate(
                element,
                reading,
                self.formula(reading.condition),
                lattice=self.lattice,
                ranges=self.ranges,
                has_empty_groups=bound.issuperset(reading.groups),
            )
            self.held.setdefault(holder, []).append(made)
        return self.aggregates[element].value

    def compile(self, element: Element) -> Formula:
        tag, lattice = element.tag, self.lattice
        if tag in (tags.AND, tags.OR):
            return connective(lattice, [self.formula(role[0]) for role in element], tag == tags.AND)
        if tag in tags.NEGATIONS:
            return negation(lattice, self.formula(element[0][0]))
        if tag == tags.IMPLIES:
            return rule(lattice, self.formula(element[0][0]), self.formula(element[1][0]))
        if tag in (tags.FORALL, tags.EXISTS):
            return self.quantifier(element)
        if tag == tags.EXTERNAL:
            return self.external(element)
        if tag == tags.FRAME:
            return connective(lattice, [self.fact("slot", each) for each in _slots(element)], True)
        if tag in (tags.MEMBER, tags.SUBCLASS):
            return self.fact(tags.OPERATORS[tag], [role[0] for role in element])
        if tag == tags.ATOM and is_positional(element) and not self.terms.is_constant(element):
            return self.fact("call", [each for role in element for each in role])
        if tag in (tags.CONST, tags.VAR):
            return self.truth_of(self.terms.registered(element, self.universe.operators))
        if tag == tags.ATOM:
            return self.truth_of(self.terms.term(element))
        if tag == tags.EQUAL:
            return self.equation(element[0][0], element[1][0])
        if tag == tags.DO:
            action = local_name(element[-1][0])
            message = f"the action block Do, with its {action}, cannot be evaluated"
            raise Unevaluable(element, message, "an action has no truth value")
        raise Unevaluable(element, f"{local_name(element)} cannot be evaluated")

    def quantifier(self, element: Element) -> Formula:
        if element.find(tags.PATTERN) is not None:
            message = "a `such that` pattern cannot be evaluated"
            raise Unevaluable(element, message, "it selects the objects of an action")
        body = self.formula(element[-1][0])
        made = Quantifier(element, body, self.lattice, self.ranges, self.variables)
        self.quantifiers[element] = made
        return Formula(made.bounds, made.support)

    def fact(self, kind: str, elements: list[Element]) -> Formula:
        structure, universe, declaration = self.structure, self.universe, self.terms.declaration
        parts = list(map(self.terms.part, elements))
        places = {declaration[e]: n for n, e in enumerate(elements, 1) if e.tag == tags.VAR}

        def bounds(assignment: Assignment) -> Bounds:
            universe.steps += 1
            key: tuple[Any, ...] = (kind, *[part(assignment) for part in parts])
            if None in key:
                return UNKNOWN if structure.column(key, 0) else (F, F)
            value = structure.facts.get(key, F)
            return value, value

        def support(assignment: Assignment, variable: Element, neutral: int) -> Support:
            if neutral != F or variable not in places:
                return None
            return structure.column((kind, *[part(assignment) for part in parts]), places[variable])

        return Formula(bounds, support)

    def truth_of(self, term: Term) -> Formula:
        def bounds(assignment: Assignment) -> Bounds:
            self.universe.steps += 1
            if (value := term(assignment)) is None:
                return UNKNOWN
            truth = self.structure.truth(value)
            return truth, truth

        return Formula(bounds)

    def equation(self, *sides: Element) -> Formula:
        left, right = map(self.terms.individual, sides)

        def bounds(assignment: Assignment) -> Bounds:
            self.universe.steps += 1
            if (first := left(assignment)) is None or (second := right(assignment)) is None:
                return UNKNOWN
            return (T, T) if first == second else (F, F)

        return self.binding(bounds, [(*sides, _itself), (*sides[::-1], _itself)])

    def binding(
        self, bounds: Callable[[Assignment], Bounds], ways: list[tuple[Any, ...]]
    ) -> Formula:
        """Each way is a term that may be a variable, another, and the first's values by that."""
        found: dict[Element, Callable[[Assignment], Support]] = {}
        declaration = self.terms.declaration
        for target, source, values in (each for each in ways if each[0].tag == tags.VAR):
            variable, needs = declaration[target], list(free_in(source, self.variables))
            found[variable] = partial(self.computed, self.terms.term(source), values)
            # A variable that is only equal to another has no new values to look for.
            is_copy = source.tag == tags.VAR and values is _itself
            computation = Computation([] if is_copy else needs, found[variable])
            self.ranges.computations.setdefault(variable, []).append(computation)
        return Formula(
            bounds, lambda a, v, neutral: found[v](a) if neutral == F and v in found else None
        )

    def computed(
        self, source: Term, values: Callable[[Value], list[Value]], assignment: Assignment
    ) -> Support:
        given = source(assignment)
        return None if given is None else list(map(self.universe.element, values(given)))

    def external(self, element: Element) -> Formula:
        call = element[0][0]
        if call.tag == tags.FRAME:
            slots = [self.external_slot(element, *each) for each in _slots(call)]
            return connective(self.lattice, slots, True)
        if (name := operator_iri(call)) in self.universe.held and is_positional(call):
            return self.fact("external call", [each for role in call for each in role])
        bounds = self.called(element, self.terms.external(element, "predicate"))
        arguments = call.findall(tags.ARGS + "/*")
        is_built_in = name not in self.universe.externals
        places = (n for n in (0, 1) if is_built_in and (name, n) in _BINDERS)
        return self.binding(
            bounds, [(arguments[n], arguments[1 - n], _BINDERS[name, n]) for n in places]
        )

    def external_slot(
        self, element: Element, owner: Element, key: Element, value: Element
    ) -> Formula:
        """A function for the key is given the object, and one for the object the key."""
        for source, other in (key, owner), (owner, key):
            if source.get("type") == IRI and source.text in self.universe.externals:
                call = self.terms.supplied(element, source.text or "", [other, value])
                return Formula(self.called(element, call))
        if not self.universe.holds_frames:
            hint = "list such frames in the structure, or supply a function for the key or object"
            raise Unevaluable(element, "this external Frame cannot be evaluated", hint)
        return self.fact("external slot", [owner, key, value])

    def called(
        self, element: Element, call: Callable[[Assignment], Any]
    ) -> Callable[[Assignment], Bounds]:
        names = self.lattice.names

        def bounds(assignment: Assignment) -> Bounds:
            self.universe.steps += 1
            if (result := call(assignment)) is NotImplemented:
                return UNKNOWN
            result = result.native if isinstance(result, Value) else result
            if result is None or isinstance(result, bool):
                return (T, T) if result else (F, F)
            if result not in names:
                shown = clip(repr(result))
                message = f"the external predicate returned {shown}, which is no truth value"
                raise Unevaluable(element, message)
            return names.index(result), names.index(result)

        return bounds

    def witnesses(self, element: Element, assignment: Assignment) -> list[Witness]:
        """Assignments to the leading universal variables that bring a formula's value down."""
        value = self.compiled[element].bounds(assignment)[0]
        found: list[Witness] = []
        if element.tag == tags.FORALL and value != T:
            lowering: list[Witness] = []
            self.quantifiers[element].search(assignment, T, lowering)
            for each in _decisive(lowering, value):
                found += self.witnesses(element[-1][0], each.assignment)
        elif element.tag == tags.AND:
            parts = [self.witnesses(role[0], assignment) for role in element]
            found = _decisive([each for part in parts for each in part], value)
        return found or [Witness(dict(assignment), value)]


def _decisive(witnesses: list[Witness], value: int) -> list[Witness]:
    """One that has the value, or else one for each of the values whose bound it is."""
    first = {each.value: each for each in reversed(witnesses) if each.value != T}
    return [first[value]] if value in first else list(reversed(first.values()))


def _itself(value: Value) -> list[Value]:
    return [value]


def _slots(frame: Element) -> list[list[Element]]:
    return [[frame[0][0], *slot] for slot in frame[1:]]
