"""The two drafts, and the stylesheets between them and the Recommendation."""

import re
import shutil
import subprocess

import pytest
from generation import trees
from hypothesis import given
from lxml import etree
from support import DRAFTS, EX, EXAMPLES, ROOT, SUITE, needs_reference, read

import rifxml
from conformance.trees import shape


@given(trees("fld", "2008", comments=True))
def test_a_2008_tree_comes_back_from_rec(xml):
    there = rifxml.loads(xml, edition="2008").to_xml("rec")
    etree.XMLSchema(file=ROOT / "schemas" / "fld.xsd").assertValid(etree.XML(there.encode()))
    back = rifxml.loads(there).to_xml("2008")
    assert shape(back) == shape(xml)
    assert back.count("<!--") == xml.count("<!--")


@given(trees("fld", "conditions", comments=True))
def test_a_condition_comes_back_from_rec(xml):
    document, tree = rifxml.loads(xml, edition="conditions"), etree.XML(xml)
    if tree.xpath("//Var[@type] | //Expr[@type]"):
        with pytest.raises(rifxml.RifError, match="the sorted"):
            document.to_xml("rec")
        return
    back = etree.XML(rifxml.loads(document.to_xml("rec")).to_xml("conditions").encode())
    pairs = zip(tree.iter("Var"), back.iter("Var"), strict=True)
    fresh = [new for old, new in pairs if not old.text]
    names = [each.text for each in back.iter("Var")]
    assert all(names.count(each.text) == 1 for each in fresh)
    for each in fresh:
        each.text = None
    # The draft identifies c() with c.
    for call in tree.xpath("//Expr[count(*) = 1]"):
        call.tag = "identified"
    etree.strip_tags(tree, "identified")
    assert shape(etree.tostring(back)) == shape(etree.tostring(tree))


@pytest.mark.parametrize("edition", ["2008", "conditions"])
def test_a_rec_tree_comes_back_or_is_refused_by_name(edition):
    outcomes = set()

    @given(trees(None))
    def check(xml):
        outcomes.add(through(rifxml.loads(xml), edition))

    check()
    assert outcomes == {"same", "refused"}


def through(document, edition):
    try:
        there = document.to_xml(edition)
    except rifxml.RifError as error:
        assert {each.code for each in error.diagnostics} == {"no-form"}
        return "refused"
    assert shape(rifxml.loads(there, edition=edition).to_xml("rec")) == shape(document.to_xml())
    return "same"


@needs_reference
def test_each_w3c_file_comes_back_from_2008_or_is_refused():
    outcomes = [through(rifxml.load(path), "2008") for path in SUITE.glob("*/*.rif")]
    assert (outcomes.count("same"), outcomes.count("refused")) == (100, 17)


@pytest.fixture
def draft():
    return (DRAFTS / "fld-2008.txt").read_text(encoding="utf-8")


@pytest.fixture
def example_3(draft):
    return re.search(r"XML serialization: (<Group>.*</Group>)", draft)[1].replace("> <", ">\n<")


@needs_reference
def test_example_2_gives_example_3_with_its_missing_roles(draft, example_3):
    # The stored text has lost its hyphens.
    text = re.search(r'(?m)^Group "hamlet:assertions.*', draft)[0]
    document = rifxml.loads(text.replace("iri>", "iri->").replace(" : ", " :- "))
    assert document.edition == "2008"
    expected = etree.XML(example_3)
    bodies = expected.xpath("//Exists/And")
    assert len(bodies) == 2
    for body in bodies:
        etree.SubElement(body.getparent(), "formula").append(body)
    assert shape(document.to_xml()) == shape(etree.tostring(expected))
    assert shape(rifxml.loads(example_3).to_xml()) == shape(etree.tostring(expected))
    assert rifxml.validate(document).valid


@needs_reference
def test_example_3_as_printed_fails_at_its_two_faults(example_3):
    report = rifxml.validate(rifxml.loads(example_3))
    lines = [each.sourceline for each in etree.XML(example_3).xpath("//Exists/And")]
    assert not report.valid
    assert [(d.code, d.line) for d in report.diagnostics] == [("missing-role", n) for n in lines]


@needs_reference
def test_the_example_of_the_conditions_draft_round_trips():
    draft = (DRAFTS / "positive-conditions.txt").read_text(encoding="utf-8")
    document = rifxml.loads(re.search(r"And \( Exists.*?\?Author \)", draft, re.S)[0])
    assert document.edition == "conditions"
    again = rifxml.loads(rifxml.loads(document.to_xml()).to_ps())
    assert shape(again.to_xml()) == shape(document.to_xml())
    assert [each.text for each in again.tree.iter("Con")] == ["purchase", "book", "LeRif", "$49"]
    assert rifxml.validate(again).valid


def test_findings_in_a_draft_point_at_its_own_lines():
    xml = rifxml.loads('Forall ?x (?x("1.5"^^xsd:integer))', edition="2008").to_xml()
    line = next(n for n, text in enumerate(xml.split("\n"), 1) if "1.5" in text)
    (finding,) = rifxml.validate(rifxml.loads(xml), "fld").diagnostics
    assert (finding.code, finding.line, finding.column) == ("invalid-literal", line, 9)


def test_only_the_given_prefixes_are_expanded():
    document = read('"ex:p"^^rif:iri("dc:a"^^rif:iri "urn:a"^^rif:iri)', edition="2008")
    rec = document.to_edition("rec")
    assert rec.to_ps() == "<http://example.org/e#p>(<dc:a> <urn:a>)\n"
    assert [each.message for each in rec.diagnostics] == [
        "no IRI is known for dc:; kept as written"
    ]


def test_documents_of_two_editions_can_be_compared():
    assert rifxml.compare(read("_p(?x)"), read("p(?x)", edition="conditions")).same
    assert not rifxml.compare(read("_p(?x)"), read("p(?y)", edition="conditions")).same


needs_xsltproc = pytest.mark.skipif(not shutil.which("xsltproc"), reason="xsltproc is absent")


def xsltproc(name, xml, *options):
    command = ["xsltproc", "--nonet", *options, ROOT / "xslt" / f"{name}.xsl", "-"]
    return subprocess.run(command, input=xml, capture_output=True, encoding="utf-8")


@needs_xsltproc
@pytest.mark.parametrize("edition", ["2008", "conditions"])
def test_xsltproc_gives_what_the_product_gives(edition):
    text = {"2008": '"ex:p"^^rif:iri(k -> ?x # "a@en"^^rif:text)', "conditions": "p(? 1^^#N) = ?"}
    document = read(text[edition], edition=edition)
    prefixes = "--stringparam", "prefixes", f"ex={EX['ex']}"
    there = xsltproc(f"{edition}-to-rec", document.to_xml(), *prefixes).stdout
    assert shape(there) == shape(document.to_xml("rec"))
    assert shape(xsltproc(f"rec-to-{edition}", there).stdout) == shape(read(there).to_xml(edition))


@needs_xsltproc
def test_xsltproc_refuses_by_name_and_place():
    done = xsltproc("rec-to-2008", read("And(ex:p() ex:p(List()))").to_xml())
    assert done.returncode != 0
    assert not done.stdout
    assert "List has no form in edition 2008, at /And[1]/formula[2]/Atom[1]" in done.stderr


@needs_xsltproc
def test_xsltproc_prints_presentation_syntax():
    document = rifxml.load(EXAMPLES / "restock.rifps")
    text = xsltproc("rec-to-ps", document.to_xml()).stdout
    assert "?item # shop:Item" in text
    assert rifxml.compare(rifxml.loads(text), document).same
