"""RIF in RDF: what is written comes back, other tools' variants are read, and faults are named."""

import pytest
import rdflib
from generation import trees
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from rdflib.compare import isomorphic
from support import EXAMPLES, RIF, XS, read, refusal

import rifxml
from conformance.trees import shape

HEAD = f"""@prefix : <{RIF}> . @prefix xs: <{XS}> . @prefix ex: <http://example.org/e#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""
P = '[ a :Const ; :constIRI "http://example.org/e#p"^^xs:anyURI ]'
X = '[ a :Var ; :varname "x" ]'
ATOM = f"[ a :Atom ; :op {P} ]"


def comments(document):
    found = etree.XML(document.to_xml().encode()).xpath("//comment()")
    return sorted(line.strip() for each in found for line in (each.text or "").strip().split("\n"))


@pytest.mark.parametrize("dialect", [None, "fld", "bld", "core", "prd", "caspd", "clpwd"])
@settings(max_examples=settings.default.max_examples // 3)
@given(data=st.data())
def test_a_generated_tree_survives_each_form(dialect, data):
    xml = data.draw(trees(dialect, comments=True))
    document = rifxml.loads(xml)
    for text in document.to_ttl(), document.to_nt():
        again = rifxml.loads(text)
        assert shape(again.to_xml()) == shape(xml), text
        assert comments(again) == comments(document), text
        assert again.diagnostics == []
        assert again.format() == text
    assert shape(rifxml.from_graph(document.to_graph()).to_xml()) == shape(xml)


@pytest.mark.filterwarnings("ignore:Assertions on")
@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml", "json-ld"])
@pytest.mark.parametrize("name", ["discounts.rifps", "restock.rifps", "game.rifps"])
def test_rdflib_reads_our_turtle_and_we_read_what_it_writes(name, syntax):
    document = rifxml.load(EXAMPLES / name)
    graph = rdflib.Graph().parse(data=document.to_ttl(), format="turtle")
    assert len(graph) == len(document.to_graph())
    again = rifxml.loads(graph.serialize(format=syntax, max_depth=100))
    assert rifxml.compare(document, again).differences == []


def test_the_graph_is_that_of_the_mapping():
    text = """(* ex:d *) Document(Import(<urn:a:g> <urn:a:p>) Group(
      Forall ?x (ex:p(a -> ?x) :- And(?x[_k -> "a"@en] Or()))))"""
    expected = f"""{HEAD} ex:d a :Document ;
      :directives ( [ a :Import ; :location "urn:a:g" ; :profile "urn:a:p" ] ) ;
      :payload [ a :Group ; :sentences ( [ a :Forall ; :vars ( {X} ) ; :formula [ a :Implies ;
        :then [ a :Atom ; :op {P} ;
          :namedargs ( [ a :NamedArg ; :argname "a" ; :argvalue {X} ] ) ] ;
        :if [ a :And ; :formulas (
          [ a :Frame ; :object {X} ; :slots ( [ a :Slot ; :slotkey [ a :Const ; :constname "k" ] ;
            :slotvalue [ a :Const ; :value "a"@en ] ] ) ]
          [ a :Or ; :formulas () ] ) ] ] ] ) ] ."""
    assert isomorphic(read(text).to_graph(), rdflib.Graph().parse(data=expected, format="turtle"))


@pytest.mark.parametrize(
    "text",
    [
        'ex:p(007 +1 1.50 1E3 "1"^^xs:boolean " 1"^^xs:int)',
        'ex:p("a" "a@"^^rdf:PlainLiteral "a@b"@en "a"@en-GB "a"@en-gb "a@en"^^rif:text)',
        'ex:p("a"^^rdf:PlainLiteral "a"^^rdf:langString "a"^^<rel> "a"@abcdefghijk <rel>)',
        "Group((* ex:one *) ex:p() (* ex:one *) ex:q() (* <rel> *) ex:r() (* rdf:nil *) ex:s())",
        'Group((* _r *) ex:p() (* ex:r ex:r[ex:by -> "\\"\\\\u0022 # > ."] *) ex:q())',
        "Forall ?x ?y such that ex:a(?x) ex:b(?y) (Do(Retract(?x ?y)))",
        "Do((?n New()) (?v ?n[ex:k -> ?v]) Retract(?v))",
        "Document(Dialect(Mine) Module(ex:m <urn:a:m>) Group(ex:p(And(_q) Count{?x | ex:r(?x)})))",
        "Group ex:strategy 10 (Do(Retract(ex:a)))",
    ],
)
def test_what_the_mapping_leaves_open(text, cli):
    document = read(text)
    for again in rifxml.loads(document.to_ttl()), rifxml.from_graph(document.to_graph()):
        assert rifxml.compare(document, again).differences == []
    files = {"rules.ttl": document.to_ttl(), "none.rifps": "Group()"}
    assert cli("infer", "none.rifps", "--data", "rules.ttl", "--to", "nt", files=files).status == 0


def test_prefixes_and_comments_come_back():
    text = (EXAMPLES / "discounts.rifps").read_text(encoding="utf-8")
    assert "#" in text.replace("#>", "")
    assert rifxml.loads(rifxml.loads(text).to_ttl()).to_ps() == text
    assert "# " not in rifxml.loads(text).to_ttl(comments=False)


def test_what_has_no_form_is_refused():
    with pytest.raises(rifxml.RifError, match="edition 2008 has no form in RDF"):
        rifxml.load(EXAMPLES / "library-2008.rifps").to_ttl()
    assert rifxml.load(EXAMPLES / "library-2008.rifps").to_ttl("rec")
    with pytest.raises(rifxml.RifError, match="1:6: .* rdflib would change the spelling"):
        read('ex:p("a  b"^^xs:token)').to_graph()


@pytest.mark.parametrize(
    ("turtle", "text"),
    [
        ("[] a :And .", "And()"),
        ("[] a :Document .", "Document()"),
        (f"[] a :Atom, :Atom ; :op {P} ; :args () .", "ex:p()"),
        ('[] a :Atom ; :op [ a :Const ; :constIRI "http://example.org/e#p" ] .', "ex:p()"),
        ("[] a :Atom ; :op [ a :Const ; :constIRI ex:p ] .", "ex:p()"),
        (f'[] a :Atom ; :op {P} ; :slots ( [ :argname "a" ; :argvalue {X} ] ) .', "ex:p(a -> ?x)"),
        (
            f"[] a :Frame ; :object {X} ; :slots ([ :slotkey {P} ; :slotvalue {X} ]) .",
            "?x[ex:p->?x]",
        ),
        (
            '[] a :Equal ; :left _:x ; :right _:x . _:x a :Const ; :value "a"@en-GB .',
            '"a"@en-GB="a"@en-GB',
        ),
        ("<http://example.org/.well-known/genid/1> a :Or .", "Or()"),
        ("[] a :Or ; :formulas [ a rdf:List ; rdf:first [ a :Or ] ; rdf:rest () ] .", "Or(Or())"),
        (
            "[] a :Document ; :directives ([ a :Import ; :location ex:a ]) .",
            "Document(Import(ex:a))",
        ),
        (
            f'[] a :Do ; :actionVar ( {X} [ a :New ] [ a :Var ; :varname "y" ] [ a :New ] ) ;'
            f" :actions ( [ a :Assert ; :target {ATOM} ] ) .",
            "Do((?x New()) (?y New()) Assert(ex:p()))",
        ),
    ],
)
def test_the_variants_of_other_tools(turtle, text):
    document = rifxml.loads(HEAD + turtle)
    assert (rifxml.compare(document, read(text)).differences, document.diagnostics) == ([], [])


def test_rdf_xml_needs_no_rdf_root():
    xml = f"""<!-- why --><Atom xmlns="{RIF}" xmlns:r="{rdflib.RDF}" r:about="urn:a:id">
      <op><Const><constname>p</constname></Const></op></Atom>"""
    document = rifxml.loads(xml)
    assert (document.syntax, document.to_ps()) == ("rdf-xml", "# why\n(* <urn:a:id> *)\n_p()\n")


def test_text_that_starts_as_triples_do_is_still_text():
    assert rifxml.loads(f'# two facts\n<urn:a:p> <urn:a:q>("a"^^<{RIF}local>)').syntax == "ps"


NEW_OBJECTS = f'( {X} [ a :New ] ), ( [ a :Var ; :varname "y" ] [ a :Frame ; :object {X} ] )'


@pytest.mark.parametrize(
    ("turtle", "message"),
    [
        ("ex:a a :Naf ; :formula [ a :Naf ; :formula ex:a ] .", "e#a> is a part of itself"),
        (f"_:r a :Implies ; :if {ATOM} .", "the rif:Implies _:r lacks its rif:then"),
        (f"_:r a :Naf ; :formula {ATOM}, {ATOM} .", "_:r has 2 values of rif:formula"),
        ("_:r a :Naf .", "_:r lacks its rif:formula"),
        ("_:r a :And, :Or .", "_:r has 2 values of rdf:type"),
        ("_:r a :Naf ; :formula [ :varname 'x' ] .", "this blank node has no rdf:type"),
        ("_:r a :Naf ; :formula ex:gone .", "e#gone> as its rif:formula, which is not described"),
        ("_:r a :Naf ; :formula 1 .", "where a node is needed"),
        ("_:r a :ForAll .", "the rif:ForAll _:r is no construct"),
        (f"_:r a :And ; :formula {ATOM} .", "_:r cannot have rif:formula"),
        (f"_:r a :Or ; :formulas _:l . _:l rdf:first {ATOM} .", "_:l lacks its rdf:rest"),
        (f"_:r a :Or ; :formulas _:l . _:l rdf:first {ATOM} ; rdf:rest _:l .", "never ends"),
        (f"_:r a :Or ; :formulas [ rdf:first {ATOM}, {ATOM} ; rdf:rest () ] .", "several values"),
        (f"_:r a :Or ; :formulas {ATOM} .", "broken list as its rif:formulas"),
        ("_:r a :Or ; :formulas [] .", "a blank node is no list"),
        ("ex:a a :Document . ex:b a :Document .", "e#b> is the second of 2 documents"),
        ("ex:a a :Document . _:g a :Group .", "the rif:Group _:g is no part of the rif:Document"),
        (f"_:r a :And . _:l rdf:first {ATOM} ; rdf:rest () .", "this rif:Atom is no part of"),
        ("_:c a :Const .", "_:c lacks its rif:constIRI, rif:constname or rif:value"),
        ("_:c a :Const ; :value 1 ; :constname 'a' .", "has both rif:constname and rif:value"),
        ("_:c a :Const ; :value ex:a .", "needs a literal"),
        ("_:c a :Const ; :value '\\u0000' .", "holds U+0000"),
        ("_:c a :Var ; :varname 'x'@en .", "needs a plain string"),
        (
            f"_:c a :Const ; :value 'b' ; <urn:rifxml:type> '{XS}string' ; <urn:rifxml:text> 'a' .",
            "does not spell",
        ),
        ("ex:d a :Document ; :payload _:v . _:v a :Var ; :varname 'x' .", "the rif:Var _:v"),
        (
            f"_:d a :Do ; :actionVar {NEW_OBJECTS} ; :actions ([ a :Assert ; :target {ATOM} ]) .",
            "lost the order",
        ),
    ],
)
def test_a_fault_names_its_node(turtle, message):
    found = refusal(HEAD + turtle)[0]
    assert (found.code, found.line) == ("graph-structure", 3)
    assert message in found.message


def test_no_missing_triple_changes_a_rule_silently():
    document = rifxml.load(EXAMPLES / "game.rifps")
    lines = document.to_nt(comments=False).splitlines()
    refused = 0
    for at in range(len(lines)):
        try:
            again = rifxml.loads("\n".join(lines[:at] + lines[at + 1 :]))
        except rifxml.RifError:
            refused += 1
        else:
            assert rifxml.compare(document, again) or "#dialect>" in lines[at]
    assert refused > 0.9 * len(lines)


@pytest.mark.slow
def test_shared_nodes_and_depth_have_bounds():
    doubling = "".join(
        f"_:n{n} a :And ; :formulas ( _:n{n + 1} _:n{n + 1} ) .\n" for n in range(60)
    )
    assert "shared nodes" in refusal(f"{HEAD}{doubling}_:n60 a :And .")[0].message
    chain = "".join(f"_:n{n} a :Naf ; :formula _:n{n + 1} .\n" for n in range(5000))
    assert "deeper than the limit" in refusal(f"{HEAD}{chain}_:n5000 a :And .")[0].message
    deep = read("Naf " * 700 + "ex:p()")
    assert rifxml.compare(deep, rifxml.loads(deep.to_ttl()))


def test_every_command_reads_it(cli):
    for name in "discounts", "family", "unsafe":
        assert (
            cli(
                "convert", EXAMPLES / f"{name}.rifps", "-o", f"in/{name}.ttl", files={"in/x": ""}
            ).status
            == 0
        )
    assert cli("convert", "in/family.ttl", "-o", "family.nt").status == 0
    assert cli("compare", "family.nt", EXAMPLES / "family.rifps").status == 0
    data = "--data", EXAMPLES / "family.ttl", "--to", "nt"
    assert (
        cli("infer", "family.nt", *data).out == cli("infer", EXAMPLES / "family.rifps", *data).out
    )
    assert cli("fmt", "--check", "in/discounts.ttl", "family.nt").status == 0
    files = {"in/data.ttl": "<urn:a:s> <urn:a:p> <urn:a:o> ."}
    outcome = cli("validate", "in", "--dialect", "core", files=files)
    assert ("unsafe.ttl" in outcome.out, "data.ttl" in outcome.out) == (True, False)
    line = int(outcome.out.split("unsafe.ttl:")[1].split(":")[0])
    assert "a rif:Atom" in cli("convert", "in/unsafe.ttl", "--to", "ttl").out.split("\n")[line - 1]
    files = {"main.rifps": "Document(Import(<fact.ttl>))", "fact.ttl": f"{HEAD}{ATOM} ."}
    assert cli("entails", "main.rifps", "fact.ttl", files=files).out == "yes\n"


def test_as_data_it_is_plain_data(cli):
    simple = "http://www.w3.org/ns/entailment/Simple"
    files = {"a.rifps": f"Document(Import(<f.ttl> <{simple}>))", "b.rifps": "Group()"}
    files["f.ttl"] = f"{HEAD}{ATOM} ."
    for arguments in ["a.rifps"], ["b.rifps", "--data", "f.ttl"]:
        assert cli("query", *arguments, "-e", f"?x # <{RIF}Atom>", files=files).status == 0
        assert cli("entails", *arguments, "-e", "<http://example.org/e#p>()").status == 1


@pytest.mark.parametrize("command", [["fmt", "a.ttl"], ["convert", "a.ttl", "-o", "a.ttl"]])
def test_other_triples_are_never_overwritten(cli, command, tmp_path):
    text = f"{HEAD}{ATOM} . ex:s ex:p ex:o ."
    assert cli(*command, files={"a.ttl": text}).status != 0
    assert (tmp_path / "a.ttl").read_text() == text
