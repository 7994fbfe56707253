"""Run other people's tests of N3 and of SHACL's rules, from checkouts of their repositories.

python -m conformance.suites --n3 w3c/N3 --shacl TopQuadrant/shacl
"""

import argparse
import logging
import re
import warnings
from collections import Counter
from collections.abc import Container, Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import rdflib
from rdflib import RDF

import rifxml
from rifxml.standard.names import SPARQL

_N3_BASE = "https://w3c.github.io/N3/tests/N3Tests/"
_MANIFEST = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
_DASH = rdflib.Namespace("http://datashapes.org/dash#")
# One result has an IRI from the machine that it was made on.
_STRAY = re.compile("^file:/.*/test/syntax/")
_LOG = "http://www.w3.org/2000/10/swap/log#"
_NO_SYNTAX = ("syntax", "unknown-prefix", "encoding")
Outcome = tuple[str, str, str]  # a test, how it went, and why


def _manifest(folder: Path, name: str) -> Iterator[dict[str, Any]]:
    graph = rdflib.Graph().parse(folder / name, format="turtle", publicID=_N3_BASE + name)
    for test in sorted(graph.subjects(_MANIFEST.action)):
        own = {re.split("[#/]", key)[-1]: value for key, value in graph.predicate_objects(test)}
        files = {key: own[key].removeprefix(_N3_BASE) for key in ("action", "result") if key in own}
        if not own.get("approval", "").endswith("Rejected"):
            yield files | {"type": own["type"].rpartition("#")[2]}


def _imported(folder: Path, name: str) -> rifxml.Document:
    return rifxml.import_rules(folder / name, language="n3", base=_N3_BASE + name)


def _plain(value: Any, blanks: Container[str] = ()) -> Any:
    """A value of a row, or of rdflib's. All blank nodes look alike."""
    if isinstance(value, list):
        return tuple(_plain(each, blanks) for each in value)
    if isinstance(value, float | Decimal | int) and not isinstance(value, bool):
        return f"{float(value) + 0:.12g}", isinstance(value, float)
    text = value.isoformat() if isinstance(value, date) else str(value)
    return "_" if text in blanks else text.replace("+00:00", "Z")


def _facts_of(document: rifxml.Document) -> set[Any]:
    is_blank = f"And(Or(?b[?p -> ?o] ?o[?p -> ?b]) External(<{SPARQL}isBlank>(?b)))"
    blanks = {str(row["b"]) for row in rifxml.query(document, is_blank, timeout=20).rows}
    rows = rifxml.query(document, "?s[?p -> ?o]", timeout=20).rows
    own = (row for row in rows if row["p"] not in (str(RDF.first), str(RDF.rest)))
    return {tuple(_plain(row[each], blanks) for each in "spo") for row in own}


def _facts_in(folder: Path, name: str) -> set[Any]:
    """Those outside all formulas, as rdflib reads them."""
    graph = rdflib.Graph().parse(folder / name, format="n3", publicID=_N3_BASE + name)

    def value(term: Any) -> Any:
        if term == RDF.nil or (term, RDF.first, None) in graph:
            return list(map(value, graph.items(term)))
        if isinstance(term, rdflib.Literal):
            return f"{term}@{term.language.lower()}" if term.language else term.toPython()
        return "_" if isinstance(term, rdflib.BNode) else _STRAY.sub(_N3_BASE + "cwm_syntax/", term)

    rules = rdflib.URIRef(_LOG + "implies"), rdflib.URIRef(_LOG + "isImpliedBy")
    triples = (each for each in graph if each[1] not in (RDF.first, RDF.rest, *rules))
    return {tuple(_plain(value(each)) for each in triple) for triple in triples}


def _compared(folder: Path, test: dict[str, Any], document: rifxml.Document) -> tuple[str, str]:
    """A result may or may not repeat what was given."""
    try:
        got = _facts_of(document)
    except rifxml.CannotDecide as error:
        return "cannot decide", error.diagnostics[0].message
    expected = _facts_in(folder, test["result"])
    lacking, surplus = expected - got, got - expected
    surplus -= _facts_in(folder, test["action"]) if surplus else set()
    return ("WRONG", f"lacks {lacking}, and has {surplus}") if lacking or surplus else ("right", "")


def n3_tests(folder: Path, manifest: str) -> Iterator[Outcome]:
    for test in _manifest(folder, manifest):
        is_bad = test["type"] == "TestN3NegativeSyntax"
        try:
            document = _imported(folder, test["action"])
        except rifxml.RifError as error:
            first = error.diagnostics[0]
            is_unread = first.code in _NO_SYNTAX or "@keywords" in first.message
            how = "right" if is_bad or "result" not in test else "refused"
            yield test["action"], how if is_unread == is_bad else "WRONG", first.message
        else:
            outcome = _compared(folder, test, document) if "result" in test else ("right", "")
            yield test["action"], *(("WRONG", "it is read") if is_bad else outcome)


def shacl_tests(folder: Path) -> Iterator[Outcome]:
    """The files that a test imports from its own folder are its data."""
    for path in sorted(folder.rglob("*.test.ttl")):
        graph = rdflib.Graph().parse(path)
        results = graph.objects(None, _DASH.expectedResult)
        roles = RDF.subject, RDF.predicate, RDF.object
        expected = {tuple(graph.value(each, role) for role in roles) for each in results}
        names = (each.rpartition("/")[2] for each in graph.objects(None, rdflib.OWL.imports))
        data = [file for name in names if (file := path.with_name(f"{name}.ttl")).exists()]
        try:
            got = set(rifxml.infer(rifxml.import_rules(path), data=data, new=True).to_graph())
        except rifxml.RifError as error:
            yield path.name, "refused", error.diagnostics[0].message
        else:
            yield path.name, "right" if got == expected else "WRONG", str(got ^ expected)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--n3", type=Path, metavar="DIR", help="a checkout of w3c/N3")
    parser.add_argument("--shacl", type=Path, metavar="DIR", help="one of TopQuadrant/shacl")
    options, suites = parser.parse_args(), {}
    logging.getLogger("rdflib.term").setLevel(logging.CRITICAL)
    warnings.simplefilter("ignore")
    for name in ("parser", "reasoner") if options.n3 else ():
        suites[f"N3's {name} tests"] = n3_tests(
            options.n3 / "tests/N3Tests", f"manifest-{name}.ttl"
        )
    if options.shacl:
        suites["SHACL's rule tests"] = shacl_tests(
            options.shacl / "src/test/resources/sh/tests/rules"
        )
    wrong = 0
    for title, outcomes in suites.items():
        counts = Counter[str]()
        for name, how, why in outcomes:
            counts[how] += 1
            if how != "right":
                print(f"{name}: {how}: {why}")
        print(f"{title}: {', '.join(f'{count} {how}' for how, count in counts.most_common())}\n")
        wrong += counts["WRONG"]
    return int(wrong > 0)


if __name__ == "__main__":
    raise SystemExit(main())
