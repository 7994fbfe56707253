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


ORDERS = "ex:o1[ex:by -> ex:ann ex:price -> 5] ex:o2[ex:by -> ex:ann ex:price -> 5] ex:ann # ex:C "
PRICED = "?o[ex:by -> ?c ex:price -> ?p]"


@pytest.mark.parametrize(
    ("aggregate", "total", "is_doubted"),
    [
        (f"Sum{{?p [?c] | And(Exists ?o ({PRICED}) ?c # ex:C)}}", 5, True),
        (f"Sum{{?p [?c] | Exists ?o ?c ({PRICED})}}", 10, True),
        (f"Sum{{?p [?c] | Exists ?o (And({PRICED} Exists ?k (?o[?k -> ?p])))}}", 10, False),
        (f"Count{{?p [?c] | And(Exists ?o ({PRICED}))}}", 1, False),
    ],
)
def test_an_exists_that_changes_a_total_draws_a_warning(aggregate, total, is_doubted):
    document = rules(f"{ORDERS} Forall ?c (ex:total({aggregate}) :- ?c # ex:C)")
    found = rifxml.query(document, "ex:total(?t)")
    assert found.rows == [{"t": total}]
    for result in found, rifxml.validate(document):
        assert [each.code for each in result.diagnostics] == ["aggregate-scope"] * is_doubted


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ("?n = Count{?o | Exists ?o (?o # ex:C)}", "hides the ?o of the aggregate"),
        ("?n = sum{?o | ?o # ex:C}", "an aggregate starts with"),
        ("?n = External(fn:current-date)", "External(fn:current-date())"),
    ],
)
def test_a_slip_in_an_aggregate_or_a_call_is_named(question, said):
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.query(rules(ORDERS), question)
    assert any(said in each.message + each.hint for each in caught.value.diagnostics)


def test_why_not_shows_the_value_that_an_aggregate_has():
    rule = f"Forall ?c ?t (ex:t(?t) :- And(?c # ex:C ?t = Sum{{?p | Exists ?o ({PRICED})}}))"
    text = rifxml.entails(rules(ORDERS + rule), "ex:t(11)", why=True).explanation()
    assert "} = 10  [aggregated" in text


def test_a_date_with_no_zone_is_not_silently_other_than_today():
    question = "And(?o[ex:on -> ?d] ?d = External(fn:current-date()))"
    document = rules('ex:o[ex:on -> "2024-02-29"^^xs:date]')
    found = rifxml.query(document, question, now="2024-02-29T10:00:00+01:00")
    assert not found and [each.code for each in found.diagnostics] == ["two-zones"]


def test_a_fact_that_infer_wrote_can_be_asked_of_a_draft():
    document, dialect = rifxml.load(DIALECTS / "sorted.rifps"), DIALECTS / "sorted.toml"
    lines = rifxml.infer(document, dialect=dialect).to_ps().split("\n")
    fact = next(each for each in lines if "_sale(" in each)
    assert rifxml.entails(document, fact, dialect=dialect).answer == "yes"


MEMBERS = "?x # rdfs:ContainerMembershipProperty"
FREE = "Forall ?x (Or(ex:p(?x) Naf ex:p(?x)))"
FEW = " ".join(f"?{v} = {each}" for v in "xy" for each in ("0", "1", "List()", "ex:p"))


@pytest.mark.parametrize(
    ("text", "conclusion", "options", "answer"),
    [
        (
            "Forall ?x (Exists ?y (And(ex:r(?x ?y) Exists ?z (ex:s(?y ?z)))))",
            "Exists ?u ?v ?z (And(ex:r(1 ?u) ex:r(2 ?v) ex:s(?u ?z) ex:s(?v ?z)))",
            {},
            "no",
        ),
        (
            FREE,
            f"Forall ?x ?y (Or(?x = ?y {FEW}) :- And(ex:p(?x) ex:p(?y)))",
            {"semantics": "stable"},
            "cannot decide",
        ),
        ("", f"Naf Exists ?x (And({MEMBERS} Naf ?x = rdf:_1))", {"profile": "rdfs"}, "no"),
        ("", f"Count{{?x | {MEMBERS}}} = 1", {"profile": "rdfs"}, "cannot decide"),
        ("ex:a # ex:C", "Count{?x | ?x # ex:C} = 1", {"profile": "rdfs"}, "yes"),
        (
            "ex:g(2) ex:p(1 1)"
            " Forall ?g (ex:c(?g Count{?v [?g] | ex:p(?g ?v)}) :- Or(ex:g(?g) ex:u()))",
            "ex:c(2 0)",
            {},
            "cannot decide",
        ),
        (
            "ex:o(1) ex:o(2) Forall ?x (Exists ?y (ex:r(?y)) :- Or(ex:o(?x) ex:u()))",
            "Count{?y | ex:r(?y)} = 1",
            {},
            "cannot decide",
        ),
        (
            "ex:flight(ex:a ex:b) Forall ?R (Or(?R(ex:c ex:d) ?R(ex:d ex:c)) :- ?R(ex:a ex:b))",
            "Or(ex:flight(ex:c ex:d) ex:flight(ex:d ex:c))",
            {"semantics": "stable", "dialect": DIALECTS / "hilog.toml"},
            "yes",
        ),
    ],
)
def test_where_two_constructs_meet(text, conclusion, options, answer):
    assert rifxml.entails(rules(text), conclusion, **options).answer == answer


def test_a_model_with_an_unnamed_value_is_not_shown_without_it():
    conclusion = "Forall ?x (Or(?x = 0 ?x = 1 ?x = List() ?x = ex:p) :- ex:p(?x))"
    result = rifxml.entails(rules(FREE), conclusion, semantics="stable")
    assert (result.answer, result.model) == ("no", None)
