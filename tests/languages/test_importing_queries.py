"""Importing SPARQL, SHACL and N3, through the API and the commands."""

import pytest
import rdflib
from importers import codes, imported, refusals

import rifxml
from conformance import imports
from conformance.engines import by_value

SPARQL, TURTLE = (each.replace("\n", " ") for each in (imports.SPARQL, imports.TURTLE))
RULE = "[ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:r ; sh:object 1 ]"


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


def shape(rule, more=""):
    return f"{TURTLE} ex:S sh:targetClass ex:A ; sh:rule [ {rule} ] . {more}"


def giving(value):
    return f"sh:subject sh:this ; sh:predicate ex:r ; sh:object {value}"


def function(body, more=""):
    return f"ex:f sh:parameter [ sh:path ex:a {more} ], [ sh:path ex:b ] ; {body} ."


COUNTED = "(?y { %s } ?l) log:collectAllIn [] . ?l"


@pytest.mark.parametrize(
    ("rules", "data", "expected"),
    [
        # A negation's own variable has the name of one in the head.
        (
            SPARQL + "INSERT { ?s ex:r ?o } WHERE { ?s a ex:A MINUS { ?s ex:r ?o } ?s ex:p ?o }",
            "ex:i a ex:A ; ex:r ex:old ; ex:p ex:new . ex:j a ex:A ; ex:p ex:new .",
            "ex:j ex:r ex:new .",
        ),
        (
            TURTLE
            + "{ %s math:sum ?n } => { ex:i ex:r ?n } ." % (COUNTED % "(5 5 2) list:member ?y"),
            "",
            "ex:i ex:r 12 .",
        ),
        (
            TURTLE
            + "{ ex:i ex:a ?k . %s list:length ?n } => { ex:i ex:r ?n } ."
            % (COUNTED % "?y list:in ?k"),
            "ex:i ex:a (1 1 2) .",
            "ex:i ex:r 3 .",
        ),
        (
            TURTLE + "{ %s math:sum ?n } => { ex:i ex:r ?n } ." % (COUNTED % "ex:i ex:a ?y"),
            'ex:i ex:a "1", 2 .',
            "ex:i ex:r 3 .",
        ),
        (
            TURTLE + "{ ?x ex:a [ math:sum ?n ] } => { ?x ex:r ?n } .",
            'ex:i ex:a ("1" 2) . ex:j ex:a (1 ex:k) . ex:k ex:a (1 "x") .',
            "ex:i ex:r 3 .",
        ),
        (TURTLE + '{ ("ba" "a") string:scrape ?y } => { ex:i ex:r ?y } .', "", ""),
        (
            shape(
                'sh:construct "CONSTRUCT { $this ex:r ?r } { BIND(ex:f(1, 1 / 0) AS ?r) }"',
                function('sh:select "SELECT (COALESCE($b, $a) AS ?r) {}"'),
            ),
            "ex:i a ex:A .",
            "",
        ),
    ],
)
def test_what_follows(rules, data, expected):
    derives(rules, data, expected)


def test_a_backward_rule_counts_nothing_as_zero():
    rules = "{ ?x ex:count ?n } <= { %s list:length ?n } . ex:j ex:p 1 ." % (COUNTED % "?x ex:p ?y")
    for node, count in ("i", 0), ("j", 1):
        answers = rifxml.query(imported(TURTLE + rules), f"ex:{node}[ex:count -> ?n]", timeout=9)
        assert answers.rows == [{"n": count}]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (
            SPARQL + "CONSTRUCT { ?n ex:r ?z } { ?s ex:q ?o BIND(BNODE() AS ?n) ?o ex:p ?z }",
            "BNODE",
        ),
        (shape(giving("[]")), "a node expression with no property"),
        (shape(giving("[ ex:f (1 2) ]"), function('sh:ask "ASK {}"', "; sh:order 1")), "sh:order"),
        (shape(giving("[ ex:f (1 2) ]"), function('sh:ask "ASK {} VALUES ?a { 5 }"')), "ex#f"),
        (shape(giving("1 ; sh:condition [ sh:mincount 1 ]")), "did you mean sh:minCount"),
        (SPARQL + "INSERT\u00a0{ ex:i ex:r 1 } WHERE {}", "U+00A0"),
    ],
)
def test_what_is_refused(text, says):
    (error,) = refusals(text, language="sparql" if "PREFIX" in text else None)
    assert says.replace("ex#", "e#") in error.message + error.hint


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (
            SPARQL + "CONSTRUCT { ?p ex:q ?a ; ex:r ?lsat } { ?p ex:a ?a ; ex:b ?last }",
            "mean ?last",
        ),
        (SPARQL + "CONSTRUCT { ?p a ex:A } { ?p ex:a [] FILTER(!BOUND(?b)) }", "binds ?b"),
        (SPARQL + "CONSTRUCT { ex:i ex:r ?n } { SELECT (COUNT(*) AS ?n) { ?s ex:a ?v } }", "1.0"),
        (shape(giving("1 ; sh:conditon [ sh:class ex:B ]")), "mean sh:condition"),
        (shape(giving("sh:This")), "mean sh:this"),
        (shape(giving(1), "ex:S sh:condition [ sh:class ex:B ] ."), "no effect on a shape"),
        (shape(giving(1), f"ex:R {giving(2)} ."), "no shape has the rule"),
        (shape(giving(1), 'ex:S sh:targetClass "ex:B" .'), "is a literal"),
        # The order of rules counts only within their shape.
        (
            shape(
                giving("[ sh:path ex:q ] ; sh:order 2"),
                f"ex:T sh:targetClass ex:A ; sh:rule [ {giving(1).replace('ex:r', 'ex:q')} ] .",
            ),
            "runs each rule once",
        ),
        (shape(giving(1), "{ ?x a ex:A } => { ?x a ex:B } ."), "SHACL rules in this N3"),
        ("{ ?a <https://www.w3.org/2000/10/swap/math#lessThan> ?b } => false .", "its namespace"),
    ],
)
def test_what_is_warned_of(text, says):
    assert any(says in each.message + each.hint for each in imported(text).diagnostics)


def test_partial_knows_that_a_list_has_triples():
    rules = """{ ?s ex:p ?o . "x" math:sin ?h } => { ?s ex:q (?o) } .
    { ?s a ex:A . [] log:notIncludes { ?l rdf:first 1 } } => { ?s a ex:B } ."""
    assert codes(imported(TURTLE + rules, partial=True)).count("rule-left-out") == 2


def test_many_fallbacks_make_one_rule():
    optionals = " ".join(f"OPTIONAL {{ ?x ex:p{n} ?v{n} }}" for n in range(15))
    parts = ", ".join(f'COALESCE(?v{n}, "")' for n in range(15))
    where = f'?x a ex:A {optionals} BIND(CONCAT("a", {parts}) AS ?r)'
    query = f"{SPARQL} CONSTRUCT {{ ?x ex:r ?r }} WHERE {{ {where} }}"
    assert imported(query).to_ps().count(":-") == 1
    data = 'ex:i a ex:A ; ex:p2 "b" ; ex:p9 "c", "d" . ex:j a ex:A . ex:k a ex:A ; ex:p3 1 .'
    derives(query, data, 'ex:i ex:r "abc", "abd" . ex:j ex:r "a" .')


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("r.n3", shape(giving(1))),
        ("r.n3", TURTLE + "{ ?x a ex:A } # if\n => # then\n { ?x ex:r 1 } ."),
        ("r.n3", TURTLE + "{ ?x ex:r 1 } is log:implies of { ?x a ex:A } ."),
        (
            "r",
            TURTLE + "{ ?x a ex:A } <http://www.w3.org/2000/10/swap/log#implies> { ?x ex:r 1 } .",
        ),
        ("r.n3", TURTLE + "{} => { ex:i ex:r 1 } ."),
        ("r.rq", SPARQL + "CONSTRUCT { ex:i ex:r 1 } WHERE {}"),
    ],
)
def test_rules_run_as_they_are(cli, name, text):
    files = {name: text, "d.ttl": TURTLE + "ex:i a ex:A ."}
    assert "ex:i[ex:r -> 1]" in cli("infer", name, "--data", "d.ttl", "--new", files=files).out


def test_the_helpers_rules_pass_a_strict_run(cli):
    files = {"r.rq": SPARQL + "CONSTRUCT { ?x ex:r ?y } { ?x ex:p+ ?y }"}
    assert cli("import", "r.rq", "-o", "r.rifps", files=files).status == 0
    assert cli("infer", "r.rifps", "--strict").status == 0
