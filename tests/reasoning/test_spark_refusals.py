"""What Spark cannot do is refused by name before it starts. These need no pyspark and no Java."""

import re
import subprocess
import sys

import pytest
from support import EXAMPLES, rules

import rifxml

FAMILY = EXAMPLES / "family.rifps", "--data", EXAMPLES / "family.ttl"


@pytest.fixture(autouse=True)
def without_pyspark(monkeypatch):
    for name in "pyspark", "pyspark.sql":
        monkeypatch.setitem(sys.modules, name, None)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Forall ?x (?x = ex:a :- ex:p(?x))", {}, "an equality in a head"),
        ("Forall ?x (?x :- ex:p(?x))", {}, "a variable as a formula"),
        ("If ex:p() Then Do(Retract(ex:p()))", {}, "a production rule"),
        ("Or(ex:p() ex:q())", {"semantics": "minimal"}, "an Or in a head"),
        ("ex:p() :- Naf ex:p()", {"semantics": "well-founded"}, "depend on its own rule"),
        ("Forall ?x (ex:p(?x))", {}, "nothing binds \\?x"),
        ("ex:p() :- Naf Exists ?y (Naf ex:q(?y))", {}, "nothing binds \\?y"),
        ("ex:p(a -> 1 a -> 2)", {}, "one name for two arguments"),
        ("ex:p() :- External(ex:f(1))", {"externals": {"http://example.org/e#f": bool}}, "yours"),
        ("ex:p()", {"models": 2}, "--models needs one machine"),
        ("ex:p()", {"undefined": True}, "--undefined needs one machine"),
        ("ex:p()", {}, "pip install 'rifxml\\[spark]'"),
    ],
)
def test_rules_and_options(text, options, cause):
    with pytest.raises(rifxml.UsageError) as caught:
        rifxml.infer(rules(text), engine="spark", **options)
    (said,) = caught.value.diagnostics
    assert said.code == "engine" and re.search(cause, f"{said.message} {said.hint}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["entails", "-e", "ex:a[ex:p -> 1]", "--why"], "entails --why needs one machine"),
        (["query", "-e", "ASK { ?s ?p ?o }"], "a query in SPARQL needs one machine"),
        (["infer", "--memory", "1GB"], "spark.executor.memory"),
        (["infer", "--engine", "duckdb"], "duckdb runs on none"),
        (["infer", "-o", "new/", "--to", "ttl"], "holds only N-Triples"),
        (["infer", "-o", "old/"], "old/ is there already"),
        (["infer", "-o", "missing/new/"], "no such file"),
        (["infer", "-o", "old/a/new/"], "old/a/new/: not a directory"),
        (["infer", "-o", "file:///all.nt"], "only parts"),
    ],
)
def test_commands(cli, arguments, cause):
    command, *more = arguments
    status, out, err = cli(command, *FAMILY, "--spark", "local", *more, files={"old/a": "mine"})
    assert (status, out) == (2, "") and cause in err


def test_a_reasoner_and_parts_without_spark(tmp_path):
    with pytest.raises(rifxml.UsageError, match="a Reasoner needs one machine"):
        rifxml.Reasoner(rules(""), engine="spark")
    with pytest.raises(rifxml.UsageError, match="only Spark"):
        rifxml.infer(rules("")).to_parts(tmp_path / "all")


@pytest.mark.slow
@pytest.mark.spark
def test_without_java(monkeypatch):
    monkeypatch.undo()
    pytest.importorskip("pyspark")
    command = [sys.executable, "-m", "rifxml", "infer", *FAMILY, "--engine", "spark"]
    done = subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 2 and "install Java 17" in done.stderr


def test_no_other_engine_imports_any_of_it():
    code = (
        "import sys, rifxml.cli as c; c.main(sys.argv[1:]); sys.exit('.spark' in str(sys.modules))"
    )
    command = [sys.executable, "-c", code, "infer", *FAMILY]
    assert subprocess.run(command, capture_output=True).returncode == 0
