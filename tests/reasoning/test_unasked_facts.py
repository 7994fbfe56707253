"""Leaving out the typings of literals changes no triple, whatever the ontology says of them."""

import random

import pytest
from both_engines import attempt
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import rules, turtle

import rifxml
from rifxml.rules.switches import Pass, switched_off
from rifxml.standard.names import RDF
from rifxml.syntax.files import Held

NAMES = {
    "C": "ex:A ex:B ex:C xs:integer xs:decimal xs:string rdfs:Literal",
    "p": "ex:p ex:p ex:q ex:r rdf:type owl:sameAs",
    "i": "ex:a ex:b xs:integer",
    "v": 'ex:a 1 1.5 "a"',
}
FACTS = ["i p v", "i p v", "i a C"]
AXIOMS = """C rdfs:subClassOf C, C owl:equivalentClass C, C a owl:Class, p rdfs:subPropertyOf p,
    p owl:inverseOf p, p rdfs:domain C, p rdfs:range C, p a owl:TransitiveProperty,
    p a owl:SymmetricProperty, p a owl:FunctionalProperty, p a owl:InverseFunctionalProperty,
    p owl:propertyChainAxiom ( p p ), i owl:sameAs v, C owl:sameAs C, p owl:sameAs p,
    C owl:hasKey ( p ), C owl:intersectionOf ( C C ), C owl:unionOf ( C C ), C owl:oneOf ( v v ),
    C owl:onProperty p ; owl:someValuesFrom C, C owl:onProperty p ; owl:allValuesFrom C,
    C owl:onProperty p ; owl:hasValue v, C owl:onProperty p ; owl:maxCardinality 1,
    C owl:onProperty p ; owl:maxQualifiedCardinality 1 ; owl:onClass C, C owl:disjointWith C,
    C owl:complementOf C, p a owl:IrreflexiveProperty, p owl:propertyDisjointWith p,
    [] a owl:AllDisjointClasses ; owl:members ( C C ),
    [] a owl:AllDifferent ; owl:members ( v v )"""
RULES = ["", "ex:holds(7)", "Forall ?x (ex:a[ex:has -> ?x] :- ?x # C)", "ex:a # C", "C ## C"]


def filled(form, draw):
    return " ".join(draw.choice(NAMES[w].split()) if w in NAMES else w for w in form.split())


def triples(document, data, **options):
    options |= {"timeout": 0.5}
    facts = attempt(lambda: rifxml.infer(document, data=data, profile="owl-rl", **options))
    if isinstance(facts, rifxml.RifError):
        # A slip such as a symmetric rdf:type makes nearly everything follow.
        assume(facts.diagnostics[0].code != "limit")
        return facts.diagnostics
    return facts.to_nt(), facts.diagnostics


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32))
def test_no_triple_depends_on_it(seed):
    draw = random.Random(seed)
    forms = draw.choices(FACTS, k=4) + draw.choices(AXIOMS.split(","), k=draw.randint(1, 4))
    data = Held("d.ttl", turtle(" ".join(filled(each + " .", draw) for each in forms)).encode())
    document = rules(filled(draw.choice(RULES).replace("C)", "C )"), draw))
    trivial = draw.random() < 0.7
    found = triples(document, data, only_triples=trivial, no_trivial=not trivial)
    with switched_off(Pass.UNASKED_FACTS):
        assert found == triples(document, data, no_trivial=not trivial)


@pytest.mark.parametrize(
    ("axiom", "gains"),
    [("", False), ("ex:R owl:onProperty ex:p ; owl:someValuesFrom xs:integer .", True)],
)
def test_a_literal_is_typed_only_if_a_rule_has_a_use_for_that(axiom, gains):
    data = Held("d.ttl", turtle(f"ex:a ex:p {', '.join(map(str, range(300)))} . {axiom}").encode())
    # With all their typings, there would be more facts than this.
    options = {"data": data, "profile": "owl-rl", "max_facts": 2000}
    typing = f"e#a> <{RDF}type> <http://example.org/e#R> ."
    assert (typing in rifxml.infer(only_triples=True, **options).to_nt()) == gains
    assert rifxml.entails(rules(""), "ex:a # ex:R", **options).answer == ("yes" if gains else "no")
    with pytest.raises(rifxml.CannotDecide, match="2,000 new facts"):
        rifxml.infer(**options)
