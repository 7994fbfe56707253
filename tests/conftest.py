import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from support import TRIALS

from rifxml.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=TRIALS,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("both_engines", "on_spark", "through_a_reasoner")


def pytest_addoption(parser):
    parser.addoption("--no-fork", action="store_true", help="run as on a system without os.fork")
    parser.addoption("--both-engines", action="store_true", help="compare clingo and DuckDB")
    parser.addoption("--spark", action="store_true", help="compare Spark and DuckDB")
    parser.addoption("--reasoner", action="store_true", help="ask a Reasoner too, and compare")


@pytest.fixture(autouse=True)
def _one_engine_or_both(request, monkeypatch):
    if request.config.getoption("--both-engines"):
        from both_engines import compare_engines

        compare_engines(monkeypatch)
    if request.config.getoption("--spark"):
        from on_spark import compare_with_spark

        compare_with_spark(monkeypatch, request.getfixturevalue("spark"))
    if request.config.getoption("--reasoner"):
        from through_a_reasoner import compare_with_a_reasoner

        compare_with_a_reasoner(monkeypatch)


@pytest.fixture(autouse=True)
def _fork_or_not(request, monkeypatch):
    if request.config.getoption("--no-fork"):
        monkeypatch.delattr(os, "fork")


@pytest.fixture
def spark():
    """The local SparkSession that the tests of a process share."""
    from on_spark import session_on

    return session_on("local[2]")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, after writing the given files there."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, files=None):
        for name, content in (files or {}).items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        status = main([str(each) for each in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Saves a text in the working folder, which is an empty one, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def save(text, name="d.ttl"):
        (tmp_path / name).write_text(text)
        return name

    return save
