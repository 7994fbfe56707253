"""What needs one machine. It is refused before Spark is started."""

from collections.abc import Iterator

from ...rules.dependencies import Dependencies
from ...rules.form import EQUAL, PROPOSITION, Origin, atoms_in, calls_in
from ...rules.knowledge import Knowledge
from ...rules.passes.horn_rules import are_horn
from ...rules.term_shapes import NEW, bags
from ..engine_choice import CIRCLE, obstacles, refusal
from .planning import ClusterAnalysis


def require_rules_for_a_cluster(knowledge: Knowledge, file: str) -> None:
    """The knowledge has its documents and its goal, and not yet its graphs or its profile."""
    for origin, what in _obstacles(knowledge, Origin(file)):
        raise refusal(origin, what, "Spark")


def _obstacles(knowledge: Knowledge, whole: Origin) -> Iterator[tuple[Origin, str]]:
    yield from obstacles(knowledge)
    for rule in knowledge.rules:
        if rule.head.shape == EQUAL:
            yield rule.origin, "an equality in a head needs all the terms on one machine"
        for atom in atoms_in((rule.head, *rule.body)):
            if atom.shape.kind == PROPOSITION.kind and atom.variables:
                yield rule.origin, "a variable as a formula needs all the terms on one machine"
            if bags(atom.shape):
                yield rule.origin, _ONE_NAME_TWICE
        for call in calls_in(rule.body):
            if call.shape.kind in knowledge.externals:
                yield rule.origin.at(call.element), "a function of yours runs only in your process"
    if any(map(bags, knowledge.facts)):
        yield whole, _ONE_NAME_TWICE
    if any(each.kind != NEW for each in knowledge.sorts):
        yield whole, "variables with sorts need all the terms on one machine"
    if knowledge.is_direct:
        yield whole, "OWL's direct semantics needs the whole ontology on one machine"
    if knowledge.semantics == "classical" and (knowledge.is_first_order or not are_horn(knowledge)):
        yield whole, "under the classical semantics, these formulas need a prover"
    for rule, atom in Dependencies(knowledge.rules).negative_cycles():
        yield rule.origin.at(atom.element), CIRCLE
    goal = next((rule for rule in knowledge.rules if rule.head.shape.kind == "goal"), None)
    for gap in ClusterAnalysis(knowledge, goal).forward.plan.gaps:
        name = f"?{gap.variable.name}" if gap.variable.name else "a term of this rule"
        yield gap.rule.origin, f"nothing binds {name}, and Spark works only from the facts"


_ONE_NAME_TWICE = "an atom that has one name for two arguments needs one machine"
