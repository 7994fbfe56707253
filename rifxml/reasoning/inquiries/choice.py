"""Choose what works on a question, by the semantics and by what the rules need."""

from contextlib import suppress
from importlib.util import find_spec

from ...diagnostics import CannotDecide
from ...engines.supervision.watch import Watch
from ...rules.analysis import Analysis
from ...rules.calls import Supplier
from ...rules.form import Origin, Rule
from ...rules.knowledge import Knowledge
from ...rules.loading.assembly import Premises, assemble
from ...rules.loading.questions import Question
from ...rules.passes.horn_rules import are_horn
from ...rules.switches import Pass
from .base import Inquiry
from .one_model import OneModelInquiry
from .productions import ProductionInquiry
from .stable import StableInquiry


def load(premises: Premises, question: Question | None) -> tuple[Knowledge, Rule | None]:
    """As rules, unless all models are intended and the minimal one cannot speak for them."""
    if premises.semantics != "classical":
        return assemble(premises, question)
    with suppress(CannotDecide):
        knowledge, goal = assemble(premises, question)
        is_horn = are_horn(knowledge) and not knowledge.is_first_order
        if is_horn and Pass.HORN_RULES in knowledge.passes:
            return knowledge, goal
    loaded = assemble(premises, question, as_formulas=True)
    if find_spec("z3") is None:
        message = "classical entailment beyond Horn rules needs Z3, which is not installed"
        hint = "install it with: pip install 'rifxml[prover]'"
        raise CannotDecide([Origin(premises.rules.source.name).say("cannot-decide", message, hint)])
    return loaded


def inquiry_for(
    knowledge: Knowledge, goal: Rule | None, watch: Watch, supplier: Supplier, traces: bool
) -> Inquiry:
    arguments = knowledge, goal, watch, supplier
    if knowledge.formulas:
        from .classical import ClassicalInquiry

        return ClassicalInquiry(*arguments)
    if knowledge.productions:
        return ProductionInquiry(*arguments, traces)
    return (StableInquiry if _has_models_to_choose(knowledge, goal) else OneModelInquiry)(
        *arguments
    )


def _has_models_to_choose(knowledge: Knowledge, goal: Rule | None) -> bool:
    """Without Naf, the minimal models are the stable ones."""
    analysis = Analysis(knowledge, goal, takes_all_rules=True)
    if knowledge.semantics != "stable":
        return bool(analysis.choosing)
    if analysis.is_cyclic or analysis.choosing:
        return True
    # Stratified rules have one stable model. If it has no end, it is explored from the goal.
    return not analysis.forward.plan.gaps and not analysis.may_not_end(analysis.forward)
