"""What the prover makes of truth values, sorts, and formulas as terms."""

import re

import pytest
from support import DRAFTS, EX, XS, needs_reference, rules

import rifxml
from rifxml.rules.switches import Pass, switched_off

E = EX["ex"]


@pytest.fixture
def dialect(write):
    def written(values="two", more=""):
        start = f"format = 1\nparent = 'fld'\nprefixes.ex = '{E}'\n"
        return write("d.toml", f"{start}[semantics]\ntruth_values = '{values}'\n{more}")

    return written


def entails(premises, conclusion, **options):
    return rifxml.entails(rules(premises), conclusion, semantics="classical", timeout=10, **options)


def new_facts(premises, **options):
    text = rifxml.infer(rules(premises), semantics="classical", new=True, **options).to_ps()
    return {line.strip() for line in text.splitlines() if line.startswith("    ")}


@pytest.mark.parametrize(
    ("premises", "conclusion", "answers"),
    [
        ("ex:q()", "Or(ex:p() Neg ex:p())", "yes no no"),
        ("ex:q() :- ex:p() ex:q() :- Neg ex:p()", "ex:q()", "yes no no"),
        ("Or(ex:p() ex:q()) ex:r() :- ex:p() ex:r() :- ex:q()", "ex:r()", "yes yes yes"),
        # With four values, p can be u and q can be i.
        ("Or(ex:p() ex:q())", "Or({ex:p() :- And()} {ex:q() :- And()})", "yes yes no"),
        # Only the structures in which the premises are t are models.
        ("Or(ex:p() ex:q()) Neg ex:p()", "ex:q()", "yes yes yes"),
    ],
)
def test_entailment_with_two_three_and_four_truth_values(dialect, premises, conclusion, answers):
    each = (dialect(values) for values in ("two", "three", "four"))
    assert [entails(premises, conclusion, dialect=d).answer for d in each] == answers.split()


@pytest.mark.slow
def test_a_fact_is_listed_only_if_it_is_t_in_every_model(dialect):
    premises = "ex:q() :- ex:p() ex:q() :- Neg ex:p() Neg ex:r() ex:r() :- ex:s()"
    assert new_facts(premises) == {"ex:q()", "Neg ex:s()"}
    assert new_facts(premises, dialect=dialect("three")) == {"Neg ex:s()"}


def test_a_supplied_predicate_may_name_a_truth_value(dialect):
    options = {"dialect": dialect("four"), "externals": {E + "is": lambda name: name}}
    assert entails("", 'Or(External(ex:is("u")) Neg External(ex:is("i")))', **options)
    assert entails("", 'Neg External(ex:is("u"))', **options).answer == "no"
    with pytest.raises(rifxml.RifError, match="only the prover"):
        entails("", 'External(ex:is("u"))', **options)


def answer(premises, conclusion, **options):
    """The prover's answer. Where the rules are Horn, the rule engine must not give another."""
    usual = entails(premises, conclusion, **options)
    with switched_off(Pass.HORN_RULES):
        proved = entails(premises, conclusion, **options)
    assert usual.answer in (proved.answer, "cannot decide") or proved.answer == "cannot decide"
    return proved.reason.message if proved.answer == "cannot decide" else proved.answer


BELIEVED = "Forall ?f (?f :- ex:says(?f))"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("premises", "conclusion", "expected"),
    [
        ("ex:p(a -> 1 a -> 2)", "ex:p(a -> 2 a -> 1)", "yes"),
        ("ex:p(a -> 1 a -> 2)", "ex:p(a -> 1 a -> 1)", "no"),
        ("ex:p(a -> 1 b -> 2)", "ex:p(a -> 2 b -> 1)", "no"),
        (
            "Forall ?x (ex:p(ex:f(a -> ?x a -> 1 a -> 2)))",
            "ex:p(ex:f(a -> 2 a -> 1 a -> 3))",
            "yes",
        ),
        ("Forall ?x (ex:p(ex:o[1 -> ?x 2 -> 3]))", "ex:p(ex:o[2 -> 3 1 -> 4])", "yes"),
        ("ex:p(ex:o[1 -> 2 1 -> 2])", "ex:p(ex:o[1 -> 2])", "no"),
        ("ex:p(ex:a # ex:C)", "ex:a # ex:C", "no"),
        (f"{BELIEVED} ex:says(ex:a # ex:C) ex:says(ex:C ## ex:D)", "ex:a # ex:D", "yes"),
        (f"{BELIEVED} ex:says(ex:o[1 -> 2 3 -> 4])", "ex:o[3 -> 4]", "yes"),
        (f"{BELIEVED} ex:says(ex:o[1 -> 2 3 -> 4])", "ex:o[1 -> 4]", "no"),
        (f"{BELIEVED} ex:says(ex:a = ex:b) ex:p(ex:a)", "ex:p(ex:b)", "yes"),
        ("Forall ?x (ex:p(?x = ex:a))", "ex:a = ex:b", "no"),
        ("{ex:a # ex:C} = {ex:b # ex:D} ex:a # ex:C", "ex:b # ex:D", "yes"),
        ("{ex:a = ex:a} = {ex:b = ex:c}", "ex:b = ex:c", "yes"),
        ("{ex:a # ex:C} = ex:p ex:p", "ex:a # ex:C", "yes"),
        ("", "And(Exists ?f (?f) Exists ?f (Neg ?f))", "yes"),
        (
            "",
            "Count{?x | ex:p(?x)} = 0",
            "the classical semantics does not cover the agg",
        ),
        ("", "External(ex:o[1 -> 2])", "this external frame is not supported"),
    ],
)
def test_formulas_as_terms(premises, conclusion, expected):
    assert answer(premises, conclusion).startswith(expected)


def test_a_formula_that_nothing_mentions_has_a_truth_value_too(dialect):
    premises = "Forall ?f (Or(?f Neg ?f))"
    found = answer(premises, "Or(1 # 2 Neg 1 # 2)", dialect=dialect("three"))
    assert "lack a formula with some truth value" in found


@pytest.mark.slow
def test_a_believed_term_is_listed_as_a_fact():
    premises = f"{BELIEVED} ex:says(ex:o[ex:k -> 1])"
    found = rifxml.query(rules(premises), "ex:o[ex:k -> ?v]", semantics="classical")
    assert found.rows == [{"v": 1}]
    assert "ex:a # ex:C" in new_facts("Neg ex:r() {ex:a # ex:C} = ex:p ex:p")


@pytest.mark.parametrize(
    "premises", ["Forall ?f (ex:p(?f) :- ?f)", "Neg ex:q(1) Forall ?x (ex:p(?x # 1) :- ex:q(?x))"]
)
def test_endlessly_many_formulas_are_not_listed(premises):
    with pytest.raises(rifxml.CannotDecide, match="cannot be listed"):
        new_facts(premises)


@pytest.mark.slow
def test_an_external_frame_is_asked_of_the_callers_function():
    options = {"externals": {E + "db": lambda key, value: value == 2}}
    premises = "Or(ex:p() ex:q()) :- External(ex:db[ex:k -> 2]) Neg ex:q()"
    assert answer(premises, "ex:p()", **options) == "yes"
    assert answer(premises, "External(ex:db[ex:k -> 2 ex:k -> 3])", **options) == "no"
    # The function knows ex:k by that name, and an equality could give it another.
    assert "wrong value" in answer(f"{premises} ex:k = ex:j", "ex:p()", **options)


NUMBERS = """
[signatures]
declare = [
    "even", "odd", "number", "rare", "next{(even) => odd, (odd) => even}", "p{(term*) => atomic}"
]
order = ["even < number < term", "odd < number", "rare < term", "p < term"]
constants = "p"
[signatures.symbols]
"ex:zero" = "even"
"ex:s" = "next"
"?e" = "even"
"?o" = "odd"
"?n" = "number"
"?r" = "rare"
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("premises", "conclusion", "expected"),
    [
        ("Forall ?e (ex:p(?e))", "ex:p(ex:s(ex:s(ex:zero)))", "yes"),
        ("Forall ?e (ex:p(?e))", "ex:p(ex:s(ex:zero))", "no"),
        ("Forall ?n (ex:p(?n))", "Forall ?o (ex:p(?o))", "yes"),
        ("Forall ?o (ex:p(?o))", "Forall ?n (ex:p(?n))", "no"),
        ("ex:p(?e) Neg ex:p(?o)", "ex:p(ex:a)", "no"),
        ("ex:p(ex:a)", "Exists ?e (ex:p(?e))", "no"),
        ("ex:p(ex:a) ex:a = ex:zero", "Exists ?e (ex:p(?e))", "yes"),
        ("ex:p(ex:a) Forall ?e (ex:q(?e) :- ex:p(?e)) ex:a = ex:zero", "ex:q(ex:a)", "yes"),
        ("Forall ?e (?e = ex:zero)", "ex:s(ex:zero) = ex:zero", "no"),
        ("Forall ?e (ex:p(?e))", "Exists ?x (ex:p(?x))", "yes"),
        ("Forall ?o (ex:p(?o))", "Exists ?x (ex:p(?x))", "yes"),
        (
            "Forall ?r (ex:p(?r))",
            "Exists ?x (ex:p(?x))",
            "the models against it that Z3 finds lack",
        ),
    ],
)
def test_a_variable_ranges_over_its_signature(dialect, premises, conclusion, expected):
    assert answer(premises, conclusion, dialect=dialect(more=NUMBERS)).startswith(expected)


def test_a_signature_of_all_constants_is_not_finite(dialect):
    more = "[signatures]\ndeclare = ['thing']\nconstants = 'thing'\nvariables = 'thing'"
    assert "finite" in answer("Forall ?x (?x = ex:a)", "ex:p()", dialect=dialect(more=more))


@pytest.mark.slow
def test_what_holds_of_a_signature_is_listed_only_if_it_has_an_end(dialect):
    options = {"dialect": dialect(more=NUMBERS)}
    premises = "Neg ex:r() ex:p(ex:zero) ex:p(ex:a) Forall ?e (ex:q(?e) :- ex:p(?e))"
    assert new_facts(premises, **options) == {"ex:q(ex:zero)"}
    with pytest.raises(rifxml.CannotDecide, match="cannot be listed"):
        new_facts("Neg ex:r() Forall ?o (ex:q(?o))", **options)


def conditions(text):
    return rifxml.loads("# rifxml edition: conditions\n" + text, prefixes={"xs": XS})


def test_a_query_with_a_sorted_or_anonymous_variable():
    premises = rules('Neg _r() _n(6 1) Or(_n("six" 1) _r()) Or(_n(7 1) _n(7 2)) Or(_n(8 1) _s())')
    found = rifxml.query(premises, conditions("n(?x^^xs:integer ?)"), semantics="classical")
    assert sorted(each["x"] for each in found.rows) == [6, 7]


def test_a_premise_over_a_datatype_gives_no_certain_no():
    premises = conditions('Exists ?x (Or(?x^^xs:integer = "a"^^xs:string p()))')
    result = rifxml.entails(premises, conditions("p()"), semantics="classical")
    assert result.answer == "cannot decide" and "wrong type" in result.reason.message


@needs_reference
def test_example_2_of_the_fld_draft():
    draft = (DRAFTS / "fld-2008.txt").read_text(encoding="utf-8")
    # The stored text has lost its hyphens.
    text = re.search(r'(?m)^Group "hamlet:assertions.*', draft)[0]
    prefixes = {name: f"http://example.org/{name}#" for name in ("dc", "ex", "hamlet")}
    example = rifxml.loads(text.replace("iri>", "iri->").replace(" : ", " :- "), prefixes=prefixes)
    expected = {
        "Exists ?x (?x # ex:RottenThing)": "yes",
        "Or(hamlet:tobe(hamlet:Hamlet) Neg hamlet:tobe(hamlet:Hamlet))": "yes",
        "hamlet:tobe(hamlet:Hamlet)": "no",
        "Neg hamlet:tobe(hamlet:Hamlet)": "no",
        "Forall ?m (Exists ?d (?d # ex:desire) :- ?m # ex:man)": "yes",
        "Exists ?d (?d # ex:desire)": "no",
        "hamlet:Yorick # ex:poor": "yes",
    }
    found = {e: rifxml.entails(example, e, semantics="classical").answer for e in expected}
    assert found == expected
