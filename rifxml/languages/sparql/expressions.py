"""Translate an expression, with SPARQL's logic of errors: one may be neither true nor false."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...diagnostics import clip
from ...diagnostics.suggestions import did_you_mean
from ...standard.names import IRI, abbreviate
from ..importing.connectives import both, either, negation
from ..importing.draft import Draft, NotImported, no_form
from ..importing.formulas import FALSE, TRUE, Const, Node, Var, at_place
from ..importing.rdf_terms import NO, YES, has_datatype, is_a, shares_values
from .branches import Branch
from .functions import FUNCTIONS, REFUSED, Function
from .operators import effective_value
from .syntax import Aggregation, Call, Exists, Expression
from .values import ERROR, Scope, Value, constant

# The forms that need not fail when an argument does, with their fewest and most arguments.
_LAZY = {"&&": (0, None), "||": (0, None), "!": (1, 1), "BOUND": (1, 1)}
_LAZY |= {"IF": (3, 3), "COALESCE": (0, None)}
MISSING = Var("_:missing")  # no pattern binds it
_LOGICAL = ("&&", "||", "!", "BOUND")


class Declared(NamedTuple):
    """A function that a graph of shapes declares. The last `optional` parameters may lack."""

    parameters: list[Var]
    optional: int
    result: Expression


def check(call: Call | Aggregation, declared: Callable[[str], Declared | None]) -> None:
    """Refuse what cannot be translated, even where the result would not need it."""
    name, count = call.name, len(call.arguments)
    if name in REFUSED:
        raise no_form(name, REFUSED[name], call.at)
    if isinstance(call, Aggregation):
        return
    shown = clip(abbreviate(name), 120) if ":" in name else clip(name)
    counts: tuple[int, int | None] | None = FUNCTIONS[name][:2] if name in FUNCTIONS else None
    counts = counts or _LAZY.get(name)
    if not counts and (own := declared(name)):
        counts = len(own.parameters) - own.optional, len(own.parameters)
    if not counts and ":" in name:
        raise no_form(f"the function {shown}", "its meaning is an engine's own", call.at)
    if not counts:
        hint = did_you_mean(name, [*FUNCTIONS, *_LAZY])
        raise NotImported(f"{shown} is no function of SPARQL 1.1", hint, call.at)
    if count < counts[0] or (counts[1] is not None and count > counts[1]):
        raise NotImported(f"{shown} cannot take {count} arguments", at=call.at)
    if name == "BOUND" and not isinstance(call.arguments[0], Var):
        raise NotImported("BOUND takes a variable", at=call.at)


def strict_variables(expression: Expression, as_a_filter: bool = False) -> set[Var]:
    """Those without whose value it is an error, or as a filter is not true."""
    if not isinstance(expression, Call):
        return {expression} if isinstance(expression, Var) else set()
    name, arguments = expression.name, expression.arguments
    if as_a_filter and name in ("&&", "BOUND"):
        return set().union(*(strict_variables(each, True) for each in arguments))
    strict = arguments if name in FUNCTIONS else arguments[: name in ("!", "IF")]
    return set().union(*map(strict_variables, strict))


class Context(NamedTuple):
    """What all the expressions of one rule share."""

    draft: Draft
    base: str  # empty unless the query declares one
    declared: Callable[[str], Declared | None]
    matches: Callable[[Exists, Branch], Node]


class Expressions(Scope):
    """Those that stand in one case of a pattern."""

    def __init__(self, context: Context, branch: Branch) -> None:
        super().__init__(context.draft, branch.bound, context.base)
        self.context, self.branch = context, branch

    def truth(self, expression: Expression, holds: bool = True) -> Node:
        """The condition under which it is true, or else false. It has no variable of its own."""
        self.draft.step()
        if isinstance(expression, Exists):
            formula = self.context.matches(expression, self.branch)
            return formula if holds else negation(formula)
        if isinstance(expression, Call) and expression.name in _LOGICAL:
            return self.logical(expression, holds)
        if isinstance(expression, Call) and (function := _test_of(expression)):
            return at_place([self.tested(function, expression, holds)], expression.at)[0]
        value = self.value(expression)
        return self.closed(both(value.condition, effective_value(value, holds)))

    def logical(self, call: Call, holds: bool) -> Node:
        if call.name == "BOUND":
            is_bound = isinstance(term := call.arguments[0], Const) or term in self.visible
            return TRUE if is_bound == holds else FALSE
        if call.name == "!":
            return self.truth(call.arguments[0], not holds)
        parts = [self.truth(each, holds) for each in call.arguments]
        return both(*parts) if (call.name == "&&") == holds else either(parts)

    def tested(self, function: Function, call: Call, holds: bool) -> Node:
        if call.name in ("=", "!=") and (typed := _typed(call.arguments)):
            value = self.settled(self.value(typed[0]))
            self.draft.here = call.at
            formula = self.is_typed(value, typed[1], holds == (call.name == "="))
            return self.closed(both(value.condition, formula))
        values = self.arguments(call)
        if ERROR in values:
            return FALSE
        formula = function.translate(self, holds, *values)
        return self.closed(both(*(each.condition for each in values), formula))

    def is_typed(self, value: Value, datatype: str, holds: bool) -> Node:
        """A test of the value finds the literals of a type better than a type for each value."""
        if shares_values(datatype):
            self.draft.differs("types")
        formula = has_datatype(value.term, datatype)
        return formula if holds else both(is_a("literal", *value[:2]), negation(formula))

    def arguments(self, call: Call) -> list[Value]:
        values = list(map(self.value, call.arguments))
        self.draft.here = call.at
        return [ERROR if each.condition == FALSE else each for each in values]

    def value(self, expression: Expression) -> Value:
        self.draft.step()
        if isinstance(expression, Const):
            return constant(expression)
        if isinstance(expression, Var):
            kinds = self.branch.kinds
            return (
                Value(expression, kinds.get(expression, ""))
                if expression in self.visible
                else ERROR
            )
        if isinstance(expression, Aggregation):
            raise NotImported("an aggregate can stand only in SELECT or HAVING", at=expression.at)
        if isinstance(expression, Exists) or expression.name in _LOGICAL or _test_of(expression):
            cases = (YES, True), (NO, False)
            return self.choice(Value(c, "boolean", self.truth(expression, e)) for c, e in cases)
        return self.called(expression)

    def called(self, call: Call) -> Value:
        if call.name == "IF":
            test, *results = call.arguments
            cases = zip(results, (True, False), strict=True)
            return self.choice(self.value(e).given(self.truth(test, holds)) for e, holds in cases)
        if call.name == "COALESCE":
            return self.choice(self.first_values(call))
        if call.name not in FUNCTIONS:
            return self.value(self.inlined(call))
        values = self.arguments(call)
        if ERROR in values:
            return ERROR
        result: Value = FUNCTIONS[call.name].translate(self, *values)
        return result.given(*values)

    def first_values(self, call: Call) -> list[Value]:
        cases, failures = [], list[Node]()
        for each in call.arguments:
            cases.append((value := self.settled(self.value(each))).given(*failures))
            failures.append(negation(self.closed(value.condition)))
            self.draft.step(len(failures))
        return cases

    def inlined(self, call: Call) -> Expression:
        own = self.context.declared(call.name)
        assert own is not None  # it has been checked
        missing = [MISSING] * (len(own.parameters) - len(call.arguments))
        values = dict(zip(own.parameters, [*call.arguments, *missing], strict=True))
        return substituted(own.result, values)


def substituted(expression: Expression, values: Mapping[Var, Expression]) -> Expression:
    """With these in place of its variables. BOUND of one asks whether it is no error."""
    if not isinstance(expression, Call):
        return values.get(expression, expression) if isinstance(expression, Var) else expression
    arguments = tuple(substituted(each, values) for each in expression.arguments)
    if expression.name == "BOUND" and isinstance(arguments[0], Call):
        is_literal = Call("ISLITERAL", arguments, expression.at)
        return Call(
            "COALESCE", (Call("IF", (is_literal, YES, YES), expression.at), NO), expression.at
        )
    return expression._replace(arguments=arguments)


def _test_of(call: Call) -> Function | None:
    function = FUNCTIONS.get(call.name)
    return function if function and function.is_test else None


def _typed(sides: tuple[Expression, ...]) -> tuple[Expression, str] | None:
    """For a comparison of DATATYPE with an IRI: its argument, and that IRI."""
    for left, right in sides, sides[::-1]:
        is_datatype = isinstance(left, Call) and left.name == "DATATYPE"
        if is_datatype and isinstance(left, Call) and isinstance(right, Const):
            return (left.arguments[0], right.text) if right.space == IRI else None
    return None
