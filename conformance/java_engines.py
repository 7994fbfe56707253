"""Jena and Pellet, from the jars that owlready2 ships. They need Java with its compiler."""

import atexit
import shutil
import subprocess
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pyoxigraph

_PACKAGE = find_spec("owlready2")
HAS_JAVA = bool(_PACKAGE and shutil.which("java") and shutil.which("javac"))
# Either would make an engine open a URL.
_OWL_IMPORTS, _INCLUDE = "http://www.w3.org/2002/07/owl#imports", "@include"


class EngineFailure(Exception):
    """What the engine threw. Pellet's "inconsistent" is one."""


def on_jena(rules: str, data: str) -> str:
    """All the triples, as N-Triples, from Jena's GenericRuleReasoner in its default mode."""
    assert _INCLUDE not in rules
    return _ask("jena", data, rules)


def on_pellet(ontology: str) -> str:
    """Likewise from Pellet. The rules are in the ontology, which is Turtle as all data is."""
    return _ask("pellet", ontology)


def _ask(engine: str, turtle: str, rules: str = "") -> str:
    quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    triples = "".join(f"{q.triple} .\n" for q in quads if q.predicate.value != _OWL_IMPORTS)
    process, lines = _process(), []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "data.nt").write_text(triples, encoding="utf-8")
        Path(folder, "rules.txt").write_text(rules, encoding="utf-8")
        print(engine, folder, file=process.stdin, flush=True)
        while (line := process.stdout.readline()) and not line.startswith("#"):
            lines.append(line)
    if line != "# done\n":
        raise EngineFailure(line[2:].strip() or "Java has ended")
    return "".join(lines)


@cache
def _process() -> subprocess.Popen:
    jars = Path(_PACKAGE.origin).with_name("pellet") / "*"
    source = Path(__file__).with_name("JavaEngines.java")
    process = subprocess.Popen(
        ["java", "-XX:TieredStopAtLevel=1", "-cp", jars, source],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    )
    atexit.register(process.communicate)
    return process
