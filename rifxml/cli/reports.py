"""The results of `validate` and `check` as text, JSON or SARIF."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..diagnostics import Diagnostic
from .batch import Result
from .terminal import harmless, one_line, paint, render

if TYPE_CHECKING:
    from ..reasoning.proofs.steps import Step
    from ..reasoning.results.check import Check


def write_text(results: list[Result]) -> None:
    for result in results:
        for diagnostic in result.report.diagnostics:
            print(render(diagnostic, sys.stdout))
        if result.omitted:
            print(f"and {result.omitted:,} more; --max-findings 0 shows them all")
        print(f"{one_line(result.path)}: {_verdict(result)}")
    if len(results) > 1:
        valid = sum(each.report.valid for each in results)
        print(f"{len(results):,} files: {valid:,} valid, {len(results) - valid:,} not")


def _verdict(result: Result) -> str:
    report = result.report
    if report.valid:
        verdict = paint("valid " + one_line(", ".join(report.dialects)), "good", sys.stdout)
        reasons: dict[str, list[str]] = {}
        for name, miss in report.misses.items():
            where = f"line {miss.line}" + ("" if miss.file == result.path else f" of {miss.file}")
            reasons.setdefault(_reason(name, miss.message, where), []).append(name)
        missed = (f"; not {', '.join(names)}: {why}" for why, names in reasons.items())
        return verdict + one_line("".join(missed))
    if result.status == 2:
        return paint("not read", "error", sys.stdout)
    counts = [(result.errors, "error"), (result.warnings, "warning")]
    tally = ", ".join(f"{n:,} {what}{'s' * (n > 1)}" for n, what in counts if n)
    verdict = "invalid under --strict"
    if result.errors:
        verdict = " ".join(["invalid", *(report.misses if len(report.misses) == 1 else ())])
    return f"{paint(one_line(verdict), 'error', sys.stdout)} ({tally})"


def _reason(dialect: str, message: str, where: str) -> str:
    """Why a valid file is not in a dialect. It lacks the name, so that dialects can share it."""
    if message.startswith(forbids := f"{dialect} does not allow "):
        return f"{where} uses {message.removeprefix(forbids)}".replace(" in this ", " in its ")
    if message.startswith(f"{dialect} "):
        message = "such a dialect" + message.removeprefix(dialect)
    return f"{message}, {where}"


def write_json(results: list[Result]) -> None:
    files = [
        {
            "path": result.path,
            "valid": result.report.valid,
            "dialects": result.report.dialects,
            "diagnostics": [_as_json(each) for each in result.report.diagnostics],
            "omitted": result.omitted,
            "misses": {name: _as_json(each) for name, each in result.report.misses.items()},
        }
        for result in results
    ]
    print(json.dumps({"files": files}, indent=2))


def _as_json(diagnostic: Diagnostic) -> dict[str, Any]:
    fields = ("code", "severity", "message", "file", "line", "column", "hint")
    return {name: getattr(diagnostic, name) for name in fields}


def write_sarif(results: list[Result]) -> None:
    findings = [(each, ()) for result in results for each in result.report.diagnostics]
    notes = [f"{each.path}: {each.omitted} more findings" for each in results if each.omitted]
    _write_sarif(findings, notes, all(result.status != 2 for result in results))


def _write_sarif(
    findings: "Sequence[tuple[Diagnostic, Sequence[Step]]]", notes: list[str], has_run: bool
) -> None:
    """Each finding comes with the facts behind it."""
    from ..diagnostics.codes import codes

    used = sorted({each.code for each, _ in findings})
    rules: list[dict[str, Any]] = [{"id": name} for name in used]
    for rule in rules:
        if code := codes().get(rule["id"]):
            rule["shortDescription"] = {"text": _sarif_text(code.summary)}
    notifications = [{"level": "note", "message": {"text": _sarif_text(each)}} for each in notes]
    run = {
        "tool": {"driver": {"name": "rifxml", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "invocations": [
            {
                "executionSuccessful": has_run,
                "toolExecutionNotifications": notifications,
            }
        ],
        "results": [_as_sarif(each, used.index(each.code), facts) for each, facts in findings],
    }
    print(json.dumps({"version": "2.1.0", "runs": [run]}, indent=2))


def _as_sarif(diagnostic: Diagnostic, rule: int, facts: "Sequence[Step]") -> dict[str, Any]:
    text = diagnostic.message + (f" (hint: {diagnostic.hint})" if diagnostic.hint else "")
    result = {
        "ruleId": diagnostic.code,
        "ruleIndex": rule,
        "level": diagnostic.severity,
        "message": {"text": _sarif_text(text)},
    }
    if diagnostic.file:
        result["locations"] = [_sarif_place(diagnostic.file, diagnostic.line, diagnostic.column)]
    if facts:
        result["relatedLocations"] = [
            _sarif_place(each.file, each.line, 1)
            | {"id": n, "message": {"text": _sarif_text(each.fact)}}
            for n, each in enumerate(facts)
        ]
    return result


def _sarif_place(file: str, line: int, column: int) -> dict[str, Any]:
    from pathlib import Path
    from urllib.parse import quote

    path = Path(file)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    region = {"startLine": line, "startColumn": column}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _sarif_text(text: str) -> str:
    """In SARIF, braces mark a placeholder and `[text](target)` a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    if "](" in text:
        return text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return text


def _violations_as_text(result: "Check") -> None:
    for violation in result.violations:
        print(render(violation.diagnostic, sys.stdout))
        for line in harmless(violation.explanation()).split("\n")[:-1]:
            print(f"  {line}")
    count = len(result.violations)
    verdict = f"{count:,} violation{'s' * (count > 1)}" if count else "no violations"
    print(paint(verdict, "error" if count else "good", sys.stdout))


def _violations_as_json(result: "Check") -> None:
    violations = [
        _as_json(violation.diagnostic)
        | {
            "rule": violation.rule,
            "facts": [{"fact": e.fact, "file": e.file, "line": e.line} for e in violation.facts],
        }
        for violation in result.violations
    ]
    diagnostics = list(map(_as_json, result.diagnostics))
    print(json.dumps({"violations": violations, "diagnostics": diagnostics}, indent=2))


def _violations_as_sarif(result: "Check") -> None:
    findings = [(each.diagnostic, each.facts) for each in result.violations]
    _write_sarif([*findings, *((each, ()) for each in result.diagnostics)], [], True)


CHECK_WRITERS = {
    "text": _violations_as_text,
    "json": _violations_as_json,
    "sarif": _violations_as_sarif,
}
WRITERS: dict[str, Callable[[list[Result]], None]] = {
    "text": write_text,
    "json": write_json,
    "sarif": write_sarif,
}
