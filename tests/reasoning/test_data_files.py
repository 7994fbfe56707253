"""Data as it is published: datasets, folders, JSON-LD's contexts and owl:imports."""

import gzip
import json
import os
from pathlib import Path

import pytest
import rdflib
from rdflib.compare import isomorphic
from support import EX, read, turtle

import rifxml

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
NS, NOTHING = EX["ex"], read("Group()")
DATASET = turtle("""
ex:a ex:p _:x, "é"@en-GB .
ex:g { _:x ex:q 1 . ex:a ex:p _:x }
GRAPH _:h { _:x ex:r ( 2 ) }""")


def union(dataset):
    graph = rdflib.Graph()
    graph += (quad[:3] for quad in dataset.quads())
    return graph


@pytest.mark.parametrize("syntax", ["trig", "nquads", "json-ld", None])
def test_a_dataset_is_the_union_of_its_graphs(write, syntax):
    dataset = rdflib.Dataset().parse(data=DATASET, format="trig")
    data = write("data", dataset.serialize(format=syntax)) if syntax else dataset
    facts = rifxml.infer(NOTHING, data=data)
    assert isomorphic(facts.to_graph(), union(dataset))
    assert "@en-GB" in facts.to_nt()
    assert facts.diagnostics == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d", "{ <urn:a> <urn:p> 1 }\n<urn:g> {\n<urn:a> <urn:p> <urn:b> }"),
        ("d", "<urn:g> { [] <urn:p> 1 }\n\n<urn:a> <urn:p> <urn:b> ."),
        ("d.ttl", "[] <urn:p> 1 .\nGRAPH <urn:g> {\n<urn:a> <urn:p> <urn:b> }"),
        ("d", '_:a <urn:p> "1" .\n# none\n<urn:a> <urn:p> <urn:b> <urn:g> .'),
        ("d.nq", '<urn:a b> <urn:p> "1" _:g .\n\n<urn:a> <urn:p> <urn:b> <urn:g> .'),
        ("d", '[{"urn:p": 1}, {"@graph":\n[{"@id": "urn:a", "urn:p":\n{"@id": "urn:b"}}]}]'),
    ],
)
def test_a_proof_cites_the_line_in_a_compressed_dataset(tmp_path, name, text):
    (data := tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    (step,) = rifxml.entails(NOTHING, "<urn:a>[<urn:p> -> <urn:b>]", data=data, why=True).proof
    assert (step.file, step.line) == (str(data), 3)


def test_rules_may_be_in_a_named_graph():
    rules = read("Group(ex:p(1))")
    quads = rules.to_nt().replace(" .\n", " <urn:g> .\n")
    assert rifxml.compare(rifxml.loads(quads), rules).same


def infer(cli, *arguments, files):
    return cli("infer", "r.rifps", "--to", "nt", *arguments, files={"r.rifps": "Group()"} | files)


def test_a_folder_is_read_in_order_and_says_what_it_skips(cli):
    files = {
        "in/z.nt": "_:x <urn:p> <urn:z> .",
        "in/m/n.nq.gz": gzip.compress(b"_:x <urn:p> <urn:n> <urn:g> ."),
        "in/a.json": '{"@context": "context.jsonld", "@id": "_:x", "p": {"@id": "urn:a"}}',
        "in/context.jsonld": '{"@context": {"p": "urn:p"}}',
        "elsewhere/f.rifps": "Group(<urn:f>[<urn:p> -> <urn:f>])",
        **dict.fromkeys(("in/README", "in/.git/x.ttl", "in/._z.nt", "in/catalog-v001.xml"), "?"),
        **dict.fromkeys(("in/t.csv", "in/package.json", "in/.hidden.ttl"), "{}"),
    }
    Path("in").mkdir()
    os.symlink("../elsewhere", "in/linked")
    os.symlink(".", "in/circle")
    os.mkfifo("in/pipe.nt")
    outcome = infer(cli, "--data", "in", "--data", "in/m", files=files)
    subjects, values = zip(*(line.split()[::2] for line in outcome.out.splitlines()), strict=True)
    assert (len(set(subjects)), values) == (4, ("<urn:f>", "<urn:a>", "<urn:n>", "<urn:z>"))
    assert outcome.err.count("warning") == 1
    assert "4 files" in outcome.err
    assert "in/.hidden.ttl, in/package.json, in/pipe.nt, in/t.csv" in outcome.err


def test_the_rules_in_a_folder_of_data_are_not_taken_twice(write):
    rules = write("in/r.rifps", "Document(Group(_p(_a)))")
    write("in/d.nt", "<urn:a> <urn:p> <urn:b> .")
    assert len(rifxml.infer(rifxml.load(rules), data=rules.parent)) == 2


def test_a_folder_with_no_data_is_refused(cli):
    outcome = infer(cli, "--data", "in", files={"in/t.csv": "a,b"})
    assert (outcome.status, "holds no RDF" in outcome.err, "t.csv" in outcome.err) == (
        2,
        True,
        True,
    )


SITE = "http://example.org/site/"


@pytest.mark.parametrize(
    "context",
    [
        SITE + "all",
        [{"n": "urn:other"}, SITE + "all.jsonld"],
        {"@version": 1.1, "@import": SITE + "terms"},
        {"@version": 1.1, "knows": {"@id": NS + "knows", "@context": "lib/all"}},
    ],
)
def test_a_context_is_found_as_an_import_is(write, context):
    terms = {"n": NS + "n", "knows": NS + "knows"}
    folder = write("lib/terms.json", json.dumps({"@context": terms}, indent=1)).parent
    write("lib/all.jsonld", '{"@context": [{"@base": "urn:wrong:"}, "terms"]}')
    nodes = '"@id": "urn:a",\n"knows": {"@id": "b",\n"n": 1}'
    data = write("d.jsonld", f'{{"@context": {json.dumps(context)},\n{nodes}}}')
    formula = f"<{data.with_name('b').as_uri()}>[ex:n -> 1]"
    result = rifxml.entails(NOTHING, formula, data=data, imports={SITE: folder}, why=True)
    assert (result.answer, result.diagnostics, result.proof[0].line) == ("yes", [], 4)


@pytest.mark.parametrize(
    ("context", "more", "cause"),
    [
        ('{"@context": "c.jsonld"}', "", "refers to itself"),
        ('{"@context": "https://example.org/c"}', "", "--imports https://example.org/c=FILE"),
        ('{"name": "urn:n"}', "", "c.jsonld:1:1: error[rdf-syntax]: this is no context"),
        ('{"@context":\n{', "", "c.jsonld:2:2"),
        (
            '{"@context": {}}',
            ', "urn:p": {"@type": "@json", "@value": {"@context": "c"}}',
            "literal",
        ),
    ],
)
def test_a_context_that_cannot_serve_is_named(cli, context, more, cause):
    files = {"d.jsonld": f'{{"@context": "c.jsonld"{more}}}', "c.jsonld": context}
    outcome = infer(cli, "--data", "d.jsonld", files=files)
    assert (outcome.status, cause in outcome.err) == (1, True), outcome.err


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


ONTOLOGIES = {
    "in/d.ttl": turtle(
        f"<{SITE}d> owl:imports <{SITE}dogs/1> . <{SITE}dogs/1> a owl:Ontology . ex:rex a ex:Dog ."
    ),
    "lib/dogs/1.ttl": turtle(
        f"<{SITE}dogs> owl:versionIRI <{SITE}dogs/1>; owl:imports <{SITE}d>, <{SITE}pets#> ."
        "ex:Dog rdfs:subClassOf ex:Pet ."
    ),
    "lib/pets.nt.gz": gzip.compress(
        turtle(
            f"<{SITE}pets> a owl:Ontology; owl:imports <{SITE}dogs> ."
            "ex:Pet rdfs:subClassOf ex:Animal ."
        ).encode()
    ),
}
BY_NAME = f"""<group xml:base="../lib/"><uri name="{SITE}dogs/1" uri="gone.owl"/>
<uri name="{SITE}dogs/1" uri="dogs/%31.ttl"/></group>
<uri name="{SITE}pets" uri="../lib/pets.nt.gz"/>"""
BY_START = f'<rewriteURI uriStartString="{SITE}" rewritePrefix="../lib/"/>'


def is_animal(cli, *arguments, files):
    question = "-e", f"<{NS}rex> # <{NS}Animal>"
    files = {"r.rifps": "Group()"} | files
    return cli("entails", "r.rifps", "--data", "in/d.ttl", *question, *arguments, files=files)


@pytest.mark.parametrize(
    ("arguments", "entries"),
    [(["--data", "lib"], ""), (["--imports", SITE + "=lib"], ""), ([], BY_NAME), ([], BY_START)],
)
def test_owl_imports_are_followed_in_a_circle(cli, arguments, entries):
    files = ONTOLOGIES | {"in/catalog-v001.xml": catalog(entries)}
    outcome = is_animal(cli, "--profile", "owl-rl", *arguments, files=files)
    assert outcome == (0, "yes\n", "")


def test_owl_imports_mean_nothing_under_another_profile(cli):
    outcome = is_animal(cli, "--profile", "rdfs", "--imports", SITE + "=lib", files=ONTOLOGIES)
    assert outcome == (1, "no\n", "")


def test_a_relative_import_stays_inside_the_folder_of_its_file(cli):
    files = {
        "in/d.ttl": turtle("<> owl:imports <sub/dogs>,\n<../pets.ttl> . ex:rex a ex:Dog ."),
        "in/sub/dogs.ttl": turtle("ex:Dog rdfs:subClassOf ex:Pet ."),
        "pets.ttl": turtle("ex:Pet rdfs:subClassOf ex:Animal ."),
    }
    outcome = is_animal(cli, "--profile", "owl-rl", files=files)
    assert (outcome.out, outcome.err.count("warning")) == ("no\n", 1)
    assert "in/d.ttl:2:1: warning[owl-import-missing]" in outcome.err
    assert is_animal(cli, "--profile", "owl-rl", "--data", "pets.ttl", files=files) == (
        0,
        "yes\n",
        "",
    )


def test_an_imported_graph_has_its_imports_followed(cli):
    profile = "http://www.w3.org/ns/entailment/OWL-Direct"
    files = ONTOLOGIES | {"r.rifps": f"Document(Import(<lib/pets.nt> <{profile}>))"}
    mapping = f"{SITE}dogs=lib/dogs/1.ttl"
    assert is_animal(cli, "--imports", mapping, files=files).out == "yes\n"


@pytest.mark.parametrize(
    "output", ["in/d.ttl", "lib/pets.nt.gz", "in/catalog-v001.xml", "lib/c.jsonld"]
)
def test_the_output_replaces_no_file_that_is_read(cli, output):
    files = ONTOLOGIES | {
        "in/catalog-v001.xml": catalog(BY_NAME),
        "in/j.jsonld": '{"@context": "../lib/c", "urn:p": 1}',
        "lib/c.jsonld": '{"@context": {}}',
    }
    outcome = infer(cli, "--data", "in", "--profile", "owl-rl", "-o", output, files=files)
    assert (outcome.status, "would replace the input" in outcome.err) == (2, True)
    assert Path(output).read_bytes() in (files[output], str(files[output]).encode())


@pytest.mark.parametrize("label", ["_:Ann Lee", "_:person/1", "_:p#2", "_:x@y.org", "_:a-b"])
def test_json_ld_takes_any_label_for_a_blank_node(save, label):
    node = f'{{"@id": "{label}", "urn:age": 3}}'
    text = f'{{"@id": "{label}g", "@graph": {{"@id": "urn:a", "urn:knows": {node}}}}}'
    question = "Exists ?x (And(<urn:a>[<urn:knows> -> ?x] ?x[<urn:age> -> 3]))"
    result = rifxml.entails(None, question, data=save(text, "d.jsonld"), why=True)
    assert (result.answer, result.diagnostics) == ("yes", [])


def test_a_mention_of_an_ontology_is_not_that_ontology(save):
    stub = '<urn:b> a owl:Ontology; rdfs:label "B" .'
    data = save(turtle(f"<urn:a> owl:imports <urn:b> . {stub} ex:rex a ex:Dog ."))
    named = {"urn:b": save(turtle("ex:Dog rdfs:subClassOf ex:Animal ."), "b.ttl")}
    result = rifxml.entails(None, "ex:rex # ex:Animal", data=data, profile="owl-rl")
    assert [each.code for each in result.diagnostics] == ["owl-import-missing"]
    data = [data, save(turtle(stub), "c.ttl")]
    assert rifxml.entails(None, "ex:rex # ex:Animal", data=data, profile="owl-rl", imports=named)


def test_conclusions_are_not_written_among_the_data(cli):
    outcome = cli(
        "infer", "--data", "in", "-o", "in/out.ttl", files={"in/a.nt": "<a:a> <a:a> <a:a> ."}
    )
    assert outcome.status == 2 and "would become part of the data" in outcome.err


def test_a_second_file_after_one_data_option_is_named(cli):
    files = {"a.nt": "<a:a> <a:a> <a:a> .", "b.nt": "<a:a> <a:a> <a:b> ."}
    for more in ["infer"], ["query", "-e", "?x # ?c"]:
        assert "put --data before each" in cli(*more, "--data", *files, files=files).err
