"""On two executors with processes of their own, and what a run leaves behind there."""

import gc
import os
import signal
import threading
from pathlib import Path

import pytest
from on_spark import session_on
from support import rules

import rifxml
from benchmarks import graphs
from rifxml.diagnostics.stages import listening

pytestmark = [pytest.mark.slow, pytest.mark.spark]

MORE_RULES = """
Forall ?x ?a (?x[ex:is -> ex:founder] :- And(?x[ex:age -> ?a] Naf Exists ?p (?x[ex:parent -> ?p])))
Forall ?x ?n (?x[ex:heirs -> ?n] :-
    ?n = Sum{?a [?x] | Exists ?y (?y[ex:ancestor -> ?x ex:age -> ?a])})
"""


@pytest.fixture
def cluster():
    return session_on("local-cluster[2,1,1024]")


def lines_in(folder):
    return "".join(sorted(line for part in Path(folder).glob("*.nt") for line in part.open()))


def executors_of(session):
    """Their process ids. On this master they are children of the driver's Java."""
    children = session._jvm.ProcessHandle.current().children().toArray()
    commands = {each.pid(): Path(f"/proc/{each.pid()}/cmdline") for each in children}
    return [pid for pid, path in commands.items() if b"ExecutorBackend" in path.read_bytes()]


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="it finds the executors in /proc")
def test_recursion_negation_and_a_sum_outlast_an_executor(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(graphs, "GENERATIONS", 4)
    graphs.families(tmp_path, 2000)
    document, data = rules(graphs.FAMILY_RULES + MORE_RULES), tmp_path / "data.nt"
    ended = []

    def end_one(stage):
        if "round 2" in stage and not ended:
            ended.append(executors_of(cluster)[0])
            # By then the next statement is running.
            threading.Timer(0.4, os.kill, (ended[0], signal.SIGKILL)).start()

    with listening(end_one):
        rifxml.infer(document, data=data, spark=cluster).to_parts(tmp_path / "all")
    assert ended and ended[0] not in executors_of(cluster)
    expected = rifxml.infer(document, data=data, engine="duckdb").to_nt()
    assert "#founder>" in expected and "#heirs>" in expected
    assert lines_in(tmp_path / "all") == expected


def test_owl_rl_by_the_command(cluster, cli, tmp_path):
    graphs.ontology(tmp_path, 12)
    # Without the deep tree of classes, it takes few rounds.
    lines = (tmp_path / "data.nt").read_text().splitlines(keepends=True)
    (tmp_path / "data.nt").write_text("".join(lines[:3] + lines[39:]))
    given = "infer", "--data", "data.nt", "--profile", "owl-rl"
    assert cli(*given, "--engine", "spark", "-o", "all/").status == 0
    assert lines_in("all") == cli(*given, "--engine", "duckdb", "--to", "nt").out
    assert {each.suffix for each in Path("all").iterdir()} == {".nt", ""}


def test_urls_a_shared_folder_and_a_run_that_is_stopped(cluster, tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "part-0").write_text('<a:a> <a:n> "1"^^<http://www.w3.org/2001/XMLSchema#integer> .\n')
    cluster.sparkContext.setCheckpointDir(str(shared := tmp_path / "shared"))
    try:
        facts = rifxml.infer(data=f"file://{data}", spark=cluster)
        facts.to_parts(f"file://{tmp_path}/all")
        assert lines_in(tmp_path / "all") == (data / "part-0").read_text()
        with pytest.raises(rifxml.UsageError, match="there already"):
            facts.to_parts(data)
        assert list(shared.glob("*/rifxml-*"))
        del facts
        gc.collect()
        endless = rules(
            "Forall ?n (<a:a>[<a:n> -> External(func:numeric-add(?n 1))] :- <a:a>[<a:n> -> ?n])"
        )
        with pytest.raises(rifxml.CannotDecide, match="limit of 2 seconds"):
            rifxml.infer(endless, data=f"file://{data}", spark=cluster, timeout=2)
        assert not list(shared.glob("*/rifxml-*"))
    finally:
        cluster.sparkContext.setCheckpointDir(None)
