"""rdflib's terms go in, and come back as they were."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal

import pytest
from rdflib import RDF, BNode, Dataset, Graph, Literal, Namespace, URIRef, Variable
from rdflib.collection import Collection
from support import EX, XS, rules, turtle

import rifxml

E = Namespace(EX["ex"])
XSD = Namespace(XS)
COPY = rules("Forall ?x ?y (?x[ex:q -> ?y] :- ?x[ex:p -> ?y])")
ENGINES = pytest.mark.parametrize(
    "engine", ["clingo", pytest.param("duckdb", marks=pytest.mark.slow)]
)
TERMS = [
    BNode("a b-é"),
    BNode(),
    RDF.nil,
    URIRef("relative"),
    URIRef("http://example.org/a/../b"),
    URIRef("http://example.org/a b"),
    Literal("01", datatype=XSD.integer, normalize=False),
    Literal("1.0", datatype=XSD.decimal, normalize=False),
    Literal("1e0", datatype=XSD.double, normalize=False),
    Literal("2020-01-01T00:00:00Z", datatype=XSD.dateTime, normalize=False),
    Literal("many", datatype=XSD.integer),
    Literal("x", datatype=URIRef("own")),
    Literal("typed", datatype=XSD.string),
    Literal("both", datatype=XSD.string),
    Literal("both"),
    Literal("colour", lang="en-GB"),
    Literal('a" .\n\\u0041\u2028\x00'),
]


def graph_of(*triples):
    graph = Graph()
    graph += triples
    return graph


def returned(result, **options):
    externals = {E.f: lambda: result}
    return rifxml.query(None, f"?x = External(<{E.f}>())", externals=externals, **options)


@ENGINES
def test_the_terms_of_a_graph_come_back(engine):
    graph = graph_of(*((BNode(), E.p, term) for term in TERMS))
    assert set(rifxml.infer(data=graph, engine=engine)) == set(graph)
    graph.remove((None, None, Literal("both", datatype=XSD.string)))
    new = rifxml.infer(COPY, data=graph, new=True, engine=engine)
    assert set(new) == set(new.to_graph()) == {(s, E.q, o) for s, _, o in graph}
    answers = rifxml.query(COPY, "?s[ex:q -> ?o]", data=graph, engine=engine)
    assert {(e["s"], e["o"]) for e in answers.bindings} == set(graph.subject_objects())


@ENGINES
def test_a_blank_node_is_the_same_in_all_graphs(engine):
    node, other = BNode(), BNode()
    first = graph_of((other, E.p, E.a), (node, E.p, other))
    second = graph_of((node, E.r, Literal("b", lang="en-GB")), (BNode(), E.r, node))
    Collection(second, head := BNode(), [node, E.a])
    (dataset := Dataset()).graph(E.g).add((node, E.items, head))
    data = [first, second, dataset]
    facts = rifxml.infer(data=data, engine=engine)
    assert set(facts) == {*first, *second, (node, E.items, head)}
    question = "Exists ?z (?x[ex:q -> ?y ex:r -> ?z])"
    found = rifxml.query(COPY, question, data=data, engine=engine)
    assert found.bindings == [{"x": node, "y": other}]


def test_other_blank_nodes_are_those_of_one_result(save):
    making = rules("Forall ?x (Exists ?n (?x[ex:made -> ?n ex:local -> _a]) :- ?x[ex:p -> 1])")
    data = save(turtle("[] ex:p 1 ."))
    first, second = (rifxml.infer(making, data=data) for _ in "ab")
    nodes = [
        {t for triple in each for t in triple if isinstance(t, BNode)} for each in (first, second)
    ]
    assert len(nodes[0]) == 3 and nodes[0].isdisjoint(nodes[1])
    assert set(first.to_graph()) == set(first)


def test_the_graph_of_imported_rules_keeps_its_nodes():
    rule = 'sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object "v" ]'
    text = "@prefix sh: <http://www.w3.org/ns/shacl#> . " + turtle(
        f"ex:S a sh:NodeShape ; sh:targetClass ex:C ; {rule} . [] a ex:C ."
    )
    graph = Graph().parse(data=text, format="turtle")
    new = rifxml.infer(rifxml.import_rules(graph), new=True)
    assert set(new) == {(graph.value(None, RDF.type, E.C), E.q, Literal("v"))}


def test_bindings_tell_an_iri_from_a_string():
    graph = graph_of((E.a, E.p, E.b), (E.a, E.p, Literal(str(E.b))), (node := BNode(), E.p, E.c))
    answers = rifxml.query(COPY, "ex:a[ex:q -> ?o]", data=graph)
    assert answers.rows == [{"o": str(E.b)}] * 2
    assert {each["o"] for each in answers.bindings} == {E.b, Literal(str(E.b))}
    sparql = "SELECT ?s ?none (1 + 1 AS ?n) { ?s ex:q ex:c OPTIONAL { ?s ex:r ?none } }"
    assert rifxml.query(COPY, sparql, data=graph).bindings == [
        {"s": node, "none": None, "n": Literal(2)}
    ]


@ENGINES
def test_sparql_gives_a_literal_as_the_data_spells_it(engine):
    terms = [each for each in TERMS if isinstance(each, Literal) and each.datatype == XSD.dateTime]
    terms += Literal(2.0), Literal("4.50", datatype=XSD.decimal, normalize=False)
    terms += [Literal("4", datatype=XSD.int)]
    graph, query = graph_of(*((E.a, E.p, each) for each in terms)), "SELECT ?o { ?s ex:p ?o }"
    found = rifxml.query(rules("ex:r(4.5)"), query, data=graph, engine=engine)
    assert {each["o"] for each in found.bindings} == set(terms)
    count = rifxml.query(COPY, "SELECT (COUNT(*) AS ?n) { ?s ex:p ?o }", data=graph, engine=engine)
    assert count.bindings == [{"n": Literal(4)}]


def test_an_inference_is_searched_like_a_graph():
    facts = rifxml.infer(COPY, data=(E.a, E.p, E.b))
    assert (E.a, E.q, None) in facts and (E.b, None, None) not in facts


@ENGINES
def test_a_list_may_be_spread_over_several_graphs(engine):
    node = BNode()
    data = [graph_of((E.a, E.p, node), (node, RDF.first, E.b)), graph_of((node, RDF.rest, RDF.nil))]
    data.append((E.z, E.p, node))
    found = rifxml.query(COPY, "?x[ex:q -> List(ex:b)]", data=data, engine=engine)
    assert [each["x"] for each in found.bindings] == [E.a, E.z]


def test_a_graphs_list_is_its_first_node():
    Collection(graph := Graph(), head := BNode(), [E.a, E.b])
    graph.add((E.a, E.p, head))
    assert rifxml.query(COPY, "ex:a[ex:q -> ?o]", data=graph).bindings == [{"o": head}]


@pytest.mark.parametrize("term", ["ex:f(1)", "List(1 2)", "{ex:a # ex:b}"])
def test_bindings_refuse_what_rdf_cannot_hold(term):
    answers = rifxml.query(rules(f"ex:p({term})"), "ex:p(?x)")
    with pytest.raises(rifxml.RifError, match=r"no-form.*RDF cannot hold the term"):
        list(answers.bindings)
    assert len(answers.rows) == 1


@pytest.mark.parametrize(
    "triple",
    [(Literal(1), E.p, E.a), (E.a, BNode(), E.a), (E.a, E.p, Variable("x")), (E.a, E.p, "text")],
)
def test_what_is_no_triple_is_refused(triple):
    with pytest.raises(rifxml.UsageError, match="RDF"):
        rifxml.infer(data=[triple])


@pytest.mark.parametrize(
    ("result", "text", "datatype"),
    [
        (Literal(5), "5", XSD.integer),
        (Literal(Decimal("2.50")), "2.50", XSD.decimal),
        (Literal(True), "true", XSD.boolean),
        (Literal("5"), "5", None),
        (date(2024, 2, 29), "2024-02-29", XSD.date),
        (datetime(2024, 1, 2, 3, 4), "2024-01-02T03:04:00", XSD.dateTime),
        (datetime(2024, 1, 2, tzinfo=UTC), "2024-01-02T00:00:00+00:00", XSD.dateTime),
        (time(1, 2, 3, 500), "01:02:03.000500", XSD.time),
        (timedelta(days=1, minutes=90), "P1DT1H30M", XSD.dayTimeDuration),
        (-timedelta(microseconds=1), "-PT0.000001S", XSD.dayTimeDuration),
        (timedelta(), "PT0S", XSD.dayTimeDuration),
    ],
)
def test_an_external_returns_a_literal(result, text, datatype):
    ((term,),) = (each.values() for each in returned(result).bindings)
    assert (str(term), term.datatype) == (text, datatype)


@pytest.mark.parametrize("term", [E.a, BNode("n"), Literal("a", lang="de")])
def test_an_external_returns_a_term(term):
    assert returned(term).bindings == [{"x": term}]


@ENGINES
def test_a_returned_term_joins_with_the_data(engine):
    graph = graph_of((node := BNode(), E.p, Literal(5)), (BNode(), E.p, RDF.nil))
    externals = {E.node: lambda: node, E.five: lambda: Literal(5), E.nil: lambda: RDF.nil}
    externals[E.holds] = lambda: Literal(True)
    question = """And(External(ex:node())[ex:p -> External(ex:five())] External(ex:holds())
        Exists ?x (?x[ex:p -> External(ex:nil())]))"""
    assert rifxml.entails(COPY, question, data=graph, externals=externals, engine=engine)


@pytest.mark.parametrize(
    "result",
    [
        URIRef("relative"),
        Variable("x"),
        Literal("many", datatype=XSD.integer),
        Literal("a", datatype=URIRef("http://www.w3.org/2007/rif#local")),
        datetime(2024, 1, 1, tzinfo=timezone(timedelta(seconds=1))),
    ],
)
def test_an_external_cannot_return_what_is_no_value(result):
    with pytest.raises(rifxml.RifError, match="which is no RIF value: ."):
        returned(result)


@ENGINES
def test_an_inference_is_data(engine):
    graph = graph_of((node := BNode(), E.p, Literal("01", datatype=XSD.int, normalize=False)))
    first = rules("""ex:A ## ex:B  _own[ex:r -> 1]  ex:has(_own)
        Forall ?x ?y (And(?x[ex:q -> ?y ex:f -> ex:f(?x) ex:l -> List(?y)] ex:has(?x) ?x # ex:A
            Exists ?n (And(?x[ex:made -> ?n] ex:has(?n)))) :- ?x[ex:p -> ?y])""")
    facts = rifxml.infer(first, data=graph, engine=engine)
    again = rifxml.infer(COPY, data=[graph, facts], engine=engine)
    assert len(again) == len(facts)
    question = """Exists ?n ?o (And(?x[ex:q -> ?y ex:f -> ex:f(?x) ex:l -> List(1) ex:made -> ?n]
        ex:has(?x) ex:has(?n) ?x # ex:A ex:A ## ex:B ex:has(?o) ?o[ex:r -> 1]))"""
    answers = rifxml.query(COPY, question, data=facts, engine=engine)
    assert answers.bindings == [{"x": node, "y": graph.value(node, E.p)}]


def test_an_inference_with_no_graph_stays_rif():
    facts = rifxml.infer(rules("ex:a # ex:C  ex:p(1)  ex:a = ex:b"))
    assert rifxml.infer(rules(""), data=facts).to_ps() == facts.to_ps()


def test_several_models_are_no_data():
    models = rifxml.infer(rules("Or(ex:a() ex:b())"), semantics="stable", models=0)
    with pytest.raises(rifxml.UsageError, match="several models"):
        rifxml.infer(data=models)
    assert [len(rifxml.infer(data=each)) for each in models.models] == [1, 1]
