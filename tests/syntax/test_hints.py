"""What a hint tells the user to write can be run, and does what was meant."""

import re

import pytest
from support import rules, turtle

import rifxml


@pytest.mark.parametrize(
    ("form", "rule"),
    [
        ("Naf ?x = ?y", "Forall ?x ?y (ex:two(?x ?y) :- And(ex:p(?x) ex:p(?y) {}))"),
        (
            "Not(?x = ?y)",
            "Forall ?x ?y (If And(ex:p(?x) ex:p(?y) {}) Then Do(Assert(ex:two(?x ?y))))",
        ),
    ],
)
def test_the_hint_for_inequality_works_for_iris(form, rule):
    with pytest.raises(rifxml.RifError) as caught:
        rules(rule.format("?x != ?y"))
    assert form in caught.value.diagnostics[0].hint
    answers = rifxml.query(rules("ex:p(ex:a) ex:p(ex:b) " + rule.format(form)), "ex:two(?x ?y)")
    assert len(answers) == 2 and not answers.diagnostics


@pytest.mark.parametrize(("sign", "expected"), [("<=", [1, 2]), (">", [3])])
def test_the_hint_for_a_comparison_names_the_right_one(sign, expected):
    text = "ex:p(1) ex:p(2) ex:p(3) Forall ?x (ex:q(?x) :- And(ex:p(?x) {}))"
    with pytest.raises(rifxml.RifError) as caught:
        rules(text.format(f"?x {sign} 2"))
    call = re.search(r"External\(.*", caught.value.diagnostics[0].hint)[0].replace("a b", "?x 2")
    assert [row["x"] for row in rifxml.query(rules(text.format(call)), "ex:q(?x)").rows] == expected


def test_each_hint_for_a_bare_true_leads_to_the_boolean(write):
    data = write("d.ttl", turtle("ex:a ex:open true . ex:b ex:open false ."))
    text = "Forall ?x (ex:q(?x) :- ?x[ex:open -> {}])"
    hints = [each.hint for each in rules(text.format("true")).diagnostics]
    assert hints and not any("_true" in each for each in hints)
    (value,) = {re.search(r'"true"[^ ,]*', each)[0] for each in hints}
    assert len(rifxml.query(rules(text.format(value)), "ex:q(?x)", data=data)) == 1


def test_a_variable_property_is_named_as_the_cause_of_a_circle():
    text = "ex:a[ex:k -> ex:q] Forall ?x ?p (?x[?p -> 1] :- And(?x[ex:k -> ?p] Naf ?x[ex:q -> 1]))"
    with pytest.raises(rifxml.CannotDecide, match=r"any fact by way of \?p"):
        rifxml.infer(rules(text))
