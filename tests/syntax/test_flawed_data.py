"""The flaws of real dumps, files of other kinds, and files that are saved in other ways."""

import codecs
import gzip

import pytest
import rdflib
from rdflib.compare import isomorphic
from support import read

import rifxml

pytestmark = pytest.mark.filterwarnings("ignore:ConjunctiveGraph")  # rdflib warns of its own code
NOTHING, RDF = read("Group()"), str(rdflib.RDF)
SOUND = "<urn:a> <urn:p> <urn:b> .\n"


def ttl(value):
    return f"{SOUND}<urn:a> <urn:q> {value} ."


def xml(content, declarations=""):
    start = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="urn:" {declarations}>'
    return f'{start}\n<rdf:Description rdf:about="urn:a">{content}</rdf:Description></rdf:RDF>'


def json_ld(value):
    return f'{{"@id": "urn:a",\n"urn:q": {value}}}'


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "written"),
    [
        (ttl("<urn:100%>"), "<urn:100%>"),
        (ttl("<urn:a[1]#b#c>"), "<urn:a[1]#b#c>"),
        (ttl(r'<urn:a "b"\u005C\u003E>'), r"<urn:a\u0020\u0022b\u0022\u005C\u003E>"),
        (ttl('"x"@zh-Classical'), '"x"@zh-Classical'),
        (ttl(f'"x"^^<{RDF}langString>'), f'"x"^^<{RDF}langString>'),
        (ttl('"x"^^<urn:a|b>'), r'"x"^^<urn:a\u007Cb>'),
        (xml(f'<e:q rdf:datatype="{RDF}langString">x</e:q>'), f'"x"^^<{RDF}langString>'),
        (xml('<e:q xml:lang="en_US">x</e:q>'), '"x"@en-US'),
        (xml("<r:q>x</r:q>", 'xmlns:r="r/" xml:base="http://b/"'), "<http://b/r/q>"),
        (json_ld('{"@id": "urn:x y"}'), r"<urn:x\u0020y>"),
        (json_ld('{"@value": "x", "@language": "en_US"}'), '"x"@en-US'),
        (json_ld('{"@value": "x", "@language": "zh-classical"}'), '"x"@zh-classical'),
    ],
)
def test_a_flawed_term_is_kept_and_can_be_read_again(write, text, written):
    facts = rifxml.infer(NOTHING, data=write("data", text))
    assert written in facts.to_nt()
    assert [(each.code, each.line) for each in facts.diagnostics] == [("flawed-data", 2)]
    for again in facts.to_nt(), facts.to_ttl(), facts.to_ps(), facts.to_xml():
        assert rifxml.infer(NOTHING, data=write("again", again)).to_nt() == facts.to_nt()
    assert rifxml.infer(NOTHING, data=facts.to_graph()).to_nt() == facts.to_nt()


def test_each_kind_of_flaw_is_counted_and_the_rest_is_as_without_them(write):
    text = '[ <urn:p> "A"@en-GB, [] ] <urn:q> <urn:%>, <urn:%25>, <urn:[>, "b"@abcdefghi .'
    facts = rifxml.infer(NOTHING, data=(path := write("d.ttl", text)))
    assert [each.message.endswith("(2 times)") for each in facts.diagnostics] == [True, False]
    assert isomorphic(facts.to_graph(), rdflib.Graph().parse(path))
    assert "@en-GB" in facts.to_nt()


def test_a_flaw_that_is_in_no_term_draws_a_warning_too(write):
    facts = rifxml.infer(NOTHING, data=write("d.nt", ttl(r'"\uD83D\uDE00"')))
    assert "😀" in facts.to_nt()
    assert [(each.code, each.line) for each in facts.diagnostics] == [("flawed-data", 2)]


def test_rules_in_rdf_cannot_have_flawed_terms():
    text = f'{{"@id": "urn:x y", "@type": "http://www.w3.org/2007/rif#Group", "{RDF}value": 1}}'
    with pytest.raises(rifxml.RifError, match="x y"):
        rifxml.loads(text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d", xml('<e:p xml:lang="de" e:n="x"/><e:q xml:lang="">y</e:q>', 'xml:lang="en-GB"')),
        ("d", xml('<e:p xml:base="c/" rdf:resource="d"/>', 'xml:base="http://b/a/"')),
        (
            "d",
            f'<e:Group xmlns:e="urn:" xmlns:rdf="{RDF}" rdf:about="urn:a"><e:p>1</e:p></e:Group>',
        ),
        ("d.rdf", '<e:Document xmlns:e="urn:"><e:p>1</e:p></e:Document>'),
        ("d.ttl", "@prefix e: <terms#> . e:a e:p e:b ."),
        ("d.jsonld", '{"@context": {"note": null}, "urn:p": "@x", "note": 1}'),
    ],
)
def test_what_is_legal_draws_no_warning(write, name, text):
    facts = rifxml.infer(NOTHING, data=(path := write(name, text)))
    syntax = {"<": "xml", "@": "turtle", "{": "json-ld"}[text[0]]
    assert isomorphic(facts.to_graph(), rdflib.Graph().parse(path, format=syntax))
    assert facts.diagnostics == []


def test_a_tag_is_kept_beside_its_type(write):
    text = xml(f'<e:q rdf:datatype="{RDF}langString">x</e:q>', 'xml:lang="de"')
    assert '"x"@de' in rifxml.infer(NOTHING, data=write("d.rdf", text)).to_nt()


@pytest.mark.parametrize(
    ("node", "shown"),
    [
        ('{"@id": "@ann", "urn:p": 1}', "@ann"),
        ('{"@context": {"k": {"@id": "urn:k", "@type": "@id"}}, "k": "@ann"}', "@ann"),
        ('{"@Graph": [{"urn:p": 1}]}', "@Graph"),
        ('{"@graph": {"@list": [{"urn:p": 1}]}}', "urn:p"),
        ('{"@value": "alone"}', "alone"),
        ('{"urn:p": {"@value": "x", "@direction": "rtl"}}', "rtl"),
        ('{"@context": null, "lost": 1}', "lost"),
        ('{"_:blank": 1}', "_:blank"),
        ('{"@context": {"@base": null}, "@id": "loose", "urn:p": 1}', "loose"),
        ('{"@id": "urn:g h", "@graph": {"urn:p": 1}}', "g h"),
    ],
)
def test_json_ld_drops_nothing_in_silence(write, node, shown):
    data = write("d.jsonld", f'[{{"urn:p": 0}},\n{node}]')
    (warning,) = rifxml.infer(NOTHING, data=data).diagnostics
    assert (warning.line, shown in warning.message) == (2, True)


def test_a_flaw_does_not_bring_in_what_json_ld_leaves_out(write):
    text = '{"@id": "urn:a", "meta": {"urn:p": 1},\n"urn:q": {"@id": "urn:%"}}'
    facts = rifxml.infer(NOTHING, data=write("d.jsonld", text))
    assert facts.to_nt() == "<urn:a> <urn:q> <urn:%> .\n"
    assert [(d.code, d.line) for d in facts.diagnostics] == [
        ("unmapped-key", 1),
        ("flawed-data", 2),
    ]


@pytest.mark.parametrize(
    "slip", ['"x .\n<urn:a> <urn:p> y"', "<urn:b .\n<urn:c>", "<urn:b <urn:c>"]
)
def test_leniency_does_not_swallow_triples(write, slip):
    with pytest.raises(rifxml.RifError, match=r"d.nt:3:\d+: .* is not closed"):
        rifxml.infer(NOTHING, data=write("d.nt", "<urn:%> <urn:p> 1 .\n" + ttl(slip)))


@pytest.mark.parametrize(
    ("name", "text"), [("d", ""), ("d.rifps", "\n"), ("d.ttl", "# none"), ("d.jsonld", "{}")]
)
def test_an_empty_file_draws_a_warning(write, name, text):
    (warning,) = rifxml.infer(NOTHING, data=write(name, text)).diagnostics
    assert warning.code == "empty-data"


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("d", "name,age\nann,31\n", "CSV"),
        ("d.ttl", '"name";"age"\r\n"ann";31', "CSV"),
        ("d.tsv", "name\tage\nann\t31\n", "TSV"),
        ("d.ttl", "<html>\n<body>404</body></html>", "HTML"),
        ("d.nt", "version https://git-lfs.github.com/spec/v1\noid sha256:0", "Git LFS"),
        (
            "d.owl",
            '<Ontology xmlns="http://www.w3.org/2002/07/owl#"><Import/></Ontology>',
            "OWL/XML",
        ),
        ("d.owl", "Prefix(:=<urn:>)\nOntology(<urn:o>\nSubClassOf(:A :B))", "functional"),
        ("d.owl", "Prefix: : <urn:>\nOntology: <urn:o>\nClass: A", "Manchester"),
        ("d", "format-version: 1.2\n\n[Term]\nid: X:1", "OBO"),
        ("d", "PREFIX e: <urn:>\nCONSTRUCT { ?a e:p ?b } WHERE { ?b e:q ?a }", "SPARQL"),
        ("d", "@prefix e: <urn:> .\n{ ?a e:p ?b } => { ?b e:q ?a } .", "N3"),
        ("d", "@prefix e: <urn:> .\n[r: (?a e:p ?b) -> (?b e:q ?a)]", "Jena"),
        ("d", "Person(?p) ^ age(?p, ?a) -> Adult(?p)", "SWRL"),
        ("d", "parent(ann, bob).\nkin(X, Y) :- parent(X, Y).", "Prolog"),
        ("d.ttl", "PK\x03\x04\x14\x00", "ZIP"),
        ("d.ttl", "d.ttl".ljust(257, "\0") + "ustar\x0000", "tar"),
    ],
)
def test_a_file_of_another_kind_is_named(write, name, text, kind):
    with pytest.raises(rifxml.RifError, match=kind):
        rifxml.infer(NOTHING, data=write(name, text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('// note\n{"urn:p": 1}', "no comments"),
        ('```json\n{"urn:p": 1}\n```', "Markdown"),
        ('{"urn:p": [1, ]}', "comma"),
        ('{"urn:p": NaN}', "JSON-LD"),
        ('{"urn:p": "a', "ends too early"),
        (xml("", 'xmlns:r="a}b"').replace("rdf:RDF", "r:RDF"), "not valid RDF/XML|no graph"),
    ],
)
def test_a_slip_in_typing_is_named(write, text, cause):
    with pytest.raises(rifxml.RifError, match=cause):
        rifxml.infer(NOTHING, data=write("d.jsonld", text))


def test_an_iri_with_a_mark_of_direction_is_written_back(write):
    text = "<urn:a> <urn:p> <urn:b\u200e> .\n"
    assert rifxml.infer(NOTHING, data=write("d.nt", text)).to_nt() == text


def test_a_graph_that_quotes_a_query_is_not_taken_for_one(write):
    text = ttl('"""\nSELECT ?a {}""", "{ ?a } => { ?b }" ;\n<urn:p>')
    with pytest.raises(rifxml.RifError, match="d.ttl:4:.*not valid Turtle"):
        rifxml.infer(NOTHING, data=write("d.ttl", text))


SAMPLES = {
    "d.trig": '@prefix e: <urn:> .\ne:g {\n  e:a e:p "é"@en-GB ; # note\n    e:q 12 .\n}',
    "d.nq": '# note\n<urn:a> <urn:p> "é"@en-GB <urn:g> .\n<urn:a> <urn:q> <urn:b> _:g .',
    "d.jsonld": '{"@id": "urn:g",\n"@graph": [{"@id": "urn:a",\n"urn:p": "é", "urn:q": 12}]}',
    "d.rdf": xml("\n<e:p>é</e:p>\n<e:q>12</e:q>"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_and_line_ends_give_the_same_graph(write, name):
    path = write(name, text := SAMPLES[name])
    expected = rifxml.infer(NOTHING, data=path).to_nt()
    encodings = "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"
    variants = [text.replace("\n", end).encode() for end in ("\r\n", "\r")]
    variants += [text.encode(each) for each in encodings]
    for content in *variants, gzip.compress(codecs.BOM_UTF16_LE + text.encode("utf-16-le")):
        path.write_bytes(content)
        assert rifxml.infer(NOTHING, data=path).to_nt() == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_that_is_cut_inside_a_statement_is_never_taken_for_whole(tmp_path, name):
    whole, path = SAMPLES[name].encode(), tmp_path / name
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        try:
            said = rifxml.infer(NOTHING, data=path).diagnostics
        except rifxml.RifError as error:
            said = error.diagnostics
        assert said or (name == "d.nq" and whole[:size].rstrip().endswith(b" ."))
