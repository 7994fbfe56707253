"""Whether rules have intended models under the semantics that is chosen."""

from collections.abc import Iterator
from itertools import islice

from ..diagnostics import CannotDecide, Diagnostic, clip, listing
from ..dialects.model import Dialect
from ..logic.digraphs import shortest_path
from ..standard.names import FOR_NAF, SEMANTICS
from .analysis import Analysis
from .dependencies import Dependencies, pattern_of
from .form import Aggregate, Origin, Rule, Var, aggregates_in, atoms_in
from .knowledge import Knowledge
from .passes.horn_rules import are_horn
from .printing import prefixed_terms

_LONGEST_CIRCLE = 8


def require_semantics(analysis: Analysis) -> None:
    """That the rules have intended models under the semantics that is chosen, or under none."""
    semantics = analysis.knowledge.semantics
    _require_no_circle(analysis)
    needs = list(_needs(analysis))
    fitting = [each for each in SEMANTICS if all(each in fit for _, _, fit in needs)]
    for origin, what, fit in needs:
        if semantics not in fit:
            lack = (
                f"the {semantics} semantics does not cover"
                if semantics
                else "a semantics must be chosen for"
            )
            hint = f"pass --semantics {listing(fitting)}, or name a dialect"
            raise CannotDecide([origin.say("cannot-decide", f"{lack} {what}", hint)])
    uncertain = {*analysis.negating, *analysis.comparing, *analysis.choosing}
    equations = analysis.equations if uncertain else []
    for rule in analysis.dependencies.needed_by(equations) if equations else ():
        if rule in uncertain:
            message = "an equality depends on this rule's Naf, aggregate, Or or list function"
            hint = "equalities that differ from model to model are not supported"
            raise CannotDecide([rule.origin.say("cannot-decide", message, hint)])


def _require_no_circle(analysis: Analysis) -> None:
    """No semantics here gives recursion through an aggregate a meaning."""
    aggregating = [(r, each) for r in analysis.negating for each in aggregates_in(r.body)]
    if aggregating and analysis.is_cyclic:
        own = Dependencies([rule for rule in analysis.rules if not rule.is_ours])
        for rule, aggregate in aggregating:
            if circle := _circle(own, rule, aggregate):
                raise CannotDecide([_circular(analysis, rule, aggregate, circle)])


def unfinished_aggregate(analysis: Analysis, rule: Rule, aggregate: Aggregate) -> Diagnostic:
    """Why the facts that an aggregate looks at cannot be worked out before it."""
    own = analysis.rules[rule.number]
    if analysis.is_cyclic and (circle := _circle(analysis.dependencies, own, aggregate)):
        return _circular(analysis, rule, aggregate, circle)
    message = "this aggregate looks at facts that differ between models, or that may have no end"
    hint = "it can depend only on stratified rules that give finitely many facts"
    return rule.origin.at(aggregate.element).say("cannot-decide", message, hint)


def _circle(dependencies: Dependencies, rule: Rule, aggregate: Aggregate) -> list[Rule]:
    """The rules on a shortest way from what an aggregate looks at, back to its own rule."""
    way = shortest_path(dependencies.edges, map(pattern_of, atoms_in(aggregate.body)), rule)
    return [each for each in way if isinstance(each, Rule)]


def _circular(
    analysis: Analysis, rule: Rule, aggregate: Aggregate, circle: list[Rule]
) -> Diagnostic:
    terms = prefixed_terms(analysis.knowledge)
    keys = (
        each.head.terms[0] if each.head.shape.is_keyed else None
        for each in circle
        if not each.is_ours
    )
    names = [clip(terms.term(key)) if isinstance(key, int) else "a rule" for key in keys]
    way = ", which depends on ".join(names[:_LONGEST_CIRCLE]) + ", ..." * (
        len(names) > _LONGEST_CIRCLE
    )
    by = " may, by way of #, ## or the profile," if any(each.is_ours for each in circle) else ""
    message = (
        f"this aggregate{by} depend{'s' * (not by)} on its own rule: {names[-1]} depends on {way}"
    )
    hint = "aggregate over facts that the rule does not add to: give its result another name"
    return rule.origin.at(aggregate.element).say("cannot-decide", message, hint)


def _needs(analysis: Analysis) -> Iterator[tuple[Origin, str, tuple[str | None, ...]]]:
    """What not every semantics covers: where it is, what it is, and which do."""
    for rule in analysis.choosing[:1]:
        yield rule.origin, "an Or in a head", ("minimal", "stable", "classical")
    if analysis.is_cyclic:
        own = Dependencies([rule for rule in analysis.rules if not rule.is_ours])
        # The search then checks that nothing is undefined, and so that all semantics agree.
        is_excused = analysis.knowledge.is_stratified_by_data
        for rule, atom in islice(own.negative_cycles(), 1):
            what = "rules that are not stratified: this condition depends on its own rule"
            if rule.head.shape.is_keyed and isinstance(key := rule.head.terms[0], Var) and key.name:
                what += f", whose head can give any fact by way of ?{key.name}"
            yield rule.origin.at(atom.element), what, (None,) * is_excused + FOR_NAF
    for origin in islice(analysis.knowledge.negated.values(), 1):
        yield origin, "Neg", SEMANTICS
    yield from analysis.knowledge.needs.values()
    for rule in islice((rule for rule in analysis.negating if rule is not analysis.goal), 1):
        what = "an aggregate" if any(aggregates_in(rule.body)) else "Naf"
        yield rule.origin, f"a rule with {what}", (None, *FOR_NAF)
    for rule in islice((each for each in analysis.negating if any(aggregates_in(each.body))), 1):
        yield rule.origin, "an aggregate", (None, "minimal", "stable", "well-founded")


def require_truth_values(knowledge: Knowledge, dialect: Dialect, file: str) -> None:
    """That the engines' two truth values, or the three of a well-founded model, are the dialect's.

    Horn rules entail the same facts whatever the truth values are. The prover takes any, and is
    told them here.
    """
    own, semantics = dialect.semantics, knowledge.semantics
    count = len(own.truth_values.names) if own.truth_values else 2
    knowledge.truth_values = own.truth_values
    if count == 2 or (count, semantics) == (3, "well-founded"):
        return
    if not knowledge.formulas and not knowledge.productions and are_horn(knowledge):
        return
    # The third value comes with the dialect's semantics, and the caller has asked for another.
    if (count, own.models) == (3, "well-founded"):
        message = f"the answer is that of the {semantics} semantics, and not that of {dialect.name}"
        hint = "it has two truth values, and the dialect three"
        knowledge.warnings.append(Origin(file).say("other-dialect", message, hint, "warning"))
        knowledge.truth_values = None
        return
    if knowledge.formulas:
        return
    message = f"{dialect.name} has {count} truth values, which is supported only for Horn rules"
    hint = "--semantics classical takes any" + ", and well-founded has three" * (count == 3)
    raise CannotDecide([Origin(file).say("cannot-decide", message, hint)])
