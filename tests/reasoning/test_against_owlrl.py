"""On generated ontologies, the profile owl-rl derives what owlrl does."""

import random

import owlrl
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from owlrl.Namespaces import ERRNS
from rdflib import OWL, RDF, RDFS, URIRef
from support import EX, read

import rifxml

NAMES = {"C": 4, "p": 3, "i": 5}
HEADER = f"@prefix : <{EX['ex']}> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> .\n"
# Each C, p and i after a colon becomes some class, property or individual.
FACTS = [":i a :C", ":i :p :i", ":i :p :i", ":C a owl:Class"]
AXIOMS = [
    ":C rdfs:subClassOf :C",
    ":C owl:equivalentClass :C",
    ":p rdfs:subPropertyOf :p",
    ":p owl:equivalentProperty :p",
    ":p owl:inverseOf :p",
    ":p rdfs:domain :C",
    ":p rdfs:range :C",
    ":p a owl:TransitiveProperty",
    ":p a owl:SymmetricProperty",
    ":p a owl:FunctionalProperty",
    ":p a owl:InverseFunctionalProperty",
    ":p a owl:ObjectProperty",
    ":p owl:propertyChainAxiom (:p :p)",
    ":p owl:propertyChainAxiom (:p :p :p)",
    ":i owl:sameAs :i",
    # owlrl overlooks the last of the keys and of the disjoint properties, so that one is idle.
    f":C owl:hasKey (:p <{RDF.type}>)",
    f":C owl:hasKey (:p :p <{RDF.type}>)",
    ":C owl:intersectionOf (:C :C)",
    ":C owl:unionOf (:C :C)",
    ":C owl:oneOf (:i :i)",
    ":C owl:onProperty :p ; owl:someValuesFrom :C",
    ":C owl:onProperty :p ; owl:someValuesFrom owl:Thing",
    ":C owl:onProperty :p ; owl:allValuesFrom :C",
    ":C owl:onProperty :p ; owl:hasValue :i",
    ":C owl:onProperty :p ; owl:maxCardinality 1",
    ":C owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onClass :C",
]
DENIALS = [
    ":C owl:disjointWith :C",
    ":C owl:complementOf :C",
    ":i owl:differentFrom :i",
    ":p a owl:IrreflexiveProperty",
    ":p a owl:AsymmetricProperty",
    ":p owl:propertyDisjointWith :p",
    ":C rdfs:subClassOf owl:Nothing",
    ":C owl:onProperty :p ; owl:maxCardinality 0",
    "[] a owl:AllDisjointClasses ; owl:members (:C :C)",
    "[] a owl:AllDisjointProperties ; owl:members (:p :p :unused)",
    "[] owl:sourceIndividual :i ; owl:assertionProperty :p ; owl:targetIndividual :i",
]


def ontology(seed):
    draw = random.Random(seed)
    forms = draw.choices(FACTS, k=7) + draw.choices(AXIOMS, k=4)
    forms += draw.choices(DENIALS, k=draw.randrange(2))
    words = " . ".join([*forms, ""]).replace("(", "( ").replace(")", " )").split()
    text = " ".join(w + str(draw.randrange(NAMES[w[1:]])) if w[1:] in NAMES else w for w in words)
    return HEADER + text


def about_our_names(graph):
    """owlrl leaves out some of the facts that a class or property lies within itself."""
    within = RDFS.subClassOf, RDFS.subPropertyOf, OWL.equivalentClass, OWL.equivalentProperty
    ours = ((s, p, o) for s, p, o in graph if s.startswith(EX["ex"]))
    return {(s, p, o) for s, p, o in ours if isinstance(o, URIRef) and (s != o or p not in within)}


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32))
def test_the_same_closure_or_the_same_clash(seed):
    text = ontology(seed)
    graph, theirs = (rdflib.Graph().parse(data=text) for _ in range(2))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(theirs)
    if (None, RDF.type, ERRNS.ErrorMessage) in theirs:
        with pytest.raises(rifxml.CannotDecide, match="inconsistent"):
            rifxml.infer(read("Group()"), data=graph, profile="owl-rl")
    else:
        ours = rifxml.infer(read("Group()"), data=graph, profile="owl-rl").to_graph()
        assert about_our_names(ours) == about_our_names(theirs), text


def test_each_property_of_a_restriction_is_counted_by_itself():
    text = ":R owl:onProperty :p, :q ; owl:maxCardinality 1 . :i a :R ; :p :a ; :q :b ."
    graph = rdflib.Graph().parse(data=HEADER + text)
    same = f"ex:a[<{OWL.sameAs}> -> ex:b]"
    assert rifxml.entails(read("Group()"), same, data=graph, profile="owl-rl").answer == "no"
