"""Restriction between dialects, and between any two schemas."""

import pytest
from lxml import etree
from support import EXAMPLES, W3C_SCHEMAS, needs_reference
from xsd_builders import attribute, derived, e, group, root, schema, seq, simple, text, union

import rifxml

DIALECT_FILES = sorted((EXAMPLES / "dialects").glob("*.toml"))


@pytest.mark.parametrize("edition", ["rec", "2008", "conditions"])
@pytest.mark.parametrize(("narrow", "wide"), [("core", "bld"), ("bld", "fld")])
def test_the_logic_dialects_nest(narrow, wide, edition):
    assert rifxml.restricts(narrow, wide, edition=edition).holds is True


def test_core_restricts_prd():
    assert rifxml.restricts("core", "prd").holds is True


@pytest.mark.parametrize("path", DIALECT_FILES, ids=lambda path: path.stem)
def test_an_example_restricts_fld(path):
    result = rifxml.restricts(path, "fld")
    assert (result.holds, result.witness, result.notes) == (True, None, [])


@pytest.mark.parametrize(("narrow", "wide"), [("fld", "bld"), ("bld", "core"), ("prd", "fld")])
def test_a_no_has_a_witness(narrow, wide):
    result = rifxml.restricts(narrow, wide)
    assert result.holds is False
    schemas = (etree.XMLSchema(etree.XML(rifxml.schema(each).encode())) for each in (narrow, wide))
    assert [each.validate(etree.XML(result.witness)) for each in schemas] == [True, False]
    if result.witness_ps is not None:
        assert rifxml.compare(rifxml.loads(result.witness_ps), rifxml.loads(result.witness)).same


@needs_reference
def test_w3cs_bld_and_prd_differ_both_ways():
    bld, prd = W3C_SCHEMAS / "BLDRule.xsd", W3C_SCHEMAS / "PRD.xsd"
    assert "<List/>" in rifxml.restricts(bld, prd).witness
    assert "<behavior/>" in rifxml.restricts(prd, bld).witness


def test_checks_that_are_not_inherited_are_named(write):
    path = write(
        "lax.toml", 'format = 1\nparent = "bld"\nremove.everywhere = ["Group", "annotation"]'
    )
    result = rifxml.restricts(path, "core")
    assert result.holds is True
    assert result.notes[0].endswith("does not inherit: safeness")


ENDLESS = f'<complexType name="E"><sequence>{e("a", type="t:E")}</sequence></complexType>'
ANY = '<any processContents="{}" namespace="{}"/>'.format

# In each pair the first allows strictly less than the second.
STRICTLY_WITHIN = {
    "order": (seq(e("a"), e("b")), seq(e("b"), e("a"), model="all")),
    "all": (seq(e("a"), e("b"), model="all"), seq(e("a"), e("b", 0), model="all")),
    "choice": (seq(e("a")), seq(e("a"), e("b"), model="choice")),
    "bounds": (seq(e("a", 2, 300)), seq(e("a", 2, 301))),
    "unbounded": (seq(e("a", 0, 5)), seq(e("a", 0, "unbounded"))),
    "local types": (seq(e("a", type="byte")), seq(e("a", type="int"))),
    "mixed": (seq(e("a")), root(f"<sequence>{e('a')}</sequence>", attributes='mixed="true"')),
    "extension": (seq(e("a", 0, 2)), derived("extension", e("b", 0))),
    "restriction": (derived("restriction", e("a", 1, 2)), seq(e("a", 0, 2))),
    "substitution": (group("m"), group("m", "n")),
    "abstract head": (group("m", head='abstract="true"'), group("m")),
    "blocked head": (group("m", head='block="substitution"'), group("m")),
    "required": (attribute('use="required"'), attribute("")),
    "fixed": (attribute('type="int" fixed="1"'), attribute('type="int"')),
    "no attribute": (root(""), attribute("")),
    "any attribute": (attribute(""), root('<anyAttribute processContents="skip"/>')),
    "any element": (seq(e("a")), seq(ANY("skip", "##any"))),
    "namespaces": (seq(ANY("lax", "##other")), seq(ANY("lax", "##any"))),
    "anyType": (seq(e("a")), '<element name="r"/>'),
    "nillable": (
        '<element name="r" type="int"/>',
        '<element name="r" type="int" nillable="true"/>',
    ),
    "default": ('<element name="r" type="int"/>', '<element name="r" type="int" default="1"/>'),
    "empty": (root(""), text("string")),
    "enumeration": (text("string", enumeration="a,b"), text("string", enumeration="b,c,a")),
    "white space": (text("string", enumeration="a"), text("token", enumeration="a")),
    "values in a range": (text("int", enumeration="1,3"), text("integer", minInclusive=1)),
    "a range in values": (
        text("int", minInclusive=1, maxExclusive=3),
        text("int", enumeration="1,2,5"),
    ),
    "ranges": (text("int", minExclusive=0, maxInclusive=9000), text("positiveInteger")),
    "open ends": (text("decimal", maxExclusive=1), text("decimal", maxInclusive=1)),
    "integers": (text("integer"), text("decimal")),
    "doubles": (text("decimal"), text("double")),
    "digits": (text("decimal", fractionDigits=2), text("decimal", fractionDigits=3)),
    "dates": (text("date", minInclusive="2020-01-02"), text("date", minInclusive="2020-01-01")),
    "lengths": (text("string", length=3), text("string", minLength=2, maxLength=3)),
    "names": (text("NCName"), text("Name")),
    "a pattern": (text("string", pattern="[A-C]{2}-\\d+"), text("string")),
    "values in a pattern": (text("string", enumeration="ab"), text("string", pattern="a[a-c]")),
    "union": (text("byte"), union(simple("int"), simple("boolean"))),
    "uri": (text("anyURI"), text("string")),
}


@pytest.mark.parametrize("feature", STRICTLY_WITHIN)
def test_a_feature_of_xsd(decide, feature):
    narrow, wide = STRICTLY_WITHIN[feature]
    for first, second, expected in (narrow, wide, True), (wide, narrow, False), (wide, wide, True):
        result = decide(first, second)
        assert result.holds is expected, result.message


def test_a_type_with_no_finite_instance_gives_no_false_no(decide):
    narrow = seq(e("a"), e("b", type="t:E"), model="choice") + ENDLESS
    assert decide(narrow, seq(e("a"))).holds is True
    nothing = decide(seq(e("b", type="t:E")) + ENDLESS, text("int"))
    assert nothing.holds is True
    assert "no finite document" in nothing.notes[0]


def test_include_import_and_redefine(decide, write):
    write("part.xsd", schema(f'<group name="G"><sequence>{e("a")}</sequence></group>'))
    other = schema('<element name="o" type="int"/>').replace(
        'Namespace="urn:t"', 'Namespace="urn:o"'
    )
    write("other.xsd", other)
    body = '<import namespace="urn:o" schemaLocation="other.xsd"/>'
    body += seq('<group ref="t:G"/>', '<element ref="o:o" xmlns:o="urn:o"/>')
    included = '<include schemaLocation="part.xsd"/>' + body
    more = f'<group name="G"><sequence><group ref="t:G"/>{e("b", 0)}</sequence></group>'
    redefined = f'<redefine schemaLocation="part.xsd">{more}</redefine>{body}'
    assert decide(included, redefined).holds is True
    assert "allows b after a" in decide(redefined, included).message


def test_document_is_the_default_root_only_in_rifs_namespace(decide, write):
    extra, document = '<element name="x" type="int"/>', '<element name="Document" type="int"/>'
    assert "x as the root" in decide(document + extra, document, root=None).message
    paths = [
        write(f"{len(body)}.xsd", schema(body).replace("urn:t", "http://www.w3.org/2007/rif#"))
        for body in (document + extra, document)
    ]
    assert rifxml.restricts(*paths).holds is True


@pytest.mark.slow
@pytest.mark.parametrize(
    ("narrow", "wide", "feature"),
    [
        (text("string", pattern="[0-9]{2}"), text("byte"), "the pattern [0-9]{2}"),
        (seq(e("a", 0, 900_000)), seq(e("a", 0, 899_999)), "states"),
        (attribute('type="NCName"'), attribute('type="IDREF"'), "IDREF"),
    ],
)
def test_what_cannot_be_decided_is_named(decide, narrow, wide, feature):
    result = decide(narrow, wide)
    assert result.holds is None
    assert feature in result.message


def test_a_part_that_is_not_on_this_machine_is_refused(write):
    path = write("a.xsd", schema('<include schemaLocation="absent.xsd"/>' + text("int")))
    with pytest.raises(rifxml.UsageError, match="absent.xsd"):
        rifxml.restricts(path, path)
