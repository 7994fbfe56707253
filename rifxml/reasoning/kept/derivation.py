"""Have an engine derive a whole model, so that it can be kept."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import filterfalse

from ...diagnostics import CannotDecide
from ...rules.analysis import Analysis
from ...rules.calls import Incident, Trouble
from ...rules.form import EQUAL, FALSE, INCOMPLETE, UNSOUND, calls_in
from ...rules.knowledge import Knowledge
from ...rules.semantics import require_semantics
from ...rules.term_shapes import NEW
from ..caller import Budget
from ..inquiries.base import Derivation, Inquiry, Report
from ..inquiries.productions import ProductionInquiry
from ..model import Model
from ..questions import on_the_better_engine
from ..search import Search
from ..task import Task, reports_of
from .traits import needs_ties, traits_of

# Rules that may have no end are followed so many calls deep. Each call costs SQL a round.
_DEPTH, _DEPTH_IN_SQL = 5000, 500
# And for so many values each, and so many facts in all, with more of both for each given fact.
_WIDTH, _WIDTH_FOR_A_FACT, _FACTS, _FACTS_FOR_A_FACT = 10_000, 4, 100_000, 20


def has_sorts(knowledge: Knowledge) -> bool:
    return any(each.kind != NEW for each in knowledge.sorts)


@on_the_better_engine
def derivation_of(task: Task, knowledge: Knowledge, insists: bool) -> Derivation | None:
    """None if there is no one model that answers every question, or none that has an end.

    If it `insists`, rules that go on are followed to the user's limits, which then raise.
    """
    if knowledge.formulas:
        return None
    knowledge = replace(knowledge, ignores_constraints=True, atoms_for_sql=None)
    if not knowledge.database:
        task.engine.prepare(knowledge, 0)
    require_semantics(analysis := Analysis(knowledge, None))
    if _has_no_model_to_keep(analysis):
        return None
    is_a_trial = not (insists or knowledge.productions or analysis.ends_by_itself(analysis.forward))
    if is_a_trial:
        most = _FACTS + _FACTS_FOR_A_FACT * sum(map(len, knowledge.facts.values()))
        bounds = task.bounds._replace(facts=min(most, task.bounds.facts or most))
        task = replace(task, bounds=bounds)
    try:
        with closing(reports_of(task, knowledge, None, partial(_derive, is_a_trial))) as reports:
            return next((each for each in reports if isinstance(each, Derivation)), None)
    except CannotDecide as stop:
        if is_a_trial and stop.diagnostics[0].code == "limit":
            return None
        raise


def _has_no_model_to_keep(analysis: Analysis) -> bool:
    knowledge = analysis.knowledge
    has_choices = analysis.choosing or (knowledge.semantics == "stable" and analysis.is_cyclic)
    # In these cases, what is derived depends on the terms of the question.
    has_gaps = any(not gap.aggregate for gap in analysis.forward.plan.gaps)
    varies = has_gaps or knowledge.is_direct or has_sorts(knowledge)
    return bool(has_choices or varies or needs_ties(traits_of(knowledge)))


def _derive(is_a_trial: bool, inquiry: Inquiry) -> Iterator[Report]:
    """This is the work of the supervised process."""
    knowledge, size, final = inquiry.knowledge, inquiry.loaded.numbering.size, None
    if isinstance(inquiry, ProductionInquiry):
        yield from inquiry.run()
        final = knowledge.facts, knowledge.spellings, inquiry.warnings.earlier
    search = Search(knowledge, None, inquiry.computer, inquiry.watch)
    width = _WIDTH + _WIDTH_FOR_A_FACT * sum(map(len, knowledge.facts.values()))
    depth = _DEPTH_IN_SQL if knowledge.insists_on_sql else _DEPTH
    try:
        model = search.attempt(False, Budget(search.generations, depth * is_a_trial, width))
    except CannotDecide:
        # A question that needs only some of the rules may have an answer all the same.
        return
    if not search.settles(model, needs_all_answers=True) or _is_in_doubt(model):
        return
    given = model.analysis.facts
    derived = {
        shape: dict.fromkeys(filterfalse(given.get(shape, {}).__contains__, rows), 0)
        for shape, rows in model.derived.items()
        if shape != EQUAL
    }
    gain = inquiry.numbering.gain(size)
    incidents = counting_incidents(model)
    yield Derivation(dict(derived), model.undefined, model.told, gain, incidents, final)


def _is_in_doubt(model: Model) -> bool:
    falls_short = any(each in (*model.derived, *model.undefined) for each in (INCOMPLETE, UNSOUND))
    return bool(model.contradiction or model.shortfalls or falls_short or FALSE in model.undefined)


def counting_incidents(model: Model) -> dict[tuple[int, int, Trouble], Incident]:
    """Any other is met again by the change that makes it count."""
    return {
        (rule.number, list(calls_in(rule.body)).index(call), trouble): incident
        for trouble in Trouble
        for rule, call, incident in model.incidents(trouble)
    }
