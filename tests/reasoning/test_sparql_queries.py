"""A query in SPARQL, on the triples that follow."""

import io
import json
import socket

import pytest
import rdflib
from support import EX, read, rules, turtle

import rifxml
from rifxml.cli import main

FAMILY = rules(
    "ex:a[ex:parent -> ex:b ex:age -> 9] ex:c[ex:parent -> ex:b] ex:b[ex:parent -> ex:d]"
    " Forall ?x ?y (?y[ex:child -> ?x] :- ?x[ex:parent -> ?y])"
)


def refusal(question, **options):
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.query(FAMILY, question, **options)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize(
    "question",
    [
        "SELECT ?p (COUNT(?c) AS ?n) { ?p ex:child ?c } GROUP BY ?p ORDER BY ?n",
        "select ?p where { ?p ex:child ?c } order by desc(?p)",
        "SELECT ?c ?age { ex:d ex:child+ ?c OPTIONAL { ?c ex:age ?age } } ORDER BY ?c",
        "# FROM here\nPREFIX from: <http://example.org/e#> SELECT ?graph"
        " { ?graph from:age ?n FILTER(?n<10 && ?n>1 && 'SERVICE' != '') }",
    ],
)
def test_the_rows_are_rdflibs_in_their_order(question):
    expected = rifxml.infer(FAMILY).to_graph().query(question, initNs=EX)
    found = rifxml.query(FAMILY, question)
    assert found.variables == list(map(str, expected.vars))
    assert [list(row.values()) for row in found.rows] == [
        [each if each is None else each.toPython() for each in row] for row in expected
    ]
    assert found.rows and not found.diagnostics
    assert len(rdflib.query.Result.parse(io.StringIO(found.to_json()), format="json")) == len(found)


def test_ask():
    yes, no = (rifxml.query(FAMILY, f"ASK {{ ex:{each} ex:child ?c }}") for each in "ba")
    assert (bool(yes), yes.to_table(), yes.to_csv()) == (True, "yes\n", "true\n")
    assert (bool(no), json.loads(no.to_json())) == (False, {"head": {}, "boolean": False})


def test_bare_words_of_rif_are_no_sparql():
    assert len(rifxml.query(read("select(1)"), "select(?x)")) == 1


@pytest.mark.parametrize(
    ("question", "said", "column"),
    [
        ("SELECT * FROM <urn:g> { ?s ?p ?o }", "FROM is not", 10),
        ("SELECT * { graph ?g { ?s ?p ?o } }", "GRAPH is not", 12),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "CONSTRUCT is not", 1),
        ("SELECT * { ?s zz:p ?o }", "zz: is not declared", 15),
        ("SELECT * { ?s ?p }", "no SPARQL query", 19),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?p", "variable that is unbound", 35),
        ("SELECT (ex:f(1) AS ?x) {}", "not supported", 1),
    ],
)
def test_a_fault_is_named_at_its_place(question, said, column):
    fault = refusal(question)
    assert said in fault.message and fault.column == column


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "service silent<URL>{?s ?p ?o}",
        "SERVICESILENT<URL>{?s ?p ?o}",
        "SERVICE:x { ?s ?p ?o }",
        "\\u0053ERVICE <URL> { ?s ?p ?o }",
        "FILTER(1<2)SERVICE#>\n:x { ?s ?p ?o }",
    ],
)
def test_service_reaches_no_server(pattern):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/"
        question = f"PREFIX : <URL> PREFIX SERVICE: <URL> SELECT * {{ {pattern} }}"
        assert refusal(question.replace("URL", url), timeout=5).code == "sparql"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_bounds_hold_for_the_query():
    fault = refusal("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }", max_facts=100)
    assert fault.message == "the query stopped at the limit of 100 answers"


@pytest.mark.parametrize(
    ("facts", "question", "code"),
    [
        ("ex:a[ex:p -> 1.5]", "ASK { ?s ?p ?o FILTER(0/?o < 1) }", "sparql-literal"),
        ("ex:a[ex:p -> 1]", f"ASK {{ ?s ?p ?o FILTER(?o < {10**20}) }}", "sparql-literal"),
        ("ex:a[ex:p -> 1]", "SELECT (GROUP_CONCAT(?o) AS ?g) { ?s ?p ?o }", "sparql-literal"),
        (
            'ex:a[ex:p -> "x"@en-GB]',
            "ASK { ?s ?p ?o FILTER(LANG(?o) = 'en-GB') }",
            "sparql-literal",
        ),
        ("ex:p(1)", "ASK { ?s ?p ?o }", "no-triple"),
        (
            'ex:a[ex:p -> "1"^^xs:int]',
            "ASK { ?s ?p ?o FILTER(DATATYPE(?o) = xs:int) }",
            "sparql-literal",
        ),
        (f"ex:a[ex:p -> {10**20}]", "ASK { ?s ?p ?o FILTER(?o > 1) }", "sparql-literal"),
    ],
)
def test_what_the_query_cannot_see_draws_a_warning(facts, question, code):
    assert [each.code for each in rifxml.query(rules(facts), question).diagnostics] == [code]


def test_a_lone_file_is_the_question_only_if_it_is_sparql(save, capsys):
    data = save(turtle("ex:a ex:p 1 ."))
    assert main(["query", save("SELECT ?o { ?s ex:p ?o }", "q.rq"), "--data", data]) == 0
    assert capsys.readouterr().out == "?o\n1\n"
    assert main(["query", save("?s[?p -> ?o]", "q.rifps"), "--data", data]) == 2


def test_entails_sends_an_ask_to_query():
    with pytest.raises(rifxml.UsageError, match="entails takes no SPARQL"):
        rifxml.entails(FAMILY, "ASK { ?s ?p ?o }")


def test_paths_and_plain_products_draw_no_warning():
    question = "SELECT (COUNT(*) AS ?n) { ?s (ex:q/ex:p)*/(ex:p) ?o FILTER(?o * 2.5 > 1) }"
    found = rifxml.query(rules("ex:a[ex:p -> 1.5]"), question)
    assert (found.rows, found.diagnostics) == ([{"n": 1}], [])


@pytest.mark.parametrize("semantics", ["stable", "well-founded", "classical"])
def test_sparql_is_not_asked_of_a_part_of_the_truth(semantics):
    text = "ex:a[ex:p -> 1] :- Naf ex:b[ex:p -> 1] "
    with pytest.raises(rifxml.CannotDecide, match="SPARQL needs one graph"):
        document = rules(text + "ex:b[ex:p -> 1] :- Naf ex:a[ex:p -> 1]")
        rifxml.query(document, "ASK { ?x ex:p 1 }", semantics=semantics)
    assert rifxml.query(FAMILY, "ASK { ex:b ex:child ex:a }", semantics=semantics)


@pytest.mark.parametrize(
    "text",
    [
        "@prefix : <urn:x:> . :a :p 1 .",
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">'
        "<r:Description><p>1</p></r:Description></r:RDF>",
    ],
)
def test_the_empty_prefix_of_the_data(save, text):
    assert rifxml.query(None, "ASK { ?s :p ?o }", data=save(text, "data"))
