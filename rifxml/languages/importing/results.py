"""Make a rule fail where a function has no value.

Outside its domain, a function of RIF has an unknown value, and the rule would go on with that. In
the other languages the call fails. So a result gets a test, unless a condition is one already.
"""

from collections.abc import Iterable, Mapping

from ...standard.names import SPARQL
from .formulas import Node, Term, Var, test

_TESTS = {
    "string": "is-literal-string",
    "text": "is-literal-PlainLiteral",
    "tagged": "is-literal-PlainLiteral",
    "list": "is-list",
    "iri": SPARQL + "isIRI",
}


def has_a_value(result: Term, kind: str) -> Node:
    return test(_TESTS.get(kind, "is-literal-not-string"), result)


def with_results_tested(body: list[Node], results: Mapping[Var, str]) -> list[Node]:
    """`results` has the kind of each. In an equation with a call, the other side has a value."""
    tested = _tested_by_all(body) if results else set()
    return body + [has_a_value(each, results[each]) for each in results if each not in tested]


def _tested_by_all(formulas: Iterable[Term]) -> set[Var]:
    return set().union(*map(_tested_by, formulas))


def _tested_by(formula: Term) -> set[Var]:
    """The variables for whose unknown value it does not hold, or is unknown itself."""
    if not isinstance(formula, Node):
        return set()
    if formula.tag == "Or":
        return set.intersection(*map(_tested_by, formula.parts)) if formula.parts else set()
    if formula.tag in ("Test", "Call"):
        return {e for e in formula.parts if isinstance(e, Var)} | _tested_by_all(formula.parts)
    return _tested_by_all(formula.parts) if formula.tag in ("And", "Equal") else set()
