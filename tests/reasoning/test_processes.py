"""The solver's process: with and without fork, past its time, killed, and orphaned."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import EX, EXAMPLES, LONG_JOIN, ROOT, read

import rifxml

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")
TWICE = read("Group(ex:n(1) Forall ?x (ex:m(External(<urn:twice>(?x))) :- ex:n(?x)))")


@pytest.fixture(params=["fork", "no fork"])
def either_way(request, monkeypatch):
    if request.param == "no fork":
        monkeypatch.delattr(os, "fork", raising=False)


def children(parent):
    tasks = Path(f"/proc/{parent}/task").glob("*/children")
    return {int(each) for task in tasks for each in task.read_text().split()}


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_results_are_the_same_without_fork(monkeypatch):
    def results():
        restock, stock = rifxml.load(EXAMPLES / "restock.rifps"), EXAMPLES / "stock.ttl"
        family = rifxml.load(EXAMPLES / "family.rifps")
        as_xml, trace = rifxml.loads(family.to_xml()).to_edition("2008"), []
        goal = "<{0}ann>[<{0}ancestor> -> <{0}eve>]".format("http://example.org/family#")
        proof = rifxml.entails(as_xml, goal, data=EXAMPLES / "family.ttl", why=True)
        return (
            rifxml.infer(restock, data=stock, new=True, trace=trace.append).to_ps(),
            trace,
            proof.explanation(),
            rifxml.query(TWICE, "ex:m(?x)", externals={"urn:twice": lambda n: 2 * n}).rows,
        )

    usual = results()
    assert "shop:ordered(shop:tea)" in usual[0] and "family.ttl:4" in usual[2]
    monkeypatch.delattr(os, "fork", raising=False)
    assert results() == usual


def test_the_timeout_holds_in_one_long_join(either_way):
    with pytest.raises(rifxml.CannotDecide, match="0.5 seconds, while this rule ran"):
        rifxml.infer(read(f"Group({LONG_JOIN})"), timeout=0.5)


@pytest.mark.slow
def test_a_large_result_after_the_timeout(either_way):
    def late(_):
        time.sleep(3.5)  # the solver has given up by then
        return "x" * 1_000_000

    with pytest.raises(rifxml.CannotDecide, match="0.5 seconds, most of which .*urn:twice"):
        rifxml.infer(TWICE, externals={"urn:twice": late}, timeout=0.5)


@needs_proc
def test_a_killed_solver_is_not_blamed_on_memory(either_way):
    others = children(os.getpid())

    def kill(_):
        (solver,) = children(os.getpid()) - others
        os.kill(solver, signal.SIGKILL)
        return "x" * 1_000_000

    reason = rifxml.entails(TWICE, "ex:m(2)", externals={"urn:twice": kill}).reason
    assert "killed by the signal SIGKILL" in reason.message
    assert "memory" not in reason.message + reason.hint
    assert children(os.getpid()) == others


@pytest.mark.slow
@needs_proc
@pytest.mark.parametrize("start", ["", "del os.fork", "sys.platform = 'darwin'"])
def test_the_solver_does_not_outlive_its_parent(start):
    program = f"""import os, sys, rifxml.reasoning.questions
rules = rifxml.loads(sys.stdin.read(), prefixes={EX})
{start}
rifxml.infer(rules, timeout=600, progress=lambda atoms: print(flush=True))"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, **pipes) as parent:
        parent.stdin.write(f"Group({LONG_JOIN})".encode())
        parent.stdin.close()
        for _ in range(10):
            parent.stdout.readline()
        (solver,) = children(parent.pid)
        parent.kill()
    for _ in range(300):
        if not is_running(solver):
            return
        time.sleep(0.1)
    os.kill(solver, signal.SIGKILL)
    raise AssertionError("the solver is still running")
