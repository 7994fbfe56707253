"""`import`, and running other languages' rules as they are."""

import gzip
from pathlib import Path

import pytest
import rdflib
from importers import codes, imported, refusals
from support import EXAMPLES, ROOT

import rifxml
from conformance import imports, swrl_text
from conformance.engines import on_oxigraph
from conformance.trees import shape

SYNTAXES = ROOT / "conformance" / "syntaxes"
PEOPLE = EXAMPLES / "people.ttl"
EX = "@prefix ex: <http://example.org/e#> .\n"
TURTLE = imports.TURTLE.replace("\n", " ")


def test_the_rif_keeps_names_and_comments():
    rules = "# who is grown up\n[adult: (?who ex:age ?age) ge(?age, 18) -> (?who ex:is 'adult')]"
    assert imported(EX + rules).to_ps() == (
        "Document(\n"
        "  Prefix(ex <http://example.org/e#>)\n"
        "  Prefix(pred <http://www.w3.org/2007/rif-builtin-predicate#>)\n"
        "  Prefix(rule <urn:rifxml:rule:>)\n\n"
        "  Group(\n"
        "    # who is grown up\n"
        "    (* rule:adult *)\n"
        "    Forall ?who ?age (\n"
        '      ?who[ex:is -> "adult"] :- And(\n'
        "        ?who[ex:age -> ?age]\n"
        "        External(pred:numeric-greater-than-or-equal(?age 18))\n"
        "      )\n"
        "    )\n"
        "  )\n"
        ")\n"
    )


def test_each_syntax_of_swrl_gives_the_same_rif(tmp_path):
    graph = rdflib.Graph().parse(SYNTAXES / "adult.owl")
    for name, syntax in ("a.txt", "turtle"), ("a.nt", "nt"), ("a.jsonld", "json-ld"):
        graph.serialize(tmp_path / name, syntax, encoding="utf-8")
    (tmp_path / "a.owl.gz").write_bytes(gzip.compress((SYNTAXES / "adult.owx").read_bytes()))
    sources = [*SYNTAXES.iterdir(), *tmp_path.iterdir(), graph]
    first, *others = (rifxml.import_rules(each) for each in sources)
    assert (first.diagnostics, len(others)) == ([], 8)
    assert all(shape(each.to_xml()) == shape(first.to_xml()) for each in others)
    (tmp_path / "d.ttl").write_text(
        EX + "ex:ann a ex:Person ; ex:child ex:bob . ex:bob ex:age 20 ."
    )
    derived = rifxml.infer(first, data=tmp_path / "d.ttl", new=True).to_nt()
    assert derived == f'<{imports.EX}bob> <{imports.EX}title> "grown-up"@en-GB .\n'


def test_rules_with_one_name_stay_two_in_rdf():
    document = imported(EX + "[r: (?x ex:p ?y) -> (?x ex:q ?y)] [r: (?x ex:q ?y) -> (?x ex:s ?y)]")
    assert rifxml.compare(document, rifxml.loads(document.to_ttl()))
    assert 'rule:r-2[rdfs:label -> "r"]' in document.to_ps()


def test_variables_with_one_last_part_stay_two():
    rule = swrl_text.as_turtle("ex:p(?x, ?y) -> ex:q(?y, ?x)").replace("var:y", "ex:x")
    assert "?x2[ex:q -> ?x] :- ?x[ex:p -> ?x2]" in imported(TURTLE + rule).to_ps()


def test_a_disabled_rule_is_left_out_and_told():
    off = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> false"
    document = imported(PEOPLE.read_text().replace('"adult" ;', f'"adult" ; {off} ;'))
    assert "rule-disabled" in codes(document)
    assert "Forall" not in document.to_ps()
    assert "# Disabled in the source, and so left out: the rule adult." in document.to_ps()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (":A(?x) ->\n:B(?x) -> :C(?x)", 2),
        (":A(?x) ->\n  :B(?x)\n  ^ :C(?x)\n-> :A(:i)", 2),
        ("A(?x) ∧ p(?x, ?y)\r\n→ B(?y) # why\r\nS2: A(?x), value(?x, 1.5f) -> B(?x).", 2),
        ("age(?x, ?a), greaterThan(?a, 17) -> Adult(?x)", 1),
    ],
)
def test_where_a_typed_rule_ends(text, count):
    document = imported(text, base="http://example.org/e")
    assert len(document.tree.findall(".//{*}sentence")) == count
    assert "Prefix(e <http://example.org/e#>)" in document.to_ps()


@pytest.mark.parametrize(
    ("text", "place", "code", "said"),
    [
        (EX + "[(?x ex:p ?y)\n -> (?x ex:q)]", (3, 5), "syntax", "this has 2"),
        (EX + "[(?x ex:p ?y) -> (?x ex:q ?y)", (2, 30), "syntax", "the end of the file"),
        (EX + "[(?x ex:p 'a) -> (?x ex:q 1)]", (2, 11), "syntax", "never closed"),
        (EX + "[(?x ex:p ?y) -> (?x eh:q ?y)]", (2, 22), "unknown-prefix", "eh:"),
        (EX + "[(?x ex:p ?y) -> (?x ex:q ?z)]", (2, 18), "not-imported", "?z"),
        (EX + "[(?x ex:p ?y) lessthan(?y, 1) -> ]", (2, 15), "not-imported", "lessThan"),
        (EX + "-> (ex:a ex:p 'x'^^xsd:int) .", (2, 4), "invalid-literal", "xs:int"),
        (EX + "-> (ex:a ex:p '\x07') .", (2, 4), "not-imported", "U+0007"),
        (EX.strip() + " [-> (ex:a ex:p 1)]", (1, 1), "syntax", "line of its own"),
        ("-> (eg:a eg:p " + "f(" * 200 + "1" + ")" * 201 + ".", (1, 213), "limit", "deeper"),
        (
            EX + "[(?x ex:p ?y) -> (?x ex:q ?y)\n[-> (ex:a ex:p 1)]",
            (2, 1),
            "syntax",
            "never closed",
        ),
        (EX + "[(?x ex:p ?y) -> ] [(?x ex:p ?y) => ]", (2, 34), "syntax", "arrow is ->"),
        (EX + "[(?x ex:p ?y) lessThanOrEqual(?y, 1) -> ]", (2, 15), "not-imported", "write le"),
        ("[(?x :p ?y) -> (?x eg:q ?y)]", (1, 6), "unknown-prefix", "--base"),
        (EX + "ex:A(ex:i).\nex:B(?x) -> ex:C(?x).", (2, 11), "syntax", "no ->"),
        (EX + "ex:A(?x) -> ex:p(?x, “a”)", (2, 22), "syntax", "straight quotes"),
        (EX + "ex:a(?x, ?v) ^ swrl:equal(?v, 1) -> ex:A(?x)", (2, 16), "not-imported", "swrlb:"),
        ("A(?x) => B(?x)", (1, 7), "syntax", "arrow is ->"),
        ("Document(?x) -> B(?x)", (1, 1), "unknown-prefix", "--base"),
        ("A(?x) -> B(?x)", (1, 1), "unknown-prefix", "--base"),
        (EX + "ex:A(?x) ex:B(?x) -> ex:C(?x)", (2, 10), "syntax", "found ex:B"),
        (EX + "ex:p(?x, ?y) ^ length(?x, ?n) -> ex:A(?x)", (2, 16), "not-imported", "swrlb:length"),
        (EX + "'has part'(?x, ?y) -> ex:A(?x)", (2, 1), "syntax", "label"),
        (EX + "ex:a(?x, ?v) ^ swrlb:sin(?s, ?v) -> ex:A(?x)", (2, 16), "not-imported", "swrlb:sin"),
        (EX + "ex:A(?x) ˚ sqwrl:makeSet(?s, ?x) -> ex:A(?x)", (2, 12), "not-imported", "SQWRL"),
        (TURTLE + "\n\n[] a swrl:Imp ; swrl:body () .", (3, 1), "not-imported", "lacks swrl:head"),
        (
            TURTLE + "[] swrl:body _:l ; swrl:head () .\n_:l rdf:first 1 ; rdf:rest _:l .",
            (2, 1),
            "not-imported",
            "no end",
        ),
        (
            TURTLE
            + "[] swrl:body ([ swrl:classPredicate _:c ; swrl:argument1 ex:i ]) ; swrl:head () ."
            "\n_:c owl:complementOf _:c .",
            (2, 1),
            "limit",
            "circular",
        ),
        (TURTLE + "ex:a ex:p 1 .", (1, 1), "no-rules", "no rules"),
    ],
)
def test_an_error_has_its_place_and_its_cause(text, place, code, said):
    (found,) = refusals(text)
    assert ((found.line, found.column), found.code) == (place, code)
    assert said in found.message + found.hint


def test_a_graph_cannot_make_a_huge_rule_of_few_nodes():
    nodes = "".join(f"_:c{n} owl:unionOf (_:c{n + 1} _:c{n + 1}) ." for n in range(40))
    rule = "[] swrl:head () ; swrl:body ([ swrl:classPredicate _:c0 ; swrl:argument1 ex:i ]) ."
    assert [e.code for e in refusals(TURTLE + rule + nodes + "_:c40 owl:unionOf (ex:A) .")] == [
        "limit"
    ]


PARTLY = EX + (
    "[gone: (?x ex:p ?y) makeTemp(?t) -> (?x ex:banned ?t)]\n"
    "[relay: (?x ex:banned ?y) -> (?x ex:blocked ?y)]\n"
    "[grant: (?x ex:p ?y) noValue(?x ex:blocked) -> (?x ex:may ?y)]\n"
    "[refuse: (?x ex:p ?y) countLiteralValues(?x, ex:may, 0) -> (?x ex:denied ?y)]\n"
    "[apart: (?x ex:p ?y) noValue(?x ex:other) -> (?x ex:q ?y)]\n"
)


def test_partial_also_leaves_out_what_would_then_fire_wrongly(cli):
    assert cli("import", "a.rules", "-o", "out.rifps", files={"a.rules": PARTLY}).status == 1
    assert not Path("out.rifps").exists()
    done = cli("import", "a.rules", "--partial")
    assert (done.status, done.err.count("warning[rule-left-out]")) == (0, 3)
    assert [
        n for n in ("gone", "relay", "grant", "refuse", "apart") if f"rule:{n}" in done.out
    ] == ["relay", "apart"]
    assert "# The rule grant is left out: it negates" in done.out
    assert cli("import", "a.rules", "--partial", "--strict")[:2] == (1, "")
    assert "rifxml import --partial" in cli("infer", "a.rules").err


def test_includes_have_their_own_prefixes_and_places(cli):
    files = {
        "main.rules": EX + "@include <http://example.org/lib/more>.\n-> (ex:a ex:p ex:b) .",
        "lib/more.rules": "@prefix e: <http://example.org/e#>\n@include <../main.rules>\n"
        "[flip: (?x e:p ?y) -> (?y e:q ?x)]",
    }
    assert "--imports http://example.org/lib/=DIR" in cli("import", "main.rules", files=files).err
    mapped = "--imports", "http://example.org/lib/=lib"
    proof = cli("entails", "main.rules", "-e", "ex:b[ex:q -> ex:a]", "--why", *mapped).out
    assert "rule:flip at lib/more.rules:3" in proof
    assert "given at main.rules:3" in proof
    assert cli("import", "main.rules", "-o", "lib/more.rules", "--to", "ps", *mapped).status == 2
    wrong = {"lib/more.rules": "\n[(?x eg:p ?y) -> drop(0)]"}
    assert "lib/more.rules:2:18: error" in cli("import", "main.rules", *mapped, files=wrong).err


def test_an_ontology_runs_on_its_own_triples(cli):
    asked = "query", PEOPLE, "-e", "?p # ex:Adult"
    assert cli(*asked, "--profile", "owl-rl", "--strict") == (0, "?p\nex:ann\n", "")
    assert "needs-profile" in cli(*asked).err
    assert cli(*asked, "--profile", "owl-rl", "--data", PEOPLE).err == ""
    proof = cli("entails", PEOPLE, "-e", "ex:ann # ex:Adult", "--profile", "owl-rl", "--why").out
    assert f"rule:adult at {PEOPLE}:15" in proof
    assert f"given at {PEOPLE}:9" in proof
    assert "--profile owl-rl" in cli("import", PEOPLE).err


def test_a_document_keeps_its_triples_when_it_is_edited():
    document = rifxml.import_rules(PEOPLE)
    next(each for each in document.tree.iter("{*}Const") if each.text == "17").text = "5"
    assert [each["p"] for each in rifxml.query(document, "?p # ex:Adult").rows] == [
        "http://example.org/people#bob"
    ]


def test_the_facts_of_jena_rules_are_triples():
    document = imported(EX + "-> (ex:a rdf:type ex:A) . [(?x rdf:type ex:A) -> (?x rdf:type ex:B)]")
    assert rifxml.entails(document, "ex:a # ex:B")


def test_a_finding_of_the_run_points_into_the_source(cli):
    files = {
        "r.swrl": EX + "ex:a(?x, ?v)\n  ^ swrlb:add(?w, ?v, 1) -> ex:r(?x, ?w)",
        "d.ttl": EX + 'ex:i ex:a "one" .',
    }
    assert (
        "r.swrl:3:5: warning[undefined-value]"
        in cli("infer", "r.swrl", "--data", "d.ttl", files=files).err
    )


def test_an_or_of_each_type_warns_only_if_none_fits(write):
    rule = imported(EX + "ex:a(?x, ?v) ^ ex:b(?x, ?w) ^ swrlb:lessThan(?v, ?w) -> ex:A(?x)")
    data = EX + 'ex:i ex:a 1 ; ex:b 2 . ex:j ex:a "b" ; ex:b "a" .'
    assert codes(rifxml.infer(rule, data=write("d.ttl", data))) == []
    assert "undefined-value" in codes(
        rifxml.infer(rule, data=write("d.ttl", data + 'ex:i ex:b "c" .'))
    )


def test_axioms_in_owl_xml_are_told_to_be_unread(cli):
    axiom = '<SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf></Ontology>'
    files = {"a.owl": (SYNTAXES / "adult.owx").read_text().replace("</Ontology>", axiom)}
    assert "not read in OWL/XML" in cli("infer", "a.owl", "--profile", "owl-rl", files=files).err


def test_rules_that_are_given_as_data_are_told_to_be_unrun(cli):
    assert "SWRL rules in this data (1) are not run" in cli("infer", "--data", PEOPLE).err
    refused = cli("infer", "--data", "a.rules", files={"a.rules": PARTLY})
    assert (refused.status, "as RULES" in refused.err) == (1, True)
    assert "rifxml import" in cli("validate", "a.rules").out


def test_an_ontology_is_exported_with_its_facts(cli):
    triples = on_oxigraph(cli("export", PEOPLE, "--to", "sparql").out, "<urn:a:a> <urn:a:p> 1 .")
    assert ("<http://example.org/people#bob>", "http://example.org/people#age", 9) in triples
    assert not any("swrl" in str(each) for each in triples)
    assert "greater-than" in cli("export", PEOPLE, "--to", "html").out


def test_a_label_that_jena_cannot_hold_does_not_cost_the_rules():
    document = imported(PEOPLE.read_text() + 'ex:ann rdfs:label "Ann"@en, "a\\nb" .')
    result = rifxml.export(document, "jena")
    assert "greaterThan" in result.text
    assert any(
        "line break or a flawed term are not exported (2)" in str(e) for e in result.diagnostics
    )


def test_swrl_is_written_as_rdf_xml_by_the_ending(cli):
    for name in "a.owl", "a.ttl":
        assert cli("export", SYNTAXES / "adult.swrl", "--to", "swrl", "-o", name).status == 0
    graphs = rdflib.Graph().parse("a.owl", format="xml"), rdflib.Graph().parse("a.ttl")
    assert len(graphs[0]) == len(graphs[1]) > 30
    assert 'rule:adult[rdfs:label -> "adult"]' in cli("import", "a.owl").out
    assert cli("export", "a.ttl", "--to", "swrl", "-o", "b.nt").status == 2


@pytest.mark.parametrize("name", ["lessThanOrEqual", "equal", "notEqual"])
@pytest.mark.parametrize("other", ["?w", "1", '"a"'])
def test_a_comparison_goes_back_as_one_rule(name, other):
    rule = f"ex:a(?x, ?v) ^ ex:b(?x, ?w) ^ swrlb:{name}(?v, {other}) -> ex:A(?x) ^ ex:B(?x)"
    assert rifxml.export(imported(EX + rule), "swrl").text.count("swrl:Imp") == 1


def test_jena_gets_any_iri_and_any_quote():
    rule = r"""Forall ?x (?x[<urn:a:f(a,b)> -> "it's \\"^^<https://e.org/t>] :- ?x # <urn:a:A>)"""
    again = imported(rifxml.export(rifxml.loads(f"Group({rule})"), "jena").text)
    assert {"urn:a:f(a,b)", "it's \\"} <= {each.text for each in again.tree.iter("{*}Const")}


def test_wrong_calls(cli):
    with pytest.raises(rifxml.UsageError, match="unknown language"):
        imported("", language="prolog")
    with pytest.raises(rifxml.UsageError):
        rifxml.import_rules()
    assert cli("import", "a.rules", "-o", "a.owl", files={"a.rules": PARTLY}).status == 2
    assert "use convert" in cli("import", EXAMPLES / "family.rifps").err


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("age(?p, ?a) ^ greaterThanOrEquals(?a, 18) -> Adult(?p)", "swrlb:greaterThanOrEqual"),
        ("ok(?p, True) -> Adult(?p)", "is true"),
        ("ok(?who, true) -> Adult(who)", "?who"),
        ("age(?p, ?a), int(?a) -> Adult(?p)", "xsd:int"),
        ("(age some integer)(?p) -> Adult(?p)", "xsd:integer"),
    ],
)
def test_a_slip_in_typed_swrl_draws_a_warning(rule, said):
    (found,) = imported(rule, base=imports.EX).diagnostics
    assert (found.code, said in found.hint) == ("doubtful-source", True)


def test_an_arrow_in_a_comment_of_turtle_makes_no_text_of_it():
    assert "Forall" in imported(PEOPLE.read_text() + "ex:u a ex:B .# B -> C").to_ps()


def test_why_not_finds_the_rule_behind_a_membership(cli):
    said = cli("entails", PEOPLE, "-e", "ex:bob # ex:Adult", "--why").out
    assert "(9 17))  [fails in the rule rule:adult" in said


def test_an_export_keeps_the_spelling_of_the_ontologys_facts():
    document = imported(PEOPLE.read_text() + "ex:ann ex:height 10.0 . ex:bob ex:n 10 .")
    text = rifxml.export(document, "sparql").text
    assert ("ex:bob ex:n 10 " in text, '"10.0"^^xs:decimal' in text) == (True, True)


def test_axioms_that_have_no_effect_are_told(write):
    assert "needs-profile" in codes(rifxml.export(rifxml.import_rules(PEOPLE), "jena"))
    rules, data = imported(EX + "ex:B(?x) -> ex:C(?x)"), TURTLE + "ex:u a ex:A, owl:Thing ."
    assert codes(rifxml.infer(rules, data=write("d.ttl", data + "ex:u a ex:B ."))) == []
    axiom = write("d.ttl", data + "ex:A owl:equivalentClass ex:B .")
    assert "needs-profile" in codes(rifxml.infer(rules, data=axiom))
    assert codes(rifxml.infer(rules, data=axiom, profile="owl-rl")) == []


def test_the_rules_of_an_imported_ontology_are_told_to_be_left_out():
    text = PEOPLE.read_text() + "ex:o owl:imports <{}> ."
    assert "rules-elsewhere" in codes(rifxml.export(imported(text.format("urn:a:b")), "swrl"))
    of_protege = imported(text.format("http://swrl.stanford.edu/ontologies/3.3/swrla.owl"))
    assert codes(rifxml.infer(of_protege, profile="owl-rl")) == []


def test_a_comparison_of_any_type_goes_to_jena_with_a_warning():
    rule = "ex:a(?x, ?v) ^ ex:a(?y, ?w) ^ swrlb:greaterThan(?v, ?w) -> ex:p(?x, ?y)"
    result = rifxml.export(imported(EX + rule), "jena")
    assert "greaterThan(?v, ?w)" in result.text
    assert any("orders no strings" in each.message for each in result.diagnostics)


def test_swrl_declares_the_individuals_of_its_rules():
    text = rifxml.export(imported(EX + "ex:A(?x) -> ex:p(?x, ex:paris)"), "swrl").text
    assert "ex:paris a owl:NamedIndividual" in text


def test_swrl_refuses_a_property_whose_facts_have_both_kinds():
    rules = "_u[_p -> _v] _w[_p -> 1] Forall ?x ?y (?x[_q -> ?y] :- ?x[_p -> ?y])"
    with pytest.raises(rifxml.RifError, match="for literals too"):
        rifxml.export(
            rifxml.loads(f"Group({rules.replace('_', 'e:')})", prefixes={"e": "urn:e:"}), "swrl"
        )


def test_a_datatype_that_is_negated_twice_is_itself():
    assert (
        "is-literal-integer("
        in imported(EX + "ex:A(?x) -> (ex:a only (not xsd:integer))(?x)").to_ps()
    )
