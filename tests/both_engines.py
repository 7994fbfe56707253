"""Put each question to clingo and to DuckDB, and require the same output from both."""

from dataclasses import replace
from functools import partial

import rifxml
from rifxml.reasoning import questions


def attempt(job):
    try:
        return job()
    except rifxml.RifError as error:
        return error


def _of_facts(facts):
    texts = (attempt(each) for each in (facts.to_ps, facts.to_nt, facts.to_ttl))
    return len(facts), [shown(each) for each in texts], facts.diagnostics


def shown(result):
    """All that a user can see of a result."""
    match result:
        case rifxml.RifError():
            return type(result), result.diagnostics
        case rifxml.Inference():
            # Writing adds to the warnings, and the test may look at those.
            before = list(result.diagnostics)
            found = _of_facts(result)
            result.diagnostics = before
            return found
        case rifxml.Answers():
            return result.to_table(), result.to_json(), result.diagnostics
        case rifxml.Entailment():
            model = result.model and shown(result.model)
            return result.answer, result.diagnostics, result.explanation(), model
        case rifxml.Check():
            return result.diagnostics, [(e.diagnostic, e.explanation()) for e in result.violations]
    return result


def outcomes(function, *arguments, **options):
    """What a function of the API shows on DuckDB, and what on clingo."""
    jobs = (partial(function, *arguments, engine=e, **options) for e in ("duckdb", "clingo"))
    return [shown(attempt(each)) for each in jobs]


def codes_of(result):
    said = [*result.diagnostics, *filter(None, [getattr(result, "reason", None)])]
    return {each.code for each in said}


def on_both(ask):
    def asked(task, *arguments, **options):
        def on(name):
            chosen = replace(task, engine=task.engine._replace(name=name))
            return attempt(lambda: ask(chosen, *arguments, **options))

        if task.engine.name != "auto":
            return ask(task, *arguments, **options)
        result = on("duckdb")
        # How far a run gets within a limit is the engine's own.
        if codes_of(result) & {"engine", "limit"}:
            return ask(task, *arguments, **options)
        # The test may count the calls of its functions, and then has its own expectations.
        if not task.externals and "limit" not in codes_of(other := on("clingo")):
            assert shown(result) == shown(other)
        if isinstance(result, rifxml.RifError):
            raise result
        return result

    return asked


def compare_engines(monkeypatch):
    for name in "infer", "query", "entails", "check":
        monkeypatch.setattr(questions, name, on_both(getattr(questions, name)))
