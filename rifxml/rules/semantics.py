"""Whether rules have intended models under the semantics that is chosen."""

from collections.abc import Iterator
from itertools import islice

from ..diagnostics import CannotDecide, listing
from ..dialects.model import Dialect
from ..standard.names import SEMANTICS
from .analysis import Analysis
from .dependencies import Dependencies
from .form import Origin
from .knowledge import Knowledge
from .passes.horn_rules import are_horn

FOR_NAF = "stable", "well-founded", "classical"


def require_semantics(analysis: Analysis) -> None:
    """That the rules have intended models under the semantics that is chosen, or under none."""
    semantics = analysis.knowledge.semantics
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
            message = "an equality depends on this rule's Naf, Or or list function"
            hint = "equalities that differ from model to model are not supported"
            raise CannotDecide([rule.origin.say("cannot-decide", message, hint)])


def _needs(analysis: Analysis) -> Iterator[tuple[Origin, str, tuple[str | None, ...]]]:
    """What not every semantics covers: where it is, what it is, and which do."""
    for rule in analysis.choosing[:1]:
        yield rule.origin, "an Or in a head", ("minimal", "stable", "classical")
    if analysis.is_cyclic:
        own = Dependencies([rule for rule in analysis.rules if not rule.is_ours])
        for rule, atom in islice(own.negative_cycles(), 1):
            what = "rules that are not stratified: this condition depends on its own rule"
            yield rule.origin.at(atom.element), what, FOR_NAF
    for origin in islice(analysis.knowledge.negated.values(), 1):
        yield origin, "Neg", SEMANTICS
    for rule in islice((rule for rule in analysis.negating if rule is not analysis.goal), 1):
        yield rule.origin, "a rule with Naf", (None, *FOR_NAF)


def require_truth_values(knowledge: Knowledge, dialect: Dialect, file: str) -> None:
    """That the engines' two truth values, or the three of a well-founded model, are the dialect's.

    Horn rules entail the same facts whatever the truth values are.
    """
    own, semantics = dialect.semantics, knowledge.semantics
    count = len(own.truth_values.names) if own.truth_values else 2
    is_horn = not knowledge.formulas and not knowledge.productions and are_horn(knowledge)
    if count == 2 or is_horn or (count, semantics) == (3, "well-founded"):
        return
    # The third value comes with the dialect's semantics, and the caller has asked for another.
    if (count, own.models) == (3, "well-founded"):
        message = f"the answer is that of the {semantics} semantics, and not that of {dialect.name}"
        hint = "it has two truth values, and the dialect three"
        knowledge.warnings.append(Origin(file).say("other-dialect", message, hint, "warning"))
        return
    message = f"{dialect.name} has {count} truth values, which is supported only for Horn rules"
    hint = "--semantics well-founded has three" * (count == 3)
    raise CannotDecide([Origin(file).say("cannot-decide", message, hint)])
