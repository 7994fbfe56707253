"""What FLD has beyond BLD: sorts, external frames, aggregates and new nodes, with their proofs."""

import re

import pytest
from support import DRAFTS, EX, EXAMPLES, needs_reference, read, rules

import rifxml

DIALECTS = EXAMPLES / "dialects"
# For each dialect there, a query on its example, and the answers.
QUESTIONS = {
    "datalog": ("ex:ancestor(ex:ann ?x)", ["ex:bob", "ex:eve"]),
    "disjunctive": ("ex:needs-cup(?x)", ["ex:ann"]),
    "hilog": ("ex:closure(ex:flight)(ex:oslo ?x)", ["ex:paris", "ex:rome"]),
    "lp": ("ex:flies(?x)", ["ex:swift"]),
    "sorted": ("sale(? ?what price(?^^#Even))", ["_book"]),
}


def answers(*arguments, **options):
    return rifxml.query(*arguments, **options).to_table().split("\n")[1:-1]


@pytest.mark.parametrize("path", sorted(DIALECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_each_dialect_runs_its_example(path):
    question, expected = QUESTIONS[path.stem]
    semantics = "minimal" if path.stem == "disjunctive" else None
    document = rifxml.load(path.with_suffix(".rifps"))
    assert answers(document, question, dialect=path, semantics=semantics) == expected


def test_a_variable_takes_only_the_terms_of_its_signature():
    document = rifxml.load(DIALECTS / "hilog.rifps")
    question = "Or(?R = ex:flight ?R = ex:oslo ?R = ex:closure(ex:parent))"
    expected = ["ex:closure(ex:parent)", "ex:flight"]
    assert answers(document, question, dialect=DIALECTS / "hilog.toml") == expected


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("Exists ?x^^xs:integer (n(?x))", "yes"),
        ("Exists ?x^^xs:date (n(?x))", "no"),
        ("Exists ?x^^xs:integer (And(n(?x) word(?x)))", "no"),
    ],
)
def test_a_datatype_is_a_sort(formula, answer):
    facts = read("And(n(6^^xs:int) n(six^^xs:string) word(six^^xs:string))", edition="conditions")
    assert rifxml.entails(facts, formula).answer == answer


@pytest.mark.parametrize("name", ["price", "shop"])
def test_an_external_frame_calls_the_function_of_its_key_or_object(name):
    calls = []

    def function(other, value):
        calls.append(other)
        return value == 5

    document = rules("ex:n(5) ex:n(6)")
    question = "And(ex:n(?n) External(ex:shop[ex:price -> ?n]))"
    assert answers(document, question, externals={EX["ex"] + name: function}) == ["5"]
    assert set(calls) == {EX["ex"] + ("shop" if name == "price" else "price")}
    unknown = rifxml.entails(document, "External(ex:shop[ex:price -> 5])")
    assert (unknown.answer, "externals=" in unknown.reason.hint) == ("cannot decide", True)


@pytest.mark.parametrize(
    ("sentences", "formula", "lines"),
    [
        (
            "ex:p(1) ex:p(2) Forall ?n (ex:n(?n) :- ?n = Sum{?x | ex:p(?x)})",
            "ex:n(3)",
            ["ex:n(3)  [by the rule", "[aggregated", "ex:p(1)  [given", "ex:p(2)  [given"],
        ),
        (
            "ex:p(1) Forall ?x (Exists ?y (ex:q(?x ?y)) :- ex:p(?x))",
            "Exists ?y (ex:q(1 ?y))",
            ["ex:q(1 _y1)  [by the rule", "ex:p(1)  [given"],
        ),
        (
            "ex:says(ex:o[ex:k -> 1]) Forall ?f (?f :- ex:says(?f))",
            "ex:o[ex:k -> 1]",
            ["ex:o[ex:k -> 1]  [by the rule", "ex:says(ex:o[ex:k -> 1])  [given"],
        ),
        ("ex:p(1) ex:q(1)", "Forall ?x (ex:q(?x) :- ex:p(?x))", ["nothing makes it fail"]),
        (
            "ex:p(1) ex:q(1) ex:p(2)",
            "Forall ?x (ex:q(?x) :- ex:p(?x))",
            ["ex:p(2)  [given", "ex:q(2)  [is not"],
        ),
    ],
)
def test_why(sentences, formula, lines):
    shown = rifxml.entails(rules(sentences), formula, semantics="stable", why=True).explanation()
    assert [line for line in lines if line not in shown] == [], shown


@needs_reference
@pytest.mark.parametrize("semantics", ["stable", "minimal", "well-founded", None])
def test_example_2_of_the_draft(semantics):
    draft = (DRAFTS / "fld-2008.txt").read_text(encoding="utf-8")
    # The stored text has lost its hyphens.
    text = re.search(r'(?m)^Group "hamlet:assertions.*', draft)[0]
    document = rifxml.loads(text.replace("iri>", "iri->").replace(" : ", " :- "))
    expected = {
        'Exists ?X (?X # "ex:RottenThing"^^rif:iri)': "yes",
        '"hamlet:tobe"^^rif:iri("hamlet:Hamlet"^^rif:iri)': "no",
        'Naf "hamlet:tobe"^^rif:iri("hamlet:Hamlet"^^rif:iri)': "no",
    }
    for formula, answer in expected.items():
        result = rifxml.entails(document, formula, semantics=semantics)
        if semantics == "stable":
            assert result.answer == answer
        else:
            assert result.answer == "cannot decide" and "stable or classical" in result.reason.hint
