"""The conformance cases, ours and W3C's."""

import re
import subprocess
import sys

import pytest
from support import REFERENCE, ROOT, SUITE, needs_reference

from conformance import own, reasoning, runs, w3c
from rifxml.vocabulary import tags_of


def named(checks):
    """A case that has to wait for a timeout is slow."""
    return [
        pytest.param(each, id=f"{each.group}: {each.name}", marks=[pytest.mark.slow] * waits(each))
        for each in checks
    ]


def waits(check):
    case = next(iter(getattr(check.run, "args", ())), None)
    return isinstance(case, dict) and not {"never_yes", "never_no"}.isdisjoint(case)


@pytest.mark.parametrize("check", named(own.checks()))
def test_own_case(check):
    check.run()


@needs_reference
@pytest.mark.parametrize("check", named(w3c.checks(SUITE)))
def test_w3c_case(check):
    check.run()


@needs_reference
def test_the_whole_suite_is_run():
    groups = [each.group for each in w3c.checks(SUITE)]
    assert [groups.count(each) for each in dict.fromkeys(groups)] == [117, 117, 112, 5, 134]


@pytest.mark.parametrize("check", named(reasoning.checks()))
def test_reasoning_case(check):
    check.run()


@pytest.mark.slow
@needs_reference
@pytest.mark.parametrize("check", named(w3c.entailments(SUITE)))
def test_w3c_entailment(check):
    check.run()


@pytest.mark.slow
@pytest.mark.skipif(not (REFERENCE / "reasoning.toml").exists(), reason="no further cases")
def test_reasoning_cases_beside_the_suite():
    checks = list(reasoning.checks(REFERENCE / "reasoning.toml"))
    assert checks
    for check in checks:
        check.run()


@pytest.mark.parametrize("check", named(runs.checks()))
def test_command_case(check):
    check.run()


@pytest.mark.parametrize(
    "wrong", [{"status": 1}, {"says": ["ex:c"]}, {"never": ["e#b"]}, {"triples": "ex:a ex:b 1.0 ."}]
)
def test_a_command_case_can_fail(wrong):
    case = {"name": "", "files": {"r.rifps": "ex:a[ex:b -> 1]"}, "run": "infer r.rifps --to nt"}
    runs.run(case)
    with pytest.raises(AssertionError):
        runs.run(case | wrong)


def test_a_reasoning_case_can_fail():
    with pytest.raises(AssertionError):
        reasoning.run({"name": "wrong", "rules": "ex:p(1)", "yes": ["ex:p(2)"]})


@pytest.mark.skipif(not (REFERENCE / "cases.toml").exists(), reason="no further cases are at hand")
@pytest.mark.parametrize("name", ["cases.toml", "slips.toml"])
def test_cases_beside_the_suite(name):
    checks = list(own.checks(REFERENCE / name))
    assert checks
    for check in checks:
        check.run()


@pytest.mark.parametrize("edition", ["rec", "2008", "conditions"])
def test_every_tag_has_a_case(edition):
    expected = [
        case["xml"]
        for _, case in own.cases()
        if "xml" in case and ("xmlns" in case["xml"]) == (edition == "rec")
    ]
    assert tags_of(edition) <= set(re.findall(r"<(\w+)", "".join(expected)))


def test_the_command_gives_the_cases_verdicts_too(cli):
    """It reads a file with the dialect in mind, which the API cannot."""
    for _, case in own.cases():
        edition = ["--edition", case["edition"]] if "edition" in case else []
        options = ["--prefix", "ex=" + own.PREFIXES["ex"], *edition]
        for dialect in *case.get("valid", ()), *case.get("invalid", ()):
            files = {"a.rif": own.expanded(case["input"])}
            outcome = cli("validate", "a.rif", "--dialect", dialect, *options, files=files)
            assert outcome.status == (dialect in case.get("invalid", ())), case["name"]


def test_a_case_can_fail():
    with pytest.raises(AssertionError):
        own.run({"name": "wrong", "input": "And()", "xml": '<Or xmlns="&rif;"/>'})


def test_the_runner_prints_a_scoreboard():
    command = [sys.executable, "-m", "conformance", "--only", "mapping"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True)
    assert done.returncode == 0
    assert re.search(rb"mapping +(\d+) of \1\b", done.stdout)
