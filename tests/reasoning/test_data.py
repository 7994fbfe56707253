"""Graphs as data, as imports and as conclusions."""

import socket

import pytest
import rdflib
from rdflib.compare import isomorphic
from support import EX, XS, read, rules, turtle

import rifxml

NS, PROFILE = EX["ex"], "http://www.w3.org/ns/entailment/"
RDF_XML = f'<rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:ex="{NS}">\n%s\n</rdf:RDF>'
HEADER = f"""@prefix ex: <{NS}> . @prefix xs: <{XS}> . @prefix owl: <{rdflib.OWL}> .
@prefix rdfs: <{rdflib.RDFS}> .
"""
GRAPH = (
    HEADER
    + r"""ex:a ex:text "é \"q\"\n\\", "chat"@fr, "" ; ex:number 1, 2.50, 2.5e-1, true ;
    ex:when "2020-01-01T00:00:00+01:00"^^xs:dateTime ; ex:own "x"^^ex:type ;
    ex:knows [ ex:name "b" ] ; ex:list (1 (2) ex:c), () ; a ex:C ."""
)
NOTHING = read("Group()")


@pytest.mark.filterwarnings("ignore:ConjunctiveGraph")  # rdflib warns of its own code
@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "json-ld"])
@pytest.mark.parametrize("writer", ["to_nt", "to_ttl"])
def test_a_graph_passes_through_whole(write, syntax, writer):
    path = write("data", rdflib.Graph().parse(data=GRAPH).serialize(format=syntax))
    facts = rifxml.infer(NOTHING, data=path)
    written = rdflib.Graph().parse(data=getattr(facts, writer)())
    assert isomorphic(written, rdflib.Graph().parse(path, format=syntax))
    assert facts.diagnostics == []


def test_rdflib_in_and_out():
    graph = rdflib.Graph().parse(data=GRAPH)
    assert isomorphic(rifxml.infer(NOTHING, data=graph).to_graph(), graph)
    assert rifxml.entails(NOTHING, graph, data=graph)
    assert not rifxml.entails(NOTHING, graph)


def test_literals_join_by_value_and_keep_their_spelling(write):
    data = write("d.ttl", HEADER + 'ex:a ex:p "01"^^xs:int . ex:b ex:p 1.0 .')
    assert len(rifxml.query(NOTHING, "?x[?p -> 1]", data=data)) == 2
    text = rifxml.infer(NOTHING, data=data).to_nt()
    assert f'"01"^^<{XS}int>' in text
    assert f'"1.0"^^<{XS}decimal>' in text


def test_blank_nodes_of_two_files_are_apart(write):
    data = [write(f"{name}.ttl", HEADER + f"_:x ex:{name} 1 .") for name in "pq"]
    both = write("both.ttl", HEADER + "_:y ex:p 1 ; ex:q 1 .")
    each = write("each.ttl", HEADER + "_:y ex:p 1 . _:z ex:q 1 .")
    assert rifxml.entails(NOTHING, both, data=data).answer == "no"
    assert rifxml.entails(NOTHING, each, data=data).answer == "yes"


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("d.ttl", HEADER + "ex:a ex:b .", 3, "not a valid RDF object"),
        ("d.ttl", HEADER + "\nfoaf:a ex:b 1 .", 4, "foaf: has not been declared"),
        ("d.nt", "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> <a .", 2, "IRI"),
        ("d.nt", "<urn:a> <urn:b> <urn:c> <urn:g> .", 1, "ending .nq"),
        ("d.trig", "<urn:g> {\n<urn:a> <urn:b> }", 2, "TriG"),
        ("d.rdf", RDF_XML % "<ex:A>\n</ex:B>", 3, "still open"),
        ("d.rdf", RDF_XML % '<ex:A/>\n<ex:A rdf:ID="1 2"/>', 3, "rdf:ID"),
        ("d.rdf", "<!DOCTYPE html>\n<html><p>Not found</html>", 1, "HTML"),
        ("d.xml", "<people>\n<person/></people>", 1, "no graph"),
        ("d.ttl", HEADER + 'ex:a ex:b "c"@ar-EG--rtl .', 3, "RDF 1.2"),
        ("d.jsonld", '{"@id": "urn:a",\n"urn:b": }', 2, "JSON-LD"),
        ("d.ttl", HEADER + "ex:a ex:b 1 .\nex:a ex:b <<( ex:a ex:b 1 )>> .", 4, "RDF 1.2"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(write, name, text, line, cause):
    path = write(name, text)
    with pytest.raises(rifxml.RifError) as caught:
        rifxml.infer(NOTHING, data=path)
    (found,) = caught.value.diagnostics
    assert (found.file, found.line) == (str(path), line)
    assert cause in found.message + found.hint


@pytest.mark.parametrize("context", ['"%s"', '{"@import": "%s"}', '[{"a": "urn:a"}, "%s"]'])
def test_a_context_is_never_fetched(write, context):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/context"
        path = write("d.jsonld", f'{{"@context": {context % address}, "name": "x"}}')
        with pytest.raises(rifxml.RifError, match="nothing is downloaded"):
            rifxml.infer(NOTHING, data=path)
        with pytest.raises(BlockingIOError):
            server.accept()


def importing(write, profile, graph):
    write("g.ttl", HEADER + "[] a owl:Ontology . " + graph)
    text = f"Document(Prefix(ex <{NS}>) Import(<g.ttl> <{PROFILE}{profile}>))"
    return rifxml.load(write("r.rifps", text))


@pytest.mark.parametrize(
    ("imported", "given", "answer"),
    [("Simple", "simple", "no"), ("RDFS", "simple", "yes"), ("Simple", "rdfs", "yes")],
)
def test_the_highest_profile_applies(write, imported, given, answer):
    rules = importing(write, imported, "ex:a a ex:C . ex:C rdfs:subClassOf ex:D .")
    assert rifxml.entails(rules, "ex:a # ex:D", profile=given).answer == answer


@pytest.mark.parametrize("profile", ["OWL-Direct", "OWL-RDF-Based"])
def test_an_imported_ontology_may_entail_more(write, profile):
    rules = importing(write, profile, "ex:p owl:inverseOf ex:q . ex:a ex:p ex:b .")
    assert rifxml.entails(rules, "ex:b[ex:q -> ex:a]").answer == "yes"
    assert rifxml.entails(rules, "ex:a[ex:q -> ex:b]").answer == "cannot decide"
    for result in rifxml.infer(rules), rifxml.query(rules, "?x[ex:q -> ?y]"):
        assert len(result) > 0
        assert [each.code for each in result.diagnostics] == ["owl-incomplete"]


def test_annotations_entail_nothing_under_the_direct_semantics(write):
    graph = 'ex:a rdfs:label "a" .'
    for profile, answer in ("OWL-Direct", "cannot decide"), ("OWL-RDF-Based", "yes"):
        rules = importing(write, profile, graph)
        assert rifxml.entails(rules, 'ex:a[rdfs:label -> "a"]').answer == answer


def test_a_missing_import_is_an_error(write):
    rules = rifxml.load(write("r.rifps", "Document(Import(<http://example.org/absent>))"))
    with pytest.raises(rifxml.RifError, match="absent"):
        rifxml.entails(rules, "_p()")


@pytest.mark.parametrize("profile", ["rdf", "rdfs", "d", "owl-rl"])
def test_a_profile_brings_no_literals_of_its_own(write, profile):
    facts = rifxml.infer(NOTHING, data=write("d.nt", "<urn:a> <urn:b> <urn:c> ."), profile=profile)
    assert '"' not in facts.to_nt()
    assert facts.diagnostics == []


@pytest.mark.parametrize(
    "triples",
    [
        "ex:a ex:p (1 2) . ex:b ex:p (1 2), (1.0 2), (2) .",
        "ex:a ex:p ex:L . ex:b ex:p (ex:x) . ex:L rdf:first ex:x ; rdf:rest () .",
        "ex:a ex:p [ rdf:first 1 ; rdf:rest () ; ex:n 1 ], "
        "[ rdf:first 1 ; rdf:rest () ; ex:n 2 ] .",
        "ex:a ex:p _:l . ex:b ex:p [ rdf:first 0 ; rdf:rest _:l ] ."
        " _:l rdf:first (1) ; rdf:rest () .",
        "(1) ex:p (1) . _:x rdf:first 1, 2 ; rdf:rest () . _:y rdf:first _:y ; rdf:rest () .",
    ],
)
def test_with_no_rules_a_graph_with_lists_comes_back(write, triples):
    path = write("d.ttl", turtle(triples))
    assert isomorphic(rifxml.infer(NOTHING, data=path).to_graph(), rdflib.Graph().parse(path))
    assert len(rifxml.infer(NOTHING, data=path, new=True)) == 0
    assert rifxml.entails(NOTHING, path, data=path)


@pytest.mark.parametrize(
    ("call", "warns"),
    [
        ("distinct-values(List(ex:a ex:b))", True),
        ("union(List(1) List(ex:a))", True),
        ("index-of(List(ex:a 1) 1)", True),
        ("except(List(ex:a) List(ex:b))", True),
        ("intersect(List(List(ex:a)) List(List(1)))", True),
        ("distinct-values(List(1 2 List(3)))", False),
        ("distinct-values(List(ex:a ex:a))", False),
        ("except(List(ex:a) List(ex:a ex:b))", False),
        ("reverse(List(ex:a ex:b))", False),
    ],
)
def test_a_result_that_an_equality_could_take_back_draws_a_warning(call, warns):
    for text in "ex:p(External(func:%s))", "Do(Assert(ex:p(External(func:%s))))":
        codes = [each.code for each in rifxml.infer(rules(text % call)).diagnostics]
        assert codes == ["assumed-different"] * warns


TAGGED = {
    "d.ttl": HEADER
    + """VERSION "1.1" @prefix no: <urn:no:> . # "x"@NO
    ex:a ex:p "say \\"a\\"@NO"@en-GB, '''b''' @EN-gb, "c"@en-gb, ( "d"@De ) .""",
    "d.rdf": RDF_XML
    % f"""<ex:A rdf:about="{NS}a" xml:lang="en-GB"><ex:p>say "a"@NO</ex:p>
    <ex:p xml:lang="EN-gb">b</ex:p><ex:p xml:lang="en-gb">c</ex:p>
    <ex:p xml:lang="De">d</ex:p></ex:A>""",
    "d.jsonld": """{"@context": {"@vocab": "urn:v:", "@language": "en-GB", "tag": "@language",
    "names": {"@container": "@language"}}, "q": {"@value": "x", "@language": "en_US"},
    "p": ["say \\"a\\"@NO", {"@value": "b", "tag": "EN-gb"}],
    "names": {"en-gb": "c", "De": "d"}}""",
}


@pytest.mark.parametrize("name", TAGGED)
@pytest.mark.parametrize("writer", ["to_nt", "to_ttl", "to_ps"])
def test_each_language_tag_keeps_its_case(write, name, writer):
    text = getattr(rifxml.infer(NOTHING, data=write(name, TAGGED[name])), writer)()
    for literal in '"say \\"a\\"@NO"@en-GB', '"b"@EN-gb', '"c"@en-gb', '"d"@De':
        assert literal in text


@pytest.mark.parametrize(
    ("content", "canonical"),
    [
        ("", ""),
        (" a &lt; &#13;<![CDATA[&>]]>", " a &lt; &#xD;&amp;&gt;"),
        ("<b z='1' a='\"'/> <!--c--><?p q?>", '<b a="&quot;" z="1"></b> <!--c--><?p q?>'),
        ("<ex:b><ex:c/></ex:b>", f'<ex:b xmlns:ex="{NS}"><ex:c></ex:c></ex:b>'),
        ('<b xmlns="urn:h"><c><d/></c></b>', '<b xmlns="urn:h"><c><d></d></c></b>'),
    ],
)
def test_an_xml_literal_is_exclusive_canonical_xml(write, content, canonical):
    body = '<ex:A xml:lang="en" xmlns:unused="relative">'
    body += f'<ex:p rdf:parseType="Literal">{content}</ex:p>\n<ex:q>1</ex:q></ex:A>'
    data = write("d.rdf", RDF_XML % body)
    assert rifxml.query(NOTHING, "Exists ?a (?a[ex:p -> ?x])", data=data).rows == [{"x": canonical}]
    (step,) = rifxml.entails(NOTHING, "Exists ?a ?b (?a[ex:q -> ?b])", data=data, why=True).proof
    assert step.line == 3


JSON_LINES = """{"@graph": [
  {"n": 2,
   "knows": {
     "n": 4,
     "id": "ex:b"},
   "@type": ["ex:T6",
     "ex:T7"],
   "id": "ex:a"},
  {"n": [9,
     {"@value": 10}],
   "knows": {
     "n": 12}}],
 "@context": {"ex": "%s", "id": "@id", "n": "ex:n", "knows": "ex:knows"}}"""


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_proof_cites_the_line_of_each_triple(tmp_path, ending):
    def line(data, formula):
        (step,) = rifxml.entails(NOTHING, f"Exists ?x ({formula})", data=data, why=True).proof
        return step.line

    json_ld, ttl = tmp_path / "d.jsonld", tmp_path / "d.ttl"
    json_ld.write_bytes((JSON_LINES % NS).replace("\n", ending).encode())
    assert [line(json_ld, f"?x[ex:n -> {n}]") for n in (2, 4, 9, 10, 12)] == [2, 4, 9, 10, 12]
    assert [line(json_ld, f"?x[rdf:type -> ex:T{n}]") for n in (6, 7)] == [6, 7]
    assert line(json_ld, "?x[ex:knows -> ex:b]") == 5
    ttl.write_bytes(
        (HEADER + "ex:a ex:n 3 ;\n ex:n 4 .\n\nex:b ex:n 6 .").replace("\n", ending).encode()
    )
    assert [line(ttl, f"?x[ex:n -> {n}]") for n in (3, 4, 6)] == [3, 4, 6]


def test_a_copied_list_is_written_whole_and_can_be_fed_back(write):
    copy = rules("Forall ?x ?v (?x[ex:q -> ?v] :- ?x[ex:p -> ?v])")
    data = write("d.ttl", turtle("ex:a ex:p (1 (2)) ."))
    expected = rdflib.Graph().parse(data=turtle("ex:a ex:q (1 (2)) ."))
    assert isomorphic(rifxml.infer(copy, data=data, new=True).to_graph(), expected)
    as_rif = rifxml.loads(rifxml.infer(NOTHING, data=data).to_ps())
    assert isomorphic(rifxml.infer(as_rif).to_graph(), rdflib.Graph().parse(data))


def test_a_list_has_frames_whichever_rule_has_made_it(save):
    making = rules("Forall ?x ?y (ex:pair(List(?x ?y)) :- ?x[ex:q -> ?y])")
    data = save(turtle("ex:a ex:q ex:b ."))
    assert rifxml.entails(making, "Exists ?l (?l[rdf:first -> ex:a])", data=data)
