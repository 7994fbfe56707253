"""Run an ontology's SHACL rules on it and on some data, in rifxml and in pySHACL.

python -m benchmarks.shacl_rules Brick.ttl building.ttl
"""

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import pyshacl
import rdflib

from .measuring import heading, row


def _shapes_of(triples: rdflib.Graph) -> Counter[tuple[object, ...]]:
    """The triples, with all blank nodes alike."""
    return Counter(tuple(None if isinstance(e, rdflib.BNode) else e for e in t) for t in triples)


def in_rifxml(ontology: Path, data: Path) -> rdflib.Graph:
    with tempfile.TemporaryDirectory() as folder:
        rules, new = Path(folder, "rules.rifps"), Path(folder, "new.nt")
        start = time.perf_counter()
        for command in (
            ("import", ontology, "--partial", "-o", rules),
            ("infer", rules, "--data", ontology, "--data", data, "--new", "-o", new),
        ):
            line = [sys.executable, "-m", "rifxml", *command]
            subprocess.run(line, check=True, stderr=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
        found = rdflib.Graph().parse(new)
    row("rifxml", f"{len(found):,}", f"{seconds:.1f}")
    return found


def in_pyshacl(ontology: Path, data: Path) -> rdflib.Graph:
    """It runs each shape once, so it is called until a call adds nothing."""
    start = time.perf_counter()
    shapes = rdflib.Graph().parse(ontology)
    graph = shapes + rdflib.Graph().parse(data)
    given, size, calls = set(graph), 0, 0
    while size < len(graph):
        size, calls = len(graph), calls + 1
        with warnings.catch_warnings(action="ignore"):
            pyshacl.shacl_rules(graph, shacl_graph=shapes, advanced=True, inplace=True)
        seconds = time.perf_counter() - start
        row(f"pySHACL, call {calls}", f"{len(graph) - len(given):,}", f"{seconds:.1f}")
    graph -= given
    return graph


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ontology", type=Path)
    parser.add_argument("data", type=Path)
    options = parser.parse_args()
    heading("program", "new triples", "wall s")
    ours = _shapes_of(in_rifxml(options.ontology, options.data))
    theirs = _shapes_of(in_pyshacl(options.ontology, options.data))
    print(
        f"\nonly in rifxml: {(ours - theirs).total()}; only in pySHACL: {(theirs - ours).total()}"
    )


main()
