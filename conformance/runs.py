"""Run the whole commands of runs.toml, each in an empty folder. That file describes the keys."""

import gzip
import io
import re
import shlex
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import pyoxigraph

from rifxml.cli import main
from rifxml.standard.names import KNOWN_PREFIXES

from .trees import Check, require

_CASES = Path(__file__).with_name("runs.toml")
_PREFIXES = KNOWN_PREFIXES | {
    "ex": "http://example.org/e#",
    "fn": "http://www.w3.org/2005/xpath-functions#",
    "swrl": "http://www.w3.org/2003/11/swrl#",
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
    "sh": "http://www.w3.org/ns/shacl#",
    **{n: f"http://www.w3.org/2000/10/swap/{n}#" for n in ("math", "string", "log", "list")},
}
_TURTLE, _SPARQL, _JENA, _RIF = (
    "".join(form.format(*pair) for pair in _PREFIXES.items())
    for form in (
        "@prefix {}: <{}> . ",
        "PREFIX {}: <{}> ",
        "@prefix {}: <{}> .\n",
        "Prefix({} <{}>) ",
    )
)
_HEADERS = {
    **dict.fromkeys((".ttl", ".trig", ".n3"), _TURTLE),
    **dict.fromkeys((".rq", ".ru"), _SPARQL),
    ".rules": _JENA,
}
_QUOTED_LINE = re.compile(r"(?m)^ +\d* \| .*\n")


def checks(path: Path = _CASES, only: str | None = None) -> Iterator[Check]:
    for group, cases in tomllib.loads(path.read_text(encoding="utf-8")).items():
        for case in cases if only in (None, group) else ():
            yield Check(f"commands: {group}", case["name"], partial(run, case))


def run(case: dict[str, Any]) -> None:
    known = {"name", "files", "first", "run", "status", "says", "never", "triples"}
    require(case.keys() <= known, "the case's keys are wrong")
    files = {name: _content(name, text) for name, text in case["files"].items()}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content)
        for command in case.get("first", ()):
            status, _, said = _outcome(command)
            require(status == 0, f"{command}: {said}")
        status, written, said = _outcome(case["run"])
        require(all(Path(n).read_bytes() == c for n, c in files.items()), "an input has changed")
    require(status == case.get("status", 0), f"the status is {status}: {said}")
    require(all(text in said for text in case.get("says", ())), said)
    require(not any(text in said for text in case.get("never", ())), said)
    if "triples" in case:
        require(_graph(written) == _graph(_TURTLE + case["triples"]), written)


def _content(name: str, text: str) -> bytes:
    if name.endswith(".gz"):
        return gzip.compress(_content(name.removesuffix(".gz"), text))
    if name.endswith(".rifps") and not text.startswith(("Document", "Group", "#")):
        return f"Document({_RIF}Group({text}\n))".encode()
    return (text and _HEADERS.get(Path(name).suffix, "") + text).encode()


def _outcome(command: str) -> tuple[int, str, str]:
    """The exit status, the output, and all that is said on either stream."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main(shlex.split(command))
    return status, out.getvalue(), out.getvalue() + _QUOTED_LINE.sub("", err.getvalue())


def _graph(turtle: str) -> set[str]:
    graph = pyoxigraph.Dataset(pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE))
    graph.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, graph))
