"""Which limits hold, and what their messages say."""

import time

import pytest
from support import LONG_JOIN, rules, turtle

import rifxml
from rifxml.engines.supervision import watch
from rifxml.syntax.files import Held

NEXT = "Forall ?x ?n (?x[ex:{} -> External(func:numeric-add(?n 1))] :- ?x[ex:n -> ?n])"
TEAMS = """Forall ?a ?b (Exists ?t (And(?t # ex:Team ?t[ex:first -> ?a ex:second -> ?b])) :-
    And(?a # ex:Agent ?b # ex:Agent))"""
SLOW = "ex:p(1) Forall ?x (ex:q(?x) :- And(ex:p(?x) External(<urn:slow>(?x))))"
EXTERNALS = {"urn:slow": lambda _: time.sleep(0.5) or True}


@pytest.fixture
def short_default(monkeypatch):
    monkeypatch.setattr(watch, "MAX_SECONDS", 0.2)


def graph(triples):
    return Held("d.ttl", turtle(triples).encode())


def test_rules_that_are_sure_to_end_have_no_default_limit(short_default):
    assert "ex:q(1)" in rifxml.infer(rules(SLOW), externals=EXTERNALS).to_ps()


def test_a_limit_that_is_given_holds_for_them():
    with pytest.raises(rifxml.CannotDecide, match="0.2 seconds, most of which went to the ext"):
        rifxml.infer(rules(SLOW), externals=EXTERNALS, timeout=0.2)


def test_a_profile_alone_brings_no_limit(short_default):
    document, data = rules(SLOW + NEXT.format("next")), graph("ex:a ex:n 1 .")
    facts = rifxml.infer(document, data=data, profile="rdfs", externals=EXTERNALS)
    assert "ex:a[ex:next -> 2]" in facts.to_ps()


@pytest.mark.parametrize(
    ("text", "triples"),
    [
        (NEXT.format("n"), ""),
        (NEXT.format("next"), "ex:next rdfs:subPropertyOf ex:n ."),
        ("Forall ?x (ex:p(ex:f(?x)) :- ?x # rdfs:Resource)", ""),
        (TEAMS, "ex:Team rdfs:subClassOf ex:Agent . ex:a a ex:Agent . ex:b a ex:Agent ."),
    ],
)
def test_a_runaway_meets_the_default_limit(short_default, text, triples):
    with pytest.raises(rifxml.CannotDecide, match="limit of 0.2 seconds") as stop:
        rifxml.infer(rules(text), data=graph("ex:a ex:n 1 ." + triples), profile="rdfs")
    assert "guard the rule" in stop.value.diagnostics[0].hint


@pytest.mark.slow
def test_so_does_one_that_outgrows_the_disk_before_its_second_call(short_default):
    agents = " ".join(f"ex:a{n} a ex:Agent ." for n in range(150))
    data = graph("ex:Team rdfs:subClassOf ex:Agent ." + agents)
    with pytest.raises(rifxml.CannotDecide, match="limit of 0.2 seconds"):
        rifxml.infer(rules(TEAMS), data=data, profile="rdfs", engine="duckdb")


def test_a_rule_that_ends_is_not_said_to_keep_firing():
    with pytest.raises(rifxml.CannotDecide, match="0.3 seconds, while this rule ran") as stop:
        rifxml.infer(rules(LONG_JOIN), timeout=0.3, engine="clingo")
    assert stop.value.diagnostics[0].hint.startswith("raise --timeout, unless")


@pytest.mark.parametrize("engine", ["clingo", "duckdb"])
def test_one_huge_product_meets_the_limit_of_facts(engine):
    text = "Forall ?a ?b ?c (ex:p(?a ?b ?c) :- And(?a[ex:n -> 1] ?b[ex:n -> 1] ?c[ex:n -> 1]))"
    data = graph(" ".join(f"ex:a{n} ex:n 1 ." for n in range(300)))
    with pytest.raises(rifxml.CannotDecide, match="1,000 new facts, while this rule ran"):
        rifxml.infer(rules(text), data=data, engine=engine, max_facts=1000, timeout=5)


def test_no_line_of_a_profile_is_blamed():
    with pytest.raises(rifxml.CannotDecide, match="<string>.*the rules for RDF and the profile"):
        rifxml.infer(rules(""), data=graph("ex:a a ex:B, ex:C, ex:D ."), max_facts=2)


@pytest.mark.parametrize("size", ["", "lots", "2 GBs", "-1GB", "512", "1MB", "nan", True, 0])
def test_a_wrong_size_is_refused(size):
    with pytest.raises(rifxml.UsageError, match="the memory"):
        rifxml.infer(rules("ex:p(1)"), memory=size)


@pytest.mark.parametrize("size", ["2GB", "1.5 gb", "512MiB", "2G", 10**9, "999999999TB"])
def test_sizes_are_taken_as_people_write_them(size):
    assert len(rifxml.infer(rules("ex:p(1)"), memory=size)) == 1
