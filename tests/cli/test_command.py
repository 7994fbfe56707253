"""The command line."""

import json
import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, EXAMPLES, RIF, ROOT, drained

from benchmarks import workloads
from rifxml.diagnostics.codes import codes

GOOD, UNSAFE, BROKEN = "Document(Group(_p(1)))", "Forall ?x (_p(?x))", "Group(_p(1]"


def process(*arguments, **options):
    return subprocess.run([*COMMAND, *arguments], cwd=ROOT, capture_output=True, **options)


def test_convert_chooses_the_syntax(cli):
    assert cli("convert", "a.rif", files={"a.rif": GOOD}).out.startswith("<?xml")
    assert cli("convert", "a.rif", "-o", "b.xml") == (0, "", "")
    assert cli("convert", "b.xml").out.startswith("Document(")
    cli("convert", "a.rif", "-o", "c.rifps")
    assert Path("c.rifps").read_text().startswith("Document(")
    assert cli("convert", "b.xml", "--to", "xml").out == Path("b.xml").read_text()


@pytest.mark.parametrize("text", [BROKEN, "p(1)"])
def test_a_failure_leaves_every_file_as_it_was(cli, text):
    files = {"a.rif": text, "out.rif": "precious"}
    assert cli("convert", "a.rif", "-o", "out.rif", "--strict", files=files)[:2] == (1, "")
    assert cli("fmt", "a.rif", "--strict")[:2] == (1, "")
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_a_failed_write_leaves_the_old_file(cli, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    outcome = cli("fmt", "a.rif", files={"a.rif": GOOD})
    assert (outcome.status, outcome.err) == (
        2,
        "rifxml: error[file]: a.rif: no space left on device\n",
    )
    assert [path.read_text() for path in Path().iterdir()] == [GOOD]


def test_fmt_keeps_links_and_modes_and_is_idempotent(cli):
    assert cli("fmt", "--check", "d", files={"d/a.rifps": GOOD}).status == 1
    assert Path("d/a.rifps").read_text() == GOOD
    Path("d/a.rifps").chmod(0o640)
    Path("link.rif").symlink_to("d/a.rifps")
    assert cli("fmt", "link.rif").out == "formatted link.rif\n"
    assert Path("link.rif").is_symlink()
    assert Path("d/a.rifps").stat().st_mode & 0o777 == 0o640
    assert cli("fmt", "--check", "d") == (0, "", "")


def test_fmt_keeps_the_roots_xml_attributes(cli):
    cli("fmt", "a.rif", files={"a.rif": f'<Document xmlns="{RIF}" xml:lang="en"/>'})
    assert 'xml:lang="en"' in Path("a.rif").read_text()


def test_a_diagnostic_shows_its_line(cli):
    assert cli("convert", "a.rif", files={"a.rif": "Group(\n\t_名(no:p))"}).err.split("\n")[:3] == [
        "a.rif:2:5: error[unknown-prefix]: the prefix no is not declared",
        "  2 |  _名(no:p))",
        "    |      ^",
    ]


def test_text_from_a_file_cannot_drive_the_terminal(cli):
    outcome = cli("validate", "a\x1b[2J.rif", files={"a\x1b[2J.rif": '_p("\x1b[2J")'})
    assert outcome.status == 1
    assert "\x1b" not in outcome.out


def test_validate_lists_the_dialects(cli):
    outcome = cli("validate", "a.rif", files={"a.rif": UNSAFE})
    assert outcome == (0, "a.rif: valid BLD, FLD; not Core, PRD: ?x is never bound, line 1\n", "")
    assert cli("validate", "a.rif", "--dialect", "CORE").status == 1
    assert (
        cli("validate", "b.rif", files={"b.rif": f"Document(Dialect(Core) Group({UNSAFE}))"}).status
        == 1
    )
    assert (
        cli("validate", "c.rif", files={"c.rif": "Document(Dialect(Core) Group(_p()))"}).status == 0
    )


def test_validate_takes_folders_and_goes_on_after_a_bad_file(cli):
    files = {"d/a.rif": BROKEN, "d/e/b.rifps": GOOD, "d/pom.xml": "<project/>", "d/notes.txt": "x"}
    outcome = cli("validate", "d", "absent.rif", "--format", "json", files=files)
    found = json.loads(outcome.out)["files"]
    assert outcome.status == 2
    assert [(each["path"], each["valid"], each["dialects"]) for each in found] == [
        ("d/a.rif", False, []),
        ("d/e/b.rifps", True, ["Core", "BLD", "PRD", "FLD"]),
        ("absent.rif", False, []),
    ]
    first = found[0]["diagnostics"][0]
    assert [first[key] for key in ("code", "severity", "line", "column")] == [
        "syntax",
        "error",
        1,
        11,
    ]


def test_many_files_give_the_same_on_several_cores(tmp_path):
    for n in range(220):
        (tmp_path / f"{n:03}.rif").write_text(UNSAFE if n % 7 == 0 else GOOD)
    done = process("validate", tmp_path, "--dialect", "core", "--format", "json")
    assert [each["valid"] for each in json.loads(done.stdout)["files"]] == [
        n % 7 > 0 for n in range(220)
    ]
    assert (done.returncode, done.stderr) == (1, b"")


def test_findings_are_capped_and_counted(cli):
    files = {"a.rif": workloads.unsafe_rules(130)}
    out = cli("validate", "a.rif", "--dialect", "core", files=files).out
    assert (out.count("error[unsafe-rule]"), "and 30 more" in out) == (100, True)
    assert (
        cli("validate", "a.rif", "--dialect", "core", "--max-findings", "0").out.count("error[")
        == 130
    )


def test_sarif(cli):
    files = {"my rules.rif": "Forall ?x (_p(?x))"}
    log = json.loads(
        cli("validate", "my rules.rif", "--dialect", "core", "--format", "sarif", files=files).out
    )
    ((result,), (rule,)) = log["runs"][0]["results"], log["runs"][0]["tool"]["driver"]["rules"]
    assert (log["version"], result["ruleId"], result["level"]) == ("2.1.0", rule["id"], "error")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20rules.rif"},
        "region": {"startLine": 1, "startColumn": 15},
    }


def test_compare_shows_the_formulas_that_differ(cli):
    first = "Document(Prefix(a <urn:x:>) Group(a:p(1)\na:q() :- And(a:r(1) a:s())))"
    files = {"a.rif": first, "b.rif": "# note\n" + first.replace("a:", "b:").replace("(a ", "(b ")}
    assert cli("compare", "a.rif", "b.rif", files=files).status == 0
    outcome = cli("compare", "a.rif", "c.rif", files={"c.rif": first.replace("r(1)", "r(2)")})
    assert outcome.status == 1
    assert outcome.out.endswith("--- a.rif:2\n+++ c.rif:2\n- a:r(1)\n+ a:r(2)\n")


def test_restricts_has_three_answers(cli):
    assert cli("restricts", "core", "bld", "--witness", "w.xml").status == 0
    assert not Path("w.xml").exists()
    assert cli("restricts", "bld", "core", "--witness", "w.xml").status == 1
    assert [cli("validate", "w.xml", "--dialect", d).status for d in ("bld", "core")] == [0, 1]
    xsd = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><simpleType>'
    xsd += '<restriction base="string"><pattern value="{}"/></restriction>'
    xsd += "</simpleType></element></schema>"
    files = {"a.xsd": xsd.format("[0-9]{2}"), "b.xsd": xsd.format(".*").replace("string", "byte")}
    assert cli("restricts", "a.xsd", "b.xsd", files=files).status == 3


def test_evaluate_starts_with_the_value(cli):
    files = {
        "s.toml": 'truth_values = "three"\nfacts.u = ["_p(1)"]',
        "a.rif": GOOD,
        "b.rif": "And()",
    }
    outcome = cli("evaluate", "a.rif", "--structure", "s.toml", files=files)
    assert (outcome.status, outcome.out.split()[0]) == (1, "u")
    assert cli("evaluate", "b.rif", "--structure", "s.toml") == (0, "t\n", "")


@pytest.mark.parametrize(
    "call",
    [
        "",
        "convert",
        "convert absent.rif",
        "convert .",
        "convert a.rif -o no/such/folder.rif",
        "convert a.rif --prefix ex",
        "convert a.rif --prefix ex=relative",
        "convert a.rif --base relative",
        "validate a.rif --dialect kore",
        "validate a.rif --dialect absent.toml",
        "validate a.rif --imports urn:a=absent",
        "schema prd --edition 2008",
        "schema bld --dtd",
        "restricts core bld --root Documnet",
        "restricts a.rif.xsd bld",
        "evaluate a.rif --structure absent.toml",
        "explain no-such-code",
    ],
)
def test_a_wrong_call_has_status_2(cli, call):
    outcome = cli(*call.split(), files={"a.rif": GOOD})
    assert (outcome.status, outcome.out) == (2, "")
    assert "error" in outcome.err


@pytest.mark.parametrize(
    "name",
    ["convert", "validate", "compare", "fmt", "schema", "restricts", "evaluate", "explain"]
    + ["infer", "query", "entails"],
)
def test_help_has_examples(cli, name):
    assert f"examples:\n  rifxml {name} " in cli(name, "--help").out


@pytest.mark.parametrize("name", codes())
def test_the_examples_of_a_code(cli, name):
    code, said = codes()[name], []
    for text in code.wrong, code.right:
        files = (code.files or {}) | ({code.example: text} if code.example else {})
        outcome = cli(*shlex.split(code.run), *([] if code.example else [text]), files=files)
        said.append(re.findall(r"(?:error|warning)\[([\w-]+)\]", outcome.out + outcome.err))
    assert name in said[0]
    assert (said[1], outcome.status) == ([], 0)
    assert code.summary in cli("explain", name).out


def test_every_code_in_the_source_is_explained():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "rifxml").rglob("*.py"))
    calls = r"\b(?:Finding|Refusal|Diagnostic|diagnostic|habit|warn|say|source\.error|notes\.error)"
    used = set(re.findall(calls + r'\(\s*"([a-z-]+)"', source))
    assert len(used) > 40
    assert used <= codes().keys()


def test_standard_input_and_output_are_utf_8_in_any_locale():
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = process("convert", "-", input='_p("é名")'.encode(), env=environment)
    assert "é名".encode() in done.stdout


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "convert", EXAMPLES / "discounts.rifps"]
    done = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_progress_shows_on_a_terminal_and_ctrl_c_ends_quietly():
    ours, theirs = pty.openpty()
    child = subprocess.Popen(
        [*COMMAND, "convert", "-"],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    with child:
        assert b"converting" in os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        assert child.wait() == 130
    assert b"Traceback" not in drained(ours)


@pytest.mark.parametrize(("setting", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal_honours_no_color(setting, coloured):
    ours, theirs = pty.openpty()
    command = [*COMMAND, "validate", EXAMPLES / "unsafe.rifps", "--dialect", "core"]
    subprocess.run(
        command, cwd=ROOT, stdout=theirs, env=os.environ | {"NO_COLOR": setting, "TERM": "xterm"}
    )
    os.close(theirs)
    shown = drained(ours)
    assert b"unsafe-rule" in shown
    assert (b"\x1b[" in shown) == coloured


@pytest.mark.parametrize(("ending", "hint"), [("html", "rifxml export"), ("rdf", ".ttl or .nt")])
def test_convert_says_when_the_ending_suggests_another_syntax(cli, ending, hint):
    outcome = cli("convert", "a", "-o", f"out.{ending}", files={"a": "_p(1)"})
    assert (outcome.status, hint in outcome.err) == (0, True)
    assert cli("convert", "a", "-o", f"out.{ending}", "--to", "xml") == (0, "", "")
