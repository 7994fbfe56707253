"""Run rules on their language's engine, to compare its triples with those of `infer`."""

import logging
import shutil
import subprocess
import tempfile
import warnings
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path

import pyoxigraph
import rdflib

import rifxml

from . import java_engines

EX = "http://example.org/e#"
EYE = shutil.which("eye") or shutil.which("eye.pvm")
HAS_PYSHACL = find_spec("pyshacl") is not None
_OURS, _LOCAL = "urn:rifxml:export:", "urn:rifxml:local:"
_MOST_RUNS = 200

Triples = set[tuple[object, ...]]


def inferred(document: rifxml.Document, data: str, **options: object) -> Triples:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "data.ttl")).write_text(data, encoding="utf-8")
        return by_value(rifxml.infer(document, data=path, **options).to_nt(), "nt")


def on_oxigraph(update: str, data: str) -> Triples:
    """Runs the update as its first comment says."""
    store = pyoxigraph.Store()
    store.load(data, pyoxigraph.RdfFormat.TURTLE)
    for _ in range(_MOST_RUNS):
        size = len(store)
        store.update(update)
        if len(store) == size or "Run this update once" in update.partition("\n")[0]:
            return by_value("".join(f"{quad.triple} .\n" for quad in store), "nt")
    raise AssertionError("the update never stops adding triples")


def on_rdflib(update: str, data: str) -> Triples:
    """Likewise, on a second store."""
    graph = rdflib.Graph().parse(data=data, format="turtle")
    for _ in range(_MOST_RUNS):
        size = len(graph)
        # With the graph's own prefixes, rdflib forgets xs: after the first operation.
        graph.update(update, initNs={"rx": _OURS})
        if len(graph) == size or "Run this update once" in update.partition("\n")[0]:
            return by_value(graph.serialize(format="nt"), "nt")
    raise AssertionError("the update never stops adding triples")


def on_eye(rules: str, data: str) -> Triples:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in ("data.ttl", data), ("rules.n3", rules):
            Path(folder, name).write_text(text, encoding="utf-8")
        command = [str(EYE), "--nope", "--quiet", "--pass", "data.ttl", "rules.n3"]
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    if done.returncode or b"** ERROR" in done.stderr:
        raise AssertionError(done.stderr.decode() + done.stdout.decode())
    return by_value(done.stdout, "n3")


def on_eye_unless_broken(rules: str, data: str) -> Triples | None:
    try:
        return on_eye(rules, data)
    except AssertionError as error:
        if "inference_fuse" not in str(error):
            raise
        return None


def run_on_oxigraph(operation: str, data: str) -> str:
    """As N-Triples: the result of a CONSTRUCT, or the graph after an update."""
    (store := pyoxigraph.Store()).load(data, pyoxigraph.RdfFormat.TURTLE)
    if "CONSTRUCT" in operation:
        return "".join(f"{triple} .\n" for triple in store.query(operation))
    store.update(operation)
    return "".join(f"{quad.triple} .\n" for quad in store)


def once_on_oxigraph(operation: str, data: str) -> Triples:
    return by_value(run_on_oxigraph(operation, data), "nt")


def on_pyshacl(shapes: str, data: str) -> Triples:
    import pyshacl

    graph, rules = (rdflib.Graph().parse(data=each, format="turtle") for each in (data, shapes))
    with warnings.catch_warnings(action="ignore"):
        pyshacl.shacl_rules(graph, shacl_graph=rules, advanced=True, inplace=True)
    legal = (each for each in graph if not isinstance(each[0], rdflib.Literal))
    return by_value("".join(f"{s.n3()} {p.n3()} {o.n3()} .\n" for s, p, o in legal), "turtle")


def on_jena(rules: str, data: str) -> Triples:
    return by_value(java_engines.on_jena(rules, data), "nt")


def on_pellet(ontology: str, data: str) -> Triples:
    return in_own_words(by_value(java_engines.on_pellet(data + "\n" + ontology), "nt"))


def in_own_words(triples: Triples) -> Triples:
    """Those in the cases' own vocabulary, without what an OWL reasoner adds in OWL's."""
    is_a = str(rdflib.RDF.type)
    return {
        (s, p, o)
        for s, p, o in triples
        if p.startswith(EX) or (p == is_a and str(o).startswith(f"<{EX}"))
    }


ENGINES = {"sparql": on_oxigraph, "n3": on_eye, "jena": on_jena, "swrl": on_pellet}
INSTALLED = ["sparql", *["n3"] * bool(EYE), *["swrl", "jena"] * java_engines.HAS_JAVA]


def by_value(text: str | bytes, syntax: str) -> Triples:
    """The triples of RDF that are not the export's own. All blank nodes look alike."""
    logging.getLogger("rdflib.term").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        graph = rdflib.Graph().parse(data=text, format=syntax)
    # N3 holds an atom's arguments in a list.
    lists = (o for _, p, o in graph if p.startswith(_OURS) and syntax == "n3")
    ours = {cell for each in lists for cell in _cells(graph, each)}
    return {
        (value_of(s), str(p), value_of(o))
        for s, p, o in graph
        if isinstance(p, rdflib.URIRef) and not str(p).startswith((_OURS, _LOCAL))
        if not isinstance(s, rdflib.Literal) and s not in ours
    }


def _cells(graph: rdflib.Graph, node: object) -> list[object]:
    found = []
    while isinstance(node, rdflib.BNode) and (rest := graph.value(node, rdflib.RDF.rest)):
        found.append(node)
        node = rest
    return found


def value_of(term: object) -> object:
    if isinstance(term, rdflib.BNode) or str(term).startswith(_LOCAL):
        return "_"
    if not isinstance(term, rdflib.Literal):
        return f"<{term}>"
    if type(term.value) in (float, Decimal):
        # Engines round a long fraction, and the export warns of that.
        return float(f"{term.value:.12g}") if term.value == term.value else "NaN"
    if type(term.value) is str:
        return term.value, (term.language or "").lower()
    return term.value if type(term.value) is int else (str(term), str(term.datatype))
