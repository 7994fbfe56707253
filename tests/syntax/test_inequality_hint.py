"""What the hint for ?x != ?y tells the user to write can be run."""

import pytest
from support import rules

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
