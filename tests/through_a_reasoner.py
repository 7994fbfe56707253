"""Put each question to a Reasoner too, and require the output of the plain function."""

from functools import partial

from both_engines import attempt, codes_of, shown

import rifxml
from rifxml.reasoning import questions
from rifxml.reasoning.kept.session import Session


def _told(result):
    """A proof may be another, and a warning may be about more rules than a question needs."""
    if isinstance(result, rifxml.Entailment):
        return result.answer, bool(result.proof), result.model and shown(result.model)[:2]
    if isinstance(result, rifxml.Check):
        return [each.diagnostic for each in result.violations]
    if isinstance(result, rifxml.Inference):
        return shown(result)[1][0], len(result.models)
    if isinstance(result, rifxml.Answers):
        return result.to_table()
    return "refused"


def _also_kept(ask):
    def asked(task, *arguments, **options):
        def kept():
            question = partial(_apply, ask, arguments, options)
            return Session(task).ask(question, task.ignores_constraints)

        # The test may count the calls of its functions, or watch what is printed or left behind.
        is_watched = task.externals or task.trace or task.progress or any(task.bounds)
        if task.scopes or is_watched or b"print" in task.rules.source.data:
            return ask(task, *arguments, **options)
        result = attempt(lambda: ask(task, *arguments, **options))
        is_undecided = getattr(result, "answer", "") == "cannot decide"
        if not (is_undecided or "limit" in codes_of(result)):
            other = attempt(kept)
            assert _told(other) == _told(result)
            assert isinstance(result, rifxml.RifError) or codes_of(other) >= codes_of(result)
        if isinstance(result, rifxml.RifError):
            raise result
        return result

    return asked


def _apply(ask, arguments, options, task):
    return ask(task, *arguments, **options)


def compare_with_a_reasoner(monkeypatch):
    for name in "infer", "query", "entails", "check":
        monkeypatch.setattr(questions, name, _also_kept(getattr(questions, name)))
