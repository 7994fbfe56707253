"""`infer`, `query` and `entails` on the command line."""

import csv
import io
import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest
import rdflib
from support import COMMAND, LONG_JOIN, ROOT, drained

EX = "http://example.org/e#"
PREFIXES = f"""Prefix(ex <{EX}>) Prefix(func <http://www.w3.org/2007/rif-builtin-function#>)
Prefix(pred <http://www.w3.org/2007/rif-builtin-predicate#>)"""


def document(sentences):
    """The first sentence is on line 3."""
    return f"Document({PREFIXES} Group(\n{sentences}\n))"


FILES = {
    "r.rifps": document(
        "Forall ?x ?a (?x # ex:Adult :- And(\n"
        "?x[ex:age -> ?a] External(pred:numeric-greater-than(?a 17))))"
    ),
    "d.ttl": f"@prefix ex: <{EX}> .\nex:ann ex:age 31 .\nex:bob ex:age 9 .\n",
}
BOTH = "r.rifps", "--data", "d.ttl"
RUNAWAY = document("ex:n(0)\nForall ?x (ex:n(External(func:numeric-add(?x 1))) :- ex:n(?x))")


@pytest.mark.parametrize(("name", "syntax"), [("out.ttl", "turtle"), ("out.nt", "nt")])
def test_the_output_follows_its_ending(cli, name, syntax):
    assert cli("infer", *BOTH, "--new", "-o", name, files=FILES) == (0, "", "")
    triple = rdflib.URIRef(EX + "ann"), rdflib.RDF.type, rdflib.URIRef(EX + "Adult")
    assert list(rdflib.Graph().parse(name, format=syntax)) == [triple]


@pytest.mark.parametrize("syntax", ["ps", "xml", "ttl", "nt"])
def test_the_output_can_be_fed_back(cli, syntax):
    facts = cli("infer", *BOTH, "--to", syntax, files=FILES).out
    again = cli("infer", "r.rifps", "--data", "facts", "--to", syntax, files={"facts": facts})
    assert again == (0, facts, "")
    assert cli("infer", "r.rifps", "--data", "facts", "--new", "--to", "nt").out == ""


def test_the_order_of_the_data_does_not_show(cli):
    lines = [f"<{EX}p{n}> <{EX}age> {n} .\n" for n in range(30)]
    outputs = {
        cli("infer", *BOTH, files=FILES | {"d.ttl": "".join(each)}) for each in (lines, lines[::-1])
    }
    assert len(outputs) == 1


def test_facts_with_no_triple_are_counted(cli):
    files = {
        "r.rifps": document('ex:p(1) "a"[ex:b -> 1] ex:a[ex:b -> List(1 | 2)] ex:a[ex:b -> 2]')
    }
    outcome = cli("infer", "r.rifps", "--to", "nt", files=files)
    assert (outcome.status, outcome.out.count("\n")) == (0, 1)
    assert "warning[no-triple]: 3 facts" in outcome.err
    assert cli("infer", "r.rifps", "-o", "out.nt", "--strict").status == 1
    assert not Path("out.nt").exists()


@pytest.mark.parametrize("output", ["r.rifps", "d.ttl", "./d.ttl", "more.rifps", "out.jsonld"])
def test_no_input_is_overwritten(cli, output):
    files = FILES | {"r.rifps": "Document(Import(<more.rifps>))", "more.rifps": "Document()"}
    assert cli("infer", *BOTH, "-o", output, files=files).status == 2
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_the_formats_of_answers(cli):
    question = *BOTH, "-e", "?who[ex:age -> ?age]"
    table = "?who    ?age\nex:ann  31\nex:bob  9\n"
    assert cli("query", *question, files=FILES) == (0, table, "")
    rows = list(csv.reader(io.StringIO(cli("query", *question, "--format", "csv").out)))
    assert rows == [["who", "age"], [f"<{EX}ann>", "31"], [f"<{EX}bob>", "9"]]
    text = cli("query", *question, "--format", "json").out
    result = rdflib.query.Result.parse(io.StringIO(text), format="json")
    assert [(str(who), age.value) for who, age in result] == [(EX + "ann", 31), (EX + "bob", 9)]


def test_text_stays_text_in_answers(cli):
    files = {"r.rifps": document('ex:p("=1+1") ex:p("a,\\"b\\"\\n") ex:p("\u009b31m")')}
    question = "query", "r.rifps", "-e", "ex:p(?x)"
    rows = list(csv.reader(io.StringIO(cli(*question, "--format", "csv", files=files).out)))
    assert [row[0][0] for row in rows[1:]] == ['"'] * 3
    assert "\u009b" not in cli(*question).out
    bindings = json.loads(cli(*question, "--format", "json").out)["results"]["bindings"]
    assert {each["x"]["value"] for each in bindings} == {"=1+1", 'a,"b"\n', "\u009b31m"}


@pytest.mark.parametrize(
    ("command", "text", "status", "first"),
    [
        ("entails", "ex:ann # ex:Adult", 0, "yes"),
        ("entails", "ex:bob # ex:Adult", 1, "no"),
        ("entails", "Neg ex:bob # ex:Adult", 3, "cannot decide"),
        ("entails", "?x # ex:Adult", 1, ""),
        ("entails", "ex:ann ex:age 31", 1, ""),
        ("query", "?x # ex:Child", 1, "?x"),
        ("query", "ex:ann # ex:Adult", 0, "yes"),
        ("query", "Naf ?x # ex:Adult", 3, ""),
    ],
)
def test_statuses(cli, command, text, status, first):
    outcome = cli(command, *BOTH, "-e", text, files=FILES)
    assert (outcome.status, outcome.out.split("\n")[0]) == (status, first)


def test_the_question_may_follow_the_options(cli):
    files = FILES | {"q.rifps": "?x # ex:Adult"}
    assert cli("query", *BOTH, "q.rifps", files=files) == (0, "?x\nex:ann\n", "")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["query", *BOTH], "either a file or -e"),
        (["query", *BOTH, "r.rifps", "-e", "ex:p()"], "either a file or -e"),
        (["query", *BOTH, "ex:p(?x)"], "give a text after -e"),
        (["infer", "r.rifps", "d.ttl"], "put --data before each"),
        (["infer", "-", "--data", "-"], "only one"),
        (["infer", *BOTH, "--timeout", "0"], "above 0"),
        (["infer", *BOTH, "--max-facts", "0"], "above 0"),
        (["infer", *BOTH, "--data", "absent.ttl"], "no such file"),
    ],
)
def test_wrong_calls(cli, arguments, said):
    outcome = cli(*arguments, files=FILES)
    assert (outcome.status, outcome.out, said in outcome.err) == (2, "", True)


def test_data_from_standard_input(write):
    command = [*COMMAND, "query", write("r.rifps", FILES["r.rifps"]), "--data", "-"]
    data = f"<urn:ann> <{EX}age> 31 .".encode()
    done = subprocess.run([*command, "-e", "?x # ?c"], cwd=ROOT, input=data, capture_output=True)
    assert done.stdout.split() == [b"?x", b"?c", b"<urn:ann>", b"ex:Adult"]


def test_a_dialect_judges_the_rules_first(cli):
    files = {"r.rifps": document("ex:p(ex:f(1))")}
    assert cli("infer", "r.rifps", "--dialect", "bld", files=files).status == 0
    assert cli("infer", "r.rifps", "--dialect", "core")[:2] == (1, "")


def test_why(cli):
    assert cli("entails", *BOTH, "-e", "ex:ann # ex:Adult", "--why", files=FILES).out == (
        "yes\n"
        "ex:ann # ex:Adult  [by the rule at r.rifps:3]\n"
        "  ex:ann[ex:age -> 31]  [given at d.ttl:2]\n"
        "  External(pred:numeric-greater-than(31 17))  [computed at r.rifps:4]\n"
    )
    lines = cli("entails", *BOTH, "-e", "ex:bob # ex:Adult", "--why").out.split("\n")
    assert "  External(pred:numeric-greater-than(9 17))  [fails in the rule at r.rifps:3]" in lines


def test_inconsistency_is_said_with_its_cause(cli):
    files = {"r.rifps": document("ex:age(ex:ann) = 31\nex:age(ex:ann) = 32")}
    status, out, _ = cli("entails", "r.rifps", "-e", "ex:anything()", files=files)
    assert (status, out.split("\n")[0]) == (0, "yes")
    assert "r.rifps:4:1: the premises are inconsistent" in out
    assert "31 equal to 32" in out
    assert cli("infer", "r.rifps")[:2] == (3, "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "bound"),
    [(RUNAWAY, "--max-facts=500"), (RUNAWAY, "--timeout=1"), (document(LONG_JOIN), "--timeout=2")],
    ids=["facts", "time", "one join"],
)
def test_a_bound_names_the_rule_and_writes_nothing(cli, rules, bound):
    files = {"r.rifps": rules, "out.rifps": "kept"}
    outcome = cli("infer", "r.rifps", "-o", "out.rifps", bound, files=files)
    assert (outcome.status, Path("out.rifps").read_text()) == (3, "kept")
    assert outcome.err.startswith("r.rifps:4:1: error[limit]")
    assert bound.partition("=")[0] in outcome.err


@pytest.mark.parametrize("rules", [RUNAWAY, document(LONG_JOIN)], ids=["runaway", "one join"])
def test_progress_shows_and_ctrl_c_ends_the_solver(write, rules):
    ours, theirs = pty.openpty()
    child = subprocess.Popen(
        [*COMMAND, "infer", write("r.rifps", rules)],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    with child:
        # On a busy machine, it first shows that it is reading.
        shown = b""
        while b"running" not in shown:
            shown += os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        assert (child.wait(), child.stdout.read()) == (130, b"")
    assert b"Traceback" not in drained(ours)
    with pytest.raises(ProcessLookupError):
        os.killpg(child.pid, 0)


def test_infer_says_that_contradictory_rules_have_no_model(cli):
    outcome = cli("infer", "rules", files={"rules": "Group(1 = 2)"})
    assert outcome[:2] == (3, "")
    assert outcome.err.endswith("rifxml: there is no model, so nothing is written\n")


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(write, unbuffered):
    resource = pytest.importorskip("resource")
    rules = write("r.rifps", document(" ".join(f"ex:p({n})" for n in range(500))))
    with open(rules.with_name("out"), "wb") as output:
        done = subprocess.run(
            [*COMMAND, "infer", rules],
            cwd=ROOT,
            stdout=output,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
    assert (done.returncode, b"too large" in done.stderr) == (2, True)
