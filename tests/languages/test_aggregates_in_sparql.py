"""Two stores derive from an exported aggregate what `infer` derives."""

import re

import orders
import pytest
from support import TRIALS, rules, turtle

import rifxml
from conformance import exports
from conformance.engines import inferred, on_oxigraph, on_rdflib

NEGATED = re.compile(r"Naf (External|Exists \?n)")  # an aggregate, which is refused
CASES = [e for e in exports.constructs() if "{?" in e["rules"]]


def agree(seed, store):
    prices = orders.numbers(seed) + orders.NO_NUMBERS * (seed % 3 == 0)
    data = turtle(orders.triples(orders.facts(seed, prices)))
    sentences = [e for e in orders.rules(seed, orders.SPARQL_HAS) if not NEGATED.search(e)]
    document = rules("\n".join(sentences))
    assert store(rifxml.export(document, "sparql").text, data) == inferred(document, data)


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n != 3)) for n in range(TRIALS)]
)
def test_generated_rules_on_oxigraph(seed):
    agree(seed, on_oxigraph)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(TRIALS // 10))
def test_generated_rules_on_rdflib(seed):
    agree(seed, on_rdflib)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [each for each in CASES if each.get("sparql") != "no"], ids=lambda case: case["name"]
)
def test_a_construct_on_rdflib(case):
    document, data = exports.document_of(case), exports.TURTLE + case["data"]
    assert on_rdflib(rifxml.export(document, "sparql").text, data) == inferred(document, data)


@pytest.mark.parametrize(
    ("rule", "target", "what"),
    [
        ("ex:p(Sum{?x | ex:q(?x)})", "n3", "the aggregate Sum has no form in N3"),
        ("ex:p(Prod{?x | ex:q(?x)})", "sparql", "the aggregate Prod has no form"),
        ("ex:p(Count{?s | ?s = Set{?x | ex:q(?x)}})", "sparql", "the aggregate Set has no form"),
        ("ex:p() :- Naf 0 = Max{?x | ex:q(?x)}", "sparql", "the aggregate Max inside a Naf"),
        ("ex:p(Count{?x | ex:p(?x)})", "sparql", "Count that may depend on its own rule"),
        ("ex:p(Count{?x | ex:q(1)})", "sparql", "the aggregate Count with ?x"),
    ],
)
def test_a_refusal_names_the_aggregate(rule, target, what):
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.export(rules(rule), target)
    (found,) = (each for each in caught.value.diagnostics if each.severity == "error")
    assert (found.code, what in found.message) == ("no-form", True), found
