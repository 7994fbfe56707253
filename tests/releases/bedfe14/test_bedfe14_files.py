"""What release bedfe14 wrote or read still opens whole. Nothing in this folder is ever edited."""

from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from rdflib.compare import isomorphic

import rifxml

HERE = Path(__file__).parent
EX = {"ex": "http://example.org/e#"}
NOTHING = rifxml.loads("Group()", prefixes=EX)


def facts(inference):
    return {line.strip() for line in inference.to_ps().split("\n") if line.startswith("    ")}


@pytest.mark.parametrize("ending", [".ttl", ".nt"])
@pytest.mark.parametrize(
    ("name", "original"),
    [("logic", "../acf2a6a/logic.rif"), ("prd", "../acf2a6a/prd.rif"), ("rules", "rules.rifps")],
)
def test_stored_rif_in_rdf_opens_whole(name, original, ending):
    assert rifxml.compare(rifxml.load(HERE / (name + ending)), rifxml.load(HERE / original)).same


@pytest.mark.parametrize("ending", [".rifps", ".rif"])
def test_stored_facts_can_be_fed_back(ending):
    lines = (HERE / "facts.rifps").read_text().split("\n")
    stored = {line.strip() for line in lines if line.startswith("    ")}
    assert facts(rifxml.infer(NOTHING, data=HERE / f"facts{ending}")) == stored


@pytest.mark.parametrize("ending", [".ttl", ".nt"])
def test_stored_triples_can_be_fed_back_and_still_follow(ending):
    path = HERE / f"facts{ending}"
    assert isomorphic(rifxml.infer(NOTHING, data=path).to_graph(), rdflib.Graph().parse(path))
    assert rifxml.entails(rifxml.load(HERE / "rules.rifps"), path, data=HERE / "data.ttl")


def test_stored_models_open_whole():
    models = rifxml.load(HERE / "models.rifps")
    assert models.to_ps() == (HERE / "models.rifps").read_text()


def test_facts_in_a_store_keep_their_encoding():
    """Today's rules read the facts that the stored update wrote."""
    rules = """Group(
        Forall ?x ?y (?x[ex:met -> ?y] :- And(ex:open ex:knows(?x ?y) ex:pays(from -> ?x to -> ?y)))
    )"""
    store = pyoxigraph.Store()
    store.update((HERE / "rules.ru").read_text())
    store.update(rifxml.export(rifxml.loads(rules, prefixes=EX), "sparql").text)
    assert store.query("ASK { ex:ann ex:met ex:bob }", prefixes=EX)


def test_facts_in_n3_keep_their_encoding():
    today = rifxml.export(rifxml.load(HERE / "rules.rifps"), "n3").text.split("\n")
    stored = (HERE / "rules.n3").read_text().split("\n")
    encoded = [line for line in stored if line.startswith(("ex:", "@prefix rx:"))]
    assert len(encoded) == 5 and set(encoded) <= set(today)


def test_a_stored_dialect_means_the_same():
    rules = rifxml.loads('Group(ex:size("L"^^ex:size) ex:p() :- Naf ex:p())', prefixes=EX)
    options = {"dialect": HERE / "dialect.toml"}
    assert rifxml.entails(rules, "ex:p()", **options).answer == "undefined"
    assert rifxml.entails(rules, 'ex:size("L"^^ex:size)', **options).answer == "yes"
    wrong = rifxml.loads('ex:size("huge"^^ex:size)', prefixes=EX)
    assert not rifxml.validate(wrong, **options)
