"""The manual is true: its examples run, its links lead somewhere, and it leaves out no option."""

import doctest
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path
from threading import Thread
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener
from wsgiref.simple_server import make_server

import pytest
from support import EXAMPLES, ROOT, rules

import rifxml
from rifxml.diagnostics import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w*)\n(.*?)^```$", re.S | re.M)
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))]


def output_of(command, cli):
    program, *arguments = shlex.split(command)
    if program == "cat":
        return Path(*arguments).read_text(encoding="utf-8")
    assert program == "rifxml"
    outcome = cli(*arguments)
    return outcome.err + outcome.out


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, cli):
    shutil.copytree(EXAMPLES, "examples")
    names = {}
    for name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "console":
            for step in re.split(r"(?m)^\$ ", text)[1:]:
                command, _, shown = step.partition("\n")
                assert output_of(command, cli) == shown, command
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The files that the page of the API shows, in the working folder."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLES, "examples")
    for name, _, text in BLOCK.findall((ROOT / "docs" / "api.md").read_text(encoding="utf-8")):
        if name:
            Path(name).write_text(text, encoding="utf-8")


def test_the_service_of_the_api_page(programs):
    def ask(query, body=None):
        url = f"http://127.0.0.1:{server.server_port}/?{query}"
        with build_opener(ProxyHandler({})).open(url, body) as response:
            return json.load(response)

    with make_server("127.0.0.1", 0, runpy.run_path("service.py")["application"]) as server:
        Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            assert ask("child=eve&parent=ida", b"") == ["ida"]
            assert ask("child=ann") == ["bob", "eve", "ida"]
            with pytest.raises(HTTPError, match="400"):
                ask("child=a%3E")
        finally:
            server.shutdown()


@pytest.mark.slow
def test_the_tests_of_the_api_page(programs):
    command = [sys.executable, "-m", "pytest", "-q", "test_family.py"]
    assert "2 passed" in subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.slow
def test_the_line_for_pandas(programs):
    pandas = pytest.importorskip("pandas", reason="pandas is in the extra oracles")
    facts = rules("""ex:a[ex:at -> "2020-01-02T03:04:05"^^xs:dateTime]
        ex:a[ex:on -> "2020-01-02"^^xs:date]
        ex:b[ex:at -> "2021-01-02T03:04:05"^^xs:dateTime]""")
    answers = rifxml.query(facts, "SELECT * { ?x ex:at ?at OPTIONAL { ?x ex:on ?on } }")
    frame = runpy.run_path("frame.py", {"pandas": pandas, "answers": answers})["frame"]
    assert list(frame["at"].dt.year) == [2020, 2021] and frame["on"][0] == date(2020, 1, 2)
    assert list(frame["x"].str[-1]) == ["a", "b"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [each.lower().replace(" ", "-").replace("'", "") for each in headings]


def test_every_option_and_public_name_is_documented(cli):
    commands = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name in re.findall(r"(?m)^\| `rifxml (\w+)", commands):
        options = set(re.findall(r"--[a-z-]+", cli(name, "--help").out)) - {"--help"}
        assert [each for each in options if each not in commands] == []
    api = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in rifxml.__all__ if not getattr(rifxml, name) or f"`{name}" not in api
    ] == []


def test_the_limits_are_those_of_the_code():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{value // 10**6} MB" if name.endswith("BYTES") else f"{value:,}") in page, (
                name
            )


def test_ci_runs_the_readmes_test_command():
    command = re.search(r"Run its tests:\n\n```sh\n(.*)\n", (ROOT / "README.md").read_text("utf-8"))
    assert command[1] in (ROOT / ".ci" / "run").read_text(encoding="utf-8")


def test_the_examples_are_valid_and_in_the_standard_layout(cli):
    assert cli("validate", EXAMPLES).status == cli("fmt", "--check", EXAMPLES).status == 0


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [each.name for each in PAGES[1:] if f"(docs/{each.name}" not in readme] == []
