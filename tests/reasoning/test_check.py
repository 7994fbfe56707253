"""`check`, and running despite the constraints."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import TRIALS, rules, turtle

import rifxml
from rifxml.cli import main

COLOURS = turtle(
    """ex:Red owl:disjointWith ex:Blue .
ex:Navy rdfs:subClassOf ex:Blue .
ex:mint a ex:Red, ex:Blue .
ex:fine a ex:Red .
ex:navy a ex:Red, ex:Navy ."""
)
NEGATIVE = (
    "(* ex:born *) Forall ?x ?n (Or() :- "
    "And(?x[ex:age -> ?n] External(pred:numeric-less-than(?n 0))))"
)


def codes(result):
    return [each.code for each in result.diagnostics]


def lines(result):
    return [[fact.line for fact in each.facts] for each in result.violations]


def test_each_clash_is_listed_with_the_users_lines(save):
    result = rifxml.check(data=save(COLOURS), profile="owl-rl")
    assert not result and not result.diagnostics
    assert [each.rule for each in result.violations] == ["cax-dw", "cax-dw"]
    assert lines(result) == [[1, 3, 3], [1, 5, 2, 5]]
    places = [(each.diagnostic.file, each.diagnostic.line) for each in result.violations]
    assert places == [("d.ttl", 3), ("d.ttl", 5)]
    assert "[by the rule cax-sco]" in result.violations[1].explanation()


def test_each_instance_of_a_constraint_is_a_violation(save):
    data = save(turtle("ex:a ex:age -1 .\nex:b ex:age 2 .\nex:c ex:age -1,\n-2 ."))
    result = rifxml.check(rules(NEGATIVE), data=data)
    assert lines(result) == [[1], [3], [4]]
    assert {each.rule for each in result.violations} == {"ex:born"}


def test_a_pair_in_both_orders_is_one_violation(save):
    data = save(turtle("ex:p a owl:AsymmetricProperty . ex:a ex:p ex:b . ex:b ex:p ex:a ."))
    assert len(rifxml.check(data=data, profile="owl-rl").violations) == 1


def test_each_equality_of_two_literals_is_a_violation(save):
    data = save(turtle("ex:a ex:age 3, 4 .\nex:b ex:age 3, 4 .\nex:c ex:age 5 ."))
    result = rifxml.check(
        rules("Forall ?x ?a ?b (?a = ?b :- ?x[ex:age->?a ex:age->?b])"), data=data
    )
    assert lines(result) == [[1, 1], [2, 2]]
    assert codes(result) == ["more-violations"]


@pytest.mark.parametrize("semantics", [None, "stable", "classical"])
def test_equalities_that_clash_together(semantics):
    document = rules("ex:a = 1\nex:a = 2\nex:b = 3\nex:b = 4\nex:c = 5")
    assert lines(rifxml.check(document, semantics=semantics)) == [[1, 2], [3, 4]]


def test_a_fact_and_its_neg():
    document = rules("ex:p(1)\nNeg ex:p(1)\nex:p(2)\nNeg ex:p(3)")
    assert lines(rifxml.check(document, semantics="minimal")) == [[2, 1]]


def test_a_contradiction_of_formulas_lists_its_sentences():
    text = "Or(ex:p(1) ex:q(1))\nex:r(1)\nNeg ex:p(1)\n"
    assert rifxml.check(rules(text), semantics="classical")
    result = rifxml.check(rules(text + "Neg ex:q(1)"), semantics="classical")
    assert [sorted(each) for each in lines(result)] == [[1, 3, 4]]


def test_a_constraint_that_only_rules_out_a_stable_model_is_not_broken():
    text = "ex:a() :- Naf ex:b()  ex:b() :- Naf ex:a()  Or() :- ex:a() "
    assert rifxml.check(rules(text), semantics="stable")
    assert len(rifxml.check(rules(text + "Or() :- ex:b()"), semantics="stable").violations) == 1


def test_an_undefined_constraint_is_never_called_kept():
    text = "ex:p(1) :- Naf ex:p(1)  Forall ?x (Or() :- ex:p(?x)) "
    with pytest.raises(rifxml.CannotDecide, match="undefined"):
        rifxml.check(rules(text), semantics="well-founded")
    result = rifxml.check(rules(text + "ex:p(2)"), semantics="well-founded")
    assert len(result.violations) == 1 and codes(result) == ["more-violations"]


def test_a_profile_that_falls_short_gives_no_clean_bill(save):
    with pytest.raises(rifxml.CannotDecide, match="fall short"):
        rifxml.check(data=save(turtle("ex:a a xs:integer .")), profile="d")


@pytest.mark.parametrize(
    ("data", "profile"),
    [
        (turtle("ex:a ex:p 1 ."), "simple"),
        (COLOURS, "rdfs"),
        (turtle("ex:s a <http://www.w3.org/ns/shacl#NodeShape> ."), "owl-rl"),
    ],
)
def test_what_is_not_checked_is_no_silent_pass(save, data, profile):
    result = rifxml.check(data=save(data), profile=profile)
    assert result and codes(result) == ["no-constraint"]


def test_violations_are_listed_even_if_their_proofs_are_cut_short(monkeypatch, request):
    if request.config.getoption("--no-fork"):
        pytest.skip("a new interpreter would not have the patch")

    def give_up(*_):
        raise rifxml.CannotDecide([rifxml.Diagnostic("limit", "error", "too long")])

    monkeypatch.setattr("rifxml.reasoning.violations._proved", give_up)
    text = "ex:q(1)\nex:q(2)\nForall ?x (ex:p(?x) :- ex:q(?x))"
    text += " Forall ?x (Or() :- And(ex:p(?x) ex:q(?x)))"
    result = rifxml.check(rules(text))
    assert lines(result) == [[1], [2]] and codes(result) == ["limit"]


@settings(max_examples=TRIALS // 4)
@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=8))
def test_the_violations_are_the_answers_to_the_condition(edges):
    text = " ".join(f"ex:edge({a} {b})" for a, b in edges)
    text += " Forall ?a ?b (ex:way(?a ?b) :- ex:edge(?a ?b))"
    text += " Forall ?a ?b ?c (ex:way(?a ?c) :- And(ex:way(?a ?b) ex:edge(?b ?c)))"
    condition = "And(ex:way(?a ?a) Naf ex:edge(?a ?a))"
    found = rifxml.check(rules(f"{text} Forall ?a (Or() :- {condition})")).violations
    expected = [
        f"ex:way({row['a']} {row['a']})" for row in rifxml.query(rules(text), condition).rows
    ]
    assert sorted(each.proof[0].fact for each in found) == expected


@pytest.mark.parametrize("semantics", [None, "minimal", "stable", "well-founded"])
def test_ignored_constraints_leave_the_other_rules(semantics):
    document = rules(
        f"ex:a[ex:age -> -1] Forall ?x ?n (ex:aged(?x) :- ?x[ex:age -> ?n]) {NEGATIVE}"
    )
    options = {"semantics": semantics, "ignore_constraints": True}
    results = [
        facts := rifxml.infer(document, new=True, **options),
        answers := rifxml.query(document, "ex:aged(?x)", **options),
        verdict := rifxml.entails(document, "ex:aged(ex:b)", **options),
    ]
    assert (len(facts), len(answers), verdict.answer) == (1, 1, "no")
    for each in results:
        assert [d.message for d in each.diagnostics] == [
            "a constraint is broken and ignored: ex:born"
        ]


def test_an_ignored_constraint_rules_out_no_stable_model():
    document = rules("ex:a() :- Naf ex:b()  ex:b() :- Naf ex:a()  Or() :- ex:a()  Or() :- ex:c()")
    result = rifxml.infer(document, semantics="stable", models=0, ignore_constraints=True)
    assert len(result.models) == 2
    assert [each.message[:22] for each in result.diagnostics] == ["a constraint is broken"]


def test_an_inconsistency_is_placed_in_the_data(save):
    with pytest.raises(rifxml.CannotDecide) as caught:
        rifxml.infer(data=save(COLOURS), profile="owl-rl")
    (said,) = caught.value.diagnostics
    assert said.file == "d.ttl" and "cax-dw" in said.message and "rifxml check" in said.hint


def test_the_three_formats(save, capsys):
    command = ["check", "--data", save(COLOURS), "--profile", "owl-rl"]
    assert main(command) == 1
    assert capsys.readouterr().out.endswith("[given at d.ttl:5]\n2 violations\n")
    assert main([*command, "--format", "json"]) == 1
    first, _ = json.loads(capsys.readouterr().out)["violations"]
    assert (first["rule"], first["line"]) == ("cax-dw", 3)
    assert first["facts"][1] == {"fact": "ex:mint[rdf:type -> ex:Red]", "file": "d.ttl", "line": 3}
    assert main([*command, "--format", "sarif"]) == 1
    first, _ = json.loads(capsys.readouterr().out)["runs"][0]["results"]
    regions = [each["physicalLocation"]["region"] for each in first["relatedLocations"]]
    assert [each["startLine"] for each in regions] == [1, 3, 3]


def test_rules_can_be_left_out_only_with_data(save, capsys):
    assert main(["check", "--data", save(turtle("ex:a a ex:B .")), "--profile", "owl-rl"]) == 0
    assert capsys.readouterr().out == "no violations\n"
    assert main(["infer"]) == 2
    assert "no rules and no data" in capsys.readouterr().err
