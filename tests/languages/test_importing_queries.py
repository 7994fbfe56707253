"""Importing SPARQL, SHACL and N3, through the API and the commands."""

import pytest
import rdflib

import rifxml
from conformance import imports
from conformance.engines import by_value

SPARQL, TURTLE = (each.replace("\n", " ") for each in (imports.SPARQL, imports.TURTLE))
RULE = "[ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:r ; sh:object 1 ]"


def imported(text, **options):
    return rifxml.import_rules(text=text, **options)


def refusals(text, **options):
    with pytest.raises(rifxml.RifError) as caught:
        imported(text, **options)
    return caught.value.diagnostics


def codes(result):
    return [each.code for each in result.diagnostics]


def derives(rules, data, expected):
    assert imports.derived(imported(rules), data) == by_value(TURTLE + expected, "turtle")


def test_a_plain_query_is_a_plain_rule():
    query = "# Adults\nCONSTRUCT { ?p a ex:Adult } WHERE { ?p ex:age ?age FILTER(?age >= 18) }"
    assert imported(SPARQL + "\n" + query).to_ps().partition("Group(\n")[2] == (
        "    # Adults\n"
        "    Forall ?p ?age (\n"
        "      ?p[rdf:type -> ex:Adult] :- And(\n"
        "        ?p[ex:age -> ?age]\n"
        "        External(pred:numeric-greater-than-or-equal(?age 18))\n"
        "      )\n"
        "    )\n"
        "  )\n"
        ")\n"
    )


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("construct where { ?s ?p ?o }", "sparql"),
        ("# a -> b\nBASE <urn:a:> INSERT DATA { <a> <b> 1 }", "sparql"),
        (f"{TURTLE} ex:S sh:targetNode ex:i ; sh:rule {RULE} .", "shacl"),
        ("PREFIX : <urn:a:> { ?a <- :b ?c } => { ?a :d ?c } .", "n3"),
        ("{ ?a <urn:a:b> ?c } <= true .", "n3"),
    ],
)
def test_the_content_tells_the_language(text, language):
    assert imported(text).syntax == language


@pytest.mark.parametrize(
    ("text", "at", "says"),
    [
        ("CONSTRUCT { ?x ex:q ?y }\nWHERE { ?x ex:p ?y ?z }", (2, 20), "found ?z"),
        ("CONSTRUCT { ?x ex:q ?y }\nWHERE { ?x no:p ?y }", (2, 12), "no: is not declared"),
        ('CONSTRUCT { ?x ex:q ?y }\n{ ?x ex:p "a }', (2, 11), "never closed"),
        ("CONSTRUCT { ?x ex:q ?y }\n{ ?x ex:p ?y BIND(1 AS ?y) }", (2, 18), "a new variable"),
        ("CONSTRUCT { ?x ex:q ?y }\n{ FILTER(STRLENGTH(?y)) }", (2, 10), "STRLENGTH"),
        ("CONSTRUCT { ?x ex:q ?y }\n{ << ?x ex:p ?y >> ex:q 1 }", (2, 3), "RDF 1.2"),
        ("\nCONSTRUCT { ?x ex:q+ ?y } { ?x ex:p ?y }", (2, 1), "no paths"),
        ("\nINSERT DATA { ?x ex:q 1 }", (2, 1), "cannot have a variable"),
        ("\nCONSTRUCT { ?x ex:q ?y } { { SELECT ?x ?y {} GROUP BY ?x } }", (2, 30), "not grouped"),
        ("{ ?x ex:p ?y } => { ?x ex:q ?y } .\n{ ?x ex:p ?y } => { ?x q ?y } .", (2, 24), "q is no"),
        ("{ ?x ex:p ?y .\n ?y math:sine ?z } => { ?x ex:q ?z } .", (2, 2), "math:sine"),
    ],
)
def test_an_error_stands_at_its_place(text, at, says):
    (error,) = refusals(SPARQL + text)
    assert ((error.line, error.column), says in error.message) == (at, True), error


@pytest.mark.parametrize("quotes", ['"""', "'''"])
def test_an_error_in_a_shapes_query_stands_inside_the_string(quotes):
    query = 'CONSTRUCT { $this ex:r "\\t\\u00e9" }\n{ BIND(\\"\\\\t\\" AS ?t) BIND(RAND() AS ?r) }'
    shape = f"ex:S sh:targetNode ex:i ;\n sh:rule [ sh:construct {quotes}{query}{quotes} ] ."
    (error,) = refusals(TURTLE + shape)
    assert (error.line, error.column) == (3, query.split("\n")[1].index("RAND") + 1)


def test_partial_leaves_out_what_negates_a_refused_rule():
    rules = """INSERT { ?x a ex:A } WHERE { ?x ex:p ?y FILTER(RAND() < 1) } ;
    INSERT { ?x a ex:B } WHERE { ?x ex:p ?y FILTER NOT EXISTS { ?x a/rdfs:subClassOf* ex:A } } ;
    INSERT { ?x a ex:C } WHERE { ?x ex:p ?y FILTER NOT EXISTS { ?x ex:q ?y } }"""
    document = imported(SPARQL + rules, partial=True)
    assert codes(document).count("rule-left-out") == 2
    assert imports.derived(document, "ex:i ex:p 1 .") == by_value(TURTLE + "ex:i a ex:C .", "ttl")


def test_helpers_of_two_imports_do_not_mix_and_do_not_show(cli):
    files = {
        f"{name}.rq": f"CONSTRUCT {{ ?x <urn:a:{name}> ?y }} {{ ?x <urn:{name}:p>+ ?y }}"
        for name in "bc"
    }
    files["d.nt"] = "<urn:i> <urn:b:p> <urn:j> .\n<urn:j> <urn:c:p> <urn:k> ."
    assert cli("import", "c.rq", "-o", "c.rifps", files=files).status == 0
    said = cli("infer", "b.rq", "--data", "c.rifps", "--data", "d.nt", "--new").out
    assert (said.count("->"), "helper" in said) == (2, False)


def test_many_optionals_make_few_rules():
    heads = " ".join(f"?x ex:r{n} ?v{n} ." for n in range(30))
    optionals = " ".join(f"OPTIONAL {{ ?x ex:p{n} ?v{n} }}" for n in range(30))
    query = f"{SPARQL} CONSTRUCT {{ {heads} }} WHERE {{ ?x a ex:A {optionals} }}"
    assert imported(query).to_ps().count(":-") == 30
    (error,) = refusals(query.replace("?x ex:r", "_:new ex:r"))
    assert error.code == "limit"


def test_each_solution_has_a_node_of_its_own(write):
    query = (
        "CONSTRUCT { [] a ex:New } WHERE { { ?x ex:p ?y } UNION { ?x ex:p ?y } VALUES ?n { 1 1 } }"
    )
    data = write("d.ttl", TURTLE + "ex:i ex:p 1, 2 .")
    assert len(rifxml.infer(imported(SPARQL + query), data=data, new=True).to_graph()) == 8


def test_a_default_with_two_values_is_not_decided():
    rule = "INSERT { ?x ex:a ?v } WHERE { ?x ex:b ?v FILTER NOT EXISTS { ?x ex:a [] } }"
    derives(SPARQL + rule, "ex:i ex:b 1 . ex:j ex:b 1, 2 ; ex:a 2 .", "ex:i ex:a 1 .")
    assert imports.derived(imported(SPARQL + rule), "ex:i ex:b 1, 2 .") is None


def test_a_select_beside_rules_is_left_out_with_a_warning():
    document = imported(SPARQL + "SELECT * { ?s ?p ?o } CONSTRUCT { ?s a ex:A } { ?s ex:p ?o }")
    assert (codes(document), document.to_ps().count(":-")) == (["rule-left-out"], 1)


def test_a_rule_that_can_never_fire_is_told():
    assert codes(imported(SPARQL + "CONSTRUCT { ?s ex:q ?typo } { ?s ex:p ?o }")) == [
        "doubtful-source"
    ]
    assert codes(imported(TURTLE + f"ex:S sh:rule {RULE} .")) == ["doubtful-source"]


def test_shapes_run_on_their_own_classes_and_say_what_is_not_run(cli):
    shapes = f"""ex:S sh:targetClass ex:A ; sh:rule {RULE} . ex:B rdfs:subClassOf ex:A .
    ex:Other a sh:NodeShape ; sh:targetClass ex:A ; sh:nodeKind sh:Literal ."""
    files = {"s.ttl": TURTLE + shapes, "d.ttl": TURTLE + "ex:i a ex:B ."}
    done = cli("entails", "s.ttl", "--data", "d.ttl", "-e", "ex:i[ex:r -> 1]", "--why", files=files)
    assert done.out.startswith("yes") and "s.ttl:1" in done.out
    assert "shapes with no rule are not imported (1)" in done.err
    assert "SHACL rules in this data" in cli("infer", "--data", "s.ttl").err


def test_shapes_come_from_an_rdflib_graph_too():
    graph = rdflib.Graph().parse(data=TURTLE + f"ex:S sh:targetNode ex:i ; sh:rule {RULE} .")
    assert rifxml.entails(rifxml.import_rules(graph), "ex:i[ex:r -> 1]").answer == "yes"


def test_a_graph_gives_swrl_and_shacl_unless_one_is_named():
    swrl = imports.swrl_text.as_turtle("ex:A(?x) -> ex:B(?x)")
    text = TURTLE + swrl + f"ex:S sh:targetClass ex:B ; sh:rule {RULE} ."
    derives(text, "ex:i a ex:A .", "ex:i a ex:B ; ex:r 1 .")
    assert "rule-left-out" in codes(imported(text, language="shacl"))


def test_a_prefix_that_sh_prefixes_lacks_is_the_files():
    rule = 'sh:rule [ sh:construct "CONSTRUCT { $this ex:r 1 } {}" ]'
    text = TURTLE + f"ex:S sh:targetNode ex:i ; {rule} ."
    assert codes(imported(text)) == ["doubtful-source"]
    derives(text, "", "ex:i ex:r 1 .")


def test_a_backward_rule_that_needs_its_arguments_answers_questions():
    rules = """{ 0 ex:factorial 1 } <= true . { ?n ex:factorial ?f } <= { ?n math:greaterThan 0 .
    (?n 1) math:difference ?m . ?m ex:factorial ?g . (?n ?g) math:product ?f } ."""
    assert rifxml.query(imported(TURTLE + rules), "5[ex:factorial -> ?f]", timeout=9).rows == [
        {"f": 120}
    ]


def test_a_list_that_facts_spell_out_is_a_list():
    facts = "ex:i ex:a _:l . _:l rdf:first 1 ; rdf:rest [ rdf:first 2 ; rdf:rest rdf:nil ] ."
    document = imported(TURTLE + facts + "{ ?x ex:a ?l . ?l math:sum ?s } => { ?x ex:r ?s } .")
    assert rifxml.query(document, "ex:i[ex:r -> ?s]").rows == [{"s": 3}]


def test_a_broken_n3_constraint_is_found_by_check(cli):
    files = {"r.n3": TURTLE + "ex:i a ex:A .\n{ ?x a ex:A } => false ."}
    done = cli("check", "r.n3", files=files)
    assert done.status == 1 and "r.n3:2" in done.out + done.err
