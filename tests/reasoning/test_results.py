"""Results that people can use: no trivia, plain cells, and the prefixes of the data."""

import csv
import io

import pytest
from support import rules, turtle

import rifxml
from rifxml.cli import main

PETS = turtle('ex:Dog rdfs:subClassOf ex:Animal . ex:rex a ex:Dog; ex:age 3; ex:name "Rex"@en .')


def facts(result):
    return {line.strip() for line in result.to_ps().split("Group(")[1].split("\n")[1:-3]}


@pytest.mark.parametrize(
    ("profile", "more"),
    [
        ("simple", None),
        ("owl-rl", []),
        (
            "rdfs",
            [
                "ex:Dog rdfs:Class",
                "ex:Animal rdfs:Class",
                "ex:age rdf:Property",
                "ex:name rdf:Property",
            ],
        ),
    ],
)
def test_no_trivial_leaves_what_is_said_of_the_data(save, profile, more):
    result = rifxml.infer(data=save(PETS), profile=profile, new=True, no_trivial=True)
    typings = [] if more is None else [each.split() for each in ["ex:rex ex:Animal", *more]]
    forms = ("{} # {}", "{}[rdf:type -> {}]")
    assert facts(result) == {form.format(*pair) for pair in typings for form in forms}


def test_no_trivial_keeps_what_was_given_and_what_the_rules_say(save):
    document = rules("Forall ?x ?n (?n # ex:Age :- ?x[ex:age -> ?n])")
    data = save(turtle("ex:rex a owl:Thing; ex:age 3; owl:sameAs ex:dog ."))
    found = facts(rifxml.infer(document, data=data, profile="owl-rl", no_trivial=True))
    assert {"ex:rex[rdf:type -> owl:Thing]", "3 # ex:Age", "ex:dog[owl:sameAs -> ex:rex]"} <= found
    assert not {"ex:rex[owl:sameAs -> ex:rex]", "ex:dog[rdf:type -> owl:Thing]"} & found


@pytest.mark.parametrize("profile", ["rdfs", "d", "owl-rl"])
def test_only_the_users_facts_are_missed_as_triples(save, profile):
    def warnings(text):
        result = rifxml.infer(rules(text), data=save(PETS), profile=profile)
        result.to_nt()
        return [each.message for each in result.diagnostics]

    assert warnings("Forall ?x (?x # ex:Pet :- ?x # ex:Dog)") == []
    assert warnings("Forall ?x ?n (?n[ex:ageOf -> ?x] :- ?x[ex:age -> ?n])") == [
        "3[ex:ageOf -> ex:rex] has no form as a triple, and is left out"
    ]


@pytest.mark.parametrize(
    ("term", "cell"),
    [
        ("ex:a", "http://example.org/e#a"),
        ("_a", "_:a"),
        ('"colour"@en-GB', "colour"),
        ("-1.50", "-1.50"),
        ('"2024-01-02"^^xs:date', "2024-01-02"),
        ('"a,\\"b\\"\\r"', 'a,"b"\r'),
        ('"=1+1"', "'=1+1"),
        ('" @SUM(A1)"', "' @SUM(A1)"),
        ('"-2+3"', "'-2+3"),
        ('"-P1D"^^xs:dayTimeDuration', "'-P1D"),
    ],
)
def test_plain_cells(term, cell):
    text = rifxml.query(rules(f"ex:p({term})"), "ex:p(?x)").to_csv(plain=True)
    assert list(csv.reader(io.StringIO(text, newline=""))) == [["x"], [cell]]


def test_a_plain_table_keeps_each_answer_on_its_line():
    answers = rifxml.query(rules('ex:p("a\\nb")'), "ex:p(?x)")
    assert answers.to_table(plain=True) == "?x\na\\nb\n"


def test_answers_go_to_a_file_by_its_ending(save, tmp_path, capsys):
    command = ["query", "--data", save(PETS), "-e", "?x # ex:Dog", "--plain", "-o"]
    assert main([*command, "out.csv"]) == 0
    assert (tmp_path / "out.csv").read_text() == "x\nhttp://example.org/e#rex\n"
    assert main([*command, "out.xlsx"]) == 2
    assert main([*command, "d.ttl", "--format", "csv"]) == 2
    assert "would replace" in capsys.readouterr().err
    assert (tmp_path / "d.ttl").read_text() == PETS


@pytest.mark.parametrize("question", ["a:x[a:p -> ?n]", "SELECT ?n { a:x a:p ?n }"])
def test_a_question_may_use_the_prefixes_of_the_data(save, question):
    one = save("@prefix a: <urn:one:> . a:x a:p 1 .", "one.ttl")
    two = save("@prefix a: <urn:two:> . a:x a:p 2 .", "two.ttl")
    assert rifxml.query(None, question, data=one).rows == [{"n": 1}]
    own = rifxml.loads("Document(Prefix(a <urn:two:>))")
    assert rifxml.query(own, question, data=[one, two]).rows == [{"n": 2}]
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.query(None, question, data=[one, two])
    assert "<urn:one:> in one.ttl and <urn:two:> in two.ttl" in caught.value.diagnostics[0].hint
