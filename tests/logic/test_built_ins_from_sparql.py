"""The built-ins on RDF terms give what Oxigraph's do."""

import pyoxigraph
import pytest
from support import rules, turtle

import rifxml
from conformance.engines import by_value

SPARQL = "http://www.w3.org/ns/sparql#"
TERMS = """ex:k | [] | () | (1) | 1 | 2.5 | 1e0 | true | "a" | "a"@en | "" | "x"^^ex:own
| "x"^^xsd:integer | "2020"^^xsd:gYear | "2020-02-29"^^xsd:date | "urn:a"^^xsd:anyURI"""
DATA = " ".join(f"ex:c{n} ex:v {each} ." for n, each in enumerate(TERMS.split("|")))
PREFIXES = "PREFIX ex: <http://example.org/e#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "


@pytest.mark.parametrize("name", ["isIRI", "isBlank", "isLiteral", "str", "lang", "datatype"])
def test_as_in_oxigraph(write, name):
    call, is_test = f"External(<{SPARQL}{name}>(?v))", name.startswith("is")
    rule = f"?c[ex:r -> 1] :- And(?c[ex:v -> ?v] {call})"
    rule = rule if is_test else f"?c[ex:r -> {call}] :- ?c[ex:v -> ?v]"
    data = write("d.ttl", turtle(DATA))
    ours = rifxml.infer(rules(f"Forall ?c ?v ({rule})"), data=data, new=True).to_nt()
    (store := pyoxigraph.Store()).load(PREFIXES + DATA, pyoxigraph.RdfFormat.TURTLE)
    where = f"FILTER({name}(?v)) BIND(1 AS ?r)" if is_test else f"BIND({name}(?v) AS ?r)"
    theirs = store.query(f"{PREFIXES} CONSTRUCT {{ ?c ex:r ?r }} {{ ?c ex:v ?v {where} }}")
    assert (
        by_value(ours, "nt") == by_value("".join(f"{each} .\n" for each in theirs), "nt") != set()
    )


def test_equal_names_have_no_one_text():
    document = rules("ex:a = ex:b ex:p(ex:a)")
    assert rifxml.entails(document, f"External(<{SPARQL}isIRI>(ex:a))").answer == "yes"
    with pytest.raises(rifxml.CannotDecide, match="equal to another term"):
        rifxml.query(document, f"?text = External(<{SPARQL}str>(ex:b))")
