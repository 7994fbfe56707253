"""Turn a term into a function from an assignment of the variables to the term's value."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from ..diagnostics import Finding, clip
from ..logic.calls import operator_iri
from ..logic.numerals import TooLarge
from ..logic.operations import operation
from ..logic.supplied import Externals, SuppliedFailure, call_supplied, returned_value
from ..logic.values import Value, bag, constant, constant_in, list_of
from ..logic.variables import AGGREGATE_TAGS
from ..standard.built_ins import OF_THE_PRESENT, built_ins
from ..standard.names import (
    ARGS,
    ATOM,
    CONST,
    EXPR,
    EXTERNAL,
    FRAME,
    IRI,
    LIST,
    OP,
    OPERATORS,
    VAR,
    Element,
    abbreviate,
    local_name,
)
from ..standard.spaces import Spaces

# A variable that is missing is not assigned yet, and a term that needs it has no value yet.
Assignment: TypeAlias = dict[Element, Value]
Term: TypeAlias = Callable[[Assignment], Value | None]


class Unevaluable(Exception):
    def __init__(self, element: Element, what: str, hint: str = "", code: str = "cannot-evaluate"):
        self.finding = Finding(code, what, element, hint)


class OutOfSteps(Exception):
    """The evaluation has used up its steps."""


class Universe:
    """What all the terms of one evaluation share."""

    def __init__(self, externals: Externals, spaces: Spaces, edition: str, now: Value) -> None:
        self.externals, self.spaces, self.edition = externals, spaces, edition
        self.now = now
        self.domain: dict[Value, None] = {}
        # Predicate and function symbols. Only a variable that stands as one ranges over them.
        self.operators: dict[Value, None] = {}
        self.same: dict[Value, Value] = {}  # for each equated term, the element that it is
        self.held: set[str] = set()  # the externals that the structure speaks of
        self.holds_frames = False
        self.written_sorts: set[tuple[str, Value]] = set()
        self.steps, self.most_steps = 0, 0
        self.undefined: dict[Element, None] = {}
        self.misfits: dict[Element, Value] = {}  # for an aggregate, a member outside its domain
        self.is_whole = False  # whether all facts and terms are known, as an aggregate needs

    def element(self, value: Value) -> Value:
        return self.same.get(value, value)

    def step(self) -> None:
        self.steps += 1
        if self.steps > self.most_steps:
            raise OutOfSteps


def is_positional(call: Element) -> bool:
    return len(call) == 1 or call[1].tag == ARGS


class Terms:
    def __init__(
        self, universe: Universe, document: int, declaration: Mapping[Element, Element]
    ) -> None:
        self.universe, self.document, self.declaration = universe, document, declaration
        # Only a valuation can compile the condition of an aggregate.
        self.aggregate: Callable[[Element], Term] = _no_aggregate

    def individual(self, element: Element) -> Term:
        """A term as an argument. If it is ground, it joins the domain."""
        return self.registered(element, self.universe.domain)

    def part(self, element: Element) -> Term:
        """An argument, or else an operator."""
        role = element.getparent()
        is_operator = role is not None and role.tag == OP
        return self.registered(
            element, self.universe.operators if is_operator else self.universe.domain
        )

    def is_constant(self, call: Element) -> bool:
        """The draft on conditions identifies c() with c."""
        return self.universe.edition == "conditions" and len(call) == 1

    def registered(self, element: Element, among: dict[Value, None]) -> Term:
        term = self.term(element)
        if (value := term({})) is None:
            return term
        if value.kind != "undefined":
            among.setdefault(value)
        return lambda _: value

    def term(self, element: Element) -> Term:
        term, same = self.as_written(element), self.universe.same
        if not same or element.tag == VAR:
            return term
        return lambda a: None if (value := term(a)) is None else same.get(value, value)

    def as_written(self, element: Element) -> Term:
        """Without regard to what the whole is equated with."""
        tag = element.tag
        if tag == VAR:
            variable = self.declaration[element]
            return lambda assignment: assignment.get(variable)
        if tag == CONST:
            value = self.constant(element)
            return lambda _: value
        if tag == EXTERNAL:
            return self.external_function(element)
        if tag in (ATOM, EXPR) and self.is_constant(element):
            return self.term(element[0][0])
        if tag in (ATOM, EXPR, *OPERATORS, FRAME, LIST):
            parts, build = self.compound(element)
            return lambda a: None if None in (values := [p(a) for p in parts]) else build(values)
        if tag in AGGREGATE_TAGS:
            return self.aggregate(element)
        raise Unevaluable(element, f"{local_name(element)} cannot be evaluated as a term")

    def compound(self, element: Element) -> tuple[list[Term], Callable[[list[Any]], Value]]:
        """The parts of a term, and how its value is made of theirs."""
        tag = element.tag
        if tag == LIST:
            parts = [self.individual(item) for role in element for item in role]
            return parts, (lambda v: list_of(v[:-1], v[-1])) if len(element) > 1 else list_of
        if tag in OPERATORS:
            kind = OPERATORS[tag]
            return [self.individual(role[0]) for role in element], lambda v: Value((kind, *v))
        if tag == FRAME:
            parts = [self.individual(each) for role in element for each in role]
            return parts, lambda v: Value(("frame", v[0], bag(zip(v[1::2], v[2::2], strict=True))))
        operator = self.registered(element[0][0], self.universe.operators)
        names, arguments = self.arguments(element)
        if not names:
            return [operator, *arguments], lambda v: Value(("call", *v))
        parts = [operator, *arguments]
        return parts, lambda v: Value(("named", v[0], bag(zip(names, v[1:], strict=True))))

    def arguments(self, call: Element) -> tuple[list[str], list[Term]]:
        if len(call) > 1 and call[1].tag == ARGS:
            return [], [self.individual(each) for each in call[1]]
        return [s[0].text or "" for s in call[1:]], [self.individual(s[1]) for s in call[1:]]

    def constant(self, element: Element) -> Value:
        spaces = self.universe.spaces
        space, text = spaces.name(element.get("type", "")), element.text or ""
        written = f'"{clip(text)}"'
        if space != IRI and (hint := spaces.fault(space, text)) is not None:
            message = f"{written} is not a valid {abbreviate(space)}"
            raise Unevaluable(element, message, hint, "invalid-literal")
        try:
            value = constant_in(spaces, space, text, self.document)
        except (ArithmeticError, ValueError):
            raise Unevaluable(element, f"{written} is too large to be evaluated") from None
        self.universe.written_sorts.add((space, self.universe.element(value)))
        return value

    def external(self, element: Element, role: str) -> Callable[[Assignment], Any]:
        """What the call returns: NotImplemented until its arguments have values."""
        call = element[0][0]
        name, universe = operator_iri(call), self.universe
        shown = abbreviate(name) if name else f"{local_name(call)} with no IRI to name it"
        if name in universe.externals:
            names, arguments = self.arguments(call)
            function = partial(_supplied, universe.externals[name], names)
            return self.applied(element, name, role, function, arguments)
        if name in universe.held and is_positional(call):
            # Its values are those that the structure equates its calls with.
            return self.applied(element, name, role, lambda *_: None, self.arguments(call)[1])
        built_in = built_ins().get(name)
        if built_in is None or (known := operation(name)) is None:
            hint = "list it in the structure; or a Python caller can supply it, in externals="
            raise Unevaluable(element, f"the external {shown} cannot be evaluated", hint)
        names, arguments = self.arguments(call)
        if names or built_in.role != role or not built_in.takes(len(arguments)):
            message = f"{shown} is a {built_in.role} that takes {built_in.arity()}, by position"
            raise Unevaluable(element, message, code="external-mismatch")
        known = partial(known, universe.now) if name in OF_THE_PRESENT else known
        return self.applied(element, name, role, known, arguments)

    def supplied(
        self, element: Element, name: str, arguments: list[Element]
    ) -> Callable[[Assignment], Any]:
        """Likewise, for a caller's predicate of these terms."""
        function = partial(_supplied, self.universe.externals[name], ())
        return self.applied(element, name, "predicate", function, list(map(self.part, arguments)))

    def applied(
        self,
        element: Element,
        name: str,
        role: str,
        function: Callable[..., Any],
        arguments: list[Term],
    ) -> Callable[[Assignment], Any]:
        call, shown, universe = element[0][0], abbreviate(name), self.universe
        results: dict[tuple[Any, ...], Any] = {}

        def apply(*values: Any) -> Any:
            # Two spellings of one instant have different hours.
            if (key := (*values, *(each.text for each in values))) not in results:
                results[key] = compute(values)
            return results[key]

        def compute(values: tuple[Value, ...]) -> Any:
            # A call costs about as much as ten look-ups.
            universe.steps += 10
            try:
                result = None if any(v.kind == "undefined" for v in values) else function(*values)
            except SuppliedFailure as failure:
                raise Unevaluable(call, f"the external {shown} {failure}") from failure.__cause__
            except TooLarge as error:
                raise Unevaluable(call, f"in {shown}, {error}", code="limit") from None
            if result is None and role == "function":
                result = Value(("undefined", constant(IRI, name), *values))
                if result not in universe.same:
                    universe.undefined[element] = None
            return result

        return lambda a: NotImplemented if None in (v := [t(a) for t in arguments]) else apply(*v)

    def external_function(self, element: Element) -> Term:
        call = self.external(element, "function")

        def value(assignment: Assignment) -> Value | None:
            result = call(assignment)
            try:
                return None if result is NotImplemented else returned_value(result)
            except SuppliedFailure as failure:
                raise Unevaluable(element, f"the external function {failure}") from None

        return value


def _no_aggregate(element: Element) -> Term:
    raise Unevaluable(element, f"the aggregate {local_name(element)} cannot stand in a structure")


def _supplied(function: Callable[..., Any], names: Sequence[str], *values: Value) -> Any:
    return call_supplied(function, names, values)
